"""Settles the answers that no single match proves, by asking the general reasoner whether all matches can fail at once.

The axioms have done their work in the rewriting, so each question is a small network of values. Networks that differ
only in names and coordinates are solved once.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from mereon.backends.algorithms.partition import Partition
from mereon.backends.domains import rcc8_labels, regions, values
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import Constant, telling
from mereon.language.origins import Located, Origin
from mereon.language.trees import find, rewrite
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.dllite.patterns import ValueAtom, value_atom
from mereon.procedures.dllite.places import PlaceRelations, ValuePlace

Slot = tuple[str, str]  # an individual and a feature


class MatchedValue(NamedTuple):
    """What one match finds for a value atom: a named individual, and the place of the value as seen from it."""

    root: str
    place: ValuePlace
    anchor: Constant | None  # the value at the top of the place, if it is known


class CandidateMatch(NamedTuple):
    """One way to match a query's atoms in the data, with the tests on values that SQL could not decide for it."""

    tests: Sequence[c.Formula]
    readings: Mapping[ValueAtom, MatchedValue]


def slots(tree: object) -> list[Slot]:
    return [(cast(c.Subject, chain.root).name, chain.feature) for chain in find(tree, c.Chain)]


def network_reasoner(facts: Iterable[s.Assertion], vocabulary: Vocabulary) -> Reasoner:
    """For assertions about values alone."""
    statement = s.Facts(tuple(facts))
    names = Vocabulary([Located(statement, Origin("", 0, ""))]).individuals
    return Reasoner([statement], vocabulary.with_individuals(names), SpatialIndex(), lambda _: None)


class CaseAnalysis:
    """Decides whether in every model at least one match of a candidate answer passes its tests.

    `stated` are the asserted relations between regions, and `located` has the geometry of those that have one.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        places: PlaceRelations,
        stated: Sequence[s.Holds],
        located: Mapping[Slot, Constant],
    ) -> None:
        self._vocabulary, self._places, self._located = vocabulary, places, located
        self._joined: Partition[Slot] = Partition()
        self._stated: defaultdict[Slot, list[s.Holds]] = defaultdict(list)
        open_ends = {one: [slot for slot in slots(one) if slot not in located] for one in stated}
        for ends in filter(None, open_ends.values()):
            self._joined.join(*ends)
        for one, ends in open_ends.items():
            if ends:
                self._stated[self._joined.find(ends[0])].append(one)

    def certain(self, candidates: Mapping[tuple[str, ...], list[CandidateMatch]]) -> Iterator[tuple[str, ...]]:
        """Raises UndecidedError if the reasoner cannot tell for one of them."""
        networks: dict[Hashable, list[s.Assertion]] = {}
        questions: defaultdict[Hashable, defaultdict[tuple[s.Holds, ...], list[tuple[str, ...]]]]
        questions = defaultdict(lambda: defaultdict(list))
        for row, matches in candidates.items():
            left = [rest for match in matches if (rest := _evaluated(match, self._vocabulary))]
            if any(not match.tests for match in left):
                yield row
            elif left:
                key, facts, denials = self._question(left)
                networks.setdefault(key, facts)
                questions[key][denials].append(row)
        for key, asked in questions.items():
            reasoner = network_reasoner(networks[key], self._vocabulary)
            assumptions: defaultdict[int, list[tuple[str, ...]]] = defaultdict(list)
            for denials, rows in asked.items():
                assumptions[reasoner.tableau.assumption(map(reasoner.translator.claim, denials))] += rows
            for assumption in reasoner.refuted(assumptions):
                yield from assumptions[assumption]

    def _question(self, matches: list[CandidateMatch]) -> tuple[Hashable, list[s.Assertion], tuple[s.Holds, ...]]:
        """A key that tells networks apart, the network, and the assertions that each match fails."""
        names: dict[tuple[str, tuple[int, ...]], c.Individual] = {}
        facts: dict[s.Assertion, None] = {}
        known: dict[c.Chain, Constant] = {}

        def chain(root: str, place: ValuePlace) -> c.Chain:
            return c.Chain(names.setdefault((root, place.path), c.Individual(str(len(names)))), (), place.feature)

        def renamed(node: object) -> object:
            return chain(slots(node)[0][0], ValuePlace((), node.feature)) if isinstance(node, c.Chain) else node

        used = [match.readings[value_atom(one)] for match in matches for one in find(tuple(match.tests), c.Chain)]
        tops = [(one.root, top.feature) for one in used if not (top := self._places.line(one.place)[-1]).path]
        for stated in (
            one for group in sorted({self._joined.find(top) for top in tops}) for one in self._stated.get(group, ())
        ):
            facts[rewrite(stated, renamed)] = None
            known |= {
                chain(slot[0], ValuePlace((), slot[1])): self._located[slot]
                for slot in slots(stated)
                if slot in self._located
            }
        for root, place, anchor in used:
            *lower, top = self._places.line(place)
            for one, upper in zip(lower, [*lower[1:], top], strict=False):
                label = frozenset(rcc8_labels.relations(cast(tuple[int, ValuePlace], self._places.tie(one))[0]))
                facts[s.Holds(c.Topology(label, chain(root, one), chain(root, upper)))] = None
            if anchor:
                known[chain(root, top)] = anchor
            else:
                facts[s.Holds(c.Defined(chain(root, top)))] = None

        def denial(match: CandidateMatch) -> s.Holds:
            def read(node: object) -> object:
                return chain(*match.readings[value_atom(node)][:2]) if isinstance(node, c.Chain) else node

            return s.Holds(c.Negation(c.Conjunction(rewrite(tuple(match.tests), read))))

        denials = tuple(dict.fromkeys(map(denial, matches)))
        told = [telling(cast(c.Subject, one.root), one.feature, value) for one, value in known.items()]
        return (tuple(facts), self._abstracted(known, (tuple(facts), denials))), [*facts, *told], denials

    def _abstracted(self, known: Mapping[c.Chain, Constant], context: object) -> Hashable:
        """Of regions only their relations matter, unless a test measures them or compares them with points, lines or
        formulas.
        """
        types = self._vocabulary.types
        chains = find(context, c.Chain)
        constants = find(context, c.Geometry)
        shaped = any(find(context, kind) for kind in (c.Shape, c.Measure)) or any(
            types[one.feature] == "shape" for one in chains
        )
        if shaped or not all(map(regions.is_area, constants)):
            return tuple(known.items())
        spatial_index = SpatialIndex()
        numbers = [spatial_index.number(constant) for constant in constants]
        summary = [
            (
                one,
                spatial_index.number(value, self._vocabulary.tolerance(one.feature))
                if isinstance(value, c.Geometry)
                else value,
            )
            for one, value in known.items()
        ]
        return tuple(zip(constants, numbers, strict=True)), tuple(summary), frozenset(spatial_index.pairs())


@lru_cache(maxsize=256)
def _chains(test: c.Formula) -> list[c.Chain]:
    return find(test, c.Chain)


def _evaluated(match: CandidateMatch, vocabulary: Vocabulary) -> CandidateMatch | None:
    """Without the tests that its known values pass. None if they fail one."""
    left = []
    for test in match.tests:
        given = {one: match.readings[value_atom(one)] for one in _chains(test)}
        known = {one: found.anchor for one, found in given.items() if found.anchor and not found.place.path}
        truth = values.evaluate(test, known, vocabulary)
        if truth is False:
            return None
        left += [test] * (truth is None)
    return match._replace(tests=left)
