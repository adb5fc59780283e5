"""Finds the nodes into which a role must be joined, so that pairs which no concept looks at are never listed.

If `walk` occurs only in `walk some Park` and `walk only not Park`, its pairs matter only where they end at something
that can be a `Park`. Within 500 m a town has a million pairs of buildings, and a few thousand that end at a park.
"""

from collections.abc import Collection, Iterable

from mereon.procedures.alcrp.translation.concept_sources import SourceAnalysis
from mereon.procedures.alcrp.translation.concept_table import ALONE, ConceptTable, Counted, Restriction
from mereon.procedures.alcrp.translation.translator import Claim, ConceptTranslator

Targets = frozenset[int] | None  # None for all nodes


def join_targets(
    translator: ConceptTranslator,
    roles: Collection[int],
    concepts: Collection[int],
    facts: Collection[Claim],
    assumed: Iterable[int],
) -> dict[int, Targets]:
    """For roles among the `concepts` in use. The `assumed` concepts may be asserted of any node."""
    if not roles or translator.closed.names or translator.subroles.below:
        return {role: translator.closed.targets(role, concepts) for role in roles}
    table = translator.table
    sought: dict[int, list[list[int]]] = {role: [] for role in roles}
    for entry in map(table.entries.__getitem__, concepts):
        if isinstance(entry, Restriction | Counted) and entry.role in sought:
            sought[entry.role].append(_names_sought(table, entry))
    on_nodes = {claim.concept for claim in facts if claim.partner == ALONE}
    scattered = {claim.concept for claim in facts if claim.partner != ALONE}.union(assumed)
    names = {name for restrictions in sought.values() for own in restrictions for name in own}
    sources = SourceAnalysis(translator, on_nodes, scattered).sources(names, named_only=True) if names else None
    found: dict[int, Targets] = dict.fromkeys(roles)
    for role, restrictions in sought.items():
        bounded = [[name for name in own if sources and name not in sources.anywhere] for own in restrictions]
        if sources and all(bounded):
            givers = {concept for own in bounded for concept in sources.maybe[own[0]]}
            found[role] = frozenset(claim.node for claim in facts if claim.concept in givers)
    return found


def _names_sought(table: ConceptTable, entry: Restriction | Counted) -> list[int]:
    """The concept names without any one of which a successor can neither serve the restriction nor violate it."""
    if isinstance(entry, Counted):
        return []
    sought = entry.filler if entry.kind == "some" else table.negate(entry.filler)
    return [part for part in table.leaves(sought, conjunctive=True) if table.kind(part) == "name"]
