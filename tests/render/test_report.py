"""The report, in a headless browser, and results in notebooks."""

import shutil

import pytest

from mereon import KnowledgeBase
from support import ROOT, run

NASTY = "</script><script>alert(1)</script><img src=x>"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("no Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def report(browser, tmp_path):
    """Opens the report of a run. The test fails if the page complains, or asks for anything but itself."""
    page, target, events = browser.new_page(), tmp_path / "report.html", []
    for kind in ("console", "pageerror", "dialog"):
        page.on(kind, lambda event: events.append(event))
    page.on("request", lambda request: request.url == target.as_uri() or events.append(request.url))

    def show(*words):
        run(*words, "--report", target)
        page.goto(target.as_uri())
        return page

    yield show
    page.close()
    assert events == []


def place(page, name):
    return page.locator("#map g path").filter(has_text=name)


def test_a_click_tells_what_a_place_may_be_and_why_not_the_rest(report):
    page = report(ROOT / "examples/rules/valley.kb")
    place(page, "inlet").click()
    details = page.inner_text("#details")
    assert "city in no extension. It overlaps valley (country)." in details
    assert "city = city_region and inside some country_region" in details
    assert "lake in every extension." in details
    place(page, "west").click()
    assert "city in some extensions" in page.inner_text("#details")


def test_colours_follow_the_mode_and_the_chosen_extension(report):
    page = report(ROOT / "examples/rules/valley.kb")

    def colours():
        return tuple(place(page, name).get_attribute("fill") for name in ("west", "middle", "east", "inlet", "valley"))

    assert colours()[0].startswith("url(#stripes")
    page.check("input[value=certain]")
    *open_ones, lake, plain = colours()
    assert open_ones == [plain] * 3
    seen = set()
    for number in (2, 3, 4, 5, 6, 7, 8, 1):
        page.click("#next")
        assert page.inner_text("#number") == f"extension {number} of 8"
        seen.add(colours())
    assert len(seen) == 8
    assert {one[3] for one in seen} == {lake}


def test_the_demo_pans_and_zooms(report):
    page = report(ROOT / "examples/africa/africa.kb")

    def view():
        return [float(number) for number in page.locator("#map").evaluate("map => map.getAttribute('viewBox')").split()]

    whole = view()
    page.mouse.move(300, 400)
    page.mouse.down()
    page.mouse.move(400, 400, steps=4)
    page.mouse.up()
    assert view()[0] < whole[0]
    page.click("#closer")
    assert view()[2] < whole[2]
    assert page.locator("h2").all_inner_texts() == ["Map", "Results", "Regions without geometry", "Taxonomy"]


def test_names_stay_text(report, tmp_path):
    (path := tmp_path / "<b>.kb").write_text(f"""
feature loc : region
`{NASTY}` : [loc = wkt("POLYGON((0 0, 1 0, 1 1, 0 0))")]
[`{NASTY}`.loc ec `<i>`.loc]
`{NASTY}2` <= `<u>`
default `{NASTY}3`: assume `{NASTY}2`
default other: assume not `{NASTY}2`
schema `{NASTY}4` root `<b>`: `<b>` -> `<i>` via "{NASTY}", `<b>` : "{NASTY}" some Thing
ask instances Thing
ask extensions
ask why schema `{NASTY}4` consistent
""")
    page = report(path)
    page.fill("#find", NASTY)
    assert page.inner_text("#details h4") == NASTY
    assert NASTY in page.locator(".names li").all_inner_texts()
    assert page.locator(".drawing").count() == 4
    assert (page.locator("script").count(), page.locator("img, b, i, u").count()) == (2, 0)


def test_an_inconsistent_run_reports_its_conflict(report, tmp_path):
    (path := tmp_path / "bad.kb").write_text("a : A\na : not A\nask consistent")
    assert "bad.kb:2: a : not A" in report(path).inner_text("main")


def test_notebooks_get_html(tmp_path):
    with KnowledgeBase() as kb:
        kb.add("`<b>` : A\nA <= B\ndefault d: assume C")
        assert "<th>x</th></tr><tr><td>&lt;b&gt;</td>" in kb.select("?x", "?x : B")._repr_html_()
        assert "<td>A</td><td>B</td>" in kb.classify()._repr_html_()
        assert "&lt;b&gt;" in kb.overview()._repr_html_()
        kb.report(tmp_path / "page.html", "instances A")
    assert "<li>&lt;b&gt;</li>" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_map_of_an_inconsistent_knowledge_base_shows_its_conflicts(report, tmp_path):
    (file := tmp_path / "yard.kb").write_text(
        "feature loc : region\n"
        'from sql "select i, ST_MakeEnvelope(i * i, 0, i * i + 2, 1) as g from range(3) t(i)"\n'
        "  map `plot{i}` : Plot and [loc = ?g]\n"
        "Plot <= not [this.loc po that.loc] some Plot\n"
    )
    page = report(file, "--ask", "conflicts")
    page.locator("#map .conflict").dispatch_event("click")
    details = page.inner_text("#details")
    assert "plot0, plot1" in details
    assert "yard.kb:2 (row 2): plot1 : Plot" in details
    assert "yard.kb:4: Plot <= not [this.loc po that.loc] some Plot" in details
    place(page, "plot2").click()
    assert "It is in no conflict." in page.inner_text("#details")
