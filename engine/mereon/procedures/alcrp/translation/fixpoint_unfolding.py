"""Translates a fixpoint into an atom that unfolds into its body, and tells `fixpoints.lp` what lies on its cycles.

`mu X. Coast or touches some X` becomes an atom M with two axioms:

    M <= Coast or touches some M            not M <= not Coast and touches only not M

That is all there is to a greatest fixpoint, which `not M` is here. A least one must also be well-founded: it may not
hold only because it holds. The negation of a `nu` is a least fixpoint too.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from mereon.language import concepts as c
from mereon.language.trees import rewrite, walk
from mereon.procedures.alcrp.translation.concept_table import TWICE, Atom, Junction, Line, Restriction

if TYPE_CHECKING:
    from mereon.procedures.alcrp.translation.translator import ConceptTranslator


class FixpointUnfolding:
    """Enters fixpoints without free variables into a translator's table."""

    def __init__(self, translator: ConceptTranslator) -> None:
        self._translator, self._table = translator, translator.table
        self._seen: set[int] = set()
        self._bodies: dict[int, int] = {}  # of each atom and of its negation
        self._table.describers.append(self._describe)

    def concept(self, tree: c.Fixpoint) -> int:
        table = self._table
        start = c.Nothing() if tree.kind == "mu" else c.Thing()
        if (first := self._translator.concept(_body(tree, start))) == self._translator.concept(start):
            return first  # the iteration never leaves its start, as in `mu X. A and r some X`
        atom = table.atom("fixpoint", tree)
        if atom not in self._seen:
            self._seen.add(atom)
            body = self._translator.concept(_body(tree, tree))
            for one, unfolding in ((atom, body), (table.negate(atom), table.negate(body))):
                self._bodies[one] = unfolding
                table.axioms[one].append(unfolding)
        return atom

    def _tree(self, atom: int) -> c.Fixpoint:
        return cast(c.Fixpoint, cast(Atom, self._table.entries[atom]).key)

    def _is_least(self, atom: int) -> bool:
        return (self._tree(atom).kind == "mu") == cast(Atom, self._table.entries[atom]).positive

    def _describe(self, concept: int) -> Iterator[Line]:
        if concept not in self._bodies:
            return
        table = self._table
        yield (f"fixpoint({concept},{self._bodies[concept]}).",)
        if not self._is_least(concept):
            return
        yield (f"least({concept}).",)
        for part in self._cycles(concept):
            yield (f"on_cycle({concept},{part}).",)
            if isinstance(entry := table.entries[part], Restriction) and entry.kind == "only":
                marker = table.atom("mark", part)
                marking = table.move(TWICE, table.only(entry.role, marker))
                yield f"follows_all({part},{entry.filler},{marker}).implies({part},{marking}).", marking
            elif part in self._bodies and not self._is_least(part):
                what = "a least fixpoint that a greatest one depends on"
                yield (f"alternating({concept},{self._translator.opaque(what, self._tree(concept))}).",)

    def _cycles(self, atom: int) -> list[int]:
        """The concepts by which the atom unfolds into itself. A fixpoint around it is not unfolded on the way."""
        tree, parents, stack = self._tree(atom), {atom: list[int]()}, [atom]
        while stack:
            concept = stack.pop()
            if concept in self._bodies and tree not in walk(self._tree(concept)):
                continue
            for part in self._parts(concept):
                stack += [part] * (part not in parents)
                parents.setdefault(part, []).append(concept)
        found, stack = {atom}, [atom]
        while stack:
            stack += (new := set(parents[stack.pop()]) - found)
            found |= new
        return sorted(found)

    def _parts(self, concept: int) -> tuple[int, ...]:
        match self._table.entries[concept]:
            case Junction(_, parts):
                return parts
            case Restriction(filler=filler):
                return (filler,)
        if count := self._translator.neighbours.counts.get(concept):
            return (count.filler if count.at_least else self._table.negate(count.filler),)
        return (self._bodies[concept],) if concept in self._bodies else ()


def _body(tree: c.Fixpoint, value: c.Concept) -> c.Concept:
    """With the value in the place of the variable, except where an inner fixpoint binds that name anew."""
    variable, hole = c.Recursion(tree.variable), c.Recursion("")

    def open_holes(node: object) -> object:
        if isinstance(node, c.Fixpoint) and node.variable == tree.variable:
            return rewrite(node, lambda inner: variable if inner == hole else inner)
        return hole if node == variable else node

    return rewrite(rewrite(tree.body, open_holes), lambda node: value if node == hole else node)
