"""What the plots of forecasts, spares, groups of lives and systems' plans draw."""

import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import stats

import bbnrel
from bbnrel import report
from bbnrel.fta import FaultTree, Gate
from bbnrel.life import analyze_life
from bbnrel.maintenance import forecast_failures, plan_spares
from bbnrel.report.drawing import style
from bbnrel.report.forecast.plots import draw_assets
from bbnrel.report.plan.system.plots import draw_actions, draw_curve, draw_model
from bbnrel.report.spares.plots import draw_backorders

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")


@pytest.fixture
def ax():
    return Figure().subplots()


def line(ax, label):
    return next(each for each in ax.lines if each.get_label() == label)


def names(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


@pytest.fixture(scope="module")
def forecast():
    """One stop each day, two days in three on the press."""
    stops = {
        "Asset": ["Press", "Press", "Saw"] * 120,
        "Start": pd.date_range("2024-01-01 08:00", periods=360),
        "Duration (h)": 0.01,
    }
    return forecast_failures(pd.DataFrame(stops), horizon=720)


def test_a_log_s_past_and_forecast_are_failures_per_horizon(forecast, ax):
    report.plot_forecast(forecast, ax)
    heights = [bar.get_height() for bar in ax.containers[0]]
    assert heights == pytest.approx([30] * len(heights), abs=1.5)
    assert list(line(ax, "Forecast").get_ydata()) == pytest.approx([30, 30], abs=1)
    band = ax.collections[-1].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == forecast.total[1]


def test_each_asset_s_forecast_stands_by_its_name(forecast, ax):
    draw_assets(forecast, ax)
    assert names(ax) == ["Press", "Saw"]
    assert list(ax.lines[0].get_xdata()) == pytest.approx([20, 10], abs=1)


def test_failures_among_running_units_grow_to_the_forecast(examples, ax):
    result = forecast_failures(examples / "bearings.csv", horizon=1000)
    ahead, expected = line(report.plot_forecast(result, ax), "Expected").get_data()
    assert (ahead[0], expected[0], ahead[-1]) == (0, 0, 1000)
    assert expected[-1] == pytest.approx(result.total[0])
    assert (np.diff(expected) > 0).all()


SEAL = {"Part": ["Seal"], "Rate (/h)": [0.002], "Lead time (h)": [1000], "Price": [10]}


def backorders(stock):
    return sum((count - stock) * stats.poisson.pmf(count, 2) for count in range(stock, 60))


def test_the_fill_rate_of_one_part_is_poisson(ax):
    curve, chosen = report.plot_spares(plan_spares(pd.DataFrame(SEAL), fill_rate=0.9), ax).lines
    value, filled = curve.get_data()
    assert filled == pytest.approx(stats.poisson.cdf(value / 10 - 1, 2))
    assert list(chosen.get_xydata()[0]) == pytest.approx([50, stats.poisson.cdf(4, 2)])


def test_a_budget_shows_backorders(ax):
    spares = plan_spares(pd.DataFrame(SEAL), budget=30)
    value, waiting = report.plot_spares(spares, ax).lines[0].get_data()
    assert list(waiting) == pytest.approx([backorders(round(each / 10)) for each in value])
    by_part = draw_backorders(spares, Figure().subplots())
    assert by_part.patches[0].get_width() == pytest.approx(backorders(3), abs=5e-4)


def test_each_group_s_line_has_its_own_shape_and_scale(ax):
    ages = {"Wear": [700, 820, 900, 990, 1100, 1250], "Dirt": [20, 150, 400, 900, 2500]}
    lines = [(age, "failed", site) for site, own in ages.items() for age in own]
    life = analyze_life(pd.DataFrame(lines, columns=["Time", "Status", "Site"]), by="Site")
    report.plot_groups(life, ax)
    for at, (site, own) in enumerate(ages.items()):
        shape, _, scale = stats.weibull_min.fit(own, floc=0)
        fitted, points = ax.lines[2 * at : 2 * at + 2]
        age = fitted.get_xdata()
        nearest = np.abs(np.log(age / scale)).argmin()
        assert fitted.get_label() == f"{site}: shape {shape:.3g}"
        assert list(points.get_xdata()) == own
        expected = shape * math.log(age[nearest] / scale)
        assert fitted.get_ydata()[nearest] == pytest.approx(expected, abs=1e-3)


@pytest.fixture(scope="module")
def advice():
    """The top is 0.2 × 0.5. The seal halves it for 100, and the motor leaves a fifth for 300."""
    tree = FaultTree({"top": Gate("and", ["a", "b"])}, {"a": 0.2, "b": 0.5})
    actions = {
        "Action": ["Seal", "Motor"],
        "Cost": [100, 300],
        "Target": ["a", "b"],
        "Efficiency": ["50%", "80%"],
    }
    return bbnrel.plan(tree, actions=pd.DataFrame(actions), budget=100)


def test_a_system_s_actions_are_their_drops_with_the_plan_in_green(advice, ax):
    draw_actions(advice, ax)
    assert names(ax) == ["Motor", "Seal (planned)"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.08, 0.05])
    assert to_hex(ax.patches[1].get_facecolor()) == to_hex(style.GREEN)


def test_a_system_s_curve_is_the_best_for_each_sum(advice, ax):
    curve, plan = draw_curve(advice, ax).lines
    assert list(curve.get_xdata()) == [0, 100, 300, 400]
    assert list(curve.get_ydata()) == pytest.approx([0.1, 0.05, 0.02, 0.01])
    assert list(plan.get_xydata()[0]) == pytest.approx([100, 0.05])


def test_a_system_is_drawn_as_the_plan_leaves_it(advice, ax):
    shown = " ".join(text.get_text() for text in draw_model(advice, ax).texts).split()
    assert sorted(word for word in shown if word[0].isdigit()) == ["0.05000", "0.1000", "0.5000"]
