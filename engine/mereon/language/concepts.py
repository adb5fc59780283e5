"""The one tree for concepts, roles and the formulas in their brackets, which contain one another."""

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
    name: str


class Variable(Struct, frozen=True):
    """`?x`: a named individual in a pattern, or a cell in a mapping."""

    name: str


class Blank(Struct, frozen=True):
    """`_z` in a `select`: any individual, named or not."""

    name: str


Subject = Individual | Variable | Blank


# Terms


class Chain(Struct, frozen=True):
    """A path over roles to a concrete value. Without a root it starts at the individual being described."""

    root: Subject | Literal["this", "that"] | None
    roles: tuple[Role, ...]
    feature: str


class Number(Struct, frozen=True):
    value: Fraction


class Text(Struct, frozen=True):
    value: str


class Keyword(Struct, frozen=True):
    """A JSON constant in an edge label."""

    word: Literal["true", "false", "null"]


class Bound(Struct, frozen=True):
    """A quantified variable, a coordinate of `shape(...)`, or `self`."""

    name: str


class Geometry(Struct, frozen=True):
    """A known geometry: WKT as written, or WKB from a data file."""

    data: str | bytes


class Shape(Struct, frozen=True):
    """The points (x, y) that satisfy a formula."""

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
    operator: str
    left: Term
    right: Term


class Minus(Struct, frozen=True):
    operand: Term


Term = Chain | Number | Text | Keyword | Bound | Geometry | Shape | QuotedConstant | Arithmetic | Minus | Variable


# Formulas


class Comparison(Struct, frozen=True):
    """`a < b <= c`. It stays one node because the middle operand has one value."""

    operands: tuple[Term, ...]
    operators: tuple[str, ...]


class Topology(Struct, frozen=True):
    relations: frozenset[str]
    left: Term
    right: Term


class Defined(Struct, frozen=True):
    chain: Chain


class IsKind(Struct, frozen=True):
    operand: Term
    kind: str


class Negation(Struct, frozen=True):
    operand: Formula


class Conjunction(Struct, frozen=True):
    operands: tuple[Formula, ...]


class Disjunction(Struct, frozen=True):
    operands: tuple[Formula, ...]


class Quantified(Struct, frozen=True):
    quantifier: str
    variables: tuple[str, ...]
    body: Formula


Formula = Comparison | Topology | Defined | IsKind | Negation | Conjunction | Disjunction | Quantified


# Roles


class RoleName(Struct, frozen=True):
    """A plain or defined role, a feature between individuals, or a schema's label."""

    name: str


class Inverse(Struct, frozen=True):
    role: Role


class FormulaRole(Struct, frozen=True):
    """A formula over `this` and `that`, or in a schema over `self`."""

    formula: Formula


class LiteralLabel(Struct, frozen=True):
    value: Number | Text | Keyword


class AnyLabel(Struct, frozen=True):
    pass


Role = RoleName | Inverse | FormulaRole | LiteralLabel | AnyLabel


# Concepts


class Thing(Struct, frozen=True):
    pass


class Nothing(Struct, frozen=True):
    pass


class Named(Struct, frozen=True):
    name: str


class Nominal(Struct, frozen=True):
    subject: Subject


class Not(Struct, frozen=True):
    operand: Concept


class And(Struct, frozen=True):
    operands: tuple[Concept, ...]


class Or(Struct, frozen=True):
    operands: tuple[Concept, ...]


class Some(Struct, frozen=True):
    role: Role
    filler: Concept


class Only(Struct, frozen=True):
    role: Role
    filler: Concept


class Counting(Struct, frozen=True):
    """`min`, `max` or `exactly` so many edges that match any of the alternatives."""

    bound: str
    number: int
    alternatives: tuple[tuple[Role, Concept], ...]


class Fixpoint(Struct, frozen=True):
    kind: str
    variable: str
    body: Concept


class Loop(Struct, frozen=True):
    """`R some Self`: whatever stands in the role to itself."""

    role: Role


class Recursion(Struct, frozen=True):
    """The variable of an enclosing fixpoint."""

    name: str


class Bracket(Struct, frozen=True):
    formula: Formula


Concept = (
    Thing | Nothing | Named | Nominal | Not | And | Or | Some | Only | Counting | Fixpoint | Recursion | Bracket | Loop
)

EVERYWHERE = FormulaRole(Comparison((Number(Fraction(0)),) * 2, ("=",)))  # the role that holds of every pair
