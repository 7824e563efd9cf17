"""Expected losses are 2^(S-1) * 2^(O-1) * D / 10, worked out by hand."""

import pickle
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import bbnrel


def drops(advice):
    return dict(zip(advice.actions["name"], advice.actions["drop"], strict=True))


def test_a_line_for_each_action_and_each_row_without_one(register):
    assert register.sheet.title == "Actions"
    assert [(line["Action"], line["Rows"], line["Plan"]) for line in register.lines] == [
        ("Fit a camera", "4", "Needs an estimate"),
        ("Flush the nozzles daily", "2, 3", "Needs an estimate"),
        ("Scan each roll", "6", "Needs an estimate"),
        (None, "5", "Needs an action"),
        (None, "7", "Needs an action"),
    ]
    line = register.line("2, 3")
    assert (line["Failure cause"], line["O now"], line["D now"]) == ("Nozzle is clogged", "2–6", 4)
    assert [line[name] for name in ("Cost", "Efficiency", "Owner", "Due", "Status")] == [None] * 5
    offered = {rule.formula1 for rule in register.sheet.data_validations.dataValidation}
    assert {'"1,2,3,4,5,6,7,8,9,10"', '"Open,In progress,Done,Rejected"'} <= offered


def test_a_register_that_nobody_filled_in_changes_nothing(run, hose, register):
    for worksheet, book in (("hose.csv", hose), ("fmea.csv", register)):
        for command in ("plan", "analyze"):
            alone = run(command, worksheet, "--budget", 8000, "--json").json
            assert (
                run(command, worksheet, "--budget", 8000, "--json", "--actions", book.path).json
                == alone
            )


def test_a_register_filled_in_part_gives_a_plan(run, register):
    register.fill("4", Cost=900, New_D=2, Owner="Controls", Due=date(2027, 3, 1))
    register.fill("5", Action="Limit the torque", Cost=300, Efficiency=0.75)
    register.fill("6", Cost=50).fill("7", Action="Heat the glue")
    found = run(
        "plan", "fmea.csv", "--actions", "actions.xlsx", "--budget", 1200, "--json", "--strict"
    ).json
    assert found["before"] - found["plan"]["after"] == approx(128 * 8 * 0.4 + 0.75 * 512 * 4 * 0.7)
    assert {each["name"] for each in found["candidates"]} == {
        "Flush the nozzles daily", "Scan each roll", "Heat the glue",
    }  # fmt: skip
    task = next(each for each in found["plan"]["tasks"] if each["name"] == "Fit a camera")
    assert (task["owner"], task["due"], task["status"]) == ("Controls", "2027-03-01", "Open")
    assert [task["rows"][0][when]["detection"] for when in ("before", "after")] == [6, 2]
    for command in ("plan", "analyze"):
        shown = run(command, "fmea.csv", "--actions", "actions.xlsx", "--budget", 1200, "--all").out
        assert "S 8, O 4, D 6 → 2. Controls, 2027-03-01, Open" in shown


def test_a_row_that_is_rated_lower_already_is_not_made_worse(register):
    register.fill("2, 3", New_O=3)
    found = drops(bbnrel.plan("fmea.csv", actions="actions.xlsx"))
    assert found == {"Flush the nozzles daily": approx(16 * (32 - 4) * 0.4)}


def test_a_rating_is_raised_only_on_rows_that_are_rated_alike(run, register):
    register.fill("2, 3", New_O=3, New_D=5).fill("4", New_O=1, New_D=8)
    assert drops(bbnrel.plan("fmea.csv", actions="actions.xlsx")) == approx(
        {"Flush the nozzles daily": 16 * (32 - 4) * 0.4, "Fit a camera": 128 * (8 * 0.6 - 0.8)}
    )
    shown = " ".join(run("plan", "fmea.csv", "--actions", "actions.xlsx").out.split())
    assert "O2: A new rating is worse than the present" in shown
    assert "O3: A new rating is worse than those of all" in shown


