"""Reads a pattern as a union of conjunctive queries over basic concepts, roles and tests on values.

`?x : hasLake some [depth > 3]` becomes one query, with a role atom from ?x to a new blank, a value atom for the depth
of that blank, and the test.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, product
from typing import cast

from mereon.backends.domains import topology
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.definitions import between, rooted
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.tables import InstanceTables

MAX_QUERIES = 256


@dataclass(frozen=True, slots=True)
class ConceptQueryAtom:
    """The atom of a query that puts a term into at least one of some basic concepts."""

    term: c.Subject
    options: frozenset[int]  # basic concepts, of which it has one


@dataclass(frozen=True, slots=True)
class RoleQueryAtom:
    """The atom of a query that puts two terms into a role."""

    term: c.Subject
    role: int  # 0 says that the two are the same
    target: c.Subject


@dataclass(frozen=True, slots=True)
class ValueAtom:
    """The atom of a query that says that a term has a value of a feature. The query's tests read that value."""

    term: c.Subject
    feature: str


QueryAtom = ConceptQueryAtom | RoleQueryAtom | ValueAtom
_Options = list[list[QueryAtom | c.Formula]]  # a disjunction of conjunctions


@dataclass(frozen=True, slots=True)
class ConjunctiveQuery:
    """Atoms that must all be matched, and tests that the values of its value atoms must pass."""

    atoms: tuple[QueryAtom, ...]
    tests: tuple[c.Formula, ...]  # each chain is a value atom: a term and a feature


def terms(atom: QueryAtom) -> tuple[c.Subject, ...]:
    return (atom.term, atom.target) if isinstance(atom, RoleQueryAtom) else (atom.term,)


def value_atoms(test: object) -> list[ValueAtom]:
    return [value_atom(chain) for chain in find(test, c.Chain)]


def value_atom(chain: c.Chain) -> ValueAtom:
    return ValueAtom(cast(c.Subject, chain.root), chain.feature)


