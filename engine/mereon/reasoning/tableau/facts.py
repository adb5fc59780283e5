"""The assertions of a knowledge base, with the values that they tell set apart."""

from collections.abc import Iterator

from mereon.logic import concepts as c
from mereon.logic.statements import Assertion, Holds, Member
from mereon.reasoning.tableau.table import ALONE, BOTTOM
from mereon.reasoning.tableau.translator import Claim, Translator

_Constant = c.Number | c.Text | c.Geometry | c.Image


class Facts:
    def __init__(self, translator: Translator) -> None:
        self.claims: dict[Claim, None] = {}
        self.values: dict[tuple[int, str], _Constant] = {}  # by node and feature
        self._translator = translator

    def add(self, assertion: Assertion) -> None:
        for part in _conjuncts(assertion):
            self.claims[self._told_value(part) or self._translator.claim(part)] = None

    def _told_value(self, assertion: Assertion) -> Claim | None:
        """For the first `[feature = constant]` of an individual, note the value and claim only that there is one."""
        match assertion:
            case Holds(formula):
                subject = None
            case Member(subject, c.Bracket(formula)):
                pass
            case _:
                return None
        match formula:
            case c.Comparison((chain, value), ("=",)):
                pass
            case c.Topology(relations, chain, value) if relations == {"eq"}:
                pass
            case _:
                return None
        if isinstance(value, c.Chain):
            chain, value = value, chain
        if not isinstance(chain, c.Chain) or chain.roles or not isinstance(value, _Constant):
            return None
        owner = chain.root or subject
        assert isinstance(owner, c.Individual)
        node = self._translator.node(owner)
        whole = self._translator.vocabulary.types[chain.feature] == "integer"
        if whole and isinstance(value, c.Number) and value.value.denominator != 1:
            return Claim(node, ALONE, BOTTOM)
        if self.values.setdefault((node, chain.feature), value) != value:
            return None
        return Claim(node, ALONE, self._translator.has_value(chain.feature))


def _conjuncts(assertion: Assertion) -> Iterator[Assertion]:
    parts: list[Assertion]
    match assertion:
        case Member(subject, c.And(concepts)):
            parts = [Member(subject, concept) for concept in concepts]
        case Member(subject, c.Bracket(c.Conjunction(formulas))):
            parts = [Member(subject, c.Bracket(formula)) for formula in formulas]
        case Holds(c.Conjunction(formulas)):
            parts = [Holds(formula) for formula in formulas]
        case _:
            yield assertion
            return
    for part in parts:
        yield from _conjuncts(part)
