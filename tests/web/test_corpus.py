"""The whole path on other people's worksheets."""

import pytest

import bbnrel
from tests.web.driving import choose, download, drop, expect, go, paste, planned_figure, saved

NAMES = ["trim-assembly-pfmea.xlsx", "gluing-cell-amdec.xlsx", "mirror-dfmea.xls"]


@pytest.mark.parametrize("name", NAMES)
def test_from_a_dropped_worksheet_to_its_review(server, tabs, corpus, tmp_path, name):
    source = corpus / "fmea" / name
    page = tabs(server.address)
    page.set_input_files("input[type=file]", source)
    go(page, "open")
    expect(page.locator(".open .lead")).to_contain_text(f"{len(bbnrel.plan(source).rows)} rows")

    go(page, "check")
    page.get_by_text("Accept…").first.click()
    page.keyboard.type("Agreed with the customer\n")
    expect(page.locator("#accepted")).to_contain_text("Agreed with the customer")

    go(page, "actions")
    choose(page, page.locator("[data-line='0'] [data-field=cost]"))
    paste(page, "\n".join(f"{400 * at}\t\t\t\t{30 + 10 * at}%" for at in range(1, 6)))
    saved(page)

    go(page, "plan")
    page.fill("#budget", "3000")
    page.keyboard.press("Enter")
    register = server.folder / source.stem / "actions.csv"
    plan = bbnrel.plan(source, actions=register, budget=3000).plan
    assert planned_figure(page) == plan.after
    assert plan.actions
    page.wait_for_selector("#sure")
    planned = download(page, "My form", tmp_path)

    go(page, "diagnose")
    page.locator(".symptoms .seen input").first.check()
    study = bbnrel.analyze(source)
    suspects = study.diagnose(seen=study.symptoms["id"][0]).suspects
    expect(page.locator(".suspects [data-place='0']")).to_have_attribute(
        "data-cause", suspects["id"][0]
    )

    go(page, "review")
    drop(page, planned.name, planned.read_bytes())
    after = page.locator("#comparison").get_attribute("data-after")
    assert float(after) == bbnrel.compare(source, planned).after
