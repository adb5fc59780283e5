"""Default reasoning as a procedure: `extensions`, `skeptical` and `credulous`."""

from collections.abc import Iterator
from itertools import islice

from mereon.language import tasks as t
from mereon.language.answers import Answer, Extension, Overview, UndecidedError
from mereon.language.features import Feature
from mereon.language.rolling_up import without_blanks
from mereon.language.statements import Pattern
from mereon.language.trees import variables
from mereon.procedures.alcrp import procedure as tableau
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.outlook import outlook, typical_assumptions
from mereon.procedures.defaults import explanation
from mereon.procedures.defaults.extensions import ExtensionSet
from mereon.procedures.defaults.grounded import extensions_of
from mereon.procedures.interface import Context, Plan, Procedure

MAX_LISTED = 1_000_000  # extensions in one answer, unless `limit` asks for more
_FEW = 20  # extensions that a person reads more easily than their overview
_MANY = 100_000  # the same where the overview is a single choice, and so says little


class DefaultsProcedure(Procedure):
    """Finds extensions from the conflicts that the tableau finds, so it supports what the tableau does."""

    name = "defaults"
    tasks = (t.Extensions, t.Consequence)
    supports = tableau.SUPPORTED | {Feature.DEFAULT, Feature.PRIORITY, Feature.SPECIFICITY}

    def prepare(self, context: Context, task: t.Task) -> Plan:
        if isinstance(task, t.Extensions):
            return ExtensionsPlan(context, task)
        assert isinstance(task, t.Consequence)
        pattern = without_blanks(task.pattern, context.knowledge.vocabulary.individuals)
        return _ConsequencePlan(context, t.Consequence(task.mode, pattern, task.specificity))


class _DefaultsPlan(Plan):
    assumes_model = False

    def __init__(self, context: Context, specificity: bool, asked: Pattern = ()) -> None:
        self._knowledge, self._note = context.knowledge, context.note
        self._specificity, self._asked = specificity, asked

    @property
    def _extensions(self) -> ExtensionSet:
        return extensions_of(self._knowledge, self._specificity)

    def describe(self) -> str:
        stated, denied = [], [*self._asked]
        for rule in self._knowledge.rules:
            stated += [*rule.conclusion, *(one for part in rule.justifications for one in part)]
            denied += [*rule.prerequisite, *rule.conclusion]
        reasoner = tableaux(self._knowledge).whole
        return outlook(
            reasoner, typical_assumptions(reasoner, stated, denied), "extensions over conflicts, part by part"
        )

    def _remark(self, consequence: str = "") -> None:
        """Note it if the theory has no consistent extension."""
        if self._extensions.contradictory:
            self._note("defaults without justifications contradict the facts, so the one extension is inconsistent")
        elif not self._extensions.exist():
            self._note(f"the theory has no extension{consequence}")


class _ConsequencePlan(_DefaultsPlan):
    def __init__(self, context: Context, task: t.Consequence) -> None:
        super().__init__(context, task.specificity, task.pattern)
        self._task = task

    def answer(self) -> Answer:
        skeptical = self._task.mode == "skeptical"
        bindings = self._extensions.consequences(self._asked, in_all=skeptical)
        self._remark(", so everything holds in all of them" if skeptical else "")
        return queries.rows(tableaux(self._knowledge).whole, bindings) if variables(self._asked) else bool(bindings)

    def explain(self) -> list[str]:
        return explanation.explain(self._knowledge, self._task, self._note)


class ExtensionsPlan(_DefaultsPlan):
    """The plan for `extensions`. As they may be very many, it can also stream, count and summarise them."""

    def __init__(self, context: Context, task: t.Extensions) -> None:
        super().__init__(context, task.specificity)
        self._limit = task.limit

    def answer(self) -> Answer:
        return list(self.stream(bounded=True))

    def stream(self, *, bounded: bool = False) -> Iterator[Extension]:
        """If `bounded`, refuse a list that nobody could hold."""
        extensions, limit = self._extensions, self._limit
        too_many = UndecidedError(f"there are more than {MAX_LISTED:,} extensions; ask with `limit`, or `count` them")
        bounded = bounded and limit is None
        if bounded and not extensions.is_lazy and extensions.count(MAX_LISTED + 1) > MAX_LISTED:
            raise too_many
        listed = 0
        for listed, extension in enumerate(islice(extensions, limit and min(limit, 2**62)), 1):
            if bounded and listed > MAX_LISTED:
                raise too_many
            yield extension
        if listed <= 1 and listed != limit:
            self._remark()

    def count(self) -> int:
        total = self._extensions.count(self._limit)
        if total <= 1 and total != self._limit:
            self._remark()
        return total

    def overview(self) -> Overview:
        self._remark()
        return self._extensions.overview()

    def is_better_summarised(self) -> bool:
        """Whether a person would rather read the overview than the list."""
        extensions = self._extensions
        if self._limit is not None or extensions.is_lazy:
            return False
        listable = _FEW if extensions.choices() > 1 else _MANY
        return extensions.count(listable + 1) > listable
