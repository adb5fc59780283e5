"""Asks the worker for each section of the report, and puts them together with the answers into one page."""

import base64
import hashlib
import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from mereon.language import statements as s
from mereon.language.answers import UndecidedError
from mereon.language.origins import InconsistentError
from mereon.language.syntax import printer
from mereon.language.syntax.parser import parse
from mereon.render.report import outlines
from mereon.render.report.drawings import drawing
from mereon.render.report.results import Result, html
from mereon.tasks.report_data.report_figures import Diagram, Map
from mereon.worker.client import Client

_SECONDS = {"Map": 300, "Regions without geometry": 30, "Taxonomy": 20, "Schemas": 30}  # unless there is a timeout


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _witness(result: Result) -> str:
    lines = result.answer if result.task.startswith("why schema") and isinstance(result.answer, list) else []
    if not lines or not lines[0].startswith("graph ") or not isinstance(graph := parse(lines[0], "")[0].item, s.Graph):
        return ""
    edges = [(edge.source, printer.term(edge.label), edge.target) for edge in graph.edges]
    return drawing(
        Diagram("", {name: [] for name in (graph.root, *(end for edge in edges for end in edge[::2]))}, edges)
    )


def _article(result: Result) -> str:
    notes = "".join(f"<p class=note>{escape(note)}</p>" for note in result.notes)
    answer = f"<div class=answer>{html(result)}</div>{_witness(result)}"
    return f"<article><h3>{escape(result.task)}</h3>{answer}{notes}</article>"


def _results(results: Sequence[Result]) -> str:
    return f"<div class=results>{''.join(map(_article, results))}</div>" if results else ""


def _section(client: Client, title: str, *request: str) -> str:
    try:
        figure = client.request(*request, seconds=_SECONDS[title])
    except UndecidedError as error:
        return f"<p class=note>Not drawn: {escape(str(error))}.</p>"
    if isinstance(figure, Map):
        data = json.dumps(outlines.data(figure), separators=(",", ":")).replace("<", "\\u003c")
        return f'{_asset("map.html")}<script id="map-data" type="application/json">{data}</script>'
    return "".join(f"<h3>{escape(one.title)}</h3>" * bool(one.title) + drawing(one) for one in figure or ())


def page(client: Client, title: str, results: Sequence[Result]) -> str:
    """Its content security policy lets it load nothing, and run no script but its own."""
    try:
        sections = {name: _section(client, name, "section", name) for name in _SECONDS}
    except InconsistentError as error:
        sections = {"Map": _section(client, "Map", "conflict_map"), "Conflict": f"<pre>{escape(str(error))}</pre>"}
    sections = {"Map": sections.get("Map", ""), "Results": _results(results)} | sections
    shown = [(f"part-{at}", name, body) for at, (name, body) in enumerate(sections.items()) if body]
    script = _asset("map.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return _asset("page.html").format(
        title=escape(title),
        digest=digest,
        style=_asset("page.css"),
        links="".join(f'<a href="#{anchor}">{name}</a>' for anchor, name, _ in shown),
        sections="".join(f'<section id="{anchor}"><h2>{name}</h2>{body}</section>' for anchor, name, body in shown),
        script=script,
    )
