import pickle

import pandas as pd
import pytest
from pytest import approx

import bbnrel

HEADER = [
    "No",
    "Failure mode",
    "Severity",
    "Occurrence",
    "Detection",
    "Class",
    "Recommended action",
]
BARE = [
    (1, "Noise", 3, 9, 9, "", "Balance the fan"),
    (2, "Fire", 10, 1, 2, "", "Fit a fuse"),
    (3, "Rattle", 3, 8, 5, "", "balance the  fan."),
    (4, "Leak", 6, 3, 2, "SC", ""),
    (5, "Scratch", 2, 2, 5, "", "n/a"),
    (6, "Stall", 6, 6, 2, "", ""),
]


@pytest.fixture
def hose(examples):
    return examples / "hose.csv"


@pytest.fixture
def bare(tmp_path):
    path = tmp_path / "bare.csv"
    pd.DataFrame(BARE, columns=HEADER).to_csv(path, index=False)
    return path


def said(result):
    return " ".join(result.out.split())


def test_the_reference_plans(hose, examples):
    plan = bbnrel.plan(hose, budget=8000).plan
    assert (plan.after, plan.critical_left) == (approx(2838.4), [])
    assert set(plan.actions) == {
        "Monitor the crimp force",
        "Add an air blast to each cycle",
        "Fit a pressure-drop switch",
    }
    other = bbnrel.plan(hose, budget=8000, safety_first=False).plan
    assert (other.after, other.without_safety_first) == (approx(2388.8), None)
    assert plan.without_safety_first.actions == other.actions

    plan = bbnrel.plan(hose, budget=5000).plan
    assert (plan.after, plan.cost, plan.critical_left) == (approx(3054.4), 5000, ["4", "5"])
    assert (plan.without_safety_first.after, plan.without_safety_first.cost) == approx(
        (2851.2, 4600)
    )

    plan = bbnrel.plan(examples / "fmea.csv", budget=10000).plan
    assert (plan.after, plan.cost) == approx((2444.0, 9900))
    assert (plan.without_safety_first.after, plan.without_safety_first.cost) == approx(
        (2252, 10000)
    )


def test_the_first_lines_of_a_plan(run, hose):
    result = run("plan", hose, "--budget", "5,000")
    assert said(result).startswith(
        "Expected loss falls by 25%, with 4 actions for 5,000. It leaves the critical rows 4, 5. "
        "Covering them would cost 6,000 more, with 'Monitor the crimp force'. Without safety first "
        "the plan would cut the loss by 30% for 4,600, but also leave the critical row 9."
    )
    assert len(result.out.splitlines()) <= 23


def test_the_json_keys(run, hose):
    data = run("plan", hose, "--budget", 5000, "--json", "--strict").json
    assert (data["objective"], data["before"]) == ("expected loss", approx(4054.4))
    first = {"name": "Monitor the crimp force", "cost": 6000, "after": 3132.8, "drop": 921.6}
    assert {key: data["actions"][0][key] for key in first} == approx(first)
    plan = data["plan"]
    assert (plan["after"], plan["gap"], plan["critical_left"]) == (approx(3054.4), 0, ["4", "5"])
    assert [row["row"] for row in data["rows"] if row["critical"]] == ["4", "5", "9"]
    assert sum(row["loss"] for row in data["rows"]) == approx(4054.4)


def test_a_target_is_a_share_or_a_loss(hose):
    by_share = bbnrel.plan(hose, target="70%").plan
    assert by_share.after <= 0.7 * 4054.4
    assert by_share.actions == bbnrel.plan(hose, target=2838.08).plan.actions
    advice = bbnrel.plan(hose, target=70)
    assert not advice.plan.reached
    assert "target='70%'" in str(advice.warnings[-1])


@pytest.mark.parametrize("target", ["soon", "170%", "-5"])
def test_a_bad_target(run, hose, target):
    result = run("plan", hose, f"--target={target}")
    assert (result.status, "target" in result.err) == (2, True)


