"""A knowledge base that says no more than how some regions lie, as a network for the solver of `mereon rcc8`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mereon.backends.domains import rcc8_labels, topology
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import conjuncts
from mereon.language.definitions import as_formula
from mereon.language.networks import NetworkConstraint
from mereon.language.origins import Located

if TYPE_CHECKING:
    from mereon.procedures.rcc8.analysis import NetworkAnalysis

PLAN = "an RCC8 network; decided; procedure: search on the stated pairs, with the triangles that a guess breaks"


class StatedNetwork:
    """The line of each constraint is the position of its statement."""

    def __init__(
        self, knowledge: Knowledge, regions: dict[topology.Region, int], constraints: list[NetworkConstraint]
    ) -> None:
        from mereon.procedures.rcc8.analysis import NetworkAnalysis

        self._statements, self._regions = knowledge.document.statements, regions
        self._analysis: NetworkAnalysis = NetworkAnalysis(len(regions), constraints)

    def is_consistent(self) -> bool:
        return self._analysis.is_consistent

    def conflicting(self) -> list[Located[s.Statement]] | None:
        return None if self.is_consistent() else [self._statements[one.line] for one in self._analysis.conflict()]

    def relations(self, left: c.Chain, right: c.Chain) -> list[str] | None:
        """None unless both are regions of the network."""
        if left not in self._regions or right not in self._regions:
            return None
        return sorted(rcc8_labels.relations(self._analysis.label(self._regions[left], self._regions[right])))


def of(knowledge: Knowledge) -> StatedNetwork | None:
    """None if there is any axiom or geometry, or any fact but a concept name or a relation between named regions."""
    regions: dict[topology.Region, int] = {}
    constraints = []
    for at, entry in enumerate(knowledge.document.statements):
        for found in _relations(knowledge, entry.item):
            if not found or not all(isinstance(end, c.Chain) and not end.roles for end in found[::2]):
                return None
            left, right = (regions.setdefault(end, len(regions)) for end in (found.left, found.right))
            constraints.append(NetworkConstraint(left, right, found.label, at))
    return StatedNetwork(knowledge, regions, constraints) if constraints else None


def _relations(knowledge: Knowledge, statement: s.Statement) -> Iterator[topology.RegionRelation | None]:
    """None stands for anything else that could matter."""
    if isinstance(statement, s.Facts):
        names = knowledge.data.declared
        for part in (part for assertion in statement.pattern for part in conjuncts(assertion)):
            if not (isinstance(part, s.Member) and isinstance(part.concept, c.Named | c.Thing)):
                formula = as_formula(part, names.definitions)
                yield topology.relation(formula, names.types) if formula else None
    elif not isinstance(statement, s.ValueFeature | s.RoleDefinition):
        yield None
