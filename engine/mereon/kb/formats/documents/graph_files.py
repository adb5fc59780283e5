"""Reads the file of a `graph` statement in its format, and reports an error with its line in that file."""

from pathlib import Path

from mereon.kb.formats.documents.errors import DocumentError
from mereon.kb.formats.file_format import GraphFormat
from mereon.kb.formats.known_formats import format_of, formats
from mereon.kb.formats.text_files import read_text
from mereon.language.data_graphs import DataGraph
from mereon.language.origins import InputError, Origin
from mereon.language.statements import GraphFile


def read(file: GraphFile, folder: Path, origin: Origin) -> DataGraph:
    """The graph in a file of any known format. Raises InputError."""
    path = folder / file.path
    text = read_text(path, file.path, origin)
    file_format, known = format_of(GraphFormat, path, text), formats(GraphFormat)
    if file.identifier and not (file_format and file_format.has_references):
        names = _any_of([one for one in known if one.has_references])
        raise InputError.at(origin, f"only {names} takes `id` and `idref`", origin.text.find('"'))
    if not file_format:
        raise InputError.at(origin, f"the file must be {_any_of(known)}, and end so", origin.text.find('"'))
    try:
        return file_format.read(text, file)
    except DocumentError as error:
        line = "".join(text.split("\n")[error.line - 1 : error.line])
        raise InputError.at(Origin(file.path, error.line, line), str(error), error.column - 1) from None


def _any_of(known: list[GraphFormat]) -> str:
    *others, last = (one.name for one in known)
    return f"{', '.join(others)} or {last}" if others else last
