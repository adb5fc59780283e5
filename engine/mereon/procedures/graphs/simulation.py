"""The polynomial test for subsumption between schemas, by `programs/graphs/simulation.lp`.

A simulation proves the subsumption. That there is none refutes it only if neither schema has constraints.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import count

from mereon.backends.solvers import answer_sets
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find
from mereon.procedures.graphs.equation_system import parts_of


def _local(concept: c.Concept) -> Iterator[tuple[str, c.Role]]:
    """The local constraints that together say the same, if there are such."""
    match concept:
        case c.Some(role, c.Thing()) | c.Counting("min", 1, ((role, c.Thing()),)):
            yield "some", role
        case c.Only(role, c.Nothing()) | c.Not(c.Some(role, c.Thing())) | c.Counting("max", 0, ((role, c.Thing()),)):
            yield "none", role
        case c.Counting("max" | "exactly" as bound, 1, ((role, c.Thing()),)):
            yield from [("single", role), ("some", role)][: 1 + (bound == "exactly")]


def subsumed(
    below: s.Schema,
    above: s.Schema,
    label: Callable[[c.Role], c.Role],
    edge_types: Callable[[frozenset[c.Role]], Sequence[frozenset[c.Role]]],
) -> bool | None:
    """None where the simulation is not conclusive."""
    numbers: defaultdict[Hashable, int] = defaultdict(count().__next__)
    lines = [f"roots({numbers[0, below.root]},{numbers[1, above.root]})."]
    for side, (edges, constraints) in enumerate(map(parts_of, (below, above))):
        for name, own in edges.items():
            node = numbers[side, name]
            lines += [f"edge({node},{numbers[label(edge.label)]},{numbers[side, edge.target]})." for edge in own]
            for concept in constraints[name]:
                local = [(kind, numbers[label(role)]) for kind, role in _local(concept)]
                lines += [f"constraint({node},{numbers[one]}).{one[0]}({numbers[one]},{one[1]})." for one in local]
                lines += [] if local else [f"constraint({node},{numbers[concept]})."]
    tests = frozenset(key for key in numbers if isinstance(key, c.Role))
    for number, edge_type in enumerate(edge_types(tests)):
        lines += [f"admits({numbers[test]},{number})." for test in edge_type]
    if answer_sets.satisfiable(["graphs/simulation"], "".join(lines)):
        return True
    return None if find((below, above), s.NodeConstraint) else False
