"""Shapes `select`. Procedures answer it for individuals, and its variables for values are filled in here."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, cast

from mereon.kb.checks.statement_checks import value_variables
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Rows, UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite, variables
from mereon.procedures.interface import Plan

_Owners = dict[str, tuple[c.Subject, str]]  # for each variable for a value, whose feature it stands for


class Selection(Plan):
    """Puts a simpler question to the procedures: a `select` of individuals, or `instances` if that says the same.

    A variable for a value stands for the stated value of a named individual.
    """

    assumes_model = False

    def __init__(self, knowledge: Knowledge, task: t.Select, plan: Callable[[t.Task], Plan]) -> None:
        self._knowledge = knowledge
        self._selected = [variable.name for variable in task.variables]
        pattern, self._owners = _without_value_variables(task.pattern)
        subjects = [self._owners[one.name][0] if one.name in self._owners else one for one in task.variables]
        subjects += [owner for owner, _ in self._owners.values()]
        self._asked = tuple(dict.fromkeys(one for one in subjects if isinstance(one, c.Variable)))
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

        columns: dict[str, Sequence[object]] = {variable.name: column(variable) for variable in self._asked}
        for name, (owner, feature) in self._owners.items():
            stated = self._knowledge.data.values(feature, set(holders := column(owner)))
            columns[name] = [_plain(stated[holder]) if holder in stated else None for holder in holders]
        complete = (at for at in range(len(found)) if all(columns[name][at] is not None for name in self._owners))
        rows = sorted({tuple(columns[name][at] for name in self._selected) for at in complete})
        return cast(Rows, [tuple(map(printer.plain, row)) for row in rows])


def _as_concept(pattern: s.Pattern) -> c.Concept | None:
    """The concept that a pattern says of its one variable, if that is all it does."""
    members = [one for one in pattern if isinstance(one, s.Member) and isinstance(one.subject, c.Variable)]
    concepts = tuple(member.concept for member in members)
    if len(members) < len(pattern) or len(variables(pattern)) != 1 or variables(concepts) or find(concepts, c.Blank):
        return None
    return concepts[0] if len(concepts) == 1 else c.And(concepts)


def _without_value_variables(pattern: s.Pattern) -> tuple[s.Pattern, dict[str, tuple[c.Subject, str]]]:
    """The first `[feature = ?v]` binds ?v, which elsewhere stands for that feature. Also returns each binding."""
    if not (wanted := value_variables(pattern)):
        return pattern, {}
    owners: dict[str, tuple[c.Subject, str]] = {}
    parts = [part for assertion in pattern for part in conjuncts(assertion)]
    for at, found in enumerate(map(told, parts)):
        if found and isinstance(found.value, c.Variable) and found.value.name not in owners:
            owners[found.value.name] = found.owner, found.feature
            parts[at] = s.Member(found.owner, c.Bracket(c.Defined(c.Chain(None, (), found.feature))))
    for variable in wanted:
        if variable.name not in owners or isinstance(owners[variable.name][0], c.Blank):
            raise UndecidedError(f"?{variable.name} needs a named owner, as in `?x : [price = ?{variable.name}]`")

    def change(node: object) -> object:
        return (
            c.Chain(owners[node.name][0], (), owners[node.name][1])
            if node in wanted and isinstance(node, c.Variable)
            else node
        )

    return rewrite(tuple(parts), change), owners


def _plain(value: Constant) -> Fraction | str:
    if isinstance(value, c.Number | c.Text):
        return value.value
    if isinstance(value, c.Shape):
        return printer.term(value)
    return value.text if isinstance(value, c.QuotedConstant) else printer.wkt(value.data)
