"""Fixpoints by iteration, and conformance by striking pairs off the full relation."""

from itertools import product

from mereon.language import concepts as c
from mereon.language import statements as s


def admits(role, label):
    """Only for the labels and tests that the random schemas use. A role of a concept is its own label."""
    match role:
        case c.LiteralLabel(constant):
            return constant.value == label
        case c.FormulaRole(c.IsKind(_, kind)):
            return isinstance(label, str) == (kind == "string")
        case c.FormulaRole(c.Comparison((_, c.Number(limit)), ("<",))):
            return not isinstance(label, str) and label < limit
        case c.RoleName(name):
            return name == label
    assert role == c.AnyLabel(), role
    return True


def extension(concept, edges, members=None, given=None):
    """`edges` lists for each node its labels and targets, and `members` has the nodes of each concept name."""
    nodes, given = set(range(len(edges))), given or {}

    def of(part, **more):
        return extension(part, edges, members, given | more)

    def counts(alternatives):
        fillers = [(role, of(filler)) for role, filler in alternatives]
        return [
            sum(any(admits(role, label) and y in inside for role, inside in fillers) for label, y in own)
            for own in edges
        ]

    match concept:
        case c.Thing() | c.Nothing():
            return nodes if concept == c.Thing() else set()
        case c.Named(name):
            return members.get(name, set())
        case c.Recursion(name):
            return given[name]
        case c.Not(operand):
            return nodes - of(operand)
        case c.And(operands):
            return nodes.intersection(*map(of, operands))
        case c.Or(operands):
            return set().union(*map(of, operands))
        case c.Some(role, filler):
            return of(c.Counting("min", 1, ((role, filler),)))
        case c.Only(role, filler):
            return of(c.Counting("max", 0, ((role, c.Not(filler)),)))
        case c.Counting(bound, number, alternatives):
            fits = {"min": number.__le__, "max": number.__ge__, "exactly": number.__eq__}[bound]
            return {x for x, count in enumerate(counts(alternatives)) if fits(count)}
    found = nodes if concept.kind == "nu" else set()
    while found != (found := of(concept.body, **{concept.variable: found})):
        pass
    return found


def conforms(edges, schema):
    arrows = [item for item in schema.items if isinstance(item, s.SchemaEdge)]
    pairs = set(product(range(len(edges)), {schema.root, *(end for one in arrows for end in (one.source, one.target))}))
    for item in schema.items:
        if isinstance(item, s.NodeConstraint):
            pairs -= {(x, item.node) for x in set(range(len(edges))) - extension(item.concept, edges)}

    def is_followed(x, node):
        return all(
            any(one.source == node and admits(one.label, label) and (y, one.target) in pairs for one in arrows)
            for label, y in edges[x]
        )

    while pairs != (pairs := {pair for pair in pairs if is_followed(*pair)}):
        pass
    return (0, schema.root) in pairs


def all_graphs(size, labels):
    possible = list(product(labels, range(size)))
    for choice in product(range(2 ** len(possible)), repeat=size):
        yield [[edge for bit, edge in enumerate(possible) if mask >> bit & 1] for mask in choice]
