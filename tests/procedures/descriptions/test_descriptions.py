"""The algebra against a literal reading of its definitions."""

import json
from itertools import combinations, product

import pytest
from hypothesis import given, reject

from mereon import InconsistentError, InputError, KnowledgeBase
from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.syntax.parser import parse_task
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.descriptions.description_base import DescriptionBase
from reference.projection import projected
from support import ROOT, Base, fewer, randoms, run

SHOP = ROOT / "examples" / "cameras" / "shop.kb"
TERMS = "feature n : real\nfeature m : real\nfeature year : integer\nfeature s : string"
AXIOMS = ["A <= B", "B <= [n = 1]", "A <= r some B", "r some A <= C", "C <= A or B", "B <= [m > 0]", "C <= r only A"]


def task(text):
    return parse_task(text, "task").item


def concept(random, depth):
    def test():
        return f"[{random.choice('nnm')} {random.choice(['=', '=', '=', '=', '<', '>='])} {random.randint(0, 2)}]"

    makers = [lambda: random.choice("ABC"), test, test, lambda: f"({random.choice('AB')} or {test()})"]
    makers += [lambda: f"r some ({concept(random, depth - 1)})"] * 4 * bool(depth)
    return " and ".join(random.choice(makers)() for _ in range(random.randint(1, 3)))


def projection(random, depth):
    def leaf():
        return random.choice(["n", "n", "m", "A?", "types", "types except B"])

    inner = f"r some ({projection(random, depth - 1)})" if depth else leaf()
    return random.choice([inner, f"{leaf()} and {inner}", f"{leaf()} or {inner}"])


def oracle(base):
    reasoner = tableaux(base.knowledge).whole

    def below(questions):
        assumptions = [reasoner.counterexample(*question) for question in questions]
        refuted = reasoner.refuted(assumptions)
        return [assumption in refuted for assumption in assumptions]

    return below


@fewer
@given(randoms)
def test_projection_is_that_of_definition_six(random):
    axioms = random.sample(AXIOMS, random.randint(0, 3))
    base = Base(TERMS, *axioms, *(f"description d{number} = {concept(random, 2)}" for number in range(3)))
    if not base.ask("consistent"):
        reject()
    text, below = f"descriptions | project {projection(random, random.randint(0, 2))}", oracle(base)
    terms = tuple(entry.item for entry in Base(TERMS, *axioms).knowledge.statements)
    for entry, row in zip(base.knowledge.data.descriptions, base.ask(text), strict=True):
        expected = projected(entry.item.concept, task(text).steps[0].projection, terms, below)
        found = task(f"satisfiable {row['concept']}").concept
        assert below([(found, expected), (expected, found)]) == [True, True], (text, row)


def is_before(one, other, order, below):
    """By the definition. All constants are 0, 1 or 2, so these values stand for all."""
    step, rest = order[0], order[1:]
    if isinstance(step, t.Split):
        sides = [below([(side, step.concept), (side, c.Not(step.concept))]) for side in (one, other)]
        inner = step.inside if sides[0][0] else step.outside
        return (sides[0][0] and sides[1][1]) or (
            sides[0] == sides[1] != [False, False] and is_before(one, other, inner, below)
        )
    grid = [-2, -1, 0, 0.25, 0.75, 1, 1.25, 1.75, 2, 3, 4]
    tests = [task(f"satisfiable not [{step.feature} = {value}]").concept for value in grid]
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


@fewer
@given(randoms)
def test_an_index_equals_a_scan_and_a_sort_respects_the_order(random):
    axioms = random.sample([*AXIOMS, "A <= [n <= m]"], 2)
    below = oracle(Base(TERMS, *axioms))
    texts = [
        text
        for _ in range(6)
        if not below([(task(f"satisfiable {(text := concept(random, 0))}").concept, c.Nothing())])[0]
    ]
    base = Base(TERMS, *axioms, *(f"description d{number} = {text}" for number, text in enumerate(texts)))
    order, query = random.choice(["n", "n desc, m", "m, n desc", "split A (n) (m desc)"]), concept(random, 0)
    descriptions = base.knowledge.service(DescriptionBase)
    for text in (
        f"where {query}",
        f"where [2 * n < 3] | sort {order}",
        f"sort {order} | where {query}",
        f"sort {order}",
    ):
        asked = task(f"descriptions | {text}")
        rows = descriptions.evaluate(asked).rows
        assert rows == descriptions.evaluate(asked, indexed=False).rows
    wanted = task(f"satisfiable {query}").concept
    assert [row["name"] for row in base.ask(f"descriptions | where {query}")] == sorted(
        name for name, one in rows if below([(one, wanted)])[0]
    )
    assert not any(
        is_before(later, earlier, asked.steps[0].order, below) for (_, earlier), (_, later) in combinations(rows, 2)
    )


