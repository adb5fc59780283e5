"""Grounds programs without solving them, and returns the ground rules with a number for each atom.

With a = 1 and b = 2, `{ a }. b :- not a. :- b.` comes back as `(-1, ())`, `(2, (-1,))` and `(0, (2,))`.
"""

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from clingo.control import BackendType

from mereon.backends.solvers import memory_watch
from mereon.backends.solvers.program_loader import BASE, Steps, load

# A head and a body. The head is an atom, a negated atom for a choice, or 0 for a constraint.
# In the body a negated atom is read with `not`.
GroundRule = tuple[int, tuple[int, ...]]
_DESCRIPTORS = "/proc/self/fd"
_NUMBER = re.compile(r"\d+")
_FACT = re.compile(r"\n1 0 1 (\d+) 0 0(?=\n)")


@dataclass(slots=True)
class GroundProgram:
    """A program without variables: the atoms that are facts, the other rules, and the atoms that it shows."""

    facts: set[int]
    rules: list[GroundRule]
    shown: list[tuple[str, tuple[int, ...]]]  # each shown atom with the literals that make it true

    def without_facts(self) -> "GroundProgram":
        """The same with the facts worked in, and the other atoms numbered from 1."""
        facts, atoms = self.facts, defaultdict[int, int](count(1).__next__)

        def renamed(literals: Iterable[int]) -> tuple[int, ...]:
            return tuple([atoms[one] if one > 0 else -atoms[-one] for one in literals if one not in facts])

        live = (rule for rule in self.rules if abs(rule[0]) not in facts and not any(-one in facts for one in rule[1]))
        rules = [(head and renamed([head])[0], renamed(body)) for head, body in live]
        return GroundProgram(set(), rules, [(symbol, renamed(literals)) for symbol, literals in self.shown])

    def last_atom(self) -> int:
        return max([0, *self.facts, *(abs(literal) for head, body in self.rules for literal in (head, *body))])


def numbers(symbol: str) -> list[int]:
    """The integers in a shown atom."""
    return [int(number) for number in _NUMBER.findall(symbol)]


def ground(programs: Iterable[str], facts: str, steps: Steps = BASE) -> GroundProgram:
    """Ground the program parts of each step in turn.

    The rules travel through an aspif file, which is faster than a Python observer.
    """
    with _scratch_file() as path:
        control = load(programs, facts, steps=steps)
        control.register_backend(BackendType.Aspif, path, replace=True)
        for parts in steps:
            memory_watch.ground(control, parts, path)
        control.solve()
        del control
        with open(path, encoding="ascii") as file:
            return _read(file.read())


@contextmanager
def _scratch_file() -> Iterator[str]:
    """The path of an empty file. On Linux it lies in memory, which is quicker and leaves nothing behind."""
    if sys.platform == "linux" and hasattr(os, "memfd_create") and os.path.isdir(_DESCRIPTORS):
        with open(os.memfd_create("ground"), "rb", buffering=0) as file:
            yield f"{_DESCRIPTORS}/{file.fileno()}"
        return
    import tempfile

    with tempfile.TemporaryDirectory(prefix="mereon-") as folder:
        yield os.path.join(folder, "ground.aspif")


def _read(aspif: str) -> GroundProgram:
    pieces = _FACT.split(aspif)  # facts are most of the lines, and need no loop
    program = GroundProgram(set(map(int, pieces[1::2])), [], [])
    for line in "".join(pieces[::2]).splitlines()[1:-1]:
        words = line.split()
        if words[0] == "4":
            program.shown.append((words[2], tuple(map(int, words[4:]))))
            continue
        kind, choice, size = words[:3]
        if kind != "1" or (choice == "0" and size not in "01") or words[3 + int(size)] != "0":
            raise ValueError(f"only normal rules, choices and constraints can be sliced: {line}")
        if size == "0":
            if choice == "0":
                program.rules.append((0, tuple(map(int, words[5:]))))
        elif choice == "1":
            body = tuple(map(int, words[5 + int(size) :]))
            program.rules.extend((-int(head), body) for head in words[3 : 3 + int(size)])
        else:
            program.rules.append((int(words[3]), tuple(map(int, words[6:]))))
    return program