def test_the_next_register_keeps_all_that_was_typed(run, register, opened):
    typed = {
        "4": {"Action": "Fit two cameras", "Cost": 900.5, "New_D": 2, "Status": "In progress"},
        "2, 3": {"Owner": "Night shift", "Due": datetime(2027, 3, 1), "Note": "=1+1\nAsk first"},
        "5": {"Efficiency": 0.25, "Order_number": 4711},
        "6": {"Status": "Verworfen", "Cost": 0},
        "7, 2": {"Action": "Heat the hall", "Cost": 5, "New_O": 1},
    }
    for rows, cells in typed.items():
        register.fill(rows, **cells)
    register.sheet.cell(3, 20).data_type = "s"
    register.book.save(register.path)
    for old, new in (("actions.xlsx", "second.xlsx"), ("second.xlsx", "third.xlsx")):
        assert run("plan", "fmea.csv", "--actions", old, "-o", new, "--strict").status == 0
        for rows, cells in typed.items():
            # The row of a rejected action also gets a blank line, which stands higher.
            line = [line for line in opened(new).lines if line["Rows"] == rows][-1]
            assert {name: line[name.replace("_", " ")] for name in cells} == cells
    assert opened("second.xlsx").lines == opened("third.xlsx").lines
    advice = bbnrel.plan("fmea.csv", actions="third.xlsx")
    assert set(drops(advice)) == {"Fit two cameras", "Action on row 5", "Heat the hall"}
    assert advice.candidates["name"].tolist() == ["Flush the nozzles daily"]


def test_what_is_typed_goes_before_the_worksheet(hose):
    hose.fill("4, 5", Cost=100, New_D=2).fill("11", Efficiency=0.5).fill("10", Status="Rejected")
    hose.fill("3", Status="Done").fill("1, 2", New_D=None)
    advice = bbnrel.plan("hose.csv", actions="hose.xlsx")
    found = drops(advice)
    assert found["Monitor the crimp force"] == approx(512 * (2 + 4) * 0.2)
    assert advice.actions.set_index("name")["cost"]["Monitor the crimp force"] == 100
    assert found["Print labels on demand"] == approx(0.5 * 32 * 32 * 0.7)
    assert found["Fit an encoder to the length stop"] == approx((64 + 8) * (8 - 2) * 0.5)
    assert advice.before == approx(4054.4 - 128 * (16 - 4) * 0.3)
    assert len(found) == 6


def test_a_cell_that_was_left_alone_follows_the_worksheet(hose):
    hose.fill("4, 5", Owner="Quality")
    text = Path("hose.csv").read_text("utf-8").replace(",6000,", ",7000,")
    Path("hose.csv").write_text(text.replace("crimp force", "crimping force"), "utf-8")
    line = bbnrel.plan("hose.csv", actions="hose.xlsx").register.lines[0]
    assert (line.action, line.cost, line.owner) == ("Monitor the crimping force", 7000, "Quality")


def test_a_copied_line_is_another_action_on_the_same_rows(hose):
    key = hose.line("11")["Key"]
    hose.fill("11 ", Action="Scan the roll", Cost=10, Efficiency=0.1, Key=key)
    found = drops(bbnrel.plan("hose.csv", actions="hose.xlsx"))
    assert {"Scan the roll", "Print labels on demand"} <= set(found)


def test_a_column_of_the_user_s_own_can_be_limited(run, register):
    register.fill("4", Cost=1, Efficiency=0.5, Hours=6).fill("6", Cost=1, Efficiency=0.5, Hours=3)
    found = run(
        "plan", "fmea.csv", "--actions", "actions.xlsx", "--limit", "hours=5", "--json"
    ).json
    assert (found["plan"]["actions"], found["warnings"]) == (["Scan each roll"], [])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Due": "31.02.2027"}, "R2: The due date '31.02.2027' is not a date"),
        ({"Due": "03/04/2027"}, "R2: .* may have the day or the month first"),
        ({"Cost": "dear"}, "L2: .*'dear'"),
        ({"Efficiency": 50}, "P2: The efficiency cannot be 50"),
        ({"New_O": 11}, "N2: The occurrence cannot be 11"),
        ({"New_O": 1, "Efficiency": 0.5}, "P2: The line has both"),
        ({"Rows": "4, 44", "Cost": 1}, "B2: The worksheet has no rated row '44'"),
    ],
)
def test_a_bad_cell_is_an_error_with_its_place(register, cells, message):
    register.fill("4", **cells)
    with pytest.raises(bbnrel.InputError, match=f"actions.xlsx, sheet 'Actions', cell {message}"):
        bbnrel.plan("fmea.csv", actions="actions.xlsx")


