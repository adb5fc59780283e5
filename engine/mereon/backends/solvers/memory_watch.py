"""Measures the memory that a grounding takes, so that the worker can give up one that is too large."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

import clingo

_READ_FACTOR = 10
_running: dict[int, tuple[int, str | None]] = {}  # the memory at the start, and the file that takes the rules


def _resident() -> int:
    """In bytes. Where the present size is not known, the peak stands in for it."""
    with suppress(OSError), open("/proc/self/statm", "rb") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    with suppress(ImportError):
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return 0


def ground(control: clingo.Control, parts: Iterable[str] = ("base",), file: str | None = None) -> None:
    _running[id(control)] = _resident(), file
    try:
        control.ground([(part, []) for part in parts])
    finally:
        del _running[id(control)]


def exceeds(megabytes: int) -> bool:
    """Rules in a file count as the memory that they will take once they are read."""
    with suppress(OSError):
        for before, file in list(_running.values()):
            if _resident() - before + (_READ_FACTOR * os.path.getsize(file) if file else 0) > megabytes * 2**20:
                return True
    return False
