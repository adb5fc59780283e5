"""Zielonka's algorithm, for games in which one player picks a set of positions and the other picks from it."""

from collections.abc import Hashable, Mapping
from typing import Protocol, TypeVar

T = TypeVar("T", bound=Hashable)


class Arena(Protocol[T]):
    """The moves of a parity game between a prover and a refuter, as far as Zielonka's algorithm needs them.

    It solves the subgame `inside`. Beyond that, the positions in `good` count as won by the prover, and all others as
    lost.
    """

    def attract(self, prover: bool, seeds: set[T], inside: set[T], good: set[T]) -> set[T]:
        """The seeds, and the positions inside from which the player can force the play to them or to a win."""

    def hold(self, positions: set[T], safe: set[T]) -> None:
        """Note that the prover wins at these positions by staying among the safe ones."""


def solve(arena: Arena[T], priorities: Mapping[T, int]) -> set[T]:
    """The positions from which the prover can ensure that the highest priority that recurs is even."""
    inside = set(priorities)
    won = arena.attract(True, set(), inside, set())
    inside -= won
    return won | _solve(arena, priorities, inside - arena.attract(False, set(), inside, won), won)


def _solve(arena: Arena[T], priorities: Mapping[T, int], inside: set[T], good: set[T]) -> set[T]:
    won: set[T] = set()
    while inside:
        highest = max(priorities[position] for position in inside)
        prover, top = highest % 2 == 0, {position for position in inside if priorities[position] == highest}
        near = arena.attract(prover, top, inside, good | won)
        inner = _solve(arena, priorities, inside - near, good | won | (near if prover else set()))
        if not (opposed := inside - near - inner if prover else inner):
            if prover:
                arena.hold(top, inside | good | won)
            return won | inside if prover else won
        taken = arena.attract(not prover, opposed, inside, good | won)
        inside = inside - taken
        won |= set() if prover else taken
    return won
