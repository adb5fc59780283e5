"""Joins the values that a query's tests read."""

from collections.abc import Collection, Hashable
from typing import Literal

from mereon.language import concepts as c
from mereon.procedures.dllite.conditions import Operand
from mereon.procedures.dllite.joins import Join, JoinOperand
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.patterns import Port
from mereon.procedures.dllite.places import Places
from mereon.procedures.dllite.tables import Tables
from mereon.procedures.dllite.unfolding import Unfolding

Which = Literal["all", "known", "unknown"]


def root_key(port: Port) -> Hashable:
    return (port, "root") if isinstance(port.term, c.Blank) else port.term


class Operands:
    def __init__(self, tables: Tables, places: Places, unfolding: Unfolding) -> None:
        self._tables, self._places, self._unfolding = tables, places, unfolding

    def _anchors(self, port: Port) -> list[str | None]:
        return list(dict.fromkeys(map(self._places.anchor, sorted(self._unfolding.places[port]))))

    def relation(self, port: Port, which: Which = "all") -> str | None:
        """For each named individual, the values at the tops of the port's places. `anchor` tells them apart."""
        tables, anchors, selects = self._tables, self._anchors(port), []
        for number, anchor in enumerate(anchors):
            tag = f", {number} AS anchor" * (len(anchors) > 1)
            if anchor is not None:
                found = [tables.values(anchor)] * (which != "unknown") + [tables.unknown_values(anchor)] * (
                    which != "known"
                )
                selects += [f"SELECT *{tag} FROM {relation}" for relation in found if relation]
            elif which != "known":
                selects.append(
                    f"SELECT x, {tables.no_value(port.feature)}{tag} FROM {tables.concept([THING], distinct=True)}"
                )
        if len(selects) == 1 and selects[0].startswith("SELECT * FROM "):
            return selects[0].split()[-1]
        return tables.union(f"{which} {port.feature}", selects)

    def tables_of(self, port: Port) -> list[str]:
        """The known values again, as one relation for each table that has some."""
        tables, anchors = self._tables, self._anchors(port)
        return [
            tables.script.define(
                f"some {anchor}", f"SELECT *, {number} AS anchor FROM ({select}) AS given", inline=True
            )
            for number, anchor in enumerate(anchors)
            if anchor is not None
            for select in tables.value_selects(anchor)
        ]

    def carrying(self, part: JoinOperand, ports: Collection[Port]) -> JoinOperand:
        """The part with the value of its port, where that spares a join because the rows of a role have it."""
        tables = self._tables
        port, alternatives = self._unfolding.leaves.get(part, (None, []))
        if port is None or port not in ports or self._anchors(port) != [port.feature]:
            return part
        selects, spared = [], False
        for parts, located in alternatives:
            root = located[port][0]
            ends = [(one, column) for one in parts for key, column in one.columns if key == root and one.role]
            for one, column in ends:
                if relation := tables.role_with_value(one.role, column, port.feature):
                    valued = JoinOperand(relation, (*one.columns, (port, "v")))
                    parts, spared = [valued if other is one else other for other in parts], True
                    break
            join = Join(tables.dialect, parts)
            if port not in join:
                join.add(JoinOperand(str(self.relation(port)), ((root, "x"), (port, "v"))))
            selects.append(self._unfolding.select(join, part.columns, located, v=join[port]))
        return JoinOperand(str(tables.union("located part", selects)), (*part.columns, (port, "v"))) if spared else part

    def outline(self, port: Port) -> Operand:
        """As in any row."""
        places, nullable = sorted(self._unfolding.places[port]), bool(self.relation(port, "unknown"))
        return Operand(str(port.term), "place", places, str(port), "", nullable)

    def held(self, join: Join, port: Port, alias: str, *, nullable: bool = False) -> Operand:
        """Where the value is in the join already, in the columns v and t of this alias."""
        places = sorted(self._unfolding.places[port])
        place = join[port, "place"] if (port, "place") in join else str(places[0])
        return Operand(join[root_key(port)], place, places, f"{alias}.v", f"{alias}.t", nullable)

    def attach(self, join: Join, port: Port, which: Which = "all", relation: str | None = None) -> Operand:
        """`relation` has a part of the values."""
        if port in join:
            return self.held(join, port, join[port].partition(".")[0], nullable=bool(self.relation(port, "unknown")))
        alias = join.add(JoinOperand(relation or str(self.relation(port, which)), ((root_key(port), "x"),)))
        operand = self.held(join, port, alias, nullable=which != "known" and bool(self.relation(port, "unknown")))
        if len(anchors := self._anchors(port)) > 1:
            cases = " ".join(f"WHEN {one} THEN {anchors.index(self._places.anchor(one))}" for one in operand.places)
            join.conditions.append(f"{alias}.anchor = CASE {operand.place} {cases} END")
        return operand
