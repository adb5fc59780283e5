"""Derives all inclusions and disjointness between basic concepts and roles, by `programs/dllite/saturation.lp`."""

from collections import defaultdict
from collections.abc import Iterable

from mereon.backends.solvers import answer_sets
from mereon.procedures.dllite.lite_tbox import THING, LiteTBox

_SHOWN = "#show below/2. #show role_below/2. #show follows/2. #show opposes/2. #show empty/1. #show role_opposes/2."


class Saturation:
    """What the axioms imply: what lies below each basic concept and role, which are disjoint, and which are empty.

    `before` has for each step those that can precede it. A concept or role that the axioms do not mention has only
    itself below it.
    """

    def __init__(self, axioms: LiteTBox) -> None:
        (found,) = answer_sets.shown(["dllite/saturation"], "".join(axioms.facts) + _SHOWN)
        self.empty = {concept for (concept,) in found["empty"]}
        self.opposed = [(one, other) for one, other in found["opposes"]]
        self.opposed_roles = [(one, other) for one, other in found["role_opposes"]]
        self._axioms = axioms
        self._lower, self._lower_roles, self.before = (
            _by_second(found[name]) for name in ("below", "role_below", "follows")
        )

    def lower(self, concepts: Iterable[int]) -> set[int]:
        """The basic concepts that imply one of these."""
        found = {one for concept in concepts for one in (concept, *self._lower[concept])}
        return set(range(len(self._axioms.keys))) if THING in found else found

    def lower_roles(self, role: int) -> set[int]:
        return self._lower_roles[role] | {role}

    def excluding(self, concept: int) -> set[int]:
        """The basic concepts whose instances cannot have this one."""
        return (
            {THING} if concept in self.empty else {other for one, other in self.opposed if concept in self.lower([one])}
        )


def _by_second(pairs: list[tuple[int, ...]]) -> defaultdict[int, set[int]]:
    found = defaultdict(set)
    for first, second in pairs:
        found[second].add(first)
    return found
