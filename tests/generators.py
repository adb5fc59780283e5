"""Random knowledge bases, as text."""

from mereon.language.concepts import RCC8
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


class TermWriter(Writer):
    """Counting, and if asked for also nominals and small numbers. No regions."""

    def __init__(self, random, roles, *, nominals=False, chains=()):
        super().__init__(random, "ab", "ABC", roles, chains)
        self.nominals = nominals

    def formula(self, roots=("",)):
        def chain():
            return self.random.choice(roots) + self.random.choice(self.chains)

        return self.pick(
            lambda: f"{chain()} {self.random.choice(['<', '<=', '=', '!='])} {self.random.randint(0, 2)}",
            lambda: f"{chain()} {self.random.choice(['<', '<='])} {chain()}",
            lambda: f"{chain()} {self.random.choice('+*')} {chain()} < {chain()} or {chain()} = 1",
        )

    def concept(self, depth):
        if depth == 0:
            extras = [lambda: f"{{{self.name()}}}"] * self.nominals + [lambda: f"[{self.formula()}]"] * 3 * bool(
                self.chains
            )
            return self.random.choice(["", "not "]) + self.pick(
                *[lambda: self.random.choice(self.concepts)] * 4, *extras
            )
        if self.random.random() < 0.4:
            bound, filler = self.random.choice(["min", "max", "max", "exactly"]), self.concept(depth - 1)
            return f"{self.role()} {bound} {self.random.randint(1, 2)} {self.random.choice([filler, filler, 'Thing'])}"
        return super().concept(depth)

    def assertion(self, depth=2):
        both = f"{self.name()} : {self.concept(depth)} and {self.concept(depth)}"
        return self.random.choice([both, both, f"({self.name()}, {self.name()}) : {self.role()}"])

    def axioms(self, about_roles):
        return self.several(
            lambda: self.pick(
                lambda: f"{self.concept(self.random.randint(0, 1))} <= {self.concept(1)}",
                lambda: f"{self.random.choice('ABC')} = {self.concept(1)}",
                lambda: self.random.choice(about_roles),
            ),
            0,
            4,
        )

    def questions(self):
        return [f"{self.name()} : {self.concept(2)}" for _ in range(3)] + [
            f"({self.name()}, {self.name()}) : {self.role()}"
        ]


def text(*lines):
    return "\n".join([SPACE, *lines])


