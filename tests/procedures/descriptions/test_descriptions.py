"""Queries on description bases whose answers are known."""

import json

import pytest

from mereon import InconsistentError, InputError, KnowledgeBase
from mereon.language.syntax.parser import parse_task
from mereon.procedures.descriptions.locality import Locality
from mereon.procedures.descriptions.procedure import descriptions_of
from support import ROOT, Base, run

SHOP = ROOT / "examples" / "cameras" / "shop.kb"
TERMS = "feature n : real\nfeature m : real\nfeature year : integer\nfeature s : string"
PEOPLE = "feature age : integer\nrole older = [this.age < that.age]"


def task(text):
    return parse_task(text, "task").item


def names(base, steps):
    return [row["name"] for row in base.ask(f"descriptions | {steps}")]


def concepts(base, steps):
    return [row["concept"] for row in base.ask(f"descriptions | {steps}")]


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


@pytest.mark.parametrize(
    ("statements", "description", "kept", "expected"),
    [
        ("a : Shop", "{a}", "types", "Shop"),
        ("a : Shop and Big\nShop <= Place", "{a}", "types except Shop", "Big and Place"),
        ("a : Shop\nThing <= Known", "{a}", "types", "Shop"),
        ("a : Shop and Big\nShop <= {a}", "{a}", "types", "Shop"),
        ("a : Shop\nLocal <= r some {a}", "Local", "r some types", "r some Shop"),
        ("a : r only Shop", "inverse r some {a}", "types", "Shop"),
        (
            "(b, a) : r\nb : Firm and [n = 4]",
            "{a}",
            "inverse r some (types and n)",
            "inverse r some (Firm and [n = 4])",
        ),
        ("(a, b) : r\nb : Firm\nrole by = r", "by some {a}", "by some by some types", "by some by some Firm"),
        ("aliases a, b\na : {b}\nb : Shop and [n = 4]", "{a}", "types and n", "Shop and [n = 4]"),
        ("a : [1849 < year < 1851]", "r some {a}", "r some year", "r some [year = 1850]"),
        ("[a.n + b.n = 5]\nb : [n = 1]", "r some {a}", "r some n", "r some [n = 4]"),
        (
            'a : Elder and [age = 90] and [s = "x"]',
            "[age < 9]",
            "older some (s or types)",
            'older some ([s = "x"] and Elder)',
        ),
        ("a : [89 < age < 91]", "[age < 9]", "older some age", "older some [age = 90]"),
        ("a : [age = 1] and older only (Young and [n = 2])", "[age = 5]", "types and n", "Young and [n = 2]"),
        ("a : Shop and [n = 3]\nThing <= {a}", "Thing", "types and n", "Shop and [n = 3]"),
        (
            "a : A and [n = 1]\nb : B and [n = 2]",
            "r some {a} and r some {b}",
            "r some (n sort split B (n) (n))",
            "r some [n = 2] and r some [n = 1]",
        ),
    ],
)
def test_a_projection_keeps_what_facts_entail(statements, description, kept, expected):
    base = Base(TERMS, PEOPLE, statements, f"description d = {description}")
    assert concepts(base, f"project {kept}") == [expected]


def test_a_projection_keeps_the_names_and_values_of_mapped_rows(tmp_path):
    (tmp_path / "firms.csv").write_text("id,kind,n\n" + "".join(f"f{n},Kind{n},{n}\n" for n in range(200)))
    base = Base(
        TERMS,
        'from "firms.csv" map ?id : `{kind}` and [n = ?n]',
        "description d = r some {f77}",
        folder=tmp_path,
    )
    result = descriptions_of(base.context).evaluate(task("descriptions | project r some (types and n)"))
    assert result.rows == [("d", task("satisfiable r some (Kind77 and [n = 77])").concept)]
    assert result.tests < 40


@pytest.mark.parametrize(
    ("kept", "expected"),
    [
        (
            "r some (n and q some (m or s))",
            'r some ([n = 1] and q some [m = 1]) and r some ([n = 2] and q some ([m = 1] and [s = "x"]))',
        ),
        (
            "r some (n or q some (m and s))",
            'r some ([n = 1] and q some Thing) and r some ([n = 2] and q some ([m = 1] and [s = "x"]))',
        ),
    ],
)
def test_a_successor_keeps_a_part_of_what_another_has_in_full(kept, expected):
    description = 'r some ([n = 1] and q some [m = 1]) and r some ([n = 2] and q some ([m = 1] and [s = "x"]))'
    assert concepts(Base(TERMS, f"description d = {description}"), f"project {kept}") == [expected]


