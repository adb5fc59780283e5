"""The questions that follow `ask` and `expect`."""

from __future__ import annotations

from dataclasses import dataclass

from mereon.logic.concepts import Chain, Concept, Role, Variable
from mereon.logic.statements import Equivalence, Inclusion, Pattern


@dataclass(frozen=True, slots=True)
class Consistent:
    pass


@dataclass(frozen=True, slots=True)
class Satisfiable:
    concept: Concept


@dataclass(frozen=True, slots=True)
class Entailed:
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class EntailsFile:
    path: str


@dataclass(frozen=True, slots=True)
class Instances:
    concept: Concept


@dataclass(frozen=True, slots=True)
class Types:
    individual: str


@dataclass(frozen=True, slots=True)
class Classify:
    pass


@dataclass(frozen=True, slots=True)
class Relation:
    left: Chain
    right: Chain


@dataclass(frozen=True, slots=True)
class Select:
    variables: tuple[Variable, ...]
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Sql:
    query: Select


@dataclass(frozen=True, slots=True)
class Extensions:
    limit: int | None = None
    specificity: bool = False


@dataclass(frozen=True, slots=True)
class Answers:
    """The answer sets of the user's rules, over the facts or in each extension."""

    in_extensions: bool = False
    limit: int | None = None
    specificity: bool = False


@dataclass(frozen=True, slots=True)
class Consequence:
    """`mode` is skeptical or credulous."""

    mode: str
    pattern: Pattern
    specificity: bool = False


@dataclass(frozen=True, slots=True)
class ByFeature:
    feature: str
    descending: bool = False


@dataclass(frozen=True, slots=True)
class Split:
    concept: Concept
    inside: Order
    outside: Order


Order = tuple[ByFeature | Split, ...]


@dataclass(frozen=True, slots=True)
class KeepFeature:
    feature: str


@dataclass(frozen=True, slots=True)
class KeepConcept:
    concept: Concept


@dataclass(frozen=True, slots=True)
class KeepTypes:
    without: Concept | None = None


@dataclass(frozen=True, slots=True)
class KeepRole:
    role: Role
    projection: Projection
    order: Order | None = None


@dataclass(frozen=True, slots=True)
class KeepJoined:
    """`connective` is and or or."""

    connective: str
    operands: tuple[Projection, ...]


Projection = KeepFeature | KeepConcept | KeepTypes | KeepRole | KeepJoined


@dataclass(frozen=True, slots=True)
class Where:
    concept: Concept


@dataclass(frozen=True, slots=True)
class Sort:
    order: Order


@dataclass(frozen=True, slots=True)
class Project:
    projection: Projection


@dataclass(frozen=True, slots=True)
class Descriptions:
    steps: tuple[Where | Sort | Project, ...]


@dataclass(frozen=True, slots=True)
class Conforms:
    graph: str
    schema: str


@dataclass(frozen=True, slots=True)
class SchemaConsistent:
    schema: str


@dataclass(frozen=True, slots=True)
class SchemaInclusion:
    below: str
    above: str


@dataclass(frozen=True, slots=True)
class Count:
    task: Task


@dataclass(frozen=True, slots=True)
class Why:
    task: Task


@dataclass(frozen=True, slots=True)
class Plan:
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
    | Plan
)


@dataclass(frozen=True, slots=True)
class Ask:
    task: Task
    expect: bool = False
