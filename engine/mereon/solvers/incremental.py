"""Solvers that are built once from ground rules and then asked many times."""

from collections.abc import Iterable, Mapping, Sequence

import clingo
from clingo import HeuristicType

from mereon.solvers.ground import Rule


class _Solver:
    def __init__(self, size: int) -> None:
        self._control = clingo.Control(["--warn=none", "--heuristic=Domain"])
        with self._control.backend() as backend:
            for _ in range(size):
                backend.add_atom()

    def _solve(self, assumed: Sequence[int], watched: Iterable[int]) -> tuple[bool, list[int]]:
        """True and the watched atoms that a model holds, or False and an unsatisfiable core."""
        with self._control.solve(assumptions=assumed, yield_=True) as handle:
            for model in handle:
                return True, [atom for atom in watched if model.is_true(atom)]
            return False, list(handle.core())


class RuleSolver(_Solver):
    """Solves rules over the atoms 1 to `size` under assumed probes, making as few `costly` atoms true as it can.

    Costly atoms of a higher level are avoided first.
    """

    def __init__(self, size: int, rules: Iterable[Rule], probes: Iterable[int], costly: Mapping[int, int]) -> None:
        super().__init__(size)
        self._costly = list(costly)
        with self._control.backend() as backend:
            for head, body in rules:
                backend.add_rule([abs(head)] if head else [], body, choice=head < 0)
            for probe in probes:
                backend.add_external(probe, clingo.TruthValue.Free)
            for atom, level in costly.items():
                backend.add_heuristic(atom, HeuristicType.False_, level, 1, [])

    def solve(self, probes: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the costly atoms of a model, or False and some of the probes that have no model."""
        return self._solve(probes, self._costly)

    def allows(self, atom: int) -> bool:
        """Whether any model holds the atom."""
        return self._solve([atom], ())[0]


class SubsetSolver(_Solver):
    """Proposes the largest subsets of 1 to `size` that have not been ruled out."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._members = range(1, size + 1)
        with self._control.backend() as backend:
            backend.add_rule(list(self._members), choice=True)
            for member in self._members:
                backend.add_heuristic(member, HeuristicType.True_, 1, 1, [])

    def forbid_supersets(self, members: Iterable[int]) -> None:
        self._forbid(list(members))

    def forbid_subsets(self, members: Iterable[int]) -> None:
        inside = set(members)
        self._forbid([-member for member in self._members if member not in inside])

    def _forbid(self, literals: list[int]) -> None:
        with self._control.backend() as backend:
            backend.add_rule([], literals)

    def propose(self) -> list[int] | None:
        found, members = self._solve([], self._members)
        return members if found else None
