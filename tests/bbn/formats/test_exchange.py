import json
import random
import re
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.bbn import And, AtLeast, Network, Node, NoisyOr, Or, read_network
from bbnrel.bbn.formats import exchange
from bbnrel.errors import InputError, InputWarning
from tests.bbn.enumeration import flat, random_network

STORED = Path(__file__).parents[2] / "stored" / "v1" / "network.yaml"
FORMATS = ["yaml", "xdsl", "bif"]


def through(network, folder, kind):
    network.save(folder / f"net.{kind}")
    return read_network(folder / f"net.{kind}")


def test_the_stored_file():
    network = read_network(STORED)
    first = {id: next(iter(row.values())) for id, row in network.query().marginals.items()}
    assert first == pytest.approx(
        {
            "a": 0.1,
            "b": 0.2,
            "load": 0.25,
            "either": 0.28,
            "both": 0.02,
            "two": 0.02 + 0.26 * 0.25,
            "drip": 0.126,
            "wear": 0.05,
            "alarm": 0.1 * (0.225 + 0.45) + 0.9 * 0.05,
            "mode": 0.2,
        }
    )
    assert network.name == "Stored pump"
    assert network["b"] == Node(
        "b", 0.2, name="Défaut B", comment="A note", position=(10, 20, 110, 60)
    )


@pytest.mark.parametrize("kind", FORMATS)
def test_a_round_trip_keeps_names_comments_and_positions(tmp_path, kind):
    network = read_network(STORED)
    back = through(network, tmp_path, kind)
    assert (back.name, back["b"]) == (network.name, network["b"])
    assert flat(back.query({"alarm": "present"})) == pytest.approx(
        flat(network.query({"alarm": "present"})), abs=1e-14
    )


@pytest.mark.parametrize("kind", FORMATS)
@given(seed=st.integers(0, 10**6))
def test_a_round_trip_keeps_every_probability(tmp_path, kind, seed):
    network = random_network(seed, size=7, roots=4)
    back = through(network, tmp_path, kind)
    found = back.query(nodes=[node.id for node in network])
    assert flat(found) == pytest.approx(flat(network.query()), abs=1e-13)
    assert kind != "yaml" or back == network


WORDS = st.lists(
    st.sampled_from([*"aAé1_ <&\"';,(){}|%#:-/*\\水", "table", "no", "1e3", "\n"]),
    min_size=1,
    max_size=4,
).map(lambda parts: "".join(parts).strip() or "x")


@pytest.mark.parametrize("kind", FORMATS)
@given(ids=st.lists(WORDS, min_size=3, max_size=3, unique=True), name=WORDS, other=WORDS)
def test_any_names_survive(tmp_path, kind, ids, name, other):
    states = [other, f"{other} 2"]
    nodes = [Node(id, 0.1 * (i + 1), states=states, name=name) for i, id in enumerate(ids[:2])]
    gate = NoisyOr({f"{ids[0]}={states[0]}": 0.5, f"{ids[1]}={states[1]}": 0.25})
    back = through(Network([*nodes, Node(ids[2], gate, name=name)], name=name), tmp_path, kind)
    assert [back.name, *(node.name for node in back)] == [name] * 4
    chances = [next(iter(row.values())) for row in back.query().marginals.values()]
    assert chances == pytest.approx([0.1, 0.2, 1 - 0.95 * 0.8])
    if kind == "xdsl":
        for names in ([node.id for node in back], back.nodes[0].states):
            assert all(re.fullmatch(r"[^\W\d_]\w*", text) for text in names)
            assert len({text.casefold() for text in names}) == len(names)


def test_respelt_ids_are_reported(tmp_path):
    network = Network([Node("pump a", {"<5": 0.5, ">=5": 0.5}), Node("pump_a", 0.5)])
    with pytest.warns(
        InputWarning, match="'pump a' as 'pump_a_2', '<5' as 'lt_5', '>=5' as 'ge_5'"
    ):
        network.save(tmp_path / "net.xdsl")


