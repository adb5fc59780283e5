"""Answers questions about concepts by the containment calculus, where the input is in its languages."""

from collections.abc import Sequence

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.origins import Located
from mereon.procedures.containment.calculus import ContainmentCalculus, Proof
from mereon.procedures.containment.containment_problem import OutsideLanguageError
from mereon.procedures.containment.evaluation import ObjectBase
from mereon.procedures.containment.visual_schema import VisualSchema


def schema_of(knowledge: Knowledge) -> VisualSchema:
    return VisualSchema(knowledge.document.statements, knowledge.data.declared)


def objects_of(knowledge: Knowledge) -> ObjectBase | None:
    """The facts for the containment calculus, if all statements are in its languages."""
    schema = knowledge.service(schema_of)
    try:
        return None if schema.beyond else ObjectBase(schema, knowledge.assertions(), knowledge.vocabulary.individuals)
    except OutsideLanguageError:
        return None


def _containments(task: t.Task) -> list[tuple[c.Concept, c.Concept]]:
    match task:
        case t.Satisfiable(concept):
            return [(concept, c.Nothing())]
        case s.Inclusion(below, above):
            return [(below, above)]
        case s.Equivalence(left, right):
            return [(left, right), (right, left)]
    return []


def proofs(
    knowledge: Knowledge, task: t.Task, among: Sequence[Located[s.Statement]] | None = None
) -> list[Proof] | None:
    """One for each containment in the task, by all statements or only these. None if the calculus does not fit.

    The facts must be consistent. A concept is satisfiable if `Nothing` does not contain it.
    """
    if not (pairs := _containments(task)):
        return None
    if among is None:
        calculus = ContainmentCalculus(knowledge.service(schema_of), knowledge.assertions)
        if knowledge.service(schema_of).beyond or not (knowledge.data.is_resident or knowledge.service(objects_of)):
            return None
    else:
        facts = [one for entry in among if isinstance(entry.item, s.Facts) for one in entry.item.pattern]
        calculus = ContainmentCalculus(VisualSchema(among, knowledge.data.declared), lambda: facts)
    try:
        return [calculus.contains(query, view) for query, view in pairs]
    except OutsideLanguageError:
        return None
