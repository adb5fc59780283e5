"""The facts of a knowledge base in their two forms: rows in a database, and statements in memory.

Data is *resident* if it stays in its database until a task needs it in memory. The modules for SQL are imported only
when they are used.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from typing import TYPE_CHECKING

from mereon.databases import addresses
from mereon.formats.expansion import Reader
from mereon.formats.loader import Document
from mereon.formats.mapping import columns_of
from mereon.formats.sources import Sources, digest
from mereon.logic import statements as s
from mereon.logic.assertions import conjuncts, told
from mereon.logic.concepts import Geometry, Named, RoleName
from mereon.logic.sources import Located, Origin
from mereon.logic.trees import find
from mereon.logic.vocabulary import Vocabulary

if TYPE_CHECKING:
    from mereon.formats.catalog import Catalog
    from mereon.reasoning.rewriting.atoms import Atom
    from mereon.reasoning.rewriting.axioms import Axioms
    from mereon.reasoning.rewriting.rewriter import Rewriter

Say = Callable[[str], None]


class Data:
    """It takes over the database of `earlier` if that has the same sources."""

    def __init__(self, document: Document, report: Say, earlier: Data | None = None) -> None:
        self._document, self._report = document, report
        self._warn: Say = lambda _: None
        self._inherited: Catalog | None = (earlier._catalog or earlier._inherited) if earlier else None
        self._catalog: Catalog | None = None

    @cached_property
    def declared(self) -> Vocabulary:
        """The names outside the mappings."""
        return Vocabulary(self._document.statements)

    @cached_property
    def _sources(self) -> Sources:
        return Sources(self._document.statements, self._document.folders)

    @property
    def has_mappings(self) -> bool:
        return any(not entry.item.describes for entry in self._sources.mappings)

    @cached_property
    def has_defaults(self) -> bool:
        return any(isinstance(entry.item, s.Default | s.Prefer) for entry in self._document.statements)

    @cached_property
    def _lite(self) -> tuple[Axioms, list[tuple[Located[s.Statement], list[Atom]]]]:
        from mereon.reasoning.rewriting.atoms import atoms_of
        from mereon.reasoning.rewriting.axioms import Axioms

        axioms = Axioms(self._document.statements, self.declared)
        return axioms, atoms_of(self._document.statements, axioms)

    @property
    def beyond(self) -> list[Origin]:
        """The statements that DL-Lite(RCC8) cannot say."""
        return list(self._lite[0].beyond)

    @cached_property
    def states_relations(self) -> bool:
        return any(isinstance(atom, s.Holds) for _, atoms in self._lite[1] for atom in atoms)

    @cached_property
    def is_resident(self) -> bool:
        return self.has_mappings and not self.has_defaults and not self.beyond

    @cached_property
    def described_names(self) -> Vocabulary:
        """Those in the mappings of descriptions."""
        kept: list[Located[s.Statement]] = []
        for entry in (entry for entry in self._sources.mappings if entry.item.describes):
            is_varied = any(columns_of(name) for kind in (Named, RoleName) for name in find(entry.item, kind))
            kept += (
                self._document.expansions[entry.origin]
                if is_varied
                else [Located(s.Facts(entry.item.pattern), entry.origin)]
            )
        return Vocabulary(kept)

    @property
    def is_in_database(self) -> bool:
        """Whether loading leaves the rows where they are."""
        return self.is_resident or (self.has_mappings and not addresses.is_embedded(self._document.settings.database))

    def load(self, new: Collection[Origin], warn: Say) -> None:
        """Check all rows, and warn of those of the new statements. Raises InputError."""
        lines = {f"{one.file}:{one.line + line}" for one in new for line in range(one.text.count("\n") + 1)}
        self._warn = lambda text: warn(text) if text.partition(": warning: ")[0].rpartition(":")[0] in lines else None
        document = self._document
        for file in (
            (*self._sources.tables.values(), *map(self._sources.file, self._sources.mappings))
            if document.settings.views
            else ()
        ):
            if file:
                document.digests[len(document.statements), file.path] = digest(file.path)
        try:
            if self.is_in_database:
                for columns in self.rewriter.tables.pieces.mappings:
                    columns.warn(self._warn)
            self._expand(only_descriptions=self.is_in_database)
        finally:
            self._warn = lambda _: None

    @property
    def catalog(self) -> Catalog:
        from mereon.formats.catalog import Catalog

        if not self._catalog:
            document = self._document
            kept = self._inherited if self._inherited and self._inherited.sources == self._sources else None
            self._catalog = kept or Catalog(
                document.settings.database, self._sources, document.crs, self._warn, self._report
            )
            self._inherited, document.crs = None, self._catalog.crs
        return self._catalog

    @cached_property
    def rewriter(self) -> Rewriter:
        from mereon.reasoning.rewriting.pieces import Pieces
        from mereon.reasoning.rewriting.rewriter import Rewriter
        from mereon.reasoning.rewriting.tables import Tables

        (axioms, atoms), catalog = self._lite, self.catalog
        self._report("checking the rows")
        return Rewriter(Tables(catalog.script, axioms, Pieces(catalog, axioms, atoms)), self._report)

    def _expand(self, *, only_descriptions: bool) -> None:
        mappings = [entry for entry in self._sources.mappings if entry.item.describes or not only_descriptions]
        reader = Reader(self._document, self._sources, lambda: self.catalog, staged=self.is_resident)
        for entry in (entry for entry in mappings if entry.origin not in self._document.expansions):
            reader.expand(entry, self.declared.types, self._warn, self._report)

    def expanded(self) -> list[Located[s.Statement]]:
        """The statements, with the rows of each mapping of facts in its place."""
        self._expand(only_descriptions=False)
        found: list[Located[s.Statement]] = []
        for entry in self._document.statements:
            if not isinstance(entry.item, s.Mapping):
                found.append(entry)
            elif not entry.item.describes:
                found += self._document.expansions[entry.origin]
        return found

    @cached_property
    def descriptions(self) -> list[Located[s.Description]]:
        found = []
        for entry in self._document.statements:
            if isinstance(entry.item, s.Description):
                found.append(Located(entry.item, entry.origin))
            elif isinstance(entry.item, s.Mapping) and entry.item.describes:
                rows = ((row.item.pattern[0], row.origin) for row in self._document.expansions[entry.origin])
                found += [
                    Located(s.Description(one.subject.name, one.concept), at)
                    for one, at in rows
                    if isinstance(one, s.Member)
                ]
        return found

    def regions(self, limit: int) -> dict[tuple[str, str], Geometry] | None:
        """The stated ones, by individual and feature. None if there are more than so many of a feature."""
        features = [name for name, kind in self.declared.types.items() if kind == "region"]
        values: dict[tuple[str, str], object] = {}
        if self.is_in_database:
            for feature in features:
                if (found := self.rewriter.all_values(feature, limit)) is None:
                    return None
                values |= {(name, feature): value for name, value in found.items()}
        else:
            stated = (one for entry in self.expanded() if isinstance(entry.item, s.Facts) for one in entry.item.pattern)
            for one in filter(None, (told(part) for assertion in stated for part in conjuncts(assertion))):
                values.setdefault((one.owner.name, one.feature), one.value)
        return {slot: value for slot, value in values.items() if slot[1] in features and isinstance(value, Geometry)}
