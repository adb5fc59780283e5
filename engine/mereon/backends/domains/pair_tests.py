"""Evaluates a formula about `this` and `that` on many pairs of known values at once.

Shapely tests the geometries. Arithmetic runs on doubles with a bound on their error, and is repeated with rationals for
the pairs that are too close to call.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import numpy
import shapely

from mereon.backends.domains import arithmetic, measures, rcc8_labels, regions, shapes, topology, values
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant
from mereon.language.trees import find
from mereon.language.vocabulary import Vocabulary

Row = Mapping[str, Constant]
SIDES = ("this", "that")
_EPSILON = 2.0**-51  # a generous bound on the relative error of one operation
_TINY = 1e-300  # covers underflow
_MAX_EXPONENT = 16


class Estimate(NamedTuple):
    """Doubles, and how far each may be from the true number. The error is 0 only for an exact integer."""

    value: Any
    error: Any


def sides_of(tree: object) -> set[int]:
    """The sides that a formula or term reads: 0 for `this` and 1 for `that`."""
    return {SIDES.index(str(chain.root)) for chain in find(tree, c.Chain)}


class PairTests:
    """The rows of both sides, as columns. Pairs are given as an array with a row of positions for each side."""

    def __init__(self, lefts: Sequence[Row], rights: Sequence[Row], vocabulary: Vocabulary) -> None:
        self.rows, self.vocabulary = (lefts, rights), vocabulary
        self._geometries: dict[c.Term, Any] = {}
        self._numbers: dict[c.Term, Estimate] = {}

    def _column(self, term: c.Term) -> list[Any]:
        if not isinstance(term, c.Chain):
            return [term]
        return [row[term.feature] for row in self.rows[SIDES.index(str(term.root))]]

    @staticmethod
    def _positions(term: c.Term, pairs: Any) -> Any:
        return pairs[min(sides)] if (sides := sides_of(term)) else numpy.zeros(pairs.shape[1], dtype=int)

    def geometries(self, term: c.Term, pairs: Any) -> Any:
        """The term's Shapely geometry in each pair, or None where its value is a `shape(...)` formula."""
        if term not in self._geometries:
            self._geometries[term] = regions.read_all(self._column(term))
        return self._geometries[term][self._positions(term, pairs)]

    def kind(self, term: c.Term) -> str:
        """`geometry`, `number`, `string` or `other`."""
        if isinstance(term, c.Chain):
            kinds = {"region": "geometry", "shape": "geometry", "integer": "number", "real": "number"}
            declared = self.vocabulary.types[term.feature]
            return kinds.get(declared, "string" if declared == "string" else "other")
        if isinstance(term, c.Number | c.Arithmetic | c.Minus | c.Measure):
            return "number"
        return {c.Geometry: "geometry", c.Shape: "geometry", c.Text: "string"}.get(type(term), "other")

    def ranks(self, terms: Sequence[c.Term], pairs: Sequence[Any]) -> list[Any]:
        """For terms that are strings, integers in the same order. Each term is read in its own pairs."""
        columns = [[text.value for text in self._column(term)] for term in terms]
        rank = {text: at for at, text in enumerate(sorted({text for column in columns for text in column}))}
        return [
            numpy.array([rank[text] for text in column])[self._positions(term, own)]
            for term, column, own in zip(terms, columns, pairs, strict=True)
        ]

    def holding(self, formula: c.Formula, pairs: Any) -> Any:
        """For each pair, whether the formula is true of it. Raises UndecidedError."""
        if not pairs.shape[1] or isinstance(formula, c.Defined):
            return numpy.ones(pairs.shape[1], dtype=bool)
        if isinstance(formula, c.Negation):
            return ~self.holding(formula.operand, pairs)
        if isinstance(formula, c.Conjunction | c.Disjunction):
            goes_on = isinstance(formula, c.Conjunction)
            is_open = numpy.ones(pairs.shape[1], dtype=bool)
            for operand in formula.operands:
                is_open[is_open] = self.holding(operand, pairs[:, is_open]) == goes_on
            return is_open == goes_on
        if isinstance(formula, c.Topology):
            return self._spatial(formula, formula.left, formula.right, pairs)
        if isinstance(formula, c.Comparison):
            steps = zip(pairwise(formula.operands), formula.operators, strict=True)
            if len(formula.operators) > 1:
                return self.holding(c.Conjunction(tuple(c.Comparison(two, (one,)) for two, one in steps)), pairs)
            (left, right), symbol = next(steps)
            if (kind := self.kind(left)) == "geometry":
                return self._spatial(formula, left, right, pairs)
            if kind == "number":
                return self._numeric(formula, pairs)
            if kind == "string" and symbol != "matches":
                return arithmetic.OPERATORS[symbol](*self.ranks((left, right), (pairs, pairs)))
        return self._one_by_one(formula, pairs)

    def _one_by_one(self, formula: c.Formula, pairs: Any) -> Any:
        chains, truths, found = find(formula, c.Chain), dict[tuple[Constant, ...], bool](), []
        for constants in self._constants(chains, pairs):
            if constants not in truths:
                truths[constants] = values.decide(formula, dict(zip(chains, constants, strict=True)), self.vocabulary)
            found.append(truths[constants])
        return numpy.array(found, dtype=bool)

    def _constants(self, terms: Sequence[c.Term], pairs: Any) -> list[tuple[Any, ...]]:
        columns = [map(self._column(term).__getitem__, self._positions(term, pairs).tolist()) for term in terms]
        return list(zip(*columns, strict=True)) if terms else [()] * pairs.shape[1]

    def _spatial(self, test: c.Comparison | c.Topology, left: c.Term, right: c.Term, pairs: Any) -> Any:
        firsts, seconds = self.geometries(left, pairs), self.geometries(right, pairs)
        found = numpy.zeros(pairs.shape[1], dtype=bool)
        plain = ~(shapely.is_missing(firsts) | shapely.is_missing(seconds))
        firsts, seconds = firsts[plain], seconds[plain]
        relation = topology.relation(test, self.vocabulary.types)
        share = max([Fraction(0), *(self.vocabulary.tolerance(chain.feature) for chain in find(test, c.Chain))])
        if relation and (share or isinstance(test, c.Topology)):
            names = regions.relations(firsts, seconds, regions.slack(share))
            found[plain] = numpy.isin(names, rcc8_labels.relations(relation.label))
        elif isinstance(test, c.Comparison):
            found[plain] = shapes.hold_between_geometries(firsts, test.operators[0], seconds)
        else:
            raise UndecidedError("an RCC8 relation needs two regions")
        if not plain.all():
            found[~plain] = self._one_by_one(test, pairs[:, ~plain])
        return found

    def _numeric(self, test: c.Comparison, pairs: Any) -> Any:
        taken = {one: self.estimate(one, pairs) for one in measures.measures_in(test)}
        left, right = (self.estimate(term, pairs, taken) for term in test.operands)
        with numpy.errstate(all="ignore"):
            found = arithmetic.OPERATORS[test.operators[0]](left.value, right.value)
            error = left.error + right.error
            doubtful = numpy.flatnonzero(~((abs(left.value - right.value) > 2 * error) | (error == 0)))
        chains = [chain for chain in find(test, c.Chain) if self.kind(chain) == "number"]
        for at, constants in zip(doubtful, self._constants(chains, pairs[:, doubtful]), strict=True):
            if any(numpy.isnan(estimate.value[at]) for estimate in taken.values()):
                raise UndecidedError(values.NO_MEASURE_OF_FORMULA)
            given: dict[c.Term, object] = dict(zip(chains, constants, strict=True))
            given |= {one: measures.rational(estimate.value[at]) for one, estimate in taken.items()}
            if (truth := arithmetic.compare(test, given)) is None:
                truth = self._one_by_one(test, pairs[:, [at]])[0]
            found[at] = truth
        return found

    def estimate(self, term: c.Term, pairs: Any, taken: Mapping[c.Measure, Estimate] | None = None) -> Estimate:
        """The number that a term has in each pair. It is NaN where doubles tell nothing."""
        match term:
            case c.Measure():
                return taken[term] if taken else self._measure(term, pairs)
            case c.Minus():
                inner = self.estimate(term.operand, pairs, taken)
                return Estimate(-inner.value, inner.error)
            case c.Arithmetic("^", base, c.Number(times)) if times in range(1, _MAX_EXPONENT + 1):
                power = factor = self.estimate(base, pairs, taken)
                for _ in range(int(times) - 1):
                    power = _calculate("*", power, factor)
                return power
            case c.Arithmetic("+" | "-" | "*" | "/" as symbol, left, right):
                return _calculate(symbol, self.estimate(left, pairs, taken), self.estimate(right, pairs, taken))
            case c.Chain() | c.Number():
                if term not in self._numbers:
                    self._numbers[term] = _doubles([number.value for number in self._column(term)])
                at = self._positions(term, pairs)
                return Estimate(self._numbers[term].value[at], self._numbers[term].error[at])
        return Estimate(*numpy.full((2, pairs.shape[1]), numpy.nan))

    def _measure(self, term: c.Measure, pairs: Any) -> Estimate:
        spread: Any = slice(None)
        if len(sides_of(term)) < 2:  # each row is measured once, however many pairs it is in
            _, distinct, spread = numpy.unique(self._positions(term, pairs), return_index=True, return_inverse=True)
            pairs = pairs[:, distinct]
        operands = [self.geometries(operand, pairs) for operand in term.operands]
        plain = ~numpy.any([shapely.is_missing(operand) for operand in operands], axis=0)
        found = numpy.full(pairs.shape[1], numpy.nan)
        if plain.any():
            found[plain] = measures.measure_all(term.name, self.vocabulary.metric(), *(one[plain] for one in operands))
        return Estimate(found[spread], found[spread] * measures.ROUNDING)


def _doubles(numbers: Sequence[Fraction]) -> Estimate:
    value = numpy.array([float(one) if abs(one.numerator) < one.denominator << 1000 else numpy.nan for one in numbers])
    is_exact = numpy.array([one.denominator == 1 for one in numbers], dtype=bool) & (abs(value) < 2**53)
    return Estimate(value, numpy.where(is_exact, 0, abs(value) * _EPSILON + _TINY))


def _calculate(symbol: str, left: Estimate, right: Estimate) -> Estimate:
    with numpy.errstate(all="ignore"):
        value, error = arithmetic.OPERATORS[symbol](left.value, right.value), left.error + right.error
        is_exact = (error == 0) & (abs(value) < 2**53) & (symbol != "/")
        if symbol == "*":
            error = abs(left.value) * right.error + abs(right.value) * left.error + left.error * right.error
        elif symbol == "/":
            is_safe = abs(right.value) > 2 * right.error
            error = numpy.where(is_safe, 2 * (left.error + abs(value) * right.error) / abs(right.value), numpy.nan)
        return Estimate(value, numpy.where(is_exact, 0, error + abs(value) * _EPSILON + _TINY))
