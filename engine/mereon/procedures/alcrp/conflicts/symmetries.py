"""Saves asking the same question of individuals that nothing tells apart.

Two individuals are *symmetric* if swapping them maps the facts onto themselves, and the shared assumptions too. An
example is two areas that lie in one country and meet nothing else. The swap then maps conflicts to conflicts. So of
the queries that say the same of symmetric individuals, only one *representative* is ground and solved. And
of symmetric individuals that are each an island by themselves, one is ground and the others get copies of its
conflicts.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.procedures.alcrp.translation.concept_table import ALONE, Atom, Move, ValueCheck
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau
from mereon.procedures.alcrp.translation.translator import Claim

_SELF = -1
_FEW_SHARED = 7  # assumptions about one individual, whose subsets the first steps of any search exhaust


def _seen_from(node: int, claims: Iterable[Claim]) -> frozenset[tuple[int, int, int]]:
    """The claims with the node blanked out, so that the same claims about another node compare equal."""
    return frozenset([(_SELF if x == node else x, _SELF if y == node else y, concept) for x, y, concept in claims])


class _Observed(NamedTuple):
    """What the concepts of a fragment can see of the stated values."""

    features: frozenset[str]  # their values count in full
    tests: tuple[int, ...]  # only their outcomes count
    joined: tuple[tuple[int, frozenset[int] | None], ...]  # only the pairs of these roles count, into these targets
    regions: int | None  # None unless RCC8 relations count; else the number of constants on the map


class SymmetryClasses:
    """Groups the named nodes that have the same concepts, edges and neighbours, and values that no test tells apart."""

    def __init__(self, tableau: Tableau) -> None:
        self._tableau = tableau
        self._classes: dict[_Observed, dict[int, int]] = {}

    def classes(self, fragment: Fragment) -> dict[int, int]:
        """The number of each node's class. A node that some concept names is symmetric to no other, and has none."""
        tableau, named = self._tableau, set[int]()
        for entry in tableau.table.entries:
            if isinstance(entry, Move):
                named.add(entry.where[1])
            elif isinstance(entry, Atom) and isinstance(entry.key, ValueCheck):
                roots = (root for root, _ in entry.key.slots if isinstance(root, c.Subject))
                named.update(map(tableau.translator.node, roots))
            elif isinstance(entry, Atom) and entry.kind == "nominal" and isinstance(entry.key, int):
                named.add(entry.key)
        if (observed := self._observed(fragment)) not in self._classes:
            self._classes[observed] = self._classify(observed)
        return {node: kind for node, kind in self._classes[observed].items() if node not in named}

    def _observed(self, fragment: Fragment) -> _Observed:
        tableau, known, types = self._tableau, self._tableau.known, self._tableau.translator.vocabulary.types
        tests, read, in_full = [], set[str](), set[str]()
        for concept in sorted(fragment.concepts - fragment.spared):
            if check := known.check(concept):
                features = {feature for _, feature in check.slots}
                outcomes = known.outcomes(concept) or {}
                tests += [concept] * bool(outcomes)
                read |= features
                if any(feature in features and node not in outcomes for node, feature in tableau.facts.values):
                    in_full |= features
        geometric = {feature for feature, kind in types.items() if kind in ("region", "shape")}
        if fragment.reads_map and read & geometric:  # a known region bounds the measures of unknown ones near it
            in_full |= geometric
        regions = len(tableau.translator.constants) if fragment.reads_map else None
        return _Observed(frozenset(in_full), tuple(tests), tuple(fragment.joined.items()), regions)

    def _classify(self, observed: _Observed) -> dict[int, int]:
        tableau = self._tableau
        traits: defaultdict[int, list[Hashable]] = defaultdict(list)
        for claim in tableau.facts.claims:
            x, y, concept = claim
            for node in {x, y} if y != ALONE else ():
                traits[node].append(_seen_from(node, [claim]))
            if y == ALONE:
                traits[x].append(concept)
        for node, trait in tableau.translator.closed.traits():
            traits[node].append(trait)
        for (node, feature), value in tableau.facts.values.items():
            traits[node].append((feature, value) if feature in observed.features else feature)
        for test in observed.tests:
            for node, truth in (tableau.known.outcomes(test) or {}).items():
                traits[node].append(("test", test, truth))
        for role, targets in observed.joined:
            for x, y in tableau.known.pairs_into(role, targets) or ():
                traits[x].append(("to", role, _SELF if x == y else y))
                traits[y].append(("from", role, _SELF if x == y else x))
        for node, trait in self._on_the_map() if observed.regions is not None else ():
            traits[node].append(trait)
        numbers: dict[Hashable, int] = {}
        aliases = tableau.translator.vocabulary.aliases
        return {
            node: numbers.setdefault((name in aliases, frozenset(traits[node])), len(numbers))
            for node, name in tableau.named.items()
        }

    def _on_the_map(self) -> Iterator[tuple[int, Hashable]]:
        """Each owner of a known region, with the relations of that region to others."""
        located, around = self._tableau.known_regions(), defaultdict(list)
        for x, y, relation in self._tableau.spatial_index.pairs():
            around[x].append((y, relation))
            around[y].append((x, rcc8_labels.converse_relation(relation)))
        owners = Counter(located.values())
        for (node, holder), region in located.items():
            yield node, (holder, region if owners[region] > 1 else frozenset(around[region]))


