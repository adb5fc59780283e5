"""Chooses an index for a join of known values, and tests the pairs that it proposes. `known_pairs` is its front."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy
import shapely

from mereon.backends.domains import measures
from mereon.backends.domains.join_conditions import MIRRORED, Proximity, conjuncts_of, is_total, proximity
from mereon.backends.domains.pair_tests import PairTests, Row, sides_of
from mereon.language import concepts as c
from mereon.language.vocabulary import Vocabulary

_BATCH = 250_000  # pairs that are tested at once
_FEW = 4  # proposed pairs for each row, below which no better index is looked for


class _Band(NamedTuple):
    """Left row `i` can only go with the right rows `order[low[i]:high[i]]`."""

    order: Any
    low: Any
    high: Any

    def size(self) -> int:
        return int((self.high - self.low).clip(0).sum())

    def batches(self) -> Iterator[tuple[Any, Any]]:
        counts = (self.high - self.low).clip(0)
        ends = numpy.cumsum(counts)
        for start in range(0, int(ends[-1]), _BATCH):
            numbers = numpy.arange(start, min(start + _BATCH, ends[-1]))
            left = numpy.searchsorted(ends, numbers, side="right")
            yield left, self.order[self.high[left] - (ends[left] - numbers)]


class IndexedJoin:
    """The join of two lists of rows. `lefts` and `rights` in its methods are the positions that are still in play."""

    def __init__(self, lefts: Sequence[Row], rights: Sequence[Row], vocabulary: Vocabulary) -> None:
        self._tests, self._vocabulary = PairTests(lefts, rights, vocabulary), vocabulary

    def true_pairs(self, formula: c.Formula) -> list[tuple[int, int]]:
        """The sorted positions of the pairs of which the formula is true."""
        lefts, rights = (numpy.arange(len(rows)) for rows in self._tests.rows)
        found = numpy.hstack([numpy.zeros((2, 0), dtype=int), *self._join([*conjuncts_of(formula)], lefts, rights)])
        firsts, seconds = numpy.divmod(numpy.unique(found[0] * len(rights) + found[1]), len(rights))
        return list(zip(firsts.tolist(), seconds.tolist(), strict=True))

    def _join(self, parts: list[c.Formula], lefts: Any, rights: Any) -> Iterator[Any]:
        shared = []
        for part in parts:
            if len(sides := sides_of(part)) == 2:
                shared.append(part)
            elif sides == {1}:
                rights = rights[self._tests.holding(part, _alone(rights))]
            else:
                lefts = lefts[self._tests.holding(part, _alone(lefts))]
        if len(lefts) and len(rights):
            shared.sort(key=lambda part: bool(measures.measures_in(part)))  # the cheap tests come first
            for pairs in self._proposals(shared, lefts, rights):
                yield pairs[:, self._tests.holding(c.Conjunction(tuple(shared)), pairs)]

    def _proposals(self, parts: list[c.Formula], lefts: Any, rights: Any) -> Iterator[Any]:
        band = min(self._bands(parts, lefts, rights), key=_Band.size)
        batches = band.batches()
        if band.size() > _FEW * (len(lefts) + len(rights)):
            nearness = [found for part in parts if (found := proximity(part, self._vocabulary.types))]
            choices = [part for part in parts if isinstance(part, c.Disjunction)]
            if nearness:
                batches = self._nearby(min(nearness, key=lambda one: one.reach is not None), lefts, rights)
            elif choice := next((one for one in choices if self._is_indexed(one)), None):
                others = [part for part in parts if not isinstance(part, c.Disjunction)]
                for alternative in choice.operands:
                    yield from self._join([*conjuncts_of(alternative), *others], lefts, rights)
                return
        yield from (numpy.stack([lefts[left], rights[right]]) for left, right in batches)

    def _is_indexed(self, part: c.Formula) -> bool:
        if isinstance(part, c.Disjunction):
            return all(any(map(self._is_indexed, conjuncts_of(one))) for one in part.operands)
        return len(sides_of(part)) < 2 or bool(proximity(part, self._vocabulary.types) or self._separated(part))

    def _nearby(self, near: Proximity, lefts: Any, rights: Any) -> Iterator[tuple[Any, Any]]:
        """The side that gives the reach asks, and the other is put in the tree."""
        is_swapped = sides_of(near.reach) == {1}
        ends = [(near.this, _alone(lefts)), (near.that, _alone(rights))][:: -1 if is_swapped else 1]
        asking, indexed = (self._tests.geometries(*end) for end in ends)
        reach = numpy.zeros(len(asking))
        if near.reach is not None:
            value, error = self._tests.estimate(near.reach, ends[0][1])
            reach = value + 2 * error
        fits, listed = ~shapely.is_missing(asking) & numpy.isfinite(reach), ~shapely.is_missing(indexed)
        found = [_product(~fits, numpy.ones(len(indexed))), _product(fits, ~listed)]
        if fits.any() and listed.any():
            if near.reach is None:
                one, other = shapely.STRtree(indexed[listed]).query(asking[fits])
            else:
                metric = self._vocabulary.metric()
                one, other = measures.pairs_within(asking[fits], indexed[listed], reach[fits], metric)
            found.append(numpy.stack([numpy.flatnonzero(fits)[one], numpy.flatnonzero(listed)[other]]))
        left, right = numpy.hstack(found)[:: -1 if is_swapped else 1]
        yield from ((left[at : at + _BATCH], right[at : at + _BATCH]) for at in range(0, len(left), _BATCH))

    def _bands(self, parts: list[c.Formula], lefts: Any, rights: Any) -> Iterator[_Band]:
        """All pairs; a band for each key of the right side that is bounded; and one for the exact keys together."""
        yield _Band(numpy.arange(len(rights)), numpy.zeros(len(lefts), dtype=int), numpy.full(len(lefts), len(rights)))
        by_key: defaultdict[c.Term, list[_Band]] = defaultdict(list)
        exact = []
        for key, symbol, bound in filter(None, map(self._separated, parts)):
            if self._tests.kind(key) == "string":
                (keys, bounds), slack = self._tests.ranks((key, bound), (_alone(rights), _alone(lefts))), 0
            else:
                (keys, key_error), (bounds, error) = map(
                    self._tests.estimate, (key, bound), map(_alone, (rights, lefts))
                )
                if not numpy.isfinite(slack := 2 * (error + key_error.max())).all():
                    continue
            by_key[key].append(_band(keys, symbol, bounds - slack, bounds + slack))
            if symbol == "=" and not numpy.any(slack):
                exact.append(numpy.concatenate([keys, bounds]) + 0.0)
        for bands in by_key.values():
            orders, lows, highs = zip(*bands, strict=True)
            yield _Band(orders[0], numpy.max(lows, axis=0), numpy.min(highs, axis=0))
        if len(exact) > 1:
            codes = numpy.unique(numpy.column_stack(exact), axis=0, return_inverse=True)[1].ravel()
            yield _band(codes[: len(rights)], "=", codes[len(rights) :], codes[len(rights) :])

    def _separated(self, test: c.Formula) -> tuple[c.Term, str, c.Term] | None:
        """The comparison with a term of `that` on its left and one of `this` on its right, if it can be so written."""
        if not isinstance(test, c.Comparison) or (symbol := test.operators[0]) not in ("=", *c.ORDERINGS):
            return None
        left, right = test.operands
        if (kind := self._tests.kind(left)) == "string":
            return (left, symbol, right) if sides_of(left) == {1} else (right, MIRRORED[symbol], left)
        if kind != "number" or not is_total(test):
            return None
        factors: defaultdict[c.Term, Fraction] = defaultdict(Fraction)
        for term, factor in _summands(c.Arithmetic("-", left, right), Fraction(1)):
            factors[term] += factor
        keys = sorted((term for term, factor in factors.items() if factor and 1 in sides_of(term)), key=repr)
        if not keys or any(0 in sides_of(term) for term in keys):
            return None
        lead = factors[keys[0]]
        key = _sum([(term, factors[term] / lead) for term in keys])
        bound = _sum([(term, -factor / lead) for term, factor in factors.items() if 1 not in sides_of(term)])
        return key, symbol if lead > 0 else MIRRORED[symbol], bound


def _alone(positions: Any) -> Any:
    """Pairs for a formula or term that reads only one side."""
    return numpy.stack([positions, positions])


def _product(firsts: Any, seconds: Any) -> Any:
    return numpy.reshape(numpy.meshgrid(numpy.flatnonzero(firsts), numpy.flatnonzero(seconds)), (2, -1))


def _band(keys: Any, symbol: str, least: Any, most: Any) -> _Band:
    order = numpy.argsort(keys, kind="stable")
    low, high = numpy.searchsorted(keys[order], least), numpy.searchsorted(keys[order], most, side="right")
    return _Band(order, low * ("<" not in symbol), numpy.full(len(high), len(keys)) if ">" in symbol else high)


def _summands(term: c.Term, factor: Fraction) -> Iterator[tuple[c.Term, Fraction]]:
    match term:
        case c.Minus():
            yield from _summands(term.operand, -factor)
        case c.Arithmetic("+" | "-" as sign, left, right):
            yield from _summands(left, factor)
            yield from _summands(right, factor if sign == "+" else -factor)
        case c.Arithmetic("*", inner, c.Number(times)) | c.Arithmetic("*", c.Number(times), inner):
            yield from _summands(inner, factor * times)
        case c.Arithmetic("/", inner, c.Number(divisor)):
            yield from _summands(inner, factor / divisor)
        case _:
            yield term, factor


def _sum(summands: Sequence[tuple[c.Term, Fraction]]) -> c.Term:
    products: list[c.Term] = [c.Arithmetic("*", c.Number(factor), term) for term, factor in summands]
    return reduce(lambda total, one: c.Arithmetic("+", total, one), products or [c.Number(Fraction(0))])
