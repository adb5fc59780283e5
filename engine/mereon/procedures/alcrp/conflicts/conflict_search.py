"""The abstraction-refinement loop that finds conflicts.

The ground tableau starts as a relaxation: it leaves out unnamed successors and undecided pairs of regions. So a set of
assumptions that is unsatisfiable in it is a real conflict. A model, however, may rely on something that was left out,
and then it shows a *refinement*: an atom that names what must be added. The search enumerates the conflicts of each
component, adds the refinements that its models ask for, and grounds again, until no model asks for any.

A refinement that cannot be added is a *dead end*. If every model of some assumptions needs one, the search has neither
a model nor a refutation, and reports a *doubt* with the reason.
"""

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
from mereon.procedures.alcrp.conflicts.islands import Islands, Links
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
from mereon.procedures.alcrp.conflicts.symmetries import QueryRepresentatives, SymmetryClasses
from mereon.procedures.alcrp.theories.marked_program import MarkedProgram
from mereon.procedures.alcrp.theories.successors import Successors
from mereon.procedures.alcrp.translation.refinements import Refinements
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau

FACTS = 0  # in place of a query: the facts and the shared assumptions alone
_FEW_NODES = 30  # that are ground sooner than compared


class Workspace:
    """What all searches on one tableau have in common: its islands, its symmetries, and a solver for each component."""

    def __init__(self, tableau: Tableau, report: Callable[[str], None], memory: VersionCache) -> None:
        self.tableau = tableau
        self.report = report
        self.memory = memory
        self.successors = Successors(tableau)
        self.symmetry_classes = SymmetryClasses(tableau)
        self._islands: dict[Links, Islands] = {}
        self._solvers: dict[CanonicalComponent, ComponentSolver] = {}

    def islands(self, fragment: Fragment) -> Islands:
        if (links := Links.of(fragment)) not in self._islands:
            self._islands[links] = Islands(self.tableau, self.memory, links)
        return self._islands[links]

    def solver(self, canonical: CanonicalComponent) -> ComponentSolver:
        """A component without theory atoms is purely propositional, so its solver serves later tableaux too."""
        if (solver := self._solvers.get(canonical)) is None:
            solver = self._solvers[canonical] = (
                ComponentSolver(canonical, self.successors)
                if canonical.theory_atoms()
                else self.memory.recall(canonical, lambda: ComponentSolver(canonical, None))
            )
        return solver


class _Job(NamedTuple):
    """The enumeration of one component's conflicts, with one query on or with none."""

    solver: ComponentSolver
    exploration: Exploration
    atoms: list[int]  # for each atom of the canonical component, the atom of the ground program


