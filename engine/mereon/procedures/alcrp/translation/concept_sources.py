"""Runs `bounds.lp`, which finds out from which assertions a concept name, a feature or a test can come to hold.

Under the axiom `Motorway <= Road`, the sources of `Road` are the assertions of `Road` and of `Motorway`. Once there is
also `Bridge <= carries only Road`, and a bridge, a `Road` can turn up anywhere.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from mereon.backends.solvers import answer_sets, program_loader
from mereon.procedures.alcrp.translation.concept_table import (
    Atom,
    Counted,
    Entry,
    Junction,
    Move,
    RegionTest,
    Restriction,
)
from mereon.procedures.alcrp.translation.encoding import Encoding
from mereon.procedures.alcrp.translation.translator import ConceptTranslator


class AtomSources(NamedTuple):
    """For each atom, the asserted concepts that must give it to their node, and those that may."""

    surely: defaultdict[int, list[int]]
    maybe: defaultdict[int, list[int]]
    anywhere: set[int]  # the atoms that can also reach other nodes


class SourceAnalysis:
    """For concepts asserted `on_nodes` that the caller knows, and `scattered` ones that may hold of anything."""

    def __init__(self, translator: ConceptTranslator, on_nodes: Iterable[int], scattered: Iterable[int]) -> None:
        self._translator, table = translator, translator.table
        reached = ("name", "region", "value", "fixpoint")  # these hold only where another concept brings them
        triggers = (one for one in table.axioms if getattr(table.entries[one], "kind", None) not in reached)
        self._scattered = {*scattered, *triggers, translator.individuality}
        self._roots = self._scattered.union(on_nodes)
        self.encoding = Encoding(table, self._roots)

    def sources(self, atoms: Iterable[int], *, named_only: bool = False) -> AtomSources | None:
        """With `named_only`, what reaches only witnesses does not count.

        None wherever the program is not known to be right: under a user's rules, or if names may be merged.
        """
        entries = map(self._translator.table.entries.__getitem__, self.encoding.concepts)
        if (
            program_loader.are_replaced()
            or self._translator.vocabulary.aliases
            or not all(map(_is_understood, entries))
        ):
            return None
        facts = [self.encoding.facts(), "named_only." * named_only]
        for predicate, concepts in (("root", self._roots), ("scattered", self._scattered), ("asked", atoms)):
            facts += [f"{predicate}({concept})." for concept in concepts]
        shown = next(
            answer_sets.shown(["alcrp/fragments", "alcrp/requirements", "alcrp/paths", "alcrp/bounds"], "".join(facts))
        )
        found = AtomSources(defaultdict(list), defaultdict(list), {atom for (atom,) in shown["unbounded"]})
        for name, by_atom in (("must_give", found.surely), ("may_give", found.maybe)):
            for concept, atom in shown[name]:
                by_atom[atom].append(concept)
        return found


def _is_understood(entry: Entry) -> bool:
    """Whether fragments.lp sees every name and feature that the entry can give to a node."""
    match entry:
        case Junction() | Restriction() | Counted() | Move() | RegionTest() | Atom("name", str()):
            return True
        case Atom("nominal" | "role" | "inverse" | "feature" | "region" | "value" | "check"):
            return True
    return False
