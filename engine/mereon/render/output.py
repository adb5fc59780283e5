"""Writes the answers of a run to standard output: for people, as JSON, or as one table."""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import asdict

from mereon.language.answers import Answer, AnswerSet, AnswerTable, Unknown
from mereon.language.conflict_lists import ConflictList
from mereon.language.listings import Listing
from mereon.render import display, exports
from mereon.render.progress import Progress
from mereon.worker.client import Client
from mereon.worker.messages import Question


def _answer_set(one: AnswerSet) -> dict[str, object]:
    return {"atoms": one.atoms, "cost": one.cost, **(asdict(one.extension) if one.extension else {})}


class TextOutput:
    """Prints each answer for people, followed by its notes. Extensions are printed as they are found."""

    def __init__(self, progress: Progress, *, full: bool) -> None:
        self.notes: list[str] = []  # remarks on the task in hand
        self._progress = progress
        self._full = full

    def _print(self, lines: Iterable[str]) -> None:
        self._progress.clear()
        print("\n".join(lines), flush=True)

    def _finish(self, lines: Iterable[str]) -> None:
        self._print([*lines, *(f"  note: {note}" for note in self.notes)])

    def answer(self, task: str, value: Answer) -> None:
        self._finish(display.answer(task, value, statements=task.startswith("why ")))

    def table(self, task: str, result: AnswerTable) -> None:
        self._finish(display.table(task, result))

    def extensions(self, client: Client, question: Question) -> None:
        budget = client.budget()
        if summary := client.overview(question, budget, only_if_shorter=True):
            self._finish(display.overview(question.text, summary, full=self._full))
            return
        count = 0
        for count, extension in enumerate(client.stream(question, budget), 1):
            self._print([*([f"{question.text}:"] if count == 1 else []), *display.extension(count, extension)])
        self._finish([display.total(count, cut=count == question.limit) if count else f"{question.text}: none"])


class JsonOutput:
    """Prints one JSON object on a line for each task, with `task`, `answer` and any `unknown` or `notes`."""

    def __init__(self, progress: Progress) -> None:
        self.notes: list[str] = []
        self._progress = progress

    def _fields(self, **fields: object) -> str:
        """An object without its braces."""
        return json.dumps(fields, default=_answer_set)[1:-1]

    def _finish(self) -> None:
        print(f", {self._fields(notes=self.notes)}}}" if self.notes else "}", flush=True)

    def answer(self, task: str, value: Answer) -> None:
        self._progress.clear()
        if isinstance(value, Unknown):
            print("{" + self._fields(task=task, answer=None, unknown=value.reason), end="")
        else:
            further = {"records": value.records} if isinstance(value, Listing) else {}
            further |= {"conflicts": [*map(asdict, value.details)]} if isinstance(value, ConflictList) else {}
            print("{" + self._fields(task=task, answer=value, **further), end="")
        self._finish()

    def extensions(self, client: Client, question: Question) -> None:
        """The list waits in a file until it is whole, since a list cut short would be a wrong answer."""
        with tempfile.SpooledTemporaryFile(2**24, "w+", encoding="ascii") as spool:
            for count, one in enumerate(client.stream(question, client.budget(), bounded=True)):
                spool.write(", " * (count > 0) + json.dumps({"defaults": one.defaults, "conclusions": one.conclusions}))
                self._progress.update(f"{count + 1:,} extensions so far")
            self._progress.clear()
            spool.seek(0)
            print("{" + self._fields(task=question.text) + ', "answer": [', end="")
            shutil.copyfileobj(spool, sys.stdout)
            print("]", end="")
        self._finish()


class FileOutput(TextOutput):
    """Prints the rows of one task as CSV or GeoJSON. Everything else goes to standard error."""

    def __init__(self, progress: Progress, form: str) -> None:
        super().__init__(progress, full=False)
        self._write = exports.write_csv if form == "csv" else exports.write_geojson

    def _print(self, lines: Iterable[str]) -> None:
        self._progress.clear()
        for line in lines:
            print(line, file=sys.stderr, flush=True)

    def table(self, task: str, result: AnswerTable) -> None:
        self._finish([])
        self._write(result, sys.stdout)
        sys.stdout.flush()