class ConflictSearch:
    """Finds the conflicts among the shared assumptions, and those that each query has with shared assumptions.

    Call `explore`, then read `conflicts`. Every conflict found is real. Once the search is `complete`, shared
    assumptions with at most one query have a model if they include no conflict and there is no `doubt`.

    `inherited` has refinements to start from. `spare` queries are ground along with the rest but not solved, which
    makes `further` cheap for them. Islands whose conflicts are cached are not ground, unless `whole` is set.
    """

    def __init__(
        self,
        workspace: Workspace,
        shared: Iterable[int],
        queries: Iterable[int],
        inherited: Refinements | None = None,
        spare: Iterable[int] = (),
        *,
        whole: bool = False,
    ) -> None:
        self.shared = dict.fromkeys(shared)
        self._workspace, tableau = workspace, workspace.tableau
        queries, spare = ([query for query in some if query not in self.shared] for some in (queries, spare))
        assumptions = [*self.shared, *queries]
        if spare and not tableau.fragment(assumptions + spare).is_as_easy(tableau.fragment(assumptions)):
            spare = []
        self.refinements = Refinements(tableau, assumptions + spare, inherited)
        self._islands = workspace.islands(self.refinements.fragment)
        apart = not whole and self._islands.stay_apart(assumptions + spare)
        self._cache = ConflictCache(self._islands, self.shared) if apart else None
        cached = self._cached(queries)
        self.conflicts = set(self._cache.shared_conflicts() if self._cache else ()).union(*cached.values())
        self._found: set[frozenset[int]] = set()  # by this search itself; only these are copied to symmetric nodes
        queries, spare = ([query for query in some if query not in cached] for some in (queries, spare))
        self._to_cache: list[int] | None = queries
        is_worth_it = len(queries + spare) > 1 or (self._cache and len(self._cache.nodes(queries)) > _FEW_NODES)
        classes = workspace.symmetry_classes.classes(self.refinements.fragment) if is_worth_it else {}
        self._representatives = QueryRepresentatives(tableau, classes, self.shared)
        self._unsettled = dict.fromkeys(self._representatives.choose(queries))
        self._asked = set(self._unsettled)
        self._nodes = self._cache.nodes(self._unsettled) if self._cache else None  # those to ground; None for all
        spare = self._representatives.choose(self._on_ground_nodes(spare))
        self._spare = {query: None for query in spare if query not in self._unsettled}
        if self._cache and self._nodes:
            solitary = self._nodes.intersection(self._cache.solitary())
            self._nodes -= self._representatives.leave_out(solitary, [*self._unsettled, *self._spare])
        self._doubts: dict[int, str] = {}
        self._jobs: dict[int, list[_Job]] = {}  # the unfinished ones, by query
        self._assumption_of: dict[int, int] = {}  # by atom, in the present ground program
        self._refinement_of: dict[int, str] = {}  # the same
        self._slicer: Slicer | None = None  # kept while there are spare queries
        if self._unsettled or self._nodes != set():
            self._ground()

    def _cached(self, queries: Iterable[int]) -> dict[int, list[frozenset[int]]]:
        if not (cache := self._cache):
            return {}
        return {query: found for query in queries if (found := cache.conflicts(query)) is not None}

    def _on_ground_nodes(self, assumptions: Iterable[int]) -> list[int]:
        nodes, islands_of = self._nodes, self._islands.of_assumption
        return [assumption for assumption in assumptions if nodes is None or islands_of(assumption) <= nodes]

    def further(self, queries: Collection[int]) -> "ConflictSearch":
        """Once this search is complete, one for other queries beside the same shared assumptions."""
        if not self._slicer:
            return ConflictSearch(self._workspace, self.shared, queries, self.refinements)
        chosen = {query: self._representatives.of(query) for query in queries}
        ground = {query: one for query, one in chosen.items() if one in self._asked or one in self._spare}
        first = self._without_grounding(self._slicer, ground)
        if not (left := [query for query in queries if query not in ground]):
            return first
        second = ConflictSearch(self._workspace, self.shared, left, self.refinements).explore()
        second.conflicts |= first.explore().conflicts
        second._doubts.update((query, doubt) for query in ground if (doubt := first.doubt(query)))
        return second

    def _without_grounding(self, slicer: Slicer, representatives: dict[int, int]) -> "ConflictSearch":
        """A search for queries whose representatives the present ground program has already."""
        other = copy(self)
        other._unsettled = {query: None for query in representatives.values() if query not in self._asked}
        other.conflicts, other._found, other._doubts = set(self.conflicts), set(self._found), dict(self._doubts)
        other._spare, other._slicer, other._to_cache = {}, None, list(representatives)
        other.refinements = Refinements(self._workspace.tableau, [*self.shared, *other._unsettled], self.refinements)
        other.refinements.note_size(self._size)
        other._jobs = self._query_jobs(slicer, other._unsettled)
        return other

    def refuted_by_facts(self, queries: Collection[int]) -> dict[int, bool]:
        """Whether the facts alone refute each query. Those that would need a new ground program are left out."""
        if not self._slicer or not self.complete or self._doubts:
            return {}
        spare = [query for query in map(self._representatives.of, queries) if query in self._spare]
        verdicts: dict[int, bool] = {}
        for query, jobs in self._query_jobs(self._slicer, spare).items():
            with suppress(UndecidedError):
                outcomes = [job.solver.solve(job.exploration.fixed) for job in jobs]
                is_refuted = not all(satisfiable for satisfiable, _ in outcomes)
                if is_refuted or not any(refinements for _, refinements in outcomes):
                    verdicts[query] = is_refuted
        settled = {query: verdicts[one] for query in queries if (one := self._representatives.of(query)) in verdicts}
        if self._cache and not self.refutes():
            conflicts = (frozenset([query]) for query in settled if settled[query])
            ConflictCache(self._islands, ()).store(conflicts, settled)
        return settled

    @property
    def complete(self) -> bool:
        """Whether every component has been explored to its end."""
        return not self._jobs

    def refutes(self, *assumptions: int) -> bool:
        """Whether exactly these assumptions were found to conflict, or the facts were on their own."""
        return frozenset(assumptions) in self.conflicts or frozenset() in self.conflicts

    def doubt(self, query: int = FACTS) -> str | None:
        """Why conflicts of the query may be missing even when the search is complete."""
        if self.refutes(query):
            return None
        return self._doubts.get(self._representatives.of(query)) or self._doubts.get(FACTS)

    def is_pending(self, query: int) -> bool:
        """Whether exploring further may find more conflicts of the query."""
        return FACTS in self._jobs or self._representatives.of(query) in self._jobs

    def needs_refinement(self) -> bool:
        """Explores the present ground program to its end, and says whether that left something to refine."""
        return bool(self._advance(math.inf))

    def explore(self, steps: float = math.inf) -> "ConflictSearch":
        """Runs the loop, with up to so many steps for each component of each ground program. Returns this search."""
        while refinements := self._advance(steps):
            self.refinements.fill(refinements)
            self._ground()
        if self._cache and self._to_cache is not None and self.complete and not (self.refutes() or self.doubt()):
            queries = [query for query in self._to_cache if not (self._doubts and self.doubt(query))]
            self._cache.store(self.conflicts, queries)
            self._to_cache = None
        return self

    def confirms(self, believed: Collection[int], unrefuted: Iterable[int]) -> bool:
        """Whether some shared assumptions have a model, alone and with each `unrefuted` assumption.

        This works before the search is complete. Where it fails, the search has gained a conflict, a refinement or a
        doubt.
        """
        trials: list[tuple[int, set[int]]] = [(FACTS, set(believed))]
        for assumption in unrefuted:
            if assumption in self.shared:
                trials.append((FACTS, {assumption, *believed}))
            elif (query := self._representatives.of(assumption)) in self._jobs:
                trials.append((query, set(self._representatives.swapped(believed, assumption))))
        for query, switched_on in trials:
            for solver, exploration, atoms in self._jobs.get(query, ()):
                subset = [atom for atom in solver.shared if self._assumption_of[atoms[atom]] in switched_on]
                if not exploration.allows(subset):
                    self.explore(0)
                    return False
        return True

    def _ground(self) -> None:
        shared = self._on_ground_nodes(self.shared)
        size = len(shared) + len(self._unsettled)
        self._workspace.report(f"grounding the tableau for {size:,} assertions" if size else "grounding the facts")
        many = "many_queries." * (not self.shared and len(self._unsettled) > 1)  # for spreading.lp
        program = self.refinements.ground([*shared, *self._unsettled, *self._spare], many, among=self._nodes)
        self._size = len(program.rules) + len(program.facts)
        self.refinements.note_size(self._size)
        marked = MarkedProgram(program, self._workspace.tableau, count(2**31))
        self._assumption_of, self._refinement_of = marked.assumptions, marked.open_refinements
        self._workspace.successors.expect(atom.concept for atom in marked.theory_atoms.values())
        slicer = Slicer(marked.rules, self._marks(marked))
        pieces = (piece for component in slicer.components for piece in self._pieces(component))
        self._jobs = {FACTS: [_Job(solver, solver.exploration(0), atoms) for solver, atoms in pieces]}
        self._jobs |= self._query_jobs(slicer, self._unsettled)
        self._slicer = slicer if self._spare else None

    def _query_jobs(self, slicer: Slicer, queries: Iterable[int]) -> dict[int, list[_Job]]:
        jobs: dict[int, list[_Job]] = {query: [] for query in queries}
        query_atoms = (atom for atom, assumption in self._assumption_of.items() if assumption in jobs)
        for component in slicer.query_components(query_atoms):
            for solver, atoms in self._pieces(component):
                for query in solver.queries:
                    jobs[self._assumption_of[atoms[query]]].append(_Job(solver, solver.exploration(query), atoms))
        return jobs

    def _pieces(self, component: Component) -> list[tuple[ComponentSolver, list[int]]]:
        """The component's solver and atoms, or those of the smaller components that it decomposes into."""
        solver = self._workspace.solver(component.canonical)
        if solver.pieces is None:
            return [(solver, component.atoms)]
        return [
            (self._workspace.solver(canonical), [component.atoms[atom] for atom in atoms])
            for canonical, atoms in solver.pieces
        ]

    def _marks(self, program: MarkedProgram) -> dict[int, Mark]:
        is_dead = self.refinements.is_dead
        return {
            **{atom: SHARED if one in self.shared else QUERY for atom, one in self._assumption_of.items()},
            **{atom: DEAD_END if is_dead(one) else REFINEMENT for atom, one in self._refinement_of.items()},
            **dict.fromkeys(program.shared_variables.values(), SHARED_VARIABLE),
            **program.theory_atoms,
        }

    def _advance(self, steps: float) -> set[str]:
        """Works on every unfinished job, and returns the refinements that their models ask for."""
        refinements: set[str] = set()
        for done, (query, jobs) in enumerate(list(self._jobs.items())):
            if done % 1000 == 0:
                self._workspace.report(f"looking for conflicts: {len(self.conflicts):,} found")
            self._jobs[query] = jobs = [job for job in jobs if not self._finish(job, query, steps)]
            if self.refutes():
                self._jobs.clear()
                return set()
            if self.refutes(query):
                del self._jobs[query], self._unsettled[query]
                continue
            refinements.update(
                self._refinement_of[job.atoms[atom]] for job in jobs for atom in job.exploration.refinements
            )
            if not jobs:
                del self._jobs[query]
        # A query is settled only once the shared assumptions are, since a refinement made for them could affect it.
        if FACTS not in self._jobs:
            self._unsettled = {query: None for query in self._unsettled if query in self._jobs}
        return refinements

    def _finish(self, job: _Job, query: int, steps: float) -> bool:
        """Advances a job and collects its conflicts. Returns whether it is done."""
        _, exploration, atoms = job
        exploration.advance(steps)
        for conflict in exploration.conflicts:
            if (found := frozenset([self._assumption_of[atoms[atom]] for atom in conflict])) not in self._found:
                self._found.add(found)
                self.conflicts.update([found], self._representatives.images(found, query))
        if exploration.refinements:
            return False
        if end := exploration.dead_end:
            reason = end if isinstance(end, str) else self.refinements.reason(self._refinement_of[atoms[end]])
            self._doubts[query] = reason
        return exploration.exhausted or bool(exploration.dead_end)
