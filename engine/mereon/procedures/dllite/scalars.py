"""Tests on known numbers and strings, as SQL. Where doubles or an engine's patterns could err, the test stays open."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from mereon.kb.mappings.columns import Precision
from mereon.language import concepts as c
from mereon.language.trees import find
from mereon.procedures.dllite import measuring
from mereon.procedures.dllite.patterns import ValueAtom, value_atom, value_atoms
from mereon.procedures.dllite.source_queries import precision_of
from mereon.procedures.dllite.tables import InstanceTables
from mereon.procedures.dllite.verdicts import Grade, Verdict, branch, holds, joined

_MAX_DEGREE = 5
_MARGIN = 1e-12  # of the sum of all magnitudes: far above the rounding of 500 operations
_ATOM = r"(?:[\w ,:/@#.-]|\\\.|\[\^?(?:[A-Z]-[A-Z]|[a-z]-[a-z]|[0-9]-[0-9]|[A-Za-z0-9 _])+\]|\))"
_PORTABLE = re.compile(rf"(?:{_ATOM}[*+?]?|[(|])*")  # patterns that Python, RE2, PostgreSQL and Java read alike


class _Sum(NamedTuple):
    value: str
    magnitude: str  # the same with every sign positive
    degree: int
    exact: bool


class ScalarVerdicts:
    """Translates comparisons of numbers and strings into verdicts.

    If `rough`, it trusts doubles; `rounded` then tells whether that mattered, and `estimated` whether a measure
    on the ellipsoid was taken roughly.
    """

    def __init__(self, tables: InstanceTables, *, rough: bool) -> None:
        self.rounded = self.estimated = False
        self._tables, self._dialect, self._rough = tables, tables.dialect, rough

    def can_fail(self, test: c.Formula, positive: bool) -> bool:
        """Whether some unknown value is sure to make the test false, whatever a second value of someone else is."""
        match test:
            case c.Comparison((c.Chain() | c.Number() | c.Text(), c.Chain() | c.Number() | c.Text()), (symbol,)):
                ordered = symbol in c.ORDERINGS and all(
                    self._tables.is_numeric(one.feature) for one in value_atoms(test)
                )
                return (ordered or (positive and symbol == "=")) and test.operands[0] != test.operands[1]
        return False

    def verdict(self, test: c.Formula, values: Mapping[ValueAtom, str], positive: bool) -> Verdict:
        if not isinstance(test, c.Comparison):
            return Grade.OPEN
        steps = zip(test.operators, pairwise(test.operands), strict=True)
        parts = [self._compare(left, symbol, right, values, positive) for symbol, (left, right) in steps]
        return Grade.OPEN if Grade.OPEN in parts else joined(positive, parts)

    def _compare(
        self, left: c.Term, symbol: str, right: c.Term, values: Mapping[ValueAtom, str], positive: bool
    ) -> Verdict:
        dialect, sign = self._dialect, "<>" if symbol == "!=" else symbol
        if (first := self._text(left, values)) and (second := self._text(right, values)):
            if symbol != "matches":
                return holds(f"{dialect.ordered(first) if symbol in c.ORDERINGS else first} {sign} {second}", positive)
            if isinstance(right, c.Text) and _PORTABLE.fullmatch(right.value):
                return holds(dialect.matches(first, right.value), positive)
        one, other = self._sum(left, values), self._sum(right, values)
        if not one or not other or max(one.degree, other.degree) > _MAX_DEGREE:
            return Grade.OPEN
        plain = holds(f"{one.value} {sign} {other.value}", positive)
        if one.exact and other.exact:
            return plain
        self.rounded = True
        margin = f"{dialect.number(_MARGIN)} * ({one.magnitude} + {other.magnitude})"
        return plain if self._rough else branch(f"abs({one.value} - {other.value}) <= {margin}", Grade.OPEN, plain)

    def _text(self, term: c.Term, values: Mapping[ValueAtom, str]) -> str | None:
        if isinstance(term, c.Chain) and self._tables.types[term.feature] == "string":
            return values[value_atom(term)]
        return self._dialect.text(term.value) if isinstance(term, c.Text) else None

    def _sum(self, term: c.Term, values: Mapping[ValueAtom, str]) -> _Sum | None:
        match term:
            case c.Chain() if self._tables.is_numeric(term.feature):
                return _leaf(values[value_atom(term)], self._tables.sources.precision[term.feature])
            case c.Number():
                precision = precision_of(term)
                return _leaf("" if precision == Precision.NONE else self._dialect.number(term.value), precision)
            case c.Measure(name, operands) if not find(term, c.Shape):
                shapes = [
                    self._dialect.geometry(one.data) if isinstance(one, c.Geometry) else values[value_atoms(one)[0]]
                    for one in operands
                ]
                value, error = measuring.estimates(self._tables, term).measure(name, shapes)
                self.estimated |= bool(self._tables.axioms.vocabulary.metric().system)
                return _Sum(value, f"({value} + {error} / {self._dialect.number(_MARGIN)})", 1, False)
            case c.Minus() if inner := self._sum(term.operand, values):
                return inner._replace(value=f"(-{inner.value})")
            case c.Arithmetic("/", left, c.Number(divisor)) if divisor:
                return self._sum(c.Arithmetic("*", left, c.Number(1 / divisor)), values)
            case c.Arithmetic("^", base, c.Number(times)) if times in range(1, _MAX_DEGREE + 1):
                lower = c.Arithmetic("^", base, c.Number(times - 1))
                return self._sum(base if times == 1 else c.Arithmetic("*", base, lower), values)
            case c.Arithmetic("+" | "-" | "*" as sign, left, right):
                if (one := self._sum(left, values)) and (other := self._sum(right, values)):
                    degree = one.degree + other.degree if sign == "*" else max(one.degree, other.degree)
                    magnitude = f"({one.magnitude} {sign.replace('-', '+')} {other.magnitude})"
                    found = _Sum(f"({one.value} {sign} {other.value})", magnitude, degree, False)
                    return found if degree <= _MAX_DEGREE else None
        return None


def _leaf(value: str, precision: Precision) -> _Sum | None:
    return None if precision == Precision.NONE else _Sum(value, f"abs({value})", 1, precision == Precision.EXACT)
