"""Measures of geometries that are not stated, and their ties to points and lines."""

import pytest
from hypothesis import given

from mereon.language.answers import Unknown
from reference.grid_worlds import random_world, true_test
from support import Base, fewer, randoms

MAP = """
feature loc : region
feature at : shape
role lies_in = [this.at within that.loc]
role near = [distance(this.loc, that.at) <= 3]
farm : Farm and [loc = wkt("POLYGON((0 0, 6 0, 6 4, 0 4, 0 0))")]
barn : [loc = wkt("POLYGON((1 1, 3 1, 3 2, 1 2, 1 1))")]
lake : Lake and [loc = wkt("POLYGON((20 0, 22 0, 22 2, 20 2, 20 0))")]
pump : Pump and [at = wkt("POINT(2 1.5)")]
mast : [at = wkt("POINT(11 0)")]
buoy : [at = wkt("POINT(21 1)")]
track : [at = wkt("LINESTRING(-2 3, 9 3)")]
lawn : [at = wkt("POLYGON((4 1, 5 1, 5 2, 4 2, 4 1))")]
a : Thing, b : Thing
"""


@pytest.mark.parametrize(
    ("facts", "entailed", "open_"),
    [
        ("a : [defined loc]", "a : [area(loc) > 0 and length(loc) > 0]", "a : [area(loc) > 1]"),
        ("a : [defined at]", "a : [area(at) >= 0]", "a : [length(at) > 0]"),
        ("[a.loc tpp b.loc], [b.loc within farm.loc]", "a : [area(loc) < 24]", "b : [area(loc) < 24]"),
        ("[a.loc tpp b.loc]", "[area(a.loc) < area(b.loc)]", "[length(a.loc) < length(b.loc)]"),
        ("[a.loc contains barn.loc]", "a : [area(loc) >= 2]", "a : [area(loc) > 2]"),
        ("[a.loc within farm.loc], a : [area(loc) >= 24]", "[a.loc eq farm.loc]", "[a.loc po b.loc]"),
        ("[a.loc eq farm.loc]", "a : [length(loc) = 20 and distance(loc, {mast}.at) = 5]", "a : Farm"),
        ("[a.loc ec b.loc]", "[distance(b.loc, a.loc) = 0], [a.loc touches b.loc]", "[a.loc overlaps b.loc]"),
        ("[a.loc dc b.loc]", "[distance(a.loc, b.loc) > 0]", "[distance(a.loc, b.loc) > 1]"),
        ("[distance(a.loc, b.loc) > 2]", "[a.loc dc b.loc], [distance(b.loc, a.loc) > 1]", "[a.loc dc farm.loc]"),
        ("[distance(a.loc, barn.loc) = 0]", "[a.loc intersects farm.loc]", "[a.loc ec barn.loc]"),
        ("[a.loc ntpp farm.loc]", "[distance(a.loc, mast.at) >= 5]", "(a, mast) : near"),
        ("[a.loc contains barn.loc]", "a : near some Pump, (pump, a) : lies_in", "(mast, a) : lies_in"),
        ("(pump, a) : lies_in, [a.loc tpp b.loc]", "(pump, b) : lies_in", "[a.loc within farm.loc]"),
        ("(mast, a) : lies_in, (mast, b) : lies_in", "[a.loc intersects b.loc]", "[a.loc {po, eq} b.loc]"),
        ("(buoy, a) : lies_in", "[not a.loc {dc, ec} lake.loc], [not a.loc within farm.loc]", "[a.loc po lake.loc]"),
        ("[track.at within a.loc]", "[not a.loc within farm.loc]", "[a.loc contains farm.loc]"),
        ("[track.at intersects a.loc]", "[not a.loc within barn.loc]", "[not a.loc within farm.loc]"),
        ("[a.loc ntpp farm.loc], [track.at intersects a.loc]", "[not a.loc contains track.at]", "a : Farm"),
        ("[track.at crosses a.loc]", "[not track.at touches a.loc]", "[a.loc intersects farm.loc]"),
        ("[mast.at touches a.loc], [a.loc ntpp b.loc]", "[not mast.at touches b.loc]", "[a.loc dc farm.loc]"),
        ("[a.loc within lawn.at]", "[a.loc ntpp farm.loc], a : [area(loc) <= 1]", "a : [area(loc) < 1]"),
        (
            "[a.at crosses track.at]",
            "[distance(a.at, track.at) = 0], [track.at crosses a.at]",
            "[a.at within farm.loc]",
        ),
        ("[a.at = track.at]", "a : [length(at) = 11], [a.at crosses farm.loc]", "[a.at touches farm.loc]"),
        ("[a.at within b.loc], [b.loc tpp barn.loc]", "[a.at within farm.loc]", "[a.at = pump.at]"),
        ("(a, b) : owns, [b.loc tpp barn.loc], [a.loc eq farm.loc]", "a : [area(owns.loc) < area(loc)]", "a : Farm"),
    ],
)
def test_what_follows_and_what_does_not(facts, entailed, open_):
    base = Base(MAP, facts)
    assert [base.ask(task) for task in ("consistent", entailed, open_)] == [True, True, False]


