import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel

NEW_ROW = "Rinsing,Water stays in the bottle,Diluted product,Air jet is weak,4,4,4,"
CAMERA = {"Fit a camera": approx(128 * 8 * 0.4)}


def drops(advice):
    return dict(zip(advice.actions["name"], advice.actions["drop"], strict=True))


@pytest.fixture(params=["xlsx", "csv"])
def filled(request, register):
    """As a CSV file it has lost its record of the worksheet, and has only its keys."""
    register.fill("4", Cost=900, New_D=2)
    if request.param == "csv":
        return register.save_as_csv("actions.csv")
    return register.path


@settings(max_examples=12, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(order=st.permutations(range(7)))
def test_a_line_follows_its_row_wherever_it_goes(filled, write, rows, order):
    changed = write([[*rows, NEW_ROW][at] for at in order], "changed.csv")
    advice = bbnrel.plan(changed, actions=filled)
    assert drops(advice) == CAMERA and not advice.warnings
    assert advice.actions["rows"][0] == [str(order.index(2) + 2)]


def test_the_report_says_that_rows_moved(run, filled, write, rows):
    shown = run("plan", write([NEW_ROW, *rows]), "--actions", filled, "--strict").out
    assert "4 is now 5" in " ".join(shown.split())


def test_a_row_that_is_gone_is_never_replaced_by_its_successor(filled, write, rows, opened):
    gone = rows.pop(2)
    advice = bbnrel.plan(write(rows), actions=filled)
    assert drops(advice) == {}
    assert "B2" in str(advice.warnings[0]) and "not found again" in str(advice.warnings[0])
    bbnrel.report.save(advice, "next.xlsx")
    line = opened("next.xlsx").line("was 4")
    assert (line["Action"], line["Cost"], line["Plan"]) == ("Fit a camera", 900, "Row not found")
    assert drops(bbnrel.plan("fmea.csv", actions="next.xlsx")) == {}
    if filled.endswith("xlsx"):
        assert drops(bbnrel.plan(write([*rows, gone]), actions="next.xlsx")) == CAMERA


def test_a_retyped_row_is_found_and_another_failure_is_not(register, write, rows):
    register.fill("4", Cost=900, New_D=2)
    retyped = [NEW_ROW, *(row.replace("Cap sits askew", "CAP SITS ASKWE.") for row in rows)]
    assert drops(bbnrel.plan(write(retyped), actions="actions.xlsx")) == CAMERA
    other = [row.replace("Chuck is worn", "Caps are oval") for row in rows]
    advice = bbnrel.plan(write(other), actions="actions.xlsx")
    assert drops(advice) == {} and "not found again" in str(advice.warnings[0])


def test_a_row_that_has_improved_since_is_not_made_worse(register, write, rows):
    register.fill("4", New_O=3, New_D=2)
    advice = bbnrel.plan(
        write([row.replace("8,4,6", "8,2,6") for row in rows]), actions="actions.xlsx"
    )
    assert drops(advice) == {"Fit a camera": approx(128 * 2 * 0.4)}


def test_a_typed_row_that_has_moved_gets_a_warning(register, write, rows):
    register.fill("7, 4", Action="Heat the hall", Efficiency=0.5)
    advice = bbnrel.plan(write([NEW_ROW, *rows]), actions="actions.xlsx")
    assert advice.actions["rows"][0] == ["5", "8"]
    assert "typed in has moved" in str(advice.warnings[0])


def test_the_register_of_another_worksheet_is_refused(filled, examples):
    with pytest.raises(bbnrel.InputError, match=r"actions\..*B2.*written for another worksheet"):
        bbnrel.plan(examples / "hose.csv", actions=filled)


def test_the_texts_in_a_plain_catalogue_keep_a_line_off_another_row(write, rows):
    def rows_of(mode):
        lines = {"Action": ["Jig"], "Row": [4], "Failure mode": [mode], "Efficiency": [0.5]}
        advice = bbnrel.plan(write([NEW_ROW, *rows]), actions=pd.DataFrame(lines))
        return advice.actions["rows"][0], len(advice.warnings)

    assert rows_of("Cap sits askew") == (["5"], 1)
    assert rows_of("In my own words") == (["4"], 0)


def test_a_scale_that_seems_to_shrink_stays_that_of_the_register(register, write, rows):
    low = [",".join([*row.split(",")[:4], "3,2,2,"]) for row in rows]
    assert bbnrel.plan(write(low), actions="actions.xlsx").before == approx(6 * 4 * 2 * 0.2)


def test_rows_whose_names_hold_commas_are_told_apart(run, write, rows, opened):
    names = ["A, 1", "A", "1", "B; 2", "1.10", "1.1"]
    header = "No,Step,Failure mode,Effect,Cause,Severity,Occurrence,Detection,Recommended action"
    write([f'"{name}",{row}' for name, row in zip(names, rows, strict=True)], header=header)
    assert run("plan", "fmea.csv", "-o", "actions.xlsx").status == 0
    book = opened("actions.xlsx")
    for line in book.lines:
        book.fill(line["Rows"], Efficiency=0.5)
    found = bbnrel.plan("fmea.csv", actions="actions.xlsx").actions["rows"]
    assert sorted(found) == [["1"], ["1.1"], ["1.10"], ["A, 1", "A"], ["B; 2"]]
