"""A user's copy of the first release's programs keeps working, edited or not."""

import json
import shutil
from itertools import product

import pytest
from release_record import INPUTS, RELEASED, TASKS, outcome

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.earlier_programs import is_from_earlier_release
from mereon.backends.solvers.program_outline import ProgramOutline, Usage, shipped_outline
from mereon.backends.solvers.user_programs import UserProgram
from mereon.kb.formats.rule_files import read, replace_programs
from mereon.language.answers import Extension
from mereon.procedures.rcc8.horn_theory import theory
from support import Base

PROGRAMS = RELEASED / "programs"
NAMES = sorted(path.relative_to(PROGRAMS).with_suffix("").as_posix() for path in PROGRAMS.rglob("*.lp"))
COMMANDS = json.loads((RELEASED / "commands.json").read_text(encoding="utf-8"))
ANSWERS = {
    (command["words"][1], line["task"]): line["answer"]
    for command in COMMANDS
    for line in command["printed"]
    if command["status"] == 0 and "task" in line
}


@pytest.fixture
def copy(tmp_path):
    yield shutil.copytree(PROGRAMS, tmp_path / "programs")
    program_loader.replace({})
    theory.cache_clear()


def add_a_helper_everywhere(folder):
    """It changes no answer, but no file can then pass for the shipped one."""
    for path in folder.rglob("*.lp"):
        path.write_text(path.read_text(encoding="utf-8") + "\n#program base.\nmy_own. :- not my_own.\n", "utf-8")


def as_json(answer):
    def fields(one: Extension):
        return {"defaults": one.defaults, "conclusions": one.conclusions}

    return json.loads(json.dumps(answer, default=fields))


@pytest.mark.parametrize("name", NAMES)
def test_each_released_predicate_is_still_in_its_file(name):
    """What a file derived, it still derives. A rule that only reads an input may move within the folder."""
    assert name in program_loader.shipped()
    released = ProgramOutline(UserProgram([read(PROGRAMS / f"{name}.lp")]).statements)
    assert released.signatures(Usage.DERIVED) <= shipped_outline(name).signatures(Usage.DERIVED)
    folder = [one for one in program_loader.shipped() if one.split("/")[0] == name.split("/")[0]]
    still_used = set().union(*(shipped_outline(one).signatures() for one in folder))
    assert released.signatures(Usage.READ) <= still_used


@pytest.mark.parametrize("name", NAMES)
def test_an_unedited_file_is_recognised_and_a_deletion_from_the_shipped_one_is_not_taken_for_it(name):
    assert is_from_earlier_release(name, (PROGRAMS / f"{name}.lp").read_text(encoding="utf-8"))
    lines = program_loader.shipped_source(name).splitlines(keepends=True)
    for start, size in product(range(len(lines)), range(1, 5)):
        assert not is_from_earlier_release(name, "".join(lines[:start] + lines[start + size :]))


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_copy_gives_the_released_answers_with_every_program_in_use(copy, is_edited):
    if is_edited:
        add_a_helper_everywhere(copy)
    warnings = []
    replace_programs(str(copy), warnings.append)
    theory.cache_clear()
    assert not warnings
    assert sorted(program_loader.replaced_rules()) == (NAMES if is_edited else [])
    with program_loader.recording() as calls:
        for file, tasks in TASKS.items():
            base = Base((INPUTS / file).read_text(encoding="utf-8"), folder=INPUTS)
            for task in (task for task in tasks if not task.startswith("entails")):
                answer = as_json(base.ask(task))
                assert task.startswith(("why", "plan", "sql")) or answer == ANSWERS[file, task], (file, task)
    used = {name for call in calls for name in call.programs}
    assert set(NAMES) - used <= {"rcc8/triples"}  # only `mereon rcc8 --calculus` uses that


@pytest.mark.slow
def test_a_copy_serves_networks_of_any_calculus(copy):
    add_a_helper_everywhere(copy)
    for command in (command for command in COMMANDS if command["words"][0] == "rcc8"):
        result, errors = outcome([*command["words"], f"--programs={copy}"])
        assert (result["printed"], "warning" in errors) == (command["printed"], False)


def test_a_rule_deleted_from_a_copy_changes_the_answer_as_the_manual_shows(copy):
    path = copy / "rcc8/relations.lp"
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    path.write_text("".join(line for line in lines if not line.startswith("horn(connected, ")), encoding="utf-8")
    result, errors = outcome(["run", "nested.kb", "--json", f"--programs={copy}", "--ask", *TASKS["nested.kb"]])
    assert (result["printed"][0]["answer"], "warning" in errors) == (["dc", "ec", "ntpp", "po", "tpp"], False)
