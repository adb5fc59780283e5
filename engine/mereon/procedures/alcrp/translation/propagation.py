"""Learns from the rules in `roles.lp` which concepts a restriction gives to a successor."""

from collections import defaultdict
from functools import cache

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.ground import ground, numbers
from mereon.procedures.alcrp.translation.concept_table import Atom, ConceptTable, Counted, Move, Restriction

_PROGRAMS = ("alcrp/propagation", "alcrp/roles")
_STEPS = (("base", "propagate", "search"),)


class Propagation:
    """Grounds `roles.lp` on a parent and one child for each restriction, and remembers what reaches the child.

    With the shipped rules, `r only B` gives `B` to each successor by `r`, and `r only B` as well if `r` is transitive.
    One grounding serves all the restrictions that the concept table has gained since the last one.
    """

    def __init__(self, table: ConceptTable) -> None:
        self._table = table
        self._given: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._learned = 0  # the concepts with lower numbers are done

    def given(self, restriction: int) -> list[tuple[int, int]]:
        """Pairs of a role and a concept that a successor by it gets. For `some` and `min`, that is their witness."""
        if restriction >= self._learned:
            self._learn()
        return self._given.get(restriction, [])

    def fillers(self, concept: int) -> list[int]:
        """All that the concept may put on a successor. A successor escapes a `max` by the negation of its filler."""
        match self._table.entries[concept]:
            case Counted("max"):
                return self._table.fillers(concept)
            case Restriction() | Counted():
                return [filler for _, filler in self.given(concept)]
        return []

    def _learn(self) -> None:
        table, facts, roles = self._table, [], set()
        concept = self._learned
        while concept < len(table.entries):  # transitive roles add restrictions on the way
            match table.entries[concept]:
                case Restriction("only", role, _) if table.is_plain(role):
                    for along, filler in table.value_restrictions(concept):
                        facts.append(f"only({concept},{along},{filler}).")
                        roles.add(along)
                case Restriction("some", role, filler) | Counted("min", _, role, filler) if table.is_plain(role):
                    facts.append(f"some({concept},{role},{filler}).")
                    roles.add(role)
            concept += 1
        facts += [f"plain({role})." + f"functional({role})." * (table.kind(role) == "feature") for role in roles]
        program = ground(_PROGRAMS, "".join(facts), _STEPS)
        certain = (symbol for symbol, condition in program.shown if program.facts.issuperset(condition))
        for restriction, role, filler in sorted(numbers(symbol) for symbol in certain if symbol.startswith("gives(")):
            self._given[restriction].append((role, filler))
        self._learned = concept


def clashes_with_negation(table: ConceptTable, concept: int) -> bool:
    """Whether the concept and its negation may be taken to clash at sight, without unfolding them.

    That is so by definition for an atom. For `r some B` and `r only not B` it is a shortcut, which is right only as
    long as the rules of `roles.lp` bring both fillers to the successor.
    """
    entry = table.entries[concept]
    while isinstance(entry, Move):
        entry = table.entries[entry.inner]
    return isinstance(entry, Atom) or _fillers_arrive(program_loader.source("alcrp/roles"))


@cache
def _fillers_arrive(_rules: str) -> bool:
    """Tries each kind of restriction, once for each text of the rules."""
    table = ConceptTable()
    filler, roles = table.atom("name", "B"), [table.atom(kind, "r") for kind in ("role", "feature")]
    trials = [(restrict(role, filler), role) for restrict in (table.some, table.only) for role in roles]
    propagation = Propagation(table)
    return all((role, filler) in propagation.given(restriction) for restriction, role in trials)
