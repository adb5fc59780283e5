"""Sorts descriptions, and keeps them in an index.

The paper's order is partial: by `price`, one description comes before another if all its prices are below all those of
the other. Here each description gets a *key*, made of one value that it can have:

    [price = 120]     120
    [price > 900]     901, say
    Camera            none, so it comes last

Wherever the order is entailed, the keys agree with it, so sorting by them gives a linear extension. A description that
is below a query has its key within the query's bounds, however indefinite it is, so a sorted list of keys is an index.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from sortedcontainers import SortedList

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.procedures.descriptions.oracle import Search, together
from mereon.procedures.descriptions.value_search import Value, ValueSearch

Key = tuple[Any, ...]
_LAST = (9,)  # after every part of a key
_ROUNDING = Fraction(1, 10**18)  # the key for an irrational value is a rational one that is closer than this


@dataclass(frozen=True, slots=True)
class _Descending:
    """A string that sorts in reverse."""

    text: str

    def __lt__(self, other: "_Descending") -> bool:
        return other.text < self.text


def _part(value: Value | None, *, descending: bool) -> Key:
    """The part of a key for one feature. A number is led by its whole part, which compares faster."""
    if value is None:
        return (1,)
    if isinstance(value, str):
        return 0, _Descending(value) if descending else value
    number = -value if descending else value
    return 0, number.numerator // number.denominator, number if number.denominator > 1 else number.numerator


def key(concept: c.Concept, order: t.Order, features: ValueSearch) -> Search[Key]:
    """The key that places the concept in the order."""
    if not order:
        return ()
    step, rest = order[0], order[1:]
    if isinstance(step, t.ByFeature):
        part = _part((yield from features.possible(concept, step.feature)), descending=step.descending)
    else:
        inside, outside = yield [(concept, step.concept), (concept, c.Not(step.concept))]
        part, rest = ((0,), step.inside + rest) if inside else ((2,), step.outside + rest) if outside else ((1,), rest)
    return part, *(yield from key(concept, rest, features))


class Index:
    """The sorted keys of all descriptions for one order. A description's position names it, and settles ties."""

    def __init__(self, order: t.Order, features: ValueSearch) -> None:
        self.order, self._features = order, features
        self._tree = SortedList()
        self._keys: dict[int, Key] = {}

    def insert(self, concepts: Mapping[int, c.Concept]) -> Search[None]:
        keys = yield from together(key(concept, self.order, self._features) for concept in concepts.values())
        new = {position: (*found, (-1, position)) for position, found in zip(concepts, keys, strict=True)}
        self._keys |= new
        self._tree.update(new.values())

    def remove(self, positions: Iterable[int]) -> None:
        for position in positions:
            self._tree.remove(self._keys.pop(position))

    def scan(self, span: tuple[Key, Key]) -> list[int]:
        """The positions of the descriptions whose keys lie in the span, in the order of the index."""
        return [found[-1][1] for found in self._tree.irange(span[0], (*span[1], _LAST))]

    def values(self) -> Sequence[Value]:
        """For an index that starts with a feature: its values, ascending."""
        first = self.order[0]
        descending = isinstance(first, t.ByFeature) and first.descending
        parts = (found[0][-1] for found in self._tree if not found[0][0])
        plain = [
            one.text
            if isinstance(one, _Descending)
            else one
            if isinstance(one, str)
            else Fraction(one) * (-1) ** descending
            for one in parts
        ]
        return plain[::-1] if descending else plain


def span(
    query: c.Concept, order: t.Order, features: ValueSearch, stored: Callable[[], Sequence[Value]] = tuple
) -> Search[tuple[Key, Key]]:
    """The beginnings of the least and the greatest key that a description below the query can have."""
    if not order:
        return (), ()
    step, rest = order[0], order[1:]
    if isinstance(step, t.ByFeature):
        bottom, top = yield from features.bounds(query, step.feature, stored)
        if bottom != top:
            bottom = bottom - _ROUNDING if isinstance(bottom, Fraction) else bottom
            top = top + _ROUNDING if isinstance(top, Fraction) else top
        low, high = (
            () if end is None else (_part(end, descending=step.descending),)
            for end in ((top, bottom) if step.descending else (bottom, top))
        )
        if low != high or not low:
            return low, high
    else:
        inside, outside = yield [(query, step.concept), (query, c.Not(step.concept))]
        if not inside and not outside:
            return (), ()
        low, rest = (((0,),), step.inside + rest) if inside else (((2,),), step.outside + rest)
    least, greatest = yield from span(query, rest, features)
    return low + least, low + greatest
