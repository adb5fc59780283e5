"""Cuts a ground tableau into cells that can be solved apart.

Once the probes are set, an atom that follows from them without any choice has one value. So constraints interact
only through the other, *open* atoms. A cell is a set of constraints joined by open atoms, with all the rules that
they depend on. The whole has a model exactly if every cell has.

*Joint* probes may be on together. A *solo* probe is on with joint ones only, so each gets cells of its own, and
questions about many individuals never tie those individuals together.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.solvers.ground import GroundRule
from mereon.procedures.alcrp.theories.marked_program import TheoryAtom

SHARED, QUERY, REFINEMENT, DEAD_END, SHARED_VARIABLE = range(5)
Mark = int | TheoryAtom
_LARGE = 300  # rules; solos that touch so large a cell of the facts share one solver for it
_Definitions = Mapping[int, list[GroundRule]]


class CanonicalComponent(NamedTuple):
    """A cell with its atoms renumbered from 1, so that like cells are equal and are solved once."""

    size: int
    rules: tuple[GroundRule, ...]
    marks: tuple[tuple[int, Mark], ...]  # its probes, gaps, debts and hubs

    def marked(self, *kinds: int) -> list[int]:
        return [atom for atom, kind in self.marks if kind in kinds]

    def theory_atoms(self) -> dict[int, TheoryAtom]:
        return {atom: mark for atom, mark in self.marks if isinstance(mark, TheoryAtom)}


class Component(NamedTuple):
    canonical: CanonicalComponent
    atoms: list[int]  # the original of each of the shape's atoms, after an unused 0


class Slicer:
    """`marks` tells the special atoms. A rule for a gap or a debt counts as a constraint, and a hub as open."""

    def __init__(self, rules: Sequence[GroundRule], marks: Mapping[int, Mark]) -> None:
        self._rules = rules
        self._marks = marks
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)
        self._missing = [0] * len(rules)  # for each rule, the positive body atoms not yet found possible
        for number, (_, body) in enumerate(rules):
            for literal in body:
                if literal > 0:
                    self._watchers[literal].append(number)
                    self._missing[number] += 1
        self._possible: set[int] = set()
        base = self._base_rules()
        roots, self._definitions = self._sort(base)
        self._open = self._open_atoms(base)
        self._roots = self._group(roots)
        self.components = [self._component(group, {}) for group in self._roots]
        self._homes: defaultdict[int, list[int]] = defaultdict(list)
        for number, component in enumerate(self.components):
            for atom in component.atoms:
                self._homes[atom].append(number)

    def _base_rules(self) -> list[GroundRule]:
        """The rules that can fire with every solo off."""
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

    def _query_rules(self, query: int) -> list[GroundRule]:
        """The further rules that can fire with one solo on."""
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

    def _sort(self, rules: Iterable[GroundRule]) -> tuple[list[GroundRule], _Definitions]:
        roots = []
        definitions: dict[int, list[GroundRule]] = {}
        for rule in rules:
            head = abs(rule[0])
            if head and head not in self._marks:
                definitions.setdefault(head, []).append(rule)
            else:
                roots.append(rule)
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
        """Cells that hold all that each solo adds. A solo in none of them conflicts with nothing."""
        shared: defaultdict[frozenset[int], tuple[dict[GroundRule, None], set[int]]] = defaultdict(lambda: ({}, set()))
        for query in queries:
            rules = self._query_rules(query)
            touched = {home for head, _ in rules if head for home in self._homes.get(abs(head), ())}
            if self._open:
                touched.update(
                    home for atom in self._open_ancestors(rules, self._homes) for home in self._homes.get(atom, ())
                )
            key = frozenset(home for home in touched if len(self.components[home].canonical.rules) > _LARGE)
            if key and not any(self.components[home].canonical.marked(SHARED) for home in touched):
                shared[key][0].update(dict.fromkeys(rules))
                shared[key][1].update(touched)
            else:
                yield self._joined(rules, touched)
        for added, touched in shared.values():
            yield self._joined(added, touched)

    def _joined(self, rules: Iterable[GroundRule], touched: Iterable[int]) -> Component:
        roots, extra = self._sort(rules)
        return self._component([*roots, *(root for home in sorted(touched) for root in self._roots[home])], extra)
