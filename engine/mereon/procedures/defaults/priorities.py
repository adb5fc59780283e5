"""The order on default instances, from `prefer` and from specificity.

The order is worked out on *classes*: the instances of one default whose prerequisites differ only in the names of
individuals. Two classes are compared once for each way in which their instances can share individuals.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, compress, permutations, product
from typing import NamedTuple

from mereon.language.origins import InputError, Located
from mereon.language.statements import Pattern, Prefer
from mereon.language.trees import individuals, substitute, variables
from mereon.procedures.defaults.theory import DefaultTheory

# Given pairs of patterns without variables: in which does the first entail the second, under the TBox alone?
Entailment = Callable[[Sequence[tuple[Pattern, Pattern]]], list[bool]]
_Overlap = tuple[tuple[int, int], ...]  # places of the upper and the lower instance that hold one individual


class _Class(NamedTuple):
    rule: int
    arguments: tuple[str | int, ...]  # for each variable of the prerequisite a constant, or the number of a place

    @property
    def places(self) -> int:
        return len({argument for argument in self.arguments if isinstance(argument, int)})


@dataclass
class PriorityOrder:
    """Transitive. Instances are known by their position in the theory."""

    classes: list[int] = field(default_factory=list)  # of each instance
    class_pairs: set[tuple[int, int]] = field(default_factory=set)  # every instance of one above all of the other
    instance_pairs: list[tuple[int, int]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.class_pairs or self.instance_pairs)

    def preferred(self) -> set[int]:
        upper = {above for above, _ in self.class_pairs}
        return {one for one, kind in enumerate(self.classes) if kind in upper} | {one for one, _ in self.instance_pairs}


def build_order(
    theory: DefaultTheory, preferences: Sequence[Located[Prefer]], entailment: Entailment | None
) -> PriorityOrder:
    """Specificity counts if `entailment` is given."""
    return _Builder(theory, preferences, entailment).build()


class _Builder:
    def __init__(
        self, theory: DefaultTheory, preferences: Sequence[Located[Prefer]], entailment: Entailment | None
    ) -> None:
        self._theory = theory
        self._preferences = preferences
        self._entailment = entailment
        self._variables = [variables(rule.prerequisite) if entailment else () for rule in theory.rules]
        self._constants = individuals(tuple(rule.prerequisite for rule in theory.rules))
        self._members: defaultdict[_Class, list[tuple[int, tuple[str, ...]]]] = defaultdict(list)
        self._patterns: dict[tuple[_Class, tuple[int, ...]], Pattern] = {}

    def build(self) -> PriorityOrder:
        named = self._theory.reasoner.tableau.named
        kinds = []
        for number, instance in enumerate(self._theory.instances):
            names = [named[node] for node in instance.binding[: len(self._variables[instance.rule])]]
            kind, fillers = self._classify(instance.rule, names)
            self._members[kind].append((number, fillers))
            kinds.append(kind)
        live = {kind: number for number, kind in enumerate(self._members)}
        overlaps = self._specificity(list(dict.fromkeys([*live, *self._preferred_classes()])))
        pairs = self._closed_preferences(overlaps)
        order = PriorityOrder([live[kind] for kind in kinds])
        for (upper, lower), found in overlaps.items():
            if len(found) == len(_overlaps(upper, lower)):
                pairs.add((upper, lower))
            elif upper in live and lower in live and (upper, lower) not in pairs:
                order.instance_pairs += [pair for overlap in found for pair in self._matching(upper, lower, overlap)]
        order.class_pairs = {(live[upper], live[lower]) for upper, lower in pairs if upper in live and lower in live}
        return order

    def _classify(self, rule: int, names: Sequence[str]) -> tuple[_Class, tuple[str, ...]]:
        fillers = tuple(dict.fromkeys(name for name in names if name not in self._constants))
        return _Class(rule, tuple(fillers.index(name) if name in fillers else name for name in names)), fillers

    def _classes_of(self, name: str) -> list[_Class]:
        """Every class of a default, live or not: the order passes through instances that never apply."""
        rule = next(number for number, rule in enumerate(self._theory.rules) if rule.name == name)
        size = len(self._variables[rule])
        others = [name for name in self._theory.reasoner.tableau.named.values() if name not in self._constants]
        bindings = product([*self._constants, *others[:size]], repeat=size)
        return list(dict.fromkeys(self._classify(rule, names)[0] for names in bindings))

    def _preferred_classes(self) -> Iterator[_Class]:
        for entry in self._preferences:
            yield from self._classes_of(entry.item.winner) + self._classes_of(entry.item.loser)

    def _specificity(self, classes: list[_Class]) -> dict[tuple[_Class, _Class], list[_Overlap]]:
        """For two classes, the overlaps under which the first one's prerequisite is strictly stronger."""
        found: defaultdict[tuple[_Class, _Class], list[_Overlap]] = defaultdict(list)
        if self._entailment is None:
            return found
        cases = [
            (upper, lower, overlap) for upper in classes for lower in classes for overlap in _overlaps(upper, lower)
        ]
        pairs = [self._prerequisites(*case) for case in cases]
        stronger = list(compress(range(len(cases)), self._entailment(pairs)))
        for number, back in zip(stronger, self._entailment([pairs[number][::-1] for number in stronger]), strict=True):
            if not back:
                found[cases[number][:2]].append(cases[number][2])
        return found

    def _prerequisites(self, upper: _Class, lower: _Class, overlap: _Overlap) -> tuple[Pattern, Pattern]:
        shared, offset = {low: up for up, low in overlap}, upper.places
        places = tuple(shared.get(place, offset + place) for place in range(lower.places))
        return self._closed(upper, tuple(range(offset))), self._closed(lower, places)

    def _closed(self, kind: _Class, places: tuple[int, ...]) -> Pattern:
        """The class's prerequisite, with a stand-in individual for each place."""
        if (kind, places) not in self._patterns:
            longest = max(self._constants, key=len, default="")  # so that no constant has a stand-in's name
            names = (name if isinstance(name, str) else f"{longest} {places[name]}" for name in kind.arguments)
            binding = dict(zip(self._variables[kind.rule], names, strict=True))
            self._patterns[kind, places] = substitute(self._theory.rules[kind.rule].prerequisite, binding)
        return self._patterns[kind, places]

    def _closed_preferences(self, overlaps: Iterable[tuple[_Class, _Class]]) -> set[tuple[_Class, _Class]]:
        """The pairs joined by a path with a `prefer` on it."""
        below: defaultdict[_Class, set[_Class]] = defaultdict(set)
        above: defaultdict[_Class, set[_Class]] = defaultdict(set)
        stated = [(self._classes_of(e.item.winner), self._classes_of(e.item.loser), e) for e in self._preferences]
        for upper, lower in [*overlaps, *(pair for winners, losers, _ in stated for pair in product(winners, losers))]:
            below[upper].add(lower)
            above[lower].add(upper)
        pairs: set[tuple[_Class, _Class]] = set()
        for winners, losers, entry in stated:
            uppers, lowers = _reach(winners, above), _reach(losers, below)
            if uppers & lowers:
                loser, winner = entry.item.loser, entry.item.winner
                message = f"with specificity `{loser}` comes before `{winner}`, so this preference closes a cycle"
                raise InputError.at(entry.origin, message, winner)
            pairs.update(product(uppers, lowers))
        return pairs

    def _matching(self, upper: _Class, lower: _Class, overlap: _Overlap) -> Iterator[tuple[int, int]]:
        """The pairs of instances that share individuals in exactly this way."""
        index = defaultdict(list)
        for number, fillers in self._members[lower]:
            index[tuple(fillers[low] for _, low in overlap)].append((number, fillers))
        for number, fillers in self._members[upper]:
            for other, others in index.get(tuple(fillers[up] for up, _ in overlap), ()):
                if len(set(fillers) & set(others)) == len(overlap):
                    yield number, other


def _overlaps(upper: _Class, lower: _Class) -> list[_Overlap]:
    return [
        tuple(zip(ups, lows, strict=True))
        for size in range(min(upper.places, lower.places) + 1)
        for ups in combinations(range(upper.places), size)
        for lows in permutations(range(lower.places), size)
    ]


def _reach(start: Iterable[_Class], steps: dict[_Class, set[_Class]]) -> set[_Class]:
    found, stack = set(), list(start)
    while stack:
        if (kind := stack.pop()) not in found:
            found.add(kind)
            stack += steps.get(kind, ())
    return found
