"""`mereon shell`, through a pseudo-terminal."""

import os

import pytest

from support import MEREON, endless_grounding, mereon

pexpect = pytest.importorskip("pexpect")


class Terminal:
    def __init__(self, folder, text):
        (folder / "start.kb").write_text(text)
        settings = {"XDG_STATE_HOME": str(folder), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        self.child = pexpect.spawn(
            MEREON[0], [*MEREON[1:], "shell", "start.kb"], cwd=folder, env=os.environ | settings, encoding="utf-8"
        )
        self.child.timeout = 90
        self.wait()

    def wait(self):
        self.child.expect_exact("\x1b[?2004h")  # the prompt turns bracketed paste on once it reads keys
        return self.child.before

    def type(self, keys):
        """What is printed up to the next prompt."""
        self.child.send(keys + "\r")
        return self.wait()


@pytest.fixture
def terminal(tmp_path):
    opened = []
    yield lambda text: opened.append(Terminal(tmp_path, text)) or opened[-1]
    for one in opened:
        one.child.close(force=True)


def test_statements_are_added_retracted_and_reloaded(terminal, tmp_path):
    shell = terminal("a : A and B\nask instances B")
    shell.type("b : B")
    assert "instances B: a, b" in shell.type("run")
    shell.type("retract a : B")
    assert "instances B: b" in shell.type("ask instances B")
    (tmp_path / "start.kb").write_text("a : A and B\nA <= B\nc : A")
    shell.type("reload")
    assert "instances B: a, b, c" in shell.type("ask instances B")
    shell.type("save all.kb")
    assert (tmp_path / "all.kb").read_text() == "a : A\nA <= B\nc : A\nb : B\n"
    shell.child.sendeof()
    shell.child.expect(pexpect.EOF)
    assert shell.child.wait() == 0


def test_a_syntax_error_loses_neither_the_statements_nor_the_line(terminal, tmp_path):
    shell = terminal("a : A")
    shell.type("b : A")
    assert "<shell>:1:10: error" in shell.type("c : A and")
    assert "error" not in shell.type(" B")
    (tmp_path / "start.kb").write_text("a : ")
    assert "start.kb:1:4: error" in shell.type("reload")
    assert "instances A: a, b, c" in shell.type("\x15ask instances A")


def test_ctrl_c_stops_a_task_and_keeps_the_statements(terminal):
    shell = terminal(endless_grounding())
    shell.type("mine : B")
    shell.child.send("ask instances Far\r")
    shell.child.expect("grounding")
    shell.child.sendintr()
    assert "interrupted" in shell.wait()
    assert "mine : B: yes" in shell.type("ask mine : B")


def test_names_are_completed_and_history_outlives_the_shell(terminal):
    shell = terminal("a : Watershed")
    shell.child.send("ask instances Wat\t")
    shell.child.expect("ershed")
    assert "instances Watershed: a" in shell.type("")
    later = terminal("b : Watershed")
    later.child.expect("mereon>")
    later.child.send("\x1b[A")
    later.child.expect("Watershed")
    assert "instances Watershed: b" in later.type("")


def test_the_shell_reads_a_pipe():
    assert mereon("shell", input="a : A or\na : A \\\nand B\nask a : B\n").stdout == "a : B: yes\n"
