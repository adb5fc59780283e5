"""The join that grounds patterns leaves out no answer, and does not visit all pairs where it need not."""

from itertools import product

import pytest
from hypothesis import assume, given, note

from mereon.language import concepts as c
from mereon.procedures.alcrp import matching, queries
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.possible_pairs import PossibleEdges
from reference.boxes import wkt
from reference.semantics import Semantics
from support import SPACE, Base, pattern, randoms, statements

HIDDEN_EDGES = {
    "a conjunct": ("a : A and r some {b}", ["ab"]),
    "a disjunction with one option left": ("a : not A and (A or r some {b})", ["ab"]),
    "a nominal beside a concept": ("a : r some (A and {b})", ["ab"]),
    "one of two nominals": ("a : r some ({b} or {c}) and r only A, c : not A", ["ab"]),
    "an inverse": ("a : inverse r some {b}", ["ba"]),
    "a loop": ("A <= r some Self\nb : A", ["bb"]),
    "an axiom": ("A <= B\nB <= r some {c}\na : A", ["ac"]),
    "a value restriction": ("(a, b) : s, a : s only r some {c}", ["bc"]),
    "a limit's filler": ("(a, b) : s, (a, c) : s, a : s max 1 not r some {a}, c : r only Nothing", ["ba"]),
    "a closed domain": ("A <= {b}\na : r some A", ["ab"]),
    "an inclusion in an inverse": ("role s <= inverse r\n(a, b) : s", ["ba"]),
    "a chain": ("role s then inverse t <= r\n(a, b) : s, (c, b) : t", ["ac"]),
    "a chain through an unnamed one": ("role s then t <= r\na : s some (A and t some {c})", ["ac"]),
    "a chain there and back": ("role s then inverse s <= r\na : s some A", ["aa"]),
    "a transitive role below": ("transitive role s\nrole s <= r\n(a, b) : s, (b, c) : s", ["ab", "ac", "bc"]),
    "a transitive inverse": ("role s = inverse r\ntransitive role s\n(a, b) : r, (b, c) : r", ["ab", "ac", "bc"]),
    "a closed filler": ("closed A\nb : A, a : r some A", ["ab"]),
    "a closed filler by an axiom": ("closed A\nB <= A or C\nb : A, a : r some (B and not C)", ["ab"]),
    "a closed role above": ("closed s\nrole r <= s\n(a, b) : s, a : r some A", ["ab"]),
    "a defined role below": ("feature n : real\nrole [this.n < that.n] <= r\na : [n = 1], b : [n = 2]", ["ab"]),
    "a counted neighbour": (
        "feature n : real\nb : [n = 2], c : [n = 1] and [this.n < that.n] max 1 Thing, a : r some [n > 1]",
        ["ab"],
    ),
    "a feature above": ("feature f\nrole r <= f\n(a, b) : f, a : r some A", ["ab"]),
    "a limit above": ("role r <= s\n(a, b) : s, a : s max 1 Thing and r some A", ["ab"]),
    "a limit at the far end": ("(c, b) : s, b : inverse s max 1 Thing, a : r some (A and s some {b})", ["ac"]),
    "aliases under a feature": ("aliases b, c\nfeature f\n(a, b) : f, (a, c) : f, (b, a) : r", ["ba", "ca"]),
    "aliases said to be one": ("aliases b\nb : {c}, (a, b) : r", ["ab", "ac"]),
}


@pytest.mark.parametrize(("source", "pairs"), HIDDEN_EDGES.values(), ids=HIDDEN_EDGES)
def test_an_edge_that_no_fact_states_is_matched(source, pairs):
    base, rows = Base(source, "default d: if (?x, ?y) : r assume (?x, ?y) : seen"), list(map(tuple, pairs))
    assert queries.select(tableaux(base.knowledge).whole, ["x", "y"], pattern("(?x, ?y) : r")) == rows
    assert base.ask("skeptical (?x, ?y) : seen") == rows


