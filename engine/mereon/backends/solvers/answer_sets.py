"""Runs shipped programs on given facts, and returns what their answer sets hold.

consequences(["rcc8/relations"], "", "symmetric", in_all=True)  ->  ["connected", "overlaps"]
"""

import re
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator

import clingo

from mereon.backends.solvers import memory_watch
from mereon.backends.solvers.program_loader import load

_ATOM = re.compile(r"(\w+)\(([^)]*)\)")


def _grounded(programs: Iterable[str], facts: str, *options: str) -> clingo.Control:
    control = load(programs, facts, options)
    memory_watch.ground(control)
    return control


def _showing(predicate: str) -> str:
    return f"#show. #show X : {predicate}(X)."


def satisfiable(programs: Iterable[str], facts: str) -> bool:
    control = _grounded(programs, facts)
    return bool(control.solve().satisfiable)


def count(programs: Iterable[str], facts: str, limit: int = 0) -> int:
    """The number of answer sets, found one by one. A `limit` other than 0 ends the count there."""
    control = _grounded(programs, facts, f"--models={limit}")
    control.solve()
    return int(control.statistics["summary"]["models"]["enumerated"])


def each(programs: Iterable[str], facts: str, predicate: str) -> Generator[list[int], None, None]:
    """For each answer set, the numbers of which a unary predicate holds."""
    control = _grounded(programs, facts + _showing(predicate), "--models=0")
    with control.solve(yield_=True) as models:
        for model in models:
            yield [symbol.number for symbol in model.symbols(shown=True)]


def consequences(programs: Iterable[str], facts: str, predicate: str, *, in_all: bool) -> list[str]:
    """The terms of which a unary predicate holds in all answer sets, or in some."""
    mode = "cautious" if in_all else "brave"
    control = _grounded(programs, facts + _showing(predicate), "--models=0", f"--enum-mode={mode}")
    with control.solve(yield_=True) as models:
        symbols = [model.symbols(shown=True) for model in models][-1:]
    return [str(symbol) for last in symbols for symbol in last]


def shown(programs: Iterable[str], facts: str) -> Iterator[dict[str, list[tuple[int, ...]]]]:
    """For each answer set that differs in its shown atoms, their arguments by predicate. All must be integers."""
    control = _grounded(programs, facts, "--models=0", "--project=show")
    with control.solve(yield_=True) as models:
        for model in models:
            atoms = defaultdict(list)
            for name, arguments in _ATOM.findall(str(model)):
                atoms[name].append(tuple(map(int, arguments.split(","))))
            yield atoms
