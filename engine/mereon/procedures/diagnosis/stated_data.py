"""Sorts the facts of a knowledge base into the records of individuals and the other assertions.

    a : Lake and [depth = 3]    gives the assertion `a : Lake`, and puts `a : [depth = 3]` into the record of `a`

An individual that has two values for one feature gets a *variant* for each: a stand-in with a name of its own, of which
all the other assertions are made too. So the conflicts of both values are found.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import combinations, product
from math import prod
from typing import NamedTuple, cast

from mereon.backends.domains import regions, values
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.origins import Located
from mereon.language.stated import Stated, stated
from mereon.language.trees import find, individuals, rewrite, walk
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.diagnosis.relativisation import as_listed
from mereon.procedures.proofs import Entry

_MOST_VARIANTS = 2_000  # of one individual
_MARK = "\0"  # stands between the name of an individual and the number of its variant
_MERGING = (c.Nominal, c.Counting, s.FunctionalRole)  # beside `closed`, what can force two individuals to be one


class Conjunct(NamedTuple):
    """One assertion in normal form, with the individuals that it names and the first assertion that states it."""

    part: s.Assertion
    names: tuple[str, ...]
    source: Entry

    def renamed(self, new: Mapping[str, str]) -> "Conjunct":
        def change(node: object) -> object:
            return c.Individual(new.get(node.name, node.name)) if isinstance(node, c.Individual) else node

        return Conjunct(rewrite(self.part, change), tuple(new.get(name, name) for name in self.names), self.source)


def original(name: str) -> str:
    """The individual that a variant stands for. Any other name stays."""
    return name.partition(_MARK)[0]


def features_read(tree: object, definitions: Mapping[str, c.Role]) -> set[str]:
    """The features in a tree, and in the definitions of the roles that it names."""
    found = {chain.feature for chain in find(tree, c.Chain)}
    defined = (definitions[role.name] for role in find(tree, c.RoleName) if role.name in definitions)
    return found.union(*(features_read(role, definitions) for role in defined))


class StatedData:
    """The `axioms`, the `assertions` and the `records` of some statements. A fact that is stated twice counts once.

    Records leave out the values that no axiom and no assertion reads, unless `can_merge`: an alias that is forced to be
    another individual must agree with it in every value.
    """

    def __init__(self, knowledge: Knowledge, entries: Iterable[Entry]) -> None:
        self._knowledge, self._vocabulary = knowledge, knowledge.data.declared
        self.axioms: list[Entry] = []
        self.assertions: list[Conjunct] = []
        self.records: defaultdict[str, list[Conjunct]] = defaultdict(list)
        self.mentions: dict[str, Entry] = {}  # for each individual, the first assertion that names it
        self._values: defaultdict[tuple[str, str], list[Conjunct]] = defaultdict(list)
        for conjunct in self._conjuncts(entries):
            self._sort(conjunct)
        said = (*(entry.item for entry in self.axioms if not isinstance(entry.item, s.RoleDefinition)),)
        said_of_names = {
            getattr(one.part, "concept", None) or getattr(one.part, "role", one.part) for one in self.assertions
        }
        read = features_read((*said, *said_of_names), self._vocabulary.definitions) | self._vocabulary.closed
        self.can_merge = bool(self._vocabulary.aliases) and (
            bool(self._vocabulary.closed) or any(isinstance(node, _MERGING) for node in walk((*said, *said_of_names)))
        )
        self.variants: dict[str, list[str]] = {name: [name] for name in self.mentions}
        self._enter_values({*self._vocabulary.types} if self.can_merge else read)

    def _conjuncts(self, entries: Iterable[Entry]) -> Iterator[Conjunct]:
        seen: set[s.Assertion] = set()
        for entry in entries:
            if not isinstance(entry.item, s.Facts):
                self.axioms += [entry] * (s.is_logical(entry.item) and not isinstance(entry.item, s.Mapping | s.Table))
                continue
            normal = cast(s.Facts, self._knowledge.data.normalised([entry])[0].item)
            for written, assertion in zip(entry.item.pattern, normal.pattern, strict=True):
                source = Located(s.Facts((written,)), entry.origin)
                for part in conjuncts(assertion):
                    if part not in seen:
                        seen.add(part)
                        yield Conjunct(part, individuals(part), source)

    def _sort(self, conjunct: Conjunct) -> None:
        for name in conjunct.names:
            self.mentions.setdefault(name, conjunct.source)
        value = told(conjunct.part)
        if value and values.fits(cast(Constant, value.value), self._vocabulary.types[value.feature]):
            self._values[value.owner.name, value.feature].append(conjunct)
        else:
            self.assertions.append(conjunct)

    def _enter_values(self, read: set[str]) -> None:
        choices: defaultdict[str, list[list[Conjunct]]] = defaultdict(list)
        for (name, feature), given in self._values.items():
            given[:] = self._distinct(feature, given)
            if feature in read and len(given) > 1:
                choices[name].append(given)
            elif feature in read:
                self.records[name] += given
        if not choices:
            return
        for name, alternatives in choices.items():
            if (size := prod(map(len, alternatives))) > _MOST_VARIANTS:
                raise UndecidedError(f"the values of `{name}` can be chosen in {size:,} ways; is its name a key?")
            self.variants[name] = [f"{name}{_MARK}{number}" for number in range(size)]
        self.assertions = [copy for conjunct in self.assertions for copy in self._copies(conjunct)]
        for name, alternatives in choices.items():
            common = self.records.pop(name, [])
            for variant, chosen in zip(self.variants[name], product(*alternatives), strict=True):
                self.records[variant] = [conjunct.renamed({name: variant}) for conjunct in (*common, *chosen)]

    def _copies(self, conjunct: Conjunct) -> Iterator[Conjunct]:
        for names in product(*(self.variants[name] for name in conjunct.names)):
            yield (
                conjunct if names == conjunct.names else conjunct.renamed(dict(zip(conjunct.names, names, strict=True)))
            )

    def _distinct(self, feature: str, given: list[Conjunct]) -> list[Conjunct]:
        """Without those that only spell an earlier value in another way."""
        kept = given[:1]
        for conjunct in given[1:]:
            if all(self._differ(feature, conjunct, earlier) for earlier in kept):
                kept.append(conjunct)
        return kept

    def _differ(self, feature: str, *pair: Conjunct) -> bool:
        one, other = (value.value for conjunct in pair if (value := told(conjunct.part)))
        if isinstance(one, c.Number | c.Text):
            return one != other
        if isinstance(one, c.Geometry) and isinstance(other, c.Geometry):
            return not regions.coincide(one, other, self._vocabulary.tolerance(feature))
        both = Located(s.Facts(tuple(conjunct.part for conjunct in pair)), pair[0].source.origin)
        return not tableaux(self._knowledge).partial([both]).consistent()

    @cached_property
    def closure(self) -> Stated:
        """Where the closed names may hold: wherever any assertion states them, also of a variant."""
        everything = (*self.assertions, *(one for record in self.records.values() for one in record))
        found = stated(self._vocabulary.closed, [s.Facts(tuple(conjunct.part for conjunct in everything))])
        return {**found, **{(kind, as_listed(name)): members for (kind, name), members in found.items()}}

    def double_values(self) -> Iterator[tuple[str, Conjunct, Conjunct]]:
        """Each feature with two assertions that give one individual different values for it."""
        for (_, feature), given in self._values.items():
            yield from ((feature, *pair) for pair in combinations(given, 2))
