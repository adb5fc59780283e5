"""The description algebra as a procedure, and the check that every description has an instance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mereon.backends.algorithms.quickxplain import minimal_subset
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.features import Feature
from mereon.language.origins import Located
from mereon.procedures.alcrp import procedure as tableau
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.interface import Context, Plan, Procedure
from mereon.procedures.proofs import Entry, cited, premises

if TYPE_CHECKING:
    from mereon.procedures.descriptions.description_base import DescriptionBase


def descriptions_of(context: Context) -> DescriptionBase:
    from mereon.procedures.descriptions.description_base import DescriptionBase

    return context.knowledge.service(DescriptionBase, context)


class DescriptionsProcedure(Procedure):
    """Selects, sorts and projects descriptions by subsumption tests, which it puts to the tableau."""

    name = "descriptions"
    tasks = (t.Descriptions,)
    supports = tableau.SUPPORTED | {Feature.DESCRIPTION}

    def prepare(self, context: Context, task: t.Task) -> Plan:
        assert isinstance(task, t.Descriptions)
        return _DescriptionsPlan(descriptions_of(context), task)


class _DescriptionsPlan(Plan):
    def __init__(self, base: DescriptionBase, task: t.Descriptions) -> None:
        self._base, self._task = base, task

    def describe(self) -> str:
        return self._base.plan(self._task)

    def answer(self) -> Answer:
        return self._base.listing(self._task)


def emptiness(knowledge: Knowledge, description: Sequence[Located[s.Description]]) -> list[str]:
    """The statements by which a description, given by one statement or more, has no instance."""

    def is_empty(entries: list[Entry]) -> bool:
        reasoner = tableaux(knowledge).partial(entries)
        concept = c.And((c.Thing(), *(one.item.concept for one in entries if isinstance(one.item, s.Description))))
        return bool(reasoner.known_refuted([reasoner.someone(concept)]))

    return [*map(cited, minimal_subset([*description, *premises(knowledge.statements)], is_empty))]
