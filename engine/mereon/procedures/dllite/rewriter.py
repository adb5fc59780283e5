"""Answers queries by rewriting them to SQL, so that the data can stay in its database.

A pattern becomes a union of conjunctive queries (`patterns`). The axioms are unfolded into each (`unfolding`), and its
joins and tests are ordered (`join_planning`). Candidates that no single match proves are settled last (`cases`).
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from mereon.backends.databases.protocol import DatabaseError, DisconnectedError, Row
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import BrokeOffError, Rows, UndecidedError
from mereon.language.assertions import Constant, telling
from mereon.language.origins import Located
from mereon.language.trees import individuals, variables
from mereon.procedures.dllite import verdicts
from mereon.procedures.dllite.cases import CandidateMatch, CaseAnalysis, MatchedValue, Slot, network_reasoner, slots
from mereon.procedures.dllite.conditions import VerdictBuilder
from mereon.procedures.dllite.join_planning import JoinPlanner, Mode
from mereon.procedures.dllite.joins import JoinOperand
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.patterns import UnionQuery, value_atoms
from mereon.procedures.dllite.places import PlaceRelations
from mereon.procedures.dllite.tables import InstanceTables
from mereon.procedures.dllite.unfolding import Unfolding
from mereon.procedures.dllite.violations import Violation, ViolationSearch, constant

MAX_MATCHES = 2_000_000  # fetched to settle the doubtful answers of one query
MAX_SUSPECTS = 100_000  # individuals whose rows are fetched to list the conflicts
_ENDLESS = "a value in this query can belong to endlessly many unnamed individuals"


class RewrittenQuery(NamedTuple):
    """A pattern as a union of joins, ready to be run."""

    selected: Sequence[str]
    variables: Sequence[str]
    planners: list[JoinPlanner]

    @property
    def needs_cases(self) -> bool:
        """Whether the SQL may leave candidates to the general reasoner."""
        return any(planner.undecided for planner in self.planners)


class Rewriter:
    """Checks the data against the axioms, and rewrites and runs queries on it.

    Its answers are complete if no axiom was left out. Methods raise UndecidedError where they have no proof.
    """

    def __init__(self, tables: InstanceTables, report: Callable[[str], None]) -> None:
        self.tables = tables
        self._script, self._dialect, self._report = tables.script, tables.dialect, report
        self._places = PlaceRelations(tables.axioms)
        self._stated = [entry.item for entry in tables.sources.relations]

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            yield
        except DatabaseError as error:
            kind = BrokeOffError if isinstance(error, DisconnectedError) else UndecidedError
            raise kind(f"the database failed: {error}") from None

    @cached_property
    def violation(self) -> Violation | None:
        """What makes the knowledge base inconsistent, if anything does."""
        self._report("checking the data against the axioms")
        with self._asking():
            if (found := ViolationSearch(self.tables).first()) or not self._stated:
                return found
            told = [telling(c.Individual(name), feature, value) for (name, feature), value in self._located.items()]
            if network_reasoner([*self._stated, *told], self.tables.axioms.vocabulary).consistent():
                return None
            rows = [
                Located(s.Facts((one.item,)), one.origin) for one in self.tables.sources.relations if one.origin.row
            ]
            return Violation(rows + ViolationSearch(self.tables).rows_with_values(self._located))

    def suspect_rows(self, enough: int | None) -> list[Located[s.Facts]]:
        """Rows among which lie all conflicts of the data, or `enough` of them."""
        most = MAX_SUSPECTS if enough is None else 2 * enough + 2  # an edge can make both of its ends suspects
        with self._asking():
            names = ViolationSearch(self.tables).suspects(most)
        if len(names) >= most and enough is None:
            raise UndecidedError(f"more than {MAX_SUSPECTS:,} individuals are in conflicts; ask with `limit`")
        return self.rows_about(names.union(individuals(tuple(self._stated))))

    def rows_about(self, names: Collection[str]) -> list[Located[s.Facts]]:
        """All rows that name one of these individuals."""
        with self._asking():
            return ViolationSearch(self.tables).rows_about(names)

    @cached_property
    def _located(self) -> dict[Slot, Constant]:
        wanted = slots(tuple(self._stated))
        return {
            (name, feature): value
            for feature in sorted({feature for _, feature in wanted})
            for name, value in self.values(feature, {name for name, own in wanted if own == feature}).items()
        }

    def values(self, feature: str, names: Collection[str]) -> dict[str, Constant]:
        """The stated values of these individuals."""
        if not names:
            return {}
        with self._asking():
            wanted = self.tables.sources.listed("wanted names", ["x"], [(name,) for name in sorted(names)])
        return dict(self._values(feature, f"WHERE x IN (SELECT x FROM {wanted})"))

    def all_values(self, feature: str, limit: int) -> dict[str, Constant] | None:
        """None if there are more."""
        found = self._values(feature, f"LIMIT {limit + 1}")
        return dict(sorted(found, key=lambda pair: pair[0])) if len(found) <= limit else None

    def _values(self, feature: str, clause: str) -> list[tuple[str, Constant]]:
        tables = self.tables
        with self._asking():
            relation = tables.values(feature)
            found = (
                self._script.rows(f"SELECT x, {tables.exact(feature, 'v', 't')} FROM {relation} {clause}")
                if relation
                else []
            )
        return [(name, value) for name, fetched in found if (value := constant(tables.types[feature], fetched))]

    def knows(self, name: str) -> bool:
        """Whether the individual occurs in a statement or in the data."""
        if name in self.tables.axioms.vocabulary.individuals:
            return True
        with self._asking():
            everyone = self.tables.concept([THING])
            return bool(
                everyone and self._script.rows(f"SELECT 1 FROM {everyone} WHERE x = {self._dialect.text(name)} LIMIT 1")
            )

    def _planners(self, pattern: s.Pattern) -> tuple[list[JoinPlanner], bool]:
        """Those of the queries that can have a match, and whether they find every match."""
        tables = self.tables
        if not all(map(self.knows, individuals(pattern))):
            raise UndecidedError("the query names an individual that is not in the data")
        if not variables(pattern) and not ((everyone := tables.concept([THING])) and tables.has_rows(everyone)):
            # Every model has some element, but SQL reaches unnamed ones only from named ones.
            raise UndecidedError("the data has no individual from which a query could start")
        unfoldings = [Unfolding(tables, self._places, query) for query in UnionQuery(tables, pattern).queries]
        planners = [JoinPlanner(tables, self._places, one) for one in unfoldings if one.parts is not None]
        return planners, all(one.is_complete for one in unfoldings)

    def _matches(
        self, planners: Sequence[JoinPlanner], mode: Mode, conditions: VerdictBuilder, names: Sequence[str]
    ) -> str:
        """A relation with a column for each of these variables, and if they are weighed, the weight."""
        dialect, selects = self._dialect, []
        for found in filter(None, (planner.matches(mode, conditions) for planner in planners)):
            columns = {f"v{at}": found.join[c.Variable(name)] for at, name in enumerate(names, 1)} or {"v1": "''"}
            weight = {"weight": found.weight or dialect.number(verdicts.CERTAIN)} if mode == "weighed" else {}
            selects.append(found.join.select(columns | weight))
        nothing = ", ".join(f"CAST(NULL AS {dialect.TEXT}) AS v{at + 1}" for at in range(len(names) or 1))
        return str(
            self.tables.union(
                "all matches", selects or [f"SELECT {nothing}, 0 AS weight FROM (SELECT 1 AS one) AS t0 WHERE FALSE"]
            )
        )

    def sql(self, selected: Sequence[str], pattern: s.Pattern) -> tuple[str, list[str]]:
        """A statement for the answers that one match proves, and the reasons why `select` may differ from it."""
        with self._asking():
            planners, complete = self._planners(pattern)
            conditions = VerdictBuilder(self.tables, self._places, rough=True)
            relation = self._matches(planners, "certain", conditions, selected)
            columns = ", ".join(f"v{at} AS {self._dialect.identifier(name)}" for at, name in enumerate(selected, 1))
            text = self._script.statement(f"SELECT DISTINCT {columns} FROM {relation}", alone=True)
        caveats = [f"{origin} is beyond DL-Lite" for origin in list(self.tables.axioms.beyond)[:3]] + [_ENDLESS] * (
            not complete
        )
        if any(planner.undecided for planner in planners):
            caveats.append("an answer may need reasoning by cases, or a test that SQL cannot decide")
        caveats += ["SQL only estimates measures on the ellipsoid"] * conditions.scalars.estimated
        return text, caveats + ["SQL compares these numbers as doubles"] * conditions.scalars.rounded

    def rewritten(
        self, selected: Sequence[str], pattern: s.Pattern, among: Collection[str] | None = None
    ) -> RewrittenQuery:
        """With the first variable `among` these individuals. Raises UndecidedError if SQL could miss an answer."""
        with self._asking():
            if among is not None:
                pattern = (*pattern, s.Member(c.Variable(selected[0]), self.tables.sources.concept_of(sorted(among))))
            planners, complete = self._planners(pattern)
        if not complete:
            raise UndecidedError(_ENDLESS)
        return RewrittenQuery(selected, variables(pattern), planners)

    def rows(self, query: RewrittenQuery) -> Rows:
        """The certain answers of a consistent knowledge base."""
        selected, names, planners = query
        with self._asking():
            self._report("querying the database")
            least = any(planner.is_selective for planner in planners)
            conditions = VerdictBuilder(self.tables, self._places, least=least)
            if query.needs_cases:
                return sorted(self._weighed(planners, conditions, selected, names))
            relation = self._matches(planners, "certain", conditions, selected)
            found = self._script.rows(f"SELECT DISTINCT {_columns(selected)} FROM {relation}")
        return sorted(found) if selected else [()] * len(found)

    def _weighed(
        self, planners: list[JoinPlanner], conditions: VerdictBuilder, selected: Sequence[str], names: Sequence[str]
    ) -> set[Row]:
        relation, columns = self._matches(planners, "weighed", conditions, names), _columns(names)
        relation = self._script.define("weighed once", self._dialect.computed_once(relation, columns, "weight"))
        certain = self._dialect.number(verdicts.CERTAIN / 2)
        found = self._script.rows(
            f"SELECT {columns}, sum(weight) > {certain} FROM {relation} WHERE weight > 0 GROUP BY {columns}"
            f" HAVING sum(weight) >= {verdicts.DOUBTFUL}"
        )
        positions = [names.index(name) for name in selected]

        def answer(row: Row) -> Row:
            return tuple([row[position] for position in positions])

        answers = {answer(row) for row in found if row[-1]}
        if doubtful := [row[:-1] for row in found if not row[-1] and answer(row) not in answers]:
            self._report(f"reasoning by cases about {len(doubtful):,} candidates")
            cases = CaseAnalysis(self.tables.axioms.vocabulary, self._places, self._stated, self._located)
            answers.update(map(answer, cases.certain(self._possible(planners, names, doubtful))))
        return answers

    def _possible(
        self, planners: list[JoinPlanner], names: Sequence[str], rows: list[Row]
    ) -> dict[Row, list[CandidateMatch]]:
        """Every match of these bindings that is true in some model."""
        tables, columns = self.tables, _columns(names).split(", ")
        keys = [c.Variable(name) for name in names or [""]]
        candidates = JoinOperand(
            tables.sources.listed("doubtful rows", columns, rows), tuple(zip(keys, columns, strict=True))
        )
        matches: defaultdict[Row, list[CandidateMatch]] = defaultdict(list)
        for planner in planners:
            if not (found := planner.matches("possible", VerdictBuilder(tables, self._places), candidates)):
                continue
            read = value_atoms(tuple(planner.undecided))
            cells = [found.join[key] for key in keys]
            for value_atom, operand in ((value_atom, found.operands[value_atom]) for value_atom in read):
                cells += [operand.root, operand.place, tables.exact(value_atom.feature, operand.value, operand.text)]
            select = found.join.select({f"v{at}": cell for at, cell in enumerate(cells)})
            fetched = self._script.rows(f"SELECT DISTINCT * FROM ({select}) AS possible LIMIT {MAX_MATCHES + 1}")
            if len(fetched) > MAX_MATCHES:
                raise UndecidedError(f"reasoning by cases would have to look at more than {MAX_MATCHES:,} matches")
            for row in sorted(fetched, key=lambda row: row[len(keys) + 1 :: 3]):
                readings = {
                    value_atom: MatchedValue(
                        row[at], self._places.all[row[at + 1]], constant(tables.types[value_atom.feature], row[at + 2])
                    )
                    for value_atom, at in zip(read, range(len(keys), len(row), 3), strict=True)
                }
                matches[row[: len(keys)]].append(CandidateMatch(planner.undecided, readings))
        return matches


def _columns(names: Sequence[str]) -> str:
    return ", ".join(f"v{at + 1}" for at in range(len(names) or 1))
