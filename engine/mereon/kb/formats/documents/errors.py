"""The error that the readers of documents raise, and their shared limit on the length of a number."""

from decimal import Decimal, InvalidOperation

from mereon.language.syntax.cursor import MAX_DIGITS


class DocumentError(Exception):
    """A document cannot be read. The text is the cause, and the line and column count from 1."""

    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(cause)
        self.line, self.column = line, column


def number(text: str) -> int | Decimal:
    """Exact. Raises ValueError if it is too long."""
    if len(text) < 19 and text.isdigit():
        return int(text)
    try:
        if len(text) + abs((value := Decimal(text)).adjusted()) <= MAX_DIGITS:
            return value
    except InvalidOperation:
        pass
    raise ValueError(f"{text[:30]} has more than {MAX_DIGITS:,} digits")
