"""Monotonic tasks on small cases whose answers can be checked by eye."""

import pytest
from hypothesis import given

from mereon import InconsistentError, UndecidedError, Unknown
from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.procedures.alcrp.factory import tableaux
from reference.boxes import wkt
from support import SPACE, Base, randoms

BIG, SMALL = wkt((0, 0, 9, 9)), wkt((1, 1, 2, 2))


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        ("park : Green", True),
        ("pond : Green", False),
        ("(town, park) : has", True),
        ("(park, town) : has", False),
        ("(town, hall) : seat", True),
        ("(town, park) : seat", False),
        ("hall : Old", True),
        (f"town : [loc = {BIG}]", True),
        (f"town : [loc = {SMALL}]", False),
        ("[pond.loc ntpp town.loc]", True),
        ("[pond.loc ntpp park.loc]", False),
        ("(pond, town) : inside", True),
        ("(hall, town) : inside", True),
        ("(hall, park) : inside", False),
        ("(pond, park) : inside, pond : Green", False),
    ],
)
def test_every_kind_of_assertion_is_entailed_or_not(question, answer):
    facts = f"""
        feature seat
        town : [loc = {BIG}] and has only Green and seat some Old and [seat.loc tpp loc]
        park : [loc = {SMALL}]
        (town, park) : has, (town, hall) : seat
        [pond.loc {{tpp, ntpp}} park.loc]
    """
    assert Base(SPACE, facts).ask(question) is answer


def test_a_restriction_on_dc_reaches_regions_that_nothing_relates():
    base = Base(
        SPACE,
        "cloud : [defined loc] and apart only A",
        f"mapped : not A and [loc = {BIG}]",
        "other : not A and [defined loc]",
    )
    assert base.ask("[not cloud.loc dc mapped.loc]") is True
    assert base.ask("[not cloud.loc dc other.loc]") is True
    assert base.ask("[not mapped.loc dc other.loc]") is False
    everywhere = "cloud : [defined loc] and apart only A and [this.loc intersects that.loc] only A"
    assert Base(SPACE, everywhere, f"mapped : not A and [loc = {BIG}]").ask("consistent") is False


def test_names_differ_but_regions_may_coincide():
    assert Base("feature f", "(a, b) : f", "(a, c) : f").ask("consistent") is False
    assert Base(SPACE, "[a.loc eq b.loc]", "a : A", "b : not A").ask("consistent") is True


def test_a_bracket_needs_its_values():
    base = Base(SPACE, "feature hull : region")
    assert base.ask("not [loc tpp hull] <= [not loc tpp hull]") is False
    assert base.ask("[not loc tpp hull] <= not [loc tpp hull]") is True
    assert base.ask("[loc tpp hull or loc eq loc] <= [defined hull]") is True


def test_each_occurrence_of_a_role_picks_its_own_successor():
    base = Base(SPACE, "feature f")
    assert base.ask("satisfiable [r.loc dc r.loc]") is True
    assert base.ask("satisfiable [f.loc dc f.loc]") is False


def test_told_values_are_compared_exactly():
    base = Base(
        "feature n : real\nfeature name : string\nrole larger = [this.n < that.n]",
        'a : [n = 0.3] and [name = "Oslo"] and larger only Big',
        "b : [n = 3000000000]\nc : Thing",
    )
    assert base.ask("instances [n = 0.1 + 0.2]") == ["a"]
    assert base.ask("instances [n^2 > 2147483647]") == ["b"]
    assert base.ask('instances [name < "Paris"]') == ["a"]
    assert base.ask("instances Big") == ["b"]
    assert Base("feature n : integer", "a : [n = 1]", "a : [n = 2]").ask("consistent") is False
    assert Base("feature n : integer", "a : [n = 1.5]").ask("consistent") is False


@pytest.mark.parametrize(
    ("concept", "satisfiable"),
    [
        ("r min 1000000 A and r min 1000000 not A and r max 1999999 Thing", False),
        ("r min 1000000 A and r min 1000000 B and r max 1000000 Thing", True),
        ("r min 900 (A or B) and r max 400 A and r max 499 B", False),
        ("r min 900 (A or B) and r max 400 A and r max 500 B", True),
        (f"r min {10**20} A and r max {10**20 - 1} Thing", False),
    ],
)
def test_large_numbers_are_counted_by_arithmetic(concept, satisfiable):
    assert Base().ask(f"satisfiable {concept}") is satisfiable


