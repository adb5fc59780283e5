"""Uses clingo as an incremental SAT solver.

A small program is grounded once into a clause template, such as the constraints on one triangle of an RCC8 network.
The template is then instantiated for many tuples of variables, which is much faster than grounding each.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import clingo

from mereon.backends.solvers import ground_terms
from mereon.backends.solvers.ground import ground

_OPTIONS = ["--heuristic=Vsids", "--save-progress=1", "--sign-def=neg"]


class ClauseTemplate:
    """Clauses over numbered slots, which variables fill later.

    A literal is a slot's number, from 1, or its negation.
    """

    def __init__(self, clauses: Iterable[frozenset[int]]) -> None:
        self._sets: list[frozenset[int]] = []
        for clause in sorted(clauses, key=len):
            if not any(shorter <= clause for shorter in self._sets):
                self._sets.append(clause)
        self.clauses = [tuple(clause) for clause in self._sets]

    @classmethod
    def of(cls, programs: Iterable[str], facts: str, slots: Sequence[object]) -> "ClauseTemplate":
        """The constraints of a program that otherwise only chooses its shown atoms, which are the slots."""
        program = ground(programs, facts)
        places = {literals[0]: slots.index(ground_terms.parse(symbol)) + 1 for symbol, literals in program.shown}
        if any(head > 0 or (head and body) for head, body in program.rules):
            raise ValueError("a clause template must ground to plain choices and constraints")
        bodies = (body for head, body in program.rules if not head)
        return cls(frozenset(-places[one] if one > 0 else places[-one] for one in body) for body in bodies)

    def joined(self, other: "ClauseTemplate") -> "ClauseTemplate":
        """Both, as their prime implicates, so that propagation misses nothing."""
        clauses = {*self._sets, *other._sets}
        for slot in {abs(literal) for clause in clauses for literal in clause}:
            pairs = product([one for one in clauses if slot in one], [one for one in clauses if -slot in one])
            resolvents = ((one | another) - {slot, -slot} for one, another in pairs)
            clauses.update(one for one in resolvents if not any(-literal in one for literal in one))
        return ClauseTemplate(clauses)


class Outcome(NamedTuple):
    """The result of one call of `ClauseSolver.solve`."""

    satisfiable: bool
    members: list[int]  # the positions of the watched variables that are true, or else the switches to blame


class ClauseSolver:
    """Variables are numbered from 1. Clauses go straight to the solver, which is several times faster than rules."""

    def __init__(self) -> None:
        self.watched: list[int] = []
        self._control = clingo.Control(_OPTIONS)
        self._control.register_propagator(self)  # type: ignore[arg-type]
        self._size = 0
        self._literals = [0]
        self._pending: list[tuple[ClauseTemplate, Sequence[int], int]] = []
        self._true: list[int] = []

    def variables(self, count: int) -> range:
        self._size += count
        return range(self._size - count + 1, self._size + 1)

    def switches(self, count: int) -> list[int]:
        """Atoms that `solve` can assume."""
        with self._control.backend() as backend:
            atoms = [backend.add_atom() for _ in range(count)]
            for atom in atoms:
                backend.add_external(atom, clingo.TruthValue.Free)
        return atoms

    def instantiate(self, template: ClauseTemplate, variables: Sequence[int], switch: int = 0) -> None:
        """Add the template's clauses with these variables in its slots. With a switch, they hold only under it."""
        self._pending.append((template, variables, switch))

    def init(self, init: clingo.PropagateInit) -> None:
        """clingo calls this before each search, and only here can clauses be added."""
        literals, add = self._literals, init.add_clause
        literals += [init.add_literal() for _ in range(len(literals), self._size + 1)]
        pending, self._pending = self._pending, []
        for template, variables, switch in pending:
            own = [literals[variable] for variable in variables]
            own = [0, *own, *[-literal for literal in reversed(own)]]  # so that a negative index gives the negation
            unless = [-init.solver_literal(switch)] if switch else []
            for clause in template.clauses:
                if not add([own[place] for place in clause] + unless):
                    return

    def check(self, control: clingo.PropagateControl) -> None:
        """clingo calls this on each total assignment."""
        is_true, literals = control.assignment.is_true, self._literals
        self._true = [at for at, variable in enumerate(self.watched) if is_true(literals[variable])]

    def solve(self, switches: Sequence[int] = ()) -> Outcome:
        core: list[int] = []
        if self._control.solve(assumptions=switches, on_core=core.extend).satisfiable:
            return Outcome(True, self._true)
        return Outcome(False, core)
