"""Closed names, fixpoints, counted defined roles and defined subroles, against a search for finite interpretations."""

import pytest
from hypothesis import assume, given, note

from generators import TermWriter, Writer, text
from mereon.language.answers import Unknown
from reference.semantics import Semantics
from support import Base, fewer, pattern, randoms, statements

SPARE = (2, 5, 8)  # a model may need more unnamed individuals than the first try allows
NUMBERS = (
    "feature n : integer\n[n < 0 or 2 < n] <= Nothing\nrole less = [this.n < that.n]\nrole level = [this.n = that.n]"
)


def is_listed(base, question):
    """Whether a query for all answers has this one. Such a query takes shortcuts that a single question does not."""
    subject, _, what = question.partition(" : ")
    if subject.startswith("("):
        row, answer = tuple(subject[1:-1].split(", ")), base.ask(f"select ?x, ?y where (?x, ?y) : {what}", "tableau")
    else:
        row, answer = subject, base.ask(f"instances {what}", "tableau")
    return None if isinstance(answer, Unknown) else row in answer


def compare(source, questions, *, decided=False, concepts=()):
    """`concepts` are asked for their satisfiability. Returns the number of answers compared."""
    asked = {question: pattern(question) for question in questions}
    asked |= {f"satisfiable {concept}": pattern(f"a : {concept}")[0].concept for concept in concepts}
    note("\n".join([source, *(f"ask {question}" for question in asked)]))
    base = Base(source)
    got = {"consistent": base.ask("consistent", "tableau")}
    if got["consistent"] is not False:
        got |= {question: base.ask(question, "tableau") for question in asked}
    answered = {question: answer for question, answer in got.items() if not isinstance(answer, Unknown)}
    assert not decided or answered == got
    for question in [one for one in questions if one in answered][-2:]:
        assert is_listed(base, question) in (None, answered[question]), question
    trees = [part for tree in asked.values() for part in (tree if isinstance(tree, tuple) else [tree])]
    for spare in SPARE:
        world = Semantics(statements(source), trees, spare)

        def truth(tree, world=world):
            return world.entails([], tree) if isinstance(tree, tuple) else world.possible([tree] if tree else [])

        if (
            expected := {task: truth(asked[task]) if task in asked else world.possible() for task in answered}
        ) == answered:
            break
    assert answered == expected
    return len(answered)


def everyone(writer):
    return [f"{name} : Thing" for name in writer.names]


def members(writer, least=1, most=4):
    return writer.several(lambda: f"{writer.name()} : {writer.random.choice(writer.concepts)}", least, most)


def edges(writer, least=1, most=3):
    return writer.several(lambda: f"({writer.name()}, {writer.name()}) : {writer.role()}", least, most)


def counted(writer):
    bound = writer.random.choice(["min", "min", "max", "max", "exactly"])
    filler = writer.pick(writer.literal, lambda: "Thing", lambda: "A", lambda: "(A and B)")
    return f"{writer.role()} {bound} {writer.random.randint(1, 2)} {filler}"


def said(writer, concept, least, most):
    return writer.several(lambda: f"{writer.name()} : {concept()}", least, most)


def closing(random, names):
    return "closed " + ", ".join(random.sample(names, random.randint(1, 2)))


@fewer
@given(randoms)
def test_closed_names_without_axioms_are_decided(random):
    writer = Writer(random, "abc", "AB", ["r", "r", "q", "inverse r"])
    lines = [closing(random, ["A", "A", "B", "r"]), *everyone(writer), *members(writer), *edges(writer)]
    lines += said(writer, writer.flat, 0, 2)
    lines += said(writer, lambda: f"{writer.role()} some (A and C)", 0, 1)
    questions = said(writer, writer.flat, 3, 3) + said(writer, lambda: "C", 1, 1) + edges(writer, 1, 1)
    compare("\n".join(lines), questions, decided=True, concepts=[f"{writer.flat()} and {writer.flat()}"])


@fewer
@given(randoms)
def test_closed_names_under_axioms_counting_and_aliases(random):
    writer = TermWriter(random, ["r", "r", "q", "f", "inverse r"], nominals=random.random() < 0.3)
    writer.names = "abc"
    about = ["role r <= q", "role f <= r", "role r : A -> B", "transitive role q", "aliases c", "aliases a, b"]
    about += [f"{writer.flat()} <= {writer.flat()}", f"{random.choice('ABC')} = {writer.flat()}", "C <= A or B"]
    lines = ["feature f", closing(random, ["A", "A", "B", "r", "q", "f"]), *random.sample(about, random.randint(0, 2))]
    lines += [*everyone(writer), *members(writer, 1, 3), *edges(writer, 1, 2)]
    lines += said(writer, lambda: writer.pick(lambda: writer.concept(1), lambda: counted(writer)), 0, 2)
    questions = said(writer, writer.flat, 2, 2) + said(writer, lambda: counted(writer), 2, 2) + edges(writer, 1, 1)
    assume(compare("\n".join(lines), questions, concepts=[writer.concept(1)]))


