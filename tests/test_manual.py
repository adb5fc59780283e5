"""Runs the examples of each page in order, in a folder that has a copy of `examples`.

A block with a title is saved as that file. In a console block, `...` stands for any lines.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("examples/*/README.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.M | re.S)


def converse(text, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, _, expected in (step.partition("\n") for step in re.split(r"^\$ ", text, flags=re.M)[1:]):
        done = subprocess.run(
            command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8"
        )
        pattern = "(?:.*\n)*".join(map(re.escape, expected.split("...\n")))
        assert done.returncode == 0 and re.fullmatch(pattern, done.stdout), f"{command}\n{done.stdout}{done.stderr}"


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title or language == "kb":
            (tmp_path / (title or "example.kb")).write_text(text, encoding="utf-8")
        if language == "kb":
            done = run(title or "example.kb", cwd=tmp_path)
            assert done.returncode == 0, done.stderr
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], cwd=tmp_path, check=True)
        elif language == "console":
            converse(text, tmp_path)
        elif not title:
            # Installing and benchmarking are not for the tests to do.
            assert re.fullmatch(r"((make|pip|python benchmarks/run\.py) .*\n)+", text), text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings], (file, anchor)
