"""Finds a justification: statements that prove something by the tableau, with none to spare."""

from collections.abc import Callable, Sequence

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.proofs import Entry, cited, premises


def justification(knowledge: Knowledge, entries: Sequence[Entry], proves: Callable[[Reasoner], bool]) -> list[Entry]:
    """`proves` must hold of a reasoner for all the entries. A tolerance is among the result if the proof needs it."""
    knowledge.report("looking for the statements that matter")
    factory = tableaux(knowledge)
    found = minimal_subset(entries, lambda some: proves(factory.partial(some)))
    if knowledge.data.declared.tolerances and not proves(factory.partial(found, exact=True)):
        return [*(one for one in entries if isinstance(one.item, s.ValueFeature) and one.item.tolerance), *found]
    return found


def refutation(
    knowledge: Knowledge, entries: Sequence[Entry], assumptions: Callable[[Reasoner], list[int]]
) -> list[Entry]:
    """The statements by which all these assumptions are refuted."""

    def proves(reasoner: Reasoner) -> bool:
        wanted = assumptions(reasoner)
        return len(reasoner.known_refuted(wanted)) == len(set(wanted))

    return justification(knowledge, entries, proves)


def conflict(knowledge: Knowledge, entries: Sequence[Entry]) -> list[str]:
    """Of statements that have no model, some that still have none."""
    return [*map(cited, justification(knowledge, premises(entries), Reasoner.is_refuted))]
