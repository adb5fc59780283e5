"""All procedures against each other and against the reference, on random examples. `long_run.py` tries many more."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies

from differential.comparison import check, shrunk
from differential.examples import AIMS, Example, example
from differential.grammar import WAYS
from mereon.language.features import Feature
from mereon.tasks.registry import PROCEDURES
from support import Base


def counts_of(drawn):
    outcome = check(drawn)
    for failure in outcome.failures:
        pytest.fail("\n".join(map(str, shrunk(drawn, failure))), pytrace=False)
    return outcome.counts


def test_every_feature_can_be_written_and_every_procedure_is_aimed_at():
    outside_the_language = {Feature.UNLISTED, Feature.FURTHER_DOMAIN}
    assert {feature for feature, ways in WAYS.items() if ways} == set(Feature) - outside_the_language
    assert set(AIMS) == {procedure.name for procedure in PROCEDURES}


@pytest.mark.parametrize("feature", WAYS, ids=lambda feature: feature.name)
def test_the_engine_finds_each_feature_in_the_examples(feature):
    examples = (example(f"{feature.name} {number}", wanted=[feature]) for number in range(30))
    assert any(counts_of(one)[f"feature/{feature.name}"] for one in examples)


@pytest.mark.parametrize("procedure", PROCEDURES, ids=lambda procedure: procedure.name)
def test_each_procedure_is_compared(procedure):
    examples = (example(f"{procedure.name} {number}", aim=procedure) for number in range(30))
    assert any(counts_of(one)[f"compared/{procedure.name}"] for one in examples)


def test_procedures_agree_and_seldom_answer_unknown():
    totals = Counter()

    @settings(max_examples=max(settings().max_examples, 60))  # fewer would say little about the shares
    @given(strategies.integers(0, 2**32))
    def compare(seed):
        totals.update(counts_of(example(seed)))

    compare()
    answers = totals["compared/unforced"]
    assert totals["unknown/unforced"] <= 0.15 * answers
    unread = totals["reference/of those, for want of a reading"]
    assert unread <= 0.2 * answers
    assert totals["reference/unconfirmed"] + totals["reference/not asked"] - unread <= 0.1 * answers
    assert totals["one at a time/compared"] >= 0.1 * answers


CHAIN = (
    "a : P, b : Q",
    "default d1: if ?x : P, ?y : Q assume (?x, ?y) : r",
    "default d2: if (?x, ?y) : r assume ?y : B",
)


@pytest.mark.parametrize(
    ("lines", "task", "wrong", "procedures", "kind"),
    [
        (("a : A",), "instances A", [], ["tableau"], "procedures differ"),
        (("A <= r some B", "r some B <= C", "a : A"), "instances C", [], None, "one question at a time differs"),
        (("a : A or B",), "a : A", True, None, "the reference differs"),
        (("a : A", "b : B"), "b : not known A", False, None, "the reference differs"),
        (("a : A", "b : B", "closed A"), "b : not A", False, None, "the reference differs"),
        (("a : A and not A", "b : B and not B"), "conflicts", [("a",)], None, "one question at a time differs"),
        (("a : A and not A", "b : B"), "conflicts", [("a", "b")], None, "the reference differs"),
        (CHAIN, "skeptical b : B", False, None, "the reference differs"),
        (("A <= r some A", *CHAIN), "skeptical b : B", False, None, "one question at a time differs"),
    ],
)
def test_a_wrong_answer_is_noticed_and_shrunk(monkeypatch, lines, task, wrong, procedures, kind):
    ask = Base.ask

    def faulty(base, text, procedure=None):
        return wrong if text == task and procedure in (procedures or [procedure]) else ask(base, text, procedure)

    monkeypatch.setattr(Base, "ask", faulty)
    drawn = Example((*lines, "z : Idle"), (task,), {})
    (failure,) = check(drawn).failures
    assert failure.kind == kind
    assert "z : Idle" not in shrunk(drawn, failure)[0].lines


@pytest.mark.slow
def test_the_long_run_goes_on_after_a_time_out(tmp_path):
    script, log = Path(__file__).with_name("long_run.py"), tmp_path / "log"
    words = [sys.executable, script, "0", "2", "--limit", "0.001", "--log", log]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=120)
    assert "examples: 2\n" in done.stdout
    assert "time-outs: 2\n" in done.stdout
    assert "== time-out, seed 1\n" in log.read_text(encoding="utf-8")
