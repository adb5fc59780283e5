"""The instances of the defaults that can matter, and the conflicts between their assertions."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from mereon.language.answers import UndecidedError
from mereon.language.default_rules import DefaultRule
from mereon.language.statements import Assertion
from mereon.procedures.alcrp.conflicts.conflict_search import FACTS, ConflictSearch
from mereon.procedures.alcrp.matching import Binding, Matcher, Template, check_size, told_edges
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.translator import Claim

FIRST_STEPS = 200  # for each cell, before anything is known of the task
_CAREFUL_ROUNDS = 3  # then every candidate takes part at once, since a long chain would need a round for each link


class DefaultInstance(NamedTuple):
    rule: int
    binding: Binding
    needs: tuple[int, ...]  # the denials of those prerequisites that the facts do not entail
    assumes: tuple[int, ...]
    concludes: int
    claims: tuple[Claim, ...]  # of the conclusion


class DefaultTheory:
    def __init__(self, reasoner: Reasoner, rules: Sequence[DefaultRule]) -> None:
        reasoner.consistent()
        self.reasoner = reasoner
        self.rules = rules
        self._tableau = tableau = reasoner.tableau
        self._matchers = [
            Matcher(tableau, rule.variables, rule.prerequisite, sum(rule.justifications, ())) for rule in rules
        ]
        self._justifications = [[self._templates(rule, part) for part in rule.justifications] for rule in rules]
        self.conclusions = [self._templates(rule, rule.conclusion) for rule in rules]
        self.edges = told_edges(tableau)
        self._seen: set[tuple[int, Binding]] = set()
        self._refutable: set[int] = set()  # by the facts with some conclusions, as far as is known
        self.instances, self.search = self._ground()
        self._further: set[frozenset[int]] = set()
        self._covered = {
            assumption for instance in self.instances for assumption in (*instance.needs, *instance.assumes)
        }
        self._tested = list(self._covered)
        self._doubts: dict[int, str] = {}

    def _templates(self, rule: DefaultRule, pattern: Iterable[Assertion]) -> list[Template]:
        return [Template(self._tableau, assertion, rule.variables) for assertion in pattern]

    def _ground(self) -> tuple[list[DefaultInstance], ConflictSearch]:
        """Let in the instances whose prerequisites the conclusions so far can yield, until there are no more."""
        screens = {self._tableau.denial(claim) for matcher in self._matchers for claim in matcher.screens}
        self._refutable = self.reasoner.known_refuted(screens)
        screens -= self._refutable
        candidates: list[DefaultInstance] = []
        active: list[DefaultInstance] = []
        likely: list[int] = []  # what a skeptical or credulous question is likely to ask
        search = None
        for round_ in count():
            eager = round_ >= _CAREFUL_ROUNDS
            candidates += self._against_facts(new := list(self._new_instances(eager)))
            likely += [self._tableau.denial(claim) for instance in new for claim in instance.claims]
            ready = [instance for instance in candidates if eager or self._refutable.issuperset(instance.needs)]
            if search and len(ready) == len(active):
                break
            active = ready
            wanted = {assumption for instance in candidates for assumption in instance.needs} | screens
            queries = [*wanted, *(assumption for instance in active for assumption in instance.assumes)]
            shared_assumptions = [instance.concludes for instance in active]
            inherited = (search or self.reasoner).refinements
            search = ConflictSearch(self.reasoner.workspace, shared_assumptions, queries, inherited, likely).explore(
                FIRST_STEPS
            )
            self._refutable.update(*search.conflicts)
            self._refutable.update(
                assumption for assumption in wanted if search.is_pending(assumption) or search.doubt(assumption)
            )
        assert search
        return sorted(active), search

    def _new_instances(self, eager: bool) -> Iterator[DefaultInstance]:
        tableau = self._tableau
        known = -1
        while known < (known := len(self.edges)):
            for number, matcher in enumerate(self._matchers):
                self.reasoner.workspace.report(f"grounding the default {self.rules[number].name}")
                found = matcher.bindings(
                    lambda claim: tableau.denial(claim) in self._refutable, self.edges, eager=eager
                )
                for binding in found:
                    if (number, binding) not in self._seen:
                        self._seen.add((number, binding))
                        yield (instance := self._instance(number, binding))
                        self.edges.update(claim for claim in instance.claims if tableau.table.is_plain(claim.concept))

    def _instance(self, number: int, binding: Binding) -> DefaultInstance:
        tableau = self._tableau
        needs = tuple([tableau.denial(template.claim(binding)) for template in self._matchers[number].required])
        assumes = [
            tableau.assumption([template.claim(binding) for template in part]) for part in self._justifications[number]
        ]
        claims = tuple([template.claim(binding) for template in self.conclusions[number]])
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
        for assumption in (FACTS, *self._tested):
            if doubt := self.search.doubt(assumption):
                raise UndecidedError(doubt)

    def conflicts(self, queries: Iterable[int] = ()) -> set[frozenset[int]]:
        """All conflicts of the instances' probes, and of some further ones, as far as `doubt` allows."""
        self.search.explore()
        self.require_proof()
        if new := [
            assumption
            for assumption in queries
            if assumption not in self._covered and assumption not in self.search.shared_assumptions
        ]:
            search = self.search.further(new).explore()
            self._covered.update(new)
            self._further |= search.conflicts
            self._doubts.update((assumption, doubt) for assumption in new if (doubt := search.doubt(assumption)))
        return self.search.conflicts | self._further

    def doubt(self, assumptions: Iterable[int]) -> str | None:
        """Why some conflicts of these further probes may be missing."""
        return next((self._doubts[assumption] for assumption in assumptions if assumption in self._doubts), None)

    def refutable(self, assumptions: list[int]) -> set[int]:
        """Those of the probes that some extension might refute."""
        return set[int]().union(*self.conflicts(assumptions), self._doubts)
