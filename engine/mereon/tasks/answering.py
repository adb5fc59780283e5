"""Answers a task: brings it to normal form, checks the knowledge base, and hands the task to the procedures."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple, cast

from mereon.kb.knowledge import Knowledge
from mereon.language import tasks as t
from mereon.language.answers import Answer, BrokeOffError, UndecidedError
from mereon.language.blanks import with_known_names
from mereon.language.concepts import Blank, Known
from mereon.language.features import Feature
from mereon.language.origins import InconsistentError
from mereon.language.trees import find
from mereon.procedures.defaults.procedure import ExtensionsPlan
from mereon.procedures.descriptions.procedure import descriptions_of, emptiness
from mereon.procedures.interface import Plan, Procedure
from mereon.tasks import registry
from mereon.tasks.dispatch import PlansInTurn, in_order, misfit, unless_open
from mereon.tasks.known_names import WithKnownNames
from mereon.tasks.open_world import OpenWorldNotes
from mereon.tasks.row_filters import FilteredRows, Query, filtered
from mereon.tasks.selection import Selection

Say = Callable[[str], None]


class _Conflict(NamedTuple):
    headline: str
    cause: str
    lines: list[str]


class _Consistency:
    """What is known of whether the facts have a model. All tasks on one knowledge base share it."""

    def __init__(self, _: Knowledge) -> None:
        self.verdict: bool | UndecidedError | None = None
        self.plan: Plan | None = None  # that gave the verdict
        self.conflict: list[str] | None = None  # once a task has been stopped by it


def _notes_on_defaults(knowledge: Knowledge) -> list[str]:
    return OpenWorldNotes(Answerer(knowledge, lambda _: None)).on_defaults()


class Answerer:
    """Answers tasks about one knowledge base. It is also the `Context` that procedures are given.

    `note` takes remarks that go with an answer. `procedure` names the only one that may answer; the questions that
    arise on the way still go to any. Methods raise UndecidedError where there is no proof, and InputError for bad
    input.
    """

    def __init__(self, knowledge: Knowledge, note: Say, warn: Say | None = None, procedure: str | None = None) -> None:
        self.knowledge, self.note, self.warn = knowledge, note, warn or note
        self._forced = None if procedure is None else registry.procedure_named(procedure).name

    def about(self, knowledge: Knowledge) -> "Answerer":
        return Answerer(knowledge, self.note, self.warn)

    def answer(self, task: t.Task) -> Answer:
        match task:
            case t.Count(t.Extensions() as inner):
                return self.extensions(inner).count()
            case t.Count(inner):
                answer = self.answer(inner)
                return len(answer) if isinstance(answer, list | dict) else int(answer is not False)
            case t.Why(inner):
                return self._why(inner)
            case t.PlanOf(inner):
                return self._describe(inner)
            case t.Consistent():
                return self._is_consistent()
        answer = self._checked_plan(task).answer()
        self._note_open_world(task, is_empty=answer is False or answer == [])
        return answer

    def _note_open_world(self, task: t.Task, *, is_empty: bool) -> None:
        """A note is no part of the answer, so where the work for it finds no proof there is none."""
        notes = OpenWorldNotes(self._quiet)
        try:
            if is_empty and isinstance(query := self._normal(task), Query) and (note := notes.on_query(query)):
                self.note(note)
            if isinstance(task, t.Extensions | t.Consequence):
                for note in self.knowledge.service(_notes_on_defaults):
                    self.note(note)
        except BrokeOffError:
            raise
        except UndecidedError:
            return

    def extensions(self, task: t.Extensions) -> ExtensionsPlan:
        """For an answer that is streamed, counted or summarised."""
        self.require_model(task)
        plan = self._in_turn(task, self._forced).first()
        assert isinstance(plan, ExtensionsPlan)
        self._note_open_world(task, is_empty=False)
        return plan

    def fitting(self, task: t.Task) -> list[str]:
        """The names of the procedures that could be forced on the task."""
        found = []
        for procedure in registry.PROCEDURES:
            try:
                plan = self.plan(task, only=procedure.name)
                while isinstance(plan, Selection | FilteredRows | WithKnownNames):
                    plan = plan.inner
                cast(PlansInTurn, plan).first()
            except UndecidedError:
                continue
            found.append(procedure.name)
        return found

    def plan(self, task: t.Task, *, only: str | None = None, without: str | None = None) -> Plan:
        task = self._normal(task)
        if isinstance(task, t.Select):
            return Selection(self.knowledge, task, lambda reduced: self._worked_out(reduced, only, without))
        return self._worked_out(task, only, without)

    @property
    def _quiet(self) -> "Answerer":
        return Answerer(self.knowledge, lambda _: None)

    def _worked_out(self, task: t.Task, only: str | None, without: str | None) -> Plan:
        """No procedure gets to see `known`, or a difference between names."""

        def onward(knowledge: Knowledge, rest: t.Task) -> Plan:
            return self.about(knowledge).plan(rest, only=only, without=without)

        if isinstance(task, Query) and (plan := filtered(self, self._quiet, task, partial(onward, self.knowledge))):
            return plan
        if find(task, Known):
            return WithKnownNames(self, self._quiet, task, onward)
        return self._in_turn(task, only, without)

    def _checked_plan(self, task: t.Task) -> Plan:
        if not isinstance(task, t.Conflicts):
            self.require_model(task)
        return self.plan(task, only=self._forced)

    def _normal(self, task: t.Task) -> t.Task:
        """With its roles in normal form. Descriptions keep theirs, to print them as they were written."""
        if isinstance(task, t.Entailed | t.Consequence) and (blanks := find(task, Blank)):
            task = with_known_names(task, self.knowledge.names(blank.name for blank in blanks))
        return task if isinstance(task, t.Descriptions) else self.knowledge.data.declared.normaliser.tree(task)

    def _in_turn(self, task: t.Task, only: str | None, without: str | None = None) -> PlansInTurn:
        procedures: Iterator[Procedure] = (
            iter([registry.procedure_named(only)])
            if only
            else in_order([one for one in registry.PROCEDURES if one.name != without], self.knowledge, task)
        )
        return PlansInTurn(
            self, task, procedures, (lambda: None) if isinstance(task, t.Consistent) else self._confirm_model
        )

    def _describe(self, task: t.Task) -> str:
        while isinstance(task, t.Count | t.Why | t.PlanOf):
            task = task.task
        description = self._checked_plan(task).describe()
        used = self.knowledge.features(task)
        if Feature.SEMI_ALGEBRAIC_SET in used and (Feature.MEASURE in used or Feature.CONTACT_TEST in used):
            cause = "a `shape` formula has no measures, and no interior towards a point or line"
            description = description.replace("; decided;", f"; may end unknown ({cause});")
        elif Feature.CONTACT_TEST in used and Feature.SHAPES in used:
            cause = "`touches`, `overlaps` and `crosses` are not always decided on a shape that is not stated"
            description = description.replace("; decided;", f"; may end unknown ({cause});")
        if isinstance(task, t.Consistent) and self._has_descriptions:
            question = "whether each description has an instance"
            return unless_open(description, question, descriptions_of(self).are_satisfiable)
        return description

    def _why(self, task: t.Task) -> list[str]:
        if conflict := self._conflict(task):
            self.note(conflict.cause)
            return conflict.lines
        if not t.is_yes_or_no(task):
            raise UndecidedError("`why` explains only tasks whose answer is yes or no")
        return self.plan(task, only=self._forced).explain()

    # The consistency check

    def _is_consistent(self) -> bool:
        """The facts must have a model, and every description an instance."""
        facts = self._in_turn(t.Consistent(), self._forced).answer() if self._forced else self._verdict(t.Consistent())
        if facts is False or (self._has_descriptions and descriptions_of(self).unsatisfiable()):
            return False
        if isinstance(facts, UndecidedError):
            raise facts
        return not self._has_descriptions or descriptions_of(self).are_satisfiable()

    @property
    def _has_descriptions(self) -> bool:
        return bool(self.knowledge.data.descriptions)

    def _checkers(self, task: t.Task | None) -> Iterator[Procedure]:
        """The procedures for `consistent`. First comes the one that the task will go to, since it keeps its work."""
        knowledge, check = self.knowledge, t.Consistent()
        resident = knowledge.data.is_resident
        able = [one for one in registry.PROCEDURES if not misfit(one, knowledge, check)]
        first = [one for one in able if one.name == self._forced]
        if task and not (first or resident):
            first += islice(in_order(able, knowledge, self._normal(task)), 1)
        yield from first
        for uses_database in (resident, not resident):
            others = [one for one in able if one not in first and one.uses_database == uses_database]
            yield from in_order(others, knowledge, check)

    def _verdict(self, task: t.Task | None = None) -> bool | UndecidedError:
        """Whether the facts have a model, or why that is not known."""
        known = self.knowledge.service(_Consistency)
        may_recover = isinstance(known.verdict, UndecidedError) and task and self.knowledge.data.is_in_database
        if known.verdict is None or may_recover:
            known.plan = PlansInTurn(self._quiet, t.Consistent(), self._checkers(task), lambda: None)
            try:
                known.verdict = bool(known.plan.answer())
            except BrokeOffError:
                raise
            except UndecidedError as error:
                known.verdict = error
        return known.verdict

    def _confirm_model(self) -> None:
        if isinstance(verdict := self._verdict(), UndecidedError):
            raise verdict

    def require_model(self, task: t.Task | None = None) -> None:
        """Raises InconsistentError if the knowledge base is proved to be inconsistent. `task` is what comes next."""
        if conflict := self._conflict(task):
            raise InconsistentError(conflict.headline + "".join(f"\n  {line}" for line in conflict.lines))

    def _conflict(self, task: t.Task | None) -> _Conflict | None:
        """What proves the knowledge base inconsistent, if anything does."""
        if self._verdict(task) is False:
            known, cause = self.knowledge.service(_Consistency), "these statements conflict"
            assert known.plan
            if known.conflict is None:
                known.conflict = known.plan.explain()
            headline = f"error: the knowledge base is inconsistent (`conflicts` lists all that is wrong); {cause}:"
            return _Conflict(headline, cause, list(known.conflict))
        if self._has_descriptions and (description := descriptions_of(self).unsatisfiable()):
            cause = f"the description `{description[0].item.name}` is unsatisfiable"
            headline = f"{description[0].origin}: error: {cause}:"
            return _Conflict(headline, cause, emptiness(self.knowledge, description))
        return None
