import pytest

from mereon import Extension, InconsistentError, InputError, InputWarning, KnowledgeBase, UndecidedError, Unknown, quote
from support import ROOT, endless_grounding


@pytest.fixture
def kb():
    with KnowledgeBase(ROOT / "examples/aerial/1-within-a-country.kb") as loaded:
        yield loaded


def test_there_is_a_method_for_each_task(kb):
    assert kb.consistent() is True
    assert kb.satisfiable("city and lake") is False
    assert kb.subsumed("city", by="area") is True
    assert kb.equivalent("lake", "river") is False
    assert kb.entails("(b, a) : inside, b : area") is True
    assert kb.instances("area") == ["a", "b"]
    assert kb.types("a") == ["country"]
    assert kb.classify()["city"] == ["administrative_region", "area", "city_region"]
    assert kb.relation("b.has_area", "a.has_area") == ["ntpp", "tpp"]
    assert kb.select("?y, ?x", where="(?x, ?y) : contains") == [("b", "a")]
    assert kb.count() == kb.overview().count == 2
    assert kb.skeptical("b : city or lake") is True
    assert kb.credulous("?x : city", specificity=True) == [("b",)]
    assert set(kb.extensions()) == {
        Extension(("d1(b)", "d3(a)"), ("b : city",)),
        Extension(("d2(b)", "d3(a)"), ("b : lake",)),
    }
    assert len(list(kb.extensions(limit=1))) == 1
    assert kb.conflict() == []
    assert "decided" in kb.plan("extensions")
    assert kb.why("b : not lake")[0].startswith("b : ")
    assert "counter-model" in kb.notes[0]
    assert kb.entails_file(ROOT / "examples/aerial/terms.kb") is True
    assert kb.tasks == ["b : not country", "extensions", "skeptical b : city or lake"]
    assert kb.ask(kb.tasks[0]) is True


def test_added_statements_count_and_refused_ones_do_not(kb):
    with pytest.raises(InputError, match="<added>:2:"):
        kb.add("b : lake\nb : [height > 1]")
    assert kb.count() == 2
    name = "Lac `Léman`\n"
    kb.add(f"b : lake\n{quote(name)} : city")
    assert kb.count() == 1
    assert kb.instances("city") == [name]
    assert kb.types(name) == ["city"]


def test_an_inconsistent_base_gives_its_conflict(kb):
    kb.add("a : Nothing")
    assert kb.consistent() is False
    assert kb.conflict() == ["<added>:1: a : Nothing"]
    with pytest.raises(InconsistentError):
        kb.instances("area")


def test_warnings_are_python_warnings(kb):
    with pytest.warns(InputWarning, match="did you mean `city`") as caught:
        assert kb.instances("citi") == []
    assert caught[0].filename == __file__


def test_other_tasks_may_be_asked_while_extensions_stream(kb):
    kb.add("\n".join(f"n{number} : area" for number in range(50)))
    seen = set()
    for extension in kb.extensions(limit=30):
        seen.add(extension)
        assert kb.consistent() is True
    assert len(seen) == 30


@pytest.mark.slow
def test_a_timeout_is_unknown_and_loses_no_statement():
    steps = []
    with KnowledgeBase(on_progress=steps.append) as kb:
        kb.add(endless_grounding()).add("default d: assume near : B")
        stream = kb.extensions()
        next(stream)
        kb.timeout = 1
        assert kb.instances("Far") == Unknown("timeout after 1 s")
        kb.timeout = None
        assert kb.skeptical("near : A and B") is True
        with pytest.raises(UndecidedError):
            next(stream)
    assert any("grounding" in step for step in steps)
