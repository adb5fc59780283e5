"""Calls a worker process within a time limit, and kills it when the limit or Ctrl-C comes."""

import contextlib
import math
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterator
from typing import IO, Any

from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.worker import launching
from mereon.worker.messages import EventKind

_TICK_SECONDS = 0.1
_Events = queue.SimpleQueue[tuple[EventKind, Any] | None]


class Budget:
    """The time that one task has left."""

    def __init__(self, seconds: float | None) -> None:
        self.limit = seconds
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        return self._deadline - time.monotonic()

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        left = self.left
        yield
        self._deadline = time.monotonic() + left


class Connection:
    """The pipes to one worker process. It takes one request at a time, and is of no use once the worker is killed."""

    def __init__(self) -> None:
        self._worker = launching.worker()
        self._events: _Events = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._worker.replies, self._events), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._worker.end.alive

    def close(self) -> None:
        self._worker.end()

    def call(
        self, method: str, arguments: tuple[object, ...], budget: Budget, hear: Callable[[EventKind, Any], None]
    ) -> Any:
        """`hear` gets the events on the way, and progress without content as a sign of time passing."""
        try:
            kind, content = self._exchange(method, arguments, budget, hear)
        except BaseException:
            self.close()
            raise
        if kind == "error":
            if isinstance(content, BrokeOffError):
                self.close()
            raise content
        return content

    def _exchange(
        self, method: str, arguments: tuple[object, ...], budget: Budget, hear: Callable[[EventKind, Any], None]
    ) -> tuple[EventKind, Any]:
        with contextlib.suppress(BrokenPipeError, ValueError):  # the listener reports a dead worker
            self._worker.requests.write(pickle.dumps((method, arguments)))
            self._worker.requests.flush()
        while (left := budget.left) > 0:
            try:
                event = self._events.get(timeout=min(_TICK_SECONDS, left))
            except queue.Empty:
                event = ("progress", None)
            if event is None:
                raise UndecidedError(
                    f"the worker process died with status {self._worker.end()}; it may have run out of memory"
                )
            if event[0] in ("result", "error"):
                return event
            hear(*event)
        raise UndecidedError(f"timeout after {budget.limit:g} s")


def _listen(stream: IO[bytes], events: _Events) -> None:
    with stream, contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            events.put(pickle.load(stream))
    events.put(None)
