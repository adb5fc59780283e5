"""Puts a test on known values into words, for `why`: "area 31.2 m², below 40"."""

from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from mereon.backends.domains import arithmetic, measures, regions, shapes
from mereon.backends.domains.join_conditions import MIRRORED
from mereon.backends.domains.known_pairs import true_pairs
from mereon.language import concepts as c
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite
from mereon.language.vocabulary import Vocabulary

_ORDER = {"<": "below", "<=": "at most", ">": "above", ">=": "at least", "=": "equal to", "!=": "other than"}
_SIDES = ("this", "that")


def worded(formula: c.Formula, values: Mapping[Any, Any], vocabulary: Vocabulary) -> str:
    """What is the case with each test in the formula, whether it holds or fails. `values` is as for `evaluate`.

    For `area(loc) < 40` that is "area 31.2 m², below 40" or "area 52 m², not below 40". For `this.loc contains that.at`
    it is "contains" or "not contains", and for an RCC8 test the relation that holds. Tests are joined by semicolons.
    """
    match formula:
        case c.Negation():
            return worded(formula.operand, values, vocabulary)
        case c.Conjunction() | c.Disjunction():
            return "; ".join(dict.fromkeys(filter(None, (worded(one, values, vocabulary) for one in formula.operands))))
        case c.Topology(_, left, right):
            return _relation((left, right), values, vocabulary)
        case c.Comparison(operands, operators):
            steps = zip(operands, operators, operands[1:], strict=False)
            return "; ".join(_comparison(*step, values, vocabulary) for step in steps)
    return ""


def _relation(ends: tuple[c.Term, c.Term], values: Mapping[Any, Any], vocabulary: Vocabulary) -> str:
    known = [values.get(end, end) for end in ends]
    if c.Shape in map(type, known):
        return shapes.relation(*known)
    share = max([Fraction(0), *(vocabulary.tolerance(chain.feature) for chain in find(ends, c.Chain))])
    return str(regions.relations(regions.read_all(known[:1]), regions.read_all(known[1:]), regions.slack(share))[0])


def _comparison(left: c.Term, symbol: str, right: c.Term, values: Mapping[Any, Any], vocabulary: Vocabulary) -> str:
    if symbol in _ORDER and isinstance(left, c.Number | c.Text):
        left, symbol, right = right, MIRRORED.get(symbol, symbol), left
    test = c.Comparison((left, right), (symbol,))
    known = {**values, **measures.taken(test, values, vocabulary)}
    if (truth := arithmetic.compare(test, known)) is None:
        # The join applies tolerances, and so the test is put to it as one about a single row.
        chains = {one: c.Chain("this" if one == left else "that", (), one.feature) for one in find(test, c.Chain)}
        rows = [{new.feature: values[old] for old, new in chains.items() if new.root == root} for root in _SIDES]
        placed = rewrite(test, lambda node: chains.get(node) or values.get(node, node))
        return "not " * (not true_pairs(placed, rows[:1], rows[1:], vocabulary)) + _ORDER.get(symbol, symbol)
    digits = _digits(_value(left, known), _value(right, known))
    one, other = (_quantity(term, known, digits, vocabulary) for term in (left, right))
    return f"{one}, {'not ' * (not truth)}{_ORDER.get(symbol, symbol)} {other}"


def _value(term: c.Term, known: Mapping[Any, Any]) -> Fraction | str | None:
    """The value of a term, or None if it divides by zero."""
    try:
        return arithmetic.value(term, known)
    except ZeroDivisionError:
        return None


def _digits(one: object, other: object) -> int:
    """So many significant digits are shown that two different numbers do not look alike."""
    if not isinstance(one, Fraction) or not isinstance(other, Fraction) or one == other:
        return 12
    return next((digits for digits in range(3, 17) if _decimal(one, digits) != _decimal(other, digits)), 17)


def _decimal(number: Fraction, digits: int) -> str:
    if abs(number) >= 10 ** (digits - 1):
        return f"{round(number):,}"
    return f"{Context(digits).divide(Decimal(number.numerator), Decimal(number.denominator)).normalize():,f}"


def _quantity(term: c.Term, known: Mapping[Any, Any], digits: int, vocabulary: Vocabulary) -> str:
    if isinstance(term, c.Number | c.Text):
        return printer.term(term)
    if (value := _value(term, known)) is None:
        return f"{printer.term(term)} undefined"
    shown = printer.term(c.Text(value)) if isinstance(value, str) else _decimal(value, digits)
    if isinstance(term, c.Measure):
        return f"{term.name} {shown}" + (" m²" if term.name == "area" else " m") * vocabulary.metric().in_metres
    if isinstance(term, c.Chain):
        return f"{term.feature} {shown}"
    return shown if isinstance(term, c.Variable) else f"{printer.term(term)} = {shown}"
