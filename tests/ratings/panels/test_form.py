"""The whole trip: worksheet, form, Chromium, saved files, merged ratings."""

import csv
from pathlib import Path

import pandas as pd
import pytest

from bbnrel.ratings import panel
from tests.ratings.panels.test_thurstone import by_the_appendix

ODD = '</script><b>Bore > 5" = “big”, | é'
MODES = ["Leak", ODD, "M", "Dent"]
NAMES = [f"{row}: {mode}" for row, mode in enumerate(MODES, 1)]


@pytest.fixture
def worksheet(tmp_path):
    columns = {"Row No": [1, 2, 3, 4], "Failure mode": MODES, "Cause": list("wxyz")}
    frame = pd.DataFrame(columns | dict.fromkeys(["Severity", "Occurrence", "Detection"], ""))
    frame.to_csv(tmp_path / "sheet.csv", index=False)
    return tmp_path / "sheet.csv"


@pytest.fixture
def form(run, page, worksheet, tmp_path):
    assert run("panel", "--form", worksheet, "-o", tmp_path / "form.html").status == 0
    page.set_viewport_size({"width": 1200, "height": 1200})
    page.goto((tmp_path / "form.html").as_uri())
    return page


def press(page, mode, *keys):
    page.focus(f"#mode-{mode}")
    for key in keys:
        page.keyboard.press(key)


def save(page, rater, folder):
    """Give the saved file, and its rankings with the modes as f1 to f4."""
    page.fill("#rater", rater)
    with page.expect_download() as download:
        page.click("#save")
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    lines = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
    rankings = [line["ranking"] for line in lines]
    for number, name in enumerate(NAMES, 1):
        quoted = '"' + name.replace('"', '""').replace("”", "””") + '"'
        rankings = [ranking.replace(quoted, f"f{number}") for ranking in rankings]
    return path, rankings


def test_the_whole_trip(run, form, worksheet, tmp_path):
    form.drag_and_drop("#mode-1", ".gap")
    form.drag_and_drop("#mode-0", ".gap >> nth=0")
    form.drag_and_drop("#mode-2", "#mode-1")
    form.drag_and_drop("#mode-3", ".anchor >> nth=1")
    form.click("#next")
    press(form, 0, "Enter", "Enter", "Enter", "Enter")
    press(form, 3, "ArrowUp", "ArrowUp", "=")
    form.click("#next")
    form.check("#by-pick")
    for mode, pick in ((2, "high"), (0, "low"), (1, "unknown")):
        form.check(f"[name=pick-{mode}][value={pick}]")
    first, by_a = save(form, "A", tmp_path)
    assert by_a == [
        "M > f1 > f2 = f3 > f4 = Z",
        "M > f1 = f4 > f2 > f3 > Z",
        "M | f3 > f4 > f1 | Z",
    ]

    form.reload()
    for _ in range(2):
        for mode in (1, 0, 3):
            form.click(f"#mode-{mode} button")
        form.click("#next")
    press(form, 0, "Enter", "Enter")
    second, by_b = save(form, "=B, Köln", tmp_path)
    assert by_b == ["M > f2 > f1 > f4 > Z"] * 2 + ["M > f1 > f2 > Z"]

    flags = ("--worksheet", worksheet, "-o", tmp_path / "rated.xlsx", "--json")
    found = run("panel", first, second, *flags).json
    assert found["warnings"] == []
    assert {each["rater"] for each in found["answers"]} == {"A", "B, Köln"}
    modes = pd.DataFrame(found["modes"]).set_index("name").loc[NAMES]
    for factor, *rankings in zip(("severity", "occurrence", "detection"), by_a, by_b, strict=True):
        assert modes[factor].tolist() == pytest.approx(by_the_appendix(rankings, 4)[0])
    assert panel([first, second]).modes.name.tolist() == [each["name"] for each in found["modes"]]
    assert run("analyze", tmp_path / "rated.xlsx", "--json").json["worksheet"]["rated_rows"] == 4


