"""The same questions, and the same fields in the answers, on every kind of model."""

import pickle

import pandas as pd
import pytest

import bbnrel
from bbnrel.scenario import run_scenarios

pytestmark = pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")
SYSTEMS = ["press.yaml", "filling.yaml", "compressor.yaml", "coolant.yaml"]
TOPS = {"coolant.yaml": "scrap"}


def priced(path):
    """Five of the usual trials, at costs of 1 to 5."""
    lines = bbnrel.plan(path, top=TOPS.get(path.name)).study.catalogue.lines[:5]
    return pd.DataFrame(
        {
            "Action": line.action,
            "Cost": cost,
            "Target": line.change.target,
            "Efficiency": line.change.efficiency,
            "Set": "; ".join(f"{key}={value}" for key, value in line.change.values.items()),
            "Copies": line.change.copies,
        }
        for cost, line in enumerate(lines, 1)
    )


@pytest.mark.parametrize("name", [*SYSTEMS, "loss", "share", "occurrence"])
def test_one_script_serves_every_model(examples, name):
    if name in SYSTEMS:
        path = examples / name
        advice = bbnrel.plan(path, actions=priced(path), top=TOPS.get(name))
    else:
        advice = bbnrel.plan(examples / "hose.csv", model=name, safety_first=False)
    study = pickle.loads(pickle.dumps(advice.study))
    assert (study.objective, study.before) == (advice.objective, advice.before)
    best = advice.actions.head(2)
    names = best["name"].tolist()
    assert study.what_if_many([[one] for one in names]) == pytest.approx(best["after"].tolist())
    both = study.what_if(names[::-1])
    assert (both.actions, both.cost) == (names, best["cost"].sum())
    assert both.after + both.drop == pytest.approx(study.before)
    plan = study.plan(both.cost, max_actions=2, limits={}, exclude=[], time_limit=30)
    assert plan.after <= both.after * (1 + 1e-12)
    assert study.what_if(plan).after == pytest.approx(plan.after)
    assert study.plan(target=plan.after * (1 + 1e-9)).cost <= plan.cost
    curve = study.curve()[["cost", "after", "gap", "actions"]]
    assert study.what_if_many(curve["actions"]) == pytest.approx(curve["after"].tolist())


def test_fewer_operating_hours_scale_every_yearly_figure(examples, run):
    files = examples / "filling.yaml", "--actions", examples / "filling-actions.csv"
    terms = "--target", "25h", "--downtime-cost", "400", "--hours-per-week", "84", "--json"
    found = run("plan", *files, *terms).json
    assert (found["hours_a_year"], found["plan"]["cost"]) == (4380, 11000)
    assert found["plan"]["saving"] == pytest.approx((0.01195775697 - 0.005519468170) * 4380 * 400)


@pytest.mark.parametrize(
    ("name", "hours"), [("filling.yaml", 0), ("filling.yaml", 169), ("press.yaml", 80)]
)
def test_operating_hours_that_cannot_be_used(examples, run, name, hours):
    result = run("plan", examples / name, "--hours-per-week", str(hours))
    assert (result.status, "--hours-per-week" in result.err) == (2, True)


def test_scenarios_on_dask_give_the_same_for_every_system(examples):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        for name in [*SYSTEMS, "dairy.yaml"]:
            actions = priced(examples / name)
            cases = [{"name": one, "apply": [one]} for one in actions["Action"]]
            cases.append({"name": "budgets", "sweep": {"budget": [2, 5]}})
            script = {"model": str(examples / name), "actions": actions, "scenarios": cases}
            if name in TOPS:
                script["top"] = TOPS[name]
            tasks = cluster.scheduler.n_tasks
            there = run_scenarios(script, scheduler=cluster.scheduler_address)
            assert there.scenarios.equals(run_scenarios(script).scenarios)
            assert cluster.scheduler.n_tasks > tasks


def test_a_limit_on_a_worksheet_can_be_changed_later(examples):
    lines = [
        {"Action": f"x{n}", "Row": n, "Cost": 1, "Efficiency": 0.5, "Hours": 4} for n in (2, 3)
    ]
    files = {"source": examples / "fmea.csv", "actions": pd.DataFrame(lines)}
    study = bbnrel.plan(**files, budget=2, limits={"Hours": 4}).study
    assert [len(study.plan(2, limits={"Hours": most}).actions) for most in (3, 4, 8)] == [0, 1, 2]
    with pytest.raises(bbnrel.InputError, match="read with no limit on 'Hours'"):
        bbnrel.plan(**files).study.plan(2, limits={"Hours": 4})


def test_trials_name_the_best_that_needs_no_second_part(examples, run):
    text = " ".join(run("plan", examples / "press.yaml").out.split())
    assert "the greatest, 50%, comes from 'Halve the failures of hand_in_tool'" in text


def test_one_copy_is_not_silently_no_change(examples):
    lines = pd.DataFrame([{"Action": "Add a pump", "Cost": 1, "Target": "pump", "Copies": 1}])
    with pytest.warns(bbnrel.InputWarning, match="write 2 for one more"):
        bbnrel.plan(examples / "filling.yaml", actions=lines)


def test_a_mission_that_is_sure_to_fail_asks_for_a_shorter_one(run, tmp_path):
    path = tmp_path / "line.yaml"
    path.write_text("blocks:\n  A: {rate: 0.01}\n  B: {rate: 0.02}\nsystem: series\n")
    assert "all but certain" in run("plan", path).out
    assert "all but certain" not in run("plan", path, "--time", 24).out
