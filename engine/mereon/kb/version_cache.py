"""Keeps what has been solved for later versions of a knowledge base."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
_VERSIONS = 4  # that may reason without an entry before it is forgotten


class VersionCache:
    """Results that outlive the version of the knowledge base for which they were computed.

    Each version has a cache that also looks into the last few before it. So a key must say all that its value depends
    on.
    """

    def __init__(self, earlier: "VersionCache | None" = None) -> None:
        self._now: dict[Hashable, Any] = {}
        self._before: list[dict[Hashable, Any]] = []
        if earlier:
            self._before = [*filter(None, [earlier._now]), *earlier._before][:_VERSIONS]

    def recall(self, key: Hashable, make: Callable[[], T]) -> T:
        found: T | None = self._now.get(key)
        if found is None:
            for version in self._before:
                if (found := version.get(key)) is not None:
                    break
            if found is None:
                found = make()
            self._now[key] = found
        return found

    def token(self, key: Hashable) -> Hashable:
        """Stands for the key, and is quick to compare."""
        return self.recall((object, key), object)
