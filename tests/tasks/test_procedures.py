"""The list of procedures: which one takes a task, what forcing one does, and what happens when one gives up."""

import json

import pytest

from mereon import InputError, KnowledgeBase, UndecidedError, Unknown
from mereon.language import tasks as t
from mereon.language.features import ALC, Feature
from mereon.procedures.interface import Plan, Procedure, Unfit
from mereon.tasks import registry
from support import SPACE, Base, run

CLASH = "feature twin\nA <= B\n(a, b) : twin\n(a, c) : twin"
HOTELS = "Hotel <= Lodging\nritz : Hotel\n"


@pytest.mark.parametrize(
    ("text", "task", "fitting"),
    [
        (HOTELS, "instances Lodging", ["rewriting", "containment", "fixpoints", "tableau"]),
        (HOTELS + "transitive role near", "instances Lodging", ["fixpoints", "tableau"]),
        (HOTELS + "aliases ritz", "Hotel <= Lodging", ["fixpoints", "tableau"]),
        (HOTELS + "literals stars", "consistent", ["tableau"]),
        (HOTELS + "view open = Hotel", "instances open", ["views", "rewriting", "containment", "fixpoints", "tableau"]),
        (HOTELS + "default d: if Hotel assume Open", "extensions", ["defaults"]),
        (SPACE + "(a, b) : inside", "relation b.loc, a.loc", ["network", "tableau"]),
        (HOTELS + "schema S root n: n -> n via any", "schema S consistent", ["schemas"]),
    ],
)
def test_all_procedures_that_fit_agree(text, task, fitting):
    base = Base(text)
    assert base.fitting(task) == fitting
    assert all(base.ask(task, name) == base.ask(task) for name in fitting)


def test_a_default_has_no_bearing_on_which_procedures_fit_a_plain_task():
    base = Base(HOTELS, "default d: if Hotel assume near min 2 Bar or (mu X. near some X)")
    assert "containment" in base.fitting("Hotel <= Lodging")


@pytest.mark.parametrize(
    ("more", "task", "name", "reason"),
    [
        ("transitive role near", "consistent", "rewriting", "it does not support transitive roles (test.kb:4)"),
        ("", "instances not Hotel", "containment", "it does not support `not` (in the task)"),
        ("", "classify", "network", "it does not answer this kind of task"),
        ("Hotel and Bar <= Inn", "consistent", "rewriting", "test.kb:4 is beyond DL-Lite(RCC8)"),
        ("(a, b) : r, (b, a) : r", "consistent", "fixpoints", "only facts whose roles form trees"),
        ("", "instances Hotel", "views", "no view is known to contain the query"),
    ],
)
def test_a_forced_procedure_says_why_it_does_not_fit(more, task, name, reason):
    base = Base(HOTELS, more)
    for asked in (task, f"plan {task}", f"count {task}"):
        assert base.ask(asked, name).reason.startswith(f"the procedure `{name}` does not fit: ")
        assert reason in base.ask(asked, name).reason


def test_plan_and_why_follow_the_forced_procedure():
    base = Base(HOTELS)
    words = {"containment": "containment calculus", "fixpoints": "a game", "tableau": "tableau on the named"}
    for name, method in words.items():
        assert method in base.ask("plan Hotel <= Lodging", name)
        assert base.ask("why Hotel <= Lodging", name) == ["test.kb:1: Hotel <= Lodging"]


def test_each_procedure_that_finds_a_conflict_explains_it():
    clash = Base(CLASH)
    for name in clash.fitting("consistent"):
        assert Base(CLASH).ask("why consistent", name)[-2:] == ["test.kb:3: (a, b) : twin", "test.kb:4: (a, c) : twin"]
    assert [clash.ask("consistent", name) for name in clash.fitting("consistent")] == [False] * 4


