"""The `mereon` command."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mereon import exports
from mereon.client import Client
from mereon.connection import Budget
from mereon.logic.answers import Answer, UndecidedError, Unknown
from mereon.logic.settings import Settings
from mereon.logic.sources import InconsistentError, InputError
from mereon.messages import Kind, Question
from mereon.output import FileOutput, JsonOutput, TextOutput
from mereon.progress import Progress

ANSWERED, EXPECT_FAILED, BAD_INPUT, UNKNOWN = 0, 1, 2, 3
INTERRUPTED, PIPE_CLOSED = 130, 141
_FORMATS = ("text", "table", "json", "csv", "geojson")
_WORST_FIRST = (BAD_INPUT, EXPECT_FAILED, UNKNOWN, ANSWERED)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = 0
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")
    return seconds


def _arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="mereon", description="A reasoner for knowledge about space.")
    run = parser.add_subparsers(dest="command", required=True).add_parser(
        "run",
        help="answer the tasks of knowledge bases",
        description="Load the files as one knowledge base, and answer their tasks in order.",
        epilog="Exit status: 0 all answered, 1 an expect failed, 2 bad input, 3 some answer unknown.",
    )
    run.add_argument("files", metavar="FILE", nargs="+", type=Path)
    run.add_argument("--ask", metavar="TASK", action="append", help="answer this task instead; may be repeated")
    forms = run.add_mutually_exclusive_group()
    forms.add_argument(
        "--json", dest="format", action="store_const", const="json", help="print one JSON object a line for each task"
    )
    forms.add_argument("--format", choices=_FORMATS, help="csv and geojson take one task that has rows")
    run.add_argument("--output", metavar="FILE", type=Path, help="write the answers here; its ending sets the format")
    run.add_argument(
        "--database", metavar="URL", help="run SQL on duckdb (the default), postgresql://... or spark://..."
    )
    run.add_argument(
        "--views", metavar="FILE", type=os.path.abspath, help="keep materialised views here for later runs"
    )
    run.add_argument("--timeout", metavar="SECONDS", type=_seconds, help="limit the loading, and each task")
    run.add_argument("--full", action="store_true", help="do not shorten the overview of many extensions")
    options = parser.parse_args(words)
    ending = options.output.suffix.lower()[1:] if options.output else ""
    options.format = options.format or (ending if ending in _FORMATS else "text")
    return options


def main(words: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    run = _Run(options := _arguments(words))
    try:
        if not options.output:
            return run.answer_all()
        with exports.replacing(options.output) as file, contextlib.redirect_stdout(file):
            status = run.answer_all()
            if status != ANSWERED and options.format in ("csv", "geojson"):
                raise _NothingToWriteError
        return status
    except _NothingToWriteError:
        return status
    except InputError as error:
        run.complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        run.complain("interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    finally:
        run.close()


class _NothingToWriteError(Exception):
    """Keeps a file from being replaced by an empty one."""


class _Run:
    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._progress = Progress()
        self._output: TextOutput | JsonOutput = TextOutput(self._progress, full=options.full)
        if options.format in ("json", "csv", "geojson"):
            self._output = (
                JsonOutput(self._progress) if options.format == "json" else FileOutput(self._progress, options.format)
            )
        self._client = Client(options.timeout, self._hear, Settings(options.database, options.views))
        self._conflict_shown = False

    def close(self) -> None:
        self._client.close()
        self._progress.clear()

    def complain(self, text: str) -> None:
        self._progress.clear()
        print(text, file=sys.stderr, flush=True)

    def _hear(self, kind: Kind, content: Any) -> None:
        if kind == "progress":
            self._progress.update(content)
        elif kind == "note":
            self._output.notes.append(content)
        else:
            self.complain(content)

    def answer_all(self) -> int:
        client, asked = self._client, self._options.ask
        self._progress.start("loading")
        try:
            client.load(self._options.files, check_tasks=not asked)
            questions = [client.prepare(text, "--ask", Budget(None)) for text in asked] if asked else client.questions
        except UndecidedError as error:
            self.complain(f"error: the knowledge base was not loaded: {error}")
            for text in asked or [question.text for question in client.questions]:
                self._output.answer(text, Unknown(f"{error}, while loading"))
            return EXPECT_FAILED if not asked and any(question.expect for question in client.questions) else UNKNOWN
        if isinstance(self._output, FileOutput) and not (len(questions) == 1 and questions[0].columns):
            raise InputError(
                f"error: {self._options.format} needs exactly one task, and one that has rows; give it with --ask"
            )
        if not questions:
            self.complain("warning: there is nothing to answer; add an `ask` statement or use --ask")
        return min(map(self._answer, questions), key=_WORST_FIRST.index, default=ANSWERED)

    def _answer(self, question: Question) -> int:
        self._progress.start(question.text)
        self._output.notes.clear()
        answer: Answer
        try:
            if question.lists_extensions:
                self._output.extensions(self._client, question)
                return ANSWERED
            if question.columns and self._options.format != "text" and isinstance(self._output, TextOutput):
                mapped = self._options.format == "geojson"
                self._output.table(
                    question.text, self._client.table(question, self._client.budget(), shapes=mapped, wgs84=mapped)
                )
                return ANSWERED
            answer = self._client.answer(question, self._client.budget())
        except UndecidedError as error:
            answer = Unknown(str(error))
        except InconsistentError as error:
            if not self._conflict_shown:
                self.complain(str(error))
            self._conflict_shown = True
            self._output.answer(question.text, Unknown("the knowledge base is inconsistent"))
            return BAD_INPUT
        self._output.answer(question.text, answer)
        if question.expect and answer is not True:
            self.complain(question.origin.report("error", "the answer is not yes, as was expected"))
            return EXPECT_FAILED
        return UNKNOWN if isinstance(answer, Unknown) else ANSWERED
