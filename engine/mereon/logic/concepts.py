"""The one tree for concepts, roles and the formulas in their brackets, which contain one another."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

RCC8 = ("dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi", "eq")
ORDERINGS = ("<", "<=", ">", ">=")
SET_PREDICATES = ("within", "contains", "intersects", "disjoint")
IMAGE_PREDICATES = ("same_color", "same_texture")
VALUE_TYPES = ("integer", "real", "string", "shape", "region", "image")
ORDERED_TYPES = ("integer", "real", "string")
REGEX_FLAGS = re.ASCII | re.DOTALL  # of `matches`
LABEL_KINDS = ("string", "integer", "real", "boolean", "null")


# Subjects


@dataclass(frozen=True, slots=True)
class Individual:
    name: str


@dataclass(frozen=True, slots=True)
class Variable:
    """`?x`: a named individual in a pattern, or a cell in a mapping."""

    name: str


@dataclass(frozen=True, slots=True)
class Blank:
    """`_z` in a `select`: any individual, named or not."""

    name: str


Subject = Individual | Variable | Blank


# Terms


@dataclass(frozen=True, slots=True)
class Chain:
    """A path over roles to a concrete value. Without a root it starts at the individual being described."""

    root: Subject | Literal["this", "that"] | None
    roles: tuple[Role, ...]
    feature: str


@dataclass(frozen=True, slots=True)
class Number:
    value: Fraction


@dataclass(frozen=True, slots=True)
class Text:
    value: str


@dataclass(frozen=True, slots=True)
class Keyword:
    """A JSON constant in an edge label."""

    word: Literal["true", "false", "null"]


@dataclass(frozen=True, slots=True)
class Bound:
    """A quantified variable, a coordinate of `shape(...)`, or `self`."""

    name: str


@dataclass(frozen=True, slots=True)
class Geometry:
    """A known geometry: WKT as written, or WKB from a data file."""

    data: str | bytes


@dataclass(frozen=True, slots=True)
class Shape:
    """The points (x, y) that satisfy a formula."""

    formula: Formula


@dataclass(frozen=True, slots=True)
class Image:
    path: str


@dataclass(frozen=True, slots=True)
class Arithmetic:
    operator: str
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class Minus:
    operand: Term


Term = Chain | Number | Text | Keyword | Bound | Geometry | Shape | Image | Arithmetic | Minus | Variable


# Formulas


@dataclass(frozen=True, slots=True)
class Comparison:
    """`a < b <= c`. It stays one node because the middle operand has one value."""

    operands: tuple[Term, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Topology:
    relations: frozenset[str]
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class Defined:
    chain: Chain


@dataclass(frozen=True, slots=True)
class IsKind:
    operand: Term
    kind: str


@dataclass(frozen=True, slots=True)
class Negation:
    operand: Formula


@dataclass(frozen=True, slots=True)
class Conjunction:
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Disjunction:
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Quantified:
    quantifier: str
    variables: tuple[str, ...]
    body: Formula


Formula = Comparison | Topology | Defined | IsKind | Negation | Conjunction | Disjunction | Quantified


# Roles


@dataclass(frozen=True, slots=True)
class RoleName:
    """A plain or defined role, a feature between individuals, or a schema's label."""

    name: str


@dataclass(frozen=True, slots=True)
class Inverse:
    role: Role


@dataclass(frozen=True, slots=True)
class FormulaRole:
    """A formula over `this` and `that`, or in a schema over `self`."""

    formula: Formula


@dataclass(frozen=True, slots=True)
class LiteralLabel:
    value: Number | Text | Keyword


@dataclass(frozen=True, slots=True)
class AnyLabel:
    pass


Role = RoleName | Inverse | FormulaRole | LiteralLabel | AnyLabel


# Concepts


@dataclass(frozen=True, slots=True)
class Thing:
    pass


@dataclass(frozen=True, slots=True)
class Nothing:
    pass


@dataclass(frozen=True, slots=True)
class Named:
    name: str


@dataclass(frozen=True, slots=True)
class Nominal:
    subject: Subject


@dataclass(frozen=True, slots=True)
class Not:
    operand: Concept


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Concept, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Concept, ...]


@dataclass(frozen=True, slots=True)
class Some:
    role: Role
    filler: Concept


@dataclass(frozen=True, slots=True)
class Only:
    role: Role
    filler: Concept


@dataclass(frozen=True, slots=True)
class Counting:
    """`min`, `max` or `exactly` so many edges that match any of the alternatives."""

    bound: str
    number: int
    alternatives: tuple[tuple[Role, Concept], ...]


@dataclass(frozen=True, slots=True)
class Fixpoint:
    kind: str
    variable: str
    body: Concept


@dataclass(frozen=True, slots=True)
class Loop:
    """`R some Self`: whatever stands in the role to itself."""

    role: Role


@dataclass(frozen=True, slots=True)
class Recursion:
    """The variable of an enclosing fixpoint."""

    name: str


@dataclass(frozen=True, slots=True)
class Bracket:
    formula: Formula


Concept = (
    Thing | Nothing | Named | Nominal | Not | And | Or | Some | Only | Counting | Fixpoint | Recursion | Bracket | Loop
)

EVERYWHERE = FormulaRole(Comparison((Number(Fraction(0)),) * 2, ("=",)))  # the role that holds of every pair
