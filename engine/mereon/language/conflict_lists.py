"""The answer to `conflicts`."""

from collections.abc import Iterable
from dataclasses import dataclass

from mereon.language.origins import Origin


@dataclass(frozen=True, slots=True)
class Citation:
    """A statement on one line, with the place where it is written. `row` is that of the data, for a mapped fact."""

    file: str
    line: int
    row: int | None
    text: str

    def __str__(self) -> str:
        return f"{Origin(self.file, self.line, '', self.row)}: {self.text}"


@dataclass(frozen=True, slots=True)
class DataConflict:
    """Some assertions that cannot all hold, the sorted names of their individuals, and the axioms that they violate."""

    names: tuple[str, ...]
    assertions: tuple[Citation, ...]
    axioms: tuple[Citation, ...]


class ConflictList(list[tuple[str, ...]]):
    """A row of names for each conflict. `details` has the same conflicts, in the same order, in full."""

    def __init__(self, details: Iterable[DataConflict] = ()) -> None:
        self.details = list(details)
        super().__init__(conflict.names for conflict in self.details)
