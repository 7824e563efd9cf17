import json
import math
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log, plan_maintenance
from bbnrel.maintenance.intervals import costs
from bbnrel.maintenance.intervals.replacement import Item
from bbnrel.maintenance.schedule import dating

HEADER = "asset,cost_preventive,cost_corrective,shape,scale"
STORED = Path(__file__).parents[2] / "stored" / "v1"


def integrated_cost_rate(item, interval):
    def survives(age):
        return math.exp(-((age / item.scale) ** item.shape))

    cost = item.cost_corrective - (item.cost_corrective - item.cost_preventive) * survives(interval)
    return cost / integrate.quad(survives, 0, interval)[0]


@given(st.floats(1.5, 8), st.floats(1, 1e6), st.floats(3, 500))
def test_the_best_interval_is_the_minimum_of_the_integrated_cost(shape, scale, ratio):
    item = Item(shape, scale, 1, ratio)
    best = item.best_interval()
    assert item.cost_rate(best) == approx(integrated_cost_rate(item, best))
    assert item.cost_rate(best) < min(integrated_cost_rate(item, best * k) for k in (0.97, 1.03))


@pytest.mark.parametrize("line", ["A,1,5,1,900", "A,1,5,0.7,900", "A,5,5,3,900", "A,4,5,1.2,900"])
def test_running_to_failure_is_advised_where_replacing_cannot_pay(run, csv, line):
    asset = run("maintain", csv(HEADER, line), "--json").json["assets"][0]
    _, _, cost, shape, scale = line.split(",")
    mean = stats.weibull_min(float(shape), scale=float(scale)).mean()
    assert (asset["interval"], asset["cost_rate"]) == (None, approx(float(cost) / mean))


def test_a_target_sets_the_interval_but_only_with_wear_out(csv):
    worn, steady = plan_maintenance(
        csv(HEADER, "A,1,5,2,900", "B,1,5,1,900"), reliability=0.9
    ).advice
    assert stats.weibull_min.sf(worn.interval, 2, scale=900) == approx(0.9)
    assert steady.interval is None


def test_a_scale_that_is_no_time_is_refused(csv):
    with pytest.raises(InputError, match="not in running hours"):
        plan_maintenance(csv(f"{HEADER} (cycles)", "A,1,5,2,900"))


def test_costs_that_look_swapped_are_pointed_out(csv):
    assert "costs less" in str(plan_maintenance(csv(HEADER, "A,5,1,2,900")).warnings[0])


def test_the_saving_and_the_dates_follow_the_operating_hours(csv):
    # R = 1/e is reached at the scale: 400 running hours, which are ten weeks of 40.
    path = csv(f"{HEADER},last_replaced", "A,1,50,2,400,2025-12-25", "B,1,50,2,400,2025-01-01")
    options = {"reliability": 1 / math.e, "hours_per_week": 40, "days": 100}
    result = plan_maintenance(path, start="2026-01-01 12:00", **options)
    first = result.advice[0]
    saved = 50 / (400 * math.gamma(1.5)) - integrated_cost_rate(first.item, 400)
    assert first.yearly_saving == approx(saved * 40 * 365 / 7)
    assert result.schedule[["date", "asset", "note"]].values.tolist() == [
        [date(2026, 1, 1), "B", "overdue"],
        [date(2026, 3, 5), "A", ""],
        [date(2026, 3, 12), "B", ""],
    ]


def from_gaps(gaps):
    """Plan for an asset that fails after each of these running times, and is down for an hour."""
    starts = [
        datetime(2020, 1, 1, 1) + timedelta(hours=h) for h in np.cumsum(np.add([0, *gaps], 1.0))
    ]
    log = analyze_log(pd.DataFrame({"asset": "A", "start": starts, "downtime h": 1}))
    table = pd.DataFrame({"asset": ["a"], "cost_preventive": 1, "cost_corrective": 9})
    return plan_maintenance(table, log=log)


def lives(shape, size=30):
    ordered = stats.weibull_min.ppf((np.arange(size) + 0.5) / size, shape, scale=500)
    return ordered[np.arange(size) * 7 % size]


def test_a_log_is_fitted_as_scipy_fits_its_gaps():
    result = from_gaps(lives(3))
    shape, _, scale = stats.weibull_min.fit(lives(3), floc=0)
    assert (result.advice[0].shape, result.advice[0].scale) == approx((shape, scale), rel=1e-4)
    assert result.advice[0].interval < scale
    assert result.warnings == ()


