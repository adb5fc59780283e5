"""Random knowledge bases, as text."""

from mereon.logic.concepts import RCC8
from reference import boxes
from support import SPACE

SPATIAL_ROLES = ["inside", "inside", "around", "overlaps", "touches", "apart", "meets"]


class Writer:
    def __init__(self, random, names="abc", concepts="ABC", roles=SPATIAL_ROLES, chains=("loc",)):
        self.random = random
        self.names = names
        self.concepts = concepts
        self.roles = roles
        self.chains = chains

    def pick(self, *makers):
        return self.random.choice(makers)()

    def several(self, maker, least, most):
        return [maker() for _ in range(self.random.randint(least, most))]

    def name(self):
        return self.random.choice(self.names)

    def role(self):
        return self.random.choice(self.roles)

    def literal(self):
        return self.random.choice(["", "not "]) + self.random.choice(self.concepts)

    def label(self):
        return "{" + ", ".join(self.random.sample(RCC8, self.random.choice([1, 1, 2, 2, 3, 5]))) + "}"

    def box(self):
        (left, right), (bottom, top) = (sorted(self.random.sample(range(5), 2)) for _ in "xy")
        return boxes.wkt(self.random.choice([(left, bottom, right, top), (0, 0, 4, 4), (1, 1, 3, 3)]))

    def formula(self, roots=("",)):
        def chain():
            return self.random.choice(roots) + self.random.choice(self.chains)

        def atom():
            return self.pick(
                *[lambda: f"{chain()} {self.label()} {chain()}"] * 4,
                lambda: (
                    f"{chain()} {self.random.choice(['within', 'contains', 'intersects', '!=', 'po'])} {self.box()}"
                ),
                lambda: f"defined {chain()}",
            )

        return self.pick(
            atom,
            atom,
            atom,
            lambda: f"not {atom()}",
            lambda: f"{atom()} or {atom()}",
            lambda: f"not ({atom()} and {atom()})",
        )

    def concept(self, depth):
        if depth == 0:
            return self.pick(*[self.literal] * 6, lambda: f"{self.random.choice(['', 'not '])}[{self.formula()}]")

        def inner():
            return self.concept(self.random.randrange(depth))

        return self.pick(
            inner,
            lambda: f"({inner()} and {inner()})",
            lambda: f"({inner()} or {inner()})",
            lambda: f"{self.role()} some {inner()}",
            lambda: f"{self.role()} only {inner()}",
            lambda: f"{self.role()} only {inner()}",
        )

    def flat(self):
        """A concept that stays restricted in any combination, and under negation."""
        return self.pick(
            *[self.literal] * 4,
            lambda: f"({self.literal()} or {self.literal()})",
            lambda: f"({self.literal()} and {self.literal()})",
            lambda: f"{self.role()} some {self.literal()}",
            lambda: f"{self.role()} only {self.literal()}",
        )

    def assertion(self, depth=2):
        roots = [f"{name}." for name in self.names]
        return self.pick(
            *[lambda: f"{self.name()} : {self.concept(depth)}"] * 3,
            lambda: f"({self.name()}, {self.name()}) : {self.role()}",
            lambda: f"[{self.formula(roots)}]",
        )

    def regions(self):
        """Gives most individuals a region, and some a geometry."""
        makers = [lambda: "[defined loc]"] * 3 + [lambda: f"[loc = {self.box()}]"] * 2 + [lambda: "Thing"]
        return [f"{name} : {self.pick(*makers)}" for name in self.names]

    def default(self, name, part):
        prerequisite = self.pick(lambda: "", lambda: f"if {part()} ")
        justifications = "".join(f"consistent {one} " for one in self.several(part, 0, 2))
        return f"default {name}: {prerequisite}" + self.pick(
            *[lambda: f"assume {part()}"] * 3,
            lambda: f"{justifications}then {part()}",
            lambda: f"consistent {part()} then {part()}",
        )

    def pattern_default(self, name):
        edge = f"(?x, ?y) : {self.role()}"
        return f"default {name}: " + self.pick(
            lambda: f"if ?x : {self.literal()}, ?y : {self.literal()} assume {edge}",
            lambda: f"if {edge} assume ?y : {self.literal()}",
            lambda: f"if ?x : {self.literal()}, {edge} assume ?y : {self.literal()}",
            lambda: f"if {edge} assume (?y, ?x) : {self.role()}, ?x : {self.literal()}",
            lambda: f"consistent {edge} then ?x : {self.literal()}",
        )

    def preferences(self, names):
        ranking = self.random.sample(names, len(names))
        pairs = (sorted(self.random.sample(range(len(names)), 2)) for _ in range(self.random.choice([0, 0, 1, 2, 3])))
        return [f"prefer {ranking[upper]} over {ranking[lower]}" for upper, lower in pairs]


def text(*lines):
    return "\n".join([SPACE, *lines])
