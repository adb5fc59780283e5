"""The concrete domains behind one interface: evaluate a test on known values, or solve for unknown ones."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, Protocol, cast

from mereon.backends.algorithms.partition import Partition
from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.backends.domains import arithmetic, images, point_sets, shapes
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.language.vocabulary import Vocabulary


class Domain(Protocol):
    """Raises UndecidedError where it has no proof."""

    def solution(self, constraints: Sequence[ValueConstraint]) -> dict[UnknownValue, c.Formula] | None:
        """For each unknown a formula that pins its value down, or None if there is no solution."""


def evaluate(formula: c.Formula, values: Mapping[Any, object], vocabulary: Vocabulary) -> bool | None:
    """The formula's truth, or None if that needs a solver. `values` has the constants for its chains or variables."""

    def test(atom: c.Formula) -> bool | None:
        terms = (atom.left, atom.right) if isinstance(atom, c.Topology) else getattr(atom, "operands", ())
        given = [values.get(term, term) if isinstance(term, c.Chain | c.Variable) else term for term in terms]
        if len(known := [one for one in given if isinstance(one, shapes.Known)]) == len(given) > 0:
            types = [vocabulary.types[term.feature] for term in terms if isinstance(term, c.Chain)]
            if vocabulary.tolerances and "region" in types and "shape" not in types and c.Shape not in map(type, known):
                return None
            if isinstance(atom, c.Comparison):
                return all(
                    shapes.holds(x, symbol, y) for symbol, (x, y) in zip(atom.operators, pairwise(known), strict=True)
                )
            return (
                shapes.relation(*known) in atom.relations
                if isinstance(atom, c.Topology) and c.Shape in map(type, known)
                else None
            )
        if isinstance(atom, c.Comparison) and len(files := [one for one in given if isinstance(one, c.Image)]) == len(
            given
        ):
            pictures = images.Pictures(vocabulary.thresholds)
            return all(
                pictures.holds(x, symbol, y) for symbol, (x, y) in zip(atom.operators, pairwise(files), strict=True)
            )
        return None if known or any(isinstance(one, c.Image) for one in given) else arithmetic.compare(atom, values)

    return arithmetic.truth(formula, test)


def fits(value: c.Term, kind: str) -> bool:
    """Whether a feature of this type can have the constant as its value."""
    if isinstance(value, c.Number):
        return kind != "integer" or value.value.denominator == 1
    return not (isinstance(value, c.Shape) and shapes.is_empty(value))


def domain_of(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Domain:
    """For constraints that share their unknowns, and so are of one kind."""
    kinds = {unknown.type for constraint in constraints for unknown in constraint.unknowns()}
    if kinds & {"shape", "region"}:
        return point_sets
    if "image" in kinds:
        return images.Pictures(vocabulary.thresholds)
    from mereon.backends.solvers import smt

    return smt


def minimal_clash(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> list[int] | None:
    """The positions of some constraints that have no solution, or None if all together have one."""
    domain = domain_of(constraints, vocabulary)

    def clashes(positions: list[int]) -> bool:
        try:
            return bool(positions) and domain.solution([constraints[position] for position in positions]) is None
        except UndecidedError:
            return False

    return None if domain.solution(constraints) is not None else minimal_subset(range(len(constraints)), clashes)


def groups(constraints: Sequence[ValueConstraint]) -> list[list[int]]:
    """The positions of the constraints, in groups that share no unknown."""
    linked: Partition[object] = Partition()
    for position, constraint in enumerate(constraints):
        linked.join(position, *constraint.unknowns())
    return cast(list[list[int]], linked.groups(range(len(constraints))))


def solve(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> dict[UnknownValue, c.Formula]:
    """Values for constraints of any kinds that are known to have a solution."""
    found: dict[UnknownValue, c.Formula] = {}
    for group in ([constraints[position] for position in positions] for positions in groups(constraints)):
        found |= domain_of(group, vocabulary).solution(group) or {}
    return found
