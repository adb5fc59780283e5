"""Splits assertions into their conjuncts, and recognises those that only state a value.

a : Park and [size = 3]    becomes    a : Park,  a : [size = 3]
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple, cast

from mereon.language import concepts as c
from mereon.language.statements import Assertion, Holds, Member

Constant = c.Number | c.Text | c.Geometry | c.Shape | c.QuotedConstant


class Told(NamedTuple):
    """A stated value, `owner : [feature = value]`, where the value is a constant or a variable."""

    owner: c.Subject
    feature: str
    value: Constant | c.Variable


def parts(concept: c.Concept) -> Iterator[c.Concept]:
    """The conjuncts, also those within a bracket."""
    match concept:
        case c.And(operands):
            yield from (part for operand in operands for part in parts(operand))
        case c.Bracket(c.Conjunction(formulas)):
            yield from (part for formula in formulas for part in parts(c.Bracket(formula)))
        case c.Thing():
            pass
        case _:
            yield concept


def conjuncts(assertion: Assertion) -> Iterator[Assertion]:
    match assertion:
        case Member(subject, concept):
            yield from (Member(subject, part) for part in list(parts(concept)) or [c.Thing()])
        case Holds(c.Conjunction(formulas)):
            yield from (part for formula in formulas for part in conjuncts(Holds(formula)))
        case _:
            yield assertion


def told(assertion: Assertion) -> Told | None:
    """What the assertion says, if it does no more than give one feature of one subject its value."""
    match assertion:
        case Holds(formula):
            subject = None
        case Member(subject, c.Bracket(formula)):
            pass
        case _:
            return None
    match formula:
        case c.Comparison((chain, value), ("=",)):
            pass
        case c.Topology(relations, chain, value) if relations == {"eq"}:
            pass
        case _:
            return None
    if isinstance(value, c.Chain):
        chain, value = value, chain
    if not isinstance(chain, c.Chain) or chain.roles or not isinstance(value, Constant | c.Variable):
        return None
    return Told(cast(c.Subject, chain.root or subject), chain.feature, value)


def settled_difference(assertion: Assertion, aliases: Collection[str]) -> bool | None:
    """The truth of `a != b` between names that are no aliases. None for any other assertion."""
    match assertion:
        case Member(c.Individual(one), c.Not(c.Nominal(c.Individual(other)))):
            return None if one in aliases or other in aliases else one != other
    return None


def telling(owner: c.Subject, feature: str, value: c.Term) -> Member:
    return Member(owner, c.Bracket(c.Comparison((c.Chain(None, (), feature), value), ("=",))))
