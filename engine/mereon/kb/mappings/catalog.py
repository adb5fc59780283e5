"""Puts the sources of a knowledge base's mappings into one database, where each is a named subquery."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mereon.backends.databases import addresses
from mereon.backends.databases.duck import Duck
from mereon.backends.databases.protocol import ColumnKind, Database, DatabaseError
from mereon.backends.databases.script import Script
from mereon.kb.formats import coordinates
from mereon.kb.formats.layers import ROW, Layer, LayerError, column_named
from mereon.kb.formats.staging import DataFile
from mereon.kb.mappings.mapper import columns_of
from mereon.kb.mappings.sources import FileSource, Sources
from mereon.kb.mappings.uploads import Copy, upload
from mereon.language import statements as s
from mereon.language.origins import InputError, Located, Origin

if TYPE_CHECKING:
    from mereon.backends.databases.guard import CheckedQuery

MappingEntry = Located[s.Mapping]


class SourceRelation(NamedTuple):
    """The subquery that has the rows of one mapping's source, and the kinds of its columns."""

    name: str
    numbered: str  # the same with `_row`, which may need a sort
    kinds: dict[str, ColumnKind]
    systems: dict[str, list[str | None]]  # of the geometry columns that are not yet in the catalog's system


@contextmanager
def blaming(origin: Origin) -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        raise InputError.at(origin, str(error), max(origin.text.find('"'), 0)) from None


