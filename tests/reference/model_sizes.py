"""When it proves something that `Semantics` finds no model.

Take any model, and keep only the named individuals and the witnesses that the facts and the question ask for. What is
said of all elements still holds of fewer. So if nothing asks for a witness of all elements, a model of that size exists
where any does. `a : r some (r min 2 A)` needs three unnamed elements. For `A <= r some B` no bound is claimed.
"""

from math import inf

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, walk
from reference import values


def is_exhaustive(world):
    """Whether every question that had no model in this `Semantics` has none at all."""
    statements, _ = world.trees
    if not _has_all_cases(world):
        return False
    stated = sum(witnesses(one, True) for one in statements) + (not world.names)
    return all(
        stated + sum(witnesses(one, True) for one in true) + sum(witnesses(one, False) for one in false) <= world.spare
        for (true, false), possible in world.known.items()
        if not possible
    )


def _has_all_cases(world):
    """Whether only the number of elements restricts the models: not the values, nor a cautious reading."""
    nodes = world.nodes

    def is_covered(test):
        kinds = {world.types[chain.feature] for chain in find(test, c.Chain)}
        return kinds <= {"region"} or values.is_simple(test)

    return (
        all(is_covered(test) for kind in (c.Comparison, c.IsKind, c.Quantified) for test in nodes[kind])
        and not any(one.kind == "literals" for one in nodes[s.Declaration])
        and not any(len({role for role, _ in one.alternatives}) > 1 for one in nodes[c.Counting])
        and not any(chain.roles for role in nodes[c.FormulaRole] for chain in find(role, c.Chain))
    )


def _of_all(needed):
    return inf if needed else 0


def witnesses(tree, true):
    """How many unnamed elements keep a statement or a question true, or false."""
    match tree:
        case s.Member(_, concept):
            return _successors(concept, true)
        case s.Related():
            return 0
        case s.Holds(formula):
            return _successors(c.Bracket(formula), true)
        case s.Facts(pattern) | (tuple() as pattern):
            needed, blanks = [witnesses(one, true) for one in pattern], len(find(pattern, c.Blank))
            return blanks + sum(needed) if true else _of_all(max(needed)) if blanks else max(needed)
        case s.Inclusion(below, above):
            return witnesses(c.And((below, c.Not(above))), not true)
        case s.Equivalence(left, right):
            return max(witnesses(s.Inclusion(left, right), true), witnesses(s.Inclusion(right, left), true))
        case s.View(name, concept):
            return witnesses(s.Equivalence(c.Named(name), concept), true)
        case s.Unsupported() | s.FunctionalRole(_, _, True):
            return inf
        case s.FunctionalRole(_, ends) | s.PlainRole(_, ends) if ends:
            needed = max(_successors(end, true) for end in ends)
            return _of_all(needed) if true else 3 + needed
        case s.RoleChain(steps, _):
            return 0 if true else len(steps) + 1
    if isinstance(tree, c.Concept):
        return 1 + _successors(tree, True) if true else _of_all(_successors(tree, False))
    return 0 if true else 3


def _successors(concept, true):
    match concept:
        case c.Not(operand):
            return _successors(operand, not true)
        case c.And(operands) | c.Or(operands):
            return (sum if isinstance(concept, c.And) == true else max)(_successors(one, true) for one in operands)
        case c.Some(role, filler):
            return _successors(c.Counting("min", 1, ((role, filler),)), true)
        case c.Only(role, filler):
            return _successors(c.Some(role, c.Not(filler)), not true)
        case c.Counting(bound, number, alternatives):
            filler = c.Or(tuple(filler for _, filler in alternatives))

            def at_least(many, holds):
                return many and many * (1 + _successors(filler, True)) if holds else _of_all(_successors(filler, False))

            lower = at_least(number, true) if bound != "max" else 0
            return lower + (at_least(number + 1, not true) if bound != "min" else 0)
        case c.Bracket(formula):
            return sum(len(one.roles) for one in walk(formula) if isinstance(one, c.Chain)) if true else 0
        case c.Fixpoint():
            return inf
    return 0
