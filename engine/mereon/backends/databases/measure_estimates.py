"""Writes `area`, `length` and `distance` as SQL, each with a bound on its error.

The engines differ in how they measure on the ellipsoid, and none takes an edge to be straight in its own coordinates.
So SQL measures in the plane, and scales the result by what a unit is worth where the geometry lies. That is close for
the small geometries of which there are many. The caller measures exactly wherever the error could change an answer.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mereon.backends.databases.dialect import Dialect
from mereon.backends.domains import measures
from mereon.language.answers import UndecidedError
from mereon.language.metric import Metric

_NOISE = 1e-9  # the share by which two ways of measuring in the plane may differ
_GROUND_ERROR = 1e-3  # and two on the ellipsoid
_SPHERE_ERROR = 7e-3  # of a distance that is taken on the mean sphere
_LOCAL = 0.1  # how much the scale may vary over a geometry that is measured with one scale
_TOO_WIDE = "the data reaches too far in its coordinate system to be measured in SQL"


class SqlMeasure(NamedTuple):
    """SQL for a measure, and for how far it may be from the one that is taken in memory."""

    value: str
    error: str


class PlaneEstimates:
    """Measures where one unit covers between `least` and `most` metres, wherever it lies."""

    def __init__(self, dialect: Dialect, metric: Metric, least: float, most: float) -> None:
        self._dialect, self._metric, self._least, self._most = dialect, metric, least, most

    def measure(self, name: str, operands: Sequence[str]) -> SqlMeasure:
        """The measure of geometries that are given as SQL."""
        if exact := self._dialect.exact_measure(name, operands, self._metric):
            return SqlMeasure(exact, f"({exact} * {self._dialect.number(_NOISE)})")
        return self._estimate(name, operands)

    def _estimate(self, name: str, operands: Sequence[str]) -> SqlMeasure:
        number, power = self._dialect.number, 2 if name == "area" else 1
        least, most = self._least**power, self._most**power
        planar = self._planar(name, operands)
        value = planar if least == most == 1 else f"({planar} * {number((least + most) / 2)})"
        west, south, *_ = self._dialect.bounds(operands[0])
        cancelled = f"(abs({west}) + abs({south}))" + f" * {self._planar('length', operands)}" * (name == "area")
        spread = number((most - least) / 2 + most * _NOISE)
        return SqlMeasure(value, f"({planar} * {spread} + {cancelled} * {number(most * 1e-14)})")

    def _planar(self, name: str, operands: Sequence[str]) -> str:
        if name == "length":
            return f"(ST_Length({operands[0]}) + ST_Perimeter({operands[0]}))"
        return f"{'ST_Area' if name == 'area' else self._dialect.DISTANCE}({', '.join(operands)})"

    def surroundings(self, geometry: str, reach: str) -> str:
        """A box that holds all that is within so many metres of the geometry."""
        west, south, east, north = self._dialect.bounds(geometry)
        margin = f"({reach} * {self._dialect.number((1 + _NOISE) / self._least)})"
        return self._dialect.box(
            f"{west} - {margin}", f"{south} - {margin}", f"{east} + {margin}", f"{north} + {margin}"
        )


class CylinderEstimates(PlaneEstimates):
    """Measures in degrees or in Web Mercator, where the scale depends on the latitude alone."""

    def __init__(self, dialect: Dialect, metric: Metric) -> None:
        from mereon.backends.domains.ellipsoid import ellipsoid_of

        super().__init__(dialect, metric, 1, 1)
        ground = ellipsoid_of(str(metric.system))
        self._radius, self._eccentricity, self._is_mercator = ground.geod.a, ground.geod.es, not ground.is_geographic
        self._radians = 1 / self._radius if self._is_mercator else math.radians(1 / ground.degree)  # in one unit of x
        self.half_turn = math.pi / self._radians

    def covers(self, extent: measures.Extent) -> bool:
        """Whether the box lies on the earth, and has no longitudes beyond the antimeridian."""
        west, south, east, north = (abs(edge) / self.half_turn for edge in extent)
        return max(west, east) < 1 + 1e-8 and max(south, north) < (2 if self._is_mercator else 0.5 + 1e-8)

    def _angle(self, coordinate: str) -> str:
        return f"(({coordinate}) * {self._dialect.number(self._radians)})"

    def _latitude(self, y: str) -> str:
        return f"(2 * atan(exp({self._angle(y)})) - pi() / 2)" if self._is_mercator else self._angle(y)

    def _scales(self, y: str) -> tuple[str, str]:
        """The metres in one unit of x, and in one of y."""
        number, latitude = self._dialect.number, self._latitude(y)
        bend = f"(1 - {number(self._eccentricity)} * power(sin({latitude}), 2))"
        unit = self._radius * self._radians
        along_y = f"{number(unit * (1 - self._eccentricity))} / power({bend}, 1.5)"
        return f"{number(unit)} * cos({latitude}) / sqrt({bend})", along_y + f" * cos({latitude})" * self._is_mercator

    def _narrowest(self, south: str, north: str, margin: str = "0") -> str:
        """The cosine of the latitude that is furthest from the equator."""
        return f"cos(least({self._latitude(f'greatest(abs({south}), abs({north}))')} + {margin}, 1.57079632))"

    def _estimate(self, name: str, operands: Sequence[str]) -> SqlMeasure:
        number, boxes = self._dialect.number, [self._dialect.bounds(operand) for operand in operands]
        west, south, east, north = (
            f"{extreme}({', '.join(edges)})"
            for extreme, *edges in zip(("least", "least", "greatest", "greatest"), *boxes, strict=True)
        )
        across = f"{north} - {south}" + f" + {east} - {west}" * (name == "distance")
        spread = f"({self._angle(across)} / {self._narrowest(south, north)})"
        along_x, along_y = self._scales(f"({south} + {north}) / 2")
        if name == "area":
            along_x, along_y = self._scales(f"ST_Y(ST_Centroid({operands[0]}))")
            value = f"(ST_Area({operands[0]}) * {along_x} * {along_y})"
        else:
            value = self._planar(name, [f"ST_Scale({operand}, {along_x}, {along_y})" for operand in operands])
        error = f"{value} * ({number(_GROUND_ERROR)} + 3 * {spread}) + {number(1e-6)}"
        far = self._far(operands, boxes) if name == "distance" else SqlMeasure(value, number(1e30))

        def choice(local: str, otherwise: str) -> str:
            return local if local == otherwise else f"(CASE WHEN {spread} < {_LOCAL} THEN {local} ELSE {otherwise} END)"

        return SqlMeasure(choice(value, far.value), choice(error, far.error))

    def _far(self, operands: Sequence[str], boxes: list[list[str]]) -> SqlMeasure:
        """The great circle between the points that are nearest in the plane. Others may be nearer on the ground."""
        number, line = self._dialect.number, f"ST_ShortestLine({', '.join(operands)})"
        ends = [f"ST_StartPoint({line})", f"ST_EndPoint({line})"]
        one, other = (self._latitude(f"ST_Y({end})") for end in ends)
        turn = self._angle(f"ST_X({ends[0]}) - ST_X({ends[1]})")
        haversine = f"power(sin(({one} - {other}) / 2), 2) + cos({one}) * cos({other}) * power(sin({turn} / 2), 2)"
        value = f"({number(self._radius * (2 - self._eccentricity / 3))} * asin(sqrt(least(abs({haversine}), 1))))"
        sizes = self._angle(" + ".join(f"{east} - {west} + {north} - {south}" for west, south, east, north in boxes))
        return SqlMeasure(value, f"{value} * {number(_SPHERE_ERROR)} + {sizes} * {number(1.01 * self._radius)} + 1")

    def surroundings(self, geometry: str, reach: str) -> str:
        number = self._dialect.number
        west, south, east, north = self._dialect.bounds(geometry)
        turn, half = f"({reach} / {number(0.99 * self._radius)})", number(self.half_turn)
        sideways = f"least({turn} / {self._narrowest(south, north, turn)} / {number(self._radians)}, 4 * {half})"
        upwards = sideways if self._is_mercator else f"least({turn} / {number(self._radians)}, {half})"
        wraps = f"{west} - {sideways} <= -{half} OR {east} + {sideways} >= {half}"
        return self._dialect.box(
            f"CASE WHEN {wraps} THEN -1.01 * {half} ELSE {west} - {sideways} END",
            f"{south} - {upwards}",
            f"CASE WHEN {wraps} THEN 1.01 * {half} ELSE {east} + {sideways} END",
            f"{north} + {upwards}",
        )


def estimates_for(dialect: Dialect, metric: Metric, extent: Callable[[], measures.Extent | None]) -> PlaneEstimates:
    """`extent` gives the box around all that will be measured. Raises UndecidedError if errors have no bound there."""
    if not metric.system or not (box := extent()):
        return PlaneEstimates(dialect, metric, metric.unit, metric.unit)
    from mereon.backends.domains.ellipsoid import ellipsoid_of

    ground = ellipsoid_of(metric.system)
    if ground.is_geographic or measures.is_web_mercator(metric.system):
        if not (estimates := CylinderEstimates(dialect, metric)).covers(box):
            raise UndecidedError(_TOO_WIDE)
        return estimates
    west, south, east, north = box
    margin = max(east - west, north - south) / 8  # the shortest way between two points may leave their box
    try:
        scales = ground.scales(measures.samples_of((west - margin, south - margin, east + margin, north + margin)))
    except UndecidedError:
        raise UndecidedError(_TOO_WIDE) from None
    if 8 * margin > 120 * ground.degree:  # the two sides of a world map meet on the ground
        raise UndecidedError(_TOO_WIDE)
    return PlaneEstimates(dialect, metric, scales.min() * 0.995, scales.max() * 1.005)