def test_a_date_that_lost_its_format_is_still_read(register):
    register.fill("4", Due="46447")
    assert bbnrel.read_register("actions.xlsx").lines[0].due == date(2027, 3, 1)


def test_a_done_action_with_no_estimate_is_named(run, register):
    register.fill("4", Status="Done")
    shown = run("plan", "fmea.csv", "--actions", "actions.xlsx").out
    assert "S2: A done action has no estimate" in " ".join(shown.split())


WORDS = st.text("aZé漢 <>&=+-@'\",;_#%", min_size=1, max_size=12).map(lambda t: " ".join(t.split()))


@settings(max_examples=15, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    action=WORDS,
    note=WORDS,
    cents=st.integers(0, 10**10),
    due=st.dates(date(2000, 1, 1), date(2090, 1, 1)),
    efficiency=st.integers(0, 1000),
)
def test_a_line_reads_back_as_it_was_written(action, note, cents, due, efficiency):
    figures = {"cost": cents / 100, "efficiency": efficiency / 1000}
    line = bbnrel.RegisterLine(action, "1.10, 2", note=note, due=due, **figures)
    Path("one.xlsx").unlink(missing_ok=True)
    bbnrel.report.save(bbnrel.Register((line,)), "one.xlsx")
    assert bbnrel.read_register("one.xlsx").lines == (line,)


def test_a_register_is_a_value(register):
    first = bbnrel.plan("fmea.csv").register
    assert pickle.loads(pickle.dumps(first)) == first
    edited = replace(
        first, lines=(replace(first.lines[0], cost=5, efficiency=0.5), *first.lines[1:])
    )
    bbnrel.report.save(edited, "edited.xlsx")
    assert bbnrel.read_register("edited.xlsx").lines == edited.lines
    for actions in (edited, "edited.xlsx", pd.read_excel("edited.xlsx", engine="openpyxl")):
        assert drops(bbnrel.plan("fmea.csv", actions=actions)) == {"Fit a camera": approx(307.2)}


def test_a_catalogue_line_may_name_a_recommended_action(write, rows):
    lines = {
        "Action": ["FLUSH the nozzles daily", "Scan each roll"],
        "Occurrence": [3, None],
        "Cost": [10, 20],
        "Responsibility & target date": ["Night shift, 1 March 2027", "Stores"],
    }
    advice = bbnrel.plan(write(rows), actions=pd.DataFrame(lines), budget=50)
    assert advice.plan.drop == approx(16 * (32 - 4) * 0.4)
    planned, *others = advice.register.lines
    assert (planned.rows, planned.owner, planned.due) == ("2, 3", "Night shift", date(2027, 3, 1))
    assert [line.cost for line in others if line.action == "Scan each roll"] == [20]


def test_a_plain_catalogue_s_vague_date_is_only_a_note(run, write, rows):
    write(["Jig,4,0.5,at the shutdown"], "more.csv", "Action,Row,Efficiency,Due")
    done = run("plan", write(rows), "--actions", "more.csv", "--strict", "--all")
    assert done.status == 0 and "is not a date" in " ".join(done.out.split())


def test_an_action_on_very_many_rows_takes_several_lines(run, write, opened):
    write([f"Step {n},Leak {n},Stop,Wear,8,4,5,Inspect" for n in range(450)])
    assert run("plan", "fmea.csv", "-o", "actions.xlsx").status == 0
    book = opened("actions.xlsx")
    assert [len(line["Rows"].split(", ")) for line in book.lines] == [400, 50]
    for line in book.lines:
        book.fill(line["Rows"], Cost=7, Efficiency=0.5)
    plan = bbnrel.plan("fmea.csv", actions="actions.xlsx", budget=7).plan
    assert plan.drop == approx(450 * 512 / 2)


def test_the_stored_register_still_opens(stored):
    folder = stored.parent / "v1.1"
    advice = bbnrel.plan(folder / "register-worksheet.csv", actions=folder / "register.xlsx")
    assert drops(advice) == approx({"Limit the torque": 1075.2, "Fit a camera": 409.6})
    assert not advice.warnings
