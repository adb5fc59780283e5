"""Finds where the facts state a concept name, a plain role or a feature. A closed name holds nowhere else.

Only a conjunct of a fact states something, in any spelling. What axioms or disjunctions imply does not count:

    a : Park and [size > 3]       states `Park` and `size` of a
    a : inverse owns some {b}     states `owns` of (b, a)
    (a, b) : touches              states the features that the formula of `touches` reads, of a and of b
    a : Park or Garden            states nothing
"""

from collections.abc import Collection, Iterable, Iterator, Mapping

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.roles import plain_name
from mereon.language.trees import find

# For a concept name, ("concept", name); for a feature with values, ("value", name); for a role, ("role", name).
StatedKey = tuple[str, str]
Stated = Mapping[StatedKey, Collection[tuple[str, ...]]]  # the individuals, or the pairs, in order of appearance
_Finding = tuple[StatedKey, tuple[str, ...]]


def stated(names: Collection[str], statements: Iterable[s.Statement]) -> Stated:
    """Where statements in normal form state these names."""
    found: dict[StatedKey, dict[tuple[str, ...], None]] = {}
    for statement in statements if names else ():
        for assertion in statement.pattern if isinstance(statement, s.Facts) else ():
            for key, subjects in findings(assertion):
                if key[1] in names:
                    found.setdefault(key, {})[subjects] = None
    return found


def findings(assertion: s.Assertion) -> Iterator[_Finding]:
    """All that one assertion states."""
    match assertion:
        case s.Member(subject, concept):
            yield from _of_concept(subject, concept, True)
        case s.Related(subject, target, role):
            yield from _of_role(subject, target, role)
        case s.Holds(formula):
            yield from _of_formula(formula, {})


def _of_concept(subject: c.Subject, concept: c.Concept, truth: bool) -> Iterator[_Finding]:
    match concept, truth:
        case c.Named(name), True:
            yield ("concept", name), (subject.name,)
        case (c.And(operands), True) | (c.Or(operands), False):
            for operand in operands:
                yield from _of_concept(subject, operand, truth)
        case c.Bracket(formula), True:
            yield from _of_formula(formula, {None: subject})
        case c.Not(operand), _:
            yield from _of_concept(subject, operand, not truth)
        case c.Loop(role), True:
            yield from _of_role(subject, subject, role)
        case c.Some(role, filler), True:
            yield from _of_successor(subject, role, filler)
        case c.Only(role, filler), False:
            yield from _of_successor(subject, role, c.Not(filler))
        case c.Counting("min" | "exactly", number, ((role, filler),)), True if number:
            yield from _of_successor(subject, role, filler)


def _of_successor(subject: c.Subject, role: c.Role, filler: c.Concept) -> Iterator[_Finding]:
    """`a : r some ({b} and C)` is another spelling of `(a, b) : r, b : C`."""
    if isinstance(role, c.FormulaRole):
        yield from _of_formula(role.formula, {"this": subject})
    for target in _nominals(filler, True):
        yield from _of_role(subject, target, role)
        yield from _of_concept(target, filler, True)


def _nominals(concept: c.Concept, truth: bool) -> Iterator[c.Subject]:
    match concept, truth:
        case c.Nominal(subject), True:
            yield subject
        case (c.And(operands), True) | (c.Or(operands), False):
            for operand in operands:
                yield from _nominals(operand, truth)
        case c.Not(operand), _:
            yield from _nominals(operand, not truth)


def _of_role(subject: c.Subject, target: c.Subject, role: c.Role) -> Iterator[_Finding]:
    if isinstance(role, c.FormulaRole):
        yield from _of_formula(role.formula, {"this": subject, "that": target})
    elif found := plain_name(role):
        name, inverted = found
        yield ("role", name), (target.name, subject.name) if inverted else (subject.name, target.name)


def _of_formula(formula: c.Formula, roots: Mapping[object, c.Subject]) -> Iterator[_Finding]:
    """A bracket holds only if all its chains have values."""
    for chain in find(formula, c.Chain):
        owner = chain.root if isinstance(chain.root, c.Subject) else roots.get(chain.root)
        if owner and not chain.roles:
            yield ("value", chain.feature), (owner.name,)
