"""Build the whole book through papermill, on embedded inputs, and read it in Chromium."""

import json
import os
import re
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from pypdf import PdfReader

from browsing import PHONE, visit
from released.record import rows
from vaxbook_lib import parameters, scenario, scorecard
from vaxbook_lib.paths import ROOT
from vaxbook_site import page as own_page
from vaxbook_site.contents import pages
from vaxbook_site.pdf import joined, print_book
from vaxbook_site.run import run

pytestmark = pytest.mark.slow
every_chapter = pytest.mark.parametrize("chapter", parameters.chapters())

CLAIM = ["id", "claim", "verdict", "note", "exhibits"]
# The paper states another Optimize step than the release took.
CORRECTED = {("bertsimas", "full"), ("bertsimas", "proposed")}
# An undefined macro is drawn in red without raising an error.
BAD_MATH = "mjx-merror, mjx-mtext[style*=red], [data-mml-node=merror], [data-mml-node][fill=red]"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    out = tmp_path_factory.mktemp("book")
    done = subprocess.run(
        [sys.executable, "-m", "vaxbook_lib", "build", "--out", out],
        cwd=out,
        env=os.environ | {"VAXBOOK_DATA": str(out / "no data")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return out


@pytest.fixture(scope="module")
def site(book):
    files = [book / "html" / f"{page}.html" for page in pages()]
    return {file.resolve(): BeautifulSoup(file.read_text("utf-8"), "html.parser") for file in files}


@every_chapter
def test_result_files_are_as_specified(book, chapter):
    results = book / "results" / chapter
    saved = pd.read_csv(results / "scenario.csv")
    assert list(saved) == ["policy", "metric", "value"] and saved["value"].ge(0).all()
    card = json.loads((results / "scorecard.json").read_text("utf-8"))
    assert (card["chapter"], card["inputs"], card["altered"]) == (chapter, "embedded", False)
    assert card["complete"] and all(list(claim) == CLAIM for claim in card["claims"])
    if card["exhibits"]:
        plan = pd.read_csv(results / "plan.csv")
        assert {"policy", "doses"} < set(plan) and plan["doses"].ge(0).all()
    assert [e["id"] for e in card["exhibits"]] == list(scorecard.published(chapter, "embedded"))
    for exhibit in card["exhibits"]:
        assert "Not explained yet" not in exhibit["note"], exhibit["id"]
        if exhibit["status"] not in ("redrawn", "unavailable"):
            assert (results / f"{exhibit['id']}.csv").exists()


def test_the_released_result_files_keep_their_columns(book):
    released = json.loads((ROOT / "tests/released/c5cc9e3.json").read_text("utf-8"))
    for name, columns in released["columns"].items():
        assert set(columns) <= set(rows(book / "results" / name)[0]), name
    for chapter, then in released["scenarios"].items():
        now = {(a, b): float(v) for a, b, v in rows(book / f"results/{chapter}/scenario.csv")[1:]}
        for policy, metric, value in then:
            found = now[policy, metric]
            assert (chapter, policy) in CORRECTED or found == pytest.approx(float(value), rel=1e-6)


@every_chapter
def test_the_committed_scorecard_is_as_expected(chapter):
    """nbval ties a fresh run on source inputs to these stored outputs."""
    stored = nbformat.read(ROOT / "notebooks" / f"{chapter}.ipynb", 4)
    outputs = [output for cell in stored.cells for output in cell.get("outputs", [])]
    cards = [o.metadata.scorecard for o in outputs if "scorecard" in o.get("metadata", {})]
    statuses = {e["id"]: e["status"] for card in cards for e in card["exhibits"]}
    expected = scorecard._entries(chapter, "exhibits", "source")
    verdicts = {claim["id"]: claim["verdict"] for card in cards for claim in card["claims"]}
    assert verdicts == {k: c["expect"] for k, c in scorecard._claims(chapter, "source").items()}
    if then := scorecard._source_run(chapter):
        assert statuses == {name: entry["status"] for name, entry in then["exhibits"].items()}
        assert verdicts == {name: entry["verdict"] for name, entry in then["claims"].items()}
    assert statuses == {name: entry["expect"] for name, entry in expected.items()}


@every_chapter
def test_the_scenario_alone_equals_the_chapters_and_draws_nothing(book, chapter, monkeypatch):
    monkeypatch.setenv("VAXBOOK_DATA", str(book / "no data"))
    monkeypatch.setattr(Figure, "__init__", lambda *_, **__: pytest.fail("a figure was made"))
    saved = pd.read_csv(book / "results" / chapter / "scenario.csv")
    alone = scenario(chapter).stack().rename("value").reset_index()
    pd.testing.assert_frame_equal(alone, saved, rtol=1e-6)


@pytest.mark.parametrize("chapter", ["rao", "your_population"])
def test_a_quick_run_shows_what_the_kernel_does(book, chapter, tmp_path, monkeypatch):
    monkeypatch.setenv("VAXBOOK_DATA", str(book / "no data"))
    run(chapter, {}, tmp_path, quick=True)
    whole = nbformat.read(book / f"html/_sources/notebooks/{chapter}.ipynb", 4)
    shown = {cell.id: cell.get("outputs") for cell in whole.cells}
    nbformat.validate(quick := nbformat.read(tmp_path / f"{chapter}.ipynb", 4))
    assert "image/png" in str(quick)
    assert [cell.get("outputs") for cell in quick.cells] == [shown[c.id] for c in quick.cells]


def test_no_link_is_broken(site):
    ids = {file: {tag["id"] for tag in soup.select("[id]")} for file, soup in site.items()}
    for file, soup in site.items():
        for link in soup.select("a[href]:not([href^=http])"):
            address = urlsplit(link["href"])
            target = (file.parent / unquote(address.path)).resolve() if address.path else file
            assert target.exists(), (file.name, link["href"])
            assert not address.fragment or address.fragment in ids[target], link["href"]


@every_chapter
def test_a_chapter_has_alt_text_a_download_and_its_scorecard_links(book, site, chapter):
    soup = site[(book / f"html/notebooks/{chapter}.html").resolve()]
    images = soup.select("article img")
    assert images and all(len(image["alt"].split()) > 5 for image in images)
    assert soup.select(f"a[href$='_sources/notebooks/{chapter}.ipynb']")
    links = site[(book / "html/book/scorecard.html").resolve()].select(
        f"a[href*='{chapter}.html#']"
    )
    assert len({link["href"] for link in links}) == len(scorecard.published(chapter, "embedded"))


@pytest.mark.parametrize("name", pages())
def test_a_page_works_on_a_phone_in_the_dark(browser, book, name):
    with visit(browser, book / "html" / f"{name}.html", PHONE, color_scheme="dark") as page:
        assert page.locator(".math:not(:has(mjx-container))").count() == 0
        assert page.locator(BAD_MATH).count() == 0
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
        starts = "formulas => formulas.map(formula => formula.getBoundingClientRect().left)"
        assert min(page.locator("div.math mjx-math").evaluate_all(starts), default=0) >= 0
        assert page.locator(".vax-explorer").count() == name.startswith("notebooks/")
        for explorer in page.locator(".vax-explorer").all():
            move(explorer)


def move(explorer):
    slider = explorer.get_by_role("slider", name=explorer.locator("label").inner_text()[:8])
    views = []
    for key in ("Home", "ArrowRight", "End"):
        slider.press(key)
        shown = explorer.locator(".vax-view:visible")
        assert shown.get_attribute("data-value") == explorer.locator("label b").inner_text()
        views.append(shown.inner_html())
    assert len(set(views)) == 3


def test_a_link_from_the_scorecard_opens_a_folded_exhibit(browser, book, site):
    soup = site[(book / "html/notebooks/rao.html").resolve()]
    anchor = soup.select(".vax-replica:has(img) .vax-exhibit")[0]["id"]
    with visit(browser, book / "html/book/scorecard.html") as page:
        page.locator(f"a[href$='#{anchor}']").last.evaluate("link => link.click()")
        page.wait_for_url(f"**#{anchor}")
        page.locator(f".vax-replica:has(#{anchor}) img").first.wait_for(state="visible")
        assert page.locator(".vax-replica[open]").count() == 1


def test_the_front_picture_leads_to_a_calculator_that_works_on_a_phone(browser, book):
    with visit(browser, book / "html/book/intro.html", PHONE) as page:
        page.locator("a:has(img.vax-front)").click()
        page.wait_for_url("**/calculator.html")
        page.get_by_role("slider", name="People infected by each case").press("End")
        assert "oldest first" in page.locator(".vax-calculator [role=status]").inner_text()
    assert "GNU GENERAL PUBLIC" in (book / "html/_static/countries-GPL.txt").read_text("utf-8")


def test_the_menu_opens_on_a_phone(browser, book):
    with visit(browser, book / "html/book/intro.html", PHONE) as page:
        page.locator("button.primary-toggle:visible").click()
        page.locator(".bd-sidebar-primary a[href$='primer.html']").click()
        page.wait_for_url("**/primer.html")


def test_a_chapters_own_page_needs_nothing_else(browser, tmp_path):
    stored = nbformat.read(ROOT / "notebooks/primer.ipynb", 4)
    (tmp_path / "primer.html").write_text(own_page.render(stored), "utf-8")
    with visit(browser, tmp_path / "primer.html") as page:
        assert page.locator("mjx-container").count() == page.locator(".math").count() > 0
        assert page.locator(BAD_MATH).count() == 0
        move(page.locator(".vax-explorer"))


def test_a_students_pdf_of_one_chapter_has_contents_and_bookmarks(browser, book):
    pdf = PdfReader(print_book(book, ["primer"], solutions=False))
    cover, contents, *rest = (" ".join(page.extract_text().split()) for page in pdf.pages)
    assert "Who gets the vaccine?" in cover and "Primer" in str(pdf.outline)
    number = int(re.search(r"Exercises ?(\d+)", contents)[1])
    assert "All four use" in rest[number - 3]
    text = " ".join(rest)
    assert "Your prediction" in text and "Right." not in text and "has a slider" in text


@pytest.fixture(scope="module")
def for_print(book):
    return joined(book / "html")


def test_what_each_kind_of_pdf_leaves_out(book, for_print):
    whole = BeautifulSoup(for_print, "html.parser")
    lessons = BeautifulSoup(joined(book / "html", lessons=True), "html.parser")
    assert whole.select(".tag_solution") and whole.select(".vax-replica") and whole.select("#data")
    assert not whole.select("input, details:not([open]), #reference")
    assert not lessons.select(".tag_starter, .vax-replica, #data") and lessons.select("#chen")


def test_nothing_is_cut_off_in_print(browser, book, for_print):
    (book / "print.html").write_text(for_print, "utf-8")
    with visit(browser, book / "print.html", width=688) as page:  # A4 less its margins
        too_wide = """[...document.querySelectorAll('pre, table, mjx-math, img')]
            .filter(e => e.getBoundingClientRect().right > 689
                || (e.tagName == 'PRE' && e.scrollWidth > e.clientWidth))
            .map(e => e.textContent.slice(0, 80))"""
        assert page.locator("mjx-container").count() == page.locator(".math").count() > 0
        assert page.locator("pre").count() > 100 and page.evaluate(too_wide) == []
