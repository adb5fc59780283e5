"""The loop in a worker process that answers requests, and the watch on its ground programs."""

import pickle
import queue
import threading
import time
from typing import Any, BinaryIO

from mereon.backends.solvers import memory_watch, program_loader
from mereon.language.answers import BrokeOffError, UndecidedError
from mereon.language.origins import InputError
from mereon.worker.messages import EventKind
from mereon.worker.service import Service

_WATCH_SECONDS = 0.05


class Server:
    """Takes requests from a queue, calls the `Service` method that each names, and sends back the result or error."""

    def __init__(self, output: BinaryIO) -> None:
        self.requests: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()
        self._output, self._lock = output, threading.Lock()
        self._busy = threading.Event()
        self._service = Service(self._send)

    def _send(self, kind: EventKind, content: object) -> None:
        with self._lock:
            try:
                self._output.write(pickle.dumps((kind, content)))
                self._output.flush()
            except BrokenPipeError:
                threading.Event().wait()  # nobody listens, and the main thread is about to learn so

    def serve(self) -> None:
        """Answer each request with a result or an error, for ever."""
        while True:
            method, arguments = self.requests.get()
            self._busy.set()
            try:
                self._send("result", getattr(self._service, method)(*arguments))
            except (InputError, UndecidedError) as error:
                self._send("error", error)
            except MemoryError:
                self._send("error", BrokeOffError("out of memory"))
            except RecursionError:
                self._send("error", BrokeOffError("definitions or successors run too deep to follow"))
            except Exception as error:
                cause = "a replaced program may not fit" if program_loader.are_replaced() else "internal error"
                self._send("error", BrokeOffError(f"{cause}: {type(error).__name__}: {error}"))
            self._busy.clear()

    def guard(self) -> None:
        """Report a ground program that grows too large. The other end then kills this process."""
        while self._busy.wait() and not memory_watch.exceeds(limit := self._service.max_ground):
            time.sleep(_WATCH_SECONDS)
        self._send("error", BrokeOffError(f"a ground program needs more than {limit:,} MB; --max-ground allows more"))
