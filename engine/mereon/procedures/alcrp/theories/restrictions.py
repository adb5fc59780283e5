"""Whether the restrictions that one node has on one family of roles can be met by unnamed successors."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.procedures.alcrp.translation.concept_table import TOP, ConceptTable, Counted, Restriction
from mereon.procedures.alcrp.translation.propagation import Propagation

# Given a node's concepts: some of them that cannot hold together, or None if they all can.
NodeClash = Callable[[frozenset[int]], Sequence[int] | None]


class _Bound(NamedTuple):
    concept: int  # TOP for the limit that a feature has of itself
    number: int
    role: int
    filler: int


class RestrictionSolver:
    """Finds the clashes among one node's restrictions, such as `r min 3 A`, `r only B` and `r max 2 B`.

    `some` and `min` are *demands*, and `max` and features are *limits*. Large numbers cost nothing: only the kinds of
    successor are tried, and arithmetic says how many there are of each.
    """

    def __init__(
        self, table: ConceptTable, propagation: Propagation, concepts: Sequence[int], node_clash: NodeClash
    ) -> None:
        self._table = table
        self._propagation = propagation
        self._node_clash = node_clash
        self._demands: list[_Bound] = []
        self._limits: list[_Bound] = []
        self._universal: list[tuple[int, int, int]] = []  # an `only`, a role, and what successors by that role get
        for concept in concepts:
            match table.entries[concept]:
                case Restriction("some", role, filler):
                    self._demands.append(_Bound(concept, 1, role, filler))
                case Counted(kind, number, role, filler):
                    (self._demands if kind == "min" else self._limits).append(_Bound(concept, number, role, filler))
                case _:
                    self._universal += [(concept, role, filler) for role, filler in propagation.given(concept)]
        roles = {role for demand in self._demands for role in table.roles_above(demand.role)}
        self._limits += [_Bound(TOP, 1, role, TOP) for role in sorted(roles) if table.kind(role) == "feature"]

    def clashes(self) -> Iterator[set[int]]:
        """Sets of the restrictions that cannot hold together. There is none if successors can meet them all."""
        binding = [limit for limit in self._limits if sum(one.number for one in self._under(limit)) > limit.number]
        partition: Partition[_Bound] = Partition()
        for limit in binding:
            partition.join(limit, *self._under(limit))
        limited = {partition.find(limit) for limit in binding}
        if clash := self._lone_clash([demand for demand in self._demands if partition.find(demand) not in limited]):
            yield clash
            return
        for limits in partition.groups(binding):
            demands = [demand for demand in self._demands if partition.find(demand) == partition.find(limits[0])]
            if (clash := self._counting_clash(demands, limits)) is not None:
                yield clash - {TOP}

    def _lone_clash(self, demands: list[_Bound]) -> set[int] | None:
        return next(filter(None, (self._successor([demand]) for demand in demands)), None)

    def _under(self, limit: _Bound) -> list[_Bound]:
        return [demand for demand in self._demands if limit.role in self._table.roles_above(demand.role)]

    def _successor(self, demands: Sequence[_Bound], escaped: Sequence[_Bound] = ()) -> set[int] | None:
        """The restrictions that forbid one successor to serve all these demands and count for none of these limits."""
        reasons: dict[int, tuple[int, ...]] = {}
        for demand in demands:
            above = self._table.roles_above(demand.role)
            reasons.update(
                (filler, (concept, demand.concept)) for concept, role, filler in self._universal if role in above
            )
        reasons.update((self._table.negate(limit.filler), (limit.concept,)) for limit in escaped)
        for demand in demands:
            reasons.update((filler, (demand.concept,)) for _, filler in self._propagation.given(demand.concept))
        reasons.pop(TOP, None)
        core = self._node_clash(frozenset(reasons))
        if core is None:
            return None
        return {reason for concept in core for reason in reasons[concept]} or {demands[0].concept}

    def _counting_clash(self, demands: list[_Bound], limits: list[_Bound]) -> set[int] | None:
        merged = self._successor(demands)
        if merged is None and max(one.number for one in demands) <= min(one.number for one in limits):
            return None
        for limit in (one for one in limits if one.filler == TOP):
            under = self._under(limit)
            if too_many := [demand for demand in under if demand.number > limit.number]:
                return {too_many[0].concept, limit.concept}
            if limit.number == 1 and (clash := self._successor(under)) is not None:
                return clash | {limit.concept}
        if clash := self._lone_clash(demands):
            return clash
        if self._pack(demands, limits):
            return None
        return self._crowd(limits) or self._arithmetic_clash(demands, limits)

    def _pack(self, demands: list[_Bound], limits: list[_Bound]) -> bool:
        """A quick yes: each demand joins the first kind of successor that can serve it too."""
        kinds: list[list[_Bound]] = []
        for demand in sorted(demands, key=lambda one: -one.number):
            kind = next((kind for kind in kinds if self._successor([*kind, demand]) is None), None)
            if kind is None:
                kinds.append([demand])
            else:
                kind.append(demand)
        return all(
            sum(kind[0].number for kind in kinds if not set(kind).isdisjoint(self._under(limit))) <= limit.number
            for limit in limits
        )

    def _crowd(self, limits: list[_Bound]) -> set[int] | None:
        """A quick no: demands that cannot share a successor, and together exceed a limit on all successors."""
        for limit in (one for one in limits if one.filler == TOP):
            apart: list[_Bound] = []
            reasons = {limit.concept}
            for demand in self._under(limit):
                clashes = [self._successor([other, demand]) for other in apart]
                if None not in clashes:
                    apart.append(demand)
                    reasons.update([demand.concept], *filter(None, clashes))
                if sum(one.number for one in apart) > limit.number:
                    return reasons
        return None

    def _arithmetic_clash(self, demands: list[_Bound], limits: list[_Bound]) -> set[int] | None:
        from mereon.backends.solvers import smt

        involved = {bound.concept for bound in (*demands, *limits)}
        kinds: list[set[_Bound]] = []  # of successor: the demands that it serves and the limits that count it

        def subsets(items: list[_Bound], clash: Callable[[list[_Bound]], set[int] | None]) -> Iterator[list[_Bound]]:
            """Those without a clash, the empty one included."""
            stack: list[tuple[list[_Bound], int]] = [([], 0)]
            while stack:
                chosen, start = stack.pop()
                yield chosen
                for position in range(start, len(items)):
                    if (found := clash(larger := [*chosen, items[position]])) is None:
                        stack.append((larger, position + 1))
                    else:
                        involved.update(found)

        for served in filter(None, subsets(demands, self._successor)):
            reaching = [limit for limit in limits if not set(served).isdisjoint(self._under(limit))]
            qualified = [limit for limit in reaching if limit.filler != TOP]
            for escaped in subsets(qualified, partial(self._successor, served)):
                kinds.append({*served, *reaching} - {*escaped})
        bounds = [
            ([column for column, kind in enumerate(kinds) if bound in kind], sign, bound.number)
            for sign, group in ((">=", demands), ("<=", limits))
            for bound in group
        ]
        return involved if smt.counted(len(kinds), bounds) is None else None
