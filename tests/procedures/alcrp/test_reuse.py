"""Symmetric individuals, islands, and what is kept when a fact is added, change no answer."""

import re
from contextlib import suppress
from itertools import combinations
from unittest import mock

import pytest
from hypothesis import given

from generators import Writer
from mereon.backends.solvers import program_loader
from mereon.language.answers import Unknown
from mereon.language.origins import InputError
from mereon.procedures.alcrp.conflicts import records
from mereon.procedures.alcrp.conflicts.islands import Islands
from mereon.procedures.alcrp.conflicts.symmetries import SymmetryClasses
from mereon.procedures.alcrp.factory import tableaux
from mereon.tasks.loading import knowledge_of
from support import ROOT, SPACE, Base, fewer, randoms


def box(x, size):
    return f'[loc = wkt("POLYGON(({x} 0, {x + size} 0, {x + size} {size}, {x} {size}, {x} 0))")]'


def added(base, text):
    base.knowledge = base.knowledge.extended(lambda loader: loader.read_text(text, "more", ROOT), print)
    return base


def retracted(base, text):
    base.knowledge = base.knowledge.extended(lambda loader: loader.retract(text, "less", ROOT), print)
    return base


def test_symmetries_are_those_that_nothing_tells_apart():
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
    reasoner = tableaux(
        Base(SPACE, *facts, "c : A", "(h, a) : r, (i, a) : r, j : [defined loc], k : [defined loc]").knowledge
    ).whole
    asked = Base(SPACE, "land : inside some A").knowledge.normal_statements[-1].item.pattern[0]

    def pairs():
        fragment = reasoner.tableau.fragment([reasoner.tableau.assumption([reasoner.translator.claim(asked)])])
        classes, named = reasoner.workspace.symmetry_classes.classes(fragment), reasoner.tableau.named
        return {named[x] + named[y] for x in classes for y in classes if x < y and classes[x] == classes[y]}

    assert pairs() == {"bf", "hi", "jk"}
    reasoner.translator.claim(
        Base(SPACE, "x : [loc ec {f}.loc] or r some {k}").knowledge.statements[-1].item.pattern[0]
    )
    assert pairs() == {"hi"}


@fewer
@given(randoms)
def test_symmetries_change_no_answer(random):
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

    with_symmetries = answers()
    with mock.patch.object(SymmetryClasses, "classes", lambda *_: {}):
        assert all(None in pair or pair[0] == pair[1] for pair in zip(with_symmetries, answers(), strict=True))


def cycles(sizes):
    edges = [f"(n{size}_{x}, n{size}_{(x + 1) % size}) : edge" for size in sizes for x in range(size)]
    return "\n".join(["kept <= edge only not kept", "default d: assume kept", *edges])


def work(base, task):
    """The answer, the individuals that were ground for it, and the most defaults that were solved together."""
    with program_loader.recording() as calls:
        answer = base.ask(task)
    named = tableaux(base.knowledge).whole.tableau.named
    told = (re.findall(r"told\((\d+),", call.facts) for call in calls if "alcrp/roles" in call.programs)
    largest = max((call.facts.count("default(") for call in calls if "defaults/reiter" in call.programs), default=0)
    return answer, {named[int(node)] for nodes in told for node in nodes}, largest


def test_a_change_of_facts_redoes_only_the_island_that_it_touches():
    def cycle(size):
        return {f"n{size}_{x}" for x in range(size)}

    base, others = Base(cycles([4, 5, 6, 7, 12, 13])), 5 * 7 * 29 * 39
    assert work(base, "count extensions")[::2] == (2 * 5 * others, 13)
    assert work(added(base, "n5_0 : not kept"), "count extensions") == (2 * 3 * others, cycle(5), 4)
    assert work(added(base, "n4_0 : unrelated"), "count extensions") == (2 * 3 * others, cycle(4), 0)
    assert work(added(base, "(n4_0, n5_0) : edge"), "count extensions")[:2] == (2 * 3 * others, cycle(4) | cycle(5))
    assert work(added(base, "lone : kept"), "count extensions")[:2] == (2 * 3 * others, {"lone"})
    assert work(retracted(base, "lone : kept"), "count extensions") == (2 * 3 * others, set(), 0)
    assert work(base, "n6_0 : kept or unrelated") == (False, cycle(6), 0)


def test_confirming_or_denying_a_conclusion_needs_no_grounding():
    base = Base(cycles([12]))
    assert (base.ask("count extensions"), base.ask("count credulous ?x : kept")) == (29, 12)
    for fact in ("n12_0 : kept", "n12_5 : kept"):
        assert work(added(base, fact), "count credulous ?x : kept")[1] == set()
    assert base.ask("count credulous ?x : kept") == 8
    assert work(base, "count extensions")[:2] == (2 * 3, set())
    assert work(added(base, "n12_2 : not kept"), "count extensions")[:2] == (3, set())


def test_what_is_known_of_one_symmetric_individual_hides_nothing_of_the_other():
    base = Base(
        "(top, a) : r, (top, b) : r, top : r only (K and not Z) and not Z",
        "default blocked: consistent Z then K\ndefault other: assume A",
    )
    assert base.ask("a : K") is True
    assert base.ask("skeptical ?x : K") == [("a",), ("b",)]


def test_regions_that_meet_are_one_island():
    base = Base(SPACE, f"a : {box(0, 9)} and around only A, b : {box(1, 1)}, c : {box(20, 1)}")
    assert work(base, "instances A")[:2] == (["b"], {"a", "b", "c"})
    assert work(added(base, f"d : {box(3, 1)}"), "instances A")[:2] == (["b", "d"], {"a", "b", "d"})


