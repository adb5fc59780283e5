"""Gives `shapes.lp` and `measures.lp` their input, and reads the comparisons of measures that they show.

A *figure* is a geometry as those programs name it: `region(7)` and `shape(3)` are stated, while `region(at(2,5))` and
`shape(at(2,6))` are the values that node 2 has for the features 5 and 6, of which no geometry is stated.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from mereon.backends.domains import regions
from mereon.language import concepts as c
from mereon.language.assertions import Constant
from mereon.language.value_types import CONTACT_PREDICATES
from mereon.procedures.alcrp.theories.geometric_checks import GeometricCheck, geometric_check
from mereon.procedures.alcrp.translation.concept_table import CONSTANT, Atom, ValueCheck
from mereon.procedures.alcrp.translation.translator import ConceptTranslator

PROGRAMS = ("alcrp/shapes", "alcrp/measures")
_OPENED = "opened(overlay)."
_FEW = 100  # stated geometries, whose overlay is cheaper than a second grounding
_COMPARISON = re.compile(r"measured\((.+),(lt|le|eq|about),(.+)\)")
_FIGURE = re.compile(r"(?:region|shape)\((?:\d+|at\((\d+),(\d+)\))\)")
_ORDERS = {"lt": "<", "le": "<=", "eq": "=", "about": "<="}
_ERROR = c.Number(Fraction(1001, 1000))  # a factor that covers the error of a distance on the ellipsoid
_VAGUE = "a region without geometry that is both related to a `shape` formula and measured or compared with a shape"
Slot = tuple[int, str]  # a node and a feature


class MeasureComparison(NamedTuple):
    """A comparison between measures. Each slot has a stated geometry, or else an owner."""

    check: ValueCheck
    values: list[Constant | None]
    owners: list[Slot]


class Figures:
    """The geometries of one tableau. `values` are its stated values."""

    def __init__(self, translator: ConceptTranslator, values: Mapping[Slot, Constant]) -> None:
        self._translator, self._values = translator, values
        self._shapes: dict[c.Geometry, str] = {}
        self._stated: dict[str, c.Geometry] = {}  # by figure
        self._checks: dict[int, GeometricCheck | None] = {}
        self._overlaid: tuple[int, list[tuple[str, str, str]]] = (0, [])

    def check(self, concept: int) -> GeometricCheck | None:
        """How the concept reads geometries, if it is a check that does."""
        if concept not in self._checks:
            entry, types = self._translator.table.entries[concept], self._translator.vocabulary.types
            is_check = isinstance(entry, Atom) and entry.kind == "check"
            self._checks[concept] = (
                geometric_check(cast(ValueCheck, cast(Atom, entry).key), types) if is_check else None
            )
        return self._checks[concept]

    def are_needed(self, concepts: Collection[int]) -> bool:
        """Whether any of the concepts needs the programs."""
        return any(check.is_beyond_point_sets for check in filter(None, map(self.check, concepts)))

    def reads_map(self, concepts: Collection[int]) -> bool:
        """Whether the programs may derive relations between regions from these concepts."""
        return self.are_needed(concepts) and any(one.is_relating for one in filter(None, map(self.check, concepts)))

    def is_left_to_programs(self, concept: int, values: Sequence[Constant | None]) -> bool:
        """Whether `shapes.lp` alone decides a predicate on these values, in which None stands for one not stated."""
        check, types = cast(GeometricCheck, self.check(concept)), self._translator.vocabulary.types
        unknown = [types[name] for (_, name), value in zip(check.check.slots, values, strict=True) if value is None]
        has_formula = c.Shape in map(type, [*values, *check.operands])
        return bool(unknown) and not has_formula and (check.is_intricate or "region" in unknown)

    def facts(
        self,
        concepts: Collection[int],
        located: Mapping[tuple[int, int], int],
        among: Collection[int] | None,
        refinements: str,
    ) -> str:
        """The input for these concepts, the known regions by node and feature, and the nodes that are ground."""
        translator, types = self._translator, self._translator.vocabulary.types
        checks = {concept: check for concept in concepts if (check := self.check(concept))}
        used: set[str] = set()  # the stated figures
        lines = [line for concept, check in checks.items() for line in self._describe(concept, check, used)]
        read = {feature for check in checks.values() for _, feature in check.check.slots if types[feature] == "shape"}
        for (node, feature), value in self._values.items() if read else ():
            if feature in read and (among is None or node in among):
                figure = self._shape(value, used) if isinstance(value, c.Geometry) else "formula"
                lines.append(f"outline({node},{translator.has_value(feature)},{figure}).")
        has_shapes = bool(used)
        lines += self._regions(located, among, used)
        if has_shapes and (len(used) <= _FEW or _OPENED in refinements):
            lines += [_OPENED, *(line for one, other, line in self._overlay() if one in used and other in used)]
        return "".join(lines) + "tolerant." * bool(translator.vocabulary.tolerances)

    def _shape(self, geometry: c.Geometry, used: set[str]) -> str:
        used.add(figure := self._shapes.setdefault(geometry, f"shape({len(self._shapes)})"))
        self._stated[figure] = geometry
        return figure

    def _describe(self, concept: int, check: GeometricCheck, used: set[str]) -> Iterator[str]:
        translator, slots = self._translator, check.check.slots
        for position, operand in enumerate(check.operands):
            if isinstance(operand, c.Geometry):
                yield f"constant_operand({concept},{position},{self._shape(operand, used)})."
            elif isinstance(operand, c.Variable):
                root, feature = slots[int(operand.name)]
                if isinstance(root, c.Subject):
                    owner = f"node({translator.node(root)})"
                else:
                    owner = f"kept({len(slots) - 1 - root})" if isinstance(root, int) else root or "this"
                yield f"operand({concept},{position},{owner},{translator.has_value(feature)})."
        yield from check.demands(concept, cast(Atom, translator.table.entries[concept]).positive)

    def _regions(
        self, located: Mapping[tuple[int, int], int], among: Collection[int] | None, used: set[str]
    ) -> Iterator[str]:
        constants = {node: shape for shape, node in self._translator.constants.items()}
        for (node, feature), number in located.items():
            if among is None or node in among:
                value = constants[node] if feature == CONSTANT else self._values[node, self._feature(feature)]
                if isinstance(value, c.Geometry):
                    used.add(figure := f"region({number})")
                    self._stated[figure] = value
                elif isinstance(value, c.Shape):
                    yield f"vague({number},{self._translator.opaque(_VAGUE, c.Bracket(value.formula))})."

    def _feature(self, concept: int) -> str:
        return str(cast(Atom, self._translator.table.entries[concept]).key)

    def _overlay(self) -> list[tuple[str, str, str]]:
        """The facts about each stated shape and what it meets, each with the two figures that it speaks of."""
        if self._overlaid[0] != len(self._stated):
            self._overlaid = len(self._stated), list(_overlay(self._stated))
        return self._overlaid[1]

    def comparison(self, symbol: str) -> MeasureComparison:
        """What a shown atom such as `measured(area(region(at(2,5))),lt,area(region(7)))` says."""
        found = _COMPARISON.fullmatch(symbol)
        assert found
        values, owners = list[Constant | None](), list[Slot]()

        def variable(figure: re.Match[str]) -> c.Variable:
            values.append(self._stated.get(figure[0]))
            owners.append((int(figure[1]), self._feature(int(figure[2]))) if figure[1] else (0, ""))
            return c.Variable(str(len(values) - 1))

        def term(text: str) -> c.Term:
            operands = tuple(map(variable, _FIGURE.finditer(text)))
            return c.Measure(text.partition("(")[0], operands) if operands else c.Number(Fraction(0))

        left, right = term(found[1]), term(found[3])
        if found[2] == "about" and self._translator.vocabulary.metric().system:
            right = c.Arithmetic("*", right, _ERROR)
        slots = tuple((None, feature) for _, feature in owners)
        return MeasureComparison(ValueCheck(c.Comparison((left, right), (_ORDERS[found[2]],)), slots), values, owners)


def is_weak_bound(check: ValueCheck) -> bool:
    """Whether a comparison of `measures.lp` is true of equal figures. Such ones clash only through stated geometry."""
    formula = cast(c.Comparison, check.formula)
    return formula.operators != ("<",) and c.Number not in map(type, formula.operands)


def _overlay(stated: Mapping[str, c.Geometry]) -> Iterator[tuple[str, str, str]]:
    import numpy
    import shapely

    names, shapes = list(stated), regions.read_all(stated.values())
    own = numpy.flatnonzero([name.startswith("shape") for name in names])
    areas = shapely.area(shapes)
    kinds = {
        "point": (areas == 0) & (shapely.length(shapes) == 0) & (shapely.length(shapely.envelope(shapes)) == 0),
        "thin": areas == 0,
        "solid": numpy.array([shape.geom_type in regions.AREAS for shape in shapes]),
    }
    for kind, holds in kinds.items():
        yield from ((names[at], names[at], f"{kind}({names[at]}).") for at in own[holds[own]])
    near, other = shapely.STRtree(shapes).query(shapes[own], "intersects")
    pairs = numpy.unique(numpy.hstack([[own[near], other], [other, own[near]]]), axis=1)
    firsts, seconds = shapes[pairs := pairs[:, pairs[0] != pairs[1]]]
    ties = {name: getattr(shapely, name)(firsts, seconds) for name in CONTACT_PREDICATES}
    has_interior = areas[pairs[1]] > 0
    ties["meets"] = numpy.ones(len(firsts), dtype=bool)
    ties["enters"] = has_interior & ~ties["touches"]
    ties["part"] = shapely.covers(seconds, firsts)
    ties["interior"] = has_interior & shapely.contains_properly(seconds, firsts)
    for tie, holds in ties.items():
        yield from ((names[x], names[y], f"overlay({names[x]},{names[y]},{tie}).") for x, y in pairs[:, holds].T)
