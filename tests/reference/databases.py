"""A model checker for a finite database that is written as assertions.

Its shapes must be unions of boxes, segments and points parallel to the axes. Then the coordinates that occur,
and a point between each two, tell all shapes apart.
"""

import operator
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts, told
from mereon.language.trees import find

OPERATORS = {
    **{"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"within": operator.le, "contains": operator.ge},
    **{"intersects": lambda one, other: bool(one & other), "disjoint": lambda one, other: not one & other},
}


class Database:
    """`context` has the concepts that will be checked."""

    def __init__(self, assertions, context):
        marks = sorted({Fraction(0), *(number.value for number in find((tuple(assertions), context), c.Number))})
        self.axis = [marks[0] - 1, *marks, *((low + high) / 2 for low, high in pairwise(marks)), marks[-1] + 1]
        self.members, self.edges, self.values, self.aliases = defaultdict(set), defaultdict(set), {}, {}
        for fact in (part for assertion in assertions for part in conjuncts(assertion)):
            x = fact.subject.name
            if isinstance(fact, s.Related):
                self.edges[fact.role].add((x, fact.target.name))
                self.edges[c.Inverse(fact.role)].add((fact.target.name, x))
            elif isinstance(fact.concept, c.Nominal):
                self.aliases[x] = fact.concept.subject.name
            else:
                self.members[fact.concept].add(x)
                self.members[c.Thing()].add(x)
                if value := told(fact):
                    self.values[x, value.feature] = self.term(value.value, {})

    def successors(self, x, role):
        if isinstance(role, c.FormulaRole):
            return [y for y in self.members[c.Thing()] if self.formula(role.formula, {"this": x, "that": y})]
        return [y for source, y in self.edges[role] if source == x]

    def holds(self, x, concept):
        match concept:
            case c.And(operands):
                return all(self.holds(x, operand) for operand in operands)
            case c.Nominal(subject):
                return x == subject.name
            case c.Some(role, filler):
                return any(self.holds(y, filler) for y in self.successors(x, role))
            case c.Only(role, filler):
                return all(self.holds(y, filler) for y in self.successors(x, role))
            case c.Bracket(formula):
                return self.formula(formula, {None: x})
        return x in self.members[concept]

    def satisfies(self, statement):
        everything = self.members[c.Thing()]
        match statement:
            case s.Inclusion(below, above):
                return all(self.holds(x, above) for x in everything if self.holds(x, below))
            case s.FunctionalRole(name, ends) | s.PlainRole(name, ends):
                pairs = self.edges[c.RoleName(name)]
                is_function = len(dict(pairs)) == len(pairs) or isinstance(statement, s.PlainRole)
                return is_function and all(
                    self.holds(x, end) for pair in pairs for x, end in zip(pair, ends or (), strict=False)
                )
        return True

    def reached(self, chain, roots):
        nodes = [roots[chain.root]]
        for role in chain.roles:
            nodes = [y for x in nodes for y in self.successors(x, role)]
        return [self.values[x, chain.feature] for x in nodes if (x, chain.feature) in self.values]

    def formula(self, formula, roots):
        """No chain over a role may occur twice."""
        chains = find(formula, c.Chain)
        choices = product(*(self.reached(chain, roots) for chain in chains))
        return any(self.truth(formula, dict(zip(chains, choice, strict=True))) for choice in choices)

    def truth(self, formula, given):
        match formula:
            case c.Defined():
                return True
            case c.Negation(operand):
                return not self.truth(operand, given)
            case c.Conjunction(operands) | c.Disjunction(operands):
                return (all if isinstance(formula, c.Conjunction) else any)(self.truth(one, given) for one in operands)
        sides = pairwise(self.term(operand, given) for operand in formula.operands)
        return all(OPERATORS[symbol](*pair) for symbol, pair in zip(formula.operators, sides, strict=True))

    def term(self, term, given):
        match term:
            case c.Number(value):
                return value
            case c.Arithmetic(symbol, left, right):
                return OPERATORS[symbol](self.term(left, given), self.term(right, given))
            case c.Shape(formula):
                points = product(self.axis, repeat=2)
                return frozenset((x, y) for x, y in points if self.truth(formula, {c.Bound("x"): x, c.Bound("y"): y}))
            case c.Geometry("POINT(0 0)"):
                return frozenset([(0, 0)])
        return given[term]