class LiteWriter(Writer):
    """DL-Lite, with regions and numbers if `spatial`."""

    def __init__(self, random, *, spatial):
        super().__init__(random, "abc", "AB" if spatial else "ABC", ["r", "s"])
        self.spatial = spatial

    def role(self):
        return (
            self.random.choice(["", "", "inverse "] if not self.spatial else [""] * 9 + ["inverse "]) + super().role()
        )

    def named(self):
        return self.random.choice(self.concepts)

    def basic(self):
        return self.pick(self.named, self.named, lambda: f"{self.role()} some Thing")

    def label(self):
        broad = "{" + ", ".join(self.random.sample(RCC8, self.random.choice([4, 6, 7]))) + "}"
        return self.random.choice([super().label(), super().label(), broad])

    def chain(self):
        return self.random.choice(["r.loc", "r.loc", "s.loc", "loc"])

    def right(self):
        spatial = [
            lambda: f"[{super(LiteWriter, self).role()}.loc {Writer.label(self)} {self.chain()}]",
            lambda: f"[{self.chain()} {self.random.choice(RCC8)} {super(LiteWriter, self).role()}.loc]",
            lambda: f"[r.loc {self.random.choice(RCC8)} loc]",
            lambda: f"{self.random.choice(SPATIAL_ROLES)} some {self.named()}",
            lambda: self.random.choice(["[defined loc]", "[defined r.size]", "[defined size]"]),
        ]
        return self.pick(
            self.basic,
            self.basic if not self.spatial else self.named,
            lambda: f"{self.role()} some {self.named()}",
            *spatial * 2 * self.spatial,
        )

    def axiom(self):
        return self.pick(
            *[lambda: f"{self.basic()} <= {self.right()}"] * 12,
            lambda: f"{self.basic()} <= not {self.basic()}",
            *[lambda: f"role {self.role()} <= {self.role()}"] * 2,
            lambda: f"Thing <= {self.role()} only {self.named()}",
        )

    def fact(self):
        relation = [lambda: f"[{self.name()}.loc {self.label()} {self.name()}.loc]"]
        return self.pick(
            *[lambda: f"{self.name()} : {self.named()}"] * 5,
            *[lambda: f"({self.name()}, {self.name()}) : {self.role()}"] * 4,
            lambda: f"{self.name()} : {self.right()}",
            *relation * self.spatial,
        )

    def base(self):
        lines = [*self.several(self.axiom, 1, 4 if self.spatial else 7), *self.several(self.fact, 2, 6)]
        lines += ["a : Thing, b : Thing, c : Thing"]
        if self.spatial:
            lines += [
                "feature size : integer",
                *self.regions(),
                f"{self.name()} : A",
                f"({self.name()}, {self.name()}) : r",
            ]
            lines.append(f"A <= [r.loc {self.random.choice(RCC8)} {self.chain()}]")
            lines += [
                f"{name} : [size = {self.random.randint(0, 2)}]" for name in self.names if self.random.random() < 0.4
            ]
        return text(*lines)

    def graph_query(self):
        terms = self.random.choice(
            [["?x", "_y"], ["?x", "_y", "_z"], ["?x", "?w", "_y", "_z"], ["?x", "_u", "_y", "_z"]]
        )

        def atom():
            one, other = self.random.sample(terms, 2) if self.random.random() < 0.95 else [terms[1]] * 2
            return self.pick(*[lambda: f"({one}, {other}) : {self.role()}"] * 2, lambda: f"{one} : {self.named()}")

        return ", ".join(["?x : Thing", *self.several(atom, 1, 4)])

    def spatial_query(self):
        def number(root):
            return self.random.choice([f"{root}size", "1", f"{root}r.size + 1"])

        def test(left="", right=""):
            return self.pick(
                *[lambda: f"{left}{self.chain()} {self.label()} {right}{self.chain()}"] * 6,
                lambda: f"{left}{self.chain()} {self.label()} {self.box()}",
                lambda: f"{left}r.size {self.random.choice(['<', '<=', '=', '!='])} {number(right)}",
            )

        return self.pick(
            lambda: f"?x : [{test()}]",
            lambda: f"?x : [{test()} {self.random.choice(['and', 'or', 'or not'])} {test()}]",
            lambda: f"?x : [{test()}] or [{test()}] or {self.named()}",
            *[lambda: f"[{test('?x.', '?y.')}], ?x : Thing, ?y : Thing"] * 3,
            lambda: f"[{test('?x.', '?y.')}], [{test('?y.', '?x.')}]",
            lambda: f"?x : {self.random.choice(SPATIAL_ROLES)} some {self.basic()}",
            lambda: f"?x : Thing, _y : {self.basic()}, [{test('?x.', '_y.')}]",
            lambda: f"?x : r some [{test()}] and not {self.basic()}",
        )


