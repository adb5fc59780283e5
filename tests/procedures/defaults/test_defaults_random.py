"""Default reasoning against a test of every subset of defaults."""

import pytest
from hypothesis import assume, given, note

from generators import TermWriter, Writer, text
from mereon import InputError
from mereon.language.syntax import printer
from mereon.procedures.alcrp.conflicts import exploration, slicing
from mereon.procedures.defaults import part_problem, theory
from reference.extensions import CyclicOrder, Theory
from support import Base, pattern, randoms, statements


def engine_answers(base, query, suffix):
    try:
        listed = base.ask(f"extensions{suffix}")
    except InputError as error:
        assert "closes a cycle" in str(error)
        return "cyclic"
    assert len(set(listed)) == len(listed) == base.ask(f"count extensions{suffix}")
    return (
        {frozenset(one.defaults): set(one.conclusions) for one in listed},
        base.ask(f"skeptical {query}{suffix}"),
        base.ask(f"credulous {query}{suffix}"),
    )


def reference_answers(reference, query, specificity):
    try:
        found = reference.extensions(specificity)
    except CyclicOrder:
        return "cyclic"
    new = {
        labels: {printer.assertion(one) for one in beliefs if not reference.world.entails([], [one])}
        for labels, beliefs in found.items()
    }
    return new, reference.consequences(found, pattern(query), all), reference.consequences(found, pattern(query), any)


def compare(source, query, spares=(3, 6, 9)):
    note(f"{source}\nask credulous {query}")
    base = Base(source)
    assume(base.ask("consistent"))
    got = [engine_answers(base, query, suffix) for suffix in ("", " with specificity")]
    for spare in spares:  # a model may need more unnamed individuals than the first try allows
        reference = Theory(statements(source), [pattern(query)], spare)
        if (expected := [reference_answers(reference, query, specificity) for specificity in (False, True)]) == got:
            break
    assert got == expected


def concept_theory(random):
    writer = Writer(random, concepts="AB")
    facts = writer.regions() + writer.several(lambda: f"{writer.name()} : {writer.flat()}", 1, 3)
    facts += [f"[{x}.loc {writer.label()} {y}.loc]" for x, y in random.sample(["ab", "bc", "ca"], random.randint(0, 2))]
    names = ["d0", "d1", "d2"]
    defaults = [writer.default(name, writer.flat) for name in names]
    return text(*facts, *defaults, *writer.preferences(names)), f"?x : {writer.flat()}"


@pytest.mark.slow
@given(randoms)
def test_concept_defaults_in_space(random):
    compare(*concept_theory(random))


@pytest.mark.slow
@given(randoms)
def test_pattern_defaults(random):
    writer = Writer(random, "ab", "AB", ["r", "r", "f", "inside", "touches", "apart", "meets"])
    facts = writer.regions() + writer.several(lambda: writer.assertion(0), 1, 3)
    defaults = [writer.pattern_default("d0"), writer.default("d1", writer.flat)]
    defaults.append(writer.pick(lambda: writer.pattern_default("d2"), lambda: writer.default("d2", writer.flat)))
    query = f"(?x, ?y) : {writer.role()}" + random.choice(["", f", ?y : {writer.literal()}"])
    compare(text("feature f", *facts, *defaults, *writer.preferences(["d0", "d1", "d2"])), query)


@pytest.mark.slow
@given(randoms)
def test_long_chains_and_priorities_on_one_individual(random):
    writer = Writer(random, "a", "ABCDE")
    names = [f"d{number}" for number in range(8)]

    def part():
        return writer.pick(writer.literal, writer.literal, lambda: f"({writer.literal()} and {writer.literal()})")

    facts = [f"a : {writer.literal()}", *writer.several(lambda: f"{writer.literal()} <= {writer.literal()}", 0, 2)]
    defaults = [writer.default(name, part) for name in names]
    compare("\n".join([*facts, *defaults, *writer.preferences(names)]), f"?x : {part()}", [0])


@pytest.mark.slow
@given(randoms)
def test_priorities_between_parts(random):
    writer = Writer(random, "ab", "ABC")
    names = [f"d{number}" for number in range(4)]
    facts = [f"{name} : {writer.literal()}" for name in writer.names]
    defaults = [writer.default(name, writer.literal) for name in names]
    preferences = max((writer.preferences(names) for _ in range(3)), key=len)
    compare("\n".join([*facts, *defaults, *preferences]), f"?x : {writer.literal()}, ?y : {writer.literal()}", [0])


@pytest.mark.slow
@given(randoms)
def test_parts_that_meet_only_through_an_unnamed_region(random):
    """Each default is about its own individual, and no role or relation is stated between them."""
    writer = Writer(random, concepts="A", roles=["inside", "inside", "around", "overlaps", "touches", "apart"])
    places = [f"{name} : [loc = {writer.box()}]" for name in "ab"] + ["c : [defined loc]"]
    defaults = []
    for name in writer.names:
        roles = random.sample(["inside", "around", "overlaps", "touches", "apart", "meets"], random.randint(2, 5))
        defaults.append(f"default some_{name}: assume {name} : {writer.role()} some (Hidden and {writer.literal()})")
        filler = random.choice(["not Hidden", f"(not Hidden or {writer.literal()})"])
        defaults.append(
            f"default only_{name}: assume {name} : " + " and ".join(f"{role} only {filler}" for role in roles)
        )
    compare(text(*places, *defaults), f"?x : {writer.role()} some Hidden")


@pytest.mark.slow
@given(randoms)
def test_defaults_over_counting_axioms_and_numbers(random):
    chains = random.choice([(), ["n"]])
    writer = TermWriter(random, ["r", "r", "f"], chains=chains)
    writer.concepts = "AB"
    lines = ["feature f", "feature n : integer", "[n < 0 or 2 < n] <= Nothing", "a : Thing, b : Thing"]
    lines += writer.axioms(["role f <= r", "role r : A -> B"])[:1] + writer.several(lambda: writer.assertion(1), 0, 2)
    lines += ["[a.n + b.n = 2]"] * bool(chains) + [writer.default(f"d{n}", lambda: writer.concept(1)) for n in range(3)]
    lines += [f"default edge: assume (a, {writer.name()}) : {writer.role()}"]
    compare("\n".join(lines), f"?x : {writer.concept(1)}", (3, 6))


@pytest.mark.slow
@given(randoms)
def test_the_paths_that_only_large_theories_take(random):
    """Listing before all conflicts are known, counting by components, decomposed components and shared solvers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(theory, "FIRST_STEPS", random.choice([0, 1, 200]))
        patch.setattr(theory, "_CAREFUL_ROUNDS", random.choice([0, 3]))
        patch.setattr(part_problem, "FEW", 1)
        patch.setattr(exploration, "_FEW_SHARED", random.choice([0, 3]))
        patch.setattr(exploration, "_TRIAL_STEPS", 0)
        patch.setattr(slicing, "_LARGE", 0)
        compare(*concept_theory(random))


def test_questions_that_share_a_solver_keep_their_conflicts_when_it_is_decomposed(monkeypatch):
    monkeypatch.setattr(exploration, "_FEW_SHARED", 0)
    monkeypatch.setattr(exploration, "_TRIAL_STEPS", 0)
    monkeypatch.setattr(slicing, "_LARGE", 0)
    facts = ["b : not B", "[c.loc {dc, po} a.loc]", "[a.loc {eq, dc, ec} b.loc]"]
    base = Base(text(*facts, "default d: assume touches some not B"))
    assert base.ask("skeptical ?x : touches some not B") == [("a",), ("b",), ("c",)]
