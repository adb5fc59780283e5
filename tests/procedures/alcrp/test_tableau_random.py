"""The tableau against a search for finite interpretations."""

from collections import defaultdict
from unittest.mock import patch

import pytest
from hypothesis import assume, given, note

from generators import TermWriter, Writer, text
from mereon.backends.solvers.program_loader import source as program
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import Unknown
from mereon.language.trees import individuals
from reference.semantics import Semantics
from support import Base, pattern, randoms, statements

SPARE = (3, 6, 10)  # a model may need more unnamed individuals than the first try allows


def reference_answers(source, questions, spare):
    """A name that only a question has is in the domain for that question alone: the axioms may leave no room for it."""
    stated, groups, found = statements(source), defaultdict(dict), {}
    for question in questions:
        asked = () if question == "consistent" else pattern(question)
        groups[frozenset(individuals((tuple(stated), asked)))][question] = asked
    for group in groups.values():
        world = Semantics(stated, [one for asked in group.values() for one in asked], spare)
        found |= {
            question: world.entails([], asked) if asked else world.possible() for question, asked in group.items()
        }
    return found


def compare(source, questions, *, decided):
    """Returns the number of answers compared."""
    note("\n".join([source, *(f"ask {question}" for question in questions)]))
    base = Base(source)
    consistent = base.ask("consistent")
    got = {"consistent": consistent}
    if consistent is not False:
        got |= {question: base.ask(question) for question in questions}
    answered = {question: answer for question, answer in got.items() if not isinstance(answer, Unknown)}
    assert not decided or answered == got
    for spare in SPARE:
        if (expected := reference_answers(source, answered, spare)) == answered:
            break
    assert answered == expected
    return len(answered)


@pytest.mark.slow
@given(randoms)
def test_spatial_assertions(random):
    writer = Writer(random, concepts="AB")
    facts = writer.regions() + writer.several(lambda: writer.assertion(1), 2, 5)
    compare(text(*facts), writer.several(lambda: writer.assertion(1), 6, 6), decided=True)


@pytest.mark.slow
@given(randoms)
def test_features_chains_and_roles_from_formulas(random):
    chains = ["loc", "loc", "f.loc", "r.loc", "hull", "apart.loc"]
    writer = Writer(random, "ab", "AB", ["r", "f", "f", "inside", "odd", "inverse odd"], chains)
    declarations = ["feature f", "feature hull : region", f"role odd = [{writer.formula(['this.', 'that.'])}]"]
    facts = writer.several(writer.assertion, 2, 4)
    assume(compare(text(*declarations, *facts), writer.several(writer.assertion, 4, 4), decided=False))


@pytest.mark.slow
@given(randoms)
def test_axioms_of_any_kind_get_no_wrong_answer(random):
    writer = Writer(random, "ab", "ABC", ["r", "r", "q", "f", "inverse r", "inside", "touches"])
    about_roles = ["role r <= q", "transitive role q", "role f <= r", "role r : A -> B", "role q <= inverse r"]
    axioms = writer.several(
        lambda: writer.pick(
            lambda: f"{writer.concept(1)} <= {writer.concept(1)}",
            lambda: f"{random.choice('ABC')} = {writer.concept(1)}",
            lambda: random.choice([*about_roles, "role r <= inside"]),
        ),
        1,
        3,
    )
    facts = writer.several(lambda: writer.assertion(1), 1, 4)
    questions = writer.several(lambda: writer.assertion(1), 4, 4)
    assume(compare(text("feature f", *axioms, *facts), questions, decided=False))


@pytest.mark.slow
@given(randoms)
def test_counting_hierarchies_and_general_axioms_are_decided(random):
    writer = TermWriter(random, ["r", "r", "q", "f"])
    about_roles = ["role r <= q", "role f <= r", "role r <= f", "role r : A -> B", "Thing <= q max 2 Thing"]
    lines = ["feature f", *writer.axioms(about_roles), *writer.several(writer.assertion, 1, 3)]
    compare("\n".join(lines), writer.questions(), decided=True)


