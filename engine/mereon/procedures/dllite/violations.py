"""Looks in the database for what the axioms forbid, and fetches the rows behind it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from mereon.backends.domains import regions
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import Constant
from mereon.language.origins import Located
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.source_queries import SourceQuery
from mereon.procedures.dllite.tables import InstanceTables


class Violation(NamedTuple):
    """A proof that the data is inconsistent with the axioms, as the rows that take part in it."""

    rows: list[Located[s.Facts]]  # of mappings. With the axioms and the stated facts they have no model


def constant(kind: str, fetched: str | bytes | None) -> Constant | None:
    """A value in the form of `InstanceTables.exact`."""
    if fetched is None:
        return None
    if not isinstance(fetched, str):
        return c.Geometry(bytes(fetched))
    return c.Text(fetched) if kind == "string" else c.Number(Fraction(fetched))


class ViolationSearch:
    """Runs one query for each kind of constraint: disjoint concepts, disjoint roles, functional roles and features."""

    def __init__(self, tables: InstanceTables) -> None:
        self._tables, self._script, self._text = tables, tables.script, tables.dialect.text

    def first(self) -> Violation | None:
        if THING in self._tables.saturation.empty:
            return Violation([])
        return next(
            (one for check in (self._concepts, self._roles, self._functions, self._values) for one in check()), None
        )

    def _rows(self, sources: Iterable[SourceQuery], x: str, y: str | None = None) -> list[Located[s.Facts]]:
        """One row that puts the individual, or the pair, into one of the source queries."""
        for source_query in sources:
            if source_query.mapping:
                columns, source = source_query.mapping
                source = source_query if source_query.relation == source.relation else source
                tests = [*source.conditions, f"{source.x} = {self._text(x)}"]
                if found := columns.facts(
                    " AND ".join(tests + ([] if y is None else [f"{source.y} = {self._text(y)}"])), 1
                ):
                    return found
        return []

    def _concepts(self) -> Iterator[Violation]:
        tables, saturation = self._tables, self._tables.saturation
        opposed = [pair for pair in saturation.opposed if pair[0] <= pair[1] and THING not in pair]
        opposed += [(concept, concept) for concept in saturation.empty]
        relations = {
            concept: tables.concept([concept]) for concept in sorted({one for pair in opposed for one in pair})
        }
        if not (pairs := [pair for pair in opposed if relations[pair[0]] and relations[pair[1]]]):
            return
        involved = sorted({concept for pair in pairs for concept in pair})
        selects = (f"SELECT x, {concept} AS concept FROM {relations[concept]}" for concept in involved)
        members = tables.union("restricted members", selects, distinct=True)
        listed = tables.dialect.values(["one", "other"], [[str(one), str(other)] for one, other in pairs])
        for x, one, other in self._script.rows(
            f"SELECT a.x, a.concept, b.concept FROM {members} AS a, {members} AS b, ({listed}) AS opposed"
            " WHERE a.x = b.x AND a.concept = opposed.one AND b.concept = opposed.other ORDER BY 1, 2, 3 LIMIT 1"
        ):
            yield Violation(self._rows(tables.members([one]), x) + self._rows(tables.members([other]), x))

    def _roles(self) -> Iterator[Violation]:
        tables = self._tables
        for roles in (pair for pair in tables.saturation.opposed_roles if pair[0] > 0):
            if all(relations := [tables.role(role) for role in roles]):
                both = " INTERSECT ".join(f"SELECT x, y FROM {relation}" for relation in relations)
                for x, y in self._script.rows(f"{both} ORDER BY 1, 2 LIMIT 1"):
                    yield Violation([row for role in roles for row in self._rows(tables.pairs(role), x, y)])

    def _functions(self) -> Iterator[Violation]:
        tables = self._tables
        for role in tables.axioms.functional if not tables.axioms.vocabulary.aliases else ():
            if relation := tables.role(role):
                twice = (
                    f"SELECT x, min(y), max(y) FROM {relation} GROUP BY x HAVING min(y) <> max(y) ORDER BY 1 LIMIT 1"
                )
                for x, *targets in self._script.rows(twice):
                    yield Violation([row for y in targets for row in self._rows(tables.pairs(role), x, y)])

    def _values(self) -> Iterator[Violation]:
        tables = self._tables
        for feature in tables.sources.values:
            relation, kind, exact = tables.values(feature), tables.types[feature], tables.exact(feature, "v", "t")
            # Counting names is cheap. Only where one repeats are the values themselves compared.
            repeated = f"SELECT x FROM {relation} GROUP BY x HAVING count(*) > 1"
            if not self._script.rows(f"{repeated} LIMIT 1"):
                continue
            spellings = self._script.define(
                "spellings", f"SELECT DISTINCT x, {exact} AS v FROM {relation} WHERE x IN ({repeated})"
            )
            given: defaultdict[str, list[Constant | None]] = defaultdict(list)
            several = f"SELECT x FROM {spellings} GROUP BY x HAVING count(*) > 1"
            for x, fetched in self._script.rows(f"SELECT x, v FROM {spellings} WHERE x IN ({several}) ORDER BY 1"):
                given[x].append(value := constant(kind, fetched))
                if not self._agree(feature, given[x][0], value):
                    yield Violation(self.rows_with_values([(x, feature)]))

    def rows_with_values(self, slots: Collection[tuple[str, str]]) -> list[Located[s.Facts]]:
        """The rows that give these individuals these features."""
        found = []
        for feature, sources in self._tables.sources.values.items():
            if names := ", ".join(self._text(name) for name, own in slots if own == feature):
                for columns, source in (source_query.mapping for source_query in sources if source_query.mapping):
                    found += columns.facts(f"{source.x} IN ({names})", None)
        return found

    def _agree(self, feature: str, one: Constant | None, other: Constant | None) -> bool:
        if one == other or self._tables.types[feature] not in GEOMETRIC:
            return one == other
        assert isinstance(one, c.Geometry) and isinstance(other, c.Geometry)
        return regions.coincide(one, other, self._tables.axioms.vocabulary.tolerance(feature))
