import pickle
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log, plan_maintenance
from bbnrel.maintenance.lives.renewals import LogLives

# Invented: a seal that is replaced every 1,500 hours, unless it leaks first.
PM_LOG = Path(__file__).parent / "pm-log.csv"
COSTS = pd.DataFrame({"asset": ["P1"], "cost_preventive": 500, "cost_corrective": 10_000})
HEADER = "asset,cost_preventive,cost_corrective,shape,scale"


def test_renewals_show_the_wear_out(run, csv):
    costs = csv("asset,cost_preventive,cost_corrective", "P1,500,10000")
    found = run("maintain", costs, "--log", PM_LOG, "--renews", "Seal replaced", "--json").json
    assert found["assets"][0]["shape"] == approx(3.37, abs=0.02)
    assert found["assets"][0]["interval"] == approx(673, rel=0.01)
    assert found["warnings"] == []
    blind = run("maintain", costs, "--log", PM_LOG)
    assert '--renews "Seal replaced"' in blind.err
    assert "to failure" not in blind.out


@pytest.mark.parametrize("text", ["Dichtung getauscht", "Job 17", ""])
def test_ignored_renewals_are_found_by_their_words_or_their_times(text):
    log = pd.read_csv(PM_LOG).replace("Seal replaced", text)
    plan = plan_maintenance(COSTS, log=log)
    assert plan.assets["reason"][0] == "planned replacements ignored"
    assert f"renews={text or 'Preventive'!r}" in plan.warnings[-1].mend


def test_the_user_can_say_that_no_stop_renews():
    plan = plan_maintenance(COSTS, log=PM_LOG, renews="none")
    assert plan.assets["shape"][0] == approx(1.42, abs=0.01)
    assert (plan.assets["reason"][0], plan.warnings) == ("wear-out not shown", ())


def test_renewals_count_however_the_log_sorted_them():
    table = pd.read_csv(PM_LOG)
    cancelled = table.iloc[[2]].assign(start="2018-06-01 08:00:00", end="2018-06-01 09:00:00")
    logs = (
        analyze_log(table, only=["Seal leak"]),
        analyze_log(table.drop(columns="type")),
        analyze_log(pd.concat([table, cancelled.assign(type="Cancelled")])),
        analyze_log(table.assign(cause="Seal replaced")),
    )
    for log in logs:
        plan = plan_maintenance(COSTS, log=log, renews="*replaced")
        assert plan.assets["shape"][0] == approx(3.37, abs=0.02)


def test_a_text_that_the_log_lacks_is_refused(csv):
    with pytest.raises(InputError, match="Did you mean 'Seal replaced'"):
        plan_maintenance(COSTS, log=PM_LOG, renews="Seal replace")
    with pytest.raises(InputError, match="for a log"):
        plan_maintenance(csv(HEADER, "A,1,5,2,900"), renews="PM")
    with pytest.raises(TypeError, match="analyze_log"):
        plan_maintenance(COSTS, log=3)


@given(
    st.lists(st.tuples(st.integers(1, 50), st.sampled_from(["Leak", "PM", "Lunch"])), max_size=12)
)
def test_lives_agree_with_walking_through_the_log(steps):
    zero, clock, age, lines, expected = datetime(2024, 1, 1), 0, 0, [], []
    for hours, cause in [(7, "PM"), *steps]:
        clock, age = clock + hours, age + hours
        lines.append((zero + timedelta(hours=clock), 2, cause))
        clock += 2
        if cause != "Lunch":
            expected.append((age, cause == "Leak"))
            age = 0
    expected.append((age + 5, False))
    table = pd.DataFrame(lines, columns=["start", "downtime h", "cause"])
    log = analyze_log(table, since=zero, until=zero + timedelta(hours=clock + 5, seconds=1))
    data = LogLives(log.observed, ["PM"]).of_asset(0).data
    assert data.time == approx([age for age, _ in expected], abs=1e-3)
    assert data.failed.tolist() == [failed for _, failed in expected]


def test_a_quantity_multiplies_the_saving_and_the_scheduled_cost(csv):
    lines = [f"{name},500,5000,3,2000,{n}" for name, n in zip("ABC", ("", 12, "some"), strict=True)]
    plan = plan_maintenance(csv(f"{HEADER},Qty", *lines))
    savings = plan.assets["yearly_saving"]
    assert np.array(savings / savings[0]) == approx([1, 12, 1])
    assert plan.schedule["cost"][:3].tolist() == [500, 6000, 500]
    assert [warning.place.line for warning in plan.warnings] == [4]


def test_a_column_that_would_change_the_plan_is_named(csv):
    plan = plan_maintenance(csv(f"{HEADER},Downtime cost,Notes", "A,1,5,2,900,70,new"))
    assert [each.problem for each in plan.warnings] == ["The column 'Downtime cost' is not read"]


def test_the_answers_name_the_asset_and_what_is_overdue(run, csv):
    costs = csv(f"{HEADER},last_replaced", "Fan,1,50,2,240,2025-01-01")
    flags = "--start", "2025-06-01", "--reliability", 0.3678
    assert "Overdue on 2025-06-01: Fan (since 2025-01-11)." in run("maintain", costs, *flags).out
    log = csv("asset,start,downtime h", "Fan,2024-03-01 08:00,1", "Saw,2024-03-09 08:00,3")
    assert "Most downtime: Saw, with 3 h in 1 failure." in run("mtbf", log).out


def test_results_pickle_and_show_themselves():
    log = analyze_log(PM_LOG, timezone="Europe/Tallinn")
    for result in (log, plan_maintenance(COSTS, log=log)):
        copy = pickle.loads(pickle.dumps(result))
        pd.testing.assert_frame_equal(copy.assets, result.assets)
        assert len(repr(copy)) < 100
        assert "P1" in copy._repr_html_()
        with pytest.raises(AttributeError):
            copy.warnings = ()
