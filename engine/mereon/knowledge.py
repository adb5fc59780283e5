"""A loaded and checked knowledge base, and the reasoners that belong to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from mereon.data import Data
from mereon.domains import shapes
from mereon.domains.atlas import Atlas
from mereon.formats.loader import Document, Loader
from mereon.logic import checks
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic.graph_checks import GraphNames
from mereon.logic.graphs import Database
from mereon.logic.rules import Rule
from mereon.logic.sources import Located, Origin
from mereon.logic.trees import walk
from mereon.logic.vocabulary import Vocabulary
from mereon.reasoning import slivers
from mereon.reasoning.containment.evaluation import Objects
from mereon.reasoning.containment.problem import BeyondError
from mereon.reasoning.containment.schema import Schema
from mereon.reasoning.defaults.extensions import ExtensionSet
from mereon.reasoning.defaults.order import build_order
from mereon.reasoning.defaults.theory import Theory
from mereon.reasoning.memory import Memory
from mereon.reasoning.reasoner import Reasoner

T = TypeVar("T")
Say = Callable[[str], None]
_MAX_CHECKED = 50_000
_NAMING = (s.ValueFeature, s.RoleDefinition, s.Declaration)


class Knowledge:
    """It never changes: adding statements gives a new one, so a refused addition leaves the old one whole."""

    def __init__(
        self, document: Document, report: Say, atlas: Atlas | None = None, earlier: Data | None = None
    ) -> None:
        self.document = document
        self.report = report
        self.data = Data(document, report, earlier)
        self._atlas = atlas or Atlas()
        self.memory = Memory()
        self._services: dict[object, Any] = {}
        self._lasting: dict[object, Any] = {}
        self._graphs: dict[Origin, Database] = {}
        self._extension_sets: dict[bool, ExtensionSet] = {}

    def service(self, make: Callable[[Knowledge], T], *, lasting: bool = False) -> T:
        """Made once for this knowledge, caches and all. If `lasting`, it stays while only descriptions change."""
        services = self._lasting if lasting else self._services
        if make not in services:
            services[make] = make(self)
        service: T = services[make]
        return service

    def _apart_from_descriptions(self) -> list[s.Statement]:
        items = (entry.item for entry in self.document.statements)
        return [
            one
            for one in items
            if not isinstance(one, s.Description) and not (isinstance(one, s.Mapping) and one.describes)
        ]

    def extended(self, read: Callable[[Loader], None], warn: Say) -> Knowledge:
        old = self.document
        copies = {
            name: copy(getattr(old, name))
            for name in ("statements", "folders", "files", "background", "expansions", "digests")
        }
        document = replace(old, asks=[], owl=deepcopy(old.owl), **copies)
        read(Loader(document, warn, self.report))
        knowledge = Knowledge(document, self.report, self._atlas, self.data)
        for entry in document.statements:
            checks.check_statement(entry, knowledge.data.declared, shapes.sort_of)
        checks.check_descriptions(document.statements)
        if self._lasting and knowledge._apart_from_descriptions() == self._apart_from_descriptions():
            knowledge._lasting = self._lasting
        knowledge._graphs, knowledge.memory = dict(self._graphs), Memory(self.memory)
        for name in (
            name for name, graph in knowledge.graph_names.graphs.items() if isinstance(graph.item, s.GraphFile)
        ):
            knowledge.graph(name)
        new = document.statements[len(old.statements) :]
        knowledge.data.load({entry.origin for entry in new}, warn)
        if knowledge.data.has_defaults:
            checks.check_defaults(knowledge.statements)
        vocabulary = knowledge.names()
        for entry in new:
            for warning in checks.doubtful_brackets(entry, vocabulary):
                warn(warning)
        if any(isinstance(entry.item, s.Facts | s.Mapping | s.ValueFeature) for entry in new):
            knowledge._check_tolerances(warn)
        return knowledge

    def _check_tolerances(self, warn: Say) -> None:
        tolerant = (
            one for one in self.document.statements if isinstance(one.item, s.ValueFeature) and one.item.tolerance
        )
        if not (entry := next(tolerant, None)):
            return
        if (located := self.data.regions(_MAX_CHECKED)) is None:
            warn(
                entry.origin.report(
                    "warning", f"beyond {_MAX_CHECKED:,} regions a tolerance is not checked for conflicts", "tolerance"
                )
            )
            return
        self.report("relating the regions")
        if found := list(slivers.clashes(located, self.data.declared, self._atlas)):
            listed = "".join(f"\n  {line}" for line in found[:10]) + f"\n  and {len(found) - 10:,} more" * (
                len(found) > 10
            )
            warn(
                entry.origin.report("warning", "with this tolerance some relations cannot all hold", "tolerance")
                + listed
            )

    def beside(self, path: Path, warn: Say) -> tuple[Knowledge, list[s.Statement]]:
        """What a file says, and this knowledge with the file's declarations but not its claims."""
        apart = Knowledge(replace(self.document, files=set()), self.report, self._atlas, self.data)
        both = apart.extended(lambda loader: loader.read_files([path], Path()), warn)
        document, new = both.document, both.statements[len(self.statements) :]
        given = [entry for entry in new if entry.item in document.background or isinstance(entry.item, _NAMING)]
        claims: list[s.Statement] = [
            entry.item for entry in new if entry.item not in document.background and not isinstance(entry.item, _NAMING)
        ]
        return Knowledge(
            replace(document, statements=self.document.statements + given), self.report, self._atlas
        ), claims

    @cached_property
    def statements(self) -> list[Located[s.Statement]]:
        """With the rows of each mapping in its place. Raises UndecidedError if they are too many to fetch."""
        return checks.anchor_defaults(self.data.expanded())

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.statements) if self.data.has_mappings or self.data.has_defaults else self.data.declared

    def names(self, candidates: Iterable[str] = ()) -> Vocabulary:
        """The vocabulary. Of the individuals in a database it has only those among the candidates."""
        data, described = self.data, self.data.described_names
        if data.is_in_database:
            pieces = data.rewriter.tables.pieces
            names = data.declared.with_individuals(
                [*data.declared.individuals, *filter(data.rewriter.knows, candidates)]
            )
            names.concepts, names.roles = names.concepts | pieces.concept_names, names.roles | pieces.role_names
        else:
            names = copy(self.vocabulary)
        names.concepts, names.roles = names.concepts | described.concepts, names.roles | described.roles
        return names

    def is_local(self, tree: object) -> bool:
        """Whether it cannot reach other individuals by name, or through a role that a formula defines."""
        definitions = self.data.declared.definitions
        return not any(
            isinstance(node, c.Individual | c.FormulaRole)
            or (isinstance(node, c.RoleName) and node.name in definitions)
            for node in walk(tree)
        )

    @cached_property
    def reasoner(self) -> Reasoner:
        statements = [entry.item for entry in self.statements]
        self.report("relating the regions")
        return Reasoner(statements, self.vocabulary, self._atlas, self.report, self.memory)

    def partial_reasoner(
        self, statements: Sequence[Located[s.Statement]], *, explicit: bool = False, exact: bool = False
    ) -> Reasoner:
        """A reasoner for some statements, in which all names keep their kinds.

        If `explicit`, no role is modal. If `exact`, no region has a tolerance.
        """
        vocabulary = self.data.declared.with_individuals(Vocabulary(statements).individuals)
        vocabulary.tolerances = {} if exact else vocabulary.tolerances
        reasoner = Reasoner([entry.item for entry in statements], vocabulary, self._atlas, lambda _: None)
        reasoner.tableau.explicit = explicit
        return reasoner

    @cached_property
    def terminology(self) -> Reasoner:
        """A reasoner for the axioms alone."""
        apart = s.Facts | s.Default | s.Declaration | s.Mapping
        return self.partial_reasoner([entry for entry in self.document.statements if not isinstance(entry.item, apart)])

    @cached_property
    def graph_names(self) -> GraphNames:
        return GraphNames(self.document.statements)

    def graph(self, name: str) -> Database:
        entry = self.graph_names.graphs[name]
        if isinstance(entry.item, s.Graph):
            return Database.of(entry.item)
        if entry.origin not in self._graphs:
            from mereon.formats.documents import files as documents

            self.report(f"reading {entry.item.path}")
            self._graphs[entry.origin] = documents.read(
                entry.item, self.document.folders[entry.origin.file], entry.origin
            )
        return self._graphs[entry.origin]

    @cached_property
    def schema(self) -> Schema:
        return Schema(self.document.statements, self.data.declared)

    def assertions(self) -> Iterator[s.Assertion]:
        return (one for entry in self.statements if isinstance(entry.item, s.Facts) for one in entry.item.pattern)

    @cached_property
    def objects(self) -> Objects | None:
        """The facts for the containment calculus, if all statements are in its languages."""
        try:
            return None if self.schema.beyond else Objects(self.schema, self.assertions(), self.vocabulary.individuals)
        except BeyondError:
            return None

    @cached_property
    def rules(self) -> list[Rule]:
        return [Rule.of(Located(one.item, one.origin)) for one in self.statements if isinstance(one.item, s.Default)]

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
