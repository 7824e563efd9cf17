import itertools
import json
import pickle
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bbnrel import InputError
from bbnrel.cli.main import main
from bbnrel.maintenance import analyze_log, plan_spares
from bbnrel.report import save

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")


def table(means, prices):
    names = [f"P{at}" for at in range(len(means))]
    return pd.DataFrame({"part": names, "rate": means, "lead_time": 1, "price": prices})


def problems(result):
    return " ".join(warning.problem for warning in result.warnings)


def test_a_mean_demand_of_three_needs_seven_for_95_per_cent(csv):
    result = plan_spares(csv("part,rate,quantity,lead_time", "Seal,0.001,6,500"))
    [part] = result.parts.to_dict("records")
    assert (part["stock"], result.warnings) == (7, ())
    assert part["fill_rate"] == pytest.approx(0.96649, abs=5e-6)


def test_a_budget_buys_the_known_best_stock():
    result = plan_spares(table([1, 3, 1.8, 2], [200, 100, 300, 250]), budget=1500)
    assert result.parts["stock"].tolist() == [1, 5, 1, 2]
    assert result.backorders == pytest.approx(2.009140, abs=5e-7)


@pytest.mark.parametrize("seed", range(10))
def test_a_budget_and_its_curve_agree_with_trying_every_stock(seed):
    rng = np.random.default_rng(seed)
    means, prices = rng.uniform(0.05, 2, 4), rng.uniform(50, 300, 4).round(2)
    budget = float(rng.integers(0, 600))
    stocks = np.array(list(itertools.product(range(13), repeat=4)))
    demands = np.arange(60)
    waiting = np.maximum(demands - np.arange(13)[:, None], 0)
    backorders = sum(
        (waiting @ stats.poisson.pmf(demands, mean))[stocks[:, at]] for at, mean in enumerate(means)
    )
    result = plan_spares(table(means, prices), budget=budget)
    assert result.cost <= budget
    assert result.backorders == pytest.approx(backorders[stocks @ prices <= budget].min())
    for point in result.curve.query("cost <= 600").itertuples():
        best = np.where(stocks @ prices <= point.cost + 1e-6, backorders, np.inf).argmin()
        assert point.backorders == pytest.approx(backorders[best])
        filled = np.average(stats.poisson.cdf(stocks[best] - 1, means), weights=means)
        assert point.fill_rate == pytest.approx(filled)


def test_a_part_with_no_demand_gets_no_stock():
    for goal in ({}, {"budget": 1e9}):
        parts = plan_spares(table([0, 1], [5, 5]), **goal).parts
        assert parts.loc[0, ["stock", "fill_rate", "backorders"]].tolist() == [0, 1, 0]
    assert plan_spares(table([0], [5]), budget=10).units == 0


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Part,Failure rate (/year),Qty,Lead time (months)", "A,6,3,2"),
        ("part,rate_per_year,quantity,lead_time_days", "A,5,3,73"),
        ("Part,Failures per month,Installed,Lead time", "A,1,1,3 months"),
        ("Part,Failure rate (FPMH),Installed,Delivery time (h)", "A,1000,6,500"),
        ("Part,MTBF (h),Installed,Lead time (working days)", "A,168,3,5"),
        ("Material,Annual usage,Installed,Lead time (months)", "A,36,99,1"),
        ("Ersatzteil;Jahresverbrauch;Lieferzeit (Monate)", "A;24;1,5"),
    ],
)
def test_units_are_honoured(csv, header, line):
    result = plan_spares(csv(header, line))
    assert (result.parts["demand"][0], result.warnings) == (pytest.approx(3), ())


def test_only_rates_per_hour_follow_the_operating_hours(csv):
    for unit, rate, demand in (("/h", 1 / 168, 0.5), ("/week", 1, 1)):
        file = csv(f"part,rate ({unit}),lead time (weeks)", f"A,{rate},1")
        assert plan_spares(file, hours_per_week=84).parts["demand"][0] == pytest.approx(demand)


def test_a_unit_on_one_side_only_is_not_guessed_in_silence(csv):
    assert "read as per hour" in problems(plan_spares(csv("part,rate,lead time (d)", "A,.01,9")))
    assert "read as hours" in problems(plan_spares(csv("part,mtbf (h),lead time", "A,900,9")))


def test_a_rate_from_few_failures_needs_more_stock(csv):
    lines = "Known,0.003,,,1000", "Few,,1,500,1000", "Many,,3000,1000167,1000", "None,,0,500,1000"
    parts = plan_spares(csv("part,rate,failures,hours,lead_time", *lines)).parts
    few, none = stats.nbinom(1.5, 1 / 3), stats.nbinom(0.5, 1 / 3)
    assert parts["stock"].tolist() == [7, few.ppf(0.95) + 1, 7, none.ppf(0.95) + 1]
    assert parts["stock"][1] > 7
    assert parts["fill_rate"][1] == pytest.approx(few.cdf(parts["stock"][1] - 1))


def log_of(events):
    start = datetime(2024, 1, 1, 0, 1)
    lines = [(asset, start + timedelta(days=day), "1 s", cause) for asset, day, cause in events]
    log = pd.DataFrame(lines, columns=["asset", "start", "duration", "cause"])
    return analyze_log(log, since="2024-01-01", until=start + timedelta(days=400))


