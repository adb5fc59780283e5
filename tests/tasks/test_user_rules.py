"""Users' ASP and Datalog rules, replaced programs, and exports."""

import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from pyDatalog import pyDatalog

from mereon import InputError, KnowledgeBase
from mereon.tasks.user_rules.predicates import RequestPlanner
from support import ROOT, Base, fewer, mereon, randoms

VALLEY = ROOT / "examples/rules/valley.kb"
FAMILY = """
feature age : integer
feature height : real
role child <= kin
Parent = child some Thing
(ann, bob) : child, (bob, cy) : child, ann : [age = 70] and [height = 1.5], bob : [age > 39] and [age < 41]
"""


@pytest.fixture
def ruled(tmp_path):
    def make(text, *rules):
        paths = [tmp_path / f"rules{at}.{'dl' if '<=' in one else 'lp'}" for at, one in enumerate(rules)]
        for path, one in zip(paths, rules, strict=True):
            path.write_text(one, encoding="utf-8")
        return Base(text, rules=tuple(map(str, paths)))

    return make


def atoms(answers):
    return sorted(sorted(one.atoms) for one in answers)


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ('p(X) :- instance(X, "Parent").', ['p("ann")', 'p("bob")']),
        ('p(X) :- instance(X, "kin some Parent").', ['p("ann")']),
        ('p(C) :- instance("bob", C).', ['p("Parent")']),
        ('p(X) :- individual(X), not related(_, "kin", X).', ['p("ann")']),
        ('p(R) :- related("ann", R, "bob").', ['p("child")', 'p("kin")']),
        ('p(Y) :- related("cy", "inverse kin", Y).', ['p("bob")']),
        ('p(X, V) :- value(X, "age", V).', ['p("ann",70)', 'p("bob",40)']),
        ('p(V) :- value(_, "height", V).', ['p("1.5")']),
        ('p(X, Y) <= related(X, "kin", Z) & related(Z, "kin", Y)', ['p("ann","cy")']),
        ('p(X) <= individual(X) & ~instance(X, "Parent")', ['p("cy")']),
        ('(oldest[X] == max_(Y, order_by=V)) <= value(Y, "age", V) & (X == 1)', ['oldest(1,"ann")']),
    ],
)
def test_the_vocabulary_is_what_is_entailed(ruled, rules, expected):
    assert atoms(ruled(FAMILY, rules).ask("answers")) == [expected]


def test_relations_between_regions_are_those_that_are_certain(ruled):
    text = "feature loc : region\n[a.loc ntpp b.loc], [b.loc tpp c.loc], [d.loc ec a.loc]"
    found = ruled(text, 'p(R, Y) :- rcc8("a", R, Y). q(X) :- rcc8(X, "loc", ntppi, "a", "loc").').ask("answers")
    assert atoms(found) == [['p(ec,"d")', 'p(eq,"a")', 'p(ntpp,"b")', 'p(ntpp,"c")', 'q("b")', 'q("c")']]


def test_only_what_the_rules_read_is_computed():
    names = Base(FAMILY).knowledge.names()
    requests = RequestPlanner([("instance", (None, "Parent"), None), ("other", (None,), None)], names, print)
    assert [request.fact[::2] for request in requests.patterns] == [("instance", "Parent")]
    assert not requests.features


def test_datalog_feeds_asp(ruled):
    base = ruled(FAMILY, 'young(X) <= related(Y, "kin", X)', "{ picked(X) : young(X) } = 1. #show picked/1.")
    assert atoms(base.ask("answers")) == [['picked("bob")'], ['picked("cy")']]


def test_names_stay_text(ruled):
    base = ruled('`a"). evil. p("` : A, `\\u0000é\\n` : A', 'p(X) :- instance(X, "A").')
    assert atoms(base.ask("answers")) == [['p("\\\\u0000é\\n")', 'p("a\\"). evil. p(\\"")']]


@fewer
@given(randoms)
def test_constraints_and_costs_agree_with_a_listing_of_the_extensions(tmp_path_factory, random):
    names = ["a", "b", "c"]
    facts = [f"{name} : {random.choice(['Thing', 'Thing', 'not A', 'B or not A'])}" for name in names]
    edges = [f"({x}, {y}) : r" for x in names for y in names if x != y and random.random() < 0.3]
    text = "\n".join(
        [*facts, *edges, "A <= not B and r only not A", "A <= C", "default p: assume A", "default q: assume B"]
    )
    weights, banned = {name: random.randrange(1, 5) for name in names}, random.choice(names)
    (path := tmp_path_factory.mktemp("rules") / "rules.lp").write_text(
        f':- instance("{banned}", "C"). #minimize {{ 0 : individual(_) }}.'
        + "".join(f'#minimize {{ {weight}, "{name}" : applied("q", "{name}") }}.' for name, weight in weights.items())
    )
    base = Base(text, rules=(str(path),))
    expected = sorted(
        (sum(weight for name, weight in weights.items() if f"q({name})" in defaults), defaults)
        for defaults in base.extensions()
        if f"p({banned})" not in defaults
    )
    found = [(*one.cost, sorted(one.extension.defaults)) for one in base.ask("answers in extensions")]
    assert sorted(found) == expected
    assert [cost for cost, _ in found] == [cost for cost, _ in expected]
    assert [one.cost[0] for one in base.ask("answers in extensions limit 2")] == [cost for cost, _ in expected[:2]]


