"""A new file format needs one class and a place in the list."""

import json
import subprocess
import sys

import pytest

from mereon import InputError
from mereon.kb.formats import known_formats
from mereon.kb.formats.documents.errors import DocumentError
from mereon.kb.formats.file_format import (
    GraphFormat,
    KnowledgeFormat,
    RuleFormat,
    StatementReader,
    TableFormat,
    TableQuery,
)
from mereon.kb.formats.known_formats import format_of
from mereon.kb.mappings.sources import digest
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.data_graphs import LEAF, DataGraph
from mereon.language.origins import Located, Origin
from support import Base


class JsonLinesFormat(TableFormat):
    name = "JSON Lines"
    endings = (".jsonl",)
    companions = (".schema",)

    def query(self, duck, path, layer, scratch):
        return TableQuery(f"SELECT * FROM read_ndjson({duck.file_literal(path)})")


class LineageReader(StatementReader):
    """A line such as `Oak/Tree/Plant` puts each name below the next."""

    def read(self, text, name, path):
        for number, line in enumerate(text.splitlines(), 1):
            names = [*map(c.Named, line.split("/"))]
            yield from (
                Located(s.Inclusion(*names[at : at + 2]), Origin(name, number, line)) for at in range(len(names) - 1)
            )


class LineageFormat(KnowledgeFormat):
    name = "lineages"
    endings = (".lineage",)
    reader = LineageReader


class WordListFormat(GraphFormat):
    name = "a word list"
    endings = (".words",)

    def read(self, text, statement):
        if "?" in text:
            raise DocumentError("this is no word", 1, text.index("?") + 1)
        return DataGraph([[(word, LEAF) for word in text.split()]], "pointer")


@pytest.fixture
def registered(monkeypatch):
    added = [JsonLinesFormat(), LineageFormat(), WordListFormat()]
    monkeypatch.setattr(known_formats, "FORMATS", [*known_formats.FORMATS, *added])


@pytest.mark.parametrize("more", ["", "Peak <= High or Low"], ids=["in the database", "in memory"])
def test_a_new_table_format_serves_mappings_and_sql(registered, tmp_path, more):
    rows = [{"id": "brocken", "height": 1141}, {"id": "zugspitze", "height": 2962}]
    (tmp_path / "peaks.JSONL").write_text("\n".join(map(json.dumps, rows)))
    text = """
        feature height : integer
        table peaks = "peaks.JSONL"
        from "peaks.JSONL" map ?id : Peak and [height = ?height]
        from sql "select id from peaks where height < 2000" map ?id : Hill
    """
    base = Base(text, more, folder=tmp_path)
    assert [base.ask("instances [height > 2000]"), base.ask("instances Hill")] == [["zugspitze"], ["brocken"]]


def test_a_new_knowledge_format_is_imported(registered, tmp_path):
    (tmp_path / "plants.lineage").write_text("Rose/Plant\nOak/Tree/Plant\n")
    base = Base('import "plants.lineage"', folder=tmp_path)
    assert [base.ask("Oak <= Plant"), base.ask("Rose <= Tree")] == [True, False]


def test_a_new_graph_format_is_read_and_its_errors_are_located(registered, tmp_path):
    (tmp_path / "good.words").write_text("ash elm")
    (tmp_path / "bad.words").write_text("ash ?")
    schemas = 'schema Short root a:\n  a -> b via [self matches "..."]\nschema Ash root a:\n  a -> b via "ash"'
    base = Base('graph g = "good.words"', schemas, folder=tmp_path)
    assert [base.ask("graph g conforms Short"), base.ask("graph g conforms Ash")] == [True, False]
    with pytest.raises(InputError, match=r"bad\.words:1:5: error: this is no word"):
        Base('graph g = "bad.words"', folder=tmp_path)


def test_messages_about_endings_come_from_the_list(registered, tmp_path):
    (tmp_path / "a.odd").write_text("id\n1\n")
    with pytest.raises(InputError, match=r"must end in one of \.csv, .*\.gpkg, .*\.pq, \.jsonl"):
        Base('from "a.odd" map ?id : A', folder=tmp_path)
    with pytest.raises(InputError, match="must be JSON, YAML, XML or a word list, and end so"):
        Base('graph g = "a.odd"', folder=tmp_path)


def test_a_file_changes_with_its_companions(registered, tmp_path):
    (path := tmp_path / "a.jsonl").write_text("{}")
    before = digest(path)
    (tmp_path / "a.txt").write_text("other")
    assert digest(path) == before
    (tmp_path / "a.schema").write_text("companion")
    assert digest(path) != before


@pytest.mark.parametrize(
    ("kind", "path", "text", "name"),
    [
        (TableFormat, "a.json", None, "GeoJSON"),
        (GraphFormat, "a.geojson", "<", "JSON"),
        (GraphFormat, "a.svg", " <svg/>", "XML"),
        (KnowledgeFormat, "a.XML", "", "OWL"),
        (KnowledgeFormat, "notes", "A <= B", "Mereon's language"),
        (RuleFormat, "a.dl", None, "Datalog"),
    ],
)
def test_the_ending_decides_among_the_formats_of_a_kind_and_then_the_text(kind, path, text, name):
    assert format_of(kind, path, text).name == name


def test_the_lists_of_formats_and_domains_load_no_heavy_library():
    code = "import sys, mereon.kb.loader, mereon.backends.domains.values; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "mereon.kb.formats.known_formats" in loaded
    assert not {"duckdb", "pyogrio", "shapely", "numpy", "yaml", "pyoxigraph", "pyhornedowl", "z3", "PIL"} & {*loaded}
