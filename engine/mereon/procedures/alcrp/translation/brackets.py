"""Turns a bracket into a concept: steps along its chains, then tests on the values that they reach.

Each occurrence of a chain picks its own value, so a bracket splits over `and` and `or` into its atoms.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from mereon.backends.domains import topology
from mereon.backends.domains.topology import Region, RegionRelation
from mereon.language import concepts as c
from mereon.language.trees import find, rewrite
from mereon.procedures.alcrp.theories.geometric_checks import geometric_check
from mereon.procedures.alcrp.translation.concept_table import BOTTOM, CONSTANT, KEEP, START, SWAP, TWICE, ValueCheck

if TYPE_CHECKING:
    from mereon.procedures.alcrp.translation.translator import ConceptTranslator


class Brackets:
    """Enters formulas into a translator's table.

    For example, `[owner.age > 17]` becomes `owner some (has an age and passes the check "its age > 17")`.
    """

    def __init__(self, translator: ConceptTranslator) -> None:
        self._translator = translator
        self._table = translator.table

    def concept(self, formula: c.Formula, positive: bool = True) -> int:
        """The concept for `[formula]`, or for `[not formula]`."""
        table = self._table
        if relation := topology.relation(formula, self._translator.vocabulary.types):
            return self._relate(relation if positive else relation.denied())
        match formula:
            case c.Negation():
                return self.concept(formula.operand, not positive)
            case c.Defined():
                return self._defined(formula.chain) if positive else BOTTOM
            case c.Conjunction() | c.Disjunction():
                parts = [self.concept(operand, positive) for operand in formula.operands]
                if isinstance(formula, c.Conjunction) == positive:
                    return table.all_of(parts)
                return table.all_of([*self._all_defined(formula), table.any_of(parts)])
            case c.Comparison(operands, operators) if len(operators) > 1 and self._is_pairwise(formula):
                steps = zip(operators, pairwise(operands), strict=True)
                return self.concept(
                    c.Conjunction(tuple(c.Comparison(pair, (symbol,)) for symbol, pair in steps)), positive
                )
        return self._check(formula, positive)

    def _all_defined(self, formula: c.Formula) -> list[int]:
        return [self._defined(chain) for chain in find(formula, c.Chain)]

    def _defined(self, chain: c.Chain) -> int:
        return self._at_owner(chain, self._translator.has_value(chain.feature))

    def _at_owner(self, chain: c.Chain, concept: int) -> int:
        """Some node that the chain's roles reach has the concept."""
        table = self._table
        concept = self._along(chain, concept)
        if isinstance(chain.root, c.Subject):
            return table.move(("to", self._translator.node(chain.root)), concept)
        if chain.root is None:
            return concept
        return table.first(concept) if chain.root == "this" else table.move(SWAP, table.first(concept))

    def _along(self, term: Region, concept: int) -> int:
        for role in reversed(term.roles if isinstance(term, c.Chain) else ()):
            concept = self._translator.some(role, concept)
        return concept

    def _is_pairwise(self, formula: c.Comparison) -> bool:
        """Whether it compares shapes or images, and no role can give its middle operand two values."""
        types, middle = self._translator.vocabulary.types, formula.operands[1]
        if isinstance(middle, c.Chain):
            return types[middle.feature] not in c.ORDERED_TYPES and not any(
                one.roles for one in find(formula.operands[1:-1], c.Chain)
            )
        return isinstance(middle, c.Geometry | c.Shape | c.QuotedConstant)

    def _check(self, formula: c.Formula, positive: bool) -> int:
        table = self._table
        chains: list[c.Chain] = []

        def variable(node: object) -> object:
            if not isinstance(node, c.Chain):
                return node
            if node.roles or node not in chains:
                chains.append(node)
            return c.Variable(str(len(chains) - 1 - chains[::-1].index(node)))

        def check(owners: Iterable[c.Subject | str | int | None]) -> int:
            slots = tuple(zip(owners, (chain.feature for chain in chains), strict=True))
            atom = table.atom("check", key := ValueCheck(template, slots))
            if geometric := geometric_check(key, self._translator.vocabulary.types):
                for concept, sign in ((atom, True), (table.negate(atom), False)):
                    table.traits[concept] = geometric.traits(concept, sign)
            return atom if positive else table.negate(atom)

        template = rewrite(formula, variable)
        if len(chains) == 1:
            return self._at_owner(
                chains[0], table.all_of([self._translator.has_value(chains[0].feature), check([None])])
            )
        if not any(chain.roles for chain in chains):
            return table.all_of([*map(self._defined, chains), check(chain.root for chain in chains)])
        concept = check(range(len(chains)))
        for chain in reversed(chains):
            has_value = table.first(self._translator.has_value(chain.feature))
            concept = self._along(chain, table.all_of([has_value, table.move(KEEP, concept)]))
            root = chain.root or "this"
            concept = table.move(
                (root, 0) if isinstance(root, str) else ("visit", self._translator.node(root)), concept
            )
        return table.move(START, concept)

    def _relate(self, relation: RegionRelation) -> int:
        table = self._table
        start, end = self._start(relation.left), self._start(relation.right)
        if (isinstance(start, int) and not isinstance(end, int)) or (start, end) == ("that", "this"):
            relation, start, end = relation.flipped(), end, start
        left, label, right = relation
        concept = table.move(SWAP, table.test(self._feature(left), label, self._feature(right)))
        concept = self._along(left, table.move(SWAP, self._along(right, concept)))
        if isinstance(end, int):
            concept = table.move(("beside", end), concept)
        elif start == end:
            concept = table.move(TWICE, concept)
        if isinstance(start, int):
            return table.move(("to", start), concept)
        return table.move(SWAP, concept) if start == "that" else concept

    def _start(self, term: Region) -> int | str | None:
        if not isinstance(term, c.Chain):
            return self._translator.constant(term)
        return self._translator.node(term.root) if isinstance(term.root, c.Subject) else term.root

    def _feature(self, term: Region) -> int:
        return CONSTANT if not isinstance(term, c.Chain) else self._translator.has_value(term.feature)
