"""Writes fragments of SQL, in the form that DuckDB and PostGIS share. Each engine overrides what differs."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from mereon.backends.domains import rcc8_labels, regions
from mereon.language.metric import Metric

# Between areas that intersect, each test holds of exactly these relations. The last is the dearest, since bounding
# boxes never settle it.
_TESTS = (
    ("ST_ContainsProperly({0}, {1})", rcc8_labels.label(["ntppi"])),
    ("ST_ContainsProperly({1}, {0})", rcc8_labels.label(["ntpp"])),
    ("ST_CoveredBy({0}, {1})", rcc8_labels.PREDICATES["within"]),
    ("ST_Covers({0}, {1})", rcc8_labels.PREDICATES["contains"]),
    ("ST_Touches({0}, {1})", rcc8_labels.label(["ec"])),
)


class Dialect:
    """How one engine spells names, literals and spatial tests. The methods take and return SQL text."""

    name = ""  # as SQLGlot knows it
    TEXT = "VARCHAR"
    DOUBLE = "DOUBLE PRECISION"
    GEOMETRY = "GEOMETRY"
    DISTANCE = "ST_Distance"
    INLINE = "NOT MATERIALIZED "  # keeps a subquery open to the planner, so that indexes apply
    ROW_NUMBER = "row_number() OVER ()"
    FENCE = "\nOFFSET 0"  # ends a subquery that the planner must not merge with the query around it
    indexed = False  # whether a spatial join needs a table with an index, which a union would hide
    partitioned = False  # whether it needs a grid

    def identifier(self, name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    def spellings(self, written: str, declared: str) -> list[str]:
        """The names that a table or column of a file needs, so that users' SQL finds it in any case of letters."""
        return [declared]

    def text(self, value: str) -> str:
        pieces = ["'" + piece.replace("'", "''") + "'" for piece in value.split("\0")]
        return pieces[0] if len(pieces) == 1 else f"({' || chr(0) || '.join(pieces)})"

    def number(self, value: float | Fraction) -> str:
        return f"CAST('{float(value)!r}' AS {self.DOUBLE})"

    def cell(self, column: str, kind: str) -> str:
        """A cell of any kind but geometry, as the text that cells.as_text gives."""
        plain = column if kind == "text" else f"CAST({column} AS {self.TEXT})"
        if kind not in ("float", "single"):
            return plain
        whole = f"CAST(CAST({column} AS BIGINT) AS {self.TEXT})"
        return (
            f"CASE WHEN {column} = CAST('NaN' AS {self.DOUBLE}) THEN NULL"
            f" WHEN {column} = floor({column}) AND abs({column}) < 9e18 THEN {whole} ELSE {plain} END"
        )

    def values(self, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
        listed = ", ".join(f"({', '.join(row)})" for row in rows)
        return f"SELECT * FROM (VALUES {listed}) AS stated ({', '.join(columns)})"

    def computed_once(self, relation: str, others: str, column: str) -> str:
        """The relation's rows, such that a filter on the column does not compute it a second time."""
        return f"SELECT {others}, {column} FROM {relation}{self.FENCE}"

    def ordered(self, text: str) -> str:
        """Text that compares by code point."""
        return text

    def composed(self, text: str) -> str:
        """In Unicode's normal form C."""
        raise NotImplementedError

    def matches(self, text: str, pattern: str) -> str:
        """Whether a regular expression covers the whole text, with `.` for any character."""
        raise NotImplementedError

    def from_wkt(self, text: str) -> str:
        return f"ST_GeomFromText({text})"

    def from_wkb(self, binary: str) -> str:
        return f"ST_GeomFromWKB({binary})"

    def from_hex(self, text: str) -> str:
        return self.from_wkb(f"unhex({text})")

    def geometry(self, data: str | bytes) -> str:
        return self.from_wkt(self.text(data)) if isinstance(data, str) else self.from_hex(f"'{data.hex()}'")

    def wkb(self, geometry: str) -> str:
        raise NotImplementedError

    def use_system(self, crs: str) -> None:
        """Say which coordinate system all geometry is in."""

    def reprojected(self, geometry: str, sources: Sequence[str | None], target: str | None) -> str:
        """A stored geometry, in the one coordinate system."""
        return geometry

    def is_area(self, geometry: str) -> str:
        raise NotImplementedError

    def bounds(self, geometry: str) -> list[str]:
        """The least x and y of a geometry, and then the greatest."""
        return [f"ST_{edge}({geometry})" for edge in ("XMin", "YMin", "XMax", "YMax")]

    def box(self, west: str, south: str, east: str, north: str) -> str:
        return f"ST_MakeEnvelope({west}, {south}, {east}, {north})"

    def exact_measure(self, name: str, operands: Sequence[str], metric: Metric) -> str | None:
        """A measure just as it is taken in memory, if the engine can run that code."""
        return None

    def is_sound(self, geometry: str, *, area: bool) -> str:
        return f"(ST_IsValid({geometry}) AND NOT ST_IsEmpty({geometry}){f' AND {self.is_area(geometry)}' * area})"

    def relates(self, left: str, label: int, right: str, tolerance: Fraction) -> str:
        """Whether two areas stand in the label. Without dc it opens with a test that a spatial index serves."""
        if label & rcc8_labels.DC:
            return f"NOT ({self.relates(left, rcc8_labels.ANY & ~label, right, tolerance)})"
        meet = f"ST_Intersects({left}, {right})"
        if label == rcc8_labels.PREDICATES["intersects"]:
            return meet
        if tolerance:
            return f"{meet} AND {self._tolerant(left, right, regions.slack(tolerance))} IN ({listed(label)})"
        exact = [test for test, holds in _TESTS if holds == label]
        template = (
            exact[0] if exact else "ST_Intersects({0}, {1}) AND " + _decision(label, rcc8_labels.ANY & ~rcc8_labels.DC)
        )
        return template.format(left, right)

    def _tolerant(self, left: str, right: str, share: float) -> str:
        """Follows regions.tolerant_relation."""
        common, areas = f"ST_Area(ST_Intersection({left}, {right}))", f"(ST_Area({left}), ST_Area({right}))"
        little, most = self.number(share), self.number(1 - share)
        return (
            f"CASE WHEN {common} <= {little} * least{areas} THEN 'ec' WHEN {common} < {most} * least{areas} THEN 'po'"
            f" WHEN {common} >= {most} * greatest{areas} THEN 'eq'"
            f" WHEN ST_ContainsProperly({right}, {left}) THEN 'ntpp'"
            f" WHEN ST_ContainsProperly({left}, {right}) THEN 'ntppi'"
            f" WHEN ST_Area({left}) < ST_Area({right}) THEN 'tpp' ELSE 'tppi' END"
        )


def listed(label: int) -> str:
    return ", ".join(f"'{name}'" for name in rcc8_labels.relations(label))


@cache
def _decision(label: int, left: int) -> str:
    """A condition for the label, where the relation is known to be one of those `left`."""
    if label & left in (0, left):
        return "TRUE" if label & left else "FALSE"
    options = []
    for test, holds in _TESTS:
        if holds & left not in (0, left):
            yes, no = _decision(label, left & holds), _decision(label, left & ~holds)
            plain = {("TRUE", "FALSE"): test, ("FALSE", "TRUE"): f"NOT {test}"}
            options.append(plain.get((yes, no), f"CASE WHEN {test} THEN {yes} ELSE {no} END"))
    return min(options, key=lambda option: option.count("ST_"))
