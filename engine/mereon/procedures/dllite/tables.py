"""Unions of source queries: all named instances of a concept, all pairs of a role, all values of a feature."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from mereon.backends.databases.script import Script
from mereon.backends.domains.measures import Extent
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.language import concepts as c
from mereon.language.trees import individuals
from mereon.procedures.dllite.lite_tbox import THING, LiteTBox
from mereon.procedures.dllite.saturation import Saturation
from mereon.procedures.dllite.source_queries import DataSources, SourceQuery


class InstanceTables:
    """Defines the subqueries that list what the data and the inclusions together say of named individuals.

    A method gives the name of a subquery, or None where nothing can be in it. Rows may repeat.
    """

    def __init__(self, script: Script, axioms: LiteTBox, sources: DataSources) -> None:
        self.script, self.axioms, self.sources = script, axioms, sources
        self.dialect = script.dialect
        self.saturation = Saturation(axioms)
        self.types = axioms.vocabulary.types
        self._constrained: str | None = None
        self._has_rows: dict[str, bool] = {}

    def union(self, hint: str, selects: Iterable[str], *, distinct: bool = False) -> str | None:
        if not (listed := list(dict.fromkeys(selects))):
            return None
        if distinct and len(listed) == 1:
            listed = [listed[0].replace("SELECT", "SELECT DISTINCT", 1)]
        return self.script.define(hint, f"\nUNION{'' if distinct else ' ALL'}\n".join(listed), inline=not distinct)

    def stated(self, concept: int) -> Iterator[SourceQuery]:
        """The source queries whose x is in a basic concept without any inference."""
        yield from self.sources.concepts.get(concept, ())
        match self.axioms.keys[concept]:
            case ("some", int(role)):
                yield from self.stated_pairs(role)
            case ("has", str(feature)):
                yield from self.sources.values.get(feature, ())

    def stated_pairs(self, role: int) -> Iterator[SourceQuery]:
        for source_query in self.sources.roles.get(abs(role), ()):
            yield source_query if role > 0 else source_query._replace(x=source_query.y, y=source_query.x)

    def members(self, concepts: Collection[int]) -> list[SourceQuery]:
        """The source queries for the instances of any of these, without one whose rows another has too."""
        found = [
            source_query for concept in sorted(self.saturation.lower(concepts)) for source_query in self.stated(concept)
        ]
        whole = {
            (source_query.relation, source_query.x)
            for source_query in found
            if len(source_query.conditions) <= 1 and not source_query.y
        }
        return [one for one in found if (len(one.conditions) <= 1 and not one.y) or (one.relation, one.x) not in whole]

    def pairs(self, role: int) -> list[SourceQuery]:
        return [
            source_query
            for lower in sorted(self.saturation.lower_roles(role))
            for source_query in self.stated_pairs(lower)
        ]

    def is_everything(self, concepts: Collection[int]) -> bool:
        return THING in self.saturation.lower(concepts)

    def concept(self, concepts: Collection[int], *, distinct: bool = False) -> str | None:
        """With the column x."""
        selects = (source_query.select(x=source_query.x) for source_query in self.members(concepts))
        return self.union(
            f"{'each' if distinct else 'is'} {self._hint(min(concepts, default=THING))}", selects, distinct=distinct
        )

    def role(self, role: int) -> str | None:
        """With the columns x and y."""
        return self.union(f"{self._role_hint(role)} pairs", (one.select(x=one.x, y=one.y) for one in self.pairs(role)))

    def role_with_value(self, role: int, end: str, feature: str) -> str | None:
        """The same with the column v, if each row that states the role also has the geometry of its x or its y.

        In a consistent knowledge base no other row can give another.
        """
        sources = self.pairs(role)
        values = [self.sources.beside.get((one.relation, getattr(one, end), feature), "") for one in sources]
        selects = (one.select(x=one.x, y=one.y, v=value) for one, value in zip(sources, values, strict=True))
        return self.union(f"{self._role_hint(role)} located", selects) if all(values) else None

    def has_rows(self, relation: str) -> bool:
        if relation not in self._has_rows:
            # With LIMIT 1, PostgreSQL would bet on an early hit and compare all pairs.
            self._has_rows[relation] = bool(self.script.rows(f"SELECT count(*) FROM {relation}")[0][0])
        return self._has_rows[relation]

    def _role_hint(self, role: int) -> str:
        key = list(self.axioms.roles)[abs(role) - 1]
        return f"role {key}" if isinstance(key, str) else "role"

    def _hint(self, concept: int) -> str:
        match self.axioms.keys[concept]:
            case c.Named(name) | ("has", str(name)):
                return name
            case ("some", int(role)) | ("step", int(role), *_):
                return f"with {self._role_hint(role)}"
        return "thing"

    def is_numeric(self, feature: str) -> bool:
        return self.types[feature] in ("integer", "real")

    @cached_property
    def extent(self) -> Extent | None:
        """The box around all stated geometries, or None if there are none."""
        features = (name for name, kind in self.types.items() if kind in GEOMETRIC)
        if not (selects := [f"SELECT v FROM {one}" for one in map(self.values, features) if one]):
            return None
        edges = zip(("min", "min", "max", "max"), self.dialect.bounds("v"), strict=True)
        listed = ", ".join(f"{extreme}({edge})" for extreme, edge in edges)
        ((west, south, east, north),) = self.script.rows(f"SELECT {listed} FROM ({' UNION ALL '.join(selects)}) AS t")
        return None if west is None else (west, south, east, north)

    def values(self, feature: str) -> str | None:
        """The stated ones, with the columns x and v, and for numbers t."""
        return self.union(f"value {feature}", self.value_selects(feature))

    def value_selects(self, feature: str) -> list[str]:
        numeric, sources = self.is_numeric(feature), self.sources.values.get(feature, ())
        return [one.select(x=one.x, v=one.y, **{"t": one.text} if numeric else {}) for one in sources]

    def exact(self, feature: str, value: str, text: str) -> str:
        """A value in the form in which to fetch it."""
        return (
            self.dialect.wkb(value) if self.types[feature] in GEOMETRIC else text if self.is_numeric(feature) else value
        )

    def no_value(self, feature: str) -> str:
        """The columns after x of a value that is not known."""
        dialect = self.dialect
        if self.is_numeric(feature):
            return f"CAST(NULL AS {dialect.DOUBLE}) AS v, CAST(NULL AS {dialect.TEXT}) AS t"
        return f"CAST(NULL AS {dialect.GEOMETRY if self.types[feature] in GEOMETRIC else dialect.TEXT}) AS v"

    def unknown_values(self, feature: str) -> str | None:
        """Like `values`, for the individuals that must have one although none is stated."""
        own = self.sources.values.get(feature, ())
        selects = (
            source_query.select(x=source_query.x)
            for source_query in self.members([self.axioms.has(feature)])
            if source_query not in own
        )
        if not (owners := self.union(f"needs {feature}", selects, distinct=True)):
            return None
        known = self.values(feature)
        unless = f" WHERE NOT EXISTS (SELECT 1 FROM {known} AS told WHERE told.x = owners.x)" if known else ""
        select = f"SELECT x, {self.no_value(feature)} FROM {owners} AS owners{unless}"
        return relation if self.has_rows(relation := self.script.define(f"unknown {feature}", select)) else None

    def constrained(self) -> str | None:
        """The individuals whose regions are in a stated relation."""
        if self._constrained is None and (names := individuals(tuple(entry.item for entry in self.sources.relations))):
            self._constrained = self.sources.listed("in relations", ["x"], [(name,) for name in names])
        return self._constrained
