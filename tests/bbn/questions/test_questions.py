import math
import pickle
import random
from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from bbnrel import InputError
from bbnrel.bbn import Network, Node, NoisyMax, NoisyOr, Or, Table
from tests.bbn.cases import fire_alarm
from tests.bbn.enumeration import flat, marginals, random_network, random_query, worlds

SEEDS = given(st.integers(0, 10**6))
QUICK = settings(max_examples=40, deadline=None, derandomize=True)
REPORT = {"report": "present", "smoke": "absent"}


def test_the_fire_alarm_s_derivatives():
    found = fire_alarm().sensitivity("tampering=present", REPORT)
    assert found.probability == pytest.approx(0.501, abs=5e-4)
    present = found.table.query("state == 'present'")
    by_number = {(row.node, *row.parents.values()): row.derivative for row in present.itertuples()}
    assert by_number["report", "absent"] == pytest.approx(-21.6574, abs=5e-5)
    assert by_number["tampering",] == pytest.approx(12.7551, abs=5e-5)
    assert by_number["fire",] == pytest.approx(-1.45491, abs=5e-6)


def test_the_fire_alarm_s_information_and_likelihood():
    bits = fire_alarm().information("fire").bits
    found = [bits[id] for id in ("alarm", "smoke", "report")]
    assert found == pytest.approx([0.052737, 0.050544, 0.025299], abs=5e-7)
    assert list(bits)[:2] == ["alarm", "smoke"] and bits["tampering"] == 0
    for engine in ("bbnrel", "pgmpy"):
        soft = fire_alarm().query(likelihood={"smoke": [0.8, 0.2]}, engine=engine)
        assert soft["fire"]["present"] == pytest.approx(0.035015, abs=5e-7)


def moved(network, number, change):
    """The network with one number changed, and the rest of its row in proportion."""
    node = network[number.node]
    rule, state = node.rule, node.states.index(number.state)

    def row_after(row):
        row = np.array(row or np.eye(len(node.states))[-1])
        value = min(max(row[state] + change, 0), 1)
        row[state] = 0
        if not row.any():
            row = 1.0 - np.eye(len(row))[state]
        row *= (1 - value) / row.sum()
        row[state] = value
        return row.tolist()

    if isinstance(rule, Table):
        rows = dict(
            zip(product(*(network[id].states for id in rule.parents)), rule.rows, strict=True)
        )
        key = tuple(number.parents.values())
        rule = Table(list((rows | {key: row_after(rows[key])}).values()), rule.parents)
    else:
        rows = {**rule.links, "": rule.leak}
        name = "".join(f"{id}={state}" for id, state in number.parents.items())
        rows[name] = row_after(rows[name]) if isinstance(rule, NoisyMax) else rows[name] + change
        leak = rows.pop("")
        rule = type(rule)(rows, leak)
    return network.with_nodes(node.with_rule(rule))


@QUICK
@SEEDS
def test_derivatives_equal_finite_differences(seed):
    network = random_network(seed)
    seen, do = random_query(seed, network)
    assume(worlds(network, seen, do))
    target = [node for node in network if node.id not in seen | do][-1]
    state = target.states[0]
    found = network.sensitivity(f"{target.id}={state}", seen, do=do)

    def posterior(number, change):
        return moved(network, number, change).query(seen, do=do)[target.id][state]

    table = found.table
    for number in pd.concat([table.head(3), table.sample(5, random_state=0)]).itertuples():
        # One-sided and of second order, since the number may be 0 or 1.
        step = math.copysign(1e-7, 0.5 - number.value)
        rises = [posterior(number, times * step) - found.probability for times in (1, 2)]
        slope = (4 * rises[0] - rises[1]) / (2 * step)
        assert number.derivative == pytest.approx(slope, rel=1e-4, abs=1e-6)
        assert number.if_lower == pytest.approx(posterior(number, -number.change), abs=1e-12)
        assert number.if_higher == pytest.approx(posterior(number, number.change), abs=1e-12)


def test_a_gate_s_numbers_are_its_links_and_leak_and_a_zero_has_a_derivative():
    causes = [Node(f"c{n}", 0.0) for n in range(100)]
    network = Network([*causes, Node("top", NoisyOr({node.id: 0.3 for node in causes}))])
    table = network.sensitivity("top").table
    assert len(table.query("node == 'top'")) == 101
    assert table.query("node == 'c7' and state == 'present'").derivative.item() == pytest.approx(
        0.3
    )
    assert table.query("node == 'top'").derivative.max() == pytest.approx(1)


def test_a_rare_event_s_derivative_keeps_its_digits():
    both = Table([[1e-12, 1 - 1e-12], [0, 1]], ["a"])
    table = Network([Node("a", 1e-15), Node("b", both)]).sensitivity("b").table
    found = table.query("node == 'a'").set_index("state").derivative
    assert found.to_dict() == pytest.approx({"present": 1e-12, "absent": -1e-12}, rel=1e-9, abs=0)


