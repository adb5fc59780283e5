"""The notes that say when the open world keeps a query from having answers."""

import re

import pytest

from support import Base

TOWN = """
feature loc : region
feature floors : integer
role touches = [this.loc ec that.loc]
from sql "select i, ST_MakeEnvelope(i, 0, i + 1, 1) as g from range(3) t(i)" map `h{i}` : House and [loc = ?g]
from sql "select ST_MakeEnvelope(3, 0, 4, 1) as g" map green : Park and [loc = ?g]
(h0, ann) : owner, ann : Person, h0 : [floors = 3]
"""
NO_OUTLINE = 'from sql "select 7 as i, cast(null as varchar) as g" map `p{i}` : Park and [loc = ?g]\n'


def notes(task, *more):
    base = Base(TOWN, *more)
    base.ask(task)
    return base.notes


@pytest.mark.parametrize(
    ("task", "closed", "number"),
    [
        ("instances House and not touches some Park", "Park", 2),
        ("instances House and touches only not Park", "Park", 2),
        ("instances House and touches max 1 House", "House", 2),
        ("instances House and touches exactly 2 House", "House", 1),
        ("instances House and not Park", "Park", 3),
        ("instances House and not [floors > 2]", "floors", 2),
        ("instances House and not owner some Thing", "owner", 2),
        ("select ?x where ?x : not touches some Park", "Park, loc", 4),
    ],
)
def test_closing_what_the_note_names_gives_the_answers_that_it_promises(task, closed, number):
    (note,) = notes(task)
    assert re.search(f"world is open.*`closed {closed}` or `.*not known.*` would give {number} answer", note)
    assert len(Base(TOWN, f"closed {closed}").ask(task)) == number


@pytest.mark.parametrize(
    "task",
    [
        "instances Park and not touches some House",
        "instances Person and Park",
        "instances House and not House",
        "instances House",
        "h2 : not touches some Park",
        "h0 : Park",
    ],
)
def test_there_is_no_note_where_closing_would_change_nothing(task):
    assert notes(task) == []


def test_a_name_that_axioms_derive_is_not_offered_for_closing():
    (note,) = notes("h0 : not Green", "Park <= Green")
    assert note.endswith("; `not known (Green)` would give a yes")


def test_a_name_that_a_default_concludes_is_not_offered_for_closing():
    (note,) = notes("h0 : not Quiet", "default d: if House assume Quiet")
    assert "closed" not in note


def test_the_row_without_geometry_is_named():
    (note,) = notes("count instances House and not touches some Park", NO_OUTLINE, "closed Park")
    assert re.search(r"p7 at test.kb:\d+ \(row 1\) has no `loc`.*`closed loc`", note)
    (note,) = notes("count instances House and not touches some Park", NO_OUTLINE)
    assert re.search(r"p7 at test.kb:\d+ \(row 1\) has no `loc`.*`closed Park, loc`", note)
    (note,) = notes("p7 : touches some House", NO_OUTLINE, "closed Park")
    assert re.fullmatch(r"this stays open: p7 at test.kb:\d+ \(row 1\) has no `loc`", note)


def test_a_subject_without_geometry_is_named():
    (note,) = notes("p7 : not touches some House", NO_OUTLINE, "closed House")
    assert re.search(r"p7 at test.kb:\d+ \(row 1\) has no `loc`.*`closed loc`", note)


def test_a_default_that_the_open_world_keeps_idle_is_named():
    default = "default d: if House and not touches some Park assume Noisy"
    for task in ("count extensions", "skeptical ?x : Noisy"):
        (note,) = notes(task, default)
        assert re.fullmatch("the default d never applies.*`closed Park` would give it 2 matches", note)
    assert notes("count extensions", default, "closed Park") == []
