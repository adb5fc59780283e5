"""The `mereon` command: its arguments, and how it ends."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from mereon.cli.status import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, UNKNOWN
from mereon.kb.settings import MAX_GROUND
from mereon.worker import launching

_FORMATS = ("text", "table", "json", "csv", "geojson")


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = 0
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")
    return seconds


def _megabytes(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of megabytes")
    return int(text)


def _add_solving(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--programs", metavar="DIR", help="use the ASP programs there in place of the shipped ones")
    about = f"give up a ground program that needs more memory (default {MAX_GROUND})"
    parser.add_argument("--max-ground", metavar="MB", type=_megabytes, default=MAX_GROUND, help=about)


def _add_knowledge(parser: argparse.ArgumentParser, files: str) -> None:
    parser.add_argument("files", metavar="FILE", nargs=files, type=Path)
    parser.add_argument("--timeout", metavar="SECONDS", type=_seconds, help="limit the loading, and each task")
    parser.add_argument(
        "--database", metavar="URL", help="run SQL on duckdb (the default), postgresql://... or spark://..."
    )
    parser.add_argument("--views", metavar="FILE", help="keep materialised views here for later runs")
    parser.add_argument(
        "--rules", metavar="FILE", action="append", default=[], help="your own .lp or .dl rules, for `answers`"
    )
    about = "answer by this procedure alone, such as tableau, rewriting or containment, or say why it does not fit"
    parser.add_argument("--procedure", metavar="NAME", help=about)
    _add_solving(parser)
    parser.set_defaults(ask=None, format=None, full=False, output=None, report=None)


def _add_run(run: argparse.ArgumentParser) -> None:
    _add_knowledge(run, "+")
    run.add_argument("--ask", metavar="TASK", action="append", help="answer this task instead; may be repeated")
    forms = run.add_mutually_exclusive_group()
    forms.add_argument(
        "--json", dest="format", action="store_const", const="json", help="print one JSON object a line for each task"
    )
    forms.add_argument("--format", choices=_FORMATS, help="csv and geojson take one task that has rows")
    run.add_argument("--output", metavar="FILE", type=Path, help="write the answers here; its ending sets the format")
    run.add_argument("--report", metavar="FILE.html", type=Path, help="also write a page with a map and drawings")
    run.add_argument("--full", action="store_true", help="do not shorten the overview of many extensions")


def _add_rcc8(rcc8: argparse.ArgumentParser) -> None:
    rcc8.add_argument("file", metavar="FILE.csp", type=Path, help="networks in the format of GQR or SparQ")
    rcc8.add_argument("--json", action="store_true", help="print one JSON object a line for each network")
    rcc8.add_argument("--scenario", action="store_true", help="give one solution of a consistent network")
    rcc8.add_argument(
        "--labels", nargs="?", const="all", choices=("all", "stated"), help="give the minimal labels of these pairs"
    )
    rcc8.add_argument("--conflict", action="store_true", help="give a minimal conflict in an inconsistent network")
    rcc8.add_argument("--calculus", metavar="FILE.lp", help="use this composition table in place of RCC8")
    _add_solving(rcc8)
    rcc8.add_argument("--timeout", metavar="SECONDS", type=_seconds, help="limit each network")


def _arguments(words: Sequence[str] | None) -> argparse.Namespace:
    epilog = "Exit status: 0 all answered, 1 an expect failed, 2 bad input, 3 some answer unknown."
    parser = argparse.ArgumentParser(prog="mereon", description="A reasoner for knowledge about space.", epilog=epilog)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", epilog=epilog)

    _add_run(command("run", "load files as one knowledge base, and answer their tasks"))
    _add_knowledge(command("shell", "add, retract and ask, line by line"), "*")
    _add_rcc8(command("rcc8", "decide networks of RCC8 relations"))
    _add_knowledge(export := command("export", "write the facts and rules of a task for plain clingo"), "+")
    export.add_argument("--ask", metavar="TASK", action="append", help="the task, unless the files have just one")
    export.add_argument("--output", metavar="DIR", type=Path, required=True)
    programs = command("programs", "list the shipped ASP programs, print them, or copy them out")
    programs.add_argument("names", metavar="NAME", nargs="*")
    programs.add_argument("--output", metavar="DIR", type=Path, help="copy them there")
    options = parser.parse_args(words)
    if "format" in options and not options.format:
        ending = options.output.suffix.lower()[1:] if options.output and options.command == "run" else ""
        options.format = ending if ending in _FORMATS else "text"
    return options


def main(words: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _arguments(words)
    if options.command != "programs":
        launching.fork_early()
    from mereon.language.answers import UndecidedError
    from mereon.language.origins import InputError

    try:
        status: int = import_module(f"mereon.cli.{options.command}").main(options)
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except UndecidedError as error:
        print(f"error: {error}", file=sys.stderr)
        return UNKNOWN
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    finally:
        gc.freeze()  # spares the collections at exit
    return status
