"""The tableau reasoners of one knowledge base: for all of it, for its axioms alone, and for any of its statements."""

from collections.abc import Sequence
from functools import cached_property

from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language.origins import Located
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.alcrp.reasoner import Reasoner


class TableauFactory:
    """Makes the reasoners when they are first needed, and keeps the two that tasks share."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge

    @cached_property
    def whole(self) -> Reasoner:
        """For the axioms and the facts."""
        knowledge = self._knowledge
        statements = [entry.item for entry in knowledge.normal_statements]
        knowledge.report("relating the regions")
        return Reasoner(statements, knowledge.vocabulary, knowledge.spatial_index, knowledge.report, knowledge.memory)

    @cached_property
    def terminology(self) -> Reasoner:
        """For the axioms alone."""
        apart = s.Facts | s.Default | s.Declaration | s.Mapping
        return self.partial([one for one in self._knowledge.document.statements if not isinstance(one.item, apart)])

    def partial(
        self, statements: Sequence[Located[s.Statement]], *, explicit: bool = False, exact: bool = False
    ) -> Reasoner:
        """For some statements, in which all names keep their kinds.

        If `explicit`, every successor is made, so that a model shows it. If `exact`, no region has a tolerance.
        """
        knowledge = self._knowledge
        vocabulary = knowledge.data.declared.with_individuals(Vocabulary(statements).individuals)
        vocabulary.tolerances = {} if exact else vocabulary.tolerances
        normal = [entry.item for entry in knowledge.data.normalised(statements)]
        reasoner = Reasoner(normal, vocabulary, knowledge.spatial_index, lambda _: None)
        reasoner.tableau.explicit = explicit
        return reasoner


def tableaux(knowledge: Knowledge) -> TableauFactory:
    return knowledge.service(TableauFactory)
