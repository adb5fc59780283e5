"""`KnowledgeBase`, through which a Python program loads statements and asks tasks."""

import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, cast

from mereon.api.description_query import DescriptionQuery
from mereon.kb.settings import MAX_GROUND, PathLike, Settings
from mereon.language.answers import Answer, AnswerSet, AnswerTable, Extension, Overview, Rows, UndecidedError, Unknown
from mereon.language.concepts import Individual
from mereon.language.conflict_lists import ConflictList
from mereon.language.syntax import printer
from mereon.render import exports
from mereon.render.report.results import Result, showable
from mereon.worker.client import Client
from mereon.worker.connection import Budget
from mereon.worker.messages import EventKind, Question

if TYPE_CHECKING:
    from mereon.tasks.user_rules.datalog import Datalog


def quote(name: str) -> str:
    """Any text as a name of the language, in backticks if it needs them."""
    return printer.subject(Individual(name))


class InputWarning(UserWarning):
    """Something in the input is legal but may not be what was meant."""


class KnowledgeBase:
    """Statements to reason about. Concepts, patterns and tasks are written as in a `.kb` file.

    A task with no proof either way returns `Unknown`. Bad input raises `InputError` and changes nothing.
    `timeout` limits each load and each task, in seconds. `on_progress` hears of long work.
    `database`, `views`, `rules`, `programs`, `max_ground` and `procedure` are as on the command line.
    """

    def __init__(
        self,
        *files: PathLike,
        timeout: float | None = None,
        on_progress: Callable[[str], None] | None = None,
        database: str | None = None,
        views: PathLike | None = None,
        rules: Iterable[PathLike] = (),
        programs: PathLike | None = None,
        max_ground: int = MAX_GROUND,
        procedure: str | None = None,
    ) -> None:
        self.procedure = procedure
        """The only procedure that may answer tasks, or None for any. Where it does not fit, `Unknown` says why."""
        self.tasks: list[str] = []
        """The tasks that the loaded files and the added text ask, ready for `ask`."""
        self._warnings: list[str] = []
        self.notes: list[str] = []
        """Remarks on the last answer, such as that the theory has no extension."""
        heard, notes = self._warnings, self.notes

        def hear(kind: EventKind, content: Any) -> None:
            if kind == "warning":
                heard.append(content)
            elif kind == "note":
                notes.extend([content] * (content not in notes))
            elif content and on_progress:
                on_progress(content)

        self._client = Client(
            timeout,
            hear,
            Settings.of(
                database, views, [rules] if isinstance(rules, str | os.PathLike) else rules, programs, max_ground
            ),
        )
        if procedure is not None:
            self._client.request("check_procedure", procedure)
        if files:
            self.load(*files)

    @property
    def timeout(self) -> float | None:
        return self._client.timeout

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        self._client.timeout = seconds

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the worker process. The next task starts another."""
        self._client.close()

    def load(self, *files: PathLike) -> Self:
        """Add the statements of files. Raises `UndecidedError` on a timeout."""
        self._client.load([Path(file) for file in files])
        return self._loaded()

    def add(self, statements: str) -> Self:
        """Add statements. Their paths are relative to the working directory."""
        self._client.add(textwrap.dedent(statements), "<added>")
        return self._loaded()

    def retract(self, statements: str) -> Self:
        """Take statements out, or single assertions of them."""
        self._client.retract(textwrap.dedent(statements), "<retracted>")
        return self._loaded()

    def _loaded(self) -> Self:
        self.tasks += [question.text for question in self._client.questions]
        self._warn()
        return self

    def _warn(self) -> None:
        while self._warnings:
            warnings.warn(self._warnings.pop(0), InputWarning, stacklevel=4)

    def _question(
        self, task: str, budget: Budget, procedure: str | None = None, *, yes_or_no: bool = False
    ) -> Question:
        question = self._client.prepare(task, "<task>", budget, expect=yes_or_no)
        return question._replace(procedure=self.procedure if procedure is None else procedure)

    def _ask(self, task: str, procedure: str | None = None, *, yes_or_no: bool = False, overview: bool = False) -> Any:
        self.notes.clear()
        client, budget = self._client, self._client.budget()
        try:
            question = self._question(task, budget, procedure, yes_or_no=yes_or_no)
            if overview:
                return client.overview(question, budget, only_if_shorter=False)
            return showable(client.answer(question, budget), question.columns)
        except UndecidedError as error:
            return Unknown(str(error))
        finally:
            self._warn()

    def ask(self, task: str, *, procedure: str | None = None) -> Answer:
        """Answer any task, written as after `ask`. `procedure` forces one for this task."""
        return cast(Answer, self._ask(task, procedure))

    def consistent(self) -> bool | Unknown:
        return cast(bool | Unknown, self._ask("consistent"))

    def satisfiable(self, concept: str) -> bool | Unknown:
        return cast(bool | Unknown, self._ask(f"satisfiable {concept}"))

    def subsumed(self, concept: str, by: str) -> bool | Unknown:
        return cast(bool | Unknown, self._ask(f"({concept}) <= ({by})"))

    def equivalent(self, concept: str, other: str) -> bool | Unknown:
        return cast(bool | Unknown, self._ask(f"({concept}) = ({other})"))

    def entails(self, pattern: str) -> bool | Unknown:
        """Whether the facts entail assertions without variables."""
        return cast(bool | Unknown, self._ask(pattern, yes_or_no=True))

    def instances(self, concept: str) -> list[str] | Unknown:
        return cast(list[str] | Unknown, self._ask(f"instances {concept}"))

    def types(self, individual: str) -> list[str] | Unknown:
        """The most specific concept names of an individual, whose name needs no backticks here."""
        return cast(list[str] | Unknown, self._ask(f"types {quote(individual)}"))

    def classify(self) -> dict[str, list[str]] | Unknown:
        return cast(dict[str, list[str]] | Unknown, self._ask("classify"))

    def relation(self, left: str, right: str) -> list[str] | Unknown:
        """The base relations that are possible between two regions, such as `a.loc` and `b.loc`."""
        return cast(list[str] | Unknown, self._ask(f"relation {left}, {right}"))

    def select(self, variables: str, where: str) -> Rows | Unknown:
        return cast(Rows | Unknown, self._ask(f"select {variables} where {where}"))

    def _table(self, task: str, *, shapes: bool) -> AnswerTable:
        self.notes.clear()
        budget = self._client.budget()
        try:
            return self._client.table(self._question(task, budget), budget, shapes=shapes)
        finally:
            self._warn()

    def sql(self, variables: str, where: str) -> str | Unknown:
        """The statement behind `select`, which runs on its own."""
        return cast(str | Unknown, self._ask(f"sql select {variables} where {where}"))

    def arrow(self, task: str) -> Any:
        """The rows of a task as a `pyarrow.Table`. Raises `UndecidedError` if they are unknown."""
        return exports.arrow(self._table(task, shapes=False))

    def geodataframe(self, task: str) -> Any:
        """The same as a `geopandas.GeoDataFrame`, with the first geometry among each row's individuals."""
        return exports.geodataframe(self._table(task, shapes=True))

    def descriptions(self) -> DescriptionQuery:
        """All descriptions, as a query to go on from with `where`, `sort` and `project`."""
        return DescriptionQuery(self._ask)

    def answers(self, limit: int | None = None, *, in_extensions: bool = False) -> list[AnswerSet] | Unknown:
        """The answer sets of the rules, the cheapest first."""
        task = "answers" + " in extensions" * in_extensions + ("" if limit is None else f" limit {limit}")
        return cast(list[AnswerSet] | Unknown, self._ask(task))

    def datalog(self) -> "Datalog":
        """Rules in pyDatalog over what this knowledge base entails, apart from all other such rules."""
        from mereon.tasks.user_rules.datalog import Datalog

        return Datalog(lambda uses: self._client.request("facts", uses))

    def report(self, file: PathLike, *tasks: str, title: str = "Report") -> None:
        """Write the page of `--report`, for these tasks or else those of the loaded text."""
        from mereon.render.report.page import page

        results = []
        for task in tasks or self.tasks:
            answer = self._ask(task, overview=task.strip() == "extensions")
            results.append(Result(task, answer, getattr(answer, "columns", ()), list(self.notes)))
        text = page(self._client, title, results)
        with exports.replacing(Path(file)) as opened:
            opened.write(text)

    def conflict(self) -> list[str] | Unknown:
        """A minimal set of statements that conflict, which is empty if the knowledge base is consistent."""
        consistent = self.consistent()
        return consistent if isinstance(consistent, Unknown) else [] if consistent else self.why("consistent")

    def conflicts(self, limit: int | None = None) -> ConflictList | Unknown:
        """The names in each minimal set of assertions that the axioms contradict. `details` has rows and axioms."""
        return cast(ConflictList | Unknown, self._ask("conflicts" + ("" if limit is None else f" limit {limit}")))

    def why(self, task: str) -> list[str] | Unknown:
        """The statements that prove a yes/no task's answer, or a model that does."""
        return cast(list[str] | Unknown, self._ask(f"why {task}"))

    def plan(self, task: str) -> str | Unknown:
        return cast(str | Unknown, self._ask(f"plan {task}"))

    def entails_file(self, file: PathLike) -> bool | Unknown:
        """Whether everything that an OWL or `.kb` file says is entailed."""
        return cast(bool | Unknown, self._ask(f"entails {printer.string(os.fspath(file))}"))

    def count(self, task: str = "extensions") -> int | Unknown:
        return cast(int | Unknown, self._ask(f"count {task}"))

    def skeptical(self, pattern: str, *, specificity: bool = False) -> bool | Rows | Unknown:
        """What holds in every extension: rows if the pattern has variables."""
        return cast(bool | Rows | Unknown, self._ask(f"skeptical {pattern}{_suffix(specificity)}"))

    def credulous(self, pattern: str, *, specificity: bool = False) -> bool | Rows | Unknown:
        """What holds in some extension: rows if the pattern has variables."""
        return cast(bool | Rows | Unknown, self._ask(f"credulous {pattern}{_suffix(specificity)}"))

    def overview(self, *, specificity: bool = False) -> Overview | Unknown:
        """What holds in all extensions, and the independent choices between them."""
        return cast(Overview | Unknown, self._ask(f"extensions{_suffix(specificity)}", overview=True))

    def extensions(self, limit: int | None = None, *, specificity: bool = False) -> Iterator[Extension]:
        """The extensions, each found when it is needed. Raises `UndecidedError` rather than end early."""
        self.notes.clear()
        budget = self._client.budget()
        task = "extensions" + ("" if limit is None else f" limit {limit}") + _suffix(specificity)
        for extension in self._client.stream(self._question(task, budget), budget):
            with budget.paused():
                yield extension
        self._warn()


def _suffix(specificity: bool) -> str:
    return "\n  with specificity" if specificity else ""
