"""Finds out how a CSV file is written: its encoding, its delimiter, and where its header stands."""

import codecs
import csv
import io
import shutil
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from mereon.formats.layers import LayerError
from mereon.syntax.lexer import normal_name

_HEAD = 2**22  # characters that are enough to see the header and some rows
_DELIMITERS = ",;\t|"


class Layout(NamedTuple):
    path: Path  # of the text in UTF-8
    delimiter: str
    header: list[str]
    skip: int  # rows before the first one with data
    notes: list[str]


def layout(path: Path, scratch: Path) -> Layout:
    """A file that is not UTF-8 is copied to `scratch` as such."""
    notes = []
    if (encoding := _encoding(path)) != "utf-8":
        notes += ["it is not UTF-8, and is read as Windows-1252"] * (encoding == "cp1252")
        try:
            with path.open(encoding=encoding, newline="") as given, scratch.open("w", encoding="utf-8") as copy:
                shutil.copyfileobj(given, copy)
        except UnicodeError:
            raise LayerError("its encoding is not known; save it as UTF-8") from None
        path = scratch
    with path.open(encoding="utf-8-sig", newline="") as text:
        head = text.read(_HEAD)
    hinted = head[4] if head.startswith("sep=") and head[5:6] in "\r\n" and len(head) > 4 else None
    readings = {delimiter: _rows(head, delimiter) for delimiter in hinted or _DELIMITERS}
    delimiter = max(readings, key=lambda one: _fit(readings[one]))
    rows = readings[delimiter]
    width = _usual_width(rows)
    for number, row in enumerate(rows):
        if not "".join(row).strip() or (hinted and number == 0):
            continue
        if width == 1 or "".join(row[1:]).strip():
            return Layout(path, delimiter, _header(row), number + 1, notes)
        notes.append(f"line {number + 1} is taken for a title, and skipped")
    raise LayerError("it has no header")


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4)
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        if len(start) == 4 and start.count(0) == 2:
            return "utf-16-be" if start[0] == 0 else "utf-16-le"
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            decoder.decode(start)
            while block := file.read(2**20):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8"


def _rows(head: str, delimiter: str) -> list[list[str]]:
    csv.field_size_limit(2 * _HEAD)
    reader = csv.reader(io.StringIO(head, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = [row for _, row in zip(range(200), reader, strict=False)]
    return rows[:-1] if len(head) == _HEAD and len(rows) > 1 else rows


def _usual_width(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in rows if row)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _fit(rows: list[list[str]]) -> tuple[bool, int, int]:
    """A delimiter fits if it cuts the header and as many rows as possible into the same number of cells."""
    width = _usual_width(rows)
    filled = [row for row in rows if row]
    first = next((row for row in filled if len(row) > 1), [""])
    wordy = any(character.isalpha() for character in "".join(first))
    return width > 1 and len(first) == width and wordy, sum(len(row) == width for row in filled), width


def _header(row: list[str]) -> list[str]:
    names = [normal_name(cell.strip()) or f"column {number}" for number, cell in enumerate(row, 1)]
    for name, times in Counter(name.casefold() for name in names).items():
        if times > 1:
            raise LayerError(f"its header has the column `{name}` {times} times")
    return names
