from xml.etree import ElementTree

import pytest

from bbnrel.bbn import Network, Node, NoisyOr, Or, Table, read_network
from bbnrel.report import plot_beliefs


@pytest.fixture
def pump(tmp_path):
    path = tmp_path / "pump.yaml"
    path.write_text("nodes:\n  seal: 0.1\n  drip: {noisy_or: {seal: 0.8}, leak: 0.05}\n")
    return path


def test_json(run, pump):
    found = run("network", pump, "--given", "drip=present", "--explain", "--json").json
    assert found["marginals"]["seal"]["present"] == pytest.approx(0.081 / 0.126)
    assert found["marginals"]["drip"] == {"present": 1, "absent": 0}
    assert found["evidence_probability"] == pytest.approx(0.126)
    assert found["explanation"]["states"] == {"seal": "present", "drip": "present"}


def test_an_intervention_on_one_node(run, pump):
    found = run("network", pump, "--do", "seal=absent", "--node", "drip", "--json").json
    assert found["marginals"] == {"drip": pytest.approx({"present": 0.05, "absent": 0.95})}


def test_the_summary_leads_with_the_cause_that_changed(run, pump):
    text = " ".join(run("network", pump, "--given", "drip=present").out.split())
    assert text.startswith(
        "With drip=present observed, seal is present with probability 0.6429, up"
    )


@pytest.mark.parametrize("flags", [[], ["--explain"], ["--explain", "--cpt", "scrap"]])
def test_the_summary_fits_one_screen(run, examples, flags):
    lines = run("network", examples / "coolant.yaml", "--given=scrap=present", *flags).out
    assert 10 < len(lines.splitlines()) < 24
    assert max(map(len, lines.splitlines())) <= 80


def test_every_node_may_be_given(run, pump):
    outcome = run("network", pump, "--given=seal=absent", "--given=drip=absent", "--explain")
    assert "0.8550" in outcome.out


def test_a_gates_table(run, pump):
    table = run("network", pump, "--cpt", "drip", "--json").json["cpt"]["table"]
    assert table == [pytest.approx([0.81, 0.19]), pytest.approx([0.05, 0.95])]
    assert "0.8100" in run("network", pump, "--cpt", "drip").out


