"""Written files mean the same in the programs that they are for, or come with a warning."""

import re
from xml.etree import ElementTree

import pytest

from bbnrel import report
from bbnrel.bbn import And, Network, Node, NoisyMax, NoisyOr, Table, read_network
from bbnrel.errors import InputWarning

KINDS = ["xdsl", "bif"]
AWKWARD = [
    *("P.1", "a-b", "1", "1e5", "1.5", "a/b", "<5", "0-5", "a:b", "a[1]", "failure_probability"),
    *("type", "table", "network", "property", "default", "variable", "probability", "discrete"),
]


@pytest.mark.parametrize("kind", KINDS)
def test_a_node_of_one_state_is_warned_of(tmp_path, kind):
    network = Network([Node("mode", {"running": 1}), Node("leak", Table([[0.2, 0.8]], ["mode"]))])
    for save in (network.save, lambda path: report.save(network.query(), path)):
        with pytest.warns(InputWarning, match="two states or more.*'mode'"):
            save(tmp_path / f"net.{kind}")


@pytest.mark.parametrize("kind", KINDS)
def test_rounded_rows_are_written_scaled(tmp_path, kind):
    load = Node("load", {"low": 0.333, "mid": 0.333, "high": 0.333})
    wear = Node("wear", NoisyMax({"load=high": [0.333] * 3}), states=["much", "some", "none"])
    Network([load, wear]).save(tmp_path / f"net.{kind}")
    numbers = re.findall(r"0\.3\d*", (tmp_path / f"net.{kind}").read_text(encoding="utf-8"))
    assert list(map(float, numbers)) == pytest.approx([1 / 3] * 6, abs=1e-15)


def test_the_child_of_a_wide_and_gate_keeps_its_meaning_in_xdsl(tmp_path):
    roots = [Node(f"c{i}", 0.9) for i in range(10)]
    gate = Node("all", And([root.id for root in roots]))
    alarm = Node("alarm", Table([[1, 0], [0, 1]], ["all"]))
    Network([*roots, gate, alarm]).save(tmp_path / "net.xdsl")
    assert read_network(tmp_path / "net.xdsl").query()["alarm"]["present"] == pytest.approx(0.9**10)


@pytest.fixture
def awkward(tmp_path):
    """A BIF file with each awkward word as an id and as a state."""
    roots = [Node(word, {word: 0.1, "other": 0.9}) for word in AWKWARD]
    gate = Node("top", NoisyOr({"P.1=P.1": 0.8, "type=type": 0.5}), comment="see http://x")
    with pytest.warns(InputWarning, match="'P.1' as 'P_1'"):
        Network([*roots, gate]).save(tmp_path / "net.bif")
    return tmp_path / "net.bif"


def test_bif_ids_are_plain_words_and_names_are_kept(awkward):
    network = read_network(awkward)
    assert [node.name for node in network] == [*AWKWARD, "top"]
    assert all(re.fullmatch(r"\w+", node.id) for node in network)
    assert "//" not in awkward.read_text(encoding="utf-8")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pyagrum_reads_them(awkward):
    gum = pytest.importorskip("pyagrum")
    theirs = gum.loadBN(str(awkward))
    assert theirs.size() == len(AWKWARD) + 1
    assert gum.getPosterior(theirs, target="top")[0] == pytest.approx(1 - 0.92 * 0.95)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_pgmpy_reads_them(awkward):
    from pgmpy.readwrite import BIFReader

    model = BIFReader(str(awkward)).get_model()
    assert model.check_model()
    assert set(model.nodes) == {node.id for node in read_network(awkward)}


def test_ids_in_other_scripts_stay_in_bif_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="pyAgrum refuses.*'液压泵'"):
        Network([Node("液压泵", 0.1)]).save(tmp_path / "net.bif")
    assert "液压泵" in read_network(tmp_path / "net.bif")


@pytest.mark.parametrize("kind", KINDS)
def test_control_characters_become_spaces(tmp_path, kind):
    text = "a\x1bb\x7fc\x9bd"
    path = tmp_path / f"net.{kind}"
    Network([Node(text, {text: 0.5, "e": 0.5}, comment=text)], name=text).save(path)
    assert not set("\x1b\x7f\x9b") & set(path.read_text(encoding="utf-8"))
    back = read_network(path)
    node = back["a_b_c_d"]
    assert (back.name, node.name, node.comment) == ("a b c d",) * 3
    assert node.states == ("a_b_c_d", "e")
    if kind == "xdsl":
        assert ElementTree.parse(path).getroot().get("id") == "a_b_c_d"


@pytest.mark.parametrize("kind", ["yaml", *KINDS])
def test_the_advice_on_an_encoding_can_be_followed(run, tmp_path, kind):
    path = tmp_path / f"net.{kind}"
    Network([Node("液压泵", {"故障": 0.25, "正常": 0.75})]).save(path)
    path.write_bytes(path.read_text(encoding="utf-8").encode("gbk"))
    assert run("network", path, "--strict").status != 0
    outcome = run("network", path, "--encoding", "gbk", "--strict", "--json")
    assert outcome.json["marginals"] == {"液压泵": {"故障": 0.25, "正常": 0.75}}
