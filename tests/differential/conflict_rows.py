"""Checks the answer to `conflicts` by asking which parts of the facts have a model."""

from itertools import combinations

from differential.definitions import declares
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts
from mereon.language.trees import find, individuals
from reference.model_sizes import is_exhaustive
from reference.semantics import Semantics

MOST_ASSERTIONS = 9  # whose subsets are all tried
SPARE = 3


def _parts(statements):
    """The axioms, and the conjuncts of the facts."""
    axioms = [one for one in statements if not isinstance(one, s.Facts | s.Default | s.Prefer | s.Description)]
    stated = [assertion for one in statements if isinstance(one, s.Facts) for assertion in one.pattern]
    return axioms, list(dict.fromkeys(part for assertion in stated for part in conjuncts(assertion)))


def _names(tree):
    """As a row has them: sorted, and without blank nodes."""
    return tuple(sorted(name for name in individuals(tree) if not name.startswith("_:")))


def is_local(statements):
    """Whether a conflict can involve only the individuals that its assertions name."""
    return not (declares(statements, "closed") or individuals(tuple(_parts(statements)[0])))


def fault(rows, statements, has_model):
    """What is wrong, if anything. The facts about each row must clash, and none without one name from each row."""
    axioms, assertions = _parts(statements)

    def is_possible(names):
        return has_model([*axioms, *(s.Facts((one,)) for one in assertions if set(_names(one)) <= set(names))])

    for row in set(rows):
        if is_possible(row):
            return f"the facts about {row} have a model"
    rest = set(individuals(tuple(assertions))) - {row[0] for row in rows if row}
    return f"the facts about {sorted(rest)} have no model" if all(rows) and not is_possible(rest) else None


def by_reference(statements):
    """The set of rows, or None if the reference cannot be sure. Stated values have rules of their own."""
    axioms, assertions = _parts(statements)
    if len(assertions) > MOST_ASSERTIONS or find(tuple(assertions), c.Chain):
        return None
    world, found = Semantics(axioms, assertions, SPARE), []
    for size in range(len(assertions) + 1):
        for some in map(set, combinations(assertions, size)):
            if not any(smaller <= some for smaller in found) and not world.possible(some):
                found.append(some)
    return {_names(tuple(some)) for some in found} if is_exhaustive(world) else None
