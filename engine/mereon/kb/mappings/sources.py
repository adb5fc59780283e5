"""Finds the file or the query behind each mapping."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mereon.kb.formats.file_format import FileFormat
from mereon.kb.formats.known_formats import format_of
from mereon.kb.formats.text_files import on_disk
from mereon.language import statements as s
from mereon.language.origins import InputError, Located, Origin, suggestion


def digest(path: Path) -> bytes:
    """A hash of a file's content and that of its companions, such as the `.dbf` of a Shapefile."""
    import hashlib

    total = hashlib.sha256()
    companions = file_format.companions if (file_format := format_of(FileFormat, path)) else ()
    for part in (path, *(path.with_suffix(case(ending)) for ending in companions for case in (str.lower, str.upper))):
        with suppress(OSError, ValueError), part.open("rb") as file:
            total.update(hashlib.file_digest(file, "sha256").digest())
    return total.digest()


class FileSource(NamedTuple):
    """A data file, and perhaps one of its layers, with the statement that names it."""

    path: Path
    layer: str | None
    name: str  # as written
    origin: Origin

    def unreadable(self, cause: object) -> InputError:
        return InputError.at(self.origin, f"cannot read {self.name}: {cause}", self.origin.text.find('"'))


class Sources:
    """The mappings of a knowledge base, and the tables that it declares.

    Raises InputError if two tables share a name. SQL ignores the case of names, and so does this check.
    """

    def __init__(self, statements: Iterable[Located[s.Statement]], folders: Mapping[str, Path]) -> None:
        self.tables: dict[str, FileSource] = {}
        self.mappings: list[Located[s.Mapping]] = []
        self.folders = folders
        for entry in statements:
            if isinstance(entry.item, s.Mapping):
                self.mappings.append(Located(entry.item, entry.origin))
            elif isinstance(table := entry.item, s.Table):
                file = self._file(table.path, table.layer, entry.origin)
                first = self.tables.setdefault(self.declared(table.name) or table.name, file)
                if first[:2] != file[:2]:
                    message = f"there is already a table `{table.name}`, at {first.origin}"
                    raise InputError.at(entry.origin, message, table.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sources) and (self.tables, self.mappings) == (other.tables, other.mappings)

    def _file(self, path: str, layer: str | None, origin: Origin) -> FileSource:
        return FileSource(on_disk(self.folders[origin.file] / path), layer, path, origin)

    def declared(self, name: str) -> str | None:
        return next((table for table in self.tables if table.casefold() == name.casefold()), None)

    def file(self, entry: Located[s.Mapping]) -> FileSource | None:
        """None for SQL, and for a table that no statement declares."""
        source = entry.item.source
        if source.kind == "file":
            return self._file(source.text, source.layer, entry.origin)
        return self.tables.get(self.declared(source.text) or "") if source.kind == "table" else None

    def no_table(self, name: str, origin: Origin) -> InputError:
        hint = suggestion(name, self.tables) or "; declare it with `table`, or give --database"
        return InputError.at(origin, f"there is no table `{name}`{hint}", name)
