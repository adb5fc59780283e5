"""Decides concepts one node at a time, on one ground program that takes a node's concepts as assumptions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from mereon.procedures.alcrp.theories.marked_program import MarkedProgram
from mereon.procedures.alcrp.theories.restrictions import RestrictionSolver
from mereon.procedures.alcrp.theories.theory_solver import TheorySolver, refined_solver
from mereon.procedures.alcrp.translation.encoding import Encoding
from mereon.procedures.alcrp.translation.propagation import Propagation
from mereon.procedures.alcrp.translation.tableau import Tableau


class Successors:
    """Searches the tree of unnamed successors depth first, and remembers which sets of concepts have a model.

    A clash is always a proof. Its absence is one where fragments.lp finds the concepts' roles modal.

    A node with the same concepts as one above it is *blocked*: it is taken to have a model. What rests on that is
    remembered for good only when the upper node succeeds.
    """

    def __init__(self, tableau: Tableau) -> None:
        self.tableau = tableau
        self.propagation = Propagation(tableau.table)
        self._known: dict[frozenset[int], Sequence[int] | None] = {}
        self._assumed: dict[frozenset[int], int] = {}  # each with the depth of the uppermost node that it rests on
        self._cores: defaultdict[int, list[Sequence[int]]] = defaultdict(list)  # by their last concept
        self._met: set[frozenset[int]] = set()  # restrictions that successors can satisfy
        self._depth = 0
        self._rests_on = 0
        self._expected: set[int] = set()
        self._program: NodeProgram | None = None

    def node_program(self, concepts: Iterable[int], watched: Iterable[int] = ()) -> "NodeProgram":
        """A program for nodes with any of these concepts."""
        return NodeProgram(self, frozenset(concepts), watched)

    def expect(self, restrictions: Iterable[int]) -> None:
        """Say which restrictions `clashes` will get, so that one ground program serves them all."""
        self._expected.update(filler for concept in restrictions for filler in self.propagation.fillers(concept))
        if self._program and not self._expected <= self._program.concepts:
            self._program = None

    def clashes(self, restrictions: list[int]) -> list[set[int]]:
        """Sets of one node's restrictions, all on one family of roles, that no successors can meet."""
        self._program = self._program or self.node_program(self._expected)
        return self.restriction_clashes(restrictions, self._program)

    def restriction_clashes(self, restrictions: list[int], program: "NodeProgram") -> list[set[int]]:
        if (key := frozenset(restrictions)) in self._met:
            return []
        clashes = list(RestrictionSolver(self.tableau.table, self.propagation, restrictions, program.clash).clashes())
        if not clashes and not self._assumed:
            self._met.add(key)
        return clashes

    def clash(self, program: "NodeProgram", concepts: frozenset[int]) -> Sequence[int] | None:
        if concepts in self._known:
            return self._known[concepts]
        for concept in concepts:
            for known in self._cores.get(concept, ()):
                if concepts.issuperset(known):
                    return known
        if concepts in self._assumed:
            self._rests_on = min(self._rests_on, self._assumed[concepts])
            return None
        outer, earlier = self._rests_on, len(self._assumed)
        self._depth += 1
        self._assumed[concepts] = self._rests_on = self._depth
        satisfiable = False
        try:
            satisfiable, core = program.solve(concepts)
        finally:
            settled = not satisfiable or self._rests_on >= self._depth
            while settled and len(self._assumed) > earlier:
                below, _ = self._assumed.popitem()
                if satisfiable:
                    self._known[below] = None
            for below in [] if settled else list(islice(reversed(self._assumed), len(self._assumed) - earlier)):
                self._assumed[below] = self._rests_on
            self._rests_on = outer if settled else min(outer, self._rests_on)
            self._depth -= 1
        if not satisfiable:
            self._known[concepts] = core
            self._cores[max(core, default=0)].append(core)
        return None if satisfiable else core


class NodeProgram:
    """The ground program for a single node, which is solved again for each set of concepts that a node may have.

    Without axioms, each depth of the tree gets a program of its own, which holds only what can occur there.
    """

    def __init__(self, successors: Successors, concepts: frozenset[int], watched: Iterable[int] = ()) -> None:
        self._successors = successors
        table = successors.tableau.table
        self._whole = bool(table.axioms or table.transitive)
        reached = Encoding(table, concepts, one_node=True).concepts if self._whole else ()
        self.concepts = concepts.union(*map(successors.propagation.fillers, reached))
        self._watched = watched

    @cached_property
    def _grounded(self) -> tuple[MarkedProgram, TheorySolver]:
        tableau = self._successors.tableau
        return refined_solver(tableau.ground_node(self.concepts, self._watched), tableau, self._clashes)

    @cached_property
    def _atoms(self) -> dict[int, int]:
        return {concept: atom for atom, concept in self._grounded[0].assumptions.items()}

    @cached_property
    def _next(self) -> "NodeProgram":
        if self._whole:
            return self
        fillers, atoms = self._successors.propagation.fillers, self._grounded[0].theory_atoms.values()
        return self._successors.node_program(filler for atom in atoms for filler in fillers(atom.concept))

    def _clashes(self, restrictions: list[int]) -> list[set[int]]:
        return self._successors.restriction_clashes(restrictions, self._next)

    def clash(self, concepts: frozenset[int]) -> Sequence[int] | None:
        """Some of the concepts that cannot hold of one node, or None if they all can."""
        return self._successors.clash(self, concepts)

    def solve(self, concepts: Iterable[int]) -> tuple[bool, list[int]]:
        """True and the watched concepts of a model, or False and some of the concepts that have none."""
        program, solver = self._grounded
        satisfiable, atoms = solver.solve([self._atoms[concept] for concept in sorted(concepts)])
        if satisfiable:
            return True, [int(program.watched[atom]) for atom in atoms if atom in program.watched]
        return False, [program.assumptions[atom] for atom in atoms]
