"""A small world of boxes, lines and points on a grid, in which every test on geometries is simply computed.

Whatever is true in such a world is consistent, also once some of its geometries are kept secret. So a reasoner that is
told true things may entail only true things. The converse does not follow: this reference is one-sided.
"""

import operator

import shapely

PREDICATES = {
    "within": lambda one, other: other.covers(one),
    "contains": shapely.covers,
    "intersects": shapely.intersects,
    "=": shapely.equals,
    "touches": shapely.touches,
    "overlaps": shapely.overlaps,
    "crosses": shapely.crosses,
}
ORDERS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}


def random_world(random, side=3):
    """Geometries by the chain that names them, such as `r0.loc` for a region and `s0.at` for a shape."""

    def box():
        (west, east), (south, north) = (sorted(random.sample(range(side + 1), 2)) for _ in range(2))
        return shapely.box(west, south, east, north)

    def shape():
        ends = random.sample([(x / 2, y / 2) for x in range(2 * side + 1) for y in range(2 * side + 1)], 2)
        level = shapely.LineString([ends[0], (ends[0][0] + 1, ends[0][1])])
        return random.choice([shapely.Point(ends[0]), shapely.MultiPoint(ends), level, box()])

    regions = [box() for _ in range(3)]
    regions.append(random.choice([box(), regions[0]]))
    return {f"r{at}.loc": one for at, one in enumerate(regions)} | {f"s{at}.at": shape() for at in range(3)}


def true_test(random, world):
    """The text of a random test that is true in the world."""
    names = list(world)

    def measure(name):
        chosen = random.sample(names, 2 if name == "distance" else 1)
        return f"{name}({', '.join(chosen)})", round(getattr(shapely, name)(*map(world.get, chosen)), 9)

    if random.random() < 0.6:
        one, other = random.sample(names, 2)
        holding = [name for name, test in PREDICATES.items() if test(world[one], world[other])]
        symbol = random.choice(holding if holding and random.random() < 0.7 else list(PREDICATES))
        return f"{'not ' * (symbol not in holding)}{one} {symbol} {other}"
    name, symbol, number = (
        random.choice(["area", "length", "distance"]),
        random.choice(list(ORDERS)),
        random.randrange(5),
    )
    (left, value), (right, limit) = measure(name), random.choice([measure(name), (number, number)])
    return f"{'not ' * (not ORDERS[symbol](value, limit))}{left} {symbol} {right}"
