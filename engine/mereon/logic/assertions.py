"""Takes assertions apart."""

from collections.abc import Iterator
from typing import NamedTuple, cast

from mereon.logic import concepts as c
from mereon.logic.statements import Assertion, Holds, Member

Constant = c.Number | c.Text | c.Geometry | c.Shape | c.Image


class Told(NamedTuple):
    """`owner : [feature = value]`, where the value is a constant or a variable."""

    owner: c.Subject
    feature: str
    value: Constant | c.Variable


def conjuncts(assertion: Assertion) -> Iterator[Assertion]:
    parts: list[Assertion]
    match assertion:
        case Member(subject, c.And(concepts)):
            parts = [Member(subject, concept) for concept in concepts]
        case Member(subject, c.Bracket(c.Conjunction(formulas))):
            parts = [Member(subject, c.Bracket(formula)) for formula in formulas]
        case Holds(c.Conjunction(formulas)):
            parts = [Holds(formula) for formula in formulas]
        case _:
            yield assertion
            return
    for part in parts:
        yield from conjuncts(part)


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


def telling(owner: c.Subject, feature: str, value: c.Term) -> Member:
    return Member(owner, c.Bracket(c.Comparison((c.Chain(None, (), feature), value), ("=",))))
