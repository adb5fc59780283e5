"""Starts a worker process, calls it within a time limit, and kills it when the limit or Ctrl-C comes."""

import contextlib
import math
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from typing import IO, Any

from mereon.logic.answers import BrokeOffError, UndecidedError
from mereon.messages import Kind

_TICK_SECONDS = 0.1
_Events = queue.SimpleQueue[tuple[Kind, Any] | None]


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
    def __init__(self) -> None:
        folder = tempfile.mkdtemp(prefix="mereon-")
        settings = {
            "TMPDIR": folder,
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
            "OPENBLAS_NUM_THREADS": "1",
        }
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mereon.worker", folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | settings,
            start_new_session=True,  # Ctrl-C is for this process to handle
        )
        self._events: _Events = queue.SimpleQueue()
        self._finalizer = weakref.finalize(self, _end, self._process, folder)
        threading.Thread(target=_listen, args=(self._process.stdout, self._events), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._finalizer.alive

    def close(self) -> None:
        self._finalizer()

    def call(
        self, method: str, arguments: tuple[object, ...], budget: Budget, hear: Callable[[Kind, Any], None]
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
        self, method: str, arguments: tuple[object, ...], budget: Budget, hear: Callable[[Kind, Any], None]
    ) -> tuple[Kind, Any]:
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):  # the listener reports a dead worker
            self._process.stdin.write(pickle.dumps((method, arguments)))
            self._process.stdin.flush()
        while (left := budget.left) > 0:
            try:
                event = self._events.get(timeout=min(_TICK_SECONDS, left))
            except queue.Empty:
                event = ("progress", None)
            if event is None:
                raise UndecidedError(
                    f"the worker process died with status {self._process.wait()}; it may have run out of memory"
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


def _end(process: "subprocess.Popen[bytes]", folder: str) -> None:
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)  # with what it has started, such as Spark's driver
    process.kill()
    process.wait()
    assert process.stdin
    with contextlib.suppress(BrokenPipeError):
        process.stdin.close()
    shutil.rmtree(folder, ignore_errors=True)
