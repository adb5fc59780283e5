"""Projects a description: finds the strongest concept above it that can be said in the terms of a projection.

    description    Compact and [price = 120] and supplier some ([url = "a"] and [rating = 4])
    projection     types and supplier some rating
    result         Compact and supplier some [rating = 4]

This is the least subsumer of the paper's Definition 4. It is computed case by case as in its Definition 6, except that
nothing is dropped as redundant before the end, since a second successor may need it.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.trees import find
from mereon.procedures.descriptions.concept_names import NameHierarchy
from mereon.procedures.descriptions.locality import Locality
from mereon.procedures.descriptions.oracle import Search, each_entailed, holds, together
from mereon.procedures.descriptions.ordering import Key, key
from mereon.procedures.descriptions.successor_rows import Branch, Row, as_concept, conjunction, largest_groups
from mereon.procedures.descriptions.value_search import ValueSearch, test

_FEW_NAMES = 8  # up to so many are tested one by one, and more by halving their disjunction


class _Path(NamedTuple):
    """The way from a description to one of its successors: the paper's general role path.

    `known` has what is already known of the individual at the end, and `before` is the path to its predecessor.
    """

    before: "_Path | None" = None
    role: c.Role | None = None
    known: tuple[c.Concept, ...] = ()

    def to(self, concept: c.Concept) -> c.Concept:
        """The concept that says that the individual at the end has the given one."""
        concept = conjunction((*self.known, concept))
        return self.before.to(c.Some(self.role, concept)) if self.before and self.role else concept

    def along(self, role: c.Role) -> "_Path":
        return _Path(self, role)

    def knowing(self, *concepts: c.Concept) -> "_Path":
        return self._replace(known=self.known + concepts)

    @property
    def bare(self) -> "_Path":
        """The same roles, with nothing known."""
        return _Path(self.before and self.before.bare, self.role)


class Projector:
    """Projects concepts. Its methods are searches, so that the tests for many descriptions can share a batch."""

    def __init__(self, values: ValueSearch, names: NameHierarchy, locality: Locality) -> None:
        self._values, self._names, self._locality = values, names, locality

    def project(self, concept: c.Concept, projection: t.Projection) -> Search[c.Concept]:
        rows = yield from self._rows(concept, projection, _Path())
        return (yield from self._written(concept, rows, _Path()))

    def _rows(self, concept: c.Concept, projection: t.Projection, path: _Path) -> Search[list[Row]]:
        """What the projection keeps at the end of the path.

        A row without a branch is entailed there. A row that joins a branch to something else may be too strong, and
        is cut down when the rows are grouped by successor.
        """
        match projection:
            case t.KeepConcept(kept):
                return [(kept,)] * (yield from holds(concept, path.to(kept)))
            case t.KeepFeature(feature):
                values = yield from self._values.entailed(concept, feature, path.to, own=not path.role)
                return [(test(feature, "=", value),) for value in values]
            case t.KeepTypes(without):
                return (yield from self._types(concept, without, path))
            case t.KeepRole():
                return (yield from self._successors(concept, projection, path.bare.along(projection.role)))
        if projection.connective == "or" or not path.role:
            found = yield from together(self._rows(concept, operand, path) for operand in projection.operands)
            # The described individual is one, so all combinations hold of it, and say no more than their parts.
            return [row for rows in found for row in rows] if projection.connective == "or" or all(found) else []
        joined: list[Row] = [()]
        for operand in projection.operands:
            paths = [path if isinstance(operand, t.KeepRole) else path.knowing(*_leaves(row)) for row in joined]
            distinct = dict.fromkeys(paths)
            found = yield from together(self._rows(concept, operand, one) for one in distinct)
            rows_at = dict(zip(distinct, found, strict=True))
            joined = [row + more for row, one in zip(joined, paths, strict=True) for more in rows_at[one]]
        return joined

    def _types(self, concept: c.Concept, without: c.Concept | None, path: _Path) -> Search[list[Row]]:
        """Walks down the hierarchy, since a name that fails rules out all names below it (the paper's Algorithm 2)."""
        roots, bare = self._names.roots(concept), path.bare
        seen, found = set(roots), list[str]()
        level = yield from self._entailed_names(concept, roots, path)
        if not self._locality.is_local((concept, path.to(c.Thing()))):
            others = [name for name in self._names.only_in_facts if name not in seen]
            level += yield from self._entailed_names(concept, others, path, halving=len(others) > _FEW_NAMES)
        while level:
            if without:
                verdicts = yield [(bare.to(c.Named(name)), bare.to(without)) for name in level]
                level = [name for name, verdict in zip(level, verdicts, strict=True) if not verdict]
            found += level
            children = sorted(self._names.children(level) - seen)
            seen.update(children)
            level = yield from self._entailed_names(concept, children, path)
        return [(c.Named(name),) for name in sorted(found)]

    @staticmethod
    def _entailed_names(
        concept: c.Concept, names: Sequence[str], path: _Path, *, halving: bool = False
    ) -> Search[list[str]]:
        def question(some: Sequence[str]) -> tuple[c.Concept, c.Concept]:
            return concept, path.to(c.Or(tuple(map(c.Named, some))) if len(some) > 1 else c.Named(some[0]))

        if halving:
            return (yield from each_entailed(names, question))
        verdicts = yield [question([name]) for name in names]
        return [name for name, verdict in zip(names, verdicts, strict=True) if verdict]

    def _successors(self, concept: c.Concept, projection: t.KeepRole, path: _Path) -> Search[list[Row]]:
        """A row for each entailed successor at the end of the path, with all that is kept of it."""
        if not (yield from holds(concept, path.to(c.Thing()))):
            return []
        rows = list(dict.fromkeys((yield from self._rows(concept, projection.projection, path))))
        groups = yield from largest_groups(rows, lambda some: (concept, path.to(as_concept(some))))
        return [(Branch(projection.role, group, projection.order),) for group in groups]

    def _written(self, concept: c.Concept, rows: Iterable[Row], path: _Path) -> Search[c.Concept]:
        """The rows as one concept, with its successors in the order asked for, and without redundant parts."""
        parts = list(dict.fromkeys(part for row in rows for part in row))
        here = path.knowing(as_concept([tuple(parts)])) if path.role else path
        branches = [part for part in parts if isinstance(part, Branch)]
        fillers = yield from together(self._written(concept, one.rows, here.along(one.role)) for one in branches)
        keys = yield from together(
            self._key(concept, filler, one.order or (), here.along(one.role))
            for one, filler in zip(branches, fillers, strict=True)
        )
        ranked = {
            role: iter(sorted((at for at, one in enumerate(branches) if one.role == role), key=keys.__getitem__))
            for role in dict.fromkeys(one.role for one in branches)
        }
        written = [
            c.Some(part.role, fillers[next(ranked[part.role])]) if isinstance(part, Branch) else part for part in parts
        ]
        return (yield from self._reduced(written))

    def _key(self, concept: c.Concept, filler: c.Concept, order: t.Order, path: _Path) -> Search[Key]:
        """A successor is sorted also by the values and concepts that it has, but that the projection does not show."""
        path = path.knowing(filler)
        for split in find(order, t.Split):
            sides = split.concept, c.Not(split.concept)
            verdicts = yield [(concept, path.to(side)) for side in sides]
            path = path.knowing(*[side for side, verdict in zip(sides, verdicts, strict=True) if verdict][:1])
        for feature in dict.fromkeys(one.feature for one in find(order, t.ByFeature)):
            values = yield from self._values.entailed(concept, feature, path.to, own=False)
            path = path.knowing(*(test(feature, "=", value) for value in values[:1]))
        return (yield from key(conjunction(path.known), order, self._values))

    def _reduced(self, parts: Sequence[c.Concept]) -> Search[c.Concept]:
        """The same conjunction without the names, and the successors on a role, that others of their kind imply."""
        distinct = list(dict.fromkeys(parts))
        names = self._names.most_specific([part.name for part in distinct if isinstance(part, c.Named)])
        dropped: set[c.Concept] = {part for part in distinct if isinstance(part, c.Named) and part.name not in names}
        for role in dict.fromkeys(part.role for part in distinct if isinstance(part, c.Some)):
            alike: list[c.Concept] = [part for part in distinct if isinstance(part, c.Some) and part.role == role]
            dropped.update((yield from _implied(alike)))
        return conjunction([part for part in distinct if part not in dropped])


def _leaves(row: Row) -> list[c.Concept]:
    return [part for part in row if not isinstance(part, Branch)]


def _implied(concepts: list[c.Concept]) -> Search[list[c.Concept]]:
    """The concepts that another is strictly below, and all but the first of equivalent ones (Algorithm 4)."""
    pairs = [(x, y) for x in range(len(concepts)) for y in range(len(concepts)) if x != y]
    verdicts = yield [(concepts[x], concepts[y]) for x, y in pairs]
    below = {pair for pair, verdict in zip(pairs, verdicts, strict=True) if verdict}
    return [concepts[y] for x, y in below if (y, x) not in below or x < y]
