"""The closure of an open semi-algebraic set, as a formula without quantifiers.

A point is in the closure if a curve that starts there stays in the set for a while. Where the zeros of the set's
polynomials are smooth, a line along one of the axes will do. That leaves finitely many points, each tried on its own.
"""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import sympy

from mereon.backends.domains import plane
from mereon.backends.domains.plane import ZERO, X, Y, all_of, any_of, compare
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.trees import find, rewrite
from mereon.language.value_constraints import said_of

_X, _Y, _TIME = sympy.symbols("x y time")
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow}


def _expression(term: c.Term) -> Any:
    match term:
        case c.Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case c.Minus(operand):
            return -_expression(operand)
        case c.Arithmetic(symbol, left, right):
            return _OPERATORS[symbol](_expression(left), _expression(right))
    return _X if term == X else _Y


def _term(expression: Any) -> c.Term:
    if expression.is_Rational:
        return c.Number(Fraction(expression.p, expression.q))
    if expression.is_Symbol:
        return c.Bound(expression.name)
    symbol = "+" if expression.is_Add else "*" if expression.is_Mul else "^"
    return reduce(lambda left, right: c.Arithmetic(symbol, left, right), map(_term, expression.args))


def _along(formula: c.Formula, shift: Sequence[Any]) -> c.Formula:
    """That it holds just after (x, y) starts to move. The first coefficient in time that is not zero gives a sign."""

    def test(left: c.Term, symbol: str, right: c.Term) -> c.Formula:
        moved = (_expression(left) - _expression(right)).xreplace({_X: _X + shift[0], _Y: _Y + shift[1]})
        last, *earlier = map(_term, sympy.Poly(moved, _TIME).all_coeffs())
        found = compare(last, symbol, ZERO)
        for factor in earlier:
            decides = all_of(compare(factor, "!=", ZERO), compare(factor, symbol, ZERO))
            found = any_of(decides, all_of(compare(factor, "=", ZERO), found))
        return found

    def change(node: object) -> object:
        if not isinstance(node, c.Comparison):
            return node
        return all_of(
            *(
                test(left, symbol, right)
                for symbol, (left, right) in zip(node.operators, pairwise(node.operands), strict=True)
            )
        )

    return rewrite(formula, change)


def _is_limit(formula: c.Formula, point: c.Formula) -> bool:
    other = c.Bound("u"), c.Bound("v")
    for degree in (1, 2, 3, 4):
        curve = [sum(sympy.Symbol(f"{axis}{power}") * _TIME**power for power in range(1, degree + 1)) for axis in "ab"]
        reach = c.Number(Fraction(1, 1000 ** (degree**2)))
        close = (
            c.Comparison((c.Minus(reach), c.Arithmetic("-", *pair), reach), ("<", "<"))
            for pair in zip(other, (X, Y), strict=True)
        )
        if not plane.has_point(all_of(point, plane.at(formula, other), *close)):
            return False
        if plane.has_point(all_of(point, _along(formula, curve))):
            return True
    raise UndecidedError("a shape has a singular point that Mereon cannot resolve")


def half_planes(formula: c.Formula) -> list[tuple[c.Term, c.Term]] | None:
    """If it is an intersection of closed half-planes, such as a box, the smaller and the greater side of each."""
    if isinstance(formula, c.Conjunction):
        parts = [half_planes(operand) for operand in formula.operands]
        return None if None in parts else [sides for part in parts for sides in part or ()]
    if not (
        isinstance(formula, c.Comparison) and {*formula.operators} <= {"<=", ">="} and plane.is_polynomial(formula)
    ):
        return None
    tests = zip(formula.operators, pairwise(formula.operands), strict=True)
    found = [(left, right) if symbol == "<=" else (right, left) for symbol, (left, right) in tests]
    degrees = {sympy.Poly(_expression(low) - _expression(high), _X, _Y).total_degree() for low, high in found}
    return found if degrees == {1} else None


@lru_cache(maxsize=4096)
def closure(formula: c.Formula) -> c.Formula:
    if not plane.is_polynomial(formula):
        return plane.limits(formula)
    if isinstance(formula, c.Negation) and (edges := half_planes(formula.operand)):
        return any_of(*(compare(low, ">=", high) for low, high in edges))
    sides = (pair for test in find(formula, c.Comparison) for pair in pairwise(test.operands))
    polynomials = (sympy.Poly(_expression(left) - _expression(right), _X, _Y) for left, right in sides)
    factors = list(
        dict.fromkeys(factor.monic() for one in polynomials if not one.is_zero for factor, _ in one.factor_list()[1])
    )

    def vanish(*several: Any) -> c.Formula:
        return all_of(*(compare(_term(one.as_expr()), "=", ZERO) for one in several))

    singular = [vanish(factor, factor.diff(_X), factor.diff(_Y)) for factor in factors]
    singular += [vanish(one, other) for at, one in enumerate(factors) for other in factors[:at]]
    found = [_along(formula, shift) for shift in ((_TIME, 0), (-_TIME, 0), (0, _TIME), (0, -_TIME))]
    for place in singular:
        left = [place, c.Negation(any_of(*found)), compare(X, "=", X), compare(Y, "=", Y)]
        while values := plane.solve(plane.at(all_of(*left), (c.Variable("x"), c.Variable("y")))):
            point = all_of(said_of(values["x"], X), said_of(values["y"], Y))
            found += [point] * _is_limit(formula, point)
            left.append(c.Negation(point))
    return any_of(*found)
