"""Runs queries in PostgreSQL with PostGIS, on the user's own tables and on temporary copies of files."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from urllib.parse import unquote

import psycopg

from mereon.backends.databases.dialect import Dialect
from mereon.backends.databases.protocol import ColumnKind, DatabaseError, DisconnectedError, Row

_KINDS: dict[str, ColumnKind] = {
    **dict.fromkeys(["text", "varchar"], "text"),
    **dict.fromkeys(["int2", "int4", "int8"], "integer"),
    **dict.fromkeys(["geometry", "geography"], "geometry"),
    "float8": "float",
    "float4": "single",
    "numeric": "decimal",
    "bytea": "binary",
}
_SETTINGS = (
    "standard_conforming_strings = on",
    "client_min_messages = error",
    "extra_float_digits = 1",
    "jit = off",  # PostGIS declares its functions so costly that every query would be compiled, at a loss
    "enable_mergejoin = off",  # a union has no statistics, and the planner would sort geometries by name
)


class PostgisDialect(Dialect):
    """The SQL of PostGIS, in which each geometry carries the number of its coordinate system."""

    name = "postgres"
    TEXT = "TEXT"
    indexed = True

    def __init__(self) -> None:
        self._srid = 0

    def spellings(self, written: str, declared: str) -> list[str]:
        return list(dict.fromkeys([written, declared.lower()]))

    def text(self, value: str) -> str:
        if "\0" in value:
            raise DatabaseError("PostgreSQL cannot hold text with a NUL character")
        return super().text(value)

    def ordered(self, text: str) -> str:
        return f'{text} COLLATE "C"'

    def composed(self, text: str) -> str:
        return f"normalize({text})"

    def matches(self, text: str, pattern: str) -> str:
        return f"{self.ordered(text)} ~ {self.text(f'^(?:{pattern})$')}"

    def from_wkt(self, text: str) -> str:
        return f"ST_GeomFromText({text}, {self._srid})"

    def from_wkb(self, binary: str) -> str:
        return f"ST_GeomFromWKB({binary}, {self._srid})"

    def from_hex(self, text: str) -> str:
        return self.from_wkb(f"decode({text}, 'hex')")

    def wkb(self, geometry: str) -> str:
        return f"ST_AsBinary({geometry})"

    def use_system(self, crs: str) -> None:
        code = re.fullmatch(r"EPSG:(\d+)", crs)
        self._srid = int(code[1]) if code else 0

    def reprojected(self, geometry: str, sources: Sequence[str | None], target: str | None) -> str:
        plain = f"CAST({geometry} AS geometry)"  # from geography; of a geometry it is no operation
        if set(sources) <= {target if self._srid else None}:
            return plain
        labelled = f"ST_SetSRID({plain}, {self._srid})"
        moved = f"ST_SetSRID(ST_Transform({plain}, {self._srid or self.text(target or '')}), {self._srid})"
        return f"CASE WHEN ST_SRID({plain}) = 0 THEN {labelled} ELSE {moved} END"

    def box(self, west: str, south: str, east: str, north: str) -> str:
        return f"ST_MakeEnvelope({west}, {south}, {east}, {north}, {self._srid})"

    def is_area(self, geometry: str) -> str:
        return f"ST_GeometryType({geometry}) IN ('ST_Polygon', 'ST_MultiPolygon')"


class Postgis:
    """A connection to PostgreSQL with PostGIS.

    One transaction, never committed, gives every task the same snapshot. Users' SQL runs in it read-only.
    """

    def __init__(self, url: str) -> None:
        self.dialect: Dialect = PostgisDialect()
        secrets = re.findall(r"(?<=password=)[^&]+", url) + re.findall(r"^[^/]*//[^:/]*:(.+)@", url)
        self._secrets = [
            *secrets,
            *map(unquote, secrets),
            *(piece for one in secrets for piece in re.split("[@/]", one)),
        ]
        with self._translated():
            self._connection = psycopg.connect(url, client_encoding="utf8", prepare_threshold=None)
            self._connection.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
            for setting in _SETTINGS:
                self._connection.execute(f"SET {setting}".encode())
        self._types: dict[int, str] = dict(self.rows("SELECT oid, typname FROM pg_type WHERE typtype = 'b'"))
        if "geometry" not in self._types.values():
            raise DatabaseError("this database has no PostGIS; run CREATE EXTENSION postgis in it")

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            message = " ".join((error.diag.message_primary or str(error)).split())
            for secret in filter(None, self._secrets):
                message = message.replace(secret, "***")
            is_gone = isinstance(error, psycopg.OperationalError) and (error.sqlstate or "08").startswith(("08", "57P"))
            raise (DisconnectedError if is_gone else DatabaseError)(message[:500]) from None

    @contextmanager
    def _cursor(self, *, read_only: bool = True) -> Iterator["psycopg.Cursor[Row]"]:
        """Within a savepoint, so that an error does not end the transaction."""
        with self._translated(), self._connection.transaction(), self._connection.cursor() as cursor:
            if read_only:
                cursor.execute("SET TRANSACTION READ ONLY")
            yield cursor

    def columns(self, select: str) -> dict[str, ColumnKind]:
        with self._cursor() as cursor:
            found = cursor.execute(f"SELECT * FROM ({select}) AS given LIMIT 0".encode()).description or ()
            return {one.name: _KINDS.get(self._types.get(one.type_code, ""), "other") for one in found}

    def rows(self, select: str) -> list[Row]:
        with self._cursor() as cursor:
            return cursor.execute(select.encode()).fetchall()

    def systems(self, select: str, column: str) -> list[str | None]:
        srid = f"ST_SRID(CAST({self.dialect.identifier(column)} AS geometry))"
        found = self.rows(f"SELECT DISTINCT {srid} FROM ({select}) AS given WHERE {srid} IS NOT NULL ORDER BY 1")
        return [f"EPSG:{code}" if code else None for (code,) in found]

    def upload(self, name: str, columns: Sequence[str], batches: Iterable[list[Row]]) -> None:
        declared = ", ".join(f"{self.dialect.identifier(column)} TEXT" for column in columns)
        with self._cursor(read_only=False) as cursor:
            cursor.execute(f"CREATE TEMP TABLE {name} ({declared})".encode())
            with cursor.copy(f"COPY {name} FROM STDIN".encode()) as copy:
                for batch in batches:
                    for row in batch:
                        copy.write_row(row)
            cursor.execute(f"ANALYZE {name}".encode())

    def keep(self, name: str, select: str, geometry: str | None) -> bool:
        try:
            with self._cursor(read_only=False) as cursor:
                cursor.execute(f"CREATE TEMP TABLE {name} AS {select} WITH NO DATA".encode())
        except DatabaseError:
            return False  # a standby, or a user without the TEMP privilege
        with self._cursor() as cursor:
            cursor.execute(f"INSERT INTO {name} {select}".encode())
        with self._cursor(read_only=False) as cursor:
            if geometry:
                cursor.execute(f"CREATE INDEX ON {name} USING gist ({geometry})".encode())
            cursor.execute(f"ANALYZE {name}".encode())
        return True

    def close(self) -> None:
        self._connection.close()
