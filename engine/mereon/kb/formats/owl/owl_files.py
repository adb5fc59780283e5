"""Tells an OWL file's syntax from its content, parses it, and finds its imports on disk."""

import contextlib
import os
import re
from pathlib import Path
from typing import IO, Any, cast
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from mereon.kb.formats.owl import ENDINGS, lines
from mereon.kb.formats.owl.owl_terms import (
    LINE,
    OWL,
    TOO_DEEP,
    XSD,
    Axiom,
    LimitError,
    Ontology,
    OwlError,
    OwlLiteral,
    last_part,
    read_functional,
)
from mereon.kb.formats.owl.rdf import Triples
from mereon.language.concepts import MAX_NESTING
from mereon.language.trees import depth

_PROLOGUE = r"(?:\s+|#[^\n]*)*+"
_XML_ROOT = re.compile(
    r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>\s*)*+<([\w.-]+:)?([\w.-]+)[\s>]", re.S
)
_LINE = re.compile(r"(?:line |--> |Span\(|LineCol\()(\d+)")


def read_owl(text: str, path: Path, blank_prefix: str) -> tuple[Ontology, Triples]:
    """For an RDF syntax the axioms are still triples, since their meaning depends on declarations in other files."""
    if re.match(_PROLOGUE + r"(Prefix|Ontology)\s*\(", text):
        return read_functional(text), {}
    root = _XML_ROOT.match(text)
    if re.match(_PROLOGUE + r"(Prefix|Ontology):", text):
        return _read_manchester(text), {}
    if root and root[2] == "Ontology" and "rdf:about" not in text[root.start(2) : text.find(">", root.start(2))]:
        return _read_owl_xml(text), {}
    triples = _triples(text, path, bool(root), blank_prefix)
    return Ontology([], [target for _, predicate, target in triples if predicate == OWL + "imports"]), triples


def _failure(error: BaseException) -> OwlError:
    line = _LINE.search(str(error))
    return OwlError(" ".join(str(error).split())[:300], getattr(error, "lineno", None) or (int(line[1]) if line else 1))


def _through_horned(text: str, syntax: str) -> Ontology:
    import pyhornedowl

    try:
        functional = pyhornedowl.open_ontology_from_string(text, syntax).save_to_string("ofn")  # type: ignore[arg-type]
    except BaseException as error:  # a panic in its Rust core is no Exception
        raise _failure(error) from None
    return read_functional(functional, own_lines=False)


def _read_owl_xml(text: str) -> Ontology:
    try:
        return _through_horned(lines.marked_xml(text, LINE), "owx")
    except ExpatError as error:
        raise _failure(error) from None


def _read_manchester(text: str) -> Ontology:
    """The whole file gives the axioms. Its items, read one by one, only say where they stand."""
    if depth(re.sub(r'<[^<>\s]*>|"(?:[^"\\]++|\\.)*+"|#.*', "", text)) > MAX_NESTING:
        raise LimitError(TOO_DEEP, 1)
    ontology = _through_horned(text, "omn")
    found: dict[Axiom, int] = {}
    for item, line in lines.manchester_items(text):
        with contextlib.suppress(OwlError):
            for axiom, _ in _through_horned(item, "omn").axioms:
                found.setdefault(axiom, line)
    return Ontology([(axiom, found.get(axiom, 1)) for axiom, _ in ontology.axioms], ontology.imports)


def _triples(text: str, path: Path, xml: bool, blank_prefix: str) -> Triples:
    import pyoxigraph

    blanks: dict[str, str] = {}

    def term(node: Any) -> Any:
        if isinstance(node, pyoxigraph.Literal):
            return OwlLiteral(node.value, XSD + "string" if node.language else node.datatype.value, node.language or "")
        if isinstance(node, pyoxigraph.BlankNode):
            return blanks.setdefault(node.value, f"_:{blank_prefix}{len(blanks)}")
        return node.value

    syntax = pyoxigraph.RdfFormat.RDF_XML if xml else pyoxigraph.RdfFormat.TURTLE
    try:
        feeder = lines.LineFeeder(_expanded(text) if xml else text)
        quads = pyoxigraph.parse(cast(IO[bytes], feeder), syntax, base_iri=path.absolute().as_uri(), lenient=True)
        return {(term(quad.subject), quad.predicate.value, term(quad.object)): feeder.line for quad in quads}
    except (SyntaxError, ValueError, AttributeError, ExpatError) as error:
        raise _failure(error) from None


def _expanded(text: str) -> str:
    """XML as the RDF parser likes it: with entities expanded, and no declared encoding."""
    body = re.sub(r"\A\s*<\?xml.*?\?>", lambda found: "\n" * found[0].count("\n"), text, flags=re.S)
    return lines.without_entities(body) if "<!ENTITY" in body else body


def find_import(iri: str, folder: Path) -> Path | None:
    """By Protégé's catalog, as a file URL, or as a file of the same name beside the importer. Never the network."""
    places = []
    if (catalog := folder / "catalog-v001.xml").is_file():
        try:
            entries = [entry for entry in ElementTree.parse(catalog).iter() if entry.get("name") == iri]
        except ElementTree.ParseError as error:
            raise OwlError(f"cannot read {catalog.name}: {error}") from None
        places += [entry.get("uri", "") for entry in entries]
    paths = [folder / unquote(url.path) for url in map(urlparse, [*places, iri]) if url.scheme in ("", "file")]
    paths += [folder / (unquote(last_part(iri.rstrip("/#"))) + suffix) for suffix in ("", *ENDINGS)]
    return next((path for path in paths if os.path.isfile(path)), None)
