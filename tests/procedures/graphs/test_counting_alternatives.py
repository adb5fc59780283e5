"""Between individuals, `max 1 of (...)` counts successors, whether or not inclusions link the roles."""

import pytest

from support import Base

ONE = "max 1 of (owns to Thing, rents to Thing)"


@pytest.mark.parametrize("axioms", ["", "role owns <= rents", "role owns <= has\nrole rents <= has"])
def test_one_successor_can_stand_in_both_roles(axioms):
    base = Base(axioms)
    assert base.ask(f"satisfiable {ONE} and owns some House and rents some Shop") is True
    assert base.ask(f"satisfiable {ONE} and owns some House and rents some not House") is False
    assert base.ask(f"{ONE} and owns some House and rents some Shop <= owns some Shop") is True


def test_two_names_are_two_successors():
    assert Base(f"ann : {ONE}, (ann, hut) : owns, (ann, flat) : rents").ask("consistent") is False
