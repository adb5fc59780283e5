"""Query rewriting as two procedures: one answers in the database, and the other only writes the SQL."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mereon.kb.checks.statement_checks import value_variables
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, UndecidedError
from mereon.procedures.alcrp import procedure as tableau
from mereon.procedures.alcrp.justification import conflict
from mereon.procedures.dllite.store import SUPPORTED, lite_store
from mereon.procedures.interface import Context, Plan, Procedure, Unfit

if TYPE_CHECKING:
    from mereon.procedures.dllite.rewriter import RewrittenQuery

_ENGINES = {"duckdb": "DuckDB", "postgres": "PostGIS", "spark": "Spark"}


class RewritingProcedure(Procedure):
    """Answers queries over DL-Lite(RCC8) in SQL, so that the rows can stay in their database."""

    name = "rewriting"
    tasks = (t.Consistent, t.Instances, t.Select, t.Entailed)
    supports = SUPPORTED
    uses_database = True

    def defers(self, knowledge: Knowledge, task: t.Task) -> bool:
        """Defaults need the tableau anyway. It also does better on a single assertion, and on a stated network."""
        data = knowledge.data
        if data.is_resident:
            return False
        return isinstance(task, t.Entailed) or data.has_defaults or lite_store(data).states_relations

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        knowledge = context.knowledge
        store = lite_store(knowledge.data)
        if store.beyond:
            return Unfit(f"{store.beyond[0]} is beyond DL-Lite(RCC8)")
        match task:
            case t.Instances(concept, among):
                query = store.rewriter.rewritten(["x"], (s.Member(c.Variable("x"), concept),), among)
            case t.Select(selected, pattern):
                query = store.rewriter.rewritten([variable.name for variable in selected], pattern)
            case t.Entailed(pattern):
                query = store.rewriter.rewritten([], pattern)
            case _:
                return _ViolationPlan(knowledge)
        return _QueryPlan(knowledge, task, query)


def _method(knowledge: Knowledge) -> str:
    return f"DL-Lite(RCC8); decided; procedure: rewriting to SQL on {_ENGINES[knowledge.data.catalog.dialect.name]}"


class _ViolationPlan(Plan):
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._store = knowledge, lite_store(knowledge.data)

    def describe(self) -> str:
        return _method(self._knowledge)

    def answer(self) -> Answer:
        return not self._store.rewriter.violation

    def explain(self) -> list[str]:
        if not (violation := self._store.rewriter.violation):
            return super().explain()
        return conflict(self._knowledge, [*self._knowledge.document.statements, *violation.rows])


class _QueryPlan(Plan):
    def __init__(self, knowledge: Knowledge, task: t.Task, query: RewrittenQuery) -> None:
        self._knowledge, self._task, self._query = knowledge, task, query

    def describe(self) -> str:
        by_cases = ", tableau on the candidates that no single match proves" * self._query.needs_cases
        return _method(self._knowledge) + by_cases

    def answer(self) -> Answer:
        rows = lite_store(self._knowledge.data).rewriter.rows(self._query)
        if isinstance(self._task, t.Entailed):
            return bool(rows)
        return [name for (name,) in rows] if isinstance(self._task, t.Instances) else rows


class SqlProcedure(Procedure):
    """Writes the SQL for `sql select`. It takes any axioms, and the text names those that it leaves out."""

    name = "sql"
    tasks = (t.Sql,)
    supports = tableau.SUPPORTED
    uses_database = True

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        assert isinstance(task, t.Sql)
        if value_variables(task.query.pattern):
            raise UndecidedError("`sql` selects individuals; only `select` takes variables for values")
        return _SqlPlan(context, task.query)


class _SqlPlan(Plan):
    assumes_model = False

    def __init__(self, context: Context, query: t.Select) -> None:
        self._context, self._query = context, query

    def describe(self) -> str:
        return self._context.plan(self._query).describe()

    def answer(self) -> Answer:
        rewriter = lite_store(self._context.knowledge.data).rewriter
        text, caveats = rewriter.sql([variable.name for variable in self._query.variables], self._query.pattern)
        for caveat in caveats:
            self._context.note(f"`select` may differ from this SQL: {caveat}")
        return "".join(f"-- `select` may differ: {' '.join(caveat.split())}\n" for caveat in caveats) + text
