"""Individuals that nothing tells apart, such as two areas that lie in one country and meet nothing else.

Swapping two twins maps the facts onto themselves, and the joint probes too. So it maps conflicts to conflicts, and a
question about one twin answers the same question about the others.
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
    return frozenset([(_SELF if x == node else x, _SELF if y == node else y, concept) for x, y, concept in claims])


class SymmetryClasses:
    """Classes of named nodes that the facts do not tell apart."""

    def __init__(self, tableau: Tableau) -> None:
        self._tableau = tableau
        self._basis: object = None
        self._classes: dict[int, int] = {}

    def classes(self) -> dict[int, int]:
        """By node. Those that a concept names are left out."""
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


class Symmetries:
    """For some joint probes, picks one solo of each kind to lead the others."""

    def __init__(self, tableau: Tableau, classes: dict[int, int], shared_assumptions: Iterable[int]) -> None:
        self._tableau = tableau
        involved: defaultdict[int, list[Hashable]] = defaultdict(list)
        for claims in map(tableau.assumptions.__getitem__, shared_assumptions):
            for node in {end for claim in claims for end in claim[:2]} - {ALONE}:
                involved[node].append(_seen_from(node, claims))
        numbers: dict[Hashable, int] = {}
        self._classes = {
            node: numbers.setdefault((kind, frozenset(involved[node])), len(numbers)) for node, kind in classes.items()
        }
        self._firsts: dict[Hashable, int] = {}
        self._leaders: dict[int, int] = {}
        self._followers: defaultdict[int, list[int]] = defaultdict(list)

    def lead(self, queries: Iterable[int]) -> list[int]:
        """Take in these solos, and return their leaders."""
        found: dict[int, None] = {}
        for query in queries:
            if (leader := self._leaders.get(query)) is None:
                claims, leader = self._tableau.assumptions[query], query
                node = claims[0].node if claims else ALONE
                if node in self._classes and all(x == node and y in (ALONE, node) for x, y, _ in claims):
                    leader = self._firsts.setdefault((self._classes[node], _seen_from(node, claims)), query)
                    self._followers[leader].append(query)
                self._leaders[query] = leader
            found[leader] = None
        return list(found)

    def leader(self, query: int) -> int:
        return self._leaders.get(query, query)

    def swapped(self, assumptions: Iterable[int], query: int) -> Iterator[int]:
        """The probes with the individuals of a solo and of its leader exchanged."""
        tableau = self._tableau
        ends = (
            [tableau.assumptions[one][0].node for one in (query, self.leader(query))]
            if self.leader(query) != query
            else []
        )
        swap = dict(zip(ends, reversed(ends), strict=True))
        for assumption in assumptions:
            claims = tableau.assumptions[assumption]
            moved = tuple([Claim(swap.get(x, x), swap.get(y, y), concept) for x, y, concept in claims])
            yield assumption if moved == claims else tableau.assumption(moved)

    def images(self, conflict: frozenset[int], leader: int) -> Iterator[frozenset[int]]:
        """A conflict of a leader, as each of its followers has it."""
        followers = self._followers.get(leader, ()) if leader in conflict else ()
        others = conflict - {leader}
        return (frozenset([query, *self.swapped(others, query)]) for query in followers if query != leader)
