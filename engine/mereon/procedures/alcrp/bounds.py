"""Evaluates concepts on the stated facts, to spare the tableau the individuals for which the answer is plain.

Take `Building and near some Road`. If nothing but an assertion can make something a `Building` or a `Road`, or give it
a geometry, then the concept is entailed of the buildings that the join puts near a road, and of no other individual.
`programs/alcrp/bounds.lp` finds out how names and features can come to hold. The rest is algebra on sets of nodes.

The result is a lower and an upper bound. Only the individuals between the two are left for the tableau.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, cast

from mereon.backends.solvers import program_loader
from mereon.procedures.alcrp.possible_pairs import StatedPairs, stated_pairs
from mereon.procedures.alcrp.translation.concept_sources import AtomSources, SourceAnalysis
from mereon.procedures.alcrp.translation.concept_table import (
    ALONE,
    Atom,
    Counted,
    Junction,
    Move,
    RegionTest,
    Restriction,
)
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim

_UNNAMED = -1  # stands for all the elements of a model that the facts do not mention


class Bounds(NamedTuple):
    """The facts entail a concept of the `sure` nodes. Beyond the `possible` ones it is not entailed."""

    sure: set[int]
    possible: set[int]


class Evaluator:
    """Bounds what the facts entail, together with any consistent choice among some further assertions.

    Those are the `claims`, and any assertion of a concept in `everywhere`. If that is None, they may be anything.
    """

    def __init__(self, tableau: Tableau, claims: Iterable[Claim] = (), everywhere: Iterable[int] | None = ()) -> None:
        self._tableau, self._table = tableau, tableau.table
        self._claims = list(claims)
        self._everywhere = None if everywhere is None else set(everywhere)
        self._asked: set[int] = set()
        self._sources: AtomSources | None = None
        self._tying: list[int] | None = None  # the tests that can hold a geometry in place; None if more can
        self._bounds: dict[int, Bounds] = {}
        self._conjuncts: dict[int, dict[int, set[int]]] = {}  # for each conjunct of a concept, where it is sure

    @cached_property
    def _everyone(self) -> set[int]:
        return {*self._tableau.individuals, _UNNAMED}

    @cached_property
    def _told(self) -> dict[int, set[int]]:
        return _by_concept(claim for claim in self._tableau.facts.claims if claim.partner == ALONE)

    @cached_property
    def _further(self) -> dict[int, set[int]]:
        """What else may hold of single nodes. A relation between two regions gives each end its feature."""
        claims = [claim for claim in self._claims if claim.partner == ALONE]
        for (node, partner, _), test in self._relations.items():
            claims += [Claim(node, ALONE, test.left), Claim(partner, ALONE, test.right)]
        return _by_concept(claims)

    @cached_property
    def _of_pairs(self) -> list[Claim]:
        return [claim for claim in (*self._tableau.facts.claims, *self._claims) if claim.partner != ALONE]

    @cached_property
    def _relations(self) -> dict[Claim, RegionTest]:
        entries = ((claim, self._table.entries[claim.concept]) for claim in self._of_pairs)
        return {claim: test for claim, test in entries if isinstance(test, RegionTest)}

    @cached_property
    def _adrift(self) -> set[int]:
        """The nodes whose geometries, if they have any, a model can put far from all others."""
        sources = self._sources
        if not sources or self._tying is None or not sources.anywhere.isdisjoint(self._tying):
            return set()
        tied = (self._atom(test, self._everyone).possible for test in self._tying)
        related = (claim[:2] for claim in self._relations)
        geometries = self._tableau.open_geometries
        return self._everyone.difference(geometries.mapped(), *map(geometries.named_in, self._tying), *related, *tied)

    def pairs(self, role: int, lefts: set[int], rights: set[int]) -> StatedPairs | None:
        """The pairs of these nodes of which a defined role may be entailed. None if no index can tell."""
        stated = stated_pairs(self._tableau, role, lefts, rights)
        if not stated or not (stated.open_lefts or stated.open_rights):
            return stated
        if not self._tableau.open_geometries.is_short_range(role):
            return stated
        self.expect(feature for side in self._tableau.sides(role) or () for feature in side)
        adrift = self._adrift
        return StatedPairs(
            stated.pairs, stated.open_lefts - adrift, stated.open_rights - adrift, adrift & lefts & rights
        )

    def expect(self, concepts: Iterable[int]) -> None:
        """Prepares for several concepts at once, which takes one run of the program instead of one for each."""
        if not self._asked.issuperset(atoms := self._atoms(concepts)):
            self._asked |= atoms | self._atoms(self._further)
            self._find_sources()

    def bounds(self, concept: int) -> Bounds:
        """For a concept of single nodes. The upper bound presumes that the facts are consistent."""
        if concept not in self._bounds:
            self.expect([concept])
            self._bounds[concept] = self._evaluate(concept, self._everyone)
        return self._bounds[concept]

    def holders(self, feature: int) -> set[int]:
        """The nodes that may be entailed to have a feature."""
        return self.bounds(feature).possible

    def remainder(self, concept: int, node: int) -> int:
        """The concept without the conjuncts that are sure of a node which lies between its bounds.

        One that a further assertion claims stays whole, since the denials of conclusions are ground already.
        """
        entry = self._table.entries[concept]
        if concept in self._further or not (isinstance(entry, Junction) and entry.conjunctive):
            return concept
        if any(map(self._tableau.known.check, entry.parts)):
            return concept
        if concept not in self._conjuncts:
            sure, possible = self.bounds(concept)
            self._conjuncts[concept] = {part: self._evaluate(part, possible - sure).sure for part in entry.parts}
        return self._table.all_of(part for part, sure in self._conjuncts[concept].items() if node not in sure)

    def _atoms(self, concepts: Iterable[int]) -> set[int]:
        """The names and features that evaluating these concepts can come upon."""
        found, seen, stack = set(), set(), list(concepts)
        while stack:
            if (concept := stack.pop()) not in seen:
                seen.add(concept)
                match self._table.entries[concept]:
                    case Junction(_, parts):
                        stack += parts
                    case Restriction("some", role, filler) if sides := self._tableau.sides(role):
                        stack += [filler, *sides[0], *sides[1]]
                    case Move(("to", _), inner):
                        stack.append(inner)
                    case Atom("name" | "region" | "value", _, True):
                        found.add(concept)
        return found

    def _find_sources(self) -> None:
        if self._everywhere is not None:
            of_pairs = (claim.concept for claim in self._of_pairs if claim not in self._relations)
            on_nodes, scattered = [*self._told, *self._further], self._everywhere.union(of_pairs)
            analysis = SourceAnalysis(self._tableau.translator, on_nodes, scattered)
            self._tying = self._ties(analysis.encoding.concepts)
            self._sources = analysis.sources(self._asked.union(self._tying or ()))

    def _ties(self, concepts: set[int]) -> list[int] | None:
        """A value restriction on a role that holds from afar ties regions too, as does one on a role above it."""
        geometries, entries = self._tableau.open_geometries, self._table.entries
        roles = (entry.role for entry in map(entries.__getitem__, concepts) if isinstance(entry, Restriction | Counted))
        if any(isinstance(entries[role], RegionTest) and not geometries.is_short_range(role) for role in roles):
            return None
        return None if self._tableau.translator.subroles.below else list(filter(geometries.can_tie, concepts))

    def _evaluate(self, concept: int, among: set[int]) -> Bounds:
        """The bounds within some nodes. No set is changed once it is made."""
        if not among or (self._asked and not self._sources) or program_loader.are_replaced():
            return Bounds(set(), among)
        if known := self._bounds.get(concept):
            return Bounds(known.sure & among, known.possible & among)
        match self._table.entries[concept]:
            case Junction(True, parts):
                sure = among
                for part in sorted(parts, key=lambda part: (not self._table.kind(part), not self._is_test(part))):
                    surely, among = self._evaluate(part, among)
                    sure = sure & surely
                return Bounds(sure, among)
            case Junction(False, parts):
                each = [self._evaluate(part, among) for part in parts]
                return Bounds(*(set[int]().union(*(one[end] for one in each)) for end in (0, 1)))
            case Atom("name" | "region" | "value", _, True):
                return self._atom(concept, among)
            case Atom("check") if (outcomes := self._tableau.known.outcomes(concept, among)) is not None:
                passing = {node for node, truth in outcomes.items() if truth}
                return Bounds(passing, among.difference(outcomes) | passing)
            case Move(("to", node), inner) if node in self._everyone:
                return Bounds(*(among if nodes else set() for nodes in self._evaluate(inner, {node})))
            case Restriction("some", role, filler) if sides := self._tableau.sides(role):
                return self._some(role, sides, filler, among)
        return Bounds(set(), among)

    def _is_test(self, concept: int) -> bool:
        """Whether it is a test on one node. Those are cheaper than joins, and go first."""
        return not isinstance(self._table.entries[concept], Restriction)

    def _atom(self, atom: int, among: set[int]) -> Bounds:
        sources, nobody = cast(AtomSources, self._sources), set[int]()
        sure = nobody.union(*(self._told.get(concept, nobody) for concept in sources.surely[atom])) & among
        if atom in sources.anywhere:
            return Bounds(sure, among)
        stated = (
            nodes.get(concept, nobody) for concept in sources.maybe[atom] for nodes in (self._told, self._further)
        )
        return Bounds(sure, nobody.union(*stated) & among)

    def _some(self, role: int, sides: tuple[list[int], list[int]], filler: int, among: set[int]) -> Bounds:
        lefts, rights = among, self._everyone
        for feature in sides[0]:
            lefts = self._evaluate(feature, lefts).possible
        for feature in sides[1]:
            rights = self._evaluate(feature, rights).possible
        sure, rights = self._evaluate(filler, rights)
        if (stated := self.pairs(role, lefts, rights)) is None:
            return Bounds(set(), lefts if rights else set())
        pairs, open_lefts, open_rights, loops = stated
        possible = lefts if open_rights else {x for x, _ in pairs}.union(loops, open_lefts if rights else ())
        return Bounds({x for x, y in pairs if y in sure}, possible)


def _by_concept(claims: Iterable[Claim]) -> dict[int, set[int]]:
    nodes: defaultdict[int, set[int]] = defaultdict(set)
    for node, _, concept in claims:
        nodes[concept].add(node)
    return nodes
