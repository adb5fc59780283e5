"""A loaded and checked knowledge base, and the reasoners that belong to it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy, deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from mereon.backends.domains import shapes
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.kb import tolerances
from mereon.kb.checks import closure_checks, statement_checks
from mereon.kb.checks.graph_checks import GraphNames
from mereon.kb.data import Data
from mereon.kb.loader import Loader
from mereon.kb.version_cache import VersionCache
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.data_graphs import DataGraph
from mereon.language.default_rules import DefaultRule
from mereon.language.features import Feature, features_of
from mereon.language.origins import Located, Origin
from mereon.language.stated import Stated, stated
from mereon.language.vocabulary import Vocabulary

T = TypeVar("T")
Say = Callable[[str], None]
_MAX_CHECKED = 50_000


class Knowledge:
    """One version of a knowledge base: its checked statements, its data, and the work that procedures keep on it.

    It never changes: adding statements gives a new one, so a refused addition leaves the old one whole.
    """

    def __init__(self, data: Data, spatial_index: SpatialIndex | None = None) -> None:
        self.data, self.document, self.report = data, data.document, data.report
        self.spatial_index = spatial_index or SpatialIndex()
        self.memory = VersionCache()
        self._services: dict[object, Any] = {}
        self._lasting: dict[object, Any] = {}
        self._graphs: dict[Origin, DataGraph] = {}

    def service(self, make: Callable[..., T], *more: object, lasting: bool = False) -> T:
        """What `make(knowledge, *more)` gives, made only once. It is how a procedure keeps its work between tasks.

        If `lasting`, later versions of the knowledge base share it while only their descriptions differ.
        """
        services = self._lasting if lasting else self._services
        if make not in services:
            services[make] = make(self, *more)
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
        knowledge = Knowledge(self.data.following(document), self.spatial_index)
        for entry in document.statements:
            statement_checks.check_statement(entry, knowledge.data.declared, shapes.sort_of)
        statement_checks.check_descriptions(document.statements)
        closure_checks.check_closures(document.statements, knowledge.data.declared)
        if self._lasting and knowledge._apart_from_descriptions() == self._apart_from_descriptions():
            knowledge._lasting = self._lasting
        knowledge._graphs, knowledge.memory = dict(self._graphs), VersionCache(self.memory)
        for name in (
            name for name, graph in knowledge.graph_names.graphs.items() if isinstance(graph.item, s.GraphFile)
        ):
            knowledge.graph(name)
        new = document.statements[len(old.statements) :]
        knowledge.data.load({entry.origin for entry in new}, warn)
        if not knowledge.data.measures_like(self.data):
            knowledge.memory, knowledge._lasting = VersionCache(), {}
        if knowledge.data.has_defaults:
            statement_checks.check_defaults(knowledge.statements)
        vocabulary = knowledge.names()
        for warning in closure_checks.doubtful_closures(new, document.statements, vocabulary):
            warn(warning)
        for entry in new:
            for warning in statement_checks.doubtful_brackets(entry, vocabulary):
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
        if found := list(tolerances.clashes(located, self.data.declared, self.spatial_index)):
            listed = "".join(f"\n  {line}" for line in found[:10]) + f"\n  and {len(found) - 10:,} more" * (
                len(found) > 10
            )
            warn(
                entry.origin.report("warning", "with this tolerance some relations cannot all hold", "tolerance")
                + listed
            )

    @cached_property
    def statements(self) -> list[Located[s.Statement]]:
        """With the rows of each mapping in its place. Raises UndecidedError if they are too many to fetch."""
        return statement_checks.anchor_defaults(self.data.expanded())

    @cached_property
    def vocabulary(self) -> Vocabulary:
        data = self.data
        return Vocabulary(self.statements, data.metric) if data.has_mappings or data.has_defaults else data.declared

    def names(self, candidates: Iterable[str] = ()) -> Vocabulary:
        """The vocabulary. Of the individuals in a database it has only those among the candidates."""
        data, described = self.data, self.data.described_names
        if data.is_in_database:
            concepts, roles = data.store.names()
            names = data.declared.with_individuals([*data.declared.individuals, *filter(data.store.knows, candidates)])
            names.concepts, names.roles = names.concepts | concepts, names.roles | roles
        else:
            names = copy(self.vocabulary)
        names.concepts, names.roles = names.concepts | described.concepts, names.roles | described.roles
        return names

    @cached_property
    def graph_names(self) -> GraphNames:
        return GraphNames(self.document.statements)

    def graph(self, name: str) -> DataGraph:
        entry = self.graph_names.graphs[name]
        if isinstance(entry.item, s.Graph):
            return DataGraph.of(entry.item)
        if entry.origin not in self._graphs:
            from mereon.kb.formats.documents import graph_files as documents

            self.report(f"reading {entry.item.path}")
            self._graphs[entry.origin] = documents.read(
                entry.item, self.document.folders[entry.origin.file], entry.origin
            )
        return self._graphs[entry.origin]

    @cached_property
    def normal_statements(self) -> list[Located[s.Statement]]:
        """The axioms and facts with their roles in normal form, and the rows of each mapping in its place."""
        return self.data.normalised(entry for entry in self.statements if s.is_logical(entry.item))

    def features(self, task: t.Task) -> Mapping[Feature, Origin | None]:
        """Those of a task in normal form and of the statements that bear on it, each with a statement that uses it."""
        if isinstance(task, t.GraphTask):
            return {Feature.GRAPH_SCHEMA: None}
        found = {**dict.fromkeys(features_of(task, self.data.declared)), **self.data.features}
        if isinstance(task, t.Extensions | t.Consequence) or (isinstance(task, t.Answers) and task.in_extensions):
            return found | self._features_of_defaults
        if isinstance(task, t.Descriptions):
            return found | self._features_of_descriptions
        return found

    @cached_property
    def _features_of_defaults(self) -> dict[Feature, Origin]:
        wanted = (one for one in self.document.statements if isinstance(one.item, s.Default | s.Prefer))
        return self.data.features_in(self.data.normalised(wanted))

    @cached_property
    def _features_of_descriptions(self) -> dict[Feature, Origin]:
        wanted = (one for one in self.document.statements if isinstance(one.item, s.Description | s.Mapping))
        return self.data.features_in(self.data.normalised(wanted))

    @cached_property
    def stated(self) -> Stated:
        """Where the facts state the closed names."""
        closed = self.data.declared.closed
        return stated(closed, (entry.item for entry in self.normal_statements)) if closed else {}

    def assertions(self) -> Iterator[s.Assertion]:
        """The facts, in normal form."""
        return (
            one for entry in self.normal_statements if isinstance(entry.item, s.Facts) for one in entry.item.pattern
        )

    @cached_property
    def rules(self) -> list[DefaultRule]:
        """The defaults, in normal form."""
        defaults = (Located(one.item, one.origin) for one in self.statements if isinstance(one.item, s.Default))
        return [DefaultRule.of(default).normal(self.vocabulary) for default in defaults]
