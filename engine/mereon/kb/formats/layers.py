"""The rows of a table or of a map layer in memory, whatever file or database they come from."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from mereon.kb.formats.text_files import tidy

GEOMETRY, ROW = "geometry", "_row"  # the columns with a layer's geometry, and with the rows' numbers from 1
Cell = str | int | float | bytes | None  # bytes are a geometry's WKB, and None is an empty cell


class LayerError(Exception):
    """A table or a map layer cannot be read. The text is the cause, and the caller adds the file's name."""


@dataclass(frozen=True, slots=True)
class Layer:
    """Rows, held as a list of cells for each column: `{"_row": [1, 2], "name": ["Elbe", None]}`."""

    columns: dict[str, list[Cell]]
    size: int
    crs: str | None  # the coordinate system of its geometry
    notes: list[str]  # what the reading library warned of
    folder: Path = Path()  # that paths in cells are relative to


def require_file(path: Path) -> None:
    if not os.path.isfile(path):
        raise LayerError("there is no such file")


def column_named(name: str, columns: Iterable[str]) -> str | None:
    """The column of that name, or else the only one that differs from it in case alone."""
    alike = [column for column in columns if tidy(column).casefold() == name.casefold()]
    return name if name in alike else alike[0] if len(alike) == 1 else None
