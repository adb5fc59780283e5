"""Cuts a file into statements, and a statement into tokens."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mereon.language.origins import InputError, Origin

WORD, QUOTED, STRING, NUMBER, SYMBOL, END = "word", "quoted", "string", "number", "symbol", "end"

_ALIASES = {
    "⊓": (WORD, "and"),
    "⊔": (WORD, "or"),
    "¬": (WORD, "not"),
    "⊤": (WORD, "Thing"),
    "⊥": (WORD, "Nothing"),
    "⊑": (SYMBOL, "<="),
    "≤": (SYMBOL, "<="),
    "≥": (SYMBOL, ">="),
    "≠": (SYMBOL, "!="),
    "≡": (SYMBOL, "="),
}
_TOKEN = re.compile(
    r"""(?P<skip>\s+|\#[^\n]*)
      | (?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
      | (?P<string>"(?:[^"\\]++|\\.)*+")
      | (?P<quoted>`(?:[^`\\\n]++|\\.)*+`)
      | (?P<symbol><=|>=|!=|->|[-+*/^<>=()\[\]{},:.|?%])""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", '"': '"', "`": "`"}


class Token(NamedTuple):
    """A word, name in backticks, string, number or symbol. `start` and `end` are offsets in the statement's text."""

    kind: str
    text: str
    start: int
    end: int


def split_statements(text: str, file: str) -> Iterator[Origin]:
    """A statement starts in the first column and goes on over indented lines."""
    lines: list[str] = []
    first = 1
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        blank = line.lstrip()[:1] in ("", "#")
        if not blank and not line[0].isspace():
            if lines:
                yield Origin(file, first, "\n".join(lines).rstrip())
            lines, first = [line], number
        elif lines:
            lines.append(line)
        elif not blank:
            message = "a statement starts in the first column; this line is indented but continues nothing"
            raise InputError.at(Origin(file, number, line), message, len(line) - len(line.lstrip()))
    if lines:
        yield Origin(file, first, "\n".join(lines).rstrip())


def tokens(origin: Origin) -> list[Token]:
    text, start = origin.text, 0
    found: list[Token] = []
    while start < len(text):
        character = text[start]
        if character in _ALIASES:
            token = Token(*_ALIASES[character], start, start + 1)
        elif character.isidentifier():
            end = start + 1
            while end < len(text) and ("_" + text[end]).isidentifier():
                end += 1
            token = Token(WORD, normal_name(text[start:end]), start, end)
        elif match := _TOKEN.match(text, start):
            token = _matched(match)
            if token.kind == QUOTED and not token.text:
                raise InputError.at(origin, "a name cannot be empty", start)
        elif character in '"`':
            raise InputError.at(origin, f"this {character} is never closed", start)
        else:
            shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
            raise InputError.at(origin, f"unexpected character {shown}; such a name goes in backticks", start)
        if token.kind != "skip":
            found.append(token)
        start = token.end
    end = found[-1].end if found else 0
    return [*found, Token(END, "", end, end)]


def one_line(origin: Origin, skip: int) -> str:
    """The text as written, without its first `skip` tokens, its comments and its line breaks."""
    found = tokens(origin)[skip:-1]
    gaps = [False, *(before.end < after.start for before, after in pairwise(found))]
    return "".join(" " * gap + origin.text[token.start : token.end] for gap, token in zip(gaps, found, strict=True))


def normal_name(name: str) -> str:
    """Composed and decomposed accents spell the same name."""
    return unicodedata.normalize("NFC", name)


def _matched(match: re.Match[str]) -> Token:
    kind, text = str(match.lastgroup), match.group()
    if kind in (STRING, QUOTED):
        text = _ESCAPE.sub(_unescape, text[1:-1])
    return Token(kind, normal_name(text) if kind == QUOTED else text, *match.span())


def _unescape(match: re.Match[str]) -> str:
    """An unknown escape keeps its backslash, so that regular expressions and Windows paths read as written."""
    code = match.group(1)
    if len(code) == 5 and not 0xD800 <= int(code[1:], 16) <= 0xDFFF:
        return chr(int(code[1:], 16))
    return _ESCAPED.get(code, match.group())
