"""Reads JSON as a graph, with an edge for each key, each array index and each scalar.

So `{"tags": ["new"]}` is one path, labelled "tags", 0 and "new". A key that occurs twice gives two edges.
"""

import json
import re
from typing import Any, NoReturn

from mereon.kb.formats.documents.errors import DocumentError, number
from mereon.language.data_graphs import FALSE, LEAF, NULL, TRUE, DataGraph, EdgeLabel

_SPACE = re.compile(r"[ \t\n\r]*")


def _refuse(word: str) -> NoReturn:
    raise ValueError(f"{word} is not a JSON value")


_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_float=number, parse_int=number, parse_constant=_refuse)


def read(text: str) -> DataGraph:
    try:
        try:
            document = _DECODER.decode(text)
        except RecursionError:
            document = _deep(text)
    except json.JSONDecodeError as error:
        raise DocumentError(error.msg, error.lineno, error.colno) from None
    except ValueError as error:
        word = text.find(str(error).split()[0])
        raise DocumentError(str(error), text.count("\n", 0, max(word, 0)) + 1, 1) from None
    values, edges = [document], list[list[tuple[EdgeLabel, int]]]()
    for value in values:
        kind = type(value)
        if kind is tuple:
            edges.append([(key, node) for node, (key, _) in enumerate(value, len(values))])
            values += [inner for _, inner in value]
        elif kind is list:
            edges.append(list(enumerate(range(len(values), len(values) + len(value)))))
            values += value
        else:
            edges.append([((TRUE if value else FALSE) if kind is bool else NULL if value is None else value, LEAF)])
    return DataGraph(edges, "pointer")


def _deep(text: str) -> Any:
    """The same as the decoder gives, without recursion."""
    at = 0

    def take(symbols: str, *, must: bool = False) -> str:
        nonlocal at
        at = _SPACE.match(text, at).end()  # type: ignore[union-attr]
        found = text[at : at + 1] if text[at : at + 1] in symbols else ""
        if must and not found:
            raise json.JSONDecodeError(f"Expecting {' or '.join(map(repr, symbols))}", text, at)
        at += len(found)
        return found

    def scalar() -> Any:
        nonlocal at
        take("")
        value, at = _DECODER.raw_decode(text, at)
        return value

    stack: list[tuple[str, list[Any]]] = []  # the closing bracket, and the keys and values so far
    while True:
        if stack and stack[-1][0] == "}":
            take('"', must=True)
            at -= 1
            stack[-1][1].append(scalar())
            take(":", must=True)
        if not (opening := take("[{")):
            value = scalar()
        elif take(closing := "]" if opening == "[" else "}"):
            value = [] if opening == "[" else ()
        else:
            stack.append((closing, []))
            continue
        while stack:
            stack[-1][1].append(value)
            if take("," + stack[-1][0], must=True) == ",":
                break
            closing, items = stack.pop()
            value = items if closing == "]" else tuple(zip(items[::2], items[1::2], strict=True))
        else:
            if text[at:].strip():
                raise json.JSONDecodeError("Extra data", text, at)
            return value
