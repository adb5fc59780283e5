"""Measures that are selected, that meet the cells of a mapping, or that are taken of descriptions."""

import geopandas
import pytest
import shapely

from mereon.language.origins import InputError
from mereon.procedures.descriptions.locality import Locality
from support import Base

FEATURES = "feature loc : region\nfeature at : shape\nfeature size : real\n"
FARM = """
farm : [loc = wkt("POLYGON((0 0, 6 0, 6 4, 0 4, 0 0))")]
barn : [loc = wkt("POLYGON((1 1, 3 1, 3 2, 1 2, 1 1))")]
mast : [at = wkt("POINT(11 0)")] and [size = 5]
pond : [defined loc]
"""


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("?x, ?a where ?x : [area(loc) = ?a]", [("barn", 2), ("farm", 24)]),
        ("?x, ?a where ?x : [loc = ?g], [length(?g) = ?a], [?a > 6]", [("farm", 20)]),
        ("?y, ?d where [?d = distance(?x.at, ?y.loc) and ?d < 6]", [("farm", 5)]),
        ('?d where [distance(barn.loc, wkt("POINT(6 6)")) = ?d]', [(5,)]),
        ("?y, ?d where [distance(?x.at, ?y.loc) = ?d], ?x : [size = ?d]", [("farm", 5)]),
        ("?x, ?a where ?x : [area(loc) = ?a], [?a > 99]", []),
    ],
)
def test_a_measure_can_be_selected(query, rows):
    assert Base(FEATURES, FARM).ask(f"select {query}") == rows


def test_a_measured_variable_must_be_bound():
    assert "?g needs a named owner" in Base(FEATURES, FARM).ask("select ?x where ?x : [distance(loc, ?g) > 5]").reason


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ("select ?x where ?x : [area(?x) > 1]", "stands for an individual"),
        ("select ?x where ?x : [size = ?x]", "stands for an individual"),
        ("skeptical ?x : [area(?x) > 1]", "stands for an individual"),
        ("select ?x where ?x : [loc = ?g], [?g > 1]", "`>` needs"),
        ("count select ?x where ?x : [size = ?v], [area(?v) = ?a]", "`area` needs"),
    ],
)
def test_a_variable_of_the_wrong_sort_is_refused(task, message):
    with pytest.raises(InputError, match=message):
        Base(FEATURES, FARM).ask(task)


@pytest.fixture
def distorted(tmp_path):
    """A square of 1 km on the map, so far from its system's meridian that it covers about 0.91 km² of ground."""
    square = shapely.box(2.5e6, 7e6, 2.501e6, 7.001e6)
    geopandas.GeoDataFrame({"name": ["a"], "n": [7]}, geometry=[square], crs=3067).to_parquet(tmp_path / "a.parquet")
    return lambda pattern: Base(FEATURES, f'from "a.parquet" map {pattern}', folder=tmp_path)


@pytest.mark.parametrize(
    ("pattern", "test"),
    [
        ("[size = area(?geometry)]", "9e5 < size < 9.2e5"),
        ("[area(loc) = ?n]", "area(loc) = 7"),
        ("[loc = ?geometry] and [length(loc) > ?n * 2]", "defined loc"),
    ],
)
def test_a_cell_is_a_geometry_inside_a_measure_and_a_number_beside_it(distorted, pattern, test):
    assert distorted(f"?name : {pattern}").ask(f"instances [{test}]") == ["a"]


def test_the_geometry_of_descriptions_bears_on_the_metric(distorted):
    base = distorted("description ?name = [loc = ?geometry]")
    assert base.ask("count descriptions | where [9e5 < area(loc) < 9.2e5]") == 1


def test_a_measure_in_an_axiom_keeps_the_facts_out_of_subsumption_tests():
    assert Locality(Base(FEATURES, FARM, "Small = [area(loc) < 5]").knowledge).has_local_concepts
