"""Measures whole processes. Memory is sampled from /proc, so this needs Linux."""

import contextlib
import json
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

MEREON = [str(Path(sys.executable).with_name("mereon"))]


class Measure(NamedTuple):
    seconds: float
    megabytes: float  # the peaks of the process and of its children, added up
    output: str

    def answers(self) -> list[object]:
        return [json.loads(line)["answer"] for line in self.output.splitlines()]


def _peaks(process: int) -> dict[int, int]:
    found = {}
    with contextlib.suppress(OSError, TypeError):  # it may end at any moment
        found[process] = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[1])
        for child in Path(f"/proc/{process}/task/{process}/children").read_text().split():
            found |= _peaks(int(child))
    return found


def measure(command: Sequence[object], folder: Path | None = None, statuses: Sequence[int] = (0,)) -> Measure:
    memory: dict[int, int] = {}
    words, ended = [*map(str, command)], threading.Event()

    def sample(process: int) -> None:
        while not ended.wait(0.1):
            memory.update(_peaks(process))

    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.PIPE, text=True, cwd=folder)
        (sampler := threading.Thread(target=sample, args=(process.pid,))).start()
        errors = process.communicate()[1]
        seconds = time.perf_counter() - start
        ended.set()
        sampler.join()
        if process.returncode not in statuses:
            sys.exit(f"{' '.join(words)} ended with status {process.returncode}:\n{errors}")
        output.seek(0)
        return Measure(seconds, sum(memory.values()) / 1024, output.read())


def in_turn(commands: Mapping[str, Sequence[object]], runs: int) -> dict[str, Measure]:
    """The commands run one after another, so many times over. Each gets its median time."""
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    return {
        name: rounds[0][name]._replace(seconds=statistics.median(one[name].seconds for one in rounds))
        for name in commands
    }


def agree(what: str, found: object, expected: object) -> None:
    if found != expected:
        sys.exit(f"the answers differ on {what}: {found!s:.200} and {expected!s:.200}")
