"""Splits a cell further, by taking away the choices that are none.

A choice that no model makes, or one that can do no harm, would otherwise tie together all the probes that offer it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection

from mereon.backends.solvers.ground import GroundRule
from mereon.procedures.alcrp.conflicts.slicing import (
    DEAD_END,
    QUERY,
    REFINEMENT,
    SHARED,
    CanonicalComponent,
    Component,
    Slicer,
)


def decompose(canonical: CanonicalComponent, allows: Callable[[int], bool]) -> list[Component]:
    """Cells with the same conflicts as a shape. If it has solos, only the cells with one of them."""
    never = {atom for atom in {-head for head, _ in canonical.rules if head < 0} if not allows(atom)}
    rules = [
        (0 if head in never else head, body)
        for head, body in canonical.rules
        if -head not in never and never.isdisjoint(body)
    ]
    harmful = _harmful(rules, [*canonical.marked(REFINEMENT, DEAD_END), *canonical.theory_atoms()])
    rules = [(head if -head in harmful else abs(head), body) for head, body in rules]
    kinds = dict(canonical.marks)
    queries = set(canonical.marked(QUERY))
    components = Slicer(rules, kinds | dict.fromkeys(queries, SHARED)).components
    return [
        Component(inner._replace(marks=tuple((atom, kinds[atoms[atom]]) for atom, _ in inner.marks)), atoms)
        for inner, atoms in components
        if not queries or not queries.isdisjoint(atoms)
    ]


def _harmful(rules: list[GroundRule], open_refinements: Collection[int]) -> set[int]:
    """The literals whose truth can help to violate a constraint or to derive one of the gaps."""
    bodies: defaultdict[int, list[int]] = defaultdict(list)
    for head, body in rules:
        bodies[abs(head)] += body
    found: set[int] = set()
    stack = [*bodies[0], *open_refinements]
    while stack:
        if (literal := stack.pop()) not in found:
            found.add(literal)
            stack += [inner if literal > 0 else -inner for inner in bodies[abs(literal)]]
    return found
