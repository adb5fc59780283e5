"""The syntax trees of concepts, roles and the formulas in their brackets, which contain one another.

They are immutable and compare by value. For example:

    hasLake some not Deep    is    Some(RoleName("hasLake"), Not(Named("Deep")))
"""

from __future__ import annotations

import re
from fractions import Fraction
from typing import ClassVar, Literal

from msgspec import Struct

RCC8 = ("dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi", "eq")
ORDERINGS = ("<", "<=", ">", ">=")
ORDERED_TYPES = ("integer", "real", "string")  # the others are in value_types.py
REGEX_FLAGS = re.ASCII | re.DOTALL  # of `matches`
MAX_DEGREE = 1000  # the product of the exponents in a power of powers
MAX_NESTING = 500
LABEL_KINDS = ("string", "integer", "real", "boolean", "null")


# Subjects


class Individual(Struct, frozen=True):
    """A named individual, such as `paris`."""

    name: str


class Variable(Struct, frozen=True):
    """`?x`: a named individual in a pattern, or a cell in a mapping."""

    name: str


class Blank(Struct, frozen=True):
    """`_z` in a query: an existential variable, which stands for any individual, named or not."""

    name: str


Subject = Individual | Variable | Blank


# Terms


class Chain(Struct, frozen=True):
    """`in_city.name`: a path over zero or more roles to the value of a feature.

    The root says where it starts: at a subject as in `ann.age`, at `this` or `that` in a role, or, if it is None, at
    the individual being described.
    """

    root: Subject | Literal["this", "that"] | None
    roles: tuple[Role, ...]
    feature: str


class Number(Struct, frozen=True):
    """A number such as `2.5`, held as an exact rational."""

    value: Fraction


class Text(Struct, frozen=True):
    """A string such as `"Paris"`."""

    value: str


class Keyword(Struct, frozen=True):
    """`true`, `false` or `null`: a JSON constant in an edge label."""

    word: Literal["true", "false", "null"]


class Bound(Struct, frozen=True):
    """A quantified variable, a coordinate of `shape(...)`, or `self`."""

    name: str


class Geometry(Struct, frozen=True):
    """A known geometry: the text of `wkt("POINT(1 2)")` as written, or WKB from a data file."""

    data: str | bytes


class Shape(Struct, frozen=True):
    """`shape(x^2 + y^2 <= 1)`: the set of the points (x, y) that satisfy a formula."""

    formula: Formula


class QuotedConstant(Struct, frozen=True):
    """A constant that is written `keyword("text")`. A concrete domain has a subclass, which names the keyword."""

    keyword: ClassVar[str]
    text: str


class Image(QuotedConstant, frozen=True):
    """The picture in a file, as in `image("beach.png")`."""

    keyword = "image"

    @property
    def path(self) -> str:
        return self.text


class Arithmetic(Struct, frozen=True):
    """`left + right`, or the same with `-`, `*`, `/` or `^`."""

    operator: str
    left: Term
    right: Term


class Minus(Struct, frozen=True):
    """`-operand`: a number with its sign changed."""

    operand: Term


class Measure(Struct, frozen=True):
    """`area(loc)`, `length(course)` or `distance(this.loc, that.loc)`: a real number, in metres or square metres."""

    name: str
    operands: tuple[Term, ...]


MEASURES = {"area": 1, "length": 1, "distance": 2}  # with the number of operands

Term = (
    Measure
    | Chain
    | Number
    | Text
    | Keyword
    | Bound
    | Geometry
    | Shape
    | QuotedConstant
    | Arithmetic
    | Minus
    | Variable
)


# Formulas


class Comparison(Struct, frozen=True):
    """`a < b <= c`, `a = b`, or a test with a word such as `a within b`.

    A row of comparisons stays one node, because an operand in the middle has one value for both of its tests.
    """

    operands: tuple[Term, ...]
    operators: tuple[str, ...]


class Topology(Struct, frozen=True):
    """`left tpp right` or `left {dc, ec} right`: two regions stand in one of these RCC8 relations."""

    relations: frozenset[str]
    left: Term
    right: Term


class Defined(Struct, frozen=True):
    """`defined f`: the chain has a value."""

    chain: Chain


