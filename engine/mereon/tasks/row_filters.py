"""Takes the conjuncts out of a query that only filter its rows: `known C`, `not known C` and `?x != ?y`.

    instances Park and not known Wet    is    the rows of `instances Park`, without those of `instances Wet`

No procedure has to support them, so data that is in a database stays there.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, Rows
from mereon.language.assertions import conjuncts
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite, variables
from mereon.procedures.interface import Context, Plan

Query = t.Instances | t.Select | t.Entailed | t.Consequence | t.Sql
_X = c.Variable("x")


class _KnownTest(NamedTuple):
    """Keeps the rows for which the facts entail the assertion, or, if it is not `wanted`, the others."""

    assertion: s.Member
    wanted: bool

    @property
    def task(self) -> t.Task:
        found = tuple(find(self.assertion, c.Variable))
        return t.Select(found, (self.assertion,)) if found else t.Entailed((self.assertion,))


class _Difference(NamedTuple):
    """Keeps the rows in which two subjects have different names."""

    one: c.Subject
    other: c.Subject


def pattern_of(task: Query) -> s.Pattern:
    if isinstance(task, t.Instances):
        return (s.Member(_X, task.concept),)
    return task.query.pattern if isinstance(task, t.Sql) else task.pattern


def with_pattern(task: Query, pattern: s.Pattern) -> Query:
    """For `instances`, the pattern must only say which concepts ?x has."""
    match task:
        case t.Instances(_, among):
            concepts = tuple(one.concept for one in pattern if isinstance(one, s.Member))
            return t.Instances(concepts[0] if len(concepts) == 1 else c.And(concepts), among)
        case t.Select(selected):
            return t.Select(selected, pattern)
        case t.Sql(query):
            return t.Sql(t.Select(query.variables, pattern))
        case t.Consequence(mode, _, specificity):
            return t.Consequence(mode, pattern, specificity)
    return t.Entailed(pattern)


def _columns(task: Query) -> tuple[str, ...]:
    query = task.query if isinstance(task, t.Sql) else task
    return variables(query.variables if isinstance(query, t.Select) else pattern_of(query))


def _with_distinct_columns(task: t.Sql) -> t.Sql:
    """SQL may take `x` and `X` for the same column of a subquery, so the second becomes `X_`."""
    new: dict[str, str] = {}
    for name in variables(task):
        new[name], taken = name, {one.casefold() for one in new.values()}
        while new[name].casefold() in taken:
            new[name] += "_"
    return rewrite(task, lambda node: c.Variable(new[node.name]) if isinstance(node, c.Variable) else node)


def _rows(answer: Any) -> Rows:
    if isinstance(answer, bool):
        return [()] * answer
    return [(row,) if isinstance(row, str) else row for row in answer]


def _sorted_out(pattern: s.Pattern, task: Query, has_aliases: bool) -> Iterator[s.Assertion | _KnownTest | _Difference]:
    """The conjuncts. A certain answer is a known one, so `known C` is `C` unless the question is about extensions."""
    for part in (part for assertion in pattern for part in conjuncts(assertion)):
        match part:
            case _ if find(part, c.Blank):
                yield part
            case s.Member(subject, c.Known(concept)):
                yield from _sorted_out((s.Member(subject, concept),), task, has_aliases)
                yield from [_KnownTest(s.Member(subject, concept), True)] * isinstance(task, t.Consequence)
            case s.Member(subject, c.Not(c.Known(concept))):
                yield _KnownTest(s.Member(subject, concept), False)
            case s.Member(subject, c.Not(c.Nominal(other))) if not has_aliases:
                yield _Difference(subject, other)
            case _:
                yield part


def filtered(context: Context, quiet: Context, task: Query, onward: Callable[[t.Task], Plan]) -> Plan | None:
    """None if the query has no such conjunct. `onward` plans what is left of it, and `quiet` makes no notes."""
    task = _with_distinct_columns(task) if isinstance(task, t.Sql) else task
    pattern = pattern_of(task)
    found = list(_sorted_out(pattern, task, bool(context.knowledge.data.declared.aliases)))
    if found == [part for assertion in pattern for part in conjuncts(assertion)]:
        return None
    filters = [one for one in found if isinstance(one, _KnownTest | _Difference)]
    rest = tuple(one for one in found if not isinstance(one, _KnownTest | _Difference))
    lost: list[c.Subject] = [one for one in find(pattern, c.Variable) if one.name not in variables(rest)]
    rest += tuple(s.Member(one, c.Thing()) for one in lost or find(pattern, c.Individual)[: not rest])
    reduced = with_pattern(task, rest)
    if not filters:
        return onward(reduced)
    if isinstance(task, t.Select | t.Sql):
        needed = dict.fromkeys([*_columns(task), *variables(tuple(filters))])
        wider = t.Select(tuple(map(c.Variable, needed)), rest)
        reduced = t.Sql(wider) if isinstance(task, t.Sql) else wider
    kind = _FilteredSql if isinstance(task, t.Sql) else FilteredRows
    return kind(context, quiet, task, _columns(reduced), onward(reduced), filters)


class FilteredRows(Plan):
    """Answers the `inner` query, whose rows have the given columns, and keeps the rows that pass all filters."""

    assumes_model = False

    def __init__(
        self,
        context: Context,
        quiet: Context,
        task: Query,
        columns: Sequence[str],
        inner: Plan,
        filters: Sequence[_KnownTest | _Difference],
    ) -> None:
        self._context, self._quiet, self._task = context, quiet, task
        self._columns, self.inner, self._filters = columns, inner, filters

    def describe(self) -> str:
        steps = [self.inner.describe()]
        for one in self._filters:
            if isinstance(one, _Difference):
                steps.append(f"then the rows with {printer.subject(one.one)} != {printer.subject(one.other)}")
            else:
                which = f"{'only' if one.wanted else 'without'} the answers of {printer.assertion(one.assertion)}"
                steps.append(f"then {which} ({self._quiet.plan(one.task).describe()})")
        return "; ".join(steps)

    def _passing(self, rows: Rows, test: _KnownTest | _Difference) -> Rows:
        def name(subject: c.Subject, row: tuple[str, ...]) -> str:
            return row[self._columns.index(subject.name)] if isinstance(subject, c.Variable) else subject.name

        if isinstance(test, _Difference):
            return [row for row in rows if name(test.one, row) != name(test.other, row)]
        known, asked = set(_rows(self._quiet.plan(test.task).answer())), find(test.assertion, c.Variable)
        return [row for row in rows if (tuple([name(one, row) for one in asked]) in known) == test.wanted]

    def answer(self) -> Answer:
        rows = _rows(self.inner.answer())
        for test in self._filters:
            rows = rows and self._passing(rows, test)
        if t.is_yes_or_no(self._task):
            return bool(rows)
        positions = [self._columns.index(name) for name in _columns(self._task)]
        rows = sorted({tuple([row[at] for at in positions]) for row in rows})
        return [name for (name,) in rows] if isinstance(self._task, t.Instances) else rows

    def explain(self) -> list[str]:
        """A filter that fails is the whole reason. Otherwise the reasons of all parts stand together."""
        note = self._context.note
        failed = next((test for test in self._filters if not self._passing([()], test)), None)
        if not failed and not self.inner.answer():
            return self.inner.explain()
        has_more = len([part for one in pattern_of(self._task) for part in conjuncts(one)]) > len(self._filters)
        lines = self.inner.explain() if has_more and not failed else []
        for test in [failed] if failed else self._filters:
            verdict = "no" if failed else "yes"
            if isinstance(test, _Difference):
                names = f"{printer.subject(test.one)} and {printer.subject(test.other)}"
                note(f"{verdict}: {names} are {'one name' if failed else 'different names, and so differ'}")
                continue
            said, proof = printer.assertion(test.assertion), self._quiet.plan(test.task).explain()
            if test.wanted != bool(failed):
                note(f"{verdict}: {said} is known, since these statements prove it")
                lines += [line for line in proof if line not in lines]
            else:
                note(f"{verdict}: {said} is not known, since it fails in the counter-model")
                lines += proof
        return lines


class _FilteredSql(FilteredRows):
    def describe(self) -> str:
        assert isinstance(self._task, t.Sql)
        return self._context.plan(self._task.query).describe()

    def answer(self) -> Answer:
        inner = self.inner.answer()
        dialect = self._context.knowledge.data.catalog.dialect

        def cell(subject: c.Subject, table: str = "found") -> str:
            is_column = isinstance(subject, c.Variable)
            return f"{table}.{dialect.identifier(subject.name)}" if is_column else dialect.text(subject.name)

        conditions = []
        for test in self._filters:
            if isinstance(test, _Difference):
                # As a plain `<>` it would become the join condition, and DuckDB would lose its spatial join.
                conditions.append(f"NULLIF({cell(test.one)}, {cell(test.other)}) IS NOT NULL")
                continue
            asked, subject = find(test.assertion, c.Variable), test.assertion.subject
            query = t.Select(tuple(asked), (test.assertion,))
            if not asked:
                query = t.Select((_X,), (s.Member(_X, c.And((c.Nominal(subject), test.assertion.concept))),))
            same = " AND ".join(f"{cell(one, 'entailed')} = {cell(one)}" for one in asked) or "TRUE"
            known = self._context.plan(t.Sql(query)).answer()
            conditions.append(f"NOT EXISTS (SELECT 1 FROM (\n{known}\n) AS entailed WHERE {same})")
        selected = ", ".join(cell(c.Variable(name)) for name in _columns(self._task))
        return f"SELECT DISTINCT {selected} FROM (\n{inner}\n) AS found\nWHERE {' AND '.join(conditions)}"
