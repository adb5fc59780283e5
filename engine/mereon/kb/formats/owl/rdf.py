"""The mapping from RDF triples to OWL axioms. A triple that no axiom uses becomes an `UnusedTriple`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from mereon.kb.formats.owl.owl_terms import OWL, RDF, RDFS, TOO_DEEP, XSD, Axiom, LimitError, OwlLiteral, is_blank
from mereon.language.concepts import MAX_NESTING

Triple = tuple[str, str, Any]
Triples = dict[Triple, int]  # each with its line
_TYPE, _NIL = RDF + "type", RDF + "nil"
_ANNOTATIONS = {RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")} | {
    OWL + name
    for name in (
        "versionInfo",
        "versionIRI",
        "deprecated",
        "priorVersion",
        "backwardCompatibleWith",
        "incompatibleWith",
    )
}
_DECLARATIONS = {
    OWL + "Class": "Class",
    RDFS + "Class": "Class",
    RDFS + "Datatype": "Datatype",
    OWL + "DataRange": "Datatype",
    OWL + "ObjectProperty": "ObjectProperty",
    OWL + "DatatypeProperty": "DataProperty",
    OWL + "AnnotationProperty": "AnnotationProperty",
    OWL + "OntologyProperty": "AnnotationProperty",
    OWL + "NamedIndividual": "NamedIndividual",
}
_WITHOUT_MEANING = {
    RDF + "List",
    RDF + "Property",
    OWL + "Restriction",
    OWL + "DeprecatedClass",
    OWL + "DeprecatedProperty",
}
_ABOUT_THE_FILE = {OWL + "Ontology", OWL + "Axiom", OWL + "Annotation"}
_TRAITS = ("Functional", "InverseFunctional", "Transitive", "Symmetric", "Asymmetric", "Reflexive", "Irreflexive")
_CHARACTERISTICS = {f"{OWL}{name}Property": name for name in _TRAITS}
_OPERATORS = {
    "intersectionOf": "IntersectionOf",
    "unionOf": "UnionOf",
    "oneOf": "OneOf",
    "complementOf": "ComplementOf",
}
_CARDINALITIES = {"min": "Min", "max": "Max", "": "Exact"}
_BETWEEN_PROPERTIES = {
    RDFS + "subPropertyOf": "Sub{}PropertyOf",
    OWL + "equivalentProperty": "Equivalent{}Properties",
    OWL + "propertyDisjointWith": "Disjoint{}Properties",
}


class _Malformed(Exception):
    """The triples do not have the shape that the mapping needs."""


def declared_kinds(triples: Iterable[Triple]) -> Iterator[tuple[str, str]]:
    """Pairs of a kind, such as DataProperty, and an IRI or blank node of that kind."""
    for subject, predicate, target in triples:
        if predicate == _TYPE and target in _DECLARATIONS:
            yield _DECLARATIONS[target], subject
        elif predicate == _TYPE and _CHARACTERISTICS.get(target, "Functional") != "Functional":
            yield "ObjectProperty", subject


class RdfGraph:
    """The triples of one file, from which `axioms` rebuilds the OWL axioms that they encode.

    `kinds` has the declarations of this file and of those read with it.
    """

    def __init__(self, triples: Triples, kinds: set[tuple[str, str]]) -> None:
        self._triples = triples
        self._kinds = kinds
        self._about: defaultdict[str, dict[str, list[Any]]] = defaultdict(dict)
        self._used: set[Triple] = set()
        self._open: set[str] = set()
        self._line, self._spare = 1, 20 * len(triples) + 100_000  # expressions that may yet be built
        for subject, predicate, target in self._triples:
            self._about[subject].setdefault(predicate, []).append(target)

    def axioms(self) -> Iterator[tuple[Axiom, int]]:
        """Each with the line of its main triple."""
        for triple, line in self._triples.items():
            self._line = line
            try:
                yield from ((axiom, line) for axiom in self._axioms(*triple))
                self._used.add(triple)
            except _Malformed:
                self._open.clear()
        for subject in [subject for subject in self._about if is_blank(subject)]:
            # An expression that no axiom mentions is well-formed and says nothing.
            if any(
                (subject, predicate, targets[0]) not in self._used
                for predicate, targets in self._about[subject].items()
            ):
                try:
                    self._expression(subject)
                except _Malformed:
                    self._open.clear()
        yield from ((("UnusedTriple", *one), line) for one, line in self._triples.items() if one not in self._used)

    def _axioms(self, subject: str, predicate: str, target: Any) -> list[Axiom]:
        name = predicate.removeprefix(OWL)
        if self._is_annotation(predicate) or not _ABOUT_THE_FILE.isdisjoint(self._about[subject].get(_TYPE, ())):
            return []
        if predicate == _TYPE:
            return self._typed(subject, target)
        if self._is_annotation(subject) and predicate in (RDFS + "domain", RDFS + "range", RDFS + "subPropertyOf"):
            return []
        if predicate == RDFS + "subClassOf" or name in ("equivalentClass", "disjointWith"):
            head = {"equivalentClass": "EquivalentClasses", "disjointWith": "DisjointClasses"}.get(name, "SubClassOf")
            return [
                (
                    "DatatypeDefinition" if self._is_datatype(subject) else head,
                    *map(self._expression, (subject, target)),
                )
            ]
        if name in _OPERATORS and not is_blank(subject) and not self._is_datatype(subject):
            return [("EquivalentClasses", subject, self._operator(name, "Object", target))]
        if name in ("sameAs", "differentFrom") and isinstance(target, str):
            return [("SameIndividual" if name == "sameAs" else "DifferentIndividuals", subject, target)]
        if name == "disjointUnionOf":
            return [("DisjointUnion", subject, *map(self._expression, self._list(target)))]
        if name == "hasKey":
            return [("HasKey", self._expression(subject), *self._list(target))]
        if ("ObjectProperty", predicate) in self._kinds and isinstance(target, str):
            return [("ObjectPropertyAssertion", predicate, subject, target)]
        if ("DataProperty", predicate) in self._kinds and isinstance(target, OwlLiteral):
            return [("DataPropertyAssertion", predicate, subject, target)]
        return [self._about_property(subject, predicate, target)]

    def _about_property(self, subject: str, predicate: str, target: Any) -> Axiom:
        if predicate in _BETWEEN_PROPERTIES:
            sort = "Data" if "Data" in (self._sort(subject), self._sort(target)) else "Object"
            return _BETWEEN_PROPERTIES[predicate].format(sort), self._property(subject), self._property(target)
        if predicate in (RDFS + "domain", RDFS + "range"):
            head = f"{self._sort(subject, target)}Property{predicate.removeprefix(RDFS).title()}"
            return head, self._property(subject), self._expression(target)
        if predicate == OWL + "inverseOf" and not is_blank(subject):
            return "InverseObjectProperties", subject, self._property(target)
        if predicate == OWL + "propertyChainAxiom":
            return (
                "SubObjectPropertyOf",
                ("ObjectPropertyChain", *map(self._property, self._list(target))),
                self._property(subject),
            )
        raise _Malformed

    def _typed(self, subject: str, kind: Any) -> list[Axiom]:
        if kind in _DECLARATIONS or kind in _WITHOUT_MEANING:
            return (
                []
                if is_blank(subject) or kind in _WITHOUT_MEANING
                else [("Declaration", (_DECLARATIONS[kind], subject))]
            )
        if kind in _CHARACTERISTICS:
            return [(f"{_CHARACTERISTICS[kind]}{self._sort(subject)}Property", self._property(subject))]
        if kind in (OWL + "AllDifferent", OWL + "AllDisjointClasses", OWL + "AllDisjointProperties"):
            members = self._list(
                self._take(subject, "distinctMembers" if self._has(subject, "distinctMembers") else "members")
            )
            if kind == OWL + "AllDisjointClasses":
                return [("DisjointClasses", *map(self._expression, members))]
            if kind == OWL + "AllDifferent":
                return [("DifferentIndividuals", *members)]
            sort = "Data" if "Data" in map(self._sort, members) else "Object"
            return [(f"Disjoint{sort}Properties", *map(self._property, members))]
        if kind == OWL + "NegativePropertyAssertion":
            sort, target = (
                ("Data", "targetValue") if self._has(subject, "targetValue") else ("Object", "targetIndividual")
            )
            role, source, value = (
                self._take(subject, name) for name in ("assertionProperty", "sourceIndividual", target)
            )
            return [(f"Negative{sort}PropertyAssertion", self._property(role), source, value)]
        return [("ClassAssertion", self._expression(kind), subject)]

    def _is_annotation(self, iri: str) -> bool:
        return iri in _ANNOTATIONS or ("AnnotationProperty", iri) in self._kinds

    def _is_datatype(self, node: Any) -> bool:
        builtin = (RDFS + "Literal", OWL + "real", OWL + "rational", RDF + "PlainLiteral", RDF + "XMLLiteral")
        return ("Datatype", node) in self._kinds or node in builtin or str(node).startswith(XSD)

    def _sort(self, role: Any, filler: Any = None) -> str:
        literal = isinstance(filler, OwlLiteral) or self._is_datatype(filler)
        return (
            "Data"
            if literal or ("DataProperty", role) in self._kinds or str(role).endswith("DataProperty")
            else "Object"
        )

    def _has(self, node: str, name: str) -> bool:
        return OWL + name in self._about[node]

    def _take(self, node: str, name: str, namespace: str = OWL) -> Any:
        targets = self._about[node].get(namespace + name, ())
        if len(targets) != 1:
            raise _Malformed
        self._used.add((node, namespace + name, targets[0]))
        return targets[0]

    def _list(self, node: Any) -> list[Any]:
        items: list[Any] = []
        while node != _NIL:
            if len(items) > len(self._triples):
                raise _Malformed
            items.append(self._take(node, "first", RDF))
            node = self._take(node, "rest", RDF)
        return items

    def _property(self, node: Any) -> Any:
        if not isinstance(node, str):
            raise _Malformed
        return ("ObjectInverseOf", self._take(node, "inverseOf")) if is_blank(node) else node

    def _expression(self, node: Any) -> Any:
        """A class expression or a data range."""
        if not isinstance(node, str) or node in self._open:
            raise _Malformed
        if not is_blank(node):
            if (
                node.startswith((OWL, RDF, RDFS))
                and node not in (OWL + "Thing", OWL + "Nothing")
                and not self._is_datatype(node)
            ):
                raise _Malformed
            return node
        self._open.add(node)
        self._spare -= 1
        if len(self._open) > MAX_NESTING:
            raise LimitError(TOO_DEEP, self._line)
        if self._spare < 0:
            raise LimitError("expressions share blank nodes so often that they are too large to write out", self._line)
        result = self._restriction(node) if self._has(node, "onProperty") else self._combination(node)
        self._open.remove(node)
        return result

    def _combination(self, node: str) -> Axiom:
        for name in _OPERATORS:
            if self._has(node, name):
                return self._operator(name, "Data" if self._is_datatype(node) else "Object", self._take(node, name))
        if self._has(node, "datatypeComplementOf"):
            return "DataComplementOf", self._expression(self._take(node, "datatypeComplementOf"))
        base, facets = self._take(node, "onDatatype"), []
        for holder in self._list(self._take(node, "withRestrictions")):
            facets += [part for facet in list(self._about[holder]) for part in (facet, self._take(holder, facet, ""))]
        return "DatatypeRestriction", base, *facets

    def _operator(self, name: str, sort: str, argument: Any) -> Axiom:
        if name == "complementOf":
            return f"{sort}ComplementOf", self._expression(argument)
        members = self._list(argument)
        return sort + _OPERATORS[name], *(members if name == "oneOf" else map(self._expression, members))

    def _restriction(self, node: str) -> Axiom:
        role = self._property(self._take(node, "onProperty"))
        for name in ("someValuesFrom", "allValuesFrom", "hasValue", "hasSelf"):
            if self._has(node, name):
                filler = self._take(node, name)
                head = ("Object" if name == "hasSelf" else self._sort(role, filler)) + name[0].upper() + name[1:]
                return head, role, filler if name.startswith("has") else self._expression(filler)
        for prefix, bound in _CARDINALITIES.items():
            for word in ("Cardinality", "QualifiedCardinality"):
                if self._has(node, name := prefix + word if prefix else word[0].lower() + word[1:]):
                    number = self._take(node, name)
                    if not isinstance(number, OwlLiteral) or not number.text.strip().isdecimal():
                        raise _Malformed
                    on = (
                        []
                        if word == "Cardinality"
                        else [self._take(node, "onClass" if self._has(node, "onClass") else "onDataRange")]
                    )
                    return (
                        f"{self._sort(role, *on)}{bound}Cardinality",
                        int(number.text),
                        role,
                        *map(self._expression, on),
                    )
        raise _Malformed
