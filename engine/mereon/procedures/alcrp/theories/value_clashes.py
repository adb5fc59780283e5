"""Remembers which constraints on values clash, so that constraints of one form go to their solver only once.

A thousand buildings that each need some road within 30 m give a thousand times `0 <= d <= 30`, each with its own `d`.
"""

from collections.abc import Hashable, Sequence

from mereon.backends.domains.values import minimal_clash
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.language.vocabulary import Vocabulary


class ValueClashes:
    """The verdicts of the concrete domains for one tableau, by the constraints with their unknowns renumbered."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._known: dict[Hashable, list[int] | None] = {}

    def among(self, constraints: Sequence[ValueConstraint]) -> list[int] | None:
        """The positions of some constraints that have no solution, or None if all together have one."""
        numbers: dict[UnknownValue, int] = {}

        def renumbered(value: Hashable) -> Hashable:
            return (numbers.setdefault(value, len(numbers)), value.type) if isinstance(value, UnknownValue) else value

        form = tuple(
            (formula, positive, tuple((name, renumbered(value)) for name, value in values.items()))
            for formula, positive, values in constraints
        )
        if form not in self._known:
            self._known[form] = minimal_clash(constraints, self._vocabulary)
        return self._known[form]
