"""One suite for DuckDB, PostGIS and Spark."""

import json
import os
import re
import uuid

import pytest
import shapely

from mereon import InconsistentError, InputError
from mereon.backends.databases import addresses
from mereon.language.concepts import RCC8
from support import ROOT, SHARED, Base

PARKS = ROOT / "examples" / "parks"
OUTER, LAND = shapely.box(0, 0, 9, 9), shapely.box(0, 0, 9, 9) - shapely.box(4, 4, 5, 5)
SHAPES = {
    "outer": OUTER,
    "twin": OUTER.reverse(),
    "land": LAND,
    "enclave": shapely.box(4, 4, 5, 5),
    "corner": shapely.box(0, 0, 1, 1),
    "across": shapely.box(8, 8, 12, 12),
    "far": shapely.box(30, 30, 31, 31),
}


def relation(one, other):
    """From Shapely's named predicates, and not from a DE-9IM matrix as the engine does."""
    if not one.intersects(other):
        return "dc"
    if one.touches(other):
        return "ec"
    inside, around = other.covers(one), one.covers(other)
    if inside == around:
        return "eq" if inside else "po"
    return ("tpp" if one.boundary.intersects(other.boundary) else "ntpp") + "i" * around


@pytest.fixture
def load(database, tmp_path):
    def make(text, **tables):
        for name, rows in tables.items():
            cells = (",".join('"' + str(cell).replace('"', '""') + '"' for cell in row) for row in rows)
            (tmp_path / f"{name}.csv").write_text("\n".join(cells), encoding="utf-8")
        return Base(*(f'table {name} = "{name}.csv"' for name in tables), text, folder=tmp_path, database=database)

    return make


def test_the_parks_example(database):
    base = Base((PARKS / "parks.kb").read_text(encoding="utf-8"), folder=PARKS, database=database)
    assert base.ask("select ?n where ?x : Flawed and [name = ?n]") == [("Birch Common",)]
    assert base.ask("instances Safe") == ["park/1", "park/3", "park/5"]
    assert not base.knowledge.document.expansions
    assert base.ask("types `park/1`") == ["Park4Playing", "ParkWithLake", "Safe"]


def test_the_printed_sql_runs_in_a_connection_of_its_own(database):
    base = Base((PARKS / "parks.kb").read_text(encoding="utf-8"), folder=PARKS, database=database)
    assert sorted(addresses.connect(database).rows(base.ask("sql select ?x where ?x : Safe"))) == base.ask(
        "select ?x where ?x : Safe"
    )


@pytest.mark.skipif(not SHARED.is_dir(), reason="the acceptance cases are absent")
@pytest.mark.parametrize("case", ["gis-parks", "gis-two-witnesses", "gis-inconsistent"])
def test_the_acceptance_cases(database, case):
    text = (SHARED / "cases" / f"{case}.kb").read_text(encoding="utf-8")
    base = Base(text, folder=SHARED / "cases", database=database)
    for task, expected in re.findall(r"^ask (.*?) +#=> (.*)", text, re.MULTILINE):
        assert json.dumps(base.ask(task)) == expected


def test_all_eight_relations_with_an_enclave(load):
    base = load("feature loc : region\nfrom areas map ?id : [loc = ?wkt]", areas=[("id", "wkt"), *SHAPES.items()])
    for name in RCC8:
        expected = sorted((x, y) for x in SHAPES for y in SHAPES if relation(SHAPES[x], SHAPES[y]) == name)
        assert base.ask(f"select ?x, ?y where [?x.loc {name} ?y.loc]") == expected != []


def test_points_and_lines_are_shapes(load):
    base = load(
        "feature loc : region\nfeature at : shape\nfrom areas map ?id : [loc = ?wkt]\nfrom marks map ?id : [at = ?wkt]",
        areas=[("id", "wkt"), ("land", LAND)],
        marks=[("id", "wkt"), ("well", "POINT(1 1)"), ("hole", "POINT(4.5 4.5)"), ("road", "LINESTRING(1 1, 20 1)")],
    )
    assert base.ask("select ?x where [?x.at within land.loc]") == [("well",)]
    assert base.ask('instances [at intersects wkt("POINT(1 1)")]') == ["road", "well"]
    with pytest.raises(InputError, match=r"row 1: `wkt`: a region needs a polygon"):
        load("feature loc : region\nfrom marks map ?id : [loc = ?wkt]", marks=[("id", "wkt"), ("a", "POINT(1 1)")])


