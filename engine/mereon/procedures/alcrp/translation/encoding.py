"""Writes the part of a concept table that is in use as the facts that the programs read.

Suppose that the axiom is `B <= C`, that the concept in question is `A and r some B`, and that the table has numbered
them so: 2 is `B`, 3 is `C`, 4 is `A`, 5 is `r`, 6 is `r some B` and 7 is the conjunction. From the root 7, the encoding
follows parts, fillers, roles and axioms, and writes:

    conjunct(7,4). conjunct(7,6).    % 7 is `A and r some B`
    some(6,5,2).                     % 6 is `r some B`
    plain(5). family(5,5).           % 5 is a plain role, and no inclusion connects it with another
    implies(2,3).                    % whatever is a `B` is a `C`
    opposite(0,1). opposite(1,0).    % `Thing` and `Nothing` clash

A concept name needs no fact of its own. An axiom is written only if its trigger is reached, so a large terminology
costs a question only what the question touches.
"""

from collections.abc import Iterable, Iterator
from typing import cast

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    BOTTOM,
    SWAP,
    TOP,
    Atom,
    ConceptTable,
    Counted,
    Junction,
    Line,
    Move,
    RegionTest,
    Restriction,
    ValueCheck,
)
from mereon.procedures.alcrp.translation.propagation import clashes_with_negation

_LARGEST = 2**30  # for clingo's integers. Beyond the number of nodes, all numbers act alike in the programs


class Encoding:
    """The concepts that some roots reach, and the facts that describe them.

    With `one_node`, moves that leave the node are left out. With `shallow`, so are the fillers of restrictions.
    """

    def __init__(
        self, table: ConceptTable, roots: Iterable[int], *, one_node: bool = False, shallow: bool = False
    ) -> None:
        self.concepts: set[int] = set()
        self._table = table
        self._one_node = one_node
        self._shallow = shallow
        self._lines: dict[str, None] = {}
        stack = [TOP, BOTTOM, *roots]
        while stack:
            if (concept := stack.pop()) not in self.concepts:
                self.concepts.add(concept)
                for line, *mentioned in self._describe(concept):
                    self._lines[line] = None
                    stack.extend(mentioned)

    def facts(self) -> str:
        """The input for the programs."""
        table, lines = self._table, list(self._lines)
        for one in self.concepts - {TOP, BOTTOM}:
            if (other := table.negations.get(one)) in self.concepts and clashes_with_negation(table, one):
                lines.append(f"opposite({one},{other}).opposite({other},{one}).")
        return "".join(lines) + f"opposite({TOP},{BOTTOM}).opposite({BOTTOM},{TOP})."

    def _describe(self, concept: int) -> Iterator[Line]:
        table = self._table
        for consequence in table.axioms.get(concept, ()):
            unseen = table.is_plain(concept) and not self._stays_at_node(consequence)
            if not (self._one_node and unseen):
                yield f"implies({concept},{consequence})." + f"intricate({concept})." * unseen, consequence
        for describe in () if self._one_node else table.describers:
            yield from describe(concept)
        match entry := table.entries[concept]:
            case Junction():
                for part in entry.parts:
                    yield f"{'conjunct' if entry.conjunctive else 'option'}({concept},{part}).", part
            case Restriction() | Counted():
                yield from self._restriction(concept, entry)
                yield "", *([] if self._shallow else table.fillers(concept))
            case Move((where, node), inner) if not self._one_node or self._is_seen_by_one_node(entry):
                yield (
                    f"move({concept},{f'{where}({node})' if where in ('beside', 'to', 'visit') else where},{inner}).",
                    inner,
                )
            case RegionTest(left, label, right):
                members = "".join(f"member({label},{relation})." for relation in rcc8_labels.relations(label))
                yield f"test({concept},{left},{label},{right}).{members}", left, right
            case Atom():
                yield from self._atom(concept, entry)

    def _is_seen_by_one_node(self, move: Move) -> bool:
        """Whether it speaks of the node itself, or of an edge from there to an individual."""
        inner = self._table.entries[move.inner]
        edge = isinstance(inner, Atom) and inner.kind in ("role", "inverse", "feature")
        return move.where == ("beside", ALONE) or (move.where[0] == "beside" and edge)

    def _stays_at_node(self, concept: int) -> bool:
        """Whether a consequence of a role is another role, or else is about one node."""
        return concept == BOTTOM or self._table.is_plain(concept) or isinstance(self._table.entries[concept], Move)

    def _restriction(self, concept: int, entry: Restriction | Counted) -> Iterator[Line]:
        table, role, filler = self._table, entry.role, entry.filler
        if isinstance(entry, Counted):
            number = min(entry.number, _LARGEST)
            if entry.kind == "min":
                yield f"at_least({concept},{number},{role},{filler}).", role
            else:
                yield f"at_most({concept},{number},{role},{filler},{table.negate(filler)}).", role
            if self._is_composite(role):
                yield (f"intricate({concept}).",)
        elif entry.kind == "some":
            yield f"some({concept},{role},{filler})." * (self._one_node or not table.is_pooled(concept)), role
        else:
            yield from (
                (f"only({concept},{along},{given}).", along) for along, given in table.value_restrictions(concept)
            )
        if isinstance(test := table.entries[role], RegionTest):
            yield f"sparse({role},{table.complement(test)}).", table.complement(test)
        elif entry.kind == "only" and not table.is_plain(role):
            yield f"eager({role},{table.negate(role)}).", table.negate(role)

    def _is_composite(self, role: int) -> bool:
        return self._table.directed(role) in self._table.hierarchy.composite

    def _atom(self, concept: int, atom: Atom) -> Iterator[Line]:
        table = self._table
        foreign = atom.kind == "check" and any(
            isinstance(root, c.Subject) for root, _ in cast(ValueCheck, atom.key).slots
        )
        if atom.kind in ("check", "opaque") and not (self._one_node and (foreign or atom.kind == "opaque")):
            yield (f"{atom.kind}({concept})." + table.traits.get(concept, ""),)
        if foreign:
            yield (f"intricate({concept}).foreign({concept}).",)
        elif atom.kind == "nominal" and atom.positive:
            yield f"nominal({concept},{atom.key}).", table.negate(concept)
        elif atom.kind == "nominal":
            yield (f"intricate({concept}).denied_name({concept},{atom.key}).",)
        elif atom.kind in ("role", "inverse", "feature"):
            yield from self._role(concept) if atom.positive else [(f"intricate({concept}).", table.negate(concept))]
        elif atom.positive and atom.kind == "region":
            yield (f"regional({concept}).",)

    def _role(self, role: int) -> Iterator[Line]:
        table = self._table
        yield (f"plain({role}).family({role},{table.family(role)}).",)
        yield from ((f"implies({role},{upper}).", upper) for upper in sorted(table.roles_above(role) - {role}))
        if table.kind(role) == "feature":
            yield (f"functional({role})." + f"intricate({role})." * self._is_composite(role),)
        if role in table.hierarchy.transitive:  # never an inverse, whose edges follow those of its role
            yield (f"transitive({role}).",)
        for chain in table.chains:
            if role in chain:
                yield f"chain{chain}.intricate({role}).", *chain
        if (other := table.inverses.get(role)) is not None:
            there, back = table.move(SWAP, other), table.move(SWAP, role)
            yield f"inverse({role},{other}).implies({role},{there}).implies({other},{back}).", there, back, other
