"""Removes the `_` variables (blanks) from a pattern by rolling each tree of them up into a concept.

For example, `(?x, _y) : hasLake, _y : Deep` becomes `?x : hasLake some Deep`.
"""

from collections.abc import Iterable

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.assertions import conjuncts
from mereon.language.definitions import rooted
from mereon.language.roles import inverse
from mereon.language.trees import find, variables


def without_blanks(pattern: s.Pattern, individuals: Iterable[str]) -> s.Pattern:
    """A pattern that says the same, with the same variables in the same order. Its roles must be in normal form.

    That something exists is said of any subject of the pattern, or else of one of the knowledge base's `individuals`.
    Raises UndecidedError if the blanks form a cycle, or three of them meet in one test.
    """
    if not find(pattern, c.Blank):
        return pattern
    left = [_as_edge(part) for assertion in pattern for part in conjuncts(assertion)]

    def concept(blank: c.Subject) -> c.Concept:
        own = [one for one in left if blank in _ends(one)]
        left[:] = [one for one in left if one not in own]
        parts: list[c.Concept] = [c.Thing()]
        for one in own:
            if isinstance(one, s.Member):
                parts.append(one.concept)
            elif isinstance(one, s.Related):
                role, other = (one.role, one.target) if one.subject == blank else (inverse(one.role), one.subject)
                parts.append(c.Loop(role) if other == blank else c.Some(role, filler(other)))
        return c.And(tuple(parts))

    def filler(term: c.Subject) -> c.Concept:
        if not isinstance(term, c.Blank) or term in seen:
            return c.Nominal(term)
        seen.add(term)
        return concept(term)

    seen: set[c.Subject] = set()
    rolled: list[s.Assertion] = []
    while edge := next(
        (one for one in left if sum(isinstance(end, c.Blank) for end in _ends(one)) == 1 < len(_ends(one))), None
    ):
        assert isinstance(edge, s.Related)
        left.remove(edge)
        if isinstance(edge.subject, c.Blank):
            edge = s.Related(edge.target, edge.subject, inverse(edge.role))
        rolled.append(s.Member(edge.subject, c.Some(edge.role, filler(edge.target))))
    named: list[c.Subject] = [*find(pattern, c.Variable), *find(pattern, c.Individual)]
    named.append(c.Individual(next(iter(individuals), "")))
    while blank := next((end for one in left for end in _ends(one) if isinstance(end, c.Blank)), None):
        rolled.append(s.Member(named[0], c.Some(c.EVERYWHERE, filler(blank))))
    if find(result := (*left, *rolled), c.Blank):
        raise UndecidedError("beyond DL-Lite, Mereon decides only queries whose `_` variables form trees")
    if variables(result) == variables(pattern):
        return result
    return (*(s.Member(variable, c.Thing()) for variable in find(pattern, c.Variable)), *result)


def _ends(assertion: s.Assertion) -> tuple[c.Subject, ...]:
    if isinstance(assertion, s.Related):
        return assertion.subject, assertion.target
    return (assertion.subject,) if isinstance(assertion, s.Member) else ()


def _as_edge(assertion: s.Assertion) -> s.Assertion:
    """A test on a blank becomes a concept of it, or a role to the one other subject."""
    match assertion:
        case s.Member(subject, c.Bracket(formula)) if find(formula, c.Blank):
            return _as_edge(s.Holds(rooted(formula, {None: subject})))
        case s.Member(subject, c.Some(role, c.Nominal(c.Blank() as target))):
            return s.Related(subject, target, role)
        case s.Holds(formula) if blanks := find(formula, c.Blank):
            roots = [chain.root for chain in find(formula, c.Chain) if isinstance(chain.root, c.Subject)]
            other = next((root for root in (*blanks, *roots) if root != blanks[0]), None)
            if other is None:
                return s.Member(blanks[0], c.Bracket(rooted(formula, {blanks[0]: None})))
            return s.Related(other, blanks[0], c.FormulaRole(rooted(formula, {other: "this", blanks[0]: "that"})))
    return assertion
