"""The process that does the work. Grounding cannot be interrupted, so it runs where it can be killed."""

import gc
import os
import pickle
import shutil
import sys
import threading

_STACK_BYTES = 256 * 2**20


def main(folder: str) -> None:
    """Requests arrive on standard input. When that closes, the worker cleans up its folder and ends at once."""
    incoming, output = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library that prints must not break the stream of replies
    sys.setrecursionlimit(100_000)
    sys.set_int_max_str_digits(0)
    gc.set_threshold(2_000_000, 5, 100)  # ground programs are millions of small tuples, and none is in a cycle
    from mereon.worker.server import Server

    server = Server(output)
    threading.Thread(target=server.guard, daemon=True).start()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=server.serve, daemon=True).start()
    try:
        while True:
            server.requests.put(pickle.load(incoming))
    except (EOFError, pickle.UnpicklingError):
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
