"""Networks of qualitative constraints, and what is found of them. A label is a set of base relations, as bits."""

from typing import NamedTuple

from mereon.language.concepts import RCC8

Pair = tuple[int, int]  # the lesser region first


class QualitativeCalculus(NamedTuple):
    """`file` holds the composition table, unless this is RCC8."""

    relations: tuple[str, ...] = tuple(RCC8)
    file: str | None = None

    def names(self, label: int) -> list[str]:
        return sorted(name for bit, name in enumerate(self.relations) if label >> bit & 1)


class NetworkConstraint(NamedTuple):
    left: int
    right: int
    label: int
    line: int


class Network(NamedTuple):
    """Regions are numbered by their places in `regions`, which has those that some constraint names."""

    name: str
    regions: list[str]
    constraints: list[NetworkConstraint]


class NetworkOptions(NamedTuple):
    scenario: bool = False
    labels: str | None = None  # `all` or `stated`
    conflict: bool = False


class NetworkAnswer(NamedTuple):
    consistent: bool
    scenario: dict[Pair, int] | None = None
    labels: dict[Pair, int] | None = None
    conflict: list[NetworkConstraint] | None = None
