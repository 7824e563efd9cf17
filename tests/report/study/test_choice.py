"""What is ticked in a meeting survives a reload, can be sent on, and leads the printout."""

from dataclasses import replace
from itertools import combinations

import pandas as pd
import pytest

import bbnrel
from bbnrel.report.study.page import study_page
from bbnrel.report.study.view import report

VALVE = "Fit a monitored safety valve"
COSTS = {"Guard": 100, "Gauge": 250, "Jig": 1000, "Sensor": 1100}


def content(study):
    return study_page(study, replace(report(study), figures=()))


def box(page, name):
    return page.locator(f"#levers label[title='{name}'] input")


def ticked(page):
    return set(page.locator("#levers label:has(:checked)").evaluate_all("l => l.map(e => e.title)"))


def listed(page):
    return page.locator("#choice td:first-child").all_inner_texts()


@pytest.fixture(scope="module")
def planned(examples):
    return content(bbnrel.analyze(examples / "fmea.csv", budget=3000, draws=20))


@pytest.fixture(scope="module")
def small():
    sheet = pd.DataFrame({"Cause": ["Wear", "Dirt", "Slip", "Heat"], "Severity": [5, 6, 8, 9]})
    return sheet.assign(**{
        "Occurrence": 5, "Detection": 4, "Revised Occurrence": 1,
        "Recommended Action": list(COSTS), "Cost": list(COSTS.values()),
    })  # fmt: skip


def test_ticks_survive_a_link_and_a_reload(show, planned):
    page = show(planned)
    assert page.locator("#choice").is_hidden()
    page.get_by_role("button", name="Clear").click()
    box(page, VALVE).check()
    page.get_by_role("link", name="Warnings and sources").click()
    assert page.locator("#trace").bounding_box()["y"] < 768
    page.reload()
    assert ticked(page) == {VALVE} and listed(page) == [VALVE]
    assert "4,000 over the budget of 3,000" in page.inner_text("#choice")
    page.get_by_role("button", name="Clear").click()
    page.reload()
    assert ticked(page) == set()


def test_an_address_means_the_same_actions_in_a_later_report(show, small):
    page = show(content(bbnrel.analyze(small, draws=20)))
    box(page, "Guard").check()
    box(page, "Jig").check()
    later = small.assign(Severity=[9, 8, 6, 5]).drop(index=2)
    address = page.url
    show(content(bbnrel.analyze(later, draws=20)))
    page.goto(address)
    page.locator("#choice").wait_for()
    assert ticked(page) == {"Guard"}
    assert "named 1 item that this page does not have" in page.inner_text("#choice")


def test_a_saved_copy_opens_with_the_choice_and_still_works(show, planned, browser, tmp_path):
    page = show(planned)
    nodes, rows = page.locator(".node").count(), page.locator(".listing tr").count()
    for name in ("Poka-Yoke", VALVE):
        page.get_by_role("button", name="Clear").click()
        box(page, name).check()
        after = page.inner_text("#top-after")
        with page.expect_download() as download:
            page.get_by_role("button", name="Save this choice").click()
        assert download.value.suggested_filename == "shown-choice.html"
        copy = tmp_path / name / "shown-choice.html"
        download.value.save_as(copy)
        page.goto(copy.as_uri())
        assert (ticked(page), listed(page)) == ({name}, [name])
        assert page.inner_text("#top-after") == after
        assert (page.locator(".node").count(), page.locator(".listing tr").count()) == (nodes, rows)
    with browser.new_context(java_script_enabled=False, offline=True) as preview:
        still = preview.new_page()
        still.goto(copy.as_uri())
        assert still.locator("#choice").is_visible() and listed(still) == [VALVE]


def test_awkward_names_stay_text_in_a_saved_copy(show, worksheet, awkward, tmp_path):
    causes = [text for text in awkward for _ in range(3)]
    page = show(content(bbnrel.analyze(worksheet(causes), budget=9000, draws=20)))
    chosen = ticked(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Save this choice").click()
    download.value.save_as(tmp_path / "copy.html")
    page.goto((tmp_path / "copy.html").as_uri())
    assert ticked(page) == chosen and f"{awkward[0]} 0" in listed(page)
    assert page.locator("img").count() == 0


def test_a_printout_leads_with_every_tick_while_the_list_is_filtered(show, worksheet):
    study = bbnrel.analyze(worksheet([f"Cause {at}" for at in range(240)]), budget=30000, draws=20)
    page = show(content(study))
    page.fill("#lever-search", "no such words")
    page.emulate_media(media="print")
    assert len(study.plan().actions) > 60
    assert sorted(listed(page)) == sorted(study.plan().actions)
    choice, answer = (page.locator(name).bounding_box() for name in ("#choice", "#answer"))
    last = page.locator("#choice tr").last.bounding_box()
    assert choice["y"] < last["y"] < answer["y"]


def test_a_typed_budget_buys_the_best_set_within_it(show, small):
    page = show(content(bbnrel.analyze(small, draws=20)))
    study = bbnrel.analyze(small)
    sets = [names for count in range(5) for names in combinations(COSTS, count)]
    for budget in (0, 99.5, 349, 999, 1349, 2400, 10**6):
        page.fill("#budget-amount", str(budget))
        within = [names for names in sets if sum(map(COSTS.get, names)) <= budget]
        best = min(within, key=lambda names: study.what_if(names).top_probability)
        assert ticked(page) == set(best)
        assert float(page.input_value("#budget")) <= budget
        assert "Of the plans on this page" not in page.inner_text("#budget-note")
    page.reload()
    assert page.input_value("#budget-amount") == "1000000"


def test_the_slider_never_buys_more_than_it_is_set_to(show, small):
    page = show(content(bbnrel.analyze(small, draws=20)))
    page.fill("#budget", "990")
    assert ticked(page) == {"Guard", "Gauge"}
    assert page.input_value("#budget-amount") == "350"


def test_a_budget_between_sampled_plans_is_not_called_best(show, worksheet):
    sheet = worksheet([f"Cause {at}" for at in range(120)])
    sheet["Cost"] += sheet.index * 1.37
    page = show(content(bbnrel.analyze(sheet, draws=20)))
    page.fill("#budget-amount", "9000")
    assert "may find a better one" in page.inner_text("#budget-note")


def test_forced_and_excluded_actions_are_marked(show, small):
    study = bbnrel.analyze(small, budget=1300, force=["Jig"], exclude=["Guard"], draws=20)
    page = show(content(study))
    marks = page.locator("#levers .mark").evaluate_all(
        "all => all.map(mark => [mark.closest('label').title, mark.textContent])"
    )
    assert dict(marks) == {"Jig": "forced", "Guard": "excluded"}
    assert page.locator("#clash").is_hidden()
    page.fill("#budget-amount", "600")
    assert ticked(page) == {"Jig"} and "400 over the budget" in page.inner_text("#clash")
    box(page, "Guard").check()
    box(page, "Jig").uncheck()
    assert "excluded from the plan: Guard" in page.inner_text("#clash")
    assert "forced into the plan: Jig" in page.inner_text("#clash")
