"""Finds the procedures that fit a task, and tries them in turn."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from mereon.kb.knowledge import Knowledge
from mereon.language import tasks as t
from mereon.language.answers import Answer, BrokeOffError, UndecidedError
from mereon.language.features import Feature
from mereon.procedures.interface import Context, NoExplanationError, Plan, Procedure, Unfit

T = TypeVar("T")


def misfit(procedure: Procedure, knowledge: Knowledge, task: t.Task) -> Unfit | None:
    """Why the procedure may not even prepare the task: its kind, or a feature that it does not support."""
    if not isinstance(task, procedure.tasks):
        return Unfit("it does not answer this kind of task")
    used = knowledge.features(task)
    lacking = [
        f"{feature.value} ({used[feature] or 'in the task'})"
        for feature in Feature
        if feature in used and feature not in procedure.supports
    ]
    return Unfit(f"it does not support {', '.join(lacking)}") if lacking else None


def in_order(procedures: Sequence[Procedure], knowledge: Knowledge, task: t.Task) -> Iterator[Procedure]:
    """Those that support the task, with the ones that defer to others last."""
    deferring = []
    for procedure in (one for one in procedures if not misfit(one, knowledge, task)):
        if procedure.defers(knowledge, task):
            deferring.append(procedure)
        else:
            yield procedure
    yield from deferring


def unless_open(description: str, question: str, settle: Callable[[], object] | None) -> str:
    """A plan's description, which no longer says "decided" if a question that the answer rests on stays open."""
    try:
        if settle:
            settle()
    except BrokeOffError:
        raise
    except UndecidedError as error:
        return description.replace("; decided;", f"; may end unknown, since it is open {question} ({error});")
    return description


class PlansInTurn(Plan):
    """A plan made of those of several procedures. Each is prepared only once all before it have given up.

    `confirm_model` raises UndecidedError unless the facts are proved to be consistent.
    """

    assumes_model = False

    def __init__(
        self, context: Context, task: t.Task, procedures: Iterator[Procedure], confirm_model: Callable[[], None]
    ) -> None:
        self._context, self._task, self._procedures, self._confirm_model = context, task, procedures, confirm_model
        self._plans: list[Plan] = []
        self._unfit: list[str] = []
        self._doubts: list[str] = []

    def _each(self) -> Iterator[Plan]:
        yield from list(self._plans)
        for procedure in self._procedures:
            try:
                plan = misfit(procedure, self._context.knowledge, self._task) or procedure.prepare(
                    self._context, self._task
                )
            except BrokeOffError:
                raise
            except UndecidedError as error:
                self._doubts.append(str(error))
                continue
            if isinstance(plan, Unfit):
                self._unfit.append(f"the procedure `{procedure.name}` does not fit: {plan.reason}")
            else:
                self._plans.append(plan)
                yield plan

    def _try(self, work: Callable[[Plan], T]) -> T:
        silent = []
        for plan in self._each():
            try:
                return work(plan)
            except BrokeOffError:
                raise
            except NoExplanationError as error:
                silent.append(str(error))
            except UndecidedError as error:
                self._doubts.append(str(error))
        reasons = self._doubts or silent or self._unfit or ["no procedure supports all that this task uses"]
        raise UndecidedError("; and ".join(dict.fromkeys(reasons)))

    def _proved(self, plan: Plan, work: Callable[[], T]) -> T:
        if plan.assumes_model:
            self._confirm_model()
        return work()

    def first(self) -> Plan:
        """Raises UndecidedError if no procedure fits."""
        return self._try(lambda plan: plan)

    def describe(self) -> str:
        plan = self.first()
        return unless_open(
            plan.describe(), "whether the facts have a model", self._confirm_model if plan.assumes_model else None
        )

    def answer(self) -> Answer:
        return self._try(lambda plan: self._proved(plan, plan.answer))

    def explain(self) -> list[str]:
        return self._try(lambda plan: self._proved(plan, plan.explain))
