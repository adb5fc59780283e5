"""Works out the order on default instances from `prefer` and specificity, with `programs/defaults/order.lp`.

Comparing all pairs of instances would be too slow, so instances are grouped into *classes*. A class holds the
instances of one default whose prerequisites differ only in names that the axioms cannot tell apart. For the
prerequisite `(?x, ?y) : r` there are two: `d(a, b)` and `d(c, a)` are in the class with two *places*, and `d(a, a)` is
in the class with one. Two classes are compared once for each *overlap*, which says which of their places hold the same
individual.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, compress, permutations, product
from typing import NamedTuple

from mereon.backends.solvers import answer_sets
from mereon.language.origins import InputError, Located
from mereon.language.statements import Pattern, Prefer
from mereon.language.trees import individuals, substitute, variables
from mereon.procedures.defaults.theory import DefaultTheory

# Given pairs of patterns without variables: in which does the first entail the second, under the TBox alone?
Entailment = Callable[[Sequence[tuple[Pattern, Pattern]]], list[bool]]
_Overlap = tuple[tuple[int, int], ...]  # places of the upper and the lower instance that hold one individual


class _InstanceClass(NamedTuple):
    rule: int
    arguments: tuple[str | int, ...]  # for each variable of the prerequisite a constant, or the number of a place
    places: tuple[bool, ...]  # for each place, whether it holds an alias


@dataclass
class PriorityOrder:
    """A strict partial order on the instances of a theory, which are known by their position in it."""

    classes: list[int] = field(default_factory=list)  # of each instance
    class_pairs: set[tuple[int, int]] = field(default_factory=set)  # every instance of one above all of the other
    instance_pairs: list[tuple[int, int]] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.class_pairs or self.instance_pairs)

    def preferred(self) -> set[int]:
        """The instances that are above some other."""
        upper = {above for above, _ in self.class_pairs}
        return {one for one, kind in enumerate(self.classes) if kind in upper} | {one for one, _ in self.instance_pairs}


def build_order(
    theory: DefaultTheory, preferences: Sequence[Located[Prefer]], entailment: Entailment | None
) -> PriorityOrder:
    """Specificity counts if `entailment` is given. Raises InputError if it puts a preference on a cycle."""
    if not preferences and entailment is None:
        return PriorityOrder()
    return _OrderBuilder(theory, preferences, entailment).build()


class _OrderBuilder:
    def __init__(
        self, theory: DefaultTheory, preferences: Sequence[Located[Prefer]], entailment: Entailment | None
    ) -> None:
        self._theory = theory
        self._preferences = preferences
        self._entailment = entailment
        self._rules = {rule.name: number for number, rule in enumerate(theory.rules)}
        # A binding starts with these. Without specificity none matters, and each default is one class.
        self._variables = [variables(rule.written.prerequisite) if entailment else () for rule in theory.rules]
        tableau = theory.reasoner.tableau
        prerequisites = tuple(rule.prerequisite for rule in theory.rules)
        mentioned = set(individuals((prerequisites, tableau.terminology.statements)) if entailment else ())
        self._constants = {name: None for name in tableau.named.values() if name in mentioned}
        self._aliases = tableau.translator.vocabulary.aliases
        self._others: dict[bool, list[str]] = {
            False: [],
            True: [],
        }  # the other individuals, by whether they are aliases
        for name in tableau.named.values():
            if name not in mentioned:
                self._others[name in self._aliases].append(name)
        self._members: defaultdict[_InstanceClass, list[tuple[int, tuple[str, ...]]]] = defaultdict(list)
        self._overlap_numbers: dict[_Overlap, int] = {}
        self._patterns: dict[tuple[_InstanceClass, tuple[str, ...]], Pattern] = {}

    def build(self) -> PriorityOrder:
        kinds = self._classify_instances()
        stated = [(self._rules[one.item.winner], self._rules[one.item.loser]) for one in self._preferences]
        ranked = dict.fromkeys(rule for pair in stated for rule in pair)
        classes = list(dict.fromkeys([*self._members, *(kind for rule in ranked for kind in self._classes_of(rule))]))
        facts = [f"class({number},{kind.rule})." for number, kind in enumerate(classes)]
        facts += [f"live({number})." for number in range(len(self._members))]
        facts += [f"prefer({number},{winner},{loser})." for number, (winner, loser) in enumerate(stated)]
        facts += self._entailments(classes)
        atoms = next(answer_sets.shown(["defaults/order"], "".join(facts)), {})
        if cyclic := atoms.get("cyclic"):
            entry = self._preferences[min(cyclic)[0]]
            loser, winner = entry.item.loser, entry.item.winner
            message = f"with specificity `{loser}` comes before `{winner}`, so this preference closes a cycle"
            raise InputError.at(entry.origin, message, winner)
        numbers, overlaps = {kind: number for number, kind in enumerate(classes)}, list(self._overlap_numbers)
        order = PriorityOrder([numbers[kind] for kind in kinds])
        for upper, lower, *overlap in atoms.get("outranks", ()):
            if overlap:
                order.instance_pairs += self._overlapping(classes[upper], classes[lower], overlaps[overlap[0]])
            else:
                order.class_pairs.add((upper, lower))
        return order

    def _classify_instances(self) -> list[_InstanceClass]:
        named, kinds = self._theory.reasoner.tableau.named, []
        for number, instance in enumerate(self._theory.instances):
            names = [named[node] for node in instance.binding[: len(self._variables[instance.rule])]]
            kind, fillers = self._classify(instance.rule, names)
            self._members[kind].append((number, fillers))
            kinds.append(kind)
        return kinds

    def _classify(self, rule: int, names: Sequence[str]) -> tuple[_InstanceClass, tuple[str, ...]]:
        """The class of an instance, and the individuals in its places."""
        fillers = tuple(dict.fromkeys(name for name in names if name not in self._constants))
        arguments = tuple(fillers.index(name) if name in fillers else name for name in names)
        return _InstanceClass(rule, arguments, tuple(name in self._aliases for name in fillers)), fillers

    def _classes_of(self, rule: int) -> Iterator[_InstanceClass]:
        """Every class of a default, live or not: the order passes through instances that never apply."""
        size = len(self._variables[rule])
        names = [*self._constants, *self._others[False][:size], *self._others[True][:size]]
        return (self._classify(rule, binding)[0] for binding in product(names, repeat=size))

    def _entailments(self, classes: list[_InstanceClass]) -> Iterator[str]:
        """The facts of `order.lp` that say which prerequisites entail which."""
        if self._entailment is None:
            return
        cases, pairs = [], []
        for (first, upper), (second, lower) in product(enumerate(classes), repeat=2):
            for overlap in self._overlaps(upper, lower):
                cases.append((first, second, overlap))
                pairs.append(self._prerequisites(upper, lower, overlap))
        entailed = list(compress(cases, self._entailment(pairs)))
        related = {case[:2] for case in entailed}

        def number(overlap: _Overlap) -> int:
            return self._overlap_numbers.setdefault(overlap, len(self._overlap_numbers))

        yield from (f"overlap({x},{y},{number(overlap)})." for x, y, overlap in cases if (x, y) in related)
        yield from (f"entails({x},{y},{number(overlap)})." for x, y, overlap in entailed)
        for overlap in list(self._overlap_numbers):
            yield f"converse({number(overlap)},{number(tuple(sorted((low, up) for up, low in overlap)))})."

    def _overlaps(self, upper: _InstanceClass, lower: _InstanceClass) -> Iterator[_Overlap]:
        """The ways in which two instances can share individuals, as far as there are enough individuals."""
        for size in range(min(len(upper.places), len(lower.places)) + 1):
            for ups in combinations(range(len(upper.places)), size):
                for lows in permutations(range(len(lower.places)), size):
                    own = (alias for place, alias in enumerate(lower.places) if place not in lows)
                    needed = Counter([*upper.places, *own])
                    fits = all(upper.places[up] == lower.places[low] for up, low in zip(ups, lows, strict=True))
                    if fits and all(count <= len(self._others[alias]) for alias, count in needed.items()):
                        yield tuple(zip(ups, lows, strict=True))

    def _prerequisites(
        self, upper: _InstanceClass, lower: _InstanceClass, overlap: _Overlap
    ) -> tuple[Pattern, Pattern]:
        """Those of two instances that overlap in this way. Any individuals will do, so the first ones are taken."""
        unused = {alias: iter(names) for alias, names in self._others.items()}
        ups = tuple(next(unused[alias]) for alias in upper.places)
        shared = {low: ups[up] for up, low in overlap}
        lows = tuple(shared[low] if low in shared else next(unused[alias]) for low, alias in enumerate(lower.places))
        return self._prerequisite(upper, ups), self._prerequisite(lower, lows)

    def _prerequisite(self, kind: _InstanceClass, fillers: tuple[str, ...]) -> Pattern:
        if (kind, fillers) not in self._patterns:
            names = (name if isinstance(name, str) else fillers[name] for name in kind.arguments)
            binding = dict(zip(self._variables[kind.rule], names, strict=True))
            self._patterns[kind, fillers] = substitute(self._theory.rules[kind.rule].prerequisite, binding)
        return self._patterns[kind, fillers]

    def _overlapping(
        self, upper: _InstanceClass, lower: _InstanceClass, overlap: _Overlap
    ) -> Iterator[tuple[int, int]]:
        """The pairs of instances that share individuals in exactly this way."""
        index = defaultdict(list)
        for number, fillers in self._members[lower]:
            index[tuple(fillers[low] for _, low in overlap)].append((number, fillers))
        for number, fillers in self._members[upper]:
            for other, others in index.get(tuple(fillers[up] for up, _ in overlap), ()):
                if len(set(fillers) & set(others)) == len(overlap):
                    yield number, other