@given(randoms)
def test_arithmetic_beside_named_successors_agrees_with_witnesses(random):
    writer = TermWriter(random, ["r", "r", "q"])
    writer.names = "abc"

    def counted():
        bound, filler = random.choice(["min", "min", "max", "exactly"]), writer.pick(writer.literal, lambda: "Thing")
        return f"{writer.role()} {bound} {random.randint(1, 3)} {filler}"

    lines = [*random.sample(["role r <= q", "A <= B", "B <= r some not A", "role r : A -> C"], random.randint(0, 2))]
    lines += writer.several(lambda: f"(a, {writer.name()}) : {writer.role()}", 1, 3)
    lines += writer.several(lambda: f"a : {counted()}", 2, 3) + writer.several(lambda: f"b : {writer.flat()}", 0, 2)
    questions = [f"a : {counted()}", f"b : {writer.literal()}", f"(a, {writer.name()}) : r"]
    without_witnesses = program("alcrp/identity").replace("most_witnesses = 24", "most_witnesses = 1")
    with patch(
        "mereon.backends.solvers.program_loader.source",
        lambda one: without_witnesses if "identity" in one else program(one),
    ):
        compare("\n".join(lines), questions, decided=True)


@pytest.mark.slow
@given(randoms)
def test_transitive_roles_and_general_axioms_are_decided(random):
    writer = Writer(random, "ab", "AB", ["r", "t", "t", "u"])
    plain = writer.several(lambda: f"{writer.flat()} <= {writer.flat()}", 0, 2)
    edges = [f"({writer.name()}, {writer.name()}) : {writer.role()}" for _ in range(random.randint(0, 2))]
    facts = [f"{writer.name()} : {writer.role()} {random.choice(['some', 'only'])} {writer.flat()}" for _ in range(4)]
    questions = [
        f"{writer.name()} : {writer.role()} {random.choice(['some', 'only'])} {writer.flat()}" for _ in range(4)
    ]
    compare(
        "\n".join(["transitive role t", "role r <= t", "role t <= u", *plain, *edges, *facts]), questions, decided=True
    )


@pytest.mark.slow
@given(randoms)
def test_nominals_inverses_and_counting_get_no_wrong_answer(random):
    writer = TermWriter(random, ["r", "r", "inverse r", "f", "inverse f"], nominals=True)
    lines = [
        "feature f",
        *writer.axioms(["role r <= f", "role f <= inverse r"]),
        *writer.several(writer.assertion, 1, 3),
    ]
    assume(compare("\n".join(lines), writer.questions(), decided=False))


def test_a_name_in_one_question_does_not_bear_on_another_answer():
    source, expected = "Thing <= {a}", {"consistent": True, "b : A": True, "a : A": False}
    base = Base(source)
    assert {task: base.ask(task) for task in expected} == reference_answers(source, expected, 1) == expected


@pytest.mark.slow
@given(randoms)
def test_roles_declared_as_inverses_get_no_wrong_answer(random):
    writer = TermWriter(random, random.choice([["r", "q"], ["r", "r", "r", "q", "back"]]))
    about = [
        "role back : A -> B",
        "Thing <= back max 1 Thing",
        "transitive role under",
        "role back <= under",
        "role q : B -> C",
    ]
    pairs = [f"role {x} <= inverse {y}\nrole {y} <= inverse {x}" for x, y in (("r", "back"), ("q", "under"))]
    lines = [*pairs, *random.sample(about, random.randint(1, 4)), *writer.several(lambda: writer.assertion(1), 1, 2)]
    assume(compare("\n".join(lines), writer.several(lambda: writer.assertion(1), 3, 3), decided=False))


@given(randoms)
def test_chains_loops_and_disjoint_roles_get_no_wrong_answer(random):
    writer = Writer(random, "abc", "A", ["r", "q", "inverse r", "f"])
    about = ["role r then q <= r", "role q then inverse r then f <= q", "role r <= not q", "role r <= not inverse r"]
    about += ["A <= r some Self", "q some Self <= A", "A <= f some {a}", "transitive role q", "role r <= f"]
    edges = [f"({writer.name()}, {writer.name()}) : {writer.role()}" for _ in range(6)]
    members = [f"{writer.name()} : {writer.flat()}" for _ in range(4)]
    lines = ["feature f", *random.sample(about, 3), *edges[:3], *members[:2]]
    assume(compare("\n".join(lines), edges[3:] + members[2:], decided=False))


