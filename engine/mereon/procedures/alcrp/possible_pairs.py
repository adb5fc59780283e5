"""Upper bounds on the pairs of individuals of which a plain role, or a role defined on values, can hold.

A pair outside a bound is proved not to be an answer, so it never reaches the tableau. Where no bound can be proved,
there is none, and every pair is tried.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.domains import rcc8_labels
from mereon.backends.solvers import answer_sets, program_loader
from mereon.procedures.alcrp.edge_sources import EdgeSources
from mereon.procedures.alcrp.translation.concept_table import RegionTest
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim

Holders = Callable[[int], set[int]]  # for a feature, the nodes that may have it. Unnamed ones count as one node
_NAMED_MERGE = (1,)  # the argument of `fails` in possible_edges.lp that leaves the connected components


class PairSet(NamedTuple):
    """Pairs of nodes: those that are listed, and for each block all from its first set to its second."""

    listed: set[tuple[int, int]]
    blocks: list[tuple[set[int], set[int]]]

    @property
    def size(self) -> int:
        return len(self.listed) + sum(len(lefts) * len(rights) for lefts, rights in self.blocks)

    def converse(self) -> "PairSet":
        return PairSet({(y, x) for x, y in self.listed}, [(rights, lefts) for lefts, rights in self.blocks])

    def partners(self) -> dict[int, list[set[int]]]:
        """For each first node, some sets that together hold its second nodes. Blocks are not multiplied out."""
        own: defaultdict[int, set[int]] = defaultdict(set)
        for x, y in self.listed:
            own[x].add(y)
        found = {x: [ys] for x, ys in own.items()}
        for lefts, rights in self.blocks:
            for x in lefts if rights else ():
                found.setdefault(x, []).append(rights)
        return found


class _EdgeBound(NamedTuple):
    """The possible edges by role. If individuals may merge, there are only the groups that no edge leaves."""

    edges: dict[int, set[tuple[int, int]]] | None
    components: list[set[int]] | None


class PossibleEdges:
    """The edges of plain roles that the facts may entail, together with any consistent choice of further assertions.

    Nothing is worked out until a pattern has a role in it.
    """

    def __init__(self, tableau: Tableau) -> None:
        self._tableau = tableau
        self._unread: list[Claim] = list(tableau.facts.claims)
        self._samples: dict[int, Claim] = {}  # for each concept that may be asserted, one such claim
        self._latest: tuple[tuple[int, int], _EdgeBound] | None = None

    def allow(self, claims: Iterable[Claim]) -> None:
        """Widen the bound for assertions that may come to hold, such as the conclusions of defaults."""
        self._unread += claims

    @cached_property
    def _sources(self) -> EdgeSources:
        return EdgeSources(self._tableau.table)

    def version(self) -> tuple[int, int]:
        """It changes whenever the bound may have."""
        while self._unread:
            self._sources.add(claim := self._unread.pop())
            self._samples[claim.concept] = claim
        translator = self._tableau.translator
        unseen = len(self._samples) if translator.closed.names or translator.subroles.below else 0
        return len(self._sources) + unseen, len(self._tableau.translator.nodes)

    def are_listed(self) -> bool:
        """Whether the bound lists single edges, and so is about as small as the facts."""
        return self._bound().edges is not None

    def pairs(self, role: int, lefts: set[int], rights: set[int], holders: Holders) -> PairSet | None:
        """The pairs of these nodes that may be in a role, which is no inverse. None if any pair may be."""
        translator = self._tableau.translator
        if not translator.vocabulary.aliases and (stated := translator.closed.pairs(role)) is not None:
            ends = ((translator.nodes.get(x), translator.nodes.get(y)) for x, y in stated)
            return PairSet({(x, y) for x, y in ends if x in lefts and y in rights}, [])
        edges, components = self._bound()
        if self._may_name_witnesses(role):
            return None
        if below := translator.subroles.defined_below(role):
            return (
                None if edges is None else self._with_defined(role, edges.get(role, ()), below, lefts, rights, holders)
            )
        if edges is not None:
            return PairSet({(x, y) for x, y in edges.get(role, ()) if x in lefts and y in rights}, [])
        return None if components is None else PairSet(set(), [(one & lefts, one & rights) for one in components])

    def _may_name_witnesses(self, role: int) -> bool:
        """Whether a closed name or a counted neighbour can force an edge that possible_edges.lp does not foresee."""
        tableau, sources = self._tableau, self._sources
        if not (tableau.translator.closed.names or sources.limits_neighbours):
            return False
        if tableau.translator.vocabulary.aliases:
            return True
        families = {tableau.table.hierarchy.families.find(way * one) for one in sources.in_tree for way in (1, -1)}
        if not (tableau.table.family(role) in families or (families and tableau.table.chains)):
            return False
        # The successors on a modal role are never named.
        return str(role) not in tableau.fragment([tableau.assumption(self._samples.values())]).modal

    def _with_defined(
        self,
        role: int,
        edges: Iterable[tuple[int, int]],
        below: list[int],
        lefts: set[int],
        rights: set[int],
        holders: Holders,
    ) -> PairSet | None:
        """The bound for a role that includes defined ones, given the edges that it may have without them."""
        tableau = self._tableau
        has_paths = role in tableau.table.hierarchy.composite
        found = PairSet({(x, y) for x, y in edges if has_paths or (x in lefts and y in rights)}, [])
        for lower in below:
            if not (sides := tableau.sides(lower)):
                return None
            starts, ends = (set.intersection(*map(holders, features)) for features in sides)
            starts, ends = (starts, ends) if has_paths else (starts & lefts, ends & rights)
            stated = stated_pairs(tableau, lower, starts, ends)
            if not stated or (has_paths and (stated.open_lefts or stated.open_rights)):
                return None
            listed, blocks = stated.bound(starts, ends)
            found = PairSet(found.listed | listed, found.blocks + blocks)
        if has_paths and not (self._sources.in_tree and (tableau.translator.closed.names or tableau.table.chains)):
            return _paths(found.listed, lefts, rights)
        return None if has_paths else found

    def _bound(self) -> _EdgeBound:
        version = self.version()
        if not self._latest or self._latest[0] != version:
            self._latest = version, self._derive()
        return self._latest[1]

    def _derive(self) -> _EdgeBound:
        sources = self._sources
        if not sources.understood or (sources.identified and sources.towards):
            return _EdgeBound(None, None)
        if self._tableau.translator.subroles.hide_edges(sources.limited):
            return _EdgeBound(None, None)
        if sources.identified:
            return _EdgeBound(None, self._components())
        may_merge = sources.limited and self._tableau.translator.vocabulary.aliases
        has_work = sources.included or sources.chain or sources.towards or sources.loop or may_merge
        if not has_work and not program_loader.are_replaced():
            return _EdgeBound(sources.stated, None)
        atoms = next(answer_sets.shown(["alcrp/possible_edges"], "".join(self._facts())))
        if failures := atoms.get("fails"):
            return _EdgeBound(None, self._components() if failures == [_NAMED_MERGE] else None)
        edges = defaultdict(set)
        for x, y, role in atoms.get("possible", ()):
            edges[role].add((x, y))
        return _EdgeBound(edges, None)

    def _facts(self) -> Iterator[str]:
        sources, translator = self._sources, self._tableau.translator
        for name, node in translator.nodes.items():
            yield f"node({node})." + f"alias({node})." * (name in translator.vocabulary.aliases)
        for role, pairs in sources.stated.items():
            yield from (f"stated({x},{y},{role})." for x, y in pairs)
        for predicate, roles in (("loop", sources.loop), ("in_tree", sources.in_tree), ("limited", sources.limited)):
            yield from (f"{predicate}({role})." for role in roles)
        for predicate, rows in (("towards", sources.towards), ("included", sources.included), ("chain", sources.chain)):
            yield from (f"{predicate}{row}." for row in rows)

    def _components(self) -> list[set[int]]:
        partition = Partition[int]()
        for pairs in (self._sources.identified, *self._sources.stated.values()):
            for pair in pairs:
                partition.join(*pair)
        return list(map(set, partition.groups(self._tableau.translator.nodes.values())))


def _paths(edges: Iterable[tuple[int, int]], lefts: set[int], rights: set[int]) -> PairSet:
    """The pairs of these nodes that a path connects. The search goes out from the side that has fewer."""
    if len(rights) < len(lefts):
        return _paths([(y, x) for x, y in edges], rights, lefts).converse()
    successors = defaultdict(set)
    for x, y in edges:
        successors[x].add(y)
    blocks = []
    for start in lefts:
        reached, stack = set[int](), [start]
        while stack:
            stack += (new := successors[stack.pop()] - reached)
            reached |= new
        blocks.append(({start}, reached & rights))
    return PairSet(set(), blocks)


class StatedPairs(NamedTuple):
    """The pairs that stated values put in a defined role, and on each side the nodes that lack such a value."""

    pairs: Collection[tuple[int, int]]
    open_lefts: set[int]
    open_rights: set[int]
    loops: Collection[int] = ()  # further nodes without such a value, which can be paired only with themselves

    def bound(self, lefts: set[int], rights: set[int]) -> PairSet:
        """The pairs that the stated values do not rule out."""
        listed = {*self.pairs, *((node, node) for node in self.loops)}
        return PairSet(listed, [(self.open_lefts, rights), (lefts - self.open_lefts, self.open_rights)])


def has_stated_pairs(tableau: Tableau, role: int) -> bool:
    """Whether an index lists the role's pairs. Of regions, it lists only those that meet."""
    test = tableau.table.entries[role]
    return bool(tableau.sides(role)) and not (isinstance(test, RegionTest) and test.label & rcc8_labels.DC)


