"""Block diagram ↔ fault tree, and worksheet → block diagram: each keeps the probability."""

import json
import math
import shutil
import subprocess
from xml.etree import ElementTree

import pandas as pd
import pytest
from hypothesis import assume, given

from bbnrel import fta, rbd
from bbnrel.convert import diagram_tree
from bbnrel.convert.diagram_tree import diagram_to_tree
from bbnrel.convert.step_diagram import worksheet_to_diagram
from bbnrel.convert.tree_diagram import tree_to_diagram
from bbnrel.errors import InputError
from bbnrel.fta.model import CommonCause, Event, Gate
from bbnrel.fta.tree import FaultTree
from bbnrel.rbd import Block, BlockDiagram, Series
from tests.rbd.grids import grid
from tests.rbd.random_diagrams import diagrams


def close(value):
    return pytest.approx(value, rel=1e-11, abs=0)


@given(diagrams())
def test_a_diagram_and_its_tree_fail_alike(diagram):
    try:
        result = rbd.analyze(diagram)
    except InputError:
        assume(False)
    tree = diagram_to_tree(diagram)
    assert fta.analyze(tree).probability == close(result.unreliability)
    if result.unreliability:
        assert rbd.analyze(tree_to_diagram(tree)).unreliability == close(result.unreliability)


def test_a_grid_as_a_tree():
    tree = diagram_to_tree(grid(4, 4, "edges"))
    assert 1 - fta.analyze(tree).probability == close(0.9750463495771)


def test_a_graph_past_the_limit_is_not_made_a_tree(monkeypatch):
    monkeypatch.setattr(diagram_tree, "MAX_GRAPH_NODES", 100)
    with pytest.raises(InputError, match="limit of 100"):
        diagram_to_tree(grid(4, 4, "edges"))


def test_laws_survive_both_ways():
    blocks = {"a": Block(mttf=1e4, quantity=3, duty=0.5), "b": Block(weibull=(2, 900), quantity=4)}
    tree = diagram_to_tree(BlockDiagram(blocks, Series("ab")), time=5)
    expected = 1 - math.exp(-1.5e-4 * 300 - 4 * (300 / 900) ** 2)
    assert fta.analyze(tree, time=300).probability == close(expected)
    assert rbd.analyze(tree_to_diagram(tree), time=300).unreliability == close(expected)


@pytest.mark.parametrize("name", ["pumps.yaml", "bridge.yaml", "cabinet.csv", "fmea.csv"])
def test_there_and_back_on_the_command_line(run, examples, tmp_path, name):
    tree, back, time = tmp_path / "tree.xml", tmp_path / "back.yaml", ("--time", 700, "--json")
    expected = close(run("rbd", examples / name, "-o", tree, *time).json["unreliability"])
    assert run("fta", tree, *time).json["probability"] == expected
    assert run("rbd", tree, "-o", back, *time).json["unreliability"] == expected
    assert run("rbd", back, "--json").json["unreliability"] == expected


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not on the PATH")
@pytest.mark.parametrize("name", ["pumps.yaml", "bridge.yaml"])
def test_scram_agrees_on_the_tree(run, examples, tmp_path, name):
    found = run("rbd", examples / name, "-o", tmp_path / "tree.xml", "--json").json
    command = ["scram", "--bdd", "--probability", "true", str(tmp_path / "tree.xml")]
    report = ElementTree.fromstring(subprocess.check_output(command))
    probability = float(report.find(".//sum-of-products").get("probability"))
    assert probability == pytest.approx(found["unreliability"], rel=1e-5)


def test_house_events_common_causes_and_other_laws():
    gates = {
        "top": Gate("or", [Gate("atleast", ["a", "b", "on"], 3), Gate("and", ["c", "off"]), "d"]),
    }
    tree = FaultTree(
        gates,
        {"c": 0.5, "d": Event.tested(1e-4, 100)},
        {"on": True, "off": False},
        common_causes={"both": CommonCause("beta-factor", ["a", "b"], 0.1, [0.2])},
        time=250,
    )
    result = rbd.analyze(tree_to_diagram(tree))
    assert result.reliability == close(0.98 * (1 - 0.08**2) * math.exp(-5e-3))
    (warning,) = result.warnings
    assert "'d', so each is fixed as it is at 250 hours" in warning.problem


@pytest.mark.parametrize(
    ("gate", "message"),
    [(Gate("xor", ["a", "b"]), "XOR, which a block"), (Gate("or", ["a", "b", True]), "always")],
)
def test_a_tree_that_is_no_diagram(gate, message):
    with pytest.raises(InputError, match=message):
        tree_to_diagram(FaultTree({"top": gate}, {"a": 0.1, "b": 0.1}))


def test_a_diagram_in_other_units_is_not_passed_off_as_hours():
    with pytest.raises(InputError, match="in hours"):
        diagram_to_tree(BlockDiagram({"a": Block(rate=1)}, "a", time=1, time_unit="years"))


@pytest.mark.parametrize(
    ("model", "expected"), [("share", 0.1370717459), ("occurrence", 0.0005752711)]
)
def test_the_steps_in_series_give_the_top_probability(run, examples, model, expected):
    found = run("rbd", examples / "fmea.csv", "--model", model, "--json").json
    assert found["unreliability"] == pytest.approx(expected, abs=5e-11)
    assert len(found["blocks"]) == 9


def sheet(steps):
    ratings = {"Severity": 5, "Occurrence": [10, 9, 8], "Detection": 10}
    return pd.DataFrame({"Process step": steps, "Failure mode": list("xyz"), **ratings})


def test_rows_of_a_step_are_one_block():
    diagram = worksheet_to_diagram(sheet(["Saw", "Weld", "SAW "]), model="occurrence")
    assert {name: block.unreliability for name, block in diagram.blocks.items()} == close(
        {"Saw": 1 - 0.9 * 0.98, "Weld": 0.05}
    )


def test_a_worksheet_without_steps_is_refused():
    with pytest.raises(InputError, match="no process steps"):
        worksheet_to_diagram(sheet("").drop(columns="Process step"))


@pytest.mark.parametrize("name", ["baobab1", "chinese", "isp9605"])
def test_published_trees_as_diagrams(corpus, name):
    folder = corpus / "faulttrees"
    cases = json.loads((folder / "expected.json").read_text("utf-8"))
    case = next(case for case in cases if case["name"] == f"aralia/{name}")
    result = rbd.analyze(tree_to_diagram(folder / case["files"][0]), cut_sets=0)
    assert result.unreliability == pytest.approx(case["probability"], rel=1e-5)
    assert result.cut_set_count == case["cut_sets"]
