"""The tableau reasoners of one knowledge base: for all of it, for its axioms alone, and for any of its statements."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from mereon.kb.knowledge import Knowledge
from mereon.language import statements as s
from mereon.language.origins import Located
from mereon.language.stated import Stated
from mereon.language.vocabulary import Vocabulary
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.proofs import closed_by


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
        normal = [entry.item for entry in self._knowledge.data.normalised(statements)]
        reasoner = self.reasoner(normal, Vocabulary(statements).individuals, exact=exact)
        reasoner.tableau.explicit = explicit
        return reasoner

    def reasoner(
        self,
        normal: Sequence[s.Statement],
        names: Iterable[str],
        *,
        aliases: Iterable[str] = (),
        closure: Stated | None = None,
        exact: bool = False,
    ) -> Reasoner:
        """For statements in normal form about these individuals, with further `aliases` among them.

        A name is closed only if one of the statements says so, and then it holds only where the whole knowledge
        base states it, or the `closure` if one is given. So leaving statements out never proves more.
        """
        vocabulary = self._knowledge.data.declared.with_individuals(names)
        vocabulary.aliases = vocabulary.aliases.union(aliases)
        vocabulary.closed = {name for statement in normal for name in closed_by(statement)}
        vocabulary.stated = (closure or self._knowledge.stated) if vocabulary.closed else None
        vocabulary.tolerances = {} if exact else vocabulary.tolerances
        return Reasoner(normal, vocabulary, self._knowledge.spatial_index, lambda _: None)


def tableaux(knowledge: Knowledge) -> TableauFactory:
    return knowledge.service(TableauFactory)
