"""A loaded and checked knowledge base, and the reasoners that belong to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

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
from mereon.reasoning.explanation import minimal_subset
from mereon.reasoning.reasoner import Reasoner

Say = Callable[[str], None]
_DECLARATIONS = (s.ValueFeature, s.Feature, s.RoleDefinition)
_AXIOMS = (s.Facts, s.Inclusion, s.Equivalence, s.View, s.RoleInclusion, s.PlainRole, *_DECLARATIONS)


class Knowledge:
    """It never changes: adding statements gives a new one, so a refused addition leaves the old one whole."""

    def __init__(self, document: Document, report: Say, atlas: Atlas | None = None) -> None:
        self.document = document
        self._report = report
        self._atlas = atlas or Atlas()
        self._extension_sets: dict[bool, ExtensionSet] = {}

    def extended(self, read: Callable[[Loader], None], warn: Say) -> "Knowledge":
        old = self.document
        document = replace(old, statements=[*old.statements], asks=[], folders={**old.folders}, files={*old.files})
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

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.document.statements)

    @cached_property
    def reasoner(self) -> Reasoner:
        self._report("relating the regions")
        return Reasoner([entry.item for entry in self.document.statements], self.vocabulary, self._atlas, self._report)

    def _partial_reasoner(self, statements: Sequence[Located[s.Statement]]) -> Reasoner:
        """A reasoner for some of the statements, in which all names keep their kinds."""
        vocabulary = self.vocabulary.with_individuals(Vocabulary(statements).individuals)
        return Reasoner([entry.item for entry in statements], vocabulary, self._atlas, lambda _: None)

    @cached_property
    def conflict(self) -> list[Located[s.Statement]]:
        """For an inconsistent knowledge base, some statements that have no model, with none to spare."""
        self._report("looking for the conflict")
        axioms = [entry for entry in self.document.statements if isinstance(entry.item, _AXIOMS)]
        return minimal_subset(axioms, lambda some: self._partial_reasoner(some).facts.refutes())

    @cached_property
    def _rules(self) -> list[Rule]:
        statements = self.document.statements
        return [Rule.of(Located(one.item, one.origin)) for one in statements if isinstance(one.item, s.Default)]

    @cached_property
    def _theory(self) -> Theory:
        return Theory(self.reasoner, self._rules)

    def extensions(self, specificity: bool) -> ExtensionSet:
        if specificity not in self._extension_sets:
            statements = self.document.statements
            preferences = [Located(one.item, one.origin) for one in statements if isinstance(one.item, s.Prefer)]
            terminology = [entry for entry in statements if not isinstance(entry.item, s.Facts | s.Default)]
            entailment = self._partial_reasoner(terminology).implies if specificity else None
            self._extension_sets[specificity] = ExtensionSet(
                self._theory, build_order(self._theory, preferences, entailment)
            )
        return self._extension_sets[specificity]
