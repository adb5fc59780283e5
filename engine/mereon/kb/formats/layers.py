"""Reads the rows of a GeoJSON file, a Shapefile, zipped or not, or a GeoPackage."""

import math
import mmap
import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from mereon.kb.formats import coordinates
from mereon.kb.formats.text_files import tidy

GEOMETRY, ROW = "geometry", "_row"
SUFFIXES = (".geojson", ".json", ".shp", ".zip", ".gpkg")
_SHAPEFILE, _JSON = b"\0\0\x27\x0a", rb"(\xef\xbb\xbf)?[\s\x1e]*\{"
_STARTS = {
    **dict.fromkeys((".geojson", ".json"), ("GeoJSON in UTF-8", _JSON)),
    ".shp": ("a Shapefile", _SHAPEFILE),
    ".gpkg": ("a GeoPackage", b"SQLite format 3\0"),
}
_LINKED_SYSTEM = re.compile(rb'"crs"\s*:\s*\{[^{}]*\{[^{}]*"(href|url)"\s*:')
Cell = str | int | float | bytes | None  # bytes are a geometry's WKB, and None is an empty cell


class LayerError(Exception):
    """A data file cannot be read. The text is the cause."""


@dataclass(frozen=True, slots=True)
class Layer:
    columns: dict[str, list[Cell]]
    size: int
    crs: str | None
    notes: list[str]  # what the reading library warned of
    folder: Path = Path()  # that paths in cells are relative to


def require_file(path: Path) -> None:
    if not os.path.isfile(path):
        raise LayerError("there is no such file")


def _check_content(path: Path) -> None:
    """GDAL goes by the content and not the ending, and some of its formats would make it fetch from the network."""
    kind, start = _STARTS[path.suffix.lower()]
    with path.open("rb") as file:
        if not re.match(start, file.read(2**12)) or path.name.lower().endswith(".gdalg.json"):
            raise LayerError(f"it is not {kind}")
        if start == _JSON:
            with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
                if _LINKED_SYSTEM.search(content):
                    raise LayerError("its `crs` is a link, which is never followed; name the system, as EPSG:4326")


def address(path: Path, layer: str | None) -> tuple[str, str | None]:
    """The dataset as GDAL names it, and the layer within that."""
    require_file(path)
    if path.suffix.lower() == ".zip":
        import zipfile
        import zlib

        try:
            with zipfile.ZipFile(path) as archive:
                names = (name for name in archive.namelist() if name.lower().endswith(".shp"))
                starts = {PurePosixPath(name): archive.open(name).read(len(_SHAPEFILE)) for name in names}
        except (zipfile.BadZipFile, RuntimeError, zlib.error):
            raise LayerError("it is not a zip archive that can be read") from None
        members = {one.stem: one for one in starts if not one.name.startswith(".")}
        if not members:
            raise LayerError("there is no Shapefile in it")
        _check_layer_name(layer, list(members))
        member = members[layer or next(iter(members))]
        if starts[member] != _SHAPEFILE:
            raise LayerError(f"{member} in it is not a Shapefile")
        return f"/vsizip/{path.absolute()}/{member}", None
    _check_content(path)
    if path.suffix.lower() == ".gpkg":
        import pyogrio

        try:
            _check_layer_name(layer, [str(name) for name, _ in pyogrio.list_layers(path)])
        except pyogrio.errors.DataSourceError:
            raise LayerError("it is not a GeoPackage") from None
    return str(path.absolute()), layer


def column_named(name: str, columns: Iterable[str]) -> str | None:
    """The column of that name, or else the only one that differs from it in case alone."""
    alike = [column for column in columns if tidy(column).casefold() == name.casefold()]
    return name if name in alike else alike[0] if len(alike) == 1 else None


def read_layer(path: Path, layer: str | None, wanted: list[str]) -> Layer:
    """The wanted columns that exist. If one does not, every column is read, so that the error can list them."""
    dataset, layer = address(path, layer)
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            options = {"layer": layer, "force_2d": True, "datetime_as_string": True, "return_fids": True}
            meta, ids, shapes, fields = pyogrio.raw.read(dataset, columns=wanted, **options)
            if not set(wanted) <= {*meta["fields"], GEOMETRY, ROW}:
                meta, ids, shapes, fields = pyogrio.raw.read(dataset, **options)
        except (DataSourceError, DataLayerError, UnicodeError) as error:
            raise LayerError(str(error).split("; It might help")[0]) from None
    columns: dict[str, list[Cell]] = {ROW: list(range(1, len(ids) + 1))}
    for name, kind, values in zip(meta["fields"], meta["dtypes"], fields, strict=True):
        columns[str(name)] = [_cell(value, str(kind), name) for value in values.tolist()]
    if shapes is not None:
        columns[GEOMETRY] = shapes.tolist()
    columns |= {name: columns[found] for name in wanted if (found := column_named(name, columns))}
    notes = [str(warning.message) for warning in caught if issubclass(warning.category, RuntimeWarning)]
    crs = meta["crs"] and coordinates.canonical(meta["crs"])
    return Layer(columns, len(ids), crs, list(dict.fromkeys(notes)), path.parent)


def _check_layer_name(layer: str | None, names: list[str]) -> None:
    if layer not in names and (layer is not None or len(names) > 1):
        listed = ", ".join(f'"{name}"' for name in names)
        raise LayerError(f'its layers are {listed}; pick one with `layer "NAME"` after the file\'s name')


def _cell(value: Any, kind: str, column: str) -> Cell:
    """A column of integers or Booleans arrives as floats if it has an empty cell."""
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    if kind == "bool":
        return "true" if value else "false"
    if kind.startswith("int") and isinstance(value, float):
        if abs(value) >= 2**53:
            raise LayerError(
                f"the column `{column}` has empty cells and integers too large to be read exactly beside them"
            )
        return int(value)
    if kind == "float32":
        import numpy

        return float(str(numpy.float32(value)))
    return value if isinstance(value, int | float) else tidy(str(value))
