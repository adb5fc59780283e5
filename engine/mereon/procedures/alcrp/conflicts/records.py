"""Keeps the conflicts that were found on some islands, and derives from them the conflicts under other facts.

Two things carry over. A query that the facts refuted is still refuted when there are more facts. And if each new fact
was an assumption before, the new conflicts are the old ones with those assumptions taken out: after the conflict
`{p, q}`, making `p` a fact leaves the conflict `{q}`.
"""

from collections.abc import Hashable
from typing import NamedTuple

AssumptionKey = frozenset[Hashable]  # an assumption, as the keys of its claims
# For a query, all of its conflicts, each without the query itself. Under NO_QUERY, those of the shared assumptions.
KnownConflicts = dict[AssumptionKey, list[frozenset[AssumptionKey]]]
NO_QUERY: AssumptionKey = frozenset()
_KEPT = 12  # records in a history


class ConflictRecord(NamedTuple):
    """What is known of some islands under one set of facts and shared assumptions."""

    facts: frozenset[Hashable]
    shared: frozenset[AssumptionKey]
    known: KnownConflicts


def known_conflicts(
    history: list[ConflictRecord], facts: frozenset[Hashable], shared: frozenset[AssumptionKey]
) -> KnownConflicts:
    """The conflicts in the history's record for these facts and shared assumptions, for the caller to add to.

    If there is no such record, one is made with what follows from the others.
    """
    same = (at for at, one in enumerate(history) if one.shared == shared and (one.facts is facts or one.facts == facts))
    if (position := next(same, None)) is not None:
        history.append(history.pop(position))
        return history[-1].known
    found: KnownConflicts = {}
    for earlier in history:
        if earlier.facts <= facts:
            found |= {query: [frozenset()] for query, conflicts in earlier.known.items() if frozenset() in conflicts}
            found |= _carried_over(earlier, facts, shared)
    history[:] = [*history[1 - _KEPT :], ConflictRecord(facts, shared, found)]
    return found


def _carried_over(
    earlier: ConflictRecord, facts: frozenset[Hashable], shared: frozenset[AssumptionKey]
) -> KnownConflicts:
    """If the new facts were assumptions then, the conflicts are the earlier ones with those switched on."""
    if NO_QUERY not in earlier.known or not shared <= earlier.shared:
        return {}
    given = frozenset(key for key in earlier.shared if key <= facts)
    known = earlier.known
    if query := (facts - earlier.facts).difference(*given):
        if query not in known:
            return {}
        known = {NO_QUERY: known[NO_QUERY] + known[query]}  # two queries were never tried together
    if any(conflict <= given for conflict in known[NO_QUERY]):
        return {}
    allowed = shared | given
    found = {query: [one - given for one in conflicts if one <= allowed] for query, conflicts in known.items()}
    found |= {key: [] for key in earlier.shared - shared}  # these can now be queries
    for conflict in known[NO_QUERY]:
        if len(others := conflict - allowed) == 1:
            found[min(others)].append(conflict - others - given)
    return found
