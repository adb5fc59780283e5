"""Picks the procedure for each task, and shapes its answer."""

import os
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from mereon.backends.domains import shapes
from mereon.kb.checks import statement_checks
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.answers import Answer, Extension, Overview, Rows, UndecidedError
from mereon.language.definitions import equation
from mereon.language.origins import InconsistentError, InputError, Located
from mereon.language.statements import Equivalence, Facts, Inclusion, Member, Pattern
from mereon.language.trees import find, individuals, variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.entailment import entails_all, refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.containment import procedure
from mereon.procedures.defaults.extensions import ExtensionSet
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.descriptions.description_base import DescriptionBase
from mereon.procedures.graphs import fixpoints
from mereon.procedures.graphs.fixpoints import Fixpoints
from mereon.procedures.rcc8 import procedure as network_procedure
from mereon.tasks.explanations import Explainer
from mereon.tasks.retrieval import CALCULUS, Retriever

if TYPE_CHECKING:
    from mereon.procedures.graphs.schema_procedure import GraphTasks

MAX_LISTED = 1_000_000  # extensions in one answer, unless `limit` asks for more
_FEW = 20  # extensions that a person reads more easily than their overview
_MANY = 100_000  # the same where the overview is a single choice, and so says little
_YES_OR_NO = (
    *(t.Consistent, t.Satisfiable, Inclusion, Equivalence, t.Entailed, t.EntailsFile),
    *(t.Conforms, t.SchemaConsistent, t.SchemaInclusion),
)
_ABOUT_CONCEPTS = (t.Satisfiable, Inclusion, Equivalence, t.Classify)


def check(knowledge: Knowledge, entry: Located[t.Ask], warn: Callable[[str], None]) -> None:
    task = Located(entry.item.task, entry.origin)
    vocabulary = knowledge.names([*individuals(task.item), *(one.individual for one in find(task.item, t.Types))])
    statement_checks.check_task(task, vocabulary, shapes.sort_of)
    knowledge.graph_names.check_task(task.item, entry.origin)
    for file in find(task.item, t.EntailsFile):
        if not os.path.isfile(file.path):
            raise InputError.at(entry.origin, f"there is no file {file.path}", entry.origin.text.find('"'))
    if find(task.item, t.Answers) and not knowledge.document.settings.rules:
        raise InputError.at(entry.origin, "`answers` needs rules; give a file with --rules", "answers")
    ground = isinstance(task.item, t.Consequence) and not variables(task.item)
    if entry.item.expect and not (ground or isinstance(task.item, _YES_OR_NO)):
        raise InputError.at(entry.origin, "`expect` needs a task whose answer is yes or no; use `ask`")
    for warning in (
        *statement_checks.stray_names(task, vocabulary),
        *statement_checks.doubtful_brackets(task, vocabulary),
    ):
        warn(warning)


class _Conflict(NamedTuple):
    headline: str
    cause: str
    lines: list[str]


