"""Measures geometries on the ellipsoid, for coordinate systems whose plane distorts them.

An edge is straight in its own coordinate system, as it is for every other predicate. In degrees, for example, the edge
from (0, 60) to (90, 60) follows the parallel. So long edges are cut into short ones before they are measured.
All functions take and return NumPy arrays.
"""

import math
from functools import cache
from typing import Any

import numpy
import pyproj
import shapely

from mereon.backends.domains.nearest_points import nearest_points
from mereon.language.answers import UndecidedError

DEGREE = 110_000.0  # metres; a degree of latitude is never shorter
_SMALL = 0.01  # degrees across, up to which one scale serves a whole area
_TILE = 45  # degrees across, beyond which an area is measured in pieces, since a ring cannot enclose half the earth
_APART = 1e-9  # metres between geometries that meet only on the ground, as at the antimeridian


class Ellipsoid:
    """The ground beneath one geographic or projected coordinate system."""

    def __init__(self, system: pyproj.CRS) -> None:
        base, geod = system.geodetic_crs, system.get_geod()
        assert base and geod
        self.geod = geod
        self._degrees = math.degrees(base.axis_info[0].unit_conversion_factor)
        self._inverse = None if system.is_geographic else pyproj.Transformer.from_crs(system, base, always_xy=True)
        self.is_geographic = system.is_geographic
        # About how many units of the system make a degree of latitude.
        self.degree = 1 / self._degrees if system.is_geographic else DEGREE / system.axis_info[0].unit_conversion_factor

    def positions(self, points: Any) -> tuple[Any, Any]:
        """Longitudes and latitudes in degrees. Raises UndecidedError for a point that is not on the earth."""
        x, y = self._inverse.transform(*_columns(points)) if self._inverse else points.T
        longitudes, latitudes = numpy.asarray(x) * self._degrees, numpy.asarray(y) * self._degrees
        if not (on_earth := numpy.isfinite(longitudes) & (abs(latitudes) <= 90.001)).all():
            x, y = points[~on_earth][0]
            raise UndecidedError(f"({x:g} {y:g}) cannot be measured: in its coordinate system it is not on the earth")
        return longitudes, latitudes.clip(-90, 90)

    def scales(self, points: Any) -> Any:
        """For each point the most and the fewest metres that one unit covers there, over all directions."""
        return numpy.linalg.svd(numpy.stack(self._derivatives(points), axis=2), compute_uv=False)

    def _derivatives(self, points: Any) -> tuple[Any, Any]:
        """How far a point moves in space for one unit of x, and for one of y."""
        step = self.degree * 1e-4
        shifts = numpy.array([[step, 0], [-step, 0], [0, step], [0, -step]])
        east, north = map(numpy.radians, self.positions((shifts[:, None] + points).reshape(-1, 2)))
        radius = self.geod.a / numpy.sqrt(1 - self.geod.es * numpy.sin(north) ** 2)
        moved = (_direction(east, north) * radius[:, None] * [1, 1, 1 - self.geod.es]).reshape(4, -1, 3)
        return (moved[0] - moved[1]) / (2 * step), (moved[2] - moved[3]) / (2 * step)

    def _sizes(self, shapes: Any) -> Any:
        bounds = shapely.bounds(shapes)
        return (bounds[:, 2:] - bounds[:, :2]).max(axis=1) / self.degree

    def _densified(self, shapes: Any) -> Any:
        return shapely.segmentize(shapes, (self._sizes(shapes) / 64).clip(_SMALL / 10, 0.1) * self.degree)

    def area(self, shapes: Any) -> Any:
        """In square metres."""
        found = shapely.area(shapes)
        large = (found > 0) & (self._sizes(shapes) > _SMALL)
        if (small := (found > 0) & ~large).any():
            along_x, along_y = self._derivatives(shapely.get_coordinates(shapely.centroid(shapes[small])))
            found[small] *= numpy.linalg.norm(numpy.cross(along_x, along_y), axis=1)
        found[large] = [sum(map(self._polygon_area, self._tiles(shape))) for shape in shapes[large]]
        return found

    def _tiles(self, shape: Any) -> Any:
        """The polygons of a geometry, cut so that none is too large, with short edges."""
        parts = _simple_parts(numpy.array([shape]))[0]
        west, south, east, north = shape.bounds
        self.positions(shapely.get_coordinates(shape))
        if max(east - west, north - south) > (side := _TILE * self.degree):
            x, y = (one.ravel() for one in numpy.mgrid[west:east:side, south:north:side])
            parts = _simple_parts(shapely.intersection(shape, shapely.box(x, y, x + side, y + side)))[0]
        return self._densified(parts[shapely.area(parts) > 0])

    def _polygon_area(self, polygon: Any) -> float:
        rings = (self.positions(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon))
        outer, *holes = (abs(self.geod.polygon_area_perimeter(*ring)[0]) for ring in rings)
        return outer - sum(holes)

    def length(self, shapes: Any) -> Any:
        """In metres."""
        starts, ends, owners = _segments(self._densified(shapes))
        return numpy.bincount(owners, self._between(starts, ends), len(shapes))

    def distance(self, firsts: Any, seconds: Any) -> Any:
        """In metres, between the points of each pair that are nearest on the ground."""
        found = numpy.zeros(len(firsts))
        shapely.prepare(firsts)
        if (apart := ~shapely.intersects(firsts, seconds)).any():
            both = numpy.concatenate([firsts[apart], seconds[apart]])
            _, distinct, numbers = numpy.unique([*map(id, both)], return_index=True, return_inverse=True)
            segments = _segments(shapely.segmentize(both[distinct], self.degree))
            ends = nearest_points(*segments, numbers.reshape(2, -1), self._on_sphere)
            found[apart] = self._between(*ends).clip(_APART)
        return found

    def _between(self, starts: Any, ends: Any) -> Any:
        places = numpy.column_stack([*self.positions(starts), *self.positions(ends)])
        return numpy.asarray(self.geod.inv(*_columns(places))[2])

    def _on_sphere(self, points: Any) -> Any:
        """Unit vectors at the conformal latitude, so that what is nearest on the ellipsoid is nearest there too."""
        east, north = map(numpy.radians, self.positions(points))
        return _direction(east, north - self.geod.es / 2 * numpy.sin(2 * north))

    def boxes(self, shapes: Any, reach: Any) -> Any:
        """West, south, east and north in degrees, around all that is within `reach` metres of each geometry.

        West lies between -180 and 180, and east up to 360 degrees beyond it.
        """
        points, owners = shapely.get_coordinates(
            shapes if self.is_geographic else self._densified(shapes), return_index=True
        )
        places, firsts = numpy.column_stack(self.positions(points)), numpy.searchsorted(owners, range(len(shapes)))
        (west, south), (east, north) = (edge.reduceat(places, firsts).T for edge in (numpy.minimum, numpy.maximum))
        margin = reach / DEGREE
        if not self.is_geographic:
            margin = margin + (east - west + north - south) / 50  # an edge may bulge between two points
            margin = numpy.where(east - west > 180, 180, margin)  # it may go round a pole
        south, north = (south - margin).clip(-90), (north + margin).clip(None, 90)
        sideways = (margin / numpy.cos(numpy.radians(numpy.maximum(-south, north)))).clip(None, 180)
        width = (east - west + 2 * sideways).clip(None, 360)
        west = (west - sideways + 180) % 360 - 180
        return numpy.column_stack([west - 1e-9, south, west + width + 1e-9, north])


