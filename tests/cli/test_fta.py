import json
import subprocess
import sys
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from bbnrel.fta import FaultTree, Gate, analyze
from bbnrel.report import plot_fault_tree
from bbnrel.report.fta.view import report
from bbnrel.report.writers.json import to_json
from tests.fta.trees import event, gate, mef, refs

PRESS_BY_SCRAM = pytest.approx(9.21997e-05, rel=5e-6)


def test_the_summary_leads_with_the_answer_and_fits_the_screen(run, examples):
    lines = run("fta", examples / "press.yaml").out.splitlines()
    assert lines[0] == "The probability of 'injury' at 8,760 hours is 9.220e-05."
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80


def test_json_holds_what_is_asked_for(run, examples):
    plain = run("fta", examples / "press.xml", "--json").json
    assert plain.keys() == {"schema", "warnings", "top", "probability", "time", "coherent"}
    assert plain["probability"] == PRESS_BY_SCRAM
    flags = ["--cut-sets", 2, "--importance", "--curve", 3, "--samples", 100]
    full = run("fta", examples / "press.xml", "--json", *flags).json
    assert full["cut_set_count"] == 8
    second = {"events": ["hand_in_tool", "left_muted"], "probability": pytest.approx(2e-5)}
    assert full["cut_sets"][1:] == [second]
    measures = {"birnbaum": 9.21997e-05 / 0.02, "criticality": 1, "diagnostic": 1, "raw": 50}
    assert full["importance"]["hand_in_tool"].pop("rrw") is None
    assert full["importance"]["hand_in_tool"] == pytest.approx(measures, 1e-5)
    assert full["curve"][-1] == {"time": 8760, "probability": PRESS_BY_SCRAM}
    lower, upper = full["uncertainty"]["bounds"]
    assert lower < full["probability"] < upper


def test_the_meaning_of_cut_sets_is_said_for_a_tree_with_negations(run, tmp_path):
    path = mef(tmp_path, gate("top", f"<xor>{refs('a', 'b')}</xor>"), event("a"), event("b"))
    out = run("fta", path).out
    assert "The tree has negations" in out
    assert "Single points of failure: 'a', 'b'." in out


def test_a_count_with_too_many_digits_for_json_is_null(examples):
    result = replace(analyze(examples / "press.xml", cut_sets=0), cut_set_count=10**5000)
    assert json.loads(to_json(report(result)))["cut_set_count"] is None


def test_bad_input_ends_with_status_2(run, tmp_path):
    outcome = run("fta", mef(tmp_path, gate("top", refs("top"))), "--json")
    assert (outcome.status, outcome.out) == (2, "")
    assert "line 2: There is a cycle" in outcome.err


def test_a_worksheet_in_place_of_a_tree_is_pointed_to_analyze(run, examples):
    assert "bbnrel analyze WORKSHEET -o tree.xml" in run("fta", examples / "fmea.csv").err


def test_every_output(run, examples, tmp_path):
    paths = [tmp_path / f"out.{kind}" for kind in ("html", "xlsx", "csv", "yaml", "xdsl")]
    flags = [word for path in paths for word in ("-o", path)]
    assert run("fta", examples / "press.yaml", "--samples", 100, "--importance", *flags).status == 0
    page = paths[0].read_text(encoding="utf-8")
    assert page.count("<figure") == 5
    assert paths[2].read_text(encoding="utf-8-sig").startswith("Event,Label,Probability,Birnbaum")
    assert analyze(paths[3]).probability == PRESS_BY_SCRAM
    assert (
        run("network", paths[4], "--json").json["marginals"]["injury"]["present"] == PRESS_BY_SCRAM
    )


def test_the_drawing_folds_a_large_tree_and_keeps_names_as_text():
    events = {f"$e{i}$ <b>": 0.1 for i in range(200)}
    names = list(events)
    gates = {f"g{i}": Gate("and", names[5 * i : 5 * i + 5]) for i in range(40)}
    result = analyze(FaultTree({"top": Gate("or", list(gates)[:8]), **gates}, events, top="top"))
    ax = plot_fault_tree(result, Figure().add_subplot())
    texts = [text.get_text() for text in ax.texts]
    assert r"\$e0\$ <b>" in texts
    assert "3 of 9 gates are open" in " ".join(texts[-1].split())


def test_a_long_name_is_broken_between_its_words():
    tree = FaultTree(
        {"top": Gate("or", ["CoolingWaterPumpFailure"])}, {"CoolingWaterPumpFailure": 1}
    )
    ax = plot_fault_tree(analyze(tree), Figure().add_subplot())
    assert "CoolingWaterPump\nFailure" in [text.get_text() for text in ax.texts]


def test_an_xml_tree_is_solved_without_the_heavy_libraries(examples):
    script = (
        "import sys; from bbnrel.fta import analyze; from bbnrel.report.fta.view import report;"
        "from bbnrel.convert import with_worksheet;"
        "report(analyze(with_worksheet(sys.argv[1]), cut_sets=5, importance=True));"
        "print(sorted({'numpy', 'pydantic', 'pandas', 'matplotlib'} & set(sys.modules)))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, examples / "press.xml"])
    assert printed.strip() == b"[]"
