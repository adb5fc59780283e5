"""Finds the RCC8 relations between the known regions of a knowledge base, without visiting all pairs."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from mereon.backends.domains import shapes as known
from mereon.backends.domains.regions import read, relations, slack, tolerant_relation
from mereon.language.concepts import Geometry, Shape

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry


class SpatialIndex:
    """Numbers valid areas, and relates them through a spatial index. Pairs that it does not list are dc.

    The larger of two regions' tolerances applies to the pair, unless one is given by a formula.
    """

    def __init__(self) -> None:
        self._numbers: dict[tuple[Geometry | Shape, float], int] = {}
        self._shapes: list[BaseGeometry | None] = []  # None for a formula
        self._shares: list[float] = []
        self._related = 0
        self._pairs: list[tuple[int, int, str]] = []

    def number(self, geometry: Geometry | Shape, tolerance: Fraction = Fraction(0)) -> int:
        if (key := (geometry, slack(tolerance))) not in self._numbers:
            self._shapes.append(read(geometry) if isinstance(geometry, Geometry) else None)
            self._shares.append(key[1])
            self._numbers[key] = len(self._numbers)
        return self._numbers[key]

    def pairs(self) -> list[tuple[int, int, str]]:
        """Each intersecting pair once, with its relation."""
        if self._related < len(self._shapes):
            self._pairs += map(self._tolerant, self._relate_new()) if any(self._shares) else self._relate_new()
            self._pairs += self._relate_formulas() if None in self._shapes else ()
            self._related = len(self._shapes)
        return self._pairs

    def _tolerant(self, pair: tuple[int, int, str]) -> tuple[int, int, str]:
        x, y, exact = pair
        share = max(self._shares[x], self._shares[y])
        one, other = self._shapes[x], self._shapes[y]
        return (x, y, tolerant_relation(exact, one, other, share)) if share and one and other else pair

    def _relate_formulas(self) -> list[tuple[int, int, str]]:
        listed = [shape for shape, _ in self._numbers]
        formulas = [number for number, shape in enumerate(listed) if isinstance(shape, Shape)]
        pairs = sorted({(max(x, y), min(x, y)) for x in formulas for y in range(len(listed)) if x != y})
        related = ((x, y, known.relation(listed[x], listed[y])) for x, y in pairs if x >= self._related)
        return [pair for pair in related if pair[2] != "dc"]

    def _relate_new(self) -> list[tuple[int, int, str]]:
        import numpy
        import shapely

        shapes = numpy.array(self._shapes, dtype=object)
        new, old = shapely.STRtree(shapes).query(shapes[self._related :])
        new = new + self._related
        new, old = new[old < new], old[old < new]
        sizes = shapely.get_num_coordinates(shapes)
        swap = sizes[new] < sizes[old]
        large, small = numpy.where(swap, old, new), numpy.where(swap, new, old)
        related = zip(large.tolist(), small.tolist(), relations(shapes[large], shapes[small]).tolist(), strict=True)
        return [pair for pair in related if pair[2] != "dc"]
