"""Splits a cell further, by taking away the choices that are none.

A choice that no model makes, or one that can do no harm, would otherwise tie together all the probes that offer it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection

from mereon.reasoning.conflicts.slicing import DEAD_GAP, GAP, JOINT, SOLO, Cell, Shape, Slicer
from mereon.solvers.ground import Rule


def decompose(shape: Shape, allows: Callable[[int], bool]) -> list[Cell]:
    """Cells with the same conflicts as a shape. If it has solos, only the cells with one of them."""
    never = {atom for atom in {-head for head, _ in shape.rules if head < 0} if not allows(atom)}
    rules = [
        (0 if head in never else head, body)
        for head, body in shape.rules
        if -head not in never and never.isdisjoint(body)
    ]
    harmful = _harmful(rules, [*shape.marked(GAP, DEAD_GAP), *shape.debts()])
    rules = [(head if -head in harmful else abs(head), body) for head, body in rules]
    kinds = dict(shape.marks)
    solos = set(shape.marked(SOLO))
    cells = Slicer(rules, kinds | dict.fromkeys(solos, JOINT)).cells
    return [
        Cell(inner._replace(marks=tuple((atom, kinds[atoms[atom]]) for atom, _ in inner.marks)), atoms)
        for inner, atoms in cells
        if not solos or not solos.isdisjoint(atoms)
    ]


def _harmful(rules: list[Rule], gaps: Collection[int]) -> set[int]:
    """The literals whose truth can help to violate a constraint or to derive one of the gaps."""
    bodies: defaultdict[int, list[int]] = defaultdict(list)
    for head, body in rules:
        bodies[abs(head)] += body
    found: set[int] = set()
    stack = [*bodies[0], *gaps]
    while stack:
        if (literal := stack.pop()) not in found:
            found.add(literal)
            stack += [inner if literal > 0 else -inner for inner in bodies[abs(literal)]]
    return found
