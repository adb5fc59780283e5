"""Stores the members of materialised views, in a DuckDB database that may be kept in a file.

    mereon_views(format, fingerprint)            one row, which says what the views were computed from
    views(name, members)
    earlier_views(fingerprint, name, members)    what releases with another revision of the reasoning had stored

A file of format 1 need not have the third table, and a release that does not know it can still read the file.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from mereon.language.origins import InputError

FORMAT = 1


def _revision(fingerprint: str) -> str:
    return fingerprint.rpartition(":")[0]


class ViewStore:
    """The views that were computed under one fingerprint, which has the form `revision:digest`.

    If the file has another digest, the user has changed the input, and its views are out of date. If it has another
    revision, they are not used either, but are carried along, and `set_aside` names them. Methods raise InputError.
    """

    def __init__(self, path: str | None, fingerprint: str) -> None:
        import duckdb

        self._path = path and os.path.realpath(path)
        self._connection = connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        connection.execute("CREATE TABLE mereon_views (format INTEGER, fingerprint VARCHAR)")
        connection.execute("INSERT INTO mereon_views VALUES (?, ?)", [FORMAT, fingerprint])
        connection.execute("CREATE TABLE views (name VARCHAR PRIMARY KEY, members VARCHAR[])")
        connection.execute("CREATE TABLE earlier_views (fingerprint VARCHAR, name VARCHAR, members VARCHAR[])")
        self.set_aside: list[str] = []
        if self._path and os.path.exists(self._path) and os.path.getsize(self._path):
            with self._attached(self._path, "READ_ONLY", "is not a file of Mereon's views, and is left as it is"):
                (version,) = connection.execute("SELECT format FROM file.mereon_views").fetchall()[0]
                if version > FORMAT:
                    raise InputError(f"error: {path} is from a later version of Mereon, and is left as it is")
                self._read(fingerprint)

    def _read(self, fingerprint: str) -> None:
        run = self._connection.execute
        stored = str(run("SELECT fingerprint FROM file.mereon_views").fetchall()[0][0])
        if run("FROM duckdb_tables() WHERE database_name = 'file' AND table_name = 'earlier_views'").fetchall():
            run("INSERT INTO earlier_views FROM file.earlier_views")
        if stored == fingerprint:
            run("INSERT INTO views FROM file.views")
        elif _revision(stored) != _revision(fingerprint):
            run("INSERT INTO earlier_views SELECT ?, name, members FROM file.views", [stored])
            self.set_aside = [name for (name,) in run("SELECT name FROM file.views ORDER BY name").fetchall()]

    @contextmanager
    def _attached(self, path: str, mode: str, trouble: str) -> Iterator[None]:
        import duckdb

        try:
            self._connection.execute(f"""ATTACH '{path.replace("'", "''")}' AS file (TYPE duckdb, {mode})""")
            try:
                yield
            finally:
                self._connection.execute("DETACH file")
        except (duckdb.Error, IndexError, TypeError, ValueError):
            raise InputError(f"error: {self._path} {trouble}") from None

    def members(self, view: str) -> list[str] | None:
        """None if the view has yet to be computed."""
        found = self._connection.execute("SELECT members FROM views WHERE name = ?", [view]).fetchone()
        return found[0] if found else None

    def put(self, view: str, members: Collection[str]) -> None:
        """Store a view. A new file takes the place of the old one, so a reader sees either whole."""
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