def edge_theory(random):
    def name():
        return random.choice("abcd")

    def role():
        return random.choice(["", "", "inverse "]) + random.choice("rrsf")

    def concept(depth):
        flat = ["A", "not A", "Thing", f"{role()} some {{{name()}}}", f"{role()} max 1 Thing", f"{role()} some Thing"]
        if not depth:
            return random.choice([*flat, *flat, f"{role()} some Self", f"{{{name()}}}"])
        one, other = concept(depth - 1), concept(0)
        nested = [f"{role()} some ({one})", f"{role()} only ({one})", f"{one} and {other}", f"({one} or {other})"]
        return random.choice([*nested, one, one, f"not ({one})"])

    def statement():
        return random.choice(
            [
                *[f"({name()}, {name()}) : {random.choice('rsf')}"] * 3,
                *[f"{name()} : {concept(random.randint(0, 2))}"] * 3,
                *[f"role {role()} <= {role()}"] * 2,
                f"role {role()} then {role()} <= {role()}",
                f"transitive role {random.choice('rs')}",
                f"A <= {concept(1)}",
                f"closed {random.choice('AAr')}",
            ]
        )

    lines = ["feature f", "a : A, b : Thing, c : Thing, d : Thing", *(statement() for _ in range(random.randint(2, 7)))]
    return "\n".join(lines)


@given(randoms)
def test_every_pair_outside_the_bound_has_a_countermodel(random):
    note(source := edge_theory(random))
    reasoner = tableaux(Base(source).knowledge).whole
    tableau, everyone = reasoner.tableau, set(reasoner.tableau.named)
    edges, nodes, outside = PossibleEdges(tableau), tableau.translator.nodes, []
    for role in "rsf":
        bound = edges.pairs(tableau.translator.role(c.RoleName(role)), everyone, everyone, reasoner.evaluator.holders)
        for x, y in product("abcd", repeat=2) if bound else ():
            if not any(nodes[y] in partners for partners in bound.partners().get(nodes[x], ())):
                outside += pattern(f"({x}, {y}) : {role}")
    for spare in (2, 5, 8):  # a countermodel may need more unnamed individuals than the first try allows
        world = Semantics(statements(source), outside, spare)
        assume(world.possible())
        if not (outside := [edge for edge in outside if world.entails([], [edge])]):
            break
    assert outside == []


SIZE = 60
MANY = "\n".join(f"(x{n}, y{n}) : r, (y{n}, z{n}) : r, x{n} : A" for n in range(SIZE))


@pytest.mark.parametrize(
    ("source", "question", "each"),
    [
        ("transitive role r", "(?x, ?y) : r", 3),
        ("role s = inverse r\ntransitive role s", "(?x, ?y) : s", 3),
        ("role r then r <= s", "(?x, ?y) : s", 1),
        ("A <= s some {z0}", "(?x, ?y) : s", 1),
        ("feature f\nrole r <= f\nrole s <= f\nA <= s some B", "(?x, ?y) : s", 1),
        ("aliases y0, w\nfeature r\n(x0, w) : r", "(?x, ?y) : r, ?x : A, (?y, ?z) : r", None),
        ("Unused <= {x0} or {y0}", "?x : A and r some {?y}", 1),
        ("default d: if (?x, ?y) : r assume ?x : B and s some {?y}", "(?x, ?y) : s, (?y, ?z) : s", 1),
        ("default d: if ?x : r some {?y} assume ?y : inverse s some ({?x} and A)", "(?x, ?y) : s, ?y : not A", 0),
        (f"{SPACE}\ndefault d: if (?x, ?y) : r consistent (?x, ?y) : touches then (?x, ?y) : s", "(?x, ?y) : s", 2),
    ],
)
def test_a_join_on_edges_stays_far_below_all_pairs(monkeypatch, source, question, each):
    monkeypatch.setattr(matching, "MAX_BINDINGS", 10 * SIZE)
    assert Base(MANY, source).ask(f"count skeptical {question}") == (SIZE + 1 if each is None else each * SIZE)


def test_a_join_on_the_map_stays_far_below_all_pairs(monkeypatch):
    monkeypatch.setattr(matching, "MAX_BINDINGS", 3 * SIZE)
    row = "\n".join(f"n{n} : [loc = {wkt((n, 0, n + 1, 1))}], other{n} : Thing" for n in range(SIZE))
    spread = "n0 : A\ndefault d: if ?x : A consistent ?x : [loc ec ?y.loc], ?y : [defined loc] then ?x : B"
    assert Base(SPACE, row).ask("count skeptical ?x : [loc ec ?y.loc]") == 2 * (SIZE - 1)
    assert Base(SPACE, row, spread).ask("skeptical ?x : B") == [("n0",)]
