"""Saves asking the same question of individuals that nothing tells apart.

Two individuals are *symmetric* if swapping them maps the facts onto themselves, and the shared assumptions too. An
example is two areas that lie in one country and meet nothing else. The swap then maps conflicts to conflicts. So of
the queries that say the same of symmetric individuals, only one *representative* is ground and solved.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.procedures.alcrp.translation.concept_table import ALONE, Atom, Move, ValueCheck
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim

_SELF = -1


def _seen_from(node: int, claims: Iterable[Claim]) -> frozenset[tuple[int, int, int]]:
    """The claims with the node blanked out, so that the same claims about another node compare equal."""
    return frozenset([(_SELF if x == node else x, _SELF if y == node else y, concept) for x, y, concept in claims])


class SymmetryClasses:
    """Groups the named nodes that have the same concepts, values, edges and neighbours on the map."""

    def __init__(self, tableau: Tableau) -> None:
        self._tableau = tableau
        self._basis: object = None
        self._classes: dict[int, int] = {}

    def classes(self) -> dict[int, int]:
        """The number of each node's class. A node that some concept names is symmetric to no other, and has none."""
        tableau, named, checked = self._tableau, set[int](), set[str]()
        for entry in tableau.table.entries:
            if isinstance(entry, Move):
                named.add(entry.where[1])
            elif isinstance(entry, Atom) and isinstance(entry.key, ValueCheck):
                checked.update(feature for _, feature in entry.key.slots)
                roots = (root for root, _ in entry.key.slots if isinstance(root, c.Subject))
                named.update(map(tableau.translator.node, roots))
            elif isinstance(entry, Atom) and entry.kind == "nominal" and isinstance(entry.key, int):
                named.add(entry.key)
        if self._basis != (basis := (checked, len(tableau.translator.constants))):
            self._basis, self._classes = basis, self._classify(checked)
        return {node: kind for node, kind in self._classes.items() if node not in named}

    def _classify(self, checked: set[str]) -> dict[int, int]:
        """A region counts only by its relations to others, unless a test on values reads it: then it is `checked`."""
        tableau = self._tableau
        traits: defaultdict[int, list[Hashable]] = defaultdict(list)
        for claim in tableau.facts.claims:
            x, y, concept = claim
            for node in {x, y} if y != ALONE else ():
                traits[node].append(_seen_from(node, [claim]))
            if y == ALONE:
                traits[x].append(concept)
        vocabulary = tableau.translator.vocabulary
        for (node, feature), value in tableau.facts.values.items():
            if feature in checked or vocabulary.types[feature] != "region":
                traits[node].append((feature, value))
        located, around = tableau.known_regions(), defaultdict(list)
        for x, y, relation in tableau.spatial_index.pairs():
            around[x].append((y, relation))
            around[y].append((x, rcc8_labels.converse_relation(relation)))
        owners = Counter(located.values())
        for (node, holder), region in located.items():
            traits[node].append((holder, region if owners[region] > 1 else frozenset(around[region])))
        numbers: dict[Hashable, int] = {}
        return {
            node: numbers.setdefault((name in vocabulary.aliases, frozenset(traits[node])), len(numbers))
            for node, name in tableau.named.items()
        }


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
            node: numbers.setdefault((kind, frozenset(involved[node])), len(numbers)) for node, kind in classes.items()
        }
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

    def of(self, query: int) -> int:
        return self._representatives.get(query, query)

    def swapped(self, assumptions: Iterable[int], query: int) -> Iterator[int]:
        """The assumptions with the individuals of a query and of its representative exchanged."""
        tableau = self._tableau
        ends = [tableau.assumptions[one][0].node for one in (query, self.of(query))] if self.of(query) != query else []
        swap = dict(zip(ends, reversed(ends), strict=True))
        for assumption in assumptions:
            claims = tableau.assumptions[assumption]
            moved = tuple([Claim(swap.get(x, x), swap.get(y, y), concept) for x, y, concept in claims])
            yield assumption if moved == claims else tableau.assumption(moved)

    def images(self, conflict: frozenset[int], representative: int) -> Iterator[frozenset[int]]:
        """A conflict of a representative, as each of the queries that it represents has it."""
        represented = self._represented.get(representative, ()) if representative in conflict else ()
        others = conflict - {representative}
        return (frozenset([query, *self.swapped(others, query)]) for query in represented if query != representative)
