"""Turns the measures of geometries that are not stated into unknown real numbers.

`area(?0) < 40`, for an unknown region, becomes `?area < 40 and ?area > 0`. How such numbers depend on the relations
between the geometries is said by further constraints, which `measures.lp` adds.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction

from mereon.backends.domains import measures
from mereon.language import concepts as c
from mereon.language.trees import rewrite, variables
from mereon.language.value_constraints import UnknownValue, ValueConstraint

_ZERO = c.Number(Fraction(0))


def with_unknown_measures(constraints: Sequence[ValueConstraint]) -> list[ValueConstraint]:
    """The constraints in the same order. The new unknowns have negative numbers."""
    numbers: dict[Hashable, UnknownValue] = {}
    return [_replaced(one, numbers) if measures.measures_in(one.formula) else one for one in constraints]


def _replaced(constraint: ValueConstraint, numbers: dict[Hashable, UnknownValue]) -> ValueConstraint:
    values, signs = dict(constraint.values), list[c.Formula]()

    def replace(node: object) -> object:
        if not isinstance(node, c.Measure):
            return node
        operands = frozenset(values[one.name] if isinstance(one, c.Variable) else one for one in node.operands)
        unknown = [one for one in operands if isinstance(one, UnknownValue)]
        if not unknown or c.Shape in map(type, operands):
            return node
        if node.name == "distance" and len(operands) == 1:
            return _ZERO
        number = numbers.setdefault((node.name, operands), UnknownValue(-1 - len(numbers), "real"))
        values[name := str(number.number)] = number
        is_positive = node.name != "distance" and unknown[0].type == "region"
        signs.append(c.Comparison((c.Variable(name), _ZERO), (">" if is_positive else ">=",)))
        return c.Variable(name)

    test = rewrite(constraint.formula, replace)
    formula = c.Conjunction((test if constraint.positive else c.Negation(test), *signs))
    return ValueConstraint(formula, True, {name: values[name] for name in variables(formula)})
