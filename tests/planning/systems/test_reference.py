"""Figures from closed forms, from chains solved by other means, and from the literature."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import bbnrel
from bbnrel import rbd

HERE = Path(__file__).parent


@pytest.fixture
def plant(examples):
    return rbd.read_diagram(examples / "filling.yaml")


@pytest.fixture
def study(plant, examples):
    return bbnrel.plan(plant, actions=examples / "filling-actions.csv").study


def test_single_actions_on_the_plant(study):
    found = study.what_if_many([[], ["Second pump"], ["Better pump seal"]])
    assert found == pytest.approx([0.01195775697, 0.006064860886, 0.009002496021], rel=1e-9)


@pytest.mark.parametrize(
    ("budget", "after", "cost"),
    [
        (12000, 0.005519468170, 11000),
        (20000, 0.002540495034, 20000),
        (55000, 0.001064353791, 51000),
    ],
)
def test_plans_on_the_plant(study, budget, after, cost):
    plan = study.plan(budget)
    assert (plan.after, plan.cost, plan.gap) == (pytest.approx(after, rel=1e-9), cost, 0)
    improved = study.what_if(plan).model
    assert rbd.analyze(improved).unavailability == pytest.approx(after, rel=1e-9)


@pytest.mark.parametrize("how", [{"Set": "crews=2"}, {"Set": 2}, {"Copies": 2}])
def test_one_more_crew(plant, how):
    actions = pd.DataFrame([{"Action": "Hire", "Cost": 9, "Target": "crews", **how}])
    advice = bbnrel.plan(replace(plant, crews=1), actions=actions, budget=10)
    assert advice.before == pytest.approx(0.013788036974, rel=1e-9)
    assert advice.plan.after == pytest.approx(0.011978074923, rel=1e-9)
    assert advice.improved.crews == 2


@pytest.mark.parametrize(("crews", "output"), [(None, 0.950265230785), (1, 0.947861434106)])
def test_capacities_make_lost_output_the_objective(plant, crews, output):
    lines = [name for name in plant.blocks if name[-1].isdigit()]
    halved = {name: replace(plant.blocks[name], capacity=0.5) for name in lines}
    advice = bbnrel.plan(replace(plant, blocks={**plant.blocks, **halved}, crews=crews))
    assert advice.objective == "lost output"
    assert advice.before == pytest.approx(1 - output, rel=1e-9)
    assert advice.actions["targets"][0] == ["filler_2"]


@pytest.mark.parametrize(
    ("weight", "after"), [(170, 0.0299849977), (159, 0.0454351861), (191, 0.0136007996)]
)
def test_the_problem_of_fyffe_hines_and_lee(weight, after):
    actions = HERE / "fyffe-actions.csv"
    plan = bbnrel.plan(
        HERE / "fyffe.yaml", actions=actions, budget=130, limits={"weight": weight}
    ).plan
    assert (plan.after, plan.gap) == (pytest.approx(after, abs=1e-10), 0)
    lines = pd.read_csv(actions).set_index("Action").loc[plan.actions]
    assert lines["Cost"].sum() <= 130
    assert lines["Weight"].sum() <= weight
    assert lines["Group"].is_unique


def test_saving_and_payback(plant, examples):
    actions = examples / "filling-actions.csv"
    advice = bbnrel.plan(plant, actions=actions, budget=12000, downtime_cost=400)
    saving = (0.01195775697 - 0.005519468170) * 8760 * 400
    assert (advice.saving, advice.payback) == pytest.approx((saving, 11000 / saving))
    first = advice.actions.iloc[0]
    assert first["hours"] == pytest.approx((0.01195775697 - 0.006064860886) * 8760)
    assert first["payback"] == pytest.approx(7000 / (first["hours"] * 400))
    by_cost = advice.actions.sort_values("rank_per_cost")["name"].tolist()
    assert by_cost[:2] == ["Better pump seal", "Second pump"]
