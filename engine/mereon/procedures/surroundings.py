"""Ranks the individuals of some statements by how near they are to a few of them, so that `why` can look there first.

Near means linked by few assertions, or close on the map. The order only saves time: no proof depends on it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, zip_longest

from mereon.backends.domains import regions
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts, told
from mereon.language.origins import Located
from mereon.language.trees import individuals
from mereon.procedures.proofs import Entry

_GROWTH = 8  # from one circle to the next


class Surroundings:
    """The statements, indexed by the individuals that they name."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries = entries
        self._axioms: list[int] = []
        self._names: dict[int, tuple[str, ...]] = {}
        self.about: defaultdict[str, list[int]] = defaultdict(list)  # positions of the facts
        self._values: defaultdict[str, list[Entry]] = defaultdict(list)
        self._shapes: dict[str, c.Geometry] = {}
        for at, entry in enumerate(entries):
            if not isinstance(entry.item, s.Facts) or not (names := individuals(entry.item)):
                self._axioms.append(at)
                continue
            self._names[at] = names
            for name in names:
                self.about[name].append(at)
            for part in (part for assertion in entry.item.pattern for part in conjuncts(assertion)):
                if value := told(part):
                    self._values[value.owner.name].append(Located(s.Facts((part,)), entry.origin))
                    if isinstance(value.value, c.Geometry):
                        self._shapes.setdefault(value.owner.name, value.value)

    def values(self, names: Iterable[str]) -> list[Entry]:
        """The conjuncts that state the values of these individuals."""
        return [entry for name in names for entry in self._values.get(name, ())]

    def facts(self, names: Iterable[str]) -> list[Entry]:
        return [self._entries[at] for at in dict.fromkeys(at for name in names for at in self.about.get(name, ()))]

    def statements(self, names: Iterable[str]) -> list[Entry]:
        """The axioms, and then the facts about these individuals in their order."""
        return [*(self._entries[at] for at in self._axioms), *self.facts(names)]

    def _linked(self, centre: Collection[str]) -> list[str]:
        """By a breadth-first search along the assertions."""
        found, seen = list(centre), set(centre)
        for name in found:
            for other in (other for at in self.about.get(name, ()) for other in self._names[at]):
                if other not in seen:
                    seen.add(other)
                    found.append(other)
        return found

    def by_distance(self, centre: Iterable[str], among: Iterable[str], *, roughly: bool) -> list[str]:
        """Those that have a geometry, the nearest first. `roughly` measures between their bounding boxes."""
        own = [self._shapes[name] for name in centre if name in self._shapes][:_GROWTH]
        if not own or not (names := [name for name in among if name in self._shapes]):
            return []
        import shapely

        shapes = regions.read_all([*own, *(self._shapes[name] for name in names)])
        shapes = shapely.envelope(shapes) if roughly else shapes
        distances = shapely.distance(shapes[: len(own), None], shapes[None, len(own) :]).min(axis=0)
        return [names[at] for at in distances.argsort(kind="stable")]

    def ranking(self, centre: Collection[str]) -> list[str]:
        """All individuals, beginning with the centre and with those that the axioms name."""
        named = individuals(tuple(self._entries[at].item for at in self._axioms))
        linked = self._linked([*centre, *named])
        near = self.by_distance(
            [name for name in linked if name in self._shapes][: len(centre) or 1], self._shapes, roughly=True
        )
        mixed = (name for pair in zip_longest(linked, near) for name in pair if name is not None)
        return list(dict.fromkeys(chain(centre, named, mixed, self.about)))

    def circles(self, centre: Collection[str]) -> Iterator[list[str]]:
        """Ever more individuals around the centre, up to about half of all."""
        yield list(centre)
        ranking, size = self.ranking(centre), len(centre) + 2 * _GROWTH
        while 2 * size < len(ranking):
            yield ranking[:size]
            size *= _GROWTH
