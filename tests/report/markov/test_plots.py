"""The curves of one repaired unit, against their closed forms."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from bbnrel import report
from bbnrel.markov import MarkovModel, analyze

RATE, REPAIR = 0.02, 0.08


def unit(rate=RATE):
    return MarkovModel(["ok"], ["failed"], [("ok", "failed", rate), ("failed", "ok", REPAIR)])


def down(time, rate=RATE):
    return rate / (rate + REPAIR) * -np.expm1(-(rate + REPAIR) * time)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def lines(ax):
    return {line.get_label(): np.array(line.get_data(), float) for line in ax.lines}


def test_availability_with_its_mean_and_limit(ax):
    drawn = lines(report.plot_markov_availability(analyze(unit()), ax, until=50))
    times, values = drawn["At each time"]
    assert (ax.get_ylabel(), times[-1]) == ("Availability", 50)
    assert values == pytest.approx(1 - down(times))
    times, means = drawn["Mean so far"][:, 1:]
    assert means == pytest.approx(0.8 + down(times) / (0.1 * times))
    assert drawn["Long run: 0.8000"][1] == pytest.approx([0.8, 0.8])


def test_a_small_unavailability_is_drawn_as_such(ax):
    times, values = lines(report.plot_markov_availability(unit(1e-6), ax))["At each time"]
    assert ax.get_ylabel() == "Unavailability"
    assert values == pytest.approx(down(times, 1e-6))


def test_reliability_over_three_mean_lives(ax):
    report.plot_markov_reliability(analyze(unit()), ax)
    times, values = lines(ax)["Reliability"]
    assert times[-1] == pytest.approx(3 / RATE)
    assert values == pytest.approx(np.exp(-RATE * times))
    assert ax.lines[1].get_xdata() == pytest.approx([1 / RATE] * 2)


def test_each_states_probability(ax):
    drawn = lines(report.plot_state_probabilities(analyze(unit()), ax))
    times = drawn["ok"][0]
    assert drawn["ok"][1] == pytest.approx(1 - down(times))
    assert drawn["failed"][1] == pytest.approx(down(times))


def test_the_diagrams_probabilities_and_rates(ax):
    report.plot_state_diagram(analyze(unit()), ax)
    at = {text.get_text(): text.get_position() for text in ax.texts}
    assert at["ok"][0] == at["0.8000"][0] < at["failed"][0] == at["0.2000"][0]
    # Arcs onward lie above the row, where y is smaller.
    assert at["0.02"][1] < at["ok"][1] < at["0.08"][1]


def test_a_wrong_type_names_the_right_ones(ax):
    with pytest.raises(TypeError, match="a MarkovResult or a MarkovModel, not str"):
        report.plot_state_diagram("compressor.yaml", ax)
