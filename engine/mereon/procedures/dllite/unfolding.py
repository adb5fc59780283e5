"""Rewrites the atoms of a query into subqueries over named individuals.

A blank is either named or lies in one tree witness. Either way the rest of the query falls into smaller parts, and each
part becomes one subquery however often it is met. So the SQL grows with the parts, not with their combinations.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import NamedTuple

from mereon.backends.algorithms.partition import Partition
from mereon.backends.solvers import answer_sets
from mereon.language import concepts as c
from mereon.procedures.dllite.joins import JoinOperand, SqlJoin
from mereon.procedures.dllite.lite_tbox import THING
from mereon.procedures.dllite.patterns import (
    ConceptQueryAtom,
    ConjunctiveQuery,
    QueryAtom,
    RoleQueryAtom,
    ValueAtom,
    terms,
)
from mereon.procedures.dllite.places import PlaceRelations, ValuePlace
from mereon.procedures.dllite.tables import InstanceTables

MAX_PATHS = 200
_Atoms = tuple[QueryAtom, ...]
_Routes = tuple[tuple[c.Subject, tuple[int, ...]], ...]
_Located = dict[ValueAtom, tuple[Hashable, int]]  # the key of a named individual, and a place seen from it


class TreeWitness(NamedTuple):
    """A tree witness: blanks of a query that can all be unnamed individuals, promised by one named individual."""

    unnamed: frozenset[c.Subject]
    routes: _Routes  # to those of them that have value atoms


class Unfolding:
    """The atoms of one conjunctive query as `parts` to be joined, with the axioms folded in.

    A value atom on a blank gives two keys: `(atom, "root")` for a named individual, and `(atom, "place")` for the place
    of the value as seen from there.
    """

    def __init__(self, tables: InstanceTables, places: PlaceRelations, query: ConjunctiveQuery) -> None:
        self.query = query
        self.places: defaultdict[ValueAtom, set[int]] = defaultdict(set)
        # The parts that have one blank with one value atom.
        self.leaves: dict[JoinOperand, tuple[ValueAtom, list[tuple[list[JoinOperand], _Located]]]] = {}
        self.is_complete = True  # false if a value can lie at endlessly many places
        self._tables, self._numbers = tables, places
        self._terms = list(dict.fromkeys(term for atom in query.atoms for term in terms(atom)))
        blanks = frozenset(term for term in self._terms if isinstance(term, c.Blank))
        self._witnesses = self._find_witnesses(blanks) if blanks and tables.axioms.steps else {}
        self._components: dict[tuple[_Atoms, frozenset[c.Subject]], JoinOperand | None] = {}
        body = self._body(query.atoms, blanks)
        self.parts = body and body[0]  # None if the data can have no match

    def _find_witnesses(self, blanks: Collection[c.Subject]) -> dict[TreeWitness, set[int]]:
        """Each with the first steps that lead to it."""
        number = self._terms.index
        facts = [f"blank({number(blank)})." for blank in blanks] + [f"depth(1..{len(blanks)})."]
        for at, atom in enumerate(self.query.atoms):
            if isinstance(atom, RoleQueryAtom):
                facts += [f"link({number(atom.term)},{atom.role},{number(atom.target)})."] * bool(atom.role)
                continue
            options = atom.options if isinstance(atom, ConceptQueryAtom) else [self._tables.axioms.has(atom.feature)]
            facts += [f"needs({number(atom.term)},{at}).", *(f"option({at},{option})." for option in options)]
            facts += [f"valued({number(atom.term)})."] * isinstance(atom, ValueAtom)
        found = defaultdict(set)
        programs = ("dllite/saturation", "dllite/witnesses")
        for model in answer_sets.shown(programs, "".join([*self._tables.axioms.facts, *facts])):
            routes: dict[c.Subject, tuple[int, ...]] = {}
            for variable, _, step in sorted(model["route"]):
                routes[self._terms[variable]] = (*routes.get(self._terms[variable], ()), step)
            unnamed = frozenset(self._terms[variable] for (variable,) in model["unnamed"])
            found[TreeWitness(unnamed, tuple(routes.items()))].add(model["first"][0][0])
        return dict(
            sorted(
                found.items(),
                key=lambda item: (sorted(map(number, item[0].unnamed)), min(item[1]), str(item[0].routes)),
            )
        )

    def _body(self, atoms: _Atoms, free: frozenset[c.Subject]) -> tuple[list[JoinOperand], _Located] | None:
        """The parts of a join in which every term but the free blanks is named."""
        linked: Partition[c.Subject] = Partition()
        parts: list[JoinOperand | None] = []
        located: _Located = {}
        for atom in atoms:
            if blanks := [term for term in terms(atom) if term in free]:
                linked.join(*blanks)
            else:
                parts.append(self._part(atom))
                if isinstance(atom, ValueAtom):
                    located[atom] = atom.term, self._place(atom, ())
        for group in map(frozenset, linked.groups(term for term in self._terms if term in free)):
            key = tuple(atom for atom in atoms if group.intersection(terms(atom))), group
            if key not in self._components:
                self._components[key] = self._component(*key)
            parts.append(self._components[key])
        return None if None in parts else ([part for part in parts if part], located)

    def _place(self, value_atom: ValueAtom, path: tuple[int, ...]) -> int:
        self.places[value_atom].add(number := self._numbers.number(ValuePlace(path, value_atom.feature)))
        return number

    def _part(self, atom: QueryAtom) -> JoinOperand | None:
        tables = self._tables
        if isinstance(atom, RoleQueryAtom):
            relation = tables.role(atom.role) if atom.role else tables.concept([THING], distinct=True)
            columns = (atom.term, "x"), (atom.target, "y" if atom.role else "x")
            return JoinOperand(relation, columns, role=atom.role) if relation else None
        if isinstance(atom, ConceptQueryAtom):
            return self._member(atom.options, [atom.term])
        # The test joins the value itself, so the atom only has to name an individual where nothing else does.
        part = self._member([tables.axioms.has(atom.feature)], [atom.term])
        return part and part._replace(lookup="")

    def _member(self, concepts: Collection[int], keys: Collection[Hashable]) -> JoinOperand | None:
        tables = self._tables
        if not (relation := tables.concept(concepts, distinct=True)):
            trivial = tables.is_everything(concepts) and all(isinstance(key, c.Individual) for key in keys)
            return JoinOperand("", tuple((key, "x") for key in keys), "") if trivial and len(keys) == 1 else None
        lookup = None if len(keys) > 1 else "" if tables.is_everything(concepts) else tables.concept(concepts)
        return JoinOperand(relation, tuple((key, "x") for key in keys), lookup)

    def _component(self, atoms: _Atoms, free: frozenset[c.Subject]) -> JoinOperand | None:
        present = [term for term in self._terms if any(term in terms(atom) for atom in atoms)]
        border = [term for term in present if term not in free and not isinstance(term, c.Individual)]
        value_atoms = [atom for atom in atoms if isinstance(atom, ValueAtom)]
        names: dict[Hashable, str] = {term: f"v{self._terms.index(term) + 1}" for term in border}
        names |= {
            (value_atom, what): f"{what}{self.query.atoms.index(value_atom)}"
            for value_atom in value_atoms
            for what in ("root", "place")
        }
        alternatives = list(self._alternatives(atoms, free))
        selects = [
            self.select(SqlJoin(self._tables.dialect, parts), names.items(), located) for parts, located in alternatives
        ]
        hides = any(blank not in {value_atom.term for value_atom in value_atoms} for blank in free)
        if not (relation := self._tables.union("matches part", selects, distinct=hides)):
            return None
        part = JoinOperand(relation, tuple(names.items()))
        if len(free) == len(value_atoms) == 1:
            self.leaves[part] = value_atoms[0], alternatives
        return part

    @staticmethod
    def select(join: SqlJoin, names: Iterable[tuple[Hashable, str]], located: _Located, **more: str) -> str:
        given: dict[Hashable, str] = {}
        for value_atom, (root, place) in located.items():
            given |= {(value_atom, "root"): join[root], (value_atom, "place"): str(place)}
        return join.select({name: given.get(key) or join[key] for key, name in names} | more)

    def _alternatives(self, atoms: _Atoms, free: frozenset[c.Subject]) -> Iterator[tuple[list[JoinOperand], _Located]]:
        at_border = (term for atom in atoms if not free.issuperset(terms(atom)) for term in terms(atom) if term in free)
        pivot = next(at_border, None) or min(free, key=self._terms.index)
        if body := self._body(atoms, free - {pivot}):
            yield body
        for witness, firsts in self._witnesses.items():
            if pivot not in witness.unnamed or not witness.unnamed <= free:
                continue
            covered = [atom for atom in atoms if witness.unnamed.intersection(terms(atom))]
            roots = list(dict.fromkeys(term for atom in covered for term in terms(atom) if term not in witness.unnamed))
            rest = self._body(tuple(atom for atom in atoms if atom not in covered), free - witness.unnamed - set(roots))
            keys: list[Hashable] = [*roots] or ["somebody"]
            for prefix, steps in [((), firsts)] if roots else self._paths_down(firsts, exact=bool(witness.routes)):
                if rest and (start := self._member(steps, keys)):
                    routes = dict(witness.routes)
                    located = {
                        value_atom: (keys[0], self._place(value_atom, prefix + routes[value_atom.term]))
                        for value_atom in covered
                        if isinstance(value_atom, ValueAtom)
                    }
                    yield [*rest[0], start], rest[1] | located

    def _paths_down(self, firsts: set[int], *, exact: bool) -> Iterator[tuple[tuple[int, ...], set[int]]]:
        """A witness without a root can hang at any depth. Yields the steps above it, and those that start them."""
        before = self._tables.saturation.before
        reached, stack = set(firsts), list(firsts)
        while stack:
            stack += (new := before[stack.pop()] - reached)
            reached |= new
        if not exact:
            yield (), reached
            return
        alive = {step for step in reached if self._tables.members([step])}
        while new := {step for step in reached - alive if before[step] & alive}:
            alive |= new
        paths: list[tuple[int, ...]] = [(first,) for first in sorted(firsts & alive)]
        for path in paths:
            yield path[:-1], {path[0]}
            for step in sorted(before[path[0]] & alive):
                if step in path or len(paths) >= MAX_PATHS:
                    self.is_complete = False
                else:
                    paths.append((step, *path))
