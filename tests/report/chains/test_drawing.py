"""The drawing of the chain network in a real browser."""

from dataclasses import replace

import pandas as pd
import pytest

import bbnrel
from bbnrel.report.saving import report_of
from bbnrel.report.study.page import study_page


def page_of(study):
    return study_page(study, replace(report_of(study), figures=()))


def boxes(page, layer):
    return page.locator(f".chain-box.layer-{layer} .name").all_inner_texts()


def test_choosing_an_effect_or_a_mode_draws_its_paths(show, examples):
    page = show(page_of(bbnrel.analyze(examples / "hose.csv")))
    assert boxes(page, 2) == ["Loss of braking"]
    assert page.locator(".chain-box b").all_inner_texts() == ["90.9%", "9.09%"]
    page.select_option("#chains select", label="Slow leak at the fitting")
    assert boxes(page, 0) == ["Blade is blunt", "Wrong recipe is loaded"]
    assert boxes(page, 1) == ["Frayed end", "Crimp too tight"]
    page.locator(".chain-box.layer-0").first.hover()
    dimmed = page.locator(".chain-box.dim .name").all_inner_texts()
    assert dimmed == ["Crimp too tight", "Wrong recipe is loaded"]
    page.fill("#chains input", "ferrule")
    assert boxes(page, 0) == ["Chips in the die", "Die is worn"]


def test_many_causes_are_drawn_on_request_and_texts_stay_text(show):
    effect = "</script><b>Leak"
    lines = [("Crack", effect, f"Cause {number}", 5, 7, 3) for number in range(70)]
    header = ["Failure mode", "Effect", "Cause", "Severity", "Occurrence", "Detection"]
    page = show(page_of(bbnrel.analyze(pd.DataFrame(lines, columns=header), model="loss")))
    assert boxes(page, 2) == [effect] and len(boxes(page, 0)) == 10
    page.get_by_text("Draw 50 more").click()
    assert len(boxes(page, 0)) == 60
    assert "Not drawn: 10 less likely causes" in page.locator("#chains").inner_text()


def test_the_page_of_a_diagnosis_opens_on_the_complaint(show, examples):
    found = bbnrel.analyze(examples / "hose.csv").diagnose(seen=["braking", "ferrule"])
    page = show(report_of(found).exports[".html"]())
    assert sorted(boxes(page, 2)) == ["Ferrule is marked", "Loss of braking"]
    assert "96.2%" in page.locator(".chain-box.next").inner_text()


@pytest.mark.parametrize(("card", "box"), [("#explore", ".node.cause"), ("#chains", ".chain-box")])
def test_the_live_drawings_zoom(show, examples, card, box):
    page = show(page_of(bbnrel.analyze(examples / "hose.csv")))

    def height_after(button):
        page.locator(card).get_by_role("button", name=button, exact=True).click()
        return page.locator(box).first.bounding_box()["height"]

    usual = height_after("Fit")
    assert height_after("Zoom in") == pytest.approx(1.4 * usual, rel=0.05)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert height_after("Fit") == usual
    assert height_after("Zoom out") == pytest.approx(0.7 * usual, rel=0.05)
