"""`mereon run`: loads files as one knowledge base, and answers their tasks or those of `--ask`."""

import argparse
import contextlib
import sys
from itertools import islice
from typing import Any

from mereon.cli.status import ANSWERED, BAD_INPUT, EXPECT_FAILED, UNKNOWN
from mereon.kb.settings import Settings
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.origins import InconsistentError, InputError
from mereon.render import exports
from mereon.render.output import FileOutput, JsonOutput, TextOutput
from mereon.render.progress import Progress
from mereon.worker.client import Client
from mereon.worker.connection import Budget
from mereon.worker.messages import EventKind, Question

_WORST_FIRST = (BAD_INPUT, EXPECT_FAILED, UNKNOWN, ANSWERED)
_REPORTED = 50  # extensions that a report lists


class _NothingToWriteError(Exception):
    """Keeps a file from being replaced by an empty one."""


def main(options: argparse.Namespace) -> int:
    with contextlib.closing(TaskRunner(options)) as run:
        if not options.output:
            return run.answer_all()
        with (
            contextlib.suppress(_NothingToWriteError),
            exports.replacing(options.output) as file,
            contextlib.redirect_stdout(file),
        ):
            status = run.answer_all()
            if status != ANSWERED and options.format in ("csv", "geojson"):
                raise _NothingToWriteError
        return status


class TaskRunner:
    """Loads the files, answers tasks and prints the answers, all as the command's options say.

    `mereon shell` and `mereon export` use it too.
    """

    def __init__(self, options: argparse.Namespace) -> None:
        self.progress = Progress()
        self._options = options
        self._output: TextOutput | JsonOutput = TextOutput(self.progress, full=options.full)
        if options.format == "json":
            self._output = JsonOutput(self.progress)
        elif options.format in ("csv", "geojson"):
            self._output = FileOutput(self.progress, options.format)
        self.client = self.new_client()
        self.conflict_shown = False
        self._results: list[tuple[Question, object, list[str]]] = []

    def new_client(self) -> Client:
        options = self._options
        return Client(
            options.timeout,
            self._hear,
            Settings.of(options.database, options.views, options.rules, options.programs, options.max_ground),
        )

    def close(self) -> None:
        self.client.close()
        self.progress.clear()

    def complain(self, text: str) -> None:
        self.progress.clear()
        print(text, file=sys.stderr, flush=True)

    def _hear(self, kind: EventKind, content: Any) -> None:
        if kind == "progress":
            self.progress.update(content)
        elif kind == "note":
            self._output.notes += [content] * (content not in self._output.notes)
        else:
            self.complain(content)

    def load(self, client: Client) -> list[Question]:
        """Returns the tasks to answer."""
        asked = self._options.ask
        self.progress.start("loading")
        if self._options.procedure is not None:
            client.request("check_procedure", self._options.procedure)
        client.load(self._options.files, check_tasks=not asked)
        if self._options.rules:
            client.request("check_rules")
        return [client.prepare(text, "--ask", Budget(None)) for text in asked] if asked else client.questions

    def answer_all(self) -> int:
        client, options = self.client, self._options
        try:
            questions = self.load(client)
        except UndecidedError as error:
            self.complain(f"error: the knowledge base was not loaded: {error}")
            for text in options.ask or [question.text for question in client.questions]:
                self._output.answer(text, Unknown(f"{error}, while loading"))
            return (
                EXPECT_FAILED if not options.ask and any(question.expect for question in client.questions) else UNKNOWN
            )
        if isinstance(self._output, FileOutput) and not (len(questions) == 1 and questions[0].columns):
            raise InputError(
                f"error: {options.format} needs exactly one task, and one that has rows; give it with --ask"
            )
        if not questions and not options.report:
            self.complain("warning: there is nothing to answer; add an `ask` statement or use --ask")
        status = min(map(self.answer, questions), key=_WORST_FIRST.index, default=ANSWERED)
        if options.report:
            self._write_report()
        return status

    def _write_report(self) -> None:
        from mereon.render.report.page import page
        from mereon.render.report.results import Result

        self.progress.start("the report")
        results = [Result(question.text, answer, question.columns, notes) for question, answer, notes in self._results]
        text = page(self.client, ", ".join(path.name for path in self._options.files), results)
        with exports.replacing(self._options.report) as file:
            file.write(text)

    def _show(self, question: Question) -> object:
        """Returns the answer, or for extensions what a report has of them."""
        client, output = self.client, self._output
        if question.lists_extensions:
            output.extensions(client, question)
            summary = self._options.report and client.overview(question, client.budget(), only_if_shorter=True)
            return summary or list(
                islice(client.stream(question, client.budget()), _REPORTED if self._options.report else 0)
            )
        if question.columns and self._options.format != "text" and isinstance(output, TextOutput):
            mapped = self._options.format == "geojson"
            output.table(question.text, table := client.table(question, client.budget(), shapes=mapped, wgs84=mapped))
            return table.rows
        output.answer(question.text, answer := client.answer(question, client.budget()))
        return answer

    def answer(self, question: Question) -> int:
        question = question._replace(procedure=self._options.procedure)
        self.progress.start(question.text)
        self._output.notes.clear()
        status = ANSWERED
        try:
            answer = self._show(question)
        except UndecidedError as error:
            status, answer = UNKNOWN, Unknown(str(error))
        except InconsistentError as error:
            if not self.conflict_shown:
                self.complain(str(error))
            self.conflict_shown = True
            status, answer = BAD_INPUT, Unknown("the knowledge base is inconsistent")
        if isinstance(answer, Unknown):
            self._output.answer(question.text, answer)
        if self._options.report:
            self._results.append((question, answer, list(dict.fromkeys(self._output.notes))))
        if question.expect and answer is not True and status != BAD_INPUT:
            self.complain(question.origin.report("error", "the answer is not yes, as was expected"))
            return EXPECT_FAILED
        return status
