"""Finds the axioms that define a concept name, and applies the formula of a defined role to individuals."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, rewrite, walk

MAX_UNFOLDED = 10_000  # parts of a concept
Equation = tuple[c.Concept, c.Concept]


def equation(statement: s.Statement) -> Equation | None:
    """Both sides, a name first."""
    match statement:
        case s.View(name, concept):
            return c.Named(name), concept
        case s.Equivalence(left, right):
            return (right, left) if isinstance(right, c.Named) and not isinstance(left, c.Named) else (left, right)
    return None


def inclusions(statement: s.Statement, definitions: Mapping[str, c.Concept]) -> list[Equation]:
    """What an axiom puts below what, unless it is one of these definitions."""
    if isinstance(statement, s.Inclusion):
        return [(statement.below, statement.above)]
    if not (pair := equation(statement)) or (isinstance(pair[0], c.Named) and definitions.get(pair[0].name) == pair[1]):
        return []
    return [pair, (pair[1], pair[0])]


def acyclic(equations: Iterable[Equation]) -> dict[str, c.Concept]:
    """The first definition of each name, unless that is cyclic. A name comes after those that it uses."""
    bodies = {left.name: right for left, right in reversed(list(equations)) if isinstance(left, c.Named)}
    uses = {name: [used.name for used in find(body, c.Named)] for name, body in bodies.items()}
    while True:
        try:
            return {name: bodies[name] for name in TopologicalSorter(uses).static_order() if name in uses}
        except CycleError as error:
            del uses[error.args[1][0]]


def unfoldable(equations: Iterable[Equation]) -> dict[str, c.Concept]:
    """The same for procedures that write definitions out: without synonyms, and without those that grow too large."""
    found, sizes = {}, dict[str, int]()
    for name, body in acyclic(pair for pair in equations if not isinstance(pair[1], c.Named)).items():
        size = sum(sizes.get(node.name, 1) if isinstance(node, c.Named) else 1 for node in walk(body))
        sizes[name] = min(size, MAX_UNFOLDED + 1)
        if size <= MAX_UNFOLDED:
            found[name] = body
    return found


def rooted(formula: c.Formula, roots: Mapping[object, c.Subject | str | None]) -> c.Formula:
    """With chains that start elsewhere: `roots` maps None, `this`, `that` or a subject."""

    def change(node: object) -> object:
        if isinstance(node, c.Chain) and node.root in roots:
            return c.Chain(roots[node.root], node.roles, node.feature)  # type: ignore[arg-type]
        return node

    return rewrite(formula, change)


def between(formula: c.Formula, subject: c.Subject | str, target: c.Subject | str) -> c.Formula:
    """What a role's formula says of a pair."""
    return rooted(formula, {"this": subject, "that": target})


def as_formula(assertion: s.Assertion) -> c.Formula | None:
    """An assertion in normal form as a formula whose chains start at subjects, if it is a bracket or a defined role."""
    match assertion:
        case s.Member(subject, c.Bracket(formula)):
            return rooted(formula, {None: subject})
        case s.Related(subject, target, c.FormulaRole(formula)):
            return between(formula, subject, target)
    return assertion.formula if isinstance(assertion, s.Holds) else None
