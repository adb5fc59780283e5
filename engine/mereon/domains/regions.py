"""Known regions, and the RCC8 relations that their geometry gives."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from mereon.logic.concepts import Geometry

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

AREAS = ("Polygon", "MultiPolygon")


def read(geometry: Geometry) -> BaseGeometry:
    """The Shapely geometry. Raises ValueError, with the cause, if the text is not WKT."""
    import shapely

    try:
        if isinstance(geometry.data, bytes):
            return shapely.from_wkb(geometry.data)
        if "\0" in geometry.data:
            raise ValueError("this is not WKT: it has a NUL character")
        return shapely.from_wkt(geometry.data)
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        raise ValueError(f"this is not WKT: {str(error).removeprefix('ParseException: ').strip()}") from None


def is_area(geometry: Geometry) -> bool:
    return read(geometry).geom_type in AREAS


def is_finite(shape: BaseGeometry) -> bool:
    import numpy
    import shapely

    return bool(numpy.isfinite(shapely.get_coordinates(shape)).all())


def sort_of(geometry: Geometry) -> str:
    """`region` for an area and `shape` for any other geometry. Raises ValueError if it is empty or invalid."""
    import shapely

    shape = read(geometry)
    if shape.is_empty:
        raise ValueError("this geometry is empty")
    if not shape.is_valid:
        raise ValueError(f"this geometry is not valid: {shapely.is_valid_reason(shape)}")
    return "region" if shape.geom_type in AREAS else "shape"


@cache
def base_relation(matrix: str) -> str:
    """The relation that a DE-9IM matrix of two areas describes, by interior and boundary contact."""
    interiors, boundaries = matrix[0] != "F", matrix[4] != "F"
    within, contains = matrix[2] == "F", matrix[6] == "F"
    if not interiors:
        return "ec" if boundaries else "dc"
    if within == contains:
        return "eq" if within else "po"
    return ("tpp" if boundaries else "ntpp") + "i" * contains


def slack(tolerance: Fraction) -> float:
    """The tolerance with room for rounding, so that an overlap of exactly that share is within it."""
    return float(tolerance) * (1 + 1e-9)


def tolerant_relation(exact: str, first: BaseGeometry, second: BaseGeometry, share: float) -> str:
    """The relation between two areas that intersect, if so much of the smaller is a negligible sliver."""
    if exact in ("ec", "eq"):
        return exact
    smaller, larger = sorted((first.area, second.area))
    common = first.intersection(second).area if exact == "po" else smaller
    if common <= share * smaller:
        return "ec"
    if common < (1 - share) * smaller:
        return "po"
    if common >= (1 - share) * larger:
        return "eq"
    return exact if exact != "po" else "tpp" if first.area < second.area else "tppi"


def coincide(one: Geometry, other: Geometry, tolerance: Fraction) -> bool:
    first, second = read(one), read(other)
    if first.equals(second) or not tolerance or not first.intersects(second):
        return bool(first.equals(second))
    return tolerant_relation(base_relation(first.relate(second)), first, second, slack(tolerance)) == "eq"


class Atlas:
    """Numbers valid areas, and relates them through a spatial index. Pairs that it does not list are dc.

    The larger of two regions' tolerances applies to the pair.
    """

    def __init__(self) -> None:
        self._numbers: dict[tuple[Geometry, float], int] = {}
        self._shapes: list[BaseGeometry] = []
        self._shares: list[float] = []
        self._related = 0
        self._pairs: list[tuple[int, int, str]] = []

    def number(self, geometry: Geometry, tolerance: Fraction = Fraction(0)) -> int:
        if (key := (geometry, slack(tolerance))) not in self._numbers:
            self._shapes.append(read(geometry))
            self._shares.append(key[1])
            self._numbers[key] = len(self._numbers)
        return self._numbers[key]

    def pairs(self) -> list[tuple[int, int, str]]:
        """Each intersecting pair once, with its relation."""
        if self._related < len(self._shapes):
            self._pairs += map(self._tolerant, self._relate_new()) if any(self._shares) else self._relate_new()
            self._related = len(self._shapes)
        return self._pairs

    def _tolerant(self, pair: tuple[int, int, str]) -> tuple[int, int, str]:
        x, y, exact = pair
        share = max(self._shares[x], self._shares[y])
        return (x, y, tolerant_relation(exact, self._shapes[x], self._shapes[y], share)) if share else pair

    def _relate_new(self) -> list[tuple[int, int, str]]:
        import numpy
        import shapely

        shapes = numpy.array(self._shapes, dtype=object)
        new, old = shapely.STRtree(shapes).query(shapes[self._related :])
        new = new + self._related
        new, old = new[old < new], old[old < new]
        # The larger shape goes first and is prepared: its own index then serves all its small neighbours.
        sizes = shapely.get_num_coordinates(shapes)
        swap = sizes[new] < sizes[old]
        large, small = numpy.where(swap, old, new), numpy.where(swap, new, old)
        shapely.prepare(shapes[large])
        meet = shapely.intersects(shapes[large], shapes[small])
        large, small = large[meet], small[meet]
        relations = numpy.full(len(large), "ntppi", dtype=object)
        edge = ~shapely.contains_properly(shapes[large], shapes[small])
        relations[edge] = [base_relation(matrix) for matrix in shapely.relate(shapes[large[edge]], shapes[small[edge]])]
        return list(zip(large.tolist(), small.tolist(), relations.tolist(), strict=True))
