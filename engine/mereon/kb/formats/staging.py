"""Reads data files into DuckDB, from where they are queried or sent to another engine."""

import re
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mereon.backends.databases.protocol import ColumnKind, DatabaseError
from mereon.kb.formats import coordinates, layers
from mereon.kb.formats.file_format import TableFormat
from mereon.kb.formats.known_formats import format_of, formats
from mereon.kb.formats.layers import ROW, LayerError
from mereon.kb.formats.text_files import FIXED_SPACES

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck

_INTEGER = "-?(0|[1-9][0-9]{0,17})"
_DECIMAL = _INTEGER + r"(\.[0-9]{1,20})?"
_COMMA_DECIMAL = "[-+]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?"
_GROUPED = r"[-+]?[0-9]{1,3}(\.[0-9]{3})*"
_PORTABLE = r"BOOLEAN|DATE|TIMESTAMP|DECIMAL\(.*\)"


class Staged(NamedTuple):
    """Describes the DuckDB table that holds a file's columns and `_row`."""

    kinds: dict[str, ColumnKind]
    types: dict[str, str]  # that users' SQL sees, where it is not text. A CSV column of numbers alone has one
    reader: str | None  # a query that reads the file itself, if there is one


class DataFile:
    """A table or a map layer in any known format, opened in DuckDB. `stage` copies its rows into a table.

    Opening comes first because all files must be seen before their common coordinate system is chosen.
    Its methods raise LayerError.
    """

    def __init__(self, duck: "Duck", path: Path, layer: str | None) -> None:
        self._duck = duck
        self._quote, self._text = duck.dialect.identifier, duck.dialect.text
        layers.require_file(path)
        file_format = format_of(TableFormat, path)
        if layer is not None and not (file_format and file_format.has_layers):
            raise LayerError("this kind of file has no layers")
        if not file_format:
            endings = (ending for one in formats(TableFormat) for ending in one.endings)
            raise LayerError(f"its name must end in one of {', '.join(endings)}")
        self._scratch = tempfile.TemporaryDirectory(prefix="mereon-")
        try:
            self._query = file_format.query(duck, path, layer, Path(self._scratch.name))
            self._select, crs, self.notes = self._query.select, self._query.crs, self._query.notes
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
            types = self._numeric(table) if self._query.untyped else self._portable(table)
        except DatabaseError as error:
            raise LayerError(str(error)) from None
        finally:
            self._scratch.cleanup()
        return Staged(
            {ROW: "integer", **self._kinds},
            ({} if ROW in self._kinds else {ROW: "BIGINT"}) | types,
            reader if self._query.lasting else None,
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
        if self._query.untyped:
            tidy = {name: f"trim({cell}, {blanks})" for name, cell in tidy.items()}
        tests = "".join(f", bool_or({cell} <> {tidy[name]})" for name, cell in plain.items())
        ((_, *differ),) = self._duck.rows(f"SELECT count(*){tests} FROM ({self._select})") if plain else [(0,)]
        changed = {name: f"NULLIF({tidy[name]}, '')" for name, differs in zip(plain, differ, strict=True) if differs}
        return changed | self._decimal_commas(plain | changed)

    def _decimal_commas(self, cells: dict[str, str]) -> dict[str, str]:
        """A spreadsheet writes semicolons where its numbers have decimal commas. A point then groups thousands."""
        if not self._query.decimal_commas:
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
