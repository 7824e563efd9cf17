import pytest
from matplotlib.figure import Figure

from bbnrel import report
from bbnrel.bbn import Network, Node, NoisyOr

# P(drip) = 0.1 * 0.81 + 0.9 * 0.05 = 0.126, of which 0.081 is with a worn seal.
PUMP = Network([Node("seal", 0.1), Node("drip", NoisyOr({"seal": 0.8}, leak=0.05))])


@pytest.fixture
def ax():
    return Figure().add_subplot()


def texts(ax):
    return [" ".join(text.get_text().split()) for text in ax.texts]


def test_each_box_holds_its_nodes_posterior(ax):
    report.plot_beliefs(PUMP.query({"drip": "present"}), ax)
    places = dict(zip(texts(ax), (text.get_position()[0] for text in ax.texts), strict=True))
    assert places["seal"] == places["present 0.6429"]
    assert places["drip [Noisy-OR]"] == places["observed: present"] > places["seal"]


@pytest.mark.parametrize("plot", ["plot_beliefs", "plot_network"])
def test_a_network_is_drawn_with_its_priors(ax, plot):
    getattr(report, plot)(PUMP, ax)
    assert {"present 0.1000", "present 0.1260"} <= set(texts(ax))


def test_the_bars_are_posteriors_and_the_marks_priors(ax):
    report.plot_marginals(PUMP.query({"drip": "present"}, compare=True), ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["seal: present"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([0.081 / 0.126])
    assert list(ax.lines[0].get_xdata()) == pytest.approx([0.1])


def test_a_wrong_type_names_the_right_ones(ax):
    with pytest.raises(TypeError, match="a Posterior or a Network, not str"):
        report.plot_marginals("coolant.yaml", ax)
