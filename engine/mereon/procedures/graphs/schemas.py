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
from mereon.procedures.graphs.model_checking import ModelChecker
from mereon.procedures.graphs.satisfiability import ModelNode, SatisfiabilityGame
from mereon.procedures.graphs.steps import EdgeType


def _refuse(tree: c.Concept, _: bool) -> NoReturn:
    raise TypeError(tree)


class SchemaReasoner:
    """Decides the questions about schemas, by model checking, by simulation or by the satisfiability game.

    It is also the `NodeTheory` of that game, in which nodes carry nothing but edges.
    """

    def __init__(self, names: GraphNames) -> None:
        self._label = names.label
        self._alphabet = Alphabet()

    def edge_types(self, roles: frozenset[c.Role]) -> Sequence[EdgeType]:
        return self._alphabet.minterms(cast(frozenset[LabelTest], roles))

    def consequences(self, formula: int) -> Iterable[int]:
        return ()

    def allows(self, literals: Sequence[AtomicFormula]) -> bool:
        return True

    def conforms(self, graph: DataGraph, schema: s.Schema) -> bool:
        system = EquationSystem(self._label, _refuse)
        root = system.schema(schema)[schema.root]
        return not ModelChecker(system, graph).refuted(root)(0, root)

    def faults(self, graph: DataGraph, schema: s.Schema) -> list[str]:
        """Empty if it conforms."""
        system = EquationSystem(self._label, _refuse)
        root = system.schema(schema)[schema.root]
        is_false = ModelChecker(system, graph).refuted(root, everywhere=True)
        return (
            faults(graph, schema, system, is_false, lambda edge: cast(LabelTest, self._label(edge.label)))
            if is_false(0, root)
            else []
        )

    def by_simulation(self, below: s.Schema, above: s.Schema) -> bool | None:
        return simulation.subsumed(below, above, self._label, self.edge_types)

    def model(self, schema: s.Schema, unlike: s.Schema | None) -> dict[int, ModelNode] | None:
        """Of a graph that conforms to the one and not to the other."""
        system = EquationSystem(self._label, _refuse)
        roots = [system.schema(one, not at)[one.root] for at, one in enumerate((schema, unlike)) if one]
        return SatisfiabilityGame(system, self).model(system.junction(True, roots))

    def witness(self, model: dict[int, ModelNode], schema: s.Schema, unlike: s.Schema | None) -> DataGraph:
        def is_witness(graph: DataGraph) -> bool:
            return self.conforms(graph, schema) and not (unlike and self.conforms(graph, unlike))

        return witnesses.shrunk(witnesses.graph_of(model, self._alphabet), is_witness)
