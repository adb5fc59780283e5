"""The task `conflicts`."""

import csv
import json

import pytest

from mereon import InconsistentError, KnowledgeBase
from mereon.procedures.alcrp import justification
from support import SPACE, Base, run


def box(left, right=None):
    right = right or left + 1
    return f'[loc = wkt("POLYGON(({left} 0, {right} 0, {right} 1, {left} 1, {left} 0))")]'


def strip(size, step=1):
    cell = f"ST_MakeEnvelope(i * {step}, 0, i * {step} + 1, 1)"
    return f'from sql "select i, {cell} as g from range({size}) t(i)" map `c{{i}}` : Cell and [loc = ?g]'


POND = f"pond : Pond and {box(0, 2)}\nshed : Shed and {box(1, 3)}\nbarn : Shed and {box(5)}\n"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (POND, []),
        ("literals p\nThing <= r some A\na : B and not B\nb : p some Thing", [("a",)]),
        ("literals p\nThing <= A\nA <= not C\na : C\nb : p some C", [("a",)]),
        (POND + "Pond <= not overlaps some Shed", [("pond", "shed")]),
        (POND + "Pond <= not overlaps some Thing", [("pond", "shed")]),
        (POND + "Thing <= not overlaps some Thing", [("pond", "shed")]),
        (POND + "Pond <= not [overlaps.loc dc {barn}.loc]", [("barn", "pond", "shed")]),
        (POND + "Dry = not overlaps some Thing\nPond <= Dry", [("pond", "shed")]),
        (POND + "role overlaps <= near\nPond <= not near some Thing", [("pond", "shed")]),
        (POND + "[area(loc) < 1.5] <= Nothing", [("barn",)]),
        (POND + "Shed <= [loc dc {pond}.loc]", [("pond", "shed")]),
        (POND + "{pond} <= [loc ec {barn}.loc]", [("barn", "pond")]),
        (POND + "[pond.loc ec barn.loc]", [("barn", "pond")]),
        (POND + "Pond <= not overlaps some Shed\npond : Pond\nshed : Shed and Shed", [("pond", "shed")]),
        (
            POND + f"barn : {box(0.5, 2.5)}\nPond <= not overlaps some Shed",
            [("barn",), ("barn", "pond"), ("pond", "shed")],
        ),
        (POND + 'barn : [loc = wkt("POLYGON((6 0, 6 1, 5 1, 5 0, 6 0))")]\na : A, a : not A', [("a",)]),
        (POND + "closed Shed\nPond <= touches some Shed", [("pond",)]),
        (POND + "closed Shed, Pond\nPond <= not overlaps some Shed", [("pond", "shed")]),
        (POND + "closed Pond\nShed <= overlaps some Pond", [("barn",)]),
        (POND + "closed loc\nShed <= [defined loc]\nruin : Shed", [("ruin",)]),
        (POND + f"hut : Shed and {box(-1, 0.5)}\nPond <= overlaps max 1 Shed", [("hut", "pond", "shed")]),
        (POND + f"hut : {box(-1, 0.5)}\nPond <= overlaps max 1 Thing", [("hut", "pond", "shed")]),
        (POND + "Shed <= not [distance(this.loc, that.loc) < 3.5] some Pond", [("barn", "pond"), ("pond", "shed")]),
        (
            POND
            + 'feature at : shape\nwell : [at = wkt("POINT(5.5 0.5)")]\n'
            + "Shed <= not [this.loc contains that.at] some Thing",
            [("barn", "well")],
        ),
        ("closed owner\nfeature owner\n(a, b) : owner, (a, c) : owner", [("a", "b", "c")]),
        ("closed A\nB <= A\na : A and B\nb : B", [("b",)]),
        ("a : A and B and C\nA <= not B and not C", [("a",)]),
        ("a : A\na : B\na : C\nA <= not B and not C", [("a",), ("a",)]),
        ("feature n : integer\na : [n = 1]\na : [n = 2]\nb : [n = 0.5]", [("a",), ("b",)]),
        ("feature n : integer\ntotal feature m : integer\nThing <= [m > 0]\na : [m = 0]\nb : [m = 1]", [("a",)]),
        ("feature owner\n(a, b) : owner, (a, c) : owner, (d, b) : owner", [("a", "b", "c")]),
        ("a : r max 1 A\n(a, b) : r, (a, c) : r, (a, d) : r, b : A, c : A", [("a", "b", "c")]),
        ("A <= r some B\nB <= Nothing\na : A\nb : A\nc : C", [("a",), ("b",)]),
        ("[a.loc ntpp b.loc], [b.loc ntpp c.loc], [c.loc ec a.loc], [c.loc po d.loc]", [("a", "b", "c")]),
        ("Thing <= {a} or {b}\nc : A", [("c",)]),
        ("Thing <= A\nA <= Nothing\nfeature n : integer\na : [n = 1] and [n = 2]", [()]),
    ],
)
def test_each_conflict_is_a_row_of_names(text, rows):
    base = Base(SPACE, text)
    assert base.ask("conflicts") == rows
    assert base.ask("count conflicts") == len(rows)
    assert all(one.assertions or not one.names for one in base.ask("conflicts").details)


