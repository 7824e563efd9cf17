import pytest

from bbnrel import InputError
from bbnrel.bbn import AtLeast, Network, Node, NoisyOr
from tests.bbn.cases import fire_alarm


def test_a_table_is_averaged_over_a_parent_that_goes():
    network = fire_alarm()
    expected = [0.01 * 0.5 + 0.99 * 0.85, 0.01 * 0.99 + 0.99 * 0.0001]
    assert network.without_arc("fire", "alarm").cpt("alarm")["present"].tolist() == pytest.approx(
        expected
    )
    smaller = network.without_nodes("tampering", "smoke")
    assert smaller["alarm"].parents == ("fire",) and "smoke" not in smaller
    assert smaller.query({"fire": True})["report"] == pytest.approx(
        network.query({"fire": True})["report"]
    )


def test_a_gate_loses_the_inputs():
    load = Node("load", {"high": 0.2, "medium": 0.3, "low": 0.5})
    drip = Node("drip", NoisyOr({"seal": 0.8, "load=high": 0.2, "load=medium": 0.1}, 0.05))
    network = Network([Node("seal", 0.1), load, drip])
    assert network.without_nodes("load")["drip"].rule == NoisyOr({"seal": 0.8}, 0.05)
    assert network.without_nodes("load", "seal").query()["drip"]["present"] == pytest.approx(0.05)


def test_what_cannot_be_removed():
    network = Network([Node("a", 0.1), Node("b", 0.1), Node("trip", AtLeast(2, ["a", "b"]))])
    with pytest.raises(InputError, match="too few inputs without 'a'"):
        network.without_nodes("a")
    with pytest.raises(InputError, match="no arc from 'trip' to 'a'"):
        network.without_arc("trip", "a")


def test_networkx_gets_every_node_and_arc():
    graph = fire_alarm().to_networkx()
    assert set(graph.successors("fire")) == {"alarm", "smoke"} and len(graph.edges) == 5
    assert graph.nodes["fire"] == {"name": "fire", "states": ("present", "absent"), "rule": "Table"}