@pytest.mark.slow
@given(randoms)
def test_numbers_along_chains_get_no_wrong_answer(random):
    chains = random.choice([["n", "m"], ["n", "n", "f.n", "r.n", "{a}.n"]])
    writer = TermWriter(random, random.choice([["r", "f"], ["r", "f", "less"]]), chains=chains)
    small = [f"feature {name} : integer\n[{name} < 0 or 2 < {name}] <= Nothing" for name in "nm"]
    lines = ["feature f", "role less = [this.n < that.n]", *small, *writer.several(lambda: writer.assertion(1), 2, 4)]
    lines += random.sample(["a : [n = 1]", "b : [n = 2]"], random.randint(0, 1))
    assume(compare("\n".join(lines), writer.questions(), decided=False))


@given(randoms)
def test_relations_in_a_network(random):
    writer = Writer(random, names="abcdef")
    pairs = (random.sample(writer.names, 2) for _ in range(random.randint(3, 8)))
    source = text(*writer.regions(), *(f"[{x}.loc {writer.label()} {y}.loc]" for x, y in pairs))
    note(source)
    left, right = (c.Chain(c.Individual(name), (), "loc") for name in "ab")
    options = {relation: s.Holds(c.Topology(frozenset([relation]), left, right)) for relation in c.RCC8}
    base, world = Base(source), Semantics(statements(source), list(options.values()), 0)
    assert base.ask("consistent") == world.possible()
    if world.possible():
        assert base.ask("relation a.loc, b.loc") == sorted(name for name in options if world.possible([options[name]]))


@given(randoms)
def test_satisfiability_and_subsumption(random):
    writer = Writer(random, "a", "AB", ["inside", "around", "touches", "meets", "r"])
    source = text(*writer.several(lambda: writer.assertion(1), 0, 1))
    below, above = f"{writer.concept(2)} and {writer.concept(2)}", writer.concept(2)
    note(f"{source}\nask {below} <= {above}")
    base = Base(source)
    assume(base.ask("consistent") is True)
    got = base.ask(f"satisfiable {below}"), base.ask(f"{below} <= {above}")
    assume(not any(isinstance(answer, Unknown) for answer in got))
    (instance,), (counterexample,) = pattern(f"a : {below}"), pattern(f"a : {below} and not {above}")
    for spare in SPARE:
        world = Semantics(statements(source), [instance.concept, counterexample.concept], spare)
        if (expected := (world.possible([instance.concept]), not world.possible([counterexample.concept]))) == got:
            break
    assert got == expected


@given(randoms)
def test_select_finds_every_certain_answer(random):
    writer = Writer(random, "abc", "AB", ["r", "q", "inverse r", "inside", "meets", "apart"])
    axioms = random.sample(["role r <= q", "transitive role q", "role q <= inverse r", "A <= B"], random.randint(0, 2))
    edges = writer.several(lambda: f"({writer.name()}, {writer.name()}) : {writer.role()}", 2, 4)
    source = text(
        *axioms, *writer.regions(), *edges, *writer.several(lambda: f"{writer.name()} : {writer.literal()}", 1, 3)
    )
    ends = ["?x", "?y", "?y", "?z", "a"]
    more = [f"?y : {writer.literal()}", f"({random.choice(ends)}, {random.choice(ends)}) : {writer.role()}"]
    where = ", ".join([f"(?x, ?y) : {writer.role()}", *random.sample(more, random.randint(0, 2))])
    note(f"{source}\nask select ?x, ?y where {where}")
    base = Base(source)
    assume(base.ask("consistent"))
    closings = {
        (x, y, z): pattern(where.replace("?x", x).replace("?y", y).replace("?z", z))
        for x in "abc"
        for y in "abc"
        for z in "abc"
    }
    world = Semantics(statements(source), {one for found in closings.values() for one in found}, 1)
    expected = sorted({row[:2] for row, found in closings.items() if world.entails([], found)})
    assert base.ask(f"select ?x, ?y where {where}") == expected
