"""Translates the axioms that put a defined role below another role.

`role touches <= near` says of whatever has a `loc`: each of my successors by `touches` is one by `near`. That is a
value restriction, which the programs apply to the pairs that the map relates and to no others.

Below a transitive role, the edges that this makes would be closed under transitivity, which on a map gives all pairs.
So there they stay *steps*, which only restrictions follow, unless an axiom needs the edges themselves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.roles import inverse, plain_name
from mereon.language.trees import find
from mereon.procedures.alcrp.translation.concept_table import ALONE, SWAP, TOP, TWICE, Atom, Line, Move
from mereon.procedures.role_hierarchy import RoleHierarchy

if TYPE_CHECKING:
    from mereon.procedures.alcrp.translation.translator import ConceptTranslator


class DefinedSubroles:
    """`below` has, for each plain role or inverse in normal form, the defined roles that it includes."""

    def __init__(self, translator: ConceptTranslator, statements: Sequence[s.Statement]) -> None:
        self._translator, self._table = translator, translator.table
        self.below: dict[c.Role, list[c.Role]] = {}
        self.asks_for_paths = False  # whether a defined role is below, or excludes, one whose formula follows roles
        self._axioms: defaultdict[int, list[int]] = defaultdict(list)  # by trigger
        self._steps: defaultdict[c.Role, list[tuple[int, str]]] = defaultdict(list)  # each with its direction
        normal = translator.vocabulary.normaliser.role
        pairs = [(normal(one.below), normal(one.above)) for one in statements if isinstance(one, s.RoleInclusion)]
        self._stated = [(lower, upper) for lower, upper in pairs if not plain_name(lower) and plain_name(upper)]
        plain = [pair for pair in pairs if all(map(plain_name, pair))] if self._stated else []
        self._hierarchy = RoleHierarchy(plain, (), inverse)
        for lower, upper in self._stated:
            for role in self._hierarchy.above(upper):
                self.below.setdefault(role, []).append(lower)
                self.below.setdefault(inverse(role), []).append(inverse(lower))
        self._table.describers.append(self._describe)

    def imply(self, role: int, consequence: int) -> None:
        """Every pair in a defined role has a concept of pairs."""
        table = self._table
        trigger = next(iter(self._translator.closed.features(role, "this")), TOP)
        individual = table.first(self._translator.individuality)
        filler = table.any_of([table.move(SWAP, consequence), table.negate(individual)])
        self._axioms[trigger].append(
            table.any_of([table.move(TWICE, table.only(role, filler)), table.negate(individual)])
        )
        formulas = table.formulas.get(consequence), table.formulas.get(table.negations.get(consequence, TOP))
        self.asks_for_paths |= any(chain.roles for chain in find(formulas, c.Chain))

    def add_plain_inclusions(self) -> None:
        """Call it when all other axioms are in, before the role hierarchy is worked out."""
        translator, table = self._translator, self._table
        for lower, upper in self._stated:
            step, above = table.atom("role", (lower, upper)), self._hierarchy.above(upper)
            self.imply(translator.role(lower), step)
            ends = [(one, "forward") for one in above] + [(inverse(one), "backward") for one in above]
            roles: dict[c.Role, int] = {tree: translator.role(tree) for tree, _ in ends if isinstance(tree, c.RoleName)}
            roles |= {
                inverse(tree): one
                for tree, role in roles.items()
                for one in table.inverses
                if table.inverses[one] == role
            }
            if table.transitive.isdisjoint(roles.values()) or not all(map(self._only_restrictions_see, roles.values())):
                table.inclusions.append((step, translator.role(upper)))
                continue
            for tree, way in ends:
                self._steps[tree].append((step, way))
                axioms = table.axioms.get(roles[tree], []) if tree in roles else []
                table.axioms[step] += axioms if way == "forward" else [table.move(SWAP, one) for one in axioms]

    def _only_restrictions_see(self, role: int) -> bool:
        """Whether the role's axioms speak of one end of an edge at a time, and no other rule reads its edges."""
        table = self._table
        entries = (table.entries[axiom] for axiom in table.axioms.get(role, ()))
        return (
            table.kind(role) in ("role", "inverse")
            and all(isinstance(entry, Move) and entry.where == ("beside", ALONE) for entry in entries)
            and not any(role in chain for chain in table.chains)
            and not self._translator.closed.is_closed(role)
        )

    def defined_below(self, role: int) -> list[int]:
        """The defined roles that a plain role includes."""
        tree = self._tree(role)
        return [*map(self._translator.role, self.below.get(tree, ()))] if tree else []

    def hide_edges(self, limited: Iterable[int]) -> bool:
        """Whether the pairs of a defined role can lead to other edges than those of the roles above it.

        `limited` has the directed roles on which successors can merge.
        """
        table, families = self._table, self._table.hierarchy.families
        named = (self._translator.role(tree) for tree in self.below if isinstance(tree, c.RoleName))
        affected = {families.find(way * role) for role in named for way in (1, -1)}
        used = [*limited, *(table.directed(role) for chain in table.chains for role in chain)]
        return self.asks_for_paths or not affected.isdisjoint(map(families.find, used))

    def _tree(self, role: int) -> c.Role | None:
        """The normal form of a plain role that has a name."""
        match self._table.entries[role]:
            case Atom("role" | "feature", str(name), True):
                return c.RoleName(name)
            case Atom("inverse", int(forward), True) if found := self._tree(forward):
                return inverse(found)
        return None

    def _describe(self, concept: int) -> Iterator[Line]:
        table, entry = self._table, self._table.entries[concept]
        for axiom in self._axioms.get(concept, ()):
            yield f"implies({concept},{axiom}).", axiom
        if not self.below or not isinstance(entry, Atom):
            return
        tree = self._tree(role := concept if entry.positive else table.negate(concept))
        if tree in self.below and entry.positive:
            yield (f"above_defined({role}).",)
            yield from ((f"steps({step},{way},{role}).", step) for step, way in self._steps.get(tree, ()))
        elif tree in self._steps:
            # No path of steps may lead from the node to its partner.
            elsewhere = table.atom("mark", "elsewhere")
            restriction = table.only(role, elsewhere)
            yield f"implies({concept},{restriction}).elsewhere({elsewhere}).", restriction
