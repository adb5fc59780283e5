"""Answers questions about concepts by the containment calculus, where the input is in its languages."""

from collections.abc import Sequence

from mereon.knowledge import Knowledge
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic import tasks as t
from mereon.logic.sources import Located
from mereon.reasoning.containment.calculus import Calculus, Proof
from mereon.reasoning.containment.problem import BeyondError
from mereon.reasoning.containment.schema import Schema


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
        calculus = Calculus(knowledge.schema, knowledge.assertions)
        if knowledge.schema.beyond or not (knowledge.data.is_resident or knowledge.objects):
            return None
    else:
        facts = [one for entry in among if isinstance(entry.item, s.Facts) for one in entry.item.pattern]
        calculus = Calculus(Schema(among, knowledge.data.declared), lambda: facts)
    try:
        return [calculus.contains(query, view) for query, view in pairs]
    except BeyondError:
        return None
