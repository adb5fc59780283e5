"""The functions that Spark's executors run, each on a batch of Arrow arrays. A null gives a null."""

import unicodedata
from collections.abc import Callable
from typing import Any

import numpy
import pyarrow
import shapely

from mereon.backends.domains import measures, regions
from mereon.language.concepts import MEASURES
from mereon.language.metric import Metric

_BOUNDS = ("xmin", "ymin", "xmax", "ymax")
_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


def _shapes(column: pyarrow.Array) -> Any:
    return shapely.from_wkb(column.to_numpy(zero_copy_only=False))


def _composed(text: pyarrow.Array) -> pyarrow.Array:
    return pyarrow.array([one and unicodedata.normalize("NFC", one) for one in text.to_pylist()], pyarrow.string())


def _from_wkt(text: pyarrow.Array) -> pyarrow.Array:
    return pyarrow.array(shapely.to_wkb(shapely.from_wkt(text.to_numpy(zero_copy_only=False))), pyarrow.binary())


def _is_sound(geometry: pyarrow.Array, area: pyarrow.Array) -> pyarrow.Array:
    shapes = _shapes(geometry)
    fits = numpy.isin(shapely.get_type_id(shapes), _AREAS) | ~area.to_numpy(zero_copy_only=False)
    return pyarrow.array(shapely.is_valid(shapes) & ~shapely.is_empty(shapes) & fits, mask=shapely.is_missing(shapes))


def _bounds(geometry: pyarrow.Array) -> pyarrow.Array:
    return pyarrow.StructArray.from_arrays([*map(pyarrow.array, shapely.bounds(_shapes(geometry)).T)], _BOUNDS)


def _rcc8(left: pyarrow.Array, right: pyarrow.Array, shares: pyarrow.Array) -> pyarrow.Array:
    firsts, seconds = _shapes(left), _shapes(right)
    names = [matrix and regions.base_relation(matrix) for matrix in shapely.relate(firsts, seconds)]
    if len(shares) and (share := shares[0].as_py()):
        names = [
            name if name in (None, "dc") else regions.tolerant_relation(name, first, second, share)
            for name, first, second in zip(names, firsts, seconds, strict=True)
        ]
    return pyarrow.array(names, pyarrow.string())


def _box(west: pyarrow.Array, south: pyarrow.Array, east: pyarrow.Array, north: pyarrow.Array) -> pyarrow.Array:
    edges = (edge.to_numpy(zero_copy_only=False) for edge in (west, south, east, north))
    return pyarrow.array(shapely.to_wkb(shapely.box(*edges)), pyarrow.binary())


def _measure(
    left: pyarrow.Array, right: pyarrow.Array, names: pyarrow.Array, units: pyarrow.Array, systems: pyarrow.Array
) -> pyarrow.Array:
    """The last three arguments are constants. A measure of one geometry gets that geometry twice."""
    operands, found = numpy.stack([_shapes(left), _shapes(right)]), numpy.zeros(len(left))
    missing = (shapely.is_missing(operands) | shapely.is_empty(operands)).any(axis=0)
    if not missing.all():
        name, metric = names[0].as_py(), Metric(units[0].as_py(), systems[0].as_py() or None)
        found[~missing] = measures.measure_all(name, metric, *operands[: MEASURES[name], ~missing])
    return pyarrow.array(found, mask=missing)


def _predicate(test: Callable[[Any, Any], Any]) -> Callable[..., pyarrow.Array]:
    def apply(left: pyarrow.Array, right: pyarrow.Array) -> pyarrow.Array:
        firsts, seconds = _shapes(left), _shapes(right)
        return pyarrow.array(test(firsts, seconds), mask=shapely.is_missing(firsts) | shapely.is_missing(seconds))

    return apply


FUNCTIONS: dict[str, tuple[Callable[..., pyarrow.Array], str]] = {
    "mereon_composed": (_composed, "string"),
    "mereon_from_wkt": (_from_wkt, "binary"),
    "mereon_is_sound": (_is_sound, "boolean"),
    "mereon_bounds": (_bounds, f"struct<{', '.join(f'{name}: double' for name in _BOUNDS)}>"),
    "mereon_rcc8": (_rcc8, "string"),
    "mereon_box": (_box, "binary"),
    "mereon_measure": (_measure, "double"),
    "ST_Touches": (_predicate(shapely.touches), "boolean"),
    "ST_Overlaps": (_predicate(shapely.overlaps), "boolean"),
    "ST_Crosses": (_predicate(shapely.crosses), "boolean"),
    "ST_Intersects": (_predicate(shapely.intersects), "boolean"),
    "ST_Covers": (_predicate(shapely.covers), "boolean"),
    "ST_Equals": (_predicate(shapely.equals), "boolean"),
}