def test_a_conflict_has_its_own_axioms_and_only_the_values_that_they_read():
    text = (
        POND
        + "feature n : integer\npond : [n = 1]\n"
        + "Pond <= Wet\nWet <= not overlaps some Shed\nShed <= [n > 1]\nbarn : [n = 0]"
    )
    wet, low = sorted(Base(SPACE, text).ask("conflicts").details, key=lambda one: -len(one.names))
    assert [one.text for one in wet.axioms] == ["Pond <= Wet", "Wet <= not overlaps some Shed"]
    assert [one.text.split(" and")[0] for one in wet.assertions] == ["pond : Pond", "shed : Shed"]
    assert [one.text for one in low.axioms] == ["Shed <= [n > 1]"]
    assert low.assertions[-1].text == "barn : [n = 0]"


@pytest.mark.parametrize(
    "axiom",
    [
        "Cell <= not touches some Cell",
        "Cell <= not touches some Thing",
        "[defined loc] <= not touches some Thing",
        "Cell and not Free <= not touches some Cell\nCell <= not Free",
        "Cell and Plot <= not touches some (Cell and Plot)\nCell <= Plot",
    ],
)
def test_a_long_chain_of_conflicts_is_listed_whole(axiom):
    base = Base(SPACE, strip(60), axiom)
    assert len(base.ask("conflicts limit 5")) == 5
    assert base.ask("conflicts") == sorted(tuple(sorted([f"c{i}", f"c{i + 1}"])) for i in range(59))


def test_a_member_of_a_closed_concept_serves_its_neighbours_though_it_is_in_a_conflict():
    found = Base(SPACE, strip(60), "closed Cell\nCell <= touches exactly 2 Cell").ask("conflicts")
    assert found == [("c0",), ("c59",)]
    assert [one.text for one in found.details[0].axioms] == ["closed Cell", "Cell <= touches exactly 2 Cell"]


def test_of_rows_in_a_database_only_the_suspects_are_fetched():
    base = Base("""
        feature n : integer
        feature owner
        Odd <= not Fifth
        from sql "select i from range(1, 30, 2) t(i)" map `n{i}` : Odd
        from sql "select i from range(5, 30, 5) t(i)" map `n{i}` : Fifth
        from sql "select i % 9 as k, i from range(10) t(i)" map `k{k}` : [n = ?i], (`j{k}`, `o{i}`) : owner
    """)
    found = base.ask("conflicts")
    assert found == [("j0", "o0", "o9"), ("k0",), ("n15",), ("n25",), ("n5",)]
    assert [one.row for one in found.details[2].assertions] == [8, 3]
    assert len(base.ask("conflicts limit 2")) == 2
    assert base.knowledge.data.is_resident
    assert not base.knowledge.document.expansions


def test_the_conflict_that_stops_tasks_is_searched_for_once(monkeypatch):
    base, searches = Base(SPACE, strip(80, 2), f"x : X and {box(101)}\nX <= not touches some Cell"), []
    find = justification.Justifier.find
    monkeypatch.setattr(justification.Justifier, "find", lambda *given: searches.append(1) or find(*given))
    for task in ("instances X", "x : Cell"):
        with pytest.raises(InconsistentError, match=r"(?s)`conflicts` lists all.*row 5[12]"):
            base.ask(task)
    assert len(base.ask("why consistent")) == 3
    assert len(searches) == 1


def test_every_output_has_the_rows_and_the_axiom(tmp_path):
    (file := tmp_path / "yard.kb").write_text(SPACE + POND + "Pond <= not overlaps some Shed\nask conflicts\n")
    text = run(file).stdout.splitlines()
    assert [line.strip() for line in text[:4]] == [
        "conflicts: 1 conflict",
        "1 against",
        f"{file}:12: Pond <= not overlaps some Shed",
        "- pond, shed",
    ]
    printed = json.loads(run(file, "--json").stdout)
    assert printed["answer"] == [["pond", "shed"]]
    assert [one["line"] for one in printed["conflicts"][0]["assertions"]] == [9, 10]
    assert [row[:2] for row in csv.reader(run(file, "--format", "csv").stdout.splitlines())][1:] == [
        ["1", "pond"],
        ["1", "shed"],
    ]
    features = json.loads(run(file, "--format", "geojson").stdout)["features"]
    assert [one["geometry"]["type"] for one in features] == ["Polygon", "Polygon"]
    with KnowledgeBase(file) as kb:
        assert kb.conflicts() == [("pond", "shed")]
        assert kb.conflicts(limit=1).details[0].axioms[0].line == 12
        assert len(kb.conflict()) == 3
