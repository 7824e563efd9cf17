"""Nothing typed is lost, nothing is overwritten unseen, and no stale answer is shown."""

import random

import pytest

import bbnrel
from bbnrel.web.desk import Desk
from bbnrel.web.folder import StudyFolder
from tests.web.driving import cell, choose, expect, go, planned_figure, saved, type_in
from tests.web.running import Server, Study

CRIMP, SWITCH = "Monitor the crimp force", "Fit a pressure-drop switch"


def costs(study):
    return {
        line.action: line.cost for line in bbnrel.read_register(study.folder / "actions.csv").lines
    }


def test_a_killed_server_is_shown_and_the_work_is_there_after_a_restart(tmp_path, examples, tabs):
    own = tmp_path / "mine.csv"
    own.write_bytes((examples / "hose.csv").read_bytes())
    with Server(tmp_path / "work", own) as first:
        page = tabs(first.address)
        page.click("text=Next: Check")
        page.click("text=Next: Actions")
        type_in(page, cell(page, CRIMP, "cost"), "1234")
        type_in(page, cell(page, SWITCH, "due"), "one day")
        saved(page)
    expect(page.locator("[data-banner=server]")).to_contain_text("All your work is saved")
    with Server(tmp_path / "work", own) as second:
        assert second.prefix != first.prefix
        page = tabs(second.address)
        page.click("nav [data-step=actions][href]")
        expect(cell(page, CRIMP, "cost")).to_have_text("1,234")
        expect(cell(page, SWITCH, "due")).to_have_text("✖ one day")
        assert costs(Study(second, "mine"))[CRIMP] == 1234
    assert own.read_bytes() == (examples / "hose.csv").read_bytes()


def test_a_failed_save_is_shown_and_made_good(hose, tabs):
    hose.type(CRIMP, cost="1")
    lock = hose.folder / ".~lock.actions.csv#"
    lock.write_text("LibreOffice has it open")
    page = tabs(hose.link("actions"))
    type_in(page, cell(page, SWITCH, "cost"), "77")
    expect(page.locator("[data-banner=save]")).to_contain_text("open in Excel or LibreOffice")
    expect(page.locator("#saved")).to_have_text("✖ Not saved")
    lock.unlink()
    saved(page)
    expect(page.locator("[data-banner=save]")).to_have_count(0)
    assert costs(hose)[SWITCH] == 77


@pytest.mark.parametrize(("choice", "kept"), [("Keep theirs", 111), ("Use mine", 222)])
def test_two_tabs_in_one_cell_are_asked(hose, tabs, choice, kept):
    one, other = tabs(hose.link("actions")), tabs(hose.link("actions"))
    choose(other, cell(other, CRIMP, "cost"))
    other.keyboard.type("222")
    type_in(one, cell(one, CRIMP, "cost"), "111")
    expect(cell(other, CRIMP, "cost")).to_have_text("111")
    other.keyboard.press("Enter")
    expect(other.locator("[data-banner=conflict]")).to_contain_text("“222” here, but “111” there")
    assert costs(hose)[CRIMP] == 111
    other.get_by_role("button", name=choice).click()
    for page in (one, other):
        expect(cell(page, CRIMP, "cost")).to_have_text(str(kept))
    assert costs(hose)[CRIMP] == kept


def test_an_edit_from_excel_appears_and_outlives_the_next_one(hose, tabs):
    hose.type(CRIMP, cost="111")
    page, path = tabs(hose.link("actions")), hose.folder / "actions.csv"
    expect(cell(page, CRIMP, "cost")).to_have_text("111")
    ours = path.read_bytes()
    path.write_bytes(ours.replace(b",111,", b",333,"))
    expect(cell(page, CRIMP, "cost")).to_have_text("333")
    type_in(page, cell(page, SWITCH, "cost"), "44")
    saved(page)
    assert (costs(hose)[CRIMP], costs(hose)[SWITCH]) == (333, 44)
    assert (hose.folder / "actions-replaced.csv").read_bytes() == ours
    expect(page.locator("[data-banner=undone]")).to_have_count(0)


@pytest.mark.parametrize(("choice", "kept"), [("Put them back", 44), ("Leave them out", 55)])
def test_edits_that_a_stale_save_from_excel_undoes_are_offered_back(hose, tabs, choice, kept):
    hose.type(CRIMP, cost="111")
    hose.type(SWITCH, cost="55")
    path = hose.folder / "actions.csv"
    in_excel = path.read_bytes()
    hose.type(SWITCH, cost="44")
    hose.edit({"kind": "add", "line": "new", "cells": {"action": "Train", "rows": "3"}})
    page = tabs(hose.link("actions"))
    expect(cell(page, SWITCH, "cost")).to_have_text("44")
    path.write_bytes(in_excel.replace(b",111,", b",333,"))
    expect(page.locator("[data-banner=undone] li")).to_have_text(
        [f"Cost of “{SWITCH}”: “44”", "A new line: “Train, 3”"]
    )
    page.reload()
    page.get_by_role("button", name=choice).click()
    saved(page)
    assert (costs(hose)[CRIMP], costs(hose)[SWITCH]) == (333, kept)
    assert ("Train" in costs(hose)) == (choice == "Put them back")
    assert hose.view("settings")["study"]["undone"] == []


