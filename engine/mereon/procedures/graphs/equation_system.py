"""Concepts and schemas as one system of equations in negation normal form, whose formulas are numbers.

A schema node says that its constraints hold, and that each edge leads along an edge of the schema to a node that fits.
The greatest solution of those equations is the greatest constraint-consistent simulation.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import NamedTuple, cast

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import parts
from mereon.language.trees import signed

TOP, BOTTOM = 0, 1


class BooleanFormula(NamedTuple):
    """The conjunction or the disjunction of other formulas. Without parts it is truth or falsehood."""

    conjunctive: bool
    parts: tuple[int, ...]


class AtomicFormula(NamedTuple):
    """A concept name or a test on values, or unless `positive` its negation."""

    atom: Hashable
    positive: bool


class ModalFormula(NamedTuple):
    """At least so many edges fit; or if `universal`, all but so many.

    The alternatives that admit an edge's label apply to it. It fits if its target has all their fillers, or unless
    `conjunctive`, one of them.
    """

    universal: bool
    number: int
    conjunctive: bool
    alternatives: tuple[tuple[c.Role, int], ...]


class FixpointVariable(NamedTuple):
    """The left side of an equation, which stands for its body in `EquationSystem.bodies`.

    An odd priority marks a least fixpoint, and an outer one has the higher priority.
    """

    priority: int
    key: Hashable


SystemFormula = BooleanFormula | AtomicFormula | ModalFormula | FixpointVariable
_Scope = Mapping[str, int]


class EquationSystem:
    """Translates concepts and schemas into numbered formulas, so that equal ones share a number.

    `label` resolves a role. `other` translates what is neither Boolean, modal nor a fixpoint.
    """

    def __init__(self, label: Callable[[c.Role], c.Role], other: Callable[[c.Concept, bool], int]) -> None:
        self.formulas: list[SystemFormula] = [BooleanFormula(True, ()), BooleanFormula(False, ())]
        self.bodies: dict[int, int] = {}
        self.cycle: dict[int, int] = {}  # for a formula that can lead back to itself, a number shared along the way
        self.least: defaultdict[int, set[int]] = defaultdict(set)  # the odd priorities of each such cycle
        self._label, self._other = label, other
        self._numbers: dict[Hashable, int] = {
            (BooleanFormula.__name__, formula, None): at for at, formula in enumerate(self.formulas)
        }
        self._closed: dict[Hashable, int] = {}

    def add(self, formula: SystemFormula, cycle: int | None = None) -> int:
        number = self._numbers.setdefault((type(formula).__name__, formula, cycle), len(self.formulas))
        if number == len(self.formulas):
            self.formulas.append(formula)
            self.cycle |= {} if cycle is None else {number: cycle}
        return number

    def junction(self, conjunctive: bool, parts: Iterable[int], cycle: int | None = None) -> int:
        neutral, absorbing = (TOP, BOTTOM) if conjunctive else (BOTTOM, TOP)
        distinct = tuple(part for part in dict.fromkeys(parts) if part != neutral)
        if absorbing in distinct or len(distinct) < 2:
            return absorbing if absorbing in distinct else next(iter(distinct), neutral)
        return self.add(BooleanFormula(conjunctive, distinct), cycle)

    def given(self, number: int, admitting: Collection[c.Role]) -> int:
        """What a modal formula asks of the target of an edge whose label these roles admit."""
        modal = self.modal(number)
        fillers = (filler for role, filler in modal.alternatives if role in admitting)
        return self.junction(modal.conjunctive, fillers, self.cycle.get(number))

    def modal(self, number: int) -> ModalFormula:
        return cast(ModalFormula, self.formulas[number])

    def priority(self, number: int) -> int:
        return formula.priority if isinstance(formula := self.formulas[number], FixpointVariable) else 0

    def concept(self, tree: c.Concept, positive: bool = True, scope: _Scope | None = None) -> int:
        if scope and _free(tree):
            return self._concept(tree, positive, scope)
        if (tree, positive) not in self._closed:
            self._closed[tree, positive] = self._concept(tree, positive, {})
        return self._closed[tree, positive]

    def _concept(self, tree: c.Concept, positive: bool, scope: _Scope) -> int:
        cycle = self.cycle[next(iter(scope.values()))] if scope else None
        match tree:
            case c.Thing() | c.Nothing():
                return TOP if isinstance(tree, c.Thing) == positive else BOTTOM
            case c.Not(operand):
                return self.concept(operand, not positive, scope)
            case c.And(operands) | c.Or(operands):
                return self.junction(
                    isinstance(tree, c.And) == positive, [self.concept(one, positive, scope) for one in operands], cycle
                )
            case c.Some(role, filler):
                return self._at_least(1, [(role, filler)], positive, scope, cycle)
            case c.Only(role, filler):
                return self._at_least(1, [(role, c.Not(filler))], not positive, scope, cycle)
            case c.Counting(bound, number, alternatives):
                limits = [(number, positive)] * (bound != "max") + [(number + 1, not positive)] * (bound != "min")
                return self.junction(
                    positive, [self._at_least(least, alternatives, sign, scope, cycle) for least, sign in limits], cycle
                )
            case c.Recursion(name):
                return scope[name]
            case c.Fixpoint(_, name, body):
                variable = self._variable(_priority(tree, positive), len(self.formulas), cycle)
                self.bodies[variable] = self.concept(body, positive, {**scope, name: variable})
                return variable
        return self._other(tree, positive)

    def _variable(self, priority: int, key: Hashable, cycle: int | None) -> int:
        cycle = len(self.formulas) if cycle is None else cycle
        self.least[cycle].update([priority] * (priority % 2))
        return self.add(FixpointVariable(priority, key), cycle)

    def _at_least(
        self,
        number: int,
        alternatives: Iterable[tuple[c.Role, c.Concept]],
        positive: bool,
        scope: _Scope,
        cycle: int | None,
    ) -> int:
        if not number:
            return TOP if positive else BOTTOM
        pairs = tuple((self._label(role), self.concept(filler, positive, scope)) for role, filler in alternatives)
        return self.add(ModalFormula(not positive, number - (not positive), not positive, pairs), cycle)

    def schema(self, schema: s.Schema, positive: bool = True) -> dict[str, int]:
        """The formula of each node."""
        if (cycle := self._closed.get((schema.name, positive))) is None:
            cycle = self._closed[schema.name, positive] = len(self.formulas)
        edges, constraints = parts_of(schema)
        nodes = {name: self._variable(int(not positive), (schema.name, name), cycle) for name in edges}
        for name, variable in nodes.items():
            pairs = tuple((self._label(edge.label), nodes[edge.target]) for edge in edges[name])
            structure = self.add(ModalFormula(positive, int(not positive), not positive, pairs), cycle)
            self.bodies[variable] = self.junction(
                positive, [*(self.concept(one, positive) for one in constraints[name]), structure], cycle
            )
        return nodes

    def labels(self) -> set[c.Role]:
        return {
            role for formula in self.formulas if isinstance(formula, ModalFormula) for role, _ in formula.alternatives
        }


def parts_of(schema: s.Schema) -> tuple[dict[str, list[s.SchemaEdge]], defaultdict[str, list[c.Concept]]]:
    """The edges of every node, and the conjuncts of its constraints."""
    edges: dict[str, list[s.SchemaEdge]] = {schema.root: []}
    constraints: defaultdict[str, list[c.Concept]] = defaultdict(list)
    for item in schema.items:
        if isinstance(item, s.SchemaEdge):
            edges.setdefault(item.source, []).append(item)
            edges.setdefault(item.target, [])
        else:
            constraints[item.node] += parts(item.concept)
    return edges, constraints


def _free(tree: object) -> set[str]:
    if isinstance(tree, c.Recursion):
        return {tree.name}
    inner = (
        tree
        if isinstance(tree, tuple)
        else [getattr(tree, field) for field in getattr(type(tree), "__match_args__", ())]
    )
    return set().union(*map(_free, inner)) - ({tree.variable} if isinstance(tree, c.Fixpoint) else set())


def _priority(tree: c.Fixpoint, positive: bool) -> int:
    """The lowest of its kind that is not below those of the fixpoints inside."""
    floor = max(
        (_priority(node, sign) for node, sign in signed(tree.body, positive, c.Fixpoint) if _free(node)), default=0
    )
    return floor + (floor + ((tree.kind == "mu") == positive)) % 2
