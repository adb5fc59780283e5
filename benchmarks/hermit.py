"""Runs HermiT beside Mereon, as whole processes.

    python benchmarks/hermit.py HERMIT_FOLDER classify ONTOLOGY...
    python benchmarks/hermit.py HERMIT_FOLDER lwb FAMILY.txt...

HERMIT_FOLDER holds HermiT.jar. A classification is checked against NAME.subsumptions.tsv and NAME.unsat.txt beside
the ontology. A family of modal formulas grows harder, so bisection finds the last that is solved in 10 seconds.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FORMULA_SECONDS, ONTOLOGY_SECONDS, RUNS = 10, 120, 3
CONNECTIVES = {
    "&": "ObjectIntersectionOf({0} {1})",
    "v": "ObjectUnionOf({0} {1})",
    "->": "ObjectUnionOf(ObjectComplementOf({0}) {1})",
    "<->": "ObjectUnionOf(ObjectIntersectionOf({0} {1}) ObjectComplementOf(ObjectUnionOf({0} {1})))",
}
PREFIXES = {"~": "ObjectComplementOf({})", "box": "ObjectAllValuesFrom(:r {})", "dia": "ObjectSomeValuesFrom(:r {})"}


def timed(command: list[str], seconds: float) -> tuple[float, str]:
    """The output is empty if time ran out."""
    start = time.perf_counter()
    try:
        output = subprocess.run(command, capture_output=True, text=True, timeout=seconds).stdout
    except subprocess.TimeoutExpired:
        output = ""
    return time.perf_counter() - start, output


def mereon(file: Path, task: str) -> list[str]:
    return [sys.executable, "-m", "mereon", "run", str(file), "--json", "--ask", task]


def hermit(folder: Path, file: Path, option: str) -> list[str]:
    path = os.pathsep.join([str(folder), str(folder / "HermiT.jar")])
    return ["java", "-Xss512m", "-cp", path, "org.semanticweb.HermiT.cli.CommandLine", option, file.resolve().as_uri()]


def agrees(file: Path, output: str) -> str:
    if not output or (above := json.loads(output)["answer"]) is None:
        return "no answer"

    def rows(suffix: str) -> set[tuple[str, ...]]:
        lines = file.with_suffix(suffix).read_text(encoding="utf-8").splitlines()
        return {tuple(re.split("[#/]", iri)[-1] for iri in line.split("\t")) for line in lines}

    expected = rows(".subsumptions.tsv") | {(name, "Nothing") for (name,) in rows(".unsat.txt")}
    if {(name, upper) for name in above for upper in above[name]} != expected:
        sys.exit(f"a wrong classification of {file.name}")
    return "exact"


def classify(folder: Path, files: list[Path]) -> None:
    print("| ontology | HermiT seconds | Mereon seconds | ratio | result |\n|---|---|---|---|---|")
    for file in files:
        runs = []
        while len(runs) < RUNS and (not runs or runs[0][1][0] < 20):
            runs.append(
                [timed(one, ONTOLOGY_SECONDS) for one in (hermit(folder, file, "-c"), mereon(file, "classify"))]
            )
        theirs, ours = (statistics.median(run[side][0] for run in runs) for side in (0, 1))
        print(
            f"| {file.name} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} | {agrees(file, runs[0][1][1])} |",
            flush=True,
        )


def as_ontology(formula: str) -> str:
    """It is consistent exactly if the formula is not provable."""
    tokens = re.findall(r"<->|->|\w+|\S", formula)[::-1]

    def operand() -> str:
        token = tokens.pop()
        if token in PREFIXES:
            return PREFIXES[token].format(operand())
        if token != "(":
            return {"true": "owl:Thing", "false": "owl:Nothing"}.get(token, f":{token}")
        inner = expression()
        tokens.pop()
        return inner

    def expression() -> str:
        left = operand()
        while tokens and tokens[-1] in CONNECTIVES:
            left = CONNECTIVES[tokens.pop()].format(left, operand())
        return left

    return f"Prefix(:=<urn:lwb#>)\nOntology(<urn:lwb> ClassAssertion(ObjectComplementOf({expression()}) :a))\n"


def solved(family: Path, verdict: Callable[[Path], bool | None]) -> int:
    def fails(formula: str) -> bool:
        with tempfile.TemporaryDirectory() as scratch:
            (file := Path(scratch, "formula.ofn")).write_text(as_ontology(formula), encoding="ascii")
            consistent = verdict(file)
        if consistent not in (None, family.stem.endswith("_n")):
            sys.exit(f"a wrong answer in {family.name}")
        return consistent is None

    return bisect_left(re.findall(r"^\d+: *(.*)", family.read_text(encoding="ascii"), re.MULTILINE), True, key=fails)


def lwb(folder: Path, families: list[Path]) -> None:
    def theirs(file: Path) -> bool | None:
        try:
            done = subprocess.run(hermit(folder, file, "-k"), capture_output=True, text=True, timeout=FORMULA_SECONDS)
        except subprocess.TimeoutExpired:
            return None
        text = done.stdout + done.stderr
        return False if re.search("not satisfiable|Inconsistent", text) else "is satisfiable" in text or None

    def ours(file: Path) -> bool | None:
        output = timed(mereon(file, "consistent"), FORMULA_SECONDS)[1]
        return json.loads(output)["answer"] if output else None

    print("| family | HermiT | Mereon |\n|---|---|---|")
    totals = [0, 0]
    with ThreadPoolExecutor(2) as pool:
        jobs = [[pool.submit(solved, family, verdict) for verdict in (theirs, ours)] for family in families]
        for family, pair in zip(families, jobs, strict=True):
            counts = [job.result() for job in pair]
            totals = [total + count for total, count in zip(totals, counts, strict=True)]
            print(f"| {family.stem} | {counts[0]} | {counts[1]} |", flush=True)
    print(f"| all | {totals[0]} | {totals[1]} |")


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    {"classify": classify, "lwb": lwb}[sys.argv[2]](Path(sys.argv[1]), [Path(word) for word in sys.argv[3:]])
