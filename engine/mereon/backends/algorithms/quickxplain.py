"""Shrinks a set to a minimal subset that still has some property, such as the few statements behind a proof."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def minimal_subset(items: Sequence[T], suffices: Callable[[list[T]], bool]) -> list[T]:
    """A subset that suffices and has none to spare, by Junker's QuickXplain. The whole must suffice."""

    def search(kept: list[T], candidates: list[T], changed: bool) -> list[T]:
        if changed and suffices(kept):
            return []
        if len(candidates) <= 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        from_second = search(kept + first, second, True)
        return search(kept + from_second, first, bool(from_second)) + from_second

    return search([], list(items), True)
