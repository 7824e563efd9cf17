"""Whatever writes a network says what its format changes."""

import pytest

from bbnrel import InputWarning, fta, report


def test_a_worksheet_s_wide_gate_is_named_when_bif_splits_it(run, tmp_path):
    lines = [f"Cause {n},{1 + n % 9},4,5\n" for n in range(12)]
    (tmp_path / "w.csv").write_text("Cause,Severity,Occurrence,Detection\n" + "".join(lines))
    assert "split over" in run("analyze", tmp_path / "w.csv", "-o", tmp_path / "n.bif").err
    assert "split over" not in run("analyze", tmp_path / "w.csv", "-o", tmp_path / "n.yaml").err


def test_a_tree_s_respelt_ids_are_named_by_the_command_and_by_save(run, tmp_path):
    path = tmp_path / "tree.xml"
    events = "".join(
        f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>'
        for name in ("P-1", "b")
    )
    gate = '<define-gate name="top"><or><event name="P-1"/><event name="b"/></or></define-gate>'
    path.write_text(
        f'<opsa-mef><define-fault-tree name="t">{gate}{events}</define-fault-tree></opsa-mef>'
    )
    assert run("fta", path, "-o", tmp_path / "n.xdsl").err.count("'P-1' as 'P_1'") == 1
    with pytest.warns(InputWarning, match="'P-1' as 'P_1'"):
        report.save(fta.analyze(path), tmp_path / "m.xdsl")
