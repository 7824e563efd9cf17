"""What the plots of a study draw, against figures worked out by hand."""

import matplotlib.figure
import pandas as pd
import pytest
from pytest import approx

import bbnrel
from bbnrel import report
from bbnrel.bbn import Network, Node
from bbnrel.report.study.verdict import verdict
from bbnrel.report.study.view import report as study_report
from bbnrel.scenario import run_scenarios

# The RPNs are 500, 300 and 200, so the causes fail their classes with 0.25, 0.09 and 0.04.
SHEET = pd.DataFrame({
    "No": [1, 2, 3],
    "Cause code": ["1D", "3B", "3A"],
    "Severity": [10, 6, 4],
    "Occurrence": [10, 10, 10],
    "Detection": [5, 5, 5],
    "Recommended action": ["Big", "Small", "Tiny"],
    "Cost": [900, 100, 50],
    "Revised occurrence": [2, 5, 9],
})  # fmt: skip


def failing(big=0.25, small=0.09, tiny=0.04):
    return 1 - (1 - big) * (1 - small) * (1 - tiny)


def drawn(plot, result):
    return plot(result, matplotlib.figure.Figure(figsize=(9, 6)).add_subplot())


def widths(ax, container=0):
    return [bar.get_width() for bar in ax.containers[container]]


def texts(ax):
    return {text.get_text() for text in ax.texts}


@pytest.fixture(scope="module")
def study():
    return bbnrel.analyze(SHEET, budget=120, draws=200)


def test_classes(study):
    assert widths(drawn(report.plot_classes, study)) == approx([0.25, failing(big=0)])


def test_rows(study):
    ax = drawn(report.plot_rows, study)
    assert widths(ax) == [500, 300, 200]
    assert "500 ▲" in texts(ax)


def test_actions(study):
    after = failing(big=0.05), failing(small=0.045), failing(tiny=0.036)
    assert widths(drawn(report.plot_actions, study)) == approx([1 - p / failing() for p in after])


def test_fishbone(study):
    assert {"50.0%", "50%", "30%", "20%"} <= texts(drawn(report.plot_fishbone, study))


def test_budget_of_a_study_and_of_its_plan(study):
    for result in (study, study.plan()):
        curve, plan = drawn(report.plot_budget, result).lines[:2]
        assert list(curve.get_xdata()) == [0, 50, 100, 150, 900, 950, 1000, 1050]
        assert curve.get_ydata()[[0, -1]] == approx([failing(), failing(0.05, 0.045, 0.036)])
        assert plan.get_xydata()[0] == approx([100, failing(small=0.045)])


def test_stability_of_a_study_and_alone(study):
    # No step of one rating brings Small's drop near Big's, and three are all in the top three.
    for result in (study, study.stability()):
        ax = drawn(report.plot_stability, result)
        assert (widths(ax, 0), widths(ax, 1)) == ([1, 1, 1], [1, 0, 0])


def test_diagnosis(study):
    posteriors = [0.5 * failing(big=0.5), 0.3 * failing(small=0.3), 0.2 * failing(tiny=0.2)]
    ax = drawn(report.plot_diagnosis, study.diagnose())
    assert widths(ax) == approx([joint / failing() for joint in posteriors])


def test_scenarios(study):
    found = run_scenarios({"worksheet": study, "scenarios": [{"name": "x", "apply": "Big"}]})
    assert widths(drawn(report.plot_scenarios, found)) == approx([failing(), failing(big=0.05)])


def test_any_network():
    assert "25" in " ".join(texts(drawn(report.plot_network, Network([Node("seal", 0.25)]))))


def test_a_wrong_type_names_the_right_one(study):
    with pytest.raises(TypeError, match=r"a Study from bbnrel\.analyze, not Plan"):
        report.plot_pareto(study.plan())


def test_how_sure_is_about_the_action_that_is_recommended(study):
    first, _, sure, *_ = verdict(study)
    assert first.answer == "Small"
    assert "“Small”, among the 2 actions" in sure.lines[0]
    assert sure.answer.startswith("Firm")


def test_forced_and_excluded_actions_are_marked():
    study = bbnrel.analyze(SHEET, budget=2000, force=["tiny"], exclude=["big"])
    names = {table.name: list(table.columns[0].values) for table in study_report(study).tables}
    assert names["plan"] == ["Small", "FORCED: Tiny"]
    assert names["actions"][0] == "EXCLUDED: Big"
