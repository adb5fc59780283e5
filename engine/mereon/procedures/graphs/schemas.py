"""Conformance, consistency and subsumption of graph schemas."""

from collections.abc import Iterable, Sequence
from typing import NoReturn, cast

from mereon.backends.domains.edge_labels import Alphabet, LabelTest
from mereon.kb.checks.graph_checks import GraphNames
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.data_graphs import DataGraph
from mereon.procedures.graphs import simulation, witnesses
from mereon.procedures.graphs.equation_system import AtomicFormula, EquationSystem
from mereon.procedures.graphs.faults import faults
from mereon.procedures.graphs.model_checking import Checker
from mereon.procedures.graphs.satisfiability import Game, Node
from mereon.procedures.graphs.steps import EdgeType


def _refuse(tree: c.Concept, _: bool) -> NoReturn:
    raise TypeError(tree)


class Schemas:
    """It is also the theory of their tableau, in which nodes carry nothing but edges."""

    def __init__(self, names: GraphNames) -> None:
        self._label = names.label
        self._alphabet = Alphabet()

    def cells(self, roles: frozenset[c.Role]) -> Sequence[EdgeType]:
        return self._alphabet.minterms(cast(frozenset[LabelTest], roles))

    def consequences(self, formula: int) -> Iterable[int]:
        return ()

    def allows(self, literals: Sequence[AtomicFormula]) -> bool:
        return True

    def conforms(self, graph: DataGraph, schema: s.Schema) -> bool:
        closure = EquationSystem(self._label, _refuse)
        root = closure.schema(schema)[schema.root]
        return not Checker(closure, graph).refuted(root)(0, root)

    def faults(self, graph: DataGraph, schema: s.Schema) -> list[str]:
        """Empty if it conforms."""
        closure = EquationSystem(self._label, _refuse)
        root = closure.schema(schema)[schema.root]
        is_false = Checker(closure, graph).refuted(root, everywhere=True)
        return (
            faults(graph, schema, closure, is_false, lambda edge: cast(LabelTest, self._label(edge.label)))
            if is_false(0, root)
            else []
        )

    def by_simulation(self, below: s.Schema, above: s.Schema) -> bool | None:
        return simulation.subsumed(below, above, self._label, self.cells)

    def model(self, schema: s.Schema, unlike: s.Schema | None) -> dict[int, Node] | None:
        """Of a graph that conforms to the one and not to the other."""
        closure = EquationSystem(self._label, _refuse)
        roots = [closure.schema(one, not at)[one.root] for at, one in enumerate((schema, unlike)) if one]
        return Game(closure, self).model(closure.junction(True, roots))

    def witness(self, model: dict[int, Node], schema: s.Schema, unlike: s.Schema | None) -> DataGraph:
        def is_witness(graph: DataGraph) -> bool:
            return self.conforms(graph, schema) and not (unlike and self.conforms(graph, unlike))

        return witnesses.shrunk(witnesses.graph_of(model, self._alphabet), is_witness)
