"""Z3's answers on strings agree with Python's own comparison and `re`, up to the end of Unicode."""

from itertools import product
from unittest.mock import patch

import pytest
from hypothesis import given, reject

from mereon.backends.domains import arithmetic
from mereon.backends.solvers import smt
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.value_constraints import UnknownValue, ValueConstraint, value_of
from support import Base, randoms

FEATURES = "\n".join(f"feature {name} : string" for name in "stu")
Z3_LAST, TAG, LAST = "\U0002ffff", "\U000e0041", "\U0010ffff"
X, Y = c.Variable("x"), c.Variable("y")
ONE = '[s matches "."] and [t matches "."] and [u matches "."]'


@pytest.mark.parametrize(
    ("task", "answer"),
    [
        (f'satisfiable [s > "{Z3_LAST}"] and [s matches "."]', True),
        (f'satisfiable [s > "{LAST}"] and [s matches "."]', False),
        (f'satisfiable [s > "{LAST}"]', True),
        (r'satisfiable [s matches "[^\x00-\U0002ffff]"]', True),
        (r'satisfiable [s matches "[^\x00-\U0010ffff]"]', False),
        (r'[s matches ".*"] <= [s matches "[\x00-\U0002ffff]*"]', False),
        (r'[s matches ".*"] <= [s matches "[\x00-\U0010ffff]*"]', True),
        (f'[s matches "\\W"] <= [s <= "{Z3_LAST}"]', False),
        (f'[s matches "."] <= [forall x: x < 0 or s <= "{Z3_LAST}"]', False),
        (f'satisfiable {ONE} and ["\U0002fffd" < s < t < u]', True),
        (f'satisfiable {ONE} and ["\U0010fffc" < s < t < u]', True),
        (f'satisfiable {ONE} and [s > "\U0010fffe"] and [t > "\U0010fffe"] and [s != t]', False),
        (f'[s = "a{TAG}"] <= [s matches "a[^a-z]"] and [s > "a{Z3_LAST}"]', True),
        (f'satisfiable {ONE} and [s != t] and [t != s] and ["a" != t]', True),
        ('[s = "\\uffff"] <= [s < "\U00010000"]', True),
        ('satisfiable [s matches "a$"] and [s = "a\\n"]', False),
        ('[s matches "^a$|^(b$|c)"] = [s matches "[a-c]"]', True),
    ],
    ids=ascii,
)
def test_strings_are_decided_over_all_of_unicode(task, answer):
    assert Base(FEATURES).ask(task) is answer


def test_edge_labels_range_over_all_of_unicode():
    base = Base(
        r"""
        schema Any root a:
          a -> b via [self is string]
        schema Low root a:
          a -> b via [self matches "[\x00-\U0002ffff]*"]
        schema All root a:
          a -> b via [self matches "[\x00-\U0010ffff]*"]
        """
    )
    assert [base.ask(f"schema Any <= {name}") for name in ("Low", "All")] == [False, True]


@pytest.mark.parametrize("pattern", ["(", "a{99999999999999999999}", "(?u)a"])
def test_a_value_that_is_no_pattern_leaves_the_match_unknown(pattern):
    answer = Base(FEATURES, f'a : [s = "x"] and [t = "{pattern}"]').ask("a : [s matches t]")
    assert isinstance(answer, Unknown)
    assert "not a regular expression" in answer.reason


def test_a_string_that_is_found_has_no_surrogate_unless_it_must():
    def found(pattern):
        test, unknown = c.Comparison((X, c.Text(pattern)), ("matches",)), UnknownValue(0, "string")
        return value_of(smt.solution([ValueConstraint(test, True, {"x": unknown})])[unknown]).value

    assert found(r"[\ud800-\ue000]{2}") == "\ue000\ue000"
    assert found(r"a\udc00") == "a\udc00"


MARKS = ["\n", "a", "\ud7ff", "\U0002fffe", Z3_LAST, TAG, "\U0010fffe", LAST]


def random_test(random, marks):
    low, high = sorted(random.choices(marks, k=2))
    if random.random() < 0.5:
        forms = [f"[{low}-{high}]", f"[^\0-{high}]", f"[^{low}]", f"({low}$|^{high})", r"\W", r"\S", f"{high}{{1,2}}"]
        return c.Comparison((random.choice([X, Y]), c.Text(random.choice(forms))), ("matches",))
    return c.Comparison(tuple(random.sample([X, Y, c.Text(low)], 2)), (random.choice(["<", "<=", "=", "!="]),))


@given(randoms)
def test_z3_finds_two_characters_just_where_trying_them_does(random):
    marks = random.sample(MARKS, 2)
    tests = [(random_test(random, marks), random.random() < 0.7) for _ in range(3)]
    tests += [(c.Comparison((one, c.Text(".")), ("matches",)), True) for one in (X, Y)]

    def holds(x, y):
        return all(arithmetic.compare(test, {X: x, Y: y}) is positive for test, positive in tests)

    unknowns = {"x": UnknownValue(0, "string"), "y": UnknownValue(1, "string")}
    try:
        with patch.object(smt, "SECONDS", 1):
            found = smt.solution([ValueConstraint(test, positive, unknowns) for test, positive in tests])
    except UndecidedError:
        reject()  # Z3 is incomplete on the order of strings; the cases above pin down what it must decide
    if found is not None:
        assert holds(*(value_of(found[one]) for one in unknowns.values()))
    else:
        codes = {ord(mark) + step for mark in (*marks, *"\0\r z") for step in range(3)}
        tried = [c.Text(chr(code)) for code in codes if code <= ord(LAST)]
        assert not any(holds(x, y) for x, y in product(tried, repeat=2))
