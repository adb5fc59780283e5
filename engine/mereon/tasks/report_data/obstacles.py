"""Why the places on a map cannot have some concepts. Places with like surroundings share one search."""

import time
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.backends.domains import rcc8_labels
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts, told
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import individuals
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.reasoner import Reasoner

_SECONDS = 20  # for all searches together
_WORDS = {
    "ec": "touches",
    "po": "overlaps",
    "tpp": "lies in",
    "ntpp": "lies in",
    "tppi": "contains",
    "ntppi": "contains",
    "eq": "coincides with",
}
_Entry = Located[s.Statement]
_Neighbour = tuple[str, frozenset[c.Concept]]  # the relation to it, and what is stated of it


def _claim(reasoner: Reasoner, name: str, concept: str) -> int:
    subject = c.Individual(name)
    return reasoner.tableau.assumption(
        [reasoner.translator.claim(s.Member(subject, c.Named(concept)))], reasoner.mentioned(subject)
    )


class Obstacles:
    """Finds for a place and a concept the neighbour and the axioms that rule the concept out there.

    It looks only at the place and one neighbour at a time. Where that is not enough, it points the reader to `why`.
    """

    def __init__(self, knowledge: Knowledge, places: Collection[str]) -> None:
        self._knowledge = knowledge
        self._deadline = time.monotonic() + _SECONDS
        self._axioms = [one for one in knowledge.statements if not isinstance(one.item, s.Facts | s.Default | s.Prefer)]
        self._facts: defaultdict[str, list[_Entry]] = defaultdict(list)
        self._kinds: defaultdict[str, frozenset[c.Concept]] = defaultdict(frozenset)
        for entry in knowledge.statements:
            for part in (
                (part for one in entry.item.pattern for part in conjuncts(one))
                if isinstance(entry.item, s.Facts)
                else ()
            ):
                if (
                    isinstance(part, s.Member)
                    and (name := part.subject.name) in places
                    and individuals(part) == (name,)
                ):
                    self._facts[name].append(Located(s.Facts((part,)), entry.origin))
                    is_shape = (value := told(part)) and isinstance(value.value, c.Geometry)
                    self._kinds[name] |= {
                        c.Bracket(c.Defined(c.Chain(None, (), value.feature))) if value and is_shape else part.concept
                    }
        self._around: defaultdict[str, dict[_Neighbour, str]] = defaultdict(dict)
        tableau = tableaux(knowledge).whole.tableau
        owners = {region: tableau.named[node] for (node, _), region in tableau.located.items() if node in tableau.named}
        for x, y, relation in (
            pair for pair in tableau.spatial_index.pairs() if pair[0] in owners and pair[1] in owners
        ):
            self._around[owners[x]].setdefault((relation, self._kinds[owners[y]]), owners[y])
            self._around[owners[y]].setdefault(
                (rcc8_labels.converse_relation(relation), self._kinds[owners[x]]), owners[x]
            )
        self._found: dict[tuple[str, frozenset[c.Concept], _Neighbour | None], list[str] | None] = {}

    def of(self, pairs: Sequence[tuple[str, str]]) -> Mapping[tuple[str, str], list[str]]:
        """For places and concepts that no extension joins: a sentence, and then the statements behind it."""
        reasoner = tableaux(self._knowledge).whole
        assumptions = {pair: _claim(reasoner, *pair) for pair in pairs}
        refuted = reasoner.known_refuted(assumptions.values())
        self._knowledge.report("explaining the map")
        unsupported = ["The facts do not rule it out, but no extension concludes it."]
        return {
            pair: self._refutation(*pair) if assumption in refuted else unsupported
            for pair, assumption in assumptions.items()
        }

    def _refutation(self, name: str, concept: str) -> list[str]:
        for neighbour, other in ((None, name), *self._around[name].items()):
            if (
                key := (concept, self._kinds[name], neighbour)
            ) not in self._found and time.monotonic() < self._deadline:
                self._found[key] = self._search(name, other, concept)
            if (axioms := self._found.get(key)) is not None:
                own = " and ".join(
                    sorted(printer.concept(one) for one in self._kinds[other] if not isinstance(one, c.Bracket))
                )
                where = f"It is stated to be {own}." if own else "These axioms rule it out:"
                if neighbour:
                    where = f"It {_WORDS[neighbour[0]]} {printer.label(other)}" + (f" ({own})." if own else ".")
                return [where, *axioms]
        return [f"The facts rule it out. For the proof, ask: why {printer.label(name)} : not {printer.name(concept)}"]

    def _search(self, name: str, other: str, concept: str) -> list[str] | None:
        """The axioms by which the facts about two places refute the concept of the first."""
        facts = self._facts[name] + self._facts[other] * (other != name)

        def refutes(axioms: list[_Entry]) -> bool:
            reasoner = tableaux(self._knowledge).partial([*axioms, *facts])
            return bool(reasoner.known_refuted([_claim(reasoner, name, concept)]))

        return (
            [statement(entry.item) for entry in minimal_subset(self._axioms, refutes)]
            if refutes(self._axioms)
            else None
        )
