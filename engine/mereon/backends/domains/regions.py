"""Reads and repairs geometries with Shapely, and finds the RCC8 relation between two of them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from mereon.language.concepts import MAX_NESTING, Geometry
from mereon.language.trees import depth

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
        if geometry.data.count("(") > MAX_NESTING and depth(geometry.data) > MAX_NESTING:
            raise ValueError(f"this geometry is nested more than {MAX_NESTING} levels deep")
        return shapely.from_wkt(geometry.data)
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        raise ValueError(f"this is not WKT: {str(error).removeprefix('ParseException: ').strip()}") from None


def read_all(constants: Iterable[object]) -> Any:
    """An array of Shapely geometries, with None for each constant that is no geometry."""
    import numpy
    import shapely

    data = [one.data if isinstance(one, Geometry) else None for one in constants]
    found = shapely.from_wkb(numpy.array([one if isinstance(one, bytes) else None for one in data], dtype=object))
    for at, one in enumerate(data):
        if isinstance(one, str):
            found[at] = read(Geometry(one))
    return found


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


def made_valid(geometry: Geometry, kind: str) -> Geometry | None:
    """The geometry itself if it is a valid `region` or `shape`, or else a repaired one. None if that is empty.

    Raises ValueError with the cause.
    """
    import shapely

    shape = read(geometry)
    if shape.is_empty:
        return None
    if kind == "region" and shape.geom_type not in AREAS:
        raise ValueError(f"a region needs a polygon, not a {shape.geom_type}; points and lines are of the type `shape`")
    if shape.is_valid:
        return geometry
    if not is_finite(shape):
        raise ValueError("the geometry has a coordinate that is not a finite number")
    repaired = shapely.make_valid(shape, method="structure", keep_collapsed=kind == "shape")
    return None if repaired.is_empty else Geometry(repaired.wkb)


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


def relations(firsts: Any, seconds: Any, share: float = 0.0) -> Any:
    """The names of the RCC8 relations between two arrays of areas, pair by pair. `share` is the tolerance's slack."""
    import numpy
    import shapely

    # The larger shape goes first and is prepared: its own index then serves all its small neighbours.
    swap = shapely.get_num_coordinates(firsts) < shapely.get_num_coordinates(seconds)
    large, small = numpy.where(swap, seconds, firsts), numpy.where(swap, firsts, seconds)
    shapely.prepare(large)
    meet = shapely.intersects(large, small)
    found = numpy.where(meet, numpy.where(swap, "ntpp", "ntppi"), "dc").astype(object)
    edge = meet.copy()
    edge[meet] = ~shapely.contains_properly(large[meet], small[meet])
    found[edge] = [base_relation(matrix) for matrix in shapely.relate(firsts[edge], seconds[edge])]
    if share:
        exact = zip(found[meet], firsts[meet], seconds[meet], strict=True)
        found[meet] = [tolerant_relation(name, first, second, share) for name, first, second in exact]
    return found


def coincide(one: Geometry, other: Geometry, tolerance: Fraction) -> bool:
    first, second = read(one), read(other)
    if first.equals(second) or not tolerance or not first.intersects(second):
        return bool(first.equals(second))
    return tolerant_relation(base_relation(first.relate(second)), first, second, slack(tolerance)) == "eq"
