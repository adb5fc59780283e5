"""Closes the ties of one model under the Horn rules, and finds the cycle that is to blame for a derived tie.

`horn_theory` says what a tie is. For example, if x is connected to y and y is part of z, then x is connected to z.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from mereon.procedures.rcc8.horn_theory import NONE, HornTheory

Planes = list[list[int]]  # by tie and region, a set of regions as bits
_Path = tuple[int, "_Path"] | tuple[()]


class HornClosure:
    """All ties that follow from those that a model chose, computed on sets of regions held as bits.

    `inward[y][x]` is the strongest tie from x to y in the model. Regions without a derived tie are dc.
    """

    def __init__(self, theory: HornTheory, inward: Sequence[dict[int, int]]) -> None:
        self._theory, self._inward = theory, inward
        self._arcs = [{x: tie for x, tie in own.items() if tie >= theory.directed.start} for own in inward]
        self._below: dict[int, dict[tuple[int, int], tuple[int, _Path]]] = {}

    @cached_property
    def _upwards(self) -> list[tuple[int, int, int]]:
        """The arcs, each after those below it, as far as cycles allow."""
        order, seen = [], set()
        for start in range(len(self._arcs)):
            stack = [] if start in seen or not self._arcs[start] else [(start, iter(self._arcs[start]))]
            seen.add(start)
            while stack:
                if (x := next((x for x in stack[-1][1] if x not in seen), None)) is None:
                    y = stack.pop()[0]
                    order += [(x, y, tie) for x, tie in self._arcs[y].items()]
                else:
                    seen.add(x)
                    stack.append((x, iter(self._arcs[x])))
        return order

    def _spread(self, planes: Planes, moves: list[list[tuple[int, int]]], arcs: list[tuple[int, int, int]]) -> None:
        """Along each arc, the moves of its tie copy a set of one plane into another."""
        steps = [[(planes[source], planes[target]) for source, target in own] for own in moves]
        changed = True
        while changed:
            changed = False
            for x, y, tie in arcs:
                for source, target in steps[tie]:
                    if (grown := target[y] | source[x]) != target[y]:
                        target[y], changed = grown, True

    def planes(self, columns: range) -> tuple[Planes, Planes]:
        """For each region, those among the columns that have a tie to it, and those that it has a directed tie to."""
        theory, size = self._theory, len(self._inward)
        ties, directed, composed = theory.ties, theory.directed, theory.composed
        own = [1 << (x - columns.start) if x in columns else 0 for x in range(size)]
        above = [own.copy() if tie <= theory.identity else [0] * size for tie in ties]
        moves = [_moves(directed, composed[first], directed.start) for first in ties]
        self._spread(above, moves, [(y, x, tie) for x, y, tie in reversed(self._upwards)])
        into = [above[theory.identity].copy() for _ in range(directed.start)]
        into += [own.copy() if tie <= theory.identity else [0] * size for tie in directed]
        seeds = [_moves(directed, composed[min(first, directed.start - 1)], 0) for first in ties]
        steps = [[(above[source], into[target]) for source, target in one] for one in seeds]
        for first, moved in enumerate(steps):  # a stated tie stays, even if no rule carries it to an equal region
            kept = composed[min(first, directed.start - 1)][theory.identity]
            moved += [(own, into[tie]) for tie in range(kept + 1, min(first + 1, directed.start))]
        for y, neighbours in enumerate(self._inward):
            for x, tie in neighbours.items():
                for source, target in steps[tie]:
                    target[y] |= source[x]
        moves = [_moves(ties, [row[second] for row in composed], 0) for second in ties]
        self._spread(into, moves, self._upwards)
        return into, above

    def _parts(self, region: int) -> dict[tuple[int, int], tuple[int, _Path]]:
        """The regions below it with their ties to it, nearest first, each with the length and the path up."""
        if region not in self._below:
            found: dict[tuple[int, int], tuple[int, _Path]] = {(region, self._theory.identity): (1, (region, ()))}
            for y, onward in (queue := list(found)):
                length, path = found[y, onward]
                for x, tie in self._arcs[y].items():
                    if (state := (x, self._theory.composed[tie][onward])) not in found and state[1] != NONE:
                        found[state] = length + 1, (x, path)
                        queue.append(state)
            self._below[region] = found
        return self._below[region]

    def cycle(self, x: int, y: int, tie: int) -> list[int]:
        """A shortest walk from x down, across and up to y, by which the tie is derived. Empty if there is none."""
        theory, right = self._theory, self._parts(y)
        composed, weak = theory.composed, theory.directed.start - 1
        if tie in theory.directed:
            return [*_listed(right[x, tie][1])] if (x, tie) in right else []
        best: tuple[int, _Path, _Path] = (2 * len(theory.ties) * len(self._inward), (), ())
        for (u, left_tie), (length, path) in self._parts(x).items():
            if length + 1 >= best[0]:
                break
            for w, across in (*self._inward[u].items(), (u, weak)):
                for right_tie in theory.directed:
                    if (other := right.get((w, right_tie))) and length + other[0] < best[0]:
                        reached = composed[min(across, weak)][right_tie]
                        if reached != NONE and composed[reached][left_tie] >= tie:
                            best = length + other[0], path, other[1]
        return [*reversed([*_listed(best[1])]), *_listed(best[2])]


def _moves(sources: range, results: Sequence[int], weakest: int) -> list[tuple[int, int]]:
    """Each tie that results, with the weakest source that gives it. A plane holds those of all stronger ties."""
    wanted = range(weakest, max(results[source] for source in sources) + 1)
    return [(next(source for source in sources if results[source] >= target), target) for target in wanted]


def _listed(path: _Path) -> Iterator[int]:
    while path:
        yield path[0]
        path = path[1]
