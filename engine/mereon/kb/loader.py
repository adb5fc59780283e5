"""Reads knowledge files of any known format, with the files that they import, into one document."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from mereon.kb.constants import read_constants
from mereon.kb.formats.file_format import KnowledgeFormat, StatementReader
from mereon.kb.formats.known_formats import format_of
from mereon.kb.formats.text_files import on_disk, read_text
from mereon.kb.retraction import without
from mereon.kb.settings import Settings
from mereon.language import statements as s
from mereon.language.origins import Located, Origin
from mereon.language.syntax.parser import parse
from mereon.language.tasks import Ask

if TYPE_CHECKING:
    from mereon.kb.formats.owl.owl_translation import OwlTranslator


@dataclass
class Document:
    """All that has been loaded into a knowledge base, before it is checked: statements, tasks, and their sources."""

    statements: list[Located[s.Statement]] = field(default_factory=list)
    asks: list[Located[Ask]] = field(default_factory=list)
    folders: dict[str, Path] = field(default_factory=dict)  # that each source's paths are relative to
    files: set[Path] = field(default_factory=set)  # each is read once
    expansions: dict[Origin, list[Located[s.Facts]]] = field(default_factory=dict)  # the rows of mappings, if read
    crs: str | None = None  # of all geometry
    settings: Settings = field(default_factory=Settings)
    digests: dict[tuple[int, Path], bytes] = field(default_factory=dict)  # of the data, if views are kept
    owl: OwlTranslator | None = None  # once an OWL file has been read
    background: set[s.Statement] = field(default_factory=set)  # the statements that OWL's semantics add


class Loader:
    """Adds files or text to a document. A file is read once, however often it is imported. Raises InputError.

    `warn` gets warnings, and `report` hears of long work.
    """

    def __init__(self, document: Document, warn: Callable[[str], None], report: Callable[[str], None]) -> None:
        self.document = document
        self._warn = warn
        self._report = report
        self._readers: dict[KnowledgeFormat, StatementReader] = {}
        self._skipped: dict[Path, list[Located[Ask]]] = {}  # the tasks of the files that are only imported

    def read_files(self, paths: list[Path], folder: Path) -> None:
        """The tasks of these files count, even if another of them imports one."""
        for path in paths:
            self._read_file(path, folder, None)
            self.document.asks += self._skipped.pop(_resolved(folder / path), [])
        self._finish()

    def read_text(self, text: str, name: str, folder: Path) -> None:
        self.document.asks += self._add(parse(text, name), name, Path(), folder, None)
        self._finish()

    def retract(self, text: str, name: str, folder: Path) -> None:
        for entry in parse(text, name):
            self.document.statements = without(self.document.statements, read_constants(entry, folder))

    def _finish(self) -> None:
        for reader in self._readers.values():
            self.document.statements += reader.finish()
        for asks in self._skipped.values():
            if asks:
                self._warn(asks[0].origin.report("warning", "the tasks of an imported file are not run"))

    def _read_file(self, path: Path, folder: Path, cause: Origin | None) -> None:
        if (resolved := _resolved(folder / path)) in self.document.files:
            return
        text = read_text(folder / path, str(path), cause)
        self.document.files.add(resolved)
        entries = self._reader(path, text).read(text, str(path), resolved)
        self._skipped[resolved] = self._add(entries, str(path), path.parent, folder, cause)

    def _reader(self, path: Path, text: str) -> StatementReader:
        file_format = format_of(KnowledgeFormat, path, text)
        assert file_format  # Mereon's own language takes any text
        if file_format not in self._readers:
            self._readers[file_format] = file_format.reader(self.document, self._warn, self._report)
        return self._readers[file_format]

    def _add(
        self,
        entries: Iterable[Located[s.Statement | Ask] | Path],
        name: str,
        parent: Path,
        folder: Path,
        cause: Origin | None,
    ) -> list[Located[Ask]]:
        """Adds the statements of a source in `folder / parent`, follows its imports, and returns its tasks."""
        self.document.folders[name] = folder / parent
        asks = []
        for given in entries:
            if isinstance(given, Path):
                self._read_file(Path(os.path.relpath(given, folder)), folder, cause)
                continue
            entry = read_constants(given, folder / parent)
            if isinstance(entry.item, Ask):
                asks.append(Located(entry.item, entry.origin))
            elif isinstance(entry.item, s.Import):
                self._read_file(parent / entry.item.path, folder, entry.origin)
            else:
                self.document.statements.append(Located(entry.item, entry.origin))
        return asks


def _resolved(path: Path) -> Path:
    return path if "\0" in str(path) else Path(os.path.realpath(on_disk(path)))
