"""`mereon shell`: adds statements, retracts them and answers tasks, one line at a time."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from mereon.cli.run import TaskRunner
from mereon.cli.status import ANSWERED
from mereon.language.answers import UndecidedError
from mereon.language.origins import InputError
from mereon.language.syntax import printer
from mereon.render import exports
from mereon.worker.client import Client
from mereon.worker.connection import Budget

HELP = """\
STATEMENT          add it; a line that ends in \\ goes on
ask TASK           answer it; Ctrl-C stops it
retract STATEMENT  take it out, whether it came from a file or from here
list [WORD]        show the statements, or those with this word
reload             read the files and programs again, and repeat what was added and retracted
run                answer the tasks of the files
save FILE          write all statements to a new file
help, quit"""
_KEYWORDS = (
    *("ask", "retract", "reload", "consistent", "satisfiable", "instances", "types", "classify", "relation", "select"),
    *("where", "extensions", "skeptical", "credulous", "count", "why", "plan", "answers", "descriptions", "default"),
    *("assume", "prefer", "feature", "role", "inverse", "some", "only", "Thing", "Nothing"),
)


class _Names(Completer):
    def __init__(self) -> None:
        self.names: list[str] = []

    def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
        text = document.text_before_cursor
        typed = text[text.rfind("`") :] if text.count("`") % 2 else re.split(r"\W", text)[-1]
        for word in (*map(printer.name, self.names), *_KEYWORDS) if typed else ():
            if word.lstrip("`").startswith(typed.lstrip("`")):
                yield Completion(word, -len(typed))


def _history() -> History:
    folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "mereon")
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "history").touch(0o600)
        return FileHistory(folder / "history")
    return InMemoryHistory()


class _Shell:
    def __init__(self, run: TaskRunner) -> None:
        self._run, self._names = run, _Names()
        self._changes: list[tuple[Callable[[Client, str, str], None], str]] = []
        self._tasks = run.load(run.client)
        self._learn_names()

    def _learn_names(self) -> None:
        self._names.names = self._run.client.request("names")

    def loop(self) -> None:
        session = None
        if sys.stdin.isatty():
            session = PromptSession[str](history=_history(), completer=self._names, complete_while_typing=False)
        refused = ""
        while True:
            try:
                line = session.prompt("mereon> ", default=refused) if session else input()
                while line.endswith("\\"):
                    line = f"{line[:-1]}\n  {session.prompt('   ...> ') if session else input()}"
            except KeyboardInterrupt:
                refused = ""
                continue
            except EOFError:
                return
            if line.strip() in ("quit", "exit"):
                return
            refused = self._attempt(line.strip())

    def _attempt(self, line: str) -> str:
        """Returns the line if it was refused, so that it can be mended."""
        self._run.conflict_shown = False
        self._run.progress.start(line)
        try:
            self._obey(line)
        except InputError as error:
            self._run.complain(str(error))
            return line
        except UndecidedError as error:
            self._run.complain(f"error: {error}; nothing has changed")
        except KeyboardInterrupt:
            self._run.complain("interrupted; the statements are as they were")
        self._run.progress.clear()
        return ""

    def _obey(self, line: str) -> None:
        run = self._run
        match line.split(maxsplit=1):
            case []:
                pass
            case ["help"]:
                print(HELP)
            case ["reload"]:
                self._reload()
            case ["run"]:
                for question in self._tasks:
                    run.answer(question)
            case ["ask" | "expect" as word, task]:
                run.answer(run.client.prepare(task, "<shell>", Budget(None), expect=word == "expect"))
            case ["list", *word] if not re.match(r"[:=<]", "".join(word)):
                print("\n".join(one for one in run.client.request("statements") if "".join(word) in one))
            case ["save", file] if not re.match(r"[:=<]", file):
                path = Path(file.strip('"')).expanduser()
                exports.write_new(path.parent, {path.name: "\n".join([*run.client.request("statements"), ""])})
            case ["retract", text] if not re.match(r"[:=<]", text):
                self._change(Client.retract, text)
            case _:
                self._change(Client.add, line)

    def _change(self, change: Callable[[Client, str, str], None], text: str) -> None:
        change(self._run.client, text, "<shell>")
        self._changes.append((change, text))
        for question in self._run.client.questions:
            self._run.answer(question)
        self._learn_names()

    def _reload(self) -> None:
        """If the files are refused, the old statements stay. A change that no longer fits is reported, and kept."""
        with closing(client := self._run.new_client()):
            tasks = self._run.load(client)
            for change, text in self._changes:
                try:
                    change(client, text, "<shell>")
                except InputError as error:
                    self._run.complain(str(error))
        self._run.client.close()
        self._run.client, self._tasks = client, tasks
        self._learn_names()


def main(options: argparse.Namespace) -> int:
    with closing(TaskRunner(options)) as run:
        shell = _Shell(run)
        run.complain("Type `help` for the commands, and Tab to complete a name.")
        shell.loop()
    return ANSWERED
