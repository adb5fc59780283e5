"""The description index against a scan, and the subsumption tests of a projection.

python benchmarks/descriptions.py
"""

import random
import statistics
import tempfile
import time
from pathlib import Path

from mereon.kb.loader import Document
from mereon.language.syntax.parser import parse_task
from mereon.procedures.descriptions.description_base import DescriptionBase
from mereon.procedures.descriptions.procedure import descriptions_of
from mereon.tasks.answering import Answerer
from mereon.tasks.loading import knowledge_of

SHOP = """
total feature price : real
feature name : string
feature rating : integer
Compact <= Camera
Lens <= not Camera
from "items.csv" map description ?id = `{kind}` and [name = ?id] and [price = ?price] and [price > ?least]
  and supplier some [rating = ?rating]
"""


def base(text: str, folder: Path) -> DescriptionBase:
    knowledge = knowledge_of(Document(), lambda _: None).extended(
        lambda loader: loader.read_text(text, "shop", folder), print
    )
    descriptions = descriptions_of(Answerer(knowledge, print))
    assert descriptions.are_satisfiable()
    return descriptions


def timed(descriptions: DescriptionBase, steps: str, **options):
    start = time.perf_counter()
    result = descriptions.evaluate(parse_task(f"descriptions | {steps}", "task").item, **options)
    return time.perf_counter() - start, result


def selection(size: int, folder: Path) -> str:
    """Prices are 1 to `size` in random order, but one in a hundred has only a lower bound."""
    chance = random.Random(size)
    rows = [
        f"item {n},{chance.choice(['Camera', 'Compact', 'Lens'])},"
        f"{f'{n},' if n % 100 else f',{chance.randrange(5) * 200}'},{chance.randint(1, 5)}"
        for n in chance.sample(range(1, size + 1), size)
    ]
    (folder / "items.csv").write_text("\n".join(["id,kind,price,least,rating", *rows]))
    start = time.perf_counter()
    descriptions = base(SHOP, folder)
    timed(descriptions, "where [price < 0] | sort price")
    loading = time.perf_counter() - start
    runs = []
    for low in (510, 530, 550):  # each query is new to the reasoner, for the index and for the scan
        inside, found = timed(descriptions, f"where Camera and [{low} <= price < {low + 15}] | sort price")
        scanning, scanned = timed(
            descriptions, f"where [{low} <= price < {low + 15}] and Camera | sort price", indexed=False
        )
        assert found.rows == scanned.rows
        runs.append((inside, scanning))
    inside, scanning = map(statistics.median, zip(*runs, strict=True))
    _, indirect = timed(descriptions, "where Camera and [1100 <= 2 * price < 1130] | sort price")
    assert indirect.rows == found.rows
    counts = f"{len(found.rows)} | {found.tests} | {indirect.tests} | {scanned.tests:,}"
    return f"| {size:,} | {counts} | {inside:.3f} | {scanning:.2f} | {scanning / inside:.0f} | {loading:.1f} |"


def projection(size: int) -> str:
    features = [f"f{n}" for n in range(size)]
    rows = [" and ".join(f"[{name} = {n + row}]" for n, name in enumerate(features)) for row in range(3)]
    text = "".join(f"feature {name} : integer\n" for name in features)
    descriptions = base(f"{text}description d = {rows[0]} and r some ({rows[1]}) and r some ({rows[2]})", Path())
    counts = [
        timed(descriptions, f"project {one.format(' and '.join(features))}")[1].tests for one in ("{}", "r some ({})")
    ]
    return f"| {size} | {counts[0]} | {counts[1]} |"


def main() -> None:
    heads = (
        "answers | tests | tests, bounds not written | tests, scan | seconds | seconds, scan | times faster | loading"
    )
    print(f"| descriptions | {heads} |\n" + "|---" * 9 + "|")
    for size in (1000, 10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            print(selection(size, Path(folder)), flush=True)
    print("\n| features | tests | tests under a role with two successors |\n|---|---|---|")
    for size in (2, 4, 8, 16, 32):
        print(projection(size), flush=True)


if __name__ == "__main__":
    main()
