"""Reads `.kb` and OWL files with their imports."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from mereon.kb.constants import read_constants
from mereon.kb.formats import owl
from mereon.kb.formats.text_files import on_disk, read_text
from mereon.kb.retraction import without
from mereon.kb.settings import Settings
from mereon.language import statements as s
from mereon.language.origins import Located, Origin
from mereon.language.syntax.parser import parse
from mereon.language.tasks import Ask

if TYPE_CHECKING:
    from mereon.kb.formats.owl.owl_translation import OwlTranslator
    from mereon.kb.formats.owl.reader import OwlReader


@dataclass
class Document:
    """What one load brings."""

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
    """Adds to a document."""

    def __init__(self, document: Document, warn: Callable[[str], None], report: Callable[[str], None]) -> None:
        self.document = document
        self._warn = warn
        self._report = report
        self._owl: OwlReader | None = None
        self._skipped: dict[Path, list[Located[Ask]]] = {}

    def read_files(self, paths: list[Path], folder: Path) -> None:
        """The tasks of these files count, even if another of them imports one."""
        for path in paths:
            self._read_file(path, folder, None)
            self.document.asks += self._skipped.pop(_resolved(folder / path), [])
        self._finish()

    def read_text(self, text: str, name: str, folder: Path) -> None:
        self.document.asks += self._read(text, name, Path(), folder)
        self._finish()

    def retract(self, text: str, name: str, folder: Path) -> None:
        for entry in parse(text, name):
            self.document.statements = without(self.document.statements, read_constants(entry, folder))

    def _finish(self) -> None:
        for entry, background in self._owl.statements() if self._owl else ():
            self.document.statements.append(entry)
            self.document.background.update([entry.item] * background)
        for asks in self._skipped.values():
            if asks:
                self._warn(asks[0].origin.report("warning", "the tasks of an imported file are not run"))

    def _read_file(self, path: Path, folder: Path, cause: Origin | None) -> None:
        if (resolved := _resolved(folder / path)) in self.document.files:
            return
        text = read_text(folder / path, str(path), cause)
        self.document.files.add(resolved)
        if path.suffix.lower() in owl.SUFFIXES:
            self._report(f"reading {path}")
            for imported in self._owl_reader().read(text, str(path), resolved, len(self.document.files)):
                self._read_file(Path(os.path.relpath(imported, folder)), folder, cause)
        else:
            self._skipped[resolved] = self._read(text, str(path), path.parent, folder)

    def _owl_reader(self) -> OwlReader:
        from mereon.kb.formats.owl.owl_translation import OwlTranslator
        from mereon.kb.formats.owl.reader import OwlReader

        self.document.owl = self.document.owl or OwlTranslator()
        self._owl = self._owl or OwlReader(self.document.owl, self._warn)
        return self._owl

    def _read(self, text: str, name: str, parent: Path, folder: Path) -> list[Located[Ask]]:
        self.document.folders[name] = folder / parent
        asks = []
        for entry in (read_constants(entry, folder / parent) for entry in parse(text, name)):
            if isinstance(entry.item, Ask):
                asks.append(Located(entry.item, entry.origin))
            elif isinstance(entry.item, s.Import):
                self._read_file(parent / entry.item.path, folder, entry.origin)
            else:
                self.document.statements.append(Located(entry.item, entry.origin))
        return asks


def _resolved(path: Path) -> Path:
    return path if "\0" in str(path) else Path(os.path.realpath(on_disk(path)))
