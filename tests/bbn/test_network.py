import math
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.bbn import And, AtLeast, Network, Node, NoisyMax, NoisyOr, Or, Table
from bbnrel.bbn.formats import splitting
from bbnrel.errors import InputError
from tests.bbn.enumeration import chances, flat, random_network

A, B = Node("a", 0.1), Node("b", 0.2)
LOAD = Node("load", {"high": 0.2, "low": 0.8})


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (list, "no nodes"),
        (lambda: [A, A], "'a' is defined twice"),
        (lambda: [Node("a=1", 0.1)], "unusable id"),
        (lambda: [Node("a", 1.5)], "between 0 and 1"),
        (lambda: [Node("a", math.nan)], "between 0 and 1"),
        (lambda: [Node("a", {"x": 0.5, "y": 0.49})], "sum to 0.99"),
        (lambda: [Node("a", 0.1, states=["x", "x"])], "the state 'x' twice"),
        (lambda: [Node("a", 0.1, states=["no", "yes"])], "List 'yes' first"),
        (lambda: [A, Node("g", Table([[0.5, 0.5]], ["a"]))], "1 row in its table, and needs 2"),
        (lambda: [Node("g", Table([[0.5, 0.25, 0.25]]))], "2 states, but its table has 3"),
        (lambda: [LOAD, Node("g", Or(["laod=high"]))], "parent 'laod'. Did you mean 'load'"),
        (lambda: [LOAD, Node("g", Or(["load=hihg"]))], "no state 'hihg'. Did you mean 'high'"),
        (lambda: [LOAD, Node("g", Or(["load"]))], "which state of 'load'"),
        (lambda: [A, Node("g", Or(["a", "a=present"]))], "twice"),
        (lambda: [Node("g", And([]))], "no input"),
        (lambda: [A, B, Node("g", AtLeast(3, ["a", "b"]))], "at least 3 of 2"),
        (lambda: [A, Node("g", NoisyOr({"a": 80}))], "80 in the link from 'a'"),
        (lambda: [A, Node("g", NoisyOr({"a": 0.8}, leak=-1))], "-1 in its leak"),
        (lambda: [A, Node("g", NoisyMax({"a": [0.8, 0.1]}))], "sum to 0.9 in the link"),
        (lambda: [Node("a", Or(["a"]))], "cycle: a -> a"),
        (
            lambda: [Node("a", Or(["c"])), Node("b", Or(["a"])), Node("c", Or(["b"]))],
            "cycle: a -> b -> c -> a",
        ),
    ],
)
def test_a_mistake_is_named(nodes, message):
    with pytest.raises(InputError, match=message):
        Network(nodes())


def test_rounded_rows_are_scaled_with_a_warning():
    network = Network([Node("a", {"x": 0.333, "y": 0.333, "z": 0.333})])
    assert "'a' miss a sum of 1" in str(network.warnings[0])
    assert network.query()["a"]["x"] == pytest.approx(1 / 3)


def test_nodes_come_parents_first_at_any_depth():
    chain = [Node(f"n{i}", Or([f"n{i + 1}"])) for i in range(3000)]
    assert Network([*chain, Node("n3000", 0.5)]).nodes[:0:-1] == tuple(chain)


def test_a_copy_with_other_nodes():
    network = Network([A, B, Node("g", Or(["a", "b"]))])
    changed = network.with_nodes(Node("a", 0.5), Node("h", And(["g", "b"])))
    assert changed.query()["g"]["present"] == pytest.approx(0.6)
    assert "h" in changed and "h" not in network


def test_the_table_of_a_leaky_gate():
    table = Network([A, B, Node("g", NoisyOr({"a": 0.8, "b": 0.5}, leak=0.05))]).cpt("g")
    assert table.index.names == ["a", "b"]
    assert table["present"].tolist() == pytest.approx([0.905, 0.81, 0.525, 0.05])
    assert table.loc[("present", "absent"), "absent"] == pytest.approx(0.19)


def test_a_table_past_the_limit_is_refused():
    roots = [Node(f"c{i}", 0.1) for i in range(22)]
    with pytest.raises(InputError, match="22 parents, so its table has 4,194,304 rows"):
        Network([*roots, Node("g", Or([root.id for root in roots]))]).cpt("g")


@given(st.integers(0, 10**6))
def test_every_table_follows_its_gates_definition(seed):
    network = random_network(seed, size=6, roots=3)
    node = network.nodes[-1]
    combinations = product(*(network[parent].states for parent in node.parents))
    for states, row in zip(combinations, network.cpt(node.id).to_numpy(), strict=True):
        world = dict(zip(node.parents, states, strict=True))
        assert row.tolist() == pytest.approx(chances(network, node, world), abs=1e-12)


@given(st.integers(0, 10**6), st.sampled_from([4, 8, 32]))
def test_split_gates_keep_the_distribution(monkeypatch, seed, rows):
    monkeypatch.setattr(splitting, "MAX_ROWS", rows)
    network = random_network(seed, size=10, roots=6)
    tables = network.as_tables()
    assert all(isinstance(node.rule, Table) for node in tables)
    split = tables.query(nodes=[node.id for node in network])
    assert flat(split) == pytest.approx(flat(network.query()), abs=1e-12)


def test_added_nodes_take_no_id_that_is_in_use():
    roots = [Node(f"g_part{i}", 0.1) for i in range(20)]
    tables = Network([*roots, Node("g", Or([root.id for root in roots]))]).as_tables()
    assert tables["g"].parents == ("g_part20", "g_part21", "g_part22")


def test_a_prior_may_be_a_list():
    network = Network([Node("tool", [0.1, 0.2, 0.7], states=["broken", "worn", "sharp"])])
    assert network.query()["tool"]["worn"] == pytest.approx(0.2)
