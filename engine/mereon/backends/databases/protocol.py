"""The interface that each SQL engine implements, and the errors that it raises."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Protocol

from mereon.backends.databases.dialect import Dialect

ColumnKind = Literal["text", "integer", "float", "single", "decimal", "geometry", "binary", "other"]
Row = tuple[Any, ...]


class DatabaseError(Exception):
    """The engine refused or failed. The text is the cause, and never holds a password."""


class DisconnectedError(DatabaseError):
    """The engine is gone, with its temporary tables."""


class Database(Protocol):
    """A connection that sees one state of the data and changes none of it. Methods raise DatabaseError."""

    dialect: Dialect

    def columns(self, select: str) -> dict[str, ColumnKind]: ...

    def rows(self, select: str) -> list[Row]: ...

    def systems(self, select: str, column: str) -> list[str | None]:
        """The coordinate systems of a geometry column. None stands for geometries that have none."""

    def upload(self, name: str, columns: Sequence[str], batches: Iterable[list[Row]]) -> None:
        """Make a temporary table of text."""

    def keep(self, name: str, select: str, geometry: str | None) -> bool:
        """Store a result as a temporary table if the engine allows it, indexed on the geometry column."""

    def close(self) -> None: ...


def missing_extra(name: str) -> DatabaseError:
    return DatabaseError(f"this back end needs the `{name}` extra of Mereon; install it with pip install '.[{name}]'")
