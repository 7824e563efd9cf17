import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbnrel.bbn import Network, Node, NoisyOr, Table, read_network
from bbnrel.errors import InputError, InputWarning
from tests.bbn.enumeration import flat, random_network, random_query, worlds

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_both_engines_agree(seed):
    network = random_network(seed, size=8)
    seen, do = random_query(seed, network)
    if not worlds(network, seen, do):
        with pytest.raises(InputError, match="impossible"):
            network.query(seen, do=do, engine="pgmpy")
        return
    ours, theirs = (network.query(seen, do=do, engine=name) for name in ("bbnrel", "pgmpy"))
    assert flat(theirs) == pytest.approx(flat(ours), abs=1e-10)
    assert theirs.evidence_probability == pytest.approx(ours.evidence_probability)


def test_a_wide_gate_stays_small_in_pgmpy():
    roots = [Node(f"c{i}", 0.01) for i in range(140)]
    network = Network([*roots, Node("g", NoisyOr({root.id: 0.5 for root in roots}, leak=0.1))])
    model = network.to_pgmpy()
    assert model.check_model()
    assert max(cpd.values.size for cpd in model.cpds) == 512
    posterior = network.query({"g": "present"}, nodes=["c3"], engine="pgmpy")
    assert posterior.evidence_probability == pytest.approx(1 - 0.9 * 0.995**140)
    assert posterior["c3"] == pytest.approx(network.query({"g": "present"})["c3"])


def test_evidence_that_pgmpy_would_lose_is_refused():
    network = Network([Node("a", 1e-200), Node("b", 1e-200)])
    with pytest.raises(InputError, match="too small for pgmpy"):
        network.query({"a": "present", "b": "present"}, engine="pgmpy")


def test_the_way_there_and_back(examples):
    network = read_network(examples / "coolant.yaml").as_tables()
    back = Network.from_pgmpy(network.to_pgmpy())
    assert back.name == network.name
    for node in network:
        assert (back[node.id].name, back[node.id].states) == (node.name, node.states)
        assert back.cpt(node.id).to_numpy() == pytest.approx(network.cpt(node.id).to_numpy())


def test_a_model_built_in_pgmpy():
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork

    model = DiscreteBayesianNetwork([(1, "b")])
    model.add_cpds(TabularCPD(1, 2, [[0.25], [0.75]]))
    with pytest.raises(InputError, match="'b' has no table"):
        Network.from_pgmpy(model)
    model.add_cpds(TabularCPD("b", 2, [[0.8, 0.4], [0.2, 0.6]], [1], [2]))
    assert Network.from_pgmpy(model).query({"b": "0"})["1"]["0"] == pytest.approx(0.4)
    model.cpds[1].state_names[1] = [1, 0]
    assert Network.from_pgmpy(model).query({"b": "0"})["1"]["0"] == pytest.approx(0.1 / 0.7)
    model.cpds[1].state_names[1] = ["on", "off"]
    with pytest.warns(InputWarning, match="other states for '1'.*'0' for 'on', '1' for 'off'"):
        Network.from_pgmpy(model)
    with pytest.raises(InputError, match="not a plain Bayesian network"):
        Network.from_pgmpy("net.bif")


@pytest.mark.parametrize("kind", ["XDSL", "BIF"])
def test_pgmpy_reads_our_files_and_we_read_its(examples, tmp_path, kind):
    from pgmpy import readwrite
    from pgmpy.inference import VariableElimination

    odd = Node("sonde à eau", Table([[0.7, 0.3], [0.1, 0.9]], ["heat_seen"]), name="a variable; }")
    seen = Node("heat_seen", NoisyOr({"heat=burning": 0.9}, leak=0.01))
    network = read_network(examples / "coolant.yaml").with_nodes(seen, odd)
    expected = network.query({"sonde à eau": "present", "scrap": "present"})["tool"]
    ours, theirs = (tmp_path / f"{who}.{kind.lower()}" for who in ("ours", "theirs"))
    network.as_tables().save(ours)
    model = getattr(readwrite, f"{kind}Reader")(string=ours.read_bytes().decode()).get_model()
    evidence = {"sonde_à_eau": "present", "scrap": "present"}
    found = VariableElimination(model).query(["tool"], evidence, show_progress=False)
    assert found.values.tolist() == pytest.approx(list(expected.values()), abs=1e-12)
    getattr(readwrite, f"{kind}Writer")(model).write(str(theirs))
    assert read_network(theirs).query(evidence)["tool"] == pytest.approx(expected, abs=1e-12)
