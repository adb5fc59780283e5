"""The solver of `mereon rcc8` as a procedure, for a knowledge base that says no more than how some regions lie."""

from collections.abc import Iterator

from mereon.backends.domains import rcc8_labels, topology
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.assertions import conjuncts
from mereon.language.definitions import as_formula
from mereon.language.features import Feature
from mereon.language.networks import NetworkConstraint
from mereon.procedures.alcrp.justification import conflict
from mereon.procedures.interface import Context, Plan, Procedure, Unfit


class NetworkProcedure(Procedure):
    """Decides RCC8 networks. Concept names may stand among the facts, since no axiom gives them a meaning."""

    name = "network"
    tasks = (t.Consistent, t.Relation)
    supports = frozenset(
        {Feature.CONCEPT_ASSERTION, Feature.ROLE_ASSERTION, Feature.VALUE_ASSERTION, Feature.CONCEPT_NAME}
        | {Feature.CONJUNCTION, Feature.REGIONS, Feature.NAMED_VALUE, Feature.BOOLEAN_TEST, Feature.DEFINED_ROLE}
        | {Feature.TOTAL_FEATURE, Feature.TOLERANCE}
    )

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        network = context.knowledge.service(_network_of)
        if isinstance(network, Unfit):
            return network
        if isinstance(task, t.Relation) and not {task.left, task.right} <= network.regions.keys():
            return Unfit("it relates only regions of which some relation is stated")
        return _NetworkPlan(context.knowledge, network, task)


class _StatedNetwork:
    """The facts as a network. The `line` of a constraint is the position of its statement in the document."""

    def __init__(self, regions: dict[topology.Region, int], constraints: list[NetworkConstraint]) -> None:
        from mereon.procedures.rcc8.analysis import NetworkAnalysis

        self.regions, self.analysis = regions, NetworkAnalysis(len(regions), constraints)


def _network_of(knowledge: Knowledge) -> _StatedNetwork | Unfit:
    regions: dict[topology.Region, int] = {}
    constraints = []
    for at, entry in enumerate(knowledge.document.statements):
        for found in _relations(knowledge, entry.item) if isinstance(entry.item, s.Facts) else ():
            if not found or not all(isinstance(end, c.Chain) for end in found[::2]):
                return Unfit(f"{entry.origin} is neither a concept name nor one relation between two regions")
            left, right = (regions.setdefault(end, len(regions)) for end in (found.left, found.right))
            constraints.append(NetworkConstraint(left, right, found.label, at))
    return _StatedNetwork(regions, constraints) if constraints else Unfit("no relation between regions is stated")


def _relations(knowledge: Knowledge, facts: s.Facts) -> Iterator[topology.RegionRelation | None]:
    """None stands for an assertion that is neither a relation nor a concept name."""
    names = knowledge.data.declared
    for part in (part for assertion in names.normaliser.tree(facts.pattern) for part in conjuncts(assertion)):
        if not (isinstance(part, s.Member) and isinstance(part.concept, c.Named | c.Thing)):
            formula = as_formula(part)
            yield topology.relation(formula, names.types) if formula else None


class _NetworkPlan(Plan):
    def __init__(self, knowledge: Knowledge, network: _StatedNetwork, task: t.Task) -> None:
        self._knowledge, self._network, self._task = knowledge, network, task

    def describe(self) -> str:
        return "an RCC8 network; decided; procedure: search on the stated pairs, with the triangles that a guess breaks"

    def answer(self) -> Answer:
        regions, analysis = self._network.regions, self._network.analysis
        if isinstance(self._task, t.Relation):
            return sorted(rcc8_labels.relations(analysis.label(regions[self._task.left], regions[self._task.right])))
        return analysis.is_consistent

    def explain(self) -> list[str]:
        if self._network.analysis.is_consistent:
            return super().explain()
        statements = self._knowledge.document.statements
        return conflict(self._knowledge, [statements[one.line] for one in self._network.analysis.conflict()])
