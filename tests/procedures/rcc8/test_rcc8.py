"""The sparse network, the composition table and real geometry, each against the others."""

from itertools import combinations, product

import clingo
import pytest
import shapely
from hypothesis import given

from mereon.backends.domains import rcc8_labels
from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.backends.solvers.program_loader import load
from mereon.language.concepts import RCC8, Geometry
from reference import boxes
from reference.scenarios import table
from support import Base, randoms


@pytest.mark.slow
def test_the_table_is_what_boxes_show():
    spans = list(combinations(range(6), 2))
    shapes = [(left, bottom, right, top) for left, right in spans for bottom, top in spans]
    related = {one: [(other, boxes.relation(one, other)) for other in shapes] for one in shapes}
    seen = {
        (rcc8_labels.converse_relation(first), second, boxes.relation(one, other))
        for middle in [shape for shape in shapes if shape[0] >= shape[1]]
        for (one, first), (other, second) in product(related[middle], repeat=2)
    }
    assert seen == table()


def test_the_horn_rules_equal_the_table_on_all_512_triples():
    choices = "{ relates(X, Y, Label) : base(Label) } = 1 :- X = 1..3, Y = X + 1..3. member(R, R) :- base(R)."
    control = load(["rcc8/relations", "rcc8/network"], choices + "#show relates/3.", ["--models=0"])
    control.ground([("base", []), ("search", [])])
    found = set()
    with control.solve(yield_=True) as models:
        for model in models:
            xy, xz, yz = (str(symbol.arguments[2]) for symbol in sorted(model.symbols(shown=True)))
            found.add((xy, yz, xz))
    assert found == table()
    assert len(found) == 193


def test_converses_agree_with_the_program():
    control = load(["rcc8/relations"], "")
    control.ground([("base", [])])
    for relation in RCC8:
        assert control.symbolic_atoms[
            clingo.parse_term(f"converse({relation}, {rcc8_labels.converse_relation(relation)})")
        ]


def by_definition(one, other):
    if one.equals(other):
        return "eq"
    if one.intersection(other).area == 0:
        return "ec" if one.intersects(other) else "dc"
    inner = "tpp" if one.boundary.intersects(other.boundary) else "ntpp"
    return inner if one.difference(other).is_empty else inner + "i" if other.difference(one).is_empty else "po"


@given(randoms)
def test_the_spatial_index_relates_areas_with_holes_and_islands(random):
    def box():
        (left, right), (bottom, top) = (sorted(random.sample(range(7), 2)) for _ in "xy")
        return shapely.box(left, bottom, right, top)

    frame = shapely.box(0, 0, 6, 6)
    made = (random.choice([box(), box() | box(), frame - box(), frame]) for _ in range(12))
    shapes = {Geometry(random.choice([shape.wkb, shape.wkt])): shape for shape in made if not shape.is_empty}
    spatial_index = SpatialIndex()
    for geometry in shapes:
        spatial_index.number(geometry)
        if random.random() < 0.2:
            spatial_index.pairs()  # regions may arrive after others have been related
    found = {(x, y): relation for x, y, relation in spatial_index.pairs()}
    found |= {(y, x): rcc8_labels.converse_relation(relation) for (x, y), relation in found.items()}
    for one, other in combinations(shapes, 2):
        assert found.get((spatial_index.number(one), spatial_index.number(other)), "dc") == by_definition(
            shapes[one], shapes[other]
        )


def test_a_long_chain_of_parts():
    chain = "\n".join(f"[r{n}.loc {{tpp, ntpp}} r{n + 1}.loc]" for n in range(60))
    base = Base("feature loc : region", chain, "[r60.loc ec outside.loc]", "[r10.loc ntpp r12.loc]")
    assert base.ask("relation r0.loc, outside.loc") == ["dc"]
    assert base.ask("relation r20.loc, outside.loc") == ["dc", "ec"]
