"""Fills the gaps that the tableau's models leave: witnesses, opened pairs and arcs, and verdicts on values."""

import re
from collections.abc import Collection, Iterable
from typing import Any, cast

from mereon.domains.values import evaluate
from mereon.logic import concepts as c
from mereon.reasoning.tableau.table import Atom
from mereon.reasoning.tableau.tableau import Tableau
from mereon.syntax import printer, statement_printer

# These bound the search only where restricted.lp finds no bound of its own.
MAX_DEPTH = 12
MAX_GROWTH = 10  # times the size of the first ground program
SPARE_SIZE = 100_000  # rules and facts that any search may add

_CAUSES = {
    "cycle": "the terminology is cyclic",
    "general": "an axiom asks every individual for a successor",
    "spatial": "a value restriction on a defined role asks for further regions",
    "transitive": "a value restriction asks for successors, and a role is transitive",
}
_ON_ATOMS = ("gap(opaque", "gap(value")
_NUMBER = re.compile(r"\d+")


class Refinements:
    """Gaps are given as the tableau shows them, such as `gap(witness(2,0,7))`."""

    def __init__(self, tableau: Tableau, probes: Collection[int], inherited: "Refinements | None" = None) -> None:
        self._tableau = tableau
        self._probes = probes
        self._facts: dict[str, str] = dict(inherited._facts) if inherited else {}
        self._depths: dict[int, int] = dict(inherited._depths) if inherited else {}
        self._causes: list[str] | None = None
        self._sizes: list[int] = []

    def facts(self) -> str:
        return "".join(self._facts.values()) + ("endless." if self._depths and self._unrestricted() else "")

    def _unrestricted(self) -> list[str]:
        if self._causes is None:
            self._causes = self._tableau.unrestricted(self._probes)
        return self._causes

    def note_size(self, size: int) -> None:
        """Record how large the latest ground program is."""
        self._sizes.append(size)

    def is_dead(self, gap: str) -> bool:
        """Whether the gap cannot be filled."""
        if gap.startswith(_ON_ATOMS):
            return gap.startswith("gap(opaque") or self._verdict(gap) is None
        too_deep = gap.startswith("gap(witness") and self._depths.get(_numbers(gap)[0], 0) >= MAX_DEPTH
        too_large = self._sizes[-1] > MAX_GROWTH * self._sizes[0] + SPARE_SIZE
        return (too_deep or too_large) and bool(self._unrestricted())

    def reason(self, gap: str) -> str:
        """Why a dead gap cannot be filled."""
        if not gap.startswith(_ON_ATOMS):
            causes = "; ".join(_CAUSES[cause] for cause in self._unrestricted())
            return f"the input is not restricted ({causes}), and a bounded search found no finite model or refutation"
        key = self._atom(gap).key
        if isinstance(key, c.Comparison):
            return f"[{printer.formula(key)}] is decided only on numbers and strings that the facts state"
        what, tree = cast(tuple[str, Any], key)
        if isinstance(tree, c.Concept | c.Role):
            shown = printer.concept(tree) if isinstance(tree, c.Concept) else printer.role(tree)
        else:
            shown = statement_printer.statement(tree)
        return f"Mereon has no procedure for {what}: {shown}"

    def fill(self, gaps: Iterable[str]) -> None:
        for gap in sorted(gaps):
            term = gap.removeprefix("gap(")[:-1]
            kind, _, arguments = term[:-1].partition("(")
            if kind == "witness":
                witness = self._tableau.translator.new_node()
                self._depths[witness] = self._depths.get(_numbers(gap)[0], 0) + 1
                self._facts[gap] = f"witness({arguments},{witness})."
            elif kind == "value":
                self._facts[gap] = f"verdict({arguments},{str(self._verdict(gap)).lower()})."
            else:
                self._facts[gap] = f"opened({term})."

    def _atom(self, gap: str) -> Atom:
        return cast(Atom, self._tableau.table.entries[_numbers(gap)[2]])

    def _verdict(self, gap: str) -> bool | None:
        node, partner, _ = _numbers(gap)
        atom = self._atom(gap)

        def lookup(chain: c.Chain) -> c.Term | None:
            if isinstance(chain.root, c.Subject):
                owner = self._tableau.translator.node(chain.root)
            else:
                owner = partner if chain.root == "that" else node
            return self._tableau.facts.values.get((owner, chain.feature))

        truth = evaluate(cast(c.Comparison, atom.key), lookup)
        return None if truth is None else truth == atom.positive


def _numbers(gap: str) -> list[int]:
    return [int(number) for number in _NUMBER.findall(gap)]
