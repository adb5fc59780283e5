"""The conflicts found on some islands, and what they tell of the same islands under other facts or joint probes."""

from collections.abc import Hashable
from typing import NamedTuple

AssumptionKey = frozenset[Hashable]  # a probe, as its claims
KnownConflicts = dict[
    AssumptionKey, list[frozenset[AssumptionKey]]
]  # for a solo, the joints in each of its conflicts: all of those
NO_QUERY: AssumptionKey = frozenset()
_KEPT = 12  # records in a history


class Record(NamedTuple):
    facts: frozenset[Hashable]
    shared_assumptions: frozenset[AssumptionKey]
    findings: KnownConflicts


def findings(
    history: list[Record], facts: frozenset[Hashable], shared_assumptions: frozenset[AssumptionKey]
) -> KnownConflicts:
    """Those of the record for these facts and joints. A new one starts with what follows from the others."""
    same = (
        at
        for at, one in enumerate(history)
        if one.shared_assumptions == shared_assumptions and (one.facts is facts or one.facts == facts)
    )
    if (position := next(same, None)) is not None:
        history.append(history.pop(position))
        return history[-1].findings
    found: KnownConflicts = {}
    for earlier in history:
        if earlier.facts <= facts:
            found |= {query: [frozenset()] for query, conflicts in earlier.findings.items() if frozenset() in conflicts}
            found |= _carried_over(earlier, facts, shared_assumptions)
    history[:] = [*history[1 - _KEPT :], Record(facts, shared_assumptions, found)]
    return found


def _carried_over(
    earlier: Record, facts: frozenset[Hashable], shared_assumptions: frozenset[AssumptionKey]
) -> KnownConflicts:
    """If the new facts were probes then, the conflicts are the earlier ones with those probes switched on."""
    if NO_QUERY not in earlier.findings or not shared_assumptions <= earlier.shared_assumptions:
        return {}
    given = frozenset(
        shared_assumption for shared_assumption in earlier.shared_assumptions if shared_assumption <= facts
    )
    known = earlier.findings
    if query := (facts - earlier.facts).difference(*given):
        if query not in known:
            return {}
        known = {NO_QUERY: known[NO_QUERY] + known[query]}  # two solos were never tried together
    if any(conflict <= given for conflict in known[NO_QUERY]):
        return {}
    allowed = shared_assumptions | given
    found = {query: [one - given for one in conflicts if one <= allowed] for query, conflicts in known.items()}
    found |= {
        shared_assumption: [] for shared_assumption in earlier.shared_assumptions - shared_assumptions
    }  # these can now be solos
    for conflict in known[NO_QUERY]:
        if len(others := conflict - allowed) == 1:
            found[min(others)].append(conflict - others - given)
    return found
