"""Takes `area`, `length` and `distance` of known geometries, and chooses the metric in which that is done.

A measure is rounded to twelve digits and is an exact rational from then on. So a plot of 0.1 by 0.3 has the area 0.03,
whatever the doubles make of it.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from mereon.backends.domains import regions
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.metric import OWN_UNITS, Metric
from mereon.language.trees import find
from mereon.language.vocabulary import Vocabulary

ROUNDING = 1e-11  # at most this share of a measure is lost when it becomes a rational
_TRUE_SCALE = 0.01  # how far the scale of a plane may be off
_SAMPLES = 9  # along each side of the data's box
Extent = tuple[float, float, float, float]


def choose_metric(system: str | None, extent: Callable[[], Extent | None]) -> Metric:
    """The metric for data in a coordinate system. `extent` gives the box around the data, if there is any."""
    if system is None:
        return OWN_UNITS
    import pyproj

    from mereon.backends.domains.ellipsoid import ellipsoid_of

    try:
        crs = pyproj.CRS.from_user_input(system).to_2d()
    except pyproj.exceptions.CRSError:
        raise UndecidedError(f"nothing can be measured in the unknown coordinate system {system[:60]}") from None
    if crs.is_geographic or is_web_mercator(system):
        return Metric(system=system)
    plane = Metric(crs.axis_info[0].unit_conversion_factor if crs.axis_info else 1.0)
    if not crs.is_projected or not (box := extent()):
        return plane
    try:
        scales = plane.unit / ellipsoid_of(system).scales(samples_of(box))
    except UndecidedError:  # the box reaches beyond the earth, as that of a world map may
        return Metric(system=system)
    except pyproj.exceptions.ProjError:
        raise UndecidedError(f"there is no way from the coordinate system {system[:60]} to the ground") from None
    return plane if (abs(scales - 1) <= _TRUE_SCALE).all() else Metric(system=system)


def samples_of(box: Extent) -> Any:
    """The coordinates of a grid of points that covers the box."""
    import numpy

    xs, ys = numpy.meshgrid(numpy.linspace(box[0], box[2], _SAMPLES), numpy.linspace(box[1], box[3], _SAMPLES))
    return numpy.column_stack([xs.ravel(), ys.ravel()])


@lru_cache(maxsize=64)
def is_web_mercator(system: str) -> bool:
    """Whether it is the projection of web maps, whose plane is not used even at the equator."""
    import pyproj

    projection = pyproj.CRS.from_user_input(system).coordinate_operation
    return projection is not None and "Pseudo Mercator" in projection.method_name


def extent_of(geometries: Iterable[c.Geometry]) -> Extent | None:
    """The box around all the geometries, or None if there are none."""
    import shapely

    if not len(shapes := regions.read_all(geometries)):
        return None
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    return west, south, east, north


def united(*boxes: Extent | None) -> Extent | None:
    """The box around those of the boxes that are given."""
    if not any(boxes):
        return None
    wests, souths, easts, norths = zip(*filter(None, boxes), strict=True)
    return min(wests), min(souths), max(easts), max(norths)


def measure_all(name: str, metric: Metric, *operands: Any) -> Any:
    """A measure as doubles, for an array of Shapely geometries, or for two in the case of `distance`."""
    if metric.system:
        from mereon.backends.domains.ellipsoid import ellipsoid_of

        return getattr(ellipsoid_of(metric.system), name)(*operands)
    import shapely

    return getattr(shapely, name)(*operands) * metric.unit ** (2 if name == "area" else 1)


def rational(measure: float) -> c.Number:
    """The number that a measure stands for."""
    if not math.isfinite(measure):
        raise UndecidedError("a geometry is too large to be measured")
    return c.Number(Fraction(f"{measure:.12g}"))


@lru_cache(maxsize=200_000)
def measure(name: str, metric: Metric, *operands: c.Geometry) -> c.Number:
    """One measure of known geometries. Raises UndecidedError if they are not on the earth."""
    return rational(measure_all(name, metric, *(regions.read_all([one]) for one in operands))[0])


def measure_each(name: str, metric: Metric, *columns: Iterable[object]) -> list[c.Number | None]:
    """The measure in each row, from a column for each operand. It is None where an operand is no geometry."""
    import numpy
    import shapely

    operands = numpy.stack([regions.read_all(column) for column in columns])
    is_known = ~shapely.is_missing(operands).any(axis=0)
    found = iter(measure_all(name, metric, *operands[:, is_known]) if is_known.any() else ())
    return [rational(next(found)) if known else None for known in is_known]


@lru_cache(maxsize=4096)
def measures_in(tree: c.Formula | c.Term) -> tuple[c.Measure, ...]:
    """The distinct measures in a formula or a term."""
    return tuple(find(tree, c.Measure))


def taken(tree: c.Formula | c.Term, values: Mapping[Any, object], vocabulary: Vocabulary) -> dict[c.Measure, c.Number]:
    """The measures in a tree whose operands are geometries, with their values."""
    found = {}
    for one in measures_in(tree):
        operands = [values.get(term, term) for term in one.operands]
        if all(isinstance(operand, c.Geometry) for operand in operands):
            found[one] = measure(one.name, vocabulary.metric(), *operands)
    return found


def pairs_within(firsts: Any, seconds: Any, reach: Any, metric: Metric) -> tuple[Any, Any]:
    """The positions of all pairs that are no further apart than the first one's `reach`, and of some that are."""
    import numpy
    import shapely

    reach = reach.clip(0, 1e300) * (1 + 1e-9)
    if not metric.system:
        bounds = shapely.bounds(firsts)
        margin = reach / metric.unit + abs(bounds).max(axis=1) * 1e-14
        boxes = shapely.box(*(bounds + margin[:, None] * [-1, -1, 1, 1]).T)
        near, other = shapely.STRtree(seconds).query(boxes)
        return near, other
    from mereon.backends.domains.ellipsoid import ellipsoid_of

    ground = ellipsoid_of(metric.system)
    tree = shapely.STRtree(shapely.box(*ground.boxes(seconds, 0.0).T))
    boxes = ground.boxes(firsts, reach)
    turns = [tree.query(shapely.box(*(boxes + numpy.array([turn, 0, turn, 0])).T)) for turn in (-360, 0, 360)]
    near, other = numpy.hstack(turns)
    return numpy.divmod(numpy.unique(near * len(seconds) + other), len(seconds))
