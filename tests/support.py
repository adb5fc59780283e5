"""Runs the engine inside the test's process, or the command outside it."""

import json
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

from hypothesis import settings as hypothesis_settings
from hypothesis import strategies

from mereon.kb.constants import read_constants
from mereon.kb.loader import Document
from mereon.kb.settings import Settings
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.origins import Located
from mereon.language.syntax.parser import parse, parse_task
from mereon.language.tasks import Ask
from mereon.tasks import answering, task_checks
from mereon.tasks.loading import knowledge_of

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
MEREON = [sys.executable, "-m", "mereon"]
COMMAND = [*MEREON, "run"]
randoms = strategies.randoms(use_true_random=True)
fewer = hypothesis_settings(max_examples=max(1, hypothesis_settings().max_examples // 3))  # for slow examples

SPACE = """
feature loc : region
role inside = [this.loc {tpp, ntpp} that.loc]
role around = [this.loc {tppi, ntppi} that.loc]
role overlaps = [this.loc po that.loc]
role touches = [this.loc ec that.loc]
role apart = [this.loc dc that.loc]
role meets = [this.loc {ec, po, eq} that.loc]
"""


class Base:
    def __init__(self, *texts, folder=ROOT, **settings):
        self.warnings, self.notes, self.folder = [], [], folder
        text = "\n".join(map(dedent, texts))
        empty = knowledge_of(Document(settings=Settings(**settings)), lambda _: None)
        self.knowledge = empty.extended(lambda loader: loader.read_text(text, "test.kb", folder), self.warnings.append)

    def _task(self, text):
        task = read_constants(parse_task(text, "task"), self.folder)
        task_checks.check(self.knowledge, Located(Ask(task.item), task.origin), self.warnings.append)
        return task.item

    @property
    def context(self):
        return answering.Answerer(self.knowledge, self.notes.append)

    def fitting(self, text):
        return self.context.fitting(self._task(text))

    def ask(self, text, procedure=None):
        task = self._task(text)
        try:
            return answering.Answerer(self.knowledge, self.notes.append, procedure=procedure).answer(task)
        except UndecidedError as error:
            return Unknown(str(error))

    def extensions(self, suffix=""):
        return sorted(sorted(extension.defaults) for extension in self.ask(f"extensions {suffix}"))


def statements(text):
    return [entry.item for entry in parse(text, "test.kb")]


def pattern(text):
    return statements(text)[0].pattern


def mereon(*words, **options):
    return subprocess.run([*MEREON, *map(str, words)], capture_output=True, encoding="utf-8", timeout=240, **options)


def run(*words, **options):
    return mereon("run", *words, **options)


def answers(done):
    return [json.loads(line)["answer"] for line in done.stdout.splitlines()]


def endless_grounding():
    """A knowledge base whose `instances Far` keeps the grounder busy for minutes, and whose other tasks are quick."""
    facts = "\n".join(f"n{number} : [defined loc]" for number in range(3000))
    return f"{SPACE}\nFar = apart some apart some Thing\nnear : A or B, near : A\n{facts}\n"