@pytest.mark.slow
@fewer
@given(randoms)
def test_closed_names_on_a_map(random):
    writer = Writer(random, concepts="AB")
    lines = [closing(random, ["A", "loc"]), *writer.regions(), *members(writer)]
    lines += writer.several(lambda: writer.assertion(1), 0, 2)
    questions = said(writer, writer.flat, 3, 3) + said(writer, lambda: counted(writer), 1, 1)
    assume(compare(text(*lines), questions, concepts=[writer.flat()]))


@pytest.mark.slow
@fewer
@given(randoms)
def test_counting_on_a_map(random):
    writer = Writer(random, "abc", "AB", ["touches", "meets", "meets", "meets", "inside", "apart"])
    lines = [
        *writer.regions(),
        *members(writer, 2, 4),
        *edges(writer, 0, 2),
        *said(writer, lambda: counted(writer), 0, 1),
    ]
    lines += random.sample(["closed A", "closed loc", "aliases c", "A <= B"], random.randint(0, 1))
    assume(compare(text(*lines), said(writer, lambda: counted(writer), 2, 2) + said(writer, writer.literal, 1, 1)))


@pytest.mark.slow
@fewer
@given(randoms)
def test_counting_on_roles_that_compare_numbers(random):
    writer = Writer(random, "abc", "AB", ["less", "level", "inverse less"])
    values = ["[n = 0]", "[n = 1]", "[n = 1]", "[n = 2]", "[defined n]", "Thing"]
    lines = [NUMBERS, *(f"{name} : {random.choice(values)}" for name in writer.names), *members(writer, 2, 4)]
    lines += said(writer, lambda: counted(writer), 0, 1) + random.sample(["closed A", "closed n"], random.randint(0, 1))
    assume(compare("\n".join(lines), said(writer, lambda: counted(writer), 2, 2) + said(writer, writer.flat, 1, 1)))


@pytest.mark.slow
@fewer
@given(randoms)
def test_defined_roles_below_others(random):
    writer = Writer(random, "abc", "AB", ["r", "r", "q", "inverse r", "meets", "inside"])
    about = ["role r <= q", "transitive role r", "transitive role q", "role r : A -> B", "role inside <= inverse q"]
    about += ["role r then r <= q", "role r <= not q", "closed q", "role overlaps <= touches", "feature r"]
    about += ["role q <= inverse r", "role inside <= not around", "r some A <= B", "role touches <= not meets"]
    lines = [f"role {random.choice(['meets', 'inside'])} <= r", *random.sample(about, random.randint(0, 3))]
    lines += [*writer.regions(), *edges(writer, 1, 2), *said(writer, writer.flat, 1, 2)]
    questions = said(writer, lambda: counted(writer), 1, 1) + said(writer, writer.flat, 2, 2) + edges(writer, 2, 2)
    random.shuffle(questions)
    assume(compare(text(*lines), questions))


def fixpoint(writer, quantifiers, variables=""):
    random, variables = writer.random, variables + "XY"[len(variables)]

    def step():
        nested = len(variables) == 1 and random.random() < 0.15
        inner = fixpoint(writer, quantifiers, variables) if nested else random.choice(variables)
        return f"{writer.role()} {random.choice(quantifiers)} {inner}"

    body = writer.pick(
        lambda: f"{writer.literal()} or {step()}",
        lambda: f"{{{writer.name()}}} or {step()}",
        lambda: f"{writer.literal()} and {step()}",
        lambda: f"{writer.literal()} or ({step()} and {step()})",
        lambda: f"{step()} or ({writer.literal()} and {step()})",
    )
    return f"({random.choice(['mu', 'mu', 'nu'])} {variables[-1]}. {body})"


def signed_fixpoints(writer, *, is_closed):
    """A maker of concepts that uses few fixpoints, so that facts and questions meet.

    In an open world a fixpoint that counts asks for a tree of witnesses, which the bounded search is slow to give up.
    """
    some = [fixpoint(writer, ["some"] * 3 + ["only"] * 2 + ["min 2"] * is_closed) for _ in range(2)]
    return lambda: writer.random.choice(["", "not "]) + writer.random.choice(some)


@fewer
@given(randoms)
def test_fixpoints_on_plain_roles(random):
    writer = Writer(random, "abc", "AB", random.choice([["r"], ["r", "r", "inverse r", "f"]]))
    closure = random.choice(["closed r, f", "closed r, f, A", "closed A", ""])
    concept = signed_fixpoints(writer, is_closed="r" in closure)
    about = ["transitive role r", f"{concept()} <= B", f"B <= {concept()}"]
    lines = ["feature f", closure, *random.sample(about, random.randint(0, 1)), *everyone(writer), *edges(writer, 2, 4)]
    lines += said(writer, writer.literal, 1, 2) + said(writer, concept, 0, 2)
    assume(compare("\n".join(lines), said(writer, concept, 3, 3) + said(writer, writer.literal, 1, 1)))


@pytest.mark.slow
@fewer
@given(randoms)
def test_fixpoints_on_a_map(random):
    writer = Writer(random, "abc", "AB", ["meets", "meets", "inside"])
    closure = random.choice(["closed loc", "closed loc, A", "closed A", ""])
    concept = signed_fixpoints(writer, is_closed="loc" in closure)
    lines = [closure, *writer.regions()]
    lines += edges(writer, 0, 2) + said(writer, writer.literal, 1, 2) + said(writer, concept, 0, 1)
    assume(compare(text(*lines), said(writer, concept, 3, 3)))
