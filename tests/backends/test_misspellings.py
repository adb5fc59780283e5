"""A misspelt predicate in a copy of a program gets a warning and changes no answer. Deliberate edits get none."""

import random
import re
import warnings

import pytest

from mereon import InputWarning, KnowledgeBase
from mereon.backends.solvers import program_loader
from mereon.backends.solvers.program_outline import Usage, shipped_outline
from mereon.kb.formats.rule_files import replace_programs
from support import ROOT, answers, mereon

NESTED = ROOT / "examples/rules/nested.kb"
RELATIONS, SLIVERS = "rcc8/relations", "rcc8/slivers"
LAST_RULE = "has_tie(Relation, Weaker, Way) :- has_tie(Relation, Tie, Way), weakens(Tie, Weaker)."


@pytest.fixture(autouse=True)
def shipped_programs_afterwards():
    yield
    program_loader.replace({})


def write(folder, name, text):
    path = folder / f"{name}.lp"
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def edited(name, old, new):
    """With `old` replaced wherever it stands. Without one, `new` is added."""
    text = program_loader.shipped_source(name)
    assert old in text
    return text.replace(old, new) if old else f"{text}\n{new}\n"


def review(folder, texts):
    """The warnings, and the programs that are then replaced."""
    heard = []
    for name, text in texts.items():
        write(folder, name, text)
    replace_programs(str(folder), heard.append)
    return heard, set(program_loader.replaced_rules())


@pytest.mark.parametrize(
    ("name", "old", "new", "meant"),
    [
        (RELATIONS, "weakens(Tie, Weaker)", "weakesn(Tie, Weaker)", "weakens/2"),
        (RELATIONS, "weakens(Tie, Weaker)", "weakens(Tie)", "weakens/2"),  # which also leaves a variable unsafe
        (RELATIONS, "horn(part, part, part)", "hron(part, part, part)", "horn/3"),
        (RELATIONS, "horn(part, part, part)", "horn(part, part)", "horn/3"),
        (RELATIONS, "has_tie(", "hasTie(", "has_tie/3"),
        (RELATIONS, "under(", "undr(", "under/2"),
        (RELATIONS, LAST_RULE, LAST_RULE.replace("has_tie", "has_ties"), "has_tie/3"),
        (RELATIONS, "", "horn(A, B, C) :- horm(B, A, C).", "horn/3"),
        (RELATIONS, "", "mighty(part). symmetric(T) :- migthy(T).", "mighty/1"),
        (RELATIONS, "", "#show undre/2.", "under/2"),
        (RELATIONS, "", "#show under/3.", "under/2"),
        (SLIVERS, "geometry", "geomtry", "geometry/3"),
        ("alcrp/roles", "linked(", "link(", "linked/3"),  # a predicate of other folders
        ("alcrp/roles", "gap(witness(", "gap(witnes(", "witness/3"),
        ("alcrp/roles", "#program search", "#program serach", "search"),
        ("graphs/attractor", "attracted", "atracted", "attracted/1"),  # only Python reads it
    ],
)
def test_the_shipped_file_stands_in_for_a_misspelt_one(tmp_path, name, old, new, meant):
    text = edited(name, old, new)
    heard, replaced = review(tmp_path, {name: text})
    assert not replaced
    (warning,) = [one for one in heard if f"did you mean `{meant}`? The shipped {name}.lp is used" in one]
    line, column, written = re.match(rf".*{name}\.lp:(\d+):(\d+): warning: .*?`(\w+)", warning).groups()
    assert text.splitlines()[int(line) - 1][int(column) - 1 :].startswith(written)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        (RELATIONS, "symmetric(connected; overlaps).", ""),
        (RELATIONS, "horn(connected, interior, overlaps)", "horn(connected, interior, connected)"),
        (RELATIONS, "", "strong(part). horn(T, T, T) :- strong(T)."),
        (RELATIONS, "", "horns(part). horn(T, T, T) :- horns(T)."),
        (RELATIONS, "", "horn(T) :- horn(T, T, T). :- horn(connected)."),
        (RELATIONS, "", "remark(mine)."),
        (RELATIONS, "", "{ lucky(T) } :- symmetric(T), not lucky(part). :- lucky(_)."),
        (RELATIONS, "", "#defined switched_on/0. symmetric(part) :- switched_on."),
        (RELATIONS, "weakens(Tie, Weaker).", "weakens2(Tie, Weaker). weakens2(A, B) :- weakens(A, B), A != part."),
        (SLIVERS, "", ":- converse(X, X), horn(X, X, X)."),
        ("alcrp/roles", "lineage(", "lineages("),  # no other file has it
    ],
)
def test_a_deliberate_edit_is_used_without_a_warning(tmp_path, name, old, new):
    assert review(tmp_path, {name: edited(name, old, new)}) == ([], {name})


