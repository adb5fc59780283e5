"""The refinement loop: ground the tableau, explore its cells, fill the gaps that models show, and start again."""

import math
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from copy import copy
from itertools import count
from typing import NamedTuple

from mereon.logic.answers import UndecidedError
from mereon.reasoning.conflicts.exploration import Exploration, Kernel
from mereon.reasoning.conflicts.islands import Islands
from mereon.reasoning.conflicts.ledger import Ledger
from mereon.reasoning.conflicts.slicing import DEAD_GAP, GAP, HUB, JOINT, SOLO, Cell, Mark, Shape, Slicer
from mereon.reasoning.conflicts.twins import Likeness, Twins
from mereon.reasoning.memory import Memory
from mereon.reasoning.tableau.refinements import Refinements
from mereon.reasoning.tableau.tableau import Tableau
from mereon.reasoning.theories.program import MarkedProgram
from mereon.reasoning.theories.successors import Successors

FACTS = 0  # in place of a solo: the facts and the joint probes alone


class Workspace:
    """What all searches on one tableau share."""

    def __init__(self, tableau: Tableau, report: Callable[[str], None], memory: Memory) -> None:
        self.tableau = tableau
        self.report = report
        self.memory = memory
        self.successors = Successors(tableau)
        self.likeness = Likeness(tableau)
        self.islands = Islands(tableau, memory)
        self._kernels: dict[Shape, Kernel] = {}

    def kernel(self, shape: Shape) -> Kernel:
        """A shape without debts owes nothing to this tableau, so a later one can use what is found of it."""
        if (kernel := self._kernels.get(shape)) is None:
            owes = shape.debts()
            kernel = Kernel(shape, self.successors) if owes else self.memory.recall(shape, lambda: Kernel(shape, None))
            self._kernels[shape] = kernel
        return kernel


class _Job(NamedTuple):
    kernel: Kernel
    exploration: Exploration
    atoms: list[int]


