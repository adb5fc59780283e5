"""Extensions by definition: close the defaults over all tuples, and test sets of them for being a fixpoint."""

from itertools import islice, product
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, individuals, substitute, variables
from reference.semantics import Semantics, parts


class Closed(NamedTuple):
    """An instance of a default."""

    label: str
    name: str
    prerequisite: tuple
    justifications: tuple
    conclusion: tuple


class CyclicOrder(Exception):
    """The priorities rank some instance above itself."""


class TooManySets(Exception):
    """The theory has more sets of defaults than were to be tested."""


def named(statements):
    """The individuals that variables stand for. A blank node is none."""
    aliases = [name for one in find(tuple(statements), s.Declaration) if one.kind == "aliases" for name in one.names]
    names = dict.fromkeys([*individuals(tuple(statements)), *aliases])
    return [name for name in names if not (name.startswith("_:") and name in aliases)]


def closings(tree, names):
    """Each row of names for the variables, and the tree with those in their place."""
    free = variables(tree)
    for row in product(names, repeat=len(free)):
        yield row, substitute(tree, dict(zip(free, row, strict=True)))


def close(default, names):
    def pattern(part):
        return part if isinstance(part, tuple) else (s.Member(c.Variable("x"), part),)

    whole = (
        pattern(default.prerequisite or ()),
        tuple(map(pattern, default.justifications)),
        pattern(default.conclusion),
    )
    for row, (prerequisite, *rest) in closings(whole, names):
        label = default.name + (f"({', '.join(row)})" if row else "")
        yield Closed(label, default.name, tuple(parts(prerequisite)), *rest)


class Theory:
    """`queries` are the patterns that `consequences` will be asked. `judge` decides entailment, as `Semantics` does."""

    def __init__(self, statements, queries, spare, judge=Semantics):
        self.names = named(statements)
        self.statements, self.spare, self.judge = statements, spare, judge
        self.defaults = [
            closed for one in statements if isinstance(one, s.Default) for closed in close(one, self.names)
        ]
        asked = [part for one in self.defaults for part in (one.prerequisite, *one.justifications, one.conclusion)]
        asked += [parts(pattern) for query in queries for _, pattern in closings(query, self.names)]
        self.world = judge(statements, list(dict.fromkeys(one for part in asked for one in part)), spare)

    def order(self, specificity):
        """For each label, the labels of the instances that are preferred to it."""
        stated = {(one.winner, one.loser) for one in self.statements if isinstance(one, s.Prefer)}
        pairs = list(product(self.defaults, repeat=2))
        ranked = [(one, other) for one, other in pairs if (one.name, other.name) in stated]
        if specificity:
            axioms = [one for one in self.statements if not isinstance(one, s.Facts)]
            asked = list(dict.fromkeys(question for one in self.defaults for question in one.prerequisite))
            implies = self.judge(axioms, asked, self.spare).entails
            ranked += [
                (one, other)
                for one, other in pairs
                if implies(one.prerequisite, other.prerequisite) and not implies(other.prerequisite, one.prerequisite)
            ]
        above = {one.label: set() for one in self.defaults}
        for one, other in ranked:
            above[other.label].add(one.label)
        for middle, last in product(above, repeat=2):
            if middle in above[last]:
                above[last] |= above[middle]
        if any(label in above[label] for label in above):
            raise CyclicOrder
        return above

    def justified(self, default, beliefs):
        return all(self.world.possible(beliefs.union(part)) for part in default.justifications)

    def applicable(self, default, beliefs):
        return self.world.entails(beliefs, default.prerequisite) and self.justified(default, beliefs)

    def is_extension(self, beliefs, above):
        stage = frozenset()
        while True:
            active = {
                one.label
                for one in self.defaults
                if self.applicable(one, stage) and not self.world.entails(stage, one.conclusion)
            }
            following = stage.union(
                *(
                    one.conclusion
                    for one in self.defaults
                    if self.world.entails(stage, one.prerequisite)
                    and self.justified(one, beliefs)
                    and not active & above[one.label]
                )
            )
            if following == stage:
                return self.world.entails(stage, beliefs) and self.world.entails(beliefs, stage)
            stage = following

    def candidates(self, taken, beliefs, undecided):
        """Sets of defaults that can be applied one after another. Those that generate an extension are among them."""
        if not all(self.justified(one, beliefs) for one in taken):
            return
        if not (default := next((one for one in undecided if self.applicable(one, beliefs)), None)):
            yield taken, beliefs
            return
        rest = [one for one in undecided if one is not default]
        yield from self.candidates([*taken, default], beliefs.union(default.conclusion), rest)
        if not self.justified(default, beliefs.union(*(one.conclusion for one in rest))):  # else nothing can block it
            yield from self.candidates(taken, beliefs, rest)

    def extensions(self, specificity, limit=None):
        """The conclusions of each extension, by the labels of its generating defaults."""
        above, found = self.order(specificity), {}
        candidates = list(islice(self.candidates([], frozenset(), self.defaults), limit))
        if len(candidates) == limit:
            raise TooManySets
        for taken, beliefs in candidates:
            labels = frozenset(one.label for one in taken)
            generating = all(self.applicable(one, beliefs) == (one.label in labels) for one in self.defaults)
            if generating and self.is_extension(beliefs, above):
                found[labels] = beliefs
        return found

    def consequences(self, extensions, query, quantifier):
        return sorted(
            row
            for row, pattern in closings(query, self.names)
            if quantifier(self.world.entails(beliefs, parts(pattern)) for beliefs in extensions.values())
        )
