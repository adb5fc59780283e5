"""The normal form of roles, and the list of features."""

from typing import get_args

import pytest
from hypothesis import given, note
from msgspec import Struct

from generators import Writer
from mereon.language import concepts, features, tasks
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.features import Feature
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import find
from mereon.tasks.registry import PROCEDURES
from reference.semantics import Semantics
from support import Base, fewer, pattern, randoms, statements

NAMES = """
feature n : integer
role back = inverse r
role same = r
role forth = inverse back
role less = [this.n < that.n]
role more = inverse less
"""


def normal(text):
    entries = Base(NAMES, text).knowledge.normal_statements
    return [entry.item for entry in entries[len(statements(NAMES)) :]]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("transitive role back", "transitive role r"),
        ("role back : A -> B", "role r : B -> A"),
        ("role back <= q", "role r <= inverse q"),
        ("role back then back <= back", "transitive role r"),
        ("role q then same <= back", "role inverse r then inverse q <= r"),
        ("role less <= not back", "role r <= not [that.n < this.n]"),
        ("(a, b) : back", "(b, a) : r"),
        (
            "A <= forth some (more only [back.n < less.n])",
            "A <= r some [that.n < this.n] only [(inverse r).n < less.n]",
        ),
    ],
)
def test_normal_forms(written, expected):
    assert normal(written) == statements(expected)


@fewer
@given(randoms)
def test_the_normal_form_has_the_same_models(random):
    writer = Writer(random, "ab", "A", ["r", "q", "back", "same", "forth", "inverse back", "less", "more"])
    names = ["back", "same", "forth", "more"]
    makers = [
        lambda: f"transitive role {random.choice(names)}",
        lambda: f"role {random.choice(names)} : A -> {writer.flat()}",
        lambda: f"role {writer.role()} <= {random.choice(['', 'not '])}{writer.role()}",
        lambda: f"role {writer.role()} then {writer.role()} <= {writer.role()}",
        *[lambda: f"({writer.name()}, {writer.name()}) : {writer.role()}"] * 3,
        lambda: f"{writer.name()} : {writer.flat()}",
    ]
    note(text := "\n".join(["a : Thing, b : Thing", *writer.several(lambda: writer.pick(*makers), 3, 5)]))
    asked = [pattern(f"({x}, {y}) : {role}")[0] for x in "ab" for y in "ab" for role in "rq"] + [*pattern("a : A")]
    worlds = [Semantics([*statements(NAMES), *items], asked, 1) for items in (statements(text), normal(text))]
    verdicts = [[(world.possible([one]), world.possible([], [one])) for one in asked] for world in worlds]
    assert verdicts[0] == verdicts[1], [*map(statement, normal(text))]
    assert {one.name for one in find(tuple(normal(text)), c.RoleName)} <= {"r", "q"}


def test_every_kind_of_node_is_listed_with_its_feature():
    modules = (concepts, s, tasks)
    kinds = {
        one for module in modules for one in vars(module).values() if isinstance(one, type) and issubclass(one, Struct)
    }
    assert kinds - features._BY_KIND.keys() == {Struct, tasks.Ask, c.QuotedConstant}


def test_a_construct_without_a_feature_fits_no_procedure():
    class Novelty(Struct, frozen=True):
        operand: c.Concept

    base = Base("a : A")
    assert base.context.fitting(tasks.Satisfiable(Novelty(c.Named("A")))) == []
    assert all(Feature.UNLISTED not in procedure.supports for procedure in PROCEDURES)


def test_every_kind_of_task_has_a_procedure():
    answered = {kind for procedure in PROCEDURES for kind in procedure.tasks}
    assert set(get_args(tasks.Task)) - answered == {tasks.Count, tasks.Why, tasks.PlanOf}


def test_a_definition_counts_only_where_it_is_used():
    assert set(Base(NAMES, "(a, b) : forth").knowledge.data.features) == {Feature.ROLE_ASSERTION}
    found = Base(NAMES, "a : [less.n = 1]").knowledge.data.features
    assert {Feature.DEFINED_ROLE, Feature.DEFINED_ROLE_IN_PATH, Feature.VALUE_PATH} <= found.keys()
