"""Finds what a description entails about the values of a feature, by subsumption tests on intervals.

    [1849 < year < 1851]     has the entailed value 1850, if `year` is an integer
    [price > 900]            has no entailed value, the lower bound 900, and a possible value such as 901

If a feature is only ever compared with constants, these cut its values into intervals whose members nothing tells
apart, so a few candidates stand for all values. Otherwise the candidates are read from a model, since an entailed
value occurs in every model. The constants in the facts count too, unless the test is local.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from mereon.language import concepts as c
from mereon.language.assertions import parts
from mereon.language.trees import find
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.descriptions.oracle import (
    Scalar,
    Search,
    SubsumptionOracle,
    ValueMentions,
    each_entailed,
    equality,
    first,
    holds,
    together,
)

Value = Fraction | str
# Given a satisfiable concept, a feature and whether to leave the facts out, it reads one model. It gives the value of
# the concept's instance, if anything constrains that, and all the values of the feature in the model.
Sampler = Callable[[c.Concept, str, bool], tuple[Value | None, list[Value]]]
_MIRROR = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def constant(value: Value) -> Scalar:
    return c.Text(value) if isinstance(value, str) else c.Number(value)


def test(feature: str, symbol: str, value: Value) -> c.Concept:
    """The bracket that compares a feature with a value, as in `[price < 5]`."""
    return c.Bracket(c.Comparison((c.Chain(None, (), feature), constant(value)), (symbol,)))


def told_value(concept: c.Concept, feature: str) -> Value | None:
    """The value that a conjunct `[feature = value]` of the concept states, if it has one."""
    for part in parts(concept):
        told = equality(part.formula) if isinstance(part, c.Bracket) else None
        if told and told[0].feature == feature and not told[0].roles and told[0].root is None:
            return told[1].value
    return None


def told_bounds(concept: c.Concept, feature: str) -> tuple[Value | None, Value | None]:
    """The least and the greatest value that its conjuncts allow, where they compare the feature with a constant."""
    chain, lows, highs = c.Chain(None, (), feature), list[Any](), list[Any]()
    for formula in (part.formula for part in parts(concept) if isinstance(part, c.Bracket)):
        steps = (
            zip(formula.operators, pairwise(formula.operands), strict=True) if isinstance(formula, c.Comparison) else ()
        )
        for written, (left, right) in steps:
            symbol, limit = (written, right) if left == chain else (_MIRROR.get(written), left)
            if chain in (left, right) and isinstance(limit, Scalar):
                lows += [limit.value] * (symbol in (">", ">=", "="))
                highs += [limit.value] * (symbol in ("<", "<=", "="))
    return max(lows, default=None), min(highs, default=None)


def _compared_with(mentions: ValueMentions, feature: str) -> set[Any] | None:
    """The constants that the feature is compared with, if only by `=`, `!=` and the order. Otherwise None."""
    tests = tuple(mentions.others[feature])
    if feature in mentions.rigid or not all(
        isinstance(one, c.Comparison)
        and all(symbol in ("=", "!=", *c.ORDERINGS) for symbol in one.operators)
        and all(isinstance(term, c.Chain | Scalar) for term in one.operands)
        for one in tests
    ):
        return None
    constants: list[Scalar] = [*mentions.equal[feature], *find(tests, c.Number), *find(tests, c.Text)]
    return {one.value for one in constants}


class _Scale(NamedTuple):
    """The constants that some statements compare a feature with, and the values that they may entail. Both ascend."""

    constants: list[Any]
    candidates: list[Any]


class ValueSearch:
    """Searches for the entailed values, a possible value, and the bounds of features with numbers or strings."""

    def __init__(self, oracle: SubsumptionOracle, vocabulary: Vocabulary, sample: Sampler) -> None:
        self._oracle, self._locality = oracle, oracle.locality
        self._types, self._sample = vocabulary.types, sample
        self._scale = cache(self._scale_of_statements)
        self._points = lru_cache(maxsize=64)(self._representatives)

    def is_ordered(self, feature: str) -> bool:
        return self._types[feature] in c.ORDERED_TYPES

    def _mentions(self, concept: c.Concept) -> ValueMentions:
        return ValueMentions(self._locality.with_definitions(concept))

    def _scale_of_statements(self, feature: str, is_local: bool) -> _Scale | None:
        if (constants := _compared_with(self._oracle.background(is_local), feature)) is None:
            return None
        return _Scale(sorted(constants), self._candidates(feature, constants))

    def _candidates(self, feature: str, constants: Collection[Any]) -> list[Any]:
        """The values that comparisons with these constants can pin down. An integer can lie alone between two."""
        return _around(constants) if self._types[feature] == "integer" else sorted(constants)

    def _representatives(self, feature: str, is_local: bool, own: frozenset[Any]) -> list[Any]:
        """A value at each constant of the statements and of a concept, between each two, and beyond both ends."""
        scale = self._scale(feature, is_local)
        if not scale or not (constants := sorted([*scale.constants, *own])):
            return []
        if self._types[feature] == "integer":
            return _around(constants)
        if self._types[feature] == "string":
            points = ["", *(point for one in constants for point in (one, one + "\0"))]
        else:
            inner = (point for low, high in pairwise(constants) for point in (low, (low + high) / 2))
            points = [constants[0] - 1, *inner, constants[-1], constants[-1] + 1]
        return [point for point, _ in groupby(sorted(points))]

    def entailed(
        self, concept: c.Concept, feature: str, place: Callable[[c.Concept], c.Concept], *, own: bool
    ) -> Search[list[Value]]:
        """The values k for which the concept is below `place([feature = k])`, ascending.

        `own` says that `place` stays at the described individual, which has at most one value.
        """

        def question(values: Sequence[Value]) -> tuple[c.Concept, c.Concept]:
            span = c.And((test(feature, ">=", values[0]), test(feature, "<=", values[-1])))
            return concept, place(span if len(values) > 1 else test(feature, "=", values[0]))

        if own and (value := told_value(concept, feature)) is not None:
            return (yield from each_entailed([value], question))
        is_local, mentions = self._locality.is_local((concept, place(c.Thing()))), self._mentions(concept)
        told: set[Any] = {one.value for one in mentions.equal.pop(feature, ())}
        scale, constants = self._scale(feature, is_local), _compared_with(mentions, feature)
        if scale is None or constants is None:
            has_value, is_empty = yield [(concept, place(_defined(feature))), (concept, c.Nothing())]
            if is_empty or not has_value:
                return []
            groups = [sorted({*self._sample(concept, feature, is_local)[1]} - told)]
        else:
            near = self._candidates(feature, constants | told) if constants or scale.constants else []
            groups = [[one for one in near if one not in told], scale.candidates]
        groups += [[value] for value in told]  # tested alone, these share their test with other descriptions
        found = yield from together(each_entailed(group, question) for group in groups)
        return sorted({value for some in found for value in some})

    def possible(self, concept: c.Concept, feature: str) -> Search[Value | None]:
        """A value that an instance can have. None if it has none, or if its values are unbounded both ways."""
        if (value := told_value(concept, feature)) is not None:
            return value
        is_local, constants = self._locality.is_local(concept), _compared_with(self._mentions(concept), feature)
        if constants is None or self._scale(feature, is_local) is None:
            if (yield from holds(concept, c.Not(_defined(feature)))):
                return None
            return self._sample(c.And((concept, _defined(feature))), feature, is_local)[0]
        values: list[Value] = self._points(feature, is_local, frozenset(constants))
        at = yield from first(len(values), lambda at: (concept, c.Not(test(feature, "<=", values[at]))), False)
        if at == len(values) or (at == 0 and not (yield from holds(concept, c.Not(test(feature, ">=", values[-1]))))):
            return None
        return values[at]

    def bounds(
        self, concept: c.Concept, feature: str, stored: Callable[[], Sequence[Value]]
    ) -> Search[tuple[Value | None, Value | None]]:
        """A lower and an upper bound on the value of every instance, each None if none is found.

        It tries the constants that the feature is compared with. If those do not tell, it tries the `stored` values.
        """
        if (told := told_bounds(concept, feature)) != (None, None):
            return told
        scale = self._scale(feature, self._locality.is_local(concept))
        constants = _compared_with(self._mentions(concept), feature)
        values = stored() if scale is None or constants is None else sorted({*scale.constants, *constants})
        low, high = yield from together(
            [
                first(len(values), lambda at: (concept, test(feature, ">=", values[at])), False),
                first(len(values), lambda at: (concept, test(feature, "<=", values[at])), True),
            ]
        )
        return values[low - 1] if low else None, values[high] if high < len(values) else None


def _defined(feature: str) -> c.Concept:
    return c.Bracket(c.Defined(c.Chain(None, (), feature)))


def _around(constants: Iterable[Fraction]) -> list[Fraction]:
    """The integers at and next to the constants, ascending."""
    return [*map(Fraction, sorted({math.floor(one) + step for one in constants for step in (-1, 0, 1)}))]
