"""`mereon rcc8`, against the composition table on all triples."""

import json
from itertools import combinations, permutations

import pytest
from hypothesis import given

from benchmarks import random_networks
from mereon import InputError
from mereon.backends.domains import rcc8_labels
from mereon.kb.formats import network_files
from mereon.language.concepts import RCC8
from mereon.language.networks import Network, NetworkConstraint, NetworkOptions, QualitativeCalculus
from mereon.procedures.rcc8 import network_search
from mereon.procedures.rcc8.analysis import NetworkAnalysis, examine
from reference import scenarios
from support import ROOT, SHARED, Base, answers, fewer, mereon, randoms

EVERYTHING = NetworkOptions(True, "all", True)


def network(random, most=6):
    size = random.randint(2, most)
    pairs = [pair for pair in permutations(range(size), 2) if random.random() < 0.4] + [(0, 0)] * (
        random.random() < 0.1
    )
    kinds = [RCC8, RCC8, [one for one in RCC8 if one not in ("dc", "po")]]
    constraints = [
        NetworkConstraint(
            x, y, rcc8_labels.label(random.choices(random.choice(kinds), k=random.choice([1, 3, 6, 12]))), line
        )
        for line, (x, y) in enumerate(pairs)
    ]
    return Network("", [*map(str, range(size))], constraints)


@given(randoms)
def test_every_finding_agrees_with_the_table(random):
    one = network(random)
    size, found = len(one.regions), examine(one, QualitativeCalculus(), EVERYTHING)
    expected = scenarios.minimal_labels(size, one.constraints)
    assert found.labels == expected
    if found.consistent:
        assert scenarios.is_solution(size, one.constraints, found.scenario)
    else:
        assert scenarios.minimal_labels(size, found.conflict) is None
        for smaller in combinations(found.conflict, len(found.conflict) - 1):
            assert scenarios.minimal_labels(size, smaller) is not None


@fewer
@given(randoms)
def test_rcc8_given_as_a_calculus_finds_the_same(tmp_path_factory, random):
    path = tmp_path_factory.getbasetemp() / "rcc8.lp"
    path.write_text("".join((ROOT / f"programs/rcc8/{name}.lp").read_text() for name in ("relations", "table")))
    one, own = network(random, 5), QualitativeCalculus(tuple(sorted(RCC8)), str(path))
    moved = [
        c._replace(label=sum(1 << own.relations.index(r) for r in rcc8_labels.relations(c.label)))
        for c in one.constraints
    ]
    found, expected = (
        examine(one._replace(constraints=moved), own, EVERYTHING),
        examine(one, QualitativeCalculus(), EVERYTHING),
    )
    assert (found.consistent, bool(found.conflict)) == (expected.consistent, bool(expected.conflict))
    for pair, label in (expected.labels or {}).items():
        assert own.names(found.labels[pair]) == QualitativeCalculus().names(label)


