"""Chooses how SQL measures the geometries of one knowledge base, and finds the tests that bound a distance."""

from typing import NamedTuple

from mereon.backends.databases.measure_estimates import PlaneEstimates, estimates_for
from mereon.backends.domains import measures
from mereon.backends.domains.join_conditions import conjuncts_of, distance_limits
from mereon.kb.mappings.columns import Precision
from mereon.language import concepts as c
from mereon.language.trees import find
from mereon.procedures.dllite.tables import InstanceTables


class DistanceBound(NamedTuple):
    """Says that a test fails of two geometries that are further apart than `reach`, which is SQL for metres."""

    operands: tuple[c.Term, ...]
    reach: str


def estimates(tables: InstanceTables, test: c.Formula | c.Term) -> PlaneEstimates:
    """For the measures in a test. Raises UndecidedError if SQL cannot take them."""

    def extent() -> measures.Extent | None:
        return measures.united(tables.extent, measures.extent_of(find(test, c.Geometry)))

    return estimates_for(tables.dialect, tables.axioms.vocabulary.metric(), extent)


def distance_bound(tables: InstanceTables, test: c.Formula) -> DistanceBound | None:
    """The first bound in the test that is a number, or a feature whose values are all stated."""
    for distance, limit in (found for part in conjuncts_of(test) for found in distance_limits(part)):
        if reach := _most(tables, limit):
            return DistanceBound(distance.operands, reach)
    return None


def _most(tables: InstanceTables, term: c.Term) -> str | None:
    """SQL for a number that is not negative, and that the term never exceeds."""
    match term:
        case c.Number(value) if abs(value) < 10**100:
            return tables.dialect.number(abs(value))
        case c.Chain(feature=name) if tables.sources.precision[name] != Precision.NONE:
            if (stated := tables.values(name)) and not tables.unknown_values(name):
                return f"(SELECT max(abs(v)) FROM {stated})"
        case c.Arithmetic("/", inner, c.Number(divisor)) if divisor:
            return _most(tables, c.Arithmetic("*", inner, c.Number(1 / divisor)))
        case c.Arithmetic("+" | "-" | "*" as sign, left, right):
            if (one := _most(tables, left)) and (other := _most(tables, right)):
                return f"({one} {sign.replace('-', '+')} {other})"
    return None
