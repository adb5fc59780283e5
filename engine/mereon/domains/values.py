"""Exact comparison of numbers and strings whose values are known."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mereon.logic import concepts as c

_MAX_BITS = 100_000
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


def evaluate(comparison: c.Comparison, lookup: Callable[[c.Chain], c.Term | None]) -> bool | None:
    """The comparison's truth, or None if plain evaluation does not give it."""
    values = [_value(operand, lookup) for operand in comparison.operands]
    if None in values or not all(symbol in _OPERATORS for symbol in comparison.operators):
        return None
    steps = zip(comparison.operators, values, values[1:], strict=False)
    return all(_OPERATORS[symbol](left, right) for symbol, left, right in steps)


def _value(term: c.Term | None, lookup: Callable[[c.Chain], c.Term | None]) -> Fraction | str | None:
    match term:
        case c.Number() | c.Text():
            return term.value
        case c.Chain():
            return _value(lookup(term), lookup)
        case c.Minus():
            return _calculate("-", Fraction(0), _value(term.operand, lookup))
        case c.Arithmetic():
            return _calculate(term.operator, _value(term.left, lookup), _value(term.right, lookup))
    return None


def _calculate(symbol: str, left: object, right: object) -> Fraction | None:
    if not isinstance(left, Fraction) or not isinstance(right, Fraction):
        return None
    bits = left.numerator.bit_length() + left.denominator.bit_length()
    if symbol == "^" and (right.denominator != 1 or bits * abs(right) > _MAX_BITS):
        return None
    try:
        return Fraction(_OPERATORS[symbol](left, right))
    except ZeroDivisionError:
        return None
