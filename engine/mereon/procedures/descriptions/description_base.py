"""The descriptions of a knowledge base, joined to its reasoners."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.assertions import parts
from mereon.language.listings import Listing
from mereon.language.origins import Located
from mereon.language.syntax import printer, statement_printer
from mereon.language.trees import find
from mereon.language.value_constraints import value_of
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.finite_models import FiniteModel
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.descriptions.oracle import SubsumptionOracle, SubsumptionTest, ValueMentions, equality
from mereon.procedures.descriptions.projection import Projector, conjunction
from mereon.procedures.descriptions.value_search import Value, ValueSearch

if TYPE_CHECKING:
    from mereon.procedures.descriptions.algebra import Evaluation


class _Reasoning:
    """It depends on all statements but the descriptions, so it outlasts a change of those."""

    def __init__(self, knowledge: Knowledge) -> None:
        from mereon.procedures.descriptions.algebra import Algebra

        self._knowledge = knowledge
        self._axioms = [
            one
            for one in knowledge.document.statements
            if not isinstance(one.item, s.Facts | s.Mapping | s.Description | s.Default)
        ]
        self._are_local = knowledge.is_local(
            tuple(one.item for one in self._axioms if not isinstance(one.item, s.RoleDefinition))
        )
        oracle = SubsumptionOracle(
            ValueMentions(*(entry.item for entry in self._axioms)), self._reasoner_for, self._is_local
        )
        self.features = features = ValueSearch(oracle, knowledge.data.declared, self._sample)
        self.algebra = Algebra(oracle, features, Projector(features, self._classify))

    def _is_local(self, tree: object) -> bool:
        return self._are_local and self._knowledge.is_local(tree)

    def _reasoner_for(self, question: SubsumptionTest) -> Reasoner:
        return tableaux(self._knowledge).terminology if self._is_local(question) else tableaux(self._knowledge).whole

    def _classify(self) -> dict[str, list[str]]:
        names = {one.name for one in find(tuple(entry.item for entry in self._axioms), c.Named)}
        names |= {entry.item.name for entry in self._axioms if isinstance(entry.item, s.View)}
        return subsumers(self._reasoner_for((c.Thing(), c.Thing())), sorted(names))

    def _sample(self, concept: c.Concept, feature: str) -> tuple[Value | None, list[Value]]:
        reasoner = tableaux(self._knowledge).partial(
            self._axioms if self._is_local(concept) else self._knowledge.statements, explicit=True
        )
        own, every = FiniteModel(reasoner, reasoner.someone(concept)).values_of(feature)
        exact = [value.value for pin in every if isinstance(value := value_of(pin), c.Number | c.Text)]
        if own is None:
            return None, exact
        value = value_of(own) or find(own, c.Number)[-1]  # an irrational one ends in a bound that is very close
        return value.value if isinstance(value, c.Number | c.Text) else None, exact


class DescriptionBase:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge = knowledge

    @cached_property
    def _concepts(self) -> dict[str, c.Concept]:
        """Rows of a table that give the same name add to one description."""
        found: dict[str, c.Concept] = {}
        for name, concept in ((entry.item.name, entry.item.concept) for entry in self._knowledge.data.descriptions):
            found[name] = (
                conjunction([*dict.fromkeys([*parts(found[name]), *parts(concept)])]) if name in found else concept
            )
        return found

    @cached_property
    def _reasoning(self) -> _Reasoning:
        return self._knowledge.service(_Reasoning, lasting=True)

    @cached_property
    def _verdicts(self) -> dict[str, bool | UndecidedError]:
        """For those that are not proved to be satisfiable."""
        if not self._concepts:
            return {}
        self._knowledge.report("checking the descriptions")
        nothing = c.Nothing()
        verdicts = self._reasoning.algebra.oracle.verdicts([(concept, nothing) for concept in self._concepts.values()])
        return {name: verdict for name, verdict in zip(self._concepts, verdicts, strict=True) if verdict}

    def unsatisfiable(self) -> list[Located[s.Description]]:
        """The statements of the first description that is proved to have no instance."""
        name = next((name for name, verdict in self._verdicts.items() if verdict is True), None)
        return (
            [entry for entry in self._knowledge.data.descriptions if entry.item.name == name]
            if name is not None
            else []
        )

    def are_satisfiable(self) -> bool:
        for doubt in self._verdicts.values() if not self.unsatisfiable() else ():
            assert isinstance(doubt, UndecidedError)
            raise doubt
        return not self._verdicts

    def evaluate(self, task: t.Descriptions, *, indexed: bool = True) -> "Evaluation":
        self._knowledge.report("querying the descriptions")
        self._reasoning.algebra.hold(self._concepts)
        return self._reasoning.algebra.evaluate(task.steps, indexed=indexed)

    def values(self, individual: str, feature: str) -> list[Value]:
        """The one that is entailed, if there is one."""
        search = self._reasoning.features.entailed(
            c.Nominal(c.Individual(individual)), feature, lambda concept: concept, own=True
        )
        return self._reasoning.algebra.oracle.run(search)

    def listing(self, task: t.Descriptions) -> Listing:
        rows = self.evaluate(task).rows
        listing = Listing({"name": name, "concept": printer.concept(concept)} for name, concept in rows)
        listing.records = [{"@name": name, **_record(concept)} for name, concept in rows]
        listing.is_projected = bool(find(task, t.Project))
        return listing

    def plan(self, task: t.Descriptions) -> str:
        result = self.evaluate(task)
        normal = statement_printer.task(t.Descriptions(tuple(result.steps)))
        return f"{normal}; procedure: {result.access}; {result.tests:,} subsumption tests"


def _record(concept: c.Concept) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for part in parts(concept):
        told = equality(part.formula) if isinstance(part, c.Bracket) else None
        if told and told[0] == c.Chain(None, (), told[0].feature):
            record[told[0].feature] = printer.plain(told[1].value)
        elif isinstance(part, c.Some) and isinstance(part.role, c.RoleName | c.Inverse):
            role = part.role.name if isinstance(part.role, c.RoleName) else printer.role(part.role)
            record.setdefault(role, []).append(_record(part.filler))
        elif isinstance(part, c.Named):
            record.setdefault("@types", []).append(part.name)
        else:
            record.setdefault("@also", []).append(printer.concept(part))
    return record
