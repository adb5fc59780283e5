"""Lists and counts the extensions of a default theory, and answers skeptical and credulous questions about them.

The theory is split into independent parts. A count is the product of the parts' counts, a listing runs through the
combinations of their extensions, and a question solves only the parts that it touches.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from math import prod

from mereon.language.answers import Choice, Extension, Overview, UndecidedError
from mereon.language.default_rules import DefaultRule
from mereon.language.statements import Facts, Pattern
from mereon.language.trees import variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.matching import Binding, check_size
from mereon.procedures.defaults.extension_writer import ExtensionWriter
from mereon.procedures.defaults.part_problem import FEW, PartSolution, in_parallel
from mereon.procedures.defaults.parts import Part, Splitter
from mereon.procedures.defaults.priorities import PriorityOrder
from mereon.procedures.defaults.theory import FIRST_STEPS, DefaultInstance, DefaultTheory

_ALTERNATIVES = 8  # shown for one choice


class ExtensionSet:
    """The extensions of a theory that respect an order of priorities. Iterating gives them one by one.

    Methods raise UndecidedError where the tableau could not settle a conflict that matters.
    """

    def __init__(self, theory: DefaultTheory, order: PriorityOrder) -> None:
        self._theory = theory
        self._order = order
        self._memory = theory.reasoner.workspace.memory
        self._report = theory.reasoner.workspace.report
        denial = theory.reasoner.tableau.denial
        self._yields = {number: tuple(map(denial, theory.instances[number].claims)) for number in order.preferred()}

    def _splitter(self, goals: Sequence[Sequence[int]] = ()) -> Splitter:
        yields = [assumption for assumptions in self._yields.values() for assumption in assumptions]
        conflicts = self._theory.conflicts([*yields, *(assumption for goal in goals for assumption in goal)])
        if doubt := self._theory.doubt(yields):
            raise UndecidedError(doubt)
        return Splitter(self._theory.instances, conflicts, self._order, self._yields, goals)

    def _solve(self, part: Part) -> PartSolution:
        def begin() -> PartSolution:
            self._report(f"solving a part of {len(part.instances):,} defaults")
            return PartSolution(part.problem)

        return self._memory.recall(part.problem, begin)

    @cached_property
    def _parts(self) -> list[tuple[list[int], PartSolution]]:
        return [(part.instances, self._solve(part)) for part in self._splitter().parts()]

    @cached_property
    def _has_consistent(self) -> bool:
        return all(solution.get(0) is not None for _, solution in self._parts)

    @cached_property
    def contradictory(self) -> bool:
        """Whether defaults without justifications contradict the facts, which makes one inconsistent extension."""
        if all(instance.assumes for instance in self._theory.instances) or self._has_consistent:
            return False
        return PartSolution(self._splitter().whole().problem, contradictory=True).get(0) is not None

    def exist(self) -> bool:
        """Whether there is any extension, consistent or not."""
        return self._has_consistent or self.contradictory

    @property
    def is_lazy(self) -> bool:
        """Whether extensions are listed before the theory is split, because some component is not yet explored."""
        return not self._theory.search.complete and not self._order

    def count(self, limit: int | None = None) -> int:
        """The number of extensions, or `limit` if that is less."""
        if self.is_lazy and limit is not None and limit <= FEW:
            return sum(1 for _ in islice(self, limit))
        in_parallel((solution for _, solution in self._parts if self._has_consistent), lambda one: one.count(limit))
        counts = (solution.count(limit) for _, solution in self._parts)
        total = prod(counts) if self._has_consistent else int(self.contradictory)
        return total if limit is None else min(total, limit)

    def choices(self) -> int:
        """How many parts have more than one extension."""
        return sum(solution.get(1) is not None for _, solution in self._parts)

    @cached_property
    def _writer(self) -> ExtensionWriter:
        return ExtensionWriter(self._theory, self._theory.instances)

    def __iter__(self) -> Iterator[Extension]:
        found = False
        for applied in self._confirmed() if self.is_lazy else self._combinations():
            found = True
            yield self._writer.extension(applied)
        if not found and self.contradictory:
            yield self._inconsistent_extension()

    def _inconsistent_extension(self) -> Extension:
        instances = self._theory.unjustified_instances()
        return ExtensionWriter(self._theory, instances).extension(range(len(instances)))

    def _combinations(self) -> Iterator[list[int]]:
        """Runs through the parts' extensions like an odometer, and asks a part for its next one only when it turns."""
        if not self._has_consistent:
            return
        fixed = [
            part[default]
            for part, solution in self._parts
            if solution.get(1) is None
            for default in solution.get(0) or ()
        ]
        wheels = [(part, solution) for part, solution in self._parts if solution.get(1) is not None]
        if len(wheels) == 1:
            part, solution = wheels[0]
            yield from (fixed + [part[default] for default in applied] for applied in solution)
            return
        positions = [0] * len(wheels)
        while True:
            turned = zip(wheels, positions, strict=True)
            yield fixed + [part[default] for (part, solution), at in turned for default in solution.get(at) or ()]
            for wheel in reversed(range(len(wheels))):
                positions[wheel] += 1
                if wheels[wheel][1].get(positions[wheel]) is not None:
                    break
                positions[wheel] = 0
            else:
                return

    def _confirmed(self) -> Iterator[list[int]]:
        """Extensions before all conflicts are known: each guess from the known ones is put to the tableau."""
        search, instances = self._theory.search, self._theory.instances
        given: set[frozenset[int]] = set()
        steps = 0
        while True:
            self._theory.require_proof()
            complete = search.complete
            for applied in PartSolution(Splitter(instances, search.conflicts, PriorityOrder(), {}).whole().problem):
                if frozenset(applied) in given:
                    continue
                believed = {instances[number].concludes for number in applied}
                if not complete and not search.confirms(believed, _unrefuted(instances, search.conflicts, believed)):
                    steps += 1
                    break
                given.add(frozenset(applied))
                yield applied
            else:
                if complete:
                    return
                steps = 2 * steps + FIRST_STEPS
            search.explore(steps)

    def overview(self) -> Overview:
        """What all extensions have in common, and the first alternatives of each part that has several."""
        if not self._has_consistent:
            nothing = Extension((), ())
            return Overview(self.count(), self._inconsistent_extension() if self.contradictory else nothing, ())
        common: list[int] = []
        choices = []
        for part, solution in self._parts:
            listed = [set(applied) for index in range(_ALTERNATIVES) if (applied := solution.get(index)) is not None]
            shared = solution.in_all("applied")
            common += [part[default] for default in shared]
            if len(listed) > 1:
                alternatives = sorted(
                    sorted(part[default] for default in applied.difference(shared)) for applied in listed
                )
                choices.append((alternatives, solution.get(_ALTERNATIVES) is not None))
        writer = self._writer
        return Overview(
            self.count() if all(solution.count(FEW) < FEW for _, solution in self._parts) else None,
            writer.extension(common),
            tuple(Choice(tuple(map(writer.extension, alternatives)), more) for alternatives, more in choices),
        )

    def consequences(self, pattern: Pattern, *, in_all: bool) -> list[Binding]:
        """The bindings under which every extension, or some, entails the pattern."""
        theory = self._theory
        if not self._has_consistent:
            named, size = theory.reasoner.tableau.named, len(variables(pattern))
            check_size(len(named) ** size)
            return list(product(named, repeat=size)) if in_all or self.contradictory else []
        goals = queries.goals(theory.reasoner, pattern, theory.edges, theory.evaluator, theory.refutable)
        bindings = list(goals)
        reached: set[Binding] = set()
        solved = [(part, self._solve(part)) for part in self._splitter(list(goals.values())).parts(with_goals=True)]
        reaches = PartSolution.in_all if in_all else PartSolution.in_some
        in_parallel((solution for _, solution in solved), lambda one: reaches(one, "reached"))
        for part, solution in solved:
            reached.update(bindings[part.goals[goal]] for goal in reaches(solution, "reached"))
        if doubt := theory.doubt(assumption for binding in goals.keys() - reached for assumption in goals[binding]):
            raise UndecidedError(doubt)
        return sorted(reached)

    def goals(self, pattern: Pattern) -> dict[tuple[str, ...], list[int]]:
        """For each binding under which an extension may entail the pattern, the assumptions that it must refute."""
        theory = self._theory
        found = queries.goals(theory.reasoner, pattern, theory.edges, theory.evaluator, theory.refutable)
        return {
            tuple(theory.reasoner.tableau.named[node] for node in binding): assumptions
            for binding, assumptions in found.items()
        }

    def parts(self, goals: Sequence[Sequence[int]], *, whole: bool = False) -> list[tuple[Part, PartSolution]]:
        """The independent parts with these goals, or all as one."""
        splitter = self._splitter(goals)
        if doubt := self._theory.doubt(assumption for goal in goals for assumption in goal):
            raise UndecidedError(doubt)
        return [(part, self._solve(part)) for part in ([splitter.whole()] if whole else splitter.parts())]

    def instance(self, number: int) -> tuple[str, ...]:
        """The name of its default, and its individuals."""
        instance, named = self._theory.instances[number], self._theory.reasoner.tableau.named
        return self._theory.rules[instance.rule].name, *(named[node] for node in instance.binding)

    def worded(self, applied: Iterable[int]) -> Extension:
        """The extension that the instances at these positions generate, as text."""
        return self._writer.extension(applied)

    def example(self, pattern: Pattern, *, entailing: bool) -> list[tuple[DefaultRule, list[str]]] | None:
        """The generating instances of a consistent extension that entails a pattern without variables, or does not."""
        if not self._has_consistent:
            return None
        theory, found = self._theory, []
        goal = refutations(theory.reasoner, Facts(pattern))
        for part in self._splitter([goal]).parts():
            applied = self._solve(part).reaching(entailing) if part.goals else self._solve(part).get(0)
            found += [theory.instances[part.instances[default]] for default in applied or ()]
        named = theory.reasoner.tableau.named
        return [(theory.rules[one.rule], [named[node] for node in one.binding]) for one in found]


def _unrefuted(
    instances: Sequence[DefaultInstance], conflicts: Iterable[frozenset[int]], believed: set[int]
) -> set[int]:
    """The assumptions that must each have a model with the believed ones, if those are to be an extension."""
    refuted = {assumption for conflict in conflicts if len(left := conflict - believed) == 1 for assumption in left}
    unblocked = (instance for instance in instances if refuted.isdisjoint(instance.assumes))
    return (
        {assumption for instance in unblocked for assumption in (*instance.needs, *instance.assumes)}
        - refuted
        - believed
    )
