from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from pytest import approx

import bbnrel
from bbnrel.fmea import read_worksheet

HEADERS = (
    *("Failure mode", "Cause", "S", "O", "D", "RPN", "Recommended action"),
    *("Responsibility & target date", "Action taken", "New S", "New O", "New D", "New RPN"),
)


def catalogue(*lines):
    return pd.DataFrame(lines, columns=["Action", "Row", "Occurrence", "Cost", "Owner", "Due"])


@pytest.fixture
def form():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Process FMEA of the bottling line"])
    sheet.merge_cells("A1:M1")
    sheet.append(HEADERS)
    sheet.append(["Cap sits askew", "Chuck is worn", 8, 4, 6, 192])
    sheet.append(["Wrong label", "Old roll", 7, 3, 5, 105, "Train the crew", "Stores"])
    sheet.append(["Carton tears", "Cold glue", 6, 5, 3, 90, "Heater", "", "Fitted", 6, 3, 3, 54])
    sheet["M3"] = '=IF(K3="","",J3*K3*L3)'
    sheet.column_dimensions["G"].width = 41
    book.create_sheet("Team").append(["Production", "Quality"])
    book.save("form.xlsx")
    return "form.xlsx"


def test_the_plan_goes_into_the_form_s_own_cells(form):
    before = Path(form).read_bytes()
    actions = catalogue(
        ("New chuck", 3, 2, 500, "Tooling", "2027-03-01"), ("Dear", 4, 1, 9e3, "", "")
    )
    bbnrel.plan(form, actions=actions, budget=600).write_back("copy.xlsx")
    book = openpyxl.load_workbook("copy.xlsx")
    sheet = book.active
    assert [cell.value for cell in sheet[3]][6:] == [
        *("New chuck", "Tooling, 2027-03-01", None, 8, 2, 6, '=IF(K3="","",J3*K3*L3)'),
        *(500, "Open", None),
    ]
    assert openpyxl.load_workbook("copy.xlsx", data_only=True).active["M3"].value == 96
    assert [cell.value for cell in sheet[4]][6:8] == ["Train the crew", "Stores"]
    assert (book.sheetnames, sheet.column_dimensions["G"].width) == (["Sheet", "Team"], 41)
    assert "A1:M1" in sheet.merged_cells and Path(form).read_bytes() == before
    row = read_worksheet("copy.xlsx").rows[0]
    assert (row.owner, row.due, row.cost, row.done) == ("Tooling", date(2027, 3, 1), 500, False)


def test_nothing_that_a_row_says_of_another_action_is_lost(form):
    actions = catalogue(("Scanner", 4, 1, 1, "Controls", ""), ("Hot melt", 5, 1, 1, "", ""))
    with pytest.warns(bbnrel.InputWarning) as warned:
        bbnrel.plan(form, actions=actions, budget=2).write_back("copy.xlsx")
    assert {each.message.place.spot for each in warned} >= {"cell G4", "cell G5"}
    shared, done = list(openpyxl.load_workbook("copy.xlsx").active.values)[3:]
    assert shared[6:8] == ("Train the crew\nScanner", "Controls")
    assert "Not planned: 'Train the crew' (Stores)" in shared[-1]
    assert done[6:13] == ("Heater", None, "Fitted", 6, 3, 3, 54)
    assert "Planned next: 'Hot melt' (cost 1; S 6, O 1, D 3; Open)" in done[-1]


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_due_date_is_written_as_a_date(from_1904):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    book.active.append(["Cause", "Severity", "Occurrence", "Detection", "Action", "Due date"])
    book.active.append(["Wear", 8, 4, 5])
    book.save("form.xlsx")
    actions = catalogue(("Jig", 2, 1, 1, "", "2027-03-01"))
    bbnrel.plan("form.xlsx", actions=actions, budget=1).write_back("copy.xlsx")
    assert openpyxl.load_workbook("copy.xlsx").active["F2"].value == datetime(2027, 3, 1)


@pytest.mark.parametrize("copy", ["copy.xlsx", "copy.csv"])
def test_the_copy_alone_gives_the_same_plan(run, register, copy):
    register.fill("2, 3", Cost=100, New_O=1).fill("4", Action="Fit two cameras", Cost=900, New_D=2)
    register.fill("5", Action="Limit the torque", New_O=2, Status="Done")
    flags = "--budget", 1000, "--json", "--strict"
    first = run("plan", "fmea.csv", "--actions", "actions.xlsx", "--write-back", copy, *flags).json
    for more in ((), ("--actions", "actions.xlsx")):
        again = run("plan", copy, *flags, *more).json
        assert (again["before"], again["plan"]) == (approx(first["before"]), first["plan"])


def test_an_efficiency_gets_a_column_and_no_ratings_are_invented(register):
    register.fill("4", Cost=1, Efficiency=0.4)
    first = bbnrel.plan("fmea.csv", actions="actions.xlsx", budget=1)
    first.write_back("copy.csv")
    row = read_worksheet("copy.csv").rows[2]
    assert (row.revised, row.efficiency) == (None, 0.4)
    again = bbnrel.plan("copy.csv", budget=1)
    assert again.plan.drop == approx(0.4 * first.rows["loss"][2])
    assert again.register.lines[0].efficiency == 0.4
    bbnrel.report.save(again, "next.xlsx")
    # The next register follows the worksheet, since nobody has typed this cell.
    Path("copy.csv").write_text(Path("copy.csv").read_text("utf-8").replace("40%", "80%"), "utf-8")
    later = bbnrel.plan("copy.csv", actions="next.xlsx", budget=1)
    assert later.plan.drop == approx(2 * again.plan.drop)