@QUICK
@SEEDS
def test_uncertain_findings_joints_and_information_equal_enumeration(seed):
    network, rng = random_network(seed), random.Random(seed)
    seen, do = random_query(seed, network)
    soft, either, one, other = rng.sample([n for n in network if n.id not in seen | do], 4)
    weights = {state: rng.uniform(0, 3) for state in soft.states}
    allowed = list(either.states[:2])
    found = [
        (world, p * weights[world[soft.id]])
        for world, p in worlds(network, seen, do)
        if world[either.id] in allowed
    ]
    assume(found)
    total = sum(p for _, p in found)
    known = {"given": seen | {either.id: allowed}, "do": do, "likelihood": {soft.id: weights}}
    posterior = network.query(**known, explain=True)
    each = marginals(network, found)
    assert flat(posterior) == pytest.approx(each, abs=1e-12)
    assert posterior.evidence_probability == pytest.approx(total)
    assert posterior.explanation.probability == pytest.approx(max(p for _, p in found) / total)
    pairs = Counter()
    for world, p in found:
        pairs[world[one.id], world[other.id]] += p / total
    expected = [[pairs[a, b] for b in other.states] for a in one.states]
    joint = network.joint([one.id, other.id], **known)
    assert joint.probabilities == pytest.approx(np.array(expected), abs=1e-12)
    bits = sum(
        p * math.log2(p / each[one.id, a] / each[other.id, b]) for (a, b), p in pairs.items()
    )
    assert network.information(one.id, **known).bits[other.id] == pytest.approx(bits, abs=1e-10)


@QUICK
@SEEDS
def test_many_cases_equal_enumeration_and_impossible_ones_are_marked(seed):
    network = random_network(seed)
    cases = [random_query(seed + n, network)[0] for n in range(6)]
    frame = pd.DataFrame(cases, columns=[node.id for node in network], index=range(10, 16))
    table = network.query_cases(frame).table
    for index, case in zip(frame.index, cases, strict=True):
        found, line = worlds(network, case), table.loc[index]
        assert line["possible"] == bool(found)
        if not found:
            assert line.filter(like="=").isna().all()
            continue
        assert math.exp(line["log_evidence_probability"]) == pytest.approx(sum(p for _, p in found))
        for (id, state), chance in marginals(network, found).items():
            assert line[f"{id}={state}"] == pytest.approx(chance, abs=1e-12)


def test_a_case_of_a_thousand_findings_does_not_underflow():
    sensors = [Node(f"s{n}", Table([[0.2, 0.8], [0.1, 0.9]], ["fault"])) for n in range(1000)]
    case = pd.DataFrame([{node.id: 1 for node in sensors}])
    found = Network([Node("fault", 0.5), *sensors]).query_cases(case, nodes=["fault"])
    assert found.log_evidence_probability[0] == pytest.approx(math.log(0.5) + 1000 * math.log(0.2))
    assert found.marginals["fault"][0, 1] == pytest.approx(0.5**1000, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda n: n.query(likelihood={"smoke": [0, 0]}), "all zeros"),
        (lambda n: n.query(likelihood={"smoke": [1, -1]}), "negative"),
        (lambda n: n.query(likelihood={"smoke": [1]}), "needs 2 weights, and has 1"),
        (lambda n: n.query(likelihood={"smoke": {"presnt": 1}}), "Did you mean 'present'"),
        (lambda n: n.query({"smoke": True}, likelihood={"smoke": [1, 2]}), "two findings"),
        (lambda n: n.query({"smoke": []}), "allows no state"),
        (lambda n: n.sensitivity("smoke", REPORT), "is given or set"),
        (lambda n: n.information("smoke", REPORT), "is given or set"),
        (lambda n: n.joint([]), "needs some nodes"),
        (lambda n: n.sensitivity("fire", REPORT, max_memory=1e-9), "too dense"),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(InputError, match=message):
        ask(fire_alarm())


@pytest.mark.parametrize("question", ["sensitivity", "information", "joint"])
def test_impossible_evidence_names_the_uncertain_finding(question):
    network = Network([Node("a", 0.1), Node("b", 0.1), Node("top", Or(["a", "b"]))])
    with pytest.raises(InputError, match="'top=absent', the finding on 'a' cannot occur together"):
        getattr(network, question)("b", {"top": False}, likelihood={"a": [1, 0]})


def test_results_pickle_and_show_themselves():
    network, cases = fire_alarm(), pd.DataFrame({"smoke": [1, 0]})
    results = [network.sensitivity("fire"), network.information("fire"), network.learn(cases)]
    for result in [*results, network.joint(["fire", "smoke"]), network.query_cases(cases)]:
        copy = pickle.loads(pickle.dumps(result))
        assert copy.table.equals(result.table)
        assert len(repr(copy)) < 80 and "<table>" in copy._repr_html_()
