"""Fault trees to networks, worksheets to fault trees, and worksheets' figures in a tree."""

import pytest
from hypothesis import given

from bbnrel import InputError
from bbnrel.convert import tree_to_network, with_worksheet, worksheet_to_tree
from bbnrel.fta import Event, FaultTree, Gate, analyze, read_tree
from tests.fta.trees import enumerated, needs_scram, random_trees, scram

# The process probability of the machinery case under each model.
KNOWN = {"share": 0.1370717459, "occurrence": 0.0005752711}


@given(random_trees())
def test_the_network_keeps_the_top_probability(tree):
    found = tree_to_network(tree).query(nodes=[tree.top])[tree.top]["present"]
    assert found == pytest.approx(enumerated(tree), abs=1e-13)


def test_diagnosis_in_the_network_is_the_diagnostic_importance(examples):
    posterior = tree_to_network(examples / "press.yaml", time=500).query({"injury": "present"})
    measures = analyze(examples / "press.yaml", time=500, importance=True).measures
    ids = {"[valve_a valve_b]": "common_valve_a_valve_b"}
    ids |= {"[valve_a]": "valve_a_alone", "[valve_b]": "valve_b_alone"}
    found = {name: posterior[ids.get(name, name)]["present"] for name in measures}
    assert found == pytest.approx({name: one.diagnostic for name, one in measures.items()})


def test_the_ids_that_a_trees_network_adds_are_plain_words(examples):
    assert all(node.id.isidentifier() for node in tree_to_network(examples / "press.yaml"))


@pytest.mark.parametrize("model", KNOWN)
def test_a_worksheets_tree_keeps_the_process_probability(examples, model):
    tree = worksheet_to_tree(examples / "fmea.csv", model=model)
    assert analyze(tree).probability == pytest.approx(KNOWN[model], abs=1e-10)


@needs_scram
def test_analyze_writes_a_tree_that_scram_solves_alike(run, examples, tmp_path):
    assert run("analyze", examples / "fmea.csv", "-o", tmp_path / "tree.xml").status == 0
    assert scram(tmp_path / "tree.xml")[0] == pytest.approx(KNOWN["share"], rel=5e-6)
    measures = analyze(tmp_path / "tree.xml", importance=True).measures
    assert measures["cause_3B"].diagnostic == pytest.approx(0.4365191087)


def of(events):
    return FaultTree({"top": Gate("or", list(events))}, events)


@pytest.mark.parametrize("model", KNOWN)
def test_an_or_of_all_escaped_causes_is_the_process(examples, model):
    names = worksheet_to_tree(examples / "fmea.csv").events
    codes = [name.removeprefix("cause_") for name in names if name.startswith("cause_")]
    tree = of({code: Event(cause=code, escaped=True) for code in codes})
    result = analyze(with_worksheet(tree, examples / "fmea.csv", model=model))
    assert result.probability == pytest.approx(KNOWN[model], abs=1e-10)
    assert any("relative" in str(warning) for warning in result.warnings) == (model == "share")


@pytest.mark.parametrize(
    ("event", "model", "expected"),
    [
        (Event(cause="3b"), "occurrence", 1 - 0.99 * 0.98),
        (Event(row="1"), "occurrence", 0.01),
        (Event(row="1", escaped=True), "occurrence", 0.005),
        (Event(cause="3B"), "share", 223 / 415),
        (Event(row="1"), "share", 175 / 415),
        (Event(row="1", escaped=True), "share", 175 / 415 * 223 / 415),
    ],
)
def test_causes_and_rows_by_hand(stored, event, model, expected):
    tree = with_worksheet(of({"a": event}), stored / "tree-worksheet.csv", model=model)
    assert analyze(tree).probability == pytest.approx(expected)


def test_the_stored_tree_finds_its_worksheet_beside_it(run, stored, tmp_path):
    expected = pytest.approx(1 - 0.995 * 0.996 * 0.998)
    written = tmp_path / "tree.xml"
    assert (
        run("fta", stored / "tree-worksheet.yaml", "--json", "-o", written).json["probability"]
        == expected
    )
    assert analyze(written).probability == expected
    assert read_tree(written).events["slip"].cause == "3B"


def test_a_cause_that_the_worksheet_lacks(stored):
    with pytest.raises(InputError, match=r"no cause '3C'\. Did you mean '3B'"):
        with_worksheet(of({"a": Event(cause="3C")}), stored / "tree-worksheet.csv")


def test_a_cause_and_one_of_its_rows_are_not_independent(stored):
    tree = of({"a": Event(cause="3B"), "b": Event(row="2")})
    warnings = with_worksheet(tree, stored / "tree-worksheet.csv").warnings
    assert "'b' and 'a' share a row" in str(warnings[-1])
