"""The messages that pass between a client and its worker process."""

from typing import Literal, NamedTuple

from mereon.language.origins import Origin

# A request ends with a result or an error. Any number of the other events may come before.
EventKind = Literal["progress", "warning", "note", "questions", "result", "error"]


class Question(NamedTuple):
    """A task that the worker has parsed and checked, with what the client must know to ask it and show the answer."""

    text: str
    expect: bool
    lists_extensions: bool
    limit: int | None
    columns: tuple[str, ...]  # if its answer is a table
    origin: Origin
    tree: bytes  # pickled, since only the worker has the stack for a deep one
    procedure: str | None = None  # the only one that may answer it