def test_an_unnamed_region_around_a_point_meets_the_map():
    axioms = "Buoy <= lies_in some Zone\nLake <= not [this.loc intersects that.loc] some Zone\n"
    assert Base(MAP, axioms).ask("instances not Buoy") == ["buoy"]
    assert Base(MAP, axioms, "mast : Buoy").ask("consistent") is True


def test_a_large_overlay_is_made_only_when_it_is_needed():
    rows = 'from sql "select i, ST_Point(i, 1) as g from range(120) t(i)" map `p{i}` : [at = ?g]'
    base = Base(MAP, rows, "[a.loc contains barn.loc], b : A or B")
    assert base.ask("instances [at within {a}.loc]") == ["p1", "p2", "p3", "pump"]


def test_measures_order_the_concepts():
    base = Base(MAP, "Small = [area(loc) < 40]\nTiny = [area(loc) < 4]\nShort = [length(at) < 0]")
    assert [base.ask(task) for task in ("Tiny <= Small", "Small <= Tiny", "satisfiable Short")] == [True, False, False]
    assert not isinstance(base.ask("classify"), Unknown)
    assert base.ask("why Small <= Tiny")


def test_the_containment_calculus_measures_stated_shapes():
    lines = 'a : [at = wkt("LINESTRING(0 0, 9 0)")]\nb : [at = wkt("LINESTRING(1 -1, 1 1)")]'
    base = Base("feature at : shape", lines)
    assert base.ask("instances [length(at) > 8]", "containment") == ["a"]
    assert base.ask("instances [at crosses {a}.at]", "containment") == ["b"]
    assert base.ask("[length(at) > 8] <= [length(at) > 2]") is True


def test_a_point_in_a_sliver_is_no_conflict():
    base = Base(
        """
        feature loc : region tolerance 5%
        feature at : shape
        west : [loc = wkt("POLYGON((0 0, 101 0, 101 9, 0 9, 0 0))")]
        east : [loc = wkt("POLYGON((100 0, 200 0, 200 9, 100 9, 100 0))")]
        stone : [at = wkt("POINT(100.5 4)")]
        [stone.at within plot.loc], [plot.loc tpp west.loc]
        """
    )
    assert [base.ask("consistent"), base.ask("[plot.loc ec east.loc]")] == [True, True]


STICKING_OUT = """
feature loc : region tolerance 5%
feature at : shape
field : [loc = wkt("POLYGON((0 0, 100 0, 100 10, 0 10, 0 0))")]
resurveyed : [loc = wkt("POLYGON((0 0, 101 0, 101 10, 0 10, 0 0))")]
strip : [loc = wkt("POLYGON((50 0, 102 0, 102 5, 50 5, 50 0))")]
stone : [at = wkt("POINT(101.5 2)")]
mast : [at = wkt("POINT(200 2)")]
"""


def test_a_part_that_sticks_out_does_not_prove_everything_of_a_region_around_it():
    base = Base(STICKING_OUT, "[plot.loc contains strip.loc], [plot.loc within field.loc]")
    assert base.ask("instances [at within {plot}.loc]") == ["stone"]
    assert base.ask("instances [not at within {plot}.loc]") == ["mast"]
    assert [base.ask(f"plot : [area(loc) {test}]") for test in ("<= 1000", "> 5000")] == [True, False]
    assert "tolerance" in base.ask("[distance(plot.loc, mast.at) < 1]").reason


@pytest.mark.parametrize("measure", ["area", "length"])
def test_a_region_that_equals_two_by_the_tolerance_has_no_known_measure(measure):
    base = Base(STICKING_OUT, "[plot.loc eq field.loc], [plot.loc eq resurveyed.loc]")
    assert "tolerance" in base.ask(f"plot : [{measure}(loc) > 5000]").reason


def test_nothing_is_guessed_of_a_formula():
    base = Base(MAP, "[a.loc within shape(x^2 + y^2 <= 1)]")
    assert isinstance(base.ask("a : [area(loc) < 4]"), Unknown)


@pytest.mark.slow
@fewer
@given(randoms)
def test_only_what_is_true_of_a_secret_world_is_entailed(random):
    world = random_world(random)
    secret = random.sample(list(world), random.randint(1, 4))
    facts = [f"[defined {name}]" if name in secret else f'[{name} = wkt("{world[name]}")]' for name in world]
    facts += [f"[{true_test(random, world)}]" for _ in range(random.randint(3, 12))]
    text = "feature loc : region\nfeature at : shape\n" + "\n".join(facts)
    base = Base(text)
    assert base.ask("consistent", "tableau") is True, text
    for test in (true_test(random, world) for _ in range(4)):
        assert base.ask(f"[not ({test})]", "tableau") is False, f"{text}\n{test}"


def test_a_plan_does_not_promise_to_measure_a_formula():
    base = Base("feature loc : region", "a : [distance(loc, shape(1 <= x <= 3 and 1 <= y <= 3)) <= 1]")
    assert "; may end unknown (a `shape` formula has no measures" in base.ask("plan consistent")


def test_a_plan_does_not_promise_contact_with_a_shape_that_is_not_stated():
    base = Base("feature at : shape", 'A <= [at touches wkt("LINESTRING(0 0, 2 0)")]')
    assert "; may end unknown (`touches`" in base.ask("plan classify")
