import json

import pytest

from mereon import InconsistentError, InputError
from support import Base, answers, run

TREE = """
schema Tree root node:
  node -> text via "name", node -> list via "parts",
  list -> node via [self is integer], text -> leaf via [self is string],
  node : "name" exactly 1 Thing and mu X. any only X
"""


@pytest.fixture
def document(tmp_path):
    def load(name, content, schema=TREE, options=""):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return Base(schema, f'graph g = "{name}" {options}', folder=tmp_path)

    return load


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("a.json", '{"name": "a", "parts": [{"name": "b"}]}', None),
        (
            "a.json",
            '{"name": "a", "parts": [{"name": "b"}, {"name": 7}]}',
            "/parts/1/name as text: no edge of the schema allows 7",
        ),
        ("a.json", '{"name": "a", "parts": [{}]}', '/parts/0 as node: fails "name" exactly 1 Thing'),
        ("a.json", '{"name": "a", "name": "a"}', 'the root as node: fails "name" exactly 1 Thing'),
        ("a.yaml", "name: no\nparts: [&b {name: '7'}, *b, {<<: *b}]", None),
        ("a.yaml", "&top {name: a, parts: [*top]}", "the root as node: fails mu X. any only X"),
        ("a.yml", "name: null", "/name as text: no edge of the schema allows null"),
    ],
)
def test_documents_conform_or_are_told_where_they_fail(document, name, content, fault):
    base = document(name, content)
    assert base.ask("graph g conforms Tree") is (fault is None)
    assert fault is None or base.ask("why graph g conforms Tree") == [fault]


def test_xml_with_and_without_references(document):
    schema = """schema S root e: e -> e via "s", e -> text via [self matches "@.*"], text -> leaf via [self is string],
      e -> e via "@next", e -> leaf via [self is string], e : mu X. any only X"""
    sound = '<doc><s id="a">text<s id="b" next="a"/></s></doc>'
    assert document("a.xml", sound, schema).ask("graph g conforms S") is True
    assert document("a.xml", sound, schema, 'id "id" idref "next"').ask("graph g conforms S") is False
    plain = 'schema S root e: e -> e via "s"'
    assert document("a.xml", "<doc><s/><s><s/><s><t/></s></s></doc>", plain).ask("why graph g conforms S") == [
        '/*/s[2]/s[2] as e: no edge of the schema allows "t"'
    ]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", '{\n"a": }', "a.json:2:6: error: Expecting value"),
        ("a.json", "[1,\nNaN]", "a.json:2:1: error: NaN is not"),
        ("a.json", "[1e999999999]", "more than 4,000 digits"),
        ("a.json", "[" * 200_000 + "}", "a.json:1:200001: error"),
        ("a.yaml", "a: 1\n---\nb: 2", "a.yaml:2:1: error: a graph is one document"),
        ("a.yaml", "a: [\n", "a.yaml:2:1: error"),
        ("a.yaml", "a: *b", "there is no anchor `b`"),
        ("a.xml", "<a>\n<b></a>", "a.xml:2:6: error: mismatched tag"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e SYSTEM "a.xml">]><a>&e;</a>', "an external entity is never loaded"),
        ("a.txt", "text", "must be JSON, YAML or XML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_document_is_a_located_error(document, name, content, message):
    with pytest.raises(InputError, match=message):
        document(name, content)


def test_a_document_deeper_than_any_stack(tmp_path):
    (tmp_path / "a.json").write_text('{"a": [' * 60_000 + "1, {}, []" + "]}" * 60_000)
    (tmp_path / "a.kb").write_text('graph g = "a.json"\nschema S root u: u -> u via any\nask graph g conforms S')
    assert answers(run(tmp_path / "a.kb", "--json")) == [True]


@pytest.mark.parametrize(
    ("test", "fitting"),
    [
        ("self is real", ["1", "1.0", "2.5"]),
        ("self is integer", ["1", "1.0"]),
        ("self != 1", ["2.5", "true", "null"]),
        ("not self < 2", ["2.5", '"1"', "true", "null"]),
        ("self is boolean or self = null", ["true", "null"]),
        ("exists t: t * t = self and t > 1.5", ["2.5"]),
    ],
)
def test_labels_of_all_sorts(test, fitting):
    labels = ["1", "1.0", "2.5", '"1"', "true", "null"]
    texts = [
        f"graph g{at} root a: a -> b via {label}\nschema S{at} root u: u -> v via {label}"
        for at, label in enumerate(labels)
    ]
    base = Base(f"schema S root u: u -> v via [{test}]", *texts)
    for task in ("graph g{} conforms S", "schema S{} <= S"):
        assert [label for at, label in enumerate(labels) if base.ask(task.format(at))] == fitting


def test_a_witness_is_also_a_json_document_that_breaks(document):
    stricter = TREE.replace("Tree", "New") + "  , list : any max 2 Thing"
    _, text = Base(TREE, stricter).ask("why schema Tree <= New")
    json.loads(text)
    base = document("witness.json", text, TREE + stricter)
    assert [base.ask(f"graph g conforms {name}") for name in ("Tree", "New")] == [True, False]


def test_a_witness_with_a_fraction_or_many_edges_parses_back():
    for constraint in ("[3 * self = 1] some Thing", '"a" min 30 Thing', "[self is integer] exactly 3 any some Thing"):
        base = Base(schema := f"schema T root t: t -> u via any, u -> u via any, t : {constraint}")
        assert Base(schema, base.ask("why schema T consistent")[0]).ask("graph witness conforms T") is True


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A <= mu X. not r some X", "odd number of negations"),
        ("schema S root u: u : nu X. any max 1 X", "odd number of negations"),
        ("schema S root u: u -> v via title", 'no label `title`; for the text write "title"'),
        ("schema S root page: pgae : Thing", "no node `pgae`; did you mean `page`"),
        ("schema S root u: u : Person", "`Person` means nothing in a schema"),
        ("label L = M\nlabel M = L", "defined by itself"),
        ("schema S root u\nschema S root v", "already a schema `S`"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        Base(text)


def test_fixpoints_with_facts_transitive_roles_and_values():
    base = Base("feature n : integer\ntransitive role r\nFinite = mu X. r only X\na : Finite, (a, b) : r, c : [n > 0]")
    assert base.ask("instances Finite") == ["a", "b"]
    assert base.ask("r some r some A <= r some A") is True
    assert base.ask("satisfiable (nu X. [n > 0] and s some X) and mu Y. [n < 1] or s only Y and s some Thing") is False
    assert base.ask("satisfiable Finite and inverse r some Thing") is True  # by the tableau
    with pytest.raises(InconsistentError, match=r"test.kb:1: A <= r some A\n  test.kb:3: a : A and .mu"):
        Base("A <= r some A\nB <= C\na : A and mu X. r only X").ask("instances A")
