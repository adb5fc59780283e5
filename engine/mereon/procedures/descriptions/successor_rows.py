"""Finds which of the things that a projection keeps hold of one and the same successor.

A *row* is one thing that a projection keeps, such as `[n = 1]` for `n`, or `[n = 1] and [m = 2]` for `n and m`. For
`r some P` the rows of P are grouped into the largest sets that one successor is entailed to have:

    description    r some ([n = 1] and [m = 2]) and r some [n = 3]
    rows           [n = 1], [n = 3], [m = 2]
    groups         {[n = 1], [m = 2]}, {[n = 3]}

Where P has a role of its own, a row holds a `Branch`, which is again a set of rows. One successor may then have
only a part of a branch that another has in full, so the weaker forms of such a row have to be tried too.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.procedures.descriptions.oracle import Search, SubsumptionTest, holds


class Branch(NamedTuple):
    """Says that one successor on the role has all the rows. `order` is how the query sorts such successors."""

    role: c.Role
    rows: tuple["Row", ...]
    order: t.Order | None


Row = tuple[c.Concept | Branch, ...]  # a conjunction that is kept whole or not at all
Question = Callable[[Iterable[Row]], SubsumptionTest]  # the test whether one successor has all of these rows
_Positions = tuple[int, ...]


def conjunction(parts: Sequence[c.Concept]) -> c.Concept:
    return c.Thing() if not parts else parts[0] if len(parts) == 1 else c.And(tuple(parts))


def as_concept(rows: Iterable[Row]) -> c.Concept:
    """The conjunction of the rows."""
    parts = dict.fromkeys(part for row in rows for part in row)
    return conjunction([c.Some(one.role, as_concept(one.rows)) if isinstance(one, Branch) else one for one in parts])


def largest_groups(rows: Sequence[Row], question: Question) -> Search[list[tuple[Row, ...]]]:
    """The strongest sets of these rows, or of their weaker forms, that one successor has.

    A row without a branch must be known to hold alone. A row is weakened only where a group lacks it, and yet has
    several of its single leaves, so the subsets of a branch are rarely listed.
    """
    if not any(isinstance(part, Branch) for row in rows for part in row):
        return (yield from _largest_sets(rows, question))
    if (yield from holds(*question(rows))):
        return [tuple(rows)]
    tried: dict[Row, None] = {}
    entailed: list[Row] = []
    groups: list[tuple[Row, ...]] = []
    new = dict.fromkeys([*rows, *(path for row in rows for path in _paths(row))])
    while new:
        verdicts = yield [question([row]) for row in new]
        tried |= new
        entailed += [row for row, verdict in zip(new, verdicts, strict=True) if verdict]
        groups = yield from _largest_sets(entailed, question)
        weaker = (form for group in groups for row in tried for form in _forms_to_try(row, group))
        new = dict.fromkeys(form for form in weaker if form not in tried)

    def position(row: Row) -> int:
        return next(at for at, given in enumerate(rows) if _is_part_of(row, given))

    ordered = (tuple(sorted(_strongest_rows(group), key=position)) for group in groups)
    return sorted(ordered, key=lambda group: [*map(position, group)])


def _largest_sets(rows: Sequence[Row], question: Question) -> Search[list[tuple[Row, ...]]]:
    """The largest sets of the rows that hold together, by a breadth-first search (the paper's Algorithm 3).

    Each row holds alone. A node of the search has the rows chosen so far as its head, and the later rows that can
    join them as its tail. The head is first tried with the whole tail, which spares the subsets in between.
    """

    def ask(positions: _Positions) -> SubsumptionTest:
        return question(rows[at] for at in sorted(positions))

    found: list[_Positions] = []
    level: list[tuple[_Positions, _Positions]] = [((), tuple(range(len(rows))))]
    while level := [(head, tail) for head, tail in level if not any({*head, *tail} <= set(one) for one in found)]:
        whole = iter((yield [ask(head + tail) for head, tail in level if len(tail) > 1]))
        done = [len(tail) <= 1 or next(whole) for _, tail in level]
        found += [tuple(sorted(head + tail)) for (head, tail), is_done in zip(level, done, strict=True) if is_done]
        level = [node for node, is_done in zip(level, done, strict=True) if not is_done]
        joins = iter((yield [ask(head + pair) for head, tail in level for pair in combinations(tail, 2)]))
        level = [
            child
            for head, tail in level
            for child in _children(head, tail, {pair for pair in combinations(tail, 2) if next(joins)})
        ]
    largest = (one for one in sorted(found) if not any(set(one) < set(other) for other in found))
    return [tuple(rows[at] for at in one) for one in largest]


def _children(head: _Positions, tail: _Positions, pairs: set[_Positions]) -> Iterator[tuple[_Positions, _Positions]]:
    """A node for each row of the tail, given the pairs in it that can join the head.

    Rows with few partners are chosen first. So those that all successors share stay in the tails, and their subsets
    are not listed.
    """
    partners = Counter(at for pair in pairs for at in pair)
    ordered = sorted(tail, key=partners.__getitem__)
    for at, chosen in enumerate(ordered):
        yield (
            (*head, chosen),
            tuple(one for one in ordered[at + 1 :] if (chosen, one) in pairs or (one, chosen) in pairs),
        )


def _is_part_of(row: Row, other: Row) -> bool:
    """Whether the row is the other, or what is left of the other when something is cut from its branches."""
    return len(row) == len(other) and all(
        mine.role == theirs.role and all(_is_among(inner, theirs.rows) for inner in mine.rows)
        if isinstance(mine, Branch) and isinstance(theirs, Branch)
        else mine == theirs
        for mine, theirs in zip(row, other, strict=True)
    )


def _is_among(row: Row, rows: Iterable[Row]) -> bool:
    return any(_is_part_of(row, other) for other in rows)


def _strongest_rows(rows: Iterable[Row]) -> tuple[Row, ...]:
    kept: list[Row] = []
    for row in rows:
        if not _is_among(row, kept):
            kept = [*(other for other in kept if not _is_part_of(other, row)), row]
    return tuple(kept)


def _branches(row: Row) -> Iterator[tuple[int, Branch]]:
    return ((at, part) for at, part in enumerate(row) if isinstance(part, Branch))


def _with_branch(row: Row, at: int, branch: Branch, rows: Iterable[Row]) -> Row:
    return *row[:at], branch._replace(rows=_strongest_rows(rows)), *row[at + 1 :]


def _bare(row: Row) -> Row:
    return tuple(part._replace(rows=()) if isinstance(part, Branch) else part for part in row)


def _paths(row: Row) -> Iterator[Row]:
    """The forms of the row in which the branches keep at most one path down to a single inner row."""
    yield (bare := _bare(row))
    for at, branch in _branches(row):
        yield from (_with_branch(bare, at, branch, [path]) for inner in branch.rows for path in _paths(inner))


def _cut_to(row: Row, has_path: Callable[[Row], bool]) -> Row | None:
    """The strongest form of the row that has only the accepted paths. None if not even its bare form is accepted."""
    if not has_path(bare := _bare(row)):
        return None
    for at, branch in _branches(row):

        def has_inner_path(path: Row, at: int = at, branch: Branch = branch) -> bool:
            return has_path(_with_branch(bare, at, branch, [path]))

        row = _with_branch(row, at, branch, filter(None, (_cut_to(inner, has_inner_path) for inner in branch.rows)))
    return row


def _next_weaker(row: Row) -> Iterator[Row]:
    """The forms of the row that lack just one thing."""
    for at, branch in _branches(row):
        for lost, inner in enumerate(branch.rows):
            yield _with_branch(row, at, branch, [*branch.rows[:lost], *_next_weaker(inner), *branch.rows[lost + 1 :]])


def _forms_to_try(row: Row, group: Sequence[Row]) -> Iterable[Row]:
    """The weaker forms of the row that a successor with the paths of this group may have beyond the group."""
    shared = _cut_to(row, lambda path: _is_among(path, group))
    if shared is None or _is_among(shared, group):
        return ()
    return _next_weaker(row) if _is_part_of(row, shared) else [shared]
