"""Orders the joins and tests of one unfolded query, so that values meet through an index and never all with all."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.databases import grid
from mereon.backends.domains import rcc8_labels, topology
from mereon.backends.domains.join_conditions import MEETING
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.kb.mappings.columns import Precision
from mereon.language import concepts as c
from mereon.language.value_types import is_scalar_or_geometric
from mereon.procedures.dllite import measuring, verdicts
from mereon.procedures.dllite.conditions import SqlValue, VerdictBuilder
from mereon.procedures.dllite.joins import JoinOperand, SqlJoin
from mereon.procedures.dllite.operands import ValueJoiner, Which, root_key
from mereon.procedures.dllite.patterns import ValueAtom, value_atom, value_atoms
from mereon.procedures.dllite.places import PlaceRelations
from mereon.procedures.dllite.tables import InstanceTables
from mereon.procedures.dllite.unfolding import Unfolding
from mereon.procedures.dllite.verdicts import Grade

# The matches that prove their answer; all that bear on an answer, each with its weight; all that are possible.
Mode = Literal["certain", "weighed", "possible"]


class IndexedTest(NamedTuple):
    """A test that an index can serve, since it fails unless two geometries are near or two other values are equal."""

    test: c.Formula
    left: ValueAtom
    right: ValueAtom | c.Geometry
    reach: str = ""  # SQL for how many metres the geometries may be apart, unless they must intersect


@dataclass
class _Group:
    """Parts that share variables."""

    parts: list[JoinOperand] = field(default_factory=list)
    value_atoms: list[ValueAtom] = field(default_factory=list)
    is_spatial: bool = False


class MatchJoin(NamedTuple):
    """A join that lists matches of a query, with the SQL for its values and for the weight of each match."""

    join: SqlJoin
    operands: dict[ValueAtom, SqlValue]
    weight: str


class JoinPlanner:
    """Builds the SQL for one conjunctive query from its unfolded atoms and its tests.

    `undecided` are the tests that SQL may be unable to settle. They can call for reasoning by cases.
    """

    def __init__(self, tables: InstanceTables, places: PlaceRelations, unfolding: Unfolding) -> None:
        self.query = query = unfolding.query
        self._tables, self._places, self._parts = tables, places, unfolding.parts or []
        self._operands = ValueJoiner(tables, places, unfolding)
        self._value_atoms = value_atoms(query.tests)
        outlines, conditions = (
            {one: self._operands.outline(one) for one in self._value_atoms},
            VerdictBuilder(tables, places),
        )
        self.verdicts = {test: conditions.verdict(test, outlines) for test in query.tests}
        self.undecided = [test for test, verdict in self.verdicts.items() if not verdicts.is_plain(verdict)]
        self._meetings = list(self._find_meetings())
        # Then not every possible match is looked at, so they cannot be counted.
        self.is_selective = any(map(self._is_selective, self._meetings))

    def _is_selective(self, meeting: IndexedTest) -> bool:
        """Whether the index leaves out matches that are possible. Between stated geometries it never does."""
        if meeting.test not in self.undecided:
            return False
        outlines = [self._operands.outline(end) for end in meeting[1:] if isinstance(end, ValueAtom)]
        return not meeting.reach or any(
            one.nullable or any(self._places.all[place].path for place in one.places) for one in outlines
        )

    def _linked(self) -> Partition[Hashable]:
        linked: Partition[Hashable] = Partition()
        for at, part in enumerate(self._parts):
            linked.join(at, *(key for key, _ in part.columns if not isinstance(key, c.Individual)))
        return linked

    def _find_meetings(self) -> Iterator[IndexedTest]:
        linked = self._linked()
        for meeting in filter(None, map(self._meeting, self.query.tests)):
            if isinstance(meeting.right, c.Geometry):
                yield meeting
            elif linked.find(root_key(meeting.left)) != linked.find(root_key(meeting.right)):
                linked.join(root_key(meeting.left), root_key(meeting.right))
                yield meeting

    def _meeting(self, test: c.Formula) -> IndexedTest | None:
        ends: Sequence[c.Term] = ()
        reach = ""
        if relation := topology.relation(test, self._tables.types):
            ends = () if relation.label & rcc8_labels.DC else relation[::2]
        elif bound := measuring.distance_bound(self._tables, test):
            ends, reach = bound
        elif isinstance(test, c.Comparison) and len(test.operators) == 1 and test.operators[0] in MEETING:
            ends = test.operands
        match sorted(ends, key=lambda end: not isinstance(end, c.Chain)):
            case [c.Chain() as left, c.Geometry() as constant]:
                return IndexedTest(test, value_atom(left), constant, reach)
            case [c.Chain() as left, c.Chain() as right] if is_scalar_or_geometric(self._tables.types[left.feature]):
                tame = all(self._tables.sources.precision[one.feature] != Precision.NONE for one in (left, right))
                return IndexedTest(test, value_atom(left), value_atom(right), reach) if tame else None
        return None

    def matches(self, mode: Mode, conditions: VerdictBuilder, *extra: JoinOperand) -> MatchJoin | None:
        """In the mode `possible` every value atom is joined. None if there can be no match."""
        self._mode, self._conditions = mode, conditions
        groups = self._groups()
        meetings = [one for one in self._meetings if mode != "possible" or not self._is_selective(one)]
        tests = [test for test in self.query.tests if test not in [meeting.test for meeting in meetings]]
        for meeting in meetings:
            sides = [
                next(group for group in groups if end in group.value_atoms)
                for end in meeting[1:]
                if isinstance(end, ValueAtom)
            ]
            for side in sides:
                if local := [test for test in tests if set(value_atoms(test)) <= set(side.value_atoms)]:
                    tests = [test for test in tests if test not in local]
                    join = SqlJoin(self._tables.dialect, side.parts)
                    side.parts = [self._stored([self._apply(join, local, {}, guarded=side.is_spatial)])]
            if not (found := list(self._meet(meeting, sides))):
                return None
            merged = _Group([self._stored(found)], [one for side in sides for one in side.value_atoms], is_spatial=True)
            groups = [group for group in groups if not any(group is side for side in sides)] + [merged]
        read = value_atoms(tuple(tests))
        join = SqlJoin(
            self._tables.dialect,
            [*extra, *(self._operands.carrying(part, read) for group in groups for part in group.parts)],
        )
        every = {one: self._operands.attach(join, one) for one in self._value_atoms} if mode == "possible" else {}
        return self._apply(join, tests, every, guarded=bool(meetings))

    def _groups(self) -> list[_Group]:
        linked, groups = self._linked(), dict[Hashable, _Group]()
        for at, part in enumerate(self._parts):
            groups.setdefault(linked.find(at), _Group()).parts.append(part)
        for one in self._value_atoms:
            groups.setdefault(linked.find(root_key(one)), _Group()).value_atoms.append(one)
        return list(groups.values())

    def _apply(
        self, join: SqlJoin, tests: Iterable[c.Formula], operands: dict[ValueAtom, SqlValue], *, guarded: bool
    ) -> MatchJoin:
        """`guarded` hides conditions from a planner that would join on them instead of on geometry."""
        certain = self._tables.dialect.number(verdicts.CERTAIN)
        weights = [join[key] for key in join if isinstance(key, _Weight)]
        for test in tests:
            operands |= {one: self._operands.attach(join, one) for one in value_atoms(test) if one not in operands}
            verdict = self._conditions.verdict(test, operands)
            if self._mode == "weighed" and test in self.undecided:
                weights.append(verdicts.weight(verdict, certain))
            else:
                passes = verdicts.condition(verdict, Grade.MAYBE if self._mode == "possible" else Grade.YES)
                join.conditions.append(
                    f"CASE WHEN {passes} THEN TRUE END" if guarded and len(value_atoms(test)) > 1 else passes
                )
        return MatchJoin(join, operands, f"least({', '.join(weights)})" if len(weights) > 1 else "".join(weights))

    def _stored(self, alternatives: Sequence[MatchJoin]) -> JoinOperand:
        keys = [key for key in alternatives[0].join if not isinstance(key, _Weight)]
        names = {key: f"v{number}" for number, key in enumerate(keys, 1)}
        selects = [
            join.select({name: join[key] for key, name in names.items()} | ({"weight": weight} if weight else {}))
            for join, _, weight in alternatives
        ]
        relation = self._tables.script.define("matches so far", "\nUNION ALL\n".join(selects))
        return JoinOperand(relation, (*names.items(), *[(_Weight(relation), "weight")] * bool(alternatives[0].weight)))

    def _meet(self, meeting: IndexedTest, sides: Sequence[_Group]) -> Iterator[MatchJoin]:
        """Known values meet in the data. An unknown one meets only its owner's, unless relations are stated."""
        ends = [end for end in meeting[1:] if isinstance(end, ValueAtom)]

        def joined(*which: Which) -> tuple[SqlJoin, dict[ValueAtom, SqlValue]]:
            join = SqlJoin(self._tables.dialect, [part for side in sides for part in side.parts])
            return join, {end: self._operands.attach(join, end, own) for end, own in zip(ends, which, strict=False)}

        if all(self._operands.relation(end, "known") for end in ends):
            is_spatial = len(ends) == 2 and self._is_geometric(meeting)
            found = self._spatial_joins(meeting, ends, sides) if is_spatial else [joined("known", "known")]
            for join, operands in found:
                join.conditions += [] if is_spatial and meeting.reach else self._near(meeting, operands)
                yield self._apply(join, [meeting.test], operands, guarded=bool(meeting.reach))
        for at, end in enumerate(ends):
            if not self._operands.relation(end, "unknown"):
                continue
            which: list[Which] = ["unknown" if other is end else "all" for other in ends]
            if len(ends) == 2:
                join, operands = joined(*which)
                join.conditions.append(f"{operands[end].root} = {operands[ends[1 - at]].root}")
                yield self._apply(join, [meeting.test], operands, guarded=False)
            if self._mode == "weighed" and self._is_geometric(meeting) and (stated := self._tables.constrained()):
                join, operands = joined(*which)
                join.conditions.append(f"{operands[end].root} IN (SELECT x FROM {stated})")
                yield self._apply(join, [meeting.test], operands, guarded=False)

    def _spatial_joins(
        self, meeting: IndexedTest, ends: list[ValueAtom], sides: Sequence[_Group]
    ) -> Iterator[tuple[SqlJoin, dict[ValueAtom, SqlValue]]]:
        """Each side is joined with its geometry first, or a planner would take all pairs.

        For a distance, the side that is not searched also gets the box in which the other must lie.
        """
        script, dialect = self._tables.script, self._tables.dialect
        searched = int(not isinstance(ends[1].term, c.Individual))
        columns = ["surroundings" if meeting.reach and at != searched else "v" for at in (0, 1)]

        def located(at: int, relation: str | None) -> JoinOperand:
            join = SqlJoin(dialect, sides[at].parts)
            value = self._operands.attach(join, ends[at], "known", relation).value
            names = {key: f"v{number}" for number, key in enumerate(join, 1)}
            box = {} if columns[at] == "v" else {columns[at]: self._surroundings(meeting, value)}
            select = join.select({name: join[key] for key, name in names.items()} | {"v": value} | box)
            return JoinOperand(
                script.define("with geometry", select + ("" if relation else dialect.FENCE), inline=True),
                tuple(names.items()),
            )

        indexed = self._operands.tables_of(ends[searched]) if dialect.indexed else []
        if len(indexed) > 1:
            indexed = [table for table in indexed if self._tables.has_rows(located(searched, table).relation)]
        for table in indexed or [""]:
            parts = [located(at, table if at == searched else None) for at in (0, 1)]
            if dialect.partitioned:
                on_grid = grid.gridded(script, [part.relation for part in parts], columns)
                parts = [part._replace(relation=name) for part, name in zip(parts, on_grid, strict=True)]
            join = SqlJoin(dialect)
            aliases = [join.add(part) for part in parts]
            join.conditions += grid.meeting(*aliases) if dialect.partitioned else []
            if meeting.reach and not dialect.partitioned:
                join.conditions.append(f"ST_Intersects({aliases[0]}.{columns[0]}, {aliases[1]}.{columns[1]})")
            yield join, {end: self._operands.held(join, end, alias) for end, alias in zip(ends, aliases, strict=True)}

    def _surroundings(self, meeting: IndexedTest, geometry: str) -> str:
        return measuring.estimates(self._tables, meeting.test).surroundings(geometry, meeting.reach)

    def _is_geometric(self, meeting: IndexedTest) -> bool:
        return self._tables.types[meeting.left.feature] in GEOMETRIC

    def _near(self, meeting: IndexedTest, operands: dict[ValueAtom, SqlValue]) -> list[str]:
        """The condition that an index serves, unless the test opens with one anyway."""
        if meeting.test not in self.undecided and all(len(operand.places) == 1 for operand in operands.values()):
            paths = [self._places.all[operand.places[0]].path for operand in operands.values()]
            if not any(paths):
                return []
        left, other = operands[meeting.left].value, meeting.right
        right = operands[other].value if isinstance(other, ValueAtom) else self._tables.dialect.geometry(other.data)
        right = self._surroundings(meeting, right) if meeting.reach else right
        return [f"ST_Intersects({left}, {right})" if self._is_geometric(meeting) else f"{left} = {right}"]


class _Weight(NamedTuple):
    relation: str