@pytest.mark.parametrize(
    "change",
    [
        "a : apart only A",
        "a : B\nB <= r only A and (r some {b} or [{b}.size < 0])",
        "a : B and [size = 1]\nB <= [size > {b}.size]",
        "role larger = [this.size < that.size]\na : [size = 1] and larger only A",
        "Thing <= {a}",
        "Thing <= A",
        f"c : {box(20, 5).replace('=', 'eq')} and around only A",
    ],
)
def test_what_reaches_another_island_is_seen_there(change):
    base = Base(SPACE, "feature size : integer", f"a : {box(1, 1)}, b : {box(20, 1)} and not A and [size = 2]")
    assert base.ask("consistent") is True
    assert added(base, change).ask("consistent") is False


@given(randoms)
def test_what_a_record_takes_over_from_earlier_ones_is_true_and_complete(random):
    clashes = [set(random.sample(range(8), random.randint(1, 4))) for _ in range(random.randint(1, 5))]
    assumptions = [frozenset([claim]) for claim in range(8)] + [frozenset(random.sample(range(8), 2))]
    history, facts, shared = [], frozenset(), frozenset(random.sample(assumptions, 6))

    def clash(*sets):
        return any(one <= facts.union(*sets) for one in clashes)

    while not clash():
        found = records.known_conflicts(history, facts, shared)
        subsets = [frozenset(some) for size in range(len(shared) + 1) for some in combinations(shared, size)]
        for query in found.keys() - shared:
            known = found[query] + found.get(records.NO_QUERY, [])
            assert all(any(one <= some for one in known) == clash(query, *some) for some in subsets)
        for query in [
            records.NO_QUERY,
            *(assumption for assumption in random.sample(assumptions, 4) if assumption not in shared),
        ]:
            found[query] = [some for some in subsets if clash(query, *some) and not (query and clash(*some))]
        facts = random.choice([facts | random.choice(assumptions)] * 3 + [facts, facts - random.choice(assumptions)])
        shared = random.choice(
            [shared - {random.choice(assumptions)}] * 3 + [shared, shared | {random.choice(assumptions)}]
        )


class Islander(Writer):
    """Its brackets name no geometry, and its own regions lie `shift` to the right."""

    def __init__(self, random, names, shift):
        super().__init__(random, names, roles=["r", "r", "inside", "around", "touches", *["apart"] * (shift == 30)])
        self.shift = shift

    def formula(self, roots=("",)):
        return f"{self.random.choice(roots)}loc {self.label()} {self.random.choice(roots)}loc"

    def regions(self):
        return [
            f"{name} : {box(self.shift + self.random.randrange(4), self.random.randint(1, 4))}" for name in self.names
        ]


@pytest.mark.slow
@fewer
@given(randoms)
def test_a_history_of_changes_on_islands_equals_grounding_all_afresh(random):
    writers = [Islander(random, *place) for place in [("ab", 0), ("cd", random.choice([6, 10])), ("e", 20)]]
    first, across = writers[0], Islander(random, "abcdef", random.choice([0, 0, 30]))
    assumed = [first.literal(), first.flat()]
    defaults = [f"default n{at}: assume {concept}" for at, concept in enumerate(assumed)]
    defaults.append(first.pick(lambda: first.default("d", first.flat), lambda: first.pattern_default("p"), lambda: ""))
    axioms = [SPACE, *defaults, *first.several(lambda: f"{random.choice('ABC')} <= {first.flat()}", 0, 2)]
    axioms += [f"{assumed[0]} <= {role} only not {assumed[0]}" for role in random.sample(first.roles[1:], 3)]
    facts = [*(fact for one in writers for fact in one.regions() if random.random() < 0.7), "(a, b) : r"]
    facts.insert(0, random.choice(["(a, g) : r, (a, h) : r", f"g : {assumed[1]}, h : {assumed[1]}"]))
    tasks = ["count extensions", "extensions", f"instances {first.flat()}", f"satisfiable {first.concept(2)}"]
    tasks += [across.assertion(1), f"g : {random.choice(assumed)}"]
    tasks += [f"{mode} {who} : {random.choice(assumed)}" for mode in ("skeptical", "credulous") for who in ("?x", "g")]

    def answers(base, asked):
        found = [base.ask("consistent")]
        if found[0] is True:
            found += [
                base.ask(task) for task in asked if task != "extensions" or base.ask("count extensions") in range(99)
            ]
        return [one if isinstance(one, int | Unknown) else sorted(map(str, one)) for one in found]

    growing, fresh = Base(*axioms, *facts), Base()
    for _ in range(4):
        asked = random.sample(tasks, 5)
        fresh.knowledge = knowledge_of(growing.knowledge.document, lambda _: None)
        with mock.patch.object(Islands, "stay_apart", lambda *_: False):
            expected = answers(fresh, asked)
        for one, other in zip(answers(growing, asked), expected, strict=False):
            assert one == other or Unknown in (type(one), type(other))
        if facts and (expected[0] is False or random.random() < 0.2):
            with suppress(InputError):  # it may have gone with an equal one
                retracted(growing, facts.pop())
        else:
            verdict = f"{across.name()} : {random.choice(['', '', 'not '])}({random.choice(assumed)})"
            facts.append(random.choice([verdict, random.choice([*writers, across]).assertion(1)]))
            added(growing, facts[-1])
