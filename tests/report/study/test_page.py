"""The study's page in a real browser, against the library and the thesis' case."""

from dataclasses import replace

import pandas as pd
import pytest

import bbnrel
from bbnrel.report.formats import show as written
from bbnrel.report.study.page import study_page
from bbnrel.report.study.view import report


def content(study):
    """Without the still figures, which take time to draw and have tests of their own."""
    return study_page(study, replace(report(study), figures=()))


def top(page):
    return float(page.locator("#top-after").get_attribute("data-probability"))


def nodes(page):
    read = "all => all.map(node => [node.title, Number(node.dataset.probability)])"
    return dict(page.locator(".node").evaluate_all(read))


def box(page, name):
    return page.locator("#levers label", has=page.locator(f"span:text('{name}')")).locator("input")


def ticked(page):
    return set(page.locator("#levers label:has(:checked)").evaluate_all("l => l.map(e => e.title)"))


def expected_nodes(outcome):
    tables = outcome.causes, outcome.classes
    found = {f"{r.code} {r.name}": r.probability for table in tables for r in table.itertuples()}
    return found | {"Process fails": outcome.top_probability}


@pytest.fixture(scope="module")
def example(examples):
    return bbnrel.analyze(examples / "fmea.csv")


def test_the_first_screen_answers_the_four_questions(show, example):
    page = show(content(example))
    cards = page.locator("#answer .card")
    first, buys, sure, means = (cards.nth(at).inner_text() for at in range(4))
    assert "Poka-Yoke" in first and "95.8%" in first
    assert "13.7% → 12.2%" in buys and "3,500" in buys
    assert f"first in {example.stability().actions['first'][0]:.0%}" in sure
    assert "relative" in means and "occurrence model" in means
    assert page.locator("#answer").evaluate("e => e.getBoundingClientRect().bottom") < 768


@pytest.mark.parametrize("model", ["share", "occurrence"])
def test_ticked_actions_give_the_figures_of_the_library(show, examples, model):
    study = bbnrel.analyze(examples / "fmea.csv", actions=examples / "actions.csv", model=model)
    costs = study.actions.set_index("name")["cost"]
    page, chosen = show(content(study)), []
    assert nodes(page) == pytest.approx(expected_nodes(study), rel=1e-12)
    # The first three meet on one row, and the last acts on a whole cause.
    for name in ("Visual instruction", "Poka-Yoke", "Laser projection", "Preventive maintenance"):
        box(page, name).check()
        chosen += [full for full in costs.index if full.startswith(name)]
        outcome = study.what_if(chosen)
        assert nodes(page) == pytest.approx(expected_nodes(outcome), rel=1e-12)
        assert page.inner_text("#cost") == written(costs[chosen].sum(), "money")
        kind = "percent" if model == "share" else "ppm"
        assert page.inner_text("#top-after") == written(outcome.top_probability, kind)
    page.get_by_role("button", name="Clear").click()
    assert top(page) == pytest.approx(study.top_probability, rel=1e-12)


@pytest.mark.parametrize("model", ["share", "occurrence"])
def test_done_and_harmful_actions_count_as_in_the_library(show, worksheet, model):
    sheet = worksheet(["Wear", "Dirt", "Wear", "Slip", "Dirt", "Heat", "Play", "Rust"])
    sheet["Status"] = ["done"] + [""] * 7
    sheet.loc[3, "Revised Occurrence"] = 9
    more = pd.DataFrame({"Action": ["Weak", "Full"], "Row": ["2", "2"], "Efficiency": [0.01, 1]})
    study = bbnrel.analyze(sheet, actions=more, model=model)
    page, chosen = show(content(study)), []
    for name in ("Weak", "Slip 3", "Full"):
        box(page, name).check()
        chosen.append(name)
        assert top(page) == pytest.approx(study.what_if(chosen).top_probability, rel=1e-12)
    assert "worse" in page.locator("#levers li").last.inner_text()
    assert "2 with no cost given" in page.inner_text("#cost")


@pytest.mark.parametrize("model", ["share", "occurrence"])
def test_the_slider_moves_along_the_best_plans(show, examples, model):
    study = bbnrel.analyze(examples / "fmea.csv", model=model)
    page = show(content(study))
    for key in ("ArrowRight", "PageUp", "PageUp", "ArrowLeft", "End"):
        page.press("#budget", key)
        plan = study.plan(float(page.input_value("#budget")))
        assert plan.actions and ticked(page) == set(plan.actions)
        assert top(page) == pytest.approx(plan.top_after, rel=1e-12)
    page.click("#budget", position={"x": 120, "y": 8})
    assert 0 < float(page.input_value("#budget")) < plan.cost
    assert top(page) == pytest.approx(study.plan(float(page.input_value("#budget"))).top_after)


