"""Tests on stated values enter the programs as facts. That changes no answer, and leaves the solver nothing to do."""

import re
from contextlib import contextmanager
from unittest import mock

import pytest
from hypothesis import given, note, settings

from mereon.backends.solvers import program_loader
from mereon.language.answers import Unknown
from mereon.procedures.alcrp.bounds import Bounds, Evaluator
from mereon.procedures.alcrp.conflicts.symmetries import SymmetryClasses
from mereon.procedures.alcrp.translation.known_tests import KnownTests
from reference.semantics import Semantics
from support import Base, pattern, randoms, statements

few = settings(max_examples=max(1, settings().max_examples // 8))
NUMBERS = """
feature n : integer
feature m : integer
role below = [this.n < that.n]
role level = [this.n = that.m]
role either = [this.n = that.n or this.m > that.m]
"""
PLACES = """
feature loc : region
feature at : shape
feature n : integer
role near = [distance(this.loc, that.loc) <= 2]
role holds = [this.loc contains that.at]
role inside = [this.loc {tpp, ntpp, eq} that.loc]
role rival = [distance(this.loc, that.loc) <= 4 and this.n < that.n]
"""


def square(x, size=1):
    return f'[loc = wkt("POLYGON(({x} 0, {x + size} 0, {x + size} {size}, {x} {size}, {x} 0))")]'


def concept(random, roles, tests, depth):
    if not depth or random.random() < 0.2:
        return random.choice(["A", "B", "not A", "not B", "Thing", *tests, *(f"not {test}" for test in tests[:1])])
    inner = [concept(random, roles, tests, depth - 1) for _ in range(2)]
    restrictions = [f"({random.choice(roles)} {kind} {inner[0]})" for kind in ("some", "only", "only")]
    return random.choice([*restrictions, f"({inner[0]} and {inner[1]})", f"({inner[0]} or {inner[1]})"])


def numbered_facts(random):
    """Each individual has each value stated, open or missing."""
    for name in "abc":
        yield f"{name} : {random.choice(['A', 'B', 'Thing'])}"
        for feature in "nm":
            stated = [f"{name} : [{feature} = {random.randint(1, 3)}]"] * 4
            yield random.choice([*stated, "", "", f"{name} : [defined {feature}]"])


@few
@given(randoms)
def test_joined_roles_agree_with_the_reference(random):
    roles, tests = ["below", "below", "inverse below", "level", "either", "r"], ["[n < 2]", "[m > 1]"]

    def some_concept():
        return concept(random, roles, tests, 1)

    lines = [NUMBERS, *numbered_facts(random), f"{random.choice('abc')} : {some_concept()}"]
    lines += random.sample([f"A <= {some_concept()}", f"{some_concept()} <= B", "B <= [defined n]", "", ""], 2)
    asked, role = concept(random, roles, tests, random.randint(1, 2)), random.choice(roles)
    note(source := "\n".join(lines))
    note(f"{asked}; {role}")
    members = {name: pattern(f"{name} : {asked}")[0] for name in "abc"}
    pairs = {(x, y): pattern(f"({x}, {y}) : {role}")[0] for x in "abc" for y in "abc"}
    base = Base(source)
    got = {"consistent": base.ask("consistent")}
    if got["consistent"] is True:
        got["instances"] = base.ask(f"instances {asked}")
        got["pairs"] = base.ask(f"select ?x, ?y where (?x, ?y) : {role}")
    got = {task: answer for task, answer in got.items() if not isinstance(answer, Unknown)}
    for spare in (1, 3, 6):
        world = Semantics(statements(source), [*members.values(), *pairs.values()], spare)
        expected = {
            "consistent": world.possible(),
            "instances": [name for name, one in members.items() if world.entails([], [one])],
            "pairs": [pair for pair, one in pairs.items() if world.entails([], [one])],
        }
        if got.items() <= expected.items():
            break
    assert got == {task: expected[task] for task in got}


@contextmanager
def by_search_alone():
    with (
        mock.patch.object(KnownTests, "join", lambda *_: None),
        mock.patch.object(KnownTests, "outcomes", lambda *_: None),
        mock.patch.object(Evaluator, "_evaluate", lambda _, concept, among: Bounds(set(), among)),
        mock.patch.object(Evaluator, "_adrift", set()),
        mock.patch.object(SymmetryClasses, "classes", lambda *_: {}),
    ):
        yield


def assert_search_agrees(source, tasks):
    def answers():
        base = Base(source)
        consistent = base.ask("consistent")
        found = [consistent, *(base.ask(task) if consistent is True else Unknown("") for task in tasks)]
        return [sorted(one, key=str) if isinstance(one, list) else one for one in found]

    note("\n".join([source, *(f"ask {task}" for task in tasks)]))
    joined = answers()
    with by_search_alone():
        searched = answers()
    for one, other in zip(joined, searched, strict=True):
        assert isinstance(one, Unknown) or isinstance(other, Unknown) or one == other


@few
@given(randoms)
def test_defaults_over_numbers_agree_with_search(random):
    roles, tests = ["below", "inverse below", "level"], ["[n < 2]", "[m > 1]"]
    lines = [NUMBERS, *numbered_facts(random), f"C <= {random.choice(roles)} only {random.choice(['not C', 'A'])}"]
    for number in range(2):
        conclusion = random.choice(["C", "C", "A", "not B", "[n > 1]"])
        lines.append(f"default d{number}: if {concept(random, roles, tests, 1)} assume {conclusion}")
    lines.append(random.choice(["", "default pair: if ?x : A, [?x.n < ?y.n] assume ?y : C"]))
    tasks = ["extensions", "skeptical ?x : C", f"credulous ?x : {concept(random, roles, tests, 1)}"]
    assert_search_agrees("\n".join(lines), tasks)


@few
@given(randoms)
def test_defaults_over_places_agree_with_search(random):
    roles = ["near", "near", "holds", "inverse holds", "inside", "rival"]
    lines = [PLACES, f"land : B and {square(0, 6)}", "C <= not near some D"]
    for name in "abcd":
        point = f'[at = wkt("POINT({random.randint(0, 8)}.5 0.5)")]'
        place = random.choice([*(square(random.randint(0, 9)) for _ in range(4)), point, "Thing"])
        lines.append(f"{name} : {random.choice('AAB')} and {place} and [n = {random.randint(1, 2)}]")
    for name in "CD":
        prerequisite = random.choice(
            ["A", "[area(loc) < 2]", f"A and {random.choice(roles)} some {random.choice('ABC')}"]
        )
        lines.append(f"default to_{name}: if {prerequisite} assume {name}")
    tasks = ["extensions", "skeptical ?x : C", f"select ?x, ?y where ?x : A, (?x, ?y) : {random.choice(roles)}"]
    assert_search_agrees("\n".join(lines), tasks)


@pytest.mark.slow
@few
@given(randoms)
def test_geometries_that_are_not_stated_agree_with_search(random):
    roles = ["near", "near", "holds", "inverse holds", "rival"]
    lines = [PLACES, f"a : {square(0, 6)}", f"b : {square(random.choice([1, 5, 7, 20]))} and [n = 1]"]
    lines.append(f'c : [at = wkt("POINT({random.choice([1, 7, 30])}.5 0.5)")]')
    ties = ["[defined loc]", "[defined at]", "[loc ntpp {a}.loc]", "[loc ntppi {b}.loc]", "[loc ec {b}.loc]"]
    ties += ["[at within {b}.loc]", "[distance(loc, {b}.loc) < 1]", square(1, 2).replace("=", "within"), "[n > 1]"]
    ties += ["near some {b}", "holds some {c}", "inverse holds some {b}", "near some (A and [loc eq {b}.loc])"]
    lines.append(f"d : {' and '.join(random.sample(ties, 2))}")
    lines.append(f"{random.choice('abd')} : {random.choice(roles)} only {random.choice(['not A', 'not A', 'B'])}")
    witness = f"{random.choice('abcd')} : not {random.choice([*roles, 'inside', 'inverse inside'])} some (A and not B)"
    assert_search_agrees("\n".join(lines), ["instances not A or B", witness])


@few
@given(randoms)
def test_pairs_with_a_geometry_that_is_not_stated_agree_with_search(random):
    lines = [PLACES, "A <= [defined loc]", f"a : {square(0, 6)}", f"b : A and {square(7)}", "c : A, d : A"]
    ties = ["[c.loc ntppi b.loc]", "(d, c) : inside", "(c, a) : near", "c : [loc ntpp {a}.loc] or B"]
    ties += [f"d : {square(7).replace('=', 'contains')}", "a : [this.loc dc that.loc] only not A"]
    ties += ["a : [distance(this.loc, that.loc) > 1] only not A", "c : [distance(loc, {b}.loc) < 1]"]
    ties += ["A <= not near some B", "c : [area(loc) > 3]", "B <= inside some A"]
    role = random.choice(["near", "near", "inside", "[this.loc intersects that.loc]"])
    tasks = [f"select ?x, ?y where (?x, ?y) : {role}", f"instances {role} some A"]
    assert_search_agrees("\n".join(lines + random.sample(ties, random.randint(1, 2))), tasks)


def street(size, *more):
    """Houses in a row, each near the next, with a shop in every other one. A tenth more have no outline."""
    lines = [f"h{x} : Building and {square(3 * x)}" for x in range(size)]
    lines += [f's{x} : Shop and [at = wkt("POINT({3 * x}.5 0.5)")]' for x in range(0, size, 2)]
    return Base(PLACES, *lines, *(f"ruin{x} : Building" for x in range(size // 10)), *more)


@pytest.mark.parametrize(
    ("task", "count"),
    [
        ("instances Building and holds some Shop", 20),
        ("instances inverse holds some Building", 20),
        ("instances [area(loc) < 2] and near some (holds some Shop)", 40),
        ("instances [distance(loc, {h0}.loc) < 9]", 4),
        ("select ?x, ?y where (?x, ?y) : holds", 20),
        ("select ?x, ?y where [distance(?x.loc, ?y.loc) < 3]", 40 + 2 * 39),
        ("select ?x, ?y where ?x : [at within ?y.loc]", 20),
    ],
)
def test_what_stated_values_decide_is_never_put_to_the_solver(task, count):
    base = street(40, "Building <= Old or New", "h0 : Old or New")
    with program_loader.recording() as calls:
        assert len(base.ask(task, "tableau")) == count
    assert not any("probe(" in call.facts for call in calls if "alcrp/regions" in call.programs)


def test_a_prerequisite_that_a_join_decides_never_reaches_the_tableau():
    base = street(40, "default shop: if Building and holds some Shop assume Retail", "Retail <= not Shop")
    with program_loader.recording() as calls:
        assert base.ask("count skeptical ?x : Retail") == 20
    assert not any("true_pair(" in call.facts for call in calls)
    assert max(call.facts.count("probe(") for call in calls) == 2  # one conclusion and its denial stand for all


@pytest.mark.parametrize("axiom", ["", "Building <= [defined loc]"])
def test_a_building_without_an_outline_is_near_no_other(axiom):
    rules = ["Works <= not near some House", "default works: if Building assume Works"]
    base = street(30, axiom, *rules, "h0 : House")
    assert base.ask("count skeptical ?x : Works") == 28 + 3


@pytest.mark.parametrize(("role", "count"), [("near", 30 + 2 * 29 + 3), ("inside", 30 + 3)])
def test_a_region_that_nothing_ties_is_paired_only_with_itself(role, count):
    base = street(30, "Building <= [defined loc]", "Works <= not near some House", "h0 : Works")
    with program_loader.recording() as calls:
        assert len(base.ask(f"select ?x, ?y where (?x, ?y) : {role}", "tableau")) == count
    assert max(call.facts.count("probe(") for call in calls) <= 3


@pytest.mark.parametrize(
    ("more", "pairs", "works"),
    [
        ("", 3, 30 - 3 + 3),
        ("h20 : House or Hut", 6, 30 - 3 + 3),
        ("(h0, h20) : owns, h0 : owns only House", 30 + 2 * 29, 30 - 6 + 3),
        ("feature twin\n(h0, h20) : twin, h0 : twin some House", 30 + 2 * 29, 30 - 6 + 3),
    ],
)
def test_a_role_is_joined_only_into_the_individuals_that_its_fillers_can_concern(more, pairs, works):
    rules = ["Works <= not near some House", "Villa <= House", "default works: if Building assume Works"]
    base = street(30, *rules, "h5 : Villa", more)
    with program_loader.recording() as calls:
        assert base.ask("count skeptical ?x : Works") == works
    assert max(call.facts.count("true_pair(") for call in calls) == pairs


def test_a_witness_is_compared_only_with_what_stands_near_its_node():
    base = street(60, "Works <= not near some House", *(f"h{x} : Works" for x in range(0, 60, 2)))
    with program_loader.recording() as calls:
        assert base.ask("count instances not near some House") == 30
    assert max(call.facts.count("opened(pair(") for call in calls) <= 2 * 60  # of 30 * 60


@pytest.mark.parametrize(
    ("tie", "entailed"),
    [("[loc ntppi {h1}.loc]", True), (square(3).replace("=", "contains"), True), ("[loc ec {h9}.loc]", False)],
)
def test_a_region_that_is_tied_to_the_map_is_reached_from_there(tie, entailed):
    assert street(10, "h0 : near only Quiet", f"park : {tie}").ask("park : Quiet") is entailed


@pytest.mark.parametrize("tie", ["h0 : [distance(loc, {well}.loc) < 1]", "[distance(h0.loc, well.loc) < 1]"])
def test_a_region_that_a_test_reads_by_name_does_not_lie_far_from_everything(tie):
    base = street(1, "well : Well", tie)
    assert base.ask("instances near some Well") == ["h0", "well"]
    assert base.ask("select ?x where (h0, ?x) : near") == [("h0",), ("well",)]


@pytest.mark.parametrize(
    ("facts", "marked"),
    [
        ("lot : [this.n + this.m < that.n] only Marked", ["field"]),
        ("field : [this.n > that.n + that.m] only Marked", ["lot", "plot"]),
        ("field : [this.n < that.n + that.m] only Marked", []),
    ],
)
def test_two_names_of_one_individual_may_each_state_one_of_the_values_that_a_role_reads(tmp_path, facts, marked):
    (tmp_path / "names.ofn").write_text("Prefix(:=<http://example.org/#>)\nOntology(SameIndividual(:lot :plot))")
    values = "lot : [n = 1], plot : [m = 2], field : [n = 5]"
    assert Base('import "names.ofn"', NUMBERS, values, facts, folder=tmp_path).ask("instances Marked") == marked


def test_an_open_value_is_compared_with_the_stated_ones():
    base = Base(NUMBERS, "a : [n = 1] and below only Big, b : [n > 1], c : [n > 0], d : Thing, e : [n = 5]")
    assert base.ask("instances Big") == ["b", "e"]
    assert base.ask("select ?x, ?y where [?x.n < ?y.n]") == [("a", "b"), ("a", "e")]


def test_a_witness_meets_the_restrictions_of_individuals_that_nothing_else_connects_it_with():
    base = Base(NUMBERS, "a : [n = 1] and below only not Big, b : Thing")
    assert base.ask("b : r only not (Big and [n = 2])") is True
    assert base.ask("b : r only not (Big and [n = 0])") is False


def test_a_restriction_that_asks_for_successors_is_decided_while_they_get_no_values():
    base = Base(NUMBERS, "a : [n = 1] and below only (r some A), b : [n = 2]")
    assert "; decided;" in "".join(base.ask("plan consistent"))
    assert base.ask("instances r some A") == ["b"]


def sheds(size):
    """Buildings that nothing connects: every other one is small, and every fifth is known to be no house."""
    lines = [f"b{x} : Building and {square(9 * x, 1 + x % 2)}{' and not House' * (x % 5 == 0)}" for x in range(size)]
    rules = ["default house: if Building assume House", "default shed: if [area(loc) < 2] assume Shed"]
    return Base(PLACES, *lines, "House <= not Shed", *rules)


def test_one_of_each_kind_of_solitary_individual_is_ground():
    base = sheds(100)
    with program_loader.recording() as calls:
        assert base.ask("count extensions") == 2**40
    ground = (set(re.findall(r"told\((\d+),", call.facts)) for call in calls if "alcrp/regions" in call.programs)
    assert max(map(len, ground)) == 3  # what is known of a large building that is no house needs no repeating
    assert (base.ask("count skeptical ?x : Shed"), base.ask("count credulous ?x : not Shed")) == (10, 80)


def test_a_solitary_individual_whose_conflicts_are_cached_still_passes_them_on():
    base = sheds(40)
    assert base.ask("count extensions") == 2**16
    more = "\n".join(f"c{x} : Building and {square(1000 + 9 * x)}" for x in range(40))
    base.knowledge = base.knowledge.extended(lambda loader: loader.read_text(more, "more", base.folder), print)
    assert base.ask("count skeptical ?x : Shed or Hut") == 4
    assert base.ask("count extensions") == 2**56
