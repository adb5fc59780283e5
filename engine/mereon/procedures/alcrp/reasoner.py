"""Monotonic reasoning: what the facts refute, and so what they entail."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property

from mereon.backends.domains import rcc8_labels
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.kb.version_cache import VersionCache
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.trees import individuals
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.alcrp.bounds import Evaluator
from mereon.procedures.alcrp.conflicts.conflict_search import ConflictSearch, Workspace
from mereon.procedures.alcrp.small_models import with_small_models
from mereon.procedures.alcrp.translation.concept_table import ALONE
from mereon.procedures.alcrp.translation.refinements import Refinements
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim


class Reasoner:
    """Answers questions about one knowledge base with the tableau.

    A question is put as an assumption, and the answer is whether the facts refute it. So `C <= D` holds if
    `refuted([counterexample(C, D)])` is not empty. Verdicts are kept, and assumptions asked together share a grounding.
    Methods that return a verdict raise UndecidedError where they have no proof.
    """

    def __init__(
        self,
        statements: Sequence[s.Statement],
        vocabulary: Vocabulary,
        spatial_index: SpatialIndex,
        report: Callable[[str], None],
        memory: VersionCache | None = None,
    ) -> None:
        self.tableau = Tableau(statements, vocabulary, spatial_index)
        self.translator = self.tableau.translator
        self.workspace = Workspace(self.tableau, report, memory or VersionCache())
        self.evaluator = Evaluator(self.tableau)
        self._examples: dict[frozenset[int], int] = {}
        self._refuted: dict[int, bool] = {}
        self._costly: set[int] = set()
        self._doubts: dict[int, str] = {}

    @cached_property
    def _facts(self) -> ConflictSearch | None:
        """None if a small model has shown the facts to be consistent."""
        search, alone = ConflictSearch(self.workspace, (), ()), [self.tableau.assumption([])]
        if search.needs_refinement() and with_small_models(self.workspace, alone):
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

    def costly(self, assumptions: Sequence[int]) -> list[int]:
        """Where the facts need witnesses that can merge, settle what needs none. Returns the other assumptions."""
        new = [
            assumption
            for assumption in assumptions
            if assumption not in self._refuted and assumption not in self._costly
        ]
        if new and self._facts is None:
            search = ConflictSearch(self.workspace, (), new)
            search.needs_refinement()
            self._refuted.update((assumption, True) for assumption in new if search.refutes(assumption))
            left = [assumption for assumption in new if assumption not in self._refuted]
            self._refuted.update(dict.fromkeys(with_small_models(self.workspace, left), False))
            self._costly.update(left)
        return [
            assumption for assumption in assumptions if assumption in self._costly and assumption not in self._refuted
        ]

    def note_refuted(self, assumption: int) -> None:
        """Records that the facts contradict the assumption, as plain evaluation has shown."""
        self._refuted[assumption] = True

    def already_refuted(self, assumption: int) -> bool:
        """Whether the facts are known to contradict the assumption, without any further search."""
        return self._refuted.get(assumption, False)

    def known_refuted(self, assumptions: Iterable[int]) -> set[int]:
        """Those of the assumptions that the facts are proved to contradict."""
        asked = list(assumptions)
        self._refuted.update((assumption, True) for assumption in asked if self.tableau.denies_a_fact(assumption))
        self.costly(asked)
        if new := [assumption for assumption in asked if assumption not in self._refuted]:
            search = ConflictSearch(self.workspace, (), new, self.refinements).explore()
            self._refuted.update((assumption, search.refutes(assumption)) for assumption in new)
            doubts = {assumption: doubt for assumption in new if (doubt := search.doubt(assumption))}
            proved = with_small_models(self.workspace, list(doubts)) if doubts and self._facts else ()
            self._doubts.update((assumption, doubt) for assumption, doubt in doubts.items() if assumption not in proved)
        return {assumption for assumption in asked if self._refuted[assumption]}

    def refuted(self, assumptions: Iterable[int]) -> set[int]:
        """Exactly those of the assumptions that the facts contradict."""
        asked = list(assumptions)
        found = self.known_refuted(asked)
        self._insist(asked)
        return found

    def refutes_all(self, assumptions: Sequence[int]) -> bool:
        """One assumption with a model is a no, whatever the others are."""
        left = set(assumptions) - self.known_refuted(assumptions)
        if left <= self._doubts.keys():
            self._insist(assumptions)
        return not left

    def has_model(self, assumption: int) -> bool:
        return not self.known_refuted([assumption]) and assumption not in self._doubts

    def _insist(self, assumptions: Iterable[int]) -> None:
        for assumption in assumptions:
            if assumption in self._doubts:
                raise UndecidedError(self._doubts[assumption])

    def mentioned(self, tree: object) -> list[int]:
        return [self.translator.node(c.Individual(name)) for name in individuals(tree)]

    def instance_of(self, concepts: Iterable[int], introducing: Iterable[int] = ()) -> int:
        """The assumption that says that some individual has all the concepts."""
        if (key := frozenset(concepts)) not in self._examples:
            self._examples[key] = self.translator.new_node()
        node = self._examples[key]
        if self.translator.closed.names:
            return self.tableau.assumption([self.translator.example(node, key)], introducing)
        return self.tableau.assumption([Claim(node, ALONE, concept) for concept in key], [node, *introducing])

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
                [self.tableau.assumption([*given, self.translator.negated(claim)], nodes + others) for claim in wanted]
            )
        self.known_refuted(assumption for assumptions in tests for assumption in assumptions)
        return [self.refutes_all(assumptions) for assumptions in tests]

    def relations(self, left: c.Chain, right: c.Chain) -> list[str]:
        nodes = self.mentioned((left, right))
        assumptions = {
            name: self.tableau.assumption(
                [self.translator.claim(s.Holds(c.Topology(frozenset([name]), left, right)))], nodes
            )
            for name in rcc8_labels.relations(rcc8_labels.ANY)
        }
        refuted = self.refuted(assumptions.values())
        return sorted(name for name, assumption in assumptions.items() if assumption not in refuted)
