"""Assertions, and the statements of a knowledge base."""

from __future__ import annotations

from fractions import Fraction

from msgspec import Struct, field

from mereon.language.concepts import Concept, Formula, Keyword, Number, Role, Subject, Text, Thing


class Member(Struct, frozen=True):
    subject: Subject
    concept: Concept


class Related(Struct, frozen=True):
    subject: Subject
    target: Subject
    role: Role


class Holds(Struct, frozen=True):
    """A bracket whose chains all start at individuals."""

    formula: Formula


Assertion = Member | Related | Holds
Pattern = tuple[Assertion, ...]


class Import(Struct, frozen=True):
    path: str


class ValueFeature(Struct, frozen=True):
    name: str
    type: str
    total: bool = False
    tolerance: Fraction = Fraction(0)  # of a region: the share of its area that an overlap may miss or exceed


class FunctionalRole(Struct, frozen=True):
    """A partial function between individuals, with its domain and range if it has them."""

    name: str
    ends: tuple[Concept, Concept] | None = None
    total: bool = False


class PlainRole(Struct, frozen=True):
    name: str
    ends: tuple[Concept, Concept] | None = None
    transitive: bool = False


class RoleInclusion(Struct, frozen=True):
    below: Role
    above: Role


class RoleChain(Struct, frozen=True):
    """A path along two or more roles implies another role."""

    steps: tuple[Role, ...]
    above: Role


class DisjointRoles(Struct, frozen=True):
    one: Role
    other: Role


class RoleDefinition(Struct, frozen=True):
    name: str
    role: Role


class Inclusion(Struct, frozen=True):
    below: Concept
    above: Concept


class Equivalence(Struct, frozen=True):
    left: Concept
    right: Concept


class Facts(Struct, frozen=True):
    pattern: Pattern


class Default(Struct, frozen=True):
    name: str
    prerequisite: Concept | Pattern | None
    justifications: tuple[Concept | Pattern, ...]
    conclusion: Concept | Pattern


class Prefer(Struct, frozen=True):
    winner: str
    loser: str


class Source(Struct, frozen=True):
    """Where a mapping's rows come from. `kind` is file, table or sql; `layer` picks one layer of a file."""

    kind: str
    text: str
    layer: str | None = None


class Mapping(Struct, frozen=True):
    """If it `describes`, its pattern is one assertion, whose subject names a description."""

    source: Source
    pattern: Pattern
    describes: bool = False


class Table(Struct, frozen=True):
    name: str
    path: str
    layer: str | None = None


class View(Struct, frozen=True):
    name: str
    concept: Concept


class Threshold(Struct, frozen=True):
    """The largest distance at which two images count as alike."""

    predicate: str
    distance: Fraction


class Description(Struct, frozen=True):
    name: str
    concept: Concept


class Label(Struct, frozen=True):
    name: str
    role: Role


class SchemaEdge(Struct, frozen=True):
    source: str
    target: str
    label: Role


class NodeConstraint(Struct, frozen=True):
    node: str
    concept: Concept


class Schema(Struct, frozen=True):
    name: str
    root: str
    items: tuple[SchemaEdge | NodeConstraint, ...]


class GraphEdge(Struct, frozen=True):
    source: str
    target: str
    label: Number | Text | Keyword


class Graph(Struct, frozen=True):
    name: str
    root: str
    edges: tuple[GraphEdge, ...]


class GraphFile(Struct, frozen=True):
    """In XML, the attributes among `references` point to the elements with that `identifier` attribute."""

    name: str
    path: str
    identifier: str | None = None
    references: tuple[str, ...] = ()


class Declaration(Struct, frozen=True):
    """`kind` is concepts; aliases, for individuals that need not differ from others; or literals, for data roles."""

    kind: str
    names: tuple[str, ...]


class Unsupported(Struct, frozen=True):
    """An axiom that has no translation. No model counts in which something is an instance of `wherever`."""

    text: str
    wherever: Concept = field(default_factory=Thing)


Statement = (
    Import
    | Declaration
    | Unsupported
    | ValueFeature
    | FunctionalRole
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


def is_logical(statement: Statement) -> bool:
    """Whether it bears on all tasks. Defaults, descriptions, graphs and schemas bear only on the tasks about them."""
    if isinstance(statement, Mapping):
        return not statement.describes
    return not isinstance(statement, Default | Prefer | Description | Label | Schema | Graph | GraphFile)
