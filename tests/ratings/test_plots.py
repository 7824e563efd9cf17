import pandas as pd
import pytest
from matplotlib.figure import Figure

from bbnrel.errors import InputError
from bbnrel.ratings import concordance, kitting, panel, rate
from bbnrel.report.kitting.plots import plot_kitting
from bbnrel.report.ratings import plots


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_the_pareto_chart_has_bands_of_two_sigma_and_fills_those_that_overlap(examples, ax):
    result = panel(examples / "rankings.csv")
    filled, lower, bands = plots.plot_panel(result, ax).containers
    ends = [segment[:, 0].tolist() for segment in bands.lines[2][0].get_segments()]
    modes = result.modes
    assert ends == [[m.rpn - 2 * m.rpn_sd, m.rpn + 2 * m.rpn_sd] for m in modes.itertuples()]
    assert filled.datavalues.tolist() == modes.rpn[modes.best_rank == 1].tolist()
    assert len(filled) + len(lower) == len(modes)


def test_the_additive_bars_add_up_to_the_scores(examples, ax):
    result = panel(examples / "rankings.csv")
    parts = plots.plot_additive(result, ax).containers[:3]
    totals = sum(part.datavalues for part in parts)
    assert totals.tolist() == pytest.approx(sorted(result.modes.additive, reverse=True))
    with pytest.raises(InputError, match="needs severity, occurrence and detection"):
        plots.plot_weights(panel(examples / "rankings.csv", factor="S"), ax)


def labels(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


# A and B give the same order and C the opposite one.
SCORES = pd.DataFrame({"Item": list("xyz"), "A": [2, 5, 9], "B": [3, 6, 7], "C": [8, 4, 1]})


def test_each_item_is_drawn_from_its_lowest_to_its_highest_score(ax):
    plots.plot_disagreement(concordance(SCORES), ax)
    spans = [segment[:, 0].tolist() for segment in ax.collections[0].get_segments()]
    assert labels(ax) == ["x", "z", "y"]
    assert spans == [[2, 8], [1, 9], [4, 6]]
    assert list(ax.lines[0].get_xdata()) == [3, 7, 5]


def test_each_rater_is_drawn_with_the_mean_correlation(ax):
    plots.plot_raters(concordance(SCORES), ax)
    assert labels(ax)[0] == "C"
    assert ax.containers[0].datavalues.tolist() == pytest.approx([-1, 0, 0], abs=1e-12)


def test_the_ranks_under_other_weights_are_those_of_the_weighted_sums(examples, ax):
    result = panel(examples / "rankings.csv")
    ratings = result.modes[["severity", "occurrence", "detection"]]
    tried = [(4, 3, 3), (1, 1, 1), (3, 4, 3), (3, 3, 4), (5, 2, 3), (4, 2, 4), (5, 3, 2), (4, 4, 2)]
    ranks = pd.concat([(ratings @ each).rank(ascending=False) for each in tried], axis=1)
    ranks = ranks.sort_values(0).to_numpy()
    plots.plot_weights(result, ax)
    spans = [segment[:, 0].tolist() for segment in ax.collections[0].get_segments()]
    assert spans == [[min(each), max(each)] for each in ranks]
    assert list(ax.lines[0].get_xdata()) == ranks[:, 0].tolist()


def test_the_rated_bars_are_the_products_of_the_ratings(examples, ax):
    result = rate(examples / "assembly.csv", tables=examples / "evidence.yaml")
    products = result.rows[["severity", "occurrence", "detection"]].prod(axis=1, skipna=False)
    plots.plot_rated(result, ax)
    assert ax.containers[0].datavalues.tolist() == sorted(products.dropna(), reverse=True)[:15]


def test_the_kitted_parts_are_drawn_by_their_pcn(examples, ax):
    result = kitting(examples / "parts.csv")
    pcn = (result.parts.severity + result.parts.occurrence) * result.parts.detection
    plot_kitting(result, ax)
    assert ax.containers[0].datavalues.tolist() == sorted(pcn, reverse=True)


def test_a_plot_names_the_result_that_it_takes(ax):
    with pytest.raises(TypeError, match="the Panel that panel"):
        plots.plot_panel(concordance(SCORES), ax)


def test_long_lists_are_cut_and_say_so(examples, ax):
    plots.plot_disagreement(concordance(examples / "scores.csv"), ax, limit=4)
    assert ax.get_xlabel() == "Rating (20 more are not shown)"
    assert ax.lines[0].get_xdata()[0] == 6


def test_the_rated_rows_carry_their_band(examples, ax):
    plots.plot_rated(rate(examples / "assembly.csv", tables=examples / "evidence.yaml"), ax)
    assert ax.texts[0].get_text() == "378, very high"


@pytest.mark.parametrize("command", ["concordance", "panel"])
def test_odd_names_stay_text_on_the_page(run, write, tmp_path, command):
    lines = [f"{rater},{mode},{low},{low + 1},{low + 2}" for rater in ("<i>A", "$B$")
             for mode, low in ((r"$\frac{<script>$", 2), ("_=1+1", 5))]  # fmt: skip
    path = write("\n".join(["rater,mode,S,O,D", *lines]))
    assert run(command, path, "-o", tmp_path / "page.html").status == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert r"$\frac{&lt;script&gt;$" in page
    assert "{<script>" not in page
