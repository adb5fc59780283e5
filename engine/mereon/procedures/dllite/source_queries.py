"""The data as SQL: for each concept, role and feature, the source queries that list what is stated of it."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from mereon.backends.databases.protocol import Row
from mereon.backends.domains import regions
from mereon.kb.mappings.catalog import Catalog, blaming
from mereon.kb.mappings.cells import GEOMETRIC
from mereon.kb.mappings.columns import CellValue, Columns, Precision
from mereon.kb.mappings.mapper import columns_of
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import Constant, Told
from mereon.language.origins import Located
from mereon.language.trees import find
from mereon.procedures.dllite.atoms import ConceptAtom, DataAtom, RoleAtom, split
from mereon.procedures.dllite.lite_tbox import THING, LiteTBox

_INLINE = 200  # rows that are written into a statement rather than uploaded


class SourceQuery(NamedTuple):
    """One source of facts: `SELECT x, y FROM relation WHERE conditions`.

    For a concept there is no y. For a feature, y is the value, and `text` has the exact digits of a number.
    """

    relation: str
    conditions: tuple[str, ...]
    x: str
    y: str = ""
    text: str = ""
    mapping: "MappingTrace | None" = None

    def select(self, **columns: str) -> str:
        listed = ", ".join(value if value == name else f"{value} AS {name}" for name, value in columns.items())
        return f"SELECT {listed} FROM {self.relation}" + f" WHERE {' AND '.join(self.conditions)}" * bool(
            self.conditions
        )


class MappingTrace(NamedTuple):
    """Leads from a source query back to the rows of its mapping, so that a conflict can cite them."""

    columns: Columns
    source_query: SourceQuery


class DataSources:
    """The source queries of all mappings and stated facts, by concept, role and feature. No axiom is applied here.

    It checks the rows of the mappings, and raises InputError for a bad one.
    """

    def __init__(
        self, catalog: Catalog, axioms: LiteTBox, atoms: Sequence[tuple[Located[s.Statement], list[DataAtom]]]
    ) -> None:
        self.concepts: defaultdict[int, list[SourceQuery]] = defaultdict(list)
        self.roles: defaultdict[int, list[SourceQuery]] = defaultdict(list)
        self.values: defaultdict[str, list[SourceQuery]] = defaultdict(list)
        self.precision: defaultdict[str, Precision] = defaultdict(lambda: Precision.EXACT)
        self.relations: list[Located[s.Holds]] = []  # between regions, which no table holds
        self.mappings: list[Columns] = []
        self.beside: dict[tuple[str, str, str], str] = {}  # by relation, name and feature: a geometry in the same row
        self.concept_names: set[str] = set()  # that the mappings bring
        self.role_names: set[str] = set()
        self._catalog, self._axioms, self._dialect = catalog, axioms, catalog.dialect
        self._sets: dict[tuple[str, ...], c.Named] = {}
        self._types = axioms.vocabulary.types
        self._stated: defaultdict[tuple[type, int | str], dict[tuple[str, ...], None]] = defaultdict(dict)
        self._stated[ConceptAtom, THING] = {(name,): None for name in axioms.vocabulary.individuals}
        for entry, found in atoms:
            if isinstance(entry.item, s.Mapping):
                with blaming(entry.origin):
                    self._map(Located(entry.item, entry.origin), found)
            else:
                for atom in found:
                    self._state(Located(atom, entry.origin))
        for (kind, key), rows in self._stated.items():
            if rows:
                self._add_stated(kind, key, list(rows))

    def listed(self, hint: str, columns: Sequence[str], rows: Sequence[Row]) -> str:
        """A relation with these rows of text."""
        script, dialect = self._catalog.script, self._dialect

        def listing() -> str:
            return dialect.values(columns, [[dialect.text(cell) for cell in row] for row in rows])

        if len(rows) <= _INLINE:
            return script.define(hint, listing())
        script.database.upload(name := script.fresh(hint), columns, [list(rows)])
        script.stored(name, listing)
        return name

    def concept_of(self, names: Sequence[str]) -> c.Named:
        """A name that no user can write, for some individuals of the data."""
        concept = self._sets.setdefault(tuple(names), c.Named(f"\0view {len(self._sets)}"))
        if not self.concepts[number := self._axioms.basic(concept)]:
            self.concepts[number].append(
                SourceQuery(self.listed("view members", ["x"], [(name,) for name in names]), (), "x")
            )
        return concept

    def _state(self, entry: Located[DataAtom]) -> None:
        match entry.item:
            case ConceptAtom(subject, int(concept)):
                self._stated[ConceptAtom, concept][subject.name,] = None
            case RoleAtom(subject, target, int(role)):
                self._stated[RoleAtom, role][subject.name, target.name] = None
            case Told(owner, feature, value):
                self._stated[Told, feature][owner.name, *self._constant(feature, cast(Constant, value))] = None
            case s.Holds(formula):
                self.relations.append(Located(entry.item, entry.origin))
                for chain in find(formula, c.Chain):
                    self._stated[ConceptAtom, self._axioms.has(chain.feature)][cast(c.Subject, chain.root).name,] = None

    def _constant(self, feature: str, value: Constant) -> tuple[str, str]:
        """As the text from which SQL reads it, and as exact text."""
        if isinstance(value, c.Geometry):
            return regions.read(value).wkb_hex, ""
        if not isinstance(value, c.Number):
            return cast(c.Text, value).value, ""
        precision = precision_of(value)
        self.precision[feature] = max(self.precision[feature], precision)
        return "0" if precision == Precision.NONE else repr(float(value.value)), str(value.value)

    def _reader(self, feature: str) -> Callable[[str], str]:
        if self._types[feature] in GEOMETRIC:
            return self._dialect.from_hex
        numeric = self._types[feature] in ("integer", "real")
        return (lambda text: f"CAST({text} AS {self._dialect.DOUBLE})") if numeric else str

    def _add_stated(self, kind: type, key: int | str, rows: list[Row]) -> None:
        relation = self.listed("stated facts", ["x", "y", "t"][: len(rows[0])], rows)
        if isinstance(key, str):
            self._add_value(key, SourceQuery(relation, (), "x", self._reader(key)("y"), "t"), converted=True)
        else:
            (self.concepts if kind is ConceptAtom else self.roles)[key].append(SourceQuery(relation, (), "x", "y"))

    def _add_value(self, feature: str, source_query: SourceQuery, *, converted: bool) -> None:
        """A geometry that has to be converted is kept in a table with an index."""
        if converted and self._types[feature] in GEOMETRIC:
            script = self._catalog.script
            unconverted = source_query._replace(conditions=source_query.conditions[:-1])
            kept = script.define(f"{feature} converted", unconverted.select(x=source_query.x, v=source_query.y))
            script.keep(kept, "v")
            source_query = SourceQuery(kept, ("v IS NOT NULL",), "x", "v", mapping=source_query.mapping)
        self.values[feature].append(source_query)

    def _map(self, entry: Located[s.Mapping], atoms: list[DataAtom]) -> None:
        self.concept_names.update(one.name for one in find(entry.item, c.Named) if not columns_of(one))
        self.role_names.update(one.name for one in find(entry.item, c.RoleName) if not columns_of(one))
        uses: list[tuple[str, str | None]] = []
        tabular = [atom for atom in atoms if not isinstance(atom, s.Holds)]
        for atom in tabular:
            uses += [(column, None) for column in columns_of(atom[:1] if isinstance(atom, Told) else tuple(atom))]
            if isinstance(atom, Told) and isinstance(atom.value, c.Variable):
                uses.append((atom.value.name, self._types[atom.feature]))
        self.mappings.append(columns := Columns(self._catalog, entry, list(dict.fromkeys(uses)), self._types))
        for atom in tabular:
            self._map_atom(columns, atom)
        if relations := tuple(atom for atom in atoms if isinstance(atom, s.Holds)):
            for row in columns.facts("TRUE", None, relations):
                for stated in split(row.item.pattern, self._axioms, template=False):
                    self._state(Located(stated, row.origin))

    def _map_atom(self, columns: Columns, atom: ConceptAtom | RoleAtom | Told) -> None:
        def source_query(*cells: str, text: str = "", also: Sequence[str] = ()) -> SourceQuery:
            conditions = (*also, *(f"{cell} IS NOT NULL" for cell in cells))
            made = SourceQuery(columns.relation, conditions, cells[0], "".join(cells[1:]), text)
            return made._replace(mapping=MappingTrace(columns, made))

        if isinstance(atom, Told):
            if isinstance(atom.value, c.Variable):
                value = columns.value(atom.value.name, self._types[atom.feature])
                converted = not columns.is_stored(atom.value.name, self._types[atom.feature])
                if not converted and columns.is_total(atom.value.name):
                    self.beside[columns.relation, columns.name(atom.owner), atom.feature] = value.value
            else:
                given, text = map(self._dialect.text, self._constant(atom.feature, atom.value))
                value, converted = CellValue(self._reader(atom.feature)(given), text), True
            self.precision[atom.feature] = max(self.precision[atom.feature], value.precision)
            self._add_value(
                atom.feature, source_query(columns.name(atom.owner), value.value, text=value.text), converted=converted
            )
            return
        ends = [columns.name(end) for end in atom[:-1] if isinstance(end, c.Subject)]
        sources, predicate = self.concepts if isinstance(atom, ConceptAtom) else self.roles, atom[-1]
        if isinstance(predicate, int):
            sources[predicate].append(source_query(*ends))
            return
        assert isinstance(predicate, c.Named | c.RoleName)
        cell = columns.name(predicate)
        for (name,) in sorted(
            columns.select(f"DISTINCT {cell}", " AND ".join(source_query(cell, *ends[:1]).conditions))
        ):
            test = f"{cell} = {self._dialect.text(name)}"
            if isinstance(predicate, c.RoleName) and name in self._types:
                columns.facts(test, 1)
            number = (
                self._axioms.basic(c.Named(name))
                if isinstance(atom, ConceptAtom)
                else self._axioms.role(c.RoleName(name))
            )
            (self.concept_names if isinstance(atom, ConceptAtom) else self.role_names).add(name)
            sources[number or 0].append(source_query(*ends, also=[test]))


def precision_of(number: c.Number) -> Precision:
    if number.value and not 1e-45 < abs(number.value) < 1e45:
        return Precision.NONE
    return Precision.EXACT if Fraction(repr(float(number.value))) == number.value else Precision.ROUNDED
