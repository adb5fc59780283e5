"""Solves an RCC8 network without looking at all triples of regions.

A SAT solver chooses the ties (see `horn_theory`) of the stated pairs, and the choice is closed under the Horn rules.
Where that puts a pair outside its label, the cycle behind it is cut into triangles, whose clauses are added, and the
solver chooses again.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from mereon.backends.domains import rcc8_labels
from mereon.backends.solvers.clauses import ClauseSolver
from mereon.language.answers import UndecidedError
from mereon.language.networks import Pair
from mereon.procedures.rcc8.horn_closure import HornClosure, Planes
from mereon.procedures.rcc8.horn_theory import NONE, theory

_COLUMNS = 16_384  # regions that are closed at once, which bounds the memory


class NetworkSearch:
    """An incremental solver for one RCC8 network, whose regions are numbered from 0.

    The stated labels always hold. Further ones hold only while their switches, which are assumptions, are passed to
    `solve`.
    """

    def __init__(self, size: int, stated: Mapping[Pair, int]) -> None:
        self._theory = theory()
        self._size, self._stated = size, stated
        self._solver = ClauseSolver()
        self._variables: dict[Pair, range] = {}
        self._triangles: set[tuple[int, ...]] = set()
        self._switched: dict[int, tuple[Pair, int]] = {}
        self._closure = HornClosure(self._theory, [])
        self._degrees = [0] * size
        self.blamed: list[int] = []
        """After a failure, the switches that are enough for it."""
        for pair, label in stated.items():
            self._pair(pair, label)
            for region in pair:
                self._degrees[region] += 1

    def _pair(self, pair: Pair, label: int = rcc8_labels.ANY) -> range:
        if (variables := self._variables.get(pair)) is None:
            variables = self._variables[pair] = self._solver.variables(self._theory.width)
            self._solver.instantiate(self._theory.label(label), variables)
        return variables

    def switches(self, demands: Sequence[tuple[Pair, int]]) -> list[int]:
        switches = self._solver.switches(len(demands))
        for switch, (pair, label) in zip(switches, demands, strict=True):
            self._solver.instantiate(self._theory.label(label), self._pair(pair), switch)
            self._switched[switch] = pair, label
        return switches

    def solve(self, switches: Sequence[int] = ()) -> bool:
        demanded = dict(self._stated)
        for pair, label in map(self._switched.__getitem__, switches):
            demanded[pair] = demanded.get(pair, rcc8_labels.ANY) & label
        pairs = list(demanded)
        self._solver.watched = [variable for pair in pairs for variable in self._variables[pair]]
        while True:
            satisfiable, members = self._solver.solve(switches)
            if not satisfiable:
                self.blamed = members
                return False
            inward = self._ties(pairs, members)
            self._closure = HornClosure(self._theory, inward)
            broken = list(self._broken(demanded, inward))
            if not broken:
                return True
            before = len(self._triangles)
            for cycle in sorted((self._closure.cycle(x, y, tie) for x, y, tie in broken), key=len):
                self._open(cycle)
            if len(self._triangles) == before:
                raise UndecidedError("the Horn rules and the clause templates do not derive the same ties")

    def _ties(self, pairs: Sequence[Pair], true: Sequence[int]) -> list[dict[int, int]]:
        theory = self._theory
        width, count, start = theory.width, len(theory.ties), theory.directed.start
        inward: list[dict[int, int]] = [{} for _ in range(self._size)]
        for position in true:
            (x, y), tie = pairs[position // width], position % width
            if tie < count:
                inward[y][x] = tie
            if not start <= tie < count:
                inward[x][y] = tie if tie < start else tie - count + start
        return inward

    def _blocks(self) -> Iterator[tuple[range, Planes, Planes]]:
        for start in range(0, self._size, _COLUMNS):
            columns = range(start, min(start + _COLUMNS, self._size))
            yield columns, *self._closure.planes(columns)

    def _strongest(self, into: Planes, above: Planes, bit: int, y: int) -> tuple[int, int]:
        """The derived ties from the region of a bit to y, and back."""
        forward = NONE
        for plane in into:
            if not plane[y] & bit:
                break
            forward += 1
        backward = min(forward, self._theory.directed.start - 1)
        for tie in self._theory.directed:
            if above[tie][y] & bit:
                backward = tie
        return forward, backward

    def _derived(self, pairs: Collection[Pair]) -> Iterator[tuple[Pair, tuple[int, int]]]:
        for columns, into, above in self._blocks():
            for x, y in pairs:
                if x in columns:
                    yield (x, y), self._strongest(into, above, 1 << (x - columns.start), y)

    def _broken(self, demanded: Mapping[Pair, int], inward: Sequence[dict[int, int]]) -> Iterator[tuple[int, int, int]]:
        """The derived ties that the model lacks, where they put a pair outside its label."""
        relations, start = self._theory.relations, self._theory.directed.start
        for (x, y), (forward, backward) in self._derived(demanded):
            if not relations.get((forward, backward), 0) & demanded[x, y]:
                gained_back = backward >= start and backward > inward[x].get(y, NONE)
                if gained_back:
                    yield y, x, backward
                if not gained_back or forward > inward[y].get(x, NONE):
                    yield x, y, forward

    def _open(self, cycle: list[int]) -> None:
        """Cut a closed walk into triangles, by cutting off the corner that adds least, again and again."""
        while len(cycle) > 2:
            at = min(range(len(cycle)), key=lambda at: self._cost(cycle[at - 2], cycle[at - 1], cycle[at]))
            x, y, z = triangle = tuple(sorted((cycle[at - 2], cycle[at - 1], cycle[at])))
            if x < y < z and triangle not in self._triangles:
                self._triangles.add(triangle)
                self._solver.instantiate(
                    self._theory.triangle, [*self._pair((x, y)), *self._pair((x, z)), *self._pair((y, z))]
                )
            del cycle[at - 1]

    def _cost(self, x: int, corner: int, z: int) -> tuple[int, ...]:
        if x == z or corner in (x, z) or tuple(sorted((x, corner, z))) in self._triangles:
            return (0,)
        return 1, ((x, z) if x < z else (z, x)) not in self._variables, self._degrees[corner], corner

    def scenario(self) -> Iterator[tuple[Pair, int]]:
        """After a success, the pairs that are not dc, each with its one relation."""
        for columns, into, above in self._blocks():
            for y, tied in enumerate(into[0]):
                tied &= (1 << max(0, y - columns.start)) - 1
                while tied:
                    bit, tied = tied & -tied, tied & (tied - 1)
                    pair = columns.start + bit.bit_length() - 1, y
                    yield pair, self._theory.relations[self._strongest(into, above, bit, y)]

    def relations(self, pairs: Collection[Pair]) -> Iterator[tuple[Pair, int]]:
        """The same for some pairs, dc or not."""
        return ((pair, self._theory.relations[ties]) for pair, ties in self._derived(pairs))

    def suspect_pairs(self) -> set[Pair]:
        """The pairs that share a clause with another pair."""
        return {pair for x, y, z in self._triangles for pair in ((x, y), (x, z), (y, z))}
