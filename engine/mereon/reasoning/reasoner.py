"""Monotonic reasoning: what the facts refute, and so what they entail."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from mereon.domains import labels
from mereon.domains.atlas import Atlas
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic.answers import UndecidedError
from mereon.logic.trees import individuals
from mereon.logic.vocabulary import Vocabulary
from mereon.reasoning.conflicts.search import ConflictSearch, Workspace
from mereon.reasoning.finite import with_small_models
from mereon.reasoning.memory import Memory
from mereon.reasoning.tableau.refinements import Refinements
from mereon.reasoning.tableau.table import ALONE
from mereon.reasoning.tableau.tableau import Tableau
from mereon.reasoning.tableau.translator import Claim


class Reasoner:
    """Methods that return a verdict raise UndecidedError where they have no proof."""

    def __init__(
        self,
        statements: Sequence[s.Statement],
        vocabulary: Vocabulary,
        atlas: Atlas,
        report: Callable[[str], None],
        memory: Memory | None = None,
    ) -> None:
        self.tableau = Tableau(statements, vocabulary, atlas)
        self.translator = self.tableau.translator
        self.workspace = Workspace(self.tableau, report, memory or Memory())
        self._examples: dict[frozenset[int], int] = {}
        self._refuted: dict[int, bool] = {}
        self._costly: set[int] = set()
        self._doubts: dict[int, str] = {}

    @cached_property
    def _facts(self) -> ConflictSearch | None:
        """None if a small model has shown the facts to be consistent."""
        search, alone = ConflictSearch(self.workspace, (), ()), [self.tableau.probe([])]
        if search.has_gaps() and with_small_models(self.workspace, alone):
            return None
        return search.explore()

    @property
    def refinements(self) -> Refinements | None:
        """What the facts alone need, for other searches to start from."""
        return self._facts.refinements if self._facts else None

    def is_refuted(self) -> bool:
        """Whether the facts are proved to be inconsistent."""
        return bool(self._facts and self._facts.refutes())

    def consistent(self) -> bool:
        if self._facts and (doubt := self._facts.doubt()):
            raise UndecidedError(doubt)
        return not self.is_refuted()

    def costly(self, probes: Sequence[int]) -> list[int]:
        """Where the facts need witnesses that can merge, settle what needs none. Returns the probes that do."""
        new = [probe for probe in probes if probe not in self._refuted and probe not in self._costly]
        if new and self._facts is None:
            search = ConflictSearch(self.workspace, (), new)
            search.has_gaps()
            self._refuted.update((probe, True) for probe in new if search.refutes(probe))
            left = [probe for probe in new if probe not in self._refuted]
            self._refuted.update(dict.fromkeys(with_small_models(self.workspace, left), False))
            self._costly.update(left)
        return [probe for probe in probes if probe in self._costly and probe not in self._refuted]

    def known_refuted(self, probes: Iterable[int]) -> set[int]:
        """Those of the probes that the facts are proved to contradict."""
        asked = list(probes)
        self._refuted.update((probe, True) for probe in asked if self.tableau.denies_a_fact(probe))
        self.costly(asked)
        if new := [probe for probe in asked if probe not in self._refuted]:
            search = ConflictSearch(self.workspace, (), new, self.refinements).explore()
            self._refuted.update((probe, search.refutes(probe)) for probe in new)
            doubts = {probe: doubt for probe in new if (doubt := search.doubt(probe))}
            proved = with_small_models(self.workspace, list(doubts)) if doubts and self._facts else ()
            self._doubts.update((probe, doubt) for probe, doubt in doubts.items() if probe not in proved)
        return {probe for probe in asked if self._refuted[probe]}

    def refuted(self, probes: Iterable[int]) -> set[int]:
        """Exactly those of the probes that the facts contradict."""
        asked = list(probes)
        found = self.known_refuted(asked)
        self._insist(asked)
        return found

    def refutes_all(self, probes: Sequence[int]) -> bool:
        """One probe with a model is a no, whatever the others are."""
        left = set(probes) - self.known_refuted(probes)
        if left <= self._doubts.keys():
            self._insist(probes)
        return not left

    def has_model(self, probe: int) -> bool:
        return not self.known_refuted([probe]) and probe not in self._doubts

    def _insist(self, probes: Iterable[int]) -> None:
        for probe in probes:
            if probe in self._doubts:
                raise UndecidedError(self._doubts[probe])

    def mentioned(self, tree: object) -> list[int]:
        return [self.translator.node(c.Individual(name)) for name in individuals(tree)]

    def instance_of(self, concepts: Iterable[int], introducing: Iterable[int] = ()) -> int:
        """The probe that says that some individual has all the concepts."""
        if (key := frozenset(concepts)) not in self._examples:
            self._examples[key] = self.translator.new_node()
        node = self._examples[key]
        return self.tableau.probe([Claim(node, ALONE, concept) for concept in key], [node, *introducing])

    def someone(self, concept: c.Concept) -> int:
        return self.instance_of([self.translator.concept(concept)], self.mentioned(concept))

    def counterexample(self, below: c.Concept, above: c.Concept) -> int:
        return self.someone(c.And((below, c.Not(above))))

    def implies(self, cases: Sequence[tuple[s.Pattern, s.Pattern]]) -> list[bool]:
        """For each pair of patterns, whether the first entails the second."""

        @cache
        def translated(pattern: s.Pattern) -> tuple[list[Claim], list[int]]:
            return [self.translator.claim(part) for part in pattern], self.mentioned(pattern)

        tests = []
        for (given, nodes), (wanted, others) in ((translated(premise), translated(goal)) for premise, goal in cases):
            tests.append(
                [self.tableau.probe([*given, self.translator.negated(claim)], nodes + others) for claim in wanted]
            )
        self.known_refuted(probe for probes in tests for probe in probes)
        return [self.refutes_all(probes) for probes in tests]

    def relations(self, left: c.Chain, right: c.Chain) -> list[str]:
        nodes = self.mentioned((left, right))
        probes = {
            name: self.tableau.probe(
                [self.translator.claim(s.Holds(c.Topology(frozenset([name]), left, right)))], nodes
            )
            for name in labels.relations(labels.ANY)
        }
        refuted = self.refuted(probes.values())
        return sorted(name for name, probe in probes.items() if probe not in refuted)
