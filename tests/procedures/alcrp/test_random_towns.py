"""Random small towns with points, lines, missing geometry and closed names agree with a plain reference.

The theories keep to the shape for which `reference/towns.py` explains that plain evaluation is the semantics.
"""

import csv
import json
import tempfile
from pathlib import Path
from random import Random

from hypothesis import given, note, strategies
from shapely import LineString, Point, Polygon, box
from shapely.affinity import translate
from shapely.geometry import mapping

from reference.towns import FAR_FROM_PARKS, LAYERS, ROLES, Row, Town
from support import Base, fewer

USES = ("House", "Works", "Shed")
EVERYTHING = frozenset({*LAYERS, "loc", "at"})
CLOSURES = [frozenset(names) for names in ([], [], ["Park"], ["loc"], ["Park", "loc"], LAYERS, EVERYTHING, EVERYTHING)]
# Each with how often it is drawn.
BANS = {
    ("House", None, "Works"): 0.8,
    ("House", None, "Shed"): 0.7,
    ("Shed", None, "Works"): 0.5,
    ("Works", "close", "House"): 0.7,
    ("Works", "touches", "Works"): 0.3,
    ("Works", "inside", "Estate"): 0.2,
    ("House", "crossed", "Road"): 0.2,
    ("Park", "crossed", "Road"): 0.15,
    ("Building", "overlaps", "Building"): 0.15,
}
LINKS = [
    ("inside", "Estate"),
    ("holds", "Shop"),
    ("near", "Park"),
    ("touches", "Building"),
    ("close", "Building"),
    ("overlaps", "Park"),
    ("fronts", "Road"),
    ("fronts", "Shop"),
    ("crossed", "Road"),
]
# GeoJSON would be in degrees. Here, in UTM zone 35, the plane is true enough for measures to be taken in it.
SYSTEM, CORNER = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32635"}}, (500_000, 6_700_000)


