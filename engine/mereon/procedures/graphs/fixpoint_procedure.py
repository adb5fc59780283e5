"""The game for μALCQ as a procedure, for concepts with fixpoints. Unlike the tableau, it always decides them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import features
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, UndecidedError
from mereon.language.features import Feature, features_of
from mereon.language.taxonomy import most_specific
from mereon.procedures import proofs
from mereon.procedures.interface import Context, Plan, Procedure, Unfit

if TYPE_CHECKING:
    from collections.abc import Sequence

    from mereon.procedures.graphs.fixpoint_reasoner import FixpointReasoner

_YES_OR_NO = (t.Consistent, t.Satisfiable, s.Inclusion, s.Equivalence, t.Entailed)
_ITS_OWN = {Feature.FIXPOINT, Feature.COUNTING_ALTERNATIVES}


class FixpointProcedure(Procedure):
    """Decides μALCQ with role hierarchies and tests on one individual's values, over facts whose roles form trees."""

    name = "fixpoints"
    tasks = (*_YES_OR_NO, t.Instances, t.Types, t.Classify)
    supports = (
        features.ALC
        | features.CONCEPT_AXIOMS
        | features.SCALAR_TESTS
        | _ITS_OWN
        | {Feature.CONCEPT_ASSERTION, Feature.ROLE_ASSERTION, Feature.MAPPING, Feature.ALIASES, Feature.BLANK_NODE}
        | {Feature.COUNTING, Feature.FUNCTIONAL_ROLE, Feature.ROLE_INCLUSION, Feature.TRANSITIVE_ROLE}
        | {Feature.REGIONS, Feature.SHAPES, Feature.IMAGES}  # only as `[defined f]`
    )

    def defers(self, knowledge: Knowledge, task: t.Task) -> bool:
        """The tableau is quicker on all that it has rules for."""
        return _ITS_OWN.isdisjoint([*knowledge.data.features, *features_of(task, knowledge.data.declared)])

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        try:
            reasoner = context.knowledge.service(_whole)
            if isinstance(task, _YES_OR_NO):
                reasoner.check([concept for concepts in reasoner.counterexamples(task) for concept in concepts])
            elif isinstance(task, t.Instances):
                reasoner.check([task.concept])
            else:
                reasoner.check(map(c.Named, sorted(context.knowledge.vocabulary.concepts)))
        except UndecidedError as error:
            return Unfit(str(error))
        return _FixpointPlan(context, reasoner, task)


def _reasoner(knowledge: Knowledge, entries: Sequence[proofs.Entry]) -> FixpointReasoner:
    from mereon.procedures.graphs.fixpoint_reasoner import FixpointReasoner

    return FixpointReasoner([entry.item for entry in knowledge.data.normalised(entries)], knowledge.vocabulary)


def _whole(knowledge: Knowledge) -> FixpointReasoner:
    return _reasoner(knowledge, knowledge.statements)


class _FixpointPlan(Plan):
    def __init__(self, context: Context, reasoner: FixpointReasoner, task: t.Task) -> None:
        self._knowledge, self._note, self._reasoner, self._task = context.knowledge, context.note, reasoner, task

    def describe(self) -> str:
        return "μALCQ; decided; procedure: a tableau, a parity automaton on its traces, and a game"

    def _has(self, individual: str, concept: c.Concept) -> bool:
        return self._reasoner.example(t.Entailed((s.Member(c.Individual(individual), concept),))) is None

    def _subsumers(self, names: list[str]) -> dict[str, list[str]]:
        example = self._reasoner.example
        return {
            name: [
                other for other in names if other != name and not example(s.Inclusion(c.Named(name), c.Named(other)))
            ]
            if example(t.Satisfiable(c.Named(name)))
            else ["Nothing"]
            for name in names
        }

    def answer(self) -> Answer:
        vocabulary = self._knowledge.vocabulary
        match self._task:
            case t.Instances(concept, among):
                names = (name for name in vocabulary.individuals if among is None or name in among)
                return sorted(name for name in names if not vocabulary.is_blank(name) and self._has(name, concept))
            case t.Types(individual):
                held = [name for name in sorted(vocabulary.concepts) if self._has(individual, c.Named(name))]
                return most_specific(self._subsumers(held))
            case t.Classify():
                return self._subsumers(sorted(self._knowledge.names().concepts))
        return (self._reasoner.example(self._task) is not None) == proofs.wants_model(self._task)

    def explain(self) -> list[str]:
        knowledge, task = self._knowledge, self._task
        if concepts := self._reasoner.example(task):
            self._note(proofs.model_note(task))
            lines = self._reasoner.model(concepts[0], proofs.SHOWN + 1)
            return lines if len(lines) <= proofs.SHOWN else [*lines[: proofs.SHOWN], "... and more"]
        given = proofs.premises(knowledge.statements)
        needed = minimal_subset(given, lambda some: not _reasoner(knowledge, some).example(task))
        self._note(proofs.proof_note(task, bool(needed)))
        return [*map(proofs.cited, needed)]
