"""Finds the minimal unsatisfiable subsets of the assertions, which are called *cores* here.

All assertions become shared assumptions of one tableau, whose conflict search explores each component by itself. Where
that does not apply, and the assertions are few, MARCO runs over whole reasoners instead.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.backends.solvers.incremental import SubsetSolver
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.trees import individuals
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.diagnosis.elimination import EliminatingSearch
from mereon.procedures.diagnosis.relativisation import PRESENT, Relativiser
from mereon.procedures.diagnosis.stated_data import StatedData, original
from mereon.procedures.proofs import Entry, closed_by, premises

_STEPS = (8, 200, 20_000)  # for each component, in turn, until there are enough cores
_FEW = 40  # assertions and individuals, up to which a reasoner for each subset is affordable
_SOMEONE = "\0"  # is present if the axioms name nobody, since no world is empty
_Item = int | str  # an assertion by its position, or the record of an individual


class Core(NamedTuple):
    """Assertions that have no model together with the records of some individuals, which include all that they name."""

    assertions: frozenset[int]
    names: frozenset[str]


class CoreEnumeration:
    """The cores of some data under its axioms. `pinned` has the individuals that the axioms name, in one variant each.

    The pinned individuals exist in every set. Their records count as those of other individuals do, and also wherever
    an axiom reads them by name.
    """

    def __init__(self, knowledge: Knowledge, data: StatedData, axioms: dict[Entry, list[s.Statement]]) -> None:
        self._knowledge, self._data, self._axioms = knowledge, data, axioms
        self._closed = knowledge.data.declared.closed
        said = tuple(one for normal in axioms.values() for one in normal if not isinstance(one, s.RoleDefinition))
        self.pinned = individuals(said)
        self._names = [variant for variants in data.variants.values() for variant in variants]
        self._parts = [conjunct.part for conjunct in data.assertions]
        self._searched, self._always = axioms, list[s.Statement]()
        self._is_relativised = self._is_plain = False

    def cores(self, enough: int | None) -> tuple[list[Core], bool]:
        """All cores and True, or at least `enough` of them and False. Raises UndecidedError if it has neither."""
        try:
            self._relativise()
            return self._by_components(enough)
        except BrokeOffError:
            raise
        except UndecidedError:
            if self._closed or len(self._parts) + len(self._names) > _FEW:
                raise
        self._is_plain = True
        return self._by_subsets(), True

    def _relativise(self) -> None:
        normal = [one for statements in self._axioms.values() for one in statements]
        recorded = {name for name in self.pinned if self._data.records.get(name)}
        relativiser = Relativiser(normal, self._knowledge.data.declared, recorded)
        axioms = {entry: [new for one in own for new in relativiser.axiom(one)] for entry, own in self._axioms.items()}
        parts = [*map(relativiser.assertion, self._parts)]
        if relativiser.is_needed:
            always = (name for name in self.pinned or [_SOMEONE] if name not in recorded)
            present = s.Facts(tuple(s.Member(c.Individual(name), PRESENT) for name in always))
            self._searched, self._parts, self._always = axioms, parts, [present, *relativiser.path_axioms()]
            self._is_relativised = True

    def _core(self, items: Collection[_Item]) -> Core:
        assertions = frozenset(item for item in items if isinstance(item, int))
        names = frozenset(item for item in items if isinstance(item, str))
        return Core(assertions, names.union(*(self._data.assertions[item].names for item in assertions)))

    def _reasoner(self, axioms: Sequence[s.Statement], names: Iterable[str], facts: Iterable[s.Assertion]) -> Reasoner:
        """For the axioms, some facts, and the records of these individuals. Closed names need all records."""
        names = self._names if any(map(closed_by, axioms)) else [*names, *(() if self._is_plain else self.pinned)]
        recorded = [conjunct.part for name in names for conjunct in self._data.records.get(name, ())]
        everyone = [*names, *(self.pinned or [_SOMEONE] * self._is_relativised)]
        aliases = [name for name in everyone if original(name) in self._knowledge.data.declared.aliases]
        statements = [*axioms, s.Facts((*recorded, *facts))]
        return tableaux(self._knowledge).reasoner(statements, everyone, aliases=aliases, closure=self._data.closure)

    def _restricted(self, axioms: Iterable[Entry], names: Iterable[str]) -> Reasoner:
        return self._reasoner([*(one for entry in axioms for one in self._searched[entry]), *self._always], names, ())

    def _assumption(self, reasoner: Reasoner, items: Iterable[_Item]) -> int:
        parts = (self._parts[i] if isinstance(i, int) else s.Member(c.Individual(i), PRESENT) for i in items)
        return reasoner.tableau.assumption(map(reasoner.translator.claim, parts))

    def _items(self, core: Core) -> list[_Item]:
        return [*sorted(core.assertions), *sorted(core.names if self._is_relativised else ())]

    def _by_components(self, enough: int | None) -> tuple[list[Core], bool]:
        reasoner = self._restricted(self._axioms, self._names)
        items: dict[int, _Item] = {}
        for item in self._items(Core(frozenset(range(len(self._parts))), frozenset(self._names))):
            items.setdefault(self._assumption(reasoner, [item]), item)
        self._knowledge.report("looking for all conflicts")
        search = EliminatingSearch(reasoner.workspace, items, (), whole=True)
        for steps in _STEPS:
            search.explore(steps)
            found = _minimal(self._core([items[one] for one in conflict]) for conflict in search.conflicts)
            if search.refutes():
                return [self._empty_core()], True
            if search.complete and not search.doubt():
                return found, True
            if enough is not None and len(found) >= enough and len(found := self._shrunk(found[:enough])) >= enough:
                return found, False
        raise UndecidedError(search.doubt() or "the conflicts are too entangled to list them all; ask with `limit`")

    def _empty_core(self) -> Core:
        """Where the search has no model even without assertions, the axioms are to blame, unless the map is."""
        if not self._restricted(self._axioms, ()).is_refuted():
            raise UndecidedError("the stated values contradict one another, as a tolerance can make them")
        return Core(frozenset(), frozenset())

    def needs_no_data(self, core: Core, axioms: Iterable[Entry]) -> bool:
        """For axioms that refute the core: whether they have no model even without any assertion or record."""
        if core.assertions or not core.names.issubset(self.pinned):
            return False
        normal = [one for entry in axioms for one in self._axioms[entry]]
        factory, closure = tableaux(self._knowledge), self._data.closure
        return not self.pinned or factory.reasoner(normal, self.pinned, closure=closure).is_refuted()

    def _shrunk(self, cores: list[Core]) -> list[Core]:
        """A search that has not ended may have a core with something to spare."""
        reasoner = self._restricted(self._axioms, dict.fromkeys(name for core in cores for name in sorted(core.names)))
        while True:
            smaller = {
                self._assumption(reasoner, self._items(rest)): rest
                for core in cores
                for item in self._items(core)
                if (rest := self._core([other for other in self._items(core) if other != item])) != core
            }
            if not (refuted := reasoner.refuted(smaller)):
                return cores
            cores = _minimal([*cores, *(smaller[one] for one in refuted)])

    def _whole(self, axioms: Iterable[Entry], core: Core) -> Reasoner:
        normal = [one for entry in axioms for one in self._axioms[entry]]
        return self._reasoner(
            normal, sorted(core.names), (self._data.assertions[at].part for at in sorted(core.assertions))
        )

    def _by_subsets(self) -> list[Core]:
        self._is_relativised = False
        items: list[_Item] = [*range(len(self._parts)), *self._names]

        @cache
        def is_unsatisfiable(core: Core) -> bool:
            return not self._whole(self._axioms, core).consistent()

        seeds, found = SubsetSolver(len(items)), []
        while (seed := seeds.propose()) is not None:
            if is_unsatisfiable(self._core([items[at - 1] for at in seed])):
                seed = minimal_subset(seed, lambda some: is_unsatisfiable(self._core([items[at - 1] for at in some])))
                found.append(self._core([items[at - 1] for at in seed]))
                seeds.forbid_supersets(seed)
            else:
                seeds.forbid_subsets(seed)
        return _minimal(found)

    def axioms_behind(self, cores: Sequence[Core]) -> list[list[Entry]]:
        """For each core, a minimal set of axioms that contradicts it. One reasoner tries some axioms on all cores."""
        candidates = premises(self._axioms)
        given = [entry for entry in self._axioms if entry not in candidates]
        names = dict.fromkeys(name for core in cores for name in sorted(core.names))

        @cache
        def refuted(axioms: frozenset[Entry]) -> set[Core]:
            chosen = [*given, *(entry for entry in candidates if entry in axioms)]
            if self._is_plain:
                return {core for core in cores if self._whole(chosen, core).is_refuted()}
            reasoner = self._restricted(chosen, names)
            assumptions = {core: self._assumption(reasoner, self._items(core)) for core in cores}
            found = reasoner.known_refuted(assumptions.values())
            return {core for core in cores if assumptions[core] in found}

        def behind(core: Core) -> list[Entry]:
            closures_last = sorted(candidates, key=lambda entry: bool(closed_by(entry.item)))
            needed = minimal_subset(closures_last, lambda some: core in refuted(frozenset(some)))
            return [entry for entry in candidates if entry in needed]

        return [*map(behind, cores)]


def _minimal(cores: Iterable[Core]) -> list[Core]:
    """Those that include no other, and have no two variants of one individual, the smallest first."""
    kept: list[Core] = []
    by_name: defaultdict[str | None, list[Core]] = defaultdict(list)
    for core in sorted(set(cores), key=lambda one: (sum(map(len, one)), sorted(one.names), sorted(one.assertions))):
        others = (other for name in (None, *core.names) for other in by_name.get(name, ()))
        if len({*map(original, core.names)}) == len(core.names) and not any(
            other.assertions <= core.assertions and other.names <= core.names for other in others
        ):
            kept.append(core)
            by_name[min(core.names, key=lambda name: len(by_name[name]), default=None)].append(core)
    return kept
