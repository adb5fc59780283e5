"""Writes sets of points as formulas in x and y, and asks Z3 whether such a formula has a point.

A polygon, for example, is cut into triangles, and each triangle becomes three linear inequalities.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

from mereon.language import concepts as c
from mereon.language.trees import find, rewrite
from mereon.language.value_constraints import UnknownValue, ValueConstraint

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

X, Y = c.Bound("x"), c.Bound("y")
ZERO = c.Number(Fraction(0))
Point = tuple[c.Term, c.Term]
_Corner = tuple[Fraction, Fraction]


def all_of(*parts: c.Formula) -> c.Formula:
    return parts[0] if len(parts) == 1 else c.Conjunction(parts)


def any_of(*parts: c.Formula) -> c.Formula:
    return parts[0] if len(parts) == 1 else c.Disjunction(parts)


def compare(left: c.Term, symbol: str, right: c.Term) -> c.Formula:
    return c.Comparison((left, right), (symbol,))


def at(formula: c.Formula, point: Point) -> c.Formula:
    """Said of another point. Variables that the formula binds itself are renamed apart."""

    def visit(node: object) -> object:
        if isinstance(node, c.Quantified):
            renamed = {c.Bound(name): c.Bound(f"{name}'") for name in node.variables}
            body = rewrite(node.body, lambda inner: renamed.get(inner, inner) if isinstance(inner, c.Bound) else inner)
            return c.Quantified(node.quantifier, tuple(bound.name for bound in renamed.values()), body)
        return node

    placed = {X: point[0], Y: point[1]}
    return rewrite(rewrite(formula, visit), lambda node: placed.get(node, node) if isinstance(node, c.Bound) else node)


def solve(formula: c.Formula) -> dict[str, c.Formula] | None:
    """Real values for the formula's variables, by name. Its free x and y may take any value too."""
    from mereon.backends.solvers import smt

    unknowns = {
        variable.name: UnknownValue(number, "real") for number, variable in enumerate(find(formula, c.Variable))
    }
    found = smt.solution([ValueConstraint(formula, True, unknowns)])
    return None if found is None else {name: found[unknown] for name, unknown in unknowns.items()}


@lru_cache(maxsize=100_000)
def has_point(formula: c.Formula) -> bool:
    return solve(formula) is not None


def exact(coordinate: float) -> Fraction:
    """The decimal that a coordinate was written as."""
    return Fraction(repr(float(coordinate)))


def pieces(geometry: BaseGeometry) -> Iterator[Sequence[tuple[float, ...]]]:
    """The corners of the points, segments and triangles that make it up."""
    import shapely

    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from pieces(part)
    elif geometry.geom_type == "Polygon":
        for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(geometry)):
            yield triangle.exterior.coords[:3]
    else:
        yield from (
            pairwise(geometry.coords) if len(geometry.coords) > 1 else [list(geometry.coords)] * len(geometry.coords)
        )


def _side(one: _Corner, other: _Corner) -> c.Term:
    """Positive to the left of the line."""
    a, b = one[1] - other[1], other[0] - one[0]
    linear = c.Arithmetic("+", c.Arithmetic("*", c.Number(a), X), c.Arithmetic("*", c.Number(b), Y))
    return c.Arithmetic("+", linear, c.Number(-a * one[0] - b * one[1]))


def hull(piece: Sequence[tuple[float, ...]]) -> c.Formula:
    corners = sorted({(exact(corner[0]), exact(corner[1])) for corner in piece})
    first, second, last = corners[0], corners[len(corners) // 2], corners[-1]
    turn = (second[0] - first[0]) * (last[1] - first[1]) - (second[1] - first[1]) * (last[0] - first[0])
    if turn:
        return all_of(
            *(compare(_side(*edge), ">=" if turn > 0 else "<=", ZERO) for edge in pairwise([*corners, first]))
        )
    if first == last:
        return all_of(compare(X, "=", c.Number(first[0])), compare(Y, "=", c.Number(first[1])))
    axis = int(first[0] == last[0])
    between = c.Comparison((c.Number(first[axis]), (X, Y)[axis], c.Number(last[axis])), ("<=", "<="))
    return all_of(compare(_side(first, last), "=", ZERO), between)


def _nearby(formula: c.Formula, *, everywhere: bool) -> c.Formula:
    """The interior of a set, or its closure."""
    depth = len(find(formula, c.Quantified))
    u, v, radius = (c.Bound(f"{name} {depth}") for name in "uvr")
    close = all_of(
        *(c.Comparison((c.Minus(radius), c.Arithmetic("-", a, b), radius), ("<", "<")) for a, b in ((u, X), (v, Y)))
    )
    inside = at(formula, (u, v))
    if everywhere:
        around = c.Quantified("forall", (u.name, v.name), any_of(c.Negation(close), inside))
        return c.Quantified("exists", (radius.name,), all_of(compare(radius, ">", ZERO), around))
    around = c.Quantified("exists", (u.name, v.name), all_of(close, inside))
    return c.Quantified("forall", (radius.name,), any_of(compare(radius, "<=", ZERO), around))


def limits(formula: c.Formula) -> c.Formula:
    """The closure of a set by its definition, which Z3 seldom manages."""
    return _nearby(formula, everywhere=False)


def is_polynomial(formula: c.Formula) -> bool:
    divisors = [one.right for one in find(formula, c.Arithmetic) if one.operator == "/"]
    powers = [one.right for one in find(formula, c.Arithmetic) if one.operator == "^"]
    plain = all(isinstance(one, c.Number) and one.value >= 0 for one in powers) and not find(tuple(divisors), c.Bound)
    plain = plain and not find(formula, c.Quantified) and not find(formula, c.IsKind)
    return plain and all(has_point(compare(divisor, "!=", ZERO)) for divisor in divisors)


def generic(formula: c.Formula) -> c.Formula:
    """An open part of the set that is dense in its interior."""
    if not is_polynomial(formula):
        return _nearby(formula, everywhere=True)
    sides = [pair for test in find(formula, c.Comparison) for pair in pairwise(test.operands)]
    return all_of(formula, *(off for left, right in sides if has_point(off := compare(left, "!=", right))))
