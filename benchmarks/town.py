"""Guesses the use of a town's buildings, against the same job in SQL, and on counties of two sizes.

    python benchmarks/town.py CASES COUNTY TOWN [--runs N] [--copies N N]

CASES has uses.kb, neighbours.kb and conflicts.kb, COUNTY has by_hand.py and make.py, and TOWN has the town's layers.
The counties are copies of the town side by side. Making them needs GeoPandas.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

from processes import MEREON, agree, in_turn, measure

CASES = ("uses", "neighbours", "conflicts")
USES = ("Shed", "House", "Works", "Retail")
VARIANTS = {"all outlines": 0, "a tenth missing": 10}  # with 10, every tenth building loses its geometry


def town(cases: Path, by_hand: list[object], runs: int) -> None:
    commands = {f"{name}.kb": [*MEREON, "run", cases / f"{name}.kb", "--json"] for name in CASES}
    found = in_turn({"SQL by hand": by_hand, **commands}, runs)
    for name in commands:
        expected = re.findall(r"#=> (.*)", (cases / name).read_text(encoding="utf-8"))
        agree(name, found[name].answers(), [*map(json.loads, expected)])
    counts = json.loads(found["SQL by hand"].output)
    agree("the uses", found["uses.kb"].answers()[2:], [counts[use] for use in USES])
    print("| process | seconds | times SQL | times uses.kb | peak MB |\n|---|---|---|---|---|")
    for name, one in found.items():
        ratios = " | ".join(f"{one.seconds / found[other].seconds:.1f}" for other in ("SQL by hand", "uses.kb"))
        print(f"| {name} | {one.seconds:.2f} | {ratios} | {one.megabytes:.0f} |")


def county(make: list[object], folder: Path, copies: int, gap: int) -> int:
    """Writes the layers, and returns the number of buildings."""
    import geopandas

    measure([*make, folder, copies])
    buildings = geopandas.read_parquet(folder / "buildings.parquet")
    if gap:
        # One that is also in the layer of land use would keep its outline from there, which the SQL does not see.
        is_land = buildings.id.isin(geopandas.read_parquet(folder / "landuse.parquet").id)
        buildings.loc[buildings.index[~is_land][::gap], "geometry"] = None
        buildings.to_parquet(folder / "buildings.parquet")
    return len(buildings)


def growth(options: argparse.Namespace, scratch: Path) -> None:
    make = [sys.executable, options.county / "make.py", "--town", options.town]
    theory = [options.cases / "parts/uses.kb", options.cases / "parts/ranked.kb"]
    asks = [word for use in USES for word in ("--ask", f"count skeptical ?x : {use}")]
    print("| county | buildings | seconds | times the first | peak MB | times the first |\n|---|---|---|---|---|---|")
    for title, gap in VARIANTS.items():
        folders = {copies: scratch / f"{copies}-{gap}" for copies in options.copies}
        sizes = {folder: county(make, folder, copies, gap) for copies, folder in folders.items()}
        commands = {str(one): [*MEREON, "run", one / "tables.kb", *theory, *asks, "--json"] for one in sizes}
        found = list(in_turn(commands, min(options.runs, 3)).values())
        for (folder, size), one in zip(sizes.items(), found, strict=True):
            counts = json.loads(measure([sys.executable, options.county / "by_hand.py", folder]).output)
            agree(f"{size} buildings, {title}", one.answers(), [counts.get(use, 0) for use in USES])
            time, memory = one.seconds / found[0].seconds, one.megabytes / found[0].megabytes
            print(f"| {title} | {size:,} | {one.seconds:.2f} | {time:.1f} | {one.megabytes:.0f} | {memory:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("cases", "county", "town"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10])
    options = parser.parse_args()
    town(options.cases, [sys.executable, options.county / "by_hand.py", options.town], options.runs)
    print()
    with tempfile.TemporaryDirectory() as folder:
        growth(options, Path(folder))


if __name__ == "__main__":
    main()