def test_a_helper_may_be_defined_in_another_file(tmp_path):
    texts = {RELATIONS: edited(RELATIONS, "", "lenient."), SLIVERS: edited(SLIVERS, "", ":- not lenient.")}
    assert review(tmp_path, texts) == ([], {RELATIONS, SLIVERS})


def test_only_the_misspelt_file_is_left_out(tmp_path):
    texts = {RELATIONS: edited(RELATIONS, "", "remark(mine)."), SLIVERS: edited(SLIVERS, "geometry", "geomtry")}
    heard, replaced = review(tmp_path, texts)
    assert (len(heard), replaced) == (1, {RELATIONS})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("symmetric(Tie).", "symmetric(Tie), never.", "nothing derives or supplies `never/0`."),
        ("horn(part, part, part)", "disabled(part, part, part)", "nothing reads `disabled/3`"),
        ("has_tie(", "entails(", "`entails/3` stands in place of"),
    ],
)
def test_a_name_like_no_other_gets_a_warning_and_the_copy_is_used(tmp_path, old, new, cause):
    (warning,), replaced = review(tmp_path, {RELATIONS: edited(RELATIONS, old, new)})
    assert (cause in warning, "used as it is" in warning, replaced) == (True, True, {RELATIONS})


def test_files_with_the_shipped_statements_replace_nothing(tmp_path):
    texts = {name: program_loader.shipped_source(name) for name in program_loader.shipped()}
    texts[RELATIONS] = "% Mine.\n" + texts[RELATIONS].replace(", ", ",  ").replace("\n", "\r\n")
    assert review(tmp_path, texts) == ([], set())
    assert not program_loader.are_replaced()


@pytest.mark.parametrize("name", program_loader.shipped())
def test_a_doubled_letter_is_found_in_every_program(tmp_path, name):
    atoms = [one for one in shipped_outline(name).occurrences if one.usage in (Usage.DERIVED, Usage.READ)]
    atom = random.Random(name).choice(atoms)
    lines = program_loader.shipped_source(name).split("\n")
    row, column = atom.position.line - 1, atom.position.column
    lines[row] = lines[row][:column] + lines[row][column - 1 :]
    (warning,), replaced = review(tmp_path, {name: "\n".join(lines)})
    assert f":{row + 1}:{column}: warning" in warning
    assert (f"did you mean `{atom.signature}`" in warning, replaced) == (True, set())


@pytest.fixture
def misspelt(tmp_path):
    write(tmp_path, RELATIONS, edited(RELATIONS, "horn(connected, ", "horm(connected, "))
    return tmp_path


@pytest.mark.slow
def test_each_command_warns_once_and_answers_as_shipped(misspelt):
    (networks := misspelt / "three.csp").write_text("2 #inside\n0 1 ( EC )\n1 2 ( NTPP )\n0 2 ( DC )\n.\n" * 4)
    runs = [
        mereon("run", NESTED, "--json", "--programs", misspelt),
        mereon("rcc8", networks, "--json", "--programs", misspelt),
        mereon("shell", NESTED, "--programs", misspelt, input="relation field.loc, garden.loc\n"),
        mereon("export", NESTED, "--programs", misspelt, "--output", misspelt / "plain"),
    ]
    assert [(done.returncode, done.stderr.count("did you mean `horn/3`")) for done in runs] == [(0, 1)] * 4
    assert (answers(runs[0]), answers(runs[1])) == ([["ntpp", "po", "tpp"]], [False] * 4)
    assert "dc" not in runs[2].stdout


def test_python_hears_the_warning_once_though_the_worker_restarts(misspelt):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        with KnowledgeBase(NESTED, programs=misspelt) as kb:
            kb.close()
            assert kb.ask(kb.tasks[0]) == ["ntpp", "po", "tpp"]
    assert sum(one.category is InputWarning for one in heard) == 1
