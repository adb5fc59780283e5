"""Gathers the OWL files of one load, with their imports, and translates them together."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mereon.kb.formats.owl.owl_files import find_import, read_owl
from mereon.kb.formats.owl.owl_terms import LimitError, Ontology, OwlError, OwlLiteral, is_blank
from mereon.kb.formats.owl.owl_translation import OwlTranslator
from mereon.kb.formats.owl.rdf import RdfGraph, Triples, declared_kinds
from mereon.language import statements as s
from mereon.language.origins import InputError, Located, Origin

_LISTED = 20


class Ontologies:
    """The OWL files of one load. `read` parses each, and `statements` then translates them all. Raises InputError."""

    def __init__(self, translator: OwlTranslator, warn: Callable[[str], None]) -> None:
        self._translator = translator
        self._warn = warn
        self._files: list[tuple[str, Ontology, Triples]] = []

    def read(self, text: str, name: str, path: Path, number: int) -> list[Path]:
        """Returns the files that it imports. `number` keeps its blank nodes apart from those of other files."""
        try:
            ontology, triples = read_owl(text, path, f"{number}.")
            found = {iri: find_import(str(iri), path.parent) for iri in ontology.imports}
        except OwlError as error:
            line = text.split("\n")[error.line - 1 : error.line]
            raise InputError.at(
                Origin(name, error.line, "".join(line)),
                str(error) if isinstance(error, LimitError) else f"this is not OWL: {error}",
            ) from None
        ontology.axioms = [(_renamed(axiom, f"{number}."), line) for axiom, line in ontology.axioms]
        ontology.axioms += [
            (("ImportNotFoundOnDisk", OwlLiteral(str(iri), "")), 1) for iri, file in found.items() if not file
        ]
        self._files.append((name, ontology, triples))
        return [file for file in found.values() if file]

    def statements(self) -> Iterator[tuple[Located[s.Statement], bool]]:
        """Each with whether it is only background, and not said by the files."""
        translator = self._translator
        for _, ontology, triples in self._files:
            translator.kinds.update(declared_kinds(triples))
            translator.kinds.update(axiom[1] for axiom, _ in ontology.axioms if axiom[0] == "Declaration" and axiom[1:])
        for name, ontology, triples in self._files:
            try:
                ontology.axioms += RdfGraph(triples, translator.kinds).axioms()
            except LimitError as error:
                raise InputError.at(Origin(name, error.line, ""), str(error)) from None
        translator.introduce([axiom for _, ontology, _ in self._files for axiom, _ in ontology.axioms])
        said = [
            (statement, Origin(name, line, ""))
            for name, ontology, _ in self._files
            for axiom, line in ontology.axioms
            for statement in translator.statements(axiom)
        ]
        found = [(Located(statement, origin), False) for statement, origin in said]
        found += (
            [(Located(one, Origin(self._files[0][0], 1, "")), True) for one in translator.background()]
            if self._files
            else []
        )
        self._warn_of([entry for entry, _ in found])
        yield from found

    def _warn_of(self, entries: list[Located[s.Statement]]) -> None:
        lines = [f"    {one.origin}: {one.item.text[:200]}" for one in entries if isinstance(one.item, s.Unsupported)]
        if lines:
            more = [f"    ... and {len(lines) - _LISTED:,} more"] * (len(lines) > _LISTED)
            head = "warning: Mereon cannot use these axioms, so an answer that could depend on them is unknown:"
            self._warn("\n".join([head, *lines[:_LISTED], *more]))


def _renamed(term: Any, prefix: str) -> Any:
    if isinstance(term, tuple):
        return tuple(_renamed(part, prefix) for part in term)
    return f"_:{prefix}{term[2:]}" if is_blank(term) else term
