"""`mereon rcc8` against GQR, as whole processes. Verdicts must agree, and each scenario is checked against the table.

python benchmarks/networks.py GQR COUNTIES.csp

GQR is the path of its executable, with its `data` folder beside it.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

from processes import MEREON, agree, measure
from random_networks import any_label, hard_label, scale_free, uniform

from mereon.backends.domains import rcc8_labels
from mereon.kb.formats import network_files
from mereon.language.networks import QualitativeCalculus

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from reference.scenarios import is_solution


def check_scenarios(path: Path) -> None:
    lines = measure([*MEREON, "rcc8", path, "--json", "--scenario"]).output.splitlines()
    for network, found in zip(network_files.read(path, QualitativeCalculus()), map(json.loads, lines), strict=True):
        numbers = {name: number for number, name in enumerate(network.regions)}
        scenario = {(numbers[x], numbers[y]): rcc8_labels.label([name]) for x, y, name in found.get("scenario", ())}
        agree(network.name, is_solution(len(numbers), network.constraints, scenario), found["answer"])


def main(gqr: Path, counties: Path) -> None:
    hard = (uniform(f"h{degree}-{at}", 100, degree, hard_label) for degree in (13, 13.5, 14, 14.5) for at in range(10))
    suites = {
        "US counties": counties.read_text(),
        "scale-free, 10,000 nodes, the first seed": scale_free("s", 10_000),
        "scale-free, 10,000 nodes, the first consistent one": scale_free("s1", 10_000),
        "n = 200, degree 9.5": "".join(uniform(f"a{at}", 200, 9.5, any_label) for at in range(100)),
        "NP-hard labels, n = 100, degree 13 to 14.5": "".join(hard),
    }
    print("| networks | consistent | GQR seconds | Mereon seconds | ratio |\n|---|---|---|---|---|")
    for name, text in suites.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "networks.csp")).write_text(text)
            peer = measure([gqr, "c", "-C", "rcc8", "-c", "horn", path], gqr.parent, statuses=(0, 1))
            own = measure([*MEREON, "rcc8", path, "--json"])
            verdicts = [verdict == "1" for verdict in re.findall(r"^#.*: ([01])$", peer.output, re.M)]
            agree(name, own.answers(), verdicts)
            check_scenarios(path)
        times = f"{peer.seconds:.2f} | {own.seconds:.2f} | {own.seconds / peer.seconds:.2f}"
        print(f"| {name} | {sum(verdicts)} of {len(verdicts)} | {times} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*(Path(word).absolute() for word in sys.argv[1:]))
