"""Measures and contacts in each database, against the tableau, which takes them in memory."""

import random

import geopandas
import pytest
import shapely

from mereon.backends.databases.duck import Duck
from support import Base

QUERIES = [
    "instances [area(loc) > {area}]",
    "instances [length(loc) + length(at) < {length} * 6]",
    "select ?x, ?y where [0 < distance(?x.loc, ?y.at) <= {length}]",
    "select ?x, ?y where [distance(?x.at, ?y.at) < ?y.reach]",
    "select ?x, ?y where [distance(?x.loc, ?y.loc) > {length} * 3]",
    "instances [distance(at, {{p0}}.loc) / 2 < {length}]",
    "select ?x, ?y where [?x.at crosses ?y.loc]",
    "select ?x, ?y where [?x.at touches ?y.loc]",
    "select ?x, ?y where [?x.at overlaps ?y.loc]",
]
# A coordinate system, a corner, the side of a cell, and about how many metres that is.
MAPS = {
    "plain": (None, 0, 0, 1, 1),
    "feet": ("EPSG:2263", 1e6, 2e5, 100, 30),
    "degrees": ("EPSG:4326", 27, 60, 1e-3, 80),
    "continent": ("EPSG:4326", -180, 5, 6, 5e5),
    "mercator": ("EPSG:3857", 3e6, 8e6, 100, 50),
    "distorted": ("EPSG:3067", 2.5e6, 7e6, 100, 100),
}
FEATURES = "feature loc : region\nfeature at : shape\nfeature reach : real\n"
MAPPING = 'from "{}" map ?name : [{} = ?geometry] and [reach = ?reach]\n'


def town(folder, kind, count=16, cells=10, **settings):
    system, west, south, side, metres = MAPS[kind]
    pick = random.Random(5).randrange
    corners = [(pick(cells), pick(cells)) for _ in range(2 * count)]
    plots = [shapely.box(x, y, x + 1 + pick(2), y + 1 + pick(2)) for x, y in corners[:count]]
    others = [
        [shapely.Point(x, y), shapely.LineString([(x, y), (x + 2, y + 1)]), shapely.box(x, y, x + 1, y + 2)][pick(3)]
        for x, y in corners[count:]
    ]
    text = FEATURES
    for feature, shapes in (("loc", plots), ("at", others)):
        placed = shapely.transform(shapes, lambda points: points * side + (west, south))
        columns = {"name": [f"p{at}" for at in range(count)], "reach": [at % 3 * metres for at in range(count)]}
        geopandas.GeoDataFrame(columns, geometry=placed, crs=system).to_parquet(folder / f"{feature}.parquet")
        text += MAPPING.format(f"{feature}.parquet", feature)
    return Base(text, folder=folder, **settings), {"area": 2 * metres**2, "length": 2 * metres}


@pytest.mark.parametrize("kind", MAPS)
def test_sql_measures_as_memory_does(tmp_path, database, kind):
    is_spark = str(database).startswith("spark")
    if is_spark and kind != "degrees":
        pytest.skip("Spark runs the code that measures in memory, so one map is enough")
    base, sizes = town(tmp_path, kind, database=database)
    assert base.knowledge.data.is_resident
    for query in (one.format(**sizes) for one in (QUERIES[2::4] if is_spark else QUERIES)):
        assert base.ask(query, "rewriting") == base.ask(query, "tableau") != [], query


def test_a_distance_join_passes_the_antimeridian(tmp_path, database):
    if str(database).startswith("spark"):
        pytest.skip("Spark is slow to start, and gets its boxes from the same SQL")
    points = shapely.points([(179.9999, 0), (-179.9999, 0), (0, 89.9999), (180, 89.9999), (0, 0)])
    columns = {"name": list("abcde"), "reach": [0] * 5}
    geopandas.GeoDataFrame(columns, geometry=points, crs=4326).to_parquet(tmp_path / "points.parquet")
    base = Base(FEATURES, MAPPING.format("points.parquet", "at"), folder=tmp_path, database=database)
    found = base.ask("select ?x, ?y where [0 < distance(?x.at, ?y.at) < 30]", "rewriting")
    assert found == [("a", "b"), ("b", "a"), ("c", "d"), ("d", "c")]


@pytest.mark.parametrize("kind", ["feet", "degrees", "mercator"])
def test_the_sql_of_a_distance_join_uses_the_spatial_index(tmp_path, kind):
    base, sizes = town(tmp_path, kind)
    query = f"select ?x, ?y where [distance(?x.loc, ?y.at) <= {sizes['length'] * 1.07}]"
    text, engine = base.ask(f"sql {query}"), Duck()
    assert sorted(engine.rows(text)) == base.ask(query)
    assert "SPATIAL_JOIN" in engine.rows(f"EXPLAIN {text}")[0][1]


def test_a_row_without_geometry_is_measured_by_its_relations():
    base = Base(
        FEATURES,
        """
        from sql "select 'field' as name, ST_MakeEnvelope(0, 0, 5, 2) as g" map ?name : [loc = ?g]
        from sql "select 'meadow' as name, ST_MakeEnvelope(9, 0, 19, 2) as g" map ?name : [loc = ?g]
        [pond.loc ntpp field.loc], [ditch.loc tpp meadow.loc]
        """,
    )
    assert base.ask("instances [area(loc) < 10]", "rewriting") == ["pond"]
    assert base.ask("instances [distance(loc, {field}.loc) = 0]", "rewriting") == ["field", "pond"]


def test_the_metric_follows_the_data_from_version_to_version(tmp_path):
    frame = geopandas.GeoDataFrame({"name": ["a"], "reach": [0]}, geometry=[shapely.box(5e5, 7e6, 501e3, 7001e3)])
    frame.set_crs(3067).to_parquet(tmp_path / "plot.parquet")
    base = Base(FEATURES, MAPPING.format("plot.parquet", "loc"), "[area(loc) = 1e6] <= Exact", folder=tmp_path)
    assert base.ask("a : Exact") is True
    far = 'b : [at = wkt("POINT(2500000 7000000)")]'
    base.knowledge = base.knowledge.extended(lambda loader: loader.read_text(far, "more.kb", tmp_path), print)
    assert base.ask("a : Exact") is False
