"""Where a statement came from, and the errors and warnings that point there."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

T_co = TypeVar("T_co", covariant=True)
_EXCERPT = 160


@dataclass(frozen=True, slots=True)
class Origin:
    """A statement's text, the line where it starts and, for a mapped fact, the data row."""

    file: str
    line: int
    text: str
    row: int | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" + ("" if self.row is None else f" (row {self.row})")

    def offset_of(self, word: str) -> int:
        found = re.search(rf"(?<!\w){re.escape(word)}(?!\w)", self.text)
        return found.start() if found else 0

    def report(self, severity: str, message: str, at: int | str = 0) -> str:
        """A message with file, line, column and the line itself. `at` is an offset into the text, or a word in it."""
        offset = at if isinstance(at, int) else self.offset_of(at)
        before = self.text[:offset].split("\n")
        column = len(before[-1])
        start = max(0, column - _EXCERPT // 2) if column > _EXCERPT - 20 else 0
        line = self.text.split("\n")[len(before) - 1][start : start + _EXCERPT]
        shown = "".join(character if character.isprintable() else " " for character in line)
        row = "" if self.row is None else f"row {self.row}: "
        place = f"{self.file}:{self.line + len(before) - 1}:{column + 1}"
        return f"{place}: {severity}: {row}{message}\n    {shown}\n    {' ' * (column - start)}^"


@dataclass(frozen=True, slots=True)
class Located(Generic[T_co]):
    """A statement or a task together with the place where it was written."""

    item: T_co
    origin: Origin


class InputError(Exception):
    """Input that Mereon refuses. Its text is the whole report."""

    @classmethod
    def at(cls, origin: Origin, message: str, where: int | str = 0) -> "InputError":
        return cls(origin.report("error", message, where))


class InconsistentError(InputError):
    """A task was asked of a knowledge base that has no model. The report lists the conflict."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """A "did you mean" tail for a message, or nothing if no known name is close."""
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f"; did you mean `{folded[close[0]]}`?" if close else ""
