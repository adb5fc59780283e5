"""Finds the misspelt names in a user's copies of the shipped programs, and tells them from deliberate edits.

ASP accepts any name, so `lnked(X, R, Y)` for `linked(X, R, Y)` quietly switches a rule off. Only a name that the
shipped file does not have can be a misspelling, so deleting rules is never suspected. A new name is a helper if the
copies both derive it and read it, and do more with it than stand it in a shipped name's place. Otherwise it is
misspelt if a known name is close to it.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import cache, cached_property
from typing import NamedTuple

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.program_outline import (
    Occurrence,
    PredicateSignature,
    ProgramOutline,
    Usage,
    documented,
    header,
    shipped_outline,
)

_Statement = Sequence[Occurrence]
_IN_RULES = (Usage.DERIVED, Usage.READ, Usage.SHOWN, Usage.NAMED)


class Suspicion(NamedTuple):
    """A doubtful name. If `is_misspelt`, the file cannot be trusted; otherwise a warning is enough."""

    occurrence: Occurrence
    cause: str
    meant: PredicateSignature | None
    is_misspelt: bool


def suspicions(name: str, copies: Mapping[str, ProgramOutline]) -> list[Suspicion]:
    """Those in the copy of one program, such as `alcrp/roles`, in order. The other copies may define its helpers."""
    review = _Review(name, copies)
    first: dict[PredicateSignature, Occurrence] = {}
    for one in sorted(copies[name].occurrences, key=lambda one: one.usage == Usage.DECLARED):
        if one.signature not in review.own_names:
            first.setdefault(one.signature, one)
    return [found for one in first.values() if (found := review.judge(one))]


class _Review:
    """One copy, beside its shipped original and the programs that may be grounded with it."""

    def __init__(self, name: str, copies: Mapping[str, ProgramOutline]) -> None:
        self._name, self._copies = name, copies
        self._copy, self._original = copies[name], shipped_outline(name)
        self.own_names = self._original.signatures() | documented(name)
        kept = set(map(_content, self._copy.statements))
        self._lost = [one for one in self._original.statements if _content(one) not in kept]
        related = [copies[one] for one in _companions(name) if one in copies]
        self._read = {one for copy in related for one in copy.signatures(Usage.READ, Usage.SHOWN)}
        self._derived = {one for copy in related for one in _founded(copy)}

    @cached_property
    def _known(self) -> set[PredicateSignature]:
        return {
            one for name in _companions(self._name) for one in shipped_outline(name).signatures() | documented(name)
        }

    def judge(self, occurrence: Occurrence) -> Suspicion | None:
        new = occurrence.signature
        users = [rule for rule in self._copy.statements if any(one.signature == new for one in rule)]
        displaced = [self._displaced(new, rule) for rule in users]
        old = next(filter(None, displaced), None)
        is_complete = new.kind != "predicate" or (new in self._derived and new in self._read)
        if is_complete and old is None:
            return None
        is_alike = old is not None and SequenceMatcher(None, new.name, old.name).ratio() >= 0.6
        if new in self._known:  # another program's name, which is a slip only if it is all but the one it displaced
            is_slip = old is not None and _distance(new.name, old.name) <= 1
            return Suspicion(occurrence, f"`{new}` belongs to another program", old, True) if is_slip else None
        if occurrence.usage == Usage.DECLARED:
            meant = _closest(new, self.own_names)
            return meant and Suspicion(occurrence, f"no rule uses `{new}`", meant, False)
        if is_complete and old is not None:
            if not self._is_renaming(old, all(displaced)):
                return None
            cause = f"`{new}` stands in place of a {new.kind} that is needed by its shipped name"
            return Suspicion(occurrence, cause, old, is_alike or _closest(new, {old}) is not None)
        meant = old if is_alike else _closest(new, self.own_names) or _closest(new, self._known)
        if new in self._derived:
            helper = _closest(new, (self._derived & self._read) - self._known)
            hint = meant or old or helper
            return hint and Suspicion(occurrence, f"nothing reads `{new}`", hint, meant is not None)
        meant = meant or _closest(new, self._derived)
        if meant is None and old is None and new in self._copy.signatures(Usage.DECLARED):
            return None
        return Suspicion(occurrence, f"nothing derives or supplies `{new}`", meant, meant is not None)

    def _displaced(self, new: PredicateSignature, rule: _Statement) -> PredicateSignature | None:
        """The name in whose place the new one stands, if the rule is a shipped one that the copy has lost."""
        for lost in (lost for lost in self._lost if len(lost) == len(rule)):
            olds = set()
            for mine, theirs in zip(rule, lost, strict=True):
                if mine.signature != new:
                    fits = mine[:3] == theirs[:3] or mine.signature not in self.own_names
                else:
                    olds.add(theirs.signature)
                    same_arguments = (new[1:], mine.arguments) == (theirs.signature[1:], theirs.arguments)
                    fits = same_arguments or new.name == theirs.signature.name
                if not fits or mine.usage != theirs.usage:
                    break
            else:
                if len(olds) == 1:
                    return olds.pop()
        return None

    def _is_renaming(self, old: PredicateSignature, only_in_its_place: bool) -> bool:
        """Whether the new name cuts rules off from `old`, where something still uses that."""
        if old in self._copy.signatures(*_IN_RULES):
            return only_in_its_place
        others = (self._copies.get(one) or shipped_outline(one) for one in _companions(self._name) if one != self._name)
        is_input = old.kind == "predicate" and old not in self._original.signatures(Usage.DERIVED)
        return (
            is_input
            or old.kind != "predicate"  # Python reads terms and grounds parts by name
            or old in self._original.signatures(Usage.SHOWN, Usage.DECLARED)
            or any(old in documented(one) for one in _companions(self._name))
            or (not old.arity and old.name in re.findall(r"\w+", header(self._name).partition("% Input:")[2]))
            or any(old in other.signatures(*_IN_RULES) for other in others)
        )


def _content(rule: _Statement) -> tuple[object, ...]:
    return tuple(one[:3] for one in rule)


def _founded(program: ProgramOutline) -> Iterator[PredicateSignature]:
    """The predicates that have a rule which does not itself need them."""
    for rule in program.statements:
        needed = {one.signature for one in rule if one.usage == Usage.READ and one.is_positive}
        yield from {one.signature for one in rule if one.usage == Usage.DERIVED} - needed


@cache
def _companions(name: str) -> list[str]:
    """The programs of the same folder, and of the folders that it names in a header or that name it."""
    names, folder = program_loader.shipped(), name.partition("/")[0]
    folders = {folder}
    for one in names:
        for other in re.findall(r"(\w+)/\w+\.lp", header(one)):
            if folder in (pair := {one.partition("/")[0], other}):
                folders |= pair
    return [one for one in names if one.partition("/")[0] in folders]


def _closest(
    new: PredicateSignature, known: set[PredicateSignature] | frozenset[PredicateSignature]
) -> PredicateSignature | None:
    """A longer name may be further off. A wrong number of arguments counts as one slip."""

    def slips(one: PredicateSignature) -> int:
        return _distance(new.name, one.name) + (new.arity != one.arity)

    candidates = (one for one in sorted(known) if one.kind == new.kind and one != new)
    close = [one for one in candidates if slips(one) <= 1 + (len(one.name) > 5) + (len(one.name) > 9)]
    return min(close, key=slips, default=None)


def _distance(one: str, other: str) -> int:
    """How many letters must be added, dropped, changed, or swapped with a neighbour. Case does not count."""
    one, other = one.lower(), other.lower()
    table = [[max(i, j) for j in range(len(other) + 1)] for i in range(len(one) + 1)]
    for i, mine in enumerate(one, 1):
        for j, theirs in enumerate(other, 1):
            best = min(table[i - 1][j] + 1, table[i][j - 1] + 1, table[i - 1][j - 1] + (mine != theirs))
            if i > 1 and j > 1 and (mine, one[i - 2]) == (other[j - 2], theirs):
                best = min(best, table[i - 2][j - 2] + 1)
            table[i][j] = best
    return table[-1][-1]
