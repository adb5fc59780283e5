"""Asks Z3 for integers, reals and strings that satisfy some tests, and for counts that satisfy number restrictions.

For example, `2 < ?0 < 4` with an unknown integer for `?0` has the solution `?value = 3`. Where Z3 gives up, or a test
has no translation, the functions raise UndecidedError.
"""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import z3

from mereon.backends.solvers.regex import StringEncoding
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.trees import walk
from mereon.language.value_constraints import SELF, UnknownValue, ValueConstraint, equal_to

SECONDS = 20  # for one call. Polynomials over the integers are undecidable, so Z3 might never return
_MAX_EXPONENT = 200
_DIGITS = 20
_WRITABLE = r"[^\ud800-\udfff]*"
_SORTS = {"integer": z3.Int, "real": z3.Real, "string": z3.String}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": lambda left, right: right < left,
    ">=": lambda left, right: right <= left,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}


def solution(constraints: Sequence[ValueConstraint]) -> dict[UnknownValue, c.Formula] | None:
    """For each unknown a formula that pins its value down, or None if there is no solution."""
    unknowns = dict.fromkeys(unknown for one in constraints for unknown in one.unknowns())
    texts = [_variable(unknown) for unknown in unknowns if unknown.type == "string"]
    strings = _encoding(constraints, len(texts))
    verdict, solver = _check([_translate(constraint, strings) for constraint in constraints])
    if verdict == z3.unknown:
        raise UndecidedError(f"Z3 could not decide the constraints on values ({solver.reason_unknown()})")
    if verdict == z3.unsat:
        return None
    model = _writable_model(solver, texts, strings)
    return {unknown: _pin(model.eval(_variable(unknown), model_completion=True), strings) for unknown in unknowns}


def _encoding(constraints: Sequence[ValueConstraint], unknown_strings: int) -> StringEncoding:
    texts, patterns = list[str](), list[str]()
    for formula, _, values in constraints:
        nodes = [*walk(formula), *values.values()]
        texts += (node.value for node in nodes if isinstance(node, c.Text))
        tests = (node for node in nodes if isinstance(node, c.Comparison) and node.operators == ("matches",))
        patterns += (_pattern(test.operands[1], values) for test in tests)
    return StringEncoding(texts, patterns, unknown_strings)


def _pattern(term: c.Term, values: Mapping[str, c.Term | UnknownValue]) -> str:
    known = values[term.name] if isinstance(term, c.Variable) else term
    if not isinstance(known, c.Text):
        raise UndecidedError("the pattern after `matches` is not known")
    return known.value


def _writable_model(solver: Any, texts: list[Any], strings: StringEncoding) -> Any:
    """The solver's model, if possible without surrogates. JSON can spell those, but a `.kb` file cannot."""
    model = solver.model()
    chosen = [value for text in texts if z3.is_string_value(value := model.eval(text, model_completion=True))]
    if all(re.fullmatch(_WRITABLE, strings.text_of(value)) for value in chosen):
        return model
    solver.set("timeout", 1000)
    solver.add([z3.InRe(text, strings.regex(_WRITABLE)) for text in texts])
    return solver.model() if solver.check() == z3.sat else model


def _pin(value: Any, strings: StringEncoding) -> c.Formula:
    if z3.is_string_value(value):
        return equal_to(c.Text(strings.text_of(value)))
    if z3.is_string(value):
        raise UndecidedError("the constraints need a string that is too long to write out")
    if not z3.is_algebraic_value(value):
        return equal_to(c.Number(Fraction(value.as_string())))
    # The root of its polynomial in an interval too small to hold another.
    total: c.Term = c.Number(Fraction(0))
    for power, factor in enumerate(Fraction(one.as_string()) for one in value.poly()):
        term = c.Arithmetic("*", c.Number(factor), c.Arithmetic("^", SELF, c.Number(Fraction(power))))
        total = c.Number(factor) if not power else c.Arithmetic("+", total, term) if factor else total
    near = round(value.approx(_DIGITS + 1).as_fraction(), _DIGITS)
    ends = [c.Number(near + Fraction(side, 10**_DIGITS)) for side in (-1, 1)]
    root = c.Comparison((total, c.Number(Fraction(0))), ("=",))
    return c.Conjunction((root, c.Comparison((ends[0], SELF, ends[1]), ("<", "<"))))


def counted(columns: int, bounds: Sequence[tuple[Sequence[int], str, int]]) -> list[int] | None:
    """Natural numbers for the columns such that each sum of some is `<=` or `>=` its bound, if there are any."""
    counts = z3.IntVector("count", columns)
    sums = [
        _OPERATORS[sign](z3.Sum([z3.IntVal(0), *(counts[one] for one in some)]), bound) for some, sign, bound in bounds
    ]
    verdict, solver = _check([*sums, *(count >= 0 for count in counts)])
    if verdict == z3.unknown:
        raise UndecidedError(f"Z3 could not decide the number restrictions ({solver.reason_unknown()})")
    return [solver.model().eval(one, model_completion=True).as_long() for one in counts] if verdict == z3.sat else None


