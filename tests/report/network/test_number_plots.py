import pandas as pd
import pytest

from bbnrel.bbn import Network, Node, NoisyOr
from bbnrel.report import plot_learning, plot_sensitivity


def test_the_tornado_s_bars_end_at_the_changed_posteriors():
    network = Network([Node("seal", 0.1), Node("drip", NoisyOr({"seal": 0.8}))])
    ax = plot_sensitivity(network.sensitivity("drip"))
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels == ["P(seal)", "link from 'seal' to 'drip'"]
    ends = [bar.get_x() + bar.get_width() for bar in ax.patches]
    assert ends == pytest.approx([0.09 * 0.8, 0.1 * 0.78, 0.11 * 0.8, 0.1 * 0.82])


@pytest.mark.parametrize(("good", "scale"), [(30, "linear"), (99_980, "symlog")])
def test_a_rare_number_s_change_is_drawn_on_a_log_axis(good, scale):
    cases = pd.DataFrame({"seal": [1, 0], "count": [10, good]})
    ax = plot_learning(Network([Node("seal", 1e-6)]).learn(cases))
    before, after = (line.get_xdata()[0] for line in ax.lines)
    assert (before, after) == pytest.approx((1e-6, 10 / (good + 20)), rel=1e-4)
    assert ax.get_xscale() == scale
