import math
import random

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from bbnrel.bbn import Network, Node, NoisyMax, NoisyOr, Or, Table
from tests.bbn.cases import simulate, sweets, table_network
from tests.bbn.enumeration import random_network, worlds


def messages(learning):
    return " ".join(map(str, learning.warnings))


@pytest.mark.parametrize(
    ("steps", "expected", "log_likelihood"),
    [
        (1, [0.6124, 0.6684, 0.6483, 0.6558], -2021.026),
        (10, [0.5599, 0.8060, 0.7371, 0.7679], -1982.018),
    ],
)
def test_russell_and_norvig_s_sweets(steps, expected, log_likelihood):
    network, cases = sweets()
    found = network.learn(cases, prior_weight=0, steps=steps)
    assert [node.rule.rows[0][0] for node in found.network] == pytest.approx(expected, abs=5e-5)
    assert found.log_likelihood == pytest.approx(log_likelihood, abs=5e-4)
    assert (found.steps, found.converged) == (steps, False)
    assert "had not converged" in messages(found)


def test_seven_numbers_fit_the_sweets_eight_counts_exactly():
    network, cases = sweets()
    found = network.learn(cases, prior_weight=0)
    best = sum(count * math.log(count / 1000) for count in cases["count"])
    assert found.log_likelihood == pytest.approx(best, abs=1e-5)
    assert found.converged and not found.warnings and not found.confounded


@pytest.mark.parametrize("seed", range(3))
def test_steps_equal_pyagrum_s(seed, tmp_path):
    gum = pytest.importorskip("pyagrum")
    start = table_network(seed + 100, 5 + seed)
    simulate(table_network(seed, 5 + seed), 150, 0.25, seed).to_csv(
        tmp_path / "cases.csv", index=False, na_rep="?"
    )
    start.save(tmp_path / "start.bif")
    template = gum.loadBN(str(tmp_path / "start.bif"))
    learner = gum.BNLearner(str(tmp_path / "cases.csv"), template, ["?"])
    learner.useEMWithDiffCriterion(1e-12, 0.0)
    learner.EMsetMaxIter(4)
    theirs = learner.learnParameters(template, False)
    ours = start.learn(tmp_path / "cases.csv", prior_weight=0, steps=learner.EMnbrIterations())
    for number in ours.table.itertuples():
        expected = theirs.cpt(number.node)[{**number.parents, number.node: number.state}]
        # pyAgrum reads BIF in single precision.
        assert number.after == pytest.approx(expected, abs=1e-6)


def test_complete_cases_are_counted_onto_the_prior_with_beta_bounds():
    network = Network([Node("a", 0.1), Node("b", Table([[0.5, 0.5], [0.2, 0.8]], ["a"]))])
    found = network.learn(pd.DataFrame({"a": [0, 0], "b": [1, 0], "n": [3, 87]}))
    rows = {
        (r.node, *r.parents.values()): r for r in found.table.itertuples() if r.state == "present"
    }
    for key, events, cases, prior in [(("a",), 0, 90, 0.1), (("b", "absent"), 3, 90, 0.2)]:
        row, events = rows[key], events + 10 * prior
        assert (row.after, row.cases, row.worth) == pytest.approx((events / 100, cases, cases))
        bounds = stats.beta.ppf([0.05, 0.95], events + 0.5, 100 - events + 0.5)
        assert [row.lower, row.upper] == pytest.approx(bounds)
    assert (rows["b", "present"].after, rows["b", "present"].cases) == (0.5, 0)
    assert (found.steps, found.converged) == (1, True)


@pytest.mark.parametrize("seed", range(12))
def test_the_likelihood_is_that_of_enumeration_and_no_step_lowers_it(seed):
    network = random_network(seed, size=7)
    cases = simulate(network, 25, 0.4, seed)
    found = [network.learn(cases, prior_weight=0, steps=n, held_out=0) for n in (1, 3, None)]
    logs = [learning.log_likelihood for learning in found]
    assert logs[0] <= logs[1] + 1e-9 <= logs[2] + 2e-9
    lines = [line.dropna().to_dict() for _, line in cases.iterrows()]
    expected = sum(math.log(sum(p for _, p in worlds(found[1].network, line))) for line in lines)
    assert logs[1] == pytest.approx(expected)
    assert [type(node.rule) for node in found[2].network] == [type(node.rule) for node in network]
    table = found[2].table
    assert (table.lower <= table.after).all() and (table.after <= table.upper).all()


