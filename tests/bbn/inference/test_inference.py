import math
import random
import tracemalloc
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel.bbn import And, AtLeast, Network, Node, NoisyOr, Or, Table, query
from bbnrel.bbn.inference import engine, explanation
from bbnrel.errors import InputError
from tests.bbn.enumeration import flat, marginals, random_network, random_query, worlds

SEEDS = st.integers(0, 10**6)


def causes(count, prior):
    return [Node(f"c{i}", prior) for i in range(count)]


def ids(nodes):
    return [node.id for node in nodes]


def check_against_enumeration(seed, roots):
    network = random_network(seed, size=9, roots=roots)
    seen, do = random_query(seed, network)
    found = worlds(network, seen, do)
    if not found:
        with pytest.raises(InputError, match="impossible"):
            network.query(seen, do=do)
        return
    posterior = network.query(seen, do=do, explain=True)
    total, best = sum(p for _, p in found), max(p for _, p in found)
    assert flat(posterior) == pytest.approx(marginals(network, found), abs=1e-11)
    assert posterior.evidence_probability == pytest.approx(total, rel=1e-9)
    assert posterior.explanation.probability == pytest.approx(best / total, rel=1e-9)
    assert [p for w, p in found if w == posterior.explanation.states] == [pytest.approx(best)]


@settings(max_examples=80)
@given(SEEDS, st.integers(2, 8))
def test_every_answer_equals_enumeration(seed, roots):
    check_against_enumeration(seed, roots)


@given(SEEDS, st.integers(2, 8))
def test_pieces_equal_enumeration(monkeypatch, seed, roots):
    hopeless = engine.JunctionTree(None, [], [], math.inf, math.inf)
    monkeypatch.setattr(engine.Engine, "whole", hopeless)
    check_against_enumeration(seed, roots)


@given(SEEDS, st.sampled_from(["present", "absent"]))
def test_explanation_of_bundled_causes_equals_enumeration(seed, state):
    rng = random.Random(seed)
    roots = [Node(f"c{i}", rng.random() ** 2) for i in range(8)]
    gate = NoisyOr({root.id: rng.random() ** 3 for root in roots[:7]}, rng.choice([0, 0.01]))
    symptom = NoisyOr({"gate": 0.9, "c6": 0.2, "c7": 0.1})
    network = Network([*roots, Node("gate", gate), Node("symptom", symptom)])
    best, _ = max(worlds(network, {"symptom": state}), key=lambda world: world[1])
    assert network.query({"symptom": state}, explain=True).explanation.states == best


def test_one_compilation_serves_every_query(examples, monkeypatch):
    network = query(examples / "coolant.yaml").network
    first = network.query({"scrap": "present"}).marginals
    monkeypatch.setattr(engine, "compile_tree", None)
    assert network.query({"chatter": "absent"}, do={"heat": "warm"})["tool"]["sharp"] > 0.9
    assert network.query({"scrap": "present"}).marginals == first


def test_setting_a_state_says_nothing_of_its_causes():
    network = Network([Node("a", 0.1), Node("b", NoisyOr({"a": 0.8}, leak=0.05))])
    assert network.query(do={"b": "present"})["a"]["present"] == pytest.approx(0.1)
    assert network.query({"b": "present"})["a"]["present"] == pytest.approx(0.081 / 0.126)


def test_evidence_that_first_rules_a_state_out_and_then_back_in_does_not_underflow():
    sensors = [Node(f"s{i}", Table([[0.99, 0.01], [0.01, 0.99]], ["c"])) for i in range(800)]
    seen = {node.id: "present" if i < 400 else "absent" for i, node in enumerate(sensors)}
    posterior = Network([Node("c", 0.3), *sensors]).query(seen)
    assert posterior["c"]["present"] == pytest.approx(0.3, rel=1e-9)
    assert posterior.evidence_probability == 0
    assert posterior.log_evidence_probability == pytest.approx(400 * math.log(0.99 * 0.01))


def test_a_wide_gate_that_is_almost_surely_present_can_be_absent():
    roots = causes(3000, 0.9)
    network = Network([*roots, Node("g", NoisyOr(dict.fromkeys(ids(roots), 0.9)))])
    posterior = network.query({"g": "absent"})
    assert posterior.log_evidence_probability == pytest.approx(3000 * math.log(0.19))
    assert posterior["c7"]["present"] == pytest.approx(0.09 / 0.19)


def test_tiny_probabilities_keep_their_digits():
    roots = causes(50, 1e-20)
    network = Network([*roots, Node("g", NoisyOr(dict.fromkeys(ids(roots), 1e-5)))])
    assert network.query()["g"]["present"] == pytest.approx(5e-24, rel=1e-12, abs=0)
    assert network.query({"g": "present"})["c0"]["present"] == pytest.approx(0.02, rel=1e-10)


@pytest.mark.parametrize("k", [1, 2, 30, 59, 60])
@pytest.mark.parametrize("private", [True, False])
def test_k_of_n_is_binomial(k, private):
    roots = causes(60, 0.25) if private else [Node(f"c{i}", NoisyOr({}, 0.25)) for i in range(60)]
    terms = {j: math.comb(60, j) * Fraction(3 ** (60 - j), 4**60) for j in range(k, 61)}
    posterior = Network([*roots, Node("g", AtLeast(k, ids(roots)))]).query({"g": "present"})
    total = sum(terms.values())
    assert posterior.evidence_probability == pytest.approx(float(total), rel=1e-10, abs=0)
    share = sum(j * term for j, term in terms.items()) / 60 / total
    assert posterior["c9"]["present"] == pytest.approx(float(share), rel=1e-10)


