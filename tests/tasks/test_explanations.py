"""`why`, `plan` and `classify`."""

import re
from itertools import product

import pytest
from hypothesis import assume, given, note

from generators import TermWriter, Writer
from mereon import Unknown
from mereon.render.display import answer
from reference.semantics import Semantics
from support import SPACE, Base, pattern, randoms, statements


def random_base(random):
    writer = Writer(random, "ab", "AB", ["r", "q", "inverse r"])
    axioms = writer.several(lambda: f"{writer.flat()} <= {writer.flat()}", 1, 4)
    facts = writer.several(
        lambda: writer.pick(lambda: f"{writer.name()} : {writer.flat()}", lambda: f"(a, {writer.name()}) : r"), 2, 5
    )
    lines, questions = axioms + facts, [f"{writer.name()} : {writer.flat()}" for _ in range(4)]
    note("\n".join([*lines, *questions]))
    return lines, questions


@pytest.mark.slow
@given(randoms)
def test_a_proof_is_sufficient_and_minimal(random):
    lines, questions = random_base(random)
    base = Base("\n".join(lines))
    consistent = base.ask("consistent")
    assume(not isinstance(consistent, Unknown))
    for question in [one for one in questions if base.ask(one) is True] if consistent else ["a : Nothing"]:
        used = [lines[int(line.split(":")[1]) - 1] for line in base.ask(f"why {question}")]

        def proves(some, goal=pattern(question)):  # noqa: B008
            return Semantics(statements("\n".join(some)), goal, 5).entails([], goal)

        assert proves(used)
        assert not any(proves(used[:at] + used[at + 1 :]) for at in range(len(used)))


@pytest.mark.slow
@given(randoms)
def test_a_counter_model_is_a_model_in_which_the_question_is_false(random):
    lines, questions = random_base(random)
    base = Base("\n".join(lines))
    assume(base.ask("consistent") is True)
    for question in (one for one in questions if base.ask(one) is False):
        shown = base.ask(f"why {question}")
        members = dict(line.split(" : ") for line in shown if not line.startswith("("))
        true = [f"{node} : {name}" for node, names in members.items() for name in names.split(" and ")] + shown
        every = [f"{node} : {name}" for node, name in product(members, "AB")]
        every += [f"({x}, {y}) : {role}" for x, y, role in product(members, members, "rq")]
        atoms = {text: pattern(text)[0] for text in [*every, question]}
        world = Semantics(statements("\n".join(lines)), atoms.values(), 0)
        false = [atoms[text] for text in every if text not in true] + [atoms[question]]
        assert world.possible([atoms[text] for text in every if text in true], false)


def test_a_model_shows_values_and_regions():
    base = Base(SPACE, "feature n : integer", "a : [n > 3] and [n < 5] and inside some (B and [loc ec {c}.loc])")
    lines = base.ask("why a : C")
    assert lines[0] == "a : [defined loc] and [n = 4]" or lines[0] == "a : [n = 4] and [defined loc]"
    assert any(re.fullmatch(r"\[a\.loc n?tpp _1\.loc\]", line) for line in lines)
    assert "counter-model" in base.notes[0]


BIRDS = """\
penguin <= bird and not flies
flies <= mobile
tweety : bird
pingu : penguin
default flight: if bird assume flies
default song: if robin assume sings
"""


def test_why_a_default_conclusion_holds():
    assert Base(BIRDS).ask("why skeptical tweety : mobile") == [
        "test.kb:2: flies <= mobile",
        "test.kb:5: tweety : flies  # by the default flight(tweety)",
    ]


def test_why_a_default_conclusion_does_not_hold():
    base = Base(BIRDS)
    assert base.ask("why credulous pingu : mobile") == [
        "test.kb:5: flight(pingu) is blocked: pingu : flies conflicts with",
        "  test.kb:1: penguin <= bird and not flies",
        "  test.kb:4: pingu : penguin",
    ]
    assert base.ask("why credulous pingu : sings") == ["test.kb:6: song(pingu) lacks its prerequisite pingu : robin"]
    assert base.ask("why credulous pingu : rich") == []


def test_why_follows_a_default_through_other_individuals():
    base = Base("(a, b) : near\nb : not wet\nc : Thing\ndefault spread: if (?x, ?y) : near assume ?y : wet")
    assert base.ask("why credulous b : wet") == [
        "test.kb:4: spread(a, b) is blocked: b : wet conflicts with",
        "  test.kb:2: b : not wet",
    ]
    assert base.ask("why credulous c : wet") == ["test.kb:4: spread(?x, c) lacks its prerequisite (?x, c) : near"]


