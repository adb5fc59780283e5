"""`_x` is a variable in every pattern that is asked, unless the knowledge base has that name."""

import pytest

from support import Base

TOWN = "oak : Park\nPark <= hasGate some Gate\nfeature size : integer\n"


@pytest.mark.parametrize(
    ("more", "task", "answer"),
    [
        ("", "_x : Park", True),
        ("", "_x : Gate", True),
        ("", "_x : Lake", False),
        ("", "_x : Park, _y : Lake", False),
        ("", "_x : Park and Gate", False),
        ("", "(oak, _g) : hasGate, _g : Gate", True),
        ("", "(_p, _g) : hasGate, _p : Park, _g : Gate", True),
        ("", "(_g, oak) : hasGate", False),
        ("", "oak : hasGate some {_g}", True),
        ("Gate <= [size > 2]", "[_g.size > 1]", True),
        ("Gate <= Iron or Wood", "_x : Iron or Wood", True),
        ("Gate <= Iron or Wood", "_x : Iron", False),
        ("oak : Iron or hasGate some Iron", "_x : Iron", True),
        ("Gate <= (next some Gate) or Last", "_x : Last", False),
        ("", "count _x : Gate", 1),
        ("", "why _x : Gate", ["test.kb:1: oak : Park", "test.kb:2: Park <= hasGate some Gate"]),
        ("default d: if Park assume hasLake some Lake", "skeptical _x : Lake", True),
        ("default d: if Park assume hasLake some Lake", "credulous (?p, _x) : hasLake, _x : Lake", [("oak",)]),
        ("default d: if (?p, _g) : hasGate, _g : Gate assume ?p : Open", "skeptical ?x : Open", [("oak",)]),
        ("default d: if _x : Gate assume oak : Open", "skeptical oak : Open", True),
        ("default d: if _x : Lake assume oak : Open", "skeptical oak : Open", False),
        ("default d: if (?p, _g) : hasGate assume ?p : Open", "instances Thing", ["oak"]),
    ],
)
def test_it_stands_for_any_individual(more, task, answer):
    base = Base(TOWN, more)
    assert base.ask(task) == answer
    assert not [warning for warning in base.warnings if "individual" in warning]


def test_something_exists_without_any_name():
    assert Base("Thing <= Place").ask("_x : Place") is True
    assert Base("Park <= Place").ask("_x : Place") is False
    assert Base("Thing <= {only}").ask("_x : Place") is False


@pytest.mark.parametrize(
    ("more", "task", "answer"),
    [
        ("_x : Lake", "_x : Park", False),
        ("_x : Lake", "_x : Lake", True),
        ("", "`_x` : Park", False),
        ("_x : Lake", "select ?p where ?p : Park, _x : Park", [("oak",)]),
        ("_x : Lake\ndefault d: if _x : Park assume oak : Open", "skeptical oak : Open", False),
        ("(oak, elm) : _near, elm : [size = 1]", "oak : [_near.size = 2]", False),
        ("(oak, elm) : _near, elm : [size = 1]", "oak : [_near.size = 1]", True),
    ],
)
def test_a_name_that_starts_with_an_underscore_stays_a_name(more, task, answer):
    assert Base(TOWN, more).ask(task) == answer
