"""Tests on numbers, strings, shapes and images, evaluated on given values, and the few values that a feature may take.

Every value here is a real one, so a model made of them is a real model.

- A shape is a union of cells of the integer grid, and is kept as one point of each. That is faithful for boxes and
  points with whole coordinates from 0 to 4, and for formulas that compare `x` or `y` with such numbers.
- An image is one plain grey, and is kept as its level. The file `grey-130.png` has the level 130. A
  negative level stands for an image of that colour with some other texture.
- A quantifier has one variable, in which its body is linear.
"""

import operator
import re
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product

from mereon.language import concepts as c
from mereon.language.trees import find
from reference import boxes

GRID = list(product([step / 2 for step in range(-1, 10)], repeat=2))
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow}


def lightness(level):
    """The L of CIELAB, for a grey of sRGB that is not nearly black."""
    return 116 * ((abs(level) / 255 + 0.055) / 1.055) ** 0.8 - 16


PREDICATES = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "matches": lambda text, expression: bool(re.fullmatch(expression, text, re.ASCII | re.DOTALL)),
    "within": operator.le,
    "contains": operator.ge,
    "intersects": lambda one, other: bool(one & other),
    "disjoint": lambda one, other: not one & other,
    "same_color": lambda one, other: abs(lightness(one) - lightness(other)) <= 19,
    "same_texture": lambda one, other: (one < 0) == (other < 0),
}


@cache
def points(constant):
    if isinstance(constant, c.Shape):
        return frozenset((x, y) for x, y in GRID if holds(constant.formula, {c.Bound("x"): x, c.Bound("y"): y}))
    left, bottom, right, top = boxes.from_wkt(constant.data)
    return frozenset((x, y) for x, y in GRID if left <= x <= right and bottom <= y <= top)


@cache
def box(constant):
    if isinstance(constant, c.Geometry):
        return boxes.from_wkt(constant.data)
    return tuple(map(int, (*min(points(constant)), *max(points(constant)))))


def value(term, given):
    """`given` has the values of the variables."""
    match term:
        case c.Number(constant) | c.Text(constant):
            return constant
        case c.Geometry() | c.Shape():
            return points(term)
        case c.Image(path):
            return int(re.search(r"grey-(\d+)\.png$", path)[1])
        case c.Arithmetic(sign, left, right):
            return ARITHMETIC[sign](value(left, given), value(right, given))
        case c.Minus(operand):
            return -value(operand, given)
    return given[term]


def holds(formula, given):
    match formula:
        case c.Comparison(operands, signs):
            pairs = pairwise(value(operand, given) for operand in operands)
            return all(PREDICATES[sign](*pair) for sign, pair in zip(signs, pairs, strict=True))
        case c.IsKind(operand, "integer"):
            return value(operand, given).denominator == 1
        case c.Negation(operand):
            return not holds(operand, given)
        case c.Conjunction(operands):
            return all(holds(operand, given) for operand in operands)
        case c.Disjunction(operands):
            return any(holds(operand, given) for operand in operands)
        case c.Quantified(quantifier, (name,), body):
            cases = around(crossings(body, c.Bound(name), given))
            return (any if quantifier == "exists" else all)(holds(body, given | {c.Bound(name): t}) for t in cases)
    raise NotImplementedError(formula)


def crossings(body, variable, given):
    """The values of the variable at which the two sides of some comparison are equal."""
    found = {Fraction(0)}
    for comparison in find(body, c.Comparison):
        for sides in pairwise(comparison.operands):
            first, second, third = (value(c.Arithmetic("-", *sides), given | {variable: Fraction(t)}) for t in range(3))
            if third - second != second - first:
                raise NotImplementedError(body)
            if first != second:
                found.add(first / (first - second))
    return found


def around(numbers):
    """These numbers, and one from each interval that they leave."""
    ordered = sorted(numbers)
    return sorted([ordered[0] - 1, *ordered, *((low + high) / 2 for low, high in pairwise(ordered)), ordered[-1] + 1])


def candidates(kind, trees, *, more):
    """The values that a feature of this type may take. They meet every case of a test for which `is_simple` holds."""
    if kind in ("integer", "real"):
        numbers = {Fraction(0), *(one.value for one in find(trees, c.Number))}
        if kind == "real":
            return around(around(numbers)) if more else around(numbers)
        reach = 4 if more else 1
        return sorted({Fraction(number // 1 + step) for number in numbers for step in range(-reach, reach + 1)})
    if kind == "string":
        texts = {"", *(one.value for one in find(trees, c.Text))}
        return sorted({text + end for text in texts for end in ["", "\0", *["a", "b", "z"] * more]})
    if kind == "image":
        return sorted({*(value(one, {}) for one in find(trees, c.Image)), *range(40, 256, 15 if more else 90), -130})
    constants = [points(one) for one in (*find(trees, c.Geometry), *find(trees, c.Shape))]
    samples = {tuple(point in one for one in constants): point for point in GRID}.values()
    found = [*constants, frozenset(GRID), *(frozenset([point]) for point in [*samples, GRID[0]])]
    if more:
        found += [one | other for one, other in combinations(found, 2)][:40]
    return list(dict.fromkeys(found))


def is_simple(test):
    """Whether it only orders one number or string among constants."""
    return (
        isinstance(test, c.Comparison)
        and set(test.operators) <= {"=", "!=", *c.ORDERINGS}
        and sum(not isinstance(operand, c.Number | c.Text) for operand in test.operands) <= 1
        and all(isinstance(operand, c.Number | c.Text | c.Chain) for operand in test.operands)
    )