def test_a_noisy_or_of_30_parents_is_recovered_from_cases_with_blanks():
    rng = random.Random(1)
    links = {f"c{n}": rng.uniform(0.1, 0.9) for n in range(30)}
    truth = Network([*(Node(id, 0.03) for id in links), Node("top", NoisyOr(links, 0.05))])
    start = Network(
        [*(Node(id, 0.2) for id in links), Node("top", NoisyOr(dict.fromkeys(links, 0.5)))]
    )
    found = start.learn(simulate(truth, 10_000, 0.2), held_out=0)
    gate = found.network["top"].rule
    assert found.converged and found.cases == 10_000 and not found.confounded
    assert np.mean([abs(gate.links[id] - link) for id, link in links.items()]) < 0.07
    assert gate.leak == pytest.approx(0.05, abs=0.025)
    rows = found.table.query("node == 'top'")
    true = np.array([links.get(next(iter(parents), ""), 0.05) for parents in rows.parents])
    assert len(rows) == 31 and ((rows.lower < true) & (true < rows.upper)).sum() >= 24
    assert (rows.upper - rows.lower).mean() < 0.3


def test_a_noisy_max_is_recovered():
    def network(link, leak):
        gate = Node("wear", NoisyMax({"heat": link}, leak), states=["broken", "worn", "sharp"])
        return Network([Node("heat", 0.5), gate])

    truth = network([0.2, 0.5, 0.3], [0.05, 0.1, 0.85])
    exact = pd.DataFrame([{**world, "count": 1e6 * p} for world, p in worlds(truth)])
    gate = network([0.4, 0.3, 0.3], ()).learn(exact, prior_weight=0).network["wear"].rule
    assert [*gate.links["heat"], *gate.leak] == pytest.approx(
        [0.2, 0.5, 0.3, 0.05, 0.1, 0.85], abs=1e-4
    )


def test_a_hidden_cause_and_its_link_cannot_be_told_apart():
    network = Network(
        [Node("cause", 0.1), Node("mode", NoisyOr({"cause": 0.5})), Node("other", 0.5)]
    )
    cases = pd.DataFrame({"mode": [1, 0, 0], "other": [1, 1, 0], "count": [200, 300, 500]})
    found = network.learn(cases)
    assert [set(group) for group in found.confounded] == [
        {"P(cause)", "link from 'cause' to 'mode'"}
    ]
    # The cases fix the product, so the cause is known only as well as the prior knows the link.
    rows = found.table.query("state == 'present' and after > 0").set_index("node")
    widths = (rows.upper - rows.lower) / rows.after
    assert widths["cause"] == pytest.approx(widths["mode"], rel=0.25)
    assert rows.worth["cause"] < 0.1 * rows.cases["cause"]

    def loss(x):
        cause, link = x
        prior = math.log(cause) + 9 * math.log(1 - cause) + 5 * math.log(link * (1 - link))
        return -(200 * math.log(cause * link) + 800 * math.log(1 - cause * link) + prior)

    best = optimize.minimize(loss, [0.3, 0.6], bounds=[(0.01, 0.99)] * 2, tol=1e-14).x
    learnt = found.network
    assert [learnt["cause"].rule.rows[0][0], learnt["mode"].rule.links["cause"]] == pytest.approx(
        best, abs=1e-3
    )
    assert learnt["mode"].rule.leak == 0


def test_a_few_nearly_complete_cases_confound_nothing():
    network = table_network(0, 15)
    cases = simulate(network, 20)
    cases.iloc[0] = None
    assert not network.learn(cases).confounded


def test_a_zero_moves_only_if_a_case_needs_it():
    table = Table([[1, 0], [0, 1]], ["a"])
    network = Network([Node("a", 0.5), Node("b", table)])
    found = network.learn(pd.DataFrame({"a": [0, 0, 1], "b": [1, 0, 1], "count": [5, 35, 20]}))
    assert np.array(found.network["b"].rule.rows) == pytest.approx(np.array([[1, 0], [0.1, 0.9]]))
    assert found.network["b"].rule.rows[0] == (1, 0) and not found.warnings


