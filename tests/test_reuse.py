"""Twins, and what is kept when a fact is added, change no answer."""

from unittest import mock

from hypothesis import given

from generators import Writer
from mereon.reasoning.conflicts.twins import Likeness
from support import ROOT, SPACE, Base, fewer, randoms


def box(x, size):
    return f'[loc = wkt("POLYGON(({x} 0, {x + size} 0, {x + size} {size}, {x} {size}, {x} 0))")]'


def added(base, text):
    base.knowledge = base.knowledge.extended(lambda loader: loader.read_text(text, "more", ROOT), print)
    return base


def test_twins_are_those_that_nothing_tells_apart():
    places = {
        "land": (0, 50),
        "a": (1, 1),
        "b": (3, 1),
        "c": (5, 1),
        "d": (7, 1),
        "e": (8, 1),
        "f": (11, 1),
        "g": (60, 1),
    }
    facts = [f"{name} : {box(*place)}" for name, place in places.items()]
    reasoner = Base(
        SPACE, *facts, "c : A", "(h, a) : r, (i, a) : r, j : [defined loc], k : [defined loc]"
    ).knowledge.reasoner

    def pairs():
        classes, named = reasoner.workspace.likeness.classes(), reasoner.tableau.named
        return {named[x] + named[y] for x in classes for y in classes if x < y and classes[x] == classes[y]}

    assert pairs() == {"bf", "hi", "jk"}
    reasoner.translator.claim(
        Base(SPACE, "x : [loc ec {f}.loc] or r some {k}").knowledge.statements[-1].item.pattern[0]
    )
    assert pairs() == {"hi"}


@fewer
@given(randoms)
def test_twins_change_no_answer(random):
    writer = Writer(random, roles=["r", "inside", "around", "apart"])
    facts = [f"land : {box(0, 20)} and {writer.concept(1)}"]
    for at, name in enumerate("abcd"):
        facts.append(random.choice([f"{name} : {box(1 + 2 * at, 1)}"] * 4 + [f"(land, {name}) : r", f"{name} : A"]))
    defaults = [f"default d{at}: assume {writer.concept(random.randint(0, 1))}" for at in range(2)]
    tasks = ["consistent", f"instances {writer.concept(2)}", "extensions"]
    tasks += [f"{mode} ?x : {concept}" for mode, concept in (("skeptical", "A"), ("credulous", writer.concept(1)))]

    def answers():
        base = Base(SPACE, *facts, *defaults)
        found = [base.ask(task) for task in tasks] if base.ask("consistent") is True else []
        return [sorted(one, key=str) if isinstance(one, list) else None for one in found]

    with_twins = answers()
    with mock.patch.object(Likeness, "classes", lambda _: {}):
        assert all(None in pair or pair[0] == pair[1] for pair in zip(with_twins, answers(), strict=True))


def cycles(sizes):
    edges = [f"(n{size}_{x}, n{size}_{(x + 1) % size}) : edge" for size in sizes for x in range(size)]
    return "\n".join(["kept <= edge only not kept", "default d: assume kept", *edges])


def test_adding_a_fact_solves_only_the_part_that_it_touches():
    base = Base(cycles([4, 5, 6, 7, 12, 13]))
    assert base.ask("count extensions") == 2 * 5 * 5 * 7 * 29 * 39
    solved = base.knowledge.memory.made
    assert added(base, "n5_0 : not kept").ask("count extensions") == 2 * 3 * 5 * 7 * 29 * 39
    assert 0 < base.knowledge.memory.made <= 3 < solved
    assert added(base, "n4_0 : unrelated").ask("count extensions") == 2 * 3 * 5 * 7 * 29 * 39
    assert base.knowledge.memory.made == 0


@fewer
@given(randoms)
def test_adding_facts_one_by_one_equals_loading_them(random):
    writer = Writer(random, roles=["r", "inside", "touches"])
    start = "\n".join([SPACE, "a : Thing", *(f"default d{at}: assume {writer.concept(1)}" for at in range(2))])
    growing, facts = Base(start), []
    for _ in range(3):
        facts.append(writer.assertion(1))
        fresh = Base(start, *facts)
        assert added(growing, facts[-1]).ask("consistent") == fresh.ask("consistent")
        if fresh.ask("consistent") is True:
            assert growing.ask("count extensions") == fresh.ask("count extensions")
