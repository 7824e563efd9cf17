"""The published case (Kostina 2012), through the Python front door."""

import dataclasses
import json
import pickle
import re
import runpy

import pandas as pd
import pytest
from pytest import approx

import bbnrel
from bbnrel.report.study.view import report


@pytest.fixture(scope="module", params=["fmea.csv", "fmea.xlsx"])
def study(request, examples):
    return bbnrel.analyze(examples / request.param)


def test_shares_classes_and_process(study):
    assert study.rows["rpn"].sum() == 2239
    assert study.causes.set_index("code").loc["3B", "share"] == approx(0.209022, abs=5e-7)
    assert dict(zip(study.classes["code"], study.classes["probability"], strict=True)) == approx(
        {
            "1": 0.0556327728,
            "2": 0.0035236413,
            "3": 0.0722994229,
            "4": 5.1066e-5,
            "5": 0.0114898483,
        },
        abs=5e-11,
    )
    assert study.top_probability == approx(0.1370717459, abs=5e-11)
    assert study.warnings == ()


@pytest.mark.parametrize(
    ("name", "efficiency", "on_cause", "on_row"),
    [
        ("Poka-Yoke", 0.958333, (0.0087092, 0.0316823, 0.0992905), 0.1215718),
        ("Visual instruction", 0.333333, (0.1393479, 0.0581717, 0.1239304), 0.1316804),
    ],
)
def test_the_two_published_actions(examples, name, efficiency, on_cause, on_row):
    def action(scope):
        files = {"worksheet": examples / "fmea.csv", "actions": examples / "actions.csv"}
        return bbnrel.analyze(**files, action_scope=scope).actions.set_index("name").loc[name]

    wide = action("cause")
    assert wide["efficiency"] == approx(efficiency, abs=5e-7)
    assert tuple(wide[["cause_after", "class_after", "top_after"]]) == approx(on_cause, abs=5e-8)
    assert action("row")["top_after"] == approx(on_row, abs=5e-8)


def test_eliminating_a_small_cause_never_raises_the_figure(examples):
    catalogue = pd.DataFrame({"Action": ["Redraw"], "Cause code": ["4C"], "Efficiency": [1]})
    study = bbnrel.analyze(examples / "fmea.csv", actions=catalogue)
    expected = 1 - (1 - 0.1370717459) / (1 - (16 / 2239) ** 2)
    assert study.what_if("Redraw").top_probability == approx(expected, abs=1e-10)
    assert study.causes.set_index("code").loc["4C", "potential"] == approx(
        0.1370717459 - expected, rel=1e-5
    )


@pytest.mark.parametrize(
    ("limit", "cost", "top"),
    [
        ({"budget": 5000}, 5000, 0.1073327122),
        ({"budget": 10000}, 9700, 0.0935473846),
        ({"target": 0.10}, 6400, 0.0997543440),
    ],
)
def test_plans(study, limit, cost, top):
    plan = study.plan(**limit)
    assert (plan.cost, plan.top_after, plan.gap) == (cost, approx(top, abs=5e-11), 0)
    assert study.what_if(plan.actions).top_probability == plan.top_after


def test_diagnosis(study):
    causes = study.diagnose().causes
    assert list(causes["code"][:2]) == ["3B", "1D"]
    assert list(causes["posterior"][:2]) == approx([0.4365191087, 0.4022993754], abs=5e-11)


def test_stability_interval(study):
    assert study.stability().interval == approx((0.130, 0.152), abs=0.002)


def test_occurrence_model(examples):
    study = bbnrel.analyze(examples / "fmea.csv", model="occurrence")
    assert study.top_probability == approx(0.0005752711, abs=5e-11)
    assert study.what_if(["Poka-Yoke"]).drop == approx(7.9155e-6, abs=5e-11)


def test_a_data_frame_reads_as_its_file_does(examples):
    study = bbnrel.analyze(pd.read_csv(examples / "fmea.csv"), budget=5000)
    assert study.plan().top_after == approx(0.1073327122, abs=5e-11)


def test_a_notebook_shows_text_as_text(examples):
    sheet = pd.read_csv(examples / "fmea.csv").replace("Poka-Yoke", "<script>x</script>")
    study = bbnrel.analyze(sheet)
    chosen = study.what_if(study.actions.head(1))
    for result in (study, chosen, study.plan(5000), study.stability(draws=9)):
        shown = result._repr_html_()
        assert "&lt;script&gt;" in shown
        assert "<script>" not in shown
    assert "from 0.1371 to 0.1216, for 3,500" in chosen._repr_html_()
    assert ">0.4365<" in study.diagnose()._repr_html_()


def test_a_notebook_keeps_the_digits_of_small_figures(examples):
    study = bbnrel.analyze(examples / "fmea.csv", model="occurrence")
    assert re.search(r">7\.91[56]e-06<", study._repr_html_())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "occurence"}, "Did you mean 'occurrence'"),
        ({"rank_by": "cost"}, "drop-per-cost"),
        ({"budget": -1}, "budget cannot be -1"),
        ({"budget": float("nan")}, "budget cannot be nan"),
        ({"target": 10}, "from 0 to 1"),
        ({"volume": 10, "failure_cost": 5}, "model='occurrence'"),
        ({"volume": 10, "model": "occurrence"}, "failure_cost="),
        ({"rating_tables": "noe"}, "model='occurrence'"),
        ({"min_severity": 10}, "the highest is 9"),
        ({"draws": 10**9}, "10,000,000"),
    ],
)
def test_bad_arguments(examples, options, message):
    with pytest.raises(bbnrel.InputError, match=message):
        bbnrel.analyze(examples / "fmea.csv", **options)


def test_an_unknown_action_suggests_the_nearest(study):
    assert study.what_if(["poka-yoke "]).actions == ["Poka-Yoke"]
    with pytest.raises(bbnrel.InputError, match="Did you mean 'Poka-Yoke'"):
        study.what_if(["Pokayoke"])


def test_the_example_script(examples, capsys):
    runpy.run_path(str(examples / "what_if.py"))
    assert "For 5000: 0.1073 with 4 actions" in capsys.readouterr().out


def test_results_pickle_are_frozen_and_have_a_short_repr(examples):
    study = bbnrel.analyze(examples / "fmea.csv", budget=5000, by="Work Station")
    plan = study.plan()
    for result in (study, plan, study.what_if(plan), study.stability(draws=9), study.diagnose()):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
        assert len(repr(result)) < 100
        with pytest.raises(dataclasses.FrozenInstanceError):
            result.warnings = result.draws = result.cost = 0
    assert json.loads(json.dumps(dataclasses.asdict(plan)))["cost"] == plan.cost


def test_a_wrong_type_names_the_right_one(study):
    with pytest.raises(TypeError, match="list of names"):
        study.what_if(3)
    with pytest.raises(TypeError, match="list of lists"):
        study.what_if_many("Poka-Yoke")
    with pytest.raises(TypeError, match="a dict"):
        study.diagnose(["3B"])


def test_ideas_are_only_for_a_given_code_and_never_an_action(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text(
        "Cause,Cause code,S,O,D\nWorn tool,1D,8,5,5\nOperator forgot the step,,7,5,5\n"
    )
    given, suggested = bbnrel.analyze(sheet).rows.itertuples()
    assert given.ideas and suggested.suggested and not suggested.ideas
    for table in report(bbnrel.analyze(sheet)).tables:
        columns = {column.header: list(column.values) for column in table.columns}
        assert not any(columns.get("Action", ()))
        if table.name == "rows":
            assert columns["Ideas"] == ["; ".join(given.ideas), ""]
