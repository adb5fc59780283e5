"""XML as a graph, whose root is the outermost element. Names keep their prefixes, and all text is a string."""

from collections.abc import Collection
from typing import NoReturn
from xml.parsers import expat

from mereon.kb.formats.documents.errors import DocumentError
from mereon.language.data_graphs import LEAF, DataGraph, EdgeLabel


def read(text: str, identifier: str | None, references: Collection[str]) -> DataGraph:
    """An attribute among `references` leads to the elements whose `identifier` attribute it lists."""
    parser = expat.ParserCreate("utf-8")
    edges: list[list[tuple[EdgeLabel, int]]] = []
    stack: list[int] = []
    pieces: list[str] = []
    identified: dict[str, int] = {}
    links: list[tuple[int, str, str, int]] = []

    def refuse(cause: str) -> NoReturn:
        raise DocumentError(cause, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def flush() -> None:
        if content := "".join(pieces).strip():
            edges[stack[-1]].append((content, LEAF))
        pieces.clear()

    def start(tag: str, attributes: dict[str, str]) -> None:
        flush()
        if stack:
            edges[stack[-1]].append((tag, len(edges)))
        stack.append(node := len(edges))
        edges.append([])
        for name, value in attributes.items():
            if name == identifier and identified.setdefault(value, node) != node:
                refuse(f"two elements have the identifier `{value}`")
            if name in references:
                links.extend(
                    (node, f"@{name}", target, parser.CurrentLineNumber) for target in dict.fromkeys(value.split())
                )
            else:
                edges[node].append((f"@{name}", len(edges)))
                edges.append([(value, LEAF)])

    def end(_: str) -> None:
        flush()
        stack.pop()

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, pieces.append
    parser.ExternalEntityRefHandler = lambda *_: refuse("an external entity is never loaded")
    parser.SkippedEntityHandler = lambda name, _: refuse(f"the entity `{name}` is not defined here")
    try:
        parser.Parse(text.encode("utf-8", "surrogatepass"), True)
    except expat.ExpatError as error:
        raise DocumentError(expat.ErrorString(error.code), error.lineno, error.offset + 1) from None
    for node, label, target, line in links:
        if target not in identified:
            raise DocumentError(f"no element has the identifier `{target}`", line, 1)
        edges[node].append((label, identified[target]))
    return DataGraph(edges, "xpath")
