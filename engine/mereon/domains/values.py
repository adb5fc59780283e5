"""Exact comparison of numbers and strings whose values are known, which needs no solver."""

import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from mereon.logic import concepts as c
from mereon.logic.trees import rewrite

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
    "matches": lambda text, pattern: re.fullmatch(pattern, text, c.REGEX_FLAGS) is not None,
}


def evaluate(formula: c.Formula, values: Mapping[str, c.Term | None]) -> bool | None:
    """The formula's truth, or None if plain evaluation does not give it. One that divides by zero is false."""
    if not isinstance(formula, c.Comparison) or None in values.values():
        return None
    try:
        operands = [_value(operand, values) for operand in formula.operands]
        steps = zip(formula.operators, operands, operands[1:], strict=False)
        return None if None in operands else all(_OPERATORS[symbol](left, right) for symbol, left, right in steps)
    except ZeroDivisionError:
        return False
    except re.error:
        return None


def truth(formula: c.Formula, values: Mapping[c.Chain, c.Term | None]) -> bool | None:
    """The same for any formula whose chains all have a value, known or not."""
    match formula:
        case c.Defined():
            return True
        case c.Negation():
            return None if (inner := truth(formula.operand, values)) is None else not inner
        case c.Conjunction() | c.Disjunction():
            parts, decisive = [truth(one, values) for one in formula.operands], isinstance(formula, c.Disjunction)
            return decisive if decisive in parts else None if None in parts else not decisive
    return evaluate(rewrite(formula, lambda node: values[node] or node if isinstance(node, c.Chain) else node), {})


def _value(term: c.Term | None, values: Mapping[str, c.Term | None]) -> Fraction | str | None:
    match term:
        case c.Number() | c.Text():
            return term.value
        case c.Variable():
            return _value(values[term.name], values)
        case c.Minus():
            return _calculate("-", Fraction(0), _value(term.operand, values))
        case c.Arithmetic():
            return _calculate(term.operator, _value(term.left, values), _value(term.right, values))
    return None


def _calculate(symbol: str, left: object, right: object) -> Fraction | None:
    if not isinstance(left, Fraction) or not isinstance(right, Fraction):
        return None
    bits = left.numerator.bit_length() + left.denominator.bit_length()
    if symbol == "^" and (right.denominator != 1 or bits * abs(right) > _MAX_BITS):
        return None
    return Fraction(_OPERATORS[symbol](left, right))