def test_the_command_and_python_force_a_procedure(tmp_path):
    (file := tmp_path / "hotels.kb").write_text(HOTELS + "ask instances Lodging\nask extensions\n")
    done = run(file, "--json", "--procedure", "containment")
    first, second = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, first["answer"], second["answer"]) == (3, ["ritz"], None)
    assert "does not answer this kind of task" in second["unknown"]
    done = run(file, "--procedure", "tablau")
    assert (done.returncode, done.stderr) == (2, "error: there is no procedure `tablau`; did you mean `tableau`?\n")

    with KnowledgeBase(file, procedure="tableau") as kb:
        assert "tableau" in kb.plan("instances Lodging")
        assert "calculus" in kb.ask("plan instances Lodging", procedure="containment")
        with pytest.raises(UndecidedError, match="`tableau` does not fit"):
            list(kb.extensions())
        with pytest.raises(InputError, match="choose one of defaults, "):
            kb.ask("consistent", procedure="")
        kb.procedure = None
        assert kb.count() == 1


class Obvious(Procedure):
    """The example of docs/architecture.md."""

    name = "obvious"
    tasks = (t.Satisfiable,)
    supports = frozenset({Feature.CONCEPT_NAME, Feature.CONJUNCTION, Feature.CONCEPT_ASSERTION})

    def prepare(self, context, task):
        return Yes()


class Yes(Plan):
    def describe(self):
        return "conjunctions of names; decided; procedure: none is needed"

    def answer(self):
        return True


class GivesUp(Obvious, Yes):
    name = "gives up"
    supports = ALC

    def prepare(self, context, task):
        return Unfit("never mind") if task.concept.name == "Skip" else self

    def answer(self):
        raise UndecidedError("too hard")


def test_a_new_procedure_gets_only_what_it_supports(monkeypatch):
    monkeypatch.setattr(registry, "PROCEDURES", [Obvious(), *registry.PROCEDURES])
    base = Base("a : A")
    assert (base.ask("satisfiable A and B"), base.ask("satisfiable A and not A")) == (True, False)
    assert "none is needed" in base.ask("plan satisfiable A and B")
    assert base.ask("why satisfiable A")[0] == "example : A"
    assert Base("A <= Nothing").ask("satisfiable A") is False


def test_a_task_goes_on_where_a_procedure_gives_up(monkeypatch):
    monkeypatch.setattr(registry, "PROCEDURES", [GivesUp(), *registry.PROCEDURES])
    base = Base("")
    assert base.ask("satisfiable A") is base.ask("satisfiable Skip") is True
    assert base.ask("satisfiable A", "gives up") == Unknown("too hard")


@pytest.mark.parametrize(
    ("text", "task", "answer"),
    [
        ("aliases x, y\nfeature boss\n(e, x) : boss, (e, y) : boss", "instances boss some ({x} and {y})", ["e"]),
        ("aliases x, y\nThing <= {x}", "select ?v where ?v : {x}, ?v : {y}", [("x",), ("y",)]),
        ("aliases x, y\nfeature n : integer\nx : {y} and [n = 1]", "instances {x} and {y} and [n < 2]", ["x", "y"]),
        (
            "literals tel\nThing <= Known\nview V = tel some Known\nx : tel some Thing",
            "instances tel some Thing",
            ["x"],
        ),
        ("literals tel\nThing <= Known\nx : tel some Thing", "tel some Thing <= tel some Known", False),
        ("aliases `_:b`\n`_:b` : A\nx : A", "instances mu X. A or r some X", ["x"]),
        ("aliases `_:b`\n`_:b` : A\nx : A", "select ?v where ?v : mu X. A or r some X", [("x",)]),
        ("A <= B\nB <= mu X. C or r some X\nx : A", "types x", ["A"]),
    ],
)
def test_shortcuts_are_not_taken_beside_aliases_literals_or_blank_nodes(text, task, answer):
    assert Base(text).ask(task) == answer


def test_the_plan_of_consistent_counts_the_descriptions():
    base = Base('unsupported "a key" if Shop', "description corner = Shop")
    assert isinstance(base.ask("consistent"), Unknown)
    assert "; decided" not in base.ask("plan consistent")


def test_a_plan_is_not_decided_while_it_rests_on_an_open_question():
    base = Base('unsupported "a key" if Shop', "corner : Shop\nview odd = Shop and not Shop")
    assert isinstance(base.ask("instances odd"), Unknown)
    assert "may end unknown, since it is open whether the facts have a model" in base.ask("plan instances odd")


def test_classify_fits_only_if_every_definition_does():
    base = Base("feature loc : region", "Placed = mu X. [loc = loc] or part some X")
    assert base.fitting("classify") == ["tableau"]
