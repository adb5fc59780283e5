"""A rule that is deleted from a copy of the programs is gone: Python has no second one."""

import re

import pytest

from mereon.backends.solvers import program_loader
from support import Base

ONLY = ("alcrp/roles", "A value restriction reaches every successor")
FEATURE = ("alcrp/roles", "A feature has one successor")
ABOVE = ("alcrp/hierarchy", "A role is below whatever includes")
INVERSES = ("alcrp/hierarchy", "An inclusion holds between the inverses")
DECLARED = ("alcrp/hierarchy", "A role is transitive if")
MIRRORED = ("alcrp/hierarchy", "The inverse of a transitive role")
TRAVELS = ("alcrp/hierarchy", "A value restriction travels")
COMPOSITE = ("alcrp/hierarchy", "A role above a transitive one")
TWO_STEPS = "r some r some B and r only not B"


@pytest.fixture
def delete():
    """Deletes the rule that follows a comment."""

    def without(program, comment):
        text, found = re.subn(rf"% {comment}.*\n(?s:.*?)\.\n", "", program_loader.source(program))
        assert found == 1
        program_loader.replace({program: text})

    yield without
    program_loader.replace({})


@pytest.mark.parametrize("path", ["one node", "witnesses"])
@pytest.mark.parametrize(
    ("rule", "axioms", "concept"),
    [
        (ONLY, "", "r some B and r only not B"),
        (ONLY, "", "r min 2 B and r only not B"),
        (ONLY, "transitive role r", TWO_STEPS),
        (FEATURE, "feature r", "r some B and r some not B"),
        (ABOVE, "role r <= q\nrole q <= u", "r some B and u only not B"),
        (DECLARED, "transitive role r", TWO_STEPS),
    ],
)
def test_a_clash_goes_with_its_rule(delete, path, rule, axioms, concept):
    concept += " and inverse r only C" * (path == "witnesses")
    assert ("witnesses" in str(Base(axioms).ask(f"plan satisfiable {concept}"))) == (path == "witnesses")
    assert Base(axioms).ask(f"satisfiable {concept}") is False
    delete(*rule)
    assert Base(axioms).ask(f"satisfiable {concept}") is True


@pytest.mark.parametrize(
    ("rule", "axioms", "question"),
    [
        (TRAVELS, "transitive role r", "r some r some B <= r some B"),
        (TRAVELS, "transitive role r", "r some r some B <= mu X. r some (B or q some X)"),
        (ABOVE, "role r <= q", "r some B <= mu X. B or q some X"),
        (COMPOSITE, "transitive role r", "r some (B and r some not B) <= r min 2 Thing"),
    ],
)
def test_a_subsumption_goes_with_its_rule(delete, rule, axioms, question):
    assert Base(axioms).ask(question) is True
    delete(*rule)
    assert Base(axioms).ask(question) is False


def test_one_node_learns_from_the_program_that_an_inverse_is_transitive(delete):
    axioms = ["transitive role r", "A <= inverse r some inverse r some B", "C = inverse r some B"]
    assert Base(*axioms).ask("classify")["A"] == ["C"]
    delete(*MIRRORED)
    assert Base(*axioms).ask("classify")["A"] == []


def test_one_node_learns_from_the_program_which_inverses_include_which(delete):
    axioms = ["transitive role r", "role r <= q", "A <= not B and r some (B and r some inverse q max 1 Thing)"]
    assert Base(*axioms).ask("classify")["A"] == ["Nothing"]
    delete(*INVERSES)
    assert Base(*axioms).ask("classify")["A"] == []


def test_facts_that_negate_each_other_clash_only_by_the_rules(delete):
    delete(*ONLY)
    base = Base("a : r some B", "b : A")
    assert base.ask("a : r some B") is False
    assert base.ask("b : A") is True


def test_small_models_follow_the_same_rule_for_value_restrictions(delete):
    axioms = ["Thing <= r some Thing and inverse r max 1 Thing", "a : r only B and r some not B"]
    assert Base(*axioms).ask("consistent") is False
    delete(*ONLY)
    assert Base(*axioms).ask("consistent") is True