def test_under_safety_first_the_curve_shows_both_losses(hose):
    curve = bbnrel.plan(hose).study.curve()
    assert curve["critical_after"].is_monotonic_decreasing
    assert not curve["loss_after"].is_monotonic_decreasing


def test_a_bare_worksheet_gets_candidates(bare):
    advice = bbnrel.plan(bare, budget=20000)
    candidates = advice.candidates
    assert list(candidates["name"]) == ["Fit a fuse", "Balance the fan"]
    assert list(candidates["rows"]) == [["2"], ["1", "3"]]
    assert list(candidates["at_most"]) == approx([102.4, 921.6 + 256])
    assert list(advice.rows_without_action["row"]) == ["4", "6", "5"]
    assert (advice.plan.actions, advice.plan.critical_left) == ([], ["2", "4"])
    assert advice.actions.empty
    assert not advice.warnings
    without = bbnrel.plan(bare, safety_first=False)
    assert list(without.candidates["name"]) == ["Balance the fan", "Fit a fuse"]


def test_a_bare_worksheet_is_no_dead_end(run, bare):
    text = said(run("plan", bare, "--budget", 20000))
    assert text.startswith("Start with row 2, 'Fire'. It is critical (S 10) and holds 6.8% of")
    assert "There is no action on the critical row 4." in text
    assert "-o actions.xlsx" in text


def test_a_critical_row_with_no_estimate_comes_before_a_rated_action(run, bare, tmp_path):
    catalogue = tmp_path / "actions.csv"
    catalogue.write_text("Action,Row,Efficiency,Cost\nOil it,6,0.5,100\n")
    assert said(run("plan", bare, "--actions", catalogue)).startswith("Start with row 2")
    result = run("plan", bare, "--actions", catalogue, "--no-safety-first")
    assert said(result).startswith("Do first: 'Oil it'")


def test_an_inferred_scale_that_flags_nothing_is_named(run, tmp_path):
    path = tmp_path / "low.csv"
    path.write_text("Failure mode,Severity,Occurrence,Detection\nFire,4,2,2\nWear,2,5,3\n")
    for command in ("plan", "analyze"):
        assert "add --scale severity=1-4" in said(run(command, path))
    assert "is critical (S 4)" in said(run("plan", path, "--scale", "severity=1-4"))
    assert "inferred" not in run("plan", path, "--scale", "1-5").out


def test_the_advice_pickles_and_shows_itself(hose):
    advice = pickle.loads(pickle.dumps(bbnrel.plan(hose, budget=5000)))
    assert repr(advice) == (
        "<Advice on 'hose.csv': expected loss from 4054 to 3054, for 5,000, with 4 actions, "
        "a cut of 24.7%>"
    )
    assert "Press pressure has dropped" in advice._repr_html_()


def test_analyze_gives_a_second_opinion(run, examples, bare):
    assert "'Fit a monitored safety valve' is first" in said(run("analyze", examples / "fmea.csv"))
    assert "row 2 (S 10) is first: see `bbnrel plan`" in said(run("analyze", bare))
    assert "bbnrel plan" not in run("analyze", examples / "fmea.csv", "--model", "loss").out


def test_a_lead_from_pooled_text_is_named(run, tmp_path):
    path = tmp_path / "pooled.csv"
    header = "Failure mode,Cause,Severity,Occurrence,Detection\n"
    path.write_text(header + "Dent,Operator error,4,4,4\n" * 3 + "Crack,Worn die,8,4,4\n")
    assert "only because 3 rows have the same cause text" in said(run("analyze", path))
    path.write_text(header + "Dent,Operator error,8,5,4\n" * 3 + "Crack,Worn die,8,4,4\n")
    text = said(run("analyze", path))
    assert "same cause text" not in text
    assert "By expected loss" not in text


def test_every_plan_of_analyze_names_the_critical_rows_left(run, hose):
    for model in ("share", "occurrence", "loss"):
        arguments = "analyze", hose, "--model", model, "--budget", 1000
        assert run(*arguments, "--json").json["plan"]["critical_left"] == ["4", "5", "9"]
        assert "It leaves the critical rows 4, 5, 9." in said(run(*arguments))


