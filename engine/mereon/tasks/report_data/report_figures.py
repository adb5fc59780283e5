"""What a report draws, as plain data."""

from collections.abc import Sequence
from typing import NamedTuple


class Diagram(NamedTuple):
    """A directed graph to draw, whose first node is the root. Each node has a title and may have lines of remarks."""

    title: str
    nodes: dict[str, list[str]]
    edges: list[tuple[str, str, str]]  # source, label, target


class MapPlace(NamedTuple):
    """An individual with a geometry on the map, and which of the map's concepts it has, by their positions."""

    name: str
    shape: bytes  # WKB
    stated: list[str]
    certain: list[int]  # the map's concepts that it has in every extension
    possible: list[int]  # and in some
    obstacles: dict[int, list[str]]  # why it has none of the others


class Alternative(NamedTuple):
    """One way to settle a choice between extensions: the defaults that it applies, and what then holds on the map."""

    defaults: list[str]
    holds: list[tuple[int, int]]  # places and concepts


class MapConflict(NamedTuple):
    """A conflict on the map: the positions of its places, the names of its individuals, and its cited statements."""

    places: list[int]
    names: tuple[str, ...]
    assertions: list[str]
    axioms: list[str]


class Map(NamedTuple):
    """All that the report's map shows: the places, the concepts that colour them, and the choices between extensions.

    An extension is one alternative of every choice. `is_cut` says that a choice has more than are listed.
    """

    concepts: list[str]
    places: list[MapPlace]
    choices: list[list[Alternative]]
    is_cut: bool
    has_defaults: bool
    is_geographic: bool
    conflicts: Sequence[MapConflict] = ()  # of an inconsistent knowledge base
