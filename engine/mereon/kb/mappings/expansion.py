"""Reads every row of a mapping as facts, for the procedures that need them in memory."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from mereon.backends.databases import addresses
from mereon.kb.formats import coordinates, layers
from mereon.kb.formats.file_format import TableFormat
from mereon.kb.formats.known_formats import format_of
from mereon.kb.formats.layers import GEOMETRY, Layer
from mereon.kb.formats.map_files import MapFormat
from mereon.kb.loader import Document
from mereon.kb.mappings.mapper import Mapper, columns_of
from mereon.kb.mappings.sources import FileSource, Sources
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.origins import Located

if TYPE_CHECKING:
    from mereon.kb.mappings.catalog import Catalog

MAX_FETCHED = 200_000  # rows of one source in another engine
Say = Callable[[str], None]


class MappingReader:
    """Fetches the rows of a document's mappings, and stores the facts that they give in the document.

    If all sources are map layers, and are not `staged` in the catalog anyway, they are read without a database.
    """

    def __init__(self, document: Document, sources: Sources, catalog: Callable[[], Catalog], *, staged: bool) -> None:
        self._document, self._sources, self._catalog = document, sources, catalog
        are_layers = all(file and _map_format(file) for file in map(sources.file, sources.mappings))
        self._is_direct = not staged and are_layers and addresses.is_embedded(document.settings.database)

    def expand(self, entry: Located[s.Mapping], types: Mapping[str, str], warn: Say, report: Say) -> None:
        """Enter the mapping's rows among the document's expansions."""
        document, wanted = self._document, columns_of(entry.item.pattern)
        if self._is_direct and (file := self._sources.file(entry)) and (map_format := _map_format(file)):
            report(f"reading {file.name}")
            layer = _map_layer(map_format, file, wanted, document.crs)
            for note in layer.notes:
                warn(entry.origin.report("warning", f"{file.name}: {note}"))
        else:
            limit = None if self._catalog().is_embedded else MAX_FETCHED + 1
            if (layer := self._catalog().layer(entry, wanted, limit=limit)).size == limit:
                raise UndecidedError(
                    f"this needs the rows of {entry.origin} in memory, and there are more than {MAX_FETCHED:,}"
                )
        document.crs = document.crs or layer.crs
        document.expansions[entry.origin] = list(Mapper(layer, types, entry.origin, warn).facts(entry.item.pattern))


def _map_format(file: FileSource) -> MapFormat | None:
    return found if isinstance(found := format_of(TableFormat, file.path), MapFormat) else None


def _map_layer(map_format: MapFormat, file: FileSource, wanted: list[str], target: str | None) -> Layer:
    try:
        layer = map_format.read_layer(file.path, file.layer, wanted)
        names = [name for name in wanted if layers.column_named(name, layer.columns) and name.casefold() == GEOMETRY]
        if not names:
            return replace(layer, crs=None)
        if layer.crs and target and layer.crs != target:
            moved = coordinates.reprojected(cast(list[bytes | None], layer.columns[GEOMETRY]), layer.crs, target)
            layer.columns.update({name: list(moved) for name in names})
    except (layers.LayerError, OSError, ValueError) as error:
        raise file.unreadable(error) from None
    return layer
