"""Chooses the materialised view inside which a query is evaluated."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from mereon.backends.databases.view_store import ViewStore
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.trees import find
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.containment.calculus import ContainmentCalculus
from mereon.procedures.containment.containment_problem import OutsideLanguageError
from mereon.procedures.containment.procedure import schema_of
from mereon.tasks.view_fingerprint import open_store


class ChosenView(NamedTuple):
    view: str
    members: list[str]
    is_exact: bool  # whether the query is the view


class Views:
    """A view is computed by `evaluate` when a query first needs it. Containment here rests on the axioms alone."""

    def __init__(self, knowledge: Knowledge, evaluate: Callable[[c.Concept], list[str]]) -> None:
        self._knowledge, self._evaluate = knowledge, evaluate
        self.names = [entry.item.name for entry in knowledge.document.statements if isinstance(entry.item, s.View)]
        self._contained: dict[tuple[c.Concept, c.Concept], bool] = {}

    def _contains(self, query: c.Concept, view: c.Concept) -> bool:
        """Whether that is proved."""
        if (query, view) not in self._contained:
            try:
                self._contained[query, view] = query == view or self._prove(query, view)
            except UndecidedError:
                self._contained[query, view] = False
        return self._contained[query, view]

    def _prove(self, query: c.Concept, view: c.Concept) -> bool:
        schema = self._knowledge.service(schema_of)
        try:
            if (holds := ContainmentCalculus(schema, tuple).contains(query, view).holds) or not schema.beyond:
                return holds
        except OutsideLanguageError:
            pass
        reasoner = tableaux(self._knowledge).terminology if self.names else None
        return bool(reasoner and reasoner.known_refuted([reasoner.counterexample(query, view)]))

    def is_unsatisfiable(self, query: c.Concept) -> bool:
        plain = not self.names and not find(query, c.Bracket) and not find(query, c.Nominal)
        return not plain and self._contains(query, c.Nothing())

    def smallest(self, query: c.Concept) -> ChosenView | None:
        containing = [name for name in self.names if self._contains(query, c.Named(name))]

        def is_above(name: str, other: str) -> bool:
            return self._contains(c.Named(other), c.Named(name)) and not self._contains(c.Named(name), c.Named(other))

        lowest = [name for name in containing if not any(is_above(name, other) for other in containing)]
        if not (stored := {name: members for name in lowest if (members := self._members(name)) is not None}):
            return None
        name = min(stored, key=lambda name: len(stored[name]))
        return ChosenView(name, stored[name], self._contains(c.Named(name), query))

    def _members(self, name: str) -> list[str] | None:
        if (members := self._store.members(name)) is None:
            self._knowledge.report(f"computing the view {name}")
            try:
                self._store.put(name, members := self._evaluate(c.Named(name)))
            except UndecidedError:
                return None
        return members

    @cached_property
    def _store(self) -> ViewStore:
        return open_store(self._knowledge)
