import pytest
from matplotlib.figure import Figure

from bbnrel.errors import InputError
from bbnrel.ratings import concordance, panel, rate
from bbnrel.report.ratings import plots


@pytest.fixture
def ax():
    return Figure().add_subplot()


def test_the_pareto_chart_has_bands_of_two_sigma_and_fills_the_rivals(examples, ax):
    result = panel(examples / "rankings.csv")
    rivals, lower, bands = plots.plot_panel(result, ax).containers
    ends = [segment[:, 0].tolist() for segment in bands.lines[2][0].get_segments()]
    modes = result.modes
    assert ends == [[m.rpn - 2 * m.rpn_sd, m.rpn + 2 * m.rpn_sd] for m in modes.itertuples()]
    assert rivals.datavalues.tolist() == modes.rpn[modes.best_rank == 1].tolist()
    assert len(rivals) + len(lower) == len(modes)


def test_the_additive_bars_add_up_to_the_scores(examples, ax):
    result = panel(examples / "rankings.csv")
    parts = plots.plot_additive(result, ax).containers[:3]
    totals = sum(part.datavalues for part in parts)
    assert totals.tolist() == pytest.approx(sorted(result.modes.additive, reverse=True))
    with pytest.raises(InputError, match="needs severity, occurrence and detection"):
        plots.plot_weights(panel(examples / "rankings.csv", factor="S"), ax)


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
