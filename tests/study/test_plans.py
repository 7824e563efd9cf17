import random
from types import SimpleNamespace
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel
from bbnrel.decision.plans import Planner
from bbnrel.decision.request import Request
from tests.study.reference import CODES, MODELS, Plant, plants

# With no room for the dynamic program, plans come from the mixed-integer one.
both_solvers = pytest.mark.parametrize("room", [200, 0], ids=["front", "program"])
SCOPES = st.sampled_from(["row", "cause"])


def solver(room):
    return patch("bbnrel.decision.solvers.front._MOST_ACTIONS", room)


@both_solvers
@settings(max_examples=60)
@given(plants(least_actions=3), MODELS, SCOPES, st.integers(0, 1200), st.data())
def test_a_budget_against_brute_force(room, plant, model, scope, budget, data):
    most = data.draw(st.none() | st.integers(0, 4))
    names = st.sampled_from(list(plant.actions))
    exclude = data.draw(st.lists(names, max_size=1))
    rivals = data.draw(st.lists(st.lists(names, min_size=2, max_size=3, unique=True), max_size=2))
    allowed = [
        chosen
        for chosen in plant.subsets(model, scope)
        if plant.cost(chosen) <= budget
        and (most is None or len(chosen) <= most)
        and not set(exclude) & set(chosen)
        and all(len(set(group) & set(chosen)) < 2 for group in rivals)
    ]
    best = min(plant.top(model, chosen, scope) for chosen in allowed)
    ties = [c for c in allowed if plant.top(model, c, scope) <= best + 1e-14 * plant.top(model)]
    with solver(room):
        study = plant.study(model=model, action_scope=scope)
        plan = study.plan(budget, max_actions=most, exclude=exclude, exclusive=rivals)
    assert set(plan.actions) in map(set, allowed)
    assert plan.top_after == approx(best, abs=1e-11 * plant.top(model))
    assert (plan.cost, plan.gap) == (approx(min(map(plant.cost, ties))), 0)
    assert plan.by_rpn.top_after >= plan.top_after * (1 - 1e-9)
    assert plan.by_rpn.cost <= budget


@both_solvers
@given(plants(least_actions=3), MODELS, st.floats(0.5, 1.01))
def test_a_target_against_brute_force(room, plant, model, part):
    target, subsets = plant.top(model) * part * (1 + 1e-10), plant.subsets(model)
    reaching = [chosen for chosen in subsets if plant.top(model, chosen) <= target]
    with solver(room):
        plan = plant.study(model=model).plan(target=target)
    assert plan.reached == bool(reaching)
    if reaching:
        assert plan.top_after <= target
        assert plan.cost == approx(min(map(plant.cost, reaching)))
    else:
        assert plan.top_after == approx(min(plant.top(model, chosen) for chosen in subsets))
        assert "out of reach" in str(plan.warnings[-1])


@settings(max_examples=20)
@given(plants(least_actions=2), MODELS)
def test_the_curve_gives_the_best_for_each_sum(plant, model):
    curve, subsets = plant.study(model=model).curve(), plant.subsets(model)
    assert curve["cost"].is_monotonic_increasing
    for chosen in subsets:
        affordable = curve[curve["cost"] <= plant.cost(chosen) + 1e-9]
        assert affordable["top_after"].min() <= plant.top(model, chosen) * (1 + 1e-9)
    for names, top in zip(curve["actions"], curve["top_after"], strict=True):
        assert top == approx(plant.top(model, names))


def large_plant(count):
    draw = random.Random(count)
    rows = [(draw.choice(CODES), *draw.choices(range(2, 11), k=3)) for _ in range(count)]
    actions = {f"A{n}": (draw.randint(100, 9000), {n: draw.random()}) for n in range(count)}
    return Plant(rows, actions)


@pytest.mark.parametrize("model", ["share", "occurrence"])
def test_the_two_solvers_agree_beyond_brute_force(model):
    study = large_plant(50).study(model=model)
    exact = study.plan(60_000)
    with solver(0):
        assert study.plan(60_000).actions == exact.actions
        assert study.plan(target=exact.top_after).cost == exact.cost
        curve = study.curve()
    for cost, top in zip(curve["cost"], curve["top_after"], strict=True):
        best = study.plan(cost)
        assert best.top_after <= top <= best.top_after + 1e-2 * best.drop


def test_a_time_limit_gives_a_plan_and_an_honest_gap():
    study = large_plant(220).study()
    hurried, best = study.plan(200_000, time_limit=0), study.plan(200_000)
    assert 0 < hurried.cost <= 200_000
    assert (best.gap, best.warnings) == (0, ())
    assert 0 < hurried.gap < 1
    assert best.drop * (1 - hurried.gap) <= hurried.drop <= best.drop
    assert "time limit" in str(hurried.warnings[0])


def test_highest_rpn_first_is_beaten():
    rows = [("1D", 10, 5, 5), ("3B", 8, 5, 5), ("3B", 8, 5, 5)]
    plan = Plant(rows, {"A": (2, {0: 0.5}), "B": (1, {1: 0.5}), "C": (1, {2: 0.5})}).study().plan(2)
    assert (plan.actions, plan.by_rpn.actions) == (["B", "C"], ["A"])


def test_forced_actions_count_against_the_budget(examples):
    study = bbnrel.analyze(examples / "fmea.csv")
    valve = "Fit a monitored safety valve"
    plan = study.plan(7300, force=[valve])
    assert plan.actions == [valve, "Highlight the chamfer angle on the route card"]
    assert "Poka-Yoke" not in study.plan(1e5, force=valve, exclusive=[[valve, "Poka-Yoke"]]).actions


