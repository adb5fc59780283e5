"""Writes the cells of one mapping as SQL, checked and repaired as `Mapper` would, but within the database."""

import hashlib
from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import NamedTuple, cast

from mereon.backends.databases.protocol import DatabaseError
from mereon.backends.domains import regions
from mereon.backends.domains.shape_domain import REPAIRED
from mereon.kb.formats.layers import ROW, column_named
from mereon.kb.mappings import cells, mapper
from mereon.kb.mappings.catalog import Catalog, MappingEntry, blaming
from mereon.kb.mappings.mapper import HOLE, Mapper, columns_of
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts
from mereon.language.origins import InputError, Located

MAX_REPAIRS = 20_000
_NUMBER = "[ \t]*[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,3})?[ \t]*"
_PLAIN_INTEGER = "[ \t]*[-+]?[0-9]+([.]0*)?[ \t]*"
_TAME = " *[-+]?[0-9]{0,25}([.][0-9]{0,25})?([eE][-+]?0*1?[0-9])? *"  # a product of five stays within a double


class Precision(IntEnum):
    """How well the doubles that SQL computes with stand for the exact numbers of a column."""

    EXACT = 0  # different numbers have different doubles
    ROUNDED = 1
    NONE = 2


class CellValue(NamedTuple):
    """The SQL expressions for a cell that fills a feature."""

    value: str  # a double, a text or a geometry
    text: str  # of a number, with all its digits
    precision: Precision = Precision.EXACT


