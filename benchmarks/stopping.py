"""Measures how late a task stops, on `--timeout` and on Ctrl-C, while the grounder is busy.

python benchmarks/stopping.py
"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Every pair of these regions may be dc, so the second task has nine million pairs to ground.
KNOWLEDGE = (
    "feature loc : region\nrole apart = [this.loc dc that.loc]\n"
    + "".join(f"n{number} : [defined loc]\n" for number in range(3000))
    + "ask consistent\nask instances apart some apart some Thing\n"
)


def lateness(file: Path, seconds: int, interrupt: bool) -> float:
    """From the moment at which the second task should stop, to the end of the process."""
    command = [sys.executable, "-m", "mereon", "run", str(file), *([] if interrupt else ["--timeout", str(seconds)])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.readline()
        due = time.perf_counter() + seconds
        if interrupt:
            time.sleep(seconds)
            process.send_signal(signal.SIGINT)
        status = process.wait()
        late = time.perf_counter() - due
    if status != (130 if interrupt else 3):
        sys.exit(f"the task was not stopped: status {status}")
    return late


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # in a background job, the children would ignore it
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "endless.kb")
        file.write_text(KNOWLEDGE, encoding="utf-8")
        print("| stopped after | `--timeout`: seconds late | Ctrl-C: seconds late |\n|---|---|---|")
        for seconds in (2, 20):
            print(f"| {seconds} s | {lateness(file, seconds, False):.2f} | {lateness(file, seconds, True):.2f} |")


if __name__ == "__main__":
    main()
