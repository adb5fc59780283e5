"""Answers questions about a small town by testing all pairs of geometries with Shapely. It uses nothing of the engine.

The answers are certain answers, though only one interpretation is looked at: the stated one, which has just the rows,
their stated geometries, and the uses that are concluded. That is enough for theories of this shape:

- An axiom gives a layer a use, or forbids two things together. So the stated interpretation is a model if any is.
- A positive concept (names, brackets, `and`, `or`, `some`, `min`, `mu`) stays true in every larger interpretation, and
  every model is a larger one. So it is entailed just where it holds in the stated one.
- If the layers and both features are closed, all models agree on a concept over the layers, whatever its form.
- Otherwise the only negative concept is `not near some Park`. It is entailed if no park can be near. Where a geometry
is
  missing one can, since `near` reaches further than anything that an axiom forbids.
- Defaults are normal, and conclude a use. So a set of conclusions is consistent if no two of them clash.

A concept is a name, or a tuple such as `("some", "inside", "Estate")`.
"""

from itertools import combinations, product
from typing import NamedTuple

# The feature that holds the geometry of each layer.
LAYERS = {"Building": "loc", "Estate": "loc", "Park": "loc", "Shop": "at", "Road": "at"}


def _gap(one, other):
    return round(one.distance(other), 6)


# For each role: its definition, the feature of its second individual, and its test. The first has a `loc`.
ROLES = {
    "inside": ("this.loc {tpp, ntpp, eq} that.loc", "loc", lambda one, other: other.covers(one)),
    "touches": ("this.loc ec that.loc", "loc", lambda one, other: one.touches(other)),
    "overlaps": ("this.loc overlaps that.loc", "loc", lambda one, other: one.overlaps(other)),
    "close": ("distance(this.loc, that.loc) <= 1", "loc", lambda one, other: _gap(one, other) <= 1),
    "near": ("distance(this.loc, that.loc) < 3", "loc", lambda one, other: _gap(one, other) < 3),
    "holds": ("this.loc contains that.at", "at", lambda one, other: one.covers(other)),
    "fronts": ("distance(this.loc, that.at) <= 1", "at", lambda one, other: _gap(one, other) <= 1),
    "crossed": ("that.at crosses this.loc", "at", lambda one, other: other.crosses(one)),
}
FAR_FROM_PARKS = ("not", ("some", "near", "Park"))


class Row(NamedTuple):
    """`kind` is a further concept name. The geometry is None if it is missing."""

    layer: str
    kind: str
    geometry: object


