"""Lists the names that an ASP program uses, and how it uses them, from clingo's own syntax trees.

    gap(pair(X, Y)) :- near(X, Y), not known(X).

derives `gap/1`, builds the term `pair/2`, and reads `near/2` and `known/1`.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import cache
from typing import Any, NamedTuple

from clingo import SymbolType, ast
from clingo.ast import ASTType

from mereon.backends.solvers import program_loader

_DOCUMENTED = re.compile(r"\b([a-z]\w*)(?:/(\d+)|(?=\())")
_NESTED = re.compile(r"\([^()]*\)")


class PredicateSignature(NamedTuple):
    """A name with a number of arguments. Predicates, terms and program parts have separate names."""

    name: str
    arity: int
    kind: str = "predicate"  # or "term", or "program part"

    def __str__(self) -> str:
        return self.name if self.kind == "program part" else f"{self.name}/{self.arity}"


class Usage(Enum):
    """What a statement does with a name."""

    DERIVED = "in a head, or by #external"
    READ = "in a body or a condition"
    SHOWN = "by #show"
    DECLARED = "by #defined"
    NAMED = "as a term or a program part"


class Occurrence(NamedTuple):
    """One use of a name. `position` has the `filename`, `line` and `column` where it starts."""

    signature: PredicateSignature
    usage: Usage
    arguments: str
    position: Any
    is_positive: bool = False  # whether it is a plain atom of a body, without which the rule cannot fire


class ProgramOutline:
    """The occurrences of names in each statement of a program."""

    def __init__(self, statements: Iterable[ast.AST]) -> None:
        self.statements = [found for one in statements if (found := tuple(_occurrences(one, Usage.READ)))]
        self.occurrences = [one for statement in self.statements for one in statement]

    def signatures(self, *usages: Usage) -> set[PredicateSignature]:
        """Those that are used in one of these ways, or in any way if none is given."""
        return {one.signature for one in self.occurrences if not usages or one.usage in usages}


@cache
def shipped_outline(name: str) -> ProgramOutline:
    statements: list[ast.AST] = []
    ast.parse_string(program_loader.shipped_source(name), statements.append)
    return ProgramOutline(statements)


def header(name: str) -> str:
    """The comment that opens a shipped program, with its `Input:` and `Output:`."""
    return program_loader.shipped_source(name).partition("\n\n")[0]


@cache
def documented(name: str) -> frozenset[PredicateSignature]:
    """What the header writes as `p/2` or `p(X, Y)`. Inside another's parentheses that is a term."""
    text, found = header(name), set()
    for match in _DOCUMENTED.finditer(text):
        arguments = text[match.end() + 1 :]
        while _NESTED.search(arguments):
            arguments = _NESTED.sub("", arguments)
        arity = int(match[2]) if match[2] else arguments.partition(")")[0].count(",") + 1
        is_nested = text.count("(", 0, match.start()) > text.count(")", 0, match.start())
        found.add(PredicateSignature(match[1], arity, "term" if is_nested else "predicate"))
    return frozenset(found)


def _occurrences(node: Any, usage: Usage) -> Iterator[Occurrence]:
    kind = node.ast_type
    if kind in (ASTType.ShowSignature, ASTType.Defined, ASTType.ProjectSignature):
        if node.name:
            usage = Usage.DECLARED if kind == ASTType.Defined else Usage.SHOWN
            yield Occurrence(PredicateSignature(node.name, node.arity), usage, "", node.location.begin)
    elif kind == ASTType.Program:
        yield Occurrence(PredicateSignature(node.name, 0, "program part"), Usage.NAMED, "", node.location.begin)
    elif kind == ASTType.SymbolicAtom:
        yield from _atoms(node.symbol, usage)
    elif kind not in (ASTType.Variable, ASTType.SymbolicTerm):
        if kind == ASTType.Function and node.name and (arity := len(node.arguments)):
            yield Occurrence(PredicateSignature(node.name, arity, "term"), Usage.NAMED, "", node.location.begin)
        is_negated = kind == ASTType.Literal and node.sign != ast.Sign.NoSign
        for key in node.child_keys:
            if key == "head" or (kind == ASTType.External and key == "atom"):
                inner = Usage.DERIVED
            else:
                inner = Usage.READ if is_negated or key == "condition" else usage
            child = getattr(node, key)
            for one in [child] if isinstance(child, ast.AST) else child or ():
                found = _occurrences(one, inner)
                if key == "body" and _is_plain_atom(one):
                    found = (occurrence._replace(is_positive=True) for occurrence in found)
                yield from found


def _is_plain_atom(part: Any) -> bool:
    is_positive = part.ast_type == ASTType.Literal and part.sign == ast.Sign.NoSign
    return bool(is_positive and part.atom.ast_type == ASTType.SymbolicAtom)


def _atoms(term: Any, usage: Usage) -> Iterator[Occurrence]:
    """A pool such as `p(1; 2, 3)` is several atoms. Classical negation does not make another predicate."""
    kind = term.ast_type
    if kind == ASTType.Pool:
        for one in term.arguments:
            yield from _atoms(one, usage)
    elif kind == ASTType.UnaryOperation:
        yield from _atoms(term.argument, usage)
    elif kind == ASTType.Function:
        arguments = list(term.arguments)
        written = [str(one) for one in arguments]
        outer = ",".join(one.rpartition("(")[2] for one in written)  # the names of terms are occurrences of their own
        yield Occurrence(PredicateSignature(term.name, len(arguments)), usage, outer, term.location.begin)
        for argument, text in zip(arguments, written, strict=True):
            if "(" in text:
                yield from _occurrences(argument, usage)
    elif kind == ASTType.SymbolicTerm and term.symbol.type == SymbolType.Function:
        yield Occurrence(
            PredicateSignature(term.symbol.name, len(term.symbol.arguments)), usage, "", term.location.begin
        )
