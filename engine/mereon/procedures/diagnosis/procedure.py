"""`conflicts` as a procedure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mereon.kb.knowledge import Knowledge
from mereon.language import tasks as t
from mereon.language.answers import Answer, BrokeOffError, UndecidedError
from mereon.language.conflict_lists import ConflictList, DataConflict
from mereon.procedures.alcrp import procedure as tableau
from mereon.procedures.dllite.store import lite_store
from mereon.procedures.interface import Context, Plan, Procedure
from mereon.procedures.proofs import citation

if TYPE_CHECKING:
    from mereon.procedures.diagnosis.conflict_finder import ConflictFinder


class ConflictsProcedure(Procedure):
    """Lists the conflicts with the tableau.

    Of rows that stay in a database, it fetches only those that SQL suspects.
    """

    name = "conflicts"
    tasks = (t.Conflicts,)
    supports = tableau.SUPPORTED

    def prepare(self, context: Context, task: t.Task) -> Plan:
        assert isinstance(task, t.Conflicts)
        return _ConflictsPlan(context, task.limit)


def _finder(knowledge: Knowledge, limit: int | None = None) -> ConflictFinder:
    from mereon.procedures.diagnosis.conflict_finder import ConflictFinder

    if not knowledge.data.is_resident:
        return knowledge.service(ConflictFinder)
    rows = lite_store(knowledge.data).rewriter.suspect_rows(limit)
    return ConflictFinder(knowledge, [*knowledge.document.statements, *rows])


class _ConflictsPlan(Plan):
    assumes_model = False

    def __init__(self, context: Context, limit: int | None) -> None:
        self._context, self._limit = context, limit

    def describe(self) -> str:
        rows = "the rows that SQL finds in violations" if self._context.knowledge.data.is_resident else "the assertions"
        return f"{self._context.plan(t.Consistent()).describe()}, then minimal unsatisfiable subsets of {rows}"

    def _has_model(self) -> bool | None:
        """Whether the facts have one, if that is known."""
        try:
            return self._context.plan(t.Consistent()).answer() is True
        except BrokeOffError:
            raise
        except UndecidedError:
            return None

    def answer(self) -> Answer:
        knowledge, has_model = self._context.knowledge, self._has_model()
        if has_model:
            if knowledge.data.descriptions:
                self._context.note("this is about the facts; `consistent` also checks the descriptions")
            return ConflictList()
        if self._limit == 0:
            if has_model is False:
                self._context.note("there are conflicts, but the limit is 0")
            return ConflictList()
        finder = knowledge.service(_finder) if self._limit is None else _finder(knowledge, self._limit)
        found = finder.conflicts(self._limit)
        if has_model is False and not found:
            raise UndecidedError("the facts have no model, but no conflict was found among them; ask `why consistent`")
        if found and not found[0].assertions:
            self._context.note("the axioms have no model even without any assertion")
        return ConflictList(
            DataConflict(one.names, tuple(map(citation, one.assertions)), tuple(map(citation, one.axioms)))
            for one in found
        )
