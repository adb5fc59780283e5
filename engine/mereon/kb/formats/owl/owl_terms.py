"""OWL axioms as nested tuples such as `("SubClassOf", iri, iri)`, and the functional syntax that spells them."""

import re
from dataclasses import dataclass, field
from typing import Any

from mereon.language.concepts import MAX_NESTING
from mereon.language.vocabulary import BLANK

OWL, XSD = "http://www.w3.org/2002/07/owl#", "http://www.w3.org/2001/XMLSchema#"
RDF, RDFS = "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "http://www.w3.org/2000/01/rdf-schema#"
LINE = "urn:mereon:line"  # an annotation that gives an axiom's line in the file that it was converted from
Axiom = tuple[Any, ...]  # its arguments are axioms, IRIs, blank nodes as `_:name`, literals and integers

_TOKEN = re.compile(
    r"""\s+|\#[^\n]*
      | (?P<text>"(?:[^"\\]|\\.)*+")(?:\^\^(?P<type><[^>]*>|[^\s()]+)|@(?P<language>[\w-]+))?
      | (?P<head>\w*)\s*\( | (?P<close>\)) | (?P<name><[^>]*>|[^\s()<"]+)""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True, slots=True)
class OwlLiteral:
    """A data value as it is written, with the IRI of its datatype and its language tag if it has one."""

    text: str
    datatype: str
    language: str = ""


class OwlError(Exception):
    """A file is not OWL. The text is the cause, and `line` is where the parser stopped."""

    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


@dataclass
class Ontology:
    """The axioms of one OWL file as terms, and the IRIs that it imports."""

    axioms: list[tuple[Axiom, int]] = field(default_factory=list)  # each with its line
    imports: list[str] = field(default_factory=list)


class LimitError(OwlError):
    """The file may be OWL, but it is beyond a limit."""


TOO_DEEP = f"this is nested more than {MAX_NESTING} levels deep"


def is_blank(term: object) -> bool:
    return isinstance(term, str) and term.startswith(BLANK)


def last_part(iri: str) -> str:
    return re.split(r"[#/]", iri)[-1] or iri


def spell(term: object) -> str:
    """For messages."""
    if isinstance(term, tuple):
        return f"{term[0]}({' '.join(map(spell, term[1:]))})"
    return f'"{term.text}"' if isinstance(term, OwlLiteral) else last_part(str(term))


def read_functional(text: str, *, own_lines: bool = True) -> Ontology:
    """Annotations have no logical meaning, and are left out. Without `own_lines`, only LINE gives an axiom's line."""
    prefixes = {"owl:": OWL, "xsd:": XSD, "rdf:": RDF, "rdfs:": RDFS}
    ontology = Ontology()
    stack: list[tuple[list[Any], int]] = [([""], 1)]
    position, line = 0, 1

    def iri(name: str) -> str:
        prefix, colon, rest = name.partition(":")
        if name.startswith("<") or is_blank(name):
            return name.strip("<>")
        if prefix + colon not in prefixes:
            raise OwlError(f"`{name}` is not an IRI with a declared prefix", line)
        return prefixes[prefix + colon] + rest

    while position < len(text):
        if not (token := _TOKEN.match(text, position)):
            raise OwlError("a string or an IRI is never closed", line)
        items = stack[-1][0]
        if token["text"]:
            content = re.sub(r"\\(.)", r"\1", token["text"][1:-1])
            items.append(OwlLiteral(content, iri(token["type"] or "xsd:string"), token["language"] or ""))
        elif name := token["name"]:
            items.append(name if items[0] == "Prefix" else int(name) if name.isdecimal() else iri(name))
        elif token["head"] is not None:
            stack.append(([token["head"]], line if own_lines else 1))
            if len(stack) > MAX_NESTING:
                raise LimitError(TOO_DEEP, line)
        elif token["close"]:
            if len(stack) == 1:
                raise OwlError("this parenthesis closes nothing", line)
            start = stack.pop()[1]
            if items[0] == "Prefix":
                prefix, _, namespace = "".join(map(str, items[1:])).partition("=")
                prefixes[prefix] = namespace.strip("<>")
            elif items[0] == "Import":
                ontology.imports += items[1:]
            elif items[:2] == ["Annotation", LINE] and not own_lines:
                stack[-1] = stack[-1][0], int(items[2].text)
            elif stack[-1][0][0] == "Ontology" and "Annotation" not in items[0]:
                ontology.axioms.append((tuple(items), start))
            elif "Annotation" not in items[0] and items[0] != "Ontology":
                if len(stack) == 1:
                    raise OwlError(f"`{items[0]}` stands outside the ontology", start)
                stack[-1][0].append(tuple(items))
        line += token.group().count("\n")
        position = token.end()
    if len(stack) > 1:
        raise OwlError(f"the parenthesis after `{stack[-1][0][0]}` is never closed", stack[-1][1])
    return ontology
