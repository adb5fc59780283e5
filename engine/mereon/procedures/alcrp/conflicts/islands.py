"""Divides the individuals into *islands*: the connected components of the graph of facts and related values.

If no concept reaches from one island to another, the disjoint union of models of the islands is a model of all facts.
So each conflict lies within the islands that its assumptions mention, and an island must be ground again only when its
facts change or something new is asked of it. Values connect their owners only as far as some concept looks: regions
that meet if there is a test on RCC8 relations, and the pairs of each joined role that is in use.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.solvers import program_loader
from mereon.kb.version_cache import VersionCache
from mereon.language.concepts import ORDERED_TYPES
from mereon.language.value_types import SHAPES
from mereon.procedures.alcrp.conflicts import records
from mereon.procedures.alcrp.translation.concept_table import ALONE
from mereon.procedures.alcrp.translation.join_targets import Targets
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau
from mereon.procedures.alcrp.translation.translator import Claim


class Links(NamedTuple):
    """What connects individuals besides the assertions about pairs."""

    meeting_regions: bool
    joined_roles: tuple[tuple[int, Targets], ...]

    @classmethod
    def of(cls, fragment: Fragment) -> "Links":
        return cls(fragment.reads_map, tuple(fragment.joined.items()))


class Islands:
    """The islands of one tableau, for the fragments that look along the same `links`. Each is known by its first node.

    The keys that it gives to facts and assumptions use names instead of this tableau's numbers, so that they stay the
    same in later versions of the knowledge base.
    """

    def __init__(self, tableau: Tableau, memory: VersionCache, links: Links) -> None:
        self._tableau = tableau
        self._links = links
        self._memory = memory
        self._names: dict[int, Hashable] = {node: name for name, node in tableau.translator.nodes.items()}
        self._concepts: list[Hashable] = []
        self._islands_of: dict[int, frozenset[int]] = {}
        self._keys: dict[int, records.AssumptionKey] = {}

    def stay_apart(self, assumptions: Collection[int]) -> bool:
        """Whether neither the facts nor these assumptions reach beyond their islands. A user's rules might."""
        tableau = self._tableau
        if program_loader.are_replaced() or not tableau.fragment(assumptions).local:
            return False
        constants = set(tableau.translator.constants.values())
        said = (tableau.facts.claims, *map(tableau.assumptions.__getitem__, assumptions))
        return not constants or all(constants.isdisjoint(claim[:2]) for claims in said for claim in claims)

    @cached_property
    def members(self) -> dict[int, list[int]]:
        """The nodes of each island."""
        tableau, partition = self._tableau, Partition[int]()
        if self._links.meeting_regions:
            owners: dict[int, int] = {}
            for (node, _), region in tableau.located.items():
                partition.join(node, owners.setdefault(region, node))
            for x, y, _ in tableau.spatial_index.pairs():
                if x in owners and y in owners:
                    partition.join(owners[x], owners[y])
        for role, targets in self._links.joined_roles:
            for pair in tableau.known.pairs_into(role, targets) or ():
                partition.join(*pair)
        for node, partner, _ in tableau.facts.claims:
            if partner != ALONE:
                partition.join(node, partner)
        nodes = dict.fromkeys([*tableau.individuals, *(claim.node for claim in tableau.facts.claims)])
        return {group[0]: group for group in partition.groups(nodes)}

    @cached_property
    def _island_of(self) -> dict[int, int]:
        return {node: island for island, nodes in self.members.items() for node in nodes}

    def of_assumption(self, assumption: int) -> frozenset[int]:
        """The islands of its nodes. A node that the facts do not mention is an island by itself."""
        if (found := self._islands_of.get(assumption)) is None:
            nodes = [node for claim in self._tableau.assumptions[assumption] for node in claim[:2] if node != ALONE]
            found = self._islands_of[assumption] = frozenset(map(self._island_of.get, nodes, nodes))
        return found

    def key(self, assumption: int) -> records.AssumptionKey:
        if (key := self._keys.get(assumption)) is None:
            key = self._keys[assumption] = frozenset(map(self._claim, self._tableau.assumptions[assumption]))
        return key

    def _claim(self, claim: Claim) -> Hashable:
        node, partner, concept = claim
        table, concepts = self._tableau.table, self._concepts
        while len(concepts) <= concept:
            concepts.append(self._memory.token(table.outline(len(concepts), concepts.__getitem__)))
        return self._names.get(node, node), self._names.get(partner, partner), concepts[concept]

    @cached_property
    def _facts(self) -> dict[int, frozenset[Hashable]]:
        tableau, island_of, names = self._tableau, self._island_of, self._names
        told: defaultdict[int, list[Hashable]] = defaultdict(list)
        for node in tableau.individuals:
            told[island_of[node]].append(names.get(node, node))
        for claim in tableau.facts.claims:
            told[island_of[claim.node]].append(self._claim(claim))
        for (node, feature), value in tableau.facts.values.items():
            told[island_of[node]].append((names[node], feature, value))
        return {island: frozenset(facts) for island, facts in told.items()}

    @cached_property
    def _tokens(self) -> dict[int, Hashable]:
        """An island's token is that of an earlier one with the same members, under the same terminology."""
        tableau, token = self._tableau, self._memory.token
        # Any other kind of value, such as an image, may stand for a file that has changed.
        has_files = not {*tableau.translator.vocabulary.types.values()} <= {*ORDERED_TYPES, *SHAPES.types}
        terminology = object() if has_files else token(tableau.terminology.statements)
        return {
            island: token((terminology, frozenset(map(self._names.get, nodes))))
            for island, nodes in self.members.items()
        }

    def known_conflicts(self, islands: list[int], shared: Iterable[int]) -> records.KnownConflicts:
        """What is known of these islands under these shared assumptions. What the caller adds to it is kept."""
        if not all(island in self.members for island in islands):
            return {}
        history: list[records.ConflictRecord] = self._memory.recall(
            frozenset(map(self._tokens.__getitem__, islands)), list
        )
        first, *others = map(self._facts.__getitem__, islands)
        return records.known_conflicts(
            history, first.union(*others) if others else first, frozenset(map(self.key, shared))
        )
