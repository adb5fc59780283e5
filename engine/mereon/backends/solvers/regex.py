"""Strings and Python's regular expressions as Z3 terms.

Z3's characters end at U+2FFFF, and Unicode's at U+10FFFF. So each problem is translated over a selection of Unicode
that is as large as Z3's alphabet and has a solution whenever all of Unicode has one.
"""

import ctypes
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

import z3

from mereon.language.answers import UndecidedError
from mereon.language.concepts import REGEX_FLAGS

_LAST_OF_ASCII, _LAST_OF_Z3, _LAST_OF_UNICODE = 0x7F, 0x2FFFF, 0x10FFFF
_CATEGORIES = {"DIGIT": ["09"], "WORD": ["09", "AZ", "az", "__"], "SPACE": ["  ", "\t\r"]}


class StringEncoding:
    """Renumbers characters, in order, so that a problem with these texts, patterns and unknowns fits Z3's alphabet.

    No test tells apart the characters that lie between two mentioned ones, except by comparing unknown strings where
    they first differ. Among n unknown strings at most n characters follow any one prefix. So it is enough to keep each
    mentioned character and the n after it. Those that are too high take Z3's last numbers, and the rest keep their own:
    with one unknown and the text U+E0041, Z3's U+2FFFE stands for U+E0041, and its U+2FFFF for U+E0042.
    """

    def __init__(self, texts: Iterable[str], patterns: Iterable[str], unknowns: int) -> None:
        mentioned = {_LAST_OF_ASCII, *(ord(character) for text in texts for character in text)}
        mentioned.update(code for pattern in patterns for code in _codes(_parsed(pattern)))
        self._to_z3: dict[int, int] = {}
        for code in _needed(mentioned, unknowns):
            if code <= (free := _LAST_OF_Z3 - len(self._to_z3)):
                break
            if free <= _LAST_OF_ASCII:
                raise UndecidedError("the strings have more different characters than Z3 can tell apart")
            self._to_z3[code] = free
        self._from_z3 = {number: code for code, number in self._to_z3.items()}

    def literal(self, text: str) -> Any:
        """The Z3 string for a text whose characters were mentioned."""
        escaped = "".join(f"\\u{{{self._to_z3.get(code, code):x}}}" for code in map(ord, text))
        return z3.SeqRef(z3.Z3_mk_string(z3.main_ctx().ref(), escaped))

    def text_of(self, value: Any) -> str:
        """The text that a string in Z3's model stands for."""
        size = z3.Z3_get_string_length(value.ctx_ref(), value.as_ast())
        numbers = (ctypes.c_uint * size)()
        z3.Z3_get_string_contents(value.ctx_ref(), value.as_ast(), size, numbers)
        return "".join(chr(self._from_z3.get(number, number)) for number in numbers)

    def regex(self, pattern: str) -> Any:
        """The strings that the pattern matches as a whole. Raises UndecidedError if Z3 has no form for it."""
        return self._sequence(_parsed(pattern), first=True, last=True)

    def _sequence(self, parts: Any, *, first: bool = False, last: bool = False) -> Any:
        """`first` and `last` say that it starts or ends the string, so that `^` or `$` there is always true."""
        items = [(str(kind), content) for kind, content in parts]
        while first and items and items[0][0] == "AT" and str(items[0][1]).startswith("AT_BEGINNING"):
            del items[0]
        while last and items and items[-1][0] == "AT" and str(items[-1][1]).startswith("AT_END"):
            del items[-1]
        terms = (
            self._item(kind, content, first=first and at == 1, last=last and at == len(items))
            for at, (kind, content) in enumerate(items, 1)
        )
        empty = z3.Re(self.literal(""))
        return z3.Concat(empty, empty, *terms)

    def _range(self, low: str, high: str) -> Any:
        return z3.Range(self.literal(low), self.literal(high))

    def _item(self, kind: str, content: Any, *, first: bool = False, last: bool = False) -> Any:
        match kind, content:
            case "LITERAL", code:
                return z3.Re(self.literal(chr(code)))
            case "NOT_LITERAL", code:
                return z3.Diff(_any(), self._item("LITERAL", code))
            case "ANY", _:
                return _any()
            case "RANGE", (low, high):
                return self._range(chr(low), chr(high))
            case "CATEGORY", name:
                ranges = z3.Union([self._range(*ends) for ends in _CATEGORIES[str(name).rpartition("_")[2]]])
                return z3.Diff(_any(), ranges) if "NOT" in str(name) else ranges
            case "IN", members:
                inside = z3.Union([self._item(str(one), value) for one, value in members if str(one) != "NEGATE"])
                return z3.Diff(_any(), inside) if str(members[0][0]) == "NEGATE" else inside
            case "BRANCH", (_, branches):
                return z3.Union([self._sequence(branch, first=first, last=last) for branch in branches])
            case "SUBPATTERN", (_, 0, 0, inner):
                return self._sequence(inner, first=first, last=last)
            case (("MAX_REPEAT" | "MIN_REPEAT"), (least, most, inner)):
                once = self._sequence(inner)
                if str(most) == "MAXREPEAT":
                    return z3.Concat(z3.Loop(once, least, least), z3.Star(once)) if least else z3.Star(once)
                return z3.Loop(once, least, most) if most else self._sequence([])
        raise UndecidedError(f"a regular expression uses {kind.lower()}, which Z3 has no form for")


def _any() -> Any:
    return z3.AllChar(z3.ReSort(z3.StringSort()))


def _needed(mentioned: Iterable[int], spare: int) -> Iterator[int]:
    """Each mentioned code and the `spare` codes after it, from the highest down, each once."""
    above = _LAST_OF_UNICODE + 1
    for code in sorted(mentioned, reverse=True):
        yield from reversed(range(code, min(code + spare + 1, above)))
        above = code


def _parsed(pattern: str) -> Any:
    """The standard library's own parser reads the pattern, so `re` agrees on what it means."""
    try:
        parsed = import_module("re._parser").parse(pattern, REGEX_FLAGS)
    except (re.error, OverflowError, ValueError) as error:  # a pattern that is the value of a feature is not checked
        raise UndecidedError(f"the value after `matches` is not a regular expression: {error}") from None
    if parsed.state.flags & ~(REGEX_FLAGS | re.VERBOSE):
        raise UndecidedError(f"the flags in the regular expression {pattern} are not supported")
    return parsed


def _codes(parts: Any) -> Iterator[int]:
    """The characters that a parsed pattern mentions, in those constructs that have a translation."""
    for kind, content in parts:
        match str(kind):
            case "LITERAL" | "NOT_LITERAL":
                yield content
            case "RANGE":
                yield from content
            case "IN":
                yield from _codes(content)
            case "BRANCH":
                yield from (code for branch in content[1] for code in _codes(branch))
            case "SUBPATTERN" | "MAX_REPEAT" | "MIN_REPEAT":
                yield from _codes(content[-1])
