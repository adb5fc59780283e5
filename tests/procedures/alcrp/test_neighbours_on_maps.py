"""Counting on defined roles, defined roles below plain ones, and reachability."""

import pytest

from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.possible_pairs import PossibleEdges
from reference.boxes import wkt
from support import SPACE, Base, pattern


def strip(*places):
    """Unit squares in a row. Those at consecutive places touch."""
    return SPACE + "\n".join(f"s{at} : Plot and [loc = {wkt((at, 0, at + 1, 1))}]" for at in places)


ROW = strip(0, 1, 2, 3, 7, 8)
COAST = "(mu X. Coast or touches some X)"


@pytest.mark.parametrize(
    ("more", "concept", "expected"),
    [
        ("", "touches min 2 Plot", ["s1", "s2"]),
        ("", "touches max 2 Plot", []),
        ("closed Plot", "touches exactly 1 Plot", ["s0", "s3", "s7", "s8"]),
        ("closed Plot\nlost : Plot", "touches max 2 Plot", ["s0", "s3", "s7", "s8"]),
        ("closed Plot, loc\nlost : Plot", "touches max 1 Plot", ["lost", "s0", "s3", "s7", "s8"]),
        ("lost : Plot, (lost, s0) : touches", "touches min 2 Plot", ["s0", "s1", "s2"]),
        ("aliases lost\nlost : Plot, (lost, s0) : touches", "touches min 2 Plot", ["s1", "s2"]),
        ("s1 : touches max 1 Wet, s0 : Wet", "not Wet", ["s2"]),
        ("s0 : touches max 1 Plot and touches some (Plot and Wet)", "Wet", ["s1"]),
        ("closed Plot\ns1 : touches min 2 (Plot and Wet)", "Wet", ["s0", "s2"]),
        ("touches min 2 Plot <= Inner", "Inner", ["s1", "s2"]),
        ("", "[distance(this.loc, that.loc) <= 1] min 4 Plot", ["s1", "s2"]),
        ("closed Plot", "[distance(this.loc, that.loc) <= 1] max 2 Plot", ["s7", "s8"]),
    ],
)
def test_counting_neighbours(more, concept, expected):
    assert Base(ROW, more).ask(f"instances {concept}") == expected


def test_unnamed_neighbours_make_up_a_number():
    base = Base(ROW, "s1 : touches exactly 5 Plot")
    assert base.ask("s1 : touches min 4 Thing") is True
    assert base.ask("s1 : touches min 6 Thing") is False
    assert base.ask("touches min 12 Plot <= touches min 11 Plot") is True
    assert Base(ROW, "s1 : touches max 1 Plot").ask("consistent") is False


def test_a_number_beyond_the_solver_s_integers_refutes_nothing():
    assert Base(ROW, "s1 : touches exactly 3000000000 Plot").ask("consistent") is not False
    assert Base(ROW, "closed Plot").ask("count instances touches max 3000000000 Plot") == 6


@pytest.mark.parametrize(
    ("more", "concept", "expected"),
    [
        ("s1 : near only Wet", "Wet", ["s0", "s2"]),
        ("s0 : Wet", "near some Wet", ["s1"]),
        ("(s0, s8) : near", "near min 2 Plot", ["s0", "s1", "s2"]),
        ("s0 : near max 1 Thing and near some Wet", "Wet", ["s1"]),
        ("role near : Start -> End\nlone : [defined loc]", "Start and End", ["s0", "s1", "s2", "s3", "s7", "s8"]),
        ("transitive role near\ns8 : near only Wet", "Wet", ["s7", "s8"]),
        ("transitive role near\n(s3, s7) : near, s8 : Wet", "near some Wet", ["s0", "s1", "s2", "s3", "s7", "s8"]),
        ("transitive role near\ns7 : inverse near only Wet", "Wet", ["s7", "s8"]),
        ("s0 : touches some Wet", "near some Wet", ["s0"]),
    ],
)
def test_a_defined_role_below_a_plain_one(more, concept, expected):
    assert Base(ROW, "role touches <= near", more).ask(f"instances {concept}") == expected


