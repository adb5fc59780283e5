"""Leaves out the rules that cannot fire. On small input, most of the grounder's time goes to preparing rules.

Given only the fact `b(1).`, the program `a(X) :- b(X). c(X) :- d(X).` keeps its first rule.

This uses regular expressions, since walking the trees of `clingo.ast` from Python takes longer than pruning saves. So
it reads only the shipped programs, never a user's, and a test compares its reading of each with clingo's own.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

_LARGE = 50_000  # characters of facts, beside which the rules cost nothing
_END = re.compile(r"(?<!\.)\.(?:\s+|\Z)")
_ARGUMENTS = re.compile(r"\([^()]*\)")
_NAME = re.compile(r"(?<![\w#])[a-z]\w*")


class _Statement(NamedTuple):
    text: str
    gives: frozenset[str]  # predicates that it may derive
    needs: frozenset[str]  # and those without which it derives nothing


@cache
def _statements(program: str) -> list[_Statement]:
    found = []
    for text in filter(None, _END.split(re.sub(r"%.*", "", program).strip())):
        bare = text
        while "(" in bare:
            bare = _ARGUMENTS.sub("", bare)
        head, _, body = bare.partition(":-")
        *plain, last = re.split(r"[,;]", re.split(r"[:{]", body)[0])  # the last may open a condition or an aggregate
        literals = (one.strip() for one in (plain if ":" in body or "{" in body else [*plain, last]))
        gives = () if head.startswith("#") else _NAME.findall(head)
        found.append(_Statement(f"{text}.\n", frozenset(gives), frozenset(filter(_NAME.fullmatch, literals))))
    return found


@lru_cache(maxsize=1024)
def _live(programs: tuple[str, ...], given: frozenset[str]) -> tuple[str, ...]:
    statements, possible = [*map(_statements, programs)], set(given)
    while more := {name for own in statements for one in own if one.needs <= possible for name in one.gives} - possible:
        possible |= more
    return tuple("".join(one.text for one in own if one.needs <= possible) for own in statements)


def pruned(programs: tuple[str, ...], facts: str) -> tuple[str, ...]:
    """The texts of the programs, with the same ground program on these facts."""
    return programs if len(facts) > _LARGE else _live(programs, frozenset(_NAME.findall(facts)))
