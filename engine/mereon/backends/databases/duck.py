"""Embedded DuckDB with its spatial extension, which never touches the network."""

import importlib.util
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from mereon.backends.databases.dialect import Dialect
from mereon.backends.databases.protocol import ColumnKind, DatabaseError, Row

_BATCH = 20_000
_KINDS: tuple[tuple[str, ColumnKind], ...] = (
    ("VARCHAR", "text"),
    ("U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?", "integer"),
    ("DOUBLE", "float"),
    ("FLOAT", "single"),
    (r"DECIMAL\(.*\)", "decimal"),
    (r"GEOMETRY(\(.*\))?", "geometry"),
    ("BLOB|WKB_BLOB", "binary"),
)


class DuckDialect(Dialect):
    """The SQL of DuckDB with its spatial extension."""

    name = "duckdb"
    DISTANCE = "ST_Distance_GEOS"  # its own ST_Distance gives 0 for some polygons that lie apart

    def computed_once(self, relation: str, others: str, column: str) -> str:
        # No filter passes an unnest. An OFFSET would do as well, but it keeps the branches of a union on one core.
        return f"SELECT {others}, unnest([{column}]) AS {column} FROM {relation}"

    def composed(self, text: str) -> str:
        return f"nfc_normalize({text})"

    def matches(self, text: str, pattern: str) -> str:
        return f"regexp_full_match({text}, {self.text(pattern)}, 's')"

    def wkb(self, geometry: str) -> str:
        return f"ST_AsWKB({geometry})"

    def reprojected(self, geometry: str, sources: Sequence[str | None], target: str | None) -> str:
        if not (source := sources[0] if sources else None):
            return geometry
        plain = f"CAST({geometry} AS GEOMETRY)"
        if target is None or source == target:
            return plain
        return f"CAST(ST_Transform({plain}, {self.text(source)}, {self.text(target)}, true) AS GEOMETRY)"

    def is_area(self, geometry: str) -> str:
        return f"ST_GeometryType({geometry}) IN ('POLYGON', 'MULTIPOLYGON')"


class Duck:
    """A DuckDB connection, in memory or to a database file that it only reads. It also reads all data files."""

    def __init__(self, file: str | None = None) -> None:
        self.dialect: Dialect = DuckDialect()
        self._spill = tempfile.TemporaryDirectory(prefix="mereon-")
        package = importlib.util.find_spec("duckdb_extension_spatial")
        assert package
        extension = next(Path(str(package.origin)).parent.rglob("spatial.duckdb_extension"))
        with _translated():
            # The one extension comes from an installed package. Hashing it for its signature takes 0.3 s.
            settings: dict[str, str | bool | int | float | list[str]] = {
                "allow_unsigned_extensions": True,
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "python_enable_replacements": False,
                "temp_directory": tempfile.gettempdir() + "/mereon-spill" if file else self._spill.name,
            }
            self._connection = duckdb.connect(file or ":memory:", read_only=bool(file), config=settings)
            self._connection.execute(f"LOAD {self.dialect.text(str(extension))}")
            self._connection.execute("SET enable_progress_bar = false")

    def seal(self) -> None:
        """From now on no statement can reach a file."""
        self._run("SET enable_external_access = false")

    def file_literal(self, path: Path) -> str:
        """The SQL text that names just this file. DuckDB would take `*`, `?` and `[` in a path for a pattern."""
        return self.dialect.text("".join(f"[{one}]" if one in "[*?" else one for one in str(path.absolute())))

    def _run(self, statement: str) -> None:
        with _translated():
            self._connection.execute(statement)

    def types(self, select: str) -> dict[str, str]:
        """The columns' types, as DuckDB spells them."""
        return {name: kind for name, kind, *_ in self.rows(f"DESCRIBE {select}")}

    def columns(self, select: str) -> dict[str, ColumnKind]:
        return {
            name: next((kind for pattern, kind in _KINDS if re.fullmatch(pattern, declared, re.DOTALL)), "other")
            for name, declared in self.types(select).items()
        }

    def rows(self, select: str) -> list[Row]:
        with _translated():
            return self._connection.execute(select).fetchall()

    def batches(self, select: str) -> Iterator[list[Row]]:
        with _translated():
            result = self._connection.execute(select)
            while batch := result.fetchmany(_BATCH):
                yield batch

    def systems(self, select: str, column: str) -> list[str | None]:
        return [self.types(select)[column][len("GEOMETRY('") : -2].replace("''", "'") or None]

    def upload(self, name: str, columns: Sequence[str], batches: Iterable[list[Row]]) -> None:
        import numpy

        names = [self.dialect.identifier(column) for column in columns]
        self._run(f"CREATE TEMP TABLE {name} ({', '.join(f'{column} VARCHAR' for column in names)})")
        for batch in batches:
            arrays = {f"c{n}": numpy.array(cells, dtype=object) for n, cells in enumerate(zip(*batch, strict=True))}
            with _translated():
                self._connection.register("batch", arrays)
                self._connection.execute(f"INSERT INTO {name} SELECT * FROM batch").unregister("batch")

    def keep(self, name: str, select: str, geometry: str | None) -> bool:
        self._run(f"CREATE TEMP TABLE {name} AS {select}")
        return True

    def close(self) -> None:
        self._connection.close()
        self._spill.cleanup()


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        cause = re.split(r"\n\nLINE |\nPossible (?:fix|Solution)", str(error))[0]
        raise DatabaseError(" ".join(re.sub(r"^[\w ]+ Error: ", "", cause).split())[:500]) from None
