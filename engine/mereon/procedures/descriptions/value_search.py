"""What a description entails about the values of a feature, found by searching intervals."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from mereon.language import concepts as c
from mereon.language.assertions import parts
from mereon.language.trees import find
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.descriptions.oracle import (
    Scalar,
    Search,
    SubsumptionOracle,
    ValueMentions,
    equality,
    first,
    holds,
    together,
)

Value = Fraction | str
# The values of a feature in one model of a concept: that of its instance, if anything constrains it, and all of them.
Sampler = Callable[[c.Concept, str], tuple[Value | None, list[Value]]]
_MIRROR = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


def constant(value: Value) -> Scalar:
    return c.Text(value) if isinstance(value, str) else c.Number(value)


def test(feature: str, symbol: str, value: Value) -> c.Concept:
    return c.Bracket(c.Comparison((c.Chain(None, (), feature), constant(value)), (symbol,)))


def told_value(concept: c.Concept, feature: str) -> Value | None:
    for part in parts(concept):
        told = equality(part.formula) if isinstance(part, c.Bracket) else None
        if told and told[0].feature == feature and not told[0].roles and told[0].root is None:
            return told[1].value
    return None


def told_bounds(concept: c.Concept, feature: str) -> tuple[Value | None, Value | None]:
    """The least and the greatest value that its conjuncts allow in so many words."""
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


class ValueSearch:
    def __init__(self, oracle: SubsumptionOracle, vocabulary: Vocabulary, sample: Sampler) -> None:
        self._background, self._is_local = oracle.background, oracle.is_local
        self._types, self._sample = vocabulary.types, sample

    def is_ordered(self, feature: str) -> bool:
        return self._types[feature] in c.ORDERED_TYPES

    def _marks(self, feature: str, concept: c.Concept, own: ValueMentions) -> list[Any] | None:
        """The constants that it is compared with. None if a test is more than that, or the facts matter."""
        tests = [test for source in (own, self._background) for test in source.others[feature]]
        simple = all(
            isinstance(one, c.Comparison)
            and "matches" not in one.operators
            and all(isinstance(term, c.Chain | Scalar) for term in one.operands)
            for one in tests
        )
        if not simple or not self._is_local(concept) or feature in own.rigid or feature in self._background.rigid:
            return None
        constants = [
            *own.equal[feature],
            *self._background.equal[feature],
            *find(tuple(tests), c.Number),
            *find(tuple(tests), c.Text),
        ]
        return sorted({one.value for one in constants})

    def _representatives(self, feature: str, marks: list[Any]) -> list[Any]:
        """A value at each mark, between each two, and beyond both ends."""
        if self._types[feature] == "string":
            return sorted({"", *marks, *(mark + "\0" for mark in marks)})
        if self._types[feature] == "integer":
            return sorted({Fraction(math.floor(mark) + step) for mark in marks or [0] for step in (-1, 0, 1)})
        marks = marks or [Fraction(0)]
        return sorted({marks[0] - 1, *marks, *((low + high) / 2 for low, high in pairwise(marks)), marks[-1] + 1})

    def entailed(
        self, concept: c.Concept, feature: str, place: Callable[[c.Concept], c.Concept], *, own: bool
    ) -> Search[list[Value]]:
        """The values k for which the concept is below `place([feature = k])`. If they are its `own`, there is one."""
        if own and (value := told_value(concept, feature)) is not None:
            return [value] * (yield from holds(concept, place(test(feature, "=", value))))
        tests = ValueMentions(concept)
        told: list[Any] = [one.value for one in tests.equal.pop(feature, ())]
        if (marks := self._marks(feature, concept, tests)) is None:
            marks = self._sample(concept, feature)[1]
        elif marks and self._types[feature] == "integer":
            marks = self._representatives(feature, sorted([*marks, *told]))

        def among(values: Sequence[Value]) -> Search[list[Value]]:
            span = c.And((test(feature, ">=", values[0]), test(feature, "<=", values[-1])))
            if not (yield from holds(concept, place(span if len(values) > 1 else test(feature, "=", values[0])))):
                return []
            half = len(values) // 2
            found = (yield from together([among(values[:half]), among(values[half:])])) if half else [values]
            return [value for some in found for value in some]

        groups = [*([value] for value in told), sorted({*marks} - {*told})]
        return sorted(
            value for found in (yield from together(among(group) for group in groups if group)) for value in found
        )

    def witness(self, concept: c.Concept, feature: str) -> Search[Value | None]:
        """A value that an instance can have. None if it has none, or if its values are unbounded both ways."""
        if (value := told_value(concept, feature)) is not None:
            return value
        if (marks := self._marks(feature, concept, ValueMentions(concept))) is None:
            defined = c.Bracket(c.Defined(c.Chain(None, (), feature)))
            return (
                None
                if (yield from holds(concept, c.Not(defined)))
                else self._sample(c.And((concept, defined)), feature)[0]
            )
        if not marks:
            return None
        values = self._representatives(feature, marks)
        at = yield from first(len(values), lambda at: (concept, c.Not(test(feature, "<=", values[at]))), False)
        if at == len(values) or (at == 0 and not (yield from holds(concept, c.Not(test(feature, ">=", values[-1]))))):
            return None
        lowest: Value = values[at]
        return lowest

    def bounds(
        self, concept: c.Concept, feature: str, stored: Callable[[], Sequence[Value]]
    ) -> Search[tuple[Value | None, Value | None]]:
        """Values that those of every instance lie between. Where the tests name none, it tries the `stored` ones."""
        if (told := told_bounds(concept, feature)) != (None, None):
            return told
        marks = self._marks(feature, concept, ValueMentions(concept))
        values = stored() if marks is None else marks
        low, high = yield from together(
            [
                first(len(values), lambda at: (concept, test(feature, ">=", values[at])), False),
                first(len(values), lambda at: (concept, test(feature, "<=", values[at])), True),
            ]
        )
        return values[low - 1] if low else None, values[high] if high < len(values) else None
