"""Reads the rows of a GeoJSON file, a Shapefile or a GeoPackage."""

import math
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

GEOMETRY, ROW = "geometry", "_row"
SUFFIXES = (".geojson", ".json", ".shp", ".gpkg")
Cell = str | int | float | bytes | None  # bytes are a geometry's WKB, and None is an empty cell


class LayerError(Exception):
    """A data file cannot be read. The text is the cause."""


@dataclass(frozen=True, slots=True)
class Layer:
    columns: dict[str, list[Cell]]
    size: int
    crs: str | None
    notes: list[str]  # what the reading library warned of


def read_layer(path: Path, layer: str | None, wanted: list[str]) -> Layer:
    """The wanted columns that exist. If one does not, every column is read, so that the error can list them."""
    if not os.path.isfile(path):
        raise LayerError("there is no such file")
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if path.suffix.lower() == ".gpkg":
                _check_layer_name(layer, [str(name) for name, _ in pyogrio.list_layers(path)])
            options = {"layer": layer, "force_2d": True, "datetime_as_string": True, "return_fids": True}
            meta, ids, shapes, fields = pyogrio.raw.read(path, columns=wanted, **options)
            if not set(wanted) <= {*meta["fields"], GEOMETRY, ROW}:
                meta, ids, shapes, fields = pyogrio.raw.read(path, **options)
        except (DataSourceError, DataLayerError, UnicodeError) as error:
            raise LayerError(str(error).split("; It might help")[0]) from None
    columns: dict[str, list[Cell]] = {ROW: list(range(1, len(ids) + 1))}
    for name, kind, values in zip(meta["fields"], meta["dtypes"], fields, strict=True):
        columns[str(name)] = [_cell(value, str(kind), name) for value in values.tolist()]
    if shapes is not None:
        columns[GEOMETRY] = shapes.tolist()
    notes = [str(warning.message) for warning in caught if issubclass(warning.category, RuntimeWarning)]
    crs = "EPSG:4326" if meta["crs"] in ("OGC:CRS84", "EPSG:4979") else meta["crs"]
    return Layer(columns, len(ids), crs, list(dict.fromkeys(notes)))


def _check_layer_name(layer: str | None, names: list[str]) -> None:
    if layer not in names and (layer is not None or len(names) > 1):
        listed = ", ".join(f'"{name}"' for name in names)
        raise LayerError(f'its layers are {listed}; pick one with `layer "NAME"` before `map`')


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
    return value if isinstance(value, str | int | float) else str(value)