def test_causes_shared_by_gates_in_any_order_fit_in_little_memory():
    rng = random.Random(0)
    roots = causes(300, 0.002)
    links = [{} for _ in range(7)]
    for root in rng.sample(roots, len(roots)):
        for gate in rng.sample(links, 2):
            gate[root.id] = 0.5
    gates = [
        Node(f"g{i}", NoisyOr(dict.fromkeys(rng.sample(list(some), len(some)), 0.5)))
        for i, some in enumerate(links)
    ]
    network = Network([*roots, *gates, Node("top", Or(ids(gates)))])
    posterior = network.query({"top": "present"}, max_memory=0.01)
    assert posterior.evidence_probability == pytest.approx(1 - (1 - 0.002 * 0.75) ** 300)


def test_the_explanation_among_a_thousand_causes():
    roots = [Node(f"c{i}", 0.001 + 0.002 * (i == 77)) for i in range(1000)]
    gates = [Node(f"g{g}", NoisyOr(dict.fromkeys(ids(roots[g::7]), 0.5))) for g in range(7)]
    network = Network([*roots, *gates, Node("top", Or(ids(gates)))])
    states = network.query({"top": "present"}, explain=True).explanation.states
    assert [id for id, state in states.items() if state == "present"] == ["c77", "g0", "top"]


def test_an_explanation_past_its_limits_is_refused(monkeypatch):
    roots = causes(60, 0.1)
    gate = NoisyOr(dict.fromkeys(ids(roots), 0.01))
    with pytest.raises(InputError, match=r"'g' is a noisy gate too wide.*about 10\^18 rows"):
        Network([*roots, Node("g", gate), Node("h", gate)]).query(explain=True)
    monkeypatch.setattr(explanation, "MAX_COMBINATIONS", 3)
    with pytest.raises(InputError, match="too many likely combinations"):
        Network([*causes(60, 0.49), Node("g", gate)]).query(explain=True)


@pytest.fixture(scope="module")
def dense():
    """Every pair of 45 causes has a symptom of its own."""
    roots = causes(45, 0.5)
    pairs = [(a, b) for a in ids(roots) for b in ids(roots) if a < b]
    return Network([*roots, *(Node(f"{a}_{b}", NoisyOr({a: 0.5, b: 0.5})) for a, b in pairs)])


def test_a_dense_network_is_answered_in_pieces(dense):
    posterior = dense.query({"c0_c1": "absent"})
    assert posterior["c0"]["present"] == pytest.approx(1 / 3)
    assert posterior["c0_c2"]["absent"] == pytest.approx((1 - 1 / 6) * 0.75)
    assert posterior["c7_c8"]["absent"] == pytest.approx(0.75**2)


def test_evidence_too_dense_is_refused_with_its_size(dense):
    with pytest.raises(InputError, match=r"too dense.*at least [\d.e+]+ GB.*limit is 2 GB.*nodes="):
        dense.query({node.id: "present" for node in dense if node.parents})


def test_the_memory_estimate_holds():
    rng = random.Random(0)
    nodes = []
    for row, column in product(range(13), repeat=2):
        parents = [f"{r}_{c}" for r, c in ((row - 1, column), (row, column - 1)) if min(r, c) >= 0]
        table = [(p := rng.random(), 1 - p) for _ in range(2 ** len(parents))]
        nodes.append(Node(f"{row}_{column}", Table(table, parents)))
    grid = Network(nodes)
    estimate = grid._engine.whole.memory
    tracemalloc.start()
    try:
        grid.query()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 0.5 * estimate < peak < 1.2 * estimate


def test_the_memory_limit_is_the_users(examples):
    with pytest.raises(InputError, match=r"too dense.*about .* GB.*limit is 1e-08 GB"):
        query(examples / "coolant.yaml", max_memory=1e-8)


def test_impossible_evidence_names_only_the_findings_that_clash():
    network = Network([*causes(6, 0.5), Node("g", And(["c1", "c2"]))])
    seen = {"c0": "present", "g": "present", "c3": "absent", "c2": "absent", "c5": "absent"}
    with pytest.raises(InputError, match="network 'g=present', 'c2=absent' cannot occur together"):
        network.query(seen)
    with pytest.raises(InputError, match="'g=present' cannot occur with 'c1=absent' set"):
        network.query({"g": "present"}, do={"c1": "absent"})


def test_nodes_and_states_are_found_as_people_type_them(examples):
    posterior = query(examples / "coolant.yaml", {"Scrap is made": "PRESENT", "Pump A": "absent"})
    assert posterior.given == {"scrap": "present", "pump_a": "absent"}
    assert posterior.table.shape == (24, 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": {"scarp": "present"}}, "no node 'scarp'. Did you mean 'scrap'"),
        ({"given": {"tool": "warn"}}, "no state 'warn'. Did you mean 'worn'"),
        ({"given": {"tool": "worn", "TOOL": "sharp"}}, "given two states"),
        ({"given": {"tool": "worn"}, "do": {"tool": "worn"}}, "both given and set"),
        ({"nodes": ["haet"]}, "Did you mean 'heat'"),
        ({"engine": "pgmy"}, "Did you mean 'pgmpy'"),
        ({"max_memory": math.nan}, "cannot be nan"),
    ],
)
def test_a_bad_query(examples, options, message):
    with pytest.raises(InputError, match=message):
        query(examples / "coolant.yaml", **options)


def test_a_repeated_name_is_not_guessed():
    network = Network([Node("a", 0.1, name="Leak"), Node("b", 0.2, name="Leak")])
    with pytest.raises(InputError, match=r"Several nodes are called 'leak'.*'a', 'b'"):
        network.query({"leak": "present"})
