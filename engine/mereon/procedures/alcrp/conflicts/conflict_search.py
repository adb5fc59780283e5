"""The refinement loop: ground the tableau, explore its cells, fill the gaps that models show, and start again."""

import math
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from copy import copy
from itertools import count
from typing import NamedTuple

from mereon.kb.version_cache import VersionCache
from mereon.language.answers import UndecidedError
from mereon.procedures.alcrp.conflicts.conflict_cache import ConflictCache
from mereon.procedures.alcrp.conflicts.exploration import ComponentSolver, Exploration
from mereon.procedures.alcrp.conflicts.islands import Islands
from mereon.procedures.alcrp.conflicts.slicing import (
    DEAD_END,
    QUERY,
    REFINEMENT,
    SHARED,
    SHARED_VARIABLE,
    CanonicalComponent,
    Component,
    Mark,
    Slicer,
)
from mereon.procedures.alcrp.conflicts.symmetries import Symmetries, SymmetryClasses
from mereon.procedures.alcrp.theories.marked_program import MarkedProgram
from mereon.procedures.alcrp.theories.successors import Successors
from mereon.procedures.alcrp.translation.refinements import Refinements
from mereon.procedures.alcrp.translation.tableau import Tableau

FACTS = 0  # in place of a solo: the facts and the joint probes alone


class Workspace:
    """What all searches on one tableau share."""

    def __init__(self, tableau: Tableau, report: Callable[[str], None], memory: VersionCache) -> None:
        self.tableau = tableau
        self.report = report
        self.memory = memory
        self.successors = Successors(tableau)
        self.symmetry_classes = SymmetryClasses(tableau)
        self.islands = Islands(tableau, memory)
        self._component_solvers: dict[CanonicalComponent, ComponentSolver] = {}

    def component_solver(self, canonical: CanonicalComponent) -> ComponentSolver:
        """A shape without debts owes nothing to this tableau, so a later one can use what is found of it."""
        if (component_solver := self._component_solvers.get(canonical)) is None:
            owes = canonical.theory_atoms()
            component_solver = (
                ComponentSolver(canonical, self.successors)
                if owes
                else self.memory.recall(canonical, lambda: ComponentSolver(canonical, None))
            )
            self._component_solvers[canonical] = component_solver
        return component_solver


