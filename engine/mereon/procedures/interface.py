"""The one door through which every task reaches a procedure.

A `Procedure` says which kinds of task it answers and which features of the language it supports. It is asked to
`prepare` only a task that passes both tests, with all roles in normal form. It may then still find the task `Unfit`,
for a reason that features cannot express, such as where in an axiom a construct stands. Otherwise it gives a `Plan`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Protocol

from mereon.kb.knowledge import Knowledge
from mereon.language import tasks as t
from mereon.language.answers import Answer, UndecidedError
from mereon.language.features import Feature


class Unfit(NamedTuple):
    """Why a procedure cannot take a task. The reason completes the sentence "it does not fit: ..."."""

    reason: str


class NoExplanationError(UndecidedError):
    """A plan has nothing to say to `why`. Another procedure may have."""


class Plan(ABC):
    """How one procedure will answer one task. Where it finds no proof, a method raises UndecidedError."""

    assumes_model = True
    """Whether its answers are proofs only once the facts are proved to be consistent."""

    @abstractmethod
    def describe(self) -> str:
        """The answer to `plan`: the logic, whether it is decided, and the method."""

    @abstractmethod
    def answer(self) -> Answer: ...

    def explain(self) -> list[str]:
        """The answer to `why`: the statements behind a proof, or a model. A note says which of the two it is."""
        raise NoExplanationError("`why` has no explanation for this kind of task")


class Context(Protocol):
    """What a procedure is given besides the task."""

    knowledge: Knowledge
    note: Callable[[str], None]  # takes a remark that goes with the answer
    warn: Callable[[str], None]

    def plan(self, task: t.Task, *, only: str | None = None, without: str | None = None) -> Plan:
        """For a question that arises on the way: the procedures that fit it, each tried in turn."""

    def about(self, knowledge: Knowledge) -> "Context":
        """The same for another knowledge base."""


class Procedure(ABC):
    """One way of answering tasks. `tasks/registry.py` lists them all, in the order in which they are tried."""

    name: str
    """What `--procedure` calls it."""

    tasks: tuple[type, ...]
    """The kinds of task that it answers."""

    supports: frozenset[Feature]
    """All that the task, and the statements that bear on it, may use."""

    uses_database = False
    """Whether it works in SQL.

    That is the only way for rows that stay in their database, and slow to start otherwise.
    """

    @abstractmethod
    def prepare(self, context: Context, task: t.Task) -> Plan | Unfit: ...

    def defers(self, knowledge: Knowledge, task: t.Task) -> bool:
        """Whether later procedures are quicker here. It then comes after them, and runs only if they find no proof."""
        return False
