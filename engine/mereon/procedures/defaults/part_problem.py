"""Solves one part of a default theory with `programs/defaults`, whose answer sets are the part's extensions."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from mereon.backends.solvers import answer_sets, program_loader
from mereon.backends.solvers.ground import GroundProgram, ground
from mereon.backends.solvers.model_counting import count_by_components

FEW = 5000  # extensions that are quicker found than counted
_LARGE = 12  # defaults in a part that is worth a thread
_MANY = 2_000_000  # extensions that can still be found in a few seconds


class ClosedDefault(NamedTuple):
    """A default without variables, as assumptions. The fields are the predicates of reiter.lp and priorities.lp."""

    needs: tuple[int, ...]
    assumes: tuple[int, ...]
    concludes: int
    yields: tuple[int, ...]


class PartProblem(NamedTuple):
    """The programs' input. Everything is numbered from 0, so that parts of one form are equal and are solved once."""

    defaults: tuple[ClosedDefault, ...]
    conflicts: tuple[tuple[int, ...], ...]
    goals: tuple[tuple[int, ...], ...]
    ranks: tuple[tuple[int, int], ...]
    above: tuple[tuple[int, int], ...]

    def facts(self) -> str:
        lines = []
        for number, default in enumerate(self.defaults):
            lines.append(f"default({number}).concludes({number},{default.concludes}).")
            for name in ("needs", "assumes", "yields"):
                lines += [f"{name}({number},{assumption})." for assumption in getattr(default, name)]
        for name, sets in (("conflict", self.conflicts), ("goal", self.goals)):
            lines += [
                f"{name}({number},{assumption})."
                for number, assumptions in enumerate(sets)
                for assumption in assumptions
            ]
        for name, pairs in (("ranks", self.ranks), ("above", self.above)):
            lines += [f"{name}({left},{right})." for left, right in pairs]
        return "".join(lines)


class PartSolution:
    """The extensions of a problem, found as they are asked for. Each is a list of its generating defaults."""

    def __init__(self, problem: PartProblem, *, contradictory: bool = False) -> None:
        self._problem, self.size = problem, len(problem.defaults)
        self._programs = ["defaults/reiter", "defaults/priorities"] if problem.above else ["defaults/reiter"]
        self._plain_facts = problem.facts() + "contradictory." * contradictory
        self._found: list[list[int]] = []
        self._firsts: dict[int, list[dict[str, list[tuple[int, ...]]]]] = {}
        self._counts: dict[int | None, int] = {}
        self._consequences: dict[tuple[str, bool], list[int]] = {}

    @cached_property
    def _facts(self) -> str:
        """The input with enough stages for priorities.lp. Their number is doubled until no extension needs more."""
        if not any(default.yields and default.needs for default in self._problem.defaults) or not self._problem.above:
            return self._plain_facts + "next(0,0).last(0)."
        last = 4
        while True:
            facts = self._plain_facts + f"next(S,S+1) :- S = 0..{last - 1}. last({last})."
            if last > len(self._problem.defaults) or not answer_sets.satisfiable(self._programs, facts + "overrun."):
                return facts
            last *= 2

    @cached_property
    def _stream(self) -> Iterator[list[int]]:
        return iter(self)

    def get(self, index: int) -> list[int] | None:
        """The extension at this position, or None if there are fewer."""
        while len(self._found) <= index:
            if (applied := next(self._stream, None)) is None:
                return None
            self._found.append(applied)
        return self._found[index]

    def __iter__(self) -> Iterator[list[int]]:
        """Enumerates the extensions anew, without keeping them."""
        return answer_sets.each(self._programs, self._facts, "applied")

    def text(self) -> str:
        """The whole program."""
        return "\n".join([*map(program_loader.source, self._programs), self._facts])

    def ground(self) -> GroundProgram:
        """The ground program, which shows `applied` and `reached`."""
        return ground(self._programs, self._facts + "#show applied/1. #show reached/1.").without_facts()

    def first(self, limit: int) -> list[dict[str, list[tuple[int, ...]]]]:
        """So many extensions, each with its `applied` and `reached` atoms."""
        if limit not in self._firsts:
            models = answer_sets.shown(self._programs, self._facts + "#show applied/1. #show reached/1.")
            self._firsts[limit] = list(islice(models, limit))
        return self._firsts[limit]

    def count(self, limit: int | None = None) -> int:
        """The number of extensions, or `limit` if that is less."""
        if limit not in self._counts:
            self._counts[limit] = self._count(limit)
        return self._counts[limit]

    def _count(self, limit: int | None) -> int:
        if limit is not None and limit <= _MANY:
            return limit and answer_sets.count(self._programs, self._facts, limit)
        if limit is not None:
            return min(limit, self.count())
        if (found := self.count(FEW)) < FEW:
            return found
        total = count_by_components(self._programs, self._facts)
        return answer_sets.count(self._programs, self._facts) if total is None else total

    def reaching(self, reached: bool) -> list[int] | None:
        """An extension in which the first goal is reached, or is not."""
        demand = f":- {'not ' * reached}reached(0)."
        return next(answer_sets.each(self._programs, self._facts + demand, "applied"), None)

    def in_all(self, predicate: str) -> list[int]:
        """The defaults that are `applied`, or the goals that are `reached`, in every extension."""
        return self._consequence(predicate, True)

    def in_some(self, predicate: str) -> list[int]:
        """The same for some extension."""
        return self._consequence(predicate, False)

    def _consequence(self, predicate: str, in_all: bool) -> list[int]:
        if (predicate, in_all) not in self._consequences:
            terms = answer_sets.consequences(self._programs, self._facts, predicate, in_all=in_all)
            self._consequences[predicate, in_all] = [int(term) for term in terms]
        return self._consequences[predicate, in_all]


def in_parallel(solutions: Iterable[PartSolution], work: Callable[[PartSolution], object]) -> None:
    """Does some work on the large parts in parallel, so that its results are cached. clingo releases Python's lock."""
    if len(large := [one for one in dict.fromkeys(solutions) if one.size >= _LARGE]) > 1:
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(work, large))
