"""Turns a model into a small graph, and that into a statement and a JSON document."""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import cast

from mereon.backends.domains.edge_labels import Alphabet, LabelTest
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.data_graphs import DataGraph, EdgeLabel, constant_of
from mereon.language.syntax import printer
from mereon.procedures.graphs.satisfiability import ModelNode

MAX_EDGES = 100_000
_SHRUNK = 40  # edges, up to which each is tested for being needed
_Edges = list[list[tuple[EdgeLabel, int]]]


def graph_of(model: dict[int, ModelNode], alphabet: Alphabet) -> DataGraph:
    """Edges get different labels where they can. Otherwise their targets are copies."""
    if sum(times for node in model.values() for *_, times in node.edges) > MAX_EDGES:
        raise UndecidedError(f"the witness has more than {MAX_EDGES:,} edges")
    labelled: dict[int, list[tuple[EdgeLabel, int, int]]] = {}
    for position, node in model.items():
        copies: dict[tuple[EdgeLabel, int], int] = {}
        labelled[position] = []
        for edge_type, target, times in node.edges:
            for _ in range(times):
                label = alphabet.sample(
                    cast(frozenset[LabelTest], edge_type),
                    cast(frozenset[LabelTest], node.roles),
                    {one for one, _ in copies},
                )
                if isinstance(label, c.Formula):
                    raise UndecidedError("the witness needs an irrational label, which cannot be written")
                copies[label, target] = copies.get((label, target), -1) + 1
                labelled[position].append((label, target, copies[label, target]))
    numbers = {(next(iter(model)), 0): 0}
    for edges in labelled.values():
        for _, target, copy in edges:
            numbers.setdefault((target, copy), len(numbers))
    return DataGraph(
        [[(label, numbers[target, copy]) for label, target, copy in labelled[position]] for position, _ in numbers]
    )


def _reachable(edges: _Edges) -> _Edges:
    numbers, order = {0: 0}, [0]
    for node in order:
        for target in (target for _, target in edges[node] if target not in numbers):
            numbers[target] = len(order)
            order.append(target)
    return [[(label, numbers[target]) for label, target in edges[node]] for node in order]


def _merged(edges: _Edges) -> _Edges:
    """Nodes with equal edges become one, unless two edges would then coincide."""
    while True:
        kept_apart = {
            target
            for own in edges
            for label, target in own
            if sum(label == other for other, _ in own[:50]) > 1 or len(own) > 50
        }
        first: dict[object, int] = {}
        same = [
            node if node in kept_apart else first.setdefault(frozenset(own), node) for node, own in enumerate(edges)
        ]
        if len(set(same)) == len(edges):
            return edges
        edges = _reachable([[(label, same[target]) for label, target in own] for own in edges])


def shrunk(graph: DataGraph, is_witness: Callable[[DataGraph], bool]) -> DataGraph:
    """Without the edges that it can spare."""
    edges = _merged(_reachable(graph.edges))
    for node in range(len(edges)) if sum(map(len, edges)) <= _SHRUNK else ():
        for edge in list(edges[node]):
            fewer = [[one for one in own if (at, one) != (node, edge)] for at, own in enumerate(edges)]
            edges = fewer if is_witness(DataGraph(fewer)) else edges
    return DataGraph(_merged(_reachable(edges)))


def statement_of(graph: DataGraph, name: str) -> s.Graph:
    edges = (
        s.GraphEdge(f"n{node}", f"n{target}", constant_of(label))
        for node, own in enumerate(graph.edges)
        for label, target in own
    )
    return s.Graph(name, "n0", tuple(edges))


def document_of(graph: DataGraph) -> str | None:
    """The JSON text whose graph this is, up to shared nodes, if there is one."""
    texts: dict[int, str | None] = {}

    def scalar(label: EdgeLabel) -> str | None:
        text = json.dumps(label, ensure_ascii=False) if isinstance(label, str) else printer.term(constant_of(label))
        return None if isinstance(label, Fraction) and "/" in text else text

    def text(node: int) -> str | None:
        if node in texts:
            return texts[node]
        texts[node], own = None, dict(graph.edges[node])
        inner = {label: text(target) for label, target in own.items()}
        if (
            len(own) < len(graph.edges[node])
            or None in inner.values()
            or sum(len(one or "") for one in inner.values()) > MAX_EDGES
        ):
            return None
        if list(inner.values()) == ["{}"]:
            texts[node] = scalar(next(iter(own)))
        elif all(isinstance(label, str) for label in own):
            texts[node] = "{" + ", ".join(f"{scalar(label)}: {value}" for label, value in inner.items()) + "}"
        elif own.keys() == set(range(len(own))):
            texts[node] = f"[{', '.join(str(inner[at]) for at in range(len(own)))}]"
        return texts[node]

    return text(0)
