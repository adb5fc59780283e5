"""Answer sets of shipped programs over given facts."""

from collections.abc import Generator, Iterable

import clingo

from mereon.solvers.programs import load


def _grounded(programs: Iterable[str], facts: str, *options: str) -> clingo.Control:
    control = load(programs, facts, options)
    control.ground([("base", [])])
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
