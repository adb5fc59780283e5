"""`known C` and `?x != ?y`."""

import duckdb
import pytest

from mereon import InputError, Unknown
from support import Base

GARDENS = """
Pond <= Water
a : Garden, b : Garden, c : Garden, p : Pond
(a, p) : has, (b, a) : near, (c, b) : near
c : has some Water
"""
IN_TABLES = """
Pond <= Water
from sql "select i from range(4) t(i)" map `g{i}` : Garden
from sql "select i from range(2) t(i)" map (`g{i}`, p) : has, p : Pond
"""


@pytest.mark.parametrize(
    ("task", "answer"),
    [
        ("instances known (has some Water)", ["a", "c"]),
        ("instances Garden and not known (has some Water)", ["b"]),
        ("count instances not known Garden", 1),
        ("instances Garden and not known (not known (has some Water))", ["a", "c"]),
        ("instances has some known Water", ["a"]),
        ("instances near some not known (has some Water)", ["c"]),
        ("instances Pond or not known (near some Thing)", ["a", "p"]),
        ("instances near some known Nothing", []),
        ("b : not known (has some Water)", True),
        ("a : not known (has some Water)", False),
        ("known Pond <= Water", True),
        ("Pond <= known Water", False),
        ("satisfiable known Garden and not ({a} or {b} or {c})", False),
        ("select ?x where ?x : Garden, ?y : Pond, ?x : not known (has some {?y})", [("b",), ("c",)]),
        ("select ?y, ?x where ?x : not known Garden, (?y, ?x) : has", [("a", "p")]),
        ("count select ?x, ?y where ?x : Garden, ?y : Garden, ?x != ?y", 6),
        ("select ?x where ?x : Garden, ?y : has some Pond, ?x != ?y", [("b",), ("c",)]),
        ("select ?x where ?x : Garden, ?x != a", [("b",), ("c",)]),
        ("a != b", True),
        ("a != a", False),
    ],
)
def test_known_and_difference_in_each_place(task, answer):
    base = Base(GARDENS)
    assert base.ask(task) == answer
    assert isinstance(base.ask(f"plan {task}"), str)


def test_in_a_question_about_extensions_known_means_the_facts():
    base = Base(GARDENS, "default wet: if Garden assume has some Water")
    assert base.ask("skeptical ?x : has some Water and not known (has some Water)") == [("b",)]
    assert base.ask("credulous ?x : known (has some Water)") == [("a",), ("c",)]
    assert base.ask("skeptical ?x : near some known (has some Water)") == [("b",)]
    assert base.ask("count skeptical ?x != ?y, ?y : Pond") == 3


def test_a_prerequisite_can_ask_for_two_individuals():
    base = Base("a : A, b : A\ndefault d: if ?x : A, ?y : A, ?x != ?y assume (?x, ?y) : r")
    assert base.extensions() == [["d(a, b)", "d(b, a)"]]


def test_aliases_differ_only_where_that_is_entailed():
    base = Base("aliases x, y\na : A and B, b : A, x : A and not B, y : A")
    assert base.ask("select ?v where ?v : A, ?v != a") == [("b",), ("x",)]


def test_descriptions_can_be_filtered_by_what_is_known():
    base = Base(GARDENS, "description one = has some {p}\ndescription two = has some Pond")
    assert [one["name"] for one in base.ask("descriptions | where has some known Water")] == ["one"]


def test_a_variable_inside_a_nested_known_is_unknown():
    assert isinstance(Base(GARDENS).ask("select ?x where ?x : near some known (has some {?y})"), Unknown)


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("select ?x where ?x : Garden and not known (has some Water)", [("g2",), ("g3",)]),
        ("select ?x where (?x, ?z) : has, (?y, ?z) : has, ?x != ?y, ?y != g1", [("g1",)]),
        ("select ?x where ?x : has some known Water", [("g0",), ("g1",)]),
        ("select ?x where ?x : Pond, g2 : not known (has some Water)", [("p",)]),
        ("select ?x where ?x : Pond, g1 : not known (has some Water)", []),
    ],
)
def test_rows_stay_in_their_database_and_the_sql_runs_alone(query, rows):
    base = Base(IN_TABLES)
    assert base.ask(query) == rows
    assert sorted(duckdb.sql(base.ask(f"sql {query}")).fetchall()) == rows
    assert not base.knowledge.document.expansions


def test_sql_reads_a_file_whose_name_starts_with_a_digit(tmp_path):
    (tmp_path / "2024.csv").write_text("id\na\nb\n")
    text = Base('from "2024.csv" map ?id : A', folder=tmp_path).ask("sql select ?x where ?x : A, ?x != a")
    assert duckdb.sql(text).fetchall() == [("b",)]


def test_why_proves_what_is_known_and_shows_a_model_for_what_is_not():
    base = Base(GARDENS)
    assert base.ask("why p : known Water") == base.ask("why p : Water") == base.ask("why p : not known Water")
    assert base.ask("why p : not known Garden") == base.ask("why p : Garden")
    base.ask("why p : not known Garden")
    assert base.notes[-1] == "yes: p : Garden is not known, since it fails in the counter-model"
    nested = base.ask("why a : has some known Water")
    assert nested[-3:] == ["<known>:1: p : `known (Water)`", *(f"  {line}" for line in base.ask("why p : Water"))]


AGES = "feature age : integer\na : A and [age = 3], b : [age = 4]"


@pytest.mark.parametrize(
    ("task", "answer"),
    [
        ("select ?v where a : [age = ?v], a != b", [(3,)]),
        ("select ?v where a : [age = ?v], a : not known A", []),
        ("select ?v where a : [age = ?v], a : not B", []),
        ("select ?x, ?v where ?x : known (A and [age = ?v])", [("a", 3)]),
        ("newcomer : B or known Thing", True),
        ("newcomer : B or not known Thing", False),
        ("newcomer : B or not known A", True),
    ],
)
def test_filters_beside_values_and_new_names(task, answer):
    assert Base(AGES).ask(task) == answer


def test_a_difference_between_values_belongs_in_a_bracket():
    with pytest.raises(InputError, match=r"\?v stands for an individual"):
        Base(AGES).ask("select ?x where ?x : [age = ?v], ?y : [age = ?w], ?v != ?w")


def test_sql_tells_variables_apart_that_differ_only_in_case():
    text = Base(IN_TABLES).ask("sql select ?x, ?X where (?x, p) : has, (?X, p) : has, ?x != ?X")
    assert sorted(duckdb.sql(text).fetchall()) == [("g0", "g1"), ("g1", "g0")]
