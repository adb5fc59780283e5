"""The data that schemas describe: a rooted graph with labelled edges, from a statement or a document."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from mereon.language import concepts as c
from mereon.language import statements as s

EdgeLabel = str | int | Decimal | Fraction | c.Keyword
LEAF = -1  # the node without edges at which every scalar ends
TRUE, FALSE, NULL = c.Keyword("true"), c.Keyword("false"), c.Keyword("null")


@dataclass(slots=True)
class DataGraph:
    """A graph whose nodes are numbered from the root, 0. `edges` has the labels and targets for each node.

    `notation` says how a message points at a node: by its name, a JSON Pointer or an XPath.
    """

    edges: list[list[tuple[EdgeLabel, int]]]
    notation: Literal["name", "pointer", "xpath"] = "name"
    names: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, graph: s.Graph) -> "DataGraph":
        names = list(dict.fromkeys([graph.root, *(end for edge in graph.edges for end in (edge.source, edge.target))]))
        numbers = {name: number for number, name in enumerate(names)}
        edges: list[list[tuple[EdgeLabel, int]]] = [[] for _ in names]
        for edge in dict.fromkeys(graph.edges):
            edges[numbers[edge.source]].append((label_of(edge.label), numbers[edge.target]))
        return cls(edges, "name", names)

    def out(self, node: int) -> list[tuple[EdgeLabel, int]]:
        return [] if node == LEAF else self.edges[node]


def label_of(constant: c.Number | c.Text | c.Keyword) -> EdgeLabel:
    return constant if isinstance(constant, c.Keyword) else constant.value


def constant_of(label: EdgeLabel) -> c.Number | c.Text | c.Keyword:
    return (
        label
        if isinstance(label, c.Keyword)
        else c.Text(label)
        if isinstance(label, str)
        else c.Number(Fraction(label))
    )
