import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy import stats

from bbnrel.convert import update_occurrence
from bbnrel.report import plot_update


def test_the_plot_draws_the_rated_and_the_counted_rates_with_their_bounds(examples):
    counts = pd.DataFrame({"row": [36, 35], "failures": [5000, 20_000], "volume": [1e7, 1e7]})
    ax = plot_update(update_occurrence(examples / "fmea.csv", counts), Figure().subplots())
    drawn = {line.get_label(): list(line.get_xdata()) for line in ax.lines}
    # Both rows are rated 3, which is one in 100,000. So many counts leave nothing of that.
    assert drawn["As rated"] == approx([1e-5, 1e-5])
    assert drawn["Updated"] == approx([0.002, 0.0005], rel=2e-3)
    assert [label.get_text()[:2] for label in ax.get_yticklabels()] == ["35", "36"]
    for segment, failures in zip(ax.collections[0].get_segments(), (20_000, 5000), strict=True):
        bounds = stats.beta.interval(0.95, failures, 1e7 - failures)
        assert list(segment[:, 0]) == approx(bounds, rel=2e-3)


def test_a_wrong_type_names_the_right_one():
    with pytest.raises(TypeError, match="OccurrenceUpdate"):
        plot_update("fmea.csv")
