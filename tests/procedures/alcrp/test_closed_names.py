"""`closed`: a name holds only where a fact states it, in every task."""

import pytest

from mereon.language.origins import InputError
from reference.boxes import wkt
from support import SPACE, Base

TOWN = f"""
feature loc : region
role walk = [distance(this.loc, that.loc) <= 3]
green : Park and [loc = {wkt((0, 0, 2, 2))}]
close : House and [loc = {wkt((3, 0, 4, 1))}]
far : House and [loc = {wkt((30, 0, 31, 1))}]
"""
WITHOUT_PARK = "instances House and not walk some Park"
TWO_EDGES = "(a, b) : r, (c, d) : r"


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", []),
        ("closed Park", ["far"]),
        ("closed Park\nlost : Park", []),
        ("closed Park\nlost : House", ["far"]),
        ("closed Park, loc\nlost : Park, hut : House", ["far", "hut"]),
        ("closed Park, loc\nlost : Park and [defined loc]", []),
        ("closed loc", []),
    ],
)
def test_having_no_neighbour_follows_once_nothing_is_left_open(more, expected):
    assert Base(TOWN, more).ask(WITHOUT_PARK) == expected


def test_a_closed_layer_needs_no_witness():
    description = Base(TOWN, "closed Park").ask(f"plan {WITHOUT_PARK}")
    assert "closed names; decided" in description
    assert "witnesses" not in description


@pytest.mark.parametrize(
    ("fact", "stated"),
    [
        ("a : r some {b}", True),
        ("b : inverse r some {a}", True),
        ("(b, a) : inverse r", True),
        ("(b, a) : back", True),
        ("a : B and r some (B and {b})", True),
        ("a : not r only not {b}", True),
        ("(a, b) : lower", False),
        ("a : r some {b} or Nothing", False),
        ("a : r some B", False),
    ],
)
@pytest.mark.parametrize("name", ["r", "back"])
def test_only_a_conjunct_states_an_edge(fact, stated, name):
    assert Base(f"role back = inverse r\nrole lower <= r\nclosed {name}", fact).ask("consistent") is stated


@pytest.mark.parametrize("fact", ["a : [age = 3]", "a : [defined age]", "a : [age > 3]", "[a.age < c.age]"])
def test_a_bracket_states_the_features_that_it_needs(fact):
    assert Base("feature age : integer\nclosed age\nb : B, c : [age = 9]", fact).ask("instances not [defined age]") == [
        "b"
    ]


@pytest.mark.parametrize(
    "source",
    [
        "x : r some A",
        "B <= A\nx : r some B",
        "x : r some (A or C) and r only not C",
        "x : r some Thing\nrole r : Thing -> A",
        "x : r some Thing and r only A",
        "feature r\nx : r some A",
        "x : q some (inverse q only r some A)",
    ],
)
def test_a_successor_in_a_closed_name_is_a_member(source):
    base = Base("closed A\none : A, two : A and not Red, x : r only Red", source)
    assert base.ask("one : Red") is True
    assert base.ask("select ?x, ?y where (?x, ?y) : r") == [("x", "one")]


def test_a_member_beyond_the_first_few_is_found():
    members = "\n".join(f"m{n} : A and not Red" for n in range(9))
    assert Base("closed A\nz : A, x : r some (A and Red)", members).ask("instances Red") == ["z"]


def test_an_alias_in_a_closed_name_is_a_member():
    base = Base("closed A\naliases x\nB <= A\none : A and Red, x : B, other : C")
    assert base.ask("instances Red") == ["one", "x"]
    assert base.ask("instances not A") == ["other"]


def test_counting_on_a_closed_role_or_feature():
    base = Base("closed r, f\nfeature f\n(a, b) : f", "\n".join(f"(a, n{n}) : r" for n in range(30)))
    assert base.ask("instances r exactly 30 Thing") == ["a"]
    assert base.ask("count instances f only Nothing") == 31


def test_an_axiom_cannot_add_a_member():
    base = Base("closed Park\nGarden <= Park\np : Park\ng : Garden")
    assert base.ask("why consistent") == [
        "test.kb:1: closed Park  # Park is stated of 1",
        "test.kb:2: Garden <= Park",
        "test.kb:4: g : Garden",
    ]


