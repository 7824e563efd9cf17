import math

import pytest

from bbnrel import InputError
from bbnrel.fta import analyze, read_tree
from tests.fta.trees import event, floats, gate, group, mef, refs

TOP, A, B = gate("top", f"<or>{refs('a', 'b')}</or>"), event("a"), event("b", 0.2)
ALL = 'xpointer="xpointer(/opsa-mef/*)"'


def parameter(name, body):
    return f'<define-parameter name="{name}">{body}</define-parameter>'


def data(folder, name, body=A + B):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(f"<opsa-mef><model-data>{body}</model-data></opsa-mef>")
    return folder / name


def test_several_files_in_any_order(tmp_path):
    files = [data(tmp_path, "data.xml"), mef(tmp_path, TOP)]
    assert analyze(files).probability == analyze(files[::-1]).probability == pytest.approx(0.28)


@pytest.mark.parametrize(
    "include",
    [
        f'<xi:include href="sub/my%20data.xml" {ALL}/>',
        '<xi:include href="sub/my data.xml" xpointer="xpointer(/opsa-mef/model-data/*)"/>',
        '<xi:include href="sub\\my data.xml"/>',
        '<include file="sub/my data.xml"/>',
    ],
)
def test_includes_are_found_from_the_file_that_holds_them(tmp_path, include):
    data(tmp_path, "sub/my data.xml", A + '<xi:include href="../b.xml"/>')
    data(tmp_path, "b.xml", B)
    assert analyze(mef(tmp_path, TOP, include)).probability == pytest.approx(0.28)


def test_a_file_that_is_both_included_and_named_counts_once(tmp_path):
    files = [mef(tmp_path, TOP, f'<xi:include href="data.xml" {ALL}/>'), data(tmp_path, "data.xml")]
    result = analyze(files)
    assert result.probability == pytest.approx(0.28)
    assert "counts once" in str(result.warnings[0])


def test_one_file_serves_several_private_components(tmp_path, monkeypatch):
    data(tmp_path, "pump.xml", A)
    part = (
        '<define-component name="{}" role="private"><include file="pump.xml"/></define-component>'
    )
    top = gate("top", f"<and>{refs('one.a', 'two.a')}</and>")
    path = mef(tmp_path, top, part.format("one"), part.format("two"))
    assert analyze(path).probability == pytest.approx(0.01)
    monkeypatch.setattr("bbnrel.fta.formats.mef_files.MAX_DEFINITIONS", 10)
    with pytest.raises(InputError, match="limit of 10 definitions"):
        read_tree(path)


def test_an_include_stays_under_the_models_folder(tmp_path):
    outside = data(tmp_path, "data.xml")
    (tmp_path / "model").mkdir()
    for href in ("../data.xml", outside, outside.as_uri()):
        with pytest.raises(InputError, match=r"line 3: .* not under the model's folder"):
            read_tree(mef(tmp_path / "model", TOP, f'<xi:include href="{href}"/>'))


def test_private_names_shadow_public_ones_and_are_reached_by_their_path(tmp_path):
    path = mef(
        tmp_path,
        gate("top", f"<and>{refs('a', 'left.out', 'ft.right.out', 'shown')}</and>"),
        event("a", 0.5),
        parameter("p", floats(0.3)),
        '<define-component name="left" role="private">',
        gate("out", refs("a")) + event("a", '<parameter name="p"/>') + parameter("p", floats(0.2)),
        '</define-component><define-component name="right" role="private">',
        gate("out", refs("a")) + event("a", '<parameter name="p"/>'),
        f'<define-basic-event name="shown" role="public">{floats(0.7)}</define-basic-event>',
        "</define-component>",
    )
    chances = analyze(path).event_probabilities
    assert chances == {"a": 0.5, "ft.left.a": 0.2, "ft.right.a": 0.3, "shown": 0.7}
    assert analyze(path, top="left.out").probability == 0.2


