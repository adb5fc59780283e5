"""Files in Mereon's own language."""

from collections.abc import Iterable
from pathlib import Path

from mereon.kb.formats.file_format import KnowledgeFormat, StatementReader
from mereon.language.origins import Located
from mereon.language.statements import Statement
from mereon.language.syntax.parser import parse
from mereon.language.tasks import Ask


class _KbReader(StatementReader):
    def read(self, text: str, name: str, path: Path) -> Iterable[Located[Statement | Ask]]:
        return parse(text, name)


class KbFormat(KnowledgeFormat):
    """Mereon's language, in which every knowledge file is read that no other format takes."""

    name = "Mereon's language"
    endings = (".kb",)
    reader = _KbReader

    def recognises(self, text: str) -> bool:
        return True
