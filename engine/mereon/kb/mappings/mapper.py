"""Turns the rows of a layer into facts, as `from ... map` says.

With `map ?id : Lake and [depth = ?m]`, the row `id: erie, m: 64` gives `erie : Lake and [depth = 64]`.
If its `m` is empty, it gives `erie : Lake`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from mereon.backends.domains.concrete_domain import CellContext
from mereon.kb.formats.layers import ROW, Layer
from mereon.kb.formats.text_files import on_disk
from mereon.kb.mappings import cells
from mereon.language import concepts as c
from mereon.language.origins import InputError, Located, Origin, suggestion
from mereon.language.statements import Assertion, Facts, Holds, Member, Pattern, Related
from mereon.language.trees import find, walk

T = TypeVar("T")
_Builder = Callable[[int], T | None]  # from a row's index; None where an empty cell drops the tree
HOLE = re.compile(r"\{([^{}]+)\}")
_NAMES = (c.Individual, c.Named, c.RoleName)
_ATOMS = (c.Comparison, c.Topology)
LISTED = 10  # rows in a warning
DROPPED = "an empty cell drops a whole assertion"
NO_GEOMETRY = {"region": "there is no area", "shape": "there is no geometry"}
NO_ROWS = "the source has no rows"


def columns_of(tree: object) -> list[str]:
    found = []
    for node in walk(tree):
        if isinstance(node, c.Variable):
            found.append(node.name)
        elif isinstance(node, _NAMES):
            found += HOLE.findall(node.name)
    return list(dict.fromkeys(found))


def missing_column(origin: Origin, column: str, columns: Collection[str]) -> InputError:
    hint = suggestion(column, columns) or f"; it has {', '.join(list(columns)[:30])}"
    return InputError.at(origin, f"the source has no column `{column}`{hint}", column)


def about_rows(origin: Origin, note: str, first: Sequence[int], total: int) -> str:
    listed = ", ".join(map(str, first[:LISTED])) + (f" and {total - LISTED:,} more" if total > LISTED else "")
    return origin.report("warning", f"{note} in row{'s' * (total > 1)} {listed}")


class Mapper:
    """Fills a mapping's pattern with each row of a layer. `types` has the type of each feature.

    It warns of rows that lose an assertion or a geometry, and raises InputError for a cell that cannot be read.
    """

    def __init__(self, layer: Layer, types: Mapping[str, str], origin: Origin, warn: Callable[[str], None]) -> None:
        self._layer = layer
        self._types = types
        self._origin = origin
        self._warn = warn
        self._notes: defaultdict[str, list[int]] = defaultdict(list)  # rows, by what happened to them

    def facts(self, pattern: Pattern) -> Iterator[Located[Facts]]:
        for column in columns_of(pattern):
            if column not in self._layer.columns and self._layer.size:
                raise missing_column(self._origin, column, self._layer.columns)
        builders = [self._assertion(assertion) for assertion in pattern]
        for row in range(self._layer.size):
            built = tuple([assertion for build in builders if (assertion := build(row))])
            if len(built) < len(builders):
                self._notes[DROPPED].append(self._number(row))
            if built:
                yield Located(Facts(built), replace(self._origin, row=self._number(row)))
        if not self._layer.size:
            self._warn(self._origin.report("warning", NO_ROWS))
        for note, rows in self._notes.items():
            self._warn(about_rows(self._origin, note, rows, len(rows)))

    def _number(self, row: int) -> int:
        return int(self._layer.columns[ROW][row] or 0)

    def _assertion(self, assertion: Assertion) -> _Builder[Assertion]:
        if not isinstance(assertion, Member):
            return self._compile(assertion, weaken=not isinstance(assertion, Related))
        subject, concept = self._compile(assertion.subject), self._compile(assertion.concept, weaken=True)
        return lambda row: (individual := subject(row)) and Member(individual, concept(row) or c.Thing())

    def _compile(self, tree: Any, kind: str | None = None, *, weaken: bool = False) -> _Builder[Any]:
        """`kind` is the type of the cells here, if they are values. With `weaken`, a conjunct may be left out."""
        if not columns_of(tree):
            return lambda _: tree
        if isinstance(tree, c.Variable):
            return self._cell(tree.name, kind)
        if isinstance(tree, _NAMES):
            return self._name(tree)
        if isinstance(tree, tuple):
            return _together(lambda *items: items, [self._compile(item, kind) for item in tree])
        if weaken and isinstance(tree, c.And | c.Conjunction):
            return _remaining(type(tree), [self._compile(operand, weaken=True) for operand in tree.operands])
        if isinstance(tree, _ATOMS):
            kind = self._kind(tree)
        elif isinstance(tree, c.Measure):
            kind = "shape"
        elif isinstance(tree, c.Chain):
            kind = None
        # Dropping a conjunct only weakens what stands above it if nothing on the way negates or counts.
        weaken = weaken and isinstance(tree, c.Bracket | c.Some | Holds)
        parts = [
            self._compile(getattr(tree, field), kind, weaken=weaken and field != "role")
            for field in tree.__struct_fields__
        ]
        return _together(
            type(tree), parts, [bool(columns_of(getattr(tree, field))) for field in tree.__struct_fields__]
        )

    def _kind(self, atom: c.Comparison | c.Topology) -> str:
        if isinstance(atom, c.Topology):
            return "region"
        if find(atom, c.Measure):
            return "real"
        kind = next((self._types[chain.feature] for chain in find(atom, c.Chain)), None)
        if kind is None:
            return "string" if find(atom, c.Text) else "real"
        if atom.operators != ("=",) or find(atom, c.Arithmetic):
            return "real" if kind == "integer" else kind
        return kind

    def _cell(self, column: str, kind: str | None) -> _Builder[Any]:
        warnings: list[str] = []
        context = CellContext(lambda name: on_disk(self._layer.folder / name), warnings.append)

        def build(row: int) -> object:
            cell = self._layer.columns[column][row]
            if kind is None:
                return None if cell is None else c.Individual(cells.as_name(cell))
            if (value := cells.as_value(cell, kind, context)) is None and kind in NO_GEOMETRY:
                warnings.append(NO_GEOMETRY[kind])
            while warnings:
                self._notes[warnings.pop()].append(self._number(row))
            return value

        return self._located(column, build)

    def _name(self, tree: c.Individual | c.Named | c.RoleName) -> _Builder[Any]:
        columns = self._layer.columns
        holes = HOLE.findall(tree.name)

        def build(row: int) -> object:
            if any(columns[hole][row] is None for hole in holes):
                return None
            name = HOLE.sub(lambda hole: cells.as_name(columns[hole[1]][row]), tree.name)
            if isinstance(tree, c.RoleName) and name in self._types:
                raise ValueError(f"`{name}` has values, not individuals")
            return type(tree)(name)

        return self._located(holes[0], build)

    def _located(self, column: str, build: _Builder[T]) -> _Builder[T]:
        def guarded(row: int) -> T | None:
            try:
                return build(row)
            except ValueError as error:
                raise InputError.at(
                    replace(self._origin, row=self._number(row)), f"`{column}`: {error}", column
                ) from None

        return guarded


def _together(make: Callable[..., T], parts: list[_Builder[Any]], varying: list[bool] | None = None) -> _Builder[T]:
    """All parts, or nothing if a varying one is missing."""
    needed = [index for index in range(len(parts)) if varying is None or varying[index]]

    def build(row: int) -> T | None:
        built = [part(row) for part in parts]
        return None if any(built[index] is None for index in needed) else make(*built)

    return build


def _remaining(make: Callable[[tuple[Any, ...]], T], parts: list[_Builder[T]]) -> _Builder[T]:
    def build(row: int) -> T | None:
        built = tuple([tree for part in parts if (tree := part(row)) is not None])
        return make(built) if len(built) > 1 else next(iter(built), None)

    return build
