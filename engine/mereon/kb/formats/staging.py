"""Reads data files into DuckDB, from where they are queried or sent to another engine."""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mereon.backends.databases.protocol import ColumnKind, DatabaseError
from mereon.kb.formats import coordinates, delimited, layers
from mereon.kb.formats.layers import GEOMETRY, ROW, LayerError
from mereon.kb.formats.text_files import FIXED_SPACES

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck

_TEXT = (".csv", ".tsv", ".txt")
_PARQUET = (".parquet", ".geoparquet", ".pq")
_INTEGER = "-?(0|[1-9][0-9]{0,17})"
_DECIMAL = _INTEGER + r"(\.[0-9]{1,20})?"
_COMMA_DECIMAL = "[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?"
_GROUPED = r"[-+]?[0-9]{1,3}(\.[0-9]{3})*"
_PORTABLE = r"BOOLEAN|DATE|TIMESTAMP|DECIMAL\(.*\)"
_LONGEST_LINE = 2**26


class Staged(NamedTuple):
    """A table with the file's columns and `_row`."""

    kinds: dict[str, ColumnKind]
    types: dict[str, str]  # that users' SQL sees, where it is not text. A CSV column of numbers alone has one
    reader: str | None  # a query that reads the file itself, if there is one


class DataFile:
    """Its methods raise LayerError."""

    def __init__(self, duck: "Duck", path: Path, layer: str | None) -> None:
        self.notes: list[str] = []
        self._duck = duck
        self._quote, self._text = duck.dialect.identifier, duck.dialect.text
        self._layout: delimited.Layout | None = None
        self._scratch = tempfile.TemporaryDirectory(prefix="mereon-")
        self._path = path
        layers.require_file(path)
        suffix = path.suffix.lower()
        if layer is not None and suffix not in layers.SUFFIXES:
            raise LayerError("this kind of file has no layers")
        try:
            if suffix in layers.SUFFIXES:
                self._select, crs = self._map_layer(layer)
            else:
                self._select, crs = self._parquet() if suffix in _PARQUET else self._csv(suffix), None
            self._kinds = duck.columns(self._select)
            self._systems = {
                name: (found := crs or duck.systems(self._select, name)[0]) and coordinates.canonical(found)
                for name, kind in self._kinds.items()
                if kind == "geometry"
            }
        except DatabaseError as error:
            raise LayerError(str(error)) from None

    @property
    def crs(self) -> str | None:
        return next(filter(None, self._systems.values()), None)

    def has_geometry_among(self, columns: list[str]) -> bool:
        return any(layers.column_named(column, self._systems) for column in columns)

    def _literal_path(self, path: Path) -> str:
        """DuckDB takes a path for a pattern."""
        return self._text("".join(f"[{one}]" if one in "[*?" else one for one in str(path.absolute())))

    def _parquet(self) -> str:
        return f"SELECT * FROM read_parquet({self._literal_path(self._path)}, hive_partitioning = false)"

    def _map_layer(self, layer: str | None) -> tuple[str, str | None]:
        address, layer = layers.address(self._path, layer)
        call = f"ST_Read({self._text(address)}{'' if layer is None else f', layer = {self._text(layer)}'}"
        try:
            kinds, crs = self._duck.columns(f"SELECT * FROM {(call := call + ')')}"), None
        except DatabaseError:
            # GDAL has a better word for a broken file. A sound one has a property with the geometry's default name.
            crs = layers.read_layer(self._path, layer, []).crs
            kinds = self._duck.columns(f"SELECT * FROM {(call := call[:-1] + ', keep_wkb = true)')}")
        shape = next((name for name in reversed(kinds) if kinds[name] in ("geometry", "binary")), None)
        dropped = {shape, "OGC_FID", *(name for name in kinds if shape and name.casefold() == GEOMETRY)}
        columns = [self._quote(name) for name in kinds if name not in dropped]
        if shape:
            given = self._quote(shape)
            columns.append(f"{given if kinds[shape] == 'geometry' else f'ST_GeomFromWKB({given})'} AS {GEOMETRY}")
        return f"SELECT {', '.join(columns) or '1 AS _one'} FROM {call}", crs

    def _csv(self, suffix: str) -> str:
        if suffix not in _TEXT:
            raise LayerError(f"its name must end in one of {', '.join((*_TEXT, *layers.SUFFIXES, *_PARQUET))}")
        self._layout = found = delimited.layout(self._path, Path(self._scratch.name, "utf8.csv"))
        self.notes += found.notes
        columns = ", ".join(f"{self._text(name)}: 'VARCHAR'" for name in found.header)
        options = (
            f"auto_detect = false, header = false, skip = {found.skip}, delim = {self._text(found.delimiter)},"
            f" quote = '\"', escape = '\"', max_line_size = {_LONGEST_LINE}, buffer_size = {_LONGEST_LINE},"
            f" hive_partitioning = false, columns = {{{columns}}}"
        )
        filled = " OR ".join(f"{self._quote(name)} IS NOT NULL" for name in found.header)
        return f"SELECT * FROM read_csv({self._literal_path(found.path)}, {options}) WHERE {filled}"

    def stage(self, table: str, target: str | None) -> Staged:
        """Make the table, with its geometry in the target system."""
        try:
            changed = {
                name: self._duck.dialect.reprojected(self._quote(name), [crs], target)
                for name, crs in self._systems.items()
            }
            changed |= self._tidied()
            columns = [(f"{changed[name]} AS " if name in changed else "") + self._quote(name) for name in self._kinds]
            columns += [f"row_number() OVER () AS {ROW}"] * (ROW not in self._kinds)
            reader = f"SELECT {', '.join(columns)}\nFROM ({self._select})"
            self._duck.keep(table, reader, None)
            types = self._numeric(table) if self._layout else self._portable(table)
        except DatabaseError as error:
            raise LayerError(str(error)) from None
        finally:
            self._scratch.cleanup()
        lasting = not self._layout or self._layout.path == self._path
        return Staged(
            {ROW: "integer", **self._kinds},
            ({} if ROW in self._kinds else {ROW: "BIGINT"}) | types,
            reader if lasting else None,
        )

    def _portable(self, table: str) -> dict[str, str]:
        """The types that every engine has."""
        declared = self._duck.types(f"SELECT * FROM {table}")
        types = {name: kind for name, kind in declared.items() if re.fullmatch(_PORTABLE, kind)}
        wide = {"integer": "BIGINT", "float": "DOUBLE", "single": "DOUBLE"}
        return {name: wide[kind] for name, kind in self._kinds.items() if kind in wide} | types

    def _all_match(self, relation: str, pattern: str) -> list[str]:
        """The columns whose cells all match, and are not all empty."""
        tests = [f"bool_and({self._duck.dialect.matches(self._quote(name), pattern)})" for name in self._kinds]
        (verdicts,) = self._duck.rows(f"SELECT {', '.join(tests)} FROM {relation}")
        return [name for name, verdict in zip(self._kinds, verdicts, strict=True) if verdict]

    def _tidied(self) -> dict[str, str]:
        """The text columns that need it, as `tidy` would give them. In CSV they also lose the spaces around them."""
        plain = {name: self._quote(name) for name, kind in self._kinds.items() if kind == "text"}
        fixed, blanks = self._text(f"[{FIXED_SPACES}]"), self._text(" \t")
        tidy = {name: f"nfc_normalize(regexp_replace({cell}, {fixed}, ' ', 'g'))" for name, cell in plain.items()}
        if self._layout:
            tidy = {name: f"trim({cell}, {blanks})" for name, cell in tidy.items()}
        tests = "".join(f", bool_or({cell} <> {tidy[name]})" for name, cell in plain.items())
        ((_, *differ),) = self._duck.rows(f"SELECT count(*){tests} FROM ({self._select})") if plain else [(0,)]
        changed = {name: f"NULLIF({tidy[name]}, '')" for name, differs in zip(plain, differ, strict=True) if differs}
        return changed | self._decimal_commas(plain | changed)

    def _decimal_commas(self, cells: dict[str, str]) -> dict[str, str]:
        """A spreadsheet writes semicolons where its numbers have decimal commas. A point then groups thousands."""
        if not self._layout or self._layout.delimiter != ";":
            return {}
        columns = ", ".join(f"{cell} AS {self._quote(name)}" for name, cell in cells.items())
        rows = f"(SELECT {columns} FROM ({self._select}))"
        whole = self._all_match(rows, "[-+]?[0-9]+")
        names = [name for name in self._all_match(rows, _COMMA_DECIMAL) if name not in whole]
        for name in self._all_match(rows, _GROUPED) if names else ():
            if name not in whole:
                raise LayerError(
                    f"`{names[0]}` has decimal commas, so the points in `{name}` are ambiguous; remove them"
                )
        return {name: f"replace({cells[name]}, ',', '.')" for name in names}

    def _numeric(self, table: str) -> dict[str, str]:
        types = dict.fromkeys(self._all_match(table, _DECIMAL + "([eE][-+]?[0-9]{1,2})?"), "DOUBLE")
        for name in self._all_match(table, _DECIMAL) if types else ():
            ((scale,),) = self._duck.rows(f"SELECT max(length(split_part({self._quote(name)}, '.', 2))) FROM {table}")
            types[name] = f"DECIMAL({18 + scale}, {scale})" if scale else "BIGINT"
        return types
