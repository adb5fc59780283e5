"""Default reasoning on a real map against its floor, after adding a fact, and on generated maps of two sizes.

python benchmarks/world.py FILE.kb [--runs N] [--sizes N N]

The file maps Natural Earth's countries and areas, in the terms of examples/aerial.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from processes import MEREON, agree, in_turn

from mereon import KnowledgeBase
from mereon.language.statements import Mapping
from mereon.language.syntax.parser import parse

TERMS = Path(__file__).parent.parent / "examples/aerial/terms.kb"
THIRD = "default d3: if area assume country"
PATTERN = "default d4: if ?x : country, ?y : country, (?x, ?y) : touches assume (?x, ?y) : trades_with"
VARIANTS = {"two defaults": "", "and `if area assume country`": THIRD, "and a default over touching pairs": PATTERN}
CHANGES = {
    "nothing: loading the map": "",
    "a conclusion, `city`": "`urban 5` : city",
    "its denial, `not city`": "`urban 5` : not city",
    "a new concept, on Iceland": "Iceland : cold",
    "a new concept, on Chile": "Chile : cold",
}


def real_map(file: Path, folder: Path, runs: int) -> None:
    statements = [entry.item for entry in parse(file.read_text(encoding="utf-8"), str(file))]
    layers = [file.parent / one.source.text for one in statements if isinstance(one, Mapping)]
    commands = {"the floor": [sys.executable, Path(__file__).with_name("floor.py"), *layers]}
    for number, (name, text) in enumerate(VARIANTS.items()):
        (more := folder / f"{number}.kb").write_text(text)
        commands[name] = [*MEREON, "run", file, more, "--json"]
    found = in_turn(commands, runs)
    agree("the pattern default", found[[*VARIANTS][2]].answers(), found["two defaults"].answers())
    print("| process | seconds | times the floor | peak MB |\n|---|---|---|---|")
    for name, one in found.items():
        print(f"| {name} | {one.seconds:.2f} | {one.seconds / found['the floor'].seconds:.1f} | {one.megabytes:.0f} |")


def changes(file: Path, runs: int) -> None:
    def answered(base: KnowledgeBase) -> list[object]:
        return [base.ask(task) for task in base.tasks]

    def seconds(fact: str) -> float:
        start = time.perf_counter()
        with KnowledgeBase(file) as base, KnowledgeBase() as afresh:
            answered(base)
            if not fact:
                return time.perf_counter() - start
            start = time.perf_counter()
            answers, taken = answered(base.add(fact)), time.perf_counter() - start
            agree(fact, answers, answered(afresh.load(file).add(fact)))
        return taken

    rounds = [[*map(seconds, CHANGES.values())] for _ in range(runs)]
    medians = [*map(statistics.median, zip(*rounds, strict=True))]
    print("| added | seconds | share of the first |\n|---|---|---|")
    for name, median in zip(CHANGES, medians, strict=True):
        print(f"| {name} | {median:.2f} | {median / medians[0]:.2f} |")


def generated(size: int, folder: Path) -> tuple[Path, list[object]]:
    """A grid of countries, areas scattered over it, and areas only said to be inside one. Also the answers."""
    random, side = Random(size), round((size / 12) ** 0.5)
    unmapped, crossing = size // 10, 0

    def feature(x: float, y: float, extent: float) -> dict[str, object]:
        ring = [[x, y], [x + extent, y], [x + extent, y + extent], [x, y + extent], [x, y]]
        return {"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    layers = {"countries": [feature(x, y, 1) for x in range(side) for y in range(side)], "areas": []}
    for _ in range(size - unmapped - side**2):
        x, y = (random.randrange(1000 * side - 100) + 0.5 for _ in "xy")
        crossing += x % 1000 > 900 or y % 1000 > 900
        layers["areas"].append(feature(x / 1000, y / 1000, 0.1))
    for name, features in layers.items():
        (folder / f"{name}{size}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    lines = [
        f"import {json.dumps(str(TERMS))}",
        f'from "countries{size}.geojson" map `country {{_row}}` : country and [has_area = ?geometry]',
        f'from "areas{size}.geojson" map `area {{_row}}` : [has_area = ?geometry]',
        *(f"(unmapped{at}, `country {random.randint(1, side**2)}`) : inside" for at in range(unmapped)),
        "default d1: if area assume city\ndefault d2: if area assume lake",
        "ask consistent\nask count credulous ?x : city\nask count skeptical ?x : lake\nask count extensions",
    ]
    (path := folder / f"map{size}.kb").write_text("\n".join(lines))
    free = size - side**2 - crossing
    return path, [True, free, crossing, 2**free]


def growth(sizes: list[int], folder: Path, runs: int) -> None:
    maps = {f"{size:,}": generated(size, folder) for size in sizes}
    found = in_turn({name: [*MEREON, "run", path, "--json"] for name, (path, _) in maps.items()}, runs)
    first = next(iter(found.values()))
    print("| regions | seconds | times the first | peak MB | times the first |\n|---|---|---|---|---|")
    for name, one in found.items():
        agree(f"the map of {name} regions", one.answers(), maps[name][1])
        time, memory = one.seconds / first.seconds, one.megabytes / first.megabytes
        print(f"| {name} | {one.seconds:.2f} | {time:.1f} | {one.megabytes:.0f} | {memory:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--sizes", type=int, nargs="+", default=[3000, 30_000])
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    with tempfile.TemporaryDirectory() as folder:
        real_map(options.file, Path(folder), options.runs)
        print()
        changes(options.file, min(options.runs, 3))
        print()
        growth(options.sizes, Path(folder), min(options.runs, 3))


if __name__ == "__main__":
    main()
