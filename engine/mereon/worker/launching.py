"""Starts worker processes, and ends them with all that they have started."""

import contextlib
import os
import shutil
import signal
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from importlib import import_module
from typing import IO, cast

_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    # Whatever a map file says, GDAL and PROJ stay off the network: a proxy of an unknown scheme fails at once.
    **dict.fromkeys(("GDAL_HTTP_PROXY", "GDAL_HTTPS_PROXY"), "offline://offline"),
    **dict.fromkeys(("no_proxy", "NO_PROXY"), ""),
    "PROJ_NETWORK": "OFF",
}
_early: list["Worker"] = []


class Worker:
    """One running worker process, with the pipes for its requests and replies.

    It has a temporary folder of its own, and a session of its own, since Ctrl-C is for its parent to handle.
    """

    requests: IO[bytes]
    replies: IO[bytes]

    def __init__(self, *, forked: bool = False) -> None:
        folder = tempfile.mkdtemp(prefix="mereon-")
        settings = _SETTINGS | {"TMPDIR": folder, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._pid, wait = self._fork(folder, settings) if forked else self._spawn(folder, settings)
        self.end = weakref.finalize(self, _end, self._pid, wait, self.requests, folder)
        """Kills it, and returns its exit status."""

    def _spawn(self, folder: str, settings: dict[str, str]) -> tuple[int, Callable[[], int]]:
        from subprocess import PIPE, Popen

        command = [sys.executable, "-P", "-m", "mereon.worker.process", folder]
        process = Popen(command, stdin=PIPE, stdout=PIPE, env=os.environ | settings, start_new_session=True)
        self.requests, self.replies = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        return process.pid, process.wait

    def _fork(self, folder: str, settings: dict[str, str]) -> tuple[int, Callable[[], int]]:
        (listens, asks), (hears, answers) = os.pipe(), os.pipe()
        if not (pid := os.fork()):
            try:
                os.setsid()
                os.dup2(listens, 0)
                os.dup2(answers, 1)
                for end in (listens, asks, hears, answers):
                    os.close(end)
                os.environ.update(settings)
                tempfile.tempdir = folder
                import_module("mereon.worker.process").main(folder)
            finally:
                os._exit(1)
        os.close(listens)
        os.close(answers)
        self.requests, self.replies = os.fdopen(asks, "wb"), os.fdopen(hears, "rb")
        return pid, lambda: os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def _end(pid: int, wait: Callable[[], int], requests: IO[bytes], folder: str) -> int:
    with contextlib.suppress(OSError):
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        if hasattr(os, "killpg"):
            os.killpg(pid, signal.SIGKILL)  # with what it has started, such as Spark's driver
    status = wait()
    with contextlib.suppress(BrokenPipeError):
        requests.close()
    shutil.rmtree(folder, ignore_errors=True)
    return status


def fork_early() -> None:
    """Start the first worker now, as a copy of this process, so that both import their modules at the same time."""
    if sys.platform == "linux" and threading.active_count() == 1 and sys.stdin and sys.stdout and sys.stderr:
        _early.append(Worker(forked=True))


def worker() -> Worker:
    return _early.pop() if _early else Worker()
