"""The containment calculus and materialised views."""

import os
import re

import duckdb
import pytest
from hypothesis import given, reject

from generators import VisualWriter
from mereon import InputError, KnowledgeBase
from mereon.language.answers import UndecidedError
from mereon.language.syntax.parser import parse_task
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.containment.calculus import ContainmentCalculus
from mereon.procedures.containment.evidence import ContainmentEvidence
from mereon.procedures.containment.procedure import objects_of, schema_of
from reference.databases import Database
from support import Base, fewer, pattern, randoms, statements

SCHEMA = """
feature price : integer
feature rate : real
feature twin
feature in_city : Lodging -> City
Camping <= Lodging
Lodging <= in_city some Thing
City <= lodging some Thing and lodging only Lodging and [defined rate]
"""


def proof_of(knowledge, task):
    return ContainmentCalculus(schema_of(knowledge), knowledge.assertions).contains(task.below, task.above)


def task(text):
    return parse_task(text, "task").item


def by_tableau(ask):
    """None where its bounded search ends without an answer."""
    try:
        return ask()
    except UndecidedError:
        return None


@pytest.mark.slow
@given(randoms)
def test_a_no_has_a_counterexample_and_a_yes_agrees_with_the_tableau(random):
    writer = VisualWriter(random)
    knowledge = Base(schema := writer.schema()).knowledge
    for _ in range(4):
        asked = task(f"{writer.query(3)} and {writer.query(2)} <= {writer.query(random.randint(0, 2))}")
        proof = proof_of(knowledge, asked)
        if proof.holds:
            assert all(re.match(r"([DSGC]\d|fork|clash): ", line) for line in ContainmentEvidence(proof).trace())
            reasoner = tableaux(knowledge).partial(knowledge.statements)
            assert by_tableau(lambda: reasoner.refutes_all(refutations(reasoner, asked))) is not False  # noqa: B023
        else:
            model = Database([one for line in ContainmentEvidence(proof).database() for one in pattern(line)], asked)
            example = model.aliases.get("example", "example")
            assert all(map(model.satisfies, statements(schema)))
            assert model.holds(example, asked.below)
            assert not model.holds(example, asked.above)


@pytest.mark.slow
@fewer
@given(randoms)
def test_evaluation_agrees_with_the_tableau_with_views_and_without(random):
    writer = VisualWriter(random)
    text = writer.schema(), writer.objects(plain=random.random() < 0.7)
    base, views = Base(*text), [writer.query(1), writer.query(0)]
    viewing = Base(*text, *(f"view v{number} = {view}" for number, view in enumerate(views)))
    objects, reasoner = base.knowledge.service(objects_of), tableaux(base.knowledge).whole
    if objects.has_clash():
        reject()
    for query in (writer.query(1), f"{views[0]} and {writer.query(1)}", f"{views[1]} and {views[0]}"):
        asked = task(f"select ?x where ?x : {query}").pattern
        found = objects.instances(asked[0].concept)
        assert viewing.ask(f"instances {query}") == base.ask(f"instances {query}") == found
        if not reasoner.tableau.fragment([]).unrestricted:
            assert by_tableau(lambda: queries.select(reasoner, ["x"], asked)) in (None, [(name,) for name in found])  # noqa: B023


def test_why_gives_the_statements_and_the_rules():
    lines = Base(SCHEMA).ask("why Camping and [price < 100] <= [price < 200] and in_city some lodging some Lodging")
    assert [line.split(": ")[0] for line in lines if line.startswith("test.kb")] == [
        f"test.kb:{n}" for n in (5, 6, 7, 8)
    ]
    assert {line[:2] for line in lines[4:]} == {"D1", "D5", "S1", "S2", "S3", "S4", "S5", "G1", "G2", "C1", "C2", "C5"}
    assert lines[-1].startswith("C1: example : ")


def test_a_trace_shows_cases_forks_and_clashes():
    base = Base(SCHEMA)
    assert base.ask("why [rate * twin.rate < 0] <= [this.rate <= that.rate] some [rate > 0]")[-1].startswith(
        "C2: in every case"
    )
    lines = base.ask("why satisfiable twin some {a} and twin some {b}")
    assert (any(line.startswith("fork") for line in lines), lines[-1]) == (
        True,
        "clash: a and b are different individuals",
    )
    assert base.ask("why satisfiable [price < 1] and [price > 0]")[-1].startswith(
        "clash: no values satisfy [example.price"
    )


def test_an_irrational_counterexample_parses_back():
    (line,) = Base(SCHEMA).ask("why [rate^2 = 2] <= [rate < 0]")
    assert Base(SCHEMA, line).ask("example : [rate^2 = 2] and [rate > 0]") is True


def test_a_partner_may_be_a_successor_that_only_the_schema_promises():
    base = Base("feature s : string", "A <= r some B\nB <= r some C\nC <= [defined s]")
    asked = task('A and [s = ""] <= [this.s <= that.s] some C')
    assert proof_of(base.knowledge, asked).holds


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "sites.csv").write_text("id,price\n" + "\n".join(f"c{n},{n * 10}" for n in range(30)))
    (tmp_path / "shop.kb").write_text(
        f'{SCHEMA}from "sites.csv" map ?id : Camping and [price = ?price]\n'
        "view cheap = Lodging and [price < 100]\nview low = [price < 200]\nview odd = [price > 45] and [price < 75]"
    )
    return tmp_path / "shop.kb"


@pytest.mark.parametrize("more", ["", "City <= A or B", "dl-lite"])
def test_a_query_runs_inside_the_smallest_view(shop, more):
    text = (
        shop.read_text().replace(" and lodging only Lodging", "")
        if more == "dl-lite"
        else f"{shop.read_text()}\n{more}"
    )
    base = Base(text, folder=shop.parent)
    assert base.ask("instances Camping and [price < 30]") == ["c0", "c1", "c2"]
    assert base.ask("plan instances Camping and [price < 30]").endswith("inside the view cheap (10 objects)")
    assert base.ask("plan instances Camping and [price = 60]").endswith("inside the view odd (3 objects)")
    assert "the query is the view low" in base.ask("plan instances [price <= 199]")
    assert "no data is read" in base.ask("plan instances [price < 1] and [price > 0]")
    assert "view" not in base.ask("plan instances Camping")


@pytest.mark.slow
def test_a_file_of_views_is_reused_until_a_source_or_the_schema_changes(shop):
    file, data = shop.with_name("views.duckdb"), shop.with_name("sites.csv")

    def run():
        heard = []
        with KnowledgeBase(shop, views=file, on_progress=heard.append) as kb:
            return len(kb.instances("Camping and [price < 25]")), "computing the view cheap" in heard

    assert [run(), run()] == [(3, True), (3, False)]
    status = data.stat()
    data.write_text(data.read_text().replace("c29,290", "c29,-90"))
    os.utime(data, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert run() == (4, True)
    shop.write_text(shop.read_text() + "\ntent : Camping and [price = 1]")
    assert [run(), run()] == [(5, True), (5, False)]
    assert sorted(path.name for path in shop.parent.iterdir()) == ["shop.kb", "sites.csv", "views.duckdb"]


def test_another_file_is_never_taken_for_one_of_views(shop):
    duckdb.connect(other := shop.with_name("other.duckdb")).execute("CREATE TABLE mine AS SELECT 1").close()
    for file in (other, shop.with_name("sites.csv")):
        before = file.read_bytes()
        with pytest.raises(InputError, match="left as it is"):
            Base(shop.read_text(), folder=shop.parent, views=str(file)).ask("instances cheap")
        assert file.read_bytes() == before