def test_a_rival_default_is_named():
    base = Base("a : Thing\ndefault yes: assume A\ndefault no: assume not A")
    assert base.ask("why skeptical a : A")[1] == "  test.kb:3: a : not A  # by the default no(a)"


def test_plan_names_the_fragment_and_the_procedure():
    base = Base("A <= r some A and r max 3 Thing")
    fragment, outlook, procedure = base.ask("plan satisfiable A").split("; ")
    assert (fragment, outlook) == ("ALC with counting", "decided")
    assert "one-node program" in procedure
    assert "inverse roles; deepening search" in base.ask("plan satisfiable A and inverse r some A")


@pytest.mark.slow
@given(randoms)
def test_classify_agrees_with_a_test_of_every_pair(random):
    exotic = random.random() < 0.4
    writer = TermWriter(random, ["r", "q", *["inverse r"] * exotic], nominals=exotic)
    if exotic:  # counting as well would make the search for models slow
        writer.concept = lambda depth: Writer.concept(writer, depth) if depth else TermWriter.concept(writer, 0)
    writer.concepts = "ABCD"
    lines = [f"{name} {random.choice(['=', '<='])} {writer.concept(1)}" for name in random.sample("ABCD", 3)]
    note(source := "\n".join(["concepts A, B, C, D", *lines, *writer.axioms(["role r <= q", "role q : A -> B"])[:2]]))
    base, plain = Base(source), Base(source)
    assume(base.ask("consistent") is True)
    found = base.ask("classify")
    pairs = {(low, high): plain.ask(f"{low} <= {high}") for low, high in product("ABCD", [*"ABCD", "Nothing"])}
    assume(not any(isinstance(one, Unknown) for one in (found, *pairs.values())))
    assert found == {
        low: ["Nothing"] if pairs[low, "Nothing"] else [high for high in "ABCD" if high != low and pairs[low, high]]
        for low in "ABCD"
    }


@pytest.mark.slow
@given(randoms)
def test_classify_with_declared_inverses_and_named_successors(random):
    writer = Writer(random, "ab", "ABCD", random.choice([["r", "q"], ["r", "r", "r", "q", "back"], ["r", "v"]]))

    def part():
        named = f"{random.choice(['', 'not '])}{random.choice('vvw')} some {{{writer.name()}}}"
        return random.choice([writer.flat(), writer.flat(), named])

    about = ["role back : A -> B", "Thing <= back max 1 Thing", "transitive role under", "role back <= under"]
    about += ["role r <= q", "role under : C -> D", "role v <= w", "aliases a, b", "aliases a, b\na : {b}"]
    about += ["role w : D -> Thing", "a : not B", "back some A <= B", "A <= under only C"]
    pairs = [f"role {x} <= inverse {y}\nrole {y} <= inverse {x}" for x, y in (("r", "back"), ("q", "under"))]
    lines = [f"{name} {random.choice(['=', '<='])} {part()} and {part()}" for name in random.sample("EFG", 3)]
    note(source := "\n".join([*pairs, *random.sample(about, random.randint(1, 4)), *lines, "concepts A, B, C, D"]))
    base = Base(source)
    assume(base.ask("consistent") is True)
    found = base.ask("classify")
    assume(not isinstance(found, Unknown))
    tests = {
        pair: pattern("x : {} and not {}".format(*pair))[0].concept for pair in product(found, [*found, "Nothing"])
    }
    for spare in (4, 8):
        merged = source.replace("{b}", "{a}") if "a : {b}" in source else source
        world = Semantics(statements(merged), tests.values(), spare)
        holds = {pair for pair, test in tests.items() if not world.possible([test])}
        expected = {
            low: ["Nothing"] if (low, "Nothing") in holds else [up for up in found if up != low and (low, up) in holds]
            for low in found
        }
        if found == expected:
            break
    assert found == expected


def test_a_classification_prints_as_a_tree():
    above = Base("B <= A\nC <= A\nD <= B and C\nE = C\nF <= B and not A").ask("classify")
    assert list(answer("classify", above)) == [
        "classify:",
        "  A",
        "    B",
        "      D",
        "    C = E",
        "      D",
        "  unsatisfiable: F",
    ]
