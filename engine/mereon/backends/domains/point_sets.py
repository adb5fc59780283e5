"""Decides constraints on shapes that are not known.

Inclusion and disjointness are Horn rules on each point. So an unknown shape needs no more than the known shapes that it
must contain, and one point for each constraint that asks for one. Z3 looks for those points.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from mereon.backends.domains import plane, shapes
from mereon.backends.domains.plane import all_of, any_of
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.value_constraints import UnknownValue, ValueConstraint, equal_to, said_of
from mereon.language.value_types import CONTACT_PREDICATES

_Set = shapes.Known | UnknownValue
_Pair = tuple[_Set, _Set]


class _Demand(NamedTuple):
    """A point in some sets and outside another."""

    inside: tuple[_Set, ...]
    outside: _Set | None = None


def solution(constraints: Sequence[ValueConstraint]) -> dict[UnknownValue, c.Formula] | None:
    unknowns = list(dict.fromkeys(unknown for constraint in constraints for unknown in constraint.unknowns()))
    included: list[_Pair] = []
    apart: list[_Pair] = []
    choices = [[_Demand((unknown,))] for unknown in unknowns]
    for formula, positive, values in constraints:
        if not isinstance(formula, c.Comparison) or len(formula.operators) > 1:
            raise UndecidedError("a test on unknown shapes must compare just two")
        one, other = (values[term.name] if isinstance(term, c.Variable) else term for term in formula.operands)
        assert isinstance(one, _Set) and isinstance(other, _Set)
        (symbol,) = formula.operators
        if symbol in CONTACT_PREDICATES:
            raise UndecidedError(f"`{symbol}` is decided only between regions, or where both shapes are stated")
        both = [(one, other), (other, one)]
        pairs = {"within": both[:1], "contains": both[1:], "=": both, "!=": both}.get(symbol)
        if pairs and positive != (symbol == "!="):
            included += pairs
        elif pairs:
            choices.append([_Demand((inner,), outer) for inner, outer in pairs])
        elif positive == (symbol == "intersects"):
            choices.append([_Demand((one, other))])
        else:
            apart.append((one, other))
    found = _Problem(included, apart).solve(choices, unknowns)
    if found is not None and any(unknown.type == "region" for unknown in unknowns):
        raise UndecidedError("a region without geometry is compared with a shape that is no region")
    return found


class _Problem:
    def __init__(self, included: list[_Pair], apart: list[_Pair]) -> None:
        self._included, self._apart = included, apart

    def _below(self, top: _Set) -> list[_Set]:
        """The sets that it includes. A known one ends the search."""
        found = [top]
        for upper in found:
            if isinstance(upper, UnknownValue):
                found += dict.fromkeys(
                    inner for inner, outer in self._included if outer == upper and inner not in found
                )
        return found

    def _known_below(self, top: _Set) -> list[shapes.Known]:
        return [one for one in self._below(top) if not isinstance(one, UnknownValue)]

    def solve(self, choices: list[list[_Demand]], unknowns: list[UnknownValue]) -> dict[UnknownValue, c.Formula] | None:
        for inner, outer in self._included:
            if not isinstance(outer, UnknownValue) and not all(
                shapes.within(one, outer) for one in self._known_below(inner)
            ):
                return None
        for one, other in self._apart:
            if any(shapes.intersects(x, y) for x in self._known_below(one) for y in self._known_below(other)):
                return None
        if (points := self._points(choices)) is None:
            return None

        def shape(unknown: UnknownValue) -> c.Shape:
            own = [
                pin
                for demand, pin in points
                if set(demand.inside) & set(self._below(unknown)) - set(self._known_below(unknown))
            ]
            return c.Shape(any_of(*dict.fromkeys([*map(shapes.formula_of, self._known_below(unknown)), *own])))

        return {unknown: equal_to(shape(unknown)) for unknown in unknowns}

    def _points(self, choices: list[list[_Demand]]) -> list[tuple[_Demand, c.Formula]] | None:
        """Points that differ do not disturb each other. Only where too few are left must they be found together."""
        found: list[tuple[_Demand, c.Formula]] = []
        for options in choices:
            if not (possible := [demand for demand in options if self._place([demand], [])]):
                return None
            taken = [pin for _, pin in found]
            found += next(filter(None, (self._place([demand], taken) for demand in possible)), [])
        if len(found) == len(choices):
            return found
        return next(filter(None, (self._place(demands, []) for demands in product(*choices))), None)

    def _place(self, demands: Sequence[_Demand], taken: list[c.Formula]) -> list[tuple[_Demand, c.Formula]] | None:
        points: list[plane.Point] = [(c.Variable(f"x{at}"), c.Variable(f"y{at}")) for at in range(len(demands))]

        def member(point: plane.Point, top: _Set) -> c.Formula:
            below = [one for one in self._below(top) if isinstance(one, UnknownValue)]
            seeds = (
                other
                for other, demand in zip(points, demands, strict=True)
                if any(one in below for one in demand.inside)
            )
            equal = (all_of(*(plane.compare(a, "=", b) for a, b in zip(point, seed, strict=True))) for seed in seeds)
            return any_of(*(plane.at(shapes.formula_of(known), point) for known in self._known_below(top)), *equal)

        def conditions(point: plane.Point, demand: _Demand) -> Iterator[c.Formula]:
            yield from (member(point, one) for one in demand.inside if not isinstance(one, UnknownValue))
            yield from [c.Negation(member(point, demand.outside))] if demand.outside else []
            yield from (c.Negation(plane.at(pin, point)) for pin in taken)
            for inner, outer in self._included:
                if isinstance(inner, UnknownValue) and not isinstance(outer, UnknownValue):
                    yield any_of(c.Negation(member(point, inner)), member(point, outer))
            yield from (c.Negation(all_of(member(point, one), member(point, other))) for one, other in self._apart)

        mentioned = [plane.compare(axis, "=", axis) for point in points for axis in point]
        values = plane.solve(
            all_of(*mentioned, *(one for pair in zip(points, demands, strict=True) for one in conditions(*pair)))
        )
        if values is None:
            return None
        return [
            (demand, all_of(said_of(values[f"x{at}"], plane.X), said_of(values[f"y{at}"], plane.Y)))
            for at, demand in enumerate(demands)
        ]
