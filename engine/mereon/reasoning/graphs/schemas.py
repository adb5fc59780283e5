"""Conformance, consistency and subsumption of graph schemas."""

from collections.abc import Iterable, Sequence
from typing import NoReturn, cast

from mereon.domains.edge_labels import Alphabet, Test
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic.graph_checks import GraphNames
from mereon.logic.graphs import Database
from mereon.reasoning.graphs import simulation, witnesses
from mereon.reasoning.graphs.checking import Checker
from mereon.reasoning.graphs.closure import Closure, Literal
from mereon.reasoning.graphs.faults import faults
from mereon.reasoning.graphs.satisfiability import Game, Node
from mereon.reasoning.graphs.steps import Cell


def _refuse(tree: c.Concept, _: bool) -> NoReturn:
    raise TypeError(tree)


class Schemas:
    """It is also the theory of their tableau, in which nodes carry nothing but edges."""

    def __init__(self, names: GraphNames) -> None:
        self._label = names.label
        self._alphabet = Alphabet()

    def cells(self, roles: frozenset[c.Role]) -> Sequence[Cell]:
        return self._alphabet.cells(cast(frozenset[Test], roles))

    def consequences(self, formula: int) -> Iterable[int]:
        return ()

    def allows(self, literals: Sequence[Literal]) -> bool:
        return True

    def conforms(self, graph: Database, schema: s.Schema) -> bool:
        closure = Closure(self._label, _refuse)
        root = closure.schema(schema)[schema.root]
        return not Checker(closure, graph).refuted(root)(0, root)

    def faults(self, graph: Database, schema: s.Schema) -> list[str]:
        """Empty if it conforms."""
        closure = Closure(self._label, _refuse)
        root = closure.schema(schema)[schema.root]
        is_false = Checker(closure, graph).refuted(root, everywhere=True)
        return (
            faults(graph, schema, closure, is_false, lambda edge: cast(Test, self._label(edge.label)))
            if is_false(0, root)
            else []
        )

    def by_simulation(self, below: s.Schema, above: s.Schema) -> bool | None:
        return simulation.subsumed(below, above, self._label, self.cells)

    def model(self, schema: s.Schema, unlike: s.Schema | None) -> dict[int, Node] | None:
        """Of a graph that conforms to the one and not to the other."""
        closure = Closure(self._label, _refuse)
        roots = [closure.schema(one, not at)[one.root] for at, one in enumerate((schema, unlike)) if one]
        return Game(closure, self).model(closure.junction(True, roots))

    def witness(self, model: dict[int, Node], schema: s.Schema, unlike: s.Schema | None) -> Database:
        def is_witness(graph: Database) -> bool:
            return self.conforms(graph, schema) and not (unlike and self.conforms(graph, unlike))

        return witnesses.shrunk(witnesses.graph_of(model, self._alphabet), is_witness)
