"""Keeps what has been solved for the next version of a knowledge base."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Memory:
    """Its keys must say all that their values depend on. What one whole version does not use is forgotten."""

    def __init__(self, earlier: "Memory | None" = None) -> None:
        self._now: dict[Hashable, Any] = {}
        self._before: dict[Hashable, Any] = (earlier._now or earlier._before) if earlier else {}
        self.made = 0

    def recall(self, key: Hashable, make: Callable[[], T]) -> T:
        found: T | None = self._now.get(key)
        if found is None:
            if (found := self._before.get(key)) is None:
                found, self.made = make(), self.made + 1
            self._now[key] = found
        return found