def test_the_best_of_very_many_extensions_are_found_without_listing_them(ruled):
    text = "default yes: assume A\ndefault no: assume not A\n" + "".join(f"n{at} : Thing\n" for at in range(80))
    found = ruled(text, '#minimize { 1, X : instance(X, "A") }.').ask("answers in extensions limit 3")
    assert [one.cost for one in found] == [(0,), (1,), (1,)]


def test_datalog_runs_in_each_extension(ruled):
    base = ruled("default yes: assume A\ndefault no: assume not A\nx : Thing", 'p(X) <= instance(X, "A")')
    found = {one.extension.defaults: one.atoms for one in base.ask("answers in extensions")}
    assert found == {("yes(x)",): ('p("x")',), ("no(x)",): ()}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("p.\nq :- ,.", r"rules0.lp:2:6: error: syntax error"),
        ("\n\np(X) :- not q(X).", r"rules0.lp:3:1: error: unsafe variables"),
        ('p :- value(_, "aeg", _).', r"rules0.lp:1:16: error: .*did you mean `age`"),
        ('p :- instance(_, "A and").', r"rules0.lp:1:\d+: error: in `A and`"),
        ("p(é).", r"rules0.lp:1:3: error: .*ASCII"),
        (
            "\nwins(X) <= individual(X) & ~loses(X)\nloses(X) <= wins(X)",
            r"rules0.dl:2:1: error: `wins` depends on its own",
        ),
        ("p(X) <= individual(X)\nq(X) <= (", r"rules0.dl:2:\d+: error"),
    ],
)
def test_faults_in_rules_are_located(ruled, rules, message):
    with pytest.raises(InputError, match=message):
        ruled(FAMILY, rules).ask("answers")


def test_a_changed_rule_file_counts_at_once(tmp_path):
    (path := tmp_path / "rules.lp").write_text("one.")
    with KnowledgeBase(rules=[path]) as kb:
        assert atoms(kb.answers()) == [["one"]]
        path.write_text("two.")
        assert atoms(kb.answers()) == [["two"]]


def test_a_knowledge_file_cannot_load_rules(tmp_path):
    (tmp_path / "code.dl").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    with pytest.raises(InputError):
        Base('import "code.dl"', folder=tmp_path)
    assert not (tmp_path / "ran").exists()


def test_datalog_does_not_leak_between_knowledge_bases_or_threads():
    pyDatalog.clear()
    pyDatalog.assert_fact("mine", 0)

    def work(name):
        with KnowledgeBase() as kb:
            rules = kb.add(f"{name} : A").datalog()
            with rules:
                X, mine, instance = rules.terms("X mine instance")
                mine(X) <= instance(X, "A")  # noqa: B015
            return [rules.ask("mine(X)") for _ in range(20)]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(work, "ab")) == [[[("a",)]] * 20, [[("b",)]] * 20]
    assert work("c")[0] == [("c",)]
    assert pyDatalog.ask("mine(X)").answers == [(0,)]


def test_a_replaced_program_serves_its_own_knowledge_base_only(tmp_path):
    assert mereon("programs", "--output", tmp_path).returncode == 0
    path = tmp_path / "rcc8/relations.lp"
    path.write_text(path.read_text().replace("horn(connected, interior, overlaps).", ""))
    assert "exists" in mereon("programs", "--output", tmp_path).stderr
    nested = ROOT / "examples/rules/nested.kb"
    with KnowledgeBase(nested, programs=tmp_path) as changed, KnowledgeBase(nested) as shipped:
        assert "ec" in changed.ask(changed.tasks[0])
        assert "ec" not in shipped.ask(shipped.tasks[0])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("relations.lp", "", "it belongs at rcc8/relations.lp"), ("rcc8/relations.lp", "a.\nb :- .c", "relations.lp:")],
)
def test_a_bad_replacement_is_refused(tmp_path, name, text, message):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(text)
    done = mereon("run", VALLEY, "--programs", tmp_path, "--ask", "consistent")
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def plain_clingo(path):
    """Runs an exported file as its first line says."""
    first, _, third, *_ = path.read_text(encoding="utf-8").splitlines()
    clingo = shlex.split(third)[2:] if "python -c" in third else ["-m", "clingo"]
    done = subprocess.run([sys.executable, *clingo, *first.split()[3:-1], path], capture_output=True, text=True)
    assert "error" not in done.stderr
    return done.stdout


def test_exported_programs_run_in_plain_clingo(tmp_path):
    rules = VALLEY.with_name("likely.lp")
    for number, task in enumerate(["extensions", "answers in extensions", "inlet : not city"]):
        assert not mereon("export", VALLEY, "--rules", rules, "--ask", task, "--output", tmp_path / str(number)).stderr
    listed = re.findall(r"Answer: .*\n(.*)", plain_clingo(tmp_path / "0/extensions.lp"))
    expected = Base(VALLEY.read_text(), folder=VALLEY.parent).extensions()
    assert sorted(sorted(line.replace('"', "").split()) for line in listed) == expected
    assert "Optimization : 56" in plain_clingo(tmp_path / "1/answers.lp")
    steps = sorted((tmp_path / "2").iterdir())
    assert len(steps) > 1
    assert all("\nSATISFIABLE" in plain_clingo(step) for step in steps)