class UnionQuery:
    """A pattern as conjunctive queries, of which any one may match.

    Raises UndecidedError for a pattern that says more than such a union can.
    """

    def __init__(self, tables: InstanceTables, pattern: s.Pattern) -> None:
        self._tables, self._axioms = tables, tables.axioms
        self._blanks = (c.Blank(str(number)) for number in count())
        self._negates = False
        named: _Options = [[ConceptQueryAtom(variable, frozenset([THING])) for variable in find(pattern, c.Variable)]]
        options = self._all([named, *map(self._assertion, pattern)])
        if self._negates and len(options) > 1:
            raise UndecidedError("rewriting has no rule for `not` together with `or`")
        self.queries = [self._minimal(_query(option)) for option in options]

    def _minimal(self, query: ConjunctiveQuery) -> ConjunctiveQuery:
        """Without the concept atoms that a role atom implies."""
        links = [atom for atom in query.atoms if isinstance(atom, RoleQueryAtom) and atom.role]
        ends = [(link.term, link.role) for link in links] + [(link.target, -link.role) for link in links]

        def is_implied(atom: QueryAtom) -> bool:
            lower = self._tables.saturation.lower(atom.options) if isinstance(atom, ConceptQueryAtom) else ()
            return any(term == atom.term and self._axioms.domain(role) in lower for term, role in ends)

        return ConjunctiveQuery(tuple(atom for atom in query.atoms if not is_implied(atom)), query.tests)

    def _all(self, parts: Iterable[_Options]) -> _Options:
        found: _Options = [[]]
        for part in parts:
            if len(found) * len(part) > MAX_QUERIES:
                raise UndecidedError(f"the pattern has more than {MAX_QUERIES} alternatives")
            found = [one + other for one, other in product(found, part)]
        return found

    def _assertion(self, assertion: s.Assertion) -> _Options:
        if isinstance(assertion, s.Member):
            return self._concept(assertion.subject, assertion.concept)
        if isinstance(assertion, s.Holds):
            return self._formula(assertion.formula)
        return self._role(assertion.subject, assertion.role, assertion.target)

    def _concept(self, term: c.Subject, concept: c.Concept) -> _Options:
        if (cases := self._axioms.cases(concept)) is not None:
            return [[ConceptQueryAtom(term, frozenset(cases))]]
        match concept:
            case c.Named(name):
                return self._concept(term, self._axioms.definitions[name])
            case c.And(operands):
                return self._all(self._concept(term, operand) for operand in operands)
            case c.Or(operands):
                return [option for operand in operands for option in self._concept(term, operand)]
            case c.Nominal(other):
                return [[RoleQueryAtom(term, 0, other)]]
            case c.Loop(role):
                return self._role(term, role, term)
            case c.Some(role, filler) | c.Counting("min", 1, ((role, filler),)):
                target = next(self._blanks)
                return self._all([self._role(term, role, target), self._concept(target, filler)])
            case c.Bracket(formula):
                return self._formula(rooted(formula, {None: term}))
            case c.Not(operand) if not isinstance(term, c.Blank) and (cases := self._axioms.cases(operand)) is not None:
                self._negates = True
                return [[ConceptQueryAtom(term, frozenset(self._tables.saturation.excluding(case))) for case in cases]]
        raise UndecidedError(f"rewriting has no rule for {printer.concept(concept)[:200]}")

    def _role(self, term: c.Subject, role: c.Role, target: c.Subject) -> _Options:
        if isinstance(role, c.FormulaRole):
            exist = [ConceptQueryAtom(end, frozenset([THING])) for end in (term, target)]
            return [[*exist, *option] for option in self._formula(between(role.formula, term, target))]
        number = self._axioms.role(role) or 0
        return [[RoleQueryAtom(target, -number, term) if number < 0 else RoleQueryAtom(term, number, target)]]

    def _formula(self, formula: c.Formula) -> _Options:
        if isinstance(formula, c.Conjunction) and not topology.relation(formula, self._tables.types):
            return self._all(map(self._formula, formula.operands))
        conjuncts: list[_Options] = []

        def reach(node: object) -> object:
            if not isinstance(node, c.Chain):
                return node
            term = cast(c.Subject, node.root)
            for role in map(self._axioms.vocabulary.normaliser.role, node.roles):
                conjuncts.append(self._role(term, role, term := next(self._blanks)))
            has = ConceptQueryAtom(term, frozenset([self._axioms.has(node.feature)]))
            conjuncts.append([[has if isinstance(formula, c.Defined) else ValueAtom(term, node.feature)]])
            return c.Chain(term, (), node.feature)

        test = rewrite(formula, reach)
        return self._all(conjuncts if isinstance(formula, c.Defined) else [*conjuncts, [[test]]])


def _query(parts: list[QueryAtom | c.Formula]) -> ConjunctiveQuery:
    """A blank that equals another term gives way to it."""
    while same := next(
        (one for one in parts if isinstance(one, RoleQueryAtom) and not one.role and _has_blank(one)), None
    ):
        old, new = terms(same) if isinstance(same.term, c.Blank) else terms(same)[::-1]
        rest = tuple(ConceptQueryAtom(new, frozenset([THING])) if one is same else one for one in parts)
        parts = list(rewrite(rest, lambda node, old=old, new=new: new if node == old else node))  # type: ignore[misc]
    distinct = [
        one
        for one in dict.fromkeys(parts)
        if not (isinstance(one, RoleQueryAtom) and not one.role and one.term == one.target)
    ]
    return ConjunctiveQuery(
        tuple(one for one in distinct if isinstance(one, QueryAtom)),
        tuple(one for one in distinct if not isinstance(one, QueryAtom)),
    )


def _has_blank(link: RoleQueryAtom) -> bool:
    return any(isinstance(term, c.Blank) for term in terms(link))
