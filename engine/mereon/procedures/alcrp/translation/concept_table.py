"""Concepts in negation normal form, numbered so that equal ones share a number.

The programs know a concept only by its number. An entry of the table says what the number stands for, in terms of lower
numbers. For `A and r some B` the table gains:

    2  Atom("name", "A", True)      4  Atom("role", "r", True)       6  Junction(True, (2, 5))
    3  Atom("name", "B", True)      5  Restriction("some", 4, 3)
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple, cast

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.procedures.role_hierarchy import RoleHierarchy

TOP, BOTTOM = 0, 1
ALONE = 0  # the partner of a node in a concept that is not about a pair
CONSTANT = 0  # the feature by which a pseudo-node holds a constant region
SWAP, TWICE, START, KEEP = ("swap", 0), ("twice", 0), ("start", 0), ("keep", 0)


class Atom(NamedTuple):
    """A concept without parts, or its negation.

    `kind` is `name` or `nominal`; `role`, `inverse` or `feature` for a plain role; `region` or `value`, which say that
    a feature has one; `check` for a test on values; `fixpoint`; `count` for a number of named successors; `mark` for a
    note that one program makes to itself; or `opaque` for a construct that the programs have no rules for.
    """

    kind: str
    key: Hashable
    positive: bool


class Junction(NamedTuple):
    """A conjunction or a disjunction. Without parts it is `Thing` or `Nothing`."""

    conjunctive: bool
    parts: tuple[int, ...]


class Restriction(NamedTuple):
    """`role some filler` or `role only filler`, as `kind` says."""

    kind: str
    role: int
    filler: int


class Counted(NamedTuple):
    """A number restriction: `min` with a number from 2, or `max` with one from 1. Less is a `Restriction`."""

    kind: str
    number: int
    role: int
    filler: int


class ValueCheck(NamedTuple):
    """The key of a test on values. Each slot says whose feature one variable of the formula is.

    The owner is the node (None or this), its partner (that), an individual, or the n-th node that a path has kept.
    """

    formula: c.Formula
    slots: tuple[tuple[c.Subject | str | int | None, str], ...]

    @property
    def names(self) -> list[str]:
        return [str(position) for position in range(len(self.slots))]


class Move(NamedTuple):
    """Says that the inner concept holds of another node or pair. `concepts.lp` has a rule for each kind of `where`.

    For example, `r some {b}` is the role `r` moved to `("beside", b)`: it holds of the pair of this node and `b`.
    """

    where: tuple[str, int]
    inner: int


class RegionTest(NamedTuple):
    """Of a pair of nodes: their features have regions that stand in the label."""

    left: int
    label: int
    right: int


Entry = Atom | Junction | Restriction | Counted | Move | RegionTest
Line = tuple[str, *tuple[int, ...]]  # facts for the programs, and the concepts that they bring in


class ConceptTable:
    """Builds and numbers concepts, and holds the axioms about them.

    A role is a concept of pairs. A feature with values is known by the number of the atom that says it has a value.
    """

    def __init__(self) -> None:
        self.entries: list[Entry] = [Junction(True, ()), Junction(False, ())]
        self.axioms: defaultdict[int, list[int]] = defaultdict(list)  # what each trigger implies
        self.traits: dict[int, str] = {}  # further facts about a check on geometries, for fragments.lp
        self.inclusions: list[tuple[int, int]] = []  # as stated between plain roles, the lower one first
        self.transitive: set[int] = set()  # the roles that are declared so
        self.hierarchy: RoleHierarchy[int] = RoleHierarchy()  # over directed roles; set once all axioms are in
        self.chains: list[tuple[int, int, int]] = []  # the first role, then the second, implies the third
        self.inverses: dict[int, int] = {}  # for each inverse role, the role or feature that it is the inverse of
        self.agreements: dict[int, int] = {}  # for each feature with values, the test that two nodes share its value
        self.formulas: dict[int, c.Formula] = {}  # for each defined role, the formula that it was made from
        self.describers: list[Callable[[int], Iterable[Line]]] = []  # they give the further facts about a concept
        self.is_pooled: Callable[[int], bool] = lambda _: False  # whether closed names confine a `some`
        self.stand_ins: dict[int, int] = {}  # for each `count` atom, a restriction that asks for the same edges
        self._above: dict[int, frozenset[int]] = {}
        self._numbers = {entry: number for number, entry in enumerate(self.entries)}
        self.negations = {TOP: BOTTOM, BOTTOM: TOP}

    def _intern(self, entry: Entry) -> int:
        number = self._numbers.setdefault(entry, len(self.entries))
        if number == len(self.entries):
            self.entries.append(entry)
        return number

    def atom(self, kind: str, key: Hashable) -> int:
        return self._intern(Atom(kind, key, True))

    def kind(self, concept: int) -> str | None:
        """The kind of a positive atom."""
        entry = self.entries[concept]
        return entry.kind if isinstance(entry, Atom) and entry.positive else None

    def outline(self, concept: int, known_as: Callable[[int], Hashable]) -> Hashable:
        """The entry, with another name for each concept in it. Those all have lower numbers."""
        match entry := self.entries[concept]:
            case Junction():
                return entry.conjunctive, frozenset(map(known_as, entry.parts))
            case Restriction() | Counted():
                return *entry[:-2], known_as(entry.role), known_as(entry.filler)
            case Move():
                return entry.where, known_as(entry.inner)
            case RegionTest():
                return known_as(entry.left), entry.label, known_as(entry.right)
            case Atom("inverse", int(role), positive):
                return "inverse", known_as(role), positive
        return entry

    def is_plain(self, role: int) -> bool:
        return self.kind(role) in ("role", "inverse", "feature")

    def all_of(self, parts: Iterable[int]) -> int:
        return self._junction(True, self._merged(parts))

    def any_of(self, parts: Iterable[int]) -> int:
        return self._junction(False, parts)

    def _junction(self, conjunctive: bool, parts: Iterable[int]) -> int:
        neutral, absorbing = (TOP, BOTTOM) if conjunctive else (BOTTOM, TOP)
        distinct = set(parts) - {neutral}
        if absorbing in distinct:
            return absorbing
        return distinct.pop() if len(distinct) == 1 else self._intern(Junction(conjunctive, tuple(sorted(distinct))))

    def _merged(self, parts: Iterable[int]) -> Iterator[int]:
        """Join value restrictions that differ only in their label, so that a pair of nodes is decided once."""
        masks: defaultdict[tuple[int, int, int], int] = defaultdict(int)
        for part in parts:
            match self.entries[part]:
                case Restriction("only", role, filler) if isinstance(test := self.entries[role], RegionTest):
                    masks[test.left, test.right, filler] |= test.label
                case _:
                    yield part
        for (left, right, filler), mask in masks.items():
            yield self.only(self.test(left, mask, right), filler)

    def some(self, role: int, filler: int) -> int:
        return BOTTOM if BOTTOM in (role, filler) else self._intern(Restriction("some", role, filler))

    def only(self, role: int, filler: int) -> int:
        return TOP if role == BOTTOM or filler == TOP else self._intern(Restriction("only", role, filler))

    def at_least(self, number: int, role: int, filler: int) -> int:
        if number < 2:
            return self.some(role, filler) if number else TOP
        impossible = filler == BOTTOM or self.kind(role) == "feature"
        return BOTTOM if impossible else self._intern(Counted("min", number, role, filler))

    def remainder(self, concept: int, taken: int) -> int:
        """What a restriction asks of further successors, once so many have counted for it."""
        entry = self.entries[concept]
        if not taken or not isinstance(entry, Counted):
            return concept
        if entry.kind == "min":
            return self.at_least(max(0, entry.number - taken), entry.role, entry.filler)
        return self.negate(self.at_least(entry.number - taken + 1, entry.role, entry.filler))

    def inverse(self, role: int) -> int:
        """The inverse of any role. That of a plain role is plain too."""
        if not self.is_plain(role):
            return self.move(SWAP, role)
        if role in self.inverses:
            return self.inverses[role]
        self.inverses[inverse := self.atom("inverse", role)] = role
        return inverse

    def directed(self, role: int) -> int:
        """The role as the hierarchy knows it: an inverse is the negative of its role, and so needs no entry here."""
        return -self.inverses[role] if role in self.inverses else role

    def undirected(self, directed: int) -> int:
        """The entry for a role of the hierarchy."""
        return self.inverse(-directed) if directed < 0 else directed

    def roles_above(self, role: int) -> frozenset[int]:
        """The role and the plain roles that include it. Ask only once all axioms are in."""
        if role not in self._above:
            self._above[role] = frozenset(map(self.undirected, sorted(self.hierarchy.above(self.directed(role)))))
        return self._above[role]

    def family(self, role: int) -> int:
        """A number that is shared by the plain roles that inclusions connect."""
        return self.hierarchy.families.find(self.directed(role))

    def asks(self, concept: int) -> bool:
        """Whether the concept asks for a successor."""
        entry = self.entries[concept]
        return isinstance(entry, Restriction | Counted) and entry.kind in ("some", "min")

    def value_restrictions(self, concept: int) -> list[tuple[int, int]]:
        """The role and filler of an `only`, and those of the further ones that it stands for on transitive roles."""
        _, role, filler = cast(Restriction, self.entries[concept])
        onwards = map(self.undirected, self.hierarchy.travels_along(self.directed(role)))
        return [(role, filler), *((along, self.only(along, filler)) for along in onwards)]

    def fillers(self, concept: int) -> list[int]:
        """The fillers that the programs are told of for a restriction."""
        match self.entries[concept]:
            case Restriction("only"):
                return [filler for _, filler in self.value_restrictions(concept)]
            case Counted("max", _, _, filler):
                return [self.negate(filler)]
            case Restriction(filler=filler) | Counted(filler=filler):
                return [filler]
        return []

    def test(self, left: int, label: int, right: int) -> int:
        return self._intern(RegionTest(left, label, right)) if label else BOTTOM

    def move(self, where: tuple[str, int], inner: int) -> int:
        entry = self.entries[inner]
        if where == SWAP and isinstance(entry, RegionTest):
            return self.test(entry.right, rcc8_labels.converse(entry.label), entry.left)
        return inner if inner in (TOP, BOTTOM) else self._intern(Move(where, inner))

    def first(self, concept: int) -> int:
        """Of a pair: its first node has the concept."""
        return self.move(("beside", ALONE), concept)

    def negate(self, concept: int) -> int:
        if concept not in self.negations:
            self.negations[concept] = negation = self._negation(self.entries[concept])
            self.negations.setdefault(negation, concept)
        return self.negations[concept]

    def _negation(self, entry: Entry) -> int:
        match entry:
            case Atom():
                return self._intern(entry._replace(positive=not entry.positive))
            case Junction():
                return (self.any_of if entry.conjunctive else self.all_of)([*map(self.negate, entry.parts)])
            case Restriction():
                return (self.only if entry.kind == "some" else self.some)(entry.role, self.negate(entry.filler))
            case Counted("min", number, role, filler):
                return self._intern(Counted("max", number - 1, role, filler))
            case Counted(_, number, role, filler):
                return self.at_least(number + 1, role, filler)
            case Move():
                return self.move(entry.where, self.negate(entry.inner))
            case RegionTest():
                left, right = (
                    BOTTOM if feature == CONSTANT else self.first(self.negate(feature))
                    for feature in (entry.left, entry.right)
                )
                return self.any_of([left, self.move(SWAP, right), self.complement(entry)])

    def complement(self, test: RegionTest) -> int:
        return self.test(test.left, rcc8_labels.ANY & ~test.label, test.right)

    def leaves(self, concept: int, *, conjunctive: bool) -> list[int]:
        """The conjuncts, or the disjuncts, through any depth of nesting."""
        found, seen, stack = [], set(), [concept]
        while stack:
            if (part := stack.pop()) not in seen:
                seen.add(part)
                entry = self.entries[part]
                if isinstance(entry, Junction) and entry.conjunctive == conjunctive:
                    stack.extend(entry.parts)
                else:
                    found.append(part)
        return sorted(found)