class Catalog:
    """The database of a knowledge base, with a subquery for the source of each mapping. Raises InputError.

    It reads every file at once, and then lets no SQL statement reach one. All geometry is in `crs`: the given system,
    else that of the first mapped file that has one, else that of the first mapped column that has one.
    """

    def __init__(
        self,
        url: str | None,
        sources: Sources,
        crs: str | None,
        warn: Callable[[str], None],
        report: Callable[[str], None],
    ) -> None:
        try:
            self.database: Database = addresses.connect(url)
        except DatabaseError as error:
            raise InputError(f"error: cannot use the database: {error}") from None
        self.dialect = self.database.dialect
        self.is_embedded = addresses.is_embedded(url)
        self.crs = crs
        self.sources = sources
        self._warn, self._report = warn, report
        self.script = Script(self.database, [*sources.tables, *(one.item.source.text for one in sources.mappings)])
        self._opened: dict[tuple[object, ...], DataFile] = {}
        self._copies: dict[tuple[object, ...], Copy] = {}
        self._views: dict[Origin, SourceRelation] = {}
        self._build()

    def _build(self) -> None:
        files = {entry.origin: self._files(entry) for entry in self.sources.mappings}
        for entry in self.sources.mappings:
            for file in files[entry.origin]:
                opened = self._open(file)
                if entry.item.source.kind == "sql" or opened.has_geometry_among(columns_of(entry.item.pattern)):
                    self.crs = self.crs or opened.crs
        if self.crs:
            self.dialect.use_system(self.crs)
        for file in (file for group in files.values() for file in group):
            self._copy(file)
        if isinstance(self.database, Duck):
            self.database.seal()
        for entry in self.sources.mappings:
            with blaming(entry.origin):
                self._views[entry.origin] = self._view(entry)

    @cached_property
    def _duck(self) -> Duck:
        return self.database if isinstance(self.database, Duck) else Duck()

    def _files(self, entry: MappingEntry) -> list[FileSource]:
        if file := self.sources.file(entry):
            return [file]
        source = entry.item.source
        with blaming(entry.origin):
            names = self._query(source.text).tables if source.kind == "sql" else [source.text]
        for name in names if self.is_embedded else ():
            if not self.sources.declared(name):
                raise self.sources.no_table(name, entry.origin)
        return [self.sources.tables[table] for name in names if (table := self.sources.declared(name))]

    def _query(self, text: str) -> "CheckedQuery":
        from mereon.backends.databases.guard import checked

        return checked(text, self.dialect.name)

    def _open(self, file: FileSource) -> DataFile:
        if file[:2] not in self._opened:
            self._report(f"reading {file.name}")
            try:
                self._opened[file[:2]] = opened = DataFile(self._duck, file.path, file.layer)
            except (LayerError, OSError) as error:
                raise file.unreadable(error) from None
            for note in opened.notes:
                self._warn(file.origin.report("warning", f"{file.name}: {note}"))
        return self._opened[file[:2]]

    def _copy(self, file: FileSource) -> Copy:
        if file[:2] not in self._copies:
            self._report(f"reading {file.name}")
            table = self.script.fresh(f"{file.path.stem} file")
            try:
                self._copies[file[:2]] = upload(self._duck, table, self._open(file).stage(table, self.crs), self.script)
            except (LayerError, DatabaseError) as error:
                raise file.unreadable(error) from None
        return self._copies[file[:2]]

    def _alias(self, name: str) -> list[str]:
        """The subqueries through which users' SQL sees a declared table."""
        if not (table := self.sources.declared(name)):
            return []
        typed = self._copy(self.sources.tables[table]).typed
        return [self.script.alias(spelling, typed) for spelling in self.dialect.spellings(name, table)]

    def _view(self, entry: MappingEntry) -> SourceRelation:
        if file := self.sources.file(entry):
            copy = self._copy(file)
            return SourceRelation(copy.name, copy.name, copy.kinds, {})
        source, script = entry.item.source, self.script
        if source.kind == "sql":
            query = self._query(source.text)
            needs = [alias for table in query.tables for alias in self._alias(table)]
            name = script.define(f"line {entry.origin.line}", query.text, inline=True, needs=needs)
            in_order = query.ordered or (query.plain and isinstance(self.database, Duck))
        else:
            table = ".".join(map(self.dialect.identifier, source.text.split(".")))
            name = script.define(f"{source.text} rows", f"SELECT * FROM {table}", inline=True)
            in_order = isinstance(self.database, Duck)
        whole = script.statement(f"SELECT * FROM {name}")
        kinds = self.database.columns(whole)
        used = {column_named(column, kinds) for column in columns_of(entry.item.pattern)}
        systems = {
            column: [crs and coordinates.canonical(crs) for crs in self.database.systems(whole, column)]
            for column, kind in kinds.items()
            if kind == "geometry" and column in used
        }
        if not self.crs and (first := next((crs for found in systems.values() for crs in found if crs), None)):
            self.crs = first
            self.dialect.use_system(first)
        numbered = name if ROW in kinds else self._numbered(name, kinds, in_order)
        return SourceRelation(name, numbered, {ROW: "integer", **kinds}, systems)

    def _numbered(self, name: str, kinds: dict[str, ColumnKind], in_order: bool) -> str:
        """Rows without an order of their own are counted in the order of their cells, so that the count repeats."""
        quote, dialect = self.dialect.identifier, self.dialect
        keys = [
            dialect.cell(quote(column), kind) if kind == "other" else quote(column) for column, kind in kinds.items()
        ]
        number = dialect.ROW_NUMBER if in_order else f"row_number() OVER (ORDER BY {', '.join(keys)})"
        return self.script.define(f"{name} numbered", f"SELECT *, {number} AS {ROW} FROM {name}")

    def view(self, entry: MappingEntry) -> SourceRelation:
        return self._views[entry.origin]

    def geometry(self, view: SourceRelation, column: str) -> str:
        """A column of geometry, WKB or WKT, as geometry in the catalog's system."""
        quoted, kind = self.dialect.identifier(column), view.kinds[column]
        if kind == "geometry":
            known = view.systems.get(column)
            return self.dialect.reprojected(quoted, known, self.crs) if known else quoted
        if kind == "binary":
            return self.dialect.from_wkb(quoted)
        return self.dialect.from_wkt(f"NULLIF({self.dialect.cell(quoted, kind)}, '')")

    def layer(
        self, entry: MappingEntry, wanted: Sequence[str], condition: str = "TRUE", limit: int | None = None
    ) -> Layer:
        """Fetch rows. If a wanted column does not exist the layer has no cells, but all names."""
        view = self.view(entry)
        found = {name: column_named(name, view.kinds) for name in [ROW, *wanted]}
        if None in found.values():
            return Layer({column: [] for column in view.kinds}, 1, self.crs, [])

        def cell(column: str) -> str:
            if view.kinds[column] in ("geometry", "binary"):
                return self.dialect.wkb(self.geometry(view, column))
            return self.dialect.cell(self.dialect.identifier(column), view.kinds[column])

        cells = ", ".join(f"{cell(str(column))} AS cell{number}" for number, column in enumerate(found.values()))
        end = "" if limit is None else f" LIMIT {limit}"
        with blaming(entry.origin):
            rows = self.script.rows(f"SELECT {cells} FROM {view.numbered} WHERE {condition} ORDER BY {ROW}{end}")
        columns = {
            name: [bytes(row[at]) if isinstance(row[at], bytearray) else row[at] or None for row in rows]
            for at, name in enumerate(found)
        }
        files = self._files(entry)
        folder = files[0].path.parent if files else self.sources.folders[entry.origin.file]
        return Layer(columns, len(rows), self.crs, [], folder)