class Answerer:
    """Its methods raise UndecidedError where there is no proof. `note` takes remarks that go with an answer."""

    def __init__(
        self, knowledge: Knowledge, note: Callable[[str], None], warn: Callable[[str], None] | None = None
    ) -> None:
        self._knowledge = knowledge
        self._warn = warn or note
        self._retriever = knowledge.service(Retriever)
        self._descriptions = knowledge.service(DescriptionBase)
        self._note = note

    @property
    def _reasoner(self) -> Reasoner:
        return tableaux(self._knowledge).whole

    @property
    def _graph_tasks(self) -> "GraphTasks":
        from mereon.procedures.graphs.schema_procedure import GraphTasks

        return self._knowledge.service(GraphTasks)

    def answer(self, task: t.Task) -> Answer:
        retriever = self._retriever
        if not isinstance(task, t.Consistent) and (game := self._fixpoints(task)):
            self.require_model()
            return game.answer(task)
        match task:
            case t.Conforms() | t.SchemaConsistent() | t.SchemaInclusion():
                self.require_model()
                return self._graph_tasks.answer(task)
            case t.Consistent():
                game = self._fixpoints(task)
                return (game.is_consistent if game else retriever.consistent()) and self._descriptions.are_satisfiable()
            case t.Count(inner):
                return self._count(inner)
            case t.Why(inner):
                return self._why(inner)
            case t.Instances(concept):
                return [name for (name,) in self._select(["x"], (Member(c.Variable("x"), concept),))]
            case t.Select(selected, pattern):
                return self._select([variable.name for variable in selected], pattern)
            case t.Entailed(pattern) if self._knowledge.data.is_resident:
                return bool(self._select([], pattern))
            case t.Sql(t.Select(selected, pattern)):
                self.require_model(by_rewriting=True)
                return retriever.sql([variable.name for variable in selected], pattern, self._note)
            case t.Answers():
                from mereon.tasks.user_rules.running import UserRules

                self.require_model()
                return UserRules(self._knowledge, self._warn).answers(task)
            case t.Descriptions():
                self.require_model()
                retriever.consistent()  # a description is left out only if there is a model
                return self._descriptions.listing(task)
            case t.PlanOf(inner) if plan := self._plan_without_tableau(inner):
                return plan
        self.require_model()
        if isinstance(task, t.Relation) and (relations := self._in_network(task)):
            return relations
        if (holds := self._contained(task)) is not None:
            return holds != isinstance(task, t.Satisfiable)
        return self._by_tableau(task)

    def _contained(self, task: t.Task) -> bool | None:
        """None if the containment calculus does not fit. Its counterexample counts only beside a model of the facts."""
        if not (found := procedure.proofs(self._knowledge, task)):
            return None
        return all(proof.holds for proof in found) or not self._retriever.consistent()

    def _in_network(self, task: t.Relation) -> list[str] | None:
        network = self._knowledge.service(network_procedure.of)
        return network.relations(task.left, task.right) if network else None

    def _fixpoints(self, task: t.Task) -> Fixpoints | None:
        """If the task needs that procedure, and the input fits it."""
        if not isinstance(task, fixpoints.TASKS) or not (
            fixpoints.occur_in(task) or self._knowledge.service(fixpoints.are_stated)
        ):
            return None
        return Fixpoints.fitting(self._knowledge, task)

    def _select(self, selected: list[str], pattern: Pattern) -> Rows:
        self.require_model(by_rewriting=self._retriever.prefers_rewriting)
        return self._retriever.select(selected, pattern)

    def _plan_without_tableau(self, task: t.Task) -> str | None:
        match task:
            case t.Count(inner) | t.PlanOf(inner) | t.Sql(inner):
                return self._plan_without_tableau(inner)
            case t.Answers(in_extensions):
                given = "the default theory as one program" if in_extensions else "what the facts entail"
                return f"rules; procedure: clingo on the rules and {given}"
            case _ if self._fixpoints(task):
                return fixpoints.PLAN
            case t.Conforms() | t.SchemaConsistent() | t.SchemaInclusion():
                return self._graph_tasks.plan(task)
            case t.Relation():
                self.require_model()
                return network_procedure.PLAN if self._in_network(task) else None
            case t.Descriptions():
                self.require_model()
                return self._descriptions.plan(task)
            case t.Consistent() | t.Instances() | t.Select():
                self.require_model(by_rewriting=self._retriever.prefers_rewriting)
                member = (Member(c.Variable("x"), task.concept),) if isinstance(task, t.Instances) else ()
                pattern = task.pattern if isinstance(task, t.Select) else member
                return self._retriever.plan(pattern, lambda: Explainer(self._knowledge).plan(task))
            case t.Entailed(pattern) if self._knowledge.data.is_resident:
                self.require_model()
                return self._retriever.plan(pattern, lambda: Explainer(self._knowledge).plan(task))
            case t.Satisfiable() | Inclusion() | Equivalence():
                self.require_model()
                return CALCULUS if procedure.proofs(self._knowledge, task) else None
        return None

    def _why(self, task: t.Task) -> list[str]:
        if conflict := self._conflict():
            self._note(conflict.cause)
            return conflict.lines
        if isinstance(task, t.GraphTask):
            return self._graph_tasks.why(task, self._note)
        if (game := self._fixpoints(task)) and isinstance(task, _YES_OR_NO):
            return Explainer(self._knowledge).about_fixpoints(game, task, self._note)
        self._contained(task)
        return Explainer(self._knowledge).why(task, self._note)

    def _by_tableau(self, task: t.Task) -> Answer:
        # Beside any model of DL-Lite data there is room for a model of a concept that names no individual.
        knowledge = self._knowledge
        definitions = tuple(entry.item for entry in knowledge.document.statements if equation(entry.item))
        apart = (
            knowledge.data.is_resident and isinstance(task, _ABOUT_CONCEPTS) and knowledge.is_local((task, definitions))
        )
        reasoner = tableaux(self._knowledge).terminology if apart else self._reasoner
        match task:
            case t.Satisfiable(concept):
                return not reasoner.refutes_all([reasoner.someone(concept)])
            case Inclusion() | Equivalence():
                return reasoner.refutes_all(refutations(reasoner, task))
            case t.Entailed(pattern):
                return reasoner.refutes_all(refutations(reasoner, Facts(pattern)))
            case t.EntailsFile(path):
                knowledge, claims = self._knowledge.beside(Path(path), self._note)
                return entails_all(tableaux(knowledge).whole, claims)
            case t.Types(individual):
                return queries.types(reasoner, individual)
            case t.Classify():
                return subsumers(reasoner, sorted(self._knowledge.names().concepts))
            case t.Relation(left, right):
                return reasoner.relations(left, right)
            case t.Extensions():
                return list(self.extensions(task, bounded=True))
            case t.Consequence():
                return self._consequence(task)
            case t.PlanOf(inner):
                return Explainer(self._knowledge).plan(inner)
        raise TypeError(task)

    def require_model(self, *, by_rewriting: bool = False) -> None:
        if conflict := self._conflict(by_rewriting=by_rewriting):
            raise InconsistentError(conflict.headline + "".join(f"\n  {line}" for line in conflict.lines))

    def _conflict(self, *, by_rewriting: bool = False) -> _Conflict | None:
        """What proves the knowledge base inconsistent, if anything does."""
        explainer, cause = Explainer(self._knowledge), "these statements conflict"
        headline = f"error: the knowledge base is inconsistent; {cause}:"
        if among := self._retriever.conflicting(by_rewriting=by_rewriting or self._knowledge.data.is_resident):
            return _Conflict(headline, cause, explainer.conflict(among))
        if (game := self._fixpoints(t.Consistent())) and not game.is_consistent:
            return _Conflict(headline, cause, explainer.about_fixpoints(game, t.Consistent(), lambda _: None))
        if description := self._descriptions.unsatisfiable():
            cause = f"the description `{description[0].item.name}` is unsatisfiable"
            return _Conflict(f"{description[0].origin}: error: {cause}:", cause, explainer.emptiness(description))
        return None

    def _extension_set(self, specificity: bool) -> ExtensionSet:
        self.require_model()
        return extensions_of(self._knowledge, specificity)

    def _remark_on(self, extensions: ExtensionSet, consequence: str = "") -> None:
        if extensions.contradictory:
            self._note("defaults without justifications contradict the facts, so the one extension is inconsistent")
        elif not extensions.exist():
            self._note(f"the theory has no extension{consequence}")

    def extensions(self, task: t.Extensions, *, bounded: bool = False) -> Iterator[Extension]:
        """If `bounded`, refuse a list that nobody could hold."""
        extensions = self._extension_set(task.specificity)
        too_many = UndecidedError(f"there are more than {MAX_LISTED:,} extensions; ask with `limit`, or `count` them")
        bounded = bounded and task.limit is None
        if bounded and not extensions.is_lazy and extensions.count(MAX_LISTED + 1) > MAX_LISTED:
            raise too_many
        listed = 0
        for listed, extension in enumerate(islice(extensions, task.limit and min(task.limit, 2**62)), 1):
            if bounded and listed > MAX_LISTED:
                raise too_many
            yield extension
        if listed <= 1 and listed != task.limit:
            self._remark_on(extensions)

    def overview(self, specificity: bool) -> Overview:
        extensions = self._extension_set(specificity)
        self._remark_on(extensions)
        return extensions.overview()

    def is_better_summarised(self, task: t.Extensions) -> bool:
        extensions = self._extension_set(task.specificity)
        if task.limit is not None or extensions.is_lazy:
            return False
        listable = _FEW if extensions.choices() > 1 else _MANY
        return extensions.count(listable + 1) > listable

    def _consequence(self, task: t.Consequence) -> Answer:
        extensions = self._extension_set(task.specificity)
        skeptical = task.mode == "skeptical"
        bindings = extensions.consequences(task.pattern, in_all=skeptical)
        self._remark_on(extensions, ", so everything holds in all of them" if skeptical else "")
        return queries.rows(self._reasoner, bindings) if variables(task.pattern) else bool(bindings)

    def _count(self, task: t.Task) -> int:
        if isinstance(task, t.Extensions):
            extensions = self._extension_set(task.specificity)
            total = extensions.count(task.limit)
            if total <= 1 and total != task.limit:
                self._remark_on(extensions)
            return total
        answer = self.answer(task)
        if isinstance(answer, bool):
            return int(answer)
        return len(answer) if isinstance(answer, list | dict) else 1
