"""Lists the conflicts among some statements, each with its individuals, its assertions as written, and its axioms."""

from collections.abc import Collection, Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import told
from mereon.language.trees import individuals, rewrite
from mereon.procedures.diagnosis.enumeration import Core, CoreEnumeration
from mereon.procedures.diagnosis.stated_data import StatedData, features_read, original
from mereon.procedures.proofs import Entry, closures_apart, closures_joined


class FoundConflict(NamedTuple):
    """A conflict whose assertions and axioms are still statements."""

    names: tuple[str, ...]
    assertions: tuple[Entry, ...]
    axioms: tuple[Entry, ...]


def _order(conflict: FoundConflict) -> tuple[object, ...]:
    return conflict.names, [_place(entry) for entry in conflict.assertions]


def _place(entry: Entry) -> tuple[str, int, int]:
    return entry.origin.file, entry.origin.line, entry.origin.row or 0


class ConflictFinder:
    """Searches once, and keeps what it has found.

    Conflicts that differ only in which conjuncts of the same written assertions they take, and not in their names, are
    one conflict.
    """

    def __init__(self, knowledge: Knowledge, entries: Sequence[Entry] | None = None) -> None:
        self._knowledge = knowledge
        self._data = StatedData(knowledge, closures_apart(knowledge.statements if entries is None else entries))
        self._found: list[FoundConflict] = []
        self._is_complete = False

    def conflicts(self, limit: int | None) -> list[FoundConflict]:
        """Sorted by their names. Raises UndecidedError unless it has them all, or as many as the limit."""
        enough = limit
        while not self._is_complete and (limit is None or len(self._found) < limit):
            self._search(enough)
            enough = enough and 2 * enough
        return self._found[:limit]

    def _search(self, enough: int | None) -> None:
        found = list(islice(self._double_values(), enough))
        is_complete = enough is None or len(found) < enough
        for axioms in self._axioms_for_variants() if is_complete else ():
            enumeration = CoreEnumeration(self._knowledge, self._data, axioms)
            cores, are_all = enumeration.cores(enough)
            is_complete &= are_all and (enough is None or len(cores) <= enough)
            cores = sorted(cores, key=lambda core: sorted(core.names))[:enough]
            for core, behind in zip(cores, enumeration.axioms_behind(cores), strict=True):
                normal = tuple(one for entry in behind for one in axioms[entry])
                if enumeration.needs_no_data(core, behind):
                    self._found, self._is_complete = [FoundConflict((), (), tuple(behind))], True
                    return
                found.append(self._described(core, behind, normal, enumeration.pinned))
        distinct: dict[object, FoundConflict] = {}
        for conflict in found:
            first = distinct.setdefault(key := (conflict.names, conflict.assertions), conflict)
            distinct[key] = first._replace(axioms=tuple(dict.fromkeys(first.axioms + conflict.axioms)))
        self._found, self._is_complete = sorted(distinct.values(), key=_order), is_complete

    def _declarations(self, features: Collection[str]) -> list[Entry]:
        found = ((entry, entry.item) for entry in self._data.axioms)
        return [at for at, one in found if isinstance(one, s.ValueFeature | s.FunctionalRole) and one.name in features]

    def _double_values(self) -> Iterator[FoundConflict]:
        for feature, one, other in self._data.double_values():
            sources = tuple(dict.fromkeys([one.source, other.source]))
            yield FoundConflict(one.names, sources, tuple(self._declarations([feature])[:1]))

    def _axioms_for_variants(self) -> Iterator[dict[Entry, list[s.Statement]]]:
        """The axioms in normal form, once for each choice of variants for the individuals that they name."""
        data = self._data
        normal = {entry: [one.item for one in self._knowledge.data.normalised([entry])] for entry in data.axioms}
        named = individuals(tuple(one for own in normal.values() for one in own))
        for variants in product(*(data.variants.get(name, [name]) for name in named)):
            new = {c.Individual(name): c.Individual(variant) for name, variant in zip(named, variants, strict=True)}

            def change(node: object, new: dict[c.Individual, c.Individual] = new) -> object:
                return new[node] if isinstance(node, c.Individual) else node

            yield normal if variants == named else {at: list(rewrite(tuple(own), change)) for at, own in normal.items()}

    def _described(
        self, core: Core, axioms: list[Entry], normal: tuple[s.Statement, ...], pinned: Collection[str]
    ) -> FoundConflict:
        """Of the records it cites what the axioms and the assertions of the conflict read.

        Where the mere existence of an individual matters, it cites a fact that names it, unless an axiom does.
        """
        data, vocabulary = self._data, self._knowledge.data.declared
        own = [data.assertions[at] for at in sorted(core.assertions)]
        said = (*normal, *(conjunct.part for conjunct in own))
        read = features_read(said, vocabulary.definitions)
        if data.can_merge and any(original(name) in vocabulary.aliases for name in core.names):
            read.update(vocabulary.types)
        for name in sorted({*core.names, *individuals(normal)}):
            own += [one for one in data.records.get(name, ()) if (value := told(one.part)) and value.feature in read]
        cited = {original(name) for conjunct in own for name in conjunct.names}
        silent = sorted({*map(original, core.names.difference(pinned))} - cited)
        sources = dict.fromkeys([*(conjunct.source for conjunct in own), *(data.mentions[name] for name in silent)])
        names = tuple(sorted(name for name in (*cited, *silent) if not vocabulary.is_blank(name)))
        roles = [one.part.role for one in own if isinstance(one.part, s.Related)]
        repeated = [role.name for role in roles if isinstance(role, c.RoleName) and roles.count(role) > 1]
        axioms = closures_joined(dict.fromkeys([*axioms, *self._declarations(repeated)]))
        return FoundConflict(names, tuple(sorted(sources, key=_place)), tuple(axioms))