def test_a_shape_above_one_is_not_enough_unless_its_bounds_are():
    advice = from_gaps(lives(1.15)).advice[0]
    assert advice.shape_lower < 1 < advice.shape
    assert (advice.interval, advice.reason) == (None, "wear-out not shown")


@pytest.mark.parametrize(
    ("gaps", "doubt", "replaces"),
    [
        (np.linspace(900, 100, 60), "rate is rising", True),
        (lives(4, 8), "too few failures", True),
        ([500, 501, 499], "too few failures", False),
    ],
)
def test_an_unsound_fit_earns_a_warning(gaps, doubt, replaces):
    result = from_gaps(gaps)
    assert doubt in result.warnings[0].problem
    assert (result.advice[0].interval is not None) is replaces


def test_names_that_the_log_and_the_costs_do_not_share_are_reported(csv, examples):
    path = csv("asset,pm cost,failure cost", "Saw 410,1,9")
    result = plan_maintenance(path, log=analyze_log(examples / "downtime.csv"))
    assert "Did you mean 'Saw 401'" in str(result.warnings[0])
    assert "No costs are given" in str(result.warnings[1])


def test_a_log_and_costs_give_a_dated_workbook(run, examples, tmp_path):
    files = examples / "costs.csv", "--log", examples / "downtime.csv"
    outputs = "-o", tmp_path / "plan.xlsx", "-o", tmp_path / "plan.html"
    found = run("maintain", *files, "--hours-per-week", 120, "--json", *outputs).json
    # The example was drawn with shapes of 2.8, 1, 2.6, 0.9 and 3.2.
    assert [bool(asset["interval"]) for asset in found["assets"]] == [
        True,
        False,
        True,
        False,
        True,
    ]
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values]
    dates = [cell.date().isoformat() for cell in cells if isinstance(cell, datetime)]
    assert dates == [entry["date"] for entry in found["schedule"]] != []


def test_messages_about_the_log_name_its_own_flags(run, csv, examples):
    assert "--log-column" in run("maintain", examples / "costs.csv", "--log", csv("a,b", "1,2")).err


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["A,1,5,,"], "log='FILE'"),
        (["A,1,5,2,"], "go together"),
        (["A,,5,2,9"], "cell B2.*blank"),
        (["A,0,5,2,9"], "cannot be 0"),
        (["A,1,5,2000,9"], "from 0.05 to 1000"),
        ([",1,5,2,9"], "no name"),
        (["A,1,5,2,9", "a,1,5,2,9"], "already in line 2"),
    ],
)
def test_mistakes(csv, lines, message):
    with pytest.raises(InputError, match=message):
        plan_maintenance(csv(HEADER, *lines))


def test_a_line_of_totals_is_no_asset(csv):
    result = plan_maintenance(csv(HEADER, "A,1,5,2,900", "Total,1,5,2,900"))
    assert (len(result.advice), result.warnings[0].place.line) == (1, 3)


def test_limits(csv, monkeypatch):
    path = csv(HEADER, "A,1,5,2,9", "B,1,5,2,9")
    monkeypatch.setattr(dating, "MAX_SCHEDULE", 10)
    result = plan_maintenance(path)
    assert (len(result.schedule), "first 5" in result.warnings[0].problem) == (10, True)
    monkeypatch.setattr(costs, "MAX_ASSETS", 1)
    with pytest.raises(InputError, match="limit"):
        plan_maintenance(path)


def test_a_stored_table_of_costs():
    result = plan_maintenance(STORED / "costs.csv", start="2026-01-01")
    assert result.advice[0].interval == approx(24 * 100 * math.sqrt(-math.log(0.9)))
    assert result.schedule["date"][0] == date(2026, 1, 2)


def test_the_corpus_cases_without_a_file(run, csv, corpus):
    for case in json.loads((corpus / "life" / "expected.json").read_text()):
        if case["kind"] == "age_replacement":
            line = "A,{cost_pm},{cost_cm},{shape},{scale}".format(**case)
            found = run("maintain", csv(HEADER, line), "--json").json["assets"][0]
            for key in ("interval", "cost_rate", "run_to_failure_cost_rate"):
                assert found[key] == approx(case[key], rel=1e-6)
        elif case["kind"] == "mtbf_bounds":
            words = "--hours {total_time} --failures {failures} --confidence {confidence}"
            total = run("mtbf", *words.format(**case).split(), "--json").json["total"]
            keys = "mtbf", "lower_two_sided", "upper_two_sided", "lower_one_sided"
            found = [total["mtbf"], *total["mttf_bounds"], total["mttf_at_least"]]
            assert found == [case[key] and approx(case[key], rel=case["rel_tol"]) for key in keys]
