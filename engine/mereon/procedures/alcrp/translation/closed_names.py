"""Tells the programs which names are closed, who their members are, and which successors must be among those.

A *pool* is the set of individuals to which closed names confine a concept. With `closed Park, loc`, a successor for
`near some (Park and Large)` must be a stated park with a stated `loc`. Such a restriction is *pooled*: `neighbours.lp`
picks its successor from the pool, and no witness is made. Pools only save work. A witness that comes to hold a closed
name in any other way is replaced with a member by `closed.lp`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts, told
from mereon.language.stated import stated
from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    SWAP,
    TOP,
    Atom,
    Junction,
    Line,
    Move,
    RegionTest,
    Restriction,
)

if TYPE_CHECKING:
    from mereon.procedures.alcrp.translation.translator import ConceptTranslator

Pool = frozenset[str] | None  # None if the concept may hold of anything
_Pairs = frozenset[tuple[str, ...]]
_STATED_AS = {"name": "concept", "value": "value", "region": "value", "role": "role", "feature": "role"}


class ClosedNames:
    """The closed names of a translator's vocabulary.

    Their members are the vocabulary's, if it knows them from a larger knowledge base, and else those of the statements.
    """

    def __init__(self, translator: ConceptTranslator, statements: Sequence[s.Statement]) -> None:
        self._translator, self._table, self._statements = translator, translator.table, statements
        vocabulary = translator.vocabulary
        self.names = vocabulary.closed
        self.stated = stated(self.names, statements) if vocabulary.stated is None else vocabulary.stated
        self._pools: dict[int, Pool] = {}
        self._numbers: dict[frozenset[str], int] = {}
        if self.names:
            self._table.describers.append(self._describe)
            self._table.is_pooled = self._is_pooled
        if (
            self.names and self.stated and not translator.nodes
        ):  # a member, so that a world need not be filled with an unnamed one
            self._node(next(iter(next(iter(self.stated.values()))))[0])

    def _node(self, name: str) -> int:
        return self._translator.node(c.Individual(name))

    def _tuples(self, concept: int) -> _Pairs | None:
        """Where a closed atom is stated. None for any other concept."""
        match self._table.entries[concept]:
            case Atom(kind, str(name), True) if name in self.names and kind in _STATED_AS:
                return frozenset(self.stated.get((_STATED_AS[kind], name), ()))
        return None

    def is_closed(self, concept: int) -> bool:
        """Whether it is a closed concept name or role, or says that a closed feature has a value."""
        entry = self._table.entries[self._table.inverses.get(concept, concept)]
        return isinstance(entry, Atom) and entry.positive and entry.kind in _STATED_AS and entry.key in self.names

    def traits(self) -> Iterator[tuple[int, Hashable]]:
        """What is stated of each node. It tells nodes apart even where the facts that state it are left out."""
        nodes = self._translator.nodes
        for key, tuples in self.stated.items():
            for names in tuples if key[1] in self.names else ():
                for name in filter(nodes.__contains__, names):
                    yield nodes[name], (key, tuple(None if other == name else other for other in names))

    def pairs(self, role: int) -> _Pairs | None:
        """The pairs to which a plain role is confined, because it or a role above it is closed."""
        table, found = self._table, None
        for upper in table.hierarchy.above(table.directed(role)) if self.names and table.is_plain(role) else ():
            if (listed := self._tuples(abs(upper))) is not None:
                listed = listed if upper > 0 else frozenset(pair[::-1] for pair in listed)
                found = listed if found is None else found & listed
        return found

    def confines(self, role: int, filler: int) -> bool:
        """Whether the axioms so far show that all such successors are in a pool. Later axioms never undo that."""
        return bool(self.names) and self._successors(role, filler, {}) is not None

    def pool(self, role: int, filler: int) -> Pool:
        """The individuals that can be such a successor. Ask only once all axioms are in."""
        return self._successors(role, filler, self._pools) if self.names else None

    def targets(self, role: int, concepts: Iterable[int]) -> frozenset[int] | None:
        """The only nodes that matter as successors on the role to these concepts. None if any node may."""
        if not self.names or self._translator.vocabulary.aliases:
            return None
        table, found = self._table, set[str]()
        marked = {count.marker: count.filler for count in self._translator.neighbours.counts.values()}
        for concept in concepts:
            if isinstance(entry := table.entries[concept], Restriction) and entry.role == role:
                sought = entry.filler if entry.kind == "some" else marked.get(entry.filler, table.negate(entry.filler))
                if (pool := self.pool(role, sought)) is None:
                    return None
                found |= pool
        return frozenset(map(self._node, found))

    def _successors(self, role: int, filler: int, known: dict[int, Pool]) -> Pool:
        table = self._table
        if (pairs := self.pairs(role)) is not None:
            return _common([frozenset(target for _, target in pairs), self._pool(filler, known)])
        if table.kind(role) == "feature":
            return None  # all restrictions on a feature share one successor, so they are pooled together or not at all
        needed = [TOP, filler, *self._ranges(role), *self.features(role, "that")]
        return _common(self._pool(concept, known) for concept in needed)

    def _ranges(self, role: int) -> Iterator[int]:
        table = self._table
        for entry in (table.entries[axiom] for axiom in table.axioms.get(role, ())):
            if isinstance(entry, Move) and entry.where == ("beside", ALONE):
                match table.entries[entry.inner]:
                    case Restriction("only", restricted, filler) if restricted == role:
                        yield filler

    def features(self, role: int, side: str) -> list[int]:
        """The features that a defined role needs at one end, which is `this` or `that`."""
        if isinstance(test := self._table.entries[role], RegionTest):
            return [test.left if side == "this" else test.right]
        return self._translator.features_read(role, side)

    def _pool(self, concept: int, known: dict[int, Pool]) -> Pool:
        if concept not in known:
            known[concept] = None  # a cycle of axioms confines nothing
            known[concept] = self._new_pool(concept, known)
        return known[concept]

    def _new_pool(self, concept: int, known: dict[int, Pool]) -> Pool:
        table = self._table
        if table.is_plain(concept):
            return None
        if (listed := self._tuples(concept)) is not None:
            return frozenset(name for (name,) in listed)
        match table.entries[concept]:
            case Junction(False, parts):
                pools = [self._pool(part, known) for part in parts]
                return None if None in pools else frozenset[str]().union(*filter(None, pools))
            case Junction(True, parts) if parts:
                return _common(self._pool(part, known) for part in parts)
            case Move(("beside", other), inner) if other == ALONE:
                return self._pool(inner, known)
            case Junction() | Atom("name", _, True):
                return _common(self._pool(axiom, known) for axiom in table.axioms.get(concept, ()))
        return None

    def _is_pooled(self, concept: int) -> bool:
        match self._table.entries[concept]:
            case Restriction("some", role, filler):
                return self.pool(role, filler) is not None
        return False

    def pool_lines(self, concept: int, role: int, filler: int) -> Iterator[Line]:
        """For a concept that asks for such successors, its pool if it has one."""
        if (pool := self.pool(role, filler)) is None:
            return
        table, number = self._table, self._numbers.setdefault(pool, len(self._numbers))
        yield (f"pool({concept},{number}).",)
        ordered = sorted(pool, key=lambda name: (self._value_counts[name], name))
        yield ("".join(f"in_pool({number},{self._node(name)},{at})." for at, name in enumerate(ordered, 1)),)
        for feature in self.features(role, "this"):
            yield f"implies({concept},{table.first(feature)}).", table.first(feature)
        if (pairs := self.pairs(role)) is not None and not self._translator.vocabulary.aliases:
            listed = (f"may_link({self._node(one)},{role},{self._node(other)})." for one, other in sorted(pairs))
            yield (f"enumerated({role})." + "".join(listed),)

    @cached_property
    def _value_counts(self) -> Counter[str]:
        """Members with fewer stated values are tried first, since fewer tests can rule them out."""
        facts = (one for statement in self._statements if isinstance(statement, s.Facts) for one in statement.pattern)
        return Counter(value.owner.name for one in facts for part in conjuncts(one) if (value := told(part)))

    def _describe(self, concept: int) -> Iterator[Line]:
        table, entry = self._table, self._table.entries[concept]
        if isinstance(entry, Restriction) and self._is_pooled(concept):
            yield (f"needs({concept},1,{entry.role},{entry.filler}).",)
            yield from self.pool_lines(concept, entry.role, entry.filler)
        elif (listed := self._tuples(concept)) is not None and not table.is_plain(concept):
            yield self._closed(concept, (name for (name,) in listed)), table.negate(concept)
        elif listed is not None:
            # The individuals at either end of the role are closed concepts of their own.
            start, end = (table.atom("mark", (side, entry)) for side in ("this", "that"))
            yield (f"closed_role({concept},{start},{end}).",)
            yield ("".join(f"stated_pair({concept},{self._node(x)},{self._node(y)})." for x, y in sorted(listed)),)
            yield self._closed(start, (x for x, _ in listed)) + self._closed(end, (y for _, y in listed)), start, end
            for move in (table.first(start), table.move(SWAP, table.first(end))):
                yield f"implies({concept},{move}).", move

    def _closed(self, concept: int, members: Iterable[str]) -> str:
        listed = (f"stated_member({concept},{self._node(name)})." for name in sorted(set(members)))
        return f"closed({concept})." + "".join(listed)


def _common(pools: Iterable[Pool]) -> Pool:
    found = sorted((pool for pool in pools if pool is not None), key=len)
    return found[0].intersection(*found[1:]) if found else None
