"""The assertions of a knowledge base, with the values that they tell set apart."""

from mereon.backends.domains import values
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.statements import Assertion
from mereon.procedures.alcrp.translation.concept_table import ALONE, BOTTOM
from mereon.procedures.alcrp.translation.translator import Claim, ConceptTranslator


class ToldFacts:
    """The claims that the facts make. `a : [age = 3]` is kept as the value 3 and the claim that `a` has an age.

    A test on told values can then be computed, and needs no solver.
    """

    def __init__(self, translator: ConceptTranslator) -> None:
        self.claims: dict[Claim, None] = {}
        self.values: dict[tuple[int, str], Constant] = {}  # by node and feature
        self._translator = translator

    def add(self, assertion: Assertion) -> None:
        for part in conjuncts(assertion):
            self.claims[self._told_value(part) or self._translator.claim(part)] = None

    def _told_value(self, assertion: Assertion) -> Claim | None:
        """For the first `[feature = constant]` of an individual, note the value and claim only that there is one."""
        if not (found := told(assertion)):
            return None
        owner, feature, value = found
        assert isinstance(value, Constant)
        node = self._translator.node(owner)
        if not values.fits(value, self._translator.vocabulary.types[feature]):
            return Claim(node, ALONE, BOTTOM)
        if self.values.setdefault((node, feature), value) != value:
            return None
        return Claim(node, ALONE, self._translator.has_value(feature))
