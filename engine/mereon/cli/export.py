"""`mereon export`: writes the facts and rules behind one task as files for plain clingo."""

import argparse
from contextlib import closing

from mereon.cli.run import TaskRunner
from mereon.cli.status import ANSWERED
from mereon.language.origins import InputError
from mereon.render import exports


def main(options: argparse.Namespace) -> int:
    with closing(TaskRunner(options)) as run:
        if len(questions := run.load(run.client)) != 1:
            raise InputError("error: export needs exactly one task; give it with --ask")
        exports.write_new(
            options.output, files := run.client.request("export", questions[0]._replace(procedure=options.procedure))
        )
    print("\n".join(str(options.output / name) for name in files) or "this task needs no ASP program")
    return ANSWERED
