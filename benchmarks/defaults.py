"""Default theories against hand-written clingo programs that print the same, and the time of a first small run.

python benchmarks/defaults.py [--runs N] [FILE.kb...]

The files are timed as small runs too.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from random import Random

from processes import MEREON, agree, in_turn

FIRST_EXAMPLE = Path(__file__).parent.parent / "examples/aerial/1-within-a-country.kb"
COLOURS = ("red", "green", "blue")
BY_HAND = """
import json, sys, clingo
control = clingo.Control(["--models=0"])
control.load(sys.argv[1])
control.ground([("base", [])])
atoms = [atom.symbol for atom in control.symbolic_atoms]
default = {str(atom): f"{atom.name}_({atom.arguments[0]})" for atom in atoms}
conclusion = {str(atom): f"{atom.arguments[0]} : {atom.name}" for atom in atoms}
found = []
with control.solve(yield_=True) as models:
    for shown in (str(model).split() for model in models):
        found.append({"defaults": [default[one] for one in shown], "conclusions": [conclusion[one] for one in shown]})
print(json.dumps({"task": "extensions", "answer": found}))
"""


def _facts(edges: list[tuple[int, int]]) -> tuple[str, str]:
    return "".join(f"(n{x}, n{y}) : edge\n" for x, y in edges), "".join(f"edge(n{x},n{y})." for x, y in edges)


def colourings(size: int) -> tuple[str, str]:
    """Of a cycle, as a default theory and in ASP. A node has two neighbours, so every extension colours it."""
    facts, atoms = _facts([(x, (x + 1) % size) for x in range(size)])
    for colour, other in zip(COLOURS, (*COLOURS[1:], COLOURS[0]), strict=True):
        facts += f"{colour} <= not {other} and edge only not {colour}\ndefault {colour}_: assume {colour}\n"
        atoms += f":- edge(X,Y), {colour}(X), {colour}(Y). #show {colour}/1."
    return facts, atoms + "{ red(X); green(X); blue(X) } = 1 :- edge(X,_)."


def kernels(size: int) -> tuple[str, str]:
    """Of a random graph: the sets of nodes that share no edge, and to which every other node has an edge."""
    random = Random(size)
    pairs = {(x, random.choice([y for y in range(size) if y != x])) for x in range(size) for _ in range(2)}
    facts, atoms = _facts(sorted(pairs | {(y, x) for x, y in pairs}))
    facts += "kept <= edge only not kept\ndefault kept_: assume kept\n"
    return facts, atoms + "kept(X) :- edge(X,_), not kept(Y) : edge(X,Y). #show kept/1."


def _extensions(output: str) -> list[tuple[list[str], list[str]]]:
    return sorted((sorted(one["defaults"]), sorted(one["conclusions"])) for one in json.loads(output)["answer"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("files", nargs="*", type=Path)
    options = parser.parse_args()
    runs = options.runs
    print("| theory | extensions | by hand | Mereon | ratio |\n|---|---|---|---|---|")
    for name, (theory, program) in {"a 14-cycle in three colours": colourings(14), "kernels": kernels(42)}.items():
        with tempfile.TemporaryDirectory() as folder:
            (kb := Path(folder, "theory.kb")).write_text(theory)
            (lp := Path(folder, "program.lp")).write_text(program)
            commands = [sys.executable, "-c", BY_HAND, lp], [*MEREON, "run", kb, "--json", "--ask", "extensions"]
            peer, own = in_turn(dict(zip(("hand", "own"), commands, strict=True)), runs).values()
        agree(name, expected := _extensions(peer.output), _extensions(own.output))
        ratio = own.seconds / peer.seconds
        print(f"| {name} | {len(expected):,} | {peer.seconds:.2f} | {own.seconds:.2f} | {ratio:.1f} |")
    small = {path.name: [*MEREON, "run", path] for path in (FIRST_EXAMPLE, *options.files)}
    found = in_turn({"import clingo": [sys.executable, "-c", "import clingo"], **small}, 4 * runs)
    bound = 3 * found["import clingo"].seconds + 0.2
    print("\n| process | seconds | share of three times the first, and 0.2 s |\n|---|---|---|")
    for name, one in found.items():
        print(f"| {name} | {one.seconds:.3f} | {one.seconds / bound:.2f} |")


if __name__ == "__main__":
    main()
