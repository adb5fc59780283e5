"""Grounds patterns by a join on what can hold, never over all tuples of individuals."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product

from mereon.backends.algorithms.partition import Partition
from mereon.backends.domains import rcc8_labels
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.statements import Assertion, Holds, Member, Pattern, Related
from mereon.language.trees import find, substitute
from mereon.procedures.alcrp.translation.concept_table import ALONE, RegionTest
from mereon.procedures.alcrp.translation.tableau import Tableau
from mereon.procedures.alcrp.translation.translator import Claim

MAX_BINDINGS = 2_000_000
Binding = tuple[int, ...]  # a node for each variable
_Pairs = set[tuple[int, int]]


class Template:
    """An assertion with variables, ready to give its claim under any binding.

    Where the variables only say which nodes a fixed concept holds of, `shape` is that claim with the variable
    at position i written as the node -1 - i.
    """

    def __init__(self, tableau: Tableau, assertion: Assertion, variables: Sequence[str]) -> None:
        self.assertion = assertion
        self._tableau = tableau
        self._variables = variables
        self.shape = self._shape()

    def _shape(self) -> Claim | None:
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

    def ground(self, binding: Binding) -> Assertion:
        names = (self._tableau.named[node] for node in binding)
        return substitute(self.assertion, dict(zip(self._variables, names, strict=True)))

    def claim(self, binding: Binding) -> Claim:
        if self.shape is None:
            return self._tableau.translator.claim(self.ground(binding))
        node, partner, concept = self.shape
        return Claim(
            binding[-1 - node] if node < 0 else node, binding[-1 - partner] if partner < 0 else partner, concept
        )


class Matcher:
    """Lists bindings under which some assertions may be entailed and others may be consistent.

    `screens` are claims about single individuals. The caller finds out which of them can be entailed at all,
    and that narrows the join.
    """

    def __init__(self, tableau: Tableau, variables: Sequence[str], required: Pattern, possible: Pattern = ()) -> None:
        self.required = [Template(tableau, assertion, variables) for assertion in required]
        self._possible = [Template(tableau, assertion, variables) for assertion in possible]
        self._tableau = tableau
        self._size = len(variables)

    def _shapes(self, templates: Iterable[Template]) -> list[Claim]:
        return [template.shape for template in templates if template.shape and min(template.shape[:2]) < 0]

    @cached_property
    def screens(self) -> list[Claim]:
        if self._size < 2:
            return []
        concepts = {concept for _, concept in self._conditions()}
        return [Claim(node, ALONE, concept) for concept in sorted(concepts) for node in self._tableau.named]

    def _conditions(self) -> Iterator[tuple[int, int]]:
        """Concepts that must be entailed of variables."""
        for node, partner, concept in self._shapes(self.required):
            if partner == ALONE:
                yield node, concept
            elif isinstance(test := self._tableau.table.entries[concept], RegionTest):
                yield from (pair for pair in ((node, test.left), (partner, test.right)) if pair[0] < 0)

    def bindings(
        self, passes: Callable[[Claim], bool], edges: Collection[Claim], *, eager: bool = False
    ) -> list[Binding]:
        """`edges` are the role assertions that can hold. `eager` screens only the variables that no edge binds."""
        shapes = [(shape, True) for shape in self._shapes(self.required)]
        shapes += [(shape, False) for shape in self._shapes(self._possible)]
        shapes = [(shape, required) for shape, required in shapes if self._is_sparse(shape, required)]
        linked = {end for shape, _ in shapes for end in shape[:2]} if eager else set()
        domains = {-1 - position: set(self._tableau.named) for position in range(self._size)}
        for variable, concept in self._conditions() if self._size > 1 else ():
            if variable not in linked or self._tableau.table.kind(concept) == "region":
                domains[variable] = {node for node in domains[variable] if passes(Claim(node, ALONE, concept))}
        tables = [(shape, self._pairs(shape, domains, edges)) for shape, _ in shapes]
        return self._join(domains, tables)

    def _is_sparse(self, shape: Claim, required: bool) -> bool:
        entry = self._tableau.table.entries[shape.concept]
        if isinstance(entry, RegionTest):
            return not entry.label & rcc8_labels.DC and bool(entry.left and entry.right)
        return required and self._tableau.table.is_plain(shape.concept) and self._tableau.edges_are_stated()

    def _pairs(self, shape: Claim, domains: dict[int, set[int]], edges: Collection[Claim]) -> _Pairs:
        lefts, rights = (domains.get(end, {end}) for end in shape[:2])
        entry = self._tableau.table.entries[shape.concept]
        pairs = (
            self._meeting(entry, lefts, rights) if isinstance(entry, RegionTest) else self._linked(shape.concept, edges)
        )
        distinct = shape.node != shape.partner
        return {(x, y) for x, y in pairs if x in lefts and y in rights and (distinct or x == y)}

    def _meeting(self, test: RegionTest, lefts: set[int], rights: set[int]) -> Iterator[tuple[int, int]]:
        """Pairs that the map puts in the label, and all that have a region off the map."""
        located = self._tableau.located
        owners: tuple[defaultdict[int | None, list[int]], ...] = (defaultdict(list), defaultdict(list))
        for by_region, nodes, feature in zip(owners, (lefts, rights), (test.left, test.right), strict=True):
            for node in nodes:
                by_region[located.get((node, feature))].append(node)
        check_size(len(owners[0][None]) * len(rights) + len(lefts) * len(owners[1][None]))
        yield from product(owners[0].pop(None), rights)
        yield from product(lefts, owners[1].pop(None))
        wanted = set(rcc8_labels.relations(test.label))
        for x, y, relation in [
            *self._tableau.spatial_index.pairs(),
            *((region, region, "eq") for region in list(owners[0])),
        ]:
            if relation in wanted:
                yield from product(owners[0][x], owners[1][y])
            if rcc8_labels.converse_relation(relation) in wanted:
                yield from product(owners[0][y], owners[1][x])

    def _linked(self, role: int, edges: Collection[Claim]) -> Iterator[tuple[int, int]]:
        entangled = self._tableau.terminology.entangled
        if role not in entangled:
            yield from (edge[:2] for edge in edges if edge.concept == role)
            return
        pairs = [edge[:2] for edge in edges if edge.concept in entangled]
        if not self._tableau.table.transitive:
            yield from pairs + [(y, x) for x, y in pairs]
            return
        partition: Partition[int] = Partition()
        for pair in pairs:
            partition.join(*pair)
        for group in partition.groups(self._tableau.named):
            check_size(len(group) ** 2)
            yield from product(group, group)

    def _join(self, domains: dict[int, set[int]], tables: list[tuple[Claim, _Pairs]]) -> list[Binding]:
        rows: list[Binding] = [()]
        bound: list[int] = []
        while tables:
            # Prefer a table that shares a variable with those before it, and then a small one.
            shape, pairs = table = min(tables, key=lambda t: (not set(t[0][:2]) & set(bound), len(t[1])))
            tables.remove(table)
            sides = {end: side for side, end in enumerate(shape[:2]) if end < 0}
            old, new = [end for end in sides if end in bound], [end for end in sides if end not in bound]
            index = defaultdict(list)
            for pair in pairs:
                index[tuple(pair[sides[end]] for end in old)].append(tuple(pair[sides[end]] for end in new))
            matches = [index.get(tuple(row[bound.index(end)] for end in old), ()) for row in rows]
            check_size(sum(map(len, matches)))
            rows = [row + more for row, found in zip(rows, matches, strict=True) for more in found]
            bound += new
        for variable in sorted(domains.keys() - bound, key=lambda variable: len(domains[variable])):
            check_size(len(rows) * len(domains[variable]))
            rows = [(*row, node) for row in rows for node in domains[variable]]
            bound.append(variable)
        order = [bound.index(variable) for variable in domains]
        return sorted(tuple(row[position] for position in order) for row in rows)


def told_edges(tableau: Tableau) -> set[Claim]:
    return {claim for claim in tableau.facts.claims if tableau.table.is_plain(claim.concept)}


def check_size(size: int) -> None:
    if size > MAX_BINDINGS:
        raise UndecidedError(f"a pattern has more than {MAX_BINDINGS:,} possible matches")
