"""Materialised views as a procedure: a query that a view contains is evaluated only on the members of that view."""

from functools import cached_property
from typing import NamedTuple, cast

from mereon.backends.databases.view_store import ViewStore
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, BrokeOffError, UndecidedError
from mereon.language.syntax import printer
from mereon.language.trees import walk
from mereon.procedures.alcrp import procedure as tableau
from mereon.procedures.containment.procedure import ContainmentProcedure
from mereon.procedures.interface import Context, Plan, Procedure, Unfit
from mereon.procedures.proofs import closed_by
from mereon.tasks.view_fingerprint import open_store


class ViewsProcedure(Procedure):
    """It proves nothing itself. Other procedures decide containment, fill the views and evaluate the query."""

    name = "views"
    tasks = (t.Instances,)
    supports = tableau.SUPPORTED

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        assert isinstance(task, t.Instances)
        views = context.knowledge.service(_Views)
        if views.is_unsatisfiable(context, task.concept):
            return _Stored([], "the query is unsatisfiable; decided; procedure: none, no data is read")
        if not (chosen := views.smallest(context, task.concept)):
            return Unfit("no view is known to contain the query")
        view = f"the view {printer.name(chosen.name)} ({len(chosen.members):,} objects)"
        if chosen.is_exact or not chosen.members:
            where = view if chosen.is_exact else f"inside {view}"
            return _Stored(chosen.members, f"the query is {where}; decided; procedure: none, its members are stored")
        return _Narrowed(context.plan(t.Instances(task.concept, frozenset(chosen.members)), without=self.name), view)


class _Stored(Plan):
    def __init__(self, members: list[str], description: str) -> None:
        self._members, self._description = members, description

    def describe(self) -> str:
        return self._description

    def answer(self) -> Answer:
        return self._members


class _Narrowed(Plan):
    def __init__(self, inner: Plan, view: str) -> None:
        self._inner, self._view = inner, view

    def describe(self) -> str:
        return f"{self._inner.describe()}; inside {self._view}"

    def answer(self) -> Answer:
        return self._inner.answer()


class _ChosenView(NamedTuple):
    name: str
    members: list[str]
    is_exact: bool  # whether the query is the view


class _Views:
    """A view is filled when a query first needs it. Containment here rests on the axioms alone, so no row is read."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self._names = [entry.item.name for entry in knowledge.document.statements if isinstance(entry.item, s.View)]
        self._contained: dict[tuple[c.Concept, c.Concept], bool] = {}

    @cached_property
    def _axioms(self) -> Knowledge:
        knowledge = self._knowledge
        logical = (entry for entry in knowledge.document.statements if s.is_logical(entry.item))
        kept = [entry for entry in logical if not isinstance(entry.item, s.Facts | s.Mapping | s.Table)]
        kept = [entry for entry in kept if not closed_by(entry.item)]  # without the facts, a closed name would be empty
        return Knowledge(knowledge.data.excerpt(kept), knowledge.spatial_index)

    @cached_property
    def _store(self) -> ViewStore:
        return open_store(self._knowledge)

    def _contains(self, context: Context, query: c.Concept, view: c.Concept) -> bool:
        """Whether that is proved. Without any view, only the polynomial calculus is worth a try."""
        if query != view and (query, view) not in self._contained:
            only = None if self._names else ContainmentProcedure.name
            try:
                holds = context.about(self._axioms).plan(s.Inclusion(query, view), only=only).answer()
            except BrokeOffError:
                raise
            except UndecidedError:
                holds = False
            self._contained[query, view] = holds is True
        return query == view or self._contained[query, view]

    def is_unsatisfiable(self, context: Context, query: c.Concept) -> bool:
        can_clash = any(isinstance(node, c.Bracket | c.Nominal) for node in walk(query))
        return (can_clash or bool(self._names)) and self._contains(context, query, c.Nothing())

    def smallest(self, context: Context, query: c.Concept) -> _ChosenView | None:
        containing = [name for name in self._names if self._contains(context, query, c.Named(name))]

        def is_within(name: str, other: str) -> bool:
            return self._contains(context, c.Named(name), c.Named(other))

        lowest = [
            name
            for name in containing
            if not any(is_within(other, name) and not is_within(name, other) for other in containing)
        ]
        if not (stored := {name: found for name in lowest if (found := self._members(context, name)) is not None}):
            return None
        name = min(stored, key=lambda name: len(stored[name]))
        return _ChosenView(name, stored[name], self._contains(context, c.Named(name), query))

    def _members(self, context: Context, name: str) -> list[str] | None:
        if (members := self._store.members(name)) is None:
            self._knowledge.report(f"computing the view {name}")
            try:
                members = cast(
                    list[str], context.plan(t.Instances(c.Named(name)), without=ViewsProcedure.name).answer()
                )
            except BrokeOffError:
                raise
            except UndecidedError:
                return None
            self._store.put(name, members)
        return members
