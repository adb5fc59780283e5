"""Decides `entails "file"`, by trying to refute the denial of each statement in the file.

A role axiom becomes an inclusion with a fresh concept name X, and a tree of blank nodes becomes one concept:

    role r <= s    is entailed exactly if    r some X <= s some X    is
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import cast

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.syntax.statement_printer import statement as spell
from mereon.language.trees import individuals
from mereon.language.vocabulary import BLANK, LITERAL, Vocabulary
from mereon.procedures.alcrp.reasoner import Reasoner

_MARK = c.Named("\0")  # a concept name that nothing else uses


def questions(
    statements: Sequence[s.Statement], vocabulary: Vocabulary
) -> tuple[list[s.Facts | s.Inclusion], list[UndecidedError]]:
    """Assertions and concept inclusions that say what the statements say, and an error for each that has none."""
    assertions = [one for statement in statements if isinstance(statement, s.Facts) for one in statement.pattern]
    individual = c.Not(c.Bracket(c.Defined(c.Chain(None, (), LITERAL)))) if vocabulary.literal_roles else c.Thing()
    found: list[s.Facts | s.Inclusion] = []
    doubts = []
    for one in (*(one for one in statements if not isinstance(one, s.Facts)), *_rolled_up(assertions, individual)):
        try:
            found += [one] if isinstance(one, s.Facts) else [s.Inclusion(*pair) for pair in _inclusions(one)]
        except UndecidedError as error:
            doubts.append(error)
    return found, doubts


def refutations(reasoner: Reasoner, statement: s.Statement) -> list[int]:
    """The assumptions that are all refuted exactly if the statement is entailed."""
    if isinstance(statement, s.Facts):
        nodes = reasoner.mentioned(statement)
        return [reasoner.tableau.denial(reasoner.translator.claim(part), nodes) for part in statement.pattern]
    return [reasoner.counterexample(below, above) for below, above in _inclusions(statement)]


def _inclusions(statement: s.Statement) -> Iterator[tuple[c.Concept, c.Concept]]:
    match statement:
        case s.Inclusion(below, above):
            yield below, above
        case s.Equivalence(left, right):
            yield from ((left, right), (right, left))
        case s.View(name, concept):
            yield from _inclusions(s.Equivalence(c.Named(name), concept))
        case s.RoleInclusion(lower, upper):
            yield c.Some(lower, _MARK), c.Some(upper, _MARK)
        case s.RoleChain(steps, upper):
            yield (
                reduce(lambda filler, step: c.Some(step, filler), reversed(steps), cast(c.Concept, _MARK)),
                c.Some(upper, _MARK),
            )
        case s.PlainRole(name, ends, transitive):
            role = c.RoleName(name)
            yield from [(c.Some(role, c.Some(role, _MARK)), c.Some(role, _MARK))] * transitive
            if ends:
                yield c.Some(role, c.Thing()), ends[0]
                yield c.Thing(), c.Only(role, ends[1])
        case _:
            raise UndecidedError(f"Mereon has no procedure for the entailment of: {spell(statement)}")


def _rolled_up(assertions: Sequence[s.Assertion], individual: c.Concept) -> Iterator[s.Statement]:
    """A blank node of OWL says that something exists. A tree of them becomes one concept."""
    about: defaultdict[str, list[s.Member | s.Related]] = defaultdict(list)
    for assertion in assertions:
        if not isinstance(assertion, s.Holds) and any(map(_is_blank, individuals(assertion))):
            about[assertion.subject.name].append(assertion)
        else:
            yield s.Facts((assertion,))
    parents = Counter(one.target.name for group in about.values() for one in group if isinstance(one, s.Related))

    def concept(name: str) -> c.Concept:
        parts: list[c.Concept] = [individual]
        for one in about.pop(name, ()):
            if isinstance(one, s.Member):
                parts.append(one.concept)
            else:
                tree = _is_blank(one.target.name) and parents[one.target.name] == 1
                parts.append(c.Some(one.role, concept(one.target.name) if tree else c.Nominal(one.target)))
        return c.And(tuple(parts))

    for root in [name for name in about if not _is_blank(name) or name not in parents]:
        whole = concept(root)
        if any(map(_is_blank, individuals(whole))):
            yield s.Unsupported("blank nodes that do not form a tree")
        else:
            yield (
                s.Inclusion(c.Thing(), c.Some(c.EVERYWHERE, whole))
                if _is_blank(root)
                else s.Facts((s.Member(c.Individual(root), whole),))
            )
    if about:
        yield s.Unsupported("blank nodes that do not form a tree")


def _is_blank(name: str) -> bool:
    return name.startswith(BLANK)
