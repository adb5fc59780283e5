"""Lists the minimal conflicts of one cell, by the MARCO algorithm of Liffiton, Previti, Malik and Marques-Silva."""

from collections.abc import Collection, Sequence
from functools import cached_property

from mereon.backends.solvers.incremental import RuleSolver, SubsetSolver
from mereon.language.answers import UndecidedError
from mereon.procedures.alcrp.conflicts.decomposition import decompose
from mereon.procedures.alcrp.conflicts.slicing import DEAD_END, QUERY, REFINEMENT, SHARED, CanonicalComponent, Component
from mereon.procedures.alcrp.theories.successors import Successors
from mereon.procedures.alcrp.theories.theory_solver import TheorySolver

_MODELS_WITH_REFINEMENTS = 12  # gather the gaps of this many models before asking for a new ground program
_FEW_SHARED = 3
_TRIAL_STEPS = 4


class ComponentSolver:
    """The solver of one shape, and all that has been found with it. `successors` is needed only for debts."""

    def __init__(self, canonical: CanonicalComponent, successors: Successors | None) -> None:
        self._successors = successors
        self.canonical = canonical
        self.shared_assumptions = canonical.marked(SHARED)
        self.queries = canonical.marked(QUERY)
        self.dead = set(canonical.marked(DEAD_END))
        self._explorations: dict[int, Exploration] = {}

    @cached_property
    def _open_refinements(self) -> set[int]:
        return set(self.canonical.marked(REFINEMENT, DEAD_END))

    @cached_property
    def _rules(self) -> RuleSolver:
        canonical = self.canonical
        costly = {atom: 2 if atom in self.dead else 1 for atom in self._open_refinements}
        return RuleSolver(
            canonical.size,
            canonical.rules,
            self.shared_assumptions + self.queries,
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
        """True and the gaps of a model with the fewest, or False and some of the probes that have no model."""
        satisfiable, atoms = self._solver.solve(assumptions)
        return satisfiable, [atom for atom in atoms if not satisfiable or atom in self._open_refinements]

    @cached_property
    def pieces(self) -> list[Component] | None:
        """Smaller cells to explore instead, if a few steps do not finish this one."""
        if len(self.shared_assumptions) <= _FEW_SHARED:
            return None
        trial = self.exploration(self.queries[0] if self.queries else 0)
        trial.advance(_TRIAL_STEPS)
        return None if trial.exhausted else decompose(self.canonical, self._rules.allows)

    def exploration(self, query: int) -> "Exploration":
        if query not in self._explorations:
            self._explorations[query] = Exploration(self, [query] if query else [])
        return self._explorations[query]


class Exploration:
    """Conflicts among a kernel's joint probes while the `fixed` ones are on.

    Each step takes a largest set of joints that no earlier step has covered. It has a model, and so have its
    subsets; or it holds a new conflict.
    """

    def __init__(self, component_solver: ComponentSolver, fixed: list[int]) -> None:
        self.conflicts: list[list[int]] = []
        self.open_refinements: set[int] = set()  # to be filled before anything more can be said
        self.dead_end: int | str = 0  # a gap that cannot be filled or avoided, or why a debt cannot be settled
        self.exhausted = False
        self._component_solver = component_solver
        self.fixed = fixed
        self._positions = {
            shared_assumption: position
            for position, shared_assumption in enumerate(component_solver.shared_assumptions, 1)
        }
        self._seeds: SubsetSolver | None = None
        self._models_with_open_refinements = 0

    def advance(self, steps: float) -> None:
        shared_assumptions = self._component_solver.shared_assumptions
        while steps > 0 and not (
            self.exhausted or self.dead_end or self._models_with_open_refinements >= _MODELS_WITH_REFINEMENTS
        ):
            steps -= 1
            positions = self._seeds.propose() if self._seeds else range(1, len(shared_assumptions) + 1)
            if positions is None:
                self.exhausted, self._seeds = True, None
                return
            conflict = self._try([shared_assumptions[position - 1] for position in positions])
            if conflict is None and self._seeds:
                self._seeds.forbid_subsets(positions)
            elif conflict is None:
                self.exhausted = True

    def allows(self, assumptions: Collection[int]) -> bool:
        """Whether these joints have a model without gaps. If not, the conflict or the gaps are recorded."""
        return self._try(sorted(assumptions)) is None and not self.open_refinements and not self.dead_end

    def _try(self, shared_assumptions: Sequence[int]) -> list[int] | None:
        try:
            satisfiable, atoms = self._component_solver.solve([*self.fixed, *shared_assumptions])
        except UndecidedError as error:
            self.dead_end = str(error)
            return None
        if not satisfiable:
            return self._record(self._shrink(atoms))
        if fillable := set(atoms) - self._component_solver.dead:
            self.open_refinements |= fillable
            self._models_with_open_refinements += 1
        elif atoms:
            self.dead_end = atoms[0]
        return None

    def _shrink(self, core: list[int]) -> list[int]:
        needed: list[int] = []
        while core:
            assumption = core.pop()
            try:
                satisfiable, smaller = self._component_solver.solve(needed + core)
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
