"""What a test comes to in one row: a small tree of SQL conditions with a grade at each leaf."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

CERTAIN = 1e30  # the weight of a match that proves its answer. No sum of other weights comes near it
DOUBTFUL = 2  # from this sum on, the matches of an answer may cover all cases between them


class Grade(IntEnum):
    """What one row shows about a test. As a number it is also the weight of a match that proves nothing alone."""

    NO = 0
    MAYBE = 1  # false in some model, so that alone it proves nothing
    OPEN = 2  # SQL cannot tell
    YES = 3


class VerdictBranch(NamedTuple):
    """A verdict that is one of two others, depending on an SQL condition."""

    condition: str
    yes: Verdict
    no: Verdict


class VerdictJunction(NamedTuple):
    """The conjunction or the disjunction of several verdicts."""

    conjunctive: bool
    parts: tuple[Verdict, ...]


Verdict = Grade | VerdictBranch | VerdictJunction


def branch(condition: str, yes: Verdict, no: Verdict) -> Verdict:
    return (
        yes if yes == no or condition == "TRUE" else no if condition == "FALSE" else VerdictBranch(condition, yes, no)
    )


def holds(condition: str, positive: bool = True) -> Verdict:
    return branch(condition, *((Grade.YES, Grade.NO) if positive else (Grade.NO, Grade.YES)))


def joined(conjunctive: bool, parts: Sequence[Verdict]) -> Verdict:
    return parts[0] if len(parts) == 1 else VerdictJunction(conjunctive, tuple(parts))


def grades(verdict: Verdict) -> set[Grade]:
    if isinstance(verdict, Grade):
        return {verdict}
    return {
        grade
        for part in (verdict[1:] if isinstance(verdict, VerdictBranch) else verdict.parts)
        for grade in grades(part)
    }


def is_plain(verdict: Verdict) -> bool:
    return grades(verdict) <= {Grade.NO, Grade.YES}


def condition(verdict: Verdict, least: Grade) -> str:
    """That it has at least this grade."""
    if isinstance(verdict, Grade):
        return "TRUE" if verdict >= least else "FALSE"
    if isinstance(verdict, VerdictJunction):
        return (
            f"({(' AND ' if verdict.conjunctive else ' OR ').join(condition(part, least) for part in verdict.parts)})"
        )
    yes, no = condition(verdict.yes, least), condition(verdict.no, least)
    short = {
        (yes, yes): yes,
        ("TRUE", "FALSE"): f"({verdict.condition})",
        ("FALSE", "TRUE"): f"NOT ({verdict.condition})",
    }
    return short.get((yes, no)) or _case(verdict.condition, yes, no)


def weight(verdict: Verdict, certain: str) -> str:
    """`certain` is CERTAIN in SQL."""
    if isinstance(verdict, Grade):
        return certain if verdict == Grade.YES else str(int(verdict))
    if isinstance(verdict, VerdictBranch):
        return _case(verdict.condition, weight(verdict.yes, certain), weight(verdict.no, certain))
    parts = [weight(part, certain) for part in verdict.parts]
    return f"least({', '.join(parts)})" if verdict.conjunctive else f"({' + '.join(parts)})"


def _case(test: str, yes: str, no: str) -> str:
    chained = no.startswith("CASE WHEN ") and no.endswith(" END")
    return f"CASE WHEN {test} THEN {yes} {no.removeprefix('CASE ') if chained else f'ELSE {no} END'}"
