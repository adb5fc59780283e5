"""The syntax trees of assertions, and of the statements of a knowledge base.

A pattern is a tuple of assertions, written with commas between them. Its subjects may be variables.
"""

from __future__ import annotations

from fractions import Fraction

from msgspec import Struct, field

from mereon.language.concepts import Concept, Formula, Keyword, Number, Role, Subject, Text, Thing


class Member(Struct, frozen=True):
    """`a : C`: a concept assertion."""

    subject: Subject
    concept: Concept


class Related(Struct, frozen=True):
    """`(a, b) : R`: a role assertion."""

    subject: Subject
    target: Subject
    role: Role


class Holds(Struct, frozen=True):
    """`[ann.age < bob.age]`: a bracket as an assertion. All its chains start at subjects."""

    formula: Formula


Assertion = Member | Related | Holds
Pattern = tuple[Assertion, ...]


class Import(Struct, frozen=True):
    """`import "other.kb"`: the statements of another file belong to the knowledge base."""

    path: str


class ValueFeature(Struct, frozen=True):
    """`feature price : integer`: a function from individuals to values, which is partial unless it is `total`."""

    name: str
    type: str
    total: bool = False
    tolerance: Fraction = Fraction(0)  # of a region: the share of its area that an overlap may miss or exceed


class FunctionalRole(Struct, frozen=True):
    """`feature in_city : Hotel -> City`: a function between individuals, which is partial unless it is `total`.

    `ends` are its domain and its range, if it has them.
    """

    name: str
    ends: tuple[Concept, Concept] | None = None
    total: bool = False


class PlainRole(Struct, frozen=True):
    """`role r`, `role r : C -> D` or `transitive role r`. `ends` are the domain and the range, if it has them."""

    name: str
    ends: tuple[Concept, Concept] | None = None
    transitive: bool = False


class RoleInclusion(Struct, frozen=True):
    """`role hasLake <= hasPart`: every pair of one role is a pair of another."""

    below: Role
    above: Role


class RoleChain(Struct, frozen=True):
    """`role r then s <= t`: a path along two or more roles implies another role."""

    steps: tuple[Role, ...]
    above: Role


class DisjointRoles(Struct, frozen=True):
    """`role r <= not s`: no pair stands in both roles."""

    one: Role
    other: Role


class RoleDefinition(Struct, frozen=True):
    """`role older = [this.age < that.age]`: a name for a formula, an inverse or another role."""

    name: str
    role: Role


class Inclusion(Struct, frozen=True):
    """`C <= D`: every instance of one concept is an instance of another. It is an axiom, or after `ask` a task."""

    below: Concept
    above: Concept


class Equivalence(Struct, frozen=True):
    """`C = D`: two concepts have the same instances. It is an axiom, or after `ask` a task."""

    left: Concept
    right: Concept


class Facts(Struct, frozen=True):
    """`a : C, (a, b) : R`: assertions that are stated to hold."""

    pattern: Pattern


class Default(Struct, frozen=True):
    """`default d: if P consistent J then C`: where P is entailed and no J is refuted, conclude C.

    `assume C` is short for `consistent C then C`.
    """

    name: str
    prerequisite: Concept | Pattern | None
    justifications: tuple[Concept | Pattern, ...]
    conclusion: Concept | Pattern


class Prefer(Struct, frozen=True):
    """`prefer d6 over d4`: where both defaults could apply, the winner is applied first."""

    winner: str
    loser: str


class Source(Struct, frozen=True):
    """What follows `from` in a mapping. `kind` is file, table or sql; `layer` picks one layer of a file."""

    kind: str
    text: str
    layer: str | None = None


class Mapping(Struct, frozen=True):
    """`from "parks.csv" map ?id : Park`: the pattern is stated once for each row, with cells for its variables.

    If it `describes`, it is written `map description ?id = C`, and its pattern is the one assertion `?id : C`.
    """

    source: Source
    pattern: Pattern
    describes: bool = False


class Table(Struct, frozen=True):
    """`table parks = "parks.csv"`: a name under which mappings and SQL can read a file."""

    name: str
    path: str
    layer: str | None = None


class View(Struct, frozen=True):
    """`view cheap = C`: defines a concept name, whose instances are stored once they have been computed."""

    name: str
    concept: Concept


class Threshold(Struct, frozen=True):
    """`threshold same_color 0.2`: the largest distance at which two images count as alike."""

    predicate: str
    distance: Fraction


class Description(Struct, frozen=True):
    """`description ixus = C`: a named concept that the task `descriptions` can filter, sort and project."""

    name: str
    concept: Concept


class Label(Struct, frozen=True):
    """`label Section = [self matches "section.*"]`: a name for a test on the labels of edges."""

    name: str
    role: Role


class SchemaEdge(Struct, frozen=True):
    """`page -> text via L` in a schema: it allows edges whose label the role L admits."""

    source: str
    target: str
    label: Role


class NodeConstraint(Struct, frozen=True):
    """`page : C` in a schema: a node of a graph fits this node of the schema only if it is in the concept."""

    node: str
    concept: Concept


class Schema(Struct, frozen=True):
    """`schema Article root page: ...`: the edges and the constraints that a conforming graph must keep to."""

    name: str
    root: str
    items: tuple[SchemaEdge | NodeConstraint, ...]


class GraphEdge(Struct, frozen=True):
    """`home -> intro via "section1"` in a graph: one edge with its label."""

    source: str
    target: str
    label: Number | Text | Keyword


class Graph(Struct, frozen=True):
    """`graph site root home: ...`: a graph that is written out edge by edge."""

    name: str
    root: str
    edges: tuple[GraphEdge, ...]


class GraphFile(Struct, frozen=True):
    """`graph paper = "paper.json"`: a graph that is read from a document.

    After an XML file, `id "key" idref "cites"` makes the attributes among `references` point to the elements with that
    `identifier` attribute.
    """

    name: str
    path: str
    identifier: str | None = None
    references: tuple[str, ...] = ()


class Declaration(Struct, frozen=True):
    """`concepts A, B`, `aliases a, b` or `literals r, s`, where `kind` is the first word.

    These declare concept names, individuals that need not differ from others, and roles that lead to OWL's values.
    """

    kind: str
    names: tuple[str, ...]


class Unsupported(Struct, frozen=True):
    """`unsupported "text" if C`: an axiom of an OWL file that has no translation.

    No model counts in which something is an instance of `wherever`.
    """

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