def stated_pairs(tableau: Tableau, role: int, lefts: set[int], rights: set[int]) -> StatedPairs | None:
    """What the stated values of these nodes say of a defined role. None if no index can tell."""
    if not has_stated_pairs(tableau, role):
        return None
    if isinstance(test := tableau.table.entries[role], RegionTest):
        return _map_pairs(tableau, test, lefts, rights)
    known = tableau.known
    if not (join := known.join(role)) or (pairs := known.pairs_between(role, lefts, rights)) is None:
        return None
    return StatedPairs(pairs, lefts - known.stated(join.this), rights - known.stated(join.that))


def _map_pairs(tableau: Tableau, test: RegionTest, lefts: set[int], rights: set[int]) -> StatedPairs:
    left_owners, right_owners = _by_region(tableau, lefts, test.left), _by_region(tableau, rights, test.right)
    open_lefts, open_rights = set(left_owners.pop(None, ())), set(right_owners.pop(None, ()))
    forward = set(rcc8_labels.relations(test.label))
    backward = set(map(rcc8_labels.converse_relation, forward))
    listed: set[tuple[int, int]] = set()
    for x, y, relation in [*tableau.spatial_index.pairs(), *((region, region, "eq") for region in left_owners)]:
        if relation in forward and x in left_owners and y in right_owners:
            listed.update(product(left_owners[x], right_owners[y]))
        if relation in backward and y in left_owners and x in right_owners:
            listed.update(product(left_owners[y], right_owners[x]))
    return StatedPairs(listed, open_lefts, open_rights)


def _by_region(tableau: Tableau, nodes: Collection[int], feature: int) -> dict[int | None, list[int]]:
    owners: dict[int | None, list[int]] = {}
    for node in nodes:
        owners.setdefault(tableau.located.get((node, feature)), []).append(node)
    return owners
