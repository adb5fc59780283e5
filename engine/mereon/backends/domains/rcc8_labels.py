"""Sets of RCC8 base relations, held as bit masks and called labels.

For example, `label(["dc", "ec"])` is 0b11, and the converse of the label for `tpp` is the one for `tppi`.
"""

from collections.abc import Iterable
from functools import cache

from mereon.language.concepts import RCC8

ANY = (1 << len(RCC8)) - 1


def label(relations: Iterable[str]) -> int:
    return sum(1 << RCC8.index(relation) for relation in set(relations))


def relations(mask: int) -> list[str]:
    return [relation for bit, relation in enumerate(RCC8) if mask >> bit & 1]


@cache
def converse(mask: int) -> int:
    return label(converse_relation(relation) for relation in relations(mask))


def converse_relation(relation: str) -> str:
    if "tpp" not in relation:
        return relation
    return relation.removesuffix("i") if relation.endswith("i") else relation + "i"


DC = label(["dc"])
EQ = label(["eq"])

# What the predicates on point sets mean between regions.
PREDICATES = {
    "=": EQ,
    "!=": ANY & ~EQ,
    "within": label(["tpp", "ntpp", "eq"]),
    "contains": label(["tppi", "ntppi", "eq"]),
    "intersects": ANY & ~DC,
    "disjoint": DC,
    "touches": label(["ec"]),
    "overlaps": label(["po"]),
    "crosses": 0,
}
