"""Answers and explains the tasks about graphs and schemas."""

from collections.abc import Callable

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.assertions import parts
from mereon.language.syntax import printer
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import find
from mereon.procedures.graphs import witnesses
from mereon.procedures.graphs.schemas import SchemaReasoner


class SchemaTasks:
    """The three kinds of answer for the graphs and schemas of one knowledge base, with what was found so far."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._names = knowledge, knowledge.graph_names
        self._schemas = SchemaReasoner(self._names)

    def _pair(self, task: t.SchemaConsistent | t.SchemaInclusion) -> tuple[s.Schema, s.Schema | None]:
        """A witness conforms to the first, and not to the second."""
        schemas = self._names.schemas
        return (
            (schemas[task.schema].item, None)
            if isinstance(task, t.SchemaConsistent)
            else (schemas[task.below].item, schemas[task.above].item)
        )

    def answer(self, task: t.GraphTask) -> bool:
        if isinstance(task, t.Conforms):
            return self._schemas.conforms(self._knowledge.graph(task.graph), self._names.schemas[task.schema].item)
        schema, unlike = self._pair(task)
        if unlike and (verdict := self._schemas.by_simulation(schema, unlike)) is not None:
            return verdict
        return (self._schemas.model(schema, unlike) is None) == bool(unlike)

    def plan(self, task: t.GraphTask) -> str:
        if isinstance(task, t.Conforms):
            return "graph schemas; decided; procedure: the greatest constraint-consistent simulation"
        schema, unlike = self._pair(task)
        if unlike and self._schemas.by_simulation(schema, unlike) is not None:
            return "graph schemas; decided; procedure: a simulation between the schemas, in polynomial time"
        return "graph schemas; decided; procedure: a tableau, a parity automaton on its traces, and a game"

    def why(self, task: t.GraphTask, note: Callable[[str], None]) -> list[str]:
        if isinstance(task, t.Conforms):
            entry = self._names.schemas[task.schema]
            found = self._schemas.faults(self._knowledge.graph(task.graph), entry.item)
            note("no: this is where it fails" if found else "yes: every node fits a node of this schema")
            return found or [f"{entry.origin}: schema {printer.name(task.schema)}"]
        schema, unlike = self._pair(task)
        if (unlike and self._schemas.by_simulation(schema, unlike)) or not (
            model := self._schemas.model(schema, unlike)
        ):
            note(
                "yes: no graph conforms to the first and not to the second"
                if unlike
                else "no: no graph meets these constraints"
            )
            return self._needed(schema, unlike)
        graph = self._schemas.witness(model, schema, unlike)
        document = witnesses.document_of(graph)
        verdict = "no: this graph conforms to the first and not to the second" if unlike else "yes: this graph conforms"
        note(verdict + "; the last line is the same as JSON" * bool(document))
        return [" ".join(statement(witnesses.statement_of(graph, "witness")).split("\n  ")), *filter(None, [document])]

    def _needed(self, schema: s.Schema, unlike: s.Schema | None) -> list[str]:
        """The constraints of the first schema without which there would be a witness."""
        edges = tuple(find(schema, s.SchemaEdge))
        conjuncts = [
            s.NodeConstraint(one.node, part) for one in find(schema, s.NodeConstraint) for part in parts(one.concept)
        ]

        def suffice(some: list[s.NodeConstraint]) -> bool:
            weaker = s.Schema(f"\0{schema.name}", schema.root, (*edges, *some))
            return bool(unlike and self._schemas.by_simulation(weaker, unlike)) or not self._schemas.model(
                weaker, unlike
            )

        origin = self._names.schemas[schema.name].origin
        lines = [
            f"{origin}: {printer.name(one.node)} : {printer.concept(one.concept)}"
            for one in minimal_subset(conjuncts, suffice)
        ]
        return [f"{origin}: the edges of schema {printer.name(schema.name)}", *lines]
