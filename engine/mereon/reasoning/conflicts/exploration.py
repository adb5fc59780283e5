"""Lists the minimal conflicts of one cell, by the MARCO algorithm of Liffiton, Previti, Malik and Marques-Silva."""

from collections.abc import Collection, Sequence
from functools import cached_property

from mereon.logic.answers import UndecidedError
from mereon.reasoning.conflicts.decomposition import decompose
from mereon.reasoning.conflicts.slicing import DEAD_GAP, GAP, JOINT, SOLO, Cell, Shape
from mereon.reasoning.theories.solver import TheorySolver
from mereon.reasoning.theories.successors import Successors
from mereon.solvers.incremental import RuleSolver, SubsetSolver

_MODELS_WITH_GAPS = 12  # gather the gaps of this many models before asking for a new ground program
_FEW_JOINTS = 3
_TRIAL_STEPS = 4


class Kernel:
    """The solver of one shape, and all that has been found with it. `successors` is needed only for debts."""

    def __init__(self, shape: Shape, successors: Successors | None) -> None:
        self._successors = successors
        self.shape = shape
        self.joints = shape.marked(JOINT)
        self.solos = shape.marked(SOLO)
        self.dead = set(shape.marked(DEAD_GAP))
        self._explorations: dict[int, Exploration] = {}

    @cached_property
    def _gaps(self) -> set[int]:
        return set(self.shape.marked(GAP, DEAD_GAP))

    @cached_property
    def _rules(self) -> RuleSolver:
        shape = self.shape
        costly = {atom: 2 if atom in self.dead else 1 for atom in self._gaps}
        return RuleSolver(shape.size, shape.rules, self.joints + self.solos, costly, [*costly, *shape.debts()])

    @cached_property
    def _solver(self) -> RuleSolver | TheorySolver:
        if not (successors := self._successors):
            return self._rules
        return TheorySolver(self._rules, self.shape.debts(), self.shape.rules, successors.tableau, successors.clashes)

    def solve(self, probes: Sequence[int]) -> tuple[bool, list[int]]:
        """True and the gaps of a model with the fewest, or False and some of the probes that have no model."""
        satisfiable, atoms = self._solver.solve(probes)
        return satisfiable, [atom for atom in atoms if not satisfiable or atom in self._gaps]

    @cached_property
    def pieces(self) -> list[Cell] | None:
        """Smaller cells to explore instead, if a few steps do not finish this one."""
        if len(self.joints) <= _FEW_JOINTS:
            return None
        trial = self.exploration(self.solos[0] if self.solos else 0)
        trial.advance(_TRIAL_STEPS)
        return None if trial.exhausted else decompose(self.shape, self._rules.allows)

    def exploration(self, solo: int) -> "Exploration":
        if solo not in self._explorations:
            self._explorations[solo] = Exploration(self, [solo] if solo else [])
        return self._explorations[solo]


class Exploration:
    """Conflicts among a kernel's joint probes while the `fixed` ones are on.

    Each step takes a largest set of joints that no earlier step has covered. It has a model, and so have its
    subsets; or it holds a new conflict.
    """

    def __init__(self, kernel: Kernel, fixed: list[int]) -> None:
        self.conflicts: list[list[int]] = []
        self.gaps: set[int] = set()  # to be filled before anything more can be said
        self.dead_end: int | str = 0  # a gap that cannot be filled or avoided, or why a debt cannot be settled
        self.exhausted = False
        self._kernel = kernel
        self.fixed = fixed
        self._positions = {joint: position for position, joint in enumerate(kernel.joints, 1)}
        self._seeds: SubsetSolver | None = None
        self._models_with_gaps = 0

    def advance(self, steps: float) -> None:
        joints = self._kernel.joints
        while steps > 0 and not (self.exhausted or self.dead_end or self._models_with_gaps >= _MODELS_WITH_GAPS):
            steps -= 1
            positions = self._seeds.propose() if self._seeds else range(1, len(joints) + 1)
            if positions is None:
                self.exhausted, self._seeds = True, None
                return
            conflict = self._try([joints[position - 1] for position in positions])
            if conflict is None and self._seeds:
                self._seeds.forbid_subsets(positions)
            elif conflict is None:
                self.exhausted = True

    def allows(self, probes: Collection[int]) -> bool:
        """Whether these joints have a model without gaps. If not, the conflict or the gaps are recorded."""
        return self._try(sorted(probes)) is None and not self.gaps and not self.dead_end

    def _try(self, joints: Sequence[int]) -> list[int] | None:
        try:
            satisfiable, atoms = self._kernel.solve([*self.fixed, *joints])
        except UndecidedError as error:
            self.dead_end = str(error)
            return None
        if not satisfiable:
            return self._record(self._shrink(atoms))
        if fillable := set(atoms) - self._kernel.dead:
            self.gaps |= fillable
            self._models_with_gaps += 1
        elif atoms:
            self.dead_end = atoms[0]
        return None

    def _shrink(self, core: list[int]) -> list[int]:
        needed: list[int] = []
        while core:
            probe = core.pop()
            try:
                satisfiable, smaller = self._kernel.solve(needed + core)
            except UndecidedError:
                satisfiable = True
            if satisfiable:
                needed.append(probe)
            else:
                core = [other for other in core if other in smaller]
        return needed

    def _record(self, conflict: list[int]) -> list[int]:
        self.conflicts.append(conflict)
        positions = [self._positions[probe] for probe in conflict if probe in self._positions]
        if positions:
            self._seeds = self._seeds or SubsetSolver(len(self._positions))
            self._seeds.forbid_supersets(positions)
        else:
            self.exhausted = True
        return conflict
