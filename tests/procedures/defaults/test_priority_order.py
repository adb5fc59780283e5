"""The order of priorities is that of `programs/defaults/order.lp`."""

import pytest

from mereon import KnowledgeBase
from mereon.backends.solvers import program_loader
from support import Base

THROUGH_AN_IDLE_DEFAULT = """
a : Thing
default yes: assume A
default idle: if Z assume Z
default no: assume not A
prefer yes over idle
prefer idle over no
"""
PENGUIN = "P <= B\na : P\ndefault b: if B assume F\ndefault p: if P assume not F"


@pytest.mark.parametrize(
    ("source", "task", "rule"),
    [
        (THROUGH_AN_IDLE_DEFAULT, "count extensions", "path(Upper, Lower, preference) :- step(Upper, Middle"),
        (PENGUIN, "count extensions with specificity", "stronger(Upper, Lower, Overlap) :-"),
    ],
    ids=["transitivity", "specificity"],
)
def test_deleting_a_rule_from_a_copy_changes_the_answer(tmp_path, source, task, rule):
    before, _, rest = program_loader.source("defaults/order").partition("\n" + rule)
    (tmp_path / "mine/defaults").mkdir(parents=True)
    (tmp_path / "mine/defaults/order.lp").write_text(f"{before}\n{rest.partition('.')[2]}")
    (tmp_path / "theory.kb").write_text(source)
    assert Base(source).ask(task) == 1
    with KnowledgeBase(tmp_path / "theory.kb", programs=tmp_path / "mine") as changed:
        assert changed.ask(task) == 2


def test_the_program_is_not_run_without_priorities():
    with program_loader.recording() as calls:
        assert Base(PENGUIN).ask("count extensions") == 2
    assert calls
    assert not any("defaults/order" in call.programs for call in calls)


def test_a_long_chain_of_preferences_orders_its_ends():
    idle = [f"default d{n}: if Z assume Z\nprefer d{n - 1} over d{n}" for n in range(1, 150)]
    ends = "a : Thing\ndefault d0: assume A\ndefault last: assume not A\nprefer d149 over last"
    assert Base(*idle, ends).extensions() == [["d0(a)"]]


def test_specificity_sees_what_the_axioms_say_of_one_individual():
    """By the axioms, a penguin is a bird if it is tux, but not otherwise."""
    base = Base("P and {tux} <= B\ntux : P, pip : P and B", PENGUIN.partition("a : P")[2])
    assert base.extensions("with specificity") == [["b(pip)", "p(tux)"], ["p(pip)", "p(tux)"]]


def test_specificity_allows_for_aliases():
    """Two values of a feature would be contradictory, and so stronger than anything, if the names had to differ."""
    theory = """
        aliases b, c
        feature f
        a : A, (a, b) : f, (a, c) : f, b : B, c : C
        default two: if (a, ?x) : f, (a, ?y) : f assume a : F
        default one: if a : A assume a : not F
    """
    assert Base(theory).ask("count extensions with specificity") == 2


def test_specificity_keeps_the_variables_of_an_inverse_role_in_their_places():
    theory = """
        role hasPart = inverse partOf
        role partOf : Part -> Thing
        (car, wheel) : hasPart
        default fitted: if (?x, ?y) : hasPart assume ?y : not Spare
        default loose: if Part assume Spare
    """
    assert Base(theory).extensions("with specificity") == [["fitted(car, wheel)"]]
