"""The rules of docs/architecture.md."""

import ast
import tomllib

from support import ROOT

PACKAGE = ROOT / "engine" / "mereon"
LAYERS = [
    "logic",
    "syntax",
    "solvers",
    "domains",
    "databases",
    "formats",
    "reasoning",
    "data",
    "knowledge",
    "description_base",
    "fixpoints",
    "graph_tasks",
    "subsumption",
    "stated_network",
    "views",
    "retrieval",
    "explanations",
    "rules",
    "tasks",
]  # then all the rest


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def height(layer):
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS)


def test_imports_point_down_and_only_solvers_import_clingo():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top not in ("clingo", "z3") or layer == "solvers", path
            assert top != "mereon" or height(rest[0]) <= height(layer), path


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    found = {".".join(path.parent.relative_to(PACKAGE.parent).parts) for path in PACKAGE.rglob("__init__.py")}
    assert set(listed) == found | {"mereon.programs"}


def test_every_program_opens_with_its_inputs_and_outputs():
    for path in (ROOT / "programs").rglob("*.lp"):
        head = path.read_text(encoding="utf-8").split("\n\n")[0]
        assert "% Input:" in head, path
        assert "% Output:" in head, path
