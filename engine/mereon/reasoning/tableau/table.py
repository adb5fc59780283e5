"""Concepts in negation normal form, numbered so that equal ones share a number."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from mereon.domains import labels

TOP, BOTTOM = 0, 1
ALONE = 0  # the partner of a node in a concept that is not about a pair
CONSTANT = 0  # the feature by which a pseudo-node holds a constant region
SWAP, TWICE = ("swap", 0), ("twice", 0)


class Atom(NamedTuple):
    """`kind` is name, region or value (a feature has one), role, inverse, feature, check or opaque."""

    kind: str
    key: Hashable
    positive: bool


class Junction(NamedTuple):
    conjunctive: bool
    parts: tuple[int, ...]


class Restriction(NamedTuple):
    kind: str
    role: int
    filler: int


class Move(NamedTuple):
    where: tuple[str, int]
    inner: int


class Test(NamedTuple):
    """Of a pair of nodes: their features have regions that stand in the label."""

    left: int
    label: int
    right: int


Entry = Atom | Junction | Restriction | Move | Test


class ConceptTable:
    """A role is a concept of pairs. A region feature is known by the number of the atom that says it has a value."""

    def __init__(self) -> None:
        self.entries: list[Entry] = [Junction(True, ()), Junction(False, ())]
        self.axioms: defaultdict[int, list[int]] = defaultdict(list)  # what each trigger implies
        self.transitive: set[int] = set()
        self._numbers = {entry: number for number, entry in enumerate(self.entries)}
        self._negations = {TOP: BOTTOM, BOTTOM: TOP}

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
                case Restriction("only", role, filler) if isinstance(test := self.entries[role], Test):
                    masks[test.left, test.right, filler] |= test.label
                case _:
                    yield part
        for (left, right, filler), mask in masks.items():
            yield self.only(self.test(left, mask, right), filler)

    def some(self, role: int, filler: int) -> int:
        return BOTTOM if BOTTOM in (role, filler) else self._intern(Restriction("some", role, filler))

    def only(self, role: int, filler: int) -> int:
        return TOP if role == BOTTOM or filler == TOP else self._intern(Restriction("only", role, filler))

    def test(self, left: int, label: int, right: int) -> int:
        return self._intern(Test(left, label, right)) if label else BOTTOM

    def move(self, where: tuple[str, int], inner: int) -> int:
        entry = self.entries[inner]
        if where == SWAP and isinstance(entry, Test):
            return self.test(entry.right, labels.converse(entry.label), entry.left)
        return inner if inner in (TOP, BOTTOM) else self._intern(Move(where, inner))

    def first(self, concept: int) -> int:
        """Of a pair: its first node has the concept."""
        return self.move(("beside", ALONE), concept)

    def negate(self, concept: int) -> int:
        if concept not in self._negations:
            self._negations[concept] = negation = self._negation(self.entries[concept])
            self._negations.setdefault(negation, concept)
        return self._negations[concept]

    def _negation(self, entry: Entry) -> int:
        match entry:
            case Atom():
                return self._intern(entry._replace(positive=not entry.positive))
            case Junction():
                return (self.any_of if entry.conjunctive else self.all_of)([*map(self.negate, entry.parts)])
            case Restriction():
                return (self.only if entry.kind == "some" else self.some)(entry.role, self.negate(entry.filler))
            case Move():
                return self.move(entry.where, self.negate(entry.inner))
            case Test():
                left, right = (
                    BOTTOM if feature == CONSTANT else self.first(self.negate(feature))
                    for feature in (entry.left, entry.right)
                )
                return self.any_of([left, self.move(SWAP, right), self._complement(entry)])

    def _complement(self, test: Test) -> int:
        return self.test(test.left, labels.ANY & ~test.label, test.right)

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

    def facts(self, roots: Iterable[int]) -> str:
        """The part of the table that the roots can reach, as the programs read it."""
        lines: dict[str, None] = {}
        seen: set[int] = set()
        stack = [TOP, BOTTOM, *roots]
        while stack:
            if (concept := stack.pop()) not in seen:
                seen.add(concept)
                for line, *mentioned in self._describe(concept):
                    lines[line] = None
                    stack.extend(mentioned)
        for one, other in self._negations.items():
            if one in seen and other in seen:
                lines[f"opposite({one},{other})."] = lines[f"opposite({other},{one})."] = None
        return "".join(lines)

    def _describe(self, concept: int) -> Iterator[tuple[str, *tuple[int, ...]]]:
        """Facts about one concept, each with the concepts that it mentions."""
        for consequence in self.axioms.get(concept, ()):
            yield f"implies({concept},{consequence}).", consequence
        match entry := self.entries[concept]:
            case Junction():
                for part in entry.parts:
                    yield f"{'conjunct' if entry.conjunctive else 'option'}({concept},{part}).", part
            case Restriction(kind, role, filler):
                yield f"{kind}({concept},{role},{filler}).", filler
                yield self._describe_role(role, kind)
            case Move((where, node), inner):
                yield f"move({concept},{where if where in ('swap', 'twice') else f'{where}({node})'},{inner}).", inner
            case Test(left, label, right):
                members = "".join(f"member({label},{relation})." for relation in labels.relations(label))
                yield f"test({concept},{left},{label},{right}).{members}", left, right
            case Atom("check" | "opaque"):
                yield (f"{entry.kind}({concept}).",)
            case Atom("region", _, True):
                yield (f"regional({concept}).",)
            case Atom(_, _, True) if self.is_plain(concept):
                yield (f"plain({concept}).",)
                if entry.kind == "feature":
                    yield (f"functional({concept}).",)
                if concept in self.transitive:
                    yield (f"transitive({concept}).",)

    def _describe_role(self, role: int, kind: str) -> tuple[str, *tuple[int, ...]]:
        if isinstance(test := self.entries[role], Test):
            return f"sparse({role},{self._complement(test)}).", role, self._complement(test)
        if kind == "only" and not self.is_plain(role):
            return f"eager({role},{self.negate(role)}).", role, self.negate(role)
        return "", role
