"""`why` with measured values, closed names and many rows."""

import pytest

from mereon.procedures.alcrp.factory import TableauFactory
from mereon.procedures.alcrp.translation.refinements import Refinements
from support import Base

STREET = """
feature loc : region
feature at : shape
role close = [distance(this.loc, that.loc) <= 3]
role holds = [this.loc contains that.at]
role touches = [this.loc ec that.loc]
from sql "select i, ST_MakeEnvelope(i * 10, 0, i * 10 + 1 + i % 10, 3) as g from range(300) t(i)"
  map `b{i}` : Building and [loc = ?g]
kiosk : Shop and [at = wkt("POINT(1500.5 1)")]
green : Park and [loc = wkt("POLYGON((1500 5, 1501 5, 1501 6, 1500 6, 1500 5))")]
"""
DEFAULTS = """
default shop: if Building and holds some Shop assume Retail
default shed: if Building and [area(loc) < 4] assume Shed
prefer shop over shed
Retail <= not Shed
"""


def why(task, *more):
    base = Base(STREET, *more)
    return [line.partition(": ")[2] if "test.kb" in line else line for line in base.ask(f"why {task}")], base.notes


@pytest.mark.parametrize(
    ("task", "size", "comment"),
    [
        ("b151 : [area(loc) < 7]", 1, "# area 6, below 7"),
        ("b151 : [area(loc) < 4]", 1, "# area 6, not below 4"),
        ("b150 : close some Park", 2, "# b150 to green: distance 2, at most 3"),
        ("b150 : holds some Shop", 2, "# b150 contains kiosk"),
        ("[b159.loc touches b160.loc]", 2, "# b159 touches b160"),
        ("b159 : touches min 1 Building", 2, "# b159 ec b160"),
        ("b159 : close min 3 Building", 3, "distance 1, at most 3"),
        ("b158 : mu X. {b160} or close some X", 3, "distance 1, at most 3"),
    ],
)
def test_a_proof_shows_what_was_measured(task, size, comment):
    lines, _ = why(task)
    assert len(lines) == size
    assert any(comment in line for line in lines)


def test_only_the_surroundings_are_searched(monkeypatch):
    sizes, partial = [], TableauFactory.partial
    monkeypatch.setattr(
        TableauFactory, "partial", lambda self, some, **how: sizes.append(len(some)) or partial(self, some, **how)
    )
    why("b150 : close some Park")
    assert max(sizes) < 30


def test_a_closed_name_is_a_premise_that_stands_for_its_members():
    (row, closed), _ = why("b152 : not close some Park", "closed Park, Shop")
    assert row.startswith("b152 : Building and [loc = ")
    assert closed == "closed Park  # Park is stated of 1; b152 to green: distance 19.1, not at most 3"


def test_a_negative_query_on_an_open_map_needs_no_witnesses(monkeypatch):
    monkeypatch.setattr(Refinements, "fill", lambda *_: pytest.fail("a witness was made"))
    base = Base(STREET)
    assert base.ask("instances Building and not close some Park") == []
    assert base.ask("b7 : not close some Park") is False
    assert base.notes[0].endswith("`closed Park` or `not known (close some Park)` would give 298 answers")


def test_a_long_geometry_is_cut_short():
    ring = ", ".join(f"{x}.123456789 {x * x}" for x in (*range(9), 0))
    base = Base(f'feature loc : region\na : [loc = wkt("POLYGON(({ring}))")] and A')
    assert base.ask("why a : A") == ['test.kb:2: a : [loc = wkt("POLYGON((0.12345 0, ...))")] and A']


def test_a_no_on_a_large_map_shows_only_the_surroundings():
    lines, (note,) = why("b152 : close some Park")
    assert lines[0].startswith("b152 : Building")
    assert len(lines) < 10
    assert "leaves out the facts about 295 other individuals" in note


def test_a_default_is_explained_with_its_measures():
    base = Base(STREET, DEFAULTS)
    concluded, row = base.ask("why skeptical b140 : Shed")
    assert concluded.endswith("b140 : Shed  # by the default shed(b140)")
    assert row.endswith("# area 3, below 4")
    (lacking,) = base.ask("why skeptical b141 : Shed")
    assert lacking.endswith("lacks its prerequisite b141 : Building and [area(loc) < 4]  # area 6, not below 4")
    blocked = "\n".join(base.ask("why skeptical b150 : Shed"))
    assert "shed(b150) is blocked" in blocked
    assert "# b150 contains kiosk" in blocked


def test_a_conflict_shows_the_measure_that_fails_beside_one_that_holds():
    base = Base(
        "feature loc : region",
        'yard : Yard and [loc = wkt("POLYGON((0 0, 50 0, 50 50, 0 50, 0 0))")]',
        'hut : Hut and [loc = wkt("POLYGON((1 1, 5 1, 5 6, 1 6, 1 1))")]',
        "Hut and [this.loc within that.loc] some Yard <= [area(loc) > 100]",
    )
    (line,) = (line for line in base.ask("why consistent") if "hut :" in line)
    assert "# area 20" in line