def _check(terms: list[Any]) -> tuple[Any, Any]:
    solver = z3.Solver()
    solver.set("timeout", SECONDS * 1000)
    solver.add(terms)
    return solver.check(), solver


def _variable(unknown: UnknownValue) -> Any:
    return _SORTS[unknown.type](f"value{unknown.number}")


def _translate(constraint: ValueConstraint, strings: StringEncoding) -> Any:
    formula = _Translation(constraint.values, strings).formula(constraint.formula)
    return formula if constraint.positive else z3.Not(formula)


class _Translation:
    def __init__(self, values: Mapping[str, c.Term | UnknownValue], strings: StringEncoding) -> None:
        self._values, self._strings = values, strings
        self._divisors: list[Any] = []
        self._degree = 1  # the product of the exponents around the term in hand

    def formula(self, tree: c.Formula) -> Any:
        match tree:
            case c.Negation():
                return z3.Not(self.formula(tree.operand))
            case c.Conjunction() | c.Disjunction():
                return (z3.And if isinstance(tree, c.Conjunction) else z3.Or)([*map(self.formula, tree.operands)])
            case c.Quantified():
                bound = [self._term(c.Bound(name)) for name in tree.variables]
                return (z3.Exists if tree.quantifier == "exists" else z3.ForAll)(bound, self.formula(tree.body))
            case c.Defined():
                return z3.BoolVal(True)
        self._divisors = []
        test = self._test(tree)
        return z3.And(test, *(divisor != 0 for divisor in self._divisors))

    def _test(self, tree: c.Formula) -> Any:
        match tree:
            case c.IsKind(operand, "integer"):
                return z3.IsInt(_real(self._term(operand)))
            case c.Comparison((text, pattern), ("matches",)):
                return z3.InRe(self._term(text), self._strings.regex(_pattern(pattern, self._values)))
            case c.Comparison():
                terms = [*map(self._term, tree.operands)]
                steps = zip(tree.operators, terms, terms[1:], strict=False)
                return z3.And([_compared(*step) for step in steps])
        raise UndecidedError("Z3 has no form for this test")

    def _term(self, tree: c.Term | UnknownValue) -> Any:
        match tree:
            case UnknownValue():
                return _variable(tree)
            case c.Variable():
                return self._term(self._values[tree.name])
            case c.Bound():
                return z3.Real(f"bound {tree.name.encode('utf-8', 'replace').hex()}")
            case c.Number(value):
                return z3.IntVal(value.numerator) if value.denominator == 1 else z3.RealVal(str(value))
            case c.Text():
                return self._strings.literal(tree.value)
            case c.Minus():
                return -self._term(tree.operand)
            case c.Arithmetic("/", left, right):
                return self._quotient(self._term(left), self._term(right))
            case c.Arithmetic("^", base, exponent):
                return self._power(base, z3.simplify(_real(self._term(exponent))))
            case c.Arithmetic():
                return _OPERATORS[tree.operator](self._term(tree.left), self._term(tree.right))
        raise UndecidedError("Z3 has no form for this value")

    def _quotient(self, dividend: Any, divisor: Any) -> Any:
        self._divisors.append(divisor)
        return _real(dividend) / _real(divisor)

    def _power(self, base: c.Term, exponent: Any) -> Any:
        times = exponent.as_fraction() if z3.is_rational_value(exponent) else None
        if times is None or times.denominator != 1 or abs(times) > _MAX_EXPONENT:
            raise UndecidedError(f"an exponent must be a known integer between -{_MAX_EXPONENT} and {_MAX_EXPONENT}")
        outer = self._degree
        self._degree *= max(1, abs(int(times)))
        if self._degree > c.MAX_DEGREE:
            raise UndecidedError(f"the exponents of powers of powers multiply to more than {c.MAX_DEGREE:,}")
        power, self._degree = reduce(operator.mul, [self._term(base)] * abs(int(times)), z3.IntVal(1)), outer
        return power if times >= 0 else self._quotient(z3.IntVal(1), power)


def _compared(symbol: str, left: Any, right: Any) -> Any:
    """An equation between strings is always written the same way round. Z3 may give up on `s != t` beside `t != s`."""
    if symbol in ("=", "!=") and z3.is_string(left):
        left, right = sorted((left, right), key=lambda side: (z3.is_string_value(side), side.decl().name()))
    return _OPERATORS[symbol](left, right)


def _real(term: Any) -> Any:
    return z3.ToReal(term) if term.is_int() else term
