"""The concrete domains of numbers and of strings. Python compares known values, and Z3 finds unknown ones."""

import re
from collections.abc import Sequence
from fractions import Fraction

from mereon.backends.domains import arithmetic
from mereon.backends.domains.concrete_domain import CellContext, ConcreteDomain, KnownTest, Solution
from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.value_constraints import ValueConstraint
from mereon.language.vocabulary import Vocabulary

_NUMBER = re.compile(r"[-+]?([0-9]{1,1000}\.?[0-9]{0,1000}|\.[0-9]{1,1000})([eE][-+]?[0-9]{1,3})?")


class _ScalarDomain(ConcreteDomain):
    solver = "Z3"

    def evaluate(self, test: KnownTest, vocabulary: Vocabulary) -> bool | None:
        return arithmetic.compare(test.formula, test.values)

    def solution(self, constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution | None:
        from mereon.backends.solvers import smt

        return smt.solution(constraints)


class NumberDomain(_ScalarDomain):
    """Unbounded integers and exact reals, with arithmetic and quantifiers over the reals."""

    name = "numbers"
    signature = value_types.NUMBERS

    def supports(self, test: c.Formula) -> bool:
        return test.kind == "integer" if isinstance(test, c.IsKind) else super().supports(test)

    def read_text(self, text: str, kind: str, context: CellContext) -> c.Number:
        if not _NUMBER.fullmatch(text.strip()):
            raise ValueError(f"`{text[:40]}` is not a number")
        if not self.admits(number := c.Number(Fraction(text.strip())), kind):
            raise ValueError(f"`{text[:40]}` is not an integer")
        return number

    def admits(self, constant: c.Number, kind: str) -> bool:
        return kind != "integer" or constant.value.denominator == 1


class StringDomain(_ScalarDomain):
    """Sequences of Unicode code points, in lexicographic order, with regular expressions."""

    name = "strings"
    signature = value_types.STRINGS

    def read_text(self, text: str, kind: str, context: CellContext) -> c.Text:
        return c.Text(text)
