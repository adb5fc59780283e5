"""Turns the tests of a query into verdicts, for values that are stated, unknown, or of unnamed individuals."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from mereon.backends.domains import rcc8_labels, shapes, topology
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.language import concepts as c
from mereon.language.trees import find
from mereon.procedures.dllite.patterns import ValueAtom, value_atom, value_atoms
from mereon.procedures.dllite.places import PlaceRelations, RelationBounds, ValuePlace
from mereon.procedures.dllite.scalars import ScalarVerdicts
from mereon.procedures.dllite.tables import InstanceTables
from mereon.procedures.dllite.verdicts import Grade, Verdict, branch, holds, joined

_SHAPE_TESTS = {
    "within": ("ST_Covers({1}, {0})", True),
    "contains": ("ST_Covers({0}, {1})", True),
    "intersects": ("ST_Intersects({0}, {1})", True),
    "disjoint": ("ST_Intersects({0}, {1})", False),
    "touches": ("ST_Touches({0}, {1})", True),
    "overlaps": ("ST_Overlaps({0}, {1})", True),
    "crosses": ("ST_Crosses({0}, {1})", True),
    "=": ("ST_Equals({0}, {1})", True),
    "!=": ("ST_Equals({0}, {1})", False),
}


class SqlValue(NamedTuple):
    """The SQL expressions for a value atom in one row.

    `root` is the named individual, and `place` the number of the value's place, which is one of `places`. For a region,
    `value` is the geometry at the top of its place. It is NULL where no value is stated.
    """

    root: str
    place: str
    places: list[int]
    value: str
    text: str
    nullable: bool


class VerdictBuilder:
    """Translates each test of a query into a verdict, which SQL then evaluates row by row.

    With `least`, a test that fails in the model in which regions have least contact is a no. With `rough`, doubles
    count as exact.
    """

    def __init__(
        self, tables: InstanceTables, places: PlaceRelations, *, least: bool = False, rough: bool = False
    ) -> None:
        self.scalars = ScalarVerdicts(tables, rough=rough)
        self._tables, self._places, self._least = tables, places, least
        self._maybe = Grade.OPEN if least else Grade.MAYBE

    def verdict(self, test: c.Formula, operands: Mapping[ValueAtom, SqlValue], positive: bool = True) -> Verdict:
        types = self._tables.types
        if find(test, c.Shape) and isinstance(test, c.Comparison | c.Topology):
            return self._formula(test, operands, positive)
        if (relation := topology.relation(test, types)) and not find(test, c.Shape):
            left, label, right = relation if positive else relation.denied()
            return self._relation(self._operand(left, operands), label, self._operand(right, operands))
        match test:
            case c.Negation():
                return self.verdict(test.operand, operands, not positive)
            case c.Defined():
                return holds("TRUE", positive)
            case c.Conjunction() | c.Disjunction():
                parts = [self.verdict(operand, operands, positive) for operand in test.operands]
                return joined(isinstance(test, c.Conjunction) == positive, parts)
            case c.Comparison((c.Chain() | c.Geometry() as one, c.Chain() | c.Geometry() as other), (symbol,)) if (
                isinstance(one, c.Geometry) or types[one.feature] in GEOMETRIC
            ):
                return self._shapes(self._operand(one, operands), symbol, self._operand(other, operands), positive)
        used = [operands[one] for one in value_atoms(test)]
        known = self.scalars.verdict(test, {one: operands[one].value for one in value_atoms(test)}, positive)
        unknown: Verdict = self._maybe if self.scalars.can_fail(test, positive) else Grade.OPEN
        if len(used) == 2:
            unknown = branch(f"{used[0].root} = {used[1].root}", Grade.OPEN, unknown)
        stated = branch(_any_null(*used), unknown, known)
        return reduce(self._unless_unnamed, used, stated) if find(test, c.Measure) else stated

    def _unless_unnamed(self, verdict: Verdict, operand: SqlValue) -> Verdict:
        """The geometry in the row of an unnamed individual is not its own, so SQL cannot measure that one."""
        return self._by_place(operand, lambda place: Grade.OPEN if self._places.all[place].path else verdict)

    def _formula(
        self, test: c.Comparison | c.Topology, operands: Mapping[ValueAtom, SqlValue], positive: bool
    ) -> Verdict:
        """SQL only rules out a known geometry that misses a box around the formula."""
        box, used = shapes.box_of(find(test, c.Shape)[0]), [operands[one] for one in value_atoms(test)]
        if find(test, c.Measure):
            return Grade.OPEN
        if len(used) != 1 or not all(map(math.isfinite, box)) or len(getattr(test, "operators", ())) > 1:
            return Grade.OPEN
        far = "dc" in test.relations if isinstance(test, c.Topology) else test.operators[0] in ("disjoint", "!=")
        if shapes.is_empty(find(test, c.Shape)[0]):
            return Grade.OPEN
        ring = ", ".join(f"{box[x]!r} {box[y]!r}" for x, y in ((0, 1), (2, 1), (2, 3), (0, 3), (0, 1)))
        near = f"ST_Intersects({used[0].value}, {self._tables.dialect.geometry(f'POLYGON(({ring}))')})"
        known = branch(_any_null(*used), Grade.OPEN, branch(near, Grade.OPEN, holds("TRUE", far == positive)))
        return self._by_place(used[0], lambda place: Grade.OPEN if self._places.all[place].path else known)

    def _operand(self, term: topology.Region, operands: Mapping[ValueAtom, SqlValue]) -> SqlValue:
        if isinstance(term, c.Chain):
            return operands[value_atom(term)]
        assert isinstance(term, c.Geometry)
        nowhere = self._places.number(ValuePlace((), ""))
        return SqlValue("", "", [nowhere], self._tables.dialect.geometry(term.data), "", False)

    def _by_place(self, operand: SqlValue, verdict: Callable[[int], Verdict]) -> Verdict:
        groups: defaultdict[Verdict, list[int]] = defaultdict(list)
        for place in operand.places:
            groups[verdict(place)].append(place)
        *others, (found, _) = groups.items()
        for own, places in reversed(others):
            among = f"= {places[0]}" if len(places) == 1 else f"IN ({', '.join(map(str, places))})"
            found = branch(f"{operand.place} {among}", own, found)
        return found

    def _shapes(self, left: SqlValue, symbol: str, right: SqlValue, positive: bool) -> Verdict:
        template, sense = _SHAPE_TESTS[symbol]
        known = branch(
            _any_null(left, right), Grade.OPEN, holds(template.format(left.value, right.value), sense == positive)
        )
        paths = self._places.all
        return self._by_place(
            left,
            lambda one: self._by_place(
                right, lambda other: Grade.OPEN if paths[one].path or paths[other].path else known
            ),
        )

    def _relation(self, left: SqlValue, label: int, right: SqlValue) -> Verdict:
        places = self._places
        places.relate(left.places, right.places)

        def pair(one: int, other: int) -> Verdict:
            tops = places.anchor(one), places.anchor(other)
            unknown: Verdict = self._grade(
                places.across(one, other, None), label, stated=bool(self._tables.sources.relations)
            )
            shared = places.top(one) == places.top(other) and bool(left.root)
            same = "TRUE" if left.root == right.root else f"{left.root} = {right.root}"
            together = self._grade(places.within(one, other), label) if shared else unknown
            if None in tops:
                return branch(same, together, unknown)
            tolerance = max(self._tables.axioms.vocabulary.tolerance(top or "") for top in tops)
            known = self._by_geometry(
                left.value, right.value, tolerance, lambda name: self._grade(places.across(one, other, name), label)
            )
            if not (places.all[one].path or places.all[other].path):
                return branch(_any_null(left, right), branch(same, together, unknown), known)
            apart = branch(_any_null(left, right), unknown, known)
            return branch(same, together, apart) if shared else apart

        return self._by_place(left, lambda one: self._by_place(right, lambda other: pair(one, other)))

    def _grade(self, bounds: RelationBounds, label: int, *, stated: bool = False) -> Grade:
        """`stated` says that assertions may narrow what is possible."""
        if not bounds.possible & ~label:
            return Grade.YES
        if not bounds.possible & label:
            return Grade.NO
        if stated:
            return Grade.OPEN
        return Grade.NO if self._least and not bounds.least & label else self._maybe

    def _by_geometry(self, left: str, right: str, tolerance: Fraction, grade: Callable[[str], Grade]) -> Verdict:
        groups: defaultdict[Grade, int] = defaultdict(int)
        for name in c.RCC8:
            groups[grade(name)] |= rcc8_labels.label([name])
        found: Verdict = grade("dc")
        for own, label in groups.items():
            if not label & rcc8_labels.DC:
                found = branch(self._tables.dialect.relates(left, label, right, tolerance), own, found)
        return found


def _any_null(*operands: SqlValue) -> str:
    return " OR ".join(dict.fromkeys(f"{operand.value} IS NULL" for operand in operands if operand.nullable)) or "FALSE"
