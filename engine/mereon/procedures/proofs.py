"""The wording that the explanations of all procedures share."""

from collections.abc import Iterable

from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.origins import Located
from mereon.language.syntax.statement_printer import statement

Entry = Located[s.Statement]

SHOWN = 200  # characters of a statement, and lines of a model

# These name things, or are replaced by their rows. A proof takes them for granted.
_NO_PREMISES = (s.RoleDefinition, s.Declaration, s.Threshold, s.Table, s.Mapping)


def premises(entries: Iterable[Entry]) -> list[Entry]:
    """The statements that a proof can rest on, each once."""
    return [one for one in dict.fromkeys(entries) if s.is_logical(one.item) and not isinstance(one.item, _NO_PREMISES)]


def cited(entry: Entry) -> str:
    """A statement on one line, after its file and line."""
    text = " ".join(statement(entry.item).split("\n"))
    return f"{entry.origin}: {text if len(text) <= SHOWN else text[: SHOWN - 3] + '...'}"


def shortened(lines: list[str]) -> list[str]:
    return lines if len(lines) <= SHOWN else [*lines[:SHOWN], f"... and {len(lines) - SHOWN:,} more"]


def wants_model(task: t.Task) -> bool:
    """Whether a model makes its answer a yes. For other yes/no tasks a model is a counterexample."""
    return isinstance(task, t.Consistent | t.Satisfiable)


def proof_note(task: t.Task, has_statements: bool) -> str:
    cause = "these statements prove it" if has_statements else "it needs no statement"
    return f"{'no' if wants_model(task) else 'yes'}: {cause}"


def model_note(task: t.Task) -> str:
    verdict = "yes: this is a model" if wants_model(task) else "no: this is a counter-model"
    return f"{verdict}; what it does not say is false"
