import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import bbnrel
from tests.study.reference import MODELS, Plant, plants


@given(plants(least_actions=1), MODELS, st.sampled_from(["row", "cause"]))
def test_each_action_alone(plant, model, scope):
    study = plant.study(model=model, action_scope=scope)
    now = plant.top(model)
    assert list(study.actions["drop"].round(12)) == sorted(study.actions["drop"].round(12))[::-1]
    for action in study.actions.to_dict("records"):
        after = plant.top(model, [action["name"]], scope)
        assert action["top_after"] == approx(after, rel=1e-9)
        assert action["drop"] == approx(now - after, abs=1e-13)
        found = study.what_if([action["name"]])
        for table, part in ((found.causes, "cause"), (found.classes, "class")):
            probability = table.set_index("code").loc[action[f"{part}_code"], "probability"]
            assert action[f"{part}_after"] == approx(probability, abs=1e-13)


@given(plants(), MODELS)
def test_a_potential_is_the_drop_if_the_row_were_gone(plant, model):
    for row, potential in enumerate(plant.study(model=model).rows["potential"]):
        gone = Plant(plant.rows, {"gone": (0, {row: 1})}).top(model, ["gone"])
        assert potential == approx(plant.top(model) - gone, abs=1e-13)


def test_names_are_shared_or_made_unique(sheet):
    study = bbnrel.analyze(
        sheet(
            "1,Leak,1D,8,4,5,Fit a guard,100,8,2,5",
            "2,Crack,3B,8,4,5,fit a  guard,100,,1",
            "3,Dent,3A,5,4,5,Train,50,5,2,5",
            "4,Burr,2A,5,4,5,Train,70,5,2,5",
            "5,Rust,5B,5,4,5,,,5,2,5",
            "6,Gap,1C,5,4,5,Nothing changes,10,5,4,5",
        )
    )
    actions = study.actions.set_index("name")
    assert set(actions.index) == {
        "Fit a guard",
        "Train (row 3)",
        "Train (row 4)",
        "Action on row 5",
    }
    assert tuple(actions.loc["Fit a guard", ["cost", "efficiency"]]) == (100, 1 - 120 / 320)


def test_done_actions_are_applied_and_never_recommended(sheet):
    path = sheet(
        "1,Leak,1D,9,5,4,Seal it,100,5,2,4,Done",
        "2,Crack,3B,6,4,5,Fit a guard,100,6,2,5,Open",
    )
    study = bbnrel.analyze(path)
    assert study.top_first_rated == approx(1 - (1 - 0.6**2) * (1 - 0.4**2))
    assert study.top_probability == approx(1 - (1 - 0.6 * 40 / 300) * (1 - 0.4**2))
    assert (list(study.done["name"]), list(study.actions["name"])) == (["Seal it"], ["Fit a guard"])
    assert study.done["top_after"][0] == approx(study.top_probability)
    assert study.plan(1000).actions == ["Fit a guard"]
    assert study.plan(1000).top_after == approx(1 - (1 - 0.6 * 40 / 300) * (1 - 0.4 * 0.2))
    assert not study.rows["flagged"].any()
    reopened = bbnrel.analyze(path, include_done=True)
    assert reopened.top_probability == study.top_first_rated
    assert (len(reopened.done), list(reopened.rows["flagged"])) == (0, [True, False])


def test_an_open_action_does_not_stack_on_a_done_one(sheet):
    path = sheet("1,Leak,1D,8,4,5,Seal it,100,8,2,5,Done", "2,Crack,3B,8,4,5")
    more = pd.DataFrame({"Action": ["Weak", "Strong"], "Row": [1, 1], "Efficiency": [0.4, 0.75]})
    after = bbnrel.analyze(path, actions=more).actions.set_index("name")["top_after"]
    assert dict(after) == approx({"Weak": 1 - 0.875 * 0.75, "Strong": 1 - 0.9375 * 0.75})


def test_a_worse_action_is_shown_last_and_never_planned(sheet):
    study = bbnrel.analyze(
        sheet("1,Leak,1D,8,4,5,Rush,0,8,6,5", "2,Crack,3B,6,4,5,Guard,,6,2,5"),
        rank_by="drop-per-cost",
    )
    assert list(study.actions["worse"]) == [False, True]
    assert any("line 2" in str(w) and "worse" in str(w) for w in study.warnings)
    assert study.plan(max_actions=2).actions == ["Guard"]


@pytest.mark.parametrize(
    ("rank_by", "order"),
    [("drop", "BAC"), ("efficiency", "ACB"), ("drop-per-cost", "CBA")],
)
def test_rank_by(sheet, rank_by, order):
    path = sheet(
        "1,Leak,1D,5,10,2,A,900,5,1,2", "2,Gap,3B,8,8,8,B,800,8,6,8", "3,Burr,2A,4,4,4,C,1,4,2,4"
    )
    assert "".join(bbnrel.analyze(path, rank_by=rank_by).actions["name"]) == order


@pytest.mark.parametrize(
    ("order_by", "order"),
    [
        ("sheet", "1234"),
        ("rpn", "3412"),
        ("s", "4123"),
        ("sxo", "2314"),
        ("sxd", "4132"),
        ("s-o-d", "4123"),
        ("ap", "3421"),
        ("potential", "4231"),
    ],
)
def test_row_orders(sheet, order_by, order):
    path = sheet("1,Leak,1D,9,3,4", "2,Gap,3B,8,9,1", "3,Burr,2A,5,8,5", "4,Fire,3B,10,2,9")
    assert "".join(bbnrel.analyze(path, order_by=order_by).rows["row"]) == order


def test_ideas_come_only_where_there_is_no_action(sheet):
    rows = bbnrel.analyze(sheet("1,Leak,3B,8,4,5,Guard", "2,Gap,3B,8,4,5")).rows
    assert [bool(ideas) for ideas in rows["ideas"]] == [False, True]


def test_saving_and_payback(examples):
    study = bbnrel.analyze(examples / "fmea.csv", model="occurrence", volume=1e6, failure_cost=200)
    action = study.actions.set_index("name").loc["Poka-Yoke"]
    assert action["saving"] == approx(7.9155 * 200, rel=1e-5)
    assert action["payback_years"] == approx(3500 / (7.9155 * 200), rel=1e-5)


def test_groups_are_studies_of_their_own_rows(examples):
    sheet = pd.read_csv(examples / "fmea.csv")
    groups = bbnrel.analyze(sheet, by="Process Name").groups
    totals = sheet.groupby("Process Name")["RPN"].sum().sort_values(ascending=False)
    assert list(groups) == list(totals.index)
    alone = bbnrel.analyze(sheet[sheet["Process Name"] == "Welding"], scale="1-10")
    assert groups["Welding"].top_probability == alone.top_probability
    assert list(groups["Welding"].actions["drop"]) == list(alone.actions["drop"])


def test_limits_of_size(examples, monkeypatch):
    monkeypatch.setattr("bbnrel.study.analysis.MAX_GROUPS", 8)
    with pytest.raises(bbnrel.InputError, match="9 groups"):
        bbnrel.analyze(examples / "fmea.csv", by="Process Name")
    monkeypatch.setattr("bbnrel.study.actions.reach.MAX_PAIRS", 20)
    with pytest.raises(bbnrel.InputError, match="limit of 20"):
        bbnrel.analyze(examples / "fmea.csv", action_scope="cause")
