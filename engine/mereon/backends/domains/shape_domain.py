"""The concrete domain of shapes and regions: sets of points in the plane."""

from collections.abc import Sequence

from mereon.backends.domains import point_sets, regions, shapes
from mereon.backends.domains.concrete_domain import CellContext, ConcreteDomain, KnownTest, Solution
from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.value_constraints import ValueConstraint
from mereon.language.vocabulary import Vocabulary

REPAIRED = "an invalid polygon is repaired"


class ShapeDomain(ConcreteDomain):
    """Shapes that are given by a geometry or a formula, or are unknown.

    RCC8 relations between geometries, and those of unknown regions, are left to the procedures. They have a spatial
    index for the former and the composition table for the latter.
    """

    name = "shapes"
    signature = value_types.SHAPES

    def supports(self, test: c.Formula) -> bool:
        return isinstance(test, c.Topology) or super().supports(test)

    def read_text(self, text: str, kind: str, context: CellContext) -> c.Geometry | None:
        return _read(c.Geometry(text), kind, context)

    def read_wkb(self, data: bytes, kind: str, context: CellContext) -> c.Geometry | None:
        return _read(c.Geometry(data), kind, context)

    def admits(self, constant: shapes.Known, kind: str) -> bool:
        return not shapes.is_empty(constant)

    def evaluate(self, test: KnownTest, vocabulary: Vocabulary) -> bool | None:
        formula, has_formula = test.formula, c.Shape in map(type, test.operands)
        if isinstance(formula, c.Topology):
            return shapes.relation(*test.operands) in formula.relations if has_formula else None
        types = [vocabulary.types[term.feature] for term in formula.operands if isinstance(term, c.Chain)]
        if vocabulary.tolerances and "region" in types and "shape" not in types and not has_formula:
            return None  # only the spatial index applies a tolerance
        return all(shapes.holds(*step) for step in test.steps())

    def solution(self, constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution | None:
        return point_sets.solution(constraints)


def _read(geometry: c.Geometry, kind: str, context: CellContext) -> c.Geometry | None:
    valid = regions.made_valid(geometry, kind)
    if valid is not None and valid is not geometry:
        context.warn(REPAIRED)
    return valid
