"""Turns the answer of `classify`, which lists all names above each name, into a hierarchy of direct parents."""

from typing import NamedTuple


class TaxonomyNode(NamedTuple):
    """One node of the taxonomy: concept names that are equivalent, and the nodes directly above them."""

    names: list[str]  # equivalent ones, sorted
    parents: list[str]  # the first name of each rank directly above


def ranks(above: dict[str, list[str]]) -> dict[str, TaxonomyNode]:
    """Of the satisfiable names, each under its first name, in order."""
    uppers = {name: set(names) for name, names in above.items() if names != ["Nothing"]}
    strict = {name: {upper for upper in names if name not in uppers[upper]} for name, names in uppers.items()}
    leaders = {name for name, names in uppers.items() if all(name < equal for equal in names - strict[name])}
    return {
        name: TaxonomyNode(
            [name, *sorted(uppers[name] - strict[name])],
            sorted((strict[name] & leaders).difference(*(strict[upper] for upper in strict[name]))),
        )
        for name in sorted(leaders)
    }


def most_specific(above: dict[str, list[str]]) -> list[str]:
    """The names with no other strictly below them."""
    return [name for name in above if all(name not in above[other] or other in above[name] for other in above)]
