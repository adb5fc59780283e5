"""Interval arithmetic, which tells cheaply whether a formula in x and y holds in all of a box or in none of it.

Every bound is rounded outwards, so a verdict is a proof. Where it gives none, the caller asks Z3.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise

from mereon.language import concepts as c

Interval = tuple[float, float]
Box = tuple[float, float, float, float]  # left, bottom, right, top
_LINE: Interval = (-math.inf, math.inf)
_FAR = 1e15
_STEPS = 70


def _wide(*ends: float) -> Interval:
    if any(map(math.isnan, ends)):
        return _LINE
    return math.nextafter(min(ends), -math.inf), math.nextafter(max(ends), math.inf)


def _product(one: Interval, other: Interval) -> Interval:
    return _wide(*(a * b if a and b else 0.0 for a in one for b in other))


def _interval(term: c.Term, given: Mapping[str, Interval]) -> Interval:
    """Raises ArithmeticError where it may divide by zero, or cannot tell."""
    match term:
        case c.Number(value):
            return _wide(float(value))
        case c.Bound(name):
            return given.get(name, _LINE)
        case c.Minus():
            low, high = _interval(term.operand, given)
            return -high, -low
        case c.Arithmetic("^", base, c.Number(times)) if times in range(1, 65):
            low, high = factor = _interval(base, given)
            if times % 2 == 0:
                factor = 0.0 if low <= 0 <= high else min(abs(low), abs(high)), max(abs(low), abs(high))
            power = factor
            for _ in range(int(times) - 1):
                power = _product(power, factor)
            return power
        case c.Arithmetic("+" | "-" | "*" | "/" as sign, left, right):
            one, other = _interval(left, given), _interval(c.Minus(right) if sign == "-" else right, given)
            if sign == "/" and not other[0] <= 0 <= other[1]:
                return _product(one, _wide(1 / other[0], 1 / other[1]))
            if sign != "/":
                return _product(one, other) if sign == "*" else _wide(one[0] + other[0], one[1] + other[1])
    raise ArithmeticError


def _compared(symbol: str, left: Interval, right: Interval) -> bool | None:
    if left[1] < right[0]:
        return symbol in ("<", "<=", "!=")
    return symbol in (">", ">=", "!=") if right[1] < left[0] else None


def _truth(formula: c.Formula, given: Mapping[str, Interval]) -> bool | None:
    parts: list[bool | None]
    match formula:
        case c.Negation():
            return None if (inner := _truth(formula.operand, given)) is None else not inner
        case c.Quantified(_, names, body):
            return _truth(body, {name: interval for name, interval in given.items() if name not in names})
        case c.Conjunction() | c.Disjunction():
            parts = [_truth(operand, given) for operand in formula.operands]
        case c.Comparison():
            try:
                sides = pairwise([_interval(operand, given) for operand in formula.operands])
            except ArithmeticError:
                return None
            parts = [_compared(symbol, *pair) for symbol, pair in zip(formula.operators, sides, strict=True)]
        case _:
            return None
    decisive = isinstance(formula, c.Disjunction)
    return decisive if decisive in parts else None if None in parts else not decisive


def on_box(formula: c.Formula, box: Box) -> bool | None:
    """True if it holds at every point of the box, and False if at none."""
    return _truth(formula, {"x": _wide(box[0], box[2]), "y": _wide(box[1], box[3])})


@lru_cache(maxsize=100_000)
def enclosure(formula: c.Formula) -> Box:
    """A box around the formula's points, found by cutting off half-planes that have none."""

    def edge(axis: str, sign: int) -> float:
        def is_empty_beyond(limit: float) -> bool:
            return _truth(formula, {axis: (limit, math.inf) if sign > 0 else (-math.inf, -limit)}) is False

        inside, outside = -_FAR, _FAR
        if not is_empty_beyond(outside):
            return sign * math.inf
        for _ in range(_STEPS):
            middle = (inside + outside) / 2
            inside, outside = (inside, middle) if is_empty_beyond(middle) else (middle, outside)
        return sign * outside

    return edge("x", -1), edge("y", -1), edge("x", 1), edge("y", 1)


def are_apart(one: Box, other: Box) -> bool:
    return one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]
