"""The questions that follow `ask` and `expect`."""

from __future__ import annotations

from typing import get_args

from msgspec import Struct

from mereon.language.concepts import Chain, Concept, Role, Variable
from mereon.language.statements import Equivalence, Inclusion, Pattern
from mereon.language.trees import variables


class Consistent(Struct, frozen=True):
    pass


class Satisfiable(Struct, frozen=True):
    concept: Concept


class Entailed(Struct, frozen=True):
    pattern: Pattern


class EntailsFile(Struct, frozen=True):
    path: str


class Instances(Struct, frozen=True):
    """`instances C`. A view can narrow it to the individuals `among` its members."""

    concept: Concept
    among: frozenset[str] | None = None


class Types(Struct, frozen=True):
    individual: str


class Classify(Struct, frozen=True):
    pass


class Relation(Struct, frozen=True):
    left: Chain
    right: Chain


class Select(Struct, frozen=True):
    variables: tuple[Variable, ...]
    pattern: Pattern


class Sql(Struct, frozen=True):
    query: Select


class Extensions(Struct, frozen=True):
    limit: int | None = None
    specificity: bool = False


class Answers(Struct, frozen=True):
    """The answer sets of the user's rules, over the facts or in each extension."""

    in_extensions: bool = False
    limit: int | None = None
    specificity: bool = False


class Consequence(Struct, frozen=True):
    """`mode` is skeptical or credulous."""

    mode: str
    pattern: Pattern
    specificity: bool = False


class ByFeature(Struct, frozen=True):
    feature: str
    descending: bool = False


class Split(Struct, frozen=True):
    concept: Concept
    inside: Order
    outside: Order


Order = tuple[ByFeature | Split, ...]


class KeepFeature(Struct, frozen=True):
    feature: str


class KeepConcept(Struct, frozen=True):
    concept: Concept


class KeepTypes(Struct, frozen=True):
    without: Concept | None = None


class KeepRole(Struct, frozen=True):
    role: Role
    projection: Projection
    order: Order | None = None


class KeepJoined(Struct, frozen=True):
    """`connective` is and or or."""

    connective: str
    operands: tuple[Projection, ...]


Projection = KeepFeature | KeepConcept | KeepTypes | KeepRole | KeepJoined


class Where(Struct, frozen=True):
    concept: Concept


class Sort(Struct, frozen=True):
    order: Order


class Project(Struct, frozen=True):
    projection: Projection


class Descriptions(Struct, frozen=True):
    steps: tuple[Where | Sort | Project, ...]


class Conforms(Struct, frozen=True):
    graph: str
    schema: str


class SchemaConsistent(Struct, frozen=True):
    schema: str


class SchemaInclusion(Struct, frozen=True):
    below: str
    above: str


class Count(Struct, frozen=True):
    task: Task


class Why(Struct, frozen=True):
    task: Task


class PlanOf(Struct, frozen=True):
    task: Task


Task = (
    Consistent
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
    task: Task
    expect: bool = False


GraphTask = Conforms | SchemaConsistent | SchemaInclusion

# Every kind of node that only a task has.
KINDS = (*get_args(Task), *get_args(Projection), ByFeature, Split, Where, Sort, Project)


def is_yes_or_no(task: Task) -> bool:
    if isinstance(task, Consequence):
        return not variables(task)
    return isinstance(task, Consistent | Satisfiable | Inclusion | Equivalence | Entailed | EntailsFile | GraphTask)