def test_an_action_with_no_cost_is_not_free(sheet):
    study = bbnrel.analyze(sheet("1,Leak,1D,8,4,5,Dear,,8,1,5", "2,Gap,3B,3,4,5,Known,10,3,2,5"))
    plan = study.plan(1000)
    assert plan.actions == ["Known"]
    assert "'Dear'" in str(plan.warnings[0])
    assert "max_actions=" in str(plan.warnings[0])
    counted = study.plan(max_actions=1)
    assert (counted.actions, counted.cost, counted.warnings) == (["Dear"], None, ())


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({}, "needs a limit"),
        ({"budget": 5, "force": ["A"]}, "more than the budget"),
        ({"budget": 50, "force": ["A"], "exclude": ["A"]}, "also ruled out"),
        ({"budget": 50, "force": ["A", "B"], "exclusive": [["A", "B"]]}, "exclude each other"),
        ({"budget": 50, "force": ["C"]}, "no cost"),
        ({"budget": 50, "force": ["D"]}, "worse"),
        ({"max_actions": 1, "force": ["A", "B"]}, "only 1"),
        ({"budget": 50, "exclusive": [["A"]]}, "two or more"),
        ({"budget": 50, "exclude": ["E"]}, "no action 'E'"),
    ],
)
def test_terms_that_cannot_hold(terms, message):
    actions = {"A": (10, {0: 0.5}), "B": (10, {1: 0.5}), "C": (None, {0: 1}), "D": (1, {0: -0.5})}
    with pytest.raises(bbnrel.InputError, match=message):
        Plant([("1D", 5, 5, 5), ("3B", 5, 5, 5)], actions).study().plan(**terms)


@both_solvers
def test_a_target_by_count_takes_the_fewest_actions_and_none_as_free(room):
    rows = [("1D", 5, 5, 5), ("3B", 5, 5, 5)]
    plant = Plant(rows, {"A": (None, {0: 0.3}), "B": (None, {1: 0.3}), "C": (10, {0: 0.9})})
    with solver(room):
        plan = plant.study().plan(target=plant.top("share", "AB"), max_actions=3)
    assert plan.actions == ["C"]


def test_nothing_affordable_is_proven_best_even_for_a_sure_failure():
    study = Plant([("1D", 5, 5, 5)] * 2, {"A": (9, {0: 0.5}), "B": (9, {1: 0.5})}).study()
    with solver(0):
        plan = study.plan(5)
    assert (plan.actions, plan.top_after, plan.gap) == ([], 1, 0)


def test_a_done_action_rules_out_its_rivals(sheet):
    study = bbnrel.analyze(sheet("1,Leak,1D,8,4,5,Old,1,8,1,5,Done", "2,Gap,3B,3,4,5,New,1,3,2,5"))
    assert study.plan(10, exclusive=["Old", "New"]).actions == []
    with pytest.raises(bbnrel.InputError, match="A done action excludes it"):
        study.plan(10, force="New", exclusive=["Old", "New"])


def test_an_action_that_achieves_nothing_never_ranks_first():
    plant = Plant([("1D", 5, 5, 5), ("3B", 5, 5, 5)], {"Idle": (1, {0: 0}), "Aid": (None, {1: 1})})
    study = plant.study(rank_by="drop-per-cost")
    assert list(study.actions["name"]) == ["Aid", "Idle"]
    assert list(study.stability(draws=5).actions["first"]) == [1, 0]


@both_solvers
def test_no_money_is_spent_while_a_failure_stays_certain(room):
    rows = {"Cause": ["Always", "Worn"], "S": 6, "O": [10, 6], "D": 10, "Measured rate": [1, 0.01]}
    actions = {"Action": ["Tool", "Cure"], "Row": [3, 2], "Efficiency": 0.5, "Cost": [5000, 9000]}
    sheet = pd.DataFrame({"No": [2, 3], **rows})
    study = bbnrel.analyze(sheet, model="occurrence", actions=pd.DataFrame(actions))
    with solver(room):
        futile, both = study.plan(5000), study.plan(14_000)
        assert study.plan(target=1).actions == []
        assert 5000 not in list(study.curve()["cost"])
    assert (futile.actions, futile.cost, futile.top_after, futile.drop) == ([], 0, 1, 0)
    assert both.top_after == approx(1 - 0.5 * 0.995)
    assert list(study.actions["drop"]) == [approx(0.5 * 0.99), 0]


def test_costs_too_large_to_add_up_are_refused(sheet):
    study = bbnrel.analyze(sheet("1,Leak,1D,8,4,5,A,1e308,8,1,5", "2,Gap,3B,3,4,5,B,1e308,3,2,5"))
    for ask in (lambda: study.plan(1000), study.curve, lambda: study.what_if(["A", "B"])):
        with pytest.raises(bbnrel.InputError, match="too large to add up: 'A'"):
            ask()


@settings(max_examples=25)
@given(plants(least_actions=3), MODELS, st.integers(0, 1200))
def test_a_worksheet_is_planned_alike_without_its_separation(plant, model, budget):
    study = plant.study(model=model)
    effects = study.analysis.effects
    members = {name: getattr(effects, name) for name in ("objective", "actions", "evaluate")}
    opaque = SimpleNamespace(**members, monotone=False, separation=None)
    plan = Planner(opaque, Request(budget)).plan(budget, None)
    assert plan.top_after <= study.plan(budget).top_after * (1 + 1e-9)
    if effects.monotone:
        assert plan.top_after == approx(study.plan(budget).top_after)