def test_each_register_that_an_outside_save_replaces_is_kept(hose):
    hose.type(CRIMP, cost="111")
    path = hose.folder / "actions.csv"
    in_excel, ours = path.read_bytes(), set()
    for cost in ("44", "55"):
        hose.type(SWITCH, cost=cost)
        ours.add(path.read_bytes())
        path.write_bytes(in_excel)
    hose.view("actions")
    assert {copy.read_bytes() for copy in hose.folder.glob("actions-replaced*")} == ours


def test_a_register_from_before_a_restart_is_kept_too(hose):
    hose.type(CRIMP, cost="111")
    path = hose.folder / "actions.csv"
    ours, desk = path.read_bytes(), Desk(StudyFolder(hose.folder))
    path.write_bytes(ours.replace(b",111,", b",333,"))
    desk.state()
    assert (hose.folder / "actions-replaced.csv").read_bytes() == ours


def test_values_that_cannot_be_used_go_on_to_the_next_revision(hose, examples):
    hose.type(CRIMP, due="next week")
    hose.edit({"kind": "add", "line": "new", "cells": {"action": "Train", "cost": "90"}})
    server, data = hose.server, (examples / "hose.csv").read_bytes()
    server.ask("POST", f"{hose.path}/revision?name=hose-going-on.csv", data)
    later = Study(server, server.ask("POST", f"{hose.path}/next")["study"])
    assert later.name != hose.name
    assert later.line(CRIMP)["cells"]["due"] == "next week"
    assert later.line("Train")["cells"] == {"action": "Train", "cost": "90"}


def test_an_edit_waits_for_a_folder_that_is_out_of_reach(hose, tabs, tmp_path):
    page = tabs(hose.link("actions"))
    choose(page, cell(page, SWITCH, "cost"))
    page.keyboard.type("77")
    hose.folder.rename(tmp_path / "away")
    page.keyboard.press("Enter")
    expect(page.locator("[data-banner=save]")).to_contain_text("cannot be found")
    (tmp_path / "away").rename(hose.folder)
    saved(page)
    assert costs(hose)[SWITCH] == 77


def test_what_is_half_typed_is_listed_when_the_server_dies(tmp_path, examples, tabs):
    with Server(tmp_path, examples / "review-spring.csv") as server:
        page = tabs(Study(server, "review-spring").link("check"))
        page.get_by_role("button", name="Accept…").first.click()
        page.keyboard.type("Agreed with the customer")
        go(page, "actions")
        choose(page, page.locator("[data-field=note]").first)
        page.keyboard.type("Ask for a quote")
    for text in ("Agreed with the customer", "Ask for a quote"):
        expect(page.locator("[data-banner=server]")).to_contain_text(text)


def test_a_reload_asks_first_while_a_reason_is_half_typed(opened, tabs):
    page = tabs(opened("review-spring.csv").link("check"))
    page.get_by_role("button", name="Accept…").first.click()
    page.keyboard.type("Agreed")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    expect(page.locator("form input")).to_have_value("Agreed")


def test_a_late_answer_does_not_replace_a_newer_one(hose, tabs, examples):
    page, held = tabs(hose.link("plan")), []
    planned_figure(page)
    page.route("**/views/plan?*", lambda route: held.append((route, route.fetch())), times=1)
    with page.expect_request("**/views/plan?*"):
        page.fill("#budget", "600")
    while not held:
        page.wait_for_timeout(20)
    page.fill("#budget", "12000")
    expect(page.locator("#cost + small")).to_have_text("of 12,000")
    route, late = held[0]
    assert late.json()["budget"] == 600
    with page.expect_response(route.request.url):
        route.fulfill(response=late)
    page.wait_for_timeout(200)
    assert planned_figure(page) == bbnrel.plan(examples / "hose.csv", budget=12000).plan.after


def test_a_long_solve_shows_progress_and_is_stopped(opened, tabs):
    draw = random.Random(0)
    rows = [f"{at},Mode {at},6,{draw.randint(4, 5)},5" for at in range(1, 401)]
    study = opened("hard.csv", "\n".join(["No,Failure mode,S,O,D", *rows]).encode())
    # Covering rows with overlapping sets at like prices takes far longer than this test.
    lines = [
        {
            "action": f"Action {at}",
            "rows": ", ".join(map(str, draw.sample(range(1, 401), 15))),
            "cost": str(draw.randint(100, 104)),
            "efficiency": "90%",
        }
        for at in range(600)
    ]
    study.edit(*({"kind": "add", "line": f"x{at}", "cells": each} for at, each in enumerate(lines)))
    study.set("budget", "3000")
    page = tabs(study.link("plan"))
    expect(page.locator("#job-title")).to_have_text("Planning, up to the time limit…")
    page.click("#job-stop")
    expect(page.locator("#figure")).to_have_text("Stopped")
    expect(page.locator("#job")).to_be_hidden()
    page.fill("#budget", "0")
    expect(page.locator("#cost")).to_have_text("0")
    study.server.ask("POST", "stop?tab=")
