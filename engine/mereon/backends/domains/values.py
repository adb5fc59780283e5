"""The list of concrete domains, and the functions through which the rest of Mereon uses them.

Each function finds the domain that a value or a test belongs to. A test that no domain supports is never guessed:
`evaluate` gives None for it, and `solution` raises UndecidedError.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from mereon.backends.algorithms.partition import Partition
from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.backends.domains import arithmetic, measures
from mereon.backends.domains.concrete_domain import ConcreteDomain, KnownTest, Solution
from mereon.backends.domains.image_domain import ImageDomain
from mereon.backends.domains.scalar_domains import NumberDomain, StringDomain
from mereon.backends.domains.shape_domain import ShapeDomain
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.trees import find, rewrite
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.language.vocabulary import Vocabulary

DOMAINS: list[ConcreteDomain] = [
    NumberDomain(),
    StringDomain(),
    ShapeDomain(),
    ImageDomain(),
]

_COMPUTED = (c.Arithmetic, c.Minus, c.Bound, c.Measure)  # these terms stand for numbers
NO_MEASURE_OF_FORMULA = "a `shape` formula cannot be measured; give it as `wkt`"


def domain_of_type(kind: str) -> ConcreteDomain | None:
    """The domain in which a feature of this type has its values."""
    return next((domain for domain in DOMAINS if kind in domain.signature.types), None)


def domain_of_value(value: object) -> ConcreteDomain | None:
    """The domain of a constant, of an arithmetic term, or of a value that is still to be found."""
    if isinstance(value, UnknownValue):
        return domain_of_type(value.type)
    kind = c.Number if isinstance(value, _COMPUTED) else type(value)
    for domain in DOMAINS:
        if kind in domain.signature.constants:
            return domain
    return None


def fits(value: c.Term, kind: str) -> bool:
    """Whether a feature of this type can have the constant as its value. A variable always fits."""
    domain = domain_of_value(value)
    return domain is None or domain.admits(value, kind)


def files_in(tree: object) -> list[Path]:
    """The files on which the constants in a tree depend, such as those of images."""
    constants = find(tree, c.QuotedConstant)
    return [file for one in constants if (domain := domain_of_value(one)) for file in domain.files(one)]


def evaluate(formula: c.Formula, values: Mapping[Any, object], vocabulary: Vocabulary) -> bool | None:
    """The formula's truth, or None if that needs a solver. `values` has the constants for its chains or variables."""

    def truth(test: c.Formula) -> bool | None:
        if not isinstance(test, c.Comparison | c.Topology):
            return None
        operands = [values.get(term) if isinstance(term, c.Chain | c.Variable) else term for term in _operands(test)]
        if UnknownValue in map(type, operands) or not (domain := _domain_of_test(test, operands)):
            return None
        taken = measures.taken(test, values, vocabulary)
        return domain.evaluate(KnownTest(test, operands, {**values, **taken} if taken else values), vocabulary)

    return arithmetic.truth(formula, truth)


def decide(formula: c.Formula, values: Mapping[Any, Any], vocabulary: Vocabulary) -> bool:
    """The truth of a formula whose values are all known, from a solver if need be. Raises UndecidedError."""
    if (truth := evaluate(formula, values, vocabulary)) is not None:
        return truth
    closed = rewrite(formula, lambda node: values[node] if isinstance(node, c.Chain | c.Variable) else node)
    return solution([ValueConstraint(closed, True, {})], vocabulary) is not None


def solution(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution | None:
    """Values that satisfy the constraints, or None if there are none. Raises UndecidedError.

    One solver must serve them all. `groups` separates those that can be solved apart.
    """
    constraints = [_measured(one, vocabulary) for one in constraints]
    return _solving_domain(constraints).solution(constraints, vocabulary)


def _measured(constraint: ValueConstraint, vocabulary: Vocabulary) -> ValueConstraint:
    """The constraint with numbers in the place of its measures."""
    if not measures.measures_in(constraint.formula):
        return constraint
    given: dict[c.Term, object] = {c.Variable(name): value for name, value in constraint.values.items()}
    taken = measures.taken(constraint.formula, given, vocabulary)
    formula = rewrite(constraint.formula, lambda node: taken.get(node, node) if isinstance(node, c.Measure) else node)
    if left := measures.measures_in(formula):
        has_formula = any(isinstance(given.get(term, term), c.Shape) for one in left for term in one.operands)
        raise UndecidedError(NO_MEASURE_OF_FORMULA if has_formula else "a geometry that is measured is not stated")
    return constraint._replace(formula=formula)


def _operands(test: c.Comparison | c.Topology | c.IsKind) -> tuple[c.Term, ...]:
    if isinstance(test, c.Comparison):
        return test.operands
    return (test.left, test.right) if isinstance(test, c.Topology) else (test.operand,)


def _tests(formula: c.Formula) -> Iterator[c.Comparison | c.Topology | c.IsKind]:
    """The atomic tests of a formula, without those that define a shape."""
    match formula:
        case c.Negation(inner) | c.Quantified(_, _, inner):
            yield from _tests(inner)
        case c.Conjunction(parts) | c.Disjunction(parts):
            yield from (test for part in parts for test in _tests(part))
        case c.Comparison() | c.Topology() | c.IsKind():
            yield formula


def _domain_of_test(test: c.Formula, operands: Sequence[object]) -> ConcreteDomain | None:
    domain, *others = map(domain_of_value, operands)
    return domain if domain and others.count(domain) == len(others) and domain.supports(test) else None


def _solving_domain(constraints: Sequence[ValueConstraint]) -> ConcreteDomain:
    involved: set[ConcreteDomain | None] = set()
    for constraint in constraints:
        involved.update(map(domain_of_value, constraint.unknowns()))
        for test in _tests(constraint.formula):
            operands = [constraint.values[one.name] if isinstance(one, c.Variable) else one for one in _operands(test)]
            involved.add(_domain_of_test(test, operands))
    if None in involved:
        raise UndecidedError("no concrete domain supports one of the tests on values")
    domains = [domain for domain in DOMAINS if domain in involved] or DOMAINS[:1]
    if len({domain.solver or domain for domain in domains}) > 1:
        raise UndecidedError(f"no solver takes tests on {' and '.join(domain.name for domain in domains)} together")
    return domains[0]


def minimal_clash(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> list[int] | None:
    """The positions of some constraints that have no solution, or None if all together have one."""
    constraints = [_measured(one, vocabulary) for one in constraints]
    domain = _solving_domain(constraints)

    def clashes(positions: list[int]) -> bool:
        try:
            return bool(positions) and domain.solution([constraints[at] for at in positions], vocabulary) is None
        except UndecidedError:
            return False

    is_solvable = domain.solution(constraints, vocabulary) is not None
    return None if is_solvable else minimal_subset(range(len(constraints)), clashes)


def groups(constraints: Sequence[ValueConstraint]) -> list[list[int]]:
    """The positions of the constraints, in groups that share no unknown."""
    linked: Partition[object] = Partition()
    for position, constraint in enumerate(constraints):
        linked.join(position, *constraint.unknowns())
    return cast(list[list[int]], linked.groups(range(len(constraints))))


def solve(constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution:
    """Values for constraints of any domains that are known to have a solution."""
    found: Solution = {}
    for group in ([constraints[position] for position in positions] for positions in groups(constraints)):
        found |= solution(group, vocabulary) or {}
    return found
