"""Shapes `select`. Procedures answer it for individuals, and its variables for values are filled in here."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, cast

from mereon.backends.domains import measures, values
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Rows, UndecidedError
from mereon.language.assertions import Constant
from mereon.language.syntax import printer
from mereon.language.trees import find, variables
from mereon.procedures.interface import Plan
from mereon.tasks.value_bindings import without_value_variables


class Selection(Plan):
    """Puts a simpler question to the procedures: a `select` of individuals, or `instances` if that says the same.

    A variable for a value stands for the stated value of a named individual, or for a measure of stated geometry.
    """

    assumes_model = False

    def __init__(self, knowledge: Knowledge, task: t.Select, plan: Callable[[t.Task], Plan]) -> None:
        self._knowledge = knowledge
        self._selected = [variable.name for variable in task.variables]
        pattern, self._bindings = without_value_variables(task.pattern)
        subjects = [one for one in task.variables if one.name not in self._bindings]
        subjects += find(tuple(self._bindings.values()), c.Variable)
        self._asked = tuple(dict.fromkeys(subjects))
        concept = _as_concept(pattern) if self._asked else None
        self._is_concept = concept is not None
        self.inner = plan(t.Instances(concept) if concept else t.Select(self._asked, pattern))

    def describe(self) -> str:
        return self.inner.describe()

    def answer(self) -> Rows:
        answer: Any = self.inner.answer()
        found: Rows = [(name,) for name in answer] if self._is_concept else answer
        if [variable.name for variable in self._asked] == self._selected:
            return found

        def column(term: c.Subject) -> list[str]:
            if isinstance(term, c.Variable):
                return [row[self._asked.index(term)] for row in found]
            return [term.name] * len(found)

        def stated(term: c.Term) -> Sequence[Constant | None]:
            if isinstance(term, c.Measure):
                operands = [stated(operand) for operand in term.operands]
                if any(isinstance(value, c.Shape) for operand in operands for value in operand):
                    raise UndecidedError(values.NO_MEASURE_OF_FORMULA)
                return measures.measure_each(term.name, self._knowledge.data.metric(), *operands)
            if isinstance(term, c.Chain):
                holders = column(cast(c.Subject, term.root))
                return list(map(self._knowledge.data.values(term.feature, set(holders)).get, holders))
            return [cast(Constant, term)] * len(found)

        columns: dict[str, Sequence[object]] = {variable.name: column(variable) for variable in self._asked}
        for name, term in self._bindings.items():
            columns[name] = [None if value is None else _plain(value) for value in stated(term)]
        complete = (at for at in range(len(found)) if all(columns[name][at] is not None for name in self._bindings))
        rows = sorted({tuple(columns[name][at] for name in self._selected) for at in complete})
        return cast(Rows, [tuple(map(printer.plain, row)) for row in rows])


def _as_concept(pattern: s.Pattern) -> c.Concept | None:
    """The concept that a pattern says of its one variable, if that is all it does."""
    members = [one for one in pattern if isinstance(one, s.Member) and isinstance(one.subject, c.Variable)]
    concepts = tuple(member.concept for member in members)
    if len(members) < len(pattern) or len(variables(pattern)) != 1 or variables(concepts) or find(concepts, c.Blank):
        return None
    return concepts[0] if len(concepts) == 1 else c.And(concepts)


def _plain(value: Constant) -> Fraction | str:
    if isinstance(value, c.Number | c.Text):
        return value.value
    if isinstance(value, c.Shape):
        return printer.term(value)
    return value.text if isinstance(value, c.QuotedConstant) else printer.wkt(value.data)
