"""Finds the bindings of a pattern's variables that are worth putting to the tableau.

Trying all tuples of individuals is out of the question on a map. So the assertions of the pattern are joined, each on
an upper bound of where it can hold: the pairs of `possible_pairs` for a role, and for a concept the individuals that
pass a *screen*, which is a test of that concept on one individual. For `?x : Lake, (?x, ?y) : inside` the bindings
pair each individual that may be a lake with the regions that the map puts around it.

A binding is left out only where it is proved to fail. An assertion for which there is no bound restricts nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts
from mereon.language.definitions import rooted
from mereon.language.statements import Assertion, Holds, Member, Pattern, Related
from mereon.language.trees import find, substitute
from mereon.procedures.alcrp.possible_pairs import PairSet, PossibleEdges, is_bounded_by_map, map_pairs
from mereon.procedures.alcrp.translation.concept_table import ALONE, RegionTest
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

        match self.assertion:
            case Member(subject, concept) if not find(concept, c.Variable):
                return translator.placed(node(subject), ALONE, translator.concept(concept))
            case Related(subject, target, role) if not find(role, c.Variable):
                return translator.placed(node(subject), node(target), translator.role(role))
            case Holds(c.Topology(relations, c.Chain(left, (), first), c.Chain(right, (), second))):
                assert isinstance(left, c.Subject) and isinstance(right, c.Subject)
                features = translator.has_value(first), translator.has_value(second)
                test = translator.table.test(features[0], rcc8_labels.label(relations), features[1])
                return Claim(node(left), node(right), test)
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
                case Member(subject, c.Bracket(formula)) if find(formula, c.Variable):
                    part = Holds(rooted(formula, {None: subject}))
            if claim := AssertionTemplate(self._tableau, part, self._variables).open_claim:
                yield claim


class _Table(NamedTuple):
    """The pairs that two variables, or a variable and an individual, may stand for."""

    left: int
    right: int
    pairs: PairSet


class Matcher:
    """Lists the bindings under which the `required` assertions may be entailed and the `possible` ones consistent.

    For a default these are its prerequisite and its justifications. The caller finds out which of the `screens` can
    be entailed at all, and passes the result to `bindings`.
    """

    def __init__(self, tableau: Tableau, variables: Sequence[str], required: Pattern, possible: Pattern = ()) -> None:
        self.required = [AssertionTemplate(tableau, assertion, variables) for assertion in required]
        self._tableau = tableau
        self._variables = [-1 - position for position in range(len(variables))]
        entailed = _with_variables(self.required)
        consistent = _with_variables(AssertionTemplate(tableau, assertion, variables) for assertion in possible)
        # An edge that is only to be consistent can link any pair, but a relation that the map denies never is.
        self._edges = [claim for claim in entailed if tableau.table.is_plain(claim.concept)]
        self._entailed_tests = self._map_tests(entailed)
        self._tests = self._map_tests(consistent) | self._entailed_tests
        self._conditions = list(self._conditions_in(entailed)) if len(variables) > 1 else []

    def _map_tests(self, claims: Iterable[Claim]) -> dict[Claim, RegionTest]:
        entries = ((claim, self._tableau.table.entries[claim.concept]) for claim in claims)
        return {claim: test for claim, test in entries if isinstance(test, RegionTest) and is_bounded_by_map(test)}

    def _conditions_in(self, claims: Iterable[Claim]) -> Iterator[tuple[int, int]]:
        """Variables, each with a concept that must be entailed of it. A test on regions needs both to have one."""
        for node, partner, concept in claims:
            if partner == ALONE:
                yield node, concept
            elif isinstance(test := self._tableau.table.entries[concept], RegionTest):
                yield from (pair for pair in ((node, test.left), (partner, test.right)) if pair[0] < 0)

    @property
    def follows_edges(self) -> bool:
        """Whether the bindings depend on the possible edges."""
        return bool(self._edges)

    @cached_property
    def screens(self) -> list[Claim]:
        """Claims about single individuals. With one variable there are none, since they would save nothing."""
        concepts = {concept for _, concept in self._conditions}
        return [Claim(node, ALONE, concept) for concept in sorted(concepts) for node in self._tableau.named]

    def bindings(self, passes: Callable[[Claim], bool], edges: PossibleEdges, *, eager: bool = False) -> list[Binding]:
        """`passes` must be true of each screen that may be entailed.

        With `eager`, screens are skipped wherever an edge or the map keeps the join small without them. That gives
        more bindings, among them those whose screens only a later conclusion will pass.
        """
        domains = {variable: set(self._tableau.named) for variable in self._variables}
        for variable, concept in self._conditions:
            exempt = self._exempt(variable, concept, edges) if eager else set()
            domains[variable] = {
                node for node in domains[variable] if node in exempt or passes(Claim(node, ALONE, concept))
            }
        tables = []
        for claim in dict.fromkeys([*self._edges, *self._tests]):
            lefts, rights = (domains.get(end, {end}) for end in (claim.node, claim.partner))
            if test := self._tests.get(claim):
                tables.append(_Table(claim.node, claim.partner, map_pairs(self._tableau, test, lefts, rights)))
            elif (pairs := edges.pairs(claim.concept, lefts, rights)) is not None:
                tables.append(_Table(claim.node, claim.partner, pairs))
        return _join(domains, tables)

    def _exempt(self, variable: int, concept: int, edges: PossibleEdges) -> set[int]:
        """The nodes that an eager join lets the variable stand for without screening them for the concept."""
        tableau = self._tableau

        def around(claims: Iterable[Claim]) -> list[set[int]]:
            return [{end for end in claim[:2] if end < 0} for claim in claims if variable in claim[:2]]

        linked = around(self._edges) if self._edges and edges.are_listed() else []
        if tableau.table.kind(concept) == "region":
            # A node without a geometry passes a test with any other, unless an edge has chosen that other already.
            is_small = linked and all(any(test <= edge for edge in linked) for test in around(self._tests))
            return set(tableau.named) if is_small else set()
        if linked or around(self._entailed_tests):
            return set(tableau.named)
        return {node for node, _ in tableau.located} if around(self._tests) else set()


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
