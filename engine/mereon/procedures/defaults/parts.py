"""Splits a ground default theory into *parts* that cannot affect each other.

Instances belong to one part if a conflict or a priority connects them. The theory's extensions are then all the
combinations of one extension from each part. So 500 areas that may each be a city or a lake are 500 parts with two
extensions each, and the 2^500 combinations are never listed.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.procedures.defaults.part_problem import ClosedDefault, PartProblem
from mereon.procedures.defaults.priorities import PriorityOrder
from mereon.procedures.defaults.theory import DefaultInstance


class Part(NamedTuple):
    """One part, and where its defaults and goals came from."""

    problem: PartProblem
    instances: list[int]  # the positions, in the theory, of the problem's defaults
    goals: list[int]  # the same for its goals


class Splitter:
    """Makes the parts of a theory from its instances, conflicts and priorities.

    `yields` has, for each preferred instance, the denials of its conclusion's assertions. A *goal* is a question, given
    as the assumptions that an extension must refute to entail it. It joins the parts that its conflicts touch.
    """

    def __init__(
        self,
        instances: Sequence[DefaultInstance],
        conflicts: Iterable[frozenset[int]],
        order: PriorityOrder,
        yields: Mapping[int, tuple[int, ...]],
        goals: Sequence[Sequence[int]] = (),
    ) -> None:
        self._instances = instances
        self._order = order
        self._yields = yields
        # Instances and goals are numbered together, the goals last.
        self._assumptions = [
            (one.concludes, *one.needs, *one.assumes, *yields.get(n, ())) for n, one in enumerate(instances)
        ]
        self._assumptions += map(tuple, goals)
        believable = {instance.concludes for instance in instances}
        self._conflicts = _index(
            conflicts, believable, {assumption for assumptions in self._assumptions for assumption in assumptions}
        )
        self._lower: defaultdict[int, list[int]] = defaultdict(list)
        for upper, lower in order.instance_pairs:
            self._lower[upper].append(lower)
        self._lower_classes: defaultdict[int, set[int]] = defaultdict(set)
        for upper, lower in order.class_pairs:
            self._lower_classes[upper].add(lower)

    def whole(self) -> Part:
        """All instances and goals as one part."""
        return self._part(list(range(len(self._assumptions))))

    def parts(self, *, with_goals: bool = False) -> list[Part]:
        """All parts, or only those that have a goal."""
        partition: Partition[int] = Partition()  # of instances and goals, and of assumptions as negative numbers
        for number, assumptions in enumerate(self._assumptions):
            for assumption in assumptions:
                for conflict in self._conflicts.get(assumption, ()):
                    if len(conflict) > 1:
                        partition.join(number, -assumption, -min(conflict))
        for pair in self._order.instance_pairs:
            partition.join(*pair)
        if self._order.class_pairs and not self._waiting_is_harmless(partition):
            ranked = {kind for pair in self._order.class_pairs for kind in pair}
            partition.join(*(number for number, kind in enumerate(self._order.classes) if kind in ranked))
        groups = partition.groups(range(len(self._assumptions)))
        return [self._part(group) for group in groups if not with_goals or group[-1] >= len(self._instances)]

    def _waiting_is_harmless(self, partition: Partition[int]) -> bool:
        """Whether it changes nothing that defaults also wait for preferred ones in other parts.

        If every preferred default is ready from the start, delay does not matter and only a deadlock would: a class
        waits for a second, whose instances can be settled by a third in their own part, and so on round to the first.
        """
        if any(self._instances[number].needs for number in self._yields):
            return False
        pairs, classes = self._order.class_pairs, self._order.classes
        settlers: defaultdict[int, set[int]] = defaultdict(set)
        for kinds in {frozenset(classes[n] for n in group) for group in partition.groups(range(len(classes)))}:
            for kind in kinds:
                settlers[kind].update(other for other in kinds if (kind, other) not in pairs)
        waits: defaultdict[int, set[int]] = defaultdict(set)
        for upper, lower in pairs:
            waits[lower] |= settlers[upper]
        try:
            TopologicalSorter(waits).prepare()
        except CycleError:
            return False
        return True

    def _part(self, members: list[int]) -> Part:
        numbers: dict[int, int] = {}

        def local(assumptions: Iterable[int]) -> tuple[int, ...]:
            return tuple([numbers.setdefault(assumption, len(numbers)) for assumption in assumptions])

        size = len(self._instances)
        instances, goals = [n for n in members if n < size], [n for n in members if n >= size]
        defaults = []
        for number in instances:
            one = self._instances[number]
            (conclusion,) = local([one.concludes])
            defaults.append(
                ClosedDefault(local(one.needs), local(one.assumes), conclusion, local(self._yields.get(number, ())))
            )
        wanted = tuple([local(self._assumptions[number]) for number in goals])
        conflicts = {conflict for assumption in numbers for conflict in self._conflicts.get(assumption, ())}
        numbered = tuple(sorted(tuple(sorted(local(conflict))) for conflict in conflicts))
        problem = PartProblem(tuple(defaults), numbered, wanted, *self._ranking(instances))
        return Part(problem, instances, [number - size for number in goals])

    def _ranking(self, instances: list[int]) -> tuple[tuple[tuple[int, int], ...], tuple[tuple[int, int], ...]]:
        """Which defaults are in which groups, and which groups are above which. Group n is default n alone."""
        if not self._order:
            return (), ()
        positions = {number: position for position, number in enumerate(instances)}
        above = [(positions[upper], positions[lower]) for upper in instances for lower in self._lower.get(upper, ())]
        groups = {self._order.classes[number]: len(instances) + self._order.classes[number] for number in instances}
        above += [(groups[a], groups[b]) for a in groups for b in self._lower_classes[a].intersection(groups)]
        ranks = [(position, groups[self._order.classes[number]]) for number, position in positions.items()]
        ranks += [(position, position) for position in positions.values()]
        return (tuple(ranks), tuple(sorted(above))) if above else ((), ())


def _index(
    conflicts: Iterable[frozenset[int]], believable: Collection[int], used: set[int]
) -> dict[int, list[frozenset[int]]]:
    """The minimal conflicts that can refute an assumption in use, listed under each of their assumptions."""
    index: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    by_least: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    for conflict in sorted(conflicts, key=len):
        if not conflict <= used or len(conflict.difference(believable)) > 1:
            continue
        if not any(smaller < conflict for assumption in conflict for smaller in by_least.get(assumption, ())):
            by_least[min(conflict)].append(conflict)
            for assumption in conflict:
                index[assumption].append(conflict)
    return index
