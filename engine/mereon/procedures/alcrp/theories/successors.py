"""Decides concepts one node at a time, on one ground program that takes a node's concepts as assumptions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from mereon.procedures.alcrp.theories.marked_program import MarkedProgram
from mereon.procedures.alcrp.theories.restrictions import Restrictions
from mereon.procedures.alcrp.theories.theory_solver import TheorySolver, refined_solver
from mereon.procedures.alcrp.translation.encoding import Encoding
from mereon.procedures.alcrp.translation.tableau import Tableau


class Successors:
    """A clash is always a proof. Its absence is one where fragments.lp finds the concepts' roles modal.

    A node with the same concepts as one above it is assumed to have a model. What rests on such an assumption is
    remembered for good only when that upper node succeeds.
    """

    def __init__(self, tableau: Tableau) -> None:
        self.tableau = tableau
        self._known: dict[frozenset[int], Sequence[int] | None] = {}
        self._assumed: dict[frozenset[int], int] = {}  # each with the depth of the uppermost node that it rests on
        self._cores: defaultdict[int, list[Sequence[int]]] = defaultdict(list)  # by their last concept
        self._met: set[frozenset[int]] = set()  # restrictions that successors can satisfy
        self._depth = 0
        self._rests_on = 0
        self._expected: set[int] = set()
        self._layer: NodeProgram | None = None

    def layer(self, concepts: Iterable[int], watched: Iterable[int] = ()) -> "NodeProgram":
        """A program for nodes with any of these concepts."""
        return NodeProgram(self, frozenset(concepts), watched)

    def expect(self, restrictions: Iterable[int]) -> None:
        """Say which restrictions `clashes` will get, so that one ground program serves them all."""
        self._expected.update(filler for concept in restrictions for filler in self.tableau.table.fillers(concept))
        if self._layer and not self._expected <= self._layer.concepts:
            self._layer = None

    def clashes(self, restrictions: list[int]) -> list[set[int]]:
        self._layer = self._layer or self.layer(self._expected)
        return self.restriction_clashes(restrictions, self._layer)

    def restriction_clashes(self, restrictions: list[int], layer: "NodeProgram") -> list[set[int]]:
        if (key := frozenset(restrictions)) in self._met:
            return []
        clashes = list(Restrictions(self.tableau.table, restrictions, layer.clash).clashes())
        if not clashes and not self._assumed:
            self._met.add(key)
        return clashes

    def clash(self, layer: "NodeProgram", concepts: frozenset[int]) -> Sequence[int] | None:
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
            satisfiable, core = layer.solve(concepts)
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
    """Without axioms, each depth gets a layer of its own, so that its program holds only what can occur there."""

    def __init__(self, successors: Successors, concepts: frozenset[int], watched: Iterable[int] = ()) -> None:
        self._successors = successors
        self._table = table = successors.tableau.table
        self._whole = bool(table.axioms or table.transitive)
        reached = Encoding(table, concepts, one_node=True).concepts if self._whole else ()
        self.concepts = concepts.union(*map(table.fillers, reached))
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
        theory_atoms = self._grounded[0].theory_atoms.values()
        return self._successors.layer(
            filler for theory_atom in theory_atoms for filler in self._table.fillers(theory_atom.concept)
        )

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