def test_an_invalid_polygon_is_repaired_and_named(load):
    rows = [("id", "wkt"), ("outer", OUTER), ("tie", "POLYGON((1 1, 3 3, 3 1, 1 3, 1 1))")]
    base = load("feature loc : region\nfrom areas map ?id : [loc = ?wkt]", areas=rows)
    assert "an invalid polygon is repaired in row 2" in base.warnings[0]
    assert base.ask("instances [loc ntpp {outer}.loc]") == ["tie"]


def test_a_tolerance_absorbs_slivers_in_every_task(load):
    rows = [("id", "wkt"), ("land", shapely.box(0, 0, 100, 100)), ("state", shapely.box(-0.05, 0, 10, 10))]
    rows.append(("beside", shapely.box(99.95, 0, 110, 10)))
    base = load("feature loc : region tolerance 1%\nfrom areas map ?id : [loc = ?wkt]", areas=rows)
    assert base.ask("instances [loc tpp {land}.loc]") == ["state"]
    assert base.ask("instances [loc ec {land}.loc]") == ["beside"]
    assert base.ask("relation state.loc, land.loc") == ["tpp"]


def test_numbers_are_exact_and_strings_go_by_code_point(load):
    rows = [
        ("id", "n", "s"),
        ("a", "0.1", "Zebra"),
        ("b", "0.10000000000000000001", "apple"),
        ("c", "1e400", "é'\\"),
        ("d", "", ""),
    ]
    base = load("feature n : real\nfeature s : string\nfrom t map ?id : [n = ?n] and [s = ?s]", t=rows[:3])
    assert base.ask("instances [n + 0.2 = 0.3]") == ["a"]
    assert base.ask("instances [n > 0.1]") == ["b"]
    assert base.ask('instances [s < "a"] and [s matches "[A-Z].*a"]') == ["a"]
    base = load("feature n : real\nfeature s : string\nfrom t map ?id : [n = ?n] and [s = ?s]", t=rows)
    assert base.ask('select ?x, ?s where ?x : [n > 5] and [s = ?s] and [s matches "(?i:é)\\W+"]') == [("c", "é'\\")]


def test_names_stay_text(load):
    names = ["'; DROP TABLE t; --", 'a"b', "new\nline", "back\\", "${x}", "007", "%s"]
    base = load("from t map ?id : `kind {id}`, (?id, `it's {id}`) : r", t=[("id",), *zip(names)])
    assert base.ask("select ?x, ?y where (?x, ?y) : r") == sorted((name, f"it's {name}") for name in names)
    assert base.ask("instances `kind '; DROP TABLE t; --` or `kind ${x}`") == ["${x}", names[0]]


@pytest.mark.parametrize(
    ("axiom", "mapping", "rows"),
    [
        ("A <= not r some Thing", "(?x, ?y) : r, ?y : A", [2, 3]),
        ("feature r", "(?y, ?x) : r", [1, 3]),
        ("role r <= not inverse r", "(?x, ?y) : r", [2, 3]),
        ("feature f : string", "?y : [f = ?x]", [1, 3]),
    ],
)
def test_an_inconsistency_names_the_rows_and_the_axiom(load, axiom, mapping, rows):
    base = load(f"{axiom}\nB <= C\nfrom t map {mapping}", t=[("x", "y"), "ca", "ab", "ba"])
    assert base.ask("consistent") is False
    with pytest.raises(InconsistentError) as caught:
        base.ask("instances Thing")
    assert sorted(map(int, re.findall(r"\(row (\d)\)", str(caught.value)))) in (rows, [1, 2])
    assert "B <= C" not in str(caught.value)
    assert axiom.startswith("feature") or f"test.kb:2: {axiom}" in str(caught.value)


def test_stated_relations_and_axioms_beyond_dl_lite_lose_no_answer(load):
    areas = [("id", "wkt"), ("outer", OUTER), ("corner", SHAPES["corner"])]
    text = "feature loc : region\nfrom areas map ?id : Area and [loc = ?wkt]\n[pond.loc ntpp corner.loc]\n"
    assert load(text, areas=areas).ask("instances [loc ntpp {outer}.loc]") == ["pond"]
    base = load(text + "Area <= Wet or Dry\nWet <= r some Known\nDry <= r some Known", areas=areas)
    assert base.ask("select ?x where (?x, _y) : r, _y : Known") == [("corner",), ("outer",)]
    assert "beyond DL-Lite" in base.ask("sql select ?x where (?x, _y) : r")


@pytest.mark.parametrize(
    "sql",
    [
        "delete from t",
        "select 1 as id; drop table t",
        "with gone as (delete from t returning id) select * from gone",
        "select * into other from t",
        "select * from read_csv('t.csv')",
        "select pg_read_file('x') as id",
        "load spatial",
        "select id from",
        "select missing from t",
    ],
)
def test_sql_must_be_one_select_that_only_reads(load, sql):
    with pytest.raises(InputError, match=r"test\.kb:2:10: error: "):
        load(f'from sql "{sql}" map ?id : A', t=[("id",), "a"])


