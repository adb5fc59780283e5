"""OWL as a file format. Its parsers and its translation are imported when the first file is read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from mereon.kb.formats.file_format import KnowledgeFormat, StatementReader
from mereon.kb.formats.owl import ENDINGS
from mereon.language.origins import Located
from mereon.language.statements import Statement

if TYPE_CHECKING:
    from mereon.kb.formats.owl.ontologies import Ontologies


class _OwlReader(StatementReader):
    """What an axiom means depends on the declarations in all files, so the statements come at the end."""

    @cached_property
    def _ontologies(self) -> Ontologies:
        from mereon.kb.formats.owl.ontologies import Ontologies
        from mereon.kb.formats.owl.owl_translation import OwlTranslator

        self.document.owl = self.document.owl or OwlTranslator()
        return Ontologies(self.document.owl, self.warn)

    def read(self, text: str, name: str, path: Path) -> list[Path]:
        self.report(f"reading {name}")
        return self._ontologies.read(text, name, path, len(self.document.files))

    def finish(self) -> Iterator[Located[Statement]]:
        for entry, is_background in self._ontologies.statements():
            if is_background:
                self.document.background.add(entry.item)
            yield entry


class OwlFormat(KnowledgeFormat):
    """OWL 2 in functional or Manchester syntax, OWL/XML, RDF/XML or Turtle. The content tells which."""

    name = "OWL"
    endings = ENDINGS
    reader = _OwlReader
