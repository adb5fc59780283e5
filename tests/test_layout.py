"""The rules of docs/architecture.md."""

import ast
import tomllib
from graphlib import TopologicalSorter

from support import ROOT

PACKAGE = ROOT / "engine" / "mereon"
LAYERS = "language backends kb procedures tasks worker render api cli __init__ __main__"  # from the lowest up


def imports(path, *, typing=True):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    tree.body = [one for one in tree.body if typing or ast.unparse(one).partition("\n")[0] != "if TYPE_CHECKING:"]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_down_and_only_solvers_import_clingo():
    height = LAYERS.split().index
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for top, *rest in (name.split(".") for name in imports(path)):
            assert top not in ("clingo", "z3") or path.parent.name == "solvers", path
            assert top != "mereon" or height(rest[0]) <= height(layer), path


def test_no_modules_import_each_other():
    """Not even within a layer, or inside a function. An import for the type checker alone does not count."""
    paths = {".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}
    uses = {
        module: {one for name in imports(path, typing=False) for one in (name, name.rpartition(".")[0]) if one in paths}
        for module, path in paths.items()
    }
    assert len(list(TopologicalSorter(uses).static_order())) == len(paths)


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    found = {".".join(path.parent.relative_to(PACKAGE.parent).parts) for path in PACKAGE.rglob("__init__.py")}
    assert set(listed) == found | {"mereon.programs"}


def test_every_program_opens_with_its_inputs_and_outputs():
    for path in (ROOT / "programs").rglob("*.lp"):
        head = path.read_text(encoding="utf-8").split("\n\n")[0]
        assert "% Input:" in head, path
        assert "% Output:" in head, path