class Town:
    """The rows by their names, and a theory.

    `uses` maps a kind to the use that it implies. Each of `bans` is `(A, role, B)` for `A <= not role some B`, where
    the role None stands for `A <= not B`. `defaults` maps a name to a prerequisite and a use, and `priorities` has
    pairs of such names, the winner first.
    """

    def __init__(self, rows, uses, bans, closed, defaults, priorities):
        self.rows, self.uses, self.bans, self.closed = rows, uses, bans, closed
        self.defaults, self.priorities = defaults, priorities
        self.pairs = {None: {(x, x) for x in rows}}
        for role, (_, feature, test) in ROLES.items():
            placed = product(self.geometries("loc").items(), self.geometries(feature).items())
            self.pairs[role] = {(x, y) for (x, one), (y, other) in placed if test(one, other)}
        self.facts = frozenset(
            (x, name) for x, row in rows.items() for name in (row.layer, row.kind, uses.get(row.kind)) if name
        )

    def geometries(self, feature):
        return {x: row.geometry for x, row in self.rows.items() if row.geometry and LAYERS[row.layer] == feature}

    def instances(self, concept, beliefs=None):
        """Those that follow from the beliefs, which are pairs of an individual and a name. By default, the facts."""
        beliefs = self.facts if beliefs is None else beliefs

        def successors(role, filler):
            members = self.instances(filler, beliefs)
            return {x: sum((x, y) in self.pairs[role] for y in members) for x in self.rows}.items()

        match concept:
            case str():
                return {x for x, name in beliefs if name == concept}
            case ("and", one, other):
                return self.instances(one, beliefs) & self.instances(other, beliefs)
            case ("or", one, other):
                return self.instances(one, beliefs) | self.instances(other, beliefs)
            case ("some", role, filler):
                return {x for x, number in successors(role, filler) if number}
            case ("min", role, least, filler):
                return {x for x, number in successors(role, filler) if number >= least}
            case ("max", role, most, filler):
                return {x for x, number in successors(role, filler) if number <= most}
            case ("only", role, filler):
                return self.instances(("max", role, 0, ("not", filler)), beliefs)
            case ("larger", size):
                return {x for x, geometry in self.geometries("loc").items() if geometry.area > size}
            case ("smaller", size):
                return {x for x, geometry in self.geometries("loc").items() if geometry.area <= size}
            case ("longer", size):
                return {x for x, geometry in self.geometries("at").items() if geometry.length > size}
            case ("reaches", role, goal):
                found = self.instances(goal, beliefs)
                while more := {x for x, y in self.pairs[role] if y in found} - found:
                    found |= more
                return found
            case ("known", operand):
                return self.instances(operand)
            case ("not", ("known", operand)):
                return set(self.rows) - self.instances(operand)
            case ("not", "House" | "Works" | "Shed" as use):
                return {x for x in self.rows if not self.allows(beliefs, (x, use))}
            case _ if concept == FAR_FROM_PARKS:
                return {x for x in self.rows if not self.may_be_near_a_park(x)}
            case ("not", operand):
                assert self.closed >= {*LAYERS, "loc", "at"}
                return set(self.rows) - self.instances(operand, beliefs)
        raise NotImplementedError(concept)

    def may_be_near_a_park(self, x):
        placed = set(self.geometries("loc"))
        possible = placed if "loc" in self.closed else set(self.rows)
        if "Park" not in self.closed:
            return x in possible
        parks = self.instances("Park") & possible
        return x in possible and any((x, y) in self.pairs["near"] or not {x, y} <= placed for y in parks)

    def clash(self, one, other):
        return any(
            (first[1], second[1]) == (left, right) and (first[0], second[0]) in self.pairs[role]
            for left, role, right in self.bans
            for first, second in ((one, other), (other, one))
        )

    def allows(self, beliefs, belief):
        return not any(self.clash(belief, other) for other in beliefs)

    def conflicts(self):
        clashes = (pair for pair in combinations(self.facts, 2) if self.clash(*pair))
        return sorted({tuple(sorted({x for x, _ in pair})) for pair in clashes})

    def extensions(self):
        """Each is a set of beliefs. Those that could clash are guessed, and the guess must be derived again."""
        possible = {(x, use) for x in self.instances("Building") for _, use in self.defaults.values()} - self.facts
        possible = {one for one in possible if self.allows(self.facts, one)}
        contested = {one for one in possible if not self.allows(possible, one)}
        guesses = [self.facts]
        for belief in contested:
            guesses += [guess | {belief} for guess in guesses if self.allows(guess - self.facts, belief)]
        derived = ((guess, self.derived(guess)) for guess in guesses)
        return [beliefs for guess, beliefs in derived if beliefs & contested == guess & contested]

    def derived(self, guess):
        """Applies the defaults that the guess allows, in stages. None fires while a preferred one still could."""
        stage = self.facts
        while True:
            ready = {
                name: {(x, use) for x in self.instances(prerequisite, stage)} - stage
                for name, (prerequisite, use) in self.defaults.items()
            }
            active = {name for name, beliefs in ready.items() if any(self.allows(stage, one) for one in beliefs)}
            waiting = {loser for winner, loser in self.priorities if winner in active}
            more = {one for name in ready.keys() - waiting for one in ready[name] if self.allows(guess, one)}
            if not more:
                return stage
            stage |= more
