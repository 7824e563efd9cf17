"""Lives from a log, and like assets pooled. The expected lives are those that made the log."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.life import analyze_life, fit_weibull
from bbnrel.maintenance import analyze_log, fit_lives, plan_maintenance

START, HOURS = datetime(2020, 1, 1), 9000
WINDOW = {"since": START, "until": START + timedelta(hours=HOURS, seconds=1)}
COSTS = "asset,cost_preventive,cost_corrective,quantity"


def fleet(scales, shape=3.0, seed=1):
    """A log's lines, and each life as (asset, hours, cause). A suspension has no cause."""
    rng, lines, lives = np.random.default_rng(seed), [], []
    for name, scale in scales.items():
        clock = 0
        while clock + (life := int(scale * rng.weibull(shape)) + 1) + 2 < HOURS:
            cause = str(rng.choice(["Leak", "Bearing"]))
            lives.append((name, life, cause if clock else ""))
            down = START + timedelta(hours=clock + life)
            lines.append(f"{name},{name[:4]} X,{down},{down + timedelta(hours=2)},{cause}")
            clock += life + 2
        lives.append((name, HOURS - clock, ""))
    return ["asset,Model,start,end,cause", *lines], lives


def expected(lives, prefix="", cause=None):
    chosen = [life for life in lives if life[0].startswith(prefix)]
    failed = [why == cause if cause else bool(why) for _, _, why in chosen]
    return approx(fit_weibull([hours for _, hours, _ in chosen], failed).parameters, rel=1e-5)


PLANT = {"Pump 1": 900, "Pump 2": 900, "Pump 3": 900, "Fans 1": 200, "Fans 2": 200}


def test_fits_by_asset_by_model_by_cause_and_by_pattern(csv):
    lines, lives = fleet(PLANT)
    log = analyze_log(csv(*lines), **WINDOW)
    assert fit_lives(log, by="asset").group_fits["Pump 2"].parameters == expected(lives, "Pump 2")
    assert fit_lives(log, by="Model").group_fits["Fans X"].parameters == expected(lives, "Fans")
    pumps = fit_lives(log, asset="pump*", by="cause")
    assert pumps.weibull.parameters == expected(lives, "Pump")
    assert pumps.group_fits["Leak"].parameters == expected(lives, "Pump", "Leak")
    assert fit_lives(log, failed="Leak").weibull.parameters == expected(lives, "", "Leak")


def test_pooling_unlike_assets_is_warned_of(csv):
    log = analyze_log(csv(*fleet(PLANT)[0]), **WINDOW)
    assert "not alike" in " ".join(each.problem for each in fit_lives(log).warnings)
    assert not fit_lives(log, asset="Pump*").warnings


@pytest.mark.parametrize(
    "header",
    ["Asset,Date,Duration (h),Type", "Asset,Date,Hours,Type", "Anlage,Datum,Ausfallzeit (h),Art"],
)
def test_life_never_fits_the_repair_times(run, csv, header):
    days = np.cumsum([0, 30, 41, 25, 37, 33, 28])
    lines = [f"A,{START + timedelta(int(day)):%F},{1 + day % 3},Corrective" for day in days]
    path = csv(header, *lines)
    assert 600 < run("life", path, "--json").json["weibull"]["scale"] < 1000
    with pytest.raises(InputError, match="downtime log"):
        analyze_life(path)
    told = run("life", path, "--column", "time=C", "--column", "status=none", "--json")
    assert told.json["weibull"]["scale"] < 3


def test_orders_of_one_day_end_one_life(csv):
    days = "01", "11", "11", "11", "16", "30"
    life = fit_lives(csv("date,asset", *(f"2025-01-{day},A" for day in days)))
    assert life.sample.time.tolist() == approx([240, 120, 336], abs=1e-3)


def test_renewals_reach_the_command(run, csv):
    hours = (0, "Leak"), (500, "Seal replaced"), (1400, "Leak"), (2000, "Seal replaced")
    lines = [f"{START + timedelta(hours=at)},0,{why}" for at, why in (*hours, (2700, "Leak"))]
    found = run("life", csv("start,downtime h,cause", *lines), "--renews", "Seal*", "--json").json
    assert found["weibull"]["shape"] == approx(
        fit_weibull([500, 900, 600, 700], [0, 1, 0, 1]).shape
    )


@pytest.mark.parametrize(("name", "is_guess"), [("Pump*", False), ("Pump", True), ("Pump X", True)])
def test_maintain_pools_a_fleet_and_dates_each_of_its_assets(csv, name, is_guess):
    lines, lives = fleet({f"Pump {number}": 2500 for number in range(8)})
    log = analyze_log(csv(*lines), **WINDOW)
    plan = plan_maintenance(csv(COSTS, f"{name},100,1000,", name="costs.csv"), log=log)
    assert list(plan.assets["name"]) == [f"Pump {number}" for number in range(8)]
    assert plan.assets[["shape", "scale"]].drop_duplicates().to_dict("records") == [expected(lives)]
    assert plan.schedule.groupby("asset")["date"].min().nunique() > 1
    assert any("taken to be the fleet" in each.problem for each in plan.warnings) == is_guess


def test_units_of_a_fleet_that_never_stopped_are_suspensions(csv):
    lines, lives = fleet({f"Pump {number}": 2500 for number in range(8)})
    log = analyze_log(csv(*lines), **WINDOW)
    plan = plan_maintenance(csv(COSTS, "Pump*,100,1000,10", name="costs.csv"), log=log)
    assert plan.assets["quantity"].tolist() == [1] * 8 + [2]
    fit = plan.assets[["shape", "scale"]].iloc[0].to_dict()
    assert fit == expected([*lives, *[("", HOURS, "")] * 2])


def cautions(csv, gaps):
    moments = [START + timedelta(hours=float(hour)) for hour in np.cumsum(gaps)]
    log = csv("asset,start,downtime min", *(f"P,{moment},1" for moment in moments))
    return plan_maintenance(csv(COSTS, "P,100,1000,", name="costs.csv"), log=log).assets["caution"][
        0
    ]


def test_maintain_warns_of_a_bad_fit(csv):
    rng = np.random.default_rng(3)
    assert "fits badly" in cautions(csv, np.tile([20, 2000], 40) * rng.uniform(0.9, 1.1, 80))
    assert cautions(csv, 500 * rng.weibull(2, 80)) == ""


def test_maintain_warns_of_a_mean_life_far_beyond_the_data(csv):
    rng = np.random.default_rng(3)
    gaps = np.where(np.arange(400) % 30 == 7, rng.uniform(5, 100, 400), 100)
    kinds = np.where(gaps < 100, "Breakdown", "Preventive")
    moments = [START + timedelta(hours=float(hour)) for hour in np.cumsum(gaps)]
    log = csv("asset,start,downtime min,type", *map("P,{},1,{}".format, moments, kinds))
    plan = plan_maintenance(csv(COSTS, "P,1,9,", name="costs.csv"), log=log, renews="Preventive")
    assert "far beyond" in plan.assets["caution"][0]
