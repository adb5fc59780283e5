"""Random RCC8 networks, in the models of Renz and Nebel ("Efficient Methods for Qualitative Spatial Reasoning")."""

from collections.abc import Callable, Iterable
from itertools import combinations
from random import Random

BASE = ("DC", "EC", "PO", "TPP", "NTPP", "TPPI", "NTPPI", "EQ")
Label = Callable[[Random], list[str]]


def any_label(random: Random) -> list[str]:
    """Four relations on average."""
    first = random.choice(BASE)
    return [one for one in BASE if one == first or random.random() < 3 / 7]


def hard_label(random: Random) -> list[str]:
    """One of the 76 labels that make consistency NP-hard together with the base relations."""
    while True:
        label = set(chosen := any_label(random))
        both_ways = label & {"TPP", "NTPP"} and label & {"TPPI", "NTPPI"} and "PO" not in label
        if both_ways or label - {"DC"} in ({"EC", "NTPP", "EQ"}, {"EC", "NTPPI", "EQ"}):
            return chosen


def _text(name: str, size: int, pairs: Iterable[tuple[int, int]], label: Label, random: Random) -> str:
    return "".join([f"{size - 1} #{name}\n", *(f"{x} {y} ( {' '.join(label(random))} )\n" for x, y in pairs), ".\n"])


def uniform(name: str, size: int, degree: float, label: Label) -> str:
    """The name is the seed."""
    random = Random(name)
    pairs = random.sample(list(combinations(range(size), 2)), round(size * degree / 2))
    return _text(name, size, sorted(pairs), label, random)


def scale_free(name: str, size: int, links: int = 2) -> str:
    """Each new node links to so many old ones, chosen in proportion to their degrees."""
    random, ends, pairs = Random(name), list(range(links)), []
    for node in range(links, size):
        old: set[int] = set()
        while len(old) < links:
            old.add(random.choice(ends))
        pairs += [(one, node) for one in sorted(old)]
        ends += [*sorted(old), *[node] * links]
    return _text(name, size, pairs, any_label, random)
