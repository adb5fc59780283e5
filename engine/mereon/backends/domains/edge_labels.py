"""Decides tests on the label of an edge in a graph, such as `[self matches "section.*"]`.

A label is a string, a number, `true`, `false` or `null`. A known one is tested by evaluation. To reason about all
graphs of a schema, Z3 finds out which combinations of tests some label passes.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import cast

from mereon.backends.domains import arithmetic
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.data_graphs import FALSE, NULL, TRUE, EdgeLabel, constant_of, label_of
from mereon.language.trees import rewrite, walk
from mereon.language.value_constraints import SELF, UnknownValue, ValueConstraint, value_of

LabelTest = c.FormulaRole | c.LiteralLabel | c.AnyLabel
Sample = EdgeLabel | c.Formula  # a formula pins an irrational number down
_ALWAYS, _NEVER = c.Conjunction(()), c.Disjunction(())
_PLAIN: tuple[EdgeLabel, ...] = (
    *"abcdef",
    0,
    1,
    2,
    3,
    -1,
    Fraction(1, 2),
    TRUE,
    FALSE,
    NULL,
)  # readable, so tried first
_SELF = c.Bound("self")


def _sort(label: EdgeLabel) -> str | c.Keyword:
    return label if isinstance(label, c.Keyword) else "string" if isinstance(label, str) else "real"


@lru_cache(maxsize=4096)
def specialised(formula: c.Formula, sort: str | c.Keyword) -> c.Formula:
    """For labels of one sort, as a formula without mixed sorts. A keyword is a sort of its own."""

    def sort_of(term: c.Term) -> str | c.Keyword | None:
        if isinstance(term, c.Arithmetic | c.Minus):
            has_text = any(
                isinstance(node, c.Text | c.Keyword) or (node == SELF and sort != "real") for node in walk(term)
            )
            return None if has_text else "real"
        return (
            sort
            if term == SELF
            else term
            if isinstance(term, c.Keyword)
            else "string"
            if isinstance(term, c.Text)
            else "real"
        )

    def compared(symbol: str, left: c.Term, right: c.Term) -> c.Formula:
        sorts = sort_of(left), sort_of(right)
        if None not in sorts and any(isinstance(one, c.Keyword) for one in sorts):
            return _ALWAYS if symbol == ("=" if sorts[0] == sorts[1] else "!=") else _NEVER
        fits = sorts == ("string", "string") or (sorts == ("real", "real") and symbol != "matches")
        return c.Comparison((left, right), (symbol,)) if fits else _NEVER

    def change(node: object) -> object:
        match node:
            case c.Comparison(operands, operators):
                steps = [compared(symbol, *pair) for symbol, pair in zip(operators, pairwise(operands), strict=True)]
                return _NEVER if _NEVER in steps else steps[0] if len(steps) == 1 else c.Conjunction(tuple(steps))
            case c.IsKind(operand, kind):
                own = "null" if (found := sort_of(operand)) == NULL else "boolean" if found in (TRUE, FALSE) else found
                return node if (kind, own) == ("integer", "real") else _ALWAYS if kind == own else _NEVER
        return SELF if node == _SELF else node

    return rewrite(formula, change)


def _is_integer(label: EdgeLabel) -> bool:
    return type(label) is int or (isinstance(label, Decimal | Fraction) and label == int(label))


@lru_cache(maxsize=4096)
def evaluator(formula: c.Formula, sort: str | c.Keyword) -> bool | Callable[[EdgeLabel], bool]:
    """The formula's truth for labels of this sort, or a function that gives it."""
    formula = specialised(formula, sort)
    if (truth := arithmetic.truth(formula, lambda test: arithmetic.compare(test, {}))) is not None:
        return truth
    return _compiled(formula)


def _compiled(formula: c.Formula) -> Callable[[EdgeLabel], bool]:
    match formula:
        case c.Negation(operand):
            inner = _compiled(operand)
            return lambda label: not inner(label)
        case c.Conjunction(operands) | c.Disjunction(operands):
            parts, combine = [*map(_compiled, operands)], all if isinstance(formula, c.Conjunction) else any
            return lambda label: combine(part(label) for part in parts)
        case c.IsKind(c.Variable()):
            return _is_integer
        case c.Comparison((c.Variable(), c.Text(pattern)), ("matches",)):
            match = re.compile(pattern, c.REGEX_FLAGS).fullmatch
            return lambda label: match(str(label)) is not None
        case c.Comparison((c.Variable(), c.Number(value) | c.Text(value)), (symbol,)):
            test, limit = arithmetic.OPERATORS[symbol], int(value) if _is_integer(value) else value
            return lambda label: bool(test(label, limit))

    def slowly(label: EdgeLabel) -> bool:
        if (truth := arithmetic.compare(formula, {SELF: constant_of(label)})) is not None:
            return truth
        from mereon.backends.solvers import smt

        return smt.solution([ValueConstraint(formula, True, {SELF.name: constant_of(label)})]) is not None

    return slowly


def admits(test: LabelTest, label: EdgeLabel) -> bool:
    """Whether a known label passes the test."""
    if not isinstance(test, c.FormulaRole):
        return isinstance(test, c.AnyLabel) or label_of(test.value) == label
    truth = evaluator(test.formula, _sort(label))
    return truth if isinstance(truth, bool) else truth(label)


