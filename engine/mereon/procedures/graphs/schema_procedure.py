"""The tasks about graphs and schemas as a procedure. The axioms and facts have no bearing on them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.features import Feature
from mereon.procedures.interface import Context, Plan, Procedure

if TYPE_CHECKING:
    from mereon.procedures.graphs.schema_tasks import SchemaTasks


class SchemaProcedure(Procedure):
    """Decides if a graph conforms to a schema, if a schema is consistent, and if one includes another."""

    name = "schemas"
    tasks = (t.Conforms, t.SchemaConsistent, t.SchemaInclusion)
    supports = frozenset({Feature.GRAPH_SCHEMA})

    def prepare(self, context: Context, task: t.Task) -> Plan:
        from mereon.procedures.graphs.schema_tasks import SchemaTasks

        assert isinstance(task, t.GraphTask)
        return _SchemaPlan(context, context.knowledge.service(SchemaTasks), task)


class _SchemaPlan(Plan):
    assumes_model = False

    def __init__(self, context: Context, tasks: SchemaTasks, task: t.GraphTask) -> None:
        self._note, self._tasks, self._task = context.note, tasks, task

    def describe(self) -> str:
        return self._tasks.plan(self._task)

    def answer(self) -> Answer:
        return self._tasks.answer(self._task)

    def explain(self) -> list[str]:
        return self._tasks.why(self._task, self._note)
