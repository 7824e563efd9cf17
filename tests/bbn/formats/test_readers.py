import pytest

from bbnrel.bbn import NoisyOr, read_network
from bbnrel.errors import InputError

SEAL = """<cpt id="Seal"><state id="ok"/><state id="worn"/>
<probabilities>0.9 0.1</probabilities></cpt>"""
DRIP = """<noisymax id="Drip"><state id="yes"/><state id="no"/><parents>Seal</parents>
<strengths>1 0</strengths><parameters>0.8 0.2 0 1 0.05 0.95</parameters></noisymax>"""
STOP = """<deterministic id="Stop"><state id="1"/><state id="2"/><parents>Seal Drip</parents>
<resultingstates>2 2 1 2 </resultingstates></deterministic>"""
XDSL = f'<smile id="Pump"><nodes>\n{SEAL}\n{DRIP}\n{STOP}\n</nodes></smile>'

BIF = """network pump { }
variable a { type discrete [ 2 ] { yes, no }; }
variable b { type discrete [ 2 ] { yes, no }; }
probability ( a ) { table 0.1, 0.9; }
probability ( b | a ) {
  (no) 0.05, 0.95;
  (yes) 0.81, 0.19;
}
"""
XMLBIF = """<!DOCTYPE BIF [<!ELEMENT BIF ( NETWORK )*>
<!ATTLIST VARIABLE TYPE (nature|decision|utility) "nature">]>
<BIF VERSION="0.3"><NETWORK><NAME>pump</NAME>
<VARIABLE TYPE="nature"><NAME>a</NAME><OUTCOME>yes</OUTCOME><OUTCOME>no</OUTCOME></VARIABLE>
<VARIABLE><NAME>b</NAME><OUTCOME>yes</OUTCOME><OUTCOME>no</OUTCOME></VARIABLE>
<DEFINITION><FOR>a</FOR><TABLE>0.1 0.9</TABLE></DEFINITION>
<DEFINITION><FOR>b</FOR><GIVEN>a</GIVEN><TABLE>0.81 0.19 0.05 0.95</TABLE></DEFINITION>
</NETWORK></BIF>"""


@pytest.fixture
def read(tmp_path):
    def read(text, kind, encoding="utf-8"):
        path = tmp_path / f"net.{kind}"
        path.write_bytes(text.encode(encoding))
        return read_network(path)

    return read


def test_xdsl_strengths_order_the_rows_and_the_first_parent_changes_slowest(read):
    network = read(XDSL, "xdsl")
    assert network["Drip"].rule == NoisyOr({"Seal=worn": 0.8}, leak=0.05)
    assert network.query()["Drip"]["yes"] == pytest.approx(0.126)
    assert network.query()["Stop"]["1"] == pytest.approx(0.081)


def test_xdsl_without_strengths_takes_the_states_in_order(read):
    network = read(XDSL.replace("<strengths>1 0</strengths>", ""), "xdsl")
    assert network.query()["Drip"]["yes"] == pytest.approx(0.9 * 0.81 + 0.1 * 0.05)


def test_xdsl_gate_whose_strong_state_is_called_false(read):
    text = XDSL.replace('"yes"', '"False"').replace('"no"', '"True"')
    assert read(text, "xdsl").query()["Drip"]["False"] == pytest.approx(0.126)


def test_xdsl_in_latin_1_with_a_submodel(read):
    looks = """<extensions><genie name="Pompe"><submodel id="S"><node id="Qualità">
    <name>Défaut</name><position>1 2 3 4</position></node></submodel></genie></extensions>"""
    text = XDSL.replace("Seal", "Qualità").replace("</smile>", f"{looks}</smile>")
    text = f'<?xml version="1.0" encoding="ISO-8859-1"?>\n{text}'.replace("\n", "\r\n")
    node = read(text, "xdsl", "latin-1")["Qualità"]
    assert (node.name, node.position) == ("Défaut", (1, 2, 3, 4))


def test_xdsl_from_pgmpy_has_children_first_and_spaces_in_ids(read):
    text = f"<smile><nodes>{STOP}{DRIP}{SEAL}</nodes></smile>".replace("Seal", "Shaft seal")
    assert read(text, "xdsl")["Stop"].parents == ("Shaft seal", "Drip")


