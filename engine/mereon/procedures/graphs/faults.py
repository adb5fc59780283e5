"""Says where a graph fails to conform."""

from collections.abc import Callable, Iterator

from mereon.backends.domains.edge_labels import LabelTest, admits
from mereon.language import statements as s
from mereon.language.data_graphs import LEAF, DataGraph, EdgeLabel, constant_of
from mereon.language.syntax import printer
from mereon.procedures.graphs.equation_system import EquationSystem, parts_of

_Pair = tuple[int, str]  # a node of the graph and one of the schema
_MAX_FAULTS = 5


def faults(
    graph: DataGraph,
    schema: s.Schema,
    system: EquationSystem,
    is_false: Callable[[int, int], bool],
    label: Callable[[s.SchemaEdge], LabelTest],
) -> list[str]:
    """Follows one failing edge from the root. Where several schema edges admit it, each gives a fault of its own."""
    nodes, (edges, constraints) = system.schema(schema), parts_of(schema)
    parents: dict[_Pair, tuple[_Pair, int] | None] = {(0, schema.root): None}  # the pair before, and the edge from it
    queue, found = [(0, schema.root)], []

    def failing(node: int, name: str) -> Iterator[tuple[int, list[_Pair]]]:
        for at, (given, target) in enumerate(graph.out(node)):
            options = [(target, edge.target) for edge in edges[name] if admits(label(edge), given)]
            if all(is_false(target, nodes[other]) for _, other in options):
                yield at, options

    def report(pair: _Pair, cause: str) -> None:
        found.append(f"{_place(graph, pair, parents)} as {printer.name(pair[1])}: {cause}")

    for exhaustive in (False, True):  # the first failing edges may only lead in a circle
        for node, name in queue:
            broken = next((one for one in constraints[name] if is_false(node, system.concept(one))), None)
            bad = list(failing(node, name))
            if (stray := next((at for at, options in bad if not options), None)) is not None:
                report(
                    (node, name),
                    f"no edge of the schema allows {printer.term(constant_of(graph.out(node)[stray][0]))[:200]}",
                )
            elif broken:
                report((node, name), f"fails {printer.concept(broken)}")
            else:
                for at, pair in ((at, pair) for at, options in (bad if exhaustive else bad[:1]) for pair in options):
                    queue += [pair] * (pair not in parents)
                    parents.setdefault(pair, ((node, name), at))
            if len(found) == _MAX_FAULTS:
                break
        if found:
            break
    return found


def _place(graph: DataGraph, pair: _Pair, parents: dict[_Pair, tuple[_Pair, int] | None]) -> str:
    if graph.notation == "name":
        return printer.name(graph.names[pair[0]])
    steps = []
    while parent := parents[pair]:
        pair, at = parent
        steps.append(_step(graph, graph.out(pair[0]), at))
    path = "".join(reversed(steps))
    return f"/*{path}" if graph.notation == "xpath" else path or "the root"


def _step(graph: DataGraph, edges: list[tuple[EdgeLabel, int]], at: int) -> str:
    label, target = edges[at]
    text = label if isinstance(label, str) else printer.term(constant_of(label))
    if target == LEAF:
        return ""
    if graph.notation == "pointer":
        return "/" + text.replace("~", "~0").replace("/", "~1")
    return (
        f"/{text}"
        if text.startswith("@")
        else f"/{text}[{sum(one == label and other != LEAF for one, other in edges[: at + 1])}]"
    )
