"""Assertions, and the statements of a knowledge base."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from mereon.logic.concepts import Concept, Formula, Keyword, Number, Role, Subject, Text, Thing


@dataclass(frozen=True, slots=True)
class Member:
    subject: Subject
    concept: Concept


@dataclass(frozen=True, slots=True)
class Related:
    subject: Subject
    target: Subject
    role: Role


@dataclass(frozen=True, slots=True)
class Holds:
    """A bracket whose chains all start at individuals."""

    formula: Formula


Assertion = Member | Related | Holds
Pattern = tuple[Assertion, ...]


@dataclass(frozen=True, slots=True)
class Import:
    path: str


@dataclass(frozen=True, slots=True)
class ValueFeature:
    name: str
    type: str
    total: bool = False
    tolerance: Fraction = Fraction(0)  # of a region: the share of its area that an overlap may miss or exceed


@dataclass(frozen=True, slots=True)
class Feature:
    """A partial function between individuals, with its domain and range if it has them."""

    name: str
    ends: tuple[Concept, Concept] | None = None
    total: bool = False


@dataclass(frozen=True, slots=True)
class PlainRole:
    name: str
    ends: tuple[Concept, Concept] | None = None
    transitive: bool = False


@dataclass(frozen=True, slots=True)
class RoleInclusion:
    below: Role
    above: Role


@dataclass(frozen=True, slots=True)
class RoleChain:
    """A path along two or more roles implies another role."""

    steps: tuple[Role, ...]
    above: Role


@dataclass(frozen=True, slots=True)
class DisjointRoles:
    one: Role
    other: Role


@dataclass(frozen=True, slots=True)
class RoleDefinition:
    name: str
    role: Role


@dataclass(frozen=True, slots=True)
class Inclusion:
    below: Concept
    above: Concept


@dataclass(frozen=True, slots=True)
class Equivalence:
    left: Concept
    right: Concept


@dataclass(frozen=True, slots=True)
class Facts:
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Default:
    name: str
    prerequisite: Concept | Pattern | None
    justifications: tuple[Concept | Pattern, ...]
    conclusion: Concept | Pattern


@dataclass(frozen=True, slots=True)
class Prefer:
    winner: str
    loser: str


@dataclass(frozen=True, slots=True)
class Source:
    """Where a mapping's rows come from. `kind` is file, table or sql; `layer` picks one layer of a file."""

    kind: str
    text: str
    layer: str | None = None


@dataclass(frozen=True, slots=True)
class Mapping:
    """If it `describes`, its pattern is one assertion, whose subject names a description."""

    source: Source
    pattern: Pattern
    describes: bool = False


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    path: str
    layer: str | None = None


@dataclass(frozen=True, slots=True)
class View:
    name: str
    concept: Concept


@dataclass(frozen=True, slots=True)
class Threshold:
    """The largest distance at which two images count as alike."""

    predicate: str
    distance: Fraction


@dataclass(frozen=True, slots=True)
class Description:
    name: str
    concept: Concept


@dataclass(frozen=True, slots=True)
class Label:
    name: str
    role: Role


@dataclass(frozen=True, slots=True)
class SchemaEdge:
    source: str
    target: str
    label: Role


@dataclass(frozen=True, slots=True)
class NodeConstraint:
    node: str
    concept: Concept


@dataclass(frozen=True, slots=True)
class Schema:
    name: str
    root: str
    items: tuple[SchemaEdge | NodeConstraint, ...]


@dataclass(frozen=True, slots=True)
class GraphEdge:
    source: str
    target: str
    label: Number | Text | Keyword


@dataclass(frozen=True, slots=True)
class Graph:
    name: str
    root: str
    edges: tuple[GraphEdge, ...]


@dataclass(frozen=True, slots=True)
class GraphFile:
    """In XML, the attributes among `references` point to the elements with that `identifier` attribute."""

    name: str
    path: str
    identifier: str | None = None
    references: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Declaration:
    """`kind` is concepts; aliases, for individuals that need not differ from others; or literals, for data roles."""

    kind: str
    names: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Unsupported:
    """An axiom that has no translation. No model counts in which something is an instance of `wherever`."""

    text: str
    wherever: Concept = field(default_factory=Thing)


Statement = (
    Import
    | Declaration
    | Unsupported
    | ValueFeature
    | Feature
    | PlainRole
    | RoleInclusion
    | RoleChain
    | DisjointRoles
    | RoleDefinition
    | Inclusion
    | Equivalence
    | Facts
    | Default
    | Prefer
    | Mapping
    | Table
    | View
    | Threshold
    | Description
    | Label
    | Schema
    | Graph
    | GraphFile
)
