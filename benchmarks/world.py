"""Times `mereon run` on a knowledge base against the floor for its map, as whole processes in turn.

    python benchmarks/world.py FILE.kb [--runs N]

Memory is the peak of the command and its worker together, sampled from /proc, so this needs Linux.
"""

import argparse
import contextlib
import json
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

from mereon.logic.statements import Mapping
from mereon.syntax.parser import parse


def peaks(process: int) -> dict[int, int]:
    """The highest resident size so far, in kB, of a process and of its children."""
    found = {}
    with contextlib.suppress(OSError, TypeError):  # it may end at any moment
        found[process] = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[1])
        for child in Path(f"/proc/{process}/task/{process}/children").read_text().split():
            found |= peaks(int(child))
    return found


def measure(command: list[str]) -> tuple[float, float, str]:
    """Seconds, megabytes and output."""
    memory: dict[int, int] = {}
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while True:
        memory |= peaks(process.pid)
        with contextlib.suppress(subprocess.TimeoutExpired):
            output, errors = process.communicate(timeout=0.02)
            break
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}:\n{errors}")
    return time.perf_counter() - start, sum(memory.values()) / 1024, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    statements = [entry.item for entry in parse(options.file.read_text(encoding="utf-8"), str(options.file))]
    layers = [str(options.file.parent / one.source.text) for one in statements if isinstance(one, Mapping)]
    commands = {
        "floor": [sys.executable, str(Path(__file__).with_name("floor.py")), *layers],
        "mereon": [sys.executable, "-m", "mereon", "run", str(options.file), "--json"],
    }
    runs = [{name: measure(command) for name, command in commands.items()} for _ in range(options.runs)]
    print(runs[0]["floor"][2], end="")
    for line in runs[0]["mereon"][2].splitlines():
        result = json.loads(line)
        print(f"{result['task']}: {json.dumps(result['answer']):.40}")
    medians = {name: statistics.median(run[name][0] for run in runs) for name in commands}
    print("\n| process | median seconds | times the floor | peak MB |\n|---|---|---|---|")
    for name, seconds in medians.items():
        print(
            f"| {name} | {seconds:.2f} | {seconds / medians['floor']:.1f} | {max(run[name][1] for run in runs):.0f} |"
        )


if __name__ == "__main__":
    main()
