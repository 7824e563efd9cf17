"""Whatever is typed, the page's plan is the one that its command gives."""

import csv
import io
import random
import shutil

import pytest

from tests.web.running import Study

CRIMP, SWITCH = "Monitor the crimp force", "Fit a pressure-drop switch"
TEXTS = {
    "action": ["New jig", "New jig", "=SUM(A1)", "Total", "# 1", "", CRIMP],
    "rows": ["4", "4, 5", "12; 6", "99", "", "all"],
    "cost": ["250", "1,5", "1.2340", "2k", "€300", "$300", "-5", "dear", ""],
    "severity": ["5", "11", ""],
    "occurrence": ["1", "2,5", "0", "low", ""],
    "efficiency": ["50", "0.3", "12.345%", "120%", ""],
    "owner": ["Tooling", "@home", "Tooling, 3/4/2027"],
    "due": ["2027-05-01", "3/4/2027", "Q3 2027", "soon"],
    "status": ["Done", "Rejected", "Open", "?"],
}


def holds(study, shown):
    view = study.view("plan")
    found = shown(study, view["command"])
    assert found["plan"]["after"] == view["score"]["after"]
    assert study.view("standing")["score"] == view["score"]
    assert set(found["plan"]["actions"]) == {a["name"] for a in view["actions"] if a["planned"]}


@pytest.mark.parametrize("seed", range(3))
def test_random_typing_is_kept_and_the_command_agrees(hose, shown, seed):
    draw = random.Random(seed)
    hose.edit({"kind": "add", "line": "one"}, {"kind": "add", "line": "two"})
    for _ in range(8):
        lines = hose.view("actions")["lines"]
        edits = []
        for line in draw.sample(lines, 6):
            field = draw.choice(list(TEXTS))
            was, value = line["cells"].get(field, ""), draw.choice(TEXTS[field])
            edits.append(
                {"kind": "cell", "line": line["id"], "field": field, "was": was, "value": value}
            )
        assert hose.edit(*edits) == []
        cells = {line["id"]: line["cells"] for line in hose.view("actions")["lines"]}
        assert all((each["field"] in cells[each["line"]]) == bool(each["value"]) for each in edits)
        holds(hose, shown)


@pytest.mark.parametrize(
    ("cells", "field", "words"),
    [
        ({"occurrence": "11"}, "occurrence", "rated 1-10"),
        ({"rows": "99"}, "rows", "no rated row '99'"),
        ({"due": "3/4/2027"}, "due", "day or the month first"),
        ({"occurrence": "1", "efficiency": "50%"}, "efficiency", "one or the other"),
    ],
)
def test_a_fault_is_told_in_its_own_cell(hose, cells, field, words):
    hose.type(SWITCH, **cells)
    faults = [line["faults"] for line in hose.view("actions")["lines"] if line["faults"]]
    assert [list(each) for each in faults] == [[field]]
    assert words in faults[0][field]


def test_a_register_saved_by_a_european_excel_keeps_its_cells_and_gains_a_column(hose, shown):
    hose.type(CRIMP, cost="1250.5", owner="Müller", due="2027-03-01")
    hose.type(SWITCH, cost="unknown", due="2027-03-25")
    path = hose.folder / "actions.csv"
    head, *body = csv.reader(io.StringIO(path.read_text(encoding="utf-8-sig")))
    assert not any(cell.startswith("2027") for row in body for cell in row)
    stream = io.StringIO()
    csv.writer(stream, delimiter=";").writerows([[*head, "Hall"], *([*r, "B"] for r in body[::-1])])
    text = stream.getvalue().replace("1250.5", "1250,5")
    text = text.replace(" 2027-03-01", "01/03/2027").replace(" 2027-03-25", "25/03/2027")
    path.write_bytes(text.encode("cp1252"))
    holds(hose, shown)
    hose.type(CRIMP, note="Agreed")
    cells = hose.line(CRIMP)["cells"]
    assert (cells["owner"], cells["due"], cells["own:Hall"]) == ("Müller", "2027-03-01", "B")
    assert hose.line(SWITCH)["cells"]["cost"] == "unknown"
    holds(hose, shown)


def test_lines_keep_their_rows_when_the_sheet_is_read_another_way(hose, shown):
    hose.type(SWITCH, cost="100")
    before = hose.view("plan")["score"]["after"]
    hose.set("columns", "none", "severity")
    assert "refusal" in hose.view("plan")
    hose.set("columns", "none", "row")
    hose.set("columns", "none", "effect")
    hose.set("columns", "", "severity")
    assert (hose.line(SWITCH)["cells"]["rows"], hose.view("plan")["score"]["after"]) == (
        "10",
        before,
    )
    holds(hose, shown)


def test_a_renamed_action_stays_forced(hose):
    hose.set("terms", "force", "Use foam racks")
    hose.type("Use foam racks", action="Racks")
    assert "--force Racks" in hose.view("plan")["command"]


def test_an_unreadable_register_is_put_away_and_not_overwritten(hose):
    (hose.folder / "actions.csv").write_bytes(b"my,notes\n1,2\n")
    assert hose.view("actions")["may_restart"]
    assert hose.send({"kind": "add", "line": "one"}).status == 422
    hose.edit({"kind": "restart"})
    assert (hose.folder / "actions-earlier.csv").read_bytes() == b"my,notes\n1,2\n"
    assert hose.line(CRIMP)["given"]["cost"] == "6000"


def test_a_changed_file_begins_a_study_that_can_take_over_the_register(opened, examples):
    first = opened("hose.csv")
    first.type(SWITCH, cost="321")
    head, *rows = (examples / "hose.csv").read_text(encoding="utf-8").splitlines()
    renumbered = [f"{at},{row.partition(',')[2]}" for at, row in enumerate(rows[::-1], 1)]
    second = opened("hose.csv", "\n".join([head, *renumbered]).encode())
    assert second.view("sheet")["earlier"]["id"] == first.name != second.name
    second.server.ask("POST", f"{second.path}/carry?earlier={first.name}")
    assert second.line(SWITCH)["cells"] == {"action": SWITCH, "rows": "4", "cost": "321"}


def test_a_setting_from_a_tab_that_is_behind_is_a_conflict(hose):
    edit = {"kind": "setting", "name": "budget", "was": "", "value": "1"}
    assert [conflict["found"] for conflict in hose.edit(edit)] == ["8000"]
    assert hose.view("plan")["budget"] == 8000


def test_a_study_that_was_kept_by_release_1_1_opens_whole(server, stored, shown):
    shutil.copytree(stored.parent / "v1.1" / "workbench", server.folder / "stored")
    study = Study(server, "stored")
    assert study.line("Use a fitting sleeve")["cells"]["cost"] == "750"
    assert study.line("Weigh each gearbox")["cells"]["cost"] == "ask finance"
    assert [each["reason"] for each in study.view("check")["accepted"]] == ["A known slip"]
    assert "--budget 2000 --force 'Use a fitting sleeve'" in study.view("plan")["command"].replace(
        '"', "'"
    )
    assert "effect_oil_leaks" in study.view("diagnose")["command"]
    holds(study, shown)
