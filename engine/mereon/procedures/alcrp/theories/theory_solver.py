"""Solves ground rules modulo theories: the concrete domains, and the successors on modal roles."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import cast

from mereon.backends.algorithms.partition import Partition
from mereon.backends.domains.values import groups
from mereon.backends.solvers.ground import GroundProgram, GroundRule
from mereon.backends.solvers.incremental import RuleSolver
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.procedures.alcrp.theories.figures import is_weak_bound
from mereon.procedures.alcrp.theories.marked_program import MarkedProgram, TheoryAtom
from mereon.procedures.alcrp.theories.unknown_measures import with_unknown_measures
from mereon.procedures.alcrp.translation.concept_table import Atom, ValueCheck
from mereon.procedures.alcrp.translation.tableau import Tableau

# Given the restrictions that one node has on one family of roles: sets of them that cannot hold together.
RestrictionClashes = Callable[[list[int]], Iterable[Iterable[int]]]
_ROUNDED = "a region without geometry is measured, and lies between stated ones that are nested only by the tolerance"


class TheorySolver:
    """Takes a model of the rules, and puts its theory atoms to their theories, until they accept one.

    Each clash among the theory atoms is learned as a constraint. `rules` must watch those atoms.
    Raises UndecidedError where Z3 gives up.
    """

    def __init__(
        self,
        rules: RuleSolver,
        theory_atoms: Mapping[int, TheoryAtom],
        definitions: Iterable[GroundRule],
        tableau: Tableau,
        restriction_clashes: RestrictionClashes,
    ) -> None:
        self.rules = rules
        self._theory_atoms = theory_atoms
        self.shared_variables = {
            head: [-literal for literal in body if literal < 0] for head, body in definitions if head in theory_atoms
        }
        self._tableau = tableau
        self._restriction_clashes = restriction_clashes
        self._solvable: set[frozenset[int]] = set()

    def solve(self, assumptions: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the watched atoms of a model, or False and some of the assumptions that have no model."""
        while True:
            satisfiable, atoms = self.rules.solve(assumptions)
            if not satisfiable:
                return False, atoms
            clashes = list(self._clashes([atom for atom in atoms if atom in self._theory_atoms]))
            if not clashes:
                return True, atoms
            self.rules.forbid(clashes)

    def _clashes(self, atoms: list[int]) -> Iterator[list[int]]:
        restrictions: defaultdict[int, dict[int, int]] = defaultdict(dict)
        checks = []
        for atom in atoms:
            concept = self._theory_atoms[atom].concept
            if self._theory_atoms[atom].comparison or isinstance(self._tableau.table.entries[concept], Atom):
                checks.append(atom)
            else:
                restrictions[self.shared_variables[atom][0]][concept] = atom
        if checks:
            yield from self._value_clashes(checks)
        for atom_of in restrictions.values():
            yield from ([atom_of[concept] for concept in clash] for clash in self._restriction_clashes(list(atom_of)))

    def _value_clashes(self, atoms: list[int]) -> Iterator[list[int]]:
        partition: Partition[int] = Partition()
        for atom in atoms:
            partition.join(atom, *self.shared_variables[atom])
        for group in partition.groups(atoms):
            if frozenset(group) not in self._solvable:
                constraints = [
                    constraint(self._tableau, self._theory_atoms[one], self.shared_variables[one]) for one in group
                ]
                if (found := self._clash(with_unknown_measures(constraints))) is None:
                    self._solvable.add(frozenset(group))
                elif self._is_from_rounding([group[position] for position in found]):
                    raise UndecidedError(_ROUNDED)
                else:
                    yield [group[position] for position in found]

    def _is_from_rounding(self, clash: list[int]) -> bool:
        """Whether the measures of stated regions contradict an inclusion that only the tolerance gave them."""
        checks = [self._theory_atoms[atom].comparison for atom in clash]
        return bool(self._tableau.translator.vocabulary.tolerances) and all(
            check and is_weak_bound(check) for check in checks
        )

    def _clash(self, constraints: list[ValueConstraint]) -> list[int] | None:
        """The tests on one geometry and those on its measures go to different domains."""
        for part in groups(constraints):
            found = self._tableau.value_clashes.among([constraints[position] for position in part])
            if found is not None:
                return [part[position] for position in found]
        return None


def refined_solver(
    ground: GroundProgram, tableau: Tableau, restriction_clashes: RestrictionClashes = lambda _: ()
) -> tuple[MarkedProgram, TheorySolver]:
    """A solver for a whole ground program, whose models leave no refinement open."""
    fresh = count(ground.last_atom() + 1)
    program = MarkedProgram(ground, tableau, fresh)
    program.rules += [(0, (refinement,)) for refinement in program.open_refinements]
    rules = RuleSolver(next(fresh), program.rules, program.assumptions, {}, [*program.theory_atoms, *program.watched])
    return program, TheorySolver(rules, program.theory_atoms, program.rules, tableau, restriction_clashes)


def constraint(tableau: Tableau, theory_atom: TheoryAtom, shared_variables: Iterable[int]) -> ValueConstraint:
    """A check as its domain gets it, with the shared variables as the numbers of its unknown values."""
    atom = cast(Atom, tableau.table.entries[theory_atom.concept])
    key, positive = (theory_atom.comparison, True) if theory_atom.comparison else (atom.key, atom.positive)
    check, types, numbers = cast(ValueCheck, key), tableau.translator.vocabulary.types, iter(shared_variables)
    values: list[c.Term | UnknownValue] = [
        value or UnknownValue(next(numbers), types[feature])
        for value, (_, feature) in zip(theory_atom.values, check.slots, strict=True)
    ]
    return ValueConstraint(check.formula, positive, dict(zip(check.names, values, strict=True)))
