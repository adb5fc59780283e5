"""Answers `consistent`, `select` and their kin: by rewriting to SQL, by the containment calculus, or by the tableau."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar, cast

from mereon.kb.checks import statement_checks
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.answers import BrokeOffError, Rows, UndecidedError
from mereon.language.assertions import Constant, conjuncts, told
from mereon.language.origins import Located
from mereon.language.syntax import printer
from mereon.language.trees import find, rewrite, variables
from mereon.procedures.alcrp import queries
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.rolling_up import without_blanks
from mereon.procedures.containment.containment_problem import ContainmentProblem, OutsideLanguageError
from mereon.procedures.containment.evaluation import ObjectBase
from mereon.procedures.containment.procedure import objects_of, schema_of
from mereon.procedures.dllite.store import lite_store
from mereon.procedures.rcc8 import procedure
from mereon.tasks.views import Views

T = TypeVar("T")
CALCULUS = "visual schema and query; decided; procedure: the containment calculus"


class Retriever:
    """Its methods raise UndecidedError where there is no proof."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._data = knowledge, knowledge.data
        self._views = Views(knowledge, self._instances)

    @property
    def prefers_rewriting(self) -> bool:
        """Defaults need the tableau anyway, and it does better on a stated network of regions."""
        data = self._data
        return data.is_resident or not (
            data.has_defaults or lite_store(data).beyond or lite_store(data).states_relations
        )

    @property
    def _objects(self) -> ObjectBase | None:
        return None if self.prefers_rewriting or self._data.has_defaults else self._knowledge.service(objects_of)

    def _either(self, rewriting: Callable[[], T], tableau: Callable[[], T], *, prefer: bool) -> T:
        first, second = (rewriting, tableau) if prefer else (tableau, rewriting)
        try:
            return first()
        except UndecidedError as error:
            if isinstance(error, BrokeOffError) or (not prefer and lite_store(self._data).beyond):
                raise
            try:
                return second()
            except UndecidedError as other:
                raise UndecidedError(f"{error}; and {other}") from None

    def consistent(self) -> bool:
        if network := self._knowledge.service(procedure.of):
            return network.is_consistent()
        if objects := self._objects:
            return not objects.has_clash()
        return self._either(
            lambda: not lite_store(self._data).rewriter.violation,
            lambda: tableaux(self._knowledge).whole.consistent(),
            prefer=self.prefers_rewriting,
        )

    def conflicting(self, *, by_rewriting: bool) -> list[Located[s.Statement]] | None:
        """Statements among which there is a conflict, or None if none is proved."""
        if network := self._knowledge.service(procedure.of):
            return network.conflicting()
        if not by_rewriting:
            objects = None if self._data.has_defaults else self._knowledge.service(objects_of)
            with suppress(UndecidedError):
                return (
                    self._knowledge.statements
                    if (objects.has_clash() if objects else tableaux(self._knowledge).whole.is_refuted())
                    else None
                )
            return None
        violation = lite_store(self._data).rewriter.violation
        return violation and [*self._knowledge.document.statements, *violation.rows]

    def instances(self, concept: c.Concept) -> list[str]:
        if self._views.is_unsatisfiable(concept):
            return []
        choice = self._views.smallest(concept)
        if choice and (choice.is_exact or not choice.members):
            return choice.members
        return self._instances(concept, choice.members if choice else None)

    def _instances(self, concept: c.Concept, among: list[str] | None = None) -> list[str]:
        if objects := self._objects:
            with suppress(OutsideLanguageError):
                return objects.instances(concept, among)
        return [name for (name,) in self._rows(["x"], (s.Member(c.Variable("x"), concept),), among)]

    def _rows(self, names: Sequence[str], pattern: s.Pattern, among: list[str] | None = None) -> Rows:
        """`among` has the only individuals to try for the first variable."""
        return self._either(
            lambda: lite_store(self._data).rewriter.select(names, pattern, among),
            lambda: queries.select(tableaux(self._knowledge).whole, names, without_blanks(pattern), among),
            prefer=self.prefers_rewriting,
        )

    def select(self, selected: Sequence[str], pattern: s.Pattern) -> Rows:
        """A variable for a value stands for the stated value of a named individual."""
        pattern, owners = _without_value_variables(pattern)
        asked = [owners[name][0] if name in owners else c.Variable(name) for name in selected]
        names = list(
            dict.fromkeys(
                one.name for one in (*asked, *(owner for owner, _ in owners.values())) if isinstance(one, c.Variable)
            )
        )
        concept = _as_concept(pattern)
        found: Rows = [(name,) for name in self.instances(concept)] if concept and names else self._rows(names, pattern)
        if not owners and names == list(selected):
            return found

        def column(term: c.Subject) -> list[str]:
            return [row[names.index(term.name)] if isinstance(term, c.Variable) else term.name for row in found]

        columns: dict[str, Sequence[object]] = {name: column(c.Variable(name)) for name in names}
        for name, (owner, feature) in owners.items():
            stated = self.values(feature, set(holders := column(owner)))
            columns[name] = [_plain(stated[holder]) if holder in stated else None for holder in holders]
        complete = (at for at in range(len(found)) if all(columns[name][at] is not None for name in owners))
        rows = sorted({tuple(columns[name][at] for name in selected) for at in complete})
        return cast(Rows, [tuple(map(printer.plain, row)) for row in rows])

    def values(self, feature: str, names: Collection[str]) -> dict[str, Constant]:
        """The stated ones."""
        if self._data.is_resident:
            return lite_store(self._data).rewriter.values(feature, names)
        if objects := self._objects:
            return objects.values(feature, names)
        tableau = tableaux(self._knowledge).whole.tableau
        nodes = tableau.translator.nodes
        return {name: value for name in names if (value := tableau.facts.values.get((nodes.get(name, 0), feature)))}

    def sql(self, selected: Sequence[str], pattern: s.Pattern, note: Callable[[str], None]) -> str:
        if statement_checks.value_variables(pattern):
            raise UndecidedError("`sql` selects individuals; only `select` takes variables for values")
        text, caveats = lite_store(self._data).rewriter.sql(selected, pattern)
        for caveat in caveats:
            note(f"`select` may differ from this SQL: {caveat}")
        return "".join(f"-- `select` may differ: {' '.join(caveat.split())}\n" for caveat in caveats) + text

    def plan(self, pattern: s.Pattern, otherwise: Callable[[], str]) -> str:
        """`otherwise` gives that of the tableau."""
        concept = _as_concept(_without_value_variables(pattern)[0])
        if concept and self._views.is_unsatisfiable(concept):
            return "the query is unsatisfiable; decided; procedure: none, no data is read"
        choice = concept and self._views.smallest(concept)
        view = f"the view {printer.name(choice.view)} ({len(choice.members):,} objects)" if choice else ""
        if choice and choice.is_exact:
            return f"the query is {view}; decided; procedure: none, its members are stored"
        return (self._procedure(pattern, concept) or otherwise()) + f"; inside {view}" * bool(view)

    def _procedure(self, pattern: s.Pattern, concept: c.Concept | None) -> str | None:
        if not pattern and self._knowledge.service(procedure.of):
            return procedure.PLAN
        if self._objects and (concept or not pattern):
            with suppress(OutsideLanguageError):
                ContainmentProblem(self._knowledge.service(schema_of)).goal(concept or c.Thing())
                return CALCULUS
        if not self.prefers_rewriting:
            return None
        try:
            by_cases = lite_store(self._data).rewriter.outlook(_without_value_variables(pattern)[0])
        except UndecidedError:
            return None
        engine = {"duckdb": "DuckDB", "postgres": "PostGIS", "spark": "Spark"}[self._data.catalog.dialect.name]
        rest = ", tableau on the candidates that no single match proves" * by_cases
        return f"DL-Lite(RCC8); decided; procedure: rewriting to SQL on {engine}{rest}"


