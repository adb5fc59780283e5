"""Cuts a ground tableau into components that can be solved independently.

Once the assumptions are set, an atom that follows from them without any choice has one value in all models. So
constraints interact only through the other atoms, called *open*. A component is a set of constraints that open atoms
connect, with all the rules that they depend on. The whole program has a model exactly if every component has one.

The components are first cut with all queries off. Each query then gets a component of its own, made of the rules that
it enables and the components that those touch. So questions about many individuals never tie them together.

A ground rule is a head and a body of signed atoms. The head is 0 in a constraint, and negative in a choice.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.solvers.ground import GroundRule
from mereon.procedures.alcrp.theories.marked_program import TheoryAtom

# The atoms with a meaning outside the ground program. A shared variable stands for a value or a node that several
# theory atoms speak of, and keeps them in one component.
SHARED, QUERY, REFINEMENT, DEAD_END, SHARED_VARIABLE = range(5)
Mark = int | TheoryAtom
_LARGE = 300  # rules; queries that touch so large a component of the facts share one solver for it
_Definitions = Mapping[int, list[GroundRule]]


class CanonicalComponent(NamedTuple):
    """A component with its atoms renumbered from 1, so that components of one form are equal and are solved once."""

    size: int
    rules: tuple[GroundRule, ...]
    marks: tuple[tuple[int, Mark], ...]  # its assumptions, refinements, theory atoms and shared variables

    def marked(self, *kinds: int) -> list[int]:
        return [atom for atom, kind in self.marks if kind in kinds]

    def theory_atoms(self) -> dict[int, TheoryAtom]:
        return {atom: mark for atom, mark in self.marks if isinstance(mark, TheoryAtom)}


class Component(NamedTuple):
    """One occurrence of a canonical component in a ground program."""

    canonical: CanonicalComponent
    atoms: list[int]  # the original of each canonical atom, after an unused 0


class Slicer:
    """Has the `components` of a ground program with all queries off, and makes those of queries on demand.

    A rule for a refinement or a theory atom counts as a constraint, since its head can rule a model out. A shared
    variable counts as open.
    """

    def __init__(self, rules: Sequence[GroundRule], marks: Mapping[int, Mark]) -> None:
        self._rules = rules
        self._marks = marks
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        self._missing = [0] * len(rules)  # for each rule, the positive body atoms not yet found possible
        negated = set()
        for number, (_, body) in enumerate(rules):
            for literal in body:
                if literal > 0:
                    self._watchers[literal].append(number)
                    self._missing[number] += 1
                else:
                    negated.add(-literal)
        refinements = (atom for atom, kind in marks.items() if kind in (REFINEMENT, DEAD_END))
        self._read_refinements = {atom for atom in refinements if atom in self._watchers or atom in negated}
        self._possible: set[int] = set()
        base = self._base_rules()
        roots, self._definitions = self._separate_roots(base)
        self._open = self._open_atoms(base)
        self._roots = self._group(roots)
        self.components = [self._component(group, {}) for group in self._roots]
        self._components_of: defaultdict[int, list[int]] = defaultdict(list)
        for number, component in enumerate(self.components):
            for atom in component.atoms:
                self._components_of[atom].append(number)

    def _base_rules(self) -> list[GroundRule]:
        """The rules that can fire with every query off."""
        rules, missing, possible = self._rules, self._missing, self._possible
        base = [rule for rule, count in zip(rules, missing, strict=True) if not count]
        stack = [atom for atom, kind in self._marks.items() if kind == SHARED] + [abs(head) for head, _ in base]
        while stack:
            if (atom := stack.pop()) not in possible:
                possible.add(atom)
                for number in self._watchers.get(atom, ()):
                    missing[number] -= 1
                    if not missing[number]:
                        base.append(rules[number])
                        stack.append(abs(rules[number][0]))
        return base

    @cached_property
    def _impossible(self) -> set[int]:
        """Atoms that violate a constraint on their own, by way of rules that need nothing else."""
        causes: defaultdict[int, list[int]] = defaultdict(list)
        for head, body in self._rules:
            if len(body) == 1 and head >= 0 and body[0] > 0:
                causes[head].append(body[0])
        found, stack = set[int](), [0]
        while stack:
            stack += (new := set(causes.get(stack.pop(), ())) - found)
            found |= new
        return found

    def _query_rules(self, query: int) -> list[GroundRule]:
        """The further rules that can fire with one query on."""
        found, stack, seen = [], [query], {query}
        missing: dict[int, int] = {}
        while stack:
            for number in self._watchers.get(stack.pop(), ()):
                missing[number] = left = missing.get(number, self._missing[number]) - 1
                if not left:
                    found.append(rule := self._rules[number])
                    head = abs(rule[0])
                    if head not in self._possible and head not in seen:
                        seen.add(head)
                        stack.append(head)
        return found

    def _separate_roots(self, rules: Iterable[GroundRule]) -> tuple[list[GroundRule], _Definitions]:
        """The *roots*, which are the rules that count as constraints, and the other rules by their head.

        A rule for a refinement is both if another rule reads that refinement.
        """
        roots = []
        definitions: dict[int, list[GroundRule]] = {}
        for rule in rules:
            head = abs(rule[0])
            is_root = not head or head in self._marks
            if is_root:
                roots.append(rule)
            if not is_root or head in self._read_refinements:
                definitions.setdefault(head, []).append(rule)
        return roots, definitions

    def _open_atoms(self, base: list[GroundRule]) -> set[int]:
        found: set[int] = set()
        stack = [abs(head) for head, body in base if head and (head < 0 or (body and min(body) < 0))]
        stack += [atom for atom, kind in self._marks.items() if kind == SHARED_VARIABLE]
        while stack:
            if (atom := stack.pop()) and atom not in found:
                found.add(atom)
                stack += [
                    abs(self._rules[number][0]) for number in self._watchers.get(atom, ()) if not self._missing[number]
                ]
        return found

    def _open_ancestors(self, rules: Iterable[GroundRule], stop: Collection[int]) -> set[int]:
        """The open atoms that the rules depend on, looking no further back than those in `stop`."""
        found: set[int] = set()
        stack = list(rules)
        while stack:
            for literal in stack.pop()[1]:
                if (atom := abs(literal)) in self._open and atom not in found:
                    found.add(atom)
                    if atom not in stop:
                        stack += self._definitions.get(atom, ())
        return found

    def _group(self, roots: list[GroundRule]) -> list[list[GroundRule]]:
        owners: dict[int, int] = {}
        partition: Partition[int] = Partition()
        if self._open:
            for number, root in enumerate(roots):
                for atom in self._open_ancestors([root], owners):
                    partition.join(number, owners.setdefault(atom, number))
        return [[roots[number] for number in group] for group in partition.groups(range(len(roots)))]

    def _component(self, roots: Sequence[GroundRule], extra: _Definitions) -> Component:
        """The roots and all that they depend on, with atoms numbered in the order in which they are met."""
        definitions, marks = self._definitions, self._marks
        numbers, atoms, found = {0: 0}, [0], []
        queue, rules = list(roots), []
        for head, body in queue:
            for literal in (head, *body):
                if literal not in numbers:
                    atom = abs(literal)
                    numbers[atom], numbers[-atom] = len(atoms), -len(atoms)
                    if atom in marks:
                        found.append((len(atoms), marks[atom]))
                    atoms.append(atom)
                    queue += definitions.get(atom, ())
                    queue += extra.get(atom, ())
            rules.append((numbers[head], tuple(map(numbers.__getitem__, body))))
        return Component(CanonicalComponent(len(atoms) - 1, tuple(rules), tuple(found)), atoms)

    def query_components(self, queries: Iterable[int]) -> Iterator[Component]:
        """Components that hold all that each query adds. A query that is in none of them conflicts with nothing."""
        pooled: defaultdict[frozenset[int], tuple[dict[GroundRule, None], set[int]]] = defaultdict(lambda: ({}, set()))
        for query in queries:
            if query in self._impossible:
                yield self._joined([(0, (query,))], ())  # it is refuted, whatever else it enables
                continue
            rules = self._query_rules(query)
            touched = {number for head, _ in rules if head for number in self._components_of.get(abs(head), ())}
            if self._open:
                touched.update(
                    number
                    for atom in self._open_ancestors(rules, self._components_of)
                    for number in self._components_of.get(atom, ())
                )
            key = frozenset(number for number in touched if len(self.components[number].canonical.rules) > _LARGE)
            if key and not any(self.components[number].canonical.marked(SHARED) for number in touched):
                pooled[key][0].update(dict.fromkeys(rules))
                pooled[key][1].update(touched)
            else:
                yield self._joined(rules, touched)
        for added, touched in pooled.values():
            yield self._joined(added, touched)

    def _joined(self, rules: Iterable[GroundRule], touched: Iterable[int]) -> Component:
        roots, extra = self._separate_roots(rules)
        return self._component([*roots, *(root for number in sorted(touched) for root in self._roots[number])], extra)
