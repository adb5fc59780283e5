"""The types of features, and the constants and predicates that go with each.

This table is all that the parser and the sort checks know of a concrete domain. What its predicates mean is in
`mereon.backends.domains`.
"""

from collections.abc import Mapping
from typing import NamedTuple

from mereon.language import concepts as c

EQUALITIES = ("=", "!=")
CONTACT_PREDICATES = ("touches", "overlaps", "crosses")  # as OGC simple features define them


class Signature(NamedTuple):
    """The words of one concrete domain.

    A *sort* is what the checks and their messages call a value: an `integer` and a `real` are both a `number`. Values
    can be compared if they belong to one signature.
    """

    types: Mapping[str, str]  # each word that may follow `feature f :`, with its sort
    constants: Mapping[type, str]  # each class of constants, with its sort
    predicates: tuple[str, ...]  # of two values, beside `=` and `!=`
    thresholds: tuple[str, ...] = ()  # the predicates that a `threshold` statement can adjust


NUMBERS = Signature({"integer": "number", "real": "number"}, {c.Number: "number"}, c.ORDERINGS)
STRINGS = Signature({"string": "string"}, {c.Text: "string"}, (*c.ORDERINGS, "matches"))
SHAPES = Signature(
    {"shape": "shape", "region": "region"},
    {c.Geometry: "shape", c.Shape: "shape"},
    ("within", "contains", "intersects", "disjoint", *CONTACT_PREDICATES),
)
_SIMILARITIES = ("same_color", "same_texture")
IMAGES = Signature({"image": "image"}, {c.Image: "image"}, _SIMILARITIES, thresholds=_SIMILARITIES)

SIGNATURES = [NUMBERS, STRINGS, SHAPES, IMAGES]


def is_scalar_or_geometric(kind: str) -> bool:
    """Whether a feature of this type has numbers, strings or shapes. Only those can be compared in SQL."""
    return kind in c.ORDERED_TYPES or kind in SHAPES.types


def feature_types() -> list[str]:
    """The words that may follow `feature f :`."""
    return [kind for signature in SIGNATURES for kind in signature.types]


def predicate_words() -> list[str]:
    """The predicates that are written as words, such as `within`."""
    return [word for signature in SIGNATURES for word in signature.predicates if word not in c.ORDERINGS]


def threshold_predicates() -> list[str]:
    """The words that may follow `threshold`."""
    return [word for signature in SIGNATURES for word in signature.thresholds]


def quoted_constants() -> dict[str, type[c.QuotedConstant]]:
    """The classes of the constants that are written `keyword("text")`, by keyword."""
    classes = (one for signature in SIGNATURES for one in signature.constants)
    return {one.keyword: one for one in classes if issubclass(one, c.QuotedConstant)}


def sort_of_type(kind: str) -> str:
    """The sort of a feature's values: `number` for `integer`."""
    return next(signature.types[kind] for signature in SIGNATURES if kind in signature.types)


def sort_of_constant(node: object) -> str | None:
    """None if the node is no constant. A geometry is a `shape` here, though it may also be a region."""
    return next((one.constants[type(node)] for one in SIGNATURES if type(node) in one.constants), None)


def operand_sorts(predicate: str) -> tuple[str, ...]:
    """The sorts that a predicate takes: `("number", "string")` for `<`."""
    having = (one for one in SIGNATURES if predicate in (*EQUALITIES, *one.predicates))
    return tuple(sorted({sort for signature in having for sort in signature.types.values()}))


def are_comparable(one: str, other: str) -> bool:
    """Whether two sorts belong to one signature, as `region` and `shape` do."""
    return one == other or any({one, other} <= {*signature.types.values()} for signature in SIGNATURES)
