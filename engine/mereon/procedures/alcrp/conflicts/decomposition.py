"""Splits a component further, after fixing the choices that need not be searched.

A choice atom that no model makes true is set to false, as a failed literal is. One whose truth can violate no
constraint is set to true, as a pure literal is. Left open, either would tie together all assumptions that offer it.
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
    """Smaller components with the same conflicts. If there are queries, only the components that have one.

    `allows` says whether some model makes an atom true.
    """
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


def _harmful(rules: list[GroundRule], unwanted: Collection[int]) -> set[int]:
    """The literals whose truth can help to violate a constraint or to derive one of the unwanted atoms."""
    bodies: defaultdict[int, list[int]] = defaultdict(list)
    for head, body in rules:
        bodies[abs(head)] += body
    found: set[int] = set()
    stack = [*bodies[0], *unwanted]
    while stack:
        if (literal := stack.pop()) not in found:
            found.add(literal)
            stack += [inner if literal > 0 else -inner for inner in bodies[abs(literal)]]
    return found