class ConflictSearch:
    """Finds the conflicts among joint probes, and those of each solo with joint probes.

    Every conflict found is real. Once `complete`, and for a solo with no `doubt`, a set that holds no conflict
    has a model. `spare` solos are only ground along with the rest, which makes `further` cheap for them.
    Islands of which enough is known are left out, unless the search is to be `whole`.
    """

    def __init__(
        self,
        workspace: Workspace,
        joints: Iterable[int],
        solos: Iterable[int],
        inherited: Refinements | None = None,
        spare: Iterable[int] = (),
        *,
        whole: bool = False,
    ) -> None:
        self.joints = dict.fromkeys(joints)
        self._workspace, tableau = workspace, workspace.tableau
        solos, spare = ([solo for solo in some if solo not in self.joints] for some in (solos, spare))
        probes = [*self.joints, *solos]
        if spare and not tableau.fragment(probes + spare).is_as_easy(tableau.fragment(probes)):
            spare = []
        self.refinements = Refinements(tableau, probes + spare, inherited)
        apart = not whole and workspace.islands.stay_apart(probes + spare)
        self._ledger = Ledger(workspace.islands, self.joints) if apart else None
        known = self._recall(solos)
        self.conflicts = set(self._ledger.joint_conflicts() if self._ledger else ()).union(*known.values())
        solos, spare = ([solo for solo in some if solo not in known] for some in (solos, spare))
        self._unrecorded: list[int] | None = solos
        self._twins = Twins(tableau, workspace.likeness.classes() if len(solos + spare) > 1 else {}, self.joints)
        self._open = dict.fromkeys(self._twins.lead(solos))
        self._asked = set(self._open)
        self._nodes = self._ledger.nodes(self._open) if self._ledger else None
        self._spare = {solo: None for solo in self._twins.lead(self._in_sight(spare)) if solo not in self._open}
        self._doubts: dict[int, str] = {}
        self._jobs: dict[int, list[_Job]] = {}  # the unfinished ones, by solo
        self._probes: dict[int, int] = {}  # by atom, in the present ground program
        self._gaps: dict[int, str] = {}
        self._slicer: Slicer | None = None  # kept while there are spare solos
        if self._open or self._nodes != set():
            self._ground()

    def _recall(self, solos: Iterable[int]) -> dict[int, list[frozenset[int]]]:
        """The conflicts of those that the ledger knows. These must lead no twins, who get only what is found anew."""
        ledger = self._ledger
        return {solo: found for solo in solos if (found := ledger.conflicts(solo)) is not None} if ledger else {}

    def _in_sight(self, probes: Iterable[int]) -> list[int]:
        nodes, homes = self._nodes, self._workspace.islands.homes
        return [probe for probe in probes if nodes is None or homes(probe) <= nodes]

    def further(self, solos: Collection[int]) -> "ConflictSearch":
        """Once this is complete, a search for other solos beside the same joints."""
        if not self._slicer:
            return ConflictSearch(self._workspace, self.joints, solos, self.refinements)
        leaders = {solo: self._twins.leader(solo) for solo in solos}
        ready = {solo: leader for solo, leader in leaders.items() if leader in self._asked or leader in self._spare}
        first = self._with_spares(self._slicer, ready)
        if not (left := [solo for solo in solos if solo not in ready]):
            return first
        second = ConflictSearch(self._workspace, self.joints, left, self.refinements).explore()
        second.conflicts |= first.explore().conflicts
        second._doubts.update((solo, doubt) for solo in ready if (doubt := first.doubt(solo)))
        return second

    def _with_spares(self, slicer: Slicer, leaders: dict[int, int]) -> "ConflictSearch":
        other = copy(self)
        other._open = {leader: None for leader in leaders.values() if leader not in self._asked}
        other.conflicts, other._doubts = set(self.conflicts), dict(self._doubts)
        other._spare, other._slicer, other._unrecorded = {}, None, list(leaders)
        other.refinements = Refinements(self._workspace.tableau, [*self.joints, *other._open], self.refinements)
        other.refinements.note_size(self._size)
        other._jobs = self._solo_jobs(slicer, other._open)
        return other

    def alone(self, solos: Collection[int]) -> dict[int, bool]:
        """For those of the solos that are settled without a new ground program, whether the facts alone refute them."""
        if not self._slicer or not self.complete or self._doubts:
            return {}
        leaders = [leader for leader in map(self._twins.leader, solos) if leader in self._spare]
        verdicts: dict[int, bool] = {}
        for leader, jobs in self._solo_jobs(self._slicer, leaders).items():
            with suppress(UndecidedError):
                outcomes = [job.kernel.solve(job.exploration.fixed) for job in jobs]
                if not all(satisfiable for satisfiable, _ in outcomes) or not any(gaps for _, gaps in outcomes):
                    verdicts[leader] = not all(satisfiable for satisfiable, _ in outcomes)
        settled = {solo: verdicts[leader] for solo in solos if (leader := self._twins.leader(solo)) in verdicts}
        if self._ledger and not self.refutes():
            Ledger(self._workspace.islands, ()).enter((frozenset([solo]) for solo in settled if settled[solo]), settled)
        return settled

    @property
    def complete(self) -> bool:
        return not self._jobs

    def refutes(self, *probes: int) -> bool:
        """Whether exactly these probes were found to conflict, or the facts were on their own."""
        return frozenset(probes) in self.conflicts or frozenset() in self.conflicts

    def doubt(self, solo: int = FACTS) -> str | None:
        """Why conflicts may be missing even when the search is complete."""
        return None if self.refutes(solo) else self._doubts.get(self._twins.leader(solo)) or self._doubts.get(FACTS)

    def is_pending(self, solo: int) -> bool:
        return FACTS in self._jobs or self._twins.leader(solo) in self._jobs

    def has_gaps(self) -> bool:
        """Whether the present ground program leaves something to refine."""
        return bool(self._advance(math.inf))

    def explore(self, steps: float = math.inf) -> "ConflictSearch":
        """Spend up to so many steps on each cell of each ground program."""
        while gaps := self._advance(steps):
            self.refinements.fill(gaps)
            self._ground()
        if self._ledger and self._unrecorded is not None and self.complete and not (self.refutes() or self.doubt()):
            solos = [solo for solo in self._unrecorded if not (self._doubts and self.doubt(solo))]
            self._ledger.enter(self.conflicts, solos)
            self._unrecorded = None
        return self

    def confirms(self, believed: Collection[int], unrefuted: Iterable[int]) -> bool:
        """Whether the believed joints have a model, alone and with each unrefuted probe. If not, more is now known."""
        trials: list[tuple[int, set[int]]] = [(FACTS, set(believed))]
        for probe in unrefuted:
            if probe in self.joints:
                trials.append((FACTS, {probe, *believed}))
            elif (leader := self._twins.leader(probe)) in self._jobs:
                trials.append((leader, set(self._twins.swapped(believed, probe))))
        for solo, joints in trials:
            for kernel, exploration, atoms in self._jobs.get(solo, ()):
                if not exploration.allows([atom for atom in kernel.joints if self._probes[atoms[atom]] in joints]):
                    self.explore(0)
                    return False
        return True

    def _ground(self) -> None:
        joints = self._in_sight(self.joints)
        size = len(joints) + len(self._open)
        self._workspace.report(f"grounding the tableau for {size:,} assertions" if size else "grounding the facts")
        program = self.refinements.ground([*joints, *self._open, *self._spare], among=self._nodes)
        self._size = len(program.rules) + len(program.facts)
        self.refinements.note_size(self._size)
        marked = MarkedProgram(program, self._workspace.tableau, count(2**31))
        self._probes, self._gaps = marked.probes, marked.gaps
        self._workspace.successors.expect(debt.concept for debt in marked.debts.values())
        slicer = Slicer(marked.rules, self._marks(marked))
        pieces = (piece for cell in slicer.cells for piece in self._pieces(cell))
        self._jobs = {FACTS: [_Job(kernel, kernel.exploration(0), atoms) for kernel, atoms in pieces]}
        self._jobs |= self._solo_jobs(slicer, self._open)
        self._slicer = slicer if self._spare else None

    def _solo_jobs(self, slicer: Slicer, solos: Iterable[int]) -> dict[int, list[_Job]]:
        jobs: dict[int, list[_Job]] = {solo: [] for solo in solos}
        for cell in slicer.solo_cells(atom for atom, probe in self._probes.items() if probe in jobs):
            for kernel, atoms in self._pieces(cell):
                for solo in kernel.solos:
                    jobs[self._probes[atoms[solo]]].append(_Job(kernel, kernel.exploration(solo), atoms))
        return jobs

    def _pieces(self, cell: Cell) -> list[tuple[Kernel, list[int]]]:
        kernel = self._workspace.kernel(cell.shape)
        if kernel.pieces is None:
            return [(kernel, cell.atoms)]
        return [(self._workspace.kernel(shape), [cell.atoms[atom] for atom in atoms]) for shape, atoms in kernel.pieces]

    def _marks(self, program: MarkedProgram) -> dict[int, Mark]:
        return {
            **{atom: JOINT if probe in self.joints else SOLO for atom, probe in program.probes.items()},
            **{atom: DEAD_GAP if self.refinements.is_dead(gap) else GAP for atom, gap in program.gaps.items()},
            **dict.fromkeys(program.hubs.values(), HUB),
            **program.debts,
        }

    def _advance(self, steps: float) -> set[str]:
        """Work on every unfinished job, and return the gaps to fill."""
        gaps: set[str] = set()
        for done, (solo, jobs) in enumerate(list(self._jobs.items())):
            if done % 1000 == 0:
                self._workspace.report(f"looking for conflicts: {len(self.conflicts):,} found")
            self._jobs[solo] = jobs = [job for job in jobs if not self._finish(job, solo, steps)]
            if self.refutes():
                self._jobs.clear()
                return set()
            if self.refutes(solo):
                del self._jobs[solo], self._open[solo]
                continue
            gaps.update(self._gaps[atoms[gap]] for _, exploration, atoms in jobs for gap in exploration.gaps)
            if not jobs:
                del self._jobs[solo]
        # A solo is done only if the joints are: a gap filled for them could reach it.
        if FACTS not in self._jobs:
            self._open = {solo: None for solo in self._open if solo in self._jobs}
        return gaps

    def _finish(self, job: _Job, solo: int, steps: float) -> bool:
        _, exploration, atoms = job
        exploration.advance(steps)
        for conflict in exploration.conflicts:
            if (found := frozenset([self._probes[atoms[atom]] for atom in conflict])) not in self.conflicts:
                self.conflicts.update([found], self._twins.images(found, solo))
        if exploration.gaps:
            return False
        if end := exploration.dead_end:
            self._doubts[solo] = end if isinstance(end, str) else self.refinements.reason(self._gaps[atoms[end]])
        return exploration.exhausted or bool(exploration.dead_end)