@pytest.mark.parametrize(
    ("description", "kept", "expected"),
    [
        ("[1849 < year < 1851]", "year", "[year = 1850]"),
        ("r some [year > 1849 and year < 1851]", "r some year", "r some [year = 1850]"),
        ("[n = 2] and [m * 3 = n]", "m", "[m = (2/3)]"),
        ('r some [s matches "ab"] and r some [s = "c"]', "r some s", 'r some [s = "ab"] and r some [s = "c"]'),
        ("[n^2 = 2]", "n", "Thing"),
        ("r some {a}", "r some n", "r some [n = 7]"),
        (
            'r some ([s = "a"] and [n = 1]) and r some ([s = "b"] and [n = 2])',
            "r some (s sort n desc)",
            'r some [s = "b"] and r some [s = "a"]',
        ),
    ],
)
def test_values_that_are_written_nowhere(description, kept, expected):
    (row,) = Base(TERMS, "a : [n = 7]", f"description d = {description}").ask(f"descriptions | project {kept}")
    assert row["concept"] == expected


def test_an_unsatisfiable_description_is_named():
    base = Base(TERMS, "A <= [n < 0]\nB <= C\ndescription fine = B\ndescription odd = A and [n = 1]")
    assert base.ask("consistent") is False
    with pytest.raises(
        InconsistentError, match=r"test.kb:8: error: the description `odd` is unsatisfiable:\n.*\n.*A <= \[n < 0\]$"
    ):
        base.ask("descriptions")


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("project r some n and (m or r some m)", "not well formed: it has the role `r` twice"),
        ("sort yaer", "did you mean `year`"),
        ("project A", "write `A\\?`"),
    ],
)
def test_a_bad_query_is_refused(steps, cause):
    with pytest.raises(InputError, match=cause):
        Base(TERMS, "description d = A and r some A").ask(f"descriptions | {steps}")


@pytest.mark.parametrize(
    ("steps", "normal"),
    [
        ("sort n | where A | sort m | where B", "where A and B | sort m, n"),
        ("project n or m | project n", "project n"),
        ("project n and m | project n", "project n and m | project n"),
        ("where [m = 1] | project n and m | project n", "where [m = 1] | project n"),
        ("project n | where A", "project n | where A"),
    ],
)
def test_the_normal_form(steps, normal):
    assert (
        Base(TERMS, "description d = A and B")
        .ask(f"plan descriptions | {steps}")
        .startswith(f"descriptions | {normal};")
    )


def test_the_index_follows_insertion_and_removal():
    def rows(values):
        return {f"d{value}": task(f"satisfiable [n = {value}]").concept for value in values}

    algebra = Base(TERMS).knowledge.service(DescriptionBase)._reasoning.algebra
    steps = task("descriptions | where [n < 5] | sort n desc").steps
    for values in (range(100), [1, 2, 4, 50, 3, -1], [2, 50, 3, 0]):
        algebra.hold(rows(values))
        result = algebra.evaluate(steps)
        assert [name for name, _ in result.rows] == [f"d{value}" for value in sorted(values, reverse=True) if value < 5]
        assert result.tests <= len(result.rows) + 1


def test_the_python_chain_and_the_forms_of_a_result():
    with KnowledgeBase(SHOP) as kb:
        cheap = kb.descriptions().where("Camera and [price < 300]").sort("price")
        assert cheap.names() == ["s5", "m2", "z1"]
        kb.add('description `<b>` = Compact and [price = 1] and [name = "<i>"]')
        assert "saves the sort" in cheap.plan()
        page = cheap.project("name or supplier some (rating sort rating)")
        assert page.records()[-1] == {"@name": "z1", "name": "Zoom One", "supplier": [{"rating": n} for n in (3, 4, 5)]}
        assert "<td>&lt;b&gt;</td><td>&lt;i&gt;</td>" in page.html()
    line = json.loads(run(SHOP, "--json", "--ask", "descriptions | where Lens | project price").stdout)
    assert (line["answer"], line["records"]) == (
        [{"name": "w4", "concept": "[price = 200]"}],
        [{"@name": "w4", "price": 200}],
    )
