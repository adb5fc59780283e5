"""Grounds the defaults, and finds the conflicts between the assertions of their instances.

An instance is a default with an individual for each variable. Only those that some extension might apply are made.
Each assertion of an instance becomes an assumption of the tableau. The conclusions are shared assumptions, since an
extension holds many of them at once. The justifications and the negated prerequisites are query assumptions, each of
which is tested beside the conclusions. The conflicts among all these are the input of `programs/defaults/reiter.lp`.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from mereon.language.answers import UndecidedError
from mereon.language.default_rules import DefaultRule
from mereon.language.statements import Assertion
from mereon.procedures.alcrp.bounds import Evaluator
from mereon.procedures.alcrp.conflicts.conflict_search import FACTS, ConflictSearch
from mereon.procedures.alcrp.matching import AssertionTemplate, Binding, Matcher, check_size
from mereon.procedures.alcrp.possible_pairs import PossibleEdges
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.translator import Claim

FIRST_STEPS = 200  # of the conflict search in each component, before anything is known of the task
_CAREFUL_ROUNDS = 3  # then every candidate takes part at once, since a long chain would need a round for each link


class DefaultInstance(NamedTuple):
    """A default under one binding. `needs`, `assumes` and `concludes` are assumptions of the tableau."""

    rule: int  # its position among the theory's defaults
    binding: Binding
    needs: tuple[int, ...]  # the denials of those prerequisites that the facts do not entail
    assumes: tuple[int, ...]  # its justifications
    concludes: int
    claims: tuple[Claim, ...]  # of the conclusion


class DefaultTheory:
    """The `instances` that can matter, and the `search` for their conflicts, which may not be complete yet.

    `edges` bounds the role assertions that any consistent extension entails, and `evaluator` the concept assertions.
    """

    def __init__(self, reasoner: Reasoner, rules: Sequence[DefaultRule]) -> None:
        reasoner.consistent()
        self.reasoner = reasoner
        self.rules = rules
        self._tableau = tableau = reasoner.tableau
        self._justifications = [[self._templates(rule, part) for part in rule.justifications] for rule in rules]
        self._conclusions = [self._templates(rule, rule.conclusion) for rule in rules]
        concluded = [template.open_claim for templates in self._conclusions for template in templates]
        anywhere = Evaluator(tableau, (), [one.concept for one in concluded if one] if all(concluded) else None)
        self._matchers = [
            Matcher(tableau, anywhere, rule.variables, rule.prerequisite, sum(rule.justifications, ()))
            for rule in rules
        ]
        anywhere.expect(concept for matcher in self._matchers for _, concept in matcher.conditions)
        self.edges = PossibleEdges(tableau)
        self._seen: set[tuple[int, Binding]] = set()
        self._refutable: set[int] = set()  # assumptions that the facts with some conclusions may refute
        self.instances, self.search = self._ground()
        self.evaluator = Evaluator(tableau, (claim for instance in self.instances for claim in instance.claims))
        self._further: set[frozenset[int]] = set()
        self._covered = {
            assumption for instance in self.instances for assumption in (*instance.needs, *instance.assumes)
        }
        self._tested = list(self._covered)
        self._doubts: dict[int, str] = {}

    def _templates(self, rule: DefaultRule, pattern: Iterable[Assertion]) -> list[AssertionTemplate]:
        return [AssertionTemplate(self._tableau, assertion, rule.variables) for assertion in pattern]

    def _ground(self) -> tuple[list[DefaultInstance], ConflictSearch]:
        """The least set of instances that holds every instance whose prerequisite its conclusions may entail.

        A *candidate* has passed the join and is not blocked by the facts. It becomes *active* once each assertion of
        its prerequisite may be entailed. Each round tests the screens and the candidates' prerequisites against the
        active conclusions. The loop ends only when the latest search has had all of those, so an instance that is
        left out is proved not to apply. An assumption whose test is unfinished or in doubt counts as refutable.
        """
        screens = {self._tableau.denial(claim) for matcher in self._matchers for claim in matcher.screens}
        self._refutable = self.reasoner.known_refuted(screens)
        candidates: list[DefaultInstance] = []
        active: list[DefaultInstance] = []
        likely: list[int] = []  # what a skeptical or credulous question is likely to ask
        tested: set[int] = set()  # by the latest search
        search = None
        for round_ in count():
            eager = round_ >= _CAREFUL_ROUNDS
            candidates += self._against_facts(new := list(self._new_instances(eager)))
            likely += [self._tableau.denial(claim) for instance in new for claim in instance.claims]
            ready = [instance for instance in candidates if eager or self._refutable.issuperset(instance.needs)]
            needs = {assumption for instance in candidates for assumption in instance.needs}
            if search and len(ready) == len(active) and needs - self._refutable <= tested:
                break
            active, tested = ready, needs | (screens - self._refutable)
            queries = [*tested, *(assumption for instance in active for assumption in instance.assumes)]
            conclusions = [instance.concludes for instance in active]
            inherited = (search or self.reasoner).refinements
            search = ConflictSearch(self.reasoner.workspace, conclusions, queries, inherited, likely)
            search.explore(FIRST_STEPS)
            self._refutable.update(*search.conflicts)
            self._refutable.update(one for one in tested if search.is_pending(one) or search.doubt(one))
        assert search
        return sorted(active), search

    def _new_instances(self, eager: bool) -> Iterator[DefaultInstance]:
        """The instances that the joins have not given before. Edges that they conclude lead to more at once."""
        matchers = list(enumerate(self._matchers))
        on_edges = [(number, matcher) for number, matcher in matchers if matcher.follows_edges]
        while matchers:
            version = on_edges and self.edges.version()
            for number, matcher in matchers:
                self.reasoner.workspace.report(f"grounding the default {self.rules[number].name}")
                for binding in matcher.bindings(self._passes, self.edges, eager=eager):
                    if (number, binding) not in self._seen:
                        self._seen.add((number, binding))
                        yield (instance := self._instance(number, binding))
                        self.edges.allow(instance.claims)
            matchers = on_edges if on_edges and version != self.edges.version() else []

    def _passes(self, screen: Claim) -> bool:
        return self._tableau.denial(screen) in self._refutable

    def _instance(self, number: int, binding: Binding) -> DefaultInstance:
        tableau, matcher = self._tableau, self._matchers[number]
        unproved = (matcher.unproved(template, binding) for template in matcher.required)
        needs = tuple([tableau.denial(claim) for claim in unproved if claim])
        assumes = [
            tableau.assumption([template.claim(binding) for template in part]) for part in self._justifications[number]
        ]
        claims = tuple([template.claim(binding) for template in self._conclusions[number]])
        return DefaultInstance(number, binding, needs, tuple(assumes), tableau.assumption(claims), claims)

    def _against_facts(self, instances: list[DefaultInstance]) -> list[DefaultInstance]:
        """Drop the instances that the facts block, and the prerequisites that they entail."""
        refuted = self.reasoner.known_refuted(
            assumption for one in instances for assumption in (*one.needs, *one.assumes)
        )
        return [
            instance._replace(needs=tuple([assumption for assumption in instance.needs if assumption not in refuted]))
            for instance in instances
            if refuted.isdisjoint(instance.assumes)
        ]

    def unjustified_instances(self) -> list[DefaultInstance]:
        """Every instance of the defaults without justifications: those that generate an inconsistent extension."""
        found = []
        for number, rule in enumerate(self.rules):
            if not rule.justifications:
                check_size(len(self._tableau.named) ** len(rule.variables))
                bindings = product(self._tableau.named, repeat=len(rule.variables))
                found += [self._instance(number, binding) for binding in bindings]
        return found

    def require_proof(self) -> None:
        """Raises UndecidedError if the search may have missed a conflict that decides whether an instance applies."""
        for assumption in (FACTS, *self._tested):
            if doubt := self.search.doubt(assumption):
                raise UndecidedError(doubt)

    def conflicts(self, queries: Iterable[int] = ()) -> set[frozenset[int]]:
        """All conflicts of the instances' assumptions, and of some further ones, as far as `doubt` allows."""
        self.search.explore()
        self.require_proof()
        new = [query for query in queries if query not in self._covered and query not in self.search.shared]
        refuted = set(filter(self.reasoner.already_refuted, new))
        self._covered |= refuted
        self._further.update(frozenset([query]) for query in refuted)
        if new := [query for query in new if query not in refuted]:
            search = self.search.further(new).explore()
            self._covered.update(new)
            self._further |= search.conflicts
            self._doubts.update((assumption, doubt) for assumption in new if (doubt := search.doubt(assumption)))
        return self.search.conflicts | self._further

    def doubt(self, assumptions: Iterable[int]) -> str | None:
        """Why some conflicts of these further assumptions may be missing."""
        return next((self._doubts[assumption] for assumption in assumptions if assumption in self._doubts), None)

    def refutable(self, assumptions: list[int]) -> set[int]:
        """Those of the assumptions that some extension might refute."""
        return set[int]().union(*self.conflicts(assumptions), self._doubts)
