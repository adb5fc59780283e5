import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from support import COMMAND, ROOT, answers, endless_grounding, run

EITHER = "default yes: assume A\ndefault no: assume not A\n"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="finds the worker through /proc")


@pytest.fixture
def kb(tmp_path):
    def write(text):
        (path := tmp_path / "my file.kb").write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.slow
@pytest.mark.parametrize("expected", sorted(ROOT.glob("examples/**/*.out")), ids=lambda path: path.stem)
def test_each_example_prints_what_lies_beside_it(expected):
    script = expected.with_suffix(".py")
    command = [sys.executable, script] if script.exists() else [*COMMAND, expected.with_suffix(".kb").relative_to(ROOT)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, cwd=ROOT)
    assert done.stdout == expected.read_text(encoding="utf-8")
    assert "warning" not in done.stderr


def test_json_has_one_object_for_each_task(kb):
    done = run(kb(f"{EITHER}é : B\nask instances  # which?\n  B\nask extensions\nask credulous ?x : A"), "--json")
    first, second, third = map(json.loads, done.stdout.splitlines())
    assert first == {"task": "instances B", "answer": ["é"]}
    assert sorted(second["answer"], key=str) == [
        {"defaults": ["no(é)"], "conclusions": ["é : not A"]},
        {"defaults": ["yes(é)"], "conclusions": ["é : A"]},
    ]
    assert third == {"task": "credulous ?x : A", "answer": [["é"]]}
    assert (done.returncode, done.stderr) == (0, "")


def test_ask_replaces_the_tasks_of_the_file(kb):
    done = run(kb("a : A\nask a : Typo"), "--json", "--ask", "a : A", "--ask=count instances A")
    assert (answers(done), done.stderr) == ([True, 1], "")


@pytest.mark.parametrize(
    ("text", "status", "printed", "complaint"),
    [
        ("a : A\nexpect a : A", 0, [True], ""),
        ("a : A\nexpect a : not A\nask consistent", 1, [False, True], "my file.kb:2:1: error"),
        ("a : A\nexpect instances A", 2, [], "yes or no"),
        ("ask consistent\na : A and", 2, [], "my file.kb:2:10: error"),
        ("a : A\na : not A\nask instances A\nask consistent", 2, [None, False], "my file.kb:2: a : not A"),
        ("a : A\na : not A\nask consistent", 0, [False], ""),
        ('unsupported "a key"\nask consistent', 3, [None], ""),
        ('unsupported "a key"\nexpect consistent', 1, [None], "expected"),
    ],
)
def test_exit_status(kb, text, status, printed, complaint):
    done = run(kb(text), "--json")
    assert (done.returncode, answers(done)) == (status, printed)
    assert complaint in done.stderr
    assert "Traceback" not in done.stderr


def test_a_missing_file_is_bad_input(tmp_path):
    done = run(tmp_path / "none.kb")
    assert done.returncode == 2
    assert done.stderr.startswith("error: cannot read")


def test_no_extension_is_said_in_both_forms(kb):
    path = kb("default odd: consistent not P then P\na : Thing\nask extensions")
    assert run(path).stdout == "extensions: none\n  note: the theory has no extension\n"
    assert json.loads(run(path, "--json").stdout) == {
        "task": "extensions",
        "answer": [],
        "notes": ["the theory has no extension"],
    }


@pytest.mark.slow
def test_a_large_theory_is_summarised_and_counted_in_full(kb):
    path = kb(EITHER + "".join(f"n{number} : Thing\n" for number in range(15_000)))
    lines = run(path, "--ask", "extensions", "--ask", "count extensions").stdout.splitlines()
    assert lines[0] == "extensions: 2^15000 (about 2.8e4515), from 15,000 independent choices"
    assert lines[-2] == "    ... and 14,990 more (--full shows all)"
    assert len(lines[-1]) == len("count extensions: ") + 4516


@pytest.mark.slow
def test_a_timeout_stops_grounding_and_the_next_task_still_runs(kb):
    done = run(kb(endless_grounding() + "ask instances Far\nask near : A"), "--json", "--timeout", "6")
    assert json.loads(done.stdout.splitlines()[0]) == {
        "task": "instances Far",
        "answer": None,
        "unknown": "timeout after 6 s",
    }
    assert (done.returncode, answers(done)[1]) == (3, True)
    assert "instances Far: grounding" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("form", ["--json", "--full"])
def test_a_timeout_ends_an_endless_listing(kb, form):
    path = kb(EITHER + "".join(f"n{number} : Thing\n" for number in range(60)) + f"ask extensions limit {10**30}")
    done = run(path, form, "--timeout", "2")
    assert done.returncode == 3
    assert "timeout after 2 s" in done.stdout.splitlines()[-1]


def test_a_timeout_while_loading_leaves_every_task_unknown(kb):
    done = run(kb("a : A"), "--json", "--timeout", "0.001", "--ask", "consistent")
    assert (done.returncode, answers(done)) == (3, [None])


def started(path, folder):
    """The command in the middle of a long task, and its worker."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": os.environ | {"TMPDIR": str(folder)}}
    process = subprocess.Popen(
        [*COMMAND, path, "--json", "--ask", "consistent", "--ask", "instances Far"], text=True, **options
    )
    process.stdout.readline()
    while "instances Far" not in (line := process.stderr.readline()):
        assert line
    return process, int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())


def has_ended(process):
    try:
        return "zombie" in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return True


@pytest.mark.slow
@on_linux
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -signal.SIGTERM)])
def test_a_signal_leaves_no_worker_and_no_files(kb, tmp_path, number, status):
    (folder := tmp_path / "temporary").mkdir()
    process, worker = started(kb(endless_grounding()), folder)
    process.send_signal(number)
    _, errors = process.communicate(timeout=60)
    for _ in range(600):
        time.sleep(0 if has_ended(worker) else 0.1)
    assert (process.returncode, has_ended(worker), list(folder.iterdir())) == (status, True, [])
    assert "Traceback" not in errors


@pytest.mark.slow
@on_linux
def test_a_worker_that_dies_gives_unknown(kb, tmp_path):
    process, worker = started(kb(endless_grounding()), tmp_path)
    os.kill(worker, signal.SIGKILL)
    output, _ = process.communicate(timeout=60)
    assert "died" in json.loads(output)["unknown"]
    assert process.returncode == 3


def test_extensions_stream_and_a_closed_pipe_ends_the_run(kb):
    path = kb(EITHER + "".join(f"n{number} : Thing\n" for number in range(60)) + f"ask extensions limit {10**30}")
    with subprocess.Popen([*COMMAND, path], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        assert process.stdout.readline().startswith("  1. by ")
        process.stdout.close()
        assert process.wait(60) == 141
        assert "Error" not in process.stderr.read()
