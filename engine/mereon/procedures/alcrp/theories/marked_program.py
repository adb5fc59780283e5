"""Reads a ground tableau, and marks the atoms that stand for assumptions, open refinements and theory atoms."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple, cast

from mereon.backends.domains.values import evaluate
from mereon.backends.solvers.ground import GroundProgram, GroundRule, numbers
from mereon.language import concepts as c
from mereon.procedures.alcrp.translation.concept_table import TOP, Atom, Counted, Restriction, ValueCheck
from mereon.procedures.alcrp.translation.tableau import Tableau


class TheoryAtom(NamedTuple):
    """A concept of a node that the ground rules do not decide; the programs say that the node `owes` it.

    For a test on values, `values` has each told value, and None for each unknown one.

    The rule for a theory atom ends in `not v` for a *shared variable* `v`: one for each unknown value, or one for the
    node's family of roles. A shared variable is never true. It only shows which atoms must be decided together.
    """

    concept: int
    values: tuple[c.Term | None, ...]
    comparison: ValueCheck | None = None  # in place of a concept: one that `measures.lp` makes between measures


class MarkedProgram:
    """The rules of a ground program, without its facts and its choices of assumptions, and what its atoms mean.

    A test whose values are all told is computed here, and leaves at most a constraint. `fresh` gives unused atoms.
    """

    def __init__(self, program: GroundProgram, tableau: Tableau, fresh: Iterator[int]) -> None:
        self.rules: list[GroundRule] = []
        self.assumptions: dict[int, int] = {}  # all by atom
        self.open_refinements: dict[int, str] = {}
        self.theory_atoms: dict[int, TheoryAtom] = {}
        self.watched: dict[int, str] = {}
        self.shared_variables: defaultdict[Hashable, int] = defaultdict(fresh.__next__)
        self._tableau = tableau
        self._fresh = fresh
        self._modal: defaultdict[tuple[int, int], list[tuple[int, tuple[int, ...]]]] = defaultdict(list)
        self._settled = {numbers(symbol)[0] for symbol, _ in program.shown if symbol.startswith("settles(")}
        facts = program.facts
        for symbol, literals in program.shown:
            self._mark(symbol, tuple([literal for literal in literals if literal not in facts]))
        self._mark_restrictions()
        settled = facts | {-atom for atom in facts} | {-atom for atom in self.assumptions}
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
            self.assumptions[condition[0]] = int(symbol[3:-1])
        elif symbol.startswith("gap("):
            self.open_refinements[condition[0] if condition else self._define(())] = symbol
        elif symbol.startswith("has("):
            self.watched[self._define(condition)] = symbol[4:-1]
        elif symbol.startswith("measured("):
            comparison, values, owners = self._tableau.figures.comparison(symbol)
            self._add_theory_atom(TheoryAtom(TOP, tuple(values), comparison), owners, condition)
        elif not symbol.startswith("settles("):
            node, *partner, concept = numbers(symbol)
            entry = self._tableau.table.entries[concept]
            if isinstance(entry, Restriction | Counted):
                table = self._tableau.table
                if (rest := table.remainder(concept, partner[0])) != TOP:
                    self._modal[node, table.family(entry.role)].append((rest, condition))
            else:
                self._mark_check(concept, value_owners(self._tableau, concept, node, partner), condition)

    def _mark_check(self, concept: int, owners: list[tuple[int, str]], condition: tuple[int, ...]) -> None:
        atom = cast(Atom, self._tableau.table.entries[concept])
        check = cast(ValueCheck, atom.key)
        values = [self._tableau.facts.values.get(owner) for owner in owners]
        given = dict(zip(map(c.Variable, check.names), values, strict=True))
        truth = None if None in values else evaluate(check.formula, given, self._tableau.translator.vocabulary)
        if truth is None:
            if concept not in self._settled or not self._tableau.figures.is_left_to_programs(concept, values):
                self._add_theory_atom(TheoryAtom(concept, tuple(values)), owners, condition)
        elif truth != atom.positive:
            self.rules.append((0, condition))

    def _add_theory_atom(self, atom: TheoryAtom, owners: list[tuple[int, str]], condition: tuple[int, ...]) -> None:
        unknown = (owner for owner, value in zip(owners, atom.values, strict=True) if value is None)
        self.theory_atoms[self._define((*condition, *(-self.shared_variables[owner] for owner in unknown)))] = atom

    def _mark_restrictions(self) -> None:
        table = self._tableau.table
        for key, restrictions in self._modal.items():
            if any(table.asks(concept) for concept, _ in restrictions):
                for concept, condition in restrictions:
                    self.theory_atoms[self._define((*condition, -self.shared_variables[key]))] = TheoryAtom(concept, ())


def value_owners(tableau: Tableau, concept: int, node: int, partner: list[int]) -> list[tuple[int, str]]:
    """The node and feature of each value in a check. `partner` has the numbers in the node's partner."""
    check = cast(ValueCheck, cast(Atom, tableau.table.entries[concept]).key)
    gathered = partner[2:-1][::-1]

    def owner(root: c.Subject | str | int | None) -> int:
        if isinstance(root, int):
            return gathered[root]
        if isinstance(root, c.Subject):
            return tableau.translator.node(root)
        return partner[0] if root == "that" else node

    return [(owner(root), feature) for root, feature in check.slots]
