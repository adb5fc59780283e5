"""Runs users' Datalog rules in pyDatalog, each set apart from all others, and refuses a cycle through negation."""

import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyDatalog import Logic, pyDatalog, pyParser

from mereon.language.answers import UndecidedError
from mereon.language.origins import InputError, Origin
from mereon.tasks.user_rules.predicates import Fact, Use, is_vocabulary

_LOCK = threading.RLock()  # some of pyDatalog's state is shared by all threads


class Datalog:
    """Datalog rules that can read what a knowledge base entails, through predicates such as `instance` and `related`.

    `fetch` gives the facts for some atoms of those predicates. Within `with`, this thread's pyDatalog is that of these
    rules, and afterwards it is as before.
    """

    def __init__(self, fetch: Callable[[list[Use]], Iterable[Fact]]) -> None:
        self._fetch = fetch
        self._logic: Any = None
        self._outer: list[Any] = []
        self._fetched: set[object] = set()
        self._origin = Origin("<datalog>", 1, "")

    def __enter__(self) -> "Datalog":
        _LOCK.acquire()
        self._outer.append(getattr(Logic.tl, "logic", None))
        Logic.tl.logic = self._logic = self._logic or Logic()
        return self

    def __exit__(self, *_: object) -> None:
        Logic.tl.logic = self._outer.pop() or Logic()
        _LOCK.release()

    def terms(self, names: str) -> list[Any]:
        """Variables and predicates for rules in Python, as in `X, near, rcc8 = rules.terms("X near rcc8")`."""
        return [pyParser.Term(name) for name in names.replace(",", " ").split()]

    def load(self, text: str, name: str = "<datalog>") -> None:
        """Add rules. The text is run as Python."""
        self._origin = Origin(name, 1, text)
        with self, self._located():
            pyParser.load(text if text.strip() else "pass", function=name)

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except (InputError, UndecidedError):
            raise
        except Exception as error:
            frames = [
                frame.lineno
                for frame in traceback.extract_tb(error.__traceback__)
                if frame.filename == self._origin.file
            ]
            line = (frames[-1] if frames else getattr(error, "lineno", None)) or 1
            cause = (
                getattr(error, "msg", None) or getattr(error, "message", None) or getattr(error, "value", None) or error
            )
            text = "".join(self._origin.text.splitlines()[line - 1 : line])
            raise InputError.at(Origin(self._origin.file, line, text), str(cause).strip()) from None

    def _clauses(self) -> list[Any]:
        return [clause for predicate in list(self._logic.Db.values()) for clause in predicate.clauses.values()]

    def _place(self, word: str) -> Origin:
        lines = self._origin.text.splitlines() or [""]
        number = next((at for at, line in enumerate(lines) if word in line and not line.lstrip().startswith("#")), 0)
        return Origin(self._origin.file, number + 1, lines[number])

    def uses(self) -> list[Use]:
        """The atoms of the vocabulary in the rules. Raises InputError if the rules have a cycle through negation."""
        needs: dict[str, set[str]] = {}
        denials, found = [], []
        for clause in self._clauses():
            for literal in clause.body:
                name = literal.pred.name.lstrip("~")
                needs.setdefault(clause.head.pred.name, set()).add(name)
                if name != literal.pred.name or literal.aggregate:
                    denials.append((clause.head.pred.name, name))
                constants = tuple(term.id if term.is_const() else None for term in literal.terms)
                found += [(name, constants, self._place(name))] * is_vocabulary(name, len(constants))
        for head, denied in denials:
            reached = [denied]
            for name in reached:
                reached += needs.get(name, set()).difference(reached)
            if head in reached:
                shown = next((name for name in (head, *reached) if not name.startswith("_pyD")), head).partition("[")[0]
                message = f"`{shown}` depends on its own negation or aggregate, which Datalog cannot evaluate; ASP can"
                raise InputError.at(self._place(shown), message, shown)
        return found

    def _prepare(self, more: Iterable[Use] = ()) -> None:
        new = [use for use in (*self.uses(), *more) if use[:2] not in self._fetched]
        for name, *arguments in self._fetch(new) if new else ():
            pyDatalog.assert_fact(name, *arguments)
        self._fetched.update(use[:2] for use in new)

    def ask(self, query: str) -> list[tuple[Any, ...]]:
        """The sorted bindings of the variables in a query such as `near(X, Y)`, and `[()]` for a plain yes."""
        with self, self._located():
            scope: dict[str, Any] = {}
            pyParser.add_symbols(compile(query, "<query>", "eval").co_names, scope)
            literals = getattr(goal := eval(query, scope), "literals", [goal])
            asked = (one.lua for one in literals)
            self._prepare(
                (
                    one.pred.name.lstrip("~"),
                    tuple(term.id if term.is_const() else None for term in one.terms),
                    self._origin,
                )
                for one in asked
                if is_vocabulary(one.pred.name.lstrip("~"), len(one.terms))
            )
            answer = pyDatalog.ask(query)
        return sorted(map(tuple, answer.answers), key=repr) if answer else []

    def derived(self) -> list[Fact]:
        """All facts of the predicates that the rules define, apart from those whose names start with `_`."""
        with self:
            heads = {(one.name, one.arity) for one in list(self._logic.Db.values()) if len(one.db) and not one.prim}
        found: list[Fact] = []
        for name, arity in sorted(heads):
            if name.endswith("]==") and not name.startswith("_"):
                keys = ", ".join(f"X{at}" for at in range(arity - 2))
                found += [(name.partition("[")[0], *row) for row in self.ask(f"{name.partition('[')[0]}[{keys}] == Y")]
            elif name.isidentifier() and not name.startswith("_") and not is_vocabulary(name, arity):
                found += [(name, *row) for row in self.ask(f"{name}({', '.join(f'X{at}' for at in range(arity))})")]
        return found
