import json
import zipfile

import geopandas
import numpy
import pyogrio.raw
import pytest
import shapely

from mereon import InconsistentError, InputError
from support import SPACE, Base

BIG, SMALL = shapely.box(0, 0, 9, 9), shapely.box(1, 1, 2, 2)
FEATURES = "feature size : integer\nfeature share : real\nfeature name : string"


def write(path, shapes, names, crs="EPSG:4326", **options):
    columns = [numpy.array(names, dtype=object)]
    pyogrio.raw.write(path, shapely.to_wkb(shapes), columns, ["id"], geometry_type="Polygon", crs=crs, **options)


@pytest.fixture(params=["", "default unused: if Nothing assume Nothing"], ids=["in the database", "in memory"])
def reader(request):
    """A default makes the rows go to memory."""
    return request.param


@pytest.fixture
def mapped(tmp_path, reader):
    def load(pattern, *rows):
        features = [
            {"type": "Feature", "geometry": shape and shapely.geometry.mapping(shape), "properties": cells}
            for shape, cells in rows
        ]
        (tmp_path / "rows.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return Base(f'from "rows.geojson" map {pattern}', SPACE, FEATURES, reader, folder=tmp_path)

    return load


@pytest.mark.parametrize("file", ["map.geojson", "map.shp", "a map.gpkg", "map.zip", "map[1].parquet"])
def test_each_format_gives_regions(tmp_path, file, reader):
    written = tmp_path / (file if file.endswith(("json", "gpkg")) else "map.shp")
    write(written, [BIG, SMALL], ["Côte", "007"])
    if file.endswith(".zip"):
        with zipfile.ZipFile(tmp_path / file, "w") as archive:
            for ending in (".shp", ".shx", ".dbf", ".prj", ".cpg"):
                archive.write(written.with_suffix(ending), f"folder/map{ending}")
    elif file.endswith(".parquet"):
        geopandas.read_file(written).to_parquet(tmp_path / file)
    base = Base(SPACE, reader, f'from "{file}" map ?id : [loc = ?geometry]', folder=tmp_path)
    assert base.ask("select ?x, ?y where (?x, ?y) : inside") == [("007", "Côte")]
    assert base.warnings == []


def test_a_file_with_several_layers_needs_one_named(tmp_path):
    write(tmp_path / "map.gpkg", [BIG], ["a"], layer="land")
    write(tmp_path / "map.gpkg", [SMALL], ["b"], layer="water")
    assert Base('from "map.gpkg" layer "water" map ?id : A', folder=tmp_path).ask("instances A") == ["b"]
    with pytest.raises(InputError, match='"land", "water"'):
        Base('from "map.gpkg" map ?id : A', folder=tmp_path)


def test_layers_in_different_coordinates_are_reprojected(tmp_path, reader):
    write(tmp_path / "one.shp", [BIG], ["a"])
    write(tmp_path / "two.shp", [shapely.box(111_000, 111_000, 222_000, 222_000)], ["b"], crs="EPSG:3857")
    base = Base(
        SPACE, reader, *(f'from "{name}.shp" map ?id : [loc = ?geometry]' for name in ("one", "two")), folder=tmp_path
    )
    assert base.ask('[b.loc ntpp a.loc], [b.loc po wkt("POLYGON((1 1, 2 1, 2 2, 1 2, 1 1))")]') is True


def test_cells_take_the_type_of_their_feature(mapped):
    base = mapped(
        "`{kind} {_row}` : `{kind}` and [size = ?n and share = ?`a part`] and [name = ?n], (`{kind} {_row}`, ?n) : r",
        (None, {"kind": "lake", "n": 7, "a part": 0.1}),
        (None, {"kind": "sea", "n": None, "a part": 2.0}),
    )
    assert base.ask('`lake 1` : lake and [size = 7] and [share = 1/10] and [name = "7"], (`lake 1`, `7`) : r') is True
    assert base.ask("`sea 2` : sea and [share = 2]") is True
    assert base.ask("instances [defined size]") == ["lake 1"]


def test_an_empty_cell_never_strengthens_a_fact(mapped):
    base = mapped("?id : A and not (B and [size = ?n]) and r some (C and [size = ?n])", (None, {"id": "a", "n": None}))
    assert base.ask("a : A and r some C") is True
    assert base.ask("a : not B") is False


def test_what_is_dropped_or_repaired_is_reported(mapped):
    bow_tie = shapely.Polygon([(1, 1), (3, 3), (3, 1), (1, 3)])
    rows = (BIG, {"id": "a"}), (bow_tie, {"id": "b"}), (None, {"id": "c"}), (SMALL, {"id": None})
    base = mapped("?id : A and [loc = ?geometry]", *rows)
    assert [warning.splitlines()[0].split("warning: ")[1] for warning in base.warnings] == [
        "an invalid polygon is repaired in row 2",
        "there is no area in row 3",
        "an empty cell drops a whole assertion in row 4",
    ]
    assert base.ask("instances A") == ["a", "b", "c"]
    assert base.ask("relation b.loc, a.loc") == ["ntpp"]


def test_a_default_can_speak_of_individuals_from_data(mapped):
    base = mapped("?id : A\ndefault d: assume [a.loc ec b.loc]", (None, {"id": "a"}), (None, {"id": "b"}))
    assert base.extensions() == [["d"]]


def test_names_from_data_stay_text(mapped):
    names = ['"). #show x. %', "a`b\\", "new\nline", "Thing", "?x", "{id}"]
    base = mapped("?id : A", *((None, {"id": name}) for name in names))
    assert base.ask("instances A") == sorted(names)


@pytest.mark.parametrize(
    ("pattern", "row", "cause"),
    [
        ("?nmae : A", (BIG, {"name": "a"}), "no column `nmae`; did you mean `name`"),
        ("a : [size = ?n]", (BIG, {"n": "many"}), "row 1: `n`: `many` is not a number"),
        ("a : [size = ?n]", (BIG, {"n": 1.5}), "not an integer"),
        ("a : [loc = ?geometry]", (shapely.Point(0, 0), {}), "needs a polygon, not a Point"),
        ("a : [loc = ?n]", (BIG, {"n": "square"}), "not WKT"),
        ("?geometry : A", (BIG, {}), "can fill only a region"),
        ("(a, b) : `{n}`", (BIG, {"n": "size"}), "has values, not individuals"),
    ],
)
def test_bad_data_is_located(mapped, pattern, row, cause):
    with pytest.raises(InputError, match=rf"test\.kb:1:\d+: error: .*{cause}"):
        mapped(pattern, row)


def test_a_conflict_names_its_rows(mapped):
    base = mapped("?id : [loc = ?geometry]", (BIG, {"id": "a"}), (BIG, {"id": "b"}), (SMALL, {"id": "a"}))
    with pytest.raises(InconsistentError, match=r"test\.kb:1 \(row 1\): a : .*\n.*test\.kb:1 \(row 3\): a : "):
        base.ask("instances Thing")


@pytest.mark.parametrize("content", [None, b"", b"{not json", b"\x00\x01"])
def test_a_missing_or_broken_layer_is_an_error(tmp_path, content):
    if content is not None:
        (tmp_path / "map.geojson").write_bytes(content)
    with pytest.raises(InputError, match=r"test\.kb:1:6: error: cannot read map\.geojson"):
        Base('from "map.geojson" map ?id : A', folder=tmp_path)


def test_imports_are_relative_and_read_once(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "one.kb").write_text('import "two.kb"\ndefault d: assume B\nask consistent')
    (tmp_path / "parts" / "two.kb").write_text('import "one.kb"\nfrom "map.shp" map ?id : A', encoding="utf-16")
    write(tmp_path / "parts" / "map.shp", [BIG], ["a"])
    base = Base('import "parts/one.kb"\nimport "parts/../parts/one.kb"', folder=tmp_path)
    assert base.extensions() == [["d(a)"]]
    assert "one.kb:3:1: warning: the tasks of an imported file are not run" in base.warnings[0]


def test_text_that_is_not_utf8_is_located(tmp_path):
    (tmp_path / "old.kb").write_bytes("a : A\nCôte : A".encode("latin-1"))
    with pytest.raises(InputError, match=r"old\.kb:2:2: error: this is not UTF-8"):
        Base('import "old.kb"', folder=tmp_path)
