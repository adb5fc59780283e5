"""Finds the bindings of a pattern's variables that are worth putting to the tableau.

Trying all tuples of individuals is out of the question on a map. So the assertions of the pattern are joined, each on
an upper bound of where it can hold: the pairs of `possible_pairs` for a role, and for a concept the individuals that
pass a *screen*, which is a test of that concept on one individual. For `?x : Lake, (?x, ?y) : inside` the bindings
pair each individual that may be a lake with the regions that the map puts around it. An individual is screened only
if plain evaluation, in `bounds`, leaves it in question.

A binding is left out only where it is proved to fail. An assertion for which there is no bound restricts nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.backends.solvers import program_loader
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts
from mereon.language.definitions import rooted
from mereon.language.statements import Assertion, Holds, Member, Pattern, Related
from mereon.language.trees import find, substitute
from mereon.procedures.alcrp.bounds import Evaluator
from mereon.procedures.alcrp.possible_pairs import PairSet, PossibleEdges, StatedPairs, has_stated_pairs, stated_pairs
from mereon.procedures.alcrp.translation.concept_table import ALONE
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim

MAX_BINDINGS = 2_000_000
Binding = tuple[int, ...]  # a node for each variable


class AssertionTemplate:
    """An assertion with variables, ready to give its claim under any binding.

    Often the variables only say which nodes a fixed concept or role holds of. Then `open_claim` is the claim, with the
    variable at position i written as the node -1 - i. Otherwise it is None, and each binding is translated anew.
    """

    def __init__(self, tableau: Tableau, assertion: Assertion, variables: Sequence[str]) -> None:
        self.assertion = assertion
        self._tableau = tableau
        self._variables = variables
        self.open_claim = self._open_claim()

    def _open_claim(self) -> Claim | None:
        translator = self._tableau.translator

        def node(subject: c.Subject) -> int:
            if isinstance(subject, c.Variable):
                return -1 - self._variables.index(subject.name)
            return translator.node(subject)

        match _about_its_variables(self.assertion):
            case Member(subject, concept) if not find(concept, c.Variable):
                return translator.placed(node(subject), ALONE, translator.concept(concept))
            case Related(subject, target, role) if not find(role, c.Variable):
                return translator.placed(node(subject), node(target), translator.role(role))
        return None

    def _ground(self, binding: Binding) -> Assertion:
        names = (self._tableau.named[node] for node in binding)
        return substitute(self.assertion, dict(zip(self._variables, names, strict=True)))

    def claim(self, binding: Binding) -> Claim:
        if self.open_claim is None:
            return self._tableau.translator.claim(self._ground(binding))
        node, partner, concept = self.open_claim
        return Claim(
            binding[-1 - node] if node < 0 else node, binding[-1 - partner] if partner < 0 else partner, concept
        )

    def implied_claims(self) -> Iterator[Claim]:
        """Open claims that follow from it. `?x : A and r some {?y}` gives `?x : A` and `(?x, ?y) : r`."""
        if self.open_claim:
            yield self.open_claim
            return
        for part in conjuncts(self.assertion):
            match part:
                case Member(subject, c.Some(role, c.Nominal(target))):
                    part = Related(subject, target, role)
            if claim := AssertionTemplate(self._tableau, part, self._variables).open_claim:
                yield claim


def _about_its_variables(assertion: Assertion) -> Assertion:
    """A formula on one variable as a concept of it, and a formula on two as a role between them.

    So `[?x.n < ?y.n]` becomes `(?x, ?y) : [this.n < that.n]`, which is translated once for all bindings.
    """
    match assertion:
        case Member(subject, c.Bracket(formula)) if find(formula, c.Variable):
            formula = rooted(formula, {None: subject})
        case Holds(formula):
            pass
        case _:
            return assertion
    roots = {chain.root for chain in find(formula, c.Chain)}
    match [variable for variable in find(formula, c.Variable) if variable in roots]:
        case [one] if not find(formula := rooted(formula, {one: None}), c.Variable):
            return Member(one, c.Bracket(formula))
        case [one, other] if not find(formula := rooted(formula, {one: "this", other: "that"}), c.Variable):
            return Related(one, other, c.FormulaRole(formula))
    return assertion


class _Table(NamedTuple):
    """The pairs that two variables, or a variable and an individual, may stand for."""

    left: int
    right: int
    pairs: PairSet


class Matcher:
    """Lists the bindings under which the `required` assertions may be entailed and the `possible` ones consistent.

    For a default these are its prerequisite and its justifications. The caller finds out which of the `screens` can
    be entailed at all, and passes the result to `bindings`. The `evaluator` must allow for all that may be assumed.
    """

    def __init__(
        self,
        tableau: Tableau,
        evaluator: Evaluator,
        variables: Sequence[str],
        required: Pattern,
        possible: Pattern = (),
    ) -> None:
        self._evaluator = evaluator
        self.required = [AssertionTemplate(tableau, assertion, variables) for assertion in required]
        self._tableau = tableau
        self._variables = [-1 - position for position in range(len(variables))]
        entailed = _with_variables(self.required)
        consistent = _with_variables(AssertionTemplate(tableau, assertion, variables) for assertion in possible)
        # An edge that is only to be consistent can link any pair, but one that stated values deny never is.
        self._edges = [claim for claim in entailed if tableau.table.is_plain(claim.concept)]
        self._entailed_tests = [claim for claim in entailed if has_stated_pairs(tableau, claim.concept)]
        self._tests = [claim for claim in (*consistent, *entailed) if has_stated_pairs(tableau, claim.concept)]
        self.conditions = list(self._conditions_in(entailed))
        self._screened = self.conditions if len(variables) > 1 else []
        self._true_pairs: set[Claim] = set()

    def _conditions_in(self, claims: Iterable[Claim]) -> Iterator[tuple[int, int]]:
        """Variables, each with a concept that must be entailed of it. A test on values needs both ends to have them."""
        for node, partner, concept in claims:
            if partner == ALONE:
                yield node, concept
            elif sides := self._tableau.sides(concept):
                for end, features in zip((node, partner), sides, strict=True):
                    yield from ((end, feature) for feature in features if end < 0)

    @property
    def follows_edges(self) -> bool:
        """Whether the bindings depend on the possible edges."""
        return bool(self._edges)

    @cached_property
    def screens(self) -> list[Claim]:
        """Claims about single individuals. With one variable there are none, since they would save nothing."""
        domains, bounds = self._domains, self._evaluator.bounds
        claims = {
            Claim(node, ALONE, concept)
            for variable, concept in self._screened
            for node in domains[variable] - bounds(concept).sure
        }
        return sorted(claims, key=lambda claim: (claim.concept, claim.node))

    @cached_property
    def _domains(self) -> dict[int, set[int]]:
        """For each variable, the nodes that plain evaluation does not rule out."""
        self._evaluator.expect(concept for _, concept in self.conditions)
        domains = {variable: set(self._tableau.named) for variable in self._variables}
        for variable, concept in self.conditions:
            domains[variable] &= self._evaluator.bounds(concept).possible
        return domains

    def unproved(self, template: AssertionTemplate, binding: Binding) -> Claim | None:
        """What evaluation leaves to be shown of a required assertion under one of the `bindings`, if anything."""
        node, partner, concept = claim = template.claim(binding)
        if not template.open_claim or min(template.open_claim[:2]) >= 0:
            return claim
        if partner != ALONE:
            return None if claim in self._true_pairs else claim
        if node in self._evaluator.bounds(concept).sure:
            return None
        return Claim(node, ALONE, self._evaluator.remainder(concept, node))

    def bindings(self, passes: Callable[[Claim], bool], edges: PossibleEdges, *, eager: bool = False) -> list[Binding]:
        """`passes` must be true of each screen that may be entailed.

        With `eager`, screens are skipped wherever an edge or the map keeps the join small without them. That gives
        more bindings, among them those whose screens only a later conclusion will pass.
        """
        domains = dict(self._domains)
        for variable, concept in self._screened:
            exempt = self._evaluator.bounds(concept).sure.union(self._exempt(variable, concept, edges) if eager else ())
            domains[variable] = {
                node for node in domains[variable] if node in exempt or passes(Claim(node, ALONE, concept))
            }
        tables = []
        for claim in dict.fromkeys([*self._edges, *self._tests]):
            lefts, rights = (domains.get(end, {end}) for end in (claim.node, claim.partner))
            if claim in self._edges:
                if (pairs := edges.pairs(claim.concept, lefts, rights, self._evaluator.holders)) is not None:
                    tables.append(_Table(claim.node, claim.partner, pairs))
            elif stated := self._pairs(claim, lefts, rights):
                tables.append(_Table(claim.node, claim.partner, stated.bound(lefts, rights)))
                if not program_loader.are_replaced():
                    self._true_pairs.update(Claim(x, y, claim.concept) for x, y in stated.pairs)
        return _join(domains, tables)

    def _pairs(self, claim: Claim, lefts: set[int], rights: set[int]) -> StatedPairs | None:
        """A node without a stated value can be consistent in any pair, but is entailed to be in few."""
        if claim in self._entailed_tests:
            return self._evaluator.pairs(claim.concept, lefts, rights)
        return stated_pairs(self._tableau, claim.concept, lefts, rights)

    def _exempt(self, variable: int, concept: int, edges: PossibleEdges) -> set[int]:
        """The nodes that an eager join lets the variable stand for without screening them for the concept."""
        tableau = self._tableau

        def around(claims: Iterable[Claim]) -> list[set[int]]:
            return [{end for end in claim[:2] if end < 0} for claim in claims if variable in claim[:2]]

        linked = around(self._edges) if self._edges and edges.are_listed() else []
        if tableau.table.kind(concept) in ("region", "value"):
            # A node without a stated value passes a test with any other, unless an edge has chosen that other already.
            is_small = linked and all(any(test <= edge for edge in linked) for test in around(self._tests))
            return set(tableau.named) if is_small else set()
        if linked or around(self._entailed_tests):
            return set(tableau.named)
        return {node for node, _ in tableau.facts.values} if around(self._tests) else set()


def _with_variables(templates: Iterable[AssertionTemplate]) -> list[Claim]:
    return [claim for template in templates for claim in template.implied_claims() if min(claim[:2]) < 0]


def _join(domains: dict[int, set[int]], tables: list[_Table]) -> list[Binding]:
    """The bindings that lie in all domains and tables. An individual in a table is a column with one value."""
    columns = list({end for table in tables for end in (table.left, table.right) if end not in domains})
    rows: list[Binding] = [tuple(columns)]
    waiting = sorted(tables, key=lambda table: table.pairs.size)
    while waiting:
        # Take the table with the fewest new variables, and among those the smallest.
        position = min(range(len(waiting)), key=lambda at: len({*waiting[at][:2]}.difference(columns)))
        left, right, pairs = waiting.pop(position)
        if left not in columns and right in columns:
            left, right, pairs = right, left, pairs.converse()
        partners = pairs.partners()
        if left not in columns:
            check_size(len(rows) * len(partners))
            rows = [(*row, node) for row in rows for node in partners]
            columns.append(left)
        first = columns.index(left)
        if right in columns:
            second = columns.index(right)
            rows = [row for row in rows if any(row[second] in nodes for nodes in partners.get(row[first], ()))]
        else:
            check_size(sum(len(nodes) for row in rows for nodes in partners.get(row[first], ())))
            rows = [(*row, node) for row in rows for nodes in partners.get(row[first], ()) for node in nodes]
            columns.append(right)
    for variable in sorted(domains.keys() - columns, key=lambda variable: len(domains[variable])):
        check_size(len(rows) * len(domains[variable]))
        rows = [(*row, node) for row in rows for node in domains[variable]]
        columns.append(variable)
    order = [columns.index(variable) for variable in domains]
    return sorted(tuple([row[position] for position in order]) for row in rows)


def check_size(size: int) -> None:
    """Raises UndecidedError before so many bindings are listed that they would fill the memory."""
    if size > MAX_BINDINGS:
        raise UndecidedError(f"a pattern has more than {MAX_BINDINGS:,} possible matches")
