"""Queries on descriptions, built step by step from Python."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self, cast

from mereon.language.answers import UndecidedError, Unknown
from mereon.language.listings import Listing


@dataclass(frozen=True, slots=True)
class DescriptionQuery:
    """A query on descriptions, such as `kb.descriptions().where("Camera").sort("price")`.

    Each step gives a new query. It runs when it is read, and raises `UndecidedError` if there is no proof.
    """

    _ask: Callable[[str], Any]
    task: str = "descriptions"

    def where(self, concept: str) -> Self:
        return replace(self, task=f"{self.task}\n  | where {concept}")

    def sort(self, order: str) -> Self:
        return replace(self, task=f"{self.task}\n  | sort {order}")

    def project(self, projection: str) -> Self:
        return replace(self, task=f"{self.task}\n  | project {projection}")

    def _answer(self, prefix: str = "") -> Any:
        if isinstance(answer := self._ask(prefix + self.task), Unknown):
            raise UndecidedError(answer.reason)
        return answer

    def run(self) -> Listing:
        return cast(Listing, self._answer())

    def __iter__(self) -> Iterator[dict[str, str]]:
        return iter(self.run())

    def names(self) -> list[str]:
        return [row["name"] for row in self]

    def records(self) -> list[dict[str, Any]]:
        return self.run().records

    def html(self) -> str:
        return self.run().html()

    _repr_html_ = html

    def plan(self) -> str:
        return str(self._answer("plan "))
