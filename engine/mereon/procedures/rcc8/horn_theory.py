"""The Horn theory of RCC8, as `programs/rcc8/relations.lp` states it.

A *tie* is one of four relations of rising strength: connected, overlaps, part, and interior part. Each base relation is
fixed by the strongest ties in its two directions, and composition becomes six Horn rules on ties.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations

from mereon.backends.domains import rcc8_labels
from mereon.backends.solvers import answer_sets, ground_terms
from mereon.backends.solvers.clauses import ClauseTemplate
from mereon.language.concepts import RCC8

_PROGRAMS = ("rcc8/relations", "rcc8/stencils")
_FACTS = """
fact(horn(A, B, C)) :- horn(A, B, C). fact(weakens(A, B)) :- weakens(A, B). fact(symmetric(T)) :- symmetric(T).
fact(has_tie(R, T, W)) :- has_tie(R, T, W).
"""
NONE = -1  # in place of a tie


class HornTheory:
    """The Horn rules as tables, and the clause templates for a pair, a label and a triangle of regions.

    Ties are numbered from the weakest up, and the symmetric ones come first. The variables of a pair are its ties in
    that order, followed by the directed ones read backwards.
    """

    def __init__(self) -> None:
        facts = defaultdict(list)
        for name, *arguments in map(
            ground_terms.parse, answer_sets.consequences(_PROGRAMS[:1], _FACTS, "fact", in_all=True)
        ):
            facts[name].append(arguments)
        stronger = {weaker: tie for tie, weaker in facts["weakens"]}
        self._names = names = list(stronger.keys() - stronger.values())
        while names[-1] in stronger:
            names.append(stronger[names[-1]])
        self.ties = range(len(names))
        self.directed = self.ties[len(facts["symmetric"]) :]
        rules = [[names.index(name) for name in rule] for rule in facts["horn"]]
        self.composed = [
            [max((t for a, b, t in rules if a <= first and b <= second), default=NONE) for second in self.ties]
            for first in self.ties
        ]
        """The strongest tie from X to Z, by that from X to Y and that from Y to Z."""

        def strongest(relation: str, way: str) -> int:
            return max((names.index(t) for r, t, w in facts["has_tie"] if (r, w) == (relation, way)), default=NONE)

        self.relations = {(strongest(one, "forward"), strongest(one, "backward")): 1 << RCC8.index(one) for one in RCC8}
        """The label of the one base relation, by the strongest ties forward and backward."""
        self.identity = strongest("eq", "forward")
        self.width = len(self.ties) + len(self.directed)
        self.pair = self._template("pair.", 2)
        self.triangle = self._template("triangle.", 3)
        self._labels = {rcc8_labels.ANY: self.pair}

    def _template(self, facts: str, size: int) -> ClauseTemplate:
        slots = [
            ("tie", *ends, self._names[tie])
            for x, y in combinations(range(1, size + 1), 2)
            for ends, ties in (((x, y), self.ties), ((y, x), self.directed))
            for tie in ties
        ]
        return ClauseTemplate.of(_PROGRAMS, facts, slots)

    def label(self, label: int) -> ClauseTemplate:
        """The clauses that keep a pair within a label. They include those that hold of any pair."""
        if label not in self._labels:
            name = rcc8_labels.relations(rcc8_labels.ANY & ~label)[0]
            wider = label | rcc8_labels.label([name])
            rest = (
                self._template(f"forbidden({name}).", 2)
                if wider == rcc8_labels.ANY
                else self.label(rcc8_labels.ANY ^ wider ^ label)
            )
            self._labels[label] = self.label(wider).joined(rest)
        return self._labels[label]


@cache
def theory() -> HornTheory:
    return HornTheory()
