"""A file of views from the first release opens, loses nothing, and gives no wrong answer."""

import gzip
import shutil

import duckdb
import pytest
from release_record import INPUTS, RELEASED, outcome

from mereon import InputError, InputWarning, KnowledgeBase
from mereon.backends.databases.view_store import ViewStore
from mereon.backends.solvers import program_loader
from mereon.tasks import view_fingerprint
from support import ROOT, Base


def unpacked(folder):
    (file := folder / "views.duckdb").write_bytes(gzip.decompress((RELEASED / "shop.duckdb.gz").read_bytes()))
    return file


def rows(file, query):
    with duckdb.connect(file, read_only=True) as connection:
        return connection.execute(f"{query} ORDER BY ALL").fetchall()


def instances(file, concept):
    """The answer, and whether a view had to be computed for it."""
    heard = []
    with KnowledgeBase(INPUTS / "shop.kb", views=file, on_progress=heard.append) as kb:
        return kb.instances(concept), any(one.startswith("computing the view") for one in heard)


@pytest.mark.filterwarnings("error::mereon.InputWarning")
def test_its_views_are_computed_anew_with_one_warning_and_the_old_members_stay(tmp_path):
    file = unpacked(tmp_path)
    stored = rows(file, "FROM views")
    assert stored == [("cheap", ["cove", "moor"]), ("dear", ["peak"])]
    with pytest.warns(InputWarning, match=r"its views \(cheap, dear\) are computed anew"):
        assert instances(file, "cheap") == (["cove", "moor"], True)
    assert [instances(file, "cheap"), instances(file, "dear")] == [(["cove", "moor"], False), (["peak"], True)]
    assert rows(file, "FROM views") == rows(file, "SELECT name, members FROM earlier_views") == stored
    assert [version for version, _ in rows(file, "FROM mereon_views")] == [1]


def test_its_members_are_not_trusted(tmp_path):
    file = unpacked(tmp_path)
    with duckdb.connect(file) as connection:
        connection.execute("UPDATE views SET members = ['peak']")
    result, warnings = outcome(["run", "shop.kb", "--json", f"--views={file}", "--ask=instances cheap"])
    assert (result["status"], result["printed"][0]["answer"]) == (0, ["cove", "moor"])
    assert warnings.count("warning:") == 1


def test_a_file_of_a_later_format_is_left_alone(tmp_path):
    file = unpacked(tmp_path)
    with duckdb.connect(file) as connection:
        connection.execute("UPDATE mereon_views SET format = 2; ALTER TABLE mereon_views ADD more INTEGER")
    with pytest.raises(InputError, match="later version"):
        ViewStore(str(file), "2:0")


def fingerprint(text, folder):
    return view_fingerprint.fingerprint(Base(text, folder=folder, views="unused").knowledge)


def test_the_fingerprint_depends_on_content_and_not_on_folders_or_comments(tmp_path):
    text = (INPUTS / "shop.kb").read_text() + 'feature look : image\nmoor : [look = image("a.png")]\n'
    for name, image in (("here", "sand.png"), ("there", "sand.png"), ("other", "wish.png")):
        shutil.copy(ROOT / "examples/visual" / image, shutil.copytree(INPUTS, tmp_path / name) / "a.png")
    here = fingerprint(text, tmp_path / "here")
    assert here == fingerprint(f"# Moved.\n\n{text}", tmp_path / "there") != fingerprint(text, tmp_path / "other")


def test_the_fingerprint_depends_on_replaced_rules_and_not_on_their_comments():
    def with_program(text):
        program_loader.replace({"rcc8/relations": text} if text else {})
        return fingerprint("view v = A", INPUTS)

    try:
        assert with_program("") != with_program("a :- b.") == with_program("a:-b. % why") != with_program("a.")
    finally:
        program_loader.replace({})


def test_the_digest_of_an_input_stays_the_same_from_release_to_release():
    """Were it to change, with the printer say, users' files would be taken for out of date and be overwritten."""
    assert (
        fingerprint((INPUTS / "shop.kb").read_text(), INPUTS).partition(":")[2]
        == "c940a8ae30acf04ae0968a6ed9277340c8f29ddbecbe10db544e1a30587e357c"
    )
