"""The interface that each file format implements. `known_formats.FORMATS` lists the implementations.

A format says what its files give by the class that it extends: statements, rows, a graph or rules. The list is
imported at start-up, so a format imports a heavy library only within the method that needs it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mereon.language.origins import Located
from mereon.language.statements import GraphFile, Statement
from mereon.language.tasks import Ask

if TYPE_CHECKING:
    from mereon.backends.databases.duck import Duck
    from mereon.kb.loader import Document
    from mereon.language.data_graphs import DataGraph


class FileFormat:
    """A way of writing a file. Formats that give different things may share an ending, as GeoJSON and JSON do."""

    name: str  # for messages
    endings: tuple[str, ...]  # in lower case, with the dot
    companions: tuple[str, ...] = ()  # the endings of the files beside it that hold a part of its content

    def recognises(self, text: str) -> bool:
        """Whether it takes a knowledge file or a graph document with this text, if no format has the file's ending."""
        return False


class StatementReader(ABC):
    """Reads all the files of one format that one load brings. Its methods raise InputError."""

    def __init__(self, document: Document, warn: Callable[[str], None], report: Callable[[str], None]) -> None:
        self.document, self.warn, self.report = document, warn, report

    @abstractmethod
    def read(self, text: str, name: str, path: Path) -> Iterable[Located[Statement | Ask] | Path]:
        """The file's statements and tasks, and the paths of files to read with it. `name` is for messages."""

    def finish(self) -> Iterable[Located[Statement]]:
        """The statements that can be given only once all files are read."""
        return ()


class KnowledgeFormat(FileFormat):
    """Gives statements, for the files on the command line and after `import`."""

    reader: type[StatementReader]


class TableQuery(NamedTuple):
    """How DuckDB gets the rows of a file."""

    select: str
    crs: str | None = None  # the coordinate system, if the query's geometry columns do not carry it
    notes: tuple[str, ...] = ()  # to warn of
    untyped: bool = False  # every cell is text, so cells are trimmed, and columns of numbers are told by their looks
    decimal_commas: bool = False  # such numbers may be written as 1,5
    lasting: bool = True  # the query reads the file itself, and not a temporary copy


class TableFormat(FileFormat, ABC):
    """Gives rows, for `from` and `table`."""

    has_layers = False  # whether `layer "NAME"` may follow the file's name

    @abstractmethod
    def query(self, duck: Duck, path: Path, layer: str | None, scratch: Path) -> TableQuery:
        """`scratch` is an empty folder for a converted copy. Raises LayerError or DatabaseError with the cause."""


class GraphFormat(FileFormat, ABC):
    """Gives a graph with labelled edges, for `graph NAME = "file"`."""

    has_references = False  # whether `id` and `idref` may follow the file's name

    @abstractmethod
    def read(self, text: str, statement: GraphFile) -> DataGraph:
        """Raises DocumentError with the cause and its place in the text."""


class RuleFormat(FileFormat):
    """Gives rules, for `--rules`. The text goes to the solver for its language as it is."""

    def __init__(self, name: str, *endings: str) -> None:
        self.name, self.endings = name, endings