def test_xdsl_states_without_ids_are_numbered(read):
    network = read(XDSL.replace(' id="ok"', ""), "xdsl")
    assert network["Seal"].states == ("State0", "worn")
    assert "line 2: States without an id" in str(network.warnings[0])


def test_xdsl_that_draws_a_node_which_it_lacks(read):
    looks = '<extensions><genie><node id="Oil"/></genie></extensions></smile>'
    (warning,) = read(XDSL.replace("</smile>", looks), "xdsl").warnings
    assert "line 8: The layout has 'Oil'" in str(warning)


@pytest.mark.parametrize(("kind", "words"), [("yaml", "bbnrel fta"), ("bif.gz", "Unpack it")])
def test_a_file_of_another_kind_says_what_to_do(read, kind, words):
    with pytest.raises(InputError, match=words):
        read("gates: {top: {or: [a]}}", kind)


def test_xdsl_from_pyagrum_is_doubted(read):
    looks = '<extensions><genie app="aGrUM 3.3.1"/></extensions></smile>'
    assert "reverse" in str(read(XDSL.replace("</smile>", looks), "xdsl").warnings[0])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.9 0.1", "0.9 0.1 0", "line 2: Node 'Seal' has 3 probabilities .* needs 2"),
        ("0.9 0.1", "0.8 0.1", "line 2: .* sum to 0.9"),
        ("0.9 0.1", "0,9 0,1", "'0,9' for a number.*decimal point"),
        (">Seal<", ">Seel<", "line 4: .*unknown parent 'Seel'. Did you mean 'Seal'"),
        ("Seal Drip", "Seal Seal", "a parent twice"),
        (">Seal<", ">Stop<", "cycle: Drip -> Stop -> Drip"),
        (">1 0<", ">1 1<", "strengths of node 'Drip'"),
        (" 0.05 0.95", "", "4 parameters, and needs 6"),
        ("2 2 1 2", "2 2 1", "3 resulting states, and needs 4"),
        ("2 2 1 2", "2 2 1 3", "no state '3'"),
        ('id="Stop"', 'id="Seal"', "defined twice, first on line 2"),
        ('id="Stop"', "", "no id"),
        ('<state id="1"/><state id="2"/>', "", "no states"),
        ("</nodes>", '<decision id="Buy"/></nodes>', r"line 8: .*decision nodes \('Buy'\)"),
        ("</nodes>", '<utility id="Cost"/></nodes>', r"utility nodes \('Cost'\)"),
        ("</nodes>", '<equation id="X"/></nodes>', r"equation nodes \('X'\)"),
        ("</nodes>", '<noisyadder id="X"/></nodes>', "noisy-adder nodes"),
        ("</nodes>", '<novel id="X"/></nodes>', "'novel' nodes"),
        ("</nodes>", '</nodes><dynamic><cpt id="Seal"/></dynamic>', "dynamic nodes"),
        ('id="Seal"', 'id="Seal" dynamic="plate"', "dynamic nodes"),
        ("<smile", '<!DOCTYPE smile [<!ENTITY a "b">]><smile', "entity 'a'"),
        ("<smile", '<!DOCTYPE smile SYSTEM "other.dtd"><smile', "external reference"),
        ("smile", "opsa-mef", "'opsa-mef', not a Bayesian network.*bbnrel fta"),
        ("</nodes>", '</nodes><cpt id="Oil"/>', "line 8: Node 'Oil' stands outside <nodes>"),
    ],
)
def test_bad_xdsl(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(XDSL.replace(old, new), "xdsl")


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"\n": "\r"},
        {"(no)": "default", "table": "default", ", 0": " 0", " [ 2 ]": "[2]"},
        {"(no) 0.05, 0.95;": "", "(yes) 0.81, 0.19": "table 0.81 0.05 0.19 0.95"},
        {"yes, no": '"yes" "no"', "b | a": '"b" "a"', "variable a": 'variable "a"'},
        {"pump {": 'pump { property "a;}"; property url = http://x.example ; // }\n /* {\n */'},
        {"( a )": "( A )", "variable": "VARIABLE"},
        {"yes": "(0_5]", "no": ">=5 or so"},
    ],
)
def test_bif_dialects(read, changes):
    text = BIF
    for old, new in changes.items():
        text = text.replace(old, new)
    assert list(read(text, "bif").query()["b"].values()) == pytest.approx([0.126, 0.874])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(no) 0.05, 0.95;", "", "line 5: Node 'b' has no row for 'no'"),
        ("(no)", "(yes)", "line 7: .*a second row"),
        ("(no)", "(non)", "line 6: Node 'a' has no state 'non'. Did you mean 'no'"),
        ("(no)", "(no, no)", "line 6: .*unreadable row"),
        ("0.95;", "0.95", "line 6: .*unreadable row"),
        ("0.05, 0.95", "0,05, 0,95", "line 6: .*4 probabilities"),
        ("0.1, 0.9", "0.1, x", "'x' for a number"),
        ("0.1, 0.9", "0.1, 0.8", "line 4: .*sum to 0.9"),
        ("b | a", "b | aa", "unknown parent 'aa'"),
        ("( a )", "( c )", "unknown node 'c'"),
        ("b | a", "a", "two probability blocks"),
        ("probability ( a ) { table 0.1, 0.9; }", "", "line 2: Node 'a' has no probability block"),
        ("[ 2 ]", "[ 3 ]", "announces 3 states, and lists 2"),
        ("b { type", "b { note; type", "line 3: .*unreadable line 'note'"),
        ("discrete", "continuous", "not a discrete variable"),
        ("0.19;\n}", "0.19;", "line 5: .*not closed"),
        ("pump { }", "pump { } }", "closes nothing"),
        ("pump {", "pump " + "{" * 100_000, "not closed"),
        ("network", "net", "not BIF"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_bif(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(BIF.replace(old, new), "bif")


def test_a_default_row_cannot_stand_for_a_huge_table(read):
    names = [f"p{i}" for i in range(40)]
    text = "".join(f"variable {name} {{ type discrete [2] {{ y, n }}; }}\n" for name in names)
    with pytest.raises(InputError, match="Keep them below"):
        read(f"{text}probability (p0 | {', '.join(names[1:])}) {{ default 0.5 0.5; }}", "bif")


def test_xmlbif_under_the_extension_of_bif(read):
    assert read(XMLBIF, "bif") == read(BIF, "bif")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('TYPE="nature"', 'TYPE="decision"', "'a' is a decision node"),
        ('utility) "nature"', 'utility) "decision"', "default for 'TYPE'"),
        ("<FOR>a", "<FOR>c", "unknown node 'c'"),
        ("<FOR>b", "<FOR>a", "two definitions"),
        ("DEFINITION>", "PROBABILITY>", "'a' has no definition"),
        ("NETWORK>", "NET>", "0 networks"),
    ],
)
def test_bad_xmlbif(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(XMLBIF.replace(old, new), "bif")


@pytest.mark.parametrize(
    ("node", "message"),
    [
        ("{noisyor: {a: 0.5}}", "line 3: Unknown key 'noisyor'. Did you mean 'noisy_or'"),
        ("{name: B}", "line 3: Node 'b' has no probabilities"),
        ("{or: [a], and: [a]}", "both 'or' and 'and'"),
        ("{or: [a], leak: 0.1}", "'leak', which goes only with 'noisy_or' or 'noisy_max'"),
        ("{parents: [a], probability: 0.5}", "'parents', which goes only with"),
        ("{noisy_or: {a: 0.5}, leak: [0.1, 0.9]}", "wrong kind of leak"),
        ("{parents: [a], table: [[0.5, 0.5]]}", "line 3: .*needs 2"),
        ("{parents: [a], outcomes: [present, absnet]}", "Did you mean 'absent'"),
        ("{or: [c]}", "line 3: .*unknown parent 'c'"),
        ("0,5", "decimal point"),
    ],
)
def test_bad_yaml(read, node, message):
    with pytest.raises(InputError, match=message):
        read(f"nodes:\n  a: 0.1\n  b: {node}\n", "yaml")


def test_json_is_read_too(read):
    assert read('{"nodes": {"a": {"probability": 1e-4}}}', "json")["a"].rule.rows[0][0] == 1e-4


@pytest.mark.parametrize(("kind", "message"), [("net", "Hugin"), ("csv", "bbnrel analyze")])
def test_other_kinds_of_file_are_named(read, kind, message):
    with pytest.raises(InputError, match=message):
        read("x", kind)