def test_rates_come_from_a_log_by_asset_or_by_cause(csv):
    events = [("Pump", day, "Seal leak") for day in range(5, 400, 40)]
    events += [("Fan", 90, "Seal worn"), ("Fan", 200, "Belt"), ("Fan", 200, "Guard")]
    lines = "pump,,2", "Seal,seal*,2", "Belt,,1", "Guard,,1", "Rotor,,1"
    file = csv("part,cause,quantity,lead time (days)", *(f"{line},40" for line in lines))
    result = plan_spares(file, log=log_of(events))
    assert result.parts["failures"].tolist() == [10, 11, 1, 1, 0]
    assert result.parts["demand"].tolist() == pytest.approx([2.1, 1.15, 0.15, 0.15, 0.05], rel=1e-3)
    [warning] = result.warnings
    assert (warning.place.line, "no asset or cause" in warning.problem) == (6, True)


def test_failures_in_bursts_earn_a_warning(csv):
    file = csv("part,lead time (days)", "Pump,10")
    bursts = [("Pump", 100 * burst + at / 2, "Leak") for burst in range(4) for at in range(10)]
    assert "bursts" in problems(plan_spares(file, log=log_of(bursts)))
    steady = [("Pump", day, "Leak") for day in range(0, 400, 10)]
    assert not plan_spares(file, log=log_of(steady)).warnings


@pytest.mark.parametrize(
    ("lines", "goal", "line", "words"),
    [
        (("part,rate", "A,1"), {}, 1, "lead_time"),
        (("part,rate,lead_time", "A,1,5", "B,1,"), {}, 3, "no lead time"),
        (("part,rate,lead_time", "A,1,0"), {}, 2, "no lead time"),
        (("part,rate,lead_time", "A,1,4-6 weeks"), {}, 2, "4-6"),
        (("part,rate (/h),lead_time", "A,1,4 weeks", "B,1,5"), {}, 3, "no unit"),
        (("part,rate (/year),lead_time", "A,1,30"), {}, 1, "names no unit"),
        (("part,rate (/1000 km),lead_time", "A,1,30"), {}, 1, "not known"),
        (("part,rate,lead_time", "A,-1,5"), {}, 2, "cannot be -1"),
        (("part,rate,lead_time", "A,,5"), {}, 2, "no rate"),
        (("part,lead_time", "A,5"), {}, 1, "how often"),
        (("part,mtbf,lead_time", "A,0,5"), {}, 2, "has 0"),
        (("part,rate,lead_time", "A,1e9,1e9"), {}, 2, "limit"),
        (("part,rate,quantity,lead_time", "A,1,1.5,5"), {}, 2, "whole number"),
        (("part,rate,lead_time", "A,1,5", "a,1,5"), {}, 3, "already"),
        (("part,rate,lead_time", "A,1,5"), {"budget": 9}, 1, "prices"),
        (("part,rate,lead_time,price", "A,1,5,0"), {"budget": 9}, 2, "no price"),
        (("part,rate,lead_time,price", "A,1e8,1,1"), {"budget": 1e9}, None, "limit"),
        (("part,rate,lead_time", "A,1,5"), {"fill_rate": 95}, None, "0.95"),
        (("part,rate,lead_time", "A,1,5"), {"fill_rate": 0.9, "budget": 9}, None, "not both"),
    ],
)
def test_bad_input_is_an_error_with_its_place(csv, lines, goal, line, words):
    with pytest.raises(InputError, match=words) as caught:
        plan_spares(csv(*lines), **goal)
    assert caught.value.place.line == line


def test_the_command_and_the_outputs(csv, tmp_path, capsys):
    file = csv("part,rate,lead_time,price,on hand", "<b>A,3,1,10,2", "Total,,,10,")
    assert main(["spares", str(file), "--json"]) == 0
    [part] = json.loads(capsys.readouterr().out)["parts"]
    assert (part["stock"], part["change"]) == (7, 5)
    assert part["fill_rate_on_hand"] == pytest.approx(stats.poisson.cdf(1, 3))
    result = pickle.loads(pickle.dumps(plan_spares(file, budget=50)))
    assert "&lt;b&gt;A" in result._repr_html_()
    for name in ("stock.html", "stock.xlsx"):
        save(result, tmp_path / name)
    assert pd.read_excel(tmp_path / "stock.xlsx", "Stock", engine="openpyxl")["Stock"].tolist() == [
        5
    ]
    assert "<b>A" not in (tmp_path / "stock.html").read_text(encoding="utf-8")


def test_a_stored_table_opens(stored):
    result = plan_spares(stored.with_name("v1.1") / "spares.csv")
    assert result.parts["demand"].tolist() == pytest.approx([3, 2, 1, 1])
    assert result.warnings == ()


def test_the_report_says_what_a_little_more_budget_buys(csv, run):
    file = csv("part,rate,lead_time,price", "Drive,0.2,1,1000")
    out = run("spares", file, "--budget", 950).out
    assert "A budget of 1,000 would leave 0.019" in out
    assert "waits for a delivery: Drive" in out
