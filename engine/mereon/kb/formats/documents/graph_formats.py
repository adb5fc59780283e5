"""The formats of graph documents. Each imports its parser when it reads a file."""

from mereon.kb.formats.file_format import GraphFormat
from mereon.language.data_graphs import DataGraph
from mereon.language.statements import GraphFile


class JsonFormat(GraphFormat):
    """JSON, with an edge for each key and each array index."""

    name = "JSON"
    endings = (".json", ".geojson", ".jsonld")

    def read(self, text: str, statement: GraphFile) -> DataGraph:
        from mereon.kb.formats.documents import json_graph

        return json_graph.read(text)


class YamlFormat(GraphFormat):
    """YAML, which gives the same graph as the JSON that it stands for, except that aliases share their nodes."""

    name = "YAML"
    endings = (".yaml", ".yml")

    def read(self, text: str, statement: GraphFile) -> DataGraph:
        from mereon.kb.formats.documents import yaml_graph

        return yaml_graph.read(text)


class XmlFormat(GraphFormat):
    """XML, with an edge for each child and each attribute. It has many endings, so a leading `<` also tells it."""

    name = "XML"
    endings = (".xml",)
    has_references = True

    def recognises(self, text: str) -> bool:
        return text.lstrip().startswith("<")

    def read(self, text: str, statement: GraphFile) -> DataGraph:
        from mereon.kb.formats.documents import xml_graph

        return xml_graph.read(text, statement.identifier, statement.references)
