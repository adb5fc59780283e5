import csv
import io
import json

import geopandas
import pytest
import shapely

from mereon import InputError, InputWarning, KnowledgeBase
from support import ROOT, SHARED, Base, run

PARKS = ROOT / "examples" / "parks" / "parks.kb"
NAMES = "select ?x, ?name where ?x : Safe and [name = ?name]"


def test_a_table_has_aligned_columns():
    lines = run(PARKS, "--ask", NAMES, "--format", "table").stdout.splitlines()
    assert lines[1:4] == ["  x         name", "  --------  --------------", "  `park/1`  `Alder Green`"]


def test_csv_keeps_names_as_text(tmp_path):
    (tmp_path / "a.kb").write_text('`=1+1` : A, `-5` : A, `a,"b\\n` : A\nask instances A')
    rows = list(csv.reader(io.StringIO(run(tmp_path / "a.kb", "--format", "csv").stdout)))
    assert rows == [["name"], ["-5"], ["'=1+1"], ['a,"b\n']]


def test_geojson_is_in_wgs84_and_gdal_reads_it(tmp_path):
    frame = geopandas.GeoDataFrame(
        {"id": ["a"], "size": [2.5]}, geometry=[shapely.box(0, 0, 111_319.49, 111_325.14)], crs=3857
    )
    frame.to_file(tmp_path / "map.gpkg")
    (tmp_path / "a.kb").write_text(
        "feature loc : region\nfeature size : real\nb : [size = 1]\n"
        'from "map.gpkg" map ?id : [loc = ?geometry] and [size = ?size]'
    )
    task = "select ?x, ?size where ?x : [size = ?size]"
    assert run(tmp_path / "a.kb", "--ask", task, "--output", tmp_path / "out.geojson").returncode == 0
    written = geopandas.read_file(tmp_path / "out.geojson")
    assert written[["x", "size"]].values.tolist() == [["a", 2.5], ["b", 1]]
    assert written.geometry[0].bounds == pytest.approx((0, 0, 1, 1))
    assert written.geometry[1] is None
    with KnowledgeBase(tmp_path / "a.kb") as kb:
        assert kb.arrow(task).to_pydict() == {"x": ["a", "b"], "size": [2.5, 1]}
        assert kb.geodataframe(task).crs == frame.crs
        assert kb.geodataframe(task).geometry[0].equals(frame.geometry[0])
        with pytest.raises(InputError, match="has no rows"):
            kb.arrow("consistent")


def test_a_failed_run_leaves_the_output_file_as_it_was(tmp_path):
    (output := tmp_path / "out.csv").write_text("old")
    (tmp_path / "bad.kb").write_text("a : A and not A\nask instances A")
    for words in ([PARKS], [tmp_path / "bad.kb"], [tmp_path / "missing.kb"]):
        assert run(*words, "--output", output).returncode == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.kb", "out.csv"]
    assert output.read_text() == "old"
    assert run(PARKS, "--ask", "consistent", "--output", output.with_suffix(".json")).stdout == ""
    assert json.loads(output.with_suffix(".json").read_text())["answer"] is True


def test_a_password_is_never_printed(tmp_path):
    done = run(PARKS, "--database", f"postgresql://someone:s3cret@/none?host={tmp_path}")
    assert (done.returncode, "cannot use the database" in done.stderr, "s3cret" in done.stderr) == (2, True, False)


def test_a_conflict_that_a_tolerance_causes_is_reported():
    def box(name, *bounds):
        return f'{name} : [loc = wkt("{shapely.box(*bounds)}")]'

    terms = "feature loc : region tolerance 1%", box("land", 0, 0, 100, 100), box("state", -0.05, 0, 10, 10)
    with KnowledgeBase() as kb, pytest.warns(InputWarning, match=r"cannot all hold(.|\n)*state.loc tpp land.loc"):
        kb.add("\n".join([*terms, box("rock", -0.04, 1, -0.01, 2)]))
    assert "tolerance 1%" in Base(*terms, "[state.loc po land.loc]").ask("why consistent")[0]


@pytest.mark.skipif(not SHARED.is_dir(), reason="the maps are absent")
def test_with_a_tolerance_every_state_is_in_a_country():
    base = Base(
        "feature loc : region tolerance 1%",
        'from "ne_50m_admin_0_countries.shp" map `country {_row}` : Country and [loc = ?geometry]',
        'from "ne_50m_admin_1_states_provinces.geojson" map `state {_row}` : State and [loc = ?geometry]',
        folder=SHARED / "data" / "natural-earth",
    )
    assert base.ask("count instances State and [this.loc within that.loc] some Country") == 100
