import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

from bbnrel.life import analyze_life, fit_weibull
from bbnrel.report import plot_growth, plot_hazard, plot_survival, plot_weibull

AGES = [120.0, 340, 410, 700, 900]
SHAPE, _, SCALE = stats.weibull_min.fit(AGES, floc=0)
MODEL = stats.weibull_min(SHAPE, scale=SCALE)


def lines(plot, result):
    ax = plot(result, Figure().subplots())
    return {line.get_label(): line.get_xydata().T for line in ax.lines}


@pytest.fixture(params=["Life", "Weibull"])
def result(request):
    if request.param == "Weibull":
        return fit_weibull(AGES)
    return analyze_life(pd.DataFrame({"time": AGES, "status": "F"}))


def test_weibull_paper_has_hazens_positions_and_a_straight_line(result):
    drawn = lines(plot_weibull, result)
    assert drawn["Failures"][0] == approx(AGES)
    assert -np.expm1(-np.exp(drawn["Failures"][1])) == approx([0.1, 0.3, 0.5, 0.7, 0.9])
    ages, heights = drawn["Weibull"]
    assert heights == approx(SHAPE * np.log(ages / SCALE), abs=1e-3)


def test_the_hazard_is_density_over_reliability(result):
    ages, rates = lines(plot_hazard, result)["Weibull"]
    assert rates == approx(MODEL.pdf(ages) / MODEL.sf(ages), rel=1e-3)


def test_survival_steps_down_at_each_failure(result):
    drawn = lines(plot_survival, result)
    assert drawn["Kaplan-Meier"][0] == approx([0, *AGES, 900])
    assert drawn["Kaplan-Meier"][1] == approx([1, 0.8, 0.6, 0.4, 0.2, 0, 0])
    assert drawn["Weibull"][1] == approx(MODEL.sf(drawn["Weibull"][0]), rel=1e-3)


def test_growth_counts_the_failures_and_draws_the_power_law():
    table = pd.DataFrame({"time": [*AGES, 1000], "status": [*"FFFFFS"]})
    observed, fitted, steady = lines(plot_growth, analyze_life(table, repairable=True)).values()
    assert observed.tolist() == [[0, *AGES], [0, 1, 2, 3, 4, 5]]
    beta = 5 / np.log(1000 / np.array(AGES)).sum()
    assert fitted[1] == approx(5 * (fitted[0] / 1000) ** beta)
    assert steady[1] == approx(steady[0] / 200)


@pytest.mark.parametrize("plot", [plot_weibull, plot_hazard, plot_survival, plot_growth])
def test_a_wrong_type_names_the_right_one(plot):
    with pytest.raises(TypeError, match="a Life"):
        plot(AGES)
