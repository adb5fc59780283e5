"""RCC8 networks by the composition table on all triples."""

from functools import cache
from itertools import combinations

from mereon.backends.domains import rcc8_labels
from mereon.backends.solvers.program_loader import load


@cache
def table():
    control = load(["rcc8/relations", "rcc8/table"], "")
    control.ground([("base", [])])
    return {tuple(map(str, atom.symbol.arguments)) for atom in control.symbolic_atoms.by_signature("composition", 3)}


def minimal_labels(size, constraints):
    """By pair, the relations in some scenario. None if there is none."""
    facts = [f"region(0..{size - 1}). #show scenario/3."]
    for at, (x, y, label, _) in enumerate(constraints):
        facts += [f"relates({x},{y},{at}).", *(f"member({at},{one})." for one in rcc8_labels.relations(label))]
    control = load(["rcc8/relations", "rcc8/table", "rcc8/triples"], "".join(facts), ["0", "--enum-mode=brave"])
    control.ground([("base", [])])
    atoms = []
    if not control.solve(on_model=lambda model: atoms.append(model.symbols(shown=True))).satisfiable:
        return None
    found = dict.fromkeys(combinations(range(size), 2), 0)
    for x, y, relation in (atom.arguments for atom in atoms[-1]):
        if x < y:
            found[x.number, y.number] |= rcc8_labels.label([relation.name])
    return found


def is_solution(size, constraints, scenario):
    """Pairs that the scenario does not list are dc. A triple with two of those is in the table whatever the third."""
    tied = [{x: "eq"} for x in range(size)]
    for (x, y), label in scenario.items():
        (tied[x][y],) = rcc8_labels.relations(label)
        tied[y][x] = rcc8_labels.converse_relation(tied[x][y])
    allowed = table()
    return all(tied[x].get(y, "dc") in rcc8_labels.relations(label) for x, y, label, _ in constraints) and all(
        (tied[x][y], second, tied[x].get(z, "dc")) in allowed
        for y in range(size)
        for x in tied[y]
        for z, second in tied[y].items()
    )
