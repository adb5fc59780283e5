"""Joins the values that a query's tests read."""

from collections.abc import Collection, Hashable
from typing import Literal

from mereon.language import concepts as c
from mereon.procedures.dllite.conditions import SqlValue
from mereon.procedures.dllite.joins import JoinOperand, SqlJoin
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.patterns import ValueAtom
from mereon.procedures.dllite.places import PlaceRelations
from mereon.procedures.dllite.tables import InstanceTables
from mereon.procedures.dllite.unfolding import Unfolding

Which = Literal["all", "known", "unknown"]


def root_key(value_atom: ValueAtom) -> Hashable:
    return (value_atom, "root") if isinstance(value_atom.term, c.Blank) else value_atom.term


class ValueJoiner:
    """Adds to a join the tables that hold the value of a value atom, whether that value is stated or unknown."""

    def __init__(self, tables: InstanceTables, places: PlaceRelations, unfolding: Unfolding) -> None:
        self._tables, self._places, self._unfolding = tables, places, unfolding

    def _anchors(self, value_atom: ValueAtom) -> list[str | None]:
        return list(dict.fromkeys(map(self._places.anchor, sorted(self._unfolding.places[value_atom]))))

    def relation(self, value_atom: ValueAtom, which: Which = "all") -> str | None:
        """For each named individual, the values at the tops of the atom's places. `anchor` tells them apart."""
        tables, anchors, selects = self._tables, self._anchors(value_atom), []
        for number, anchor in enumerate(anchors):
            tag = f", {number} AS anchor" * (len(anchors) > 1)
            if anchor is not None:
                found = [tables.values(anchor)] * (which != "unknown") + [tables.unknown_values(anchor)] * (
                    which != "known"
                )
                selects += [f"SELECT *{tag} FROM {relation}" for relation in found if relation]
            elif which != "known":
                everyone = tables.concept([THING], distinct=True)
                selects.append(f"SELECT x, {tables.no_value(value_atom.feature)}{tag} FROM {everyone}")
        if len(selects) == 1 and selects[0].startswith("SELECT * FROM "):
            return selects[0].split()[-1]
        return tables.union(f"{which} {value_atom.feature}", selects)

    def tables_of(self, value_atom: ValueAtom) -> list[str]:
        """The known values again, as one relation for each table that has some."""
        tables, anchors = self._tables, self._anchors(value_atom)
        return [
            tables.script.define(
                f"some {anchor}", f"SELECT *, {number} AS anchor FROM ({select}) AS given", inline=True
            )
            for number, anchor in enumerate(anchors)
            if anchor is not None
            for select in tables.value_selects(anchor)
        ]

    def carrying(self, part: JoinOperand, value_atoms: Collection[ValueAtom]) -> JoinOperand:
        """The part with the value that a test reads, where the rows of a role have it and so spare a join."""
        tables = self._tables
        value_atom, alternatives = self._unfolding.leaves.get(part, (None, []))
        if value_atom is None or value_atom not in value_atoms or self._anchors(value_atom) != [value_atom.feature]:
            return part
        selects, spared = [], False
        for parts, located in alternatives:
            root = located[value_atom][0]
            ends = [(one, column) for one in parts for key, column in one.columns if key == root and one.role]
            for one, column in ends:
                if relation := tables.role_with_value(one.role, column, value_atom.feature):
                    valued = JoinOperand(relation, (*one.columns, (value_atom, "v")))
                    parts, spared = [valued if other is one else other for other in parts], True
                    break
            join = SqlJoin(tables.dialect, parts)
            if value_atom not in join:
                join.add(JoinOperand(str(self.relation(value_atom)), ((root, "x"), (value_atom, "v"))))
            selects.append(self._unfolding.select(join, part.columns, located, v=join[value_atom]))
        return (
            JoinOperand(str(tables.union("located part", selects)), (*part.columns, (value_atom, "v")))
            if spared
            else part
        )

    def outline(self, value_atom: ValueAtom) -> SqlValue:
        """The value with placeholders for its SQL, which is enough to see which grades a test can get."""
        places, nullable = sorted(self._unfolding.places[value_atom]), bool(self.relation(value_atom, "unknown"))
        return SqlValue(str(value_atom.term), "place", places, str(value_atom), "", nullable)

    def held(self, join: SqlJoin, value_atom: ValueAtom, alias: str, *, nullable: bool = False) -> SqlValue:
        """Where the value is in the join already, in the columns v and t of this alias."""
        places = sorted(self._unfolding.places[value_atom])
        place = join[value_atom, "place"] if (value_atom, "place") in join else str(places[0])
        return SqlValue(join[root_key(value_atom)], place, places, f"{alias}.v", f"{alias}.t", nullable)

    def attach(
        self, join: SqlJoin, value_atom: ValueAtom, which: Which = "all", relation: str | None = None
    ) -> SqlValue:
        """`relation` has a part of the values."""
        if value_atom in join:
            return self.held(
                join,
                value_atom,
                join[value_atom].partition(".")[0],
                nullable=bool(self.relation(value_atom, "unknown")),
            )
        alias = join.add(JoinOperand(relation or str(self.relation(value_atom, which)), ((root_key(value_atom), "x"),)))
        operand = self.held(
            join, value_atom, alias, nullable=which != "known" and bool(self.relation(value_atom, "unknown"))
        )
        if len(anchors := self._anchors(value_atom)) > 1:
            cases = " ".join(f"WHEN {one} THEN {anchors.index(self._places.anchor(one))}" for one in operand.places)
            join.conditions.append(f"{alias}.anchor = CASE {operand.place} {cases} END")
        return operand
