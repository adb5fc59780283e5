"""Reads a formula as a set of RCC8 relations between two regions, where it says no more than that.

For example, `loc within city.loc` becomes `loc {tpp, ntpp, eq} city.loc` if both features are regions.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from mereon.backends.domains import plane, rcc8_labels, shapes
from mereon.language import concepts as c
from mereon.language.trees import find

Region = c.Chain | c.Geometry | c.Shape


class RegionRelation(NamedTuple):
    """Says that two regions stand in one of the RCC8 relations of a label."""

    left: Region
    label: int
    right: Region

    def flipped(self) -> RegionRelation:
        return RegionRelation(self.right, rcc8_labels.converse(self.label), self.left)

    def denied(self) -> RegionRelation:
        return self._replace(label=rcc8_labels.ANY & ~self.label)


def relation(formula: c.Formula, types: Mapping[str, str]) -> RegionRelation | None:
    match formula:
        case c.Topology(relations, left, right):
            return _between(left, rcc8_labels.label(relations), right, types)
        case c.Comparison((c.Shape(), c.Shape() | c.Geometry()) | (c.Geometry(), c.Shape())):
            return None
        case c.Comparison() if not all(plane.is_polynomial(one.formula) for one in find(formula, c.Shape)):
            return None
        case c.Comparison((left, right), (symbol,)) if symbol in rcc8_labels.PREDICATES:
            return _between(left, rcc8_labels.PREDICATES[symbol], right, types)
        case c.Negation() if inner := relation(formula.operand, types):
            return inner.denied()
        case c.Conjunction() | c.Disjunction():
            return _combined(formula, types)
    return None


def _combined(formula: c.Conjunction | c.Disjunction, types: Mapping[str, str]) -> RegionRelation | None:
    parts: list[RegionRelation] = []
    for operand in formula.operands:
        part = relation(operand, types)
        if part is None or any(isinstance(end, c.Chain) and end.roles for end in part[::2]):
            return None
        parts.append(part.flipped() if parts and part.left != parts[0].left else part)
    if any(part[::2] != parts[0][::2] for part in parts):
        return None
    combine = and_ if isinstance(formula, c.Conjunction) else or_
    return parts[0]._replace(label=reduce(combine, (part.label for part in parts)))


def _between(left: c.Term, label: int, right: c.Term, types: Mapping[str, str]) -> RegionRelation | None:
    if not isinstance(left, Region) or not isinstance(right, Region):
        return None
    features = all(types[end.feature] == "region" for end in (left, right) if isinstance(end, c.Chain))
    constants = (end for end in (left, right) if not isinstance(end, c.Chain))
    return RegionRelation(left, label, right) if features and all(map(shapes.is_region, constants)) else None