@pytest.mark.parametrize(
    ("facts", "limit", "consistent"),
    [
        ("b : A", 999, False),
        ("b : A", 1000, True),
        ("b : not A", 1000, False),
        ("b : not A", 1001, True),
        ("a : r some not A, b : not A", 1001, True),
        ("a : r some (B and not A), b : not A and not B", 1001, False),
        ("a : r max 999 B, b : B and not A\nA <= B or C\na : r max 1 C", 1001, False),
        ("a : r max 999 B, b : B and not A\nA <= B or C\na : r max 2 C", 1001, True),
    ],
)
def test_large_numbers_beside_named_successors(facts, limit, consistent):
    answer = Base("(a, b) : r", facts, f"a : r min 1000 A and r max {limit} Thing").ask("consistent")
    assert answer is consistent


def test_a_tight_limit_tells_what_a_named_successor_is():
    base = Base("role r <= q", "(a, b) : q", "a : r min 1000 A and q max 1000 Thing")
    assert base.ask("b : A, (a, b) : r") is True
    assert base.ask("b : B") is False


def test_a_role_below_a_test_on_two_values_binds_unnamed_nodes():
    base = Base("feature n : integer", "feature m : integer", "role r <= [this.n < this.m]")
    assert base.ask("satisfiable q some (r some Thing and [n > m])") is False


@pytest.mark.parametrize(
    ("task", "answer"),
    [
        ("[n > 10] and [n < 12] <= [n = 11]", True),
        ("[x > 10] and [x < 12] <= [x = 11]", False),
        ("satisfiable [x^2 = 2]", True),
        ("satisfiable [n^2 = 2]", False),
        ("[exists t: x = t^2] = [x >= 0]", True),
        ("[forall t: t^2 + x > 0] = [x > 0]", True),
        ("satisfiable [x / n = 1] and [n = 0]", False),
        ("[x is integer] and [0 < x < 2] <= [x = 1]", True),
        ('[s matches "a+b"] <= [s matches "[a-c]{2,}"] and [s < "b"]', True),
        ('[s matches "\\d*"] <= [s matches ".+"]', False),
        ('[s = "\\\\u{41}é"] <= [s matches "[^A].{5}\\W"]', True),
        ("[n < f.n < f.f.n] and f some f some [n = 2] <= [n <= 0]", True),
        ("[n < r.n] and r some [n = 2] <= [n < 2]", False),
        ("Thing <= [defined always]", True),
    ],
)
def test_values_are_decided(task, answer):
    features = "feature n : integer\nfeature x : real\nfeature s : string\nfeature f\ntotal feature always : real"
    assert Base(features).ask(task) is answer


def test_values_tie_individuals_and_their_defaults_together():
    base = Base("feature age : integer", "[ann.age + bob.age < 100]", "default old: assume [age > 60]")
    assert base.extensions() == [["old(ann)"], ["old(bob)"]]
    assert base.ask("skeptical ann : [age < 39 or age > 60]") is True


def test_a_denied_inverse_meets_the_role_itself():
    assert Base("(b, a) : r").ask("b : r some inverse r some {b}") is True
    assert Base("role r <= not inverse r", "(a, b) : r, (b, a) : r").ask("consistent") is False


def test_aliases_need_not_differ():
    base = Base("feature f", "aliases b, c", "(a, b) : f, (a, c) : f, b : A, (b, d) : r")
    assert base.ask("c : A and {b}") is True
    assert base.ask("select ?x where (?x, d) : r") == [("b",), ("c",)]


def test_types_and_classify():
    base = Base(
        SPACE,
        "Isle = inside some Sea",
        "Islet = inside some Isle",
        "Sea <= Water",
        "No = Sea and not Water",
        "a : Islet",
    )
    assert base.ask("types a") == ["Islet"]
    assert base.ask("classify") == {"Isle": [], "Islet": ["Isle"], "No": ["Nothing"], "Sea": ["Water"], "Water": []}


