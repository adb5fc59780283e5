"""Translates the number restrictions that `neighbours.lp` decides: those whose successors are mostly named.

That is so on a role that a formula defines, on a plain role above one, and where closed names confine the successors.
`R min 3 C` is an atom, and its negation `R max 2 C` unfolds into a value restriction that leaves a *marker* on each
successor. So whatever finds the successors for `only`, on the map or off it, finds those that must be counted.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from mereon.language import concepts as c
from mereon.procedures.alcrp.translation.concept_table import BOTTOM, TWICE, Line

if TYPE_CHECKING:
    from mereon.procedures.alcrp.translation.translator import ConceptTranslator

_LARGEST = 2**30  # for clingo's integers. No model has so many nodes, so larger numbers behave like it


class NeighbourCount(NamedTuple):
    """At least so many successors have the filler, if `at_least`, and else fewer."""

    at_least: bool
    number: int
    role: int
    filler: int
    marker: int


class NeighbourCounts:
    """Enters such restrictions into a translator's table. `counts` has the meaning of each atom and its negation."""

    def __init__(self, translator: ConceptTranslator) -> None:
        self._translator, self._table = translator, translator.table
        self.counts: dict[int, NeighbourCount] = {}
        self._table.describers.append(self._describe)

    def at_least(self, number: int, role_tree: c.Role, filler_tree: c.Concept) -> int:
        """For a number from 2."""
        translator, table = self._translator, self._table
        role, filler = translator.role(role_tree), translator.concept(filler_tree)
        individual = translator.individuality
        if not table.is_plain(role):  # a formula links individuals only
            filler = table.all_of([filler, individual])
        if BOTTOM in (role, filler):
            return BOTTOM
        key = number, role_tree, filler_tree
        atom, marker = table.atom("count", key), table.atom("mark", key)
        if atom not in self.counts:
            self.counts[atom] = count = NeighbourCount(True, number, role, filler, marker)
            self.counts[table.negate(atom)] = count._replace(at_least=False)
            table.stand_ins[atom] = table.some(role, filler)
            table.stand_ins[table.negate(atom)] = table.only(role, table.negate(filler))
        return atom if table.is_plain(role) else table.all_of([atom, individual])

    def _describe(self, concept: int) -> Iterator[Line]:
        if concept not in self.counts:
            return
        table, (at_least, number, role, filler, marker) = self._table, self.counts[concept]
        if at_least:
            yield f"needs({concept},{min(number, _LARGEST)},{role},{filler}).", table.some(role, filler)
            yield from self._translator.closed.pool_lines(concept, role, filler)
        else:
            marking, negation = table.move(TWICE, table.only(role, marker)), table.negate(filler)
            yield f"limit({concept},{min(number - 1, _LARGEST)},{role},{filler},{negation}).", filler, negation
            yield f"marks({concept},{marker},{marking}).", marking
