"""A ground tableau, with each probe, gap and debt marked."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple, cast

from mereon.domains.values import evaluate
from mereon.logic import concepts as c
from mereon.reasoning.tableau.table import TOP, Atom, Check, Counted, Restriction
from mereon.reasoning.tableau.tableau import Tableau
from mereon.solvers.ground import GroundProgram, Rule, numbers


class Debt(NamedTuple):
    """A concept that a node owes. For a check, `values` has each told value, and None for each unknown one.

    The rule for a debt's atom ends in `not hub` for each unknown value, or for the node's family of roles. A hub is
    never true. It only shows which debts must be settled together.
    """

    concept: int
    values: tuple[c.Term | None, ...]


class MarkedProgram:
    """The rules without facts or choices of probes. `fresh` gives unused atoms."""

    def __init__(self, program: GroundProgram, tableau: Tableau, fresh: Iterator[int]) -> None:
        self.rules: list[Rule] = []
        self.probes: dict[int, int] = {}  # all by atom
        self.gaps: dict[int, str] = {}
        self.debts: dict[int, Debt] = {}
        self.watched: dict[int, str] = {}
        self.hubs: defaultdict[Hashable, int] = defaultdict(fresh.__next__)
        self._tableau = tableau
        self._fresh = fresh
        self._modal: defaultdict[tuple[int, int], list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        facts = program.facts
        for symbol, literals in program.shown:
            self._mark(symbol, tuple([literal for literal in literals if literal not in facts]))
        self._mark_restrictions()
        settled = facts | {-atom for atom in facts} | {-atom for atom in self.probes}
        for rule in program.rules:
            head, body = rule
            if head in settled:
                continue
            if settled.isdisjoint(body):
                self.rules.append(rule)
            elif not any(-literal in facts for literal in body):
                self.rules.append((head, tuple(literal for literal in body if literal not in facts)))

    def _define(self, body: tuple[int, ...]) -> int:
        self.rules.append((atom := next(self._fresh), body))
        return atom

    def _mark(self, symbol: str, condition: tuple[int, ...]) -> None:
        if symbol.startswith("on("):
            self.probes[condition[0]] = int(symbol[3:-1])
        elif symbol.startswith("gap("):
            self.gaps[condition[0] if condition else self._define(())] = symbol
        elif symbol.startswith("has("):
            self.watched[self._define(condition)] = symbol[4:-1]
        else:
            node, *partner, concept = numbers(symbol)
            entry = self._tableau.table.entries[concept]
            if isinstance(entry, Restriction | Counted):
                table = self._tableau.table
                if (rest := table.remainder(concept, partner[0])) != TOP:
                    self._modal[node, table.families.find(entry.role)].append((rest, condition))
            else:
                self._mark_check(concept, value_owners(self._tableau, concept, node, partner), condition)

    def _mark_check(self, concept: int, owners: list[tuple[int, str]], condition: tuple[int, ...]) -> None:
        atom = cast(Atom, self._tableau.table.entries[concept])
        check = cast(Check, atom.key)
        values = [self._tableau.facts.values.get(owner) for owner in owners]
        given = dict(zip(map(c.Variable, check.names), values, strict=True))
        truth = None if None in values else evaluate(check.formula, given, self._tableau.translator.vocabulary)
        if truth is None:
            hubs = [-self.hubs[owner] for owner, value in zip(owners, values, strict=True) if value is None]
            self.debts[self._define((*condition, *hubs))] = Debt(concept, tuple(values))
        elif truth != atom.positive:
            self.rules.append((0, condition))

    def _mark_restrictions(self) -> None:
        table = self._tableau.table
        for key, owed in self._modal.items():
            if any(table.asks(concept) for concept, _ in owed):
                for concept, condition in owed:
                    self.debts[self._define((*condition, -self.hubs[key]))] = Debt(concept, ())


def value_owners(tableau: Tableau, concept: int, node: int, partner: list[int]) -> list[tuple[int, str]]:
    """The node and feature of each value in a check. `partner` has the numbers in the node's partner."""
    check = cast(Check, cast(Atom, tableau.table.entries[concept]).key)
    gathered = partner[2:-1][::-1]

    def owner(root: c.Subject | str | int | None) -> int:
        if isinstance(root, int):
            return gathered[root]
        if isinstance(root, c.Subject):
            return tableau.translator.node(root)
        return partner[0] if root == "that" else node

    return [(owner(root), feature) for root, feature in check.slots]