def test_an_insulation_fire_is_among_the_critical_rows(corpus):
    advice = bbnrel.plan(corpus / "fmea" / "battery-dfmea.csv")
    candidates = advice.candidates
    fire = next(at for at, rows in enumerate(candidates["rows"]) if "8" in rows)
    assert candidates["critical"][: fire + 1].all()


def test_a_downtime_log_is_sent_to_its_own_command(run, demo):
    outcome = run("plan", "downtime.csv")
    assert outcome.status == 2
    assert "start with `bbnrel mtbf`" in outcome.err
    assert "mtbf" not in run("plan", "scores.csv").err


def test_candidates_with_estimates_come_back_as_a_catalogue(examples):
    worksheet = examples / "bottling.csv"
    candidates = bbnrel.plan(worksheet).candidates
    estimated = candidates.assign(cost=1000, efficiency=0.5)
    actions = bbnrel.plan(worksheet, actions=estimated).actions
    halves = dict(zip(candidates["name"], candidates["at_most"] / 2, strict=True))
    assert dict(zip(actions["name"], actions["drop"], strict=True)) == approx(halves)


def test_a_plot_that_is_given_advice_asks_for_its_study(examples):
    with pytest.raises(TypeError, match=r"this result's \.study"):
        bbnrel.report.plot_pareto(bbnrel.plan(examples / "hose.csv"))


def test_a_budget_that_buys_nothing_for_lack_of_costs_is_named(run, bare):
    assert "The budget is not used" in said(run("plan", bare, "--budget", 5000))
    assert "The budget" not in said(run("plan", bare))


def test_an_unfilled_register_is_not_asked_for_again(run, bare, tmp_path):
    register = tmp_path / "mine.xlsx"
    assert "-o actions.xlsx writes" in said(run("plan", bare, "-o", register))
    text = said(run("plan", bare, "--actions", register))
    assert "type them into the register that is given as --actions" in text
    assert "-o actions.xlsx writes" not in text


def test_a_target_in_per_cent_is_repeated_as_a_cut(run, hose):
    assert "meets the target, a cut of 10%" in said(run("plan", hose, "--target", "90%"))
    assert "short of the target, a cut of 99%" in said(run("plan", hose, "--target", "1%"))


@pytest.mark.filterwarnings("ignore::bbnrel.InputWarning")
def test_the_repr_owns_up_to_a_missed_target(hose):
    assert "short of the target" in repr(bbnrel.plan(hose, target="1%"))
    assert "short" not in repr(bbnrel.plan(hose, target="90%"))


@pytest.mark.parametrize("name", ["budget", "max_actions", "time_limit"])
def test_text_for_a_number_is_refused_in_words(hose, name):
    with pytest.raises(TypeError, match="must be a number, not str"):
        bbnrel.plan(hose, **{name: "5k"})


def test_special_characteristics_are_not_denied_by_the_note_on_the_scale(run, tmp_path):
    path = tmp_path / "mild.csv"
    pd.DataFrame(BARE[3:5], columns=HEADER).replace(6, 7).to_csv(path, index=False)
    text = said(run("plan", path))
    assert "Only special characteristics are critical" in text
    assert "No rating is critical" not in text


def test_a_register_in_the_wrong_place_is_sent_to_its_flag(run, hose, tmp_path):
    register = tmp_path / "mine.xlsx"
    run("plan", hose, "-o", register)
    beside = run("plan", hose, register)
    assert beside.status == 2
    assert "give it as --actions" in beside.err
    assert "This is an action register" in run("plan", register).err
    assert "action register" not in run("plan", hose, "--actions", register).err


def test_limits_that_name_no_column_are_refused_in_words(hose):
    with pytest.raises(TypeError, match="limits must be a mapping"):
        bbnrel.plan(hose, limits=40)
