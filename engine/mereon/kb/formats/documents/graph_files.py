"""Reads the file of a `graph` statement."""

from pathlib import Path

from mereon.kb.formats.documents import json_graph
from mereon.kb.formats.documents.errors import DocumentError
from mereon.kb.formats.text_files import read_text
from mereon.language.data_graphs import DataGraph
from mereon.language.origins import InputError, Origin
from mereon.language.statements import GraphFile

_JSON, _YAML = (".json", ".geojson", ".jsonld"), (".yaml", ".yml")


def read(file: GraphFile, folder: Path, origin: Origin) -> DataGraph:
    """Its ending tells the format. Another is XML if it starts with `<`. Raises InputError."""
    path = folder / file.path
    text = read_text(path, file.path, origin)
    ending = path.suffix.lower()
    is_xml = ending not in (*_JSON, *_YAML) and (ending == ".xml" or text.lstrip().startswith("<"))
    if not is_xml and (file.identifier or ending not in (*_JSON, *_YAML)):
        message = (
            "only XML takes `id` and `idref`" if file.identifier else "the file must be JSON, YAML or XML, and end so"
        )
        raise InputError.at(origin, message, origin.text.find('"'))
    try:
        if ending in _JSON:
            return json_graph.read(text)
        from mereon.kb.formats.documents import xml_graph, yaml_graph

        if is_xml:
            return xml_graph.read(text, file.identifier, file.references)
        return yaml_graph.read(text)
    except DocumentError as error:
        line = "".join(text.split("\n")[error.line - 1 : error.line])
        raise InputError.at(Origin(file.path, error.line, line), str(error), error.column - 1) from None
