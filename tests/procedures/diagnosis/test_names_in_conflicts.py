"""Whose values a conflict rests on, where an axiom names an individual, has a role axiom see it, or merges it."""

import pytest

from mereon.render import display
from support import Base

HEIGHTS = """
feature h : integer
role below = [this.h < that.h]
a : [h = 1]
b : [h = 2]
c : [h = 3]
"""
NAMES_C = "Tall <= [h > {c}.h]\n"
ANOTHER = "\nZ <= Nothing\nz : Z"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (NAMES_C + "Top <= not below some Thing\na : Top", ["ab", "ac"]),
        (NAMES_C + "Top <= not below some Thing\na : Top\nrole below <= under\ntransitive role under", ["ab", "ac"]),
        (NAMES_C + "[h = 3] <= Nothing" + ANOTHER, ["c", "z"]),
        (NAMES_C + "a : Tall", ["ac"]),
        ("{a} <= [h > {b}.h]" + ANOTHER, ["ab", "z"]),
        (NAMES_C + "{c} <= B\nB <= Nothing" + ANOTHER, [""]),
        (NAMES_C + "A <= r some {c} and r only B\nThing <= not B\nx : A", ["x"]),
        ("A <= r only Nothing\nx : A\nx : r some {b} and r some {c}", ["bx", "cx"]),
        ("aliases x\nx : {a} and [h = 2]", ["ax"]),
        ("aliases x\nfeature f\n(y, a) : f\n(y, x) : f\nx : [h = 2]", ["axy"]),
        ("aliases x\nclosed P\na : P\nQ <= P\nx : Q and [h = 2]", ["x"]),
        ("feature f\nrole far = [this.h + 2 = that.h]\nrole far <= f\n(a, x) : f", ["acx"]),
        ("role below <= under\nLow <= not inverse under some Thing\nc : Low", ["ac", "bc"]),
        ("role below <= under\nrole under <= [this.h + 1 = that.h]\nx : [h > 2] and [h < 4]", ["ac", "ax"]),
    ],
)
def test_a_row_names_everyone_whose_values_it_needs(text, rows):
    assert Base(HEIGHTS, text).ask("conflicts") == [*map(tuple, rows)]


def test_the_values_on_which_an_alias_disagrees_are_cited():
    (conflict,) = Base(HEIGHTS, "aliases x\nx : {a}\nx : [h = 2]").ask("conflicts").details
    assert [one.text for one in conflict.assertions] == ["a : [h = 1]", "x : {a}", "x : [h = 2]"]


def test_a_conflict_without_names_can_still_have_assertions():
    found = Base("aliases `_:b`\n`_:b` : A\nA <= Nothing").ask("conflicts")
    assert "    - no named individual" in display.conflicts(found.details)


@pytest.mark.parametrize(
    ("text", "task", "note"),
    [
        ("a : A", "conflicts limit 0", "there are conflicts, but the limit is 0"),
        ("description d = A", "conflicts", "this is about the facts; `consistent` also checks the descriptions"),
    ],
)
def test_an_empty_list_does_not_pass_for_consistency(text, task, note):
    base = Base("A <= Nothing", text)
    assert (base.ask(task), base.notes) == ([], [note])
