"""Spares a search what earlier ones have found, and tells it which nodes are left to ground."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from mereon.backends.algorithms.partition import Partition
from mereon.procedures.alcrp.conflicts.islands import Islands
from mereon.procedures.alcrp.conflicts.records import NO_QUERY, AssumptionKey

Conflict = frozenset[int]


class ConflictCache:
    """What complete searches have found beside some joint probes. Islands that a joint connects count as one."""

    def __init__(self, islands: Islands, shared_assumptions: Collection[int]) -> None:
        self._islands = islands
        self._shared_assumptions = {
            islands.key(shared_assumption): shared_assumption for shared_assumption in shared_assumptions
        }
        partition = Partition[int]()
        homes = {
            shared_assumption: found
            for shared_assumption in shared_assumptions
            if (found := islands.homes(shared_assumption))
        }
        for found in set(homes.values()):
            partition.join(*found)
        groups = partition.groups(set(islands.members).union(*homes.values()))
        self._numbers = {island: number for number, group in enumerate(groups) for island in group}
        self._groups = groups
        within: list[list[int]] = [[] for _ in groups]
        for shared_assumption, found in homes.items():
            within[self._numbers[min(found)]].append(shared_assumption)
        self._findings = list(map(islands.findings, groups, within))

    def _group(self, assumption: int) -> int | None:
        """None for a probe that spans several groups or lies in none. Nothing is kept of it."""
        numbers = set(map(self._numbers.get, self._islands.homes(assumption)))
        return numbers.pop() if len(numbers) == 1 else None

    def shared_assumption_conflicts(self) -> list[Conflict]:
        known = (keys for findings in self._findings for keys in findings.get(NO_QUERY, ()))
        return [frozenset(map(self._shared_assumptions.__getitem__, keys)) for keys in known]

    def conflicts(self, query: int) -> list[Conflict] | None:
        """All that hold the solo, or None if they are not known."""
        if (group := self._group(query)) is None:
            return None
        if (known := self._findings[group].get(self._islands.key(query))) is None:
            return None
        return [frozenset([query, *map(self._shared_assumptions.__getitem__, keys)]) for keys in known]

    def nodes(self, queries: Iterable[int]) -> set[int]:
        """Those that a search must ground, if it is for these solos."""
        islands = set[int]().union(*map(self._islands.homes, queries))
        numbers = {self._numbers[island] for island in islands if island in self._numbers}
        numbers.update(number for number, findings in enumerate(self._findings) if NO_QUERY not in findings)
        islands.update(*map(self._groups.__getitem__, numbers))
        return {node for island in islands for node in self._islands.members.get(island, [island])}

    def enter(self, conflicts: Iterable[Conflict], queries: Iterable[int]) -> None:
        """The conflicts must be all those of the joints and of these solos, and the facts must have a model."""
        key, shared_assumptions = self._islands.key, set(self._shared_assumptions.values())
        shared: defaultdict[int | None, list[frozenset[AssumptionKey]]] = defaultdict(list)
        own: dict[int, list[frozenset[AssumptionKey]]] = {query: [] for query in queries}
        for conflict in conflicts:
            if conflict <= shared_assumptions:
                shared[self._group(min(conflict))].append(frozenset(map(key, conflict)))
            elif (query := min(conflict - shared_assumptions)) in own:
                own[query].append(frozenset(map(key, conflict - {query})))
        for number, findings in enumerate(self._findings):
            findings.setdefault(NO_QUERY, shared.get(number, []))
        for query, found in own.items():
            if (group := self._group(query)) is not None:
                self._findings[group][key(query)] = found
