"""The formats of map layers, which GDAL reads: GeoJSON, Shapefiles, zipped or not, and GeoPackages."""

from __future__ import annotations

import math
import mmap
import re
import warnings
from abc import abstractmethod
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from mereon.backends.databases.protocol import DatabaseError
from mereon.kb.formats import coordinates
from mereon.kb.formats.file_format import TableFormat, TableQuery
from mereon.kb.formats.layers import GEOMETRY, ROW, Cell, Layer, LayerError, column_named, require_file
from mereon.kb.formats.text_files import tidy

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck

_SHAPEFILE = b"\0\0\x27\x0a"
_LINKED_SYSTEM = re.compile(rb'"crs"\s*:\s*\{[^{}]*\{[^{}]*"(href|url)"\s*:')


class MapFormat(TableFormat):
    """Gives rows with a geometry. A subclass only checks a file and says how GDAL names it.

    There are two readers for all of them: `query` goes through DuckDB, and `read_layer` through pyogrio.
    """

    has_layers = True

    @abstractmethod
    def dataset(self, path: Path, layer: str | None) -> tuple[str, str | None]:
        """The dataset as GDAL names it, and the layer within that. Raises LayerError.

        GDAL goes by the content and not the ending, and some of its formats would make it fetch from the network.
        So this must refuse a file that is not what its ending says.
        """

    def query(self, duck: Duck, path: Path, layer: str | None, scratch: Path) -> TableQuery:
        text, quote = duck.dialect.text, duck.dialect.identifier
        dataset, within = self.dataset(path, layer)
        arguments = text(dataset) + ("" if within is None else f", layer = {text(within)}")
        try:
            kinds, crs = duck.columns(f"SELECT * FROM ST_Read({arguments})"), None
        except DatabaseError:
            # GDAL has a better word for a broken file. A sound one has a property with the geometry's default name.
            crs = self.read_layer(path, layer, []).crs
            arguments += ", keep_wkb = true"
            kinds = duck.columns(f"SELECT * FROM ST_Read({arguments})")
        shape = next((name for name in reversed(kinds) if kinds[name] in ("geometry", "binary")), None)
        dropped = {shape, "OGC_FID", *(name for name in kinds if shape and name.casefold() == GEOMETRY)}
        columns = [quote(name) for name in kinds if name not in dropped]
        if shape:
            given = quote(shape)
            columns.append(f"{given if kinds[shape] == 'geometry' else f'ST_GeomFromWKB({given})'} AS {GEOMETRY}")
        return TableQuery(f"SELECT {', '.join(columns) or '1 AS _one'} FROM ST_Read({arguments})", crs)

    def read_layer(self, path: Path, layer: str | None, wanted: list[str]) -> Layer:
        """The wanted columns that exist. If one does not, every column is read, so that the error can list them."""
        require_file(path)
        dataset, layer = self.dataset(path, layer)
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


class GeoJsonFormat(MapFormat):
    """GeoJSON in UTF-8, whose coordinate system is named and not linked."""

    name = "GeoJSON"
    endings = (".geojson", ".json")

    def dataset(self, path: Path, layer: str | None) -> tuple[str, str | None]:
        if not _starts_with(path, rb"(\xef\xbb\xbf)?[\s\x1e]*\{") or path.name.lower().endswith(".gdalg.json"):
            raise LayerError("it is not GeoJSON in UTF-8")
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            if _LINKED_SYSTEM.search(content):
                raise LayerError("its `crs` is a link, which is never followed; name the system, as EPSG:4326")
        return str(path.absolute()), layer


class ShapefileFormat(MapFormat):
    """A Shapefile, with its attributes, coordinate system and encoding in files beside it."""

    name = "Shapefile"
    endings = (".shp",)
    companions = (".dbf", ".prj", ".cpg")

    def dataset(self, path: Path, layer: str | None) -> tuple[str, str | None]:
        if not _starts_with(path, _SHAPEFILE):
            raise LayerError("it is not a Shapefile")
        return str(path.absolute()), layer


class ZippedShapefileFormat(MapFormat):
    """A zip archive in which each Shapefile is a layer."""

    name = "zipped Shapefile"
    endings = (".zip",)

    def dataset(self, path: Path, layer: str | None) -> tuple[str, str | None]:
        import zipfile
        import zlib

        try:
            with zipfile.ZipFile(path) as archive:
                names = (name for name in archive.namelist() if name.lower().endswith(ShapefileFormat.endings))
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


class GeoPackageFormat(MapFormat):
    """A GeoPackage. If it has several layers, the statement must name one."""

    name = "GeoPackage"
    endings = (".gpkg",)

    def dataset(self, path: Path, layer: str | None) -> tuple[str, str | None]:
        if not _starts_with(path, b"SQLite format 3\0"):
            raise LayerError("it is not a GeoPackage")
        import pyogrio

        try:
            _check_layer_name(layer, [str(name) for name, _ in pyogrio.list_layers(path)])
        except pyogrio.errors.DataSourceError:
            raise LayerError("it is not a GeoPackage") from None
        return str(path.absolute()), layer


def _starts_with(path: Path, pattern: bytes) -> bool:
    with path.open("rb") as file:
        return re.match(pattern, file.read(2**12)) is not None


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
