"""Spares a search what earlier ones have found, and tells it which nodes are left to ground."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from mereon.logic.partition import Partition
from mereon.reasoning.conflicts.islands import Islands
from mereon.reasoning.conflicts.records import NO_SOLO, Key

Conflict = frozenset[int]


class Ledger:
    """What complete searches have found beside some joint probes. Islands that a joint connects count as one."""

    def __init__(self, islands: Islands, joints: Collection[int]) -> None:
        self._islands = islands
        self._joints = {islands.key(joint): joint for joint in joints}
        partition = Partition[int]()
        homes = {joint: found for joint in joints if (found := islands.homes(joint))}
        for found in set(homes.values()):
            partition.join(*found)
        groups = partition.groups(set(islands.members).union(*homes.values()))
        self._numbers = {island: number for number, group in enumerate(groups) for island in group}
        self._groups = groups
        within: list[list[int]] = [[] for _ in groups]
        for joint, found in homes.items():
            within[self._numbers[min(found)]].append(joint)
        self._findings = list(map(islands.findings, groups, within))

    def _group(self, probe: int) -> int | None:
        """None for a probe that spans several groups or lies in none. Nothing is kept of it."""
        numbers = set(map(self._numbers.get, self._islands.homes(probe)))
        return numbers.pop() if len(numbers) == 1 else None

    def joint_conflicts(self) -> list[Conflict]:
        known = (keys for findings in self._findings for keys in findings.get(NO_SOLO, ()))
        return [frozenset(map(self._joints.__getitem__, keys)) for keys in known]

    def conflicts(self, solo: int) -> list[Conflict] | None:
        """All that hold the solo, or None if they are not known."""
        if (group := self._group(solo)) is None:
            return None
        if (known := self._findings[group].get(self._islands.key(solo))) is None:
            return None
        return [frozenset([solo, *map(self._joints.__getitem__, keys)]) for keys in known]

    def nodes(self, solos: Iterable[int]) -> set[int]:
        """Those that a search must ground, if it is for these solos."""
        islands = set[int]().union(*map(self._islands.homes, solos))
        numbers = {self._numbers[island] for island in islands if island in self._numbers}
        numbers.update(number for number, findings in enumerate(self._findings) if NO_SOLO not in findings)
        islands.update(*map(self._groups.__getitem__, numbers))
        return {node for island in islands for node in self._islands.members.get(island, [island])}

    def enter(self, conflicts: Iterable[Conflict], solos: Iterable[int]) -> None:
        """The conflicts must be all those of the joints and of these solos, and the facts must have a model."""
        key, joints = self._islands.key, set(self._joints.values())
        shared: defaultdict[int | None, list[frozenset[Key]]] = defaultdict(list)
        own: dict[int, list[frozenset[Key]]] = {solo: [] for solo in solos}
        for conflict in conflicts:
            if conflict <= joints:
                shared[self._group(min(conflict))].append(frozenset(map(key, conflict)))
            elif (solo := min(conflict - joints)) in own:
                own[solo].append(frozenset(map(key, conflict - {solo})))
        for number, findings in enumerate(self._findings):
            findings.setdefault(NO_SOLO, shared.get(number, []))
        for solo, found in own.items():
            if (group := self._group(solo)) is not None:
                self._findings[group][key(solo)] = found