def test_impossible_evidence_exits_with_2(run, examples):
    flags = "--given=no_pump=present", "--given=pump_a=absent"
    outcome = run("network", examples / "coolant.yaml", *flags, "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert "impossible" in outcome.err


def test_converting_needs_no_inference(run, pump, tmp_path):
    gates, tables = tmp_path / "gates.xdsl", tmp_path / "tables.xdsl"
    assert run("network", pump, "--max-memory", 0).status == 2
    assert run("network", pump, "--max-memory", 0, "-o", gates).status == 0
    assert run("network", pump, "--as-tables", "-o", tables).status == 0
    assert isinstance(read_network(gates)["drip"].rule, NoisyOr)
    assert isinstance(read_network(tables)["drip"].rule, Table)
    assert run("network", pump, "-o", pump).status == 2


def test_pictures_and_reports_keep_names_as_text(run, tmp_path):
    name = "<b>$x^$</b>"
    Network([Node("a", 0.1, name=name), Node("b", Or(["a"]))]).save(tmp_path / "net.yaml")
    outputs = [f"-o{tmp_path / f'out.{kind}'}" for kind in ("svg", "html", "xlsx", "csv")]
    assert run("network", tmp_path / "net.yaml", "--given=b=present", *outputs).status == 0
    assert name in "".join(ElementTree.parse(tmp_path / "out.svg").getroot().itertext())
    assert name not in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert len((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()) == 5


def test_a_large_network_is_drawn_in_part():
    from matplotlib.figure import Figure

    roots = [Node(f"c{i}", (i + 1) / 1e5) for i in range(300)]
    network = Network([*roots, Node("top", Or([root.id for root in roots]))])
    ax = plot_beliefs(network.query(), Figure().add_subplot(), limit=10)
    texts = {text.get_text() for text in ax.texts}
    assert {"top [OR]", "c299"} <= texts and "c0" not in texts
    assert any(text.startswith("10 of 301 nodes") for text in texts)


@pytest.fixture
def records(tmp_path):
    path = tmp_path / "records.csv"
    path.write_text("Part;Seal;Drip;Count\nA;NOK;yes;10\nB;OK;no;30\n")
    return path


def test_learning_saves_a_network_and_gives_its_marginals(run, pump, records, tmp_path):
    learnt = tmp_path / "learnt.yaml"
    found = run("network", pump, "--learn", records, "-o", learnt, "--json", "--strict").json
    assert found["marginals"]["seal"]["present"] == pytest.approx(11 / 50)
    assert found["learning"]["steps"] >= 1 and found["learning"]["log_likelihood"] < 0
    assert run("network", learnt, "--json").json["marginals"] == found["marginals"]
    assert "P(seal) from 0.1000 to 0.2200" in run("network", pump, "--learn", records).out


def test_an_output_never_goes_over_the_cases(run, pump, records):
    before = records.read_bytes()
    assert run("network", pump, "--cases", records, "-o", records).status == 2
    assert records.read_bytes() == before


def test_several_questions_at_once(run, pump, tmp_path):
    questions = ["--sensitivity", "drip=present", "--information", "seal", "--joint", "seal"]
    files = [word for end in ("html", "xlsx", "svg") for word in ("-o", tmp_path / f"out.{end}")]
    found = run("network", pump, *questions, "--joint", "drip", *files, "--json").json
    link = {"node": "drip", "state": "present", "parents": {"seal": "present"}, "value": 0.8}
    assert {**link, "derivative": pytest.approx(0.1 * 0.95)} in found["sensitivity"]
    assert list(found["information"]) == ["drip"]
    assert found["joint"][0]["probability"] == pytest.approx(0.9 * 0.95)
    assert found["marginals"]["drip"]["present"] == pytest.approx(0.126)


def test_uncertain_findings(run, pump, examples):
    found = run("network", pump, "--likelihood", "seal=0,9:0,1", "--json").json
    assert found["marginals"]["seal"]["present"] == pytest.approx(0.5)
    found = run("network", examples / "coolant.yaml", "--given", "tool=worn|broken", "--json").json
    assert found["marginals"]["tool"]["worn"] == pytest.approx(0.95)


def test_an_impossible_case_is_marked_and_the_rest_are_answered(run, examples, tmp_path):
    (tmp_path / "cases.csv").write_text("Unit,pump_a,no_pump\nU1,0,1\nU2,1,\n")
    flags = ["--cases", tmp_path / "cases.csv", "--node", "no_pump", "-o", tmp_path / "out.csv"]
    outcome = run("network", examples / "coolant.yaml", *flags)
    assert outcome.status == 0 and "line 2: A case is impossible" in outcome.err
    _, first, second = (tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()
    assert first.startswith("2,U1,no,") and first.endswith(",,")
    assert float(second.split(",")[-2]) == pytest.approx(0.02)


def test_removing_and_graphml(run, examples, tmp_path):
    flags = ["--remove-node", "flow_alarm", "--remove-arc", "tool=scrap"]
    assert (
        run("network", examples / "coolant.yaml", *flags, "-o", tmp_path / "n.graphml").status == 0
    )
    root = ElementTree.parse(tmp_path / "n.graphml")
    assert [len(root.findall(f".//{{*}}{tag}")) for tag in ("node", "edge")] == [10, 10]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--likelihood seal=0:0", "all zeros"),
        ("--likelihood seal=high", "cannot read 'high'"),
        ("--steps 3", "--steps needs --learn"),
        ("--remove-arc seal", "PARENT=CHILD"),
        ("--sensitivity seal=worn", "no state 'worn'"),
    ],
)
def test_bad_flags(run, pump, flags, message):
    outcome = run("network", pump, *flags.split())
    assert outcome.status == 2 and message in outcome.err
