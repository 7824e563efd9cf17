from dataclasses import replace

import pytest

from bbnrel import __version__, fta
from bbnrel.report.document import Column, ReportTable
from bbnrel.report.fta.view import report as tree_report
from bbnrel.report.writers import html as frame
from bbnrel.report.writers.html import to_page

ABC_SHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


def names(page):
    return page.locator(".listing tbody td:first-child").all_inner_texts()


def test_the_page_answers_and_traces_without_scripts(make_report):
    text = to_page(replace(make_report(), figures=())).decode()
    for part in ("Pump stops the line most.", "0.999987", "<td>Valve</td>", ABC_SHA256):
        assert part in text
    assert "log.csv, line 7: A stop has no end. Close it." in text
    assert "Overlapping stops count once." in text and f"bbnrel {__version__}" in text
    assert "private" not in text


def test_a_column_that_holds_nothing_is_left_out(make_report):
    columns = Column("Name", ["a"]), Column("Caution", [""]), Column("Count", [0], "integer")
    report = replace(make_report(), figures=(), tables=(ReportTable("t", "Table", columns),))
    text = to_page(report).decode()
    assert ">Count</th>" in text and "Caution" not in text


def test_awkward_text_stays_text_and_nothing_is_fetched(show, page, make_report, awkward):
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    show(to_page(make_report(awkward)), width=380)
    assert names(page)[:4] == list(awkward[:4])
    assert page.locator("img").count() == 0
    assert page.locator("#figure-pareto text", has_text="$5 & $6_^").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert fetched == [page.url]
    page.get_by_role("button", name="more").last.press("Enter")
    assert names(page)[7].startswith("x" * 2000)


def test_a_long_table_sorts_filters_and_pages_from_the_keyboard(show, make_report):
    assets = [f"Pompe é{number}" for number in range(5000)]
    page = show(to_page(replace(make_report(assets), figures=())))
    assert names(page) == assets[:20]
    page.get_by_role("button", name="Asset").press("Enter")
    page.keyboard.press("Enter")
    assert names(page)[:2] == ["Pompe é4999", "Pompe é4998"]
    page.get_by_role("button", name="Hours").press("Enter")
    assert names(page)[0] == "Pompe é0"
    page.get_by_role("button", name="Show 200 more").press("Enter")
    assert names(page) == assets[:220]
    page.get_by_role("searchbox").fill("POMPE e499")
    assert names(page) == ["Pompe é499", *assets[4990:]]
    assert page.locator("output").inner_text().startswith("11 rows matching")


def test_a_table_past_the_limit_says_where_the_rest_is(show, make_report, monkeypatch):
    monkeypatch.setattr(frame, "MAX_ROWS", 40)
    page = show(to_page(replace(make_report([str(n) for n in range(50)]), figures=())))
    assert "all 50 rows" in page.locator("output").inner_text()


def test_a_graded_column_sorts_worst_first(show, make_report):
    grades = ["L", "", "H", "M", "L"]
    columns = Column("Row", list("abcde")), Column("AP", grades, order=("H", "M", "L"))
    page = show(
        to_page(replace(make_report(), figures=(), tables=(ReportTable("t", "T", columns),)))
    )
    page.get_by_role("button", name="AP").click()
    assert names(page) == list("cdaeb")
    page.get_by_role("button", name="AP").click()
    assert names(page) == list("aedcb")


@pytest.fixture(scope="module")
def tree_page(examples):
    report = tree_report(fta.analyze(examples / "press.yaml"))
    return to_page(replace(report, figures=report.figures[:1], tables=()))


def test_a_drawing_zooms_and_fits_again(show, tree_page):
    page = show(tree_page, width=700)

    def width():
        return page.locator(".picture").bounding_box()["width"]

    first = width()
    page.get_by_role("button", name="Zoom in").click()
    page.locator("figure .scroll").press("+")
    assert width() > 1.9 * first
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    page.get_by_role("button", name="Fit").click()
    assert width() <= page.locator("figure .scroll").bounding_box()["width"] + 1


def test_a_wide_drawing_prints_in_parts_with_text_of_six_points(show, tree_page):
    a4_pixels = 703
    page = show(tree_page, width=a4_pixels)
    assert page.locator(".strip").first.is_hidden()
    sizes = page.locator(".picture text").evaluate_all(
        "all => all.map(text => parseFloat(getComputedStyle(text).fontSize))"
    )
    page.emulate_media(media="print")
    assert page.locator(".picture").is_hidden()
    # A hidden clip path would take the strips' boxes and lines with it.
    assert page.locator("clipPath").evaluate("e => getComputedStyle(e).visibility") == "visible"
    scales = page.locator(".strip svg").evaluate_all("all => all.map(svg => svg.getCTM().a)")
    assert len(scales) > 1 and min(sizes) * min(scales) * 72 / 96 >= 6
    assert page.evaluate("document.documentElement.scrollWidth") <= a4_pixels