def test_names_that_all_successors_share_are_not_tried_in_every_combination():
    shared = " and ".join(f"A{n}" for n in range(14))
    base = Base(f"a : {shared} and Y\nb : {shared} and Z\ndescription d = r some {{a}} and r some {{b}}")
    result = descriptions_of(base.context).evaluate(task("descriptions | project r some types"))
    assert [part.filler.operands[-1].name for part in result.rows[0][1].operands] == ["Y", "Z"]
    assert result.tests < 200


@pytest.mark.parametrize(
    "statements",
    [
        "a : [age = 30] and older only Old",
        "a : [age = 30] and not older some not Old",
        "a : [age = 30] and r some ([age = 31] and (Nothing or older only Old))",
        "a : [age = 30] and inverse [this.age > that.age] only Old",
        "a : [age = 30] and Judge\nJudge = older only Old",
        "a : [age = 30]\nrole older : Thing -> Old",
        "total feature age : integer\na : [not age > 30] and older only Old",
        "a : Old and [age = 50]\n[age > 40] <= {a}",
        "a : [age = 30]\nview Old = inverse older some {a}",
        'from "people.csv" map ?id : [age = ?age] and `{role}` only Old',
    ],
)
def test_facts_bear_on_descriptions_that_name_nobody(statements, tmp_path):
    (tmp_path / "people.csv").write_text("id,age,role\na,30,older\n")
    descriptions = "description young = [age = 20]\ndescription old = [age = 50]"
    base = Base(PEOPLE, statements, descriptions, folder=tmp_path)
    assert [base.ask(f"[age = {age}] <= Old") for age in (20, 50)] == [False, True]
    assert names(base, "where Old") == ["old"]
    assert concepts(base, "project Old?") == ["Thing", "Old"]


def test_a_fact_can_make_a_description_unsatisfiable():
    base = Base(PEOPLE, "a : [age = 30] and older only Nothing", "description d = [age = 31]")
    assert base.ask("consistent") is False


def test_plain_facts_leave_descriptions_local():
    base = Base(TERMS, PEOPLE, "A <= r some B\naliases a\n(a, b) : older\na : r only {b} and older some A\n[a.n < b.n]")
    locality = Locality(base.knowledge)
    assert locality.is_local(task("satisfiable A and inverse r max 1 [n < m]").concept)
    assert not locality.is_local(task("satisfiable [older.n = 1]").concept)
    assert not Locality(Base("literals r").knowledge).is_local(task("satisfiable A").concept)


def test_constants_in_facts_and_in_role_definitions_are_told_apart():
    rows = [f"description d{n} = [n = {n}]" for n in range(4)]
    base = Base(TERMS, "a : A and [m = 0]\nrole from2 = [this.n = 2 and that.m = 0]", *rows)
    assert names(base, "where from2 some A") == ["d2"]
    base = Base(TERMS, "a : [n = 1]", *(f"description d{n} = [n = {n}]" for n in range(4)))
    assert names(base, "where not {a}") == ["d0", "d2", "d3"]


def test_a_sort_and_an_index_use_the_values_of_facts():
    base = Base(
        TERMS,
        "a : [n = 7]\nb : [n = 3]\nc : [4 < n < 5]",
        "description free = A\ndescription da = {a}\ndescription db = {b}",
        "description dc = {c}\ndescription five = [n = 5]",
    )
    assert names(base, "sort n") == ["db", "dc", "five", "da", "free"]
    assert names(base, "where [n > 4] | sort n desc") == ["da", "five", "dc"]


def test_an_index_finds_an_irrational_value_just_within_a_bound():
    base = Base(TERMS, "description root = [n^2 = 2] and [n > 0]")
    assert names(base, "where [n < 1.414213562373095048801689]") == ["root"]


def test_an_unsatisfiable_selection_before_two_projections():
    base = Base(TERMS, "description d = [n = 1]")
    assert names(base, "where [n < m] and [m < n] | project n and m | project n") == []


def test_descriptions_with_fixpoints():
    base = Base("Chain = nu X. r some X\nA <= r some A", "description endless = A\ndescription short = r only Nothing")
    assert names(base, "where Chain") == ["endless"]
    assert concepts(base, "project types") == ["A", "Thing"]


def test_a_new_description_can_name_an_individual_that_changes_the_answers():
    with KnowledgeBase() as kb:
        kb.add("Thing <= {a} or B\ndescription d = Thing")
        assert kb.descriptions().where("[0 = 0] some B").names() == []
        kb.add("description e = r some {b}")
        assert kb.descriptions().where("[0 = 0] some B").names() == ["d", "e"]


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
        ("project r some (s sort n) | project r some (s sort n)",) * 2,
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

    algebra = descriptions_of(Base(TERMS).context)._reasoning.algebra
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
