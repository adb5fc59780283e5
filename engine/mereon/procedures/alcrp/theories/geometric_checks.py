"""Reads the tests on values that compare or measure geometries, for `shapes.lp` and `measures.lp`.

The check `?0 within ?1`, whose slots are `this.at` and `that.loc`, has two operands and demands that the first lies
within the second. Its negation demands that it lies `outside`.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from mereon.backends.domains import measures
from mereon.language import concepts as c
from mereon.language.value_types import CONTACT_PREDICATES, SHAPES
from mereon.procedures.alcrp.translation.concept_table import ValueCheck

_FORWARD, _BACKWARD = (0, 1), (1, 0)
# What a predicate demands where it holds, and where it fails.
_DEMANDS: dict[str, tuple[list[tuple[str, tuple[int, int]]], list[tuple[str, tuple[int, int]]]]] = {
    "within": ([("within", _FORWARD)], [("outside", _FORWARD)]),
    "contains": ([("within", _BACKWARD)], [("outside", _BACKWARD)]),
    "=": ([("within", _FORWARD), ("within", _BACKWARD)], [("differs", _FORWARD)]),
    "!=": ([("differs", _FORWARD)], [("within", _FORWARD), ("within", _BACKWARD)]),
    "intersects": ([("intersects", _FORWARD)], [("disjoint", _FORWARD)]),
    "disjoint": ([("disjoint", _FORWARD)], [("intersects", _FORWARD)]),
    **{name: ([(name, _FORWARD)], [(f"no({name})", _FORWARD)]) for name in CONTACT_PREDICATES},
}
_SEPARATING = ("outside", "differs", "disjoint", "no(touches)", "no(crosses)", "no(overlaps)")


class GeometricCheck(NamedTuple):
    """A check with one predicate between two geometries, or with measures."""

    check: ValueCheck
    operands: list[c.Term]  # the distinct geometries that it reads: variables and constants
    predicate: str | None  # None if it has measures
    types: set[str]  # of the features among its operands

    @property
    def is_beyond_point_sets(self) -> bool:
        """Whether it needs the programs. The concrete domain decides inclusion and disjointness of shapes alone."""
        return self.is_intricate or "region" in self.types

    @property
    def is_intricate(self) -> bool:
        """Whether it has a measure or a contact, which the program for one node cannot relate to other tests."""
        return self.predicate in (None, *CONTACT_PREDICATES)

    @property
    def is_relating(self) -> bool:
        """Whether it depends on where one geometry lies from another."""
        distances = (one for one in measures.measures_in(self.check.formula) if one.name == "distance")
        return self.predicate is not None or any(distances)

    def attracts(self, positive: bool) -> bool:
        """Whether satisfying it may force two geometries to meet."""
        if self.predicate:
            return any(name not in _SEPARATING for name, _ in _DEMANDS[self.predicate][not positive])
        match self.check.formula:
            case c.Comparison((c.Measure(), c.Number(limit)) | (c.Number(limit), c.Measure())) if limit > Fraction(0):
                return False
        return self.is_relating

    def traits(self, concept: int, positive: bool) -> str:
        """The facts that bear on the choice of procedure."""
        attracts = self.is_beyond_point_sets and self.attracts(positive)
        return f"intricate({concept})." * self.is_intricate + f"attracts({concept})." * attracts

    def demands(self, concept: int, positive: bool) -> Iterator[str]:
        """The facts that say what it demands of its operands."""
        formula, position = self.check.formula, self.operands.index
        if self.predicate and isinstance(formula, c.Comparison):
            for name, ends in _DEMANDS[self.predicate][not positive]:
                first, second = (position(formula.operands[end]) for end in ends)
                yield f"demands_contact({concept},{name},{first},{second})."
        for one in measures.measures_in(formula):
            places = ",".join(str(position(operand)) for operand in one.operands)
            yield f"spans({concept},{places})." if one.name == "distance" else f"gauges({concept},{one.name},{places})."


def geometric_check(check: ValueCheck, types: Mapping[str, str]) -> GeometricCheck | None:
    """None for a check that reads no geometry of a feature, or does so in another way."""
    formula, predicate = check.formula, None
    operands = [operand for one in measures.measures_in(formula) for operand in one.operands]
    if not operands and isinstance(formula, c.Comparison) and len(formula.operators) == 1:
        operands, predicate = list(formula.operands), formula.operators[0]
    read = {types[check.slots[int(one.name)][1]] for one in operands if isinstance(one, c.Variable)}
    if not read or not read <= SHAPES.types.keys():
        return None
    return GeometricCheck(check, list(dict.fromkeys(operands)), predicate, read)
