"""Input beyond a limit is refused, and input that only looks huge is answered, within caps on memory and time."""

import http.server
import json
import sys
import threading

import pytest

from support import endless_grounding, mereon, run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
N = 100_000
GRAPH = 'graph g = "{}"\nschema S root u: u -> u via any, u : any max 9 Thing\nask graph g conforms S'
ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "lol">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
)
RDF = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description r:about="urn:&e12;"/></r:RDF>'
OWX = '<Ontology xmlns="http://www.w3.org/2002/07/owl#">{}</Ontology>'
CLASS = '<Class IRI="urn:A"/>'
TURTLE = """@prefix : <urn:x#> . @prefix o: <http://www.w3.org/2002/07/owl#> . :r a o:ObjectProperty .
:A <http://www.w3.org/2000/01/rdf-schema#subClassOf> """
SHARED_NODES = "".join(
    f"_:b{n} o:unionOf (_:b{n + 1} [ o:onProperty :r ; o:someValuesFrom _:b{n + 1} ]) .\n" for n in range(60)
)
DOUBLING = "A0 = B and C\n" + "".join(f"A{n + 1} = r some A{n} and s some A{n}\n" for n in range(60))
DEEP, NESTED = "nested more than 500 levels deep", "(" * N + "{}" + ")" * N


def capped():
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (3 * 2**30, 3 * 2**30))
    resource.setrlimit(resource.RLIMIT_CPU, (40, 40))


def outcome(folder, name, content, *words):
    (folder / name).write_text(content, encoding="utf-8")
    (folder / "rows.csv").write_text("id\n1e999999999\n")
    if name.endswith((".json", ".yaml", ".xml")):
        (folder / "main.kb").write_text(GRAPH.format(name))
        name = "main.kb"
    done = run(name, *words, cwd=folder, preexec_fn=capped)
    assert "Traceback" not in done.stderr
    return done.returncode, done.stdout + done.stderr


