"""The grammar of the formulas and terms inside brackets, such as `[0 < width * height <= 2.5]`."""

from collections.abc import Callable
from typing import Literal, cast

from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.origins import Origin
from mereon.language.syntax.cursor import Cursor
from mereon.language.syntax.lexer import END, NUMBER, STRING, SYMBOL, WORD

_COMPARISONS = ("=", "!=", *c.ORDERINGS)
_AFTER_TERM = (*_COMPARISONS, *c.RCC8, "{", "is", "+", "-", "*", "/", "^", ".")


class FormulaGrammar(Cursor):
    """Parses the tests on values within a bracket, and the chains and constants that they compare."""

    def __init__(self, origin: Origin) -> None:
        super().__init__(origin)
        self.bound: tuple[str, ...] = ()
        self.labels = False  # in a schema, where roles are edge labels and brackets speak of `self`
        self.blanks = False  # in a pattern that is asked, where `_z` is a variable

    def subject(self) -> c.Subject:
        if self.accept("?"):
            return c.Variable(self.name("a variable's name"))
        blank = self.blanks and self.peek().kind == WORD and self.peek().text.startswith("_")
        name = self.name("an individual")
        return c.Blank(name) if blank else c.Individual(name)

    def bracket(self) -> c.Formula:
        return self.enclosed("[", self.formula, "]")

    def formula(self) -> c.Formula:
        operands = self.separated(self._conjunction, "or")
        return operands[0] if len(operands) == 1 else c.Disjunction(operands)

    def _conjunction(self) -> c.Formula:
        operands = self.separated(self._unary, "and")
        return operands[0] if len(operands) == 1 else c.Conjunction(operands)

    def _unary(self) -> c.Formula:
        with self.nested():
            if self.at("not") and self._operand_follows():
                self.take()
                return c.Negation(self._unary())
            if self.at("defined") and self._operand_follows():
                self.take()
                return c.Defined(self.chain())
            if self.at("exists", "forall") and self.at_name(1) and self.at(",", ":", ahead=2):
                quantifier, names = self.take().text, self.separated(self.name)
                self.expect(":")
                return c.Quantified(quantifier, names, self._binding((*self.bound, *names)))
            if self.at("(") and not self.at(*_AFTER_TERM, *value_types.predicate_words(), ahead=self.group_length()):
                return self.enclosed("(", self.formula, ")")
            return self._atom()

    def _operand_follows(self) -> bool:
        token = self.peek(1)
        return token.kind != END and (token.kind != SYMBOL or token.text in ("(", "?", "{", "-"))

    def _binding(self, names: tuple[str, ...]) -> c.Formula:
        outer, self.bound = self.bound, names
        try:
            return self.formula()
        finally:
            self.bound = outer

    def _atom(self) -> c.Formula:
        left = self._sum()
        if self.at(*_COMPARISONS):
            operands, operators = [left], []
            while self.at(*_COMPARISONS):
                operators.append(self.take().text)
                operands.append(self._sum())
            return c.Comparison(tuple(operands), tuple(operators))
        if self.at(*value_types.predicate_words()):
            predicate = self.take().text
            return c.Comparison((left, self._sum()), (predicate,))
        if self.at(*c.RCC8):
            return c.Topology(frozenset([self.take().text]), left, self._sum())
        if self.at("{"):
            relations = self.enclosed("{", lambda: self.separated(lambda: self.expect(*c.RCC8)), "}")
            return c.Topology(frozenset(relations), left, self._sum())
        if self.accept("is"):
            return c.IsKind(left, self.expect(*c.LABEL_KINDS))
        self.wanted("a comparison, an RCC8 relation or a predicate such as `within`")

    def _sum(self) -> c.Term:
        return self._leftwards(("+", "-"), lambda: self._leftwards(("*", "/"), self._signed))

    def _leftwards(self, operators: tuple[str, ...], operand: Callable[[], c.Term]) -> c.Term:
        term, length = operand(), 0
        while self.at(*operators):
            length += 1
            with self.nested(length):
                term = c.Arithmetic(self.take().text, term, operand())
        return term

    def _signed(self) -> c.Term:
        with self.nested():
            if self.accept("-"):
                operand = self._signed()
                return c.Number(-operand.value) if isinstance(operand, c.Number) else c.Minus(operand)
            base = self._primary()
            return c.Arithmetic("^", base, self._signed()) if self.accept("^") else base

    def _primary(self) -> c.Term:
        if self.peek().kind in (NUMBER, STRING) or (self.labels and self.at("true", "false", "null")):
            return self.literal()
        if self.at("(", ahead=1) and self.at("wkt", "shape", *value_types.quoted_constants()):
            kind = self.take().text
            if kind == "shape":
                return c.Shape(self.enclosed("(", lambda: self._binding(("x", "y")), ")"))
            text = self.enclosed("(", self.string, ")")
            return c.Geometry(text) if kind == "wkt" else value_types.quoted_constants()[kind](text)
        if self.at(*c.MEASURES) and self.at("(", ahead=1):
            return self._measure()
        if self.at("(") and not self.at_inverse_group():
            return self.enclosed("(", self._sum, ")")
        if self.at("?") and not self.at(".", ahead=2):
            return cast(c.Variable, self.subject())
        bound = self.at_name() and (self.peek().text in self.bound or (self.labels and self.at("self")))
        if bound and not self.at(".", ahead=1):
            return c.Bound(self.name())
        if not (self.at_name() or self.at("?", "{", "(")):
            self.wanted("a feature, a number, a string or a constant such as wkt(...)")
        return self.chain()

    def _measure(self) -> c.Measure:
        word = self.take().text
        self.expect("(")
        operands = [self._sum()]
        while len(operands) < c.MEASURES[word]:
            self.expect(",")
            operands.append(self._sum())
        self.expect(")")
        return c.Measure(word, tuple(operands))

    def literal(self) -> c.Number | c.Text | c.Keyword:
        if self.at("true", "false", "null"):
            return c.Keyword(cast(Literal["true", "false", "null"], self.take().text))
        if self.peek().kind == STRING:
            return c.Text(self.string())
        if self.peek().kind != NUMBER and not self.at("-"):
            self.wanted("a string, a number, `true`, `false` or `null`")
        return c.Number(-self.number() if self.accept("-") else self.number())

    def at_inverse_group(self) -> bool:
        return self.at("(") and self.at("inverse", ahead=1) and self.at_name(2) and self.at(")", ahead=3)

    def chain(self) -> c.Chain:
        root = self._root()
        if root is not None:
            self.expect(".")
        roles: list[c.Role] = []
        while self.at_inverse_group() or self.at(".", ahead=1):
            with self.nested(len(roles)):
                if self.accept("("):
                    self.expect("inverse")
                    roles.append(c.Inverse(c.RoleName(self.name())))
                    self.expect(")")
                else:
                    roles.append(c.RoleName(self.name("a role or feature")))
                self.expect(".")
        return c.Chain(root, tuple(roles), self.name("a feature"))

    def _root(self) -> c.Subject | Literal["this", "that"] | None:
        if self.at("{"):
            return self.enclosed("{", self.subject, "}")
        if self.at("this", "that") and self.at(".", ahead=1):
            return "this" if self.take().text == "this" else "that"
        blank = self.blanks and self.peek().kind == WORD and self.peek().text.startswith("_")
        return self.subject() if self.at("?") or (blank and self.at(".", ahead=1)) else None
