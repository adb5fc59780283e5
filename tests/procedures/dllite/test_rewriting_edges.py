"""Query rewriting where the data gives SQL nothing to start from."""

import pytest

from mereon import Unknown
from support import Base

AXIOMS = "Thing <= Place\nPlace <= near some Lake"


@pytest.mark.parametrize(("task", "answer"), [("_x : Place", True), ("_x : Lake", True), ("_x : Town", False)])
def test_something_exists_even_if_the_table_is_empty(tmp_path, task, answer):
    (tmp_path / "towns.csv").write_text("id\n")
    base = Base(AXIOMS, 'from "towns.csv" map ?id : Town', folder=tmp_path)
    assert base.ask(task) is answer
    assert isinstance(base.ask(task, "rewriting"), Unknown)


def test_one_individual_is_enough_to_reach_unnamed_ones():
    assert Base(AXIOMS, "a : Town").ask("_x : Lake", "rewriting") is True


def test_a_query_for_named_individuals_needs_none():
    assert Base(AXIOMS).ask("instances Place", "rewriting") == []
