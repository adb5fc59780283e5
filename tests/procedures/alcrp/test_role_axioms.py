"""Role axioms, literals and classification, each on the one-node program and on witnesses where both apply."""

import pytest
from hypothesis import given, note

from mereon.backends.solvers import program_loader
from mereon.procedures.role_hierarchy import RoleHierarchy
from reference.boxes import wkt
from support import Base, fewer, randoms

MUTUAL = "role up <= inverse down\nrole down <= inverse up"


@pytest.mark.parametrize(
    "axioms",
    [
        "transitive role up\nrole down = inverse up",
        "transitive role down\nrole down = inverse up",
        f"transitive role up\n{MUTUAL}",
        "transitive role up\nrole up <= over\nrole down = inverse up",
        "transitive role t\nrole t <= up\nrole up <= t\nrole down = inverse up",
        "role up then up <= up\nrole down = inverse up",
    ],
)
def test_the_inverse_of_a_transitive_role_is_transitive(axioms):
    base = Base(axioms, "Land <= down some Town", "Town <= down some Well", "Watered = down some Well")
    assert base.ask("Land <= Watered") is True
    assert base.ask("classify") == {"Land": ["Watered"], "Town": ["Watered"], "Watered": [], "Well": []}


@pytest.mark.parametrize(
    ("axioms", "limited"),
    [("", "inverse up"), (MUTUAL, "down"), ("role up <= over", "inverse over"), ("role inverse up <= under", "under")],
)
def test_a_limit_counts_all_ancestors_along_a_transitive_role(axioms, limited):
    steps = ["Low <= not Mid and up some Mid", "Mid <= up some Top", f"Top <= {limited} max 1 Thing"]
    assert Base("transitive role up", axioms, *steps).ask("classify") == {"Low": ["Nothing"], "Mid": [], "Top": []}
    assert Base(axioms, *steps).ask("classify") == {"Low": [], "Mid": [], "Top": []}


@pytest.mark.parametrize(
    "chain",
    [
        "role inverse r then inverse q <= far",
        "role inverse r then inverse q <= inverse near\nrole inverse near <= far",
        "role inverse r then inverse q then inverse r then r <= far",
        "role r <= u\nrole q <= u\nrole inverse u then inverse u <= far",
    ],
)
def test_a_chain_of_inverses_applies_although_no_concept_names_them(chain):
    axioms = f"{chain}\nrole far : End -> Start"
    base = Base(axioms, "(z, y) : q, (y, x) : r, (w, z) : r")
    assert base.ask("x : End") is True
    assert base.ask("w : End") is False
    assert "Start" in Base(axioms, "A <= q some r some Thing and inverse r some Thing").ask("classify")["A"]


def test_witnesses_that_a_chain_asks_for_are_bounded():
    base = Base("role r then r <= far", "role far : Thing -> A", "A <= r some r some Thing", "(a, b) : r, (b, c) : r")
    assert base.ask("c : B") is False


@pytest.mark.parametrize("axiom", ["transitive role f", "role f then f <= f", "transitive role g\nrole g = inverse f"])
def test_a_transitive_feature_ends_in_a_loop(axiom):
    base = Base("feature f", axiom)
    assert base.ask("satisfiable f some (f some A)") is True
    assert base.ask("f some (f some A) <= f some (A and f some Self)") is True
    assert base.ask("satisfiable f some (not A and f some A)") is False
    assert Base("feature f", axiom, "(a, b) : f, b : f some A").ask("b : A") is True


@pytest.mark.parametrize(
    ("axioms", "facts"),
    [
        ("role inverse r <= not inverse q", "(a, b) : r, (a, b) : q"),
        ("role p <= inverse r\nrole r <= not q", "(a, b) : p, (b, a) : q"),
        ("role inverse p <= r\nrole inverse r <= not p", "a : p some Thing"),
        ("role [this.n < that.n] <= not r", "(a, b) : r, a : [n = 1], b : [n = 2]"),
        ("transitive role r\nrole r <= inverse r\nr some Self <= Nothing", "a : r some Thing"),
    ],
)
def test_disjoint_roles_and_loops_are_seen_through_inverses(axioms, facts):
    assert Base("feature n : integer", axioms).ask("consistent") is True
    assert Base("feature n : integer", axioms, facts).ask("consistent") is False


