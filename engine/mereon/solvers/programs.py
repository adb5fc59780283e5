"""Loads the shipped ASP programs into clingo."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files

import clingo


@cache
def source(name: str) -> str:
    """The text of a program such as `rcc8/network`."""
    return files("mereon.programs").joinpath(f"{name}.lp").read_text(encoding="utf-8")


def load(programs: Iterable[str], facts: str, options: Sequence[str] = ()) -> clingo.Control:
    control = clingo.Control(["--warn=none", *options])
    for name in programs:
        control.add(source(name))
    control.add(facts)
    return control
