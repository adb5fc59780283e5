"""Translates OWL axioms into statements: `SubClassOf(:Hotel :Lodging)` becomes `Hotel <= Lodging`.

An axiom without a translation becomes an `Unsupported` statement, so that an answer that could depend on it is unknown.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise
from typing import Any

from mereon.kb.formats.owl.datatypes import Datatypes, Unusable, has
from mereon.kb.formats.owl.owl_terms import OWL, RDF, RDFS, XSD, Axiom, is_blank, last_part, spell
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.syntax.lexer import normal_name
from mereon.language.vocabulary import LITERAL

_BOUNDS = {"MinCardinality": "min", "MaxCardinality": "max", "ExactCardinality": "exactly"}


def _iris(term: object) -> Iterator[str]:
    if isinstance(term, tuple):
        for argument in term[1:]:
            yield from _iris(argument)
    elif isinstance(term, str):
        yield term


@dataclass
class OwlTranslator:
    """Gives each IRI a name, and turns axioms into statements.

    One translator serves a whole knowledge base, so that an IRI keeps its name from file to file.
    """

    names: dict[str, str] = field(default_factory=dict)
    kinds: set[tuple[str, str]] = field(default_factory=set)
    datatypes: Datatypes = field(default_factory=Datatypes)
    individuals: dict[str, None] = field(default_factory=dict)
    classes: dict[str, None] = field(default_factory=dict)
    data_roles: dict[str, None] = field(default_factory=dict)
    universal: bool = False  # some axiom speaks of all individuals at once
    given: set[s.Statement] = field(default_factory=set)

    def introduce(self, axioms: Sequence[Axiom]) -> None:
        """Name the IRIs of all files that are read together. Where last parts collide, whole IRIs serve."""
        for axiom in axioms:
            if (
                axiom[0] == "DatatypeDefinition"
                and len(axiom) == 3
                and not str(axiom[1]).startswith((OWL, RDF, RDFS, XSD))
            ):
                self.datatypes.definitions.setdefault(axiom[1], axiom[2])
        new = {iri: last_part(iri) for axiom in axioms for iri in _iris(axiom) if iri not in self.names}
        uses = Counter(
            [*self.names.values(), *(name for iri, name in new.items() if not iri.startswith((OWL, RDF, RDFS, XSD)))]
        )
        self.names |= {iri: normal_name(name if uses[name] == 1 else iri) for iri, name in new.items()}

    def background(self) -> list[s.Statement]:
        """What OWL takes for granted about the names translated since the last call."""
        found = list(self.datatypes.background())
        found += [s.Declaration("aliases", tuple(self.individuals))] * bool(self.individuals)
        found += [s.Declaration("concepts", tuple(self.classes))] * bool(self.classes)
        if self.universal or self.data_roles:
            found += [s.ValueFeature(LITERAL, "integer"), s.Declaration("literals", (LITERAL, *self.data_roles))]
        new = [statement for statement in found if statement not in self.given]
        self.given.update(new)
        return new

    def statements(self, axiom: Axiom) -> list[s.Statement]:
        try:
            return list(self._statements(axiom))
        except Unusable:
            return [s.Unsupported(spell(axiom))]

    def _statements(self, axiom: Axiom) -> Iterator[s.Statement]:
        match axiom:
            case ("Declaration", (kind, str(iri))):
                if kind in ("Class", "NamedIndividual"):
                    (self._concept if kind == "Class" else self._individual)(iri)
            case ("DatatypeDefinition", str(iri), definition) if self.datatypes.definitions.get(iri) == definition:
                pass
            case ("SubClassOf", below, above):
                yield s.Inclusion(self._concept(below), self._concept(above))
            case ("EquivalentClasses", first, *others):
                yield from (s.Equivalence(self._concept(first), self._concept(other)) for other in others)
            case ("DisjointClasses", *members):
                concepts = [*map(self._concept, members)]
                yield from (s.Inclusion(one, c.Not(other)) for one, other in combinations(concepts, 2))
            case ("DisjointUnion", whole, *parts):
                yield from self._statements(("EquivalentClasses", whole, ("ObjectUnionOf", *parts)))
                yield from self._statements(("DisjointClasses", *parts))
            case _:
                facts = self._assertions(axiom)
                yield from self._about_roles(axiom) if facts is None else [s.Facts(facts)] * bool(facts)

    def _assertions(self, axiom: Axiom) -> s.Pattern | None:
        match axiom:
            case ("ClassAssertion", concept, subject):
                return (s.Member(self._individual(subject), self._concept(concept)),)
            case ("ObjectPropertyAssertion", role, subject, target):
                return (s.Related(self._individual(subject), self._individual(target), self._role(role, "Object")),)
            case ("DataPropertyAssertion", role, subject, value):
                return self._assertions(("ClassAssertion", ("DataHasValue", role, value), subject))
            case ("NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" as head, role, subject, target):
                stated = ("DataHasValue" if "Data" in head else "ObjectHasValue", role, target)
                return self._assertions(("ClassAssertion", ("ObjectComplementOf", stated), subject))
            case ("SameIndividual", *members):
                return tuple(s.Member(one, c.Nominal(other)) for one, other in pairwise(map(self._individual, members)))
            case ("DifferentIndividuals", *members):
                pairs = combinations(map(self._individual, members), 2)
                return tuple(s.Member(one, c.Not(c.Nominal(other))) for one, other in pairs)
        return None

    def _about_roles(self, axiom: Axiom) -> list[s.Statement]:
        sort = "Data" if "Data" in axiom[0] else "Object"

        def role(term: Any) -> c.Role:
            return self._role(term, sort)

        match axiom[0].replace(sort, ""), *axiom[1:]:
            case ("SubPropertyOf", ("ObjectPropertyChain", first, second), above) if first == second == above:
                return self._about_roles(("TransitiveObjectProperty", above))
            case ("SubPropertyOf", ("ObjectPropertyChain", first, second, *others), above):
                return [s.RoleChain(tuple(map(role, (first, second, *others))), role(above))]
            case ("DisjointProperties", *members) if sort == "Object":
                return [s.DisjointRoles(role(one), role(other)) for one, other in combinations(members, 2)]
            case ("DisjointProperties", *members):
                pairs = (tuple(c.Some(role(term), c.Thing()) for term in pair) for pair in combinations(members, 2))
                return [s.Unsupported(spell(axiom), c.And(both)) for both in pairs]
            case ("AsymmetricProperty", term):
                return [s.DisjointRoles(role(term), c.Inverse(role(term)))]
            case ("ReflexiveProperty" | "IrreflexiveProperty" as head, term):
                return [s.Inclusion(c.Thing(), c.Loop(role(term)) if head[0] == "R" else c.Not(c.Loop(role(term))))]
            case ("HasKey", keyed, *lists):
                keys = [key for group in lists for key in (group[1:] if isinstance(group, tuple) else [group])]
                present = (c.Some(c.RoleName(self.names[key]), c.Thing()) for key in keys if isinstance(key, str))
                return [s.Unsupported(spell(axiom), _joined(c.And, [self._concept(keyed), *present], c.Thing()))]
            case ("SubPropertyOf", below, above):
                return (
                    []
                    if above in (OWL + "topObjectProperty", OWL + "topDataProperty")
                    else [s.RoleInclusion(role(below), role(above))]
                )
            case ("EquivalentProperties", *members):
                return [s.RoleInclusion(role(one), role(other)) for one in members for other in members if one != other]
            case ("InverseProperties", one, other):
                return [s.RoleInclusion(role(a), c.Inverse(role(b))) for a, b in ((one, other), (other, one))]
            case ("SymmetricProperty", term):
                return [s.RoleInclusion(role(term), c.Inverse(role(term)))]
            case ("TransitiveProperty", term) if isinstance(
                named := role(term[1] if isinstance(term, tuple) else term), c.RoleName
            ):
                return [s.PlainRole(named.name, transitive=True)]
            case ("PropertyDomain", term, domain):
                return [s.Inclusion(c.Some(role(term), c.Thing()), self._concept(domain))]
            case ("PropertyRange", term, filler):
                return [s.Inclusion(c.Thing(), c.Only(role(term), self._filler(filler, sort)))]
            case ("FunctionalProperty" | "InverseFunctionalProperty" as head, term) if (
                sort == "Object" or head[0] == "F"
            ):
                counted = role(term) if head[0] == "F" else c.Inverse(role(term))
                return [s.Inclusion(c.Thing(), c.Counting("max", 1, ((counted, c.Thing()),)))]
        raise Unusable

    def _individual(self, iri: Any) -> c.Individual:
        if not isinstance(iri, str):
            raise Unusable
        self.individuals[name := iri if is_blank(iri) else self.names[iri]] = None
        return c.Individual(name)

    def _role(self, term: Any, sort: str) -> c.Role:
        match term:
            case ("ObjectInverseOf", inner):
                return c.Inverse(self._role(inner, sort))
            case str() if not term.startswith(OWL) and not is_blank(term):
                if sort == "Data":
                    self.data_roles[self.names[term]] = None
                return c.RoleName(self.names[term])
        raise Unusable

    def _filler(self, term: Any, sort: str) -> c.Concept:
        return self.datatypes.range(term) if sort == "Data" else self._concept(term)

    def _concept(self, term: Any) -> c.Concept:
        match term:
            case str() if term in (OWL + "Thing", OWL + "Nothing"):
                return c.Thing() if term == OWL + "Thing" else c.Nothing()
            case str():
                self.classes[self.names[term]] = None
                return c.Named(self.names[term])
            case ("ObjectIntersectionOf", *parts):
                return _joined(c.And, [*map(self._concept, parts)], c.Thing())
            case ("ObjectUnionOf", *parts):
                return _joined(c.Or, [*map(self._concept, parts)], c.Nothing())
            case ("ObjectComplementOf", inner):
                return c.Not(self._concept(inner))
            case ("ObjectOneOf", *members):
                return _joined(c.Or, [c.Nominal(self._individual(member)) for member in members], c.Nothing())
            case (str(head), *arguments):
                sort = "Data" if head.startswith("Data") else "Object"
                return self._restriction((head.removeprefix(sort), *arguments), sort)
        raise Unusable

    def _restriction(self, term: Axiom, sort: str) -> c.Concept:
        match term:
            case ("SomeValuesFrom" | "AllValuesFrom" as head, role, filler):
                some = head == "SomeValuesFrom"
                if role == f"{OWL}bottom{sort}Property":
                    return c.Nothing() if some else c.Thing()
                if role == OWL + "topObjectProperty":
                    self.universal = True
                    inner = self._concept(filler)
                    return (
                        c.Some(c.EVERYWHERE, c.And((c.Not(has(LITERAL)), inner)))
                        if some
                        else c.Only(c.EVERYWHERE, c.Or((has(LITERAL), inner)))
                    )
                return (c.Some if some else c.Only)(self._role(role, sort), self._filler(filler, sort))
            case ("HasSelf", role, *_):
                return c.Loop(self._role(role, sort))
            case ("HasValue", role, value):
                filler = self.datatypes.literal(value) if sort == "Data" else c.Nominal(self._individual(value))
                return c.Some(self._role(role, sort), filler)
            case (head, int(number), role, *fillers) if head in _BOUNDS and len(fillers) < 2:
                if sort == "Data" and number > (head == "MinCardinality"):
                    self.datatypes.counted[self._role(role, sort)] = None
                filler = self._filler(fillers[0], sort) if fillers else c.Thing()
                return c.Counting(_BOUNDS[head], number, ((self._role(role, sort), filler),))
        raise Unusable


def _joined(make: type[c.And | c.Or], parts: list[c.Concept], neutral: c.Concept) -> c.Concept:
    return make(tuple(parts)) if len(parts) > 1 else parts[0] if parts else neutral
