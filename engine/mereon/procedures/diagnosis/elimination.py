"""Breaks up a large component of the ground tableau by variable elimination, as Davis and Putnam do.

MARCO visits every maximal satisfiable subset of a component, and a chain of n conflicts has exponentially many. Often
only choices such as "a is not B, or all its neighbours are not C" tie the conflicts together. Resolving those choices
away leaves a short clause for each conflict, and each clause is a component of its own.

If each rule negates only atoms that its own body allows to be chosen, a program has an answer set exactly if its rules,
read as clauses, have a model. Other components stay as they are. Refinements and theory atoms keep their rules, and the
atoms in those rules are not eliminated.
"""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from mereon.backends.solvers.ground import GroundRule
from mereon.procedures.alcrp.conflicts.conflict_search import ConflictSearch
from mereon.procedures.alcrp.conflicts.exploration import ComponentSolver
from mereon.procedures.alcrp.conflicts.slicing import SHARED, CanonicalComponent, Component, Slicer

_FEW = 8  # assumptions, in a component that MARCO takes as it is
_MOST_RESOLVENTS = 20_000  # for one atom, beyond which it stays
_Nogood = frozenset[int]  # literals that cannot all hold


class _Nogoods:
    """A set of nogoods, indexed by literal. One that includes another is not added."""

    def __init__(self, nogoods: Iterable[_Nogood]) -> None:
        self.all: dict[_Nogood, None] = {}
        self._with: defaultdict[int, dict[_Nogood, None]] = defaultdict(dict)
        for nogood in nogoods:
            self._add(nogood)

    def _add(self, nogood: _Nogood) -> None:
        if any(-literal in nogood or any(one <= nogood for one in self._with[literal]) for literal in nogood):
            return
        self.all[nogood] = None
        for literal in nogood:
            self._with[literal][nogood] = None

    def _cost(self, atom: int) -> int:
        return len(self._with[atom]) * len(self._with[-atom])

    def eliminate(self, atoms: Iterable[int]) -> None:
        """The cheapest first."""
        heapify(queue := [(self._cost(atom), atom) for atom in atoms])
        while queue:
            cost, atom = heappop(queue)
            if (now := self._cost(atom)) > cost:
                heappush(queue, (now, atom))
            elif now <= _MOST_RESOLVENTS:
                self._resolve(atom)

    def _resolve(self, atom: int) -> None:
        positive, negative = list(self._with[atom]), list(self._with[-atom])
        for nogood in (*positive, *negative):
            del self.all[nogood]
            for literal in nogood:
                del self._with[literal][nogood]
        for nogood in sorted(((one | other) - {atom, -atom} for one in positive for other in negative), key=len):
            self._add(nogood)


def _reads_as_clauses(canonical: CanonicalComponent) -> bool:
    """A rule for an auxiliary atom may count on the literals that stand beside that atom wherever it is used."""
    choices: defaultdict[int, list[set[int]]] = defaultdict(list)
    beside: dict[int, set[int]] = {atom: set() for atom, _ in canonical.marks}
    for head, body in canonical.rules:
        choices[head].append(set(body))
        for literal in body:
            beside[literal] = beside[literal].intersection(body) if literal in beside else set(body)
    return all(
        any(condition <= beside.get(head, set()).union(body) for condition in choices.get(literal, ()))
        for head, body in canonical.rules
        for literal in body
        if literal < 0 and (literal in choices or -literal in choices)
    )


def eliminated(canonical: CanonicalComponent) -> list[Component]:
    """Components with the same conflicts, whose `atoms` are those of this canonical one."""
    marks = dict(canonical.marks)
    kept = [rule for rule in canonical.rules if abs(rule[0]) in marks]
    others = ((head, body) for head, body in canonical.rules if head >= 0 and head not in marks)
    never = set(range(1, canonical.size + 1)).difference(marks, (abs(head) for head, _ in canonical.rules))
    clauses = [*([atom] for atom in never), *([*body, -head] if head else body for head, body in others)]
    nogoods = _Nogoods(map(frozenset, clauses))
    frozen = {abs(literal) for _, body in kept for literal in body}
    nogoods.eliminate(atom for atom in range(1, canonical.size + 1) if atom not in marks and atom not in frozen)
    left = frozen.union(abs(literal) for nogood in nogoods.all for literal in nogood)
    rules: list[GroundRule] = [(-atom, ()) for atom in sorted(left - marks.keys())]
    return Slicer([*rules, *kept, *((0, tuple(sorted(nogood))) for nogood in nogoods.all)], marks).components


class EliminatingSearch(ConflictSearch):
    """A search without queries that eliminates variables in each large component before it explores it."""

    def _pieces(self, component: Component) -> list[tuple[ComponentSolver, list[int]]]:
        if len(component.canonical.marked(SHARED)) <= _FEW or not _reads_as_clauses(component.canonical):
            return super()._pieces(component)
        found = []
        for canonical, atoms in eliminated(component.canonical):
            found += super()._pieces(Component(canonical, [component.atoms[atom] for atom in atoms]))
        return found