def test_names_in_a_cycle_are_found_as_subsumers():
    base = Base("P <= Q", "Q <= R", "R <= P", "r some Thing <= Q", "S <= r some Thing", "T = P and U", "V <= S and U")
    above = base.ask("classify")
    assert above["S"] == ["P", "Q", "R"]
    assert above["V"] == ["P", "Q", "R", "S", "T", "U"]
    assert Base("P <= Q", "Q <= P", "r some Thing <= Q", "S <= r some Thing", "x : S").ask("types x") == ["S"]


def test_two_definitions_with_one_negation_are_both_subsumers():
    base = Base(
        "feature loc : region",
        "Either = [this.loc tpp that.loc] some A or [this.loc ntpp that.loc] some A",
        "Within = [this.loc {tpp, ntpp} that.loc] some A",
        "Deep <= [this.loc ntpp that.loc] some A",
    )
    assert base.ask("classify")["Deep"] == ["Either", "Within"]


@pytest.mark.parametrize(("relation", "answer"), [("ec", False), ("dc", True)])
def test_a_small_model_does_not_pass_over_a_test_between_constants(relation, answer):
    test = f"[{wkt((0, 0, 1, 1))} {relation} {wkt((3, 3, 4, 4))}]"
    base = Base("Thing <= inverse next max 1 Thing", f"Link <= next some Link and {test}", "first : next some Thing")
    assert base.ask("satisfiable next some Link") is answer


@pytest.mark.parametrize(
    ("axioms", "question", "answer"),
    [
        ("", "satisfiable p min 2 [v = 1]", False),
        ("", "satisfiable p min 2 [0 < v < 3]", True),
        ("", "satisfiable p min 3 [0 < v < 3]", False),
        ("", "satisfiable r some p min 2 [v = 1]", False),
        ("", "satisfiable p min 1000 [defined v]", True),
        ("a : p only [v = 1]", "a : p max 1 Thing", True),
        ("a : p some [v = 1] and p some [v = 2]", "a : p max 1 Thing", False),
        ("a : p some [v = 1] and p some [0 < v < 2] and p max 1 Thing", "consistent", True),
        ("[defined v] <= [v = 0]", "satisfiable p min 2 [defined v]", False),
        ("role p <= not q", "satisfiable p some [v = 1] and q some [v = 1]", False),
        ("role p <= not q", "satisfiable p some [v = 1] and q some [v = 2]", True),
        ("a : p some ([v = 1] and A), b : p some [v = 1]", "b : p some A", True),
        ("a : p some ([v = 1] and A), b : p some [v = 2]", "b : p some A", False),
        ("a : A and p some [v = 1], b : p some [v = 1]", "b : p some inverse p some A", True),
        ("A <= p min 2 [v = 1]\nB <= p min 2 [v > 1]", "classify", {"A": ["Nothing"], "B": []}),
        ("Thing <= A", "satisfiable [this.v < that.v] some not A", False),
        ("total feature w : integer", "satisfiable p some not [defined w]", True),
    ],
)
def test_a_literal_is_its_value(axioms, question, answer):
    assert Base("literals p, q", "feature v : integer", axioms).ask(question) == answer


def test_the_hierarchy_takes_any_keys_and_grounds_nothing_without_axioms():
    hierarchy = RoleHierarchy([("child", "heir"), ("heir", "KIN")], ["heir"], inverse=str.swapcase)
    assert hierarchy.above("CHILD") == {"CHILD", "HEIR", "kin"}
    assert hierarchy.travels_along("kin") == ["HEIR"]
    assert hierarchy.composite == {"heir", "HEIR", "kin", "KIN"}
    with program_loader.recording() as calls:
        assert RoleHierarchy().above("child") == {"child"}
    assert not calls


@fewer
@given(randoms)
def test_classification_agrees_with_single_questions_under_role_axioms(random):
    def role():
        return random.choice(["", "inverse "]) + random.choice("rq")

    def restriction():
        return f"{role()} {random.choice(['some', 'some', 'only'])} {random.choice(['', 'not '])}{random.choice('CD')}"

    about_roles = ["transitive role r", f"role {role()} <= {role()}", f"role {role()} <= {role()}", "role q : D -> C"]
    lines = [*random.sample(about_roles, 3), f"A <= {role()} some B", f"B <= {restriction()}", f"E = {restriction()}"]
    note("\n".join(lines))
    base = Base("concepts C, D", *lines)
    others = [other for other in "BCDE" if base.ask(f"A <= {other}") is True]
    assert base.ask("classify")["A"] == (others if base.ask("satisfiable A") is True else ["Nothing"])
