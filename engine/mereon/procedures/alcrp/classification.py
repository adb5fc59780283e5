"""Orders concept names by subsumption, with few tests.

Told subsumers need no test. One model of a name rules out every name that it does not hold. Where trees.lp finds
that the one-node procedure may overlook something, the whole tableau then confirms the model.
"""

from collections.abc import Sequence
from itertools import combinations

from mereon.language import concepts as c
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.alcrp.translation.concept_table import ALONE, TOP, ConceptTable, Junction, Move
from mereon.procedures.alcrp.translation.translator import Claim

_GROUP = 10  # candidates tested at once; the solver would struggle to avoid many more together
_MOST_APART = 100  # individuals for which it is worth asking whether all may differ
_Group = tuple[int, ...]  # concepts that one instance of a name may all lack


def subsumers(reasoner: Reasoner, names: Sequence[str]) -> dict[str, list[str]]:
    """For each of the names, the others that subsume it, or `Nothing` if it is unsatisfiable."""
    reasoner.consistent()
    numbers = {name: reasoner.translator.concept(c.Named(name)) for name in names}
    above = _Classifier(reasoner, set(numbers.values())).run()
    return {
        name: ["Nothing"]
        if (found := above[number]) is None
        else [o for o in names if o != name and numbers[o] in found]
        for name, number in numbers.items()
    }


