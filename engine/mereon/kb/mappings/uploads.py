"""Makes a table that DuckDB has read from a file known to the engine that answers queries."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mereon.backends.databases.duck import Duck
from mereon.backends.databases.protocol import ColumnKind, Row
from mereon.backends.databases.script import Script
from mereon.kb.formats.layers import ROW
from mereon.kb.formats.staging import Staged

_GEOMETRIC = ("geometry", "binary")


class Copy(NamedTuple):
    """A data file as the answering engine has it: the name of its relation, and the kinds of its columns."""

    name: str
    kinds: dict[str, ColumnKind]
    typed: str  # a query that gives the columns the types that users' SQL expects


def upload(duck: Duck, table: str, staged: Staged, script: Script) -> Copy:
    """Another engine gets every cell as text, which loses no digit."""
    dialect, quote = script.dialect, script.dialect.identifier
    own = duck.dialect.identifier
    texts = [
        f"hex({duck.dialect.wkb(own(name)) if kind == 'geometry' else own(name)})"
        if kind in _GEOMETRIC
        else duck.dialect.cell(own(name), kind)
        for name, kind in staged.kinds.items()
    ]
    as_text = f"SELECT {', '.join(texts)} FROM {table}"
    plain = [f"cell{number}" for number in range(len(texts))]

    def listing(columns: list[str]) -> str:
        empty = [f"CAST(NULL AS {dialect.TEXT})"] * len(columns)
        rows = [
            [empty[0] if cell is None else dialect.text(cell) for cell in row]
            for row in _readable(duck.rows(as_text), staged)
        ]
        return dialect.values(columns, rows or [empty]) + ("" if rows else " WHERE FALSE")

    kinds = staged.kinds
    if script.database is duck and staged.reader:
        name = table
        script.stored(table, lambda: staged.reader)
    else:
        cells = script.fresh(f"{table} cells")
        if script.database is duck:
            duck.keep(cells, f"SELECT * FROM ({as_text}) AS given ({', '.join(plain)})", None)
        else:
            script.database.upload(cells, plain, (_readable(batch, staged) for batch in duck.batches(as_text)))
        script.stored(cells, lambda: listing(plain))
        kinds = {name: "geometry" if kind in _GEOMETRIC else "text" for name, kind in kinds.items()}
        kinds[ROW] = "integer" if ROW in staged.types else kinds[ROW]
        readers: dict[ColumnKind, Callable[[str], str]] = {
            "geometry": dialect.from_hex,
            "integer": lambda cell: f"CAST({cell} AS BIGINT)",
            "text": str,
        }
        columns = [
            f"{readers[kind](cell)} AS {quote(name)}" for cell, (name, kind) in zip(plain, kinds.items(), strict=True)
        ]
        name = script.define(f"{table} rows", f"SELECT {', '.join(columns)} FROM {cells}", inline=True)
        if shape := next((column for column, kind in kinds.items() if kind == "geometry"), None):
            script.keep(name, quote(shape))
    return Copy(name, kinds, _typed(name, kinds, staged.types, script))


def _readable(rows: list[Row], staged: Staged) -> list[Row]:
    """PostGIS cannot even read a ring of fewer than four points. It stays invalid with one of them doubled."""
    import shapely

    def rebuilt(shape: Any) -> Any:
        if hasattr(shape, "geoms"):
            return type(shape)([rebuilt(part) for part in shape.geoms])
        return (
            shapely.Polygon(shape.exterior.coords[:], [ring.coords[:] for ring in shape.interiors])
            if shape.geom_type == "Polygon"
            else shape
        )

    for at in (at for at, kind in enumerate(staged.kinds.values()) if kind == "geometry"):
        shapes = shapely.from_wkb([row[at] for row in rows], on_invalid="ignore")
        for number in (~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)).nonzero()[0]:
            rows[number] = (*rows[number][:at], rebuilt(shapes[number]).wkb_hex, *rows[number][at + 1 :])
    return rows


def _typed(name: str, kinds: dict[str, ColumnKind], types: dict[str, str], script: Script) -> str:
    dialect, columns = script.dialect, dict[str, str]()
    for column, kind in kinds.items():
        cell = dialect.identifier(column)
        if kind == "text" and column in types:
            cell = f"CAST({cell} AS {dialect.DOUBLE if types[column] == 'DOUBLE' else types[column]})"
        columns |= {dialect.identifier(spelling): cell for spelling in dialect.spellings(column, column)}
    listed = (cell if cell == alias else f"{cell} AS {alias}" for alias, cell in columns.items())
    return f"SELECT {', '.join(listed)} FROM {name}"
