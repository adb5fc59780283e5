"""The answers that tasks return, and the errors that stand for a missing proof."""

from dataclasses import dataclass
from typing import NoReturn

from mereon.language.listings import Listing, table


class UndecidedError(Exception):
    """No proof either way was reached. The text is the reason."""


class BrokeOffError(UndecidedError):
    """The work failed midway, so nothing that the reasoner has cached can be trusted."""


@dataclass(frozen=True, slots=True)
class Unknown:
    """The answer where there is no proof. It has no truth value, so it cannot pass for a no."""

    reason: str

    def __bool__(self) -> NoReturn:
        raise UndecidedError(f"the answer is unknown: {self.reason}")


@dataclass(frozen=True, slots=True)
class Extension:
    """One extension of a default theory.

    It lists the generating defaults, and those of their conclusions that the facts alone do not entail.
    """

    defaults: tuple[str, ...]
    conclusions: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class AnswerSet:
    """One answer set of the user's rules: its shown atoms, its cost by falling priority, and its extension."""

    atoms: tuple[str, ...]
    cost: tuple[int, ...] = ()
    extension: Extension | None = None


@dataclass(frozen=True, slots=True)
class Choice:
    """The extensions of one independent part of a default theory. If `more` is set, these are only the first."""

    alternatives: tuple[Extension, ...]
    more: bool = False


@dataclass(frozen=True, slots=True)
class Overview:
    """All extensions at once: each is `common` with one alternative from every choice.

    `count` is None where a choice has too many alternatives to count in passing.
    """

    count: int | None
    common: Extension
    choices: tuple[Choice, ...]

    def _repr_html_(self) -> str:
        groups = [
            ("always", [self.common]),
            *((f"choice {n}", one.alternatives) for n, one in enumerate(self.choices[:100], 1)),
        ]
        rows = [
            {"part": title, "adds": [{"conclusions": ", ".join(one.conclusions)} for one in own]}
            for title, own in groups
        ]
        return table(rows) + f"<p>{len(self.choices):,} choices in all</p>"


@dataclass(frozen=True, slots=True)
class AnswerTable:
    """Rows with the names of their columns and, if asked for, a geometry for each as WKB."""

    columns: list[str]
    rows: list[tuple[str | int | float, ...]]
    shapes: list[bytes | None]
    crs: str | None


Rows = list[tuple[str, ...]]
Answer = (
    bool | int | str | list[str] | Rows | dict[str, list[str]] | list[Extension] | list[AnswerSet] | Listing | Unknown
)