class Columns:
    """The columns that one mapping uses. One pass over them finds the cells that are empty, bad or to be repaired.

    `uses` has each column with the type that it fills, or None in a name. Raises InputError for a bad cell.
    """

    def __init__(
        self, catalog: Catalog, entry: MappingEntry, uses: list[tuple[str, str | None]], types: Mapping[str, str]
    ) -> None:
        self.entry = entry
        self._catalog, self._dialect, self._types = catalog, catalog.dialect, types
        self._view = view = catalog.view(entry)
        self._wanted = columns_of(entry.item.pattern)
        self._real = {name: str(column_named(name, view.kinds) or "") for name in self._wanted}
        self.relation = view.numbered if ROW in self._real.values() else view.name
        self._notes: dict[str, tuple[list[int], int]] = {}
        self._found: dict[tuple[str, str], int] = {}
        self._repaired: dict[tuple[str, str], str] = {}
        with blaming(entry.origin):
            for name in (name for name, real in self._real.items() if not real):
                if self.select("1", "TRUE", "LIMIT 1") or len(view.kinds) > 2:
                    raise mapper.missing_column(entry.origin, name, view.kinds)
            self._profile(uses if all(self._real.values()) else [])

    def select(self, what: str, condition: str, end: str = "") -> list[tuple[str, ...]]:
        return self._catalog.script.rows(f"SELECT {what} FROM {self.relation} WHERE {condition} {end}")

    def facts(self, condition: str, limit: int | None, pattern: s.Pattern | None = None) -> list[Located[s.Facts]]:
        """Fetch rows, and map them in Python."""
        pattern = pattern or self.entry.item.pattern
        layer = self._catalog.layer(self.entry, columns_of(pattern), condition, limit)
        return list(Mapper(layer, self._types, self.entry.origin, lambda _: None).facts(pattern))

    def _kind(self, column: str) -> str:
        return self._view.kinds[self._real[column]]

    def _quoted(self, column: str) -> str:
        return self._dialect.identifier(self._real[column])

    def _text(self, column: str) -> str:
        if not self._real[column]:
            return f"CAST(NULL AS {self._dialect.TEXT})"
        text = self._dialect.cell(self._quoted(column), self._kind(column))
        return f"NULLIF({text}, '')" if self._found.get((column, "blank"), self._kind(column) == "text") else text

    def _tests(self, column: str, kind: str | None) -> dict[str, str]:
        """Conditions on a cell whose rows are worth counting."""
        dialect, stored = self._dialect, self._kind(column)
        if kind in cells.GEOMETRIC:
            shape = self._catalog.geometry(self._view, self._real[column])
            return {"absent": f"{shape} IS NULL", kind: f"NOT {dialect.is_sound(shape, area=kind == 'region')}"}
        if stored in ("geometry", "binary"):
            return {"bad": f"{self._quoted(column)} IS NOT NULL"}
        text = self._text(column)
        tests = {"blank": f"{self._quoted(column)} = ''"} if stored == "text" else {}
        if kind is None and stored == "text":
            tests["decomposed"] = f"{text} <> {dialect.composed(text)}"
        if kind in ("integer", "real"):
            tests["long"] = f"length({text}) > 15" if stored != "float" else f"abs({self._quoted(column)}) > 9e15"
            if stored != "integer":
                tests["wild"] = f"NOT {dialect.matches(text, _TAME)}"
                tests[kind] = f"NOT {dialect.matches(text, _NUMBER if kind == 'real' else _PLAIN_INTEGER)}"
        return tests

    def _profile(self, uses: list[tuple[str, str | None]]) -> None:
        tests = {(column, name): test for column, kind in uses for name, test in self._tests(column, kind).items()}
        tests["", "dropped"] = self._dropped() if uses else "FALSE"
        counts = "".join(f", count(CASE WHEN {test} THEN 1 END)" for test in tests.values())
        try:
            ((size, *found),) = self.select(f"count(*){counts}", "TRUE")
        except DatabaseError:
            self.facts("TRUE", None if self._catalog.is_embedded else 200_000)  # to name the row, if a cell is at fault
            raise
        self._found = dict(zip(tests, map(int, found), strict=True))
        self._size = int(size)
        for (column, name), test in tests.items():
            if not (count := self._found[column, name]):
                continue
            if name in ("bad", "integer", "real"):
                self.facts(test, 1)
                self.facts(test, None)  # an integer may be written as 1e3
            elif name in cells.GEOMETRIC:
                self._repair(column, name, test)
            elif name in ("absent", "dropped"):
                kind = next((str(kind) for one, kind in uses if one == column and kind in cells.GEOMETRIC), "")
                rows = self._catalog.layer(self.entry, [], test, mapper.LISTED).columns[ROW]
                self._note(mapper.NO_GEOMETRY.get(kind, mapper.DROPPED), [int(row or 0) for row in rows], count)

    def _dropped(self) -> str:
        """The condition under which a row loses a whole assertion."""

        def any_empty(tree: object) -> str:
            empty = [
                self._quoted(one) if self._kind(one) in ("geometry", "binary") else self._text(one)
                for one in columns_of(tree)
            ]
            return f"({' OR '.join(f'{cell} IS NULL' for cell in empty) or 'FALSE'})"

        def dropped(assertion: s.Assertion) -> str:
            whole = assertion.subject if isinstance(assertion, s.Member) else assertion
            return " AND ".join(map(any_empty, conjuncts(whole))) if isinstance(whole, s.Holds) else any_empty(whole)

        return f"({' OR '.join(dict.fromkeys(map(dropped, self.entry.item.pattern)))})"

    def _note(self, note: str, rows: list[int], count: int) -> None:
        earlier, total = self._notes.get(note, ([], 0))
        self._notes[note] = sorted([*earlier, *rows]), total + count

    def _repair(self, column: str, kind: str, unsound: str) -> None:
        """Shapely repairs the few invalid geometries, so that every engine works with the same ones."""
        self.facts(unsound, 1)
        if self._found[column, kind] > MAX_REPAIRS:
            message = f"`{column}` has more than {MAX_REPAIRS:,} invalid or empty geometries; repair them at the source"
            raise InputError.at(self.entry.origin, message, column)
        dialect, shape = self._dialect, self._catalog.geometry(self._view, self._real[column])
        fetched = f"SELECT {ROW}, {dialect.wkb(shape)} FROM {self._view.numbered} WHERE {unsound}"
        cases = {}
        for row, data in self._catalog.script.rows(fetched):
            try:
                repaired = regions.made_valid(c.Geometry(bytes(data)), kind)
            except ValueError:
                self.facts(unsound, None)
                raise
            self._note(REPAIRED if repaired else mapper.NO_GEOMETRY[kind], [int(row)], 1)
            if repaired:
                cases[hashlib.md5(data, usedforsecurity=False).hexdigest()] = f"'{cast(bytes, repaired.data).hex()}'"
        listed = " ".join(f"WHEN '{digest}' THEN {data}" for digest, data in cases.items())
        mended = dialect.from_hex(f"CASE md5({dialect.wkb(shape)}) {listed} END") if cases else "NULL"
        self._repaired[column, kind] = f"CASE WHEN {unsound} THEN {mended} ELSE {shape} END"

    def warn(self, warn: Callable[[str], None]) -> None:
        if not self._size:
            warn(self.entry.origin.report("warning", mapper.NO_ROWS))
        for note, (rows, total) in sorted(self._notes.items(), key=lambda item: item[1]):
            warn(mapper.about_rows(self.entry.origin, note, rows, total))

    def name(self, tree: c.Subject | c.Named | c.RoleName) -> str:
        """NULL where a cell is empty."""
        parts = ["", tree.name, ""] if isinstance(tree, c.Variable) else HOLE.split(tree.name)
        pieces = [
            self._name_cell(part) if at % 2 else self._dialect.text(part) for at, part in enumerate(parts) if part
        ]
        return pieces[0] if len(pieces) == 1 else f"({' || '.join(pieces)})" if pieces else "''"

    def _name_cell(self, column: str) -> str:
        text = self._text(column)
        return self._dialect.composed(text) if self._found.get((column, "decomposed")) else text

    def value(self, column: str, kind: str) -> CellValue:
        dialect = self._dialect
        if kind in cells.GEOMETRIC:
            if not self._real[column]:
                return CellValue(f"CAST(NULL AS {dialect.GEOMETRY})", "")
            return CellValue(
                self._repaired.get((column, kind)) or self._catalog.geometry(self._view, self._real[column]), ""
            )
        text = self._text(column)
        if kind not in ("integer", "real"):
            return CellValue(text, "")
        if self._found.get((column, "wild")):
            return CellValue(f"CASE WHEN {text} IS NOT NULL THEN {dialect.number(0)} END", text, Precision.NONE)
        number = self._quoted(column) if self._real[column] and self._kind(column) == "integer" else text
        rounded = Precision.ROUNDED if self._found.get((column, "long")) else Precision.EXACT
        return CellValue(f"CAST({number} AS {dialect.DOUBLE})", text, rounded)

    def is_stored(self, column: str, kind: str) -> bool:
        """Whether a geometry needs no conversion, so that the table's own index serves it."""
        quoted = self._quoted(column)
        return self.value(column, kind).value in (quoted, f"CAST({quoted} AS geometry)", f"CAST({quoted} AS GEOMETRY)")

    def is_total(self, column: str) -> bool:
        """Whether a geometry is in every row."""
        return self._found.get((column, "absent")) == 0
