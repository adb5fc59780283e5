"""Runs the W3C's OWL test cases, each as a whole process with 10 seconds.

python benchmarks/w3c.py FOLDER [WORD...]

FOLDER has an index.tsv with the columns file, second_file, expected and within. Words pick cases by their file's name.
"""

import csv
import json
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SECONDS = 10


def run(folder: Path, case: dict[str, str]) -> tuple[str, str]:
    """right, wrong or unanswered, with the reason for the last."""
    task = f'entails "{folder / case["second_file"]}"' if case["second_file"] else "consistent"
    command = [sys.executable, "-m", "mereon", "run", str(folder / case["file"]), "--json", "--ask", task]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        return "unanswered", "timeout"
    result = json.loads(done.stdout) if done.stdout else {"answer": None, "unknown": done.stderr.strip()}
    if result["answer"] is None:
        return "unanswered", result["unknown"]
    return "right" if result["answer"] == (case["expected"] in ("consistent", "entailed")) else "wrong", ""


def main() -> None:
    folder, words = Path(sys.argv[1]), sys.argv[2:] or [""]
    with (folder / "index.tsv").open(encoding="utf-8") as index:
        cases = [case for case in csv.DictReader(index, delimiter="\t") if any(word in case["file"] for word in words)]
    totals: Counter[str] = Counter()
    with ThreadPoolExecutor(2) as pool:
        for case, (outcome, reason) in zip(cases, pool.map(lambda case: run(folder, case), cases), strict=True):
            totals[outcome] += 1
            if outcome != "right":
                print(f"{outcome}: {case['file']} ({case['within']}, {case['expected']}) {reason[:230]}", flush=True)
    print(f"{totals['right']} right, {totals['wrong']} wrong, {totals['unanswered']} unanswered")
    sys.exit(1 if totals["wrong"] else 0)


if __name__ == "__main__":
    main()
