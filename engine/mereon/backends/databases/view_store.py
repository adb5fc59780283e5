"""The members of materialised views, in a DuckDB database that may be kept in a file."""

import json
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from mereon.language.origins import InputError

FORMAT = 1


class ViewStore:
    """It holds the views of one `fingerprint`, and forgets any others. Methods raise InputError."""

    def __init__(self, path: str | None, fingerprint: str) -> None:
        import duckdb

        self._path = path and os.path.realpath(path)
        self._connection = connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        connection.execute("CREATE TABLE mereon_views (format INTEGER, fingerprint VARCHAR)")
        connection.execute("INSERT INTO mereon_views VALUES (?, ?)", [FORMAT, fingerprint])
        connection.execute("CREATE TABLE views (name VARCHAR PRIMARY KEY, members VARCHAR[])")
        if self._path and os.path.exists(self._path) and os.path.getsize(self._path):
            with self._attached(self._path, "READ_ONLY", "is not a file of Mereon's views, and is left as it is"):
                version, stored = connection.execute("SELECT * FROM file.mereon_views").fetchall()[0]
                if version > FORMAT:
                    raise InputError(f"error: {path} is from a later version of Mereon, and is left as it is")
                if stored == fingerprint:
                    connection.execute("INSERT INTO views SELECT * FROM file.views")

    @contextmanager
    def _attached(self, path: str, mode: str, trouble: str) -> Iterator[None]:
        import duckdb

        try:
            self._connection.execute(f"""ATTACH '{path.replace("'", "''")}' AS file (TYPE duckdb, {mode})""")
            try:
                yield
            finally:
                self._connection.execute("DETACH file")
        except (duckdb.Error, IndexError, ValueError):
            raise InputError(f"error: {self._path} {trouble}") from None

    def members(self, view: str) -> list[str] | None:
        found = self._connection.execute("SELECT members FROM views WHERE name = ?", [view]).fetchone()
        return found[0] if found else None

    def put(self, view: str, members: Collection[str]) -> None:
        """A new file takes the place of the old one, so a reader sees either whole."""
        self._connection.execute(
            "INSERT INTO views VALUES (?, from_json(?, '[\"VARCHAR\"]'))", [view, json.dumps(list(members))]
        )
        if not self._path:
            return
        folder = None
        try:
            folder = tempfile.mkdtemp(prefix=".mereon-", dir=os.path.dirname(self._path))
            with self._attached(scratch := os.path.join(folder, "views"), "READ_WRITE", "cannot be written"):
                self._connection.execute("COPY FROM DATABASE memory TO file")
            os.replace(scratch, self._path)
        except OSError as error:
            raise InputError(f"error: cannot write {self._path}: {error.strerror}") from None
        finally:
            shutil.rmtree(folder or "", ignore_errors=True)
