import matplotlib.figure
import pytest

import bbnrel
from bbnrel import report
from bbnrel.report.study import outline
from bbnrel.report.study.view import study_figures
from bbnrel.report.writers.pictures import draw, looks


def texts(ax):
    return [text.get_text() for text in ax.texts]


def own_axes():
    return matplotlib.figure.Figure(figsize=(9, 6)).add_subplot()


def flawed(study, faults):
    with looks():
        return {each.name: bad for each in study_figures(study) if (bad := faults(draw(each)))}


@pytest.fixture(scope="module")
def example(examples):
    return bbnrel.analyze(examples / "fmea.csv", budget=5000)


def test_no_label_of_the_example_is_clipped_or_covered(example, faults):
    assert len(study_figures(example)) == 9
    assert flawed(example, faults) == {}


def test_nor_of_awkward_text_in_parts_per_million(worksheet, awkward, faults):
    sheet = worksheet([text for text in awkward for _ in range(3)])
    assert flawed(bbnrel.analyze(sheet, model="occurrence", draws=50), faults) == {}


@pytest.mark.parametrize("name", ["heavy-equipment.csv", "battery-dfmea.csv"])
def test_nor_of_real_worksheets(corpus, name, faults):
    assert flawed(bbnrel.analyze(corpus / "fmea" / name, draws=50), faults) == {}


def test_the_check_of_labels_can_fail(faults):
    ax = own_axes()
    for x, text in ((0.5, "one"), (0.5, "two"), (2, "outside")):
        ax.text(x, 0.5, text)
    assert faults(ax.figure) == ["outside", ("one", "two")]


def test_a_plot_draws_on_the_axes_given_and_leaves_its_size(example):
    ax = own_axes()
    assert report.plot_network(example, ax) is ax
    assert tuple(ax.figure.get_size_inches()) == (9, 6)
    assert {"13.7%", "7.23%", "20.9%", "3B Inattention to detail"} <= set(texts(ax))


def test_the_pareto_chart_holds_the_published_totals(example):
    ax = report.plot_pareto(example, own_axes())
    widths = [bar.get_width() for bar in ax.containers[0]]
    assert widths[0] == 468 and sum(widths) == 2239 and widths == sorted(widths, reverse=True)


def test_the_matrix_moves_the_revised_rows(worksheet):
    # Rated (3, 2), (8, 5), (5, 8) and (10, 4); the first and last are revised to occurrence 1.
    ax = report.plot_matrix(bbnrel.analyze(worksheet(["a", "b", "c", "d"])), own_axes())
    ticks = [text for text in ax.texts if text.get_fontweight() != "bold"]

    def cell(count):
        x, y = count.get_position()
        beside = min((t for t in ticks if t.get_ha() == "right"), key=lambda t: abs(t._y - y))
        below = min((t for t in ticks if t.get_ha() == "center"), key=lambda t: abs(t._x - x))
        return int(beside.get_text()), int(below.get_text())

    counts = [cell(text) for text in ax.texts if text.get_color() == "white"]
    assert counts == [(3, 2), (5, 8), (8, 5), (10, 4), (3, 1), (5, 8), (8, 5), (10, 1)]


def test_a_study_without_actions_offers_no_empty_chart(worksheet):
    study = bbnrel.analyze(worksheet(["Wear"], actions=False))
    assert [f.name for f in study_figures(study)] == [
        "network",
        "pareto",
        "rows",
        "matrix",
        "fishbone",
    ]
    for plot in (report.plot_actions, report.plot_budget):
        with pytest.raises(bbnrel.InputError, match="catalogue"):
            plot(study, own_axes())


def test_folding_loses_no_cause_and_no_risk(worksheet):
    sheet = worksheet([f"Cause {at % 300}" for at in range(900)], actions=False)
    process = bbnrel.analyze(sheet, suggest=False).analysis.now
    (branch,) = outline.branches(process)
    assert len(branch.shown) == 12 and sorted(branch.shown + branch.folded) == list(range(300))
    bones = outline.bones(process)
    assert bones[0].name.startswith("Station") and bones[-1].name == "4 smaller groups"
    assert sum(part for bone in bones for _, part in bone.causes) == pytest.approx(1)
