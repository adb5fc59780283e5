"""The containment calculus as a procedure: subsumption between visual queries, and their evaluation on the facts."""

from collections.abc import Sequence

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import features
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.features import Feature
from mereon.language.trees import find, walk
from mereon.procedures import proofs
from mereon.procedures.containment.calculus import ContainmentCalculus, ContainmentResult
from mereon.procedures.containment.containment_problem import ContainmentProblem, OutsideLanguageError
from mereon.procedures.containment.evaluation import ObjectBase
from mereon.procedures.containment.evidence import ContainmentEvidence
from mereon.procedures.containment.visual_schema import VisualSchema
from mereon.procedures.interface import Context, Plan, Procedure, Unfit
from mereon.procedures.proofs import Entry

_METHOD = "visual schema and query; decided; procedure: the containment calculus"


class ContainmentProcedure(Procedure):
    """Decides the schema language and the query language of Bertino, Elmagarmid and Hacid."""

    name = "containment"
    tasks = (t.Consistent, t.Instances, t.Satisfiable, s.Inclusion, s.Equivalence)
    supports = (
        features.CONCEPT_AXIOMS
        | features.ASSERTIONS
        | features.SCALAR_TESTS
        | {Feature.CONCEPT_NAME, Feature.CONJUNCTION, Feature.EXISTENTIAL, Feature.UNIVERSAL, Feature.NOTHING}
        | {Feature.NOMINAL, Feature.INVERSE_ROLE, Feature.DEFINED_ROLE, Feature.FUNCTIONAL_ROLE}
        | {Feature.VALUE_PATH, Feature.NAMED_VALUE, Feature.SHAPES, Feature.IMAGES}
        | {Feature.MEASURE, Feature.CONTACT_TEST}  # of stated shapes; any other makes the concrete domain give up
        | {Feature.GEOMETRY, Feature.SEMI_ALGEBRAIC_SET, Feature.REGIONS}  # a region may be stated, but not tested
    )

    def defers(self, knowledge: Knowledge, task: t.Task) -> bool:
        """Defaults need the tableau to go through the facts anyway."""
        return isinstance(task, t.Consistent | t.Instances) and knowledge.data.has_defaults

    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        try:
            return self._prepare(context, task)
        except OutsideLanguageError as error:
            return Unfit(str(error))

    def _prepare(self, context: Context, task: t.Task) -> Plan | Unfit:
        knowledge = context.knowledge
        schema = knowledge.service(schema_of)
        if schema.beyond:
            return Unfit(f"{next(iter(schema.beyond))} is not in the language of visual schemas")
        pairs = _containments(task)
        if pairs and knowledge.data.is_resident:  # its rows are fetched only if a concept can reach them
            return _ContainmentPlan(context, task, ContainmentCalculus(schema, knowledge.assertions))
        if isinstance(task, t.Instances):
            ContainmentProblem(schema).goal(task.concept)
        if not (objects := knowledge.service(objects_of)):
            return Unfit("a fact is not in the language of visual queries")
        if pairs:
            return _ContainmentPlan(context, task, ContainmentCalculus(schema, knowledge.assertions))
        return _EvaluationPlan(knowledge, task, objects)


def schema_of(knowledge: Knowledge) -> VisualSchema:
    return VisualSchema(knowledge.data.normal_statements, knowledge.data.declared)


def objects_of(knowledge: Knowledge) -> ObjectBase | None:
    """The facts for the calculus, if they are all in its language."""
    try:
        return ObjectBase(knowledge.service(schema_of), knowledge.assertions(), knowledge.vocabulary.individuals)
    except OutsideLanguageError:
        return None


def _containments(task: t.Task) -> list[tuple[c.Concept, c.Concept]]:
    """The queries and views in a task. A concept is satisfiable if `Nothing` does not contain it."""
    match task:
        case t.Satisfiable(concept):
            return [(concept, c.Nothing())]
        case s.Inclusion(below, above):
            return [(below, above)]
        case s.Equivalence(left, right):
            return [(left, right), (right, left)]
    return []


def _part(knowledge: Knowledge, entries: Sequence[Entry]) -> tuple[VisualSchema, list[s.Assertion]]:
    """The schema and the facts among some statements."""
    normal = knowledge.data.normalised(entries)
    facts = [one for entry in normal if isinstance(entry.item, s.Facts) for one in entry.item.pattern]
    return VisualSchema(normal, knowledge.data.declared), facts


class _EvaluationPlan(Plan):
    def __init__(self, knowledge: Knowledge, task: t.Task, objects: ObjectBase) -> None:
        self._knowledge, self._task, self._objects = knowledge, task, objects

    def describe(self) -> str:
        return _METHOD

    def answer(self) -> Answer:
        if isinstance(self._task, t.Instances):
            return self._objects.instances(self._task.concept, self._task.among)
        return not self._objects.has_clash()

    def explain(self) -> list[str]:
        if not self._objects.has_clash():
            return super().explain()
        knowledge = self._knowledge
        knowledge.report("looking for the statements that matter")
        needed = minimal_subset(
            proofs.premises(knowledge.statements), lambda some: ObjectBase(*_part(knowledge, some), ()).has_clash()
        )
        return [*map(proofs.cited, needed)]


class _ContainmentPlan(Plan):
    """It runs the calculus at once, since only the run shows whether the search for the partner of a Θ ends."""

    def __init__(self, context: Context, task: t.Task, calculus: ContainmentCalculus) -> None:
        self._knowledge, self._note, self._task = context.knowledge, context.note, task
        self._proofs = [calculus.contains(query, view) for query, view in _containments(task)]
        self._holds = all(proof.holds for proof in self._proofs)
        self.assumes_model = not self._holds  # a counterexample counts only beside a model of the facts

    def describe(self) -> str:
        return _METHOD

    def answer(self) -> Answer:
        return self._holds != proofs.wants_model(self._task)

    def _proved_by(self, entries: Sequence[Entry]) -> list[ContainmentResult]:
        """Empty unless these statements prove every containment."""
        schema, facts = _part(self._knowledge, entries)
        calculus = ContainmentCalculus(schema, lambda: facts)
        try:
            found = [calculus.contains(query, view) for query, view in _containments(self._task)]
        except OutsideLanguageError:
            return []
        return found if all(proof.holds for proof in found) else []

    def explain(self) -> list[str]:
        knowledge, task = self._knowledge, self._task
        if refuted := next((proof for proof in self._proofs if not proof.holds), None):
            self._note(proofs.model_note(task))
            return proofs.shortened(ContainmentEvidence(refuted).database())
        knowledge.report("looking for the statements that matter")
        reaches_facts = any(proof.completion.problem.is_global for proof in self._proofs)
        entries = proofs.premises(knowledge.statements if reaches_facts else knowledge.document.statements)
        needed = minimal_subset(entries, lambda some: bool(self._proved_by(some)))
        # Between two names the statements are the whole trace.
        between_names = all(isinstance(node, c.Named) for node in list(walk(task))[1:])
        is_plain = between_names and not find(tuple(one.item for one in needed), c.Some)
        trace = (
            []
            if is_plain
            else [line for proof in self._proved_by(needed) for line in ContainmentEvidence(proof).trace()]
        )
        self._note(proofs.proof_note(task, bool(needed)) + ", by the rules that follow" * bool(trace))
        return [*map(proofs.cited, needed), *proofs.shortened(trace)]
