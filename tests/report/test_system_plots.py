"""What the plots of fault trees and block diagrams draw, against closed forms."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

from bbnrel import fta, rbd, report
from bbnrel.fta import Event, Expression, FaultTree, Gate
from bbnrel.rbd import Block, BlockDiagram, Series

GATES = {"top": Gate("or", ["a", "both"]), "both": Gate("and", ["b", "c"])}
TOP = 1 - 0.9 * 0.8


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture
def solved():
    tree = FaultTree(GATES, {"a": 0.1, "b": 0.4, "c": 0.5})
    return fta.analyze(tree, cut_sets=5, importance=True)


def of(event):
    return FaultTree({"top": Gate("or", ["a"])}, {"a": event})


def bars(ax):
    names = [label.get_text() for label in ax.get_yticklabels()]
    return dict(zip(names, (bar.get_width() for bar in ax.containers[0]), strict=True))


def figures(ax):
    """Each box's name is written just before its bold figure."""
    return {
        name.get_text(): float(figure.get_text())
        for name, figure in zip(ax.texts, ax.texts[1:], strict=False)
        if figure.get_fontweight() == "bold"
    }


def series(**time):
    blocks = {"a": Block(mttf=1000, mttr=10), "b": Block(mttf=4000, mttr=1000)}
    return rbd.analyze(BlockDiagram(blocks, Series(["a", "b"])), **time)


def test_the_tree(solved, ax):
    expected = {"top": TOP, "a": 0.1, "both": 0.2, "b": 0.4, "c": 0.5}
    assert figures(report.plot_fault_tree(solved, ax)) == pytest.approx(expected)


def test_cut_sets(solved, ax):
    assert bars(report.plot_cut_sets(solved, ax)) == pytest.approx({"b & c": 0.2, "a": 0.1})


def test_importance(solved, ax):
    expected = {"a": 1 - 0.2 / TOP, "b": 1 - 0.1 / TOP, "c": 1 - 0.1 / TOP}
    assert bars(report.plot_importance(solved, ax)) == pytest.approx(expected)


def test_the_top_curve(ax):
    result = fta.analyze(of(Event.exponential(1e-3)), time=1000, curve=11)
    curve, mean = report.plot_top_curve(result, ax).lines
    assert curve.get_xdata() == pytest.approx(np.linspace(0, 1000, 11))
    assert curve.get_ydata() == pytest.approx(1 - np.exp(-np.linspace(0, 1, 11)))
    assert mean.get_ydata()[0] == pytest.approx(math.exp(-1))


def test_the_uncertainty(ax):
    result = fta.analyze(of(Event(Expression("uniform-deviate", [0.2, 0.4]))), samples=20_000)
    bins = report.plot_top_uncertainty(result, ax).containers[0]
    assert [one.get_x() for one in bins] == pytest.approx(np.arange(50) * 0.004 + 0.2, abs=1e-3)
    assert [one.get_height() for one in bins] == pytest.approx([400] * 50, abs=90)
    assert ax.lines[0].get_xdata()[0] == pytest.approx(0.3, abs=0.002)


@pytest.mark.parametrize(
    ("time", "expected"),
    [(None, {"a": 1000 / 1010, "b": 0.8}), (1000, {"a": math.exp(-1), "b": math.exp(-0.25)})],
)
def test_the_diagram(ax, time, expected):
    drawn = figures(report.plot_block_diagram(series(time=time), ax))
    assert drawn == pytest.approx(expected, abs=1e-4)


def test_the_system_reliability(ax):
    curve, mission, mttf = report.plot_system_reliability(series(time=400), ax).lines
    assert curve.get_ydata() == pytest.approx(np.exp(-curve.get_xdata() / 800))
    assert list(mission.get_xydata()[0]) == pytest.approx([400, math.exp(-0.5)])
    assert mttf.get_xdata()[0] == pytest.approx(800)


def test_bottlenecks(ax):
    down = 1 - 0.8 * 1000 / 1010
    expected = {"b": 1 - 10 / 1010 / down, "a": 1 - 0.2 / down}
    assert bars(report.plot_bottlenecks(series(), ax)) == pytest.approx(expected)


def test_a_model_is_told_to_be_solved_first(solved):
    with pytest.raises(TypeError, match="TreeAnalysis"):
        report.plot_cut_sets(solved.tree)
