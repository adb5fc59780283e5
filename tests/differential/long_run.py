"""Checks many examples by their seeds, and prints totals.

    python tests/differential/long_run.py 0 50000 --jobs 2 --log findings.txt

Grounding cannot be interrupted, so the examples run in child processes, and one that takes too long is killed.
Failures, time-outs and unconfirmed answers go to the log at once. A failure goes there again once it is shrunk.
"""

import argparse
import faulthandler
import gc
import multiprocessing
import signal
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Lock

sys.path.insert(0, str(Path(__file__).absolute().parent.parent))

from differential.comparison import check, shrunk
from differential.examples import Example, example

EXAMPLES_PER_CHILD = 2000  # so that no cache grows without end
# It loads the libraries that are slow to import, so that no example pays for them.
WARM_UP = Example(
    ("feature pic : image", "feature n : integer", 'a : [pic = image("grey-100.png")] and [n > 1]'),
    ('instances [pic same_texture image("grey-130.png")]', "instances [n > 0]"),
    {},
)


def serve(connection, scratch):
    tempfile.tempdir = scratch  # a child that is killed cannot tidy up
    sys.setrecursionlimit(20_000)
    check(WARM_UP)
    gc.freeze()
    gc.set_threshold(200_000, 5, 100)
    with Path(scratch, "stack").open("w") as stack:
        connection.send("ready")
        while True:
            seconds, function, arguments = connection.recv()
            faulthandler.dump_traceback_later(0.9 * seconds, file=stack)
            started = time.process_time()
            connection.send((function(*arguments), time.process_time() - started))
            faulthandler.cancel_dump_traceback_later()
            stack.seek(0)
            stack.truncate()


class Child:
    """A process that makes calls, and is started anew after one that did not return."""

    def __init__(self):
        self.process = None

    def call(self, seconds, function, *arguments):
        """The result and its CPU time. Raises TimeoutError with its stack, or EOFError if the process dies."""
        if not self.process:
            context = multiprocessing.get_context("spawn")
            self.scratch = tempfile.TemporaryDirectory(prefix="mereon-long-run-")
            self.connection, other = context.Pipe()
            self.process = context.Process(target=serve, args=(other, self.scratch.name), daemon=True)
            self.process.start()
            other.close()
            self.connection.recv()
        try:
            self.connection.send((seconds, function, arguments))
            if not self.connection.poll(seconds):
                raise TimeoutError(Path(self.scratch.name, "stack").read_text())
            return self.connection.recv()
        except (TimeoutError, EOFError):
            self.stop()
            raise

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.join()
            self.scratch.cleanup()
            self.process = None


class Run:
    """The seeds that are left, and the totals so far."""

    def __init__(self, options):
        self.options, self.totals, self.lock = options, Counter(), Lock()
        self.seeds = iter(range(options.first_seed, options.first_seed + options.count))

    def log(self, heading, seed, *texts):
        with self.lock, self.options.log.open("a", encoding="utf-8") as file:
            print(f"== {heading}, seed {seed}", *texts, "", sep="\n", file=file)

    def work(self):
        child = Child()
        try:
            for done, seed in enumerate(self.seeds, 1):
                counts = self.one(child, seed)
                with self.lock:
                    self.totals.update(counts)
                    if self.totals["examples"] % 1000 == 0:
                        print(f"{self.totals['examples']} examples, {self.totals['failures']} failures", flush=True)
                if done % EXAMPLES_PER_CHILD == 0:
                    child.stop()
        finally:
            child.stop()

    def one(self, child, seed):
        drawn, limit = example(seed, costly=self.options.costly), self.options.limit
        drawn = Example(drawn.lines, drawn.tasks[-self.options.tasks :], drawn.files)
        try:
            outcome, seconds = child.call(limit, check, drawn)
        except TimeoutError as error:
            self.log("time-out", seed, drawn, *str(error).splitlines()[:30])
            return {"examples": 1, "time-outs": 1}
        except EOFError:
            self.log("the process died", seed, drawn)
            return {"examples": 1, "failures": 1}
        if seconds > limit / 2:
            self.log(f"slow, {seconds:.1f} s", seed, drawn)
        for finding in outcome.unconfirmed:
            self.log("unconfirmed", seed, drawn, finding)
        for failure in outcome.failures:
            self.log("failure", seed, drawn, failure)
            try:
                self.log("shrunk", seed, *child.call(6 * limit, shrunk, drawn, failure)[0])
            except (TimeoutError, EOFError):
                self.log("not shrunk", seed)
        return {**outcome.counts, "failures": len(outcome.failures), "time-outs": 0, "CPU seconds": seconds}


def report(totals):
    groups = {}
    for key, number in sorted(totals.items()):
        group, _, name = key.partition("/")
        groups.setdefault(group, []).append(f"{name} {round(number):,}".strip())
    return "\n".join(f"{group}: {', '.join(counts)}" for group, counts in groups.items())


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--jobs", type=int, default=1, help="child processes")
    parser.add_argument("--tasks", type=int, default=3, help="the most for one example; fewer make it quicker")
    parser.add_argument("--limit", type=float, default=5, help="seconds for one example")
    parser.add_argument("--costly", type=float, default=0.15, help="the share to keep of the kinds that are often slow")
    parser.add_argument("--log", type=Path, default=Path(tempfile.gettempdir(), "mereon-differential.log"))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # the totals are printed however the run ends
    run = Run(options := parser.parse_args(arguments))
    with ThreadPoolExecutor(options.jobs) as pool:
        try:
            for job in [pool.submit(run.work) for _ in range(options.jobs)]:
                job.result()
        finally:
            for _ in run.seeds:  # after Ctrl-C, the other jobs find none left
                pass
            print(report(run.totals), f"log: {options.log}", sep="\n")
    return 1 if run.totals["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
