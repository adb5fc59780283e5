"""The input and the output of `mereon rcc8`: networks of qualitative constraints, and what is found of them.

A label is a set of base relations, held as the bits of an integer.
"""

from typing import NamedTuple

from mereon.language.concepts import RCC8

Pair = tuple[int, int]  # the lesser region first


class QualitativeCalculus(NamedTuple):
    """The base relations of a calculus. `file` holds its composition table, unless it is RCC8."""

    relations: tuple[str, ...] = tuple(RCC8)
    file: str | None = None

    def names(self, label: int) -> list[str]:
        return sorted(name for bit, name in enumerate(self.relations) if label >> bit & 1)


class NetworkConstraint(NamedTuple):
    """Two numbered regions stand in one of the label's relations. `line` is where that is stated."""

    left: int
    right: int
    label: int
    line: int


class Network(NamedTuple):
    """A named set of constraints. A region's number is its position in `regions`, which has the constrained ones."""

    name: str
    regions: list[str]
    constraints: list[NetworkConstraint]


class NetworkOptions(NamedTuple):
    """What to find besides consistency: one solution, the minimal labels, or a minimal conflict."""

    scenario: bool = False
    labels: str | None = None  # `all` or `stated`
    conflict: bool = False


class NetworkAnswer(NamedTuple):
    """Whether a network is consistent, and those of the further results that were asked for and apply."""

    consistent: bool
    scenario: dict[Pair, int] | None = None
    labels: dict[Pair, int] | None = None
    conflict: list[NetworkConstraint] | None = None
