"""The `mereon` command. Each subcommand has a module whose `main(options)` returns the exit status."""

from mereon.cli.command import main

__all__ = ["main"]
