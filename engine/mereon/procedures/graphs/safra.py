"""A deterministic parity automaton that watches all traces of a tableau, by the construction of Safra and Piterman.

A thread is a formula with a guess: the odd priority that will be the highest to recur. A state gives each thread its
nested brackets, which are numbered by age. Threads in one bracket have met their priority since it was opened.
"""

from collections.abc import Callable, Iterable

Thread = tuple[int, int]
State = tuple[tuple[Thread, tuple[int, ...]], ...]
_NEW = 1_000_000


def advance(
    state: State, moves: Callable[[Thread], Iterable[tuple[Thread, bool]]], fresh: Iterable[Thread]
) -> tuple[State, int]:
    """The next state and a priority. The highest that recurs is odd exactly if some trace is bad.

    `moves` gives the successors of a thread, and whether it meets its priority on the way. Any `fresh` one may start.
    """
    offers: list[tuple[Thread, tuple[int, ...]]] = [(thread, (3 * _NEW,)) for thread in fresh]
    for thread, brackets in state:
        offers += [(other, (*brackets, _NEW + brackets[-1]) if meets else brackets) for other, meets in moves(thread)]
    placed: dict[Thread, tuple[int, ...]] = {}
    for thread, brackets in sorted(offers, key=lambda offer: (*offer[1], 4 * _NEW)):
        placed.setdefault(thread, brackets)
    used = {bracket for brackets in placed.values() for bracket in brackets}
    emptied = {bracket for _, brackets in state for bracket in brackets} - used
    completed = used - {brackets[-1] for brackets in placed.values()}
    for thread, brackets in placed.items():
        placed[thread] = brackets[
            : next((at for at, bracket in enumerate(brackets) if bracket in completed), len(brackets)) + 1
        ]
    ages = {
        bracket: age for age, bracket in enumerate(sorted({one for brackets in placed.values() for one in brackets}))
    }
    event = min([*(2 * bracket for bracket in emptied), *(2 * bracket + 1 for bracket in completed)], default=2 * _NEW)
    renumbered = ((thread, tuple(ages[bracket] for bracket in brackets)) for thread, brackets in placed.items())
    return tuple(sorted(renumbered)), 2 * _NEW - event
