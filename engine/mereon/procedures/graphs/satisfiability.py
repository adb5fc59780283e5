"""Decides a closed formula by a game: one player builds a model, and the other looks for a bad trace in it.

A position is a set of formulas with a state of the automaton. The game is explored as far as its outcome is open.
"""

from collections import defaultdict, deque
from collections.abc import Iterator
from typing import NamedTuple

from mereon.procedures.graphs import parity, safra
from mereon.procedures.graphs.equation_system import TOP, AtomicFormula, EquationSystem
from mereon.procedures.graphs.steps import EdgeType, NodeExpansion, NodeTheory, SuccessorEdge, TableauBranch

_FIRST_BRANCHES = 8


class _Position(NamedTuple):
    wanted: frozenset[int]
    state: safra.State
    priority: int


class _Option(NamedTuple):
    branch: TableauBranch
    targets: list[int]  # for each kind of edge


class ModelNode(NamedTuple):
    """A node of a model. Each edge has an edge type among `roles`, a target, and the number of its copies."""

    literals: tuple[AtomicFormula, ...]
    roles: EdgeType
    edges: list[tuple[EdgeType, int, int]]


class SatisfiabilityGame:
    """Finds a finite model of a formula, as a winning strategy of the player who builds it."""

    def __init__(self, system: EquationSystem, theory: NodeTheory) -> None:
        self._system, self._steps = system, NodeExpansion(system, theory)

    def model(self, formula: int) -> dict[int, ModelNode] | None:
        """A finite model whose root is the first node, or None if the formula is unsatisfiable."""
        self._positions: list[_Position] = []
        self._numbers: dict[_Position, int] = {}
        self._options: list[list[_Option]] = []
        self._limits: dict[int, int] = {}  # of the branches to try next, where not all have been
        self._parents: defaultdict[int, set[int]] = defaultdict(set)
        self._number(_Position(frozenset([formula]), (), 0))
        while True:
            if 0 not in self._solve(hopeful=True):
                return None
            if not (open_ends := [position for position in self._reached() if position not in self._strategy]):
                break
            self._explore(open_ends)
            if 0 in self._solve(hopeful=False):
                break
        return {position: self._node(position) for position in self._reached()}

    def _number(self, position: _Position) -> int:
        number = self._numbers.setdefault(position, len(self._positions))
        if number == len(self._positions):
            self._positions.append(position)
            self._options.append([])
            self._limits[number] = _FIRST_BRANCHES
        return number

    def _explore(self, first: list[int]) -> None:
        """Doubles the game at least. What the hopeful strategy needs comes first, then other new positions."""
        queue, budget = deque(first), max(len(first), len(self._positions) - len(self._limits), 8)
        rest = (
            position
            for position, limit in list(self._limits.items())
            if limit == _FIRST_BRANCHES and position not in first
        )
        while budget and (position := queue.popleft() if queue else next(rest, None)) is not None:
            if position in self._limits:
                size, budget = len(self._positions), budget - 1
                self._expand(position)
                queue.extend(range(size, len(self._positions)))

    def _expand(self, number: int) -> None:
        position, limit = self._positions[number], self._limits.pop(number)
        branches, has_more = self._steps.branches(position.wanted, limit)
        self._limits |= {number: 4 * limit} if has_more else {}
        self._options[number] = [
            _Option(
                branch,
                [self._number(self._successor(position, branch, edge)) for edge in self._steps.edges(branch.modals)],
            )
            for branch in branches
        ]
        for option in self._options[number]:
            for target in option.targets:
                self._parents[target].add(number)

    def _successor(self, position: _Position, branch: TableauBranch, edge: SuccessorEdge) -> _Position:
        cycle, gives = self._system.cycle, dict(edge.gives)

        def moves(thread: safra.Thread) -> Iterator[tuple[safra.Thread, bool]]:
            for start, modal, priority in branch.traces:
                if start == thread[0] and priority <= thread[1] and cycle.get(gives.get(modal, TOP)) == cycle[modal]:
                    yield (gives[modal], thread[1]), priority == thread[1]

        wanted = frozenset(gives.values()) - {TOP}
        fresh = [(formula, odd) for formula in wanted if formula in cycle for odd in self._system.least[cycle[formula]]]
        return _Position(wanted, *safra.advance(position.state, moves, fresh))

    def _solve(self, *, hopeful: bool) -> set[int]:
        """If `hopeful`, what has not been explored counts as won."""
        self._is_hopeful = hopeful
        self._strategy: dict[int, tuple[_Option, dict[int, int]]] = {}
        return parity.solve(self, {number: position.priority for number, position in enumerate(self._positions)})

    def _can_stay(self, position: int, safe: set[int], *, note: bool) -> bool:
        for option in self._options[position]:
            usable = [target in safe for target in option.targets]
            if (mix := self._steps.mix(option.branch.modals, usable.__getitem__)) is not None:
                self._strategy |= {position: (option, mix)} if note else {}
                return True
        if note:
            self._strategy.pop(position, None)
        return self._is_hopeful and position in self._limits

    def attract(self, prover: bool, seeds: set[int], inside: set[int], good: set[int]) -> set[int]:
        found, safe = set(seeds), good | (seeds if prover else inside - seeds)
        waiting = {parent for seed in seeds for parent in self._parents[seed]} if seeds else inside
        while waiting := (waiting & inside) - found:
            new = {position for position in waiting if self._can_stay(position, safe, note=prover) == prover}
            found |= new
            (safe.update if prover else safe.difference_update)(new)
            waiting = {parent for position in new for parent in self._parents[position]}
        return found

    def hold(self, positions: set[int], safe: set[int]) -> None:
        for position in positions:
            self._can_stay(position, safe, note=True)

    def _reached(self) -> list[int]:
        reached, seen = [0], {0}
        for option, mix in (self._strategy[position] for position in reached if position in self._strategy):
            reached += (new := {option.targets[kind] for kind in mix} - seen)
            seen |= new
        return reached

    def _node(self, position: int) -> ModelNode:
        (branch, targets), mix = self._strategy[position]
        edges = [
            (self._steps.edges(branch.modals)[kind].edge_type, targets[kind], times) for kind, times in mix.items()
        ]
        return ModelNode(branch.literals, self._steps.roles(branch.modals), edges)
