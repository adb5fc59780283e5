"""Runs ASP that users wrote.

It reports errors with file, line and column, lists the atoms that a program uses so that only those are computed, and
gives the answer sets with the cheapest first.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import clingo
from clingo import ast

from mereon.backends.solvers import memory_watch
from mereon.language.origins import InputError, Origin

Argument = str | int | None  # None stands for whatever is not a constant
_OUTSIDE_TEXT = re.compile(r'%\*.*?\*%|%[^\n]*|"(?:[^"\\\n]|\\.)*"|([^\t-\r -~])', re.DOTALL)
_MESSAGE = re.compile(r"(.*?):(\d+):(\d+)[-\d:]*: (error|info|warning): (.*)", re.DOTALL)
_RESERVED = "_mereon"


class ProgramText(NamedTuple):
    """The text of a program, and the name by which messages refer to it."""

    name: str
    text: str


class UserModel(NamedTuple):
    """One answer set of a user's program, with its cost by falling priority."""

    atoms: list[clingo.Symbol]  # the shown ones
    marks: list[int]  # the numbers N for which `mark(N)` is shown
    cost: list[int]


def mark(number: int) -> str:
    return f"{_RESERVED}({number})"


def hidden(number: int) -> str:
    """An atom that no user's program can mean."""
    return f"{_RESERVED}_atom({number})"


def text(value: str) -> str:
    """As a string of ASP, which cannot hold a NUL."""
    return str(clingo.String(value.replace("\0", "\\u0000").encode("utf-8", "backslashreplace").decode()))


def plain(symbol: clingo.Symbol) -> tuple[str | int, ...]:
    """An atom as its name and its arguments."""

    def value(term: clingo.Symbol) -> str | int:
        return (
            term.number
            if term.type == clingo.SymbolType.Number
            else term.string
            if term.type == clingo.SymbolType.String
            else str(term)
        )

    return (symbol.name, *map(value, symbol.arguments)) if symbol.type == clingo.SymbolType.Function else (str(symbol),)


class _Atoms(ast.Transformer):
    def __init__(self) -> None:
        self.found: list[tuple[str, tuple[Argument, ...], Any]] = []

    def visit_SymbolicAtom(self, atom: Any) -> Any:
        for term in (one.symbol for one in atom.unpool()):
            if term.ast_type == ast.ASTType.Function:
                constants = (one.symbol if one.ast_type == ast.ASTType.SymbolicTerm else None for one in term.arguments)
                self.found.append(
                    (
                        term.name,
                        tuple(None if one is None else plain(clingo.Function("f", [one]))[1] for one in constants),
                        term.location.begin,
                    )
                )
        return atom


class UserProgram:
    """One or more texts, parsed as one program. Raises InputError. `warnings` collects clingo's remarks."""

    def __init__(self, sources: Sequence[ProgramText]) -> None:
        self.warnings: list[str] = []
        self.sources = sources
        self.statements: list[ast.AST] = []
        self._texts = dict(sources)
        for source in sources:
            self._parse(source)

    def _parse(self, source: ProgramText) -> None:
        for odd in (found for found in _OUTSIDE_TEXT.finditer(source.text) if found[1]):
            raise InputError.at(
                Origin(source.name, 1, source.text), "outside strings and comments ASP takes only ASCII", odd.start()
            )
        statements: list[ast.AST] = []
        with self._reporting(source.name) as logger:
            ast.parse_string(source.text, statements.append, logger=logger)
        is_first = source is self.sources[0]  # it keeps clingo's name for text, since renaming is slow
        self.statements += statements if is_first else map(_Relocated(source.name), statements)

    def origin(self, position: Any) -> Origin:
        """The line at a position that clingo gives."""
        name = self.sources[0].name if position.filename == "<string>" else position.filename
        lines = self._texts.get(name, "").split("\n")
        return Origin(name, position.line, "".join(lines[position.line - 1 : position.line]))

    @contextmanager
    def _reporting(self, name: str = "<string>") -> Iterator[Any]:
        messages: list[str] = []

        def located(message: str) -> str:
            if not (found := _MESSAGE.match(message)):
                return f"error: {message}"
            origin = self.origin(ast.Position(name if found[1] == "<string>" else found[1], int(found[2]), 0))
            cause = re.sub(r"\S+:\d+:[-\d:]+ note: ", "", " ".join(found[5].split()))
            return origin.report("error" if found[4] == "error" else "warning", cause, int(found[3]) - 1)

        try:
            yield lambda _, message: messages.append(message)
        except RuntimeError as error:
            raise InputError(located(next((one for one in messages if ": error: " in one), str(error)))) from None
        self.warnings += map(located, messages)

    def atoms(self) -> list[tuple[str, tuple[Argument, ...], Origin]]:
        atoms = _Atoms()
        for statement in self.statements:
            atoms(statement)
        return [(name, arguments, self.origin(position)) for name, arguments, position in atoms.found]

    @property
    def shows(self) -> bool:
        return any(one.ast_type == ast.ASTType.ShowSignature for one in self.statements)

    def check(self) -> None:
        """Find unsafe variables, without grounding anything."""
        self._grounded("", [], ())

    def _grounded(self, given: str, parts: Collection[str], options: Sequence[str]) -> clingo.Control:
        with self._reporting() as logger:
            control = clingo.Control(options, logger=logger)
            with ast.ProgramBuilder(control) as builder:
                for statement in self.statements:
                    builder.add(statement)
            control.add(given)
            memory_watch.ground(control, parts)
        return control

    def models(self, given: str, limit: int | None) -> Iterator[UserModel]:
        """Cheapest first. With a limit each cost is optimised in turn, so the rest is never listed."""
        control = self._grounded(given, ["base"], ["--models=0", "--opt-mode=optN", "--opt-strategy=usc"])
        ranks = any(one.ast_type == ast.ASTType.Minimize for one in self.statements)
        literals = (
            [atom.literal for atom in control.symbolic_atoms if not atom.is_fact and atom.literal] if ranks else []
        )
        count = 0
        while count != limit:
            seen = []
            with control.solve(yield_=True) as handle:
                for model in (model for model in handle if model.optimality_proven or not model.cost):
                    shown = model.symbols(shown=True)
                    marks = [one.arguments[0].number for one in shown if one.match(_RESERVED, 1)]
                    atoms = [one for one in shown if not str(plain(one)[0]).startswith(_RESERVED)]
                    yield UserModel(sorted(atoms), marks, model.cost)
                    seen += [[one if model.is_true(one) else -one for one in literals]] * bool(model.cost)
                    if (count := count + 1) == limit:
                        break
            if not seen:
                return
            with control.backend() as backend:
                for body in seen:
                    backend.add_rule([], body)


class _Relocated(ast.Transformer):
    """Text is parsed under the name `<string>`. This puts the file's name in its place."""

    def __init__(self, name: str) -> None:
        self._name = name

    def visit(self, ast: Any, *args: Any, **kwargs: Any) -> Any:
        changed: dict[str, Any] = self.visit_children(ast)
        if hasattr(ast, "location") and ast.location.begin.filename == "<string>":
            changed["location"] = type(ast.location)(*(end._replace(filename=self._name) for end in ast.location))
        return ast.update(**changed)
