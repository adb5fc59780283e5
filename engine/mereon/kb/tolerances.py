"""Finds where a tolerance makes the relations on a map contradict one another.

A tolerance ignores slivers pair by pair, so the relations among three regions may break RCC8's composition table.
"""

from collections.abc import Iterator, Mapping

from mereon.backends.domains import rcc8_labels
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.backends.solvers import answer_sets
from mereon.backends.solvers.ground import numbers
from mereon.language.concepts import Geometry
from mereon.language.syntax import printer
from mereon.language.vocabulary import Vocabulary


def clashes(
    located: Mapping[tuple[str, str], Geometry], vocabulary: Vocabulary, spatial_index: SpatialIndex
) -> Iterator[str]:
    """For each triple of regions, given by individual and feature, three relations that cannot all hold."""
    names = {
        spatial_index.number(geometry, vocabulary.tolerance(feature)): f"{printer.name(name)}.{printer.name(feature)}"
        for (name, feature), geometry in located.items()
    }
    pairs = {(x, y): relation for x, y, relation in spatial_index.pairs() if x in names and y in names}
    facts = "".join(f"geometry({x},{y},{relation})." for (x, y), relation in pairs.items())

    def spelled(x: int, y: int) -> str:
        return f"[{names[x]} {pairs.get((x, y)) or rcc8_labels.converse_relation(pairs.get((y, x), 'dc'))} {names[y]}]"

    found = answer_sets.consequences(["rcc8/relations", "rcc8/slivers"], facts, "clash", in_all=True)
    for x, y, z in {frozenset(triple): triple for triple in sorted(map(numbers, found))}.values():
        yield f"{spelled(x, y)}, {spelled(y, z)}, {spelled(x, z)}"