class LabelClassifier:
    """Sorts the labels of a document into numbered classes. Two labels share one if the same tests admit them."""

    def __init__(self, tests: Collection[LabelTest]) -> None:
        self.classes: dict[frozenset[LabelTest], int] = {}
        self._formulas = [test for test in tests if isinstance(test, c.FormulaRole)]
        self._always = [test for test in tests if isinstance(test, c.AnyLabel)]
        self._by_type: dict[type, tuple[list[Callable[[EdgeLabel], bool]], dict[tuple[bool, ...], int]]] = {}
        literals = {label_of(test.value): [test] for test in tests if isinstance(test, c.LiteralLabel)}
        self._known = {label: self._number(label, literals.get(label, [])) for label in (*literals, TRUE, FALSE, NULL)}

    def _number(self, label: EdgeLabel, literals: Collection[LabelTest] = ()) -> int:
        admitting = frozenset([*literals, *self._always, *(test for test in self._formulas if admits(test, label))])
        return self.classes.setdefault(admitting, len(self.classes))

    def __call__(self, label: EdgeLabel) -> int:
        if (found := self._known.get(label)) is not None:
            return found
        if type(label) not in self._by_type:
            made = (evaluator(test.formula, _sort(label)) for test in self._formulas)
            self._by_type[type(label)] = [check for check in made if not isinstance(check, bool)], {}
        checks, numbers = self._by_type[type(label)]
        if (found := numbers.get(truths := tuple([check(label) for check in checks]))) is None:
            found = numbers[truths] = self._number(label)
        return found


class Alphabet:
    """Splits all possible labels into minterms: the largest sets of labels on which some tests agree.

    The tests `[self > 0]` and `[self > 5]` have three minterms, since no label passes the second alone.
    """

    def __init__(self) -> None:
        self._pool = list(_PLAIN)
        self._empty: defaultdict[tuple[tuple[LabelTest, bool], ...], list[frozenset[EdgeLabel]]] = defaultdict(list)
        self._minterms: dict[frozenset[LabelTest], list[frozenset[LabelTest]]] = {}

    def minterms(self, tests: frozenset[LabelTest]) -> list[frozenset[LabelTest]]:
        """Those that have a label, each as the set of the tests that admit its labels."""
        if tests not in self._minterms:
            literals = sorted((label_of(test.value) for test in tests if isinstance(test, c.LiteralLabel)), key=str)
            signs: list[tuple[tuple[LabelTest, bool], ...]] = [()]
            for test in sorted((test for test in tests if isinstance(test, c.FormulaRole)), key=str):
                signs = [
                    grown
                    for old in signs
                    for sign in (True, False)
                    if self._find(grown := (*old, (test, sign)), frozenset(literals)) is not None
                ]
            always = tests & {c.AnyLabel()}
            found = [frozenset(test for test in tests if admits(test, label)) for label in literals]
            self._minterms[tests] = found + [always | {test for test, sign in one if sign} for one in signs]
        return self._minterms[tests]

    def sample(self, minterm: frozenset[LabelTest], tests: frozenset[LabelTest], used: Collection[EdgeLabel]) -> Sample:
        """A label of the minterm, if possible one that is not used yet."""
        if literal := next((test for test in minterm if isinstance(test, c.LiteralLabel)), None):
            return label_of(literal.value)
        signs = tuple((test, test in minterm) for test in sorted(tests, key=str) if isinstance(test, c.FormulaRole))
        literals = frozenset(label_of(test.value) for test in tests if isinstance(test, c.LiteralLabel))
        found = self._find(signs, literals | set(used)) if len(used) < 20 else None
        return cast(Sample, self._find(signs, literals) if found is None else found)

    def _find(self, signs: tuple[tuple[LabelTest, bool], ...], avoided: frozenset[EdgeLabel]) -> Sample | None:
        def fits(label: EdgeLabel) -> bool:
            return label not in avoided and all(admits(test, label) == sign for test, sign in signs)

        if (known := next(filter(fits, self._pool), None)) is not None:
            return known
        if any(fewer <= avoided for fewer in self._empty[signs]):
            return None
        for excluded in (frozenset[EdgeLabel](), avoided):
            for pin in self._solutions(signs, excluded):
                value = value_of(pin)
                if not isinstance(value, c.Number | c.Text):
                    return pin
                rounded = [round(value.value, digits) for digits in range(25)] if isinstance(value, c.Number) else []
                if (label := next(filter(fits, (*rounded, value.value)), None)) is not None:
                    self._pool.append(label)
                    return label
                break
            else:
                self._empty[signs].append(excluded)
                return None
        raise UndecidedError("Z3 and plain evaluation disagree about a label")

    def _solutions(
        self, signs: tuple[tuple[LabelTest, bool], ...], avoided: frozenset[EdgeLabel]
    ) -> Iterator[c.Formula]:
        from mereon.backends.solvers import smt

        for sort in ("string", "real"):
            formulas = [(test.formula, sign) for test, sign in signs if isinstance(test, c.FormulaRole)]
            if any(evaluator(formula, sort) is (not sign) for formula, sign in formulas):
                continue
            given = {SELF.name: (unknown := UnknownValue(0, sort))}
            others = (c.Comparison((SELF, constant_of(label)), ("!=",)) for label in avoided if _sort(label) == sort)
            constraints = [ValueConstraint(c.Conjunction(tuple(others)), True, given)]
            if found := smt.solution(
                [*constraints, *(ValueConstraint(specialised(one, sort), sign, given) for one, sign in formulas)]
            ):
                yield found[unknown]