def _as_concept(pattern: s.Pattern) -> c.Concept | None:
    """The concept that a pattern says of its one variable, if that is all it does."""
    members = [one for one in pattern if isinstance(one, s.Member) and isinstance(one.subject, c.Variable)]
    concepts = tuple(member.concept for member in members)
    if len(members) < len(pattern) or len(variables(pattern)) != 1 or variables(concepts) or find(concepts, c.Blank):
        return None
    return concepts[0] if len(concepts) == 1 else c.And(concepts)


def _without_value_variables(pattern: s.Pattern) -> tuple[s.Pattern, dict[str, tuple[c.Subject, str]]]:
    """The first `[feature = ?v]` binds ?v, which elsewhere stands for that feature. Also returns each binding."""
    if not (wanted := statement_checks.value_variables(pattern)):
        return pattern, {}
    owners: dict[str, tuple[c.Subject, str]] = {}
    parts = [part for assertion in pattern for part in conjuncts(assertion)]
    for at, found in enumerate(map(told, parts)):
        if found and isinstance(found.value, c.Variable) and found.value.name not in owners:
            owners[found.value.name] = found.owner, found.feature
            parts[at] = s.Member(found.owner, c.Bracket(c.Defined(c.Chain(None, (), found.feature))))
    for variable in wanted:
        if variable.name not in owners or isinstance(owners[variable.name][0], c.Blank):
            raise UndecidedError(f"?{variable.name} needs a named owner, as in `?x : [price = ?{variable.name}]`")

    def change(node: object) -> object:
        return (
            c.Chain(owners[node.name][0], (), owners[node.name][1])
            if node in wanted and isinstance(node, c.Variable)
            else node
        )

    return rewrite(tuple(parts), change), owners


def _plain(value: Constant) -> Fraction | str:
    if isinstance(value, c.Number | c.Text):
        return value.value
    if isinstance(value, c.Shape):
        return printer.term(value)
    return value.text if isinstance(value, c.QuotedConstant) else printer.wkt(value.data)