@pytest.mark.parametrize(
    ("more", "size"), [("", 8), ("transitive role near", 20), ("(s3, s7) : near, ann : Person", 9)]
)
def test_a_pattern_on_the_plain_role_follows_the_map(more, size):
    base = Base(ROW, "role touches <= near", more)
    reasoner = tableaux(base.knowledge).whole
    everyone, role = set(reasoner.tableau.named), reasoner.translator.table.atom("role", "near")
    assert PossibleEdges(reasoner.tableau).pairs(role, everyone, everyone, reasoner.evaluator.holders).size == size
    assert base.ask("count select ?x, ?y where (?x, ?y) : near") == size


def test_a_defined_role_below_or_apart_from_another():
    assert Base(ROW, "role touches <= overlaps").ask("consistent") is False
    assert Base(ROW, "role touches <= not meets").ask("consistent") is False
    assert Base(ROW, "role overlaps <= touches").ask("satisfiable overlaps some Thing") is False


@pytest.mark.parametrize(
    ("more", "concept", "expected"),
    [
        ("", COAST, ["s0", "s1", "s2", "s3"]),
        ("", "mu X. {s8} or touches some X", ["s7", "s8"]),
        ("", f"not {COAST}", []),
        ("closed Coast", f"not {COAST}", []),
        ("closed Coast, loc", f"not {COAST}", ["s7", "s8"]),
        ("closed Coast, Plot", "not mu X. Coast or touches some (Plot and X)", ["s7", "s8"]),
        ("s7 : Coast or touches some Coast", COAST, ["s0", "s1", "s2", "s3", "s7", "s8"]),
        (f"{COAST} <= Mainland", "Mainland", ["s0", "s1", "s2", "s3"]),
        (f"closed loc\ns7 : {COAST} and not Coast", "Coast", ["s0", "s8"]),
        ("s2 : Coast", "mu X. Coast or touches min 2 X", ["s0", "s1", "s2"]),
        ("", "nu X. Plot and touches some X", ["s0", "s1", "s2", "s3", "s7", "s8"]),
    ],
)
def test_reachability(more, concept, expected):
    assert Base(ROW, "s0 : Coast", more).ask(f"instances {concept}") == expected


def test_a_least_fixpoint_does_not_hold_by_running_in_a_circle():
    facts = f"s0 : Coast, s7 : {COAST}, s8 : {COAST}"
    assert Base(ROW, facts).ask("consistent") is True
    assert Base(ROW, facts, "closed Coast, loc").ask("consistent") is False


def test_a_least_fixpoint_is_founded_by_a_stated_successor_below_an_only():
    game = Base("closed move, Won\n(a, b) : move, (b, c) : move, (d, d) : move, c : Won")
    assert game.ask("instances not mu X. Won or move only move some X") == ["b", "d"]
    claim = "closed loc, Coast\ns3 : mu X. Coast or touches only touches some X"
    assert Base(ROW, claim, "s0 : Coast").ask("consistent") is False
    assert Base(ROW, claim, "s1 : Coast").ask("consistent") is True


def test_a_default_concludes_a_least_fixpoint_only_where_it_can_hold():
    base = Base(ROW, f"closed Coast, loc\ns0 : Coast\nLinked = {COAST}\ndefault link: if Plot assume Linked and Served")
    assert base.ask("skeptical ?x : Served") == [("s0",), ("s1",), ("s2",), ("s3",)]


def test_a_denied_nominal_merges_nothing():
    reasoner = tableaux(Base(ROW).knowledge).whole
    denial = reasoner.tableau.denial(reasoner.translator.claim(*pattern("s0 : mu X. {s8} or touches some X")))
    assert not reasoner.tableau.fragment([denial]).merging


def test_reachability_on_a_long_strip():
    base = Base(strip(*range(150), *range(200, 350)), "s0 : Coast\nclosed Coast, loc")
    assert base.ask(f"count instances {COAST}") == base.ask(f"count instances not {COAST}") == 150


@pytest.mark.parametrize(
    "concept", ["nu X. mu Y. r some (B and X or Y)", "mu Y. r some (B or Y)", "not B and mu Y. B or r some Y"]
)
def test_a_least_fixpoint_that_needs_a_witness_can_be_assumed(concept):
    assert Base("c : A", "c : not A", f"b : {concept}").ask("conflicts") == [("c",)]
    (extension,) = Base("b : C", f"default d: if C assume {concept}").ask("extensions")
    assert extension.defaults == ("d(b)",)
