"""The conflicts found on some islands, and what they tell of the same islands under other facts or joint probes."""

from collections.abc import Hashable
from typing import NamedTuple

Key = frozenset[Hashable]  # a probe, as its claims
Findings = dict[Key, list[frozenset[Key]]]  # for a solo, the joints in each of its conflicts: all of those
NO_SOLO: Key = frozenset()
_KEPT = 12  # records in a history


class Record(NamedTuple):
    facts: frozenset[Hashable]
    joints: frozenset[Key]
    findings: Findings


def findings(history: list[Record], facts: frozenset[Hashable], joints: frozenset[Key]) -> Findings:
    """Those of the record for these facts and joints. A new one starts with what follows from the others."""
    same = (at for at, one in enumerate(history) if one.joints == joints and (one.facts is facts or one.facts == facts))
    if (position := next(same, None)) is not None:
        history.append(history.pop(position))
        return history[-1].findings
    found: Findings = {}
    for earlier in history:
        if earlier.facts <= facts:
            found |= {solo: [frozenset()] for solo, conflicts in earlier.findings.items() if frozenset() in conflicts}
            found |= _carried_over(earlier, facts, joints)
    history[:] = [*history[1 - _KEPT :], Record(facts, joints, found)]
    return found


def _carried_over(earlier: Record, facts: frozenset[Hashable], joints: frozenset[Key]) -> Findings:
    """If the new facts were probes then, the conflicts are the earlier ones with those probes switched on."""
    if NO_SOLO not in earlier.findings or not joints <= earlier.joints:
        return {}
    given = frozenset(joint for joint in earlier.joints if joint <= facts)
    known = earlier.findings
    if solo := (facts - earlier.facts).difference(*given):
        if solo not in known:
            return {}
        known = {NO_SOLO: known[NO_SOLO] + known[solo]}  # two solos were never tried together
    if any(conflict <= given for conflict in known[NO_SOLO]):
        return {}
    allowed = joints | given
    found = {solo: [one - given for one in conflicts if one <= allowed] for solo, conflicts in known.items()}
    found |= {joint: [] for joint in earlier.joints - joints}  # these can now be solos
    for conflict in known[NO_SOLO]:
        if len(others := conflict - allowed) == 1:
            found[min(others)].append(conflict - others - given)
    return found
