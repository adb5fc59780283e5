"""Collects the descriptions of a knowledge base, checks them, and answers queries on them with its reasoners."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.assertions import parts
from mereon.language.features import Feature
from mereon.language.listings import Listing
from mereon.language.origins import Located
from mereon.language.syntax import printer, statement_printer
from mereon.language.trees import find
from mereon.language.value_constraints import value_of
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.finite_models import FiniteModel
from mereon.procedures.alcrp.procedure import TableauProcedure
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.descriptions.concept_names import NameHierarchy
from mereon.procedures.descriptions.locality import Locality
from mereon.procedures.descriptions.oracle import SubsumptionOracle, SubsumptionTest, equality
from mereon.procedures.descriptions.projection import Projector
from mereon.procedures.descriptions.successor_rows import conjunction
from mereon.procedures.descriptions.value_search import Value, ValueSearch
from mereon.procedures.interface import Context

if TYPE_CHECKING:
    from mereon.procedures.descriptions.algebra import Evaluation


class _Reasoning:
    """Joins the algebra to the reasoners. It is kept, with its answers and indexes, while only descriptions change."""

    def __init__(self, knowledge: Knowledge, context: Context) -> None:
        from mereon.procedures.descriptions.algebra import Algebra

        self._knowledge, self._context = knowledge, context
        self._locality = locality = Locality(knowledge)
        oracle = SubsumptionOracle(locality, self._reasoner_for, self._by_other_procedures)
        self.features = features = ValueSearch(oracle, knowledge.data.declared, self._sample)
        self.algebra = Algebra(oracle, features, Projector(features, NameHierarchy(locality, self._classify), locality))

    def is_valid_for(self, later: Knowledge) -> bool:
        """A description can name a new individual. That changes answers only if a statement reaches everything."""
        known, now = (one.data.declared.individuals.keys() for one in (self._knowledge, later))
        return known == now or self._locality.has_local_concepts

    def _reasoner_for(self, is_local: bool) -> Reasoner:
        return tableaux(self._knowledge).terminology if is_local else tableaux(self._knowledge).whole

    def _by_other_procedures(self, question: SubsumptionTest) -> bool | None:
        """For a test that the tableau leaves open, such as one with a fixpoint."""
        try:
            return self._context.plan(s.Inclusion(*question), without=TableauProcedure.name).answer() is True
        except BrokeOffError:
            raise
        except UndecidedError:
            return None

    def _classify(self, names: Sequence[str]) -> dict[str, list[str]]:
        if self._knowledge.data.features.keys().isdisjoint([Feature.FIXPOINT, Feature.COUNTING_ALTERNATIVES]):
            return subsumers(self._reasoner_for(self._locality.has_local_concepts), names)
        above = {}
        for name in names:
            others = [other for other in names if other != name]
            uppers: list[c.Concept] = [c.Nothing(), *map(c.Named, others)]
            is_empty, *verdicts = self.algebra.oracle.ask([(c.Named(name), upper) for upper in uppers])
            above[name] = ["Nothing"] if is_empty else list(compress(others, verdicts))
        return above

    def _sample(self, concept: c.Concept, feature: str, is_local: bool) -> tuple[Value | None, list[Value]]:
        knowledge, others = self._knowledge, s.Facts | s.Mapping | s.Description | s.Default
        axioms = [entry for entry in knowledge.document.statements if not isinstance(entry.item, others)]
        reasoner = tableaux(knowledge).partial(axioms if is_local else knowledge.statements, explicit=True)
        own, every = FiniteModel(reasoner, reasoner.someone(concept)).values_of(feature)
        exact = [value.value for pin in every if isinstance(value := value_of(pin), c.Number | c.Text)]
        if own is None:
            return None, exact
        value = value_of(own) or find(own, c.Number)[-1]  # an irrational one ends in a bound that is very close
        return value.value if isinstance(value, c.Number | c.Text) else None, exact


class DescriptionBase:
    """The descriptions of one knowledge base. Get it with `procedure.descriptions_of`.

    Its answers are those of asking `C <= D` on the whole knowledge base, provided that the axioms and facts have a
    model, which the caller checks. Methods raise UndecidedError where a test that they need stays open.
    """

    def __init__(self, knowledge: Knowledge, context: Context) -> None:
        self._knowledge, self._context = knowledge, context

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
        kept = self._knowledge.service(_Reasoning, self._context, lasting=True)
        return kept if kept.is_valid_for(self._knowledge) else _Reasoning(self._knowledge, self._context)

    @cached_property
    def _verdicts(self) -> dict[str, bool | UndecidedError]:
        """For each description that is not proved satisfiable: True if it is unsatisfiable, or why that is open."""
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
        """Whether every description can have an instance."""
        for doubt in self._verdicts.values() if not self.unsatisfiable() else ():
            assert isinstance(doubt, UndecidedError)
            raise doubt
        return not self._verdicts

    def evaluate(self, task: t.Descriptions, *, indexed: bool = True) -> "Evaluation":
        """The rows that answer the query, with its plan. Unless `indexed`, every description is read."""
        self._knowledge.report("querying the descriptions")
        self._reasoning.algebra.hold(self._concepts)
        return self._reasoning.algebra.evaluate(task.steps, indexed=indexed)

    def values(self, individual: str, feature: str) -> list[Value]:
        """The value of the feature that the individual is entailed to have, as a list with one value or none."""
        search = self._reasoning.features.entailed(
            c.Nominal(c.Individual(individual)), feature, lambda concept: concept, own=True
        )
        return self._reasoning.algebra.oracle.run(search)

    def listing(self, task: t.Descriptions) -> Listing:
        """The answer to the query as it is shown: each name with its concept as text, and as a record."""
        rows = self.evaluate(task).rows
        listing = Listing({"name": name, "concept": printer.concept(concept)} for name, concept in rows)
        listing.records = [{"@name": name, **_record(concept)} for name, concept in rows]
        listing.is_projected = bool(find(task, t.Project))
        return listing

    def plan(self, task: t.Descriptions) -> str:
        """Runs the query, and tells its normal form, the index that was used and the number of tests."""
        result = self.evaluate(task)
        normal = statement_printer.task(t.Descriptions(tuple(result.steps)))
        return f"{normal}; procedure: {result.access}; {result.tests:,} subsumption tests"


def _record(concept: c.Concept) -> dict[str, Any]:
    """For example, `Camera and [price = 5]` gives `{"@types": ["Camera"], "price": 5}`."""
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
