"""Finds the conflicts of a small street by trying every subset of its assertions in every interpretation.

Each individual is a box on a line, with a height. The axioms ask for no successors, so the named individuals suffice.
"""

from itertools import combinations, product
from typing import NamedTuple

NAMES = ("A", "B")


class World(NamedTuple):
    boxes: dict  # of the individuals that are there: left, right and height
    holds: set  # pairs of an individual and a concept name
    edges: set

    def touching(self, x):
        left, right, _ = self.boxes[x]
        return [y for y, box in self.boxes.items() if box[0] == right or box[1] == left]

    def successors(self, x):
        return [y for start, y in self.edges if start == x]

    def has(self, x, name):
        return (x, name) in self.holds


# Each with its truth at one individual.
AXIOMS = {
    "A <= not B": lambda w, x: not (w.has(x, "A") and w.has(x, "B")),
    "A <= not touches some A": lambda w, x: not w.has(x, "A") or not any(w.has(y, "A") for y in w.touching(x)),
    "B <= not touches some Thing": lambda w, x: not w.has(x, "B") or not w.touching(x),
    "A <= touches only B": lambda w, x: not w.has(x, "A") or all(w.has(y, "B") for y in w.touching(x)),
    "[height > 2] <= A": lambda w, x: w.boxes[x][2] <= 2 or w.has(x, "A"),
    "B <= [height < 3]": lambda w, x: not w.has(x, "B") or w.boxes[x][2] < 3,
    "A <= not [touches.height = 1]": lambda w, x: not w.has(x, "A") or all(w.boxes[y][2] != 1 for y in w.touching(x)),
    "A <= r only B": lambda w, x: not w.has(x, "A") or all(w.has(y, "B") for y in w.successors(x)),
    "Thing <= r max 1 Thing": lambda w, x: len(w.successors(x)) <= 1,
    "A <= touches max 1 Thing": lambda w, x: not w.has(x, "A") or len(w.touching(x)) <= 1,
    "Thing <= touches max 1 B": lambda w, x: sum(w.has(y, "B") for y in w.touching(x)) <= 1,
    "A <= not [this.height < that.height] some not B": lambda w, x: (
        not w.has(x, "A") or all(w.has(y, "B") for y, box in w.boxes.items() if box[2] > w.boxes[x][2])
    ),
    "Thing <= A or B": lambda w, x: w.has(x, "A") or w.has(x, "B"),
}


def _subsets(items):
    return (some for size in range(len(items) + 1) for some in combinations(items, size))


def _has_model(axioms, assertions, boxes):
    """An assertion is `(x, name, truth)` or an edge `(x, y)`."""
    edges = {one for one in assertions if len(one) == 2}
    for holds in map(set, _subsets(list(product(boxes, NAMES)))):
        world = World(boxes, holds, edges)
        if all(world.has(*one[:2]) == one[2] for one in assertions if len(one) == 3) and all(
            AXIOMS[axiom](world, x) for axiom in axioms for x in boxes
        ):
            return True
    return False


def conflicts(axioms, assertions, boxes):
    """The names and the assertions of each. `boxes` has one box or more for each individual."""
    found = []
    for names in _subsets(sorted(boxes)):
        about = [one for one in assertions if set(one if len(one) == 2 else one[:1]) <= set(names)]
        for chosen, some in product(product(*(boxes[name] for name in names)), _subsets(about)):
            placed = dict(zip(names, chosen, strict=True))
            is_new = not any(own <= placed.items() and said <= set(some) for own, said in found)
            if is_new and not _has_model(axioms, some, placed):
                found.append((set(placed.items()), frozenset(some)))
    doubles = {((name,), frozenset()) for name, own in boxes.items() if len(own) > 1}
    return doubles | {(tuple(sorted(name for name, _ in placed)), said) for placed, said in found}