def test_a_plan_leads_the_page_and_starts_ticked(show, examples):
    rivals = ["Poka-Yoke", "Fit a monitored safety valve"]
    study = bbnrel.analyze(examples / "fmea.csv", budget=5000, exclusive=[rivals])
    page = show(content(study))
    assert top(page) == pytest.approx(0.1073327122, abs=1e-10)
    assert page.locator(".first .big").inner_text() == study.plan().actions[0]
    for name in rivals:
        box(page, name).check()
    assert "exclude each other" in page.inner_text("#clash")
    assert "The best plan for" in page.inner_text("#budget-note")
    page.get_by_role("button", name="Back to the plan").click()
    assert ticked(page) == set(study.plan().actions)


def test_a_node_shows_its_rows_and_cpt_from_the_keyboard(show, example):
    page = show(content(example))
    node = page.locator(".node", has_text="3 Personnel error")
    node.press("Enter")
    assert "15 rows" in page.inner_text("#detail")
    chances = page.get_by_role("group", name="CPT").locator("td:last-child").all_inner_texts()
    a, b, c = 193 / 2239, 468 / 2239, 337 / 2239
    states = [(x, y, z) for x in (a, 0) for y in (b, 0) for z in (c, 0)]
    noisy_or = [1 - (1 - x) * (1 - y) * (1 - z) for x, y, z in states]
    assert list(map(float, chances)) == pytest.approx(noisy_or, abs=5e-5)
    page.locator("#detail").get_by_role("button", name="3B").press("Enter")
    assert "9 rows" in page.inner_text("#detail")
    page.keyboard.press("Escape")
    assert page.locator("#detail").is_hidden()
    assert page.evaluate("document.activeElement.title") == "3B Inattention to detail"


def test_5000_rows_are_folded_and_causes_stand_in_for_actions(show, worksheet):
    sheet = worksheet([f"Cause {at * at % 997}" for at in range(5000)], actions=False)
    study = bbnrel.analyze(sheet, model="occurrence", draws=20, suggest=False)
    page = show(content(study))
    assert page.locator(".node").count() == 15
    assert page.evaluate("document.querySelectorAll('*').length") < 3000
    page.locator("#levers input").first.check()
    assert top(page) == pytest.approx(study.top_probability - study.causes["potential"][0])
    page.locator(".node", has_text="Any of 487 smaller causes").click()
    assert "What feeds it" in page.inner_text("#detail")


def test_awkward_text_breaks_no_layout_narrow_wide_or_printed(show, worksheet, awkward):
    causes = [text for text in awkward for _ in range(3)]
    page = show(content(bbnrel.analyze(worksheet(causes), budget=900, draws=20)))
    assert {awkward[0], "=1+1", "[red]", "$5 & $6_^", "轴承磨损导致停机"} <= set(nodes(page))
    page.locator(".node", has_text="xxxx").click()
    for width, media in ((360, "screen"), (800, "screen"), (1366, "screen"), (700, "print")):
        page.set_viewport_size({"width": width, "height": 768})
        page.emulate_media(media=media)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("img").count() == 0
    assert page.locator("nav").is_hidden() and page.locator("#network").is_visible()


def test_how_sure_is_about_the_action_that_leads_the_plan(show, examples):
    page = show(content(bbnrel.analyze(examples / "fmea.csv", budget=3000)))
    lead = page.inner_text(".first .big")
    sure = page.locator("#answer .card").nth(2).inner_text()
    # Poka-Yoke leads all actions, but costs 3,500.
    assert lead != "Poka-Yoke" and lead in sure and "Poka-Yoke" not in sure


def test_priority_and_criticality_sort_worst_first(show, example):
    page = show(content(example))
    rows = page.locator(".listing", has=page.get_by_role("button", name="Criticality"))
    headers = [text.strip() for text in rows.locator("th").all_inner_texts()]
    for header, grades in (("AP", "HML"), ("Criticality", ["very high", "high", "medium", "low"])):
        rows.get_by_role("button", name=header, exact=True).click()
        shown = rows.locator(f"td:nth-child({headers.index(header) + 1})").all_inner_texts()
        assert len(set(shown)) > 1 and shown == sorted(shown, key=grades.index)
