"""Gives a search the conflicts that earlier searches found, and tells it which nodes it must still ground."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from mereon.backends.algorithms.partition import Partition
from mereon.procedures.alcrp.conflicts.islands import Islands
from mereon.procedures.alcrp.conflicts.records import NO_QUERY, AssumptionKey

Conflict = frozenset[int]


class ConflictCache:
    """The results of complete searches under one set of shared assumptions.

    They are kept for each *group* of islands: those that shared assumptions connect.
    """

    def __init__(self, islands: Islands, shared: Collection[int]) -> None:
        self._islands = islands
        self._shared = {islands.key(assumption): assumption for assumption in shared}
        partition = Partition[int]()
        touched = {assumption: found for assumption in shared if (found := islands.of_assumption(assumption))}
        for found in set(touched.values()):
            partition.join(*found)
        groups = partition.groups(set(islands.members).union(*touched.values()))
        self._numbers = {island: number for number, group in enumerate(groups) for island in group}
        self._groups = groups
        within: list[list[int]] = [[] for _ in groups]
        for assumption, found in touched.items():
            within[self._numbers[min(found)]].append(assumption)
        self._known = list(map(islands.known_conflicts, groups, within))

    def _group(self, assumption: int) -> int | None:
        """None for an assumption that spans several groups or lies in none. Nothing is kept of it."""
        numbers = set(map(self._numbers.get, self._islands.of_assumption(assumption)))
        return numbers.pop() if len(numbers) == 1 else None

    def shared_conflicts(self) -> list[Conflict]:
        """The known conflicts among the shared assumptions alone."""
        known = (keys for of_group in self._known for keys in of_group.get(NO_QUERY, ()))
        return [frozenset(map(self._shared.__getitem__, keys)) for keys in known]

    def conflicts(self, query: int) -> list[Conflict] | None:
        """All conflicts that include the query, or None if they are not known."""
        if (group := self._group(query)) is None:
            return None
        if (known := self._known[group].get(self._islands.key(query))) is None:
            return None
        return [frozenset([query, *map(self._shared.__getitem__, keys)]) for keys in known]

    def nodes(self, queries: Iterable[int]) -> set[int]:
        """The nodes to ground: those of these queries' groups, and of the groups of which nothing is known."""
        islands = set[int]().union(*map(self._islands.of_assumption, queries))
        numbers = {self._numbers[island] for island in islands if island in self._numbers}
        numbers.update(number for number, of_group in enumerate(self._known) if NO_QUERY not in of_group)
        islands.update(*map(self._groups.__getitem__, numbers))
        return {node for island in islands for node in self._islands.members.get(island, [island])}

    def solitary(self) -> list[int]:
        """The nodes that are a whole group by themselves."""
        members = self._islands.members
        return [group[0] for group in self._groups if len(group) == 1 and len(members.get(group[0], ())) == 1]

    def store(self, conflicts: Iterable[Conflict], queries: Iterable[int]) -> None:
        """Stores all the conflicts of the shared assumptions and of these queries. The facts must have a model."""
        key, shared = self._islands.key, set(self._shared.values())
        by_group: defaultdict[int | None, list[frozenset[AssumptionKey]]] = defaultdict(list)
        own: dict[int, list[frozenset[AssumptionKey]]] = {query: [] for query in queries}
        for conflict in conflicts:
            if conflict <= shared:
                by_group[self._group(min(conflict))].append(frozenset(map(key, conflict)))
            elif (query := min(conflict - shared)) in own:
                own[query].append(frozenset(map(key, conflict - {query})))
        for number, of_group in enumerate(self._known):
            of_group.setdefault(NO_QUERY, by_group.get(number, []))
        for query, found in own.items():
            if (group := self._group(query)) is not None:
                self._known[group][key(query)] = found