def test_sql_sees_numbers_in_a_csv_and_its_rows_are_numbered(load):
    base = load(
        'from sql "select ID from T where size > 9 order by size desc" map `{id} {_row}` : A',
        t=[("Id", "Size"), ("a", 10), ("b", 9), ("c", 100)],
    )
    assert base.ask("instances A") == ["a 2", "c 1"]


@pytest.fixture
def server():
    """A PostGIS connection, and the name of a table to make."""
    import psycopg

    url = os.environ.get("MEREON_POSTGIS") or pytest.skip("no PostGIS: MEREON_POSTGIS is not set")
    with psycopg.connect(url, autocommit=True) as connection:
        yield url, connection, (name := f"mereon_{uuid.uuid4().hex}")
        connection.execute(f"SELECT pg_terminate_backend(pid) FROM pg_locks WHERE relation = '{name}'::regclass")
        connection.execute(f"DROP TABLE {name} CASCADE")


def test_postgis_uses_the_index_of_a_table(server):
    url, connection, name = server
    cells = "SELECT n AS id, ST_MakeEnvelope(n, 0, n + 1, 1, 3067) AS geom FROM generate_series(1, 5000) AS n"
    connection.execute(
        f"CREATE TABLE {name} AS {cells}; CREATE INDEX {name}_index ON {name} USING gist (geom); ANALYZE {name}"
    )
    base = Base(f"feature loc : region\nfrom {name} map ?id : Cell and [loc = ?geom]", database=url)
    assert base.ask("count select ?x, ?y where ?x : Cell, [?x.loc ec ?y.loc]") == 2 * 4999
    for pattern in ("[?x.loc ec ?y.loc]", '?x : [loc within wkt("POLYGON((0 0, 3 0, 3 3, 0 0))")]'):
        assert f"{name}_index" in str(
            connection.execute("EXPLAIN " + base.ask(f"sql select ?x where {pattern}")).fetchall()
        )


def test_postgis_refuses_a_function_that_writes_and_survives_a_lost_connection(server):
    url, connection, name = server
    connection.execute(f"CREATE TABLE {name} AS SELECT 1 AS id")
    connection.execute(
        f"CREATE FUNCTION {name}() RETURNS SETOF {name} AS 'DELETE FROM {name} RETURNING id' LANGUAGE sql"
    )
    with pytest.raises(InputError, match="read-only"):
        Base(f'from sql "select * from {name}()" map ?id : A', database=url)
    base = Base(f"from {name} map ?id : A", database=url)
    connection.execute(f"SELECT pg_terminate_backend(pid) FROM pg_locks WHERE relation = '{name}'::regclass")
    assert "database failed" in base.ask("instances A").reason


@pytest.mark.slow
@pytest.mark.skipif(not SHARED.is_dir(), reason="the maps are absent")
@pytest.mark.parametrize(
    "files",
    [
        [
            "natural-earth/ne_50m_" + name
            for name in (
                "admin_0_countries.shp",
                "lakes.geojson",
                "admin_1_states_provinces.geojson",
                "urban_areas.geojson",
            )
        ],
        ["helsinki/helsinki_areas.gpkg"],
    ],
    ids=["natural earth", "helsinki"],
)
def test_real_maps_equal_shapely_on_every_pair(files, database):
    import pyogrio.raw

    if database and len(files) > 1:
        pytest.skip("the other engines relate only the smaller map")
    shapes = {}
    for at, file in enumerate(files):
        for row, shape in enumerate(shapely.from_wkb(pyogrio.raw.read(SHARED / "data" / file)[2]), 1):
            shape = (
                shape
                if shape is None or shape.is_valid
                else shapely.make_valid(shape, method="structure", keep_collapsed=False)
            )
            shapes |= {f"{at} {row}": shape} if shape else {}
    names, listed = list(shapes), list(shapes.values())
    expected = {name: [] for name in RCC8}
    for x, y in shapely.STRtree(listed).query(listed, "intersects").T:
        expected["eq" if x == y else relation(listed[x], listed[y])].append((names[x], names[y]))
    mappings = (f'from "{file}" map `{at} {{_row}}` : [loc = ?geometry]' for at, file in enumerate(files))
    base = Base("feature loc : region", *mappings, folder=SHARED / "data", database=database)
    for name in ("ec", "po", "tpp", "ntpp", "eq"):
        assert base.ask(f"select ?x, ?y where [?x.loc {name} ?y.loc]") == sorted(expected[name])
