"""Compares numbers and strings whose values are known, exactly and without a solver.

For example, `width * 2 <= 5` is true where the width is 2.5. Where a value is missing, the result is None.
"""

import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from mereon.language import concepts as c

_MAX_BITS = 100_000
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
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
    "matches": lambda text, pattern: re.fullmatch(pattern, text, c.REGEX_FLAGS) is not None,
}


def truth(formula: c.Formula, test: Callable[[c.Formula], bool | None]) -> bool | None:
    """The formula's truth, as far as that of its tests is known."""
    match formula:
        case c.Defined():
            return True
        case c.Negation():
            return None if (inner := truth(formula.operand, test)) is None else not inner
        case c.Conjunction() | c.Disjunction():
            parts, decisive = [truth(one, test) for one in formula.operands], isinstance(formula, c.Disjunction)
            return decisive if decisive in parts else None if None in parts else not decisive
    return test(formula)


def compare(test: c.Formula, values: Mapping[Any, object]) -> bool | None:
    """None if evaluation does not tell. `values` has constants for terms. A test that divides by zero is false."""
    if not isinstance(test, c.Comparison):
        return None
    try:
        operands = [value(operand, values) for operand in test.operands]
        steps = zip(test.operators, operands, operands[1:], strict=False)
        return None if None in operands else all(OPERATORS[symbol](left, right) for symbol, left, right in steps)
    except ZeroDivisionError:
        return False
    except (re.error, OverflowError, ValueError):  # the value of a feature is no regular expression
        return None


def value(term: object, values: Mapping[Any, object]) -> Fraction | str | None:
    match term:
        case c.Number() | c.Text():
            return term.value
        case c.Variable() | c.Bound() | c.Chain() | c.Measure():
            return value(values.get(term), {})
        case c.Minus():
            return _calculate("-", Fraction(0), value(term.operand, values))
        case c.Arithmetic():
            return _calculate(term.operator, value(term.left, values), value(term.right, values))
    return None


def _calculate(symbol: str, left: object, right: object) -> Fraction | None:
    if not isinstance(left, Fraction) or not isinstance(right, Fraction):
        return None
    bits = left.numerator.bit_length() + left.denominator.bit_length()
    if symbol == "^" and (right.denominator != 1 or bits * abs(right) > _MAX_BITS):
        return None
    return Fraction(OPERATORS[symbol](left, right))