def test_a_planned_efficiency_is_a_promise_and_no_achievement(write):
    header = "Cause,Severity,Occurrence,Detection,Action,Status,Planned efficiency"
    Path("old.csv").write_text(f"{header}\nWear,8,4,5,Jig,Open,75%\n", "utf-8")
    for occurrence, outcome, loss in ((4, "not rerated", 512), (3, "partly achieved", 256)):
        write([f"Wear,8,{occurrence},5,Jig,Done,75%"], header=header)
        (action,) = bbnrel.compare("old.csv", "fmea.csv").actions.itertuples()
        assert (action.promised, action.outcome) == (approx(384), outcome)
        assert bbnrel.plan("fmea.csv").before == approx(loss)


def test_the_copy_records_its_scale(write):
    lines = [f"Cause {n},{severity},3,3" for n, severity in enumerate((9, 4, 3, 2, 2))]
    write(lines, header="Cause,Severity,Occurrence,Detection")
    bbnrel.plan("fmea.csv", actions=catalogue(("Jig", 3, 1, 1, "", "")), budget=1).write_back(
        "c.csv"
    )
    text = Path("c.csv").read_text("utf-8").replace("Cause 0,9", "Cause 0,4")
    Path("c.csv").write_text(text, "utf-8")
    assert read_worksheet("c.csv").scale == (1, 10)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--budget 1 --write-back copy.xlsx", "nothing to write back"),
        ("--budget 8000 --write-back hose.csv", "An input is never overwritten"),
        ("--budget 8000 --write-back copy.pdf", "End the name in one of"),
        ("--budget 8000 --write-back copy.xlsx -o ./copy.xlsx", "Two outputs have this name"),
    ],
)
def test_a_copy_that_cannot_be_made_is_refused(run, hose, flags, message):
    done = run("plan", "hose.csv", *flags.split())
    assert done.status == 2 and message in done.err and not Path("copy.xlsx").exists()


@pytest.mark.parametrize(
    "name", ["spot-welding-apis.xlsx", "home-server.ods", "heavy-equipment.csv", "care-app.md"]
)
def test_other_people_s_forms_take_a_plan_and_stay_the_same_worksheets(corpus, name):
    source = corpus / "fmea" / name
    first = bbnrel.plan(source)
    lines = [replace(line, cost=1, occurrence=1) for line in first.register.lines[:4]]
    advice = bbnrel.plan(source, actions=replace(first.register, lines=tuple(lines)), budget=4)
    advice.write_back("copy.xlsx")
    again = bbnrel.plan("copy.xlsx", max_actions=99, force=advice.plan.actions)
    assert again.before == approx(first.before) and len(again.warnings) <= len(first.warnings)
    assert again.study.what_if(advice.plan).drop == approx(advice.plan.drop)


SPELT = {
    "words": ("Severity,Occurrence", "Critical,Frequent|Marginal,Remote", None, "Critical,Remote"),
    "reversed": ("Severity,Occurrence,Detection", "2,2,3|5,4,2", "10-1", "2,9,3"),
    "chances": ("Severity,Occurrence,Detection", "8,0.02,3|5,0.001,2", None, "8,0.002,3"),
    "one cell": ("S/O/D", "8/6/3|5/4/2", None, '"S 8, O 2, D 3"'),
}


@pytest.mark.parametrize("kind", SPELT)
def test_new_ratings_are_written_in_the_form_s_own_way(write, kind):
    header, ratings, scale, expected = SPELT[kind]
    lines = [f"Leak {n},Wear {n},{cells}" for n, cells in enumerate(ratings.split("|"))]
    write(lines, header=f"Failure mode,Cause,{header}")
    actions = catalogue(("Seal", 2, {"chances": 0.002}.get(kind, 2), 1, "", ""))
    first = bbnrel.plan("fmea.csv", actions=actions, budget=1, scale=scale)
    first.write_back("copy.csv")
    assert f"Seal,1,Open,{expected}," in Path("copy.csv").read_text("utf-8")
    again = bbnrel.plan("copy.csv", budget=1, scale=scale)
    assert (again.before, again.plan.after) == approx((first.before, first.plan.after))


def test_ratings_that_only_the_note_quotes_are_not_read(write):
    lines = ["Leak,Wear,High,High,3", "Jam,Dirt,Medium,Medium,2"]
    write(lines, header="Failure mode,Cause,Severity,Occurrence,Detection")
    advice = bbnrel.plan("fmea.csv", actions=catalogue(("Seal", 2, 1, 1, "", "")), budget=1)
    with pytest.warns(bbnrel.InputWarning, match="only in Plan note"):
        advice.write_back("copy.csv")
    assert [row.revised for row in read_worksheet("copy.csv").rows] == [None, None]


@pytest.mark.parametrize("copy", ["copy.xlsx", "copy.csv"])
def test_the_copy_keeps_the_harm_that_an_action_does(write, copy):
    write(["Open guard,9,2,2", "Jam,5,7,4"], header="Cause,Severity,Occurrence,Detection")
    lines = {"Action": "Lock", "Row": [2, 3], "Efficiency": [0.5, -0.5], "Cost": 1}
    bbnrel.plan("fmea.csv", actions=pd.DataFrame(lines), budget=1).write_back(copy)
    assert bbnrel.plan(copy, budget=1).plan.after == approx(102.4 * 0.5 + 409.6 * 1.5)
