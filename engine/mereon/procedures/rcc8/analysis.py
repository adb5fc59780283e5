"""What can be asked of a network: consistency, a scenario, minimal labels and a minimal conflict."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property, partial
from itertools import combinations

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.backends.domains import rcc8_labels
from mereon.language.answers import UndecidedError
from mereon.language.networks import (
    Network,
    NetworkAnswer,
    NetworkConstraint,
    NetworkOptions,
    Pair,
    QualitativeCalculus,
)
from mereon.procedures.rcc8.composition_tables import TableSearch, table
from mereon.procedures.rcc8.network_search import NetworkSearch

MAX_PAIRS = 2_000_000  # whose labels are asked for


class NetworkAnalysis:
    """Answers the questions about one network, sharing a solver between them.

    Regions are numbered from 0. The calculus is RCC8 unless a file gives another.
    """

    def __init__(self, size: int, constraints: Sequence[NetworkConstraint], file: str | None = None) -> None:
        self._size, self._constraints = size, constraints
        self._search_of: Callable[[int, Mapping[Pair, int]], NetworkSearch | TableSearch] = NetworkSearch
        self._converse: Callable[[int], int] = rcc8_labels.converse
        self._identity, self._any = rcc8_labels.EQ, rcc8_labels.ANY
        if file:
            own = table(file)
            self._search_of, self._converse, self._identity = partial(TableSearch, own), own.converse, own.identity
            self._any = (1 << len(own.calculus.relations)) - 1
        self.stated: dict[Pair, int] = {}
        for pair, label in map(self._oriented, (one for one in constraints if one.left != one.right)):
            self.stated[pair] = self.stated.get(pair, label) & label
        self._absurd = [one for one in constraints if one.left == one.right and not one.label & self._identity][:1]

    def _oriented(self, constraint: NetworkConstraint) -> tuple[Pair, int]:
        x, y, label, _ = constraint
        return ((x, y), label) if x < y else ((y, x), self._converse(label))

    @cached_property
    def _search(self) -> NetworkSearch | TableSearch:
        return self._search_of(self._size, self.stated)

    @cached_property
    def is_consistent(self) -> bool:
        return not self._absurd and all(self.stated.values()) and self._search.solve()

    def scenario(self) -> dict[Pair, int]:
        """Of a consistent network, before anything else is asked. In RCC8, the pairs that it does not list are dc."""
        return dict(sorted(self._search.scenario()))

    def label(self, left: int, right: int) -> int:
        """The minimal one, in a consistent network."""
        if left == right:
            return self._identity
        (label,) = self.labels([(min(left, right), max(left, right))]).values()
        return label if left < right else self._converse(label)

    def labels(self, pairs: Collection[Pair]) -> dict[Pair, int]:
        """The minimal ones, in a consistent network. Each solution is asked to show several new relations at once."""
        search, shown = self._search, dict.fromkeys(pairs, 0)
        open_ = {pair: self.stated.get(pair, self._any) for pair in pairs}
        batch: dict[int, tuple[Pair, int]] = {}
        while True:
            if search.solve(list(batch)):
                for pair, relation in search.relations(open_):
                    shown[pair] |= relation
            elif len(blamed := [switch for switch in batch if switch in search.blamed]) > 1:
                del batch[blamed[-1]]
                continue
            else:
                pair, label = batch.pop(blamed[0])
                open_[pair] &= ~label
                continue
            open_ = {pair: left for pair, label in open_.items() if (left := label & ~shown[pair])}
            if not open_:
                return shown
            demands = [(pair, open_[pair]) for pair in _apart(open_)]
            batch = dict(zip(search.switches(demands), demands, strict=True))

    def conflict(self) -> list[NetworkConstraint]:
        """Of an inconsistent network: constraints that have no solution, with none to spare."""
        if self._absurd:
            return self._absurd
        suspects = {pair for pair, label in self.stated.items() if not label} or self._search.suspect_pairs()
        search, switched = self._switchable([one for one in self._constraints if self._oriented(one)[0] in suspects])
        search.solve(list(switched))
        search, switched = self._switchable([switched[one] for one in search.blamed if one in switched])
        needed = minimal_subset(list(switched), lambda some: not search.solve(some))
        return sorted((switched[one] for one in needed), key=lambda constraint: constraint.line)

    def _switchable(
        self, constraints: list[NetworkConstraint]
    ) -> tuple[NetworkSearch | TableSearch, dict[int, NetworkConstraint]]:
        search = self._search_of(self._size, {})
        return search, dict(zip(search.switches([*map(self._oriented, constraints)]), constraints, strict=True))


def _apart(pairs: Iterable[Pair]) -> list[Pair]:
    """Some of the pairs, no two of which share a region."""
    used: set[int] = set()
    found = []
    for pair in pairs:
        if used.isdisjoint(pair):
            used.update(pair)
            found.append(pair)
    return found


def examine(network: Network, calculus: QualitativeCalculus, options: NetworkOptions) -> NetworkAnswer:
    size = len(network.regions)
    analysis = NetworkAnalysis(size, network.constraints, calculus.file)
    if not analysis.is_consistent:
        return NetworkAnswer(False, conflict=analysis.conflict() if options.conflict else None)
    findings = NetworkAnswer(True, analysis.scenario() if options.scenario else None)
    if options.labels == "all" and size * (size - 1) > 2 * MAX_PAIRS:
        raise UndecidedError(f"there are more than {MAX_PAIRS:,} pairs; ask for `--labels stated`")
    pairs = list(combinations(range(size), 2)) if options.labels == "all" else sorted(analysis.stated)
    return findings._replace(labels=analysis.labels(pairs)) if options.labels else findings
