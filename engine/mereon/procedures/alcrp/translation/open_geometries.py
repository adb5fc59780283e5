"""Tells `joins.lp` where a geometry that is not stated has to lie, so that short-range roles need not try it
everywhere.

The test `distance(this.loc, that.loc) <= 15` *draws* its two geometries together. If one of them is stated, the other
can be put beside it, and then concerns only the nodes in that *vicinity*. The negation of the test draws nothing, since
it holds of whatever lies far away. A test of which neither is known *places* a geometry anywhere at all.
"""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import cast

from mereon.backends.domains import rcc8_labels
from mereon.backends.domains.join_conditions import conjuncts_of, proximity
from mereon.backends.domains.known_pairs import is_near
from mereon.language import concepts as c
from mereon.language.trees import find, rewrite
from mereon.procedures.alcrp.translation.concept_table import Atom, RegionTest, ValueCheck
from mereon.procedures.alcrp.translation.known_tests import GEOMETRIC, JoinedRole, KnownTests
from mereon.procedures.alcrp.translation.translator import ConceptTranslator


class OpenGeometries:
    """Writes the facts about the joined roles of one tableau that may have open ends."""

    def __init__(self, translator: ConceptTranslator, known: KnownTests) -> None:
        self._translator, self._known, self._vocabulary = translator, known, translator.vocabulary
        self._geometric = [feature for feature, kind in self._vocabulary.types.items() if kind in GEOMETRIC]

    def facts(self, roles: Sequence[int], concepts: Collection[int]) -> str:
        """For these roles, among these concepts."""
        return "".join(self._facts(roles, concepts)) if roles else ""

    def _facts(self, roles: Sequence[int], concepts: Collection[int]) -> Iterator[str]:
        table, has_value = self._translator.table, self._translator.has_value
        yield from (f"uncontained({role})." for role in roles)
        for concept in concepts:
            match table.entries[concept]:
                case Atom("name", str(), False):
                    yield f"passive({concept})."
        if near := list(filter(self.is_short_range, roles)):
            yield from (f"short_range({role})." for role in near)
            for name in self._geometric:
                feature = has_value(name)
                yield f"geometric({feature})."
                yield from (f"given({node},{feature})." for node in self._known.given[name])
            yield from (f"pinned({node})." for node in self._known.pinned)
            for concept in concepts:
                if check := self._known.check(concept):
                    yield from self._effect(concept, check)

    def is_short_range(self, role: int) -> bool:
        """Whether a role that is joined, or is one RCC8 test, never holds between geometries that lie far apart."""
        if isinstance(test := self._translator.table.entries[role], RegionTest):
            return not test.label & rcc8_labels.DC
        return is_near(self._formula(role), self._vocabulary)

    def can_tie(self, concept: int) -> bool:
        """Whether the concept is a test that can keep a geometry from lying far from all others."""
        if check := self._known.check(concept):
            return any(self._effect(concept, check))
        return isinstance(self._translator.table.entries[concept], RegionTest)

    def named_in(self, concept: int) -> set[int]:
        """The individuals whose values a test reads by name. It ties them whichever node it holds of."""
        slots = check.slots if (check := self._known.check(concept)) else ()
        return {self._translator.node(owner) for owner, _ in slots if isinstance(owner, c.Subject)}

    def mapped(self) -> set[int]:
        """The nodes that have some stated geometry."""
        return set(self._known.pinned).union(*(self._known.given[feature] for feature in self._geometric))

    def _formula(self, role: int) -> c.Formula:
        return cast(JoinedRole, self._known.join(role)).formula

    def _effect(self, concept: int, check: ValueCheck) -> Iterator[str]:
        """What a test does to the places of its geometries. One that takes only areas and lengths does nothing."""
        translator = self._translator

        def without_size(node: object) -> object:
            return c.Bound(node.name) if isinstance(node, c.Measure) and node.name in ("area", "length") else node

        formula = rewrite(check.formula, without_size)
        read = (check.slots[int(variable.name)] for variable in find(formula, c.Variable))
        placed = [(owner, feature) for owner, feature in read if feature in self._geometric]
        owners = [owner for owner, _ in placed]
        if not any(find(formula, kind) for kind in (c.Geometry, c.Shape)):
            if len(set(owners)) < 2:
                return
            if owners in (["this", "that"], ["that", "this"]) and len(check.slots) == 2:
                test = self._between_ends(concept, check)
                if is_near(c.Negation(test), self._vocabulary):
                    return
                if is_near(test, self._vocabulary):
                    this, that = (translator.has_value(dict(placed)[end]) for end in ("this", "that"))
                    yield f"draws({concept},{this},{that})."
                    return
        for owner, feature in placed:
            if isinstance(owner, c.Subject):
                where = f"node({translator.node(owner)})"
            else:
                where = "anyone" if isinstance(owner, int) else owner or "this"
            yield f"places({concept},{where},{translator.has_value(feature)})."

    def _between_ends(self, concept: int, check: ValueCheck) -> c.Formula:
        """What the concept says, as a formula about `this` and `that`."""
        chains = [c.Chain("this" if owner == "this" else "that", (), feature) for owner, feature in check.slots]
        test = rewrite(check.formula, lambda node: chains[int(node.name)] if isinstance(node, c.Variable) else node)
        return test if cast(Atom, self._translator.table.entries[concept]).positive else c.Negation(test)

    def vicinities(self, role: int, sites: set[int]) -> dict[int, set[int]]:
        """For each site, the nodes that have some stated geometry within a short-range role's reach of one of its."""
        known, reaches = self._known, set(self._reaches(self._formula(role)))
        found: dict[int, set[int]] = {site: set() for site in sites}
        for this, that, reach in product(self._geometric, self._geometric, reaches):
            lefts, rights = sites & known.stated([this]), known.stated([that])
            distance = c.Measure("distance", (c.Chain("this", (), this), c.Chain("that", (), that)))
            join = JoinedRole(c.Comparison((distance, reach), ("<=",)), (this,), (that,))
            pairs = None if find(reach, c.Chain) else known.true_pairs(join, lefts, rights)
            for site, node in product(lefts, rights) if pairs is None else pairs:
                found[site].add(node)
        return found

    def _reaches(self, formula: c.Formula) -> Iterator[c.Term]:
        """Distances, within one of which the two ends must lie."""
        for part in conjuncts_of(formula):
            if isinstance(part, c.Disjunction):
                yield from (reach for operand in part.operands for reach in self._reaches(operand))
            elif near := proximity(part, self._vocabulary.types):
                yield near.reach or c.Number(Fraction(0))
