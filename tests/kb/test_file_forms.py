"""Files as editors and spreadsheets save them give the same result."""

import json
import re
import unicodedata

import pytest
from hypothesis import given, note

from mereon import InputError
from mereon.kb.formats import network_files
from mereon.language.networks import QualitativeCalculus
from support import Base, randoms

SCHEMA = """
schema S root r: r -> t via "titlé", r -> t via "@a", t -> l via "é x",
  r -> p via "parts", p -> n via 0, n -> l via 2.5,
  r : "titlé" some "é x" some Thing
"""
IRI = "http://example.org/o#"
ROWS = 'id,name,price\n007,Café du Nord,12.5\nZoë,"a, b",1300\n'
MAPPING = 'feature name : string\nfeature price : real\nfrom "{}" map ?id : [name = ?name] and [price = ?price]'
SELECT = "select ?x, ?n, ?p where ?x : [name = ?n] and [price = ?p]"
SELECTED = [("007", "Café du Nord", 12.5), ("Zoë", "a, b", 1300)]
SAMPLES = {
    "kb": '# é\nCôte <= Région\nfeature name : string\n`São Tomé` : Côte\n  and [name = "é x"]\n',
    "csp": "2 #é x\n  0 1 ( TPP NTPP )\n1 2 ( EC )\n.\n",
    "csv": ROWS,
    "json": '{\n  "titlé": "é x",\n  "parts": [\n    2.5\n  ]\n}\n',
    "yaml": "titlé: é x\nparts:\n  - 2.5\n",
    "xml": '<?xml version="1.0" encoding="UTF-8"?>\n<doc a="é x">\n  <titlé>é x</titlé>\n</doc>\n',
    "ttl": f"@prefix : <{IRI}> .\n:Côte\n  <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Région .\n",
    "ofn": f"Prefix(:=<{IRI}>)\nOntology(\n  SubClassOf(:Côte :Région)\n)\n",
    "omn": f"Prefix: : <{IRI}>\nOntology:\nClass: :Région\nClass: :Côte\n  SubClassOf: :Région\n",
    "owx": f'<Ontology xmlns="http://www.w3.org/2002/07/owl#">\n  <SubClassOf><Class IRI="{IRI}Côte"/>\n'
    f'  <Class IRI="{IRI}Région"/></SubClassOf>\n</Ontology>\n',
    "rdf": '<?xml version="1.0" encoding="UTF-8"?>\n<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"\n'
    f'  xmlns:s="http://www.w3.org/2000/01/rdf-schema#">\n  <r:Description r:about="{IRI}Côte">\n'
    f'    <s:subClassOf r:resource="{IRI}Région"/>\n  </r:Description>\n</r:RDF>\n',
}
FORMS = {
    "plain": str.encode,
    "a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "mixed line ends": lambda text: text.replace("\n", "\r\n", 1).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
}


def is_read_well(path):
    name, kind = unicodedata.normalize("NFC", f"{path.parent.name}/{path.name}"), path.suffix[1:]
    folder = path.parent.parent
    if kind == "csp":
        (network,) = network_files.read(path, QualitativeCalculus())
        return network == ("é x", ["0", "1", "2"], [(0, 1, 24, 2), (1, 2, 2, 3)])
    if kind == "csv":
        return Base(MAPPING.format(name), folder=folder).ask(SELECT) == SELECTED
    if kind in ("json", "yaml", "xml"):
        return Base(SCHEMA, f'graph g = "{name}"', folder=folder).ask("graph g conforms S")
    task = '`São Tomé` : Région and [name = "é x"]' if kind == "kb" else "Côte <= Région"
    return Base(f'import "{name}"', folder=folder).ask(task)


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_format_is_read_in_every_form(tmp_path, kind):
    (folder := tmp_path / unicodedata.normalize("NFD", "my données")).mkdir()
    for form, save in FORMS.items():
        (path := folder / f"{form}.{kind}").write_bytes(save(SAMPLES[kind]))
        assert is_read_well(path) is True, form


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (ROWS.encode("cp1252"), "read as Windows-1252"),
        ("id;name;price\n007;Café du Nord;12,5\nZoë;a, b;1300\n".encode(), None),
        ("sep=;\nid;name;price\n007;Café du Nord;12,5\nZoë;a, b;1300\n".encode(), None),
        ("id\tname\tprice\n007\tCafé du Nord\t12.5\nZoë\ta, b\t1300\n".encode("utf-16"), None),
        (f"Our shops\n\n{ROWS}".encode(), "line 1 is taken for a title"),
        (f"Our shops,,\n,,\n{ROWS}".encode(), "line 1 is taken for a title"),
        (ROWS.replace("12.5\n", "12.5\n\n,,\n  \n").encode(), None),
        (ROWS.replace("id,name,price", "ID, Name ,PRICE\xa0").encode(), None),
        (ROWS.replace("007,Café du Nord,", " 007 , Café du Nord\xa0,\t").encode(), None),
    ],
)
@pytest.mark.parametrize("more", ["", "default unused: if Nothing assume Nothing"], ids=["database", "memory"])
def test_a_table_from_a_spreadsheet(tmp_path, content, warning, more):
    (tmp_path / "a.csv").write_bytes(content)
    base = Base(MAPPING.format("a.csv"), more, folder=tmp_path)
    assert base.ask(SELECT) == SELECTED
    assert [warning in one for one in base.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ROWS.encode() + "è,x,1\n".encode("cp1252"), "line 4 is in another encoding"),
        (b"id;name;price;size\na;x;1.234;2,5\n", "the points in `price` are ambiguous"),
        (b'id,name,price\na,x,"1,234"\n', "row 1: `price`: `1,234` is not a number"),
        (b"id,name,price,Price\na,x,1,2\n", "the column `price` 2 times"),
        (b"id,name,price\na,x,1\nb,x,1,5\nc,x,1\n", "Line: 3"),
        (b"", "no header"),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"test\.kb:3:\d+: error: .*{cause}"):
        Base(MAPPING.format("a.csv"), folder=tmp_path)


def test_an_escape_keeps_a_character_as_it_is(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps("e\u0301\xa0"))
    base = Base('graph g = "a.json"\nschema S root r: r -> l via "e\\u0301\\u00a0"', folder=tmp_path)
    assert base.ask("graph g conforms S") is True


def test_xml_in_the_code_page_that_it_declares(tmp_path):
    (path := tmp_path / "a.xml").write_bytes(SAMPLES["xml"].replace("UTF-8", "ISO-8859-1").encode("latin-1"))
    assert is_read_well(path) is True


@given(randoms)
def test_a_damaged_file_gives_an_answer_or_a_located_error(tmp_path_factory, random):
    for kind in random.sample(sorted(SAMPLES), 4):
        pieces = re.findall(rb"\w+|.", SAMPLES[kind].encode(), re.S)
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(pieces))
            pieces[at] = random.choice([b"", random.choice(pieces), pieces[at] * 2, random.randbytes(1)])
        (path := tmp_path_factory.getbasetemp() / f"damaged.{kind}").write_bytes(b"".join(pieces))
        note(path.read_bytes())
        try:
            is_read_well(path)
        except InputError as error:
            assert re.match(r".*:\d+:\d+: error: |error: there is no network", str(error))
