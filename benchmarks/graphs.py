"""Conformance against jsonschema and pySHACL, which must be installed, and subsumption between growing schemas.

python benchmarks/graphs.py
"""

import json
import tempfile
import time
from pathlib import Path

import jsonschema
import pyshacl
import rdflib

from mereon import KnowledgeBase

SCHEMA = """
schema Catalogue root part:
  part -> text via "name", part -> size via "size", part -> parts via "parts", parts -> part via [self is integer],
  text -> leaf via [self matches "part [0-9]+"], size -> leaf via [self is integer and self >= 0],
  part : "name" exactly 1 Thing and "size" exactly 1 Thing, text : any exactly 1 Thing, size : any exactly 1 Thing
"""
JSON_SCHEMA = {
    "type": "object",
    "required": ["name", "size"],
    "additionalProperties": False,
    "properties": {
        "name": {"type": "string", "pattern": "^part [0-9]+$"},
        "size": {"type": "integer", "minimum": 0},
        "parts": {"type": "array", "items": {"$ref": "#"}},
    },
}
SHAPES = """
@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix : <urn:x:> .
:Part a sh:NodeShape ; sh:targetNode :0 ; sh:targetObjectsOf :parts ; sh:closed true ;
  sh:property [ sh:path :name ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:string ; sh:pattern "^part [0-9]+$" ] ,
    [ sh:path :size ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:integer ; sh:minInclusive 0 ] ,
    [ sh:path :parts ] .
"""


def timed(work, expected=True) -> float:
    start = time.perf_counter()
    assert work() is expected
    return time.perf_counter() - start


def catalogue(parts: int, number: int = 0) -> dict:
    """A part is four nodes of the graph: an object, two scalars and an array."""
    inner = [catalogue(parts, child) for child in range(5 * number + 1, min(5 * number + 6, parts))]
    return {"name": f"part {number}", "size": number * 7 % 1000, "parts": inner}


def by_mereon(path: Path) -> float:
    """Reading the file and checking it, in a worker that has started."""
    with KnowledgeBase() as kb:
        kb.add(SCHEMA).consistent()
        return timed(lambda: kb.add(f'graph g = "{path}"').ask("graph g conforms Catalogue"))


def by_shacl(parts: int) -> float:
    """Only the check, on a graph that is in memory."""
    graph, name = rdflib.Graph(), rdflib.Namespace("urn:x:")
    for number in range(parts):
        graph.add((name[str(number)], name.name, rdflib.Literal(f"part {number}")))
        graph.add((name[str(number)], name.size, rdflib.Literal(number * 7 % 1000)))
        if number:
            graph.add((name[str((number - 1) // 5)], name.parts, name[str(number)]))
    shapes = rdflib.Graph().parse(data=SHAPES)
    return timed(lambda: pyshacl.validate(graph, shacl_graph=shapes, inplace=True)[0])


def conformance(folder: Path) -> None:
    print("| document | Mereon | jsonschema | pySHACL |\n|---|---|---|---|")
    for nodes in (200_000, 2_000_000):
        (path := folder / "tree.json").write_text(json.dumps(catalogue(nodes // 4)))
        theirs = timed(lambda: jsonschema.Draft202012Validator(JSON_SCHEMA).is_valid(json.loads(path.read_text())))
        shacl = f"{by_shacl(nodes // 4):.2f}" if nodes == 200_000 else ""
        print(f"| {nodes:,} nodes | {by_mereon(path):.2f} | {theirs:.2f} | {shacl} |", flush=True)
    for depth in (10_000, 100_000):
        path.write_text('{"name": "part 1", "size": 1, "parts": [' * (depth // 2) + "]}" * (depth // 2))
        print(f"| a chain {depth:,} deep | {by_mereon(path):.2f} | | |", flush=True)


def schema(name: str, size: int, constraint: str, last: str = "Thing") -> str:
    """A ring of nodes with shortcuts."""
    edges = [
        f'n{n} -> n{(n * step + 1) % size} via "{label}"' for n in range(size) for step, label in ((1, "a"), (3, "b"))
    ]
    edges += [f"n{n} -> leaf via [self < {n}]" for n in range(0, size, 20)]
    constraints = [f"n{n} : {constraint}" for n in range(size)] + [f"n{size - 1} : {last}"]
    return f"schema {name} root n0: {', '.join(edges + constraints)}"


def subsumption() -> None:
    kinds = {
        "local": ((25, 50, 100, 200), '"a" exactly 1 Thing and "b" max 1 Thing', '"a" some Thing', '"b" some Thing'),
        "fixpoints": (
            (5, 10, 20, 40),
            '(nu X. mu Y. "b" some X or "a" some Y) and "a" max 1 Thing',
            "nu X. any some X",
            'mu X. "a" only X',
        ),
    }
    print("\n| constraints | nodes | a yes | a no |\n|---|---|---|---|")
    for kind, (sizes, strong, weak, extra) in kinds.items():
        for size in sizes:
            with KnowledgeBase() as kb:
                kb.add("\n".join([schema("S", size, strong), schema("T", size, weak), schema("U", size, weak, extra)]))
                times = timed(lambda: kb.ask("schema S <= T")), timed(lambda: kb.ask("schema S <= U"), False)
            print(f"| {kind} | {size} | {times[0]:.2f} | {times[1]:.2f} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        conformance(Path(scratch))
    subsumption()
