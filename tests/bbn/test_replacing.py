import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.bbn import And, AtLeast, Network, Node, NoisyMax, NoisyOr, Or, Table
from bbnrel.errors import InputError, InputWarning
from tests.bbn.enumeration import flat, random_network

pytestmark = pytest.mark.filterwarnings("error::bbnrel.errors.InputWarning")

SEAL = Node("seal", {"absent": 0.9, "present": 0.1})
LOAD = Node("load", {"high": 0.2, "mid": 0.3, "low": 0.5})
WEAR = Node("wear", Table([[0.9, 0.1], [0.5, 0.5], [0.1, 0.9]], ["load"]))


def test_a_child_follows_its_parents_states_by_name():
    network = Network([SEAL, Node("leak", Table([[0, 1], [1, 0]], ["seal"]))])
    for seal in (Node("seal", 0.01), Node("seal", {"Present": 0.01, "ABSENT": 0.99})):
        assert network.with_nodes(seal).query()["leak"]["present"] == pytest.approx(0.01)


def test_a_child_that_is_replaced_too_is_taken_as_written():
    leak = Node("leak", Table([[0, 1], [1, 0]], ["seal"]))
    changed = Network([SEAL, leak]).with_nodes(Node("seal", 0.01), leak)
    assert changed.query()["leak"]["present"] == pytest.approx(0.99)


@given(st.integers(0, 10**6))
def test_listing_states_in_another_order_changes_nothing(seed):
    network = random_network(seed, size=7, roots=4)
    rng = random.Random(seed)
    shuffled = []
    for node in network:
        if isinstance(node.rule, Table) and not node.parents:
            pairs = list(zip(node.states, node.rule.rows[0], strict=True))
            shuffled.append(Node(node.id, dict(rng.sample(pairs, len(pairs)))))
    after = network.with_nodes(*shuffled).query()
    for id, chances in network.query().marginals.items():
        assert after[id] == pytest.approx(chances, abs=1e-12)


@pytest.mark.parametrize(
    "rule",
    [
        Table([[0, 1], [1, 0]], ["seal"]),
        Or(["seal"]),
        And(["seal=present"]),
        AtLeast(1, ["seal"]),
        NoisyOr({"seal": 1}),
        NoisyMax({"seal": [1, 0]}),
    ],
)
def test_states_of_other_names_are_taken_by_position(rule):
    network = Network([SEAL, Node("leak", rule)])
    with pytest.warns(InputWarning, match="by position: 'tight' for 'absent', 'worn' for 'pres"):
        changed = network.with_nodes(Node("seal", {"tight": 0.7, "worn": 0.3}))
    assert changed.query()["leak"]["present"] == pytest.approx(0.3)
    assert len(changed.warnings) == 1


def test_names_go_before_positions():
    with pytest.warns(InputWarning, match="position: 'peak' for 'high'\\."):
        changed = Network([LOAD, WEAR]).with_nodes(Node("load", {"low": 0, "mid": 0, "peak": 1}))
    assert changed.query()["wear"]["present"] == pytest.approx(0.9)


def test_a_state_may_be_dropped_unless_a_gate_names_it():
    fewer = Node("load", {"low": 0.5, "mid": 0.5})
    changed = Network([LOAD, WEAR]).with_nodes(fewer)
    assert changed.query()["wear"]["present"] == pytest.approx(0.3)
    with pytest.raises(InputError, match="lacks the state 'high', which acts on 'trip'"):
        Network([LOAD, Node("trip", Or(["load=high"]))]).with_nodes(fewer)


def test_other_states_are_refused_even_where_the_number_of_rows_fits():
    both = Node("both", Table([[0.5, 0.5]] * 6, ["seal", "load"]))
    swapped = Node("seal", {"a": 0.2, "b": 0.3, "c": 0.5}), Node("load", 0.5)
    with pytest.raises(InputError, match="'seal' no longer has the states that its child 'both'"):
        Network([SEAL, LOAD, both]).with_nodes(*swapped)


def test_a_misspelt_id_is_warned_of():
    network = Network([LOAD, WEAR])
    with pytest.warns(InputWarning, match="'laod'.*added with no arc. Did you mean 'load'"):
        network.with_nodes(Node("laod", 0.1))
    with pytest.warns(InputWarning, match="'Wear'.*Did you mean 'wear'"):
        network.with_nodes(Node("Wear", WEAR.rule))
    with pytest.warns(InputWarning) as caught:
        network.with_nodes(*(Node(f"n{i}", 0.1) for i in range(30)))
    assert len(caught) == 9


def test_new_nodes_with_arcs_get_no_warning():
    changed = Network([LOAD, WEAR]).with_nodes(SEAL, Node("stop", Or(["seal", "wear"])))
    assert changed.warnings == ()


@given(st.integers(0, 10**6))
def test_a_table_is_taken_back_with_its_labels_in_any_order(seed):
    network = random_network(seed, size=6, roots=3)
    node = network.nodes[-1]
    frame = network.cpt(node.id).sample(frac=1, random_state=seed).iloc[:, ::-1]
    if node.parents:
        frame = frame.reorder_levels(frame.index.names[::-1])
    for table in (Table(frame), Table(frame, node.parents)):
        changed = network.with_nodes(Node(node.id, table, states=node.states))
        assert flat(changed.query()) == pytest.approx(flat(network.query()), abs=1e-12)
