"""Reads a ground term from the text that clingo prints, which is faster than walking its symbols.

parse("tie(1,2,part)")  ->  ("tie", 1, 2, "part")
"""

import re
from typing import Any

_FLAT = re.compile(r"(\w+)\(([\d,-]+)\)")
_TOKEN = re.compile(r'-?\d+|"[^"]*"|\w*\(|\w+|\)')


def parse(text: str) -> Any:
    """A function is a tuple that starts with its name, and a constant or a string is a str."""
    if flat := _FLAT.fullmatch(text):
        return flat[1], *map(int, flat[2].split(","))
    stack: list[list[Any]] = [[]]
    for token in _TOKEN.findall(text):
        if token[-1] == "(":
            stack.append([token[:-1]] if len(token) > 1 else [])
        elif token == ")":
            done = tuple(stack.pop())
            stack[-1].append(done)
        else:
            stack[-1].append(int(token) if token[-1].isdigit() and not token[0].isalpha() else token.strip('"'))
    return stack[0][0]
