"""Reads off the axioms and assertions every way in which they can ask for an edge of a plain role.

For example, `a : B and (r some {b} or s some C)` may ask for the edge `r` from `a` to `b`, and for an edge `s` to an
unnamed successor. Concepts are in negation normal form, so only the parts that occur positively are looked at.
The findings are the input of `programs/alcrp/possible_edges.lp`, and bear the names of its predicates.
"""

from collections import defaultdict
from collections.abc import Iterator, Sized
from typing import NamedTuple, cast

from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    Atom,
    ConceptTable,
    Counted,
    Junction,
    Move,
    RegionTest,
    Restriction,
)
from mereon.procedures.alcrp.translation.translator import Claim

# Besides a node's number, an end of an edge can be one of these.
_THIS, _THAT = -1, -2  # the node of which a concept is said, and its partner
_ANYONE = -3  # an individual of which nothing is known, not even whether it has a name
_IDENTITY = 0  # in place of a role: the two ends are one individual
_LOCAL_ATOMS = ("name", "region", "value", "check")  # they say nothing of edges or identity


class _Link(NamedTuple):
    start: int
    end: int
    role: int


class EdgeSources:
    """What the axioms, and the assertions added so far, can ask for. The inverse of a role is its negative number.

    `understood` turns false at the first construct that is not known to leave other edges alone.
    """

    def __init__(self, table: ConceptTable) -> None:
        self.stated: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)  # by role, never an inverse one
        self.identified: set[tuple[int, int]] = set()  # nodes that a nominal may make one
        self.towards: set[tuple[int, int]] = set()
        self.loop: set[int] = set()
        self.in_tree: set[int] = set()
        self.limited: set[int] = set()
        self.limits_neighbours = False  # whether a `count` may merge an unnamed individual with any named one
        self.understood = True
        self._table = table
        self._links: dict[tuple[int, int, int], frozenset[_Link]] = {}
        self._triggered: set[int] = set()
        self._waiting: list[int] = []
        self.included: set[tuple[int, int]] = {
            (self._signed(lower), self._signed(upper)) for lower, upper in table.inclusions
        }
        chains = [*table.chains, *((role, role, role) for role in table.transitive)]
        self.chain = {tuple(map(self._signed, roles)) for roles in chains}
        # The axioms of a concept name count once it occurs positively. Until then it can be taken to be empty.
        for trigger in list(table.axioms):
            entry = table.entries[trigger]
            if not (isinstance(entry, Atom) and entry.kind in ("name", "fixpoint")):
                self._trigger(trigger)
        self._read_axioms()

    def __len__(self) -> int:
        """The number of findings, which only ever grows."""
        kinds: tuple[Sized, ...] = (self.identified, self.towards, self.loop, self.in_tree, self.limited)
        return (
            sum(map(len, self.stated.values())) + sum(map(len, kinds)) + (not self.understood) + self.limits_neighbours
        )

    def add(self, claim: Claim) -> None:
        """Take in an assertion that holds, or that may come to hold."""
        ends = {_THIS: claim.node, _THAT: claim.partner}
        for start, end, role in self._links_of(claim.concept, _THIS, _THAT):
            self._note(ends.get(start, start), ends.get(end, end), role)
        self._read_axioms()

    def _trigger(self, trigger: int) -> None:
        if trigger not in self._triggered:
            self._triggered.add(trigger)
            self._waiting.append(trigger)

    def _read_axioms(self) -> None:
        while self._waiting:
            trigger = self._waiting.pop()
            for consequence in self._table.axioms.get(trigger, ()):
                for start, end, role in self._links_of(consequence, _THIS, _THAT):
                    if start == end == _THIS and role != _IDENTITY:
                        self.loop.add(role)
                    else:
                        self._note(_ANYONE if start < 0 else start, _ANYONE if end < 0 else end, role)

    def _note(self, start: int, end: int, role: int) -> None:
        if start > 0 and end > 0:
            pairs = self.identified if role == _IDENTITY else self.stated[abs(role)]
            pairs.add((start, end) if role >= 0 else (end, start))
        elif role != _IDENTITY and start == _ANYONE and end > 0:
            self.towards.add((end, role))
        elif role != _IDENTITY and end == _ANYONE and start > 0:
            self.towards.add((start, -role))
        else:
            self.understood = False

    def _signed(self, role: int) -> int:
        forward = self._table.inverses.get(role, role)
        if self._table.kind(forward) == "feature":
            self.limited.add(forward)
        return role if forward == role else -forward

    def _links_of(self, concept: int, node: int, partner: int) -> frozenset[_Link]:
        """The edges and identities that the concept may ask for, where it is said of this node and partner."""
        if (links := self._links.get(key := (concept, node, partner))) is None:
            links = self._links[key] = frozenset(self._read(concept, node, partner))
        return links

    def _read(self, concept: int, node: int, partner: int) -> Iterator[_Link]:
        table = self._table
        match table.entries[concept]:
            case Junction(_, parts):
                for part in parts:
                    yield from self._links_of(part, node, partner)
            case Atom("role" | "inverse" | "feature", _, True):
                yield _Link(node, partner, self._signed(concept))
            case Atom("nominal", int(other), True):
                yield from [_Link(node, other, _IDENTITY)] * (node != other)
            case Atom("name", _, True) | Atom("fixpoint"):
                self._trigger(concept)
            case Atom("count", _, at_least):
                stand_in = cast(Restriction, table.entries[table.stand_ins[concept]])
                if not at_least:
                    self.limits_neighbours = True
                    self.limited.update([self._signed(stand_in.role)] if table.is_plain(stand_in.role) else ())
                yield from self._links_of(table.stand_ins[concept], node, partner)
            case Atom("role" | "inverse" | "feature" | "nominal", _, False) | RegionTest():
                pass
            case Atom(kind) if kind in _LOCAL_ATOMS:
                pass
            case Restriction("some", role, filler) if table.is_plain(role):
                for option in table.leaves(filler, conjunctive=False):
                    yield from self._successor(node, self._signed(role), option, partner)
            case Counted("min", _, role, filler) if table.is_plain(role):
                self.in_tree.add(self._signed(role))
                yield from self._links_of(filler, _ANYONE, partner)
            case Counted("max", _, role, filler) if table.is_plain(role):
                self.limited.add(self._signed(role))
                yield from self._links_of(table.negate(filler), _ANYONE, partner)
            case Restriction(kind, role, filler):
                if not table.is_plain(role):
                    yield from self._links_of(role if kind == "some" else table.negate(role), node, _ANYONE)
                yield from self._links_of(filler, _ANYONE, partner)
            case Move(("twice", _), inner) if node == _ANYONE and table.is_plain(inner):
                self.loop.add(self._signed(inner))
            case Move((way, other), inner) if (ends := _moved(way, other, node, partner)) is not None:
                yield from self._links_of(inner, *ends)
            case _:
                self.understood = False

    def _successor(self, node: int, role: int, filler: int, partner: int) -> Iterator[_Link]:
        """For an existential restriction. Its successor is unnamed, unless a conjunct of the filler is a nominal."""
        for part in self._table.leaves(filler, conjunctive=True):
            match self._table.entries[part]:
                case Atom("nominal", int(named), True):
                    yield _Link(node, named, role)
                    yield from self._links_of(filler, named, partner)
                    return
        self.in_tree.add(role)
        yield from self._links_of(filler, _ANYONE, partner)


def _moved(way: str, other: int, node: int, partner: int) -> tuple[int, int] | None:
    """The node and partner after a move of `programs/alcrp/concepts.lp`, or None for a move that is not known here."""
    match way:
        case "beside":
            return node, other
        case "to":
            return other, ALONE
        case "twice":
            return node, node
        case "swap":
            return partner, node
        case "start" | "keep" | "this" | "that" | "visit":
            return _ANYONE, _ANYONE
    return None
