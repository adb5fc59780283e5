"""The indexed join of known values, against a loop over all pairs."""

import random
from fractions import Fraction

import pytest
import shapely

from mereon.backends.domains import pair_tests, values
from mereon.backends.domains.known_pairs import is_near, true_pairs
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.backends.domains.wording import worded
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.metric import OWN_UNITS, Metric
from mereon.language.syntax.parser import parse
from mereon.language.trees import find
from mereon.language.vocabulary import Vocabulary

FEATURES = "".join(
    f"feature {one}\n"
    for one in ("loc : region", "at : shape", "n : integer", "r : real", "s : string", "lax : region tolerance 30%")
)
INDEXED = [
    "this.loc contains that.at",
    "that.at within this.loc and this.n > 1",
    "this.at crosses that.loc or this.at touches that.at",
    "not this.loc disjoint that.at",
    "this.at overlaps that.at",
    "this.at = that.at",
    "distance(this.loc, that.at) <= 2",
    "distance(this.at, that.at) / 2 + 1 < that.r",
    "not distance(this.at, that.at) > this.r",
    "1 <= distance(this.loc, that.loc) <= 2",
    "this.n = that.n and this.s = that.s",
    "this.r + 0.1 = that.r - 0.2",
    "this.n - that.n < 2 and that.n - this.n < 2",
    "this.s < that.s and (this.n = that.n or this.n - that.n = this.r * 10 - that.r * 10)",
]
OTHERS = [
    "distance(this.loc, that.loc) > 3",
    "area(this.loc) > 2 * length(that.at)",
    "this.r / that.n >= 0.1",
    "not this.r / that.n >= 0.1",
    "this.r * that.r = 0.06 or this.n ^ 2 = that.n",
    "this.n + 1e30 > that.n + 1e30",
    'this.s matches "1.*" and this.at != that.at',
]


def role(text, metric=OWN_UNITS):
    statements = parse(f"{FEATURES}role link = [{text}]", "test")
    vocabulary = Vocabulary(statements, lambda: metric)
    return vocabulary.definitions["link"].formula, vocabulary


def rows(count, seed, side):
    pick = random.Random(seed).randrange

    def row():
        x, y = pick(side), pick(side)
        box = shapely.box(x, y, x + 1 + pick(3), y + 1 + pick(3))
        at = [shapely.Point(x, y), shapely.LineString([(x, y), (x + pick(4), y + 2)]), box][pick(3)]
        numbers = {"n": c.Number(Fraction(pick(side))), "r": c.Number(Fraction(pick(side), 10 if side < 50 else 100))}
        shapes = {"loc": c.Geometry(box.wkb), "lax": c.Geometry(box.wkb), "at": c.Geometry(at.wkt)}
        return {**shapes, **numbers, "s": c.Text(str(pick(side)))}

    return [row() for _ in range(count)]


def given(formula, left, right):
    return {one: (left if one.root == "this" else right)[one.feature] for one in find(formula, c.Chain)}


@pytest.mark.parametrize("text", INDEXED + OTHERS)
def test_the_join_finds_what_a_loop_finds(text):
    (formula, vocabulary), lefts, rights = role(text), rows(30, 1, 12), [*rows(25, 2, 12), *rows(3, 1, 12)]
    expected = [
        (i, j)
        for i, left in enumerate(lefts)
        for j, right in enumerate(rights)
        if values.decide(formula, given(formula, left, right), vocabulary)
    ]
    assert true_pairs(formula, lefts, rights, vocabulary) == expected


@pytest.mark.parametrize("text", INDEXED)
def test_few_pairs_are_tested(text, monkeypatch):
    tested, holding = [], pair_tests.PairTests.holding

    def counting(self, formula, pairs):
        tested.append(pairs.shape[1])
        return holding(self, formula, pairs)

    monkeypatch.setattr(pair_tests.PairTests, "holding", counting)
    formula, vocabulary = role(text)
    true_pairs(formula, rows(300, 1, 200), rows(300, 2, 200), vocabulary)
    assert max(tested) < 3000


@pytest.mark.parametrize("feature", ["loc", "lax"])
def test_rcc8_is_that_of_the_spatial_index(feature):
    lefts, index = rows(40, 3, 6), SpatialIndex()
    lefts = list({row["loc"]: row for row in lefts}.values())
    for row in lefts:
        index.number(row[feature], role("1 = 1")[1].tolerance(feature))
    for name, text in [("ec", "touches"), ("po", "overlaps"), ("ec", "ec"), ("po", "po")]:
        formula, vocabulary = role(f"this.{feature} {text} that.{feature}")
        expected = {pair for x, y, found in index.pairs() if found == name for pair in ((x, y), (y, x))}
        assert expected and set(true_pairs(formula, lefts, lefts, vocabulary)) == expected


def test_a_formula_is_related_but_not_measured():
    disc = role("this.at = shape(x^2 + y^2 <= 1)")[0].operands[1]
    points = [{"at": c.Geometry(f"POINT({x} 0)")} for x in range(20)]
    formula, vocabulary = role("this.at within that.at")
    assert true_pairs(formula, points, [{"at": disc}, *points[5:15]], vocabulary)[:3] == [(0, 0), (1, 0), (5, 1)]
    with pytest.raises(UndecidedError, match="cannot be measured"):
        true_pairs(role("distance(this.at, that.at) < 1")[0], points, [{"at": disc}], vocabulary)


def test_a_join_on_the_ellipsoid_passes_the_antimeridian_and_the_pole():
    places = ["179.999 0", "-179.999 0", "0 89.999", "180 89.999", *(f"{x} 10" for x in range(20))]
    points = [{"at": c.Geometry(f"POINT({place})")} for place in places]
    formula, vocabulary = role("0 < distance(this.at, that.at) <= 300", Metric(system="EPSG:4326"))
    assert true_pairs(formula, points, points, vocabulary) == [(0, 1), (1, 0), (2, 3), (3, 2)]


@pytest.mark.parametrize(
    ("text", "near"),
    [
        ("this.loc {ec, po} that.loc and this.n < that.n", True),
        ("distance(this.loc, that.at) < this.r or this.at within that.loc", True),
        ("not this.loc dc that.loc", True),
        ("this.loc {dc, ec} that.loc", False),
        ("this.loc po that.loc or this.n = that.n", False),
        ("this.n = that.n", False),
        ("distance(this.loc, that.loc) >= 1", False),
        ("this.at within this.loc", False),
    ],
)
def test_is_near(text, near):
    assert is_near(*role(text)) == near


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("area(this.loc) < 40", "area 31.2 m², below 40"),
        ("31.2 < area(this.loc)", "area 31.2003 m², above 31.2"),
        ("distance(this.loc, that.at) >= 30", "distance 0 m, not at least 30"),
        ("this.loc contains that.at and this.loc {dc, eq} that.loc", "contains; eq"),
        ("this.loc touches that.at", "not touches"),
        ("this.n + 1 = that.n", "this.n + 1 = 3, not equal to n 2"),
    ],
)
def test_wording(text, words):
    row = {"loc": c.Geometry(shapely.box(0, 0, 10, 3.12003).wkt), "at": c.Geometry("POINT(1 1)")}
    row["n"] = c.Number(Fraction(2))
    formula, vocabulary = role(text, Metric())
    assert worded(formula, given(formula, row, row), vocabulary) == words
