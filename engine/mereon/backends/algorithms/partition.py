"""Disjoint sets, also known as union-find."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Partition(Generic[T]):
    """Sets that can be joined. Every item starts alone; after `join(1, 2)`, `groups([1, 2, 3])` is `[[1, 2], [3]]`."""

    def __init__(self) -> None:
        self._parents: dict[T, T] = {}

    def find(self, item: T) -> T:
        """The item that stands for this one's set."""
        parents = self._parents
        while item in parents:
            parents[item] = item = parents.get(parents[item], parents[item])
        return item

    def join(self, first: T, *others: T) -> None:
        root = self.find(first)
        for other in others:
            if (other_root := self.find(other)) != root:
                self._parents[other_root] = root

    def groups(self, items: Iterable[T]) -> list[list[T]]:
        found: dict[T, list[T]] = {}
        for item in items:
            found.setdefault(self.find(item), []).append(item)
        return list(found.values())