def test_a_case_that_contradicts_a_logical_gate_is_named(tmp_path):
    network = Network([Node("a", 0.1), Node("b", 0.1), Node("top", Or(["a", "b"]))])
    path = tmp_path / "cases.csv"
    path.write_text("a,b,top\n0,0,0\n1,0,0\n0,1,1\n1,,0\n")
    found = network.learn(path)
    assert "rules out 'a' present, 'top' absent together (2 places: line 3, line 5)" in messages(
        found
    )
    assert found.cases == 4 and found.network["top"] == network["top"]
    # Both records of 'a' count, beside the prior's one in ten.
    assert found.network["a"].rule.rows[0][0] == pytest.approx((2 + 1) / (4 + 10))


def test_only_the_cell_that_clashes_is_lost():
    roots = [Node(id, 0.1) for id in "abc"]
    network = Network([*roots, Node("ab", Or(["a", "b"])), Node("top", Or(["ab", "c"]))])
    # 'ab' is wrong, and 'top' alone tells of 'c'.
    cases = pd.DataFrame({"top": [1, 0], "ab": [1, 0], "a": [0, 0], "b": [0, 0], "n": [3, 7]})
    found = network.learn(cases, prior_weight=0)
    assert found.network["c"].rule.rows[0][0] == pytest.approx(0.3)
    assert found.log_likelihood == pytest.approx(3 * math.log(0.3) + 7 * math.log(0.7))


def test_held_out_cases_show_overfitting():
    truth = table_network(0, 15)
    cases = simulate(truth, 60)
    held = truth.learn(cases, prior_weight=1).held_out
    assert held.after < held.before
    held = table_network(1, 15).learn(simulate(truth, 600)).held_out
    assert held.after > held.before and 90 < held.cases < 150


def test_the_ai4i_data_gives_sensible_links(corpus):
    modes = ["TWF", "HDF", "PWF", "OSF", "RNF"]
    gate = Node("failure", NoisyOr(dict.fromkeys(modes, 0.8), 0.01), name="Machine failure")
    network = Network([*(Node(mode, 0.01) for mode in modes), gate])
    found = network.learn(corpus / "more" / "ai4i2020.csv", prior_weight=0)
    learnt = found.network["failure"].rule
    # Four modes always stop the machine. One random failure coincides with tool wear, and the
    # other 18 do not stop it. Nine failures have no mode.
    assert list(learnt.links.values()) == pytest.approx([1, 1, 1, 1, 0], abs=1e-3)
    assert learnt.leak == pytest.approx(9 / 9670, rel=1e-2)
    assert found.cases == 10_000 and not found.warnings


def test_inspection_records_turn_the_diagnosis_of_a_chain_from_cause_to_effect():
    """Causes feed failures that are caught or escape. The records name a mode and a cause."""
    links = {"die": [0.1, 0.9, 0], "press": [0.1, 0.9, 0]}
    network = Network(
        [
            Node("die", 1e-5, name="Die is worn"),
            Node("press", 9e-5, name="Pressure has dropped"),
            Node("failure", NoisyMax(links), states=["escaped", "caught", "absent"]),
            Node("mode", Or(["failure=escaped", "failure=caught"]), name="Crimp too loose"),
            Node("effect", Or(["failure=escaped"]), name="Loss of braking"),
        ]
    )
    records = {"Crimp too loose": [0, 1, 1], "DIE IS WORN.": [None, 1, 0], "n": [49_960, 30, 10]}
    seen = {"Loss of braking": "present"}
    assert network.query(seen)["die"]["present"] == pytest.approx(0.1, abs=1e-3)
    found = network.learn(pd.DataFrame(records))
    assert found.network.query(seen)["die"]["present"] == pytest.approx(30 / 40, abs=1e-3)
    assert found.network.query()["mode"]["present"] == pytest.approx(40 / 50_000, rel=1e-3)
    assert found.converged and not found.warnings
