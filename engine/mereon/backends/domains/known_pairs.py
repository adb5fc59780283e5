"""Joins two lists of known values on a formula, without visiting all pairs where an index can serve.

For `this.size > 2 and distance(this.loc, that.loc) <= 30`, the left rows are first filtered by their size. An STR-tree
then proposes the pairs whose boxes are near, and only those are measured. Equalities and ranges are looked up in sorted
keys, and an `or` is the union of its alternatives. NumPy and Shapely are imported only when a join is made.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mereon.backends.domains.join_conditions import conjuncts_of, proximity
from mereon.language import concepts as c
from mereon.language.assertions import Constant
from mereon.language.vocabulary import Vocabulary


def true_pairs(
    formula: c.Formula,
    lefts: Sequence[Mapping[str, Constant]],
    rights: Sequence[Mapping[str, Constant]],
    vocabulary: Vocabulary,
) -> list[tuple[int, int]]:
    """The sorted positions of the pairs of which the formula is true. Raises UndecidedError.

    The formula's chains are `this.f` and `that.f`. Each row has a value for every feature that its side reads.
    """
    if not lefts or not rights:
        return []
    from mereon.backends.domains.indexed_join import IndexedJoin

    return IndexedJoin(lefts, rights, vocabulary).true_pairs(formula)


def is_near(formula: c.Formula, vocabulary: Vocabulary) -> bool:
    """Whether the formula is false of any two geometries that are far enough apart."""
    return any(
        all(is_near(one, vocabulary) for one in part.operands)
        if isinstance(part, c.Disjunction)
        else proximity(part, vocabulary.types) is not None
        for part in conjuncts_of(formula)
    )
