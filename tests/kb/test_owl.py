import pytest

from mereon import InputError, Unknown
from support import Base

X = "http://example.org/x#"
TURTLE = f"""@prefix : <{X}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
SYNTAXES = {
    "functional": f"""Prefix(:=<{X}>) Ontology(<urn:o>
        SubClassOf(Annotation(rdfs:label "a (label)") :Isle :Land)
        EquivalentClasses(:Coast ObjectSomeValuesFrom(:by :Land))
        ClassAssertion(ObjectSomeValuesFrom(:by :Isle) :bay))""",
    "turtle": TURTLE
    + """:by a owl:ObjectProperty . :Isle rdfs:subClassOf :Land ; rdfs:label "isle" .
        :Coast owl:equivalentClass [ a owl:Restriction ; owl:onProperty :by ; owl:someValuesFrom :Land ] .
        :bay a [ owl:onProperty :by ; owl:someValuesFrom :Isle ] .""",
    "manchester": f"""Prefix: : <{X}>
        Ontology: <urn:o>
        ObjectProperty: :by
        Class: :Land
        Class: :Isle SubClassOf: :Land
        Class: :Coast EquivalentTo: :by some :Land
        Individual: :bay Types: :by some :Isle""",
    "owl/xml": f"""<?xml version="1.0"?><Ontology xmlns="http://www.w3.org/2002/07/owl#" ontologyIRI="urn:o">
        <SubClassOf><Class IRI="{X}Isle"/><Class IRI="{X}Land"/></SubClassOf>
        <EquivalentClasses><Class IRI="{X}Coast"/>
          <ObjectSomeValuesFrom><ObjectProperty IRI="{X}by"/><Class IRI="{X}Land"/></ObjectSomeValuesFrom>
        </EquivalentClasses>
        <ClassAssertion><ObjectSomeValuesFrom><ObjectProperty IRI="{X}by"/><Class IRI="{X}Isle"/></ObjectSomeValuesFrom>
          <NamedIndividual IRI="{X}bay"/></ClassAssertion></Ontology>""",
    "rdf/xml": f"""<!DOCTYPE rdf:RDF [<!ENTITY x "{X}">]><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
          xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns="http://www.w3.org/2002/07/owl#">
        <Class rdf:about="&x;Isle"><rdfs:subClassOf rdf:resource="&x;Land"/></Class>
        <Class rdf:about="&x;Coast"><equivalentClass><Restriction>
          <onProperty rdf:resource="&x;by"/><someValuesFrom rdf:resource="&x;Land"/></Restriction>
        </equivalentClass></Class>
        <Thing rdf:about="&x;bay"><rdf:type><Restriction>
          <onProperty rdf:resource="&x;by"/><someValuesFrom rdf:resource="&x;Isle"/></Restriction>
        </rdf:type></Thing></rdf:RDF>""",
}


@pytest.fixture
def owl(tmp_path):
    def load(text, *more, name="main.owl"):
        functional = text if text.lstrip()[:1] in "<@P" else f"Prefix(:=<{X}>)\nOntology({text})"
        (tmp_path / name).write_text(functional, encoding="utf-8")
        return Base(f'import "{name}"', *more, folder=tmp_path)

    return load


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_each_syntax_is_told_from_its_content(owl, syntax):
    base = owl(SYNTAXES[syntax], "default d: if Coast assume Sandy")
    assert base.ask("classify") == {"Coast": [], "Isle": ["Land"], "Land": [], "Sandy": []}
    assert base.ask("skeptical ?x : Coast and Sandy") == [("bay",)]
    assert base.warnings == []


@pytest.mark.parametrize(
    ("syntax", "lines"),
    [
        ("functional", [2, 3, 4]),
        ("turtle", [3, 4, 5]),
        ("manchester", [5, 6, 7]),
        ("owl/xml", [2, 3, 6]),
        ("rdf/xml", [3, 6, 9]),
    ],
)
def test_an_explanation_gives_the_lines_in_each_syntax(owl, syntax, lines):
    assert sorted(int(line.split(":")[1]) for line in owl(SYNTAXES[syntax]).ask("why bay : Coast")) == lines


def test_the_items_of_a_manchester_frame_have_their_own_lines(owl):
    frames = ["Class: :A", "  SubClassOf:", "    :B,", "    :C and (:D or :E)", "DisjointClasses: :C, :F, :G"]
    base = owl("\n".join([f"Prefix: : <{X}>", "Ontology: <urn:o>", *frames]))
    assert sorted(line.split(":")[1] for line in base.ask("why A <= B and not G")) == ["5", "6", "7"]


def integer(number):
    return f'"{number}"^^xsd:integer'


MOTHERS = "FunctionalObjectProperty(:m) ObjectPropertyAssertion(:m :a :b) ObjectPropertyAssertion(:m :a :c)"
VALUES = f"DataPropertyAssertion(:p :a {integer(1)}) DataPropertyAssertion(:p :a {integer(2)})"
APART, SOME = "DisjointObjectProperties(:r :s)", "ObjectSomeValuesFrom(:{} :A)"
R = "ObjectPropertyAssertion(:r :a :b)"


@pytest.mark.parametrize(
    ("axioms", "consistent"),
    [
        (MOTHERS, True),
        (f"{MOTHERS} DifferentIndividuals(:b :c)", False),
        (VALUES, True),
        (f"{VALUES} FunctionalDataProperty(:p)", False),
        (f"{VALUES} SubClassOf(owl:Thing ObjectOneOf(:a))", True),
        (f"{VALUES} DataPropertyRange(:p xsd:string)", False),
        (f"{VALUES} DataPropertyRange(:p DatatypeRestriction(xsd:integer xsd:maxExclusive {integer(2)}))", False),
        (f"{VALUES} DataPropertyRange(:p DataComplementOf(xsd:decimal))", False),
        ('DataPropertyAssertion(:p :a "1/3"^^owl:rational) DataPropertyRange(:p xsd:decimal)', False),
        ('DataPropertyAssertion(:p :a "1.0"^^xsd:decimal) DataPropertyRange(:p xsd:byte)', True),
        ('FunctionalDataProperty(:p) DataPropertyAssertion(:p :a "a"@en) DataPropertyAssertion(:p :a "a")', False),
        (f"{R} NegativeObjectPropertyAssertion(:r :a :c) SameIndividual(:b :c)", False),
        (f"{R} SymmetricObjectProperty(:r) TransitiveObjectProperty(:r) IrreflexiveObjectProperty(:r)", False),
        (f"{R} AsymmetricObjectProperty(:r)", True),
        (
            f"{R} SubObjectPropertyOf(ObjectPropertyChain(:r ObjectInverseOf(:r) :r) :s) {APART}",
            False,
        ),
        (
            f"{APART} ClassAssertion({SOME.format('r')} :a) ObjectPropertyDomain(:r {SOME.format('s')})",
            True,
        ),
        ("ClassAssertion(ObjectAllValuesFrom(owl:topObjectProperty owl:Nothing) :a)", False),
        ("SubClassOf(owl:Thing ObjectSomeValuesFrom(owl:topObjectProperty owl:Nothing))", False),
        (f"{VALUES} ClassAssertion(ObjectAllValuesFrom(owl:topObjectProperty ObjectOneOf(:a)) :a)", True),
        ("HasKey(:A () (:p)) ClassAssertion(:A :a)", True),
    ],
)
def test_the_semantics_are_those_of_owl(owl, axioms, consistent):
    assert owl(axioms).ask("consistent") is consistent


@pytest.mark.parametrize(
    ("text", "listed"),
    [
        (f"{VALUES} HasKey(owl:Thing () (:p)) ClassAssertion(:A :a)", "main.owl:2: HasKey"),
        ("ClassAssertion(DataMinCardinality(2 :p xsd:boolean) :a) ClassAssertion(:A :a)", "counted values differ"),
        ("Import(<http://example.org/far>) ClassAssertion(:A :a)", "ImportNotFoundOnDisk"),
        (TURTLE + ":a a :A ; :undeclared :b .", "UnusedTriple(a undeclared b)"),
        (TURTLE + ":a a :A . :A rdfs:subClassOf [ owl:onProperty :r ] .", "UnusedTriple"),
    ],
)
def test_an_unusable_axiom_is_listed_and_leaves_only_proofs(owl, text, listed):
    base = owl(text)
    assert listed in base.warnings[0]
    assert base.ask("a : A") is True
    assert isinstance(base.ask("consistent"), Unknown)


def test_imports_come_from_the_catalog_or_from_beside_the_file(owl, tmp_path):
    (tmp_path / "catalog-v001.xml").write_text('<catalog><uri name="urn:far" uri="in%20here.ttl"/></catalog>')
    (tmp_path / "in here.ttl").write_text(TURTLE + ":A rdfs:subClassOf :B .")
    (tmp_path / "near.ttl").write_text(
        TURTLE + ":B rdfs:subClassOf :C . <urn:n> a owl:Ontology ; owl:imports <urn:far> ."
    )
    base = owl("Import(<urn:far>) Import(<http://example.org/near>)")
    assert (base.ask("A <= C"), base.ask("C <= A"), base.warnings) == (True, False, [])


def test_literals_stay_apart_from_the_individuals_of_other_files(owl):
    base = owl(f"{VALUES} SubClassOf(owl:Thing ObjectOneOf(:a))", "Thing <= A", "aliases b")
    assert base.ask("consistent") is True
    assert base.ask("b : {a}") is True
    assert base.ask("satisfiable new some not A") is False


def test_a_blank_node_is_no_answer(owl):
    base = owl("ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:A _:x)")
    assert (base.ask("instances A"), base.ask("instances r some A")) == ([], ["a"])


def test_names_that_would_collide_are_whole_iris(owl):
    assert owl("SubClassOf(:A <urn:y#A>) SubClassOf(:B :A)").ask("classify")["B"] == [f"{X}A", "urn:y#A"]


@pytest.mark.parametrize(
    ("claims", "entailed"),
    [
        ("SubClassOf(:A :C) SubObjectPropertyOf(:r :s) ObjectPropertyAssertion(:s :a :b)", True),
        ("SubClassOf(:A :C) TransitiveObjectProperty(:r)", False),
        ("ObjectPropertyAssertion(:s :a _:x) ClassAssertion(:B _:x)", True),
        ("ClassAssertion(:C _:x)", True),
        ("ClassAssertion(:D _:x)", False),
        ("DifferentIndividuals(:a :b)", False),
        ("DataPropertyRange(:p xsd:decimal)", True),
        ("SubClassOf(ObjectOneOf(:b) :D)", False),
    ],
)
def test_entails(owl, tmp_path, claims, entailed):
    owl(claims, name="claims.ofn")
    premise = (
        f"SubClassOf(:A :B) SubClassOf(owl:Thing :C) SubObjectPropertyOf(:r :s) {R} ClassAssertion(:A :b) {VALUES}"
    )
    assert owl(premise + " DataPropertyRange(:p xsd:int)").ask(f'entails "{tmp_path / "claims.ofn"}"') is entailed


@pytest.mark.parametrize(
    "text",
    [
        "Prefix(:=<urn:x#>)\nOntology(SubClassOf(:A",
        "Prefix(:=<urn:x#>) Ontology(SubClassOf(no:A :B))",
        "<a><b></a>",
        "@prefix",
        "Prefix: x",
    ],
)
def test_a_broken_file_is_a_located_error(owl, text):
    with pytest.raises(InputError, match=r"main\.owl:\d+:1: error: this is not OWL"):
        owl(text)