@pytest.mark.parametrize(
    ("rule", "added"),
    [(Or, 0), (And, 0), (lambda ids: AtLeast(2, ids), 5), (lambda ids: AtLeast(40, ids), 0)],
)
def test_wide_logical_gates_in_xdsl(tmp_path, rule, added):
    roots = [Node(f"c{i}", 0.9 if i % 2 else 0.02) for i in range(40)]
    network = Network([*roots, Node("g", rule([root.id for root in roots]))])
    back = through(network, tmp_path, "xdsl")
    assert len(back) == len(network) + added
    assert back.query()["g"] == pytest.approx(network.query()["g"], rel=1e-10, abs=0)


def test_the_worksheets_network_in_genies_layout(run, examples, tmp_path):
    assert run("analyze", examples / "fmea.csv", "-o", tmp_path / "net.xdsl").status == 0
    root = ElementTree.parse(tmp_path / "net.xdsl").getroot()
    seen = []
    for node in root.find("nodes"):
        assert set(node.findtext("parents", "").split()) <= set(seen)
        assert node.tag == ("cpt" if node.get("id").startswith("cause") else "noisymax")
        seen.append(node.get("id"))
    looks = root.findall("extensions/genie/node")
    assert [look.get("id") for look in looks] == seen
    assert [part.tag for part in looks[0]] == ["name", "interior", "outline", "font", "position"]
    network = read_network(tmp_path / "net.xdsl")
    for one, other in combinations([node.position for node in network], 2):
        assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]
    assert all(network[id].position[2] < n.position[0] for n in network for id in n.parents)
    posterior = network.query({"process_failure": "present"})
    assert posterior.evidence_probability == pytest.approx(0.1370717459, abs=1e-10)
    assert posterior["cause_3B"]["present"] == pytest.approx(0.4365191087, abs=1e-10)


def test_a_network_is_not_saved_over_its_file_or_in_an_unknown_format(tmp_path):
    network = through(read_network(STORED), tmp_path, "yaml").with_nodes(Node("a", 0.5))
    with pytest.raises(InputError, match="never overwritten"):
        network.save(tmp_path / "net.yaml")
    with pytest.raises(InputError, match=r"one of \.yaml"):
        network.save(tmp_path / "net.txt")


def test_a_file_past_the_size_limit(monkeypatch):
    monkeypatch.setattr(exchange, "MAX_NETWORK_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        read_network(STORED)


@pytest.mark.parametrize("kind", FORMATS)
def test_a_damaged_file_gives_a_result_or_our_error(tmp_path, kind):
    path = tmp_path / f"net.{kind}"
    read_network(STORED).save(path)
    words = re.findall(r"\w+|\W", path.read_text(encoding="utf-8"))
    rng = random.Random(kind)
    refused = 0
    for _ in range(150):
        changed = list(words)
        at = rng.randrange(len(words))
        changed[at : at + rng.choice([0, 1, 1, 9])] = rng.choice([*words, *["", "nan", "-"] * 50])
        path.write_text("".join(changed), encoding="utf-8")
        refused += 1
        with suppress(InputError):
            rows = read_network(path).query().marginals.values()
            assert all(sum(row.values()) == pytest.approx(1) for row in rows)
            refused -= 1
    assert 60 < refused < 150


def test_other_peoples_networks(corpus, run, tmp_path):
    folder = corpus / "networks"
    for entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        path = folder / entry["file"]
        if "queries" not in entry:
            outcome = run("network", path)
            assert outcome.status == 2 and "decision nodes" in outcome.err
            continue
        network = read_network(path)
        copies = [through(network, tmp_path, kind) for kind in FORMATS]
        # A copy with the same nodes has the same answers, and some of them take a second.
        copies = [copy for copy in copies if copy.nodes != network.nodes]
        for query in entry["queries"]:
            flags = [f"--given={node}={state}" for node, state in query["evidence"].items()]
            answers = [run("network", path, *flags, "--json").json["marginals"]]
            answers += [copy.query(query["evidence"]).marginals for copy in copies]
            for marginals in answers:
                assert len(marginals) == entry["nodes"]
                for node, expected in query["marginals"].items():
                    assert marginals[node] == pytest.approx(expected, abs=1e-6)
