"""One step of the tableau: how a node satisfies its formulas, and which edges it can have."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple, Protocol

from mereon.backends.solvers import answer_sets
from mereon.language import concepts as c
from mereon.procedures.graphs.equation_system import (
    BOTTOM,
    TOP,
    AtomicFormula,
    BooleanFormula,
    EquationSystem,
    ModalFormula,
)

EdgeType = frozenset[c.Role]  # the roles that admit a label


class NodeTheory(Protocol):
    """What the tableau must know besides its formulas: the possible edge types, the axioms, and the tests on values."""

    def edge_types(self, roles: frozenset[c.Role]) -> Sequence[EdgeType]: ...

    def consequences(self, formula: int) -> Iterable[int]:
        """Of a literal or a modal formula; and of TOP, the general axioms."""

    def allows(self, literals: Sequence[AtomicFormula]) -> bool: ...


class TableauBranch(NamedTuple):
    """One open branch of the tableau at a node: the literals and modal formulas left once each `or` is decided.

    A trace is a wanted formula, a modal formula that it leads to, and the highest priority between them.
    """

    literals: tuple[AtomicFormula, ...]
    modals: tuple[int, ...]
    traces: frozenset[tuple[int, ...]]


class SuccessorEdge(NamedTuple):
    """A kind of edge that a node can have, with what it means for each modal formula of the node."""

    edge_type: EdgeType
    serves: frozenset[int]  # the `at least` formulas that it counts for
    spends: frozenset[int]  # the `all but` formulas to which it is an exception
    gives: tuple[tuple[int, int], ...]  # modal formulas, and what each asks of the target


def _subsets(items: Sequence[int]) -> Iterator[tuple[int, ...]]:
    return (subset for size in range(len(items) + 1) for subset in combinations(items, size))


class NodeExpansion:
    """Expands one node: finds its branches by `programs/graphs/node.lp`, and edges that meet their modal formulas."""

    def __init__(self, system: EquationSystem, theory: NodeTheory) -> None:
        self._system, self._theory = system, theory
        self._edges: dict[tuple[int, ...], list[SuccessorEdge]] = {}
        self._branches: dict[tuple[frozenset[int], int], tuple[list[TableauBranch], bool]] = {}
        self._mixes: dict[object, list[int] | None] = {}

    def _facts(self, wanted: Collection[int]) -> str:
        system, reached = self._system, [*dict.fromkeys([TOP, *sorted(wanted)])]
        lines, seen = [f"wanted({number})." for number in reached], set(reached)
        literals: defaultdict[object, list[int]] = defaultdict(list)
        for number in reached:
            formula = system.formulas[number]
            link, inner = "part", [system.bodies[number]] if number in system.bodies else []
            if isinstance(formula, BooleanFormula) and number != TOP:
                link, inner = "part" if formula.conjunctive else "option", list(formula.parts)
            elif inner:
                lines.append(f"priority({number},{system.priority(number)}).")
            else:
                link, inner = "implies", list(self._theory.consequences(number))
                lines += [f"final({number})."] * (number != TOP)
                literals[formula.atom if isinstance(formula, AtomicFormula) else number].append(number)
            lines += [f"{link}({number},{other})." for other in inner]
            lines += [f"cycle({number},{system.cycle[number]})."] if number in system.cycle else []
            reached += [other for other in dict.fromkeys(inner) if other not in seen]
            seen.update(inner)
        return "".join([*lines, *(f"opposite({pair[0]},{pair[1]})." for pair in literals.values() if len(pair) == 2)])

    def branches(self, wanted: frozenset[int], limit: int) -> tuple[list[TableauBranch], bool]:
        """The branches in the first so many answer sets, the simplest first, and whether there may be more."""
        if (wanted, limit) not in self._branches:
            formulas, found = self._system.formulas, dict[object, TableauBranch]()
            models = list(islice(answer_sets.shown(["graphs/node"], self._facts(wanted)), limit))
            for model in models:
                held = sorted(number for (number,) in model["has"])
                literals = tuple(one for number in held if isinstance(one := formulas[number], AtomicFormula))
                branch = TableauBranch(
                    literals,
                    tuple(number for number in held if isinstance(formulas[number], ModalFormula)),
                    frozenset(model["trace"]),
                )
                if branch[1:] not in found and self._theory.allows(literals):
                    found[branch[1:]] = branch
            self._branches[wanted, limit] = sorted(found.values(), key=self._cost), len(models) == limit
        return self._branches[wanted, limit]

    def _cost(self, branch: TableauBranch) -> int:
        return sum(modal.number for modal in map(self._system.modal, branch.modals) if not modal.universal)

    def roles(self, modals: Iterable[int]) -> frozenset[c.Role]:
        return frozenset(role for number in modals for role, _ in self._system.modal(number).alternatives)

    def edges(self, modals: tuple[int, ...]) -> list[SuccessorEdge]:
        if modals not in self._edges:
            has_demand = not all(self._system.modal(number).universal for number in modals)
            edge_types = self._theory.edge_types(self.roles(modals)) if has_demand else ()
            self._edges[modals] = list(
                {
                    edge[1:]: edge for edge_type in reversed(edge_types) for edge in self._edges_in(edge_type, modals)
                }.values()
            )[::-1]
        return self._edges[modals]

    def _edges_in(self, edge_type: EdgeType, modals: tuple[int, ...]) -> Iterator[SuccessorEdge]:
        """An edge serves several demands only where a limit may call for that."""
        system = self._system
        given = {number: system.given(number, edge_type) for number in modals}
        demands = [number for number in modals if not system.modal(number).universal and given[number] != BOTTOM]
        binding = [number for number in modals if system.modal(number).universal and given[number] != TOP]
        limits = [number for number in binding if system.modal(number).number]
        free = tuple(number for number in demands if given[number] == TOP)
        costly = [number for number in demands if number not in free]
        forced = tuple(number for number in limits if given[number] == BOTTOM)
        for chosen in _subsets(costly) if limits else [(), *zip(costly)]:
            for spent in _subsets([number for number in limits if number not in forced]) if free or chosen else ():
                gives = tuple(
                    (number, given[number]) for number in (*chosen, *binding) if number not in (*forced, *spent)
                )
                if all(filler != BOTTOM for _, filler in gives):
                    yield SuccessorEdge(edge_type, frozenset(free + chosen), frozenset(forced + spent), gives)

    def mix(self, modals: tuple[int, ...], usable: Callable[[int], bool]) -> dict[int, int] | None:
        """How many edges of each kind, by its position, satisfy the modal formulas. None if the usable kinds cannot."""
        edges, modal = self.edges(modals), self._system.modal
        kinds = [at for at in range(len(edges)) if usable(at)]
        missing = {number: modal(number).number for number in modals if not modal(number).universal}
        left = {number: modal(number).number for number in modals if modal(number).universal}
        counts: defaultdict[int, int] = defaultdict(int)
        for demand in missing:
            if not (serving := [at for at in kinds if demand in edges[at].serves]):
                return None
            best = min(
                serving, key=lambda at: (len(edges[at].spends), -sum(missing[one] > 0 for one in edges[at].serves))
            )
            counts[best] += (times := max(0, missing[demand]))
            for pool, numbers in ((missing, edges[best].serves), (left, edges[best].spends)):
                pool.update((number, pool[number] - times) for number in numbers)
        if min(left.values(), default=0) >= 0:
            return {at: times for at, times in counts.items() if times}
        if (key := (modals, *kinds)) not in self._mixes:
            from mereon.backends.solvers import smt

            sides = {
                number: [column for column, at in enumerate(kinds) if number in edges[at].serves | edges[at].spends]
                for number in modals
            }
            bounds = [(sides[number], "<=" if number in left else ">=", modal(number).number) for number in modals]
            self._mixes[key] = smt.counted(len(kinds), bounds)
        found = self._mixes[key]
        return None if found is None else {at: times for at, times in zip(kinds, found, strict=True) if times}
