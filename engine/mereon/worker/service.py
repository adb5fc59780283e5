"""The requests that a worker process serves."""

import pickle
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from mereon.kb.constants import read_constants
from mereon.kb.formats.text_files import on_disk
from mereon.kb.loader import Document, Loader
from mereon.kb.settings import Settings
from mereon.language import tasks as t
from mereon.language.answers import Answer, AnswerTable, Extension, Overview
from mereon.language.networks import Network, NetworkAnswer, NetworkOptions, QualitativeCalculus
from mereon.language.origins import InputError, Located
from mereon.language.statements import Default
from mereon.language.syntax import lexer
from mereon.language.syntax.parser import parse_task
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import rewrite
from mereon.tasks import answering, tabulation, task_checks
from mereon.tasks.loading import knowledge_of
from mereon.tasks.registry import procedure_named
from mereon.worker.messages import EventKind, Question

if TYPE_CHECKING:
    from mereon.tasks.user_rules.predicates import Fact, Use

_BATCH_SECONDS = 0.05


class Service:
    """Holds the current knowledge base within the worker. Each public method is a request that a client can send.

    `send` passes warnings, notes and progress to the client while a request runs.
    """

    def __init__(self, send: Callable[[EventKind, object], None]) -> None:
        self._send = send
        self._warn = partial(send, "warning")
        self._report = partial(send, "progress")
        self._knowledge = knowledge_of(Document(), self._report)
        self._streams: dict[int, Iterator[Extension]] = {}
        self._numbers = count()

    def connect(self, settings: Settings) -> None:
        self._start(Document(settings=settings))

    @property
    def max_ground(self) -> int:
        return self._knowledge.document.settings.max_ground

    def _start(self, document: Document) -> None:
        if document.settings.programs:
            from mereon.kb.formats.rule_files import replace_programs

            replace_programs(document.settings.programs, self._warn)
        if document.settings.views:
            from mereon.tasks.view_fingerprint import upgrade_warnings

            for warning in upgrade_warnings(document.settings):
                self._warn(warning)
        self._knowledge = knowledge_of(document, self._report)

    def load(self, paths: list[Path], folder: Path, check_tasks: bool) -> bytes:
        """Returns what `restore` needs to come back to this point. The files' tasks are sent as an event."""
        return self._extend(lambda loader: loader.read_files(paths, folder), check_tasks)

    def add(self, text: str, name: str, folder: Path) -> bytes:
        return self._extend(lambda loader: loader.read_text(text, name, folder), True)

    def retract(self, text: str, name: str, folder: Path) -> bytes:
        return self._extend(lambda loader: loader.retract(text, name, folder), True)

    def _extend(self, read: Callable[[Loader], None], check_tasks: bool) -> bytes:
        def read_and_announce(loader: Loader) -> None:
            read(loader)
            document = loader.document
            document.asks = [_resolved(ask, document.folders[ask.origin.file]) for ask in document.asks]
            self._send("questions", [_question(ask, skip=1) for ask in document.asks])

        knowledge = self._knowledge.extended(read_and_announce, self._warn)
        for ask in knowledge.document.asks if check_tasks else ():
            task_checks.check(knowledge, ask, self._warn)
        self._knowledge = knowledge
        return pickle.dumps(knowledge.document)

    def restore(self, state: bytes) -> None:
        self._start(pickle.loads(state))

    def prepare(self, text: str, name: str, expect: bool, folder: Path) -> Question:
        entry = read_constants(parse_task(text, name), folder)
        ask = _resolved(Located(t.Ask(entry.item, expect), entry.origin), folder)
        task_checks.check(self._knowledge, ask, self._warn)
        return _question(ask, skip=0)

    def _answerer(self, procedure: str | None = None) -> answering.Answerer:
        return answering.Answerer(self._knowledge, partial(self._send, "note"), self._warn, procedure)

    def answer(self, question: Question) -> Answer:
        return self._answerer(question.procedure).answer(pickle.loads(question.tree))

    def table(self, question: Question, shapes: bool, wgs84: bool) -> AnswerTable:
        if not question.columns:
            raise InputError.at(
                question.origin,
                "this task has no rows; use `select`, `instances`, `skeptical`, `credulous` or `conflicts`",
            )
        task = pickle.loads(question.tree)
        return tabulation.tabulate(
            self._knowledge, task, self._answerer(question.procedure).answer(task), shapes=shapes, wgs84=wgs84
        )

    def calculus(self, file: str) -> QualitativeCalculus:
        from mereon.procedures.rcc8.composition_tables import table

        return table(file).calculus

    def network(self, network: Network, calculus: QualitativeCalculus, options: NetworkOptions) -> NetworkAnswer:
        from mereon.procedures.rcc8.analysis import examine

        return examine(network, calculus, options)

    def check_procedure(self, name: str) -> None:
        procedure_named(name)

    def check_rules(self) -> None:
        from mereon.tasks.user_rules.running import UserRules

        UserRules(self._answerer()).check()

    def facts(self, uses: "list[Use]") -> "list[Fact]":
        from mereon.tasks.user_rules.running import UserRules

        self._answerer().require_model()
        return UserRules(self._answerer()).facts(uses)

    def export(self, question: Question) -> dict[str, str]:
        from mereon.tasks.clingo_export import exported

        return exported(self._knowledge, pickle.loads(question.tree), self._answerer(question.procedure))

    def section(self, name: str) -> object:
        """A part of the report."""
        from mereon.tasks.report_data import SECTIONS

        self._answerer().require_model()
        return SECTIONS[name](self._knowledge)

    def conflict_map(self) -> object:
        """The report's map of a knowledge base that is inconsistent."""
        from mereon.tasks.report_data.maps import conflict_map

        return conflict_map(self._knowledge)

    def statements(self) -> list[str]:
        return [statement(entry.item) for entry in self._knowledge.document.statements]

    def names(self) -> list[str]:
        """For completion."""
        names, graphs = self._knowledge.names(), self._knowledge.graph_names
        defaults = (one.item.name for one in self._knowledge.document.statements if isinstance(one.item, Default))
        return sorted(
            {
                *names.concepts,
                *names.roles,
                *names.types,
                *names.individuals,
                *defaults,
                *graphs.labels,
                *graphs.schemas,
                *graphs.graphs,
            }
        )

    def overview(self, question: Question, only_if_shorter: bool) -> Overview | None:
        plan = self._answerer(question.procedure).extensions(pickle.loads(question.tree))
        return None if only_if_shorter and not plan.is_better_summarised() else plan.overview()

    def open_stream(self, question: Question, bounded: bool) -> int:
        number = next(self._numbers)
        plan = self._answerer(question.procedure).extensions(pickle.loads(question.tree))
        self._streams[number] = plan.stream(bounded=bounded)
        return number

    def pull(self, stream: int, size: int) -> list[Extension]:
        """Up to so many extensions, and none at the end."""
        batch, deadline = [], time.monotonic() + _BATCH_SECONDS
        for extension in self._streams[stream]:
            batch.append(extension)
            if len(batch) >= size or time.monotonic() > deadline:
                break
        return batch

    def close_streams(self, streams: list[int]) -> None:
        for stream in streams:
            del self._streams[stream]


def _resolved(ask: Located[t.Ask], folder: Path) -> Located[t.Ask]:
    """With its paths made absolute."""

    def change(node: object) -> object:
        return t.EntailsFile(str(on_disk(folder / node.path))) if isinstance(node, t.EntailsFile) else node

    return Located(rewrite(ask.item, change), ask.origin)


def _question(ask: Located[t.Ask], skip: int) -> Question:
    """`skip` is the number of words before the task."""
    task = ask.item.task
    text = lexer.one_line(ask.origin, skip)
    listing = (True, task.limit) if isinstance(task, t.Extensions) else (False, None)
    return Question(text, ask.item.expect, *listing, tabulation.columns(task), ask.origin, pickle.dumps(task))
