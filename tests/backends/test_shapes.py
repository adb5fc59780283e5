from itertools import combinations, product

import pytest
from hypothesis import given

from mereon import InputError
from mereon.backends.domains import point_sets, shapes
from mereon.language import concepts as c
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from reference import boxes
from reference.databases import OPERATORS
from support import Base, pattern, randoms

FEATURES = "feature at : shape\nfeature loc : region"


def shape(text):
    return pattern(f"a : [at = {text}]")[0].concept.formula.operands[1]


@given(randoms)
def test_unknown_shapes_agree_with_all_subsets_of_a_small_plane(random):
    """The known shapes have at most three points, so four more stand for the rest of the plane."""
    known = [frozenset(points) for size in (1, 2, 3) for points in combinations(range(3), size)]
    every = [frozenset(points) for size in range(1, 8) for points in combinations(range(7), size)]
    tests = [
        (
            random.randrange(2),
            random.choice(["within", "contains", "intersects", "disjoint", "=", "!="]),
            other,
            random.random() < 0.7,
        )
        for other in random.choices([0, 1, *random.sample(known, 3)], k=random.randint(2, 4))
    ]

    def value(end):
        return (
            UnknownValue(end, "shape")
            if isinstance(end, int)
            else shape(f"shape(y = 0 and ({' or '.join(f'x = {x}' for x in end)}))")
        )

    constraints = [
        ValueConstraint(
            c.Comparison((c.Variable("0"), c.Variable("1")), (symbol,)), positive, {"0": value(one), "1": value(other)}
        )
        for one, symbol, other, positive in tests
    ]
    expected = any(
        all(
            OPERATORS[symbol](sets[one], sets[other] if isinstance(other, int) else other) == positive
            for one, symbol, other, positive in tests
        )
        for sets in product(every, repeat=2)
    )
    assert (point_sets.solution(constraints) is not None) == expected


@given(randoms)
def test_formulas_and_polygons_relate_as_boxes_do(random):
    def box():
        (left, right), (bottom, top) = (sorted(random.sample(range(5), 2)) for _ in "xy")
        return left, bottom, right, top

    def spelled(box, *, formula):
        return shape("shape({0} <= x <= {2} and {1} <= y <= {3})".format(*box) if formula else boxes.wkt(box))

    one, other = box(), box()
    assert shapes.relation(spelled(one, formula=random.random() < 0.5), spelled(other, formula=True)) == boxes.relation(
        one, other
    )


@pytest.mark.parametrize(
    ("one", "relation", "other"),
    [
        ("shape(x^2 + y^2 <= 1)", "ec", "shape((x - 2)^2 + y^2 <= 1)"),
        ("shape(x^2 + y^2 <= 1)", "tpp", 'wkt("POLYGON((-1 -1, 1 -1, 1 1, -1 1, -1 -1))")'),
        ("shape(x^2 + y^2 <= 1)", "ntpp", "shape(y >= x^2 - 2)"),
        ("shape(x^2 + y^2 <= 1)", "ec", "shape(1 <= x^2 + y^2 <= 4)"),
        ("shape(x^2 + y^2 <= 1)", "ntpp", "shape(x <= 0 or x >= 0)"),
        ("shape(x^2 + y^2 <= 1)", "eq", "shape(not x^2 > 1 - y^2)"),
        ("shape(y^2 <= x^3 and x <= 1)", "tpp", "shape(x >= 0)"),
        ("shape(exists t: 0 <= t <= 1 and x = 2 * t)", "ec", "shape(x >= 2)"),
        ("shape(x^2 + y^2 <= 2)", "po", "shape(x >= 1.414)"),
    ],
)
def test_a_semi_algebraic_set_serves_as_a_region(one, relation, other):
    assert Base(FEATURES, f"a : [loc = {one}], b : [loc = {other}]").ask("relation a.loc, b.loc") == [relation]


def test_an_unknown_region_composes_through_formulas():
    base = Base(FEATURES, "a : [loc ntpp shape(x^2 + y^2 <= 1)]")
    assert base.ask("a : [loc dc shape(x >= 1)] and [loc within shape(x <= 1)]") is True


@pytest.mark.parametrize(
    "formula", ["x^2 + y^2 < 1", "x^2 + y^2 = 1", "x^2 + y^2 <= 1 or y = 0", "y^2 <= x^2 * (x - 1)", "x < x"]
)
def test_a_set_that_is_not_regular_closed_is_no_region(formula):
    with pytest.raises(InputError, match=r"test.kb:3:\d+: error: .* not regular closed"):
        Base(FEATURES, f"a : [loc = shape({formula})]")


def test_geometries_meet_formulas_exactly_in_a_database_too(tmp_path):
    rows = {
        "on": "POINT(0.6 0.8)",
        "off": "POINT(0.6 0.8000001)",
        "tangent": "LINESTRING(-1 1, 1 1)",
        "far": "POINT(5 5)",
    }
    rows["ring"] = "POLYGON((-3 -3, 3 -3, 3 3, -3 3, -3 -3), (-2 -2, 2 -2, 2 2, -2 2, -2 -2))"
    (tmp_path / "a.csv").write_text("id,at\n" + "\n".join(f'{name},"{text}"' for name, text in rows.items()))
    for more in ("", "A <= r only B", "A <= B or C"):
        base = Base(FEATURES, 'from "a.csv" map ?id : [at = ?at]', more, folder=tmp_path)
        assert base.ask("instances [at intersects shape(x^2 + y^2 <= 1)]") == ["on", "tangent"]
        assert base.ask("instances [at disjoint shape(x^2 + y^2 < 1)]") == sorted(rows)
        assert base.ask("instances [at within shape(exists t: x = 2 * t and y = 2 * t)]") == ["far"]


def test_an_empty_formula_is_no_value():
    assert Base(FEATURES).ask("satisfiable [at = shape(x^2 < 0)] or [at within shape(x^2 < 0)]") is False
    assert Base(FEATURES, "a : [at = shape(x^2 < 0)]").ask("consistent") is False


@pytest.mark.parametrize(
    ("formula", "is_region"),
    [
        ("0 <= x <= 1 and 2 >= y >= 1", True),
        ("x + y >= 0", True),
        ("1 <= x <= 1 and 0 <= y <= 1", False),
        ("x <= y and y <= x", False),
        ("2 <= x <= 1", False),
        ("x / 0 < 1", False),
        ("0 <= x <= 1 and x - x <= 0", True),
    ],
)
def test_half_planes_bound_a_region_if_they_leave_an_interior(formula, is_region):
    assert shapes.is_region(shape(f"shape({formula})")) == is_region