REFUSED = {
    "entities.xml": (f"{ENTITIES}<a>&e12;</a>", "amplification"),
    "entities.rdf": (ENTITIES + RDF, "amplification"),
    "entities.owx": (ENTITIES + OWX.format('<Declaration><Class IRI="&e12;"/></Declaration>'), "amplification"),
    "shared.ttl": (f"{TURTLE}_:b0 .\n{SHARED_NODES}_:b60 o:complementOf :A .", "too large to write out"),
    "deep.kb": (f"a : {NESTED.format('A')}", DEEP),
    "negations.kb": (f"a : {'not ' * N}A", DEEP),
    "pattern.kb": (f'feature s : string\na : [s matches "{NESTED.format("a")}"]', DEEP),
    "geometry.kb": (f'feature g : shape\na : [g = wkt("{"GEOMETRYCOLLECTION(" * N}POINT(1 1){")" * N}")]', DEEP),
    "sql.kb": (f'table t = "rows.csv"\nfrom sql "select {NESTED.format(1)} id from t" map ?id : A', "does not parse"),
    "deep.ofn": (f"Ontology(SubClassOf(<urn:A> {'ObjectComplementOf(' * N}<urn:B>{')' * N}))", DEEP),
    "deep.omn": (f"Ontology:\nClass: <urn:A> SubClassOf: {NESTED.format('<urn:B>')}", DEEP),
    "deep.owx": (
        OWX.format(f"<SubClassOf>{CLASS}{'<ObjectComplementOf>' * N}{CLASS}{'</ObjectComplementOf>' * N}</SubClassOf>"),
        DEEP,
    ),
    "deep.ttl": (f"{TURTLE}{'[ o:complementOf ' * N}:A{' ]' * N} .", DEEP),
    "deep.yaml": ("[" * N + "]" * N, "nest"),
    "number.kb": ("feature f : real\na : [f = 1e999999999]", "at most 4000 digits"),
    "number.json": ("[1e999999999]", "more than 4,000 digits"),
    "cell.kb": ('feature f : real\nfrom "rows.csv" map a : [f = ?id]', "is not a number"),
    "shape.kb": ("feature g : shape\na : [g = shape(((x^200)^200)^200 < y)]", "multiply to more than 1,000"),
    "endless.kb": ('import "/dev/zero"', "larger than 1,024 MB"),
}
ANSWERED = {
    "aliases.yaml": "a0: &a0 [x]\nb:\n" + "".join(f"- - &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(60)),
    "deep.json": "[" * N + "]" * N,
    "deep.xml": "<a>" * N + "</a>" * N,
    "doubling.kb": f"{DOUBLING}a : A60\nexpect a : r some A59\nask instances A60\nask A60 <= A59",
    "view.kb": f'{DOUBLING}view v = A60\nfrom "rows.csv" map ?id : A0\nask instances A60 and B',
    "counting.kb": f"ask satisfiable r min {'9' * 3000} A and r max 5 A",
}
UNKNOWN = {
    "tower.kb": ("feature f : real\na : [f = 9^9^9^9]\nask consistent", "between -200 and 200"),
    "powers.kb": ("feature f : real\na : [(((f^200)^200)^200)^200 > 1]\nask consistent", "multiply to more than 1,000"),
    "string.kb": ('feature s : string\na : [s matches "((a{999}){999}){999}"]\nask consistent', "too long"),
    "model.kb": (f"{DOUBLING}role t <= not u\nask why satisfiable A60", "too large to write out"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused(tmp_path, name):
    status, text = outcome(tmp_path, name, REFUSED[name][0])
    assert (status, REFUSED[name][1] in text) == (2, True), text[:300]


@pytest.mark.parametrize("name", ANSWERED)
def test_what_only_looks_huge(tmp_path, name):
    status, text = outcome(tmp_path, name, ANSWERED[name])
    assert status == 0, text[:300]


@pytest.mark.parametrize("name", UNKNOWN)
def test_what_is_left_unknown(tmp_path, name):
    status, text = outcome(tmp_path, name, UNKNOWN[name][0])
    assert (status, UNKNOWN[name][1] in text) == (3, True), text[:300]


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csp").open("wb") as file:
        file.truncate(2**33)
    assert "larger than 1,024 MB" in mereon("rcc8", tmp_path / "huge.csp", preexec_fn=capped).stderr


@pytest.mark.slow
@pytest.mark.parametrize("task", ["instances Far", "answers"])
def test_a_ground_program_beyond_the_limit_is_given_up_and_the_next_task_runs(tmp_path, task):
    (tmp_path / "rules.lp").write_text("p(X, Y) :- X = 1..100000, Y = 1..100000.")
    words = "--rules", "rules.lp", "--max-ground", "150", "--ask", task, "--ask", "near : A"
    status, text = outcome(tmp_path, "big.kb", endless_grounding(), *words)
    assert (status, "a ground program needs more than 150 MB" in text, "near : A: yes" in text) == (3, True, True)


@pytest.fixture
def server():
    """The address of a server on loopback, and the requests that it gets."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}", requests
        running.shutdown()


def test_nothing_reaches_the_network(tmp_path, server):
    url, requests = server
    linked = json.dumps(
        {"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": url}}, "features": []}
    )
    virtual = f'<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/{url}/a.shp</SrcDataSource>'
    layers = {
        "link.geojson": linked,
        "escaped.geojson": linked.replace("href", "\\u0068ref"),
        "virtual.shp": f"{virtual}</OGRVRTLayer></OGRVRTDataSource>",
        "service.json": f"<OGRWFSDataSource><URL>{url}</URL></OGRWFSDataSource>",
    }
    for name, content in layers.items():
        (tmp_path / name).write_text(content)
        for more in ("", "default d: assume B"):
            status, text = outcome(tmp_path, "map.kb", f'from "{name}" map ?id : A\n{more}')
            assert status == 2 or name == "escaped.geojson", text
    files = {
        "import.kb": f'import "{url}/a.kb"',
        "layer.kb": f'from "/vsicurl/{url}/a.shp" map ?id : A',
        "table.kb": f"from sql \"select * from '{url}/a.csv'\" map ?id : A",
        "import.ofn": f"Ontology(<urn:o> Import(<{url}/o.owl>))",
        "entity.xml": f'<!DOCTYPE a SYSTEM "{url}/a.dtd" [<!ENTITY e SYSTEM "{url}/e">]><a>&e;</a>',
        "entity.rdf": f'<!DOCTYPE a SYSTEM "{url}/a.dtd" [<!ENTITY e12 SYSTEM "{url}/e">]>{RDF}',
    }
    for name, content in files.items():
        assert outcome(tmp_path, name, content, "--ask", "consistent")[0] in (2, 3), name
    assert requests == []
