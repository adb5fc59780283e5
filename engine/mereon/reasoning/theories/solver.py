"""Solves ground rules together with the debts that their models incur."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import cast

from mereon.domains.values import minimal_clash
from mereon.logic import concepts as c
from mereon.logic.constraints import Constraint, Unknown
from mereon.logic.partition import Partition
from mereon.reasoning.tableau.table import Atom, Check
from mereon.reasoning.tableau.tableau import Tableau
from mereon.reasoning.theories.program import Debt, MarkedProgram
from mereon.solvers.ground import GroundProgram, Rule
from mereon.solvers.incremental import RuleSolver

# Given the restrictions that one node owes on one family of roles: sets of them that cannot hold together.
RestrictionClashes = Callable[[list[int]], Iterable[Iterable[int]]]


class TheorySolver:
    """Each clash among a model's debts is learned as a constraint. `rules` must watch the debts.

    Raises UndecidedError where Z3 gives up.
    """

    def __init__(
        self,
        rules: RuleSolver,
        debts: Mapping[int, Debt],
        definitions: Iterable[Rule],
        tableau: Tableau,
        restriction_clashes: RestrictionClashes,
    ) -> None:
        self.rules = rules
        self._debts = debts
        self.hubs = {head: [-literal for literal in body if literal < 0] for head, body in definitions if head in debts}
        self._tableau = tableau
        self._restriction_clashes = restriction_clashes
        self._solvable: set[frozenset[int]] = set()

    def solve(self, probes: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the watched atoms of a model, or False and some of the probes that have no model."""
        while True:
            satisfiable, atoms = self.rules.solve(probes)
            if not satisfiable:
                return False, atoms
            clashes = list(self._clashes([atom for atom in atoms if atom in self._debts]))
            if not clashes:
                return True, atoms
            self.rules.forbid(clashes)

    def _clashes(self, atoms: list[int]) -> Iterator[list[int]]:
        restrictions: defaultdict[int, dict[int, int]] = defaultdict(dict)
        checks = []
        for atom in atoms:
            concept = self._debts[atom].concept
            if isinstance(self._tableau.table.entries[concept], Atom):
                checks.append(atom)
            else:
                restrictions[self.hubs[atom][0]][concept] = atom
        if checks:
            yield from self._value_clashes(checks)
        for owed in restrictions.values():
            yield from ([owed[concept] for concept in clash] for clash in self._restriction_clashes(list(owed)))

    def _value_clashes(self, atoms: list[int]) -> Iterator[list[int]]:

        partition: Partition[int] = Partition()
        for atom in atoms:
            partition.join(atom, *self.hubs[atom])
        for group in partition.groups(atoms):
            if frozenset(group) not in self._solvable:
                constraints = [constraint(self._tableau, self._debts[one], self.hubs[one]) for one in group]
                found = minimal_clash(constraints, self._tableau.translator.vocabulary)
                if found is None:
                    self._solvable.add(frozenset(group))
                else:
                    yield [group[position] for position in found]


def gapless_solver(
    ground: GroundProgram, tableau: Tableau, restriction_clashes: RestrictionClashes = lambda _: ()
) -> tuple[MarkedProgram, TheorySolver]:
    """A solver for a whole ground program, whose models have no gaps."""
    fresh = count(ground.last_atom() + 1)
    program = MarkedProgram(ground, tableau, fresh)
    program.rules += [(0, (gap,)) for gap in program.gaps]
    rules = RuleSolver(next(fresh), program.rules, program.probes, {}, [*program.debts, *program.watched])
    return program, TheorySolver(rules, program.debts, program.rules, tableau, restriction_clashes)


def constraint(tableau: Tableau, debt: Debt, hubs: Iterable[int]) -> Constraint:
    """A check as its domain gets it, with the hubs as the numbers of its unknown values."""

    atom = cast(Atom, tableau.table.entries[debt.concept])
    check, types, numbers = cast(Check, atom.key), tableau.translator.vocabulary.types, iter(hubs)
    values: list[c.Term | Unknown] = [
        value or Unknown(next(numbers), types[feature])
        for value, (_, feature) in zip(debt.values, check.slots, strict=True)
    ]
    return Constraint(check.formula, atom.positive, dict(zip(check.names, values, strict=True)))
