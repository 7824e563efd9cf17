"""The pages of the loss model and of `plan` in a real browser."""

from dataclasses import replace

import pytest

import bbnrel
from bbnrel.report.plan.view import report
from bbnrel.report.study.page import study_page


@pytest.fixture
def plan_page(show, examples):
    def opened(**options):
        advice = bbnrel.plan(examples / "hose.csv", **options)
        return show(study_page(advice.study, replace(report(advice), figures=()), leading=1))

    return opened


def figure(page):
    return float(page.locator("#top-after").get_attribute("data-probability"))


def test_the_page_follows_the_budget_and_names_the_critical_rows(plan_page):
    page = plan_page(budget=5000)
    assert page.locator("#answer .lead").inner_text().startswith("Expected loss falls by 25%")
    assert figure(page) == pytest.approx(100 * 3054.4 / 4054.4)
    assert page.locator("#critical-left").inner_text() == "Critical rows left: 4, 5."
    assert page.locator("#curve .critical").count() == 1
    page.fill("#budget-amount", "8000")
    assert figure(page) == pytest.approx(100 * 2838.4 / 4054.4)
    assert page.locator("#critical-left").inner_text() == "No critical row is left untouched."
    page.click("#clear")
    assert figure(page) == pytest.approx(100)
    page.locator(".node.process").click()
    assert "Crimp too loose" in page.locator("#detail").inner_text()


def test_a_loss_in_money_is_not_scaled(plan_page):
    page = plan_page(budget=0, failure_cost=100, volume=1000)
    escaping = 2 * 5e-5 + 1.5e-4 + 2 * 4e-7 + 4e-6 + 3e-5 + 8e-4 + 6e-5 + 0.014 + 0.0014 + 7e-6
    assert figure(page) == pytest.approx(escaping * 100 * 1000)
