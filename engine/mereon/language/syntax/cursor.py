"""A position among a statement's tokens, with the steps that every part of the grammar uses."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import NoReturn, TypeVar

from mereon.language.concepts import MAX_NESTING
from mereon.language.origins import InputError, Origin
from mereon.language.syntax.lexer import END, NUMBER, QUOTED, STRING, SYMBOL, WORD, Token, tokens

T = TypeVar("T")
MAX_DIGITS = 4000
_TOO_DEEP = f"this is nested more than {MAX_NESTING} levels deep"


class Mismatch(Exception):
    """The tokens do not fit the rule being tried."""

    def __init__(self, offset: int, message: str) -> None:
        super().__init__(message)
        self.offset = offset


class Cursor:
    """Reads the tokens of one statement from left to right, and can go back to try another rule.

    The grammar is a line of subclasses: formulas, then concepts, then tasks, and last statements.
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.tokens = tokens(origin)
        self.position = 0
        self.depth = 0

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def at(self, *texts: str, ahead: int = 0) -> bool:
        """Whether one of these keywords or symbols comes next. A name in backticks is never a keyword."""
        token = self.peek(ahead)
        return token.text in texts and token.kind in (WORD, SYMBOL)

    def at_name(self, ahead: int = 0) -> bool:
        return self.peek(ahead).kind in (WORD, QUOTED)

    def group_length(self) -> int:
        """The number of tokens in the parenthesis or bracket that opens here."""
        depth = 0
        for ahead in range(len(self.tokens) - self.position):
            depth += self.at("(", "[", ahead=ahead) - self.at(")", "]", ahead=ahead)
            if depth > MAX_NESTING:
                self.refuse(_TOO_DEEP, self.peek(ahead))
            if depth == 0:
                return ahead + 1
        return len(self.tokens)

    def accept(self, text: str) -> bool:
        found = self.at(text)
        self.position += found
        return found

    def expect(self, *texts: str) -> str:
        if not self.at(*texts):
            self.wanted(" or ".join(f"`{text}`" for text in texts))
        return self.take().text

    def wanted(self, what: str) -> NoReturn:
        token = self.peek()
        written = self.origin.text[token.start : token.end][:40]
        found = "the end of the statement" if token.kind == END else f"`{written.strip('`')}`"
        raise Mismatch(token.start, f"expected {what}, found {found}")

    def refuse(self, message: str, token: Token) -> NoReturn:
        """Fail for good: no other reading of the statement is tried."""
        raise InputError.at(self.origin, message, token.start)

    def name(self, what: str = "a name") -> str:
        if not self.at_name():
            self.wanted(what)
        return self.take().text

    def string(self, what: str = "a string in double quotes") -> str:
        if self.peek().kind != STRING:
            self.wanted(what)
        return self.take().text

    def number(self) -> Fraction:
        if self.peek().kind != NUMBER:
            self.wanted("a number")
        token = self.take()
        digits, _, exponent = token.text.lower().partition("e")
        if len(exponent) > 6 or len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
            self.refuse(f"a number may have at most {MAX_DIGITS} digits", token)
        return Fraction(token.text)

    def whole_number(self) -> int:
        if self.peek().kind != NUMBER or not self.peek().text.isdigit():
            self.wanted("a whole number")
        return int(self.number())

    def separated(self, item: Callable[[], T], separator: str = ",") -> tuple[T, ...]:
        items = [item()]
        while self.accept(separator):
            items.append(item())
        return tuple(items)

    def enclosed(self, opening: str, item: Callable[[], T], closing: str) -> T:
        self.expect(opening)
        result = item()
        self.expect(closing)
        return result

    def whole(self, rule: Callable[[], T]) -> T:
        """Apply a rule that must use up the statement."""
        result = rule()
        if self.peek().kind != END:
            self.wanted("the end of the statement")
        return result

    def either(self, *rules: Callable[[], T]) -> T:
        """The first rule that fits. If none does, the one that got furthest names the fault."""
        start, failures = self.position, []
        for rule in rules:
            self.position = start
            try:
                return rule()
            except Mismatch as failure:
                failures.append(failure)
        raise max(failures, key=lambda failure: failure.offset)

    @contextmanager
    def nested(self, levels: int = 1) -> Iterator[None]:
        if self.depth + levels > MAX_NESTING:
            self.refuse(_TOO_DEEP, self.peek())
        self.depth += levels
        try:
            yield
        finally:
            self.depth -= levels
