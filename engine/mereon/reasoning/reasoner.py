"""Monotonic reasoning: what the facts refute, and so what they entail."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from mereon.domains import labels
from mereon.domains.regions import Atlas
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic.answers import UndecidedError
from mereon.logic.trees import individuals
from mereon.logic.vocabulary import Vocabulary
from mereon.reasoning.conflicts.search import ConflictSearch, Workspace
from mereon.reasoning.tableau.table import ALONE
from mereon.reasoning.tableau.tableau import Tableau
from mereon.reasoning.tableau.translator import Claim


class Reasoner:
    """Methods that return a verdict raise UndecidedError where they have no proof."""

    def __init__(
        self, statements: Sequence[s.Statement], vocabulary: Vocabulary, atlas: Atlas, report: Callable[[str], None]
    ) -> None:
        self.tableau = Tableau(statements, vocabulary, atlas)
        self.translator = self.tableau.translator
        self.workspace = Workspace(self.tableau, report)
        self._someone = self.translator.new_node()
        self._refuted: dict[int, bool] = {}
        self._doubts: dict[int, str] = {}

    @cached_property
    def facts(self) -> ConflictSearch:
        return ConflictSearch(self.workspace, (), ()).explore()

    def consistent(self) -> bool:
        if doubt := self.facts.doubt():
            raise UndecidedError(doubt)
        return not self.facts.refutes()

    def known_refuted(self, probes: Iterable[int]) -> set[int]:
        """Those of the probes that the facts are proved to contradict."""
        asked = list(probes)
        self._refuted.update((probe, True) for probe in asked if self.tableau.denies_a_fact(probe))
        if new := [probe for probe in asked if probe not in self._refuted]:
            search = ConflictSearch(self.workspace, (), new, self.facts.refinements).explore()
            for probe in new:
                self._refuted[probe] = search.refutes(probe)
                if doubt := search.doubt(probe):
                    self._doubts[probe] = doubt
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

    def _insist(self, probes: Iterable[int]) -> None:
        for probe in probes:
            if probe in self._doubts:
                raise UndecidedError(self._doubts[probe])

    def mentioned(self, tree: object) -> list[int]:
        return [self.translator.node(c.Individual(name)) for name in individuals(tree)]

    def someone(self, concept: c.Concept) -> int:
        """The probe that says that the concept has an instance."""
        claim = Claim(self._someone, ALONE, self.translator.concept(concept))
        return self.tableau.probe([claim], [self._someone, *self.mentioned(concept)])

    def counterexample(self, below: c.Concept, above: c.Concept) -> int:
        return self.someone(c.And((below, c.Not(above))))

    def entails(self, pattern: s.Pattern) -> bool:
        nodes = self.mentioned(pattern)
        return self.refutes_all([self.tableau.denial(self.translator.claim(part), nodes) for part in pattern])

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