def test_a_default_cannot_add_a_member():
    base = Base("closed Park\np : Park and Green, g : Green", "default park: if Green assume Park")
    assert base.ask("skeptical ?x : Park") == [("p",)]
    assert base.ask("count extensions") == 1


def test_a_default_can_rest_on_a_closed_layer():
    base = Base(TOWN, "closed Park\ndefault remote: if House and not walk some Park assume Remote")
    assert base.ask("skeptical ?x : Remote") == [("far",)]


def test_a_proof_does_not_lose_a_member_with_the_fact_that_states_it():
    base = Base("closed A\none : A\ntwo : A\none : Red\ntwo : Red\nx : B")
    assert base.ask("why x : r only (not A or Red)") == [
        "test.kb:1: closed A  # A is stated of 2",
        "test.kb:4: one : Red",
        "test.kb:5: two : Red",
    ]


def test_subsumption_and_classification_see_the_members():
    base = Base("closed Park, Zoo\nconcepts Zoo\nLawn <= Park\np : Park and Green, q : Park and Green and not Lawn")
    assert base.ask("classify") == {"Green": [], "Lawn": ["Green", "Park"], "Park": ["Green"], "Zoo": ["Nothing"]}
    assert base.ask("satisfiable r min 2 Park") is True
    assert base.ask("satisfiable r min 3 Park") is False
    assert base.ask("why satisfiable Lawn")[0].startswith("p : ")


def test_a_view_is_not_taken_for_empty_without_the_facts():
    base = Base("closed Park\nview Green = Park or Lawn\np : Park and Big, q : Lawn and Big")
    assert base.ask("instances Park and Big") == ["p"]


def test_a_later_fact_can_take_an_answer_back(tmp_path):
    base = Base(SPACE, f"closed A\na : A and [loc = {wkt((0, 0, 1, 1))}], b : [loc = {wkt((5, 5, 6, 6))}]")
    assert base.ask("b : not touches some A") is True
    later = f"c : A and [loc = {wkt((6, 5, 7, 6))}]"
    base.knowledge = base.knowledge.extended(lambda loader: loader.read_text(later, "later.kb", tmp_path), print)
    assert base.ask("b : not touches some A") is False


@pytest.mark.parametrize(
    ("source", "claimed", "entailed"),
    [
        ("a : A", "closed A\na : A", False),
        ("a : A\nA <= {a}", "closed A\na : A", True),
        ("closed A\na : A", "closed A\na : A", True),
        ("closed A\na : A\nb : A", "closed A\na : A", False),
        ("closed r\n(a, b) : r", "closed r\n(a, b) : r", True),
        ("closed r\n(a, b) : r\n(a, c) : r", "closed r\n(a, b) : r", False),
        ("closed A\na : A", "b : A", False),
        (f"closed r\naliases a\n{TWO_EDGES}", f"closed r\n{TWO_EDGES}", True),
        (f"closed r\naliases a, d\n{TWO_EDGES}", f"closed r\n{TWO_EDGES}", True),
        (f"closed r\naliases a\n{TWO_EDGES}, (a, d) : r", f"closed r\n{TWO_EDGES}", False),
        (f"closed r\naliases a\n{TWO_EDGES}, (a, d) : r, a : {{c}}", f"closed r\n{TWO_EDGES}", True),
    ],
)
def test_a_closure_in_another_file_is_a_claim(tmp_path, source, claimed, entailed):
    (tmp_path / "claim.kb").write_text(claimed)
    assert Base(source, folder=tmp_path).ask(f'entails "{tmp_path / "claim.kb"}"') is entailed


def test_a_defined_role_cannot_be_closed():
    with pytest.raises(InputError, match=r"test.kb:2:8: error: a formula defines `near`.*`closed n`"):
        Base("feature n : real\nclosed near\nrole near = [this.n < that.n]")


def test_an_unknown_closed_name_gets_a_warning(tmp_path):
    (tmp_path / "kinds.csv").write_text("id,kind\nx,Lake\n")
    base = Base('closed Prak, Lake, p\np : Park\nfrom "kinds.csv" map ?id : `{kind}`', folder=tmp_path)
    first, second = base.warnings
    assert first.startswith(
        "test.kb:1:8: warning: `Prak` occurs only here, so it holds of nothing; did you mean `Park`?"
    )
    assert "`p` is an individual" in second
    assert base.ask("instances not Lake") == ["p"]
