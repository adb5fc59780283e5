"""Reads a finite model off the tableau and writes it as assertions, such as the counterexample that `why` shows."""

from collections import defaultdict
from typing import Any, cast

from mereon.backends.domains.values import solve
from mereon.backends.solvers.ground import numbers
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.syntax import printer
from mereon.language.value_constraints import equal_to, said_of
from mereon.procedures.alcrp.conflicts.conflict_search import ConflictSearch
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.theories.theory_solver import constraint, refined_solver
from mereon.procedures.alcrp.theories.unknown_measures import with_unknown_measures
from mereon.procedures.alcrp.translation.concept_table import ALONE, CONSTANT, TOP, Atom

_VISIBLE = ("name", "role", "feature", "region", "value")


class FiniteModel:
    """A model of the facts and an assumption. The reasoner must make real witnesses on every role."""

    def __init__(self, reasoner: Reasoner, assumption: int) -> None:
        self._tableau = tableau = reasoner.tableau
        search = ConflictSearch(reasoner.workspace, [assumption], (), whole=True).explore()
        if doubt := search.doubt():
            raise UndecidedError(f"no finite model was found to show: {doubt}")
        pointer = tableau.translator.example_role
        visible = [one for one in range(len(tableau.table.entries)) if one in (TOP, pointer) or self._is_visible(one)]
        ground = search.refinements.ground([assumption], "".join(f"visible({one})." for one in visible), "alcrp/model")
        self._program, self._solver = program, _ = refined_solver(ground, tableau)
        satisfiable, self._atoms = self._solver.solve(list(program.assumptions))
        assert satisfiable
        self._first = [node for claim in tableau.assumptions[assumption] for node in claim[:2]]
        self._symbols = []
        for symbol in (program.watched[atom] for atom in self._atoms if atom in program.watched):
            if symbol.startswith("holds") and numbers(symbol)[-1] == pointer:
                self._first = [numbers(symbol)[1]]
            else:
                self._symbols.append(symbol)
        self._names = {node: printer.subject(c.Individual(name)) for name, node in tableau.translator.nodes.items()}
        self._names |= {node: "example" for node in self._first if node != ALONE and node not in self._names}

    def _is_visible(self, concept: int) -> bool:
        table = self._tableau.table
        return table.kind(concept) in _VISIBLE and isinstance(cast(Atom, table.entries[concept]).key, str)

    def _name(self, node: int) -> str:
        return self._names.setdefault(node, f"_{sum(name.startswith('_') for name in self._names.values()) + 1}")

    def _key(self, concept: int) -> str:
        return str(cast(Atom, self._tableau.table.entries[concept]).key)

    def _region(self, node: int, feature: int) -> str:
        if feature == CONSTANT:
            return printer.term(
                next(shape for shape, owner in self._tableau.translator.constants.items() if owner == node)
            )
        return f"{self._name(node)}.{printer.name(self._key(feature))}"

    def lines(self) -> list[str]:
        """Those about the assumption's nodes come first. What is not said is false, and regions not related are dc."""
        concepts: defaultdict[int, list[str]] = defaultdict(list)
        links: defaultdict[int, list[str]] = defaultdict(list)
        values = self._values()
        for symbol in sorted(self._symbols, key=numbers):
            node, *rest = numbers(symbol)
            if symbol.startswith("same"):
                concepts[node].append(f"{{{self._name(rest[0])}}}")
            elif symbol.startswith("stands"):
                links[node].append(f"[{self._region(node, rest[0])} {symbol.split(',')[2]} {self._region(*rest[1:])}]")
            elif rest[0] != ALONE and rest[-1] != TOP:
                links[node].append(f"({self._name(node)}, {self._name(rest[0])}) : {printer.name(self._key(rest[1]))}")
            elif rest[0] == ALONE:
                concepts[node] += [] if rest[1] == TOP else [self._concept(node, rest[1], values)]
        lines = []
        for node in sorted(concepts, key=lambda node: (node not in self._first, node in self._tableau.named, node)):
            lines += [f"{self._name(node)} : {' and '.join(concepts[node]) or 'Thing'}", *links.pop(node, ())]
        return lines + [line for rest in links.values() for line in rest]

    def values_of(self, feature: str) -> tuple[c.Formula | None, list[c.Formula]]:
        """The value of the assumed instance, unless it is free, and every value that something constrains."""
        pins = self._values() | {slot: equal_to(value) for slot, value in self._tableau.facts.values.items()}
        merged = [numbers(symbol) for symbol in self._symbols if symbol.startswith("same")]
        unnamed = (node for node, name in self._names.items() if name == "example" and node not in self._tableau.named)
        example = next(unnamed, self._first[0])
        own = (pins.get((node, feature)) for node in (example, *(other for one, other in merged if one == example)))
        return next(filter(None, own), None), [pin for (_, name), pin in pins.items() if name == feature]

    def _concept(self, node: int, concept: int, values: dict[Any, c.Formula]) -> str:
        name = self._key(concept)
        if self._tableau.table.kind(concept) == "name":
            return printer.name(name)
        told, chain = self._tableau.facts.values.get((node, name)), c.Chain(None, (), name)
        pin = equal_to(told) if told and not isinstance(told, c.Geometry) else values.get((node, name))
        return printer.concept(c.Bracket(said_of(pin, chain) if pin else c.Defined(chain)))

    def _values(self) -> dict[Any, c.Formula]:
        theory_atoms = {
            atom: self._program.theory_atoms[atom] for atom in self._atoms if atom in self._program.theory_atoms
        }
        constraints = [
            constraint(self._tableau, theory_atom, self._solver.shared_variables[atom])
            for atom, theory_atom in theory_atoms.items()
        ]
        owners = {shared_variable: owner for owner, shared_variable in self._program.shared_variables.items()}
        found = solve(with_unknown_measures(constraints), self._tableau.translator.vocabulary)
        return {owners[unknown.number]: pin for unknown, pin in found.items() if unknown.number in owners}
