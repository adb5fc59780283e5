"""Tests on values that are known or still to be found, as the concrete domains get them."""

from collections.abc import Mapping
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language.trees import rewrite

SELF = c.Variable("value")  # in a formula that pins a value down


class UnknownValue(NamedTuple):
    """A value that a concrete domain is to find. Constraints share it by using the same number."""

    number: int
    type: str


class ValueConstraint(NamedTuple):
    """A formula that must be true, or unless `positive` false, with a constant or an unknown for each variable."""

    formula: c.Formula
    positive: bool
    values: Mapping[str, c.Term | UnknownValue]  # for the formula's variables

    def unknowns(self) -> list[UnknownValue]:
        return [value for value in self.values.values() if isinstance(value, UnknownValue)]


def equal_to(value: c.Term) -> c.Formula:
    return c.Comparison((SELF, value), ("=",))


def said_of(pin: c.Formula, term: c.Term) -> c.Formula:
    return rewrite(pin, lambda node: term if node == SELF else node)


def value_of(pin: c.Formula) -> c.Term | None:
    """None where no constant spells the value, as for an irrational number."""
    return (
        pin.operands[1]
        if isinstance(pin, c.Comparison) and pin.operands[0] == SELF and pin.operators == ("=",)
        else None
    )
