"""The default theory of a knowledge base, grounded once and kept for all tasks."""

from functools import cached_property

from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language.default_rules import DefaultRule
from mereon.language.origins import Located
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.defaults.extensions import ExtensionSet
from mereon.procedures.defaults.priorities import build_order
from mereon.procedures.defaults.theory import DefaultTheory


class _Grounded:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._extension_sets: dict[bool, ExtensionSet] = {}

    @cached_property
    def _theory(self) -> DefaultTheory:
        return DefaultTheory(tableaux(self._knowledge).whole, self._knowledge.rules)

    @cached_property
    def idle_rules(self) -> list[DefaultRule]:
        used = {instance.rule for instance in self._theory.instances}
        return [rule for number, rule in enumerate(self._knowledge.rules) if number not in used]

    def extensions(self, specificity: bool) -> ExtensionSet:
        if specificity not in self._extension_sets:
            statements = self._knowledge.document.statements
            preferences = [Located(one.item, one.origin) for one in statements if isinstance(one.item, s.Prefer)]
            entailment = tableaux(self._knowledge).terminology.implies if specificity else None
            order = build_order(self._theory, preferences, entailment)
            self._extension_sets[specificity] = ExtensionSet(self._theory, order)
        return self._extension_sets[specificity]


def idle_rules(knowledge: Knowledge) -> list[DefaultRule]:
    """The defaults that have no instance that any extension could apply."""
    return knowledge.service(_Grounded).idle_rules


def extensions_of(knowledge: Knowledge, specificity: bool) -> ExtensionSet:
    """Reiter's extensions that respect `prefer`, and also specificity if that is asked for."""
    return knowledge.service(_Grounded).extensions(specificity)
