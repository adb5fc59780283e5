"""The rules of docs/architecture.md."""

import ast
import re
import tomllib
from collections import Counter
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


def test_each_calculus_has_a_folder_of_procedures_and_one_of_tests():
    calculi = {path.parent.name for path in (ROOT / "programs").rglob("*.lp")}
    for parent in (PACKAGE / "procedures", ROOT / "tests" / "procedures"):
        assert calculi <= {path.name for path in parent.iterdir()}


def public_classes(path):
    body = ast.parse(path.read_text(encoding="utf-8")).body
    return [node for node in body if isinstance(node, ast.ClassDef) and not node.name.startswith("_")]


def test_no_two_modules_or_classes_share_a_name():
    """Only `procedure.py` recurs: it is the door of each calculus."""
    paths = list(PACKAGE.rglob("*.py"))
    names = Counter([*(path.stem for path in paths), *(node.name for path in paths for node in public_classes(path))])
    assert {name for name, times in names.items() if times > 1} == {"__init__", "procedure"}


def test_each_module_and_public_class_has_a_docstring():
    missing = [
        f"{path.relative_to(PACKAGE)} {getattr(node, 'name', '')}"
        for path in PACKAGE.rglob("*.py")
        for node in (ast.parse(path.read_text(encoding="utf-8")), *public_classes(path))
        if not ast.get_docstring(node)
    ]
    assert missing == []


def test_names_in_the_source_are_those_of_the_field():
    """The glossary has the words that the programs keep for their predicates."""
    private = re.compile(
        r"(?i)(?<![a-z])(probe|solo|joint|debt|hub|twin|ledger|tangled|stencil|atlas|survey|kernel)s?(?![a-z])"
    )
    for path in PACKAGE.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        names = {getattr(node, field, None) or "" for node in nodes for field in ("id", "attr", "name", "arg")}
        assert not [name for name in names if private.search(name)], path
