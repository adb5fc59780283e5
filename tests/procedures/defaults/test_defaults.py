"""Default theories whose extensions can be worked out by hand, small and large."""

from itertools import product

import pytest
from hypothesis import given

from mereon import Extension, InputError
from mereon.backends.solvers.model_counting import count_models
from mereon.procedures.defaults.grounded import extensions_of
from reference.boxes import wkt
from support import SPACE, Base, randoms

EITHER = "default yes: assume A\ndefault no: assume not A\n"


def individuals(count, concept="Thing"):
    return "\n".join(f"n{number} : {concept}" for number in range(count))


def path(count):
    return "\n".join(f"(n{number}, n{number + 1}) : r, (n{number + 1}, n{number}) : r" for number in range(count - 1))


def test_conclusions_leave_out_what_the_facts_entail():
    base = Base("A <= B\n`a b` : A\ndefault d: if ?x : A assume ?x : B, ?x : C\ndefault once: assume `a b` : D")
    assert base.ask("extensions") == [Extension(("d(`a b`)", "once"), ("`a b` : C", "`a b` : D"))]


def test_conclusions_keep_their_roles_as_they_were_written():
    roles = "role hasPart = inverse partOf\ncar : Whole, wheel : Part"
    default = "default d: if ?x : Whole, ?y : Part assume (?x, ?y) : hasPart, ?x : touches some Road"
    conclusions = ("(car, wheel) : hasPart", "car : touches some Road")
    assert Base(SPACE, roles, default).ask("extensions") == [Extension(("d(car, wheel)",), conclusions)]


def test_no_defaults_give_the_facts_as_the_one_extension():
    assert Base("a : A").ask("extensions") == [Extension((), ())]


def test_a_theory_without_extensions_says_so():
    base = Base(EITHER, "default odd: consistent b : not P then b : P", individuals(40))
    assert base.ask("extensions") == []
    assert base.notes == ["the theory has no extension"]
    assert base.ask("count extensions") == 0
    assert base.ask("credulous n0 : A") is False
    assert base.ask("skeptical n0 : Nothing") is True


def test_defaults_without_justifications_can_make_the_extension_inconsistent():
    base = Base("a : A and not B\nb : Thing\ndefault rule: if A then B\ndefault guess: assume C")
    assert base.extensions() == [["rule(a)", "rule(b)"]]
    assert "inconsistent" in base.notes[0]


def test_a_conclusion_that_contradicts_the_facts_hides_no_prerequisite():
    theory = "default d: assume not C\ndefault odd: if not C and E consistent D then A\ndefault e: if A assume C"
    assert Base("a : E\nA <= not E", theory).ask("count extensions") == 0


def test_parts_interact_through_an_unnamed_region():
    """Any region round a also overlaps b, because b overlaps a; but c is far away."""
    theory = f"""
        a : [loc = {wkt((0, 0, 2, 2))}]
        b : [loc = {wkt((1, 1, 3, 3))}]
        c : [loc = {wkt((7, 7, 8, 8))}]
        role shares = [not this.loc {{dc, ec}} that.loc]
        default park: assume a : inside some Park
        default near: assume b : shares only not Park
        default far: assume c : shares only not Park
    """
    assert Base(SPACE, theory).extensions() == [["far", "near"], ["far", "park"]]


def test_a_bracket_between_individuals_is_an_assertion_in_a_default():
    base = Base(SPACE, "a : A\nb : B\ndefault d: assume [a.loc ec b.loc]")
    assert base.extensions() == [["d"]]
    assert base.ask("skeptical (b, a) : touches") is True


def test_counting_up_to_a_limit():
    base = Base(EITHER, individuals(3))
    assert [base.ask(f"count extensions limit {limit}") for limit in (0, 1, 7, 8, 9, 10**20)] == [0, 1, 7, 8, 8, 8]


def test_prefer_counts_without_specificity_and_is_transitive():
    base = Base(EITHER, "default never: if Z assume Z\na : Thing\nprefer yes over never\nprefer never over no")
    assert base.extensions() == [["yes(a)"]]


def test_a_preference_against_specificity_is_refused():
    base = Base("P <= B\na : P\ndefault b: if B assume F\ndefault p: if P assume not F\nprefer b over p")
    assert base.extensions() == [["b(a)"]]
    with pytest.raises(InputError, match=r"test\.kb:5:8: .* closes a cycle"):
        base.ask("extensions with specificity")


