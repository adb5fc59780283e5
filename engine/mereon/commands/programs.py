"""`mereon programs`."""

import argparse

from mereon import exports
from mereon.commands import ANSWERED
from mereon.logic.sources import InputError, suggestion
from mereon.solvers import programs


def main(options: argparse.Namespace) -> int:
    shipped = programs.shipped()
    names = [name.removesuffix(".lp") for name in options.names]
    for name in (name for name in names if name not in shipped):
        raise InputError(f"error: there is no program `{name}`{suggestion(name, shipped)}")
    if options.output:
        exports.write_new(options.output, {f"{name}.lp": programs.source(name) for name in names or shipped})
    elif names:
        print("\n".join(map(programs.source, names)), end="")
    for name in () if names or options.output else shipped:
        head = " ".join(line.lstrip("% ") for line in programs.source(name).partition("% Input:")[0].splitlines())
        print(f"{name:25} {head.partition('. ')[0].partition(': ')[0].rstrip('. ')}")
    return ANSWERED
