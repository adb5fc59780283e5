"""Strings and Python's regular expressions as Z3 terms."""

import ctypes
import re
from importlib import import_module
from typing import Any

import z3

from mereon.language.answers import UndecidedError
from mereon.language.concepts import REGEX_FLAGS

_LAST_CHARACTER = 0x2FFFF  # of Z3's alphabet
_CATEGORIES = {"DIGIT": ["09"], "WORD": ["09", "AZ", "az", "__"], "SPACE": ["  ", "\t\r"]}


def literal(text: str) -> Any:
    if any(ord(character) > _LAST_CHARACTER for character in text):
        raise UndecidedError("a string has a character beyond U+2FFFF, which Z3 does not know")
    escaped = "".join(f"\\u{{{ord(character):x}}}" for character in text)
    return z3.SeqRef(z3.Z3_mk_string(z3.main_ctx().ref(), escaped))


def text_of(value: Any) -> str:
    size = z3.Z3_get_string_length(value.ctx_ref(), value.as_ast())
    codes = (ctypes.c_uint * size)()
    z3.Z3_get_string_contents(value.ctx_ref(), value.as_ast(), size, codes)
    return "".join(map(chr, codes))


def regex(pattern: str) -> Any:
    """The whole-string language of a pattern. The standard library's own parser reads it, so `re` agrees."""
    parsed = import_module("re._parser").parse(pattern, REGEX_FLAGS)
    if parsed.state.flags & ~(REGEX_FLAGS | re.VERBOSE):
        raise UndecidedError(f"the flags in the regular expression {pattern} are not supported")
    items = list(parsed)
    while items and str(items[0][1]).startswith("AT_BEGINNING"):
        del items[0]
    while items and str(items[-1][1]).startswith("AT_END"):
        del items[-1]
    return _sequence(items)


def _sequence(items: Any) -> Any:
    empty = z3.Re(literal(""))
    return z3.Concat(empty, empty, *(_item(str(kind), content) for kind, content in items))


def _range(low: str, high: str) -> Any:
    return z3.Range(literal(low), literal(high))


def _any() -> Any:
    return z3.AllChar(z3.ReSort(z3.StringSort()))


def _item(kind: str, content: Any) -> Any:
    match kind, content:
        case "LITERAL", code:
            return z3.Re(literal(chr(code)))
        case "NOT_LITERAL", code:
            return z3.Diff(_any(), _item("LITERAL", code))
        case "ANY", _:
            return _any()
        case "RANGE", (low, high):
            return _range(chr(low), chr(high))
        case "CATEGORY", name:
            ranges = z3.Union([_range(*ends) for ends in _CATEGORIES[str(name).rpartition("_")[2]]])
            return z3.Diff(_any(), ranges) if "NOT" in str(name) else ranges
        case "IN", members:
            inside = z3.Union([_item(str(one), value) for one, value in members if str(one) != "NEGATE"])
            return z3.Diff(_any(), inside) if str(members[0][0]) == "NEGATE" else inside
        case "BRANCH", (_, branches):
            return z3.Union([*map(_sequence, branches)])
        case "SUBPATTERN", (_, 0, 0, inner):
            return _sequence(inner)
        case (("MAX_REPEAT" | "MIN_REPEAT"), (least, most, inner)):
            once = _sequence(inner)
            if str(most) == "MAXREPEAT":
                return z3.Concat(z3.Loop(once, least, least), z3.Star(once)) if least else z3.Star(once)
            return z3.Loop(once, least, most) if most else _sequence([])
    raise UndecidedError(f"a regular expression uses {kind.lower()}, which Z3 has no form for")
