"""Looks in the database for what the axioms forbid, and fetches the rows behind it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from mereon.backends.domains import regions
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.kb.mappings.columns import Columns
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


def _repeated(relation: str) -> str:
    return f"SELECT x FROM {relation} GROUP BY x HAVING count(*) > 1"


class ViolationSearch:
    """Runs one query for each kind of constraint: disjoint concepts, disjoint roles, functional roles and features.

    It finds the `first` violation with its rows, or the `suspects`, which are the individuals of all violations.
    """

    def __init__(self, tables: InstanceTables) -> None:
        self._tables, self._script, self._text = tables, tables.script, tables.dialect.text

    def first(self) -> Violation | None:
        if THING in self._tables.saturation.empty:
            return Violation([])
        return next(
            (one for check in (self._concepts, self._roles, self._functions, self._values) for one in check()), None
        )

    def suspects(self, most: int) -> set[str]:
        """Every violation has one of these in each of its assertions, unless there are `most` of them or more."""
        clashes = (self._concept_clashes, self._role_clashes, self._second_targets)
        found = {clash[0] for search in clashes for clash in search(most)}
        for feature in self._tables.sources.values:
            if spellings := self._spellings(feature):
                found.update(x for (x,) in self._script.rows(f"{_repeated(spellings)} ORDER BY 1 LIMIT {most}"))
        return found

    def rows_about(self, names: Collection[str]) -> list[Located[s.Facts]]:
        """All rows that name one of these individuals."""
        sources, listed = self._tables.sources, ", ".join(map(self._text, sorted(names)))
        cells: dict[Columns, dict[str, None]] = {columns: {} for columns in sources.mappings}
        for by_name in (sources.concepts, sources.roles, sources.values):
            for columns, source in (one.mapping for own in by_name.values() for one in own if one.mapping):
                cells[columns].update(dict.fromkeys([source.x, *[source.y] * (by_name is sources.roles)]))
        tests = {columns: " OR ".join(f"{cell} IN ({listed})" for cell in own) for columns, own in cells.items()}
        return [row for columns, test in tests.items() if test and names for row in columns.facts(f"({test})", None)]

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
        for x, *concepts in self._concept_clashes(1):
            yield Violation([row for concept in concepts for row in self._rows(self._tables.members([concept]), x)])

    def _roles(self) -> Iterator[Violation]:
        for x, y, roles in self._role_clashes(1):
            yield Violation([row for role in roles for row in self._rows(self._tables.pairs(role), x, y)])

    def _functions(self) -> Iterator[Violation]:
        for x, role, targets in self._second_targets(1):
            yield Violation([row for y in targets for row in self._rows(self._tables.pairs(role), x, y)])

    def _concept_clashes(self, most: int) -> Iterator[tuple[str, int, int]]:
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
        yield from self._script.rows(
            f"SELECT a.x, a.concept, b.concept FROM {members} AS a, {members} AS b, ({listed}) AS opposed"
            " WHERE a.x = b.x AND a.concept = opposed.one AND b.concept = opposed.other"
            f" ORDER BY 1, 2, 3 LIMIT {1 if most == 1 else most * len(pairs)}"
        )

    def _role_clashes(self, most: int) -> Iterator[tuple[str, str, tuple[int, ...]]]:
        tables = self._tables
        for roles in (pair for pair in tables.saturation.opposed_roles if pair[0] > 0):
            if all(relations := [tables.role(role) for role in roles]):
                both = " INTERSECT ".join(f"SELECT x, y FROM {relation}" for relation in relations)
                firsts = f"SELECT x, min(y) FROM ({both}) AS clashes GROUP BY x ORDER BY 1 LIMIT {most}"
                yield from ((x, y, roles) for x, y in self._script.rows(firsts))

    def _second_targets(self, most: int) -> Iterator[tuple[str, int, list[str]]]:
        tables = self._tables
        for role in tables.axioms.functional if not tables.axioms.vocabulary.aliases else ():
            if relation := tables.role(role):
                twice = f"SELECT x, min(y), max(y) FROM {relation} GROUP BY x HAVING min(y) <> max(y)"
                yield from ((x, role, targets) for x, *targets in self._script.rows(f"{twice} ORDER BY 1 LIMIT {most}"))

    def _spellings(self, feature: str) -> str | None:
        """The relation of the distinct values of the names that repeat, if any do. Counting names is cheap."""
        relation, exact = self._tables.values(feature), self._tables.exact(feature, "v", "t")
        if not relation or not self._script.rows(f"{_repeated(relation)} LIMIT 1"):
            return None
        select = f"SELECT DISTINCT x, {exact} AS v FROM {relation} WHERE x IN ({_repeated(relation)})"
        return self._script.define("spellings", select)

    def _values(self) -> Iterator[Violation]:
        tables = self._tables
        for feature in tables.sources.values:
            if not (spellings := self._spellings(feature)):
                continue
            given: defaultdict[str, list[Constant | None]] = defaultdict(list)
            several, kind = _repeated(spellings), tables.types[feature]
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
