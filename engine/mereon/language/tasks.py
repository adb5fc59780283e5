"""The syntax trees of the questions that follow `ask` and `expect`.

The tasks `C <= D` and `C = D` use the trees of the axioms in `statements`.
"""

from __future__ import annotations

from typing import get_args

from msgspec import Struct

from mereon.language.concepts import Chain, Concept, Role, Variable
from mereon.language.statements import Equivalence, Inclusion, Pattern
from mereon.language.trees import variables


class Consistent(Struct, frozen=True):
    """`consistent`: whether the knowledge base has a model."""


class Conflicts(Struct, frozen=True):
    """`conflicts limit N`: the minimal sets of assertions that the axioms contradict."""

    limit: int | None = None


class Satisfiable(Struct, frozen=True):
    """`satisfiable C`: whether the concept has an instance in some model."""

    concept: Concept


class Entailed(Struct, frozen=True):
    """`a : C, (a, b) : R`: whether a pattern without `?` variables holds in every model."""

    pattern: Pattern


class EntailsFile(Struct, frozen=True):
    """`entails "other.owl"`: whether all that a file says holds in every model."""

    path: str


class Instances(Struct, frozen=True):
    """`instances C`: the named individuals that are entailed to be in the concept.

    A view can narrow it to the individuals `among` its members.
    """

    concept: Concept
    among: frozenset[str] | None = None


class Types(Struct, frozen=True):
    """`types a`: the most specific concept names that an individual is entailed to have."""

    individual: str


class Classify(Struct, frozen=True):
    """`classify`: for each concept name, the other names that include it."""


class Relation(Struct, frozen=True):
    """`relation a.loc, b.loc`: the RCC8 base relations that are possible between two regions."""

    left: Chain
    right: Chain


class Select(Struct, frozen=True):
    """`select ?x, ?y where PATTERN`: the certain answers, which are the rows that hold in every model."""

    variables: tuple[Variable, ...]
    pattern: Pattern


class Sql(Struct, frozen=True):
    """`sql select ...`: the text of the SQL for a query."""

    query: Select


class Extensions(Struct, frozen=True):
    """`extensions limit 10 with specificity`: the extensions of the default theory. Both additions are optional."""

    limit: int | None = None
    specificity: bool = False


class Answers(Struct, frozen=True):
    """`answers` or `answers in extensions`: the answer sets of the user's rules, on the facts or in each extension."""

    in_extensions: bool = False
    limit: int | None = None
    specificity: bool = False


class Consequence(Struct, frozen=True):
    """`skeptical PATTERN` or `credulous PATTERN`: what holds in every extension, or in some. `mode` is the word."""

    mode: str
    pattern: Pattern
    specificity: bool = False


class ByFeature(Struct, frozen=True):
    """`price` or `price desc` in an order: sorts by the value of a feature."""

    feature: str
    descending: bool = False


class Split(Struct, frozen=True):
    """`split C (ORDER) (ORDER)` in an order: the descriptions below `C` come first, and those below `not C` last.

    Each of the two groups has an order of its own. A description that is in neither comes between them.
    """

    concept: Concept
    inside: Order
    outside: Order


Order = tuple[ByFeature | Split, ...]


class KeepFeature(Struct, frozen=True):
    """`price` in a projection: keeps what a description implies about the value of a feature."""

    feature: str


class KeepConcept(Struct, frozen=True):
    """`C?` in a projection: keeps the concept where a description implies it."""

    concept: Concept


class KeepTypes(Struct, frozen=True):
    """`types` or `types except C` in a projection: keeps the most specific concept names of a description."""

    without: Concept | None = None


class KeepRole(Struct, frozen=True):
    """`R some P` or `R some (P sort ORDER)` in a projection: keeps the successors on a role, each projected by P."""

    role: Role
    projection: Projection
    order: Order | None = None


class KeepJoined(Struct, frozen=True):
    """`P and Q` or `P or Q`: several projections as one. `connective` is the word between them."""

    connective: str
    operands: tuple[Projection, ...]


Projection = KeepFeature | KeepConcept | KeepTypes | KeepRole | KeepJoined


class Where(Struct, frozen=True):
    """`| where C`: the step that keeps the descriptions that imply a concept."""

    concept: Concept


class Sort(Struct, frozen=True):
    """`| sort ORDER`: the step that orders the descriptions."""

    order: Order


class Project(Struct, frozen=True):
    """`| project PROJECTION`: the step that cuts each description down to some of what it says."""

    projection: Projection


class Descriptions(Struct, frozen=True):
    """`descriptions | where C | sort ORDER`: all descriptions, passed through any steps in turn."""

    steps: tuple[Where | Sort | Project, ...]


class Conforms(Struct, frozen=True):
    """`graph G conforms S`: whether a graph fits a schema."""

    graph: str
    schema: str


class SchemaConsistent(Struct, frozen=True):
    """`schema S consistent`: whether some graph conforms to a schema."""

    schema: str


class SchemaInclusion(Struct, frozen=True):
    """`schema S <= T`: whether every graph that conforms to one schema conforms to another."""

    below: str
    above: str


class Count(Struct, frozen=True):
    """`count TASK`: the number of a task's answers."""

    task: Task


class Why(Struct, frozen=True):
    """`why TASK`: the statements that prove the answer of a yes/no task, or a model that does."""

    task: Task


class PlanOf(Struct, frozen=True):
    """`plan TASK`: which procedure would answer a task."""

    task: Task


Task = (
    Consistent
    | Conflicts
    | Satisfiable
    | Inclusion
    | Equivalence
    | Entailed
    | EntailsFile
    | Instances
    | Types
    | Classify
    | Relation
    | Select
    | Sql
    | Extensions
    | Answers
    | Consequence
    | Descriptions
    | Conforms
    | SchemaConsistent
    | SchemaInclusion
    | Count
    | Why
    | PlanOf
)


class Ask(Struct, frozen=True):
    """`ask TASK` as a statement, or `expect TASK`, which fails the run unless the answer is yes."""

    task: Task
    expect: bool = False


GraphTask = Conforms | SchemaConsistent | SchemaInclusion

# Every kind of node that only a task has.
KINDS = (*get_args(Task), *get_args(Projection), ByFeature, Split, Where, Sort, Project)


def is_yes_or_no(task: Task) -> bool:
    if isinstance(task, Consequence):
        return not variables(task)
    return isinstance(task, Consistent | Satisfiable | Inclusion | Equivalence | Entailed | EntailsFile | GraphTask)
