"""A loaded and checked knowledge base, and the reasoners that belong to it."""

from collections.abc import Callable, Sequence
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from mereon.domains import regions
from mereon.domains.regions import Atlas
from mereon.formats.loader import Document, Loader
from mereon.logic import checks
from mereon.logic import statements as s
from mereon.logic.rules import Rule
from mereon.logic.sources import Located
from mereon.logic.vocabulary import Vocabulary
from mereon.reasoning.defaults.extensions import ExtensionSet
from mereon.reasoning.defaults.order import build_order
from mereon.reasoning.defaults.theory import Theory
from mereon.reasoning.reasoner import Reasoner

Say = Callable[[str], None]
_NAMING = (s.ValueFeature, s.RoleDefinition, s.Declaration)


class Knowledge:
    """It never changes: adding statements gives a new one, so a refused addition leaves the old one whole."""

    def __init__(self, document: Document, report: Say, atlas: Atlas | None = None) -> None:
        self.document = document
        self._report = report
        self._atlas = atlas or Atlas()
        self._extension_sets: dict[bool, ExtensionSet] = {}

    def extended(self, read: Callable[[Loader], None], warn: Say) -> "Knowledge":
        old = self.document
        copies = {name: copy(getattr(old, name)) for name in ("statements", "folders", "files", "background")}
        document = replace(old, asks=[], owl=deepcopy(old.owl), **copies)
        loader = Loader(document, warn, self._report)
        read(loader)
        declared = Vocabulary(document.statements)
        for entry in document.statements:
            if entry.origin.row is None:
                checks.check_statement(entry, declared, regions.sort_of)
        loader.expand_mappings(len(old.statements), declared.types)
        document.statements = checks.anchor_defaults(document.statements)
        checks.check_defaults(document.statements)
        knowledge = Knowledge(document, self._report, self._atlas)
        for entry in document.statements[len(old.statements) :]:
            for warning in (
                checks.doubtful_brackets(entry, knowledge.vocabulary) if (entry.origin.row or 1) == 1 else ()
            ):
                warn(warning)
        return knowledge

    def beside(self, path: Path, warn: Say) -> tuple["Knowledge", list[s.Statement]]:
        """What a file says, and this knowledge with the file's declarations but not its claims."""
        apart = Knowledge(replace(self.document, files=set()), self._report, self._atlas)
        document = apart.extended(lambda loader: loader.read_files([path], Path()), warn).document
        size = len(self.document.statements)
        old, new = document.statements[:size], document.statements[size:]
        given = [entry for entry in new if entry.item in document.background or isinstance(entry.item, _NAMING)]
        claims: list[s.Statement] = [
            entry.item for entry in new if entry.item not in document.background and not isinstance(entry.item, _NAMING)
        ]
        return Knowledge(replace(document, statements=old + given), self._report, self._atlas), claims

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.document.statements)

    @cached_property
    def reasoner(self) -> Reasoner:
        self._report("relating the regions")
        return Reasoner([entry.item for entry in self.document.statements], self.vocabulary, self._atlas, self._report)

    def partial_reasoner(self, statements: Sequence[Located[s.Statement]], *, explicit: bool = False) -> Reasoner:
        """A reasoner for some statements, in which all names keep their kinds. If `explicit`, no role is modal."""
        vocabulary = self.vocabulary.with_individuals(Vocabulary(statements).individuals)
        reasoner = Reasoner([entry.item for entry in statements], vocabulary, self._atlas, lambda _: None)
        reasoner.tableau.explicit = explicit
        return reasoner

    @cached_property
    def terminology(self) -> Reasoner:
        """A reasoner for the axioms alone."""
        apart = s.Facts | s.Default | s.Declaration
        return self.partial_reasoner([entry for entry in self.document.statements if not isinstance(entry.item, apart)])

    @cached_property
    def rules(self) -> list[Rule]:
        statements = self.document.statements
        return [Rule.of(Located(one.item, one.origin)) for one in statements if isinstance(one.item, s.Default)]

    @cached_property
    def _theory(self) -> Theory:
        return Theory(self.reasoner, self.rules)

    def extensions(self, specificity: bool) -> ExtensionSet:
        if specificity not in self._extension_sets:
            statements = self.document.statements
            preferences = [Located(one.item, one.origin) for one in statements if isinstance(one.item, s.Prefer)]
            entailment = self.terminology.implies if specificity else None
            self._extension_sets[specificity] = ExtensionSet(
                self._theory, build_order(self._theory, preferences, entailment)
            )
        return self._extension_sets[specificity]
