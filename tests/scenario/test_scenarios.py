import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import bbnrel
from bbnrel.scenario import run_scenarios

BASELINE = 0.1370717459


@pytest.fixture
def write(examples, tmp_path):
    shutil.copy(examples / "fmea.csv", tmp_path)

    def write(*scenarios, head=""):
        path = tmp_path / "s.yaml"
        lines = "".join(f"  - {scenario}\n" for scenario in scenarios)
        path.write_text(f"worksheet: fmea.csv\nscenarios:\n{lines}{head}", encoding="utf-8")
        return path

    return write


def tops(path, **options):
    table = run_scenarios(path, **options).scenarios
    return dict(zip(table["name"], table["top_probability"], strict=True))


def test_actions_and_budgets_keep_the_file_s_order(write, run):
    path = write("{name: now}", "{name: z, apply: [Poka-Yoke]}", "{name: 2027, budget: 5000}")
    found = run("scenario", path, "--json").json["scenarios"]
    assert [line["name"] for line in found] == ["now", "z", "2027"]
    expected = [BASELINE, 0.1215718, 0.1073327122]
    assert [line["top_probability"] for line in found] == approx(expected, abs=5e-8)
    assert [line["cost"] for line in found] == [0, 3500, 5000]


def test_changed_ratings_leave_the_total_and_links_alone(write):
    path = write(
        "{name: row, set: {row: 35, severity: 1, occurrence: 1}}",
        "{name: both, apply: Poka-Yoke, set: [{cause: 4c, occurrence: 4}]}",
    )
    link = 16 / 2239
    doubled = 1 - (1 - 0.1215718) * (1 - 2 * link**2) / (1 - link**2)
    assert tops(path) == approx({"row": 0.1215718, "both": doubled}, abs=5e-8)


def test_a_rate(write):
    path = write("{name: a, set: [{row: 35, rate: 0.01}]}", head="model: occurrence")
    assert tops(path)["a"] == approx(1 - (1 - 0.0005752711) * (1 - 0.008) / (1 - 8e-6), abs=1e-10)


def test_a_budget_comes_on_top_of_applied_actions(write):
    found = run_scenarios(write("{name: a, apply: [Poka-Yoke], budget: 1500}")).scenarios.iloc[0]
    assert (found["cost"], found["top_probability"]) == (5000, approx(0.1073327122))


def test_sweeps_cross_their_values_alike_for_any_workers(write):
    path = write(
        "{name: s, sweep: {budget: {from: 0, to: 10000, step: 5000}, apply: [[], Poka-Yoke]}}",
        "{name: r, sweep: {set: {row: 35, occurrence: [2, 3]}}}",
    )
    found = tops(path)
    assert len(found) == 8
    assert found["s (apply nothing, budget 10000)"] == approx(0.0935473846)
    assert found["s (apply Poka-Yoke, budget 0)"] == approx(0.1215718, abs=5e-8)
    assert found["r (row 35 occurrence 2)"] == approx(0.1316804, abs=5e-8)
    assert tops(path, workers=2) == found


def test_a_revision_is_measured_against_the_baseline(write, examples, tmp_path):
    sheet = pd.read_csv(examples / "fmea.csv").iloc[::-1, :11]
    sheet.loc[sheet["Row No"] == 35, ["Severity", "Occurrence"]] = 1
    sheet.to_csv(tmp_path / "later.csv", index=False)
    sheet.replace({"Cause Code": {"4C": "7A"}}).assign(
        Occurrence=sheet["Occurrence"] * (1 + (sheet["Cause Code"] == "4C"))
    ).to_csv(tmp_path / "other.csv", index=False)
    found = run_scenarios(write("{name: r, sweep: {revision: [later.csv, other.csv]}}"))
    renewed = 1 - (1 - 0.1215718) * (1 - (32 / 2239) ** 2) / (1 - (16 / 2239) ** 2)
    assert list(found.scenarios["top_probability"]) == approx([0.1215718, renewed], abs=5e-8)
    lowered = "The revision lowers the severity of rows"
    assert [warning.problem.partition(":")[0] for warning in found.warnings] == [
        *(lowered, "New causes in the revision"),
        *("Causes that the revision lacks count as eliminated", lowered),
    ]


def test_the_example_writes_one_table(run, examples, tmp_path):
    assert run("scenario", examples / "scenarios.yaml", "-o", tmp_path / "s.csv").status == 0
    table = pd.read_csv(tmp_path / "s.csv").set_index("Scenario")
    assert table.loc["down to a tenth", "Probability"] <= 0.1


