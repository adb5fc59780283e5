"""Finds the lines of axioms, which the parsers for RDF, OWL/XML and Manchester syntax do not give."""

import io
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any
from xml.parsers import expat

_FRAMES = ("Class", "ObjectProperty", "DataProperty", "AnnotationProperty", "Individual", "Datatype")
_LISTS = ("EquivalentClasses", "DisjointClasses", "EquivalentProperties", "DisjointProperties")
_LISTS_OF_INDIVIDUALS = ("SameIndividual", "DifferentIndividuals")
_MANCHESTER = re.compile(
    r'"(?:[^"\\]|\\.)*+"|<[^<>\s]*>|#[^\n]*|(?P<keyword>(?<!\S)[A-Z][A-Za-z]+):(?=\s)|(?P<mark>[,(){}\[\]])', re.S
)


class LineFeeder(io.RawIOBase):
    """Gives a streaming parser one line at a time, so that `line` is where it has got to."""

    def __init__(self, text: str) -> None:
        self.line = 0
        self._source = io.BytesIO(text.encode("utf-8", "replace"))
        self._at_start = True

    def read(self, size: int = -1, /) -> bytes:
        piece = self._source.readline(size)
        self.line += self._at_start and bool(piece)
        self._at_start = piece.endswith(b"\n")
        return piece


def without_entities(xml: str) -> str:
    """The same document with its entities expanded, and each tag ending on the line where it began."""
    from xml.sax.saxutils import escape, quoteattr  # it brings in urllib, which is slow to import

    parser = expat.ParserCreate()
    pieces: list[str] = []
    line = 1

    def tag(opening: str) -> None:
        nonlocal line
        gap = max(0, parser.CurrentLineNumber - line)
        pieces.append(opening + "\n" * gap + ">")
        line += gap

    def start(name: str, attributes: dict[str, Any]) -> None:
        tag(f"<{name}" + "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items()))

    def text(content: str) -> None:
        nonlocal line
        pieces.append(escape(content))
        line += content.count("\n")

    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda name: tag(f"</{name}")
    parser.Parse(xml, True)
    return "".join(pieces)


def marked_xml(xml: str, property_iri: str) -> str:
    """An OWL/XML document in which each axiom has its line as an annotation."""
    data = xml.encode("utf-8", "replace")
    parser = expat.ParserCreate("utf-8")
    marks: list[tuple[int, str]] = []
    waiting: list[str] = []
    depth = 0

    def start(name: str, _: object) -> None:
        nonlocal depth
        depth += 1
        if depth == 2:
            prefix, local = name[: name.find(":") + 1], name[name.find(":") + 1 :]
            mark = '<{0}Annotation><{0}AnnotationProperty IRI="{1}"/><{0}Literal>{2}</{0}Literal></{0}Annotation>'
            waiting[:] = [mark.format(prefix, property_iri, parser.CurrentLineNumber)] * ("Annotation" not in local)
        elif depth == 3 and waiting:
            marks.append((parser.CurrentByteIndex, waiting.pop()))

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(data, True)
    pieces = (mark + data[at:to].decode() for (at, mark), (to, _) in pairwise([(0, ""), *marks, (len(data), "")]))
    return "".join(pieces)


def manchester_items(text: str) -> Iterator[tuple[str, int]]:
    """For each item of each frame, a small document that has only that item, and the item's line."""
    cuts: list[tuple[int, int, str]] = []  # where each keyword or separating comma starts and ends
    depth = 0
    for token in _MANCHESTER.finditer(text):
        depth += (token["mark"] in ("(", "{", "[")) - (token["mark"] in (")", "}", "]"))
        if token["keyword"] or (token["mark"] == "," and not depth):
            cuts.append((*token.span(), token["keyword"] or ","))
    parts = [(word, text[start:end], start) for (_, start, word), (end, *_) in pairwise([*cuts, (len(text), 0, "")])]
    prefixes = "".join(f"Prefix: {body}\n" for word, body, _ in parts if word == "Prefix")
    data = "".join(f"DataProperty: {body}\n" for word, body, _ in parts if word == "DataProperty")
    frame, section, line, counted = "", "", 1, 0
    for position, (word, body, start) in enumerate(parts):
        first = start + len(body) - len(body.lstrip())
        line, counted = line + text.count("\n", counted, first), first
        if word in _FRAMES or word in _LISTS + _LISTS_OF_INDIVIDUALS:
            frame = f"{word}: {body}" if word in _FRAMES else ""
        section = section if word == "," else word
        if section not in ("Prefix", "Ontology", "Import", "Annotations", *_FRAMES):
            whole = body
            for following, more, _ in parts[position + 1 :] if word != "," and _is_one_axiom(section) else ():
                if following != ",":
                    break
                whole += "," + more
            yield f"{prefixes}Ontology: <urn:item>\n{data}{frame}\n{section}: {whole}", line


def _is_one_axiom(section: str) -> bool:
    return section in (*_LISTS, *_LISTS_OF_INDIVIDUALS, "DisjointUnionOf", "HasKey")