class VisualWriter(Writer):
    """The schema language and the query language of Bertino, Elmagarmid and Hacid."""

    def __init__(self, random):
        super().__init__(random, "ab", "ABC", ["r", "f", "f"])

    def named(self):
        return self.random.choice(self.concepts)

    def shape(self):
        low, high = sorted(self.random.choices(range(3), k=2))
        return f"shape({low} <= x <= {high} and {self.random.choice(['y = 0', '0 <= y <= 1'])})"

    def test(self, left="", right=""):
        order = self.random.choice(["<", "<=", "<=", "=", ">=", ">"])
        spatial = self.random.choice(["within", "contains", "intersects", "intersects", "disjoint"])
        own = [lambda: f"n {order} {self.random.randint(0, 2)}", lambda: f"at {spatial} {self.shape()}"] * 2
        return self.pick(
            lambda: f"{left}n {order} {right}{self.random.choice(['f.n', 'n', 'r.n'])}",
            lambda: f"{left}at {spatial} {right}{self.random.choice(['f.at', 'at'])}",
            *own * (not left),
        )

    def query(self, depth):
        if depth == 0:
            return self.pick(
                *[self.named] * 4, lambda: "Thing", lambda: f"{{{self.name()}}}", *[lambda: f"[{self.test()}]"] * 4
            )
        return self.pick(
            *[lambda: f"({self.query(depth - 1)} and {self.query(self.random.randrange(depth))})"] * 3,
            *[lambda: f"{self.random.choice(['', '', 'inverse '])}{self.role()} some {self.query(depth - 1)}"] * 3,
            lambda: f"[{self.test('this.', 'that.')}] some {self.query(depth - 1)}",
        )

    def axiom(self):
        return f"{self.named()} <= " + self.pick(
            self.named,
            lambda: f"{self.role()} only {self.named()}",
            lambda: f"{self.role()} some {self.random.choice(['Thing', self.named()])}",
            lambda: self.random.choice(["[defined n]", "[defined at]"]),
        )

    def schema(self):
        ends = [self.random.choice(["", f" : {self.named()} -> {self.named()}"]) for _ in "rf"]
        declared = ["feature n : integer", "feature at : shape", f"role r{ends[0]}", f"feature f{ends[1]}"]
        return "\n".join([*declared, *self.several(self.axiom, 1, 5)])

    def objects(self, *, plain):
        self.names, lines = "abcde", ["a : Thing, b : Thing"]
        for name in self.names:
            facts = [f"{name} : {self.named()}", f"({name}, {self.name()}) : r", f"({name}, {self.name()}) : f"]
            facts += [f"{name} : [n = {self.random.randint(0, 2)}]", f"{name} : [at = {self.shape()}]"]
            lines += self.random.sample(facts, 3)
        return "\n".join(lines + [f"{self.name()} : {self.query(1)}"] * (not plain))


class FixpointWriter(Writer):
    """μALCQ over some roles, and schemas with such constraints."""

    def __init__(self, random, roles, atoms):
        super().__init__(random, "uvw", atoms, roles)

    def concept(self, depth, bound=""):
        if depth == 0:
            return self.random.choice([*self.concepts, *bound * 3])

        def inner(more=""):
            return self.concept(depth - 1, bound + more)

        name = "XYZW"[len(bound) % 4]
        return self.pick(
            *[lambda: f"({self.random.choice(['mu', 'nu'])} {name}. {self.concept(depth, bound + name)})"]
            * (6 - 2 * len(bound)),
            *[lambda: f"({inner()} {self.random.choice(['and', 'or'])} {inner()})"] * 3,
            *[lambda: f"{self.role()} {self.random.choice(['some', 'only'])} {inner()}"] * 3,
            lambda: f"{self.role()} min 2 {inner()}",
            lambda: f"{self.role()} max 1 not {inner()}",
            lambda: f"min 2 of ({self.role()} to {inner()}, {self.role()} to {inner()})",
        )

    def schema(self, name):
        edges = [(self.name(), self.name()) for _ in range(self.random.randint(1, 4))] + [("u", self.name())]
        items = [f"{source} -> {target} via {self.role()}" for source, target in edges]
        for _ in range(self.random.randint(0, 2)):
            local = f"{self.role()} {self.random.choice(['some Thing', 'max 1 Thing', 'only Nothing'])}"
            items.append(f"{self.random.choice(edges)[0]} : {self.random.choice([local, self.concept(2)])}")
        return f"schema {name} root u: {', '.join(items)}"
