"""Extensions by definition: close the defaults over all tuples, and test every subset for being a fixpoint."""

from itertools import combinations, product
from typing import NamedTuple

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import individuals, substitute, variables
from reference.semantics import Semantics


class Closed(NamedTuple):
    label: str
    name: str
    prerequisite: tuple
    justifications: tuple
    conclusion: tuple


class CyclicOrder(Exception):
    pass


def close(default, names):
    def pattern(part):
        return part if isinstance(part, tuple) else (s.Member(c.Variable("x"), part),)

    parts = (
        pattern(default.prerequisite or ()),
        tuple(map(pattern, default.justifications)),
        pattern(default.conclusion),
    )
    for values in product(names, repeat=len(variables(parts))):
        label = default.name + (f"({', '.join(values)})" if values else "")
        yield Closed(label, default.name, *substitute(parts, dict(zip(variables(parts), values, strict=True))))


class Theory:
    """`queries` are the patterns that `consequences` will be asked."""

    def __init__(self, statements, queries, spare):
        self.names = individuals(tuple(statements))
        self.statements = statements
        self.spare = spare
        self.defaults = [
            closed for one in statements if isinstance(one, s.Default) for closed in close(one, self.names)
        ]
        parts = [part for one in self.defaults for part in (one.prerequisite, *one.justifications, one.conclusion)]
        parts += [pattern for query in queries for _, pattern in self.closings(query)]
        self.questions = {assertion for part in parts for assertion in part}
        self.world = Semantics(statements, self.questions, spare)

    def closings(self, query):
        for values in product(self.names, repeat=len(variables(query))):
            yield values, substitute(query, dict(zip(variables(query), values, strict=True)))

    def order(self, specificity):
        """The pairs (preferred, other)."""
        stated = {(one.winner, one.loser) for one in self.statements if isinstance(one, s.Prefer)}
        pairs = {(one, other) for one, other in product(self.defaults, repeat=2) if (one.name, other.name) in stated}
        if specificity:
            axioms = [one for one in self.statements if not isinstance(one, s.Facts)]
            implies = Semantics(axioms, self.questions, self.spare).entails
            pairs |= {
                (one, other)
                for one, other in product(self.defaults, repeat=2)
                if implies(one.prerequisite, other.prerequisite) and not implies(other.prerequisite, one.prerequisite)
            }
        for middle, first, last in product(self.defaults, repeat=3):
            if (first, middle) in pairs and (middle, last) in pairs:
                pairs.add((first, last))
        if any(one == other for one, other in pairs):
            raise CyclicOrder
        return pairs

    def justified(self, default, beliefs):
        return all(self.world.possible([*beliefs, *part]) for part in default.justifications)

    def applicable(self, default, beliefs):
        return self.world.entails(beliefs, default.prerequisite) and self.justified(default, beliefs)

    def is_extension(self, beliefs, order):
        stage = frozenset()
        while True:
            active = [
                one
                for one in self.defaults
                if self.applicable(one, stage) and not self.world.entails(stage, one.conclusion)
            ]
            following = stage.union(
                *(
                    one.conclusion
                    for one in self.defaults
                    if self.world.entails(stage, one.prerequisite)
                    and self.justified(one, beliefs)
                    and not any((other, one) in order for other in active)
                )
            )
            if following == stage:
                return self.world.entails(stage, beliefs) and self.world.entails(beliefs, stage)
            stage = following

    def extensions(self, specificity):
        """The conclusions of each extension, by the labels of its generating defaults."""
        order, found = self.order(specificity), {}
        for size in range(len(self.defaults) + 1):
            for subset in combinations(self.defaults, size):
                beliefs = frozenset().union(*(one.conclusion for one in subset))
                generating = all(self.applicable(one, beliefs) == (one in subset) for one in self.defaults)
                if generating and self.is_extension(beliefs, order):
                    found[frozenset(one.label for one in subset)] = beliefs
        return found

    def consequences(self, extensions, query, quantifier):
        return sorted(
            values
            for values, pattern in self.closings(query)
            if quantifier(self.world.entails(beliefs, pattern) for beliefs in extensions.values())
        )
