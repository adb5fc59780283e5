"""Checks that brackets and roles use features according to their types."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NoReturn

from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.origins import InputError, Origin, suggestion
from mereon.language.trees import depth, find, walk
from mereon.language.vocabulary import Vocabulary

GeometrySort = Callable[[c.Geometry | c.Shape], str]
_CELL = "cell"  # a mapping's cell takes whatever sort is wanted


class SortCheck:
    """Checks the sorts in one statement or task, and raises InputError for a test such as `[name < 3]`.

    `geometry_sort` says whether a constant is a region or only a shape, and raises ValueError if it is neither.
    """

    def __init__(self, vocabulary: Vocabulary, origin: Origin, geometry_sort: GeometrySort) -> None:
        self._vocabulary = vocabulary
        self._origin = origin
        self._geometry_sort = geometry_sort

    def check(self, tree: object) -> None:
        for node in walk(tree):
            match node:
                case c.RoleName(name) if name in self._vocabulary.types:
                    self._fail(
                        f"`{name}` has values, not individuals; use it in a bracket such as [defined {name}]", name
                    )
                case c.Chain():
                    self._sort(node)
                case c.Bracket():
                    self._check_roots(
                        node, ("this", "that"), "`this` and `that` belong in a role, before `some` or `only`"
                    )
                case c.FormulaRole():
                    self._check_roots(node, (None,), "in a role each feature needs `this.` or `that.` before it")
                case c.Shape():
                    self._check_roots(node, (None, "this", "that"), "a shape speaks only of `x` and `y`")
                    if any(
                        find(node, kind)
                        for kind in (c.Chain, c.Measure, c.Text, c.IsKind, c.Geometry, c.QuotedConstant, c.Variable)
                    ):
                        self._fail("a shape is a formula about the real numbers `x` and `y`", "shape")
                    if any(_degree(term) > c.MAX_DEGREE for term in find(node, c.Arithmetic)):
                        self._fail(f"the exponents in a shape multiply to more than {c.MAX_DEGREE:,}", "shape")
                case c.Comparison():
                    for symbol, left, right in zip(node.operators, node.operands, node.operands[1:], strict=False):
                        self._check_comparison(symbol, left, right)
                case c.Topology():
                    self._require(("region",), "an RCC8 relation", node.left, node.right)
                case c.IsKind(operand, "integer"):
                    self._require(("number",), "`is integer`", operand)
                case c.IsKind():
                    self._fail("`is` tests the label of a schema's edge, and belongs in a schema", "is")

    def _check_roots(self, tree: object, refused: tuple[str | None, ...], message: str) -> None:
        for chain in find(tree, c.Chain):
            if chain.root in refused:
                self._fail(message, chain.root if isinstance(chain.root, str) else chain.feature)

    def _check_comparison(self, symbol: str, left: c.Term, right: c.Term) -> None:
        what = f"`{symbol}`"
        if symbol not in value_types.EQUALITIES:
            self._require(value_types.operand_sorts(symbol), what, left, right)
        if symbol == "matches":
            check_pattern(right.value if isinstance(right, c.Text) else "", self._origin)
        sorts = self._sort(left), self._sort(right)
        for feature, constant in ((left, right), (right, left)) if symbol in value_types.EQUALITIES else ():
            if (
                isinstance(feature, c.Chain)
                and self._sort(feature) == "region"
                and isinstance(constant, c.Geometry | c.Shape)
            ):
                self._require(("region",), f"`{feature.feature}`", constant)
        if _CELL not in sorts and not value_types.are_comparable(*sorts):
            self._fail(f"{what} cannot compare {_a(sorts[0])} with {_a(sorts[1])}", self._word(left))

    def _require(self, sorts: tuple[str, ...], what: str, *terms: c.Term) -> None:
        for term in terms:
            sort = self._sort(term)
            if isinstance(term, c.Shape) and sorts == ("region",):
                if self._geometry_sort(term) != "region":
                    self._fail(f"{what} needs a region, and this shape is not regular closed", "shape")
            elif sort not in (*sorts, _CELL):
                found = "points or lines" if isinstance(term, c.Geometry) and sort == "shape" else _a(sort)
                self._fail(f"{what} needs {' or '.join(map(_a, sorts))}, not {found}", self._word(term))

    def _sort(self, term: c.Term) -> str:
        match term:
            case c.Chain(feature=name):
                if name not in self._vocabulary.types:
                    hint = suggestion(name, self._vocabulary.types) or f"; declare it, as in `feature {name} : region`"
                    self._fail(f"`{name}` is not a feature with values{hint}", name)
                return value_types.sort_of_type(self._vocabulary.types[name])
            case c.Geometry():
                try:
                    return self._geometry_sort(term)
                except ValueError as error:
                    self._fail(str(error), "wkt")
            case c.Arithmetic():
                self._require(("number",), f"`{term.operator}`", term.left, term.right)
            case c.Measure():
                self._require(("region", "shape"), f"`{term.name}`", *term.operands)
            case c.Minus():
                self._require(("number",), "`-`", term.operand)
        return _CELL if isinstance(term, c.Variable) else value_types.sort_of_constant(term) or "number"

    @staticmethod
    def _word(term: c.Term) -> str:
        return "wkt" if isinstance(term, c.Geometry) else next((chain.feature for chain in find(term, c.Chain)), "[")

    def _fail(self, message: str, word: str) -> NoReturn:
        raise InputError.at(self._origin, message, word)


def _degree(term: c.Term) -> Fraction:
    """The largest product of written exponents, one within another."""
    match term:
        case c.Arithmetic("^", base, c.Number(times)):
            return _degree(base) * max(Fraction(1), abs(times))
        case c.Arithmetic(_, left, right):
            return max(_degree(left), _degree(right))
    return _degree(term.operand) if isinstance(term, c.Minus) else Fraction(1)


def _a(sort: str) -> str:
    return f"an {sort}" if sort[0] in "aeio" else f"a {sort}"


def check_pattern(pattern: str, origin: Origin) -> None:
    if pattern.count("(") > c.MAX_NESTING and depth(re.sub(r"\\.", "", pattern)) > c.MAX_NESTING:
        raise InputError.at(origin, f"this is nested more than {c.MAX_NESTING} levels deep", "matches")
    try:
        re.compile(pattern, c.REGEX_FLAGS)
    except (re.error, OverflowError, ValueError) as error:
        raise InputError.at(origin, f"this is not a regular expression: {error}", "matches") from None
