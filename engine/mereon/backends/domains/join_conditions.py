"""Takes a formula about two sides apart, and finds the conjuncts that a spatial index can serve."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.language.trees import find

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}
MEETING = [name for name, label in rcc8_labels.PREDICATES.items() if not label & rcc8_labels.DC]
_DENIED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
_DENIED |= {"disjoint": "intersects", "intersects": "disjoint"}


class Proximity(NamedTuple):
    """Says that a geometry of `this` and one of `that` meet, or are at most `reach` apart."""

    this: c.Chain
    that: c.Chain
    reach: c.Term | None  # it reads at most one side


def conjuncts_of(formula: c.Formula, positive: bool = True) -> Iterator[c.Formula]:
    """The parts that must all be true. Negations are moved inwards, and `a < b < c` becomes two comparisons."""
    match formula:
        case c.Negation():
            yield from conjuncts_of(formula.operand, not positive)
        case c.Conjunction() | c.Disjunction() if isinstance(formula, c.Conjunction) == positive:
            yield from (part for operand in formula.operands for part in conjuncts_of(operand, positive))
        case c.Conjunction() | c.Disjunction():
            yield c.Disjunction(tuple(one if positive else c.Negation(one) for one in formula.operands))
        case c.Comparison(operands, operators) if len(operators) > 1:
            steps = (c.Comparison(two, (one,)) for two, one in zip(pairwise(operands), operators, strict=True))
            yield from conjuncts_of(c.Conjunction(tuple(steps)), positive)
        case c.Topology(relations, left, right) if not positive:
            yield c.Topology(frozenset(c.RCC8) - relations, left, right)
        case c.Comparison(operands, (symbol,)) if not positive and symbol in _DENIED and is_total(formula):
            yield c.Comparison(operands, (_DENIED[symbol],))
        case _:
            yield formula if positive else c.Negation(formula)


def is_total(tree: c.Formula | c.Term) -> bool:
    """Whether it never divides by zero, which would make a comparison false whichever way it points."""
    risky = (one for one in find(tree, c.Arithmetic) if one.operator in "/^")
    return all(isinstance(one.right, c.Number) and one.right.value > 0 for one in risky)


def proximity(test: c.Formula, types: Mapping[str, str]) -> Proximity | None:
    """How near one of the tests that `conjuncts_of` gives needs the two sides to be, if it needs that at all."""
    match test:
        case c.Topology(relations, left, right) if "dc" not in relations:
            return _across(left, right, None, types)
        case c.Comparison((left, right), (symbol,)) if symbol in MEETING and (
            found := _across(left, right, None, types)
        ):
            return found
    for distance, limit in distance_limits(test):
        reads_one_side = len({chain.root for chain in find(limit, c.Chain)}) < 2
        if reads_one_side and (found := _across(distance.operands[0], distance.operands[1], limit, types)):
            return found
    return None


def distance_limits(test: c.Formula) -> Iterator[tuple[c.Measure, c.Term]]:
    """The distances that one of the tests of `conjuncts_of` bounds from above, each with its bound."""
    if isinstance(test, c.Comparison):
        (left, right), (symbol,) = test.operands, test.operators
        for small, sign, large in ((left, symbol, right), (right, MIRRORED.get(symbol), left)):
            yield from _solved(small, large) if sign in ("<", "<=", "=") else ()


def _solved(term: c.Term, limit: c.Term) -> Iterator[tuple[c.Measure, c.Term]]:
    """Solves `term <= limit` for a distance."""
    match term:
        case c.Measure("distance"):
            yield term, limit
        case c.Arithmetic("+", left, right):
            yield from _solved(left, c.Arithmetic("-", limit, right))
            yield from _solved(right, c.Arithmetic("-", limit, left))
        case c.Arithmetic("-", left, right):
            yield from _solved(left, c.Arithmetic("+", limit, right))
        case c.Arithmetic("/", inner, c.Number(factor)) if factor > 0:
            yield from _solved(inner, c.Arithmetic("*", limit, c.Number(factor)))
        case c.Arithmetic("*", inner, c.Number(factor)) | c.Arithmetic("*", c.Number(factor), inner) if factor > 0:
            yield from _solved(inner, c.Arithmetic("/", limit, c.Number(factor)))


def _across(left: c.Term, right: c.Term, reach: c.Term | None, types: Mapping[str, str]) -> Proximity | None:
    if not isinstance(left, c.Chain) or not isinstance(right, c.Chain) or {left.root, right.root} != {"this", "that"}:
        return None
    if types[left.feature] not in ("region", "shape"):
        return None
    return Proximity(left, right, reach) if left.root == "this" else Proximity(right, left, reach)