class QueryRepresentatives:
    """Picks a representative for each set of symmetric queries, and copies its conflicts to the others."""

    def __init__(self, tableau: Tableau, classes: dict[int, int], shared: Iterable[int]) -> None:
        self._tableau = tableau
        involved: defaultdict[int, list[Hashable]] = defaultdict(list)
        for claims in map(tableau.assumptions.__getitem__, shared):
            for node in {end for claim in claims for end in claim[:2]} - {ALONE}:
                involved[node].append(_seen_from(node, claims))
        numbers: dict[Hashable, int] = {}
        self._classes = {
            node: numbers.setdefault((kind, frozenset(involved.get(node, ()))), len(numbers))
            for node, kind in classes.items()
        }
        self._busy = {node for node, assumptions in involved.items() if len(assumptions) > _FEW_SHARED}
        self._copies: defaultdict[int, list[int]] = defaultdict(list)  # for a ground node, those that it stands for
        self._firsts: dict[Hashable, int] = {}
        self._representatives: dict[int, int] = {}
        self._represented: defaultdict[int, list[int]] = defaultdict(list)

    def choose(self, queries: Iterable[int]) -> list[int]:
        """Takes in these queries, and returns their representatives. Only a query about one node can have another."""
        found: dict[int, None] = {}
        for query in queries:
            if (representative := self._representatives.get(query)) is None:
                claims, representative = self._tableau.assumptions[query], query
                node = claims[0].node if claims else ALONE
                if node in self._classes and all(x == node and y in (ALONE, node) for x, y, _ in claims):
                    representative = self._firsts.setdefault((self._classes[node], _seen_from(node, claims)), query)
                    self._represented[representative].append(query)
                self._representatives[query] = representative
            found[representative] = None
        return list(found)

    def leave_out(self, solitary: Iterable[int], queries: Iterable[int]) -> set[int]:
        """Of nodes that nothing connects with any other, those that need not be ground beside these queries."""
        asked = {end for query in queries for claim in self._tableau.assumptions[query] for end in claim[:2]}
        originals: dict[int, int] = {}
        for node in sorted(solitary, key=lambda node: (node not in asked, node)):
            if node in self._classes and node not in self._busy:
                original = originals.setdefault(self._classes[node], node)
                self._copies[original] += [node] * (node != original and node not in asked)
        return set[int]().union(*self._copies.values())

    def of(self, query: int) -> int:
        return self._representatives.get(query, query)

    def swapped(self, assumptions: Iterable[int], query: int) -> Iterator[int]:
        """The assumptions with the individuals of a query and of its representative exchanged."""
        tableau = self._tableau
        ends = [tableau.assumptions[one][0].node for one in (query, self.of(query))] if self.of(query) != query else []
        return self._renamed(assumptions, dict(zip(ends, reversed(ends), strict=True)))

    def _renamed(self, assumptions: Iterable[int], swap: dict[int, int]) -> Iterator[int]:
        tableau = self._tableau
        for assumption in assumptions:
            claims = tableau.assumptions[assumption]
            moved = tuple([Claim(swap.get(x, x), swap.get(y, y), concept) for x, y, concept in claims])
            yield assumption if moved == claims else tableau.assumption(moved)

    def images(self, conflict: frozenset[int], representative: int) -> Iterator[frozenset[int]]:
        """A conflict that was found for a query, as the queries that it represents have it.

        If the query takes no part in it, then as the nodes that were left out have it.
        """
        if representative in conflict:
            others, queries = conflict - {representative}, self._represented.get(representative, ())
            yield from (frozenset([one, *self.swapped(others, one)]) for one in queries if one != representative)
        elif conflict and self._copies:
            for node in {claim.node for one in conflict for claim in self._tableau.assumptions[one]}:
                yield from (frozenset(self._renamed(conflict, {node: copy})) for copy in self._copies.get(node, ()))
