"""What users can see of a release, and a script that stores it in `released/` for the tests of later ones.

The files there are from the first release, commit c6faeb2. They were written by running this script with that
release's Python, and must not be renewed to make a test pass.
"""

import argparse
import gzip
import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from unittest import mock

import mereon

INPUTS, RELEASED = Path(__file__).with_name("inputs"), Path(__file__).with_name("released")

# Between them, these tasks have every kind of answer and use every program that a task can use.
TASKS = {
    "land.kb": [
        "consistent",
        "satisfiable Pond and Garden",
        "Pond <= Water",
        "Shore = Land",
        "lawn : Shore, (lawn, pond) : near",
        "instances Shore",
        "types lawn",
        "classify",
        "relation shed.loc, pond.loc",
        "select ?x, ?n where ?x : [size = ?n]",
        "extensions",
        "extensions with specificity",
        "skeptical `old well` : Water",
        "credulous ?x : Water",
        "count extensions",
        "why pond : Water",
        "why lawn : Pair",
        "plan instances Shore",
    ],
    "nested.kb": ["relation field.loc, garden.loc"],
    "rounded.kb": ["relation a.loc, b.loc"],
    "family.kb": [
        "consistent",
        "bob : A or B",
        "satisfiable Guild and knows min 2 Thing",
        "classify",
        'entails "family.kb"',
    ],
    "chain.kb": ["consistent"],
    "parks.kb": [
        "select ?name where ?x : [name = ?name], (?x, _lake) : hasLake, [_lake.loc within ?x.loc]",
        "sql select ?x where ?x : Park",
    ],
    "shop.kb": ["instances cheap", "Camping and [price < 50] <= cheap", "cheap <= dear"],
    "cameras.kb": ["descriptions | where Camera | sort price desc | project price or supplier some rating"],
    "pages.kb": [
        "graph site conforms Article",
        "graph looping conforms Article",
        "schema Article consistent",
        "schema Outline <= Anything",
        "schema Anything <= Article",
    ],
}
COMMANDS = [
    *(["run", file, "--json", *(f"--ask={task}" for task in tasks)] for file, tasks in TASKS.items()),
    ["run", "land.kb", "--json", "--rules=dry.lp", "--ask=answers", "--ask=answers in extensions limit 1"],
    ["run", "keywords.kb", "--json"],
    ["run", "broken.kb", "--json", "--ask=consistent", "--ask=why consistent"],
    ["run", "broken.kb", "--json", "--ask=instances A"],
    ["run", "missing.kb", "--json"],
    ["run", "expectations.kb", "--json"],
    ["run", "land.kb", "--json", "--ask=consistent", "--timeout=0.000001"],
    ["run", "parks.kb", "--format=geojson", "--ask=instances Park"],
    ["rcc8", "networks.csp", "--json", "--scenario", "--labels", "--conflict"],
    ["rcc8", "order.csp", "--json", "--calculus=order.lp"],
]


def outcome(words):
    """The exit status of a command, with the JSON values that it prints; and its standard error."""
    command = [sys.executable, "-m", "mereon", *words]
    done = subprocess.run(command, cwd=INPUTS, capture_output=True, encoding="utf-8", timeout=240)
    lines = [done.stdout] if "--format=geojson" in words else done.stdout.splitlines()
    return {"status": done.returncode, "printed": [json.loads(line) for line in lines]}, done.stderr


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[one.name, one.kind.name, None if one.default is one.empty else repr(one.default)] for one in found]


def interface():
    """For each exported name, the parameters of a function, or a class's bases and public members."""

    def members(cls):
        own = [base for base in reversed(cls.__mro__) if base.__module__.startswith("mereon")]
        found = {name: value for base in own for name, value in vars(base).items()}
        special = ("__init__", "__enter__", "__exit__", "__iter__", "__bool__", "_repr_html_")
        return {
            name: parameters(value) if inspect.isfunction(value) else None
            for name, value in found.items()
            if not name.startswith("_") or name in special
        }

    def describe(value):
        if not inspect.isclass(value):
            return {"bases": [], "members": {"__call__": parameters(value)}}
        bases = [base.__name__ for base in value.__mro__ if base.__module__ == "builtins" or base.__name__ in names]
        return {"bases": bases, "members": members(value)}

    names = mereon.__all__
    return {name: describe(getattr(mereon, name)) for name in names}


def flags():
    """For each subcommand, its options and arguments as the real parser has them."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
        try:
            import_module("mereon.cli").main([])
        except SystemExit:
            parser = parse.call_args.args[0]
    (commands,) = parser._subparsers._group_actions
    return {
        name: {
            flag: {
                "action": type(one).__name__,
                "nargs": one.nargs,
                "default": one.default,
                "required": one.required,
                "choices": list(one.choices or ()),
            }
            for one in command._actions
            for flag in one.option_strings or [one.metavar]
        }
        for name, command in commands.choices.items()
    }


def _store(name, content):
    text = json.dumps(content, indent=1, ensure_ascii=False).replace(str(INPUTS), INPUTS.name)
    (RELEASED / name).write_text(text + "\n", encoding="utf-8")


def main():
    _store("interface.json", interface())
    _store("flags.json", flags())
    _store("commands.json", [{"words": words, **outcome(words)[0]} for words in COMMANDS])
    shutil.rmtree(RELEASED / "programs", ignore_errors=True)
    subprocess.run([sys.executable, "-m", "mereon", "programs", "--output", RELEASED / "programs"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        with mereon.KnowledgeBase(INPUTS / "shop.kb", views=(file := Path(folder, "views"))) as kb:
            for view in ("cheap", "dear"):
                kb.instances(view)
        (RELEASED / "shop.duckdb.gz").write_bytes(gzip.compress(file.read_bytes(), mtime=0))


if __name__ == "__main__":
    main()
