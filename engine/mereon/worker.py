"""The process that does the work. Grounding cannot be interrupted, so it runs where it can be killed."""

import gc
import os
import pickle
import queue
import shutil
import sys
import threading
from typing import Any, BinaryIO

from mereon.logic.answers import BrokeOffError, UndecidedError
from mereon.logic.sources import InputError
from mereon.messages import Kind
from mereon.service import Service
from mereon.solvers import programs

_STACK_BYTES = 256 * 2**20


def main() -> None:
    """Requests arrive on standard input. When that closes, the worker cleans up its folder and ends at once."""
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not break the stream of replies
    sys.setrecursionlimit(100_000)
    sys.set_int_max_str_digits(0)
    gc.set_threshold(500_000, 20, 100)  # ground programs are millions of small tuples, and none is in a cycle
    requests: queue.SimpleQueue[tuple[str, tuple[Any, ...]]] = queue.SimpleQueue()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_serve, args=(requests, output), daemon=True).start()
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        shutil.rmtree(sys.argv[1], ignore_errors=True)
        os._exit(0)


def _serve(requests: "queue.SimpleQueue[tuple[str, tuple[Any, ...]]]", output: BinaryIO) -> None:
    def send(kind: Kind, content: object) -> None:
        try:
            output.write(pickle.dumps((kind, content)))
            output.flush()
        except BrokenPipeError:
            threading.Event().wait()  # nobody listens, and the main thread is about to learn so

    service = Service(send)
    while True:
        method, arguments = requests.get()
        try:
            send("result", getattr(service, method)(*arguments))
        except (InputError, UndecidedError) as error:
            send("error", error)
        except MemoryError:
            send("error", BrokeOffError("out of memory"))
        except Exception as error:
            cause = "a replaced program may not fit" if programs.are_replaced() else "internal error"
            send("error", BrokeOffError(f"{cause}: {type(error).__name__}: {error}"))


if __name__ == "__main__":
    main()
