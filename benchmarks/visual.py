"""How containment grows with the schema and the query, and what a materialised view saves.

python benchmarks/visual.py
"""

import random
import statistics
import tempfile
import time
from pathlib import Path

from mereon import KnowledgeBase

OBJECTS = 100_000
RING = "shape(0.81 <= x^2 + y^2 <= 0.8227)"  # 1% of the square from -1 to 1
VIEWS = {
    "typed roles; in certain cities": ("City <= lodging only Camping", "inverse lodging some [size < 10]"),
    "typed roles; a range of prices": ("City <= lodging only Camping", "Camping and [price < 10]"),
    "DL-Lite; inside a ring": ("inverse lodging some Thing <= Camping", f"Camping and [location within {RING}]"),
    "DL-Lite; a range of prices": ("inverse lodging some Thing <= Camping", "Camping and [price < 10]"),
}


def seconds(work) -> tuple[float, object]:
    times = []
    while len(times) < 3 and sum(times) < 20:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def containment(axioms: int, size: int) -> float:
    """A cyclic schema. The view follows a necessary role beyond the end of the query, and weakens each of its tests."""
    names = axioms // 4
    schema = ["feature price : integer", "feature next", "role s"]
    for n in range(names):
        schema += [f"A{n} <= B{n}", f"B{n} <= B{n // 2}", f"A{n} <= r some Thing", f"A{n} <= r only A{(n + 1) % names}"]
    steps = size // 5
    query, view = "A0", "".join("r some " for _ in range(steps)) + f"B{steps % names}"
    for n in range(steps):
        role = ("r", "next", "inverse s")[n % 3]
        query = f"A{n % names} and [price < {n}] and {role} some ({query})"
        view = f"B{n % names} and [price <= {n}] and {role} some ({view})"
    with KnowledgeBase() as kb:
        assert "calculus" in kb.add("\n".join(schema)).plan(f"{query} <= {view}")
        taken, verdicts = seconds(lambda: (kb.subsumed(query, view), kb.subsumed(view, query)))
    assert verdicts == (True, False)
    return taken


def through_view(folder: Path, axiom: str, view: str) -> str:
    text = f"""
    feature price : integer
    feature stars : integer
    feature size : integer
    feature location : shape
    {axiom}
    from "{folder / "sites.csv"}" map ?city : City and [size = ?city], (?city, ?id) : lodging,
      ?id : [price = ?price] and [stars = ?stars] and [location = ?location]
    """
    query = f"{view} and [stars >= 3] and inverse lodging some City"
    with KnowledgeBase() as kb:
        kb.add(text).consistent()
        without, expected = seconds(lambda: kb.instances(query))
        size = len(kb.add(f"view kept = {view}").instances("kept"))
        assert "inside the view kept" in kb.plan(f"instances {query}")
        inside, found = seconds(lambda: kb.instances(query))
    assert found == expected != []
    return f"{size:,} | {without:.3f} | {inside:.3f} | {without / inside:.1f}"


def main() -> None:
    sizes = (25, 50, 100, 200)
    print(f"| axioms | {' | '.join(f'query of size {size}' for size in sizes)} |\n" + "|---" * 5 + "|")
    for axioms in (124, 252, 500, 1000):
        print(f"| {axioms:,} | {' | '.join(f'{containment(axioms, size):.2f}' for size in sizes)} |", flush=True)
    print("\n| schema; view | members | without | inside the view | times faster |\n" + "|---" * 5 + "|")
    chance = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        rows = (
            f"site {n},{n % 1000},{chance.randrange(1000)},{chance.randint(1, 5)},"
            f"POINT({chance.uniform(-1, 1):.5f} {chance.uniform(-1, 1):.5f})"
            for n in range(OBJECTS)
        )
        Path(folder, "sites.csv").write_text("\n".join(["id,city,price,stars,location", *rows]))
        for title, (axiom, view) in VIEWS.items():
            print(f"| {title} | {through_view(Path(folder), axiom, view)} |", flush=True)


if __name__ == "__main__":
    main()
