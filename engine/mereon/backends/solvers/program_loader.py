"""Loads the ASP programs into clingo, by names such as `rcc8/network`.

A name means the file in `programs/`, unless `--programs` has put a user's text in its place.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import clingo

from mereon.backends.solvers.pruning import pruned

Steps = Sequence[Sequence[str]]  # the program parts that are grounded together, in turn
BASE: Steps = (("base",),)


class Call(NamedTuple):
    """One use of clingo, with all that `mereon export` needs to repeat it."""

    programs: tuple[str, ...]
    facts: str
    options: tuple[str, ...]
    steps: Steps


_ROOT = Path(str(import_module("mereon.programs").__file__)).parent
_replaced: dict[str, str] = {}
_recordings: list[list[Call]] = []


def shipped() -> dict[str, Path]:
    """The file of each shipped program, by its name."""
    return {path.relative_to(_ROOT).with_suffix("").as_posix(): path for path in sorted(_ROOT.rglob("*.lp"))}


def replace(texts: dict[str, str]) -> None:
    """Use these texts in place of the shipped ones in this whole process, which serves one knowledge base."""
    _replaced.clear()
    _replaced.update(texts)


def are_replaced() -> bool:
    return bool(_replaced)


def replaced_rules() -> dict[str, str]:
    """The statements of each replaced program as clingo prints them, without comments or layout."""
    return {name: "\n".join(_statements(text)) for name, text in _replaced.items()}


def is_shipped(name: str, text: str) -> bool:
    """Whether a text that parses has just the statements of the shipped program, whatever its comments."""
    return _statements(text) == _statements(shipped_source(name))


def _statements(text: str) -> list[str]:
    """`a:-b. % why` gives `["#program base.", "a :- b."]`."""
    from clingo import ast

    found: list[ast.AST] = []
    ast.parse_string(text, found.append)
    return [str(one) for one in found if one.ast_type != ast.ASTType.Comment]


@cache
def shipped_source(name: str) -> str:
    return _ROOT.joinpath(f"{name}.lp").read_text(encoding="utf-8")


def source(name: str) -> str:
    return _replaced[name] if name in _replaced else shipped_source(name)


@contextmanager
def recording() -> Iterator[list[Call]]:
    """Collects the calls of clingo that are made inside the block."""
    _recordings.append([])
    try:
        yield _recordings[-1]
    finally:
        _recordings.pop()


def load(programs: Iterable[str], facts: str, options: Sequence[str] = (), steps: Steps = BASE) -> clingo.Control:
    """A solver that holds the programs and the facts, not yet grounded. `steps` is only for `recording`."""
    call = Call(tuple(programs), facts, tuple(options), steps)
    for calls in _recordings:
        calls.append(call)
    control = clingo.Control(["--warn=none", *options])
    texts = tuple(map(source, call.programs))
    for text in texts if _replaced else pruned(texts, facts):
        control.add(text)
    control.add(facts)
    return control