def test_the_stored_file_opens(stored):
    # Two causes with shares of 0.6 and 0.4; each value is 1 − Π (1 − prior · link).
    def top(leak, gap):
        return 1 - (1 - 0.6 * leak / 200) * (1 - 0.4 * gap / 200)

    assert list(tops(stored / "scenarios.yaml").values()) == approx(
        [
            top(60, 80),
            top(120, 40),
            top(60, 80),
            top(120, 20),
            top(120, 80),
            top(120, 80),
            top(60, 80),
        ]
    )


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ("{name: a, aply: [Poka-Yoke]}", "Did you mean 'apply'"),
        ("{name: a, apply: [Poka]}", "no action 'Poka'"),
        ("{name: a, budget: -5}", "budget"),
        ("{name: a, set: [{row: 99, severity: 2}]}", "no rated row '99'"),
        ("{name: a, set: [{row: 35, severity: 12}]}", "rated 1-10"),
        ("{name: a, set: [{row: 35}]}", "give a severity"),
        ("{name: a, set: [{severity: 2}]}", "a row or a cause"),
        ("{name: a, set: [{row: 35, rate: 0.1}]}", "model: occurrence"),
        ("{name: a, force: [Poka-Yoke]}", "terms of a plan"),
        ("{name: a, budget: 1, force: [Poka-Yoke]}", "more than the budget"),
        ("{name: a, revision: fmea.csv, budget: 1}", "cannot be combined"),
        ("{name: a, budget: 1, sweep: {budget: [2]}}", "both given and swept"),
        ("{name: a, sweep: {budget: [2, 2]}}", "Two scenarios"),
        ("{name: a, sweep: {budget: {from: 0, to: 9, step: 0}}}", "write a range"),
        ("{name: a, sweep: {budget: {from: 0, to: 1e12, step: 1}}}", "100,000"),
        ("{name: a, sweep: {budget: &r {from: 0, to: 999, step: 1}, max_actions: *r}}", "100,000"),
        ("{name: a, sweep: {max_actions: {from: 0, to: 2, step: 0.5}}}", "integer"),
        ("{name: a, sweep: {target: {from: 0, to: 2, step: 0.5}}}", "cannot be '2"),
        ("{name: a, sweep: {set: [&c {row: 3, severity: [1, 2]}, *c]}}", "swept twice"),
        ("{name: a, set: {cause: 1D1, severity: 2}}", "only a part of the cause 1D"),
        ("{apply: [Poka-Yoke]}", "'name' is missing"),
    ],
)
def test_bad_scenarios(write, scenario, message):
    with pytest.raises(bbnrel.InputError, match=rf"s.yaml, line 3: .*{message}"):
        run_scenarios(write(scenario))


def test_a_dict_stands_for_the_file(examples):
    sweep = {"name": "spend", "sweep": {"budget": np.array([5000, 10000])}}
    rivals = "Poka-Yoke", "Fit a monitored safety valve"
    one = {"name": "one", "max_actions": 2, "exclusive": rivals}
    found = run_scenarios({"worksheet": examples / "fmea.csv", "scenarios": [sweep, one]}).scenarios
    assert list(found["top_probability"][:2]) == approx([0.1073327122, 0.0935473846])
    assert set(found["actions"][2]) & set(rivals) == {"Poka-Yoke"}


@pytest.mark.parametrize("model", ["share", "occurrence"])
def test_what_changes_nothing_leaves_done_actions_standing(examples, tmp_path, model):
    sheet = pd.read_csv(examples / "fmea.csv")
    sheet["Status"] = np.where(sheet.iloc[:, 0] == 35, "Done", "")
    sheet.to_csv(path := tmp_path / "done.csv", index=False)
    same = [{"name": "a", "revision": path}, {"name": "b", "set": {"row": 3, "severity": 3}}]
    file = {"worksheet": path, "model": model, "action_scope": "cause", "scenarios": same}
    found = run_scenarios(file)
    assert found.baseline < bbnrel.analyze(path, model=model).top_probability
    assert list(found.scenarios["top_probability"]) == approx([found.baseline] * 2)


def test_ranges_are_counted_before_they_are_spread(write):
    path = write(*["{name: a, sweep: {budget: {from: 1, to: 100000, step: 1}}}"] * 5000)
    with pytest.raises(bbnrel.InputError, match=r"line 4: The file has more than 100,000"):
        run_scenarios(path)


def test_a_target_may_be_a_percentage(write):
    swept = "{name: b, sweep: {target: {from: 10%, to: 14%, step: 4%}}}"
    found = run_scenarios(write("{name: a, target: 10%}", swept)).scenarios
    assert list(found["cost"]) == [6400, 6400, 0]


def test_a_data_frame_or_a_study_stands_for_the_worksheet(examples):
    sheet, actions = pd.read_csv(examples / "fmea.csv"), pd.read_csv(examples / "actions.csv")
    cases = [{"name": "fixture", "apply": "Poka-Yoke"}, {"name": "money", "budget": 5000}]
    paths = {"worksheet": examples / "fmea.csv", "actions": examples / "actions.csv"}
    expected = run_scenarios({**paths, "scenarios": cases})
    study = bbnrel.analyze(sheet, actions=actions)
    for given in ({"worksheet": sheet, "actions": actions}, {"worksheet": study}):
        assert run_scenarios({**given, "scenarios": cases}).scenarios.equals(expected.scenarios)
    assert repr(pickle.loads(pickle.dumps(expected))).startswith(
        "<Comparison of 2: baseline 0.1371"
    )
    with pytest.raises(bbnrel.InputError, match="'model' is settled by the study"):
        run_scenarios({"worksheet": study, "model": "occurrence", "scenarios": cases})
    with pytest.raises(TypeError, match='a dict with "worksheet"'):
        run_scenarios(study)
