"""Projection by the paper's Definition 6, with its ways to save subsumption tests."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.trees import find
from mereon.procedures.descriptions.oracle import Search, holds, together
from mereon.procedures.descriptions.ordering import key
from mereon.procedures.descriptions.value_search import ValueSearch, test

Conjuncts = tuple[c.Concept, ...]  # conjuncts


class _Path(NamedTuple):
    """A general role path: some roles, and what is already known of the individual at their end."""

    roles: tuple[c.Role, ...] = ()
    known: Conjuncts = ()

    def to(self, concept: c.Concept) -> c.Concept:
        concept = conjunction((*self.known, concept))
        for role in reversed(self.roles):
            concept = c.Some(role, concept)
        return concept


def conjunction(row: Sequence[c.Concept]) -> c.Concept:
    return c.Thing() if not row else row[0] if len(row) == 1 else c.And(tuple(row))


class Projector:
    """`classify` gives, for each concept name of the axioms, the others above it."""

    def __init__(self, features: ValueSearch, classify: Callable[[], dict[str, list[str]]]) -> None:
        self._features, self._classify = features, classify

    @cached_property
    def _above(self) -> dict[str, set[str]]:
        return {name: set(uppers) for name, uppers in self._classify().items() if uppers != ["Nothing"]}

    @cached_property
    def _children(self) -> dict[str | None, list[str]]:
        strict = {
            name: {upper for upper in uppers if name not in self._above[upper]} for name, uppers in self._above.items()
        }
        children: dict[str | None, list[str]] = {}
        for name, uppers in strict.items():
            for parent in uppers.difference(*(strict[upper] for upper in uppers)) or [None]:
                children.setdefault(parent, []).append(name)
        return children

    def project(self, concept: c.Concept, projection: t.Projection) -> Search[c.Concept]:
        rows = yield from self.rows(concept, projection, _Path())
        return (yield from self._tidied([part for row in rows for part in row]))

    def rows(self, concept: c.Concept, projection: t.Projection, path: _Path) -> Search[list[Conjuncts]]:
        match projection:
            case t.KeepConcept(kept):
                return [(kept,)] * (yield from holds(concept, path.to(kept)))
            case t.KeepFeature(feature):
                values = yield from self._features.entailed(concept, feature, path.to, own=not path.roles)
                return [(test(feature, "=", value),) for value in values]
            case t.KeepTypes(without):
                return (yield from self._types(concept, without, path))
            case t.KeepRole():
                return (yield from self._role(concept, projection, path))
        if projection.connective == "or" or not path.roles:
            found = yield from together(self.rows(concept, operand, path) for operand in projection.operands)
            # Of one individual, all combinations hold, and say no more than their parts.
            return [row for rows in found for row in rows] if projection.connective == "or" or all(found) else []
        joined: list[Conjuncts] = [()]
        for operand in projection.operands:
            inner = yield from together(
                self.rows(concept, operand, _Path(path.roles, path.known + row)) for row in joined
            )
            joined = [row + more for row, found in zip(joined, inner, strict=True) for more in found]
        return joined

    def _types(self, concept: c.Concept, without: c.Concept | None, path: _Path) -> Search[list[Conjuncts]]:
        """Down the classification. What fails of a name fails of all below it."""
        level = [
            *self._children.get(None, ()),
            *(one.name for one in find(concept, c.Named) if one.name not in self._above),
        ]
        seen, found, bare = set(level), [], _Path(path.roles)
        while level:
            verdicts = yield [(concept, path.to(c.Named(name))) for name in level]
            level = [name for name, verdict in zip(level, verdicts, strict=True) if verdict]
            if without:
                verdicts = yield [(bare.to(c.Named(name)), bare.to(without)) for name in level]
                level = [name for name, verdict in zip(level, verdicts, strict=True) if not verdict]
            found += level
            level = sorted({child for name in level for child in self._children.get(name, ())} - seen)
            seen.update(level)
        return [(c.Named(name),) for name in sorted(found)]

    def _role(self, concept: c.Concept, projection: t.KeepRole, path: _Path) -> Search[list[Conjuncts]]:
        bare, deeper = _Path(path.roles), _Path((*path.roles, projection.role))
        if not (yield from holds(concept, deeper.to(c.Thing()))):
            return []
        rows = yield from self.rows(concept, projection.projection, deeper)
        groups = yield from _largest(list(dict.fromkeys(rows)), lambda parts: (concept, deeper.to(conjunction(parts))))
        fillers = yield from together(map(self._tidied, groups))
        if projection.order:
            keys = yield from together(self._key(concept, filler, projection.order, deeper) for filler in fillers)
            fillers = [fillers[at] for at in sorted(range(len(fillers)), key=keys.__getitem__)]
        found = yield from _strongest([c.Some(projection.role, filler) for filler in fillers], bare.to, keep_equal=True)
        verdicts = (yield [(concept, path.to(one)) for one in found]) if path.known else [True] * len(found)
        return [(one,) for one, verdict in zip(found, verdicts, strict=True) if verdict]

    def _key(self, concept: c.Concept, filler: c.Concept, order: t.Order, path: _Path) -> Search[tuple[object, ...]]:
        """A successor is sorted also by values that are not shown."""
        known: Conjuncts = (filler,)
        for feature in dict.fromkeys(one.feature for one in find(order, t.ByFeature)):
            values = yield from self._features.entailed(concept, feature, _Path(path.roles, known).to, own=False)
            known += tuple(test(feature, "=", value) for value in values[:1])
        return (yield from key(conjunction(known), order, self._features))

    def _tidied(self, parts: Sequence[c.Concept]) -> Search[c.Concept]:
        """The same conjunction without the names, and the successors on a role, that others of their kind imply."""
        distinct = list(dict.fromkeys(parts))
        names = {part.name for part in distinct if isinstance(part, c.Named)}
        for name in sorted(names, reverse=True) if len(names) > 1 else ():
            if any(name in self._above.get(other, ()) for other in names):
                names.remove(name)
        dropped: set[c.Concept] = {part for part in distinct if isinstance(part, c.Named) and part.name not in names}
        for role in dict.fromkeys(part.role for part in distinct if isinstance(part, c.Some)):
            alike: list[c.Concept] = [part for part in distinct if isinstance(part, c.Some) and part.role == role]
            dropped.update(set(alike).difference((yield from _strongest(alike, lambda part: part, keep_equal=False))))
        return conjunction([part for part in distinct if part not in dropped])


def _largest(
    rows: list[Conjuncts], question: Callable[[Conjuncts], tuple[c.Concept, c.Concept]]
) -> Search[list[Conjuncts]]:
    """The largest sets of the rows that hold together, breadth first. Each holds alone.

    A set is first tried with all the rows that can join it, which spares the subsets in between.
    """

    def flat(positions: Sequence[int]) -> Conjuncts:
        return tuple(dict.fromkeys(part for at in positions for part in rows[at]))

    found: list[tuple[int, ...]] = []
    level: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((), tuple(range(len(rows))))]
    while level := [(head, tail) for head, tail in level if not any({*head, *tail} <= set(one) for one in found)]:
        whole = iter((yield [question(flat(head + tail)) for head, tail in level if len(tail) > 1]))
        done = [len(tail) <= 1 or next(whole) for _, tail in level]
        found += [head + tail for (head, tail), is_done in zip(level, done, strict=True) if is_done]
        grown = list(_children([node for node, is_done in zip(level, done, strict=True) if not is_done]))
        joins = iter((yield [question(flat((*head, more))) for head, tail in grown for more in tail]))
        level = [(head, tuple(more for more in tail if next(joins))) for head, tail in grown]
    return [flat(one) for one in sorted(found) if not any(set(one) < set(other) for other in found)]


def _children(
    nodes: list[tuple[tuple[int, ...], tuple[int, ...]]],
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    for head, tail in nodes:
        yield from (((*head, chosen), tail[at + 1 :]) for at, chosen in enumerate(tail))


def _strongest(
    concepts: list[c.Concept], place: Callable[[c.Concept], c.Concept], *, keep_equal: bool
) -> Search[list[c.Concept]]:
    """The paper's reduction: those that no other is strictly below. Of equivalent ones it keeps all, or the first."""
    pairs = [(x, y) for x in range(len(concepts)) for y in range(len(concepts)) if x != y]
    verdicts = yield [(place(concepts[x]), place(concepts[y])) for x, y in pairs]
    below = {pair for pair, verdict in zip(pairs, verdicts, strict=True) if verdict}
    beaten = {y for x, y in below if (y, x) not in below or (x < y and not keep_equal)}
    return [concept for at, concept in enumerate(concepts) if at not in beaten]
