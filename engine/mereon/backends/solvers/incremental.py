"""Solvers that are built once from ground rules, and then solve many times under different assumptions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, cast

import clingo
from clingo import HeuristicType

from mereon.backends.solvers import memory_watch
from mereon.backends.solvers.ground import GroundRule
from mereon.backends.solvers.program_loader import load


class _Solver:
    def __init__(self, size: int, watched: Iterable[int]) -> None:
        self._control = clingo.Control(["--warn=none", "--heuristic=Domain"])
        symbols = {atom: clingo.Function("watched", [clingo.Number(atom)]) for atom in watched}
        self._watched = {symbol: atom for atom, symbol in symbols.items()}
        with self._control.backend() as backend:
            for atom in range(1, size + 1):
                backend.add_atom(symbols.get(atom))

    def solve(self, assumed: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the watched atoms that a model holds, or False and some assumed ones that have no model."""
        with self._control.solve(assumptions=assumed, yield_=True) as handle:
            for model in handle:
                return True, sorted([self._watched[symbol] for symbol in model.symbols(atoms=True)])
            return False, list(handle.core())

    def forbid(self, bodies: Iterable[Sequence[int]]) -> None:
        with self._control.backend() as backend:
            for body in bodies:
                backend.add_rule([], body)


class RuleSolver(_Solver):
    """Solves rules over the atoms 1 to `size` under assumptions, making as few `costly` atoms true as it can.

    Costly atoms of a higher level are avoided first.
    """

    def __init__(
        self,
        size: int,
        rules: Iterable[GroundRule],
        assumptions: Iterable[int],
        costly: Mapping[int, int],
        watched: Iterable[int],
    ) -> None:
        super().__init__(size, watched)
        with self._control.backend() as backend:
            for head, body in rules:
                backend.add_rule([abs(head)] if head else [], body, choice=head < 0)
            for assumption in assumptions:
                backend.add_external(assumption, clingo.TruthValue.Free)
                backend.add_heuristic(assumption, HeuristicType.False_, 3, 1, [])
            for atom, level in costly.items():
                backend.add_heuristic(atom, HeuristicType.False_, level, 1, [])

    def give_up_after(self, conflicts: int) -> None:
        """From now on, False from `solve` proves nothing."""
        cast(Any, self._control.configuration.solve).solve_limit = str(conflicts)

    def allows(self, atom: int) -> bool:
        """Whether any model holds the atom."""
        return self.solve([atom])[0]


class SubsetSolver(_Solver):
    """Proposes the largest subsets of 1 to `size` that have not been ruled out."""

    def __init__(self, size: int) -> None:
        self._members = range(1, size + 1)
        super().__init__(size, self._members)
        with self._control.backend() as backend:
            backend.add_rule(list(self._members), choice=True)
            for member in self._members:
                backend.add_heuristic(member, HeuristicType.True_, 1, 1, [])

    def forbid_supersets(self, members: Iterable[int]) -> None:
        self.forbid([list(members)])

    def forbid_subsets(self, members: Iterable[int]) -> None:
        inside = set(members)
        self.forbid([[-member for member in self._members if member not in inside]])

    def propose(self) -> list[int] | None:
        found, members = self.solve([])
        return members if found else None


class GrowingProgram:
    """A shipped program, to which constraints are added that count only while their switch is assumed."""

    def __init__(self, programs: Iterable[str], facts: str) -> None:
        self._control = load(programs, facts)
        memory_watch.ground(self._control)

    def switches(self, forbidden: Sequence[Iterable[str]]) -> list[int]:
        """One for each list of atoms, which it forbids."""
        found = [[self._control.symbolic_atoms[clingo.parse_term(atom)] for atom in own] for own in forbidden]
        literals = [[atom.literal for atom in own if atom is not None and atom.literal] for own in found]
        with self._control.backend() as backend:
            switches = [backend.add_atom() for _ in literals]
            for switch, own in zip(switches, literals, strict=True):
                backend.add_external(switch, clingo.TruthValue.Free)
                for literal in own:
                    backend.add_rule([], [switch, literal])
        return switches

    def solve(self, switches: Sequence[int]) -> tuple[list[str] | None, list[int]]:
        """The shown atoms of a model, or else None and the switches to blame."""
        with self._control.solve(assumptions=switches, yield_=True) as handle:
            model = handle.model()
            return (None, list(handle.core())) if model is None else (str(model).split(), [])
