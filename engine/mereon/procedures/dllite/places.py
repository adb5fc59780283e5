"""Where a value lies, seen from a named individual, and how the regions at such places can stand to each other.

Under `Park <= [hasLake.loc tpp loc]` the region of a park's unnamed lake is at the place "one step, then loc". It is
tied to the park's own region, which is its *top*, since no axiom ties that to a further one.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from mereon.backends.domains import rcc8_labels
from mereon.backends.solvers import answer_sets
from mereon.language.concepts import RCC8
from mereon.procedures.dllite.lite_tbox import LiteTBox

_PROGRAMS = ("rcc8/relations", "rcc8/table", "dllite/regions")


class ValuePlace(NamedTuple):
    """A value of a named individual, or of the unnamed one that some steps lead to from there."""

    path: tuple[int, ...]  # of steps; without any, the value is the individual's own
    feature: str


class RelationBounds(NamedTuple):
    """What is known of two regions, as labels: the possible relations, and the one in the model with least contact."""

    possible: int
    least: int


class PlaceRelations:
    """Numbers the places that queries reach, and relates their regions by `programs/dllite/regions.lp`."""

    def __init__(self, axioms: LiteTBox) -> None:
        self.all: list[ValuePlace] = []
        self._ties = axioms.ties
        self._numbers: dict[ValuePlace, int] = {}
        self._related: set[tuple[int, int]] = set()
        self._labels: defaultdict[tuple[int, ...], int] = defaultdict(int)

    def number(self, place: ValuePlace) -> int:
        if place not in self._numbers:
            self._numbers[place] = len(self.all)
            self.all.append(place)
        return self._numbers[place]

    def tie(self, place: ValuePlace) -> tuple[int, ValuePlace] | None:
        """The label in which an axiom puts this region to another."""
        tie = self._ties.get(place.path[-1]) if place.path else None
        if tie is None or tie.feature != place.feature:
            return None
        return tie.label, ValuePlace(place.path[:-1] + (() if tie.sibling is None else (tie.sibling,)), tie.other)

    def line(self, place: ValuePlace) -> list[ValuePlace]:
        """The place, and each that it is tied to in turn."""
        tie = self.tie(place)
        return [place, *(self.line(tie[1]) if tie else ())]

    def top(self, number: int) -> ValuePlace:
        return self.line(self.all[number])[-1]

    def anchor(self, number: int) -> str | None:
        """The feature of the named individual whose value tells something about this place."""
        return None if (top := self.top(number)).path else top.feature

    def relate(self, lefts: Collection[int], rights: Collection[int]) -> None:
        """Prepare `within` and `across` for these pairs."""
        if not (asked := {(left, right) for left in lefts for right in rights} - self._related):
            return
        facts = [f"asked({left},{right})." for left, right in asked]
        facts += [f"number({name},{number})." for number, name in enumerate(RCC8)]
        for place in {one for number in (*lefts, *rights) for one in self.line(self.all[number])}:
            facts.append(f"place({self.number(place)}).")
            if tie := self.tie(place):
                ends = f"{self.number(place)},{self.number(tie[1])}"
                facts += [f"tied({ends},{RCC8.index(name)})." for name in rcc8_labels.relations(tie[0])]
        (found,) = answer_sets.shown(_PROGRAMS, "".join(facts))
        for *key, relation in (*found["within"], *found["across"]):
            self._labels[tuple(key)] |= 1 << relation
        self._related |= asked

    def within(self, left: int, right: int) -> RelationBounds:
        """For two places of one individual that have the same top."""
        return RelationBounds(self._labels[0, left, right], self._labels[1, left, right])

    def across(self, left: int, right: int, tops: str | None) -> RelationBounds:
        """`tops` is the relation between the regions at their tops, if that is known."""
        possible = 0
        for name in [tops] if tops else RCC8:
            possible |= self._labels[0, left, right, RCC8.index(name)]
        return RelationBounds(possible, self._labels[1, left, right, RCC8.index(tops or "dc")])
