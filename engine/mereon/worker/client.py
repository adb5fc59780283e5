"""The caller's side of a worker process. It starts a new worker whenever the last one had to be killed."""

import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, cast

from mereon.kb.settings import Settings
from mereon.language.answers import Answer, AnswerTable, Extension, Overview, UndecidedError
from mereon.language.origins import InputError
from mereon.worker.connection import Budget, Connection
from mereon.worker.messages import EventKind, Question

_MAX_BATCH = 1024


class Client:
    """Holds a knowledge base in a worker process, and enough of its state to restore it in the next one.

    Each method raises InputError for bad input, and UndecidedError if it has no proof or runs out of time. `hear` gets
    the warnings, notes and progress on the way.
    """

    def __init__(self, timeout: float | None, hear: Callable[[EventKind, Any], None], settings: Settings) -> None:
        self.timeout = timeout
        self._settings = settings
        self.questions: list[Question] = []  # from the last load, even if that ran out of time
        self._hear = hear
        self._lock = threading.RLock()
        self._connection: Connection | None = None
        self._state: bytes | None = None
        self._finished_streams: list[int] = []
        self._start_warnings: set[str] = set()

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def budget(self) -> Budget:
        return Budget(self.timeout)

    def load(self, paths: Sequence[Path], *, check_tasks: bool = True) -> None:
        with self._lock:
            self._state = self._call(self.budget(), "load", list(paths), Path.cwd(), check_tasks)

    def add(self, text: str, name: str) -> None:
        with self._lock:
            self._state = self._call(self.budget(), "add", text, name, Path.cwd())

    def retract(self, text: str, name: str) -> None:
        with self._lock:
            self._state = self._call(self.budget(), "retract", text, name, Path.cwd())

    def request(self, method: str, *arguments: object, seconds: float | None = None) -> Any:
        """Call a method of the Service that changes nothing, within the timeout or else so many seconds."""
        return self._call(Budget(self.timeout or seconds), method, *arguments)

    def prepare(self, text: str, name: str, budget: Budget, *, expect: bool = False) -> Question:
        return cast(Question, self._call(budget, "prepare", text, name, expect, Path.cwd()))

    def answer(self, question: Question, budget: Budget) -> Answer:
        return cast(Answer, self._call(budget, "answer", question))

    def table(self, question: Question, budget: Budget, *, shapes: bool = False, wgs84: bool = False) -> AnswerTable:
        return cast(AnswerTable, self._call(budget, "table", question, shapes, wgs84))

    def overview(self, question: Question, budget: Budget, *, only_if_shorter: bool) -> Overview | None:
        return cast(Overview | None, self._call(budget, "overview", question, only_if_shorter))

    def stream(self, question: Question, budget: Budget, *, bounded: bool = False) -> Iterator[Extension]:
        with self._lock:
            stream = self._call(budget, "open_stream", question, bounded)
            connection, finished = self._connection, self._finished_streams
        assert connection
        try:
            size = 1
            while True:
                with self._lock:
                    if not connection.alive:
                        raise UndecidedError("the listing was lost when another task was stopped")
                    batch = self._call(budget, "pull", stream, size)
                if not batch:
                    return
                yield from batch
                size = min(size + size // 4 + 1, _MAX_BATCH)
        finally:
            finished.append(stream)  # this may run inside another call, so the worker is told later

    def _connected(self, budget: Budget) -> Connection:
        """A new worker is first brought to where the last one was."""
        if self._connection is None or not self._connection.alive:
            self._connection, self._finished_streams = Connection(), []
            method, argument = ("restore", self._state) if self._state else ("connect", self._settings)
            try:
                self._connection.call(method, (argument,), budget, self._start_event)
            except InputError:
                self._connection.close()
                raise
        return self._connection

    def _call(self, budget: Budget, method: str, *arguments: object) -> Any:
        with self._lock:
            connection = self._connected(budget)
            if self._finished_streams:
                streams = [self._finished_streams.pop() for _ in self._finished_streams.copy()]
                connection.call("close_streams", (streams,), budget, self._event)
            return connection.call(method, arguments, budget, self._event)

    def _start_event(self, kind: EventKind, content: Any) -> None:
        """Every new worker reads the settings' files again, but the user hears each warning about them once."""
        if kind == "warning":
            if content in self._start_warnings:
                return
            self._start_warnings.add(content)
        self._event(kind, content)

    def _event(self, kind: EventKind, content: Any) -> None:
        if kind == "questions":
            self.questions = content
        else:
            self._hear(kind, content)