@cache
def ellipsoid_of(system: str) -> Ellipsoid:
    """The ellipsoid of a coordinate system that pyproj knows."""
    return Ellipsoid(pyproj.CRS.from_user_input(system).to_2d())


def _columns(table: Any) -> Any:
    """pyproj would take an array of one number for a scalar, but not a list."""
    return table.T.tolist() if len(table) == 1 else table.T


def _direction(east: Any, north: Any) -> Any:
    level = numpy.cos(north)
    return numpy.column_stack([level * numpy.cos(east), level * numpy.sin(east), numpy.sin(north)])


def _simple_parts(shapes: Any) -> tuple[Any, Any]:
    """The points, lines and polygons, each with the position of its geometry."""
    owners = numpy.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
        shapes, within = shapely.get_parts(shapes, return_index=True)
        owners = owners[within]
    return shapes, owners


def _segments(shapes: Any) -> tuple[Any, Any, Any]:
    """The starts and ends of all edges, and the rising positions of their geometries. A point is an edge too."""
    parts, owners = _simple_parts(shapes)
    is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    rings, within = shapely.get_rings(parts[is_polygon], return_index=True)
    paths = numpy.concatenate([parts[~is_polygon], rings])
    owners = numpy.concatenate([owners[~is_polygon], owners[is_polygon][within]])
    order = numpy.argsort(owners, kind="stable")
    points, path = shapely.get_coordinates(paths[order], return_index=True)
    goes_on = numpy.append(path[1:] == path[:-1], False)
    starts = numpy.flatnonzero(goes_on | (numpy.bincount(path)[path] == 1))
    return points[starts], points[starts + goes_on[starts]], owners[order][path[starts]]