class _Job(NamedTuple):
    component_solver: ComponentSolver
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
        shared_assumptions: Iterable[int],
        queries: Iterable[int],
        inherited: Refinements | None = None,
        spare: Iterable[int] = (),
        *,
        whole: bool = False,
    ) -> None:
        self.shared_assumptions = dict.fromkeys(shared_assumptions)
        self._workspace, tableau = workspace, workspace.tableau
        queries, spare = (
            [query for query in some if query not in self.shared_assumptions] for some in (queries, spare)
        )
        assumptions = [*self.shared_assumptions, *queries]
        if spare and not tableau.fragment(assumptions + spare).is_as_easy(tableau.fragment(assumptions)):
            spare = []
        self.refinements = Refinements(tableau, assumptions + spare, inherited)
        apart = not whole and workspace.islands.stay_apart(assumptions + spare)
        self._conflict_cache = ConflictCache(workspace.islands, self.shared_assumptions) if apart else None
        known = self._recall(queries)
        self.conflicts = set(self._conflict_cache.shared_assumption_conflicts() if self._conflict_cache else ()).union(
            *known.values()
        )
        queries, spare = ([query for query in some if query not in known] for some in (queries, spare))
        self._unrecorded: list[int] | None = queries
        self._symmetries = Symmetries(
            tableau, workspace.symmetry_classes.classes() if len(queries + spare) > 1 else {}, self.shared_assumptions
        )
        self._open = dict.fromkeys(self._symmetries.lead(queries))
        self._asked = set(self._open)
        self._nodes = self._conflict_cache.nodes(self._open) if self._conflict_cache else None
        self._spare = {query: None for query in self._symmetries.lead(self._in_sight(spare)) if query not in self._open}
        self._doubts: dict[int, str] = {}
        self._jobs: dict[int, list[_Job]] = {}  # the unfinished ones, by solo
        self._assumptions: dict[int, int] = {}  # by atom, in the present ground program
        self._open_refinements: dict[int, str] = {}
        self._slicer: Slicer | None = None  # kept while there are spare solos
        if self._open or self._nodes != set():
            self._ground()

    def _recall(self, queries: Iterable[int]) -> dict[int, list[frozenset[int]]]:
        """The conflicts of those that the ledger knows. These must lead no twins, who get only what is found anew."""
        conflict_cache = self._conflict_cache
        return (
            {query: found for query in queries if (found := conflict_cache.conflicts(query)) is not None}
            if conflict_cache
            else {}
        )

    def _in_sight(self, assumptions: Iterable[int]) -> list[int]:
        nodes, homes = self._nodes, self._workspace.islands.homes
        return [assumption for assumption in assumptions if nodes is None or homes(assumption) <= nodes]

    def further(self, queries: Collection[int]) -> "ConflictSearch":
        """Once this is complete, a search for other solos beside the same joints."""
        if not self._slicer:
            return ConflictSearch(self._workspace, self.shared_assumptions, queries, self.refinements)
        leaders = {query: self._symmetries.leader(query) for query in queries}
        ready = {query: leader for query, leader in leaders.items() if leader in self._asked or leader in self._spare}
        first = self._with_spares(self._slicer, ready)
        if not (left := [query for query in queries if query not in ready]):
            return first
        second = ConflictSearch(self._workspace, self.shared_assumptions, left, self.refinements).explore()
        second.conflicts |= first.explore().conflicts
        second._doubts.update((query, doubt) for query in ready if (doubt := first.doubt(query)))
        return second

    def _with_spares(self, slicer: Slicer, leaders: dict[int, int]) -> "ConflictSearch":
        other = copy(self)
        other._open = {leader: None for leader in leaders.values() if leader not in self._asked}
        other.conflicts, other._doubts = set(self.conflicts), dict(self._doubts)
        other._spare, other._slicer, other._unrecorded = {}, None, list(leaders)
        other.refinements = Refinements(
            self._workspace.tableau, [*self.shared_assumptions, *other._open], self.refinements
        )
        other.refinements.note_size(self._size)
        other._jobs = self._query_jobs(slicer, other._open)
        return other

    def alone(self, queries: Collection[int]) -> dict[int, bool]:
        """For those of the solos that are settled without a new ground program, whether the facts alone refute them."""
        if not self._slicer or not self.complete or self._doubts:
            return {}
        leaders = [leader for leader in map(self._symmetries.leader, queries) if leader in self._spare]
        verdicts: dict[int, bool] = {}
        for leader, jobs in self._query_jobs(self._slicer, leaders).items():
            with suppress(UndecidedError):
                outcomes = [job.component_solver.solve(job.exploration.fixed) for job in jobs]
                if not all(satisfiable for satisfiable, _ in outcomes) or not any(
                    open_refinements for _, open_refinements in outcomes
                ):
                    verdicts[leader] = not all(satisfiable for satisfiable, _ in outcomes)
        settled = {
            query: verdicts[leader] for query in queries if (leader := self._symmetries.leader(query)) in verdicts
        }
        if self._conflict_cache and not self.refutes():
            ConflictCache(self._workspace.islands, ()).enter(
                (frozenset([query]) for query in settled if settled[query]), settled
            )
        return settled

    @property
    def complete(self) -> bool:
        return not self._jobs

    def refutes(self, *assumptions: int) -> bool:
        """Whether exactly these probes were found to conflict, or the facts were on their own."""
        return frozenset(assumptions) in self.conflicts or frozenset() in self.conflicts

    def doubt(self, query: int = FACTS) -> str | None:
        """Why conflicts may be missing even when the search is complete."""
        return (
            None if self.refutes(query) else self._doubts.get(self._symmetries.leader(query)) or self._doubts.get(FACTS)
        )

    def is_pending(self, query: int) -> bool:
        return FACTS in self._jobs or self._symmetries.leader(query) in self._jobs

    def needs_refinement(self) -> bool:
        """Whether the present ground program leaves something to refine."""
        return bool(self._advance(math.inf))

    def explore(self, steps: float = math.inf) -> "ConflictSearch":
        """Spend up to so many steps on each cell of each ground program."""
        while open_refinements := self._advance(steps):
            self.refinements.fill(open_refinements)
            self._ground()
        if (
            self._conflict_cache
            and self._unrecorded is not None
            and self.complete
            and not (self.refutes() or self.doubt())
        ):
            queries = [query for query in self._unrecorded if not (self._doubts and self.doubt(query))]
            self._conflict_cache.enter(self.conflicts, queries)
            self._unrecorded = None
        return self

    def confirms(self, believed: Collection[int], unrefuted: Iterable[int]) -> bool:
        """Whether the believed joints have a model, alone and with each unrefuted probe. If not, more is now known."""
        trials: list[tuple[int, set[int]]] = [(FACTS, set(believed))]
        for assumption in unrefuted:
            if assumption in self.shared_assumptions:
                trials.append((FACTS, {assumption, *believed}))
            elif (leader := self._symmetries.leader(assumption)) in self._jobs:
                trials.append((leader, set(self._symmetries.swapped(believed, assumption))))
        for query, shared_assumptions in trials:
            for component_solver, exploration, atoms in self._jobs.get(query, ()):
                if not exploration.allows(
                    [
                        atom
                        for atom in component_solver.shared_assumptions
                        if self._assumptions[atoms[atom]] in shared_assumptions
                    ]
                ):
                    self.explore(0)
                    return False
        return True

    def _ground(self) -> None:
        shared_assumptions = self._in_sight(self.shared_assumptions)
        size = len(shared_assumptions) + len(self._open)
        self._workspace.report(f"grounding the tableau for {size:,} assertions" if size else "grounding the facts")
        program = self.refinements.ground([*shared_assumptions, *self._open, *self._spare], among=self._nodes)
        self._size = len(program.rules) + len(program.facts)
        self.refinements.note_size(self._size)
        marked = MarkedProgram(program, self._workspace.tableau, count(2**31))
        self._assumptions, self._open_refinements = marked.assumptions, marked.open_refinements
        self._workspace.successors.expect(theory_atom.concept for theory_atom in marked.theory_atoms.values())
        slicer = Slicer(marked.rules, self._marks(marked))
        pieces = (piece for component in slicer.components for piece in self._pieces(component))
        self._jobs = {
            FACTS: [
                _Job(component_solver, component_solver.exploration(0), atoms) for component_solver, atoms in pieces
            ]
        }
        self._jobs |= self._query_jobs(slicer, self._open)
        self._slicer = slicer if self._spare else None

    def _query_jobs(self, slicer: Slicer, queries: Iterable[int]) -> dict[int, list[_Job]]:
        jobs: dict[int, list[_Job]] = {query: [] for query in queries}
        for component in slicer.query_components(
            atom for atom, assumption in self._assumptions.items() if assumption in jobs
        ):
            for component_solver, atoms in self._pieces(component):
                for query in component_solver.queries:
                    jobs[self._assumptions[atoms[query]]].append(
                        _Job(component_solver, component_solver.exploration(query), atoms)
                    )
        return jobs

    def _pieces(self, component: Component) -> list[tuple[ComponentSolver, list[int]]]:
        component_solver = self._workspace.component_solver(component.canonical)
        if component_solver.pieces is None:
            return [(component_solver, component.atoms)]
        return [
            (self._workspace.component_solver(canonical), [component.atoms[atom] for atom in atoms])
            for canonical, atoms in component_solver.pieces
        ]

    def _marks(self, program: MarkedProgram) -> dict[int, Mark]:
        return {
            **{
                atom: SHARED if assumption in self.shared_assumptions else QUERY
                for atom, assumption in program.assumptions.items()
            },
            **{
                atom: DEAD_END if self.refinements.is_dead(refinement) else REFINEMENT
                for atom, refinement in program.open_refinements.items()
            },
            **dict.fromkeys(program.shared_variables.values(), SHARED_VARIABLE),
            **program.theory_atoms,
        }

    def _advance(self, steps: float) -> set[str]:
        """Work on every unfinished job, and return the gaps to fill."""
        open_refinements: set[str] = set()
        for done, (query, jobs) in enumerate(list(self._jobs.items())):
            if done % 1000 == 0:
                self._workspace.report(f"looking for conflicts: {len(self.conflicts):,} found")
            self._jobs[query] = jobs = [job for job in jobs if not self._finish(job, query, steps)]
            if self.refutes():
                self._jobs.clear()
                return set()
            if self.refutes(query):
                del self._jobs[query], self._open[query]
                continue
            open_refinements.update(
                self._open_refinements[atoms[refinement]]
                for _, exploration, atoms in jobs
                for refinement in exploration.open_refinements
            )
            if not jobs:
                del self._jobs[query]
        # A solo is done only if the joints are: a gap filled for them could reach it.
        if FACTS not in self._jobs:
            self._open = {query: None for query in self._open if query in self._jobs}
        return open_refinements

    def _finish(self, job: _Job, query: int, steps: float) -> bool:
        _, exploration, atoms = job
        exploration.advance(steps)
        for conflict in exploration.conflicts:
            if (found := frozenset([self._assumptions[atoms[atom]] for atom in conflict])) not in self.conflicts:
                self.conflicts.update([found], self._symmetries.images(found, query))
        if exploration.open_refinements:
            return False
        if end := exploration.dead_end:
            self._doubts[query] = (
                end if isinstance(end, str) else self.refinements.reason(self._open_refinements[atoms[end]])
            )
        return exploration.exhausted or bool(exploration.dead_end)
