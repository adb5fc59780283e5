"""Rewrites a query on a description base to its normal form, picks an index, and evaluates the query.

query          sort name | where Camera | sort price | where [price < 300] | project price
normal form    where Camera and [price < 300] | sort price, name | project price
access         the index on `price, name`, read up to 300
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.syntax import statement_printer
from mereon.language.trees import find
from mereon.procedures.descriptions.oracle import SubsumptionOracle, together
from mereon.procedures.descriptions.ordering import Index, Key, key, span
from mereon.procedures.descriptions.projection import Projector
from mereon.procedures.descriptions.successor_rows import conjunction
from mereon.procedures.descriptions.value_search import ValueSearch

Step = t.Where | t.Sort | t.Project
_EVERYTHING: tuple[Key, Key] = ((), ())


@contextmanager
def _unless_undecided() -> Iterator[None]:
    """Gives up a shortcut whose own tests stay open, since the query may be answered without it."""
    try:
        yield
    except BrokeOffError:
        raise
    except UndecidedError:
        pass


class Evaluation(NamedTuple):
    """The answer to a query, as names with their concepts, and how it was reached."""

    rows: list[tuple[str, c.Concept]]
    steps: list[Step]  # the normal form
    access: str  # how the descriptions were found
    tests: int  # subsumption tests, without those that built an index


class Algebra:
    """Evaluates queries on the descriptions that it holds.

    An index is built when a query first profits from it, and is kept up to date from then on.
    """

    def __init__(self, oracle: SubsumptionOracle, features: ValueSearch, projector: Projector) -> None:
        self.oracle, self._features, self._projector = oracle, features, projector
        self._positions: dict[str, int] = {}
        self._rows: dict[int, tuple[str, c.Concept]] = {}
        self._indexes: dict[t.Order, Index] = {}
        self._held: Mapping[str, c.Concept] = {}
        self._next = count().__next__

    def hold(self, descriptions: Mapping[str, c.Concept]) -> None:
        """From now on these are the descriptions. Only those that differ from before touch the indexes."""
        if descriptions is self._held:
            return
        old, indexes, self._indexes = self._held, self._indexes, {}
        kept = [name for name in old if name in descriptions]
        if kept != list(descriptions)[: len(kept)]:
            old, indexes, self._rows = {}, {}, {}
        gone = [self._positions[name] for name, concept in old.items() if descriptions.get(name) != concept]
        self._positions = {name: self._positions[name] if name in old else self._next() for name in descriptions}
        new = {self._positions[name]: concept for name, concept in descriptions.items() if old.get(name) != concept}
        self._rows = {self._positions[name]: (name, concept) for name, concept in descriptions.items()}
        self._held = descriptions
        for order, index in indexes.items():
            index.remove(gone)
            with _unless_undecided():
                self.oracle.run(index.insert(new))
                self._indexes[order] = index

    def normal_form(self, steps: Sequence[Step]) -> list[Step]:
        """The same query with at most one selection and then one sort before each projection, and at the end.

        An earlier sort settles the ties of a later one. A projection is left out if the next one does not need it.
        """
        found: list[Step] = []
        conditions: list[c.Concept] = []
        order: t.Order = ()
        for step in (*steps, None):
            if isinstance(step, t.Where):
                conditions.append(step.concept)
            elif isinstance(step, t.Sort):
                order = tuple(dict.fromkeys(step.order + order))
            else:
                found += [t.Where(conjunction(conditions))] * bool(conditions) + [t.Sort(order)] * bool(order)
                while (
                    step
                    and found
                    and isinstance(last := found[-1], t.Project)
                    and self._covers(last.projection, step.projection, found[:-1])
                ):
                    found.pop()
                found += [step] if step else []
                conditions, order = [], ()
        return found

    def _covers(self, wide: t.Projection, narrow: t.Projection, before: list[Step]) -> bool:
        """Whether the first projection keeps all that the second needs, of whatever the steps before it let through."""
        if any(one.order for one in find(narrow, t.KeepRole)):
            return False  # successors are sorted also by what a projection does not keep
        if wide == narrow:
            return True
        if isinstance(wide, t.KeepJoined) and wide.connective == "and":
            needed = narrow.operands if isinstance(narrow, t.KeepJoined) and narrow.connective == "and" else (narrow,)
            selection = next(
                (
                    one.concept
                    for one in before[-2:]
                    if isinstance(one, t.Where) and not isinstance(before[-1], t.Project)
                ),
                c.Thing(),
            )
            others = (self._projector.project(selection, one) for one in wide.operands if one not in needed)
            # `and` keeps nothing if one operand keeps nothing, so the selection must guarantee all the others.
            with _unless_undecided():
                return set(needed) <= set(wide.operands) and c.Thing() not in self.oracle.run(together(others))
            return False
        if isinstance(wide, t.KeepJoined) and any(self._covers(operand, narrow, before) for operand in wide.operands):
            return True
        return isinstance(narrow, t.KeepJoined) and all(
            self._covers(wide, operand, before) for operand in narrow.operands
        )

    def evaluate(self, steps: Sequence[Step], *, indexed: bool = True) -> Evaluation:
        """Raises UndecidedError if a test that the answer needs stays open. Unless `indexed`, it reads every row."""
        start = self.oracle.count
        todo = list(normal := self.normal_form(steps))
        query = todo[0].concept if todo and isinstance(todo[0], t.Where) else c.Thing()
        order = next((step.order for step in todo[: 1 + (query != c.Thing())] if isinstance(step, t.Sort)), ())
        building, access, positions = 0, "a scan", list(self._rows)
        with _unless_undecided():  # an index needs keys for all descriptions, also for those that are not selected
            chosen, bounds = self._access(query, order) if indexed else ((), _EVERYTHING)
            before = self.oracle.count
            if chosen:
                positions = self._index(chosen).scan(bounds)
                building, access = self.oracle.count - before, f"the index on {statement_printer.order(chosen)}"
                if chosen == order:
                    todo.remove(t.Sort(order))
                    access += ", which saves the sort"
                else:
                    positions.sort()
        access += f", {len(positions):,} of {len(self._rows):,} descriptions read"
        rows = [self._rows[position] for position in positions]
        for step in todo:
            rows = self._apply(step, rows)
        return Evaluation(rows, normal, access, self.oracle.count - start - building)

    def _index(self, order: t.Order) -> Index:
        if order not in self._indexes:
            index = Index(order, self._features)
            self.oracle.run(index.insert({position: concept for position, (_, concept) in self._rows.items()}))
            self._indexes[order] = index
        return self._indexes[order]

    def _access(self, query: c.Concept, order: t.Order) -> tuple[t.Order, tuple[Key, Key]]:
        """The order of the index to use, if any, and the part of it to read."""
        features = [
            chain.feature
            for chain in find(query, c.Chain)
            if not chain.roles and self._features.is_ordered(chain.feature)
        ]
        for candidate in dict.fromkeys([order, *((t.ByFeature(feature),) for feature in features), *self._indexes]):
            stored = partial(lambda order: self._index(order).values(), candidate)
            if (
                query != c.Thing()
                and (bounds := self.oracle.run(span(query, candidate, self._features, stored))) != _EVERYTHING
            ):
                return candidate, bounds
        return order, _EVERYTHING

    def _apply(self, step: Step, rows: list[tuple[str, c.Concept]]) -> list[tuple[str, c.Concept]]:
        if isinstance(step, t.Where):
            verdicts = self.oracle.ask([(concept, step.concept) for _, concept in rows])
            return [row for row, verdict in zip(rows, verdicts, strict=True) if verdict]
        if isinstance(step, t.Sort):
            keys = self.oracle.run(together(key(concept, step.order, self._features) for _, concept in rows))
            return [rows[at] for at in sorted(range(len(rows)), key=keys.__getitem__)]
        concepts = self.oracle.run(together(self._projector.project(concept, step.projection) for _, concept in rows))
        return [(name, concept) for (name, _), concept in zip(rows, concepts, strict=True)]
