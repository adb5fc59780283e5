"""Refines the tableau step by step: adds the witnesses, vicinities, pairs and part-of arcs that its models ask for.

Whatever could make the ground program large is left out at first. A model that needs such a thing shows an *open
refinement*, which the programs call a `gap`. For example, `gap(witness(2,0,7))` says that node 2 has the existential
restriction 7 and no successor for it. It is answered by the fact `witness(2,0,7,9)`, where 9 is a new node.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any, cast

from mereon.backends.solvers.ground import GroundProgram, numbers
from mereon.language import concepts as c
from mereon.language.syntax import printer, statement_printer
from mereon.procedures.alcrp.translation.concept_table import Atom
from mereon.procedures.alcrp.translation.tableau import Fragment, Tableau

# These bound the search only where fragments.lp finds no bound of its own.
MAX_DEPTH = 12
MAX_UNFOLDING_DEPTH = 4  # beside a least fixpoint, whose witnesses no earlier one can stand in for
MAX_GROWTH = 10  # times the size of the first ground program
SPARE_SIZE = 100_000  # rules and facts that any search may add

CAUSES = {
    "cycle": "the terminology is cyclic",
    "general": "an axiom asks every individual for a successor",
    "spatial": "a value restriction on a defined role asks for further regions",
    "merging": "nominals or limits on successors can merge nodes",
    "transitive": "a value restriction asks for successors, and a role is transitive",
}
_DEAD = ("gap(opaque", "gap(crowd")


class Refinements:
    """The refinements that one search has made, and the bounds beyond which it makes no more."""

    def __init__(self, tableau: Tableau, assumptions: Collection[int], inherited: "Refinements | None" = None) -> None:
        self._tableau = tableau
        self._assumptions = assumptions
        self._facts: dict[str, str] = dict(inherited._facts) if inherited else {}
        self._depths: dict[int, int] = dict(inherited._depths) if inherited else {}
        self._sizes: list[int] = []

    @cached_property
    def fragment(self) -> Fragment:
        return self._tableau.fragment(self._assumptions)

    def ground(
        self, assumptions: Collection[int], further: str = "", *programs: str, among: Collection[int] | None = None
    ) -> GroundProgram:
        """The tableau with the refinements made so far."""
        further = "".join(self._facts.values()) + further
        return self._tableau.ground(assumptions, self.fragment, further, *programs, among=among)

    def note_size(self, size: int) -> None:
        """Record how large the latest ground program is."""
        self._sizes.append(size)

    def is_dead(self, refinement: str) -> bool:
        """Whether the refinement cannot be made."""
        if refinement.startswith(_DEAD):
            return True
        deepest = MAX_UNFOLDING_DEPTH if "alcrp/fixpoints" in self.fragment.programs else MAX_DEPTH
        too_deep = refinement.startswith("gap(witness") and self._depths.get(numbers(refinement)[0], 0) >= deepest
        too_large = self._sizes[-1] > MAX_GROWTH * self._sizes[0] + SPARE_SIZE
        return (too_deep or too_large) if self.fragment.unrestricted else too_large and self._tableau.explicit

    def reason(self, refinement: str) -> str:
        """Why a dead refinement cannot be made."""
        if not refinement.startswith(_DEAD) and not self.fragment.unrestricted:
            return "the models are too large to write out"
        if not refinement.startswith(_DEAD):
            causes = "; ".join(CAUSES[cause] for cause in self.fragment.unrestricted)
            return f"the input is not restricted ({causes}), and a bounded search found no finite model or refutation"
        if refinement.startswith("gap(crowd"):
            return "a large number of successors is counted on a role that is not modal"
        what, tree = cast(tuple[str, Any], cast(Atom, self._tableau.table.entries[numbers(refinement)[-1]]).key)
        if isinstance(tree, c.Concept | c.Role):
            shown = printer.concept(tree) if isinstance(tree, c.Concept) else printer.role(tree)
        else:
            shown = statement_printer.statement(tree)
        return f"Mereon has no procedure for {what}: {shown}"

    def fill(self, open_refinements: Iterable[str]) -> None:
        """Make these refinements, for the next grounding."""
        sites: defaultdict[int, set[int]] = defaultdict(set)
        for refinement in sorted(open_refinements):
            term = refinement.removeprefix("gap(")[:-1]
            kind, _, arguments = term[:-1].partition("(")
            if kind == "witness":
                witness = self._tableau.translator.new_node()
                self._depths[witness] = self._depths.get(numbers(refinement)[0], 0) + 1
                self._facts[refinement] = f"witness({arguments},{witness})."
            elif kind == "vicinity":
                site, role = numbers(refinement)
                sites[role].add(site)
            else:
                self._facts[refinement] = f"opened({term})."
        for role in sites:
            for site, nodes in self._tableau.open_geometries.vicinities(role, sites[role]).items():
                facts = "".join(f"vicinity({site},{role},{node})." for node in sorted(nodes))
                self._facts[f"gap(vicinity({site},{role}))"] = f"opened(vicinity({site},{role})).{facts}"
