"""Enumerates the conflicts of one component, by the MARCO algorithm of Liffiton, Previti, Malik and Marques-Silva.

A map solver proposes a *seed*: a maximal set of shared assumptions that no earlier step has covered. If the seed has
a model, its subsets are blocked. If not, it is shrunk to a minimal conflict, whose supersets are blocked.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

from mereon.backends.solvers.incremental import RuleSolver, SubsetSolver
from mereon.language.answers import UndecidedError
from mereon.procedures.alcrp.conflicts.decomposition import decompose
from mereon.procedures.alcrp.conflicts.slicing import DEAD_END, QUERY, REFINEMENT, SHARED, CanonicalComponent, Component
from mereon.procedures.alcrp.theories.successors import Successors
from mereon.procedures.alcrp.theories.theory_solver import TheorySolver

_MODELS_TO_REFINE = 12  # gather the refinements of this many models before asking for a new ground program
_FEW_SHARED = 3  # assumptions, in a component that is not worth decomposing
_GROUP_TRIALS = 20  # to find a model for many queries at once, each without the core of the last
_TRIAL_STEPS = 4  # that a component gets before it is decomposed


class ComponentSolver:
    """The incremental solver of one canonical component, and the explorations that have been begun with it.

    `successors` decides theory atoms, and is None for a component that has none.
    """

    def __init__(self, canonical: CanonicalComponent, successors: Successors | None) -> None:
        self._successors = successors
        self.canonical = canonical
        self.shared = canonical.marked(SHARED)
        self.queries = canonical.marked(QUERY)
        self.dead_ends = set(canonical.marked(DEAD_END))
        self._explorations: dict[int, Exploration] = {}

    @cached_property
    def _refinement_atoms(self) -> set[int]:
        return set(self.canonical.marked(REFINEMENT, DEAD_END))

    @cached_property
    def _rules(self) -> RuleSolver:
        canonical = self.canonical
        costly = {atom: 2 if atom in self.dead_ends else 1 for atom in self._refinement_atoms}
        return RuleSolver(
            canonical.size,
            canonical.rules,
            self.shared + self.queries,
            costly,
            [*costly, *canonical.theory_atoms()],
        )

    @cached_property
    def _solver(self) -> RuleSolver | TheorySolver:
        if not (successors := self._successors):
            return self._rules
        return TheorySolver(
            self._rules, self.canonical.theory_atoms(), self.canonical.rules, successors.tableau, successors.clashes
        )

    def solve(self, assumptions: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the refinements of a model that needs the fewest, or False and an unsatisfiable core."""
        satisfiable, atoms = self._solver.solve(assumptions)
        return satisfiable, [atom for atom in atoms if not satisfiable or atom in self._refinement_atoms]

    @cached_property
    def pieces(self) -> list[Component] | None:
        """Smaller components to explore instead, if a few steps do not finish this one."""
        if len(self.shared) <= _FEW_SHARED:
            return None
        trial = self.exploration(self.queries[0] if self.queries else 0)
        trial.advance(_TRIAL_STEPS)
        return None if trial.exhausted else decompose(self.canonical, self._rules.allows)

    @cached_property
    def _satisfiable_queries(self) -> set[int]:
        """Queries that one model settles together. They must only assume atoms that are free to hold anyway."""
        if self.shared or len(self.queries) <= _GROUP_TRIALS:
            return set()
        free = {-head for head, body in self.canonical.rules if head < 0 and not body}
        group = set(self.queries)
        for head, body in self.canonical.rules:
            if head not in free or len(body) > 1:
                group.difference_update(body)
        for _ in range(_GROUP_TRIALS if len(group) > _GROUP_TRIALS else 0):
            try:
                satisfiable, atoms = self.solve(sorted(group))
            except UndecidedError:
                break
            if satisfiable or not atoms:
                return group if satisfiable and not atoms else set()
            group.difference_update(atoms)
        return set()

    def exploration(self, query: int) -> "Exploration":
        """The enumeration with this query atom on, or with none if it is 0."""
        if query not in self._explorations:
            self._explorations[query] = Exploration(self, [query] if query else [])
            self._explorations[query].exhausted = query in self._satisfiable_queries
        return self._explorations[query]


class Exploration:
    """One run of MARCO over a component's shared assumptions, while the `fixed` query is on. It can be resumed.

    The `conflicts` are all there are once it is `exhausted` with no `refinements` and no `dead_end`.
    """

    def __init__(self, solver: ComponentSolver, fixed: list[int]) -> None:
        self.conflicts: list[list[int]] = []
        self.refinements: set[int] = set()  # atoms for what must be added before anything more can be said
        self.dead_end: int | str = 0  # an unavoidable dead end, or why a theory solver gave no answer
        self.exhausted = False
        self._solver = solver
        self.fixed = fixed
        self._positions = {atom: position for position, atom in enumerate(solver.shared, 1)}
        self._seeds: SubsetSolver | None = None
        self._models_to_refine = 0

    def advance(self, steps: float) -> None:
        """Tries up to so many seeds."""
        shared = self._solver.shared
        while steps > 0 and not (self.exhausted or self.dead_end or self._models_to_refine >= _MODELS_TO_REFINE):
            steps -= 1
            positions = self._seeds.propose() if self._seeds else range(1, len(shared) + 1)
            if positions is None:
                self.exhausted, self._seeds = True, None
                return
            conflict = self._try([shared[position - 1] for position in positions])
            if conflict is None and self._seeds:
                self._seeds.forbid_subsets(positions)
            elif conflict is None:
                self.exhausted = True

    def allows(self, assumptions: Collection[int]) -> bool:
        """Whether these shared assumptions have a model that needs no refinement. If not, the cause is recorded."""
        return self._try(sorted(assumptions)) is None and not self.refinements and not self.dead_end

    def _try(self, shared: Sequence[int]) -> list[int] | None:
        """Returns a new conflict among them, if there is one."""
        try:
            satisfiable, atoms = self._solver.solve([*self.fixed, *shared])
        except UndecidedError as error:
            self.dead_end = str(error)
            return None
        if not satisfiable:
            return self._record(self._shrink(atoms))
        if possible := set(atoms) - self._solver.dead_ends:
            self.refinements |= possible
            self._models_to_refine += 1
        elif atoms:
            self.dead_end = atoms[0]
        return None

    def _shrink(self, core: list[int]) -> list[int]:
        """Deletion-based minimisation. An assumption stays if the solver cannot tell whether it is needed."""
        needed: list[int] = []
        while core:
            assumption = core.pop()
            try:
                satisfiable, smaller = self._solver.solve(needed + core)
            except UndecidedError:
                satisfiable = True
            if satisfiable:
                needed.append(assumption)
            else:
                core = [other for other in core if other in smaller]
        return needed

    def _record(self, conflict: list[int]) -> list[int]:
        self.conflicts.append(conflict)
        positions = [self._positions[assumption] for assumption in conflict if assumption in self._positions]
        if positions:
            self._seeds = self._seeds or SubsetSolver(len(self._positions))
            self._seeds.forbid_supersets(positions)
        else:
            self.exhausted = True
        return conflict