class IsKind(Struct, frozen=True):
    """`operand is integer`, and for the label of an edge also `is string`, `real`, `boolean` or `null`."""

    operand: Term
    kind: str


class Negation(Struct, frozen=True):
    """`not` within a bracket. Unlike `Not` around the bracket, it still needs every chain to have a value."""

    operand: Formula


class Conjunction(Struct, frozen=True):
    """`and` within a bracket."""

    operands: tuple[Formula, ...]


class Disjunction(Struct, frozen=True):
    """`or` within a bracket."""

    operands: tuple[Formula, ...]


class Quantified(Struct, frozen=True):
    """`exists t: body` or `forall t: body`, where the variables are real numbers."""

    quantifier: str
    variables: tuple[str, ...]
    body: Formula


Formula = Comparison | Topology | Defined | IsKind | Negation | Conjunction | Disjunction | Quantified


# Roles


class RoleName(Struct, frozen=True):
    """A plain or defined role, a feature between individuals, or a schema's label."""

    name: str


class Inverse(Struct, frozen=True):
    """`inverse R`: the role read backwards."""

    role: Role


class FormulaRole(Struct, frozen=True):
    """`[this.age < that.age]` as a role: it holds of the pairs that satisfy the formula.

    In a schema the formula speaks of `self`, and admits the edges whose label satisfies it.
    """

    formula: Formula


class LiteralLabel(Struct, frozen=True):
    """A constant as a role in a schema, as in `via "title"`. It admits the edges with that label."""

    value: Number | Text | Keyword


class AnyLabel(Struct, frozen=True):
    """`any` as a role in a schema. It admits every edge."""


Role = RoleName | Inverse | FormulaRole | LiteralLabel | AnyLabel


# Concepts


class Thing(Struct, frozen=True):
    """`Thing`: the concept that holds of everything."""


class Nothing(Struct, frozen=True):
    """`Nothing`: the concept that holds of nothing."""


class Named(Struct, frozen=True):
    """A concept name, such as `Park`."""

    name: str


class Nominal(Struct, frozen=True):
    """`{a}`: the concept whose only instance is this subject."""

    subject: Subject


class Not(Struct, frozen=True):
    """`not C`: the complement of a concept."""

    operand: Concept


class And(Struct, frozen=True):
    """`C and D`: the intersection of concepts."""

    operands: tuple[Concept, ...]


class Or(Struct, frozen=True):
    """`C or D`: the union of concepts."""

    operands: tuple[Concept, ...]


class Some(Struct, frozen=True):
    """`R some C`: whatever has a successor on the role that is in the filler."""

    role: Role
    filler: Concept


class Only(Struct, frozen=True):
    """`R only C`: whatever has no successors on the role but those in the filler."""

    role: Role
    filler: Concept


class Counting(Struct, frozen=True):
    """`R min 2 C`, or `min 2 of (R to C, S to D)`: a limit on the edges that match any of the alternatives.

    `bound` is `min`, `max` or `exactly`. Each alternative is a role and a filler.
    """

    bound: str
    number: int
    alternatives: tuple[tuple[Role, Concept], ...]


class Fixpoint(Struct, frozen=True):
    """`mu X. C` or `nu X. C`: the least or the greatest concept X that equals C. `kind` is `mu` or `nu`."""

    kind: str
    variable: str
    body: Concept


class Loop(Struct, frozen=True):
    """`R some Self`: whatever stands in the role to itself."""

    role: Role


class Recursion(Struct, frozen=True):
    """The `X` within the body of `mu X. C` or `nu X. C`."""

    name: str


class Bracket(Struct, frozen=True):
    """`[formula]` as a concept. It holds where every chain has a value, and the formula is true of those values."""

    formula: Formula


class Known(Struct, frozen=True):
    """`known C`, in a task: the named individuals that are entailed to be in `C`."""

    operand: Concept


Concept = (
    Known
    | Thing
    | Nothing
    | Named
    | Nominal
    | Not
    | And
    | Or
    | Some
    | Only
    | Counting
    | Fixpoint
    | Recursion
    | Bracket
    | Loop
)

EVERYWHERE = FormulaRole(Comparison((Number(Fraction(0)),) * 2, ("=",)))  # the role that holds of every pair
