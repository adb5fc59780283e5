"""CSV files. Most of the work is to find out how one is written: its encoding, its delimiter and its header."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mereon.kb.formats.file_format import TableFormat, TableQuery
from mereon.kb.formats.layers import LayerError
from mereon.kb.formats.text_files import marked_encoding, tidy

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck

_LONGEST_LINE = 2**26
_HEAD = 2**22  # characters that are enough to see the header and some rows
_STRAY, _ACCENT = re.compile("[\udc80-\udcff]"), re.compile("[\x80-\u024f\u0370-\u052f\u2000-\u20cf\ufeff]")
_UNTIDY = re.compile(r"\n[^\S\r\n]+(?:\r?\n|\Z)|\r[^\n]")
_DELIMITERS = ",;\t|"


class CsvFormat(TableFormat):
    """Text with a header, and with commas, semicolons, tabs or bars between the cells."""

    name = "CSV"
    endings = (".csv", ".tsv", ".txt")

    def query(self, duck: Duck, path: Path, layer: str | None, scratch: Path) -> TableQuery:
        found, text = _plain_layout(path, scratch / "utf8.csv"), duck.dialect.text
        columns = ", ".join(f"{text(name)}: 'VARCHAR'" for name in found.header)
        options = (
            f"auto_detect = false, header = false, skip = {found.skip}, delim = {text(found.delimiter)},"
            f" quote = '\"', escape = '\"', max_line_size = {_LONGEST_LINE}, buffer_size = {_LONGEST_LINE},"
            f" hive_partitioning = false, columns = {{{columns}}}"
        )
        filled = " OR ".join(f"{duck.dialect.identifier(name)} IS NOT NULL" for name in found.header)
        return TableQuery(
            f"SELECT * FROM read_csv({duck.file_literal(found.path)}, {options}) WHERE {filled}",
            notes=tuple(found.notes),
            untyped=True,
            decimal_commas=found.delimiter == ";",
            lasting=found.path == path,
        )


class _Layout(NamedTuple):
    path: Path  # of the text in UTF-8
    delimiter: str
    header: list[str]
    skip: int  # rows before the first one with data
    notes: list[str]


def _plain_layout(path: Path, scratch: Path) -> _Layout:
    """A file that the database would not read as it is gets a plain copy, at `scratch`."""
    encoding, is_plain = _encoding(path)
    try:
        with path.open(encoding=encoding, newline="") as text:
            found = _layout(path, text.read(_HEAD))
            if not is_plain:
                text.seek(0)
                with scratch.open("w", encoding="utf-8", newline="") as copy:
                    rows = csv.reader(text, delimiter=found.delimiter, skipinitialspace=True)
                    filled = (row if "".join(row).strip() else [] for row in rows)
                    csv.writer(copy, delimiter=found.delimiter).writerows(filled)
    except UnicodeError:
        raise LayerError("its encoding is not known; save it as UTF-8") from None
    except csv.Error as error:
        raise LayerError(f"{error}; a quote may be open") from None
    if encoding == "cp1252":
        found.notes.insert(0, "it is not UTF-8, and is read as Windows-1252")
    return found if is_plain else found._replace(path=scratch)


def _layout(path: Path, head: str) -> _Layout:
    notes: list[str] = []
    hinted = head[4] if head.startswith("sep=") and head[5:6] in "\r\n" and len(head) > 4 else None
    readings = {delimiter: _rows(head, delimiter) for delimiter in hinted or _DELIMITERS}
    delimiter = max(readings, key=lambda one: _fit(readings[one]))
    rows = readings[delimiter]
    width = _usual_width(rows)
    for number, row in enumerate(rows):
        if not "".join(row).strip() or (hinted and number == 0):
            continue
        if width == 1 or "".join(row[1:]).strip():
            return _Layout(path, delimiter, _header(row), number + 1, notes)
        notes.append(f"line {number + 1} is taken for a title, and skipped")
    raise LayerError("it has no header")


def _encoding(path: Path) -> tuple[str, bool]:
    """Also whether the file is plain: UTF-8, with one kind of line end, and without rows that only look empty."""
    with path.open("rb") as file:
        if (marked := marked_encoding(file.read(4))) and marked != "utf-8-sig":
            return marked, False
        file.seek(0)
        ends: set[bool] = set()
        lines, stray, has_accents, is_plain = 1, 0, False, True
        while block := file.read(2**20) + file.readline(_HEAD):
            text = block.decode("utf-8", "surrogateescape")
            if not text.isascii():
                if not stray and (found := _STRAY.search(text)):
                    stray = lines + text.count("\n", 0, found.start())
                has_accents = has_accents or bool(_ACCENT.search(text))
            count, windows = text.count("\n"), text.count("\r\n")
            ends.update(is_windows for is_windows, some in ((True, windows), (False, count - windows)) if some)
            is_plain = is_plain and not _UNTIDY.search("\n" + text)
            lines += count
    if stray and has_accents:
        raise LayerError(f"it has UTF-8 text, but line {stray} is in another encoding; save it as UTF-8")
    return ("cp1252", False) if stray else ("utf-8-sig", is_plain and len(ends) < 2)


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
    names = [tidy(cell).strip() or f"column {number}" for number, cell in enumerate(row, 1)]
    for name, times in Counter(name.casefold() for name in names).items():
        if times > 1:
            raise LayerError(f"its header has the column `{name}` {times} times")
    return names