class _Classifier:
    def __init__(self, reasoner: Reasoner, concepts: set[int]) -> None:
        self._reasoner = reasoner
        self._table = table = reasoner.tableau.table
        self._concepts = concepts
        self._given = {reasoner.translator.individuality} - {TOP}
        self._told = {concept: _told(table, concept) for concept in concepts}
        self._names = {part for told in self._told.values() for part in told if table.kind(part) == "name"}
        # What a concept cannot be had without. Whoever lacks one of these needs no test for the concept.
        self._needs = {
            concept: {
                part for part in told if part in self._names or (part in concepts and concept not in self._told[part])
            }
            for concept, told in self._told.items()
        }
        self._needed_names = {concept: needs & self._names for concept, needs in self._needs.items()}
        # A concept is tested once these are found. Concepts that are told to be below each other must not wait in turn.
        self._awaits = {
            concept: {part for part in needs if concept not in self._told.get(part, ())}
            for concept, needs in self._needs.items()
        }
        roots = {*self._given, *concepts, *self._names}
        roots |= {*map(table.negate, roots)}
        self._node = reasoner.workspace.successors.node_program(roots, self._names)
        self._not_tree_safe = reasoner.tableau.not_tree_safe(roots, apart=_successors_may_differ(reasoner))

    def _is_doubtful(self, concept: int, group: _Group) -> bool:
        not_tree_safe = self._not_tree_safe
        return bool(not_tree_safe) and not not_tree_safe.isdisjoint(
            [TOP, concept, *self._given, *map(self._table.negate, group)]
        )

    def run(self) -> dict[int, set[int] | None]:
        above: dict[int, set[int] | None] = {}
        groups: list[tuple[int, _Group]] = []
        for done, concept in enumerate(sorted(self._concepts, key=lambda one: (len(self._told[one]), one))):
            if done % 20 == 0:
                self._reasoner.workspace.report(f"classifying: {done:,} of {len(self._concepts):,}")
            satisfiable, held = self._node.solve({concept, *self._given})
            above[concept] = None
            if satisfiable:
                above[concept], others = self._place(concept, set(held), above)
                groups += [(concept, group) for group in others if self._is_doubtful(concept, group)]
        self._confirm(groups, above)
        return above

    def _place(self, concept: int, held: set[int], above: dict[int, set[int] | None]) -> tuple[set[int], list[_Group]]:
        """The subsumers, and groups of concepts found lacking. Every other concept needs one of those."""
        found: set[int] = set()

        def accept(other: int) -> None:
            found.update(self._told.get(other, [other]), above.get(other) or ())

        for told in self._told[concept]:
            accept(told)
        groups = [tuple(sorted(self._names - held))]
        waiting = [other for other, names in self._needed_names.items() if names <= held]
        waiting += sorted(held - self._concepts)
        while ready := [one for one in waiting if one not in found and self._awaits.get(one, set()) <= found]:
            waiting = [one for one in waiting if one not in ready]
            while ready:
                group, subsumers, later = self._lacking_together(concept, ready[:_GROUP])
                ready = later + ready[_GROUP:]
                groups += [group] * bool(group)
                for subsumer in subsumers:
                    accept(subsumer)
                ready = [one for one in ready if one not in found]
        return found, groups

    def _lacking_together(self, concept: int, candidates: list[int]) -> tuple[_Group, list[int], list[int]]:
        """Candidates that one instance lacks, those that no instance lacks, and those left for another try."""
        negations: dict[int, list[int]] = {}  # two spellings of a concept can have one negation
        for candidate in candidates:
            negations.setdefault(self._table.negate(candidate), []).append(candidate)
        subsumers: list[int] = []
        later: list[int] = []
        while negations:
            satisfiable, core = self._node.solve({concept, *self._given, *negations})
            if satisfiable:
                break
            culprits = [one for one in core if one in negations]
            last = culprits[-1]
            alone = len(culprits) == 1 or not self._node.solve({concept, *self._given, last})[0]
            (subsumers if alone else later).extend(negations.pop(last))
        return tuple(one for alike in negations.values() for one in alike), subsumers, later

    def _confirm(self, groups: list[tuple[int, _Group]], above: dict[int, set[int] | None]) -> None:
        """Have the whole tableau find an instance that lacks each group. A group without one is halved."""
        reasoner = self._reasoner
        while groups:
            tests = [(task, reasoner.instance_of([task[0], *map(self._table.negate, task[1])])) for task in groups]
            assumptions = [assumption for _, assumption in tests]
            costly = set(reasoner.costly(assumptions))
            # A costly group is not proved to fail, but it is cheaper to split than to decide.
            split = {task for task, assumption in tests if len(task[1]) > 1 and assumption in costly}
            refuted = reasoner.refuted(assumption for task, assumption in tests if task not in split)
            failed = [task for task, assumption in tests if task in split or assumption in refuted]
            groups = []
            for concept, group in failed:
                found = above[concept]
                if not group or found is None:
                    above[concept] = None
                elif len(group) > 1:
                    groups += [(concept, ()), (concept, group[: len(group) // 2]), (concept, group[len(group) // 2 :])]
                else:
                    found.add(group[0])
                    # A concept that was ruled out for lack of this name is in question again.
                    again = (other for other, needs in self._needs.items() if group[0] in needs and other not in found)
                    groups += [(concept, ()), *((concept, (other,)) for other in again if other != group[0])]
            groups = [task for task in dict.fromkeys(groups) if above[task[0]] is not None]


def _successors_may_differ(reasoner: Reasoner) -> bool:
    """Whether some model keeps apart all the individuals that concepts name as successors."""
    tableau = reasoner.tableau
    table = tableau.table
    named = {entry.where[1] for entry in table.entries if isinstance(entry, Move) and entry.where[0] == "beside"}
    if not reasoner.translator.vocabulary.aliases or len(named := named - {ALONE}) < 2:
        return True

    def differs(one: int, other: int) -> Claim:
        return Claim(one, ALONE, table.negate(table.atom("nominal", other)))

    pairs = [(differs(one, other), differs(other, one)) for one, other in combinations(sorted(named), 2)]
    untold = [both[0] for both in pairs if tableau.facts.claims.keys().isdisjoint(both)]
    return not untold or (len(named) <= _MOST_APART and reasoner.has_model(tableau.assumption(untold)))


def _told(table: ConceptTable, concept: int) -> set[int]:
    """The told subsumers: the concept, its conjuncts, what axioms say of the names among those, and so on."""
    found, stack = set(), [TOP, concept]
    while stack:
        if (part := stack.pop()) not in found:
            found.add(part)
            entry = table.entries[part]
            stack += entry.parts if isinstance(entry, Junction) and entry.conjunctive else ()
            stack += table.axioms.get(part, ()) if part == TOP or table.kind(part) == "name" else ()
    return found
