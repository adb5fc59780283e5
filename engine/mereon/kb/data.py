"""The facts of a knowledge base in their two forms: rows in a database, and statements in memory.

Data is *resident* if it stays in its database until a task needs it in memory. The modules for SQL are imported only
when they are used.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, Protocol, cast

from mereon.backends.databases import addresses
from mereon.backends.domains import measures
from mereon.kb.loader import Document
from mereon.kb.mappings.expansion import MappingReader
from mereon.kb.mappings.mapper import columns_of
from mereon.kb.mappings.sources import Sources, digest
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.concepts import Geometry, Measure, Named, Role, RoleName
from mereon.language.features import Feature, features_of
from mereon.language.metric import Metric
from mereon.language.origins import Located, Origin
from mereon.language.trees import find, walk
from mereon.language.vocabulary import Vocabulary

if TYPE_CHECKING:
    from mereon.kb.mappings.catalog import Catalog

Say = Callable[[str], None]


class RowStore(Protocol):
    """The rows of the mappings, for as long as they stay in their database. A procedure provides it."""

    def can_answer(self) -> bool:
        """Whether the statements let tasks be answered in the database."""

    def check_rows(self, warn: Say) -> None:
        """Raises InputError."""

    def names(self) -> tuple[set[str], set[str]]:
        """The concept names and the role names that the rows bring."""

    def knows(self, individual: str) -> bool: ...

    def values(self, feature: str, individuals: Collection[str]) -> dict[str, Constant]:
        """The stated values of those that have one."""

    def all_values(self, feature: str, limit: int) -> dict[str, Constant] | None:
        """The stated values by individual, or None if there are more than `limit`."""

    def extent(self) -> measures.Extent | None:
        """The box around all stated geometries, or None if there are none."""


class Data:
    """The statements of a document, and the rows behind its mappings.

    It takes over the database of `earlier` if that has the same sources.
    """

    def __init__(
        self, document: Document, report: Say, open_store: Callable[[Data], RowStore], earlier: Data | None = None
    ) -> None:
        self.document, self.report, self.open_store = document, report, open_store
        self._warn: Say = lambda _: None
        self._inherited: Catalog | None = (earlier._catalog or earlier._inherited) if earlier else None
        self._catalog: Catalog | None = None
        self.metric = cache(self._choose_metric)

    def following(self, document: Document) -> Data:
        """The data of a later version of the document."""
        return Data(document, self.report, self.open_store, self)

    def excerpt(self, statements: list[Located[s.Statement]]) -> Data:
        """The data of some of this version's statements. It measures as the whole does."""
        part = self.following(replace(self.document, statements=statements))
        part.metric = self.metric
        return part

    @cached_property
    def declared(self) -> Vocabulary:
        """The names outside the mappings."""
        return Vocabulary(self.document.statements, self.metric)

    def _choose_metric(self) -> Metric:
        return measures.choose_metric(self.document.crs, self._extent)

    def _extent(self) -> measures.Extent | None:
        """The box around the stated values, the geometry in descriptions, and the cells that a mapping measures."""
        measuring = (one.origin for one in self._sources.mappings if find(one.item, Measure))
        rows = [row for origin in measuring for row in self.document.expansions.get(origin, ())]
        others = find(tuple(entry.item for entry in (*rows, *self.descriptions)), Geometry)
        if self.is_resident:
            return measures.united(self.store.extent(), measures.extent_of(others))
        return measures.extent_of(one for one in (*self._stated_values.values(), *others) if isinstance(one, Geometry))

    def measures_like(self, earlier: Data) -> bool:
        """Whether the measures that were taken in an earlier version, if any, still hold in this one."""
        try:
            return not earlier.metric.cache_info().currsize or earlier.metric() == self.metric()
        except UndecidedError:
            return False

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self.document.statements, self.document.folders)

    @property
    def has_mappings(self) -> bool:
        return any(not entry.item.describes for entry in self._sources.mappings)

    @cached_property
    def has_defaults(self) -> bool:
        return any(isinstance(entry.item, s.Default | s.Prefer) for entry in self.document.statements)

    @cached_property
    def _mappings_without_roles(self) -> set[str]:
        return {
            one.origin.text
            for one in self._sources.mappings
            if not any(isinstance(node, Role) for node in walk(one.item))
        }

    def normalised(self, entries: Iterable[Located[s.Statement]]) -> list[Located[s.Statement]]:
        """Statements or rows with their roles in normal form, as procedures get them."""
        normal, found = self.declared.normaliser.statement, []
        for entry in entries:
            if entry.origin.row and entry.origin.text in self._mappings_without_roles:
                found.append(entry)
            else:
                found += [Located(statement, entry.origin) for statement in normal(entry.item)]
        return found

    @cached_property
    def normal_statements(self) -> list[Located[s.Statement]]:
        """The axioms, facts and mappings in normal form. Defaults, descriptions and graphs are not among them."""
        return self.normalised(entry for entry in self.document.statements if s.is_logical(entry.item))

    def features_in(self, entries: Iterable[Located[s.Statement]]) -> dict[Feature, Origin]:
        """The features of statements in normal form, each with the first place that uses it."""
        names, found = self.declared, dict[Feature, Origin]()
        for entry in entries:
            used = features_of(entry.item, names)
            if isinstance(entry.item, s.Mapping) and any(map(columns_of, find(entry.item, RoleName))):
                # A cell can name any role.
                used |= features_of(tuple(map(names.normaliser.role, names.definitions.values())), names)
            found.update(dict.fromkeys(used - found.keys(), entry.origin))
        return found

    @cached_property
    def features(self) -> dict[Feature, Origin]:
        """Those of the axioms, facts and mappings."""
        return self.features_in(self.normal_statements)

    @cached_property
    def store(self) -> RowStore:
        return self.open_store(self)

    @cached_property
    def is_resident(self) -> bool:
        return self.has_mappings and not self.has_defaults and self.store.can_answer()

    @cached_property
    def described_names(self) -> Vocabulary:
        """Those in the mappings of descriptions."""
        kept: list[Located[s.Statement]] = []
        for entry in (entry for entry in self._sources.mappings if entry.item.describes):
            is_varied = any(columns_of(name) for kind in (Named, RoleName) for name in find(entry.item, kind))
            kept += (
                self.document.expansions[entry.origin]
                if is_varied
                else [Located(s.Facts(entry.item.pattern), entry.origin)]
            )
        return Vocabulary(kept)

    @property
    def is_in_database(self) -> bool:
        """Whether loading leaves the rows where they are."""
        return self.is_resident or (self.has_mappings and not addresses.is_embedded(self.document.settings.database))

    def load(self, new: Collection[Origin], warn: Say) -> None:
        """Check all rows, and warn of those of the new statements. Raises InputError."""
        lines = {f"{one.file}:{one.line + line}" for one in new for line in range(one.text.count("\n") + 1)}
        self._warn = lambda text: warn(text) if text.partition(": warning: ")[0].rpartition(":")[0] in lines else None
        document = self.document
        for file in (
            (*self._sources.tables.values(), *map(self._sources.file, self._sources.mappings))
            if document.settings.views
            else ()
        ):
            if file:
                document.digests[len(document.statements), file.path] = digest(file.path)
        try:
            if self.is_in_database:
                self.store.check_rows(self._warn)
            self._expand(only_descriptions=self.is_in_database)
        finally:
            self._warn = lambda _: None

    @property
    def catalog(self) -> Catalog:
        from mereon.kb.mappings.catalog import Catalog

        if not self._catalog:
            document = self.document
            kept = self._inherited if self._inherited and self._inherited.sources == self._sources else None
            self._catalog = kept or Catalog(
                document.settings.database, self._sources, document.crs, self._warn, self.report
            )
            self._inherited, document.crs = None, self._catalog.crs
        return self._catalog

    def _expand(self, *, only_descriptions: bool) -> None:
        mappings = [entry for entry in self._sources.mappings if entry.item.describes or not only_descriptions]
        reader = MappingReader(self.document, self._sources, lambda: self.catalog, staged=self.is_resident)
        for entry in (entry for entry in mappings if entry.origin not in self.document.expansions):
            reader.expand(entry, self.declared.types, self._warn, self.report)

    def expanded(self) -> list[Located[s.Statement]]:
        """The statements, with the rows of each mapping of facts in its place."""
        self._expand(only_descriptions=False)
        found: list[Located[s.Statement]] = []
        for entry in self.document.statements:
            if not isinstance(entry.item, s.Mapping):
                found.append(entry)
            elif not entry.item.describes:
                found += self.document.expansions[entry.origin]
        return found

    @cached_property
    def descriptions(self) -> list[Located[s.Description]]:
        found = []
        for entry in self.document.statements:
            if isinstance(entry.item, s.Description):
                found.append(Located(entry.item, entry.origin))
            elif isinstance(entry.item, s.Mapping) and entry.item.describes:
                rows = ((row.item.pattern[0], row.origin) for row in self.document.expansions[entry.origin])
                found += [
                    Located(s.Description(one.subject.name, one.concept), at)
                    for one, at in rows
                    if isinstance(one, s.Member)
                ]
        return found

    @cached_property
    def _stated_values(self) -> dict[tuple[str, str], Constant]:
        """The first for each individual and feature."""
        found: dict[tuple[str, str], Constant] = {}
        stated = (one for entry in self.expanded() if isinstance(entry.item, s.Facts) for one in entry.item.pattern)
        for one in filter(None, (told(part) for assertion in stated for part in conjuncts(assertion))):
            found.setdefault((one.owner.name, one.feature), cast(Constant, one.value))
        return found

    def values(self, feature: str, individuals: Collection[str]) -> dict[str, Constant]:
        """The stated values of those that have one."""
        if self.is_resident:
            return self.store.values(feature, individuals)
        return {name: value for name in individuals if (value := self._stated_values.get((name, feature)))}

    def regions(self, limit: int) -> dict[tuple[str, str], Geometry] | None:
        """The stated ones, by individual and feature. None if there are more than so many of a feature."""
        features = [name for name, kind in self.declared.types.items() if kind == "region"]
        values: dict[tuple[str, str], Constant] = {}
        if self.is_in_database:
            for feature in features:
                if (found := self.store.all_values(feature, limit)) is None:
                    return None
                values |= {(name, feature): value for name, value in found.items()}
        else:
            values = self._stated_values
        return {slot: value for slot, value in values.items() if slot[1] in features and isinstance(value, Geometry)}
