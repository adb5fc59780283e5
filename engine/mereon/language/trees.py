"""Walks, searches and rewrites any syntax tree: a concept, a formula, a statement or a task."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate
from typing import Any, TypeVar

from mereon.language.concepts import (
    And,
    Chain,
    Concept,
    Counting,
    Fixpoint,
    Individual,
    Not,
    Only,
    Or,
    RoleName,
    Some,
    Variable,
)

T = TypeVar("T")


def walk(tree: object) -> Iterator[object]:
    """Yield every node, parents first, from left to right."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, tuple):
            stack.extend(reversed(node))
        elif (fields := getattr(type(node), "__match_args__", None)) is not None:
            yield node
            stack.extend(getattr(node, field) for field in reversed(fields))


def find(tree: object, kind: type[T]) -> list[T]:
    """The distinct nodes of one kind, in order of first appearance."""
    return list(dict.fromkeys(node for node in walk(tree) if isinstance(node, kind)))


def rewrite(tree: T, change: Callable[[Any], Any]) -> T:
    """Rebuild a tree from its leaves up, passing each node through `change`."""

    def visit(node: Any) -> Any:
        if isinstance(node, tuple):
            return tuple(map(visit, node))
        fields = getattr(type(node), "__match_args__", None)
        if fields is None:
            return node
        return change(type(node)(*(visit(getattr(node, field)) for field in fields)))

    result: T = visit(tree)
    return result


def signed(tree: Concept, positive: bool, kind: type[T]) -> Iterator[tuple[T, bool]]:
    """The outermost concepts of one kind, each with whether it stands under an even number of negations."""
    inner: list[tuple[Concept, bool]] = []
    if isinstance(tree, kind):
        yield tree, positive
        return
    match tree:
        case Not(operand):
            inner = [(operand, not positive)]
        case And(operands) | Or(operands):
            inner = [(operand, positive) for operand in operands]
        case Some(_, part) | Only(_, part) | Fixpoint(_, _, part):
            inner = [(part, positive)]
        case Counting(bound, _, alternatives):
            signs = [positive] * (bound != "max") + [not positive] * (bound != "min")
            inner = [(filler, sign) for _, filler in alternatives for sign in signs]
    for part, sign in inner:
        yield from signed(part, sign, kind)


def variables(tree: object) -> tuple[str, ...]:
    return tuple(variable.name for variable in find(tree, Variable))


def individuals(tree: object) -> tuple[str, ...]:
    return tuple(individual.name for individual in find(tree, Individual))


def substitute(tree: T, binding: Mapping[str, str]) -> T:
    """Put individuals in the place of the variables that have one."""

    def change(node: object) -> object:
        return Individual(binding[node.name]) if isinstance(node, Variable) and node.name in binding else node

    return rewrite(tree, change)


def anchor(tree: T) -> T:
    """Read the first name of each chain that has no root as an individual, as in `ann.age`."""

    def change(node: object) -> object:
        match node:
            case Chain(None, (RoleName(name), *roles), feature):
                return Chain(Individual(name), tuple(roles), feature)
        return node

    return rewrite(tree, change)


def depth(text: str) -> int:
    """How deep its parentheses nest."""
    return max(accumulate(1 if bracket == "(" else -1 for bracket in re.findall(r"[()]", text)), default=0)