@pytest.mark.parametrize("seed", range(6))
def test_hard_networks_get_checked_scenarios_also_in_blocks(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(network_search, "_COLUMNS", 7 if seed % 2 else 100)
    (path := tmp_path / "hard.csp").write_text(random_networks.uniform(str(seed), 18, 9, random_networks.hard_label))
    (one,) = network_files.read(path, QualitativeCalculus())
    found = examine(one, QualitativeCalculus(), NetworkOptions(scenario=True, conflict=True))
    assert found.conflict or scenarios.is_solution(18, one.constraints, found.scenario)
    assert found.consistent or scenarios.minimal_labels(18, found.conflict) is None


@fewer
@given(randoms)
def test_the_main_reasoner_answers_alike_by_the_network_and_by_the_tableau(random):
    one = network(random, 5)
    facts = [f"[r{x}.loc {{{', '.join(rcc8_labels.relations(label))}}} r{y}.loc]" for x, y, label, _ in one.constraints]
    text = "\n".join(["feature loc : region", "[r0.loc {dc, ec, po, tpp, tppi, ntpp} r1.loc]", *facts])
    plain, general = Base(text), Base(text, "A <= B or C")
    assert plain.ask("consistent") == general.ask("consistent")
    if plain.ask("consistent"):
        assert plain.ask("relation r1.loc, r0.loc") == general.ask("relation r1.loc, r0.loc")
        assert "RCC8 network; decided" in plain.ask("plan consistent")
    else:
        lines = [line.partition(": ")[2] for line in plain.ask("why consistent")]
        assert Base("feature loc : region", "A <= B or C", *lines).ask("consistent") is False


def test_a_chain_of_parts_is_closed_without_listing_its_pairs():
    chain = [NetworkConstraint(x, x + 1, rcc8_labels.label(["tpp", "ntpp"]), x) for x in range(5000)]
    assert NetworkAnalysis(5001, chain).is_consistent
    assert not NetworkAnalysis(
        5001, [*chain, NetworkConstraint(4000, 3950, rcc8_labels.label(["po", "ntpp"]), 0)]
    ).is_consistent


def read(tmp_path, text):
    (path := tmp_path / "some.csp").write_text(text)
    return network_files.read(path, QualitativeCalculus())


def test_both_formats_are_read(tmp_path):
    inside, touching = rcc8_labels.label(["tpp", "ntpp"]), rcc8_labels.label(["ec"])
    assert read(tmp_path, "# two\n9 #the first\n9 2 ( TPP ntpp ) # so\n\n2 3 (Ec)\n.\n0\n.\n") == [
        Network(
            "the first", ["2", "3", "9"], [NetworkConstraint(2, 0, inside, 3), NetworkConstraint(0, 1, touching, 5)]
        ),
        Network("network 2", [], []),
    ]
    assert read(tmp_path, "; so\n((a (tpp ntpp) b)\n (B ec c))\n(x () y)") == [
        Network(
            "network 1", ["a", "b", "c"], [NetworkConstraint(0, 1, inside, 2), NetworkConstraint(1, 2, touching, 3)]
        ),
        Network("network 2", ["x", "y"], [NetworkConstraint(0, 1, 0, 4)]),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n0 2 ( EC )\n.", "some.csp:2:3: error: the header allows nodes up to 1"),
        ("1\n0 1 ( NTP )\n.", "some.csp:2:7: error: .* did you mean `ntpp`"),
        ("1\n0 1 ( EC\n.", "some.csp:2:1: error: expected a constraint"),
        ("0 1 ( EC )\n.", "some.csp:1:1: error: expected the header"),
        ("1\n0 1 ( EC )\n1\n", "some.csp:3:1: error: .* to end the network"),
        ("((a (ec) b)\n (b (ec) c)", "some.csp:2:12: error: expected `\\)`"),
        ("((a (ec)))", "some.csp:1:9: error: expected a name"),
        ("# nothing", "there is no network"),
    ],
)
def test_faults_are_located(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_the_command_answers_each_network_in_order(tmp_path):
    text = "2 #fine\n0 1 ( TPP PO )\n1 0 ( TPPI DC )\n1 2 ( DC )\n.\n2 #bad\n0 1 ( TPP )\n2 2 ( EQ )\n1 0 ( TPP )\n.\n"
    (path := tmp_path / "two.csp").write_text(text * 3)
    done = mereon("rcc8", path, "--json", "--scenario", "--labels", "--conflict")
    assert (done.returncode, answers(done)) == (0, [True, False] * 3)
    fine, bad = map(json.loads, done.stdout.splitlines()[:2])
    assert (fine["task"], fine["scenario"]) == ("fine", [["0", "1", "tpp"]])
    assert fine["labels"] == [["0", "1", ["tpp"]], ["0", "2", ["dc"]], ["1", "2", ["dc"]]]
    assert [one["line"] for one in bad["conflict"]] == [7, 9]


def test_a_timeout_leaves_a_network_unknown(tmp_path):
    (path := tmp_path / "hard.csp").write_text(random_networks.uniform("h", 400, 15, random_networks.hard_label))
    done = mereon("rcc8", path, "--timeout", "1")
    assert (done.returncode, done.stdout) == (3, "h: unknown (timeout after 1 s)\n")


def test_a_faulty_calculus_is_refused(tmp_path):
    (path := tmp_path / "own.lp").write_text("base(a; b). identity(a). converse(a, a). composition(a, a, a).")
    done = mereon("rcc8", ROOT / "examples/rules/estate.csp", "--calculus", path)
    assert (done.returncode, "`b` is not the converse of its converse" in done.stderr) == (2, True)


@pytest.mark.skipif(not SHARED.exists(), reason="no shared data")
@pytest.mark.parametrize(("name", "expected"), [("us_counties", True), ("us_counties_bad", False)])
def test_the_counties(name, expected):
    assert answers(mereon("rcc8", SHARED / f"data/rcc8/{name}.csp", "--json")) == [expected]
