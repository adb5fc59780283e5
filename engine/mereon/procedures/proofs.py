"""What the explanations of all procedures share: which statements are premises, and how they are cited."""

import re
from collections.abc import Iterable

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.conflict_lists import Citation
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.syntax.statement_printer import statement
from mereon.language.trees import rewrite

Entry = Located[s.Statement]

SHOWN = 200  # characters of a statement, and lines of a model
_GEOMETRY = 60  # characters of WKT that are cited in full

# These name things, or are replaced by their rows. A proof takes them for granted.
_NO_PREMISES = (s.RoleDefinition, s.Declaration, s.Threshold, s.Table, s.Mapping)


def premises(entries: Iterable[Entry]) -> list[Entry]:
    """The statements that a proof can rest on, each once."""
    logical = (one for one in dict.fromkeys(entries) if s.is_logical(one.item))
    return [one for one in logical if not isinstance(one.item, _NO_PREMISES) or closed_by(one.item)]


def closed_by(statement: s.Statement) -> tuple[str, ...]:
    """The names that the statement declares to be closed."""
    return statement.names if isinstance(statement, s.Declaration) and statement.kind == "closed" else ()


def closures_apart(entries: Iterable[Entry]) -> list[Entry]:
    """With `closed A, B` as two statements, since a proof may need only one of the names."""
    found: list[Entry] = []
    for entry in entries:
        found += [Located(s.Declaration("closed", (name,)), entry.origin) for name in closed_by(entry.item)] or [entry]
    return found


def closures_joined(entries: Iterable[Entry]) -> list[Entry]:
    """With the closed names of one declaration together again."""
    found: list[Entry] = []
    for entry in entries:
        if found and found[-1].origin == entry.origin and (names := closed_by(entry.item)):
            entry = Located(s.Declaration("closed", closed_by(found.pop().item) + names), entry.origin)
        found.append(entry)
    return found


def _outline(node: object) -> object:
    """A long geometry is cut down to its type and its first point."""
    if not isinstance(node, c.Geometry) or len(text := printer.wkt(node.data)) <= _GEOMETRY:
        return node
    start = re.sub(r"(\.\d{5})\d+", r"\1", text.partition(",")[0].rstrip(")"))
    return c.Geometry(start + ", ..." * ("," in text) + ")" * start.count("("))


def citation(entry: Entry) -> Citation:
    text = " ".join(statement(rewrite(entry.item, _outline)).split("\n"))
    origin = entry.origin
    return Citation(origin.file, origin.line, origin.row, text if len(text) <= SHOWN else text[: SHOWN - 3] + "...")


def cited(entry: Entry) -> str:
    """A statement on one line, after its file and line."""
    return str(citation(entry))


def shortened(lines: list[str], most: int = SHOWN) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"... and {len(lines) - most:,} more"]


def wants_model(task: t.Task) -> bool:
    """Whether a model makes its answer a yes. For other yes/no tasks a model is a counterexample."""
    return isinstance(task, t.Consistent | t.Satisfiable)


def proof_note(task: t.Task, has_statements: bool) -> str:
    cause = "these statements prove it" if has_statements else "it needs no statement"
    return f"{'no' if wants_model(task) else 'yes'}: {cause}"


def model_note(task: t.Task) -> str:
    verdict = "yes: this is a model" if wants_model(task) else "no: this is a counter-model"
    return f"{verdict}; what it does not say is false"
