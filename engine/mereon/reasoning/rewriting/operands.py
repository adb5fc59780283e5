"""Joins the values that a query's tests read."""

from collections.abc import Hashable
from typing import Literal

from mereon.logic import concepts as c
from mereon.reasoning.rewriting.axioms import THING
from mereon.reasoning.rewriting.conditions import Operand
from mereon.reasoning.rewriting.joins import Join, Part
from mereon.reasoning.rewriting.patterns import Port
from mereon.reasoning.rewriting.places import Places
from mereon.reasoning.rewriting.tables import Tables
from mereon.reasoning.rewriting.unfolding import Unfolding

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

    def outline(self, port: Port) -> Operand:
        """As in any row."""
        places, nullable = sorted(self._unfolding.places[port]), bool(self.relation(port, "unknown"))
        return Operand(str(port.term), "place", places, str(port), "", nullable)

    def attach(self, join: Join, port: Port, which: Which = "all", relation: str | None = None) -> Operand:
        """`relation` replaces the values by the same with more columns."""
        places, anchors = sorted(self._unfolding.places[port]), self._anchors(port)
        alias = join.add(Part(relation or str(self.relation(port, which)), ((root_key(port), "x"),)))
        place = join[port, "place"] if (port, "place") in join else str(places[0])
        if len(anchors) > 1:
            cases = " ".join(f"WHEN {one} THEN {anchors.index(self._places.anchor(one))}" for one in places)
            join.conditions.append(f"{alias}.anchor = CASE {place} {cases} END")
        nullable = which != "known" and bool(self.relation(port, "unknown"))
        return Operand(join[root_key(port)], place, places, f"{alias}.v", f"{alias}.t", nullable)
