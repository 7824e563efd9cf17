import math
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import integrate

from bbnrel import report
from bbnrel.maintenance import analyze_log, plan_maintenance


def draw(plot, result):
    return plot(result, Figure().subplots())


def bars(ax):
    names = [label.get_text() for label in ax.get_yticklabels()]
    return dict(zip(names, (bar.get_width() for bar in ax.containers[0]), strict=True))


@pytest.fixture
def log():
    lines = [
        ("Saw", "2024-01-02 08:00", 6, "Jam"),
        ("Fan", "2024-01-04 08:00", 24, "Belt"),
        ("Saw", "2024-01-07 08:00", 6, "Jam"),
    ]
    table = pd.DataFrame(lines, columns=["asset", "start", "downtime h", "cause"])
    return analyze_log(table, since="2024-01-01", until="2024-01-10")


@pytest.fixture
def plan():
    costs = {"asset": ["Fan"], "cost_preventive": 1, "cost_corrective": 50}
    table = pd.DataFrame({**costs, "shape": 2, "scale": 250})
    return plan_maintenance(table, reliability=1 / math.e, start="2026-01-01", days=25)


def test_downtime_by_cause(log):
    assert bars(draw(report.plot_downtime, log)) == approx({"Belt": 24, "Jam": 12})


def test_time_lost_is_called_so(log):
    ax = draw(report.plot_availability, log)
    assert bars(ax) == approx({"Fan": 24 / 240, "Saw": 12 / 240})
    assert "Time lost" in ax.get_title()


def test_failures_step_up_on_their_dates(log):
    saw = draw(report.plot_failures, log).lines[0]
    assert saw.get_label() == "Saw"
    assert list(saw.get_xdata()[1:3]) == [datetime(2024, 1, 2, 8), datetime(2024, 1, 7, 8)]
    assert list(saw.get_ydata()) == [0, 1, 2, 2]


def test_the_cost_curve_is_a_share_of_running_to_failure(plan):
    def survives(age):
        return np.exp(-((age / 250) ** 2))

    _, curve, chosen = draw(report.plot_intervals, plan).lines
    assert chosen.get_xdata() == approx([250])
    for age, share in [*curve.get_xydata()[::100], *chosen.get_xydata()]:
        rate = (50 - 49 * survives(age)) / integrate.quad(survives, 0, age)[0]
        assert share == approx(rate / (50 / (250 * math.gamma(1.5))))


def test_the_schedule_marks_each_date(plan):
    (line,) = draw(report.plot_schedule, plan).lines
    assert list(line.get_xdata()) == [date(2026, 1, 11), date(2026, 1, 21)]


def test_a_wrong_type_names_the_right_one(log, plan):
    with pytest.raises(TypeError, match="MaintenancePlan"):
        report.plot_schedule(log)
    with pytest.raises(TypeError, match="Mtbf"):
        report.plot_downtime(plan)