def test_a_preferred_default_that_becomes_ready_too_late_does_not_block():
    steps = "\n".join(f"default s{n}: if S{n} assume S{n + 1}" for n in range(9))
    rivals = "default late: if S9 assume A\ndefault early: if {} assume not A\nprefer late over early\na : S0"
    assert Base(steps, rivals.format("S8")).ask("credulous a : not A") is True
    assert Base(steps, rivals.format("S9")).ask("credulous a : not A") is False


def test_a_delay_in_one_part_lets_a_preferred_default_catch_up_in_another():
    theory = (
        "default step: if S assume P\ndefault high: if P assume A\ndefault low: if S assume not A\nprefer high over low"
    )
    assert Base(theory, "b : S").ask("credulous b : not A") is True
    assert Base(theory, "b : S", "a : P and not S").ask("credulous b : not A") is False


def test_two_parts_cannot_each_wait_for_the_other():
    choices = "\n".join(f"default {name}: assume a : {name}\ndefault un{name}: assume a : not {name}" for name in "AB")
    base = Base(choices, "prefer A over unB\nprefer B over unA")
    assert base.extensions() == [["A", "B"], ["A", "unB"], ["B", "unA"]]


def test_independent_choices_multiply():
    base = Base(EITHER, individuals(500))
    assert base.ask("count extensions") == 2**500
    assert len(set(base.ask("extensions limit 10"))) == base.ask("count extensions limit 10") == 10
    assert base.ask("extensions limit 0") == []
    assert "limit" in base.ask("extensions").reason


def test_the_overview_has_the_common_part_and_the_choices():
    base = Base(EITHER, "a : Thing\nb : B\nB <= A or C\nc : not A\ndefault b: if B assume C")
    overview = extensions_of(base.knowledge, specificity=False).overview()
    assert overview.count == 4
    assert overview.common == Extension(("no(c)", "b(b)"), ("b : C",))
    assert [[one.conclusions for one in choice.alternatives] for choice in overview.choices] == [
        [("a : A",), ("a : not A",)],
        [("b : A",), ("b : not A",)],
    ]


def test_one_large_part_is_counted_without_listing_it():
    """The maximal independent sets of a path are counted by the Padovan numbers."""
    padovan = [1, 1, 2]
    while len(padovan) <= 150:
        padovan.append(padovan[-2] + padovan[-3])
    assert Base(path(150), "default d: assume A and r only not A").ask("count extensions") == padovan[150]


def test_choices_that_hang_on_one_default_are_counted():
    theory = "default on: assume centre : H\ndefault off: assume centre : not H\n"
    theory += "default yes: if centre : H, ?x : N assume ?x : A\ndefault no: if centre : H, ?x : N assume ?x : not A"
    assert Base(theory, individuals(80, "N")).ask("count extensions") == 2**80 + 1


def test_extensions_come_before_all_conflicts_are_known():
    """The facts tie all choices into one component with 2^40 maximal sets of conclusions."""
    edges = "\n".join(f"(centre, n{number}) : r" for number in range(40))
    base = Base(EITHER, edges, "centre : r only (A or B) or r only (not A or C)", "B <= not C")
    listed = base.ask("extensions limit 5")
    assert len(set(listed)) == 5
    assert {len(one.defaults) for one in listed} == {41}


@pytest.mark.slow
def test_a_pattern_follows_edges_and_not_all_tuples():
    base = Base(path(1500), "n0 : A", "default d: if ?x : A, (?x, ?y) : r assume ?y : A")
    assert base.ask("count skeptical ?x : A") == 1500


def test_a_pattern_follows_edges_that_defaults_conclude():
    edges = "\n".join(f"(n{number}, n{number + 1}) : r" for number in range(6))
    base = Base(edges, "default d: if (?x, ?y) : r, (?y, ?z) : r assume (?x, ?z) : r")
    assert base.ask("count skeptical (?x, ?y) : r") == 21


@given(randoms)
def test_models_are_counted_as_a_truth_table_counts_them(random):
    clauses = [
        tuple(
            random.choice([-1, 1]) * variable
            for variable in random.sample(range(1, 10), random.choice([1, 2, 2, 3, 3]))
        )
        for _ in range(random.randint(0, 12))
    ]
    signs = [(-variable, variable) for variable in {abs(literal) for clause in clauses for literal in clause}]
    assert count_models(clauses) == sum(all(set(clause) & set(row) for clause in clauses) for row in product(*signs))
