"""The algebra against a literal reading of its definitions, with each subsumption tested on all statements."""

from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, reject, settings

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.syntax.parser import parse_task
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.descriptions.oracle import SubsumptionOracle
from mereon.procedures.descriptions.procedure import descriptions_of
from mereon.procedures.descriptions.successor_rows import Branch, as_concept, largest_groups
from reference.projection import projected
from support import Base, randoms

TERMS = "feature n : integer\nfeature m : real\nrole above = [this.m < that.m]\nrole back = inverse r"
AXIOMS = ["A <= B", "B <= [n = 1]", "A <= r some B", "r some A <= C", "C <= A or B", "B <= [m > 0]", "C <= r only A"]
# F and G, and the values 3 and 4, occur in these alone.
FACTS = [
    "a : F and [n = 3] and [m = 3]",
    "b : G and [3 < n < 5]",
    "b : [m = 1] and A",
    "(a, b) : r",
    "(b, a) : above",
    "a : r only G",
    "b : r some (F and [n = 2])",
    "[a.n + 1 = b.n]",
    "e : [m = 0] and above only G",
    "e : [m = 1] and not above some [n != 4]",
    "aliases e\ne : {b}",
    "C <= r some {a}",
    "[n = 2] <= {e}\ne : F",
]
NAMES, VALUES = "ABCFG", [Fraction(value) for value in range(6)]
few = settings(max_examples=max(1, settings().max_examples // 12))  # the reference needs about a second for each


def task(text):
    return parse_task(text, "task").item


def parsed(text):
    return task(f"satisfiable {text}").concept


def concept(random, depth, *, with_facts):
    def test():
        return f"[{random.choice('nnm')} {random.choice(['=', '=', '=', '=', '<', '>='])} {random.randint(0, 2)}]"

    def some():
        role = random.choice(["r", "r", "back"]) if with_facts else "r"
        return f"{role} some ({concept(random, depth - 1, with_facts=with_facts)})"

    makers = [lambda: random.choice("ABC"), test, test, lambda: f"({random.choice('AB')} or {test()})"]
    makers += [some] * 4 * bool(depth) + [lambda: random.choice(["{a}", "{b}", "[m = 2]"])] * 3 * with_facts
    return " and ".join(random.choice(makers)() for _ in range(random.randint(1, 2 if with_facts else 3)))


def projection(random, depth, roles):
    def leaf():
        return random.choice(["n", "n", "m", "A?", "types", "types except B"])

    inner = f"{random.choice(roles)} some ({projection(random, depth - 1, roles)})" if depth else leaf()
    return random.choice([inner, f"{leaf()} and {inner}", f"{leaf()} or {inner}"])


def described(random, axioms, depth, size, *, with_facts):
    """A knowledge base with satisfiable descriptions, and a function that tests subsumptions on all its statements."""
    statements = [TERMS, *axioms, *random.sample(FACTS, random.randint(2, 5) * with_facts)]
    reasoner = tableaux(Base(*statements, "a : Thing, b : Thing" * with_facts).knowledge).whole

    def below(questions):
        assumptions = [reasoner.counterexample(*question) for question in questions]
        try:
            refuted = reasoner.refuted(assumptions)
        except UndecidedError:
            reject()
        return [assumption in refuted for assumption in assumptions]

    texts = [concept(random, depth, with_facts=with_facts) for _ in range(size)]
    empty = below([(parsed(text), c.Nothing()) for text in texts])
    lines = [f"description d{at} = {text}" for at, text in enumerate(texts) if not empty[at]]
    if not lines:
        reject()
    return Base(*statements, "a : Thing, b : Thing" * with_facts, *lines), below


@few
@given(randoms)
def test_a_projection_is_the_least_subsumer(random):
    with_facts = random.random() < 0.7
    axioms = random.sample(AXIOMS, random.randint(0, 2))
    base, below = described(random, axioms, 2 - with_facts, 2, with_facts=with_facts)
    depth = random.randint(0, 2)
    defined = ["above", "inverse above"] * (depth == 1)  # two such steps are slow to test for every name and value
    text = f"descriptions | project {projection(random, depth, ['r', 'r', *['back', *defined] * with_facts])}"
    descriptions = base.knowledge.data.descriptions
    wanted = [projected(one.item.concept, task(text).steps[0].projection, NAMES, VALUES, below) for one in descriptions]
    for expected, row in zip(wanted, base.ask(text), strict=True):
        found = parsed(row["concept"])
        assert below([(found, expected), (expected, found)]) == [True, True], (text, row)


def is_before(one, other, order, below):
    """By the definition. All constants are whole numbers from 0 to 5, so the values of the grid stand for all."""
    step, rest = order[0], order[1:]
    if isinstance(step, t.Split):
        sides = [below([(side, step.concept), (side, c.Not(step.concept))]) for side in (one, other)]
        inner = step.inside if sides[0][0] else step.outside
        return (sides[0][0] and sides[1][1]) or (
            sides[0] == sides[1] != [False, False] and is_before(one, other, inner, below)
        )
    grid = [*range(-2, 8), *(whole + part for whole in range(3) for part in (0.25, 0.75) if step.feature == "m")]
    tests = [parsed(f"not [{step.feature} = {value}]") for value in grid]
    first, second = (
        [
            value * (-1) ** step.descending
            for value, no in zip(grid, below([*product([side], tests)]), strict=True)
            if not no
        ]
        for side in (one, other)
    )
    if first == second and len(first) == 1 and rest:
        return is_before(one, other, rest, below)
    return bool(first and second) and max(first) < min(second)


@pytest.mark.slow
@few
@given(randoms)
def test_a_selection_agrees_with_single_tests_and_a_sort_respects_the_order(random):
    with_facts = random.random() < 0.7
    base, below = described(random, random.sample([*AXIOMS, "A <= [n <= m]"], 2), 0, 4, with_facts=with_facts)
    order = random.choice(["n", "n desc, m", "m, n desc", "split A (n) (m desc)", "split G (m) (n)"])
    query = random.choice([concept(random, 0, with_facts=with_facts), "G", "above some F", "not [n = 3]", "[n > 2]"])
    descriptions = descriptions_of(base.context)
    for text in (
        f"where {query}",
        f"where [2 * n < 3] | sort {order}",
        f"sort {order} | where {query}",
        f"sort {order}",
    ):
        asked = task(f"descriptions | {text}")
        rows = descriptions.evaluate(asked).rows
        assert rows == descriptions.evaluate(asked, indexed=False).rows
    verdicts = below([(one, parsed(query)) for _, one in rows])
    assert [row["name"] for row in base.ask(f"descriptions | where {query}")] == sorted(
        name for (name, _), verdict in zip(rows, verdicts, strict=True) if verdict
    )
    assert not any(
        is_before(later, earlier, asked.steps[0].order, below) for (_, earlier), (_, later) in combinations(rows, 2)
    )


class TreeOracle(SubsumptionOracle):
    """Without axioms, one concept of `and`, `some` and names is below another if the other's tree maps into its own."""

    def __init__(self):
        pass

    def ask(self, questions):
        return [self.maps(above, below) for below, above in questions]

    def maps(self, pattern, tree):
        if isinstance(pattern, c.And | c.Thing):
            return all(self.maps(part, tree) for part in getattr(pattern, "operands", ()))
        if isinstance(tree, c.And):
            return any(self.maps(pattern, part) for part in tree.operands)
        if isinstance(pattern, c.Some):
            return isinstance(tree, c.Some) and self.maps(pattern.filler, tree.filler)
        return pattern == tree


@given(randoms)
def test_every_successor_is_found_among_those_that_share_parts_of_branches(random):
    """The search is given only the strongest rows, as in a nested projection, and must recover each whole successor."""
    role, oracle = c.RoleName("r"), TreeOracle()

    def rows(depth):
        leaves = [(c.Named(name),) for name in random.sample("ABCD", random.randint(0, 3))]
        return (*leaves, *((Branch(role, rows(depth - 1), None),) for _ in range(random.randint(0, 2) * bool(depth))))

    successors = [rows(depth) for depth in (1, 1, 2)]
    description = c.And(tuple(c.Some(role, as_concept(one)) for one in successors))
    strongest = []
    for row in (row for one in successors for row in one):
        if not any(oracle.maps(as_concept([row]), as_concept([other])) for other in strongest):
            strongest = [*(one for one in strongest if not oracle.maps(as_concept([one]), as_concept([row]))), row]
    groups = oracle.run(largest_groups(strongest, lambda some: (description, c.Some(role, as_concept(some)))))
    found = c.And(tuple(c.Some(role, as_concept(group)) for group in groups))
    assert oracle.ask([(description, found), (found, description)]) == [True, True]