def test_moving_to_the_anchors_and_back_out(form, tmp_path):
    press(form, 0, "Enter", "Enter", "Enter", "Enter")
    press(form, 0, "ArrowUp", "ArrowUp")
    press(form, 3, "ArrowDown", "ArrowDown", "ArrowUp")
    press(form, 1, "Delete")
    assert form.inner_text("#moved").endswith("left out")
    form.drag_and_drop("#mode-2", "#pool h3")
    assert save(form, "C", tmp_path)[1] == ["M = f1 > f4 > Z"]
    assert "no answer on occurrence or detection" in form.inner_text("#outcome")


def test_nothing_is_saved_without_a_name_and_an_answer_and_text_stays_text(form):
    form.click("#save")
    assert "name" in form.inner_text("#outcome")
    form.fill("#rater", "A")
    form.click("#save")
    assert "at least one" in form.inner_text("#outcome")
    assert ODD in form.inner_text("#mode-1")
    form.set_viewport_size({"width": 360, "height": 700})
    assert form.evaluate("document.documentElement.scrollWidth") <= 360


def test_saved_goes_when_an_answer_changes(form, tmp_path):
    press(form, 0, "Enter")
    save(form, "A", tmp_path)
    assert "Saved" in form.inner_text("#outcome")
    press(form, 1, "Enter")
    assert form.inner_text("#outcome") == ""
    assert form.is_hidden("#fallback")


def test_an_error_is_in_view(form):
    def in_view(selector):
        box = form.locator(selector).bounding_box()
        return 0 <= box["y"] <= 301 - box["height"]

    form.set_viewport_size({"width": 400, "height": 300})
    form.click("#save")
    assert in_view("#no-name")
    form.fill("#rater", "A")
    form.evaluate("document.getElementById('save').click()")
    assert "at least one" in form.inner_text("#outcome")
    assert in_view("#outcome")


def test_changing_the_way_of_answering_asks_first(form, tmp_path):
    press(form, 0, "Enter")
    form.once("dialog", lambda dialog: dialog.dismiss())
    form.click("#by-pick")
    assert form.is_checked("#by-rank")
    form.once("dialog", lambda dialog: dialog.accept())
    form.click("#by-pick")
    assert "ranking will not be saved" in form.inner_text("#set-aside")
    form.click("#by-rank")
    assert save(form, "A", tmp_path)[1] == ["M > f1 > Z"]


def test_a_double_click_places_one_mode(form, tmp_path):
    form.dblclick("#mode-2 button")
    assert save(form, "A", tmp_path)[1] == ["M > f3 > Z"]


def test_a_form_for_some_rows_and_one_factor(run, examples, tmp_path):
    flags = ("--modes", "30,Lack of fusion", "--factor", "D", "-o", tmp_path / "f.html", "--json")
    found = run("panel", "--form", examples / "fmea.csv", *flags).json
    assert [mode["name"] for mode in found["modes"]] == ["30: Porous weld", "33: Lack of fusion"]
    assert found["factors"] == ["detection"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [((), "Add -o form.html"), (("--modes", "30", "-o", "f.html"), "only one failure mode")],
)
def test_a_form_that_cannot_be_written(run, examples, flags, message):
    status, _, err = run("panel", "--form", examples / "fmea.csv", *flags)
    assert status == 2
    assert message in err


def test_stored_answers():
    modes = panel(Path(__file__).parents[2] / "stored" / "v1" / "panel-answers.csv").modes
    rankings = ["M = f1 > f2 = f3 > Z", "M | f2 > f1 | f3 | Z", "M | f1 > f2 > f3 | Z"]
    assert modes.name.tolist() == ["1: Leak", '2: Bore > 5" wide', "3: Dent"]
    assert modes.severity.tolist() == pytest.approx(by_the_appendix(rankings, 3)[0])
