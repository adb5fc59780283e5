"""Counts answer sets without listing them.

A ground program without positive cycles has the models of its Clark completion. Those are counted by branching,
splitting what is left into components, and remembering each component's count.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import count

from mereon.backends.solvers.ground import GroundProgram, ground

_Clause = tuple[int, ...]


def count_by_components(programs: Iterable[str], facts: str) -> int | None:
    """The number of answer sets, or None if the program has a positive cycle."""
    program = ground(programs, facts)
    uses: defaultdict[int, list[int]] = defaultdict(list)
    for head, body in program.rules:
        if abs(head) not in program.facts:
            uses[abs(head)] += [literal for literal in body if literal > 0]
    try:
        TopologicalSorter(uses).prepare()
    except CycleError:
        return None
    return count_models([tuple(set(clause)) for clause in _completion(program)])


def _completion(program: GroundProgram) -> Iterator[_Clause]:
    atoms = {abs(literal) for head, body in program.rules for literal in (head, *body)} - {0}
    fresh = count(max(atoms | program.facts, default=0) + 1)
    supports: dict[int, list[_Clause]] = {atom: [()] if atom in program.facts else [] for atom in atoms}
    for head, body in program.rules:
        if head >= 0:
            yield (*([head] if head else []), *(-literal for literal in body))
        if head:
            supports[abs(head)].append(body)
    for atom, bodies in supports.items():
        if atom in program.facts:
            yield (atom,)
        if () in bodies:
            yield atom, -atom  # it may be free, and must then still be counted
        elif len(bodies) == 1:
            yield from ((-atom, literal) for literal in bodies[0])
        else:
            names = [body[0] if len(body) == 1 else next(fresh) for body in bodies]
            yield -atom, *names
            for name, body in zip(names, bodies, strict=True):
                if len(body) > 1:
                    yield from ((-name, literal) for literal in body)
                    yield name, *(-literal for literal in body)


def count_models(clauses: list[_Clause]) -> int:
    """The number of assignments, to the variables that occur, that satisfy the clauses."""
    if () in clauses:
        return 0
    counter = _Counter(clauses)
    variables = {abs(literal) for clause in clauses for literal in clause}
    return counter.count(variables, [clause[0] for clause in clauses if len(clause) == 1])


class _Counter:
    def __init__(self, clauses: list[_Clause]) -> None:
        self._clauses = [clause for clause in clauses if not any(-literal in clause for literal in clause)]
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        for number, clause in enumerate(self._clauses):
            for literal in clause:
                self._watchers[literal].append(number)
        self._rank = _elimination_ranks(self._clauses)
        self._true: set[int] = set()
        self._known: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}

    def count(self, variables: Iterable[int], assumed: list[int]) -> int:
        trail: list[int] = []
        total = int(self._propagate(assumed, trail))
        left = {variable for variable in variables if variable not in self._true and -variable not in self._true}
        while total and left:
            key = self._component(left)
            if key not in self._known:
                inside, clauses = key
                pivot = max(inside, key=self._rank.__getitem__) if clauses else 0
                self._known[key] = self.count(inside, [pivot]) + self.count(inside, [-pivot]) if pivot else 2
            total *= self._known[key]
        self._true.difference_update(trail)
        return total

    def _propagate(self, queue: list[int], trail: list[int]) -> bool:
        true = self._true
        while queue:
            literal = queue.pop()
            if -literal in true:
                return False
            if literal not in true:
                true.add(literal)
                trail.append(literal)
                for number in self._watchers.get(-literal, ()):
                    undecided = [other for other in self._clauses[number] if -other not in true]
                    if not undecided:
                        return False
                    if len(undecided) == 1:
                        queue += undecided
        return True

    def _component(self, left: set[int]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """Take out of `left` some variables that unsatisfied clauses connect. Returns them, and those clauses."""
        inside, clauses = [left.pop()], set()
        for variable in inside:
            for number in (*self._watchers.get(variable, ()), *self._watchers.get(-variable, ())):
                if number not in clauses and self._true.isdisjoint(clause := self._clauses[number]):
                    clauses.add(number)
                    more = left.intersection(map(abs, clause))
                    left -= more
                    inside += more
        return tuple(sorted(inside)), tuple(sorted(clauses))


def _elimination_ranks(clauses: list[_Clause]) -> dict[int, int]:
    """A minimum-degree elimination order. Branching on its last variables first cuts the clauses apart early."""
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for clause in clauses:
        for literal in clause:
            neighbours[abs(literal)].update(map(abs, clause))
    heap = sorted((len(others), variable) for variable, others in neighbours.items())
    ranks: dict[int, int] = {}
    while heap:
        degree, variable = heapq.heappop(heap)
        if variable not in ranks and degree == len(neighbours[variable]):
            ranks[variable] = len(ranks)
            others = neighbours[variable] - {variable}
            for other in others:
                neighbours[other] |= others
                neighbours[other].discard(variable)
                heapq.heappush(heap, (len(neighbours[other]), other))
    return ranks
