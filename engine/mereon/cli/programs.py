"""`mereon programs`: lists the shipped ASP programs, prints them, or copies them out to be edited."""

import argparse

from mereon.backends.solvers import program_loader
from mereon.cli.status import ANSWERED
from mereon.language.origins import InputError, suggestion
from mereon.render import exports


def main(options: argparse.Namespace) -> int:
    shipped = program_loader.shipped()
    names = [name.removesuffix(".lp") for name in options.names]
    for name in (name for name in names if name not in shipped):
        raise InputError(f"error: there is no program `{name}`{suggestion(name, shipped)}")
    if options.output:
        exports.write_new(options.output, {f"{name}.lp": program_loader.source(name) for name in names or shipped})
    elif names:
        print("\n".join(map(program_loader.source, names)), end="")
    for name in () if names or options.output else shipped:
        head = " ".join(line.lstrip("% ") for line in program_loader.source(name).partition("% Input:")[0].splitlines())
        print(f"{name:25} {head.partition('. ')[0].partition(': ')[0].rstrip('. ')}")
    return ANSWERED