def test_a_typed_reference_passes_over_a_private_namesake_of_another_kind(tmp_path):
    inner = gate("a", refs("b")) + gate("out", '<and><basic-event name="a"/><gate name="a"/></and>')
    part = f'<define-component name="c" role="private">{inner}</define-component>'
    assert analyze(mef(tmp_path, part, A, B)).probability == pytest.approx(0.1 * 0.2)


def test_the_spellings_of_xfta(tmp_path):
    wear = event("b", f"<exponential>{floats(0.001)}<mission-time/></exponential>")
    (tmp_path / "t.xml").write_text(f"<!DOCTYPE open-psa><open-psa>{TOP}{A}{wear}</open-psa>")
    assert analyze(tmp_path / "t.xml", time=1000).probability == pytest.approx(1 - 0.9 / math.e)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<iff>{refs('a', 'b')}</iff>", 0.02 + 0.72),
        (f"<imply>{refs('a', 'b')}</imply>", 1 - 0.08),
        (f'<cardinality min="1" max="1">{refs("a", "b")}</cardinality>', 0.26),
        (f'<cardinality min="0" max="2">{refs("a", "b")}</cardinality>', 1),
        (f"<or>{refs('a')}<house-event name='off'/></or>", 0.1),
        ('<and><event name="b" type="basic-event"/><constant value="1"/></and>', 0.2),
    ],
)
def test_the_other_connectives(tmp_path, formula, expected):
    path = mef(tmp_path, gate("top", formula), A, B, '<define-house-event name="off"/>')
    assert analyze(path).probability == pytest.approx(expected)


@pytest.mark.parametrize(
    ("definitions", "words"),
    [
        ([TOP, A, B, event("c")], "line 5: No gate uses 'c'"),
        ([gate("top", refs("z")), event("z"), group("MGL", {2: 0.1})], "No gate uses 'a', 'b'"),
        ([gate("top", f"<or>{refs('a', 'a')}</or>"), A], "line 2: The gate 'top' lists 'a' more"),
        (
            [TOP, A, B, f'<define-parameter name="p" unit="fit">{floats(1)}</define-parameter>'],
            "line 5: The unit 'fit' is not converted",
        ),
    ],
)
def test_warnings(tmp_path, definitions, words):
    (warning,) = analyze(mef(tmp_path, *definitions)).warnings
    assert words in str(warning)


def with_b(value):
    return [TOP, A, event("b", value)]


def with_top(formula):
    return [A, B, gate("top", formula)]


