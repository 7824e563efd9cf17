import pickle
from dataclasses import FrozenInstanceError

import pandas as pd
import pytest

from bbnrel.bbn import Network, Node, NoisyOr, Or, Table, query, read_network
from bbnrel.errors import InputError, InputWarning

SEAL = Node("seal", 0.1)
PUMP = Network([SEAL, Node("drip", NoisyOr({"seal": 0.8}, leak=0.05))], name="<b>Pump</b>")
SEAL_GIVEN_DRIP = 0.1 * 0.81 / (0.1 * 0.81 + 0.9 * 0.05)


@pytest.mark.parametrize(
    "seen",
    [
        pd.Series({"drip": "present"}),
        pd.Series({"drip": "present", "seal": float("nan")}),
        pd.Series({"drip": "present", "seal": None}, dtype="string"),
        pd.Series({"drip": True}),
        {"drip": True, "seal": None},
    ],
)
def test_a_row_of_a_table_as_evidence(seen):
    assert PUMP.query(seen)["seal"]["present"] == pytest.approx(SEAL_GIVEN_DRIP)


def test_values_that_are_not_text():
    network = Network([SEAL, Node("n", {0: 0.5, 1: 0.5}), Node("rust", {"none": 0.5, "some": 0.5})])
    found = network.query({"seal": False, "n": 1.0, "rust": None})
    assert found.given == {"seal": "absent", "n": "1"}


def test_a_series_as_a_prior_is_read_by_its_labels():
    prior = pd.Series({"absent": 0.9, "present": 0.1})
    for node in (Node("seal", prior), Node("seal", prior, states=["present", "absent"])):
        assert Network([node]).query()["seal"]["present"] == pytest.approx(0.1)
    assert Node("seal", pd.Series([0.1, 0.9])) == SEAL
    with pytest.warns(InputWarning, match="by position: 'ok' for 'absent'"):
        Node("seal", prior, states=["ok", "worn"])


def test_a_frame_in_its_usual_shapes():
    frame = PUMP.cpt("drip").iloc[::-1, ::-1]
    flat = frame.reset_index()
    for rule in (frame, Table(flat, ["seal"]), Table(flat.set_index("seal"))):
        found = Network([SEAL, Node("drip", rule)]).query({"drip": "present"})
        assert found["seal"]["present"] == pytest.approx(SEAL_GIVEN_DRIP)
    assert Node("seal", Table(PUMP.cpt("seal"))) == SEAL
    assert Table(pd.DataFrame([[1, 0], [0, 1]]), ["a"]) == Table([[1, 0], [0, 1]], ["a"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.iloc[:1], "has 1 row in its table, and needs 2"),
        (lambda frame: frame.iloc[[0, 0]], "two rows for 'present'"),
        (lambda frame: frame.rename(index={"absent": "absnet"}), "Did you mean 'absent'"),
        (lambda frame: frame.reset_index(), "Put the parents' states in its index"),
    ],
)
def test_a_faulty_frame(change, message):
    with pytest.raises(InputError, match=message):
        Network([SEAL, Node("drip", change(PUMP.cpt("drip")))])


@pytest.mark.parametrize(
    ("call", "wanted"),
    [
        (lambda: Network("net.yaml"), "list of Node"),
        (lambda: Network({"seal": 0.1}), "must be a bbnrel.bbn.Node"),
        (lambda: Node("seal", None), "a probability"),
        (lambda: Table([0.1, 0.9]), "lists of numbers within a list"),
        (lambda: Or([SEAL]), "a node's id"),
        (lambda: NoisyOr(["seal"]), "a dict"),
        (lambda: PUMP.query(["drip"]), "a dict or a Series"),
        (lambda: PUMP.query(pd.DataFrame({"drip": ["present"]})), "a dict or a Series"),
        (lambda: query([SEAL]), "a Network or the path"),
        (lambda: read_network(PUMP), "a path"),
    ],
)
def test_a_wrong_type_names_the_right_one(call, wanted):
    with pytest.raises(TypeError, match=wanted):
        call()


def test_a_posterior_and_its_network_are_frozen_and_pickle(examples):
    posterior = query(examples / "coolant.yaml", {"scrap": "present"}, explain=True, compare=True)
    back = pickle.loads(pickle.dumps(posterior))
    assert back == posterior
    assert back.network.query(posterior.given).marginals == posterior.marginals
    for frozen in (posterior, posterior.network):
        with pytest.raises(FrozenInstanceError):
            frozen.warnings = ()


def test_the_views_are_short_and_keep_text_as_text():
    posterior = PUMP.query({"drip": "present"})
    assert repr(posterior) == "<Posterior of 2 nodes: P(seal=present | drip=present) = 0.6429>"
    assert "0.6429" in posterior._repr_html_()
    assert "&lt;b&gt;Pump" in PUMP._repr_html_() and "Noisy-OR" in PUMP._repr_html_()