def test_definitions_that_double_or_run_deep():
    doubling = "\n".join(f"C{n + 1} = (C{n} and A{n}) or (C{n} and B{n})" for n in range(300))
    assert Base(doubling).ask("C300 <= C0") is True
    assert Base().ask(f"satisfiable {'r some ' * 30} (A and not A)") is False


@pytest.mark.parametrize(
    ("axioms", "concept", "causes"),
    [
        ("", "inside some touches some A and around only touches only B", []),
        ("", "inside some around only A", []),
        ("", "inside only r some A", []),
        ("", "inside only touches some A", ["spatial"]),
        ("", "inside only [r.loc dc loc]", ["spatial"]),
        ("", "[defined this.loc] only r some A", ["spatial"]),
        ("A <= touches some A", "A", ["cycle"]),
        ("A <= touches some A", "B", []),
        ("A <= r some A", "A", []),
        ("Thing <= inverse r some A", "B", ["general"]),
        ("transitive role r", "r only r some [defined loc]", ["cycle", "transitive"]),
        ("", "r some {b} and r some inverse r max 1 A", ["merging"]),
    ],
)
def test_restrictedness(axioms, concept, causes):
    assert tableaux(Base(SPACE, axioms, f"a : {concept}").knowledge).whole.tableau.fragment([]).unrestricted == causes


def test_unrestricted_input_is_answered_by_a_finite_model_or_a_refutation():
    base = Base(SPACE, "Tile <= touches some Tile")
    assert base.ask("satisfiable Tile") is True
    assert base.ask("Tile <= touches some touches some touches some Tile") is True


@pytest.mark.parametrize("growth", ["inside some Thing", "(inside some A and inside some not A and around some Thing)"])
def test_input_with_only_infinite_models_is_unknown(growth):
    answer = Base(SPACE, f"a : inside some Thing and inside only {growth}").ask("consistent")
    assert "not restricted" in answer.reason
    with pytest.raises(UndecidedError):
        bool(answer)


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("b : min 2 of (inverse r to A, q to A)", "counting over alternatives"),
        ("closed r\n(b, b) : r, b : mu X. nu Y. r some X or (A and inverse r some Y)", "fixpoint"),
        ("feature n : real\nb : [2^n = 3]", "exponent"),
        ("feature s : region\nb : [s within shape(x < 0)]", "no region"),
        ('unsupported "HasKey(A)" if A', "HasKey"),
        ("role e = [1 < 2]\nrole e then r <= r", "chain with a defined role"),
    ],
)
def test_what_has_no_procedure_can_give_a_yes_but_never_a_no(statement, reason):
    base = Base("A <= B\na : A", statement)
    assert base.ask("a : B") is True
    for task in ("consistent", "a : not B", "instances B", "count extensions", "satisfiable A"):
        answer = base.ask(task)
        assert isinstance(answer, Unknown)
        assert reason in answer.reason


def test_an_inconsistency_stops_other_tasks_with_the_conflict():
    base = Base("A <= B\nc : C\na : A\nB <= D\na : not B")
    conflict = ["test.kb:1: A <= B", "test.kb:3: a : A", "test.kb:5: a : not B"]
    assert base.ask("consistent") is False
    assert base.ask("why consistent") == conflict
    with pytest.raises(InconsistentError) as caught:
        base.ask("instances C")
    assert [line.strip() for line in str(caught.value).splitlines()[1:]] == conflict


@given(randoms)
def test_a_minimal_subset_has_nothing_to_spare(random):
    reasons = [set(random.sample(range(12), random.randint(0, 5))) for _ in range(random.randint(1, 4))]
    found = minimal_subset(range(12), lambda items: any(reason <= set(items) for reason in reasons))
    assert set(found) in reasons
    assert not any(reason < set(found) for reason in reasons)


def test_a_name_that_occurs_only_in_a_task_is_warned_of():
    base = Base("(Paris, ritz) : has_hotel\nParis : city")
    assert base.ask("paris : citty and has_hotl some Thing") is False
    assert [warning.splitlines()[0] for warning in base.warnings] == [
        "task:1:9: warning: the concept `citty` occurs only in this task; did you mean `city`?",
        "task:1:19: warning: the role `has_hotl` occurs only in this task; did you mean `has_hotel`?",
        "task:1:1: warning: the individual `paris` occurs only in this task; did you mean `Paris`?",
    ]