# In each, the fault is on line 4.
FAULTS = {
    "cycle of gates: 'top' -> 'a' -> 'top'": [TOP, B, gate("a", refs("top"))],
    "The event 'bb' is not defined.*Did you mean 'b'": with_top(refs("bb")),
    "'a' is used as a gate, but is a basic event": with_top('<gate name="a"/>'),
    "'a' is defined twice, also at line 3": [TOP, A, gate("a", refs("b")), B],
    "'b' is defined twice": [TOP, B, group("MGL", {2: 0.1})],
    "probability of 'b' is 1.5": with_b(1.5),
    "probability of 'b' is -0.1": with_b(f"<neg>{floats(0.1)}</neg>"),
    "probability of 'unused' is 2": [TOP, A + B, event("unused", 2)],
    "'0,1' is not a finite number.*decimal point": with_b(floats("0,1")),
    "'NaN' is not a finite number": with_b(floats("NaN")),
    "bare text '0.1'": with_b("0.1"),
    "bare text 'b'": with_top(f"<or>{refs('a')} b</or>"),
    "<float> cannot hold <float>": with_b(f'<float value="0.1">{floats(0.2)}</float>'),
    "'p' is used in 'years', but defined in 'hours'": [
        TOP,
        A + f'<define-parameter name="p" unit="hours">{floats(0.1)}</define-parameter>',
        event("b", '<parameter name="p" unit="years"/>'),
    ],
    "no probability for 'b'": with_b(""),
    "not a number: 'div' has no value": with_b(f"<div>{floats(1, 0)}</div>"),
    "not a number: 'uniform-deviate'": with_b(f"<uniform-deviate>{floats(1, 0)}</uniform-deviate>"),
    "failure rate of 'exponential' is -1": with_b(f"<exponential>{floats(-1, 0)}</exponential>"),
    "'Weibull' cannot have 1 arguments.*scale, shape": with_b(f"<Weibull>{floats(1)}</Weibull>"),
    "parameter 'p' is not defined": with_b('<parameter name="p"/>'),
    "cycle of parameters": [TOP, A + B, parameter("p", '<parameter name="p"/>')],
    "time in 'years' is not supported": with_b('<system-mission-time unit="years"/>'),
    "<extern-function> is not supported": with_b('<extern-function name="f"/>'),
    "at least 3 of 2": with_top(f'<atleast min="3">{refs("a", "b")}</atleast>'),
    "<atleast> has no min": with_top(f"<atleast>{refs('a', 'b')}</atleast>"),
    "lists 'a' more than once": with_top(f'<atleast min="2">{refs("a", "a", "b")}</atleast>'),
    "NOT with 2 inputs": with_top(f"<not>{refs('a', 'b')}</not>"),
    "no list of inputs": with_top("<and/>"),
    "needs one formula or expression, and has 2": with_top(refs("a", "b")),
    "<pand> is not supported": with_top(f"<pand>{refs('a', 'b')}</pand>"),
    "<define-event-tree> is not supported": [TOP, A + B, '<define-event-tree name="e"/>'],
    "<define-substitution> is not supported": [TOP, A + B, '<define-substitution name="s"/>'],
    "<define-alignment> is not supported": [TOP, A + B, '<define-alignment name="s"/>'],
    "role 'secret'": [TOP, A + B, '<define-component name="c" role="secret"/>'],
    "private one is called 'ft.c.a'": [
        B,
        f'<define-component name="c" role="private">{A}</define-component>',
        TOP,
    ],
    "'gone.xml' does not exist": [TOP, A + B, '<xi:include href="gone.xml"/>'],
    "includes form a cycle": [TOP, A + B, '<xi:include href="tree.xml"/>'],
    "repeat or skip a level": [TOP, "", group("MGL", {3: 0.1})],
    "A factor of the common-cause group 'g' is 1.2": [TOP, "", group("MGL", {2: 1.2})],
    "has 3 factors for 3 members": [TOP, "", group("MGL", {2: 0.1, 3: 0.1, 4: 0.1})],
    "sum to 0.9": [TOP, "", group("phi-factor", {1: 0.8, 2: 0.1})],
    "unknown model 'beta'": [TOP, "", group("beta", {3: 0.1})],
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_is_named_with_its_line(tmp_path, words):
    with pytest.raises(InputError, match=words) as caught:
        analyze(mef(tmp_path, *FAULTS[words]))
    assert caught.value.place[::2] == (str(tmp_path / "tree.xml"), 4)


def test_several_tops_are_listed_with_their_lines(tmp_path):
    path = mef(tmp_path, TOP, A, B, gate("other", refs("a")))
    with pytest.raises(InputError, match=r"'top' \(line 2\), 'other' \(line 5\).*top="):
        analyze(path)
    assert analyze(path, top="other").probability == 0.1
    with pytest.raises(InputError, match=r"no gate 'othr'.*Did you mean 'other'"):
        analyze(path, top="othr")


def test_files_that_hold_no_tree(tmp_path):
    with pytest.raises(InputError, match="has no gate"):
        read_tree(data(tmp_path, "data.xml"))
    (tmp_path / "net.xml").write_text("<smile/>")
    with pytest.raises(InputError, match="<smile>, so this is not Open-PSA MEF"):
        read_tree(tmp_path / "net.xml")


def test_formulas_and_expressions_nested_to_the_limit(tmp_path):
    formula, value = "<not>" * 196 + refs("a") + "</not>" * 196, floats(0.1)
    path = mef(tmp_path, gate("top", formula), event("a", "<abs>" * 196 + value + "</abs>" * 196))
    assert analyze(path).probability == 0.1