def draw_geometry(random, layer):
    x, y = random.randint(0, 6), random.randint(0, 3)
    if layer == "Shop":
        return Point(x + random.choice([0, 0.5]), y + random.choice([0, 0.5]))
    if layer == "Road":
        return LineString(random.choice([[(0, y), (x + 1, y)], [(x, 0), (x, 5)], [(x, y), (x + 2, y + 2), (9, y + 2)]]))
    if layer == "Estate":
        return box(x // 2, y // 2, x // 2 + random.randint(3, 6), y // 2 + random.randint(2, 4))
    if random.random() < 0.15:
        return Polygon([(x, y), (x + 2, y), (x, y + 2)])
    return box(x, y, x + random.randint(1, 2), y + random.randint(1, 2))


def draw_rows(random):
    rows, missing = {}, random.choice([0, 0.15, 0.3])
    for layer in LAYERS:
        for number in range(random.randint(3, 5) if layer == "Building" else random.randint(1, 2)):
            kind = random.choice(["Plain"] * 4 + ["Home", "Plant"]) if layer == "Building" else "Plain"
            geometry = None if random.random() < missing else draw_geometry(random, layer)
            rows[f"{layer.lower()}{number}"] = Row(layer, kind, geometry)
    return rows


def positive(random, uses=()):
    """It may mention these uses."""
    role, layer = random.choice(LINKS)
    match random.randrange(10):
        case 0 | 1:
            return (random.choice(["larger", "smaller"]), random.choice([1, 2, 3]))
        case 2:
            return ("min", role, 2, layer)
        case 3:
            return ("reaches", random.choice(["touches", "close"]), ("some", role, layer))
        case 4:
            return (random.choice(["and", "or"]), positive(random, uses), positive(random, uses))
        case 5:
            return ("some", "fronts", ("longer", 4.5))
        case 6 | 7 if uses:
            return ("some", random.choice(["touches", "near"]), random.choice(uses))
    return ("some", role, layer)


def condition(random, closed, uses=()):
    """A concept whose instances the reference can tell."""
    role, layer = random.choice(LINKS)
    if closed == EVERYTHING and random.random() < 0.5:
        return random.choice([("not", positive(random)), ("max", role, 1, layer), ("only", role, layer)])
    return FAR_FROM_PARKS if random.random() < 0.2 else positive(random, uses)


def draw_town(random):
    closed, defaults = random.choice(CLOSURES), {}
    for use in USES[: random.randint(2, 3)]:
        narrowed = ("and", "Building", condition(random, closed, USES))
        defaults[use.lower()] = ("Building" if random.random() < 0.3 else narrowed, use)
    priorities = [tuple(random.sample(sorted(defaults), 2))] * (random.random() < 0.4)
    bans = [ban for ban, share in BANS.items() if random.random() < share]
    return Town(draw_rows(random), {"Home": "House", "Plant": "Works"}, bans, closed, defaults, priorities)


def spelled(concept):
    match concept:
        case str():
            return concept
        case ("and" | "or" as word, one, other):
            return f"({spelled(one)} {word} {spelled(other)})"
        case ("not" | "known" as word, operand):
            return f"{word} ({spelled(operand)})"
        case ("reaches", role, goal):
            return f"(mu X. {spelled(goal)} or {role} some X)"
        case (word, role, *number, filler):
            return " ".join([role, word, *map(str, number), f"({spelled(filler)})"])
    word, size = concept
    return {"larger": "[area(loc) > {}]", "smaller": "[area(loc) <= {}]", "longer": "[length(at) > {}]"}[word].format(
        size
    )


def write_layer(path, rows):
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            cells = [(name, row.kind, row.geometry.wkt if row.geometry else "") for name, row in rows]
            csv.writer(file).writerows([("name", "kind", "geometry"), *cells])
        return
    features = [
        {
            "type": "Feature",
            "properties": {"name": name, "kind": row.kind},
            "geometry": mapping(translate(row.geometry, *CORNER)) if row.geometry else None,
        }
        for name, row in rows
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": SYSTEM, "features": features}), encoding="utf-8")


def loaded(town, folder, suffix):
    lines = ["feature loc : region", "feature at : shape", f"concepts {', '.join(USES)}"]
    lines += [f"role {role} = [{definition}]" for role, (definition, *_) in ROLES.items()]
    for layer, feature in LAYERS.items():
        write_layer(folder / f"{layer}.{suffix}", [one for one in town.rows.items() if one[1].layer == layer])
        lines.append(f'from "{layer}.{suffix}" map ?name : {layer} and `{{kind}}` and [{feature} = ?geometry]')
    lines += [f"{kind} <= {use}" for kind, use in town.uses.items()]
    lines += [f"{one} <= not {f'{role} some ' if role else ''}{other}" for one, role, other in town.bans]
    lines += [f"closed {name}" for name in sorted(town.closed)]
    lines += [f"default {name}: if {spelled(first)} assume {use}" for name, (first, use) in town.defaults.items()]
    lines += [f"prefer {winner} over {loser}" for winner, loser in town.priorities]
    note("\n".join([*lines, *(f"# {name}: {row.kind}, {row.geometry}" for name, row in town.rows.items())]))
    return Base(*lines, folder=folder)


def questions(random, town):
    """Tasks, each with its right answer."""
    yield "conflicts", town.conflicts()
    if town.conflicts():
        return
    unknown = ("not", ("known", positive(random, USES)))
    nested = ("some", "close", random.choice([unknown, unknown[1]]))
    for concept in (condition(random, town.closed, USES), ("and", "Building", unknown), nested):
        yield f"instances {spelled(concept)}", sorted(town.instances(concept))
    role, first = random.choice(sorted(ROLES)), condition(random, town.closed)
    rows = sorted((x, y) for x, y in town.pairs[role] if x != y and x in town.instances(first))
    yield f"select ?x, ?y where ?x : {spelled(first)}, (?x, ?y) : {role}, ?x != ?y", rows
    extensions = town.extensions()
    yield "count extensions", len(extensions)
    for mode, combine in (("skeptical", set.intersection), ("credulous", set.union)):
        use = random.choice(USES)
        others = [("and", "Building", ("not", use)), ("some", "close", use), ("and", use, ("not", ("known", use)))]
        for concept in (random.choice(USES), random.choice(others)):
            names = combine(*(town.instances(concept, beliefs) for beliefs in extensions))
            yield f"{mode} ?x : {spelled(concept)}", [(name,) for name in sorted(names)]


@fewer
@given(strategies.integers(0, 2**32))
def test_random_small_towns_agree_with_the_plain_reference(seed):
    random = Random(seed)
    town = draw_town(random)
    with tempfile.TemporaryDirectory() as folder:
        base = loaded(town, Path(folder), random.choice(["csv", "geojson"]))
        for task, expected in questions(random, town):
            assert base.ask(task) == expected, task
