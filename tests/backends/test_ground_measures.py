"""Measures against pyproj's geodesic ones, which are taken on densely sampled edges."""

import random

import numpy
import pyproj
import pytest
import shapely

from mereon.backends.domains import measures
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.metric import OWN_UNITS, Metric

GEOD = pyproj.Geod(ellps="WGS84")
DEGREES = "EPSG:4326"


def moved(shape, source, target):
    move = pyproj.Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(shape, move, interleaved=False)


def dense(shape, system, pieces=300):
    return moved(shapely.segmentize(shape, shape.length / pieces or 1), system, DEGREES)


def geodesic_distance(one, other):
    first, second = shapely.get_coordinates(one), shapely.get_coordinates(other)
    return GEOD.inv(*numpy.repeat(first, len(second), axis=0).T, *numpy.tile(second, (len(first), 1)).T)[2].min()


def measured(name, system, *shapes):
    geometries = [c.Geometry(shape.wkb) for shape in shapes]
    metric = measures.choose_metric(system, lambda: measures.extent_of(geometries))
    return float(measures.measure(name, metric, *geometries).value)


@pytest.mark.parametrize(
    ("system", "east", "north", "size"),
    [
        *((DEGREES, 27, 60, size) for size in (1e-5, 1e-3, 0.1, 4)),
        (DEGREES, -100, -50, 20),
        *(("EPSG:3857", 27, north, size) for north in (0, 60) for size in (1e-4, 3)),
        ("EPSG:2263", -74, 40.7, 0.01),  # New York, in feet
        ("EPSG:2263", -74, 5, 0.5),  # far from where its scale is true
        ("EPSG:3832", 177, -20, 2),  # across the antimeridian
    ],
)
def test_measures_are_geodesic(system, east, north, size):
    pick = random.Random(1).random

    def polygon(shift):
        corners = [(east + size * (shift + pick()), north + size * pick()) for _ in range(6)]
        return moved(shapely.MultiPoint(corners), DEGREES, system).convex_hull

    one, other = polygon(0), polygon(1.5)
    area, length = GEOD.geometry_area_perimeter(dense(one, system, 300 if size > 0.05 else 1))
    assert measured("area", system, one) == pytest.approx(abs(area), rel=2e-3)
    assert measured("length", system, one) == pytest.approx(length, rel=2e-3)
    apart = geodesic_distance(dense(one, system), dense(other, system))
    assert measured("distance", system, one, other) == pytest.approx(apart, rel=2e-3)


def test_the_whole_earth_and_the_polar_cap():
    assert measured("area", DEGREES, shapely.box(-180, -90, 180, 90)) == pytest.approx(5.10066e14, rel=1e-4)
    cap = abs(GEOD.polygon_area_perimeter(numpy.arange(-180, 180, 0.5), numpy.full(720, -60))[0])
    assert measured("area", DEGREES, shapely.box(-180, -90, 180, -60)) == pytest.approx(cap, rel=1e-3)
    disc = moved(shapely.MultiPoint([(east, -60) for east in range(-180, 180)]), DEGREES, "EPSG:3031").convex_hull
    assert measured("area", "EPSG:3031", disc) == pytest.approx(cap, rel=1e-3)


def test_a_hole_is_taken_off_the_area_and_added_to_the_length():
    outer, hole = shapely.box(0, 50, 3, 53), shapely.box(1, 51, 2, 52)
    for name, sign in (("area", -1), ("length", 1)):
        expected = measured(name, DEGREES, outer) + sign * measured(name, DEGREES, hole)
        assert measured(name, DEGREES, outer - hole) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("one", "other", "nearest"),
    [
        ("POINT(45.3 60.0001)", "LINESTRING(0 60, 90 60)", (45.3, 60.0001, 45.3, 60)),
        ("POINT(0 80)", "MULTIPOINT(3 80, 0 81)", (0, 80, 3, 80)),
        ("POINT(179.9 0)", "LINESTRING(-179.9 -1, -179.9 1, 170 1)", (179.9, 0, -179.9, 0)),
        ("LINESTRING(0 10, 3 10)", "LINESTRING(0 10.00001, 3 10.00001)", (0, 10, 0, 10.00001)),
        ("POINT(0 0)", "GEOMETRYCOLLECTION(POINT(180 0), LINESTRING(170 -3, 170 3))", (0, 0, 170, 3)),
    ],
)
def test_the_nearest_points_are_those_on_the_ground(one, other, nearest):
    found = measured("distance", DEGREES, shapely.from_wkt(one), shapely.from_wkt(other))
    assert found == pytest.approx(GEOD.inv(*nearest)[2], rel=2e-3)


def test_the_choice_of_metric():
    town, far = (4.9e5, 6.7e6, 5e5, 6.71e6), (4.9e5, 6.7e6, 2e6, 6.71e6)
    assert measures.choose_metric(None, lambda: town) == OWN_UNITS
    assert measures.choose_metric("EPSG:3067", lambda: town) == Metric()
    assert measures.choose_metric("EPSG:3067", lambda: far) == Metric(system="EPSG:3067")
    assert measures.choose_metric("EPSG:2263", lambda: (1e6, 2e5, 1.01e6, 2.1e5)).unit == pytest.approx(1200 / 3937)


def test_decimals_are_kept():
    assert measured("area", None, shapely.box(0.1, 0, 0.2, 0.3)) == 0.03


def test_a_point_off_the_earth_is_not_measured():
    with pytest.raises(UndecidedError, match="not on the earth"):
        measured("length", DEGREES, shapely.LineString([(0, 0), (0, 100)]))
