"""Writes tables as CSV, GeoJSON, Arrow and GeoDataFrames, and writes files whole or not at all."""

import csv
import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from mereon.language.answers import AnswerTable
from mereon.language.origins import InputError

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")


def write_csv(table: AnswerTable, file: TextIO) -> None:
    """An apostrophe goes before text that a spreadsheet would run as a formula."""

    def guarded(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell

    csv.writer(file).writerows(map(guarded, row) for row in (table.columns, *table.rows))


def write_geojson(table: AnswerTable, file: TextIO) -> None:
    """As RFC 7946 has it, with outer rings counterclockwise."""
    import shapely

    file.write('{"type": "FeatureCollection", "features": [')
    for number, (row, shape) in enumerate(zip(table.rows, table.shapes, strict=True)):
        geometry = shapely.to_geojson(shapely.orient_polygons(shapely.from_wkb(shape))) if shape else "null"
        properties = json.dumps(dict(zip(table.columns, row, strict=True)))
        file.write(f'{"," * (number > 0)}\n{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}')
    file.write("\n]}\n")


def _by_column(table: AnswerTable) -> dict[str, list[Any]]:
    """A column with a number too long for 64 bits is text throughout."""
    columns = {name: [row[at] for row in table.rows] for at, name in enumerate(table.columns)}
    return {
        name: cells if all(not isinstance(cell, str) and abs(cell) < 2**63 for cell in cells) else [*map(str, cells)]
        for name, cells in columns.items()
    }


@contextmanager
def _needing_frames() -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise ImportError("this needs the `frames` extra of Mereon; install it with pip install '.[frames]'") from error


def arrow(table: AnswerTable) -> Any:
    with _needing_frames():
        import pyarrow
    return pyarrow.table(
        {name: cells or pyarrow.array([], pyarrow.string()) for name, cells in _by_column(table).items()}
    )


def geodataframe(table: AnswerTable) -> Any:
    with _needing_frames():
        import geopandas
    name = "geometry"
    while name in table.columns:
        name += "_"
    return geopandas.GeoDataFrame(
        {**_by_column(table), name: geopandas.GeoSeries.from_wkb(table.shapes)}, geometry=name, crs=table.crs
    )


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A file that takes the place of `path` once the block has ended well. Raises InputError if it cannot."""
    scratch = None
    try:
        if path.exists() and not path.is_file():
            with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as device:
                yield device
            return
        target = path.resolve()
        handle, scratch = tempfile.mkstemp(dir=target.parent, prefix=f".{target.name}.")
        with open(handle, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.umask(mask := os.umask(0))
        os.chmod(scratch, target.stat().st_mode if target.exists() else 0o666 & ~mask)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"error: cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            os.unlink(scratch or "")


def write_new(folder: Path, texts: Mapping[str, str]) -> None:
    """Files by their paths in a folder. Raises InputError, and writes none, if one is there with another text."""
    try:
        for name, text in texts.items():
            if (folder / name).exists() and (folder / name).read_bytes() != text.encode():
                raise InputError(f"error: {folder / name} exists, and is left as it is; choose another folder")
        for name, text in texts.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with replacing(folder / name) as file:
                file.write(text)
    except OSError as error:
        raise InputError(f"error: cannot write in {folder}: {error.strerror}") from None
