"""Each step in Chromium, against the real server, with its figures held to the library's."""

import pytest

import bbnrel
from bbnrel import Register, RegisterLine
from bbnrel.fmea import read_worksheet
from tests.web.driving import (
    cell,
    choose,
    download,
    drop,
    expect,
    go,
    paste,
    planned_figure,
    saved,
    type_in,
)

CRIMP, SWITCH, LABELS = "Monitor the crimp force", "Fit a pressure-drop switch", "Print labels"
ODD_HEADERS = b"Failure mode,Cause,Alpha,Beta\nLeak,Seal,8,4\nCrack,Heat,6,3\nNoise,Wear,3,7\n"


@pytest.fixture
def after(examples):
    """What the library's plan leaves on the example, with these lines typed."""

    def after(*lines, budget=8000, **options):
        actions = Register(lines) if lines else None
        advice = bbnrel.plan(examples / "hose.csv", actions=actions, budget=budget, **options)
        return pytest.approx(advice.plan.after, rel=1e-12)

    return after


def sheet_cell(page, line, column):
    return page.locator(f"[data-line='{line - 1}'] > [data-column='{column}']")


def test_the_example_leads_to_a_plan_and_is_listed_afterwards(server, tabs, after):
    page = tabs(server.address)
    page.get_by_role("button", name="Try the example").click()
    expect(page.locator(".open .lead")).to_have_text("Read: 12 rows, on the scale 1-10.")
    expect(page.locator("[data-letter=H]")).to_have_value("occurrence")
    go(page, "plan")
    assert planned_figure(page) == after()
    expect(page.locator("#folder")).to_contain_text(str(server.folder / "hose"))
    page.get_by_role("link", name="bbnrel").click()
    page.get_by_role("link", name="hose.csv", exact=True).click()
    expect(page.locator("#budget")).to_have_value("8000")


def test_a_refused_file_is_mended_by_giving_its_columns_roles(server, tabs):
    page = tabs(server.address)
    page.wait_for_selector(".drop")
    drop(page, "odd.csv", ODD_HEADERS)
    expect(page.locator(".remarks")).to_contain_text("in the list above its column")
    page.select_option("[data-letter=C]", "severity")
    expect(page.locator(".remarks")).to_contain_text("No column is found for occurrence")
    page.select_option("[data-letter=D]", "occurrence")
    expect(page.locator(".open .lead")).to_contain_text("Read: 3 rows")
    go(page, "plan")
    columns = {"severity": "Alpha", "occurrence": "Beta"}
    before = bbnrel.plan(server.folder / "odd" / "odd.csv", columns=columns).before
    assert float(page.locator(".score").get_attribute("data-before")) == before


def test_each_warning_is_at_its_cell_and_the_cell_is_mended_in_a_copy(opened, tabs):
    lines = [f"Mode {at},Cause {at},7,{'?' if at < 5 else 4},3" for at in range(14)]
    data = "\n".join(["Failure mode,Cause,Severity,Occurrence,Detection", *lines]).encode()
    study = opened("gaps.csv", data)
    page = tabs(study.link("open"))
    expect(page.locator(".grid .warning")).to_have_text(["▲ ?"] * 5)
    type_in(page, sheet_cell(page, 2, 4), "5")
    expect(page.locator(".open .lead")).to_contain_text("Read: 10 rows")
    (mended,) = study.folder.glob("*-mended.csv")
    assert read_worksheet(mended).rows[0].ratings == (7, 5, 3)
    assert next(study.folder.glob("*-gaps.csv")).read_bytes() == data
    page.keyboard.press("ControlOrMeta+z")
    expect(page.locator(".open .lead")).to_contain_text("Read: 9 rows")


def test_a_finding_is_accepted_or_made_an_action(opened, tabs, examples, shown):
    study = opened("review-spring.csv")
    page = tabs(study.link("check"))
    findings = bbnrel.check(examples / "review-spring.csv").findings
    expect(page.locator(".finding h3 + p")).to_have_text([each.message for each in findings])
    critical = page.locator("[data-rule=critical-no-action]")
    expect(critical.locator(".rows")).to_contain_text("Guard is slow to refit")

    page.locator("[data-rule=rpn-wrong]").get_by_text("Accept…").click()
    page.keyboard.type("A known slip\n")
    expect(page.locator("#accepted")).to_contain_text("A known slip")
    found = shown(study, page.inner_text("#command"))
    assert [(each["rule"], each["reason"]) for each in found["accepted"]] == [
        ("rpn-wrong", "A known slip")
    ]

    critical.get_by_text("Make an action…").click()
    page.keyboard.type("Fit a quick latch\n")
    critical.get_by_text("In the register: Fit a quick latch").click()
    expect(page.locator(".grid-box")).to_be_focused()
    page.keyboard.type("900\n")
    expect(cell(page, "Fit a quick latch", "cost")).to_have_text("900")
    saved(page)
    lines = bbnrel.read_register(study.folder / "actions.csv").lines
    assert [(line.action, line.cost) for line in lines if line.rows == "7"] == [
        ("Fit a quick latch", 900)
    ]


def test_typing_and_undoing_move_the_plan(hose, tabs, after):
    page = tabs(hose.link("actions"))
    expect(page.locator("[data-field=rows] > span").first).to_have_text("4, 5")
    type_in(page, cell(page, CRIMP, "cost"), "2.5k")
    cheaper = RegisterLine(CRIMP, "4, 5", cost=2500)
    assert planned_figure(page) == after(cheaper) != after()
    expect(cell(page, CRIMP, "cost")).to_have_text("2,500")

    # The worksheet's revised detection stays beside the typed occurrence.
    type_in(page, cell(page, SWITCH, "occurrence"), "1")
    assert planned_figure(page) == after(
        cheaper, RegisterLine(SWITCH, "9", occurrence=1, detection=4)
    )
    page.keyboard.press("ControlOrMeta+z")
    assert planned_figure(page) == after(cheaper)
    page.get_by_role("button", name="Undo").click()
    assert planned_figure(page) == after()
    page.get_by_role("button", name="Redo").click()
    assert planned_figure(page) == after(cheaper)


def test_a_block_from_excel_is_pasted_and_its_bad_cell_spoils_nothing(hose, tabs, after, shown):
    page = tabs(hose.link("actions"))
    choose(page, cell(page, CRIMP, "cost"))
    paste(page, '1,000\t\t\t\t\t"Line ""B"""\t31.03.2027\r\nsoon\t\t\t\t90%\r\n')
    typed = RegisterLine(CRIMP, "4, 5", cost=1000), RegisterLine(SWITCH, "9", efficiency=0.9)
    assert planned_figure(page) == after(*typed)
    page.reload()
    expect(page.locator("[aria-invalid]")).to_have_text(["✖ soon"])
    expect(cell(page, CRIMP, "owner")).to_have_text('Line "B"')
    expect(cell(page, CRIMP, "due")).to_have_text("2027-03-31")
    page.get_by_text("1 cell to mend").click()
    expect(page.locator(".detail")).to_contain_text("'soon' is not a number")
    assert shown(hose, page.inner_text("#command"))["plan"]["after"] == after(*typed)


def test_an_action_is_added_and_removed_from_the_keyboard(hose, tabs, after):
    page = tabs(hose.link("open"))
    page.wait_for_selector(".grid-line")
    page.keyboard.press("Alt+3")
    page.get_by_role("button", name="Add an action").press("Enter")
    for text in ("Cap sensor", "12", "300", "", "", "", "80"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    sensor = RegisterLine("Cap sensor", "12", cost=300, efficiency=0.8)
    assert planned_figure(page) == after(sensor) != after()
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(page.locator(".grid-box")).not_to_be_focused()
    page.get_by_role("button", name="Remove the line").press("Enter")
    assert planned_figure(page) == after()
    page.get_by_role("button", name="Undo").press("Enter")
    assert planned_figure(page) == after(sensor)


def test_the_plan_follows_each_term(hose, tabs, after, examples, shown):
    page = tabs(hose.link("plan"))
    page.fill("#budget", "5,000")
    page.keyboard.press("Enter")
    assert planned_figure(page) == after(budget=5000)
    advice = bbnrel.plan(examples / "hose.csv", budget=5000)
    assert set(page.locator(".planned .name").all_inner_texts()) == set(advice.plan.actions)
    left = [text.split()[1] for text in page.locator(".plain-list b").all_inner_texts()]
    assert sorted(left) == advice.plan.critical_left == ["4", "5"]
    for layer in page.locator(".layer").all():
        losses = [float(box.get_attribute("data-figure")) for box in layer.locator(".node").all()]
        assert sum(losses) == after(budget=5000)
    chances = advice.study.default_stability.contender_table
    first = dict(zip(chances["name"], chances["first"], strict=True))[advice.plan.actions[0]]
    expect(page.locator("#sure")).to_contain_text(f"first in {first:.0%}")

    page.locator("#slider").fill("9000")
    terms = {"budget": 9000}
    assert planned_figure(page) == after(**terms)
    page.uncheck("#safety")
    terms["safety_first"] = False
    assert planned_figure(page) == after(**terms)
    page.get_by_label("Take Use foam racks").select_option("force")
    page.get_by_label(f"Take {LABELS}").select_option("exclude")
    terms |= {"force": ["Use foam racks"], "exclude": ["Print labels on demand"]}
    assert planned_figure(page) == after(**terms)
    for model in ("share", "occurrence"):
        page.select_option("#model", model)
        assert planned_figure(page) == after(**terms, model=model)
        top = page.locator(".layer:last-child .node").get_attribute("data-figure")
        assert float(top) == after(**terms, model=model)
    assert shown(hose, page.inner_text("#command"))["plan"]["after"] == planned_figure(page)

    page.fill("#budget", "100")
    expect(page.locator(".problem")).to_contain_text("The forced actions cost 4,000")
    page.get_by_label("Take Use foam racks").select_option("")
    expect(page.locator(".problem")).to_have_count(0)


def test_the_three_downloads_hold_the_plan(hose, tabs, tmp_path, examples):
    hose.type(SWITCH, cost="1200", owner="Night shift")
    page = tabs(hose.link("plan"))
    figure = planned_figure(page)
    assert SWITCH in download(page, "The page", tmp_path).read_text(encoding="utf-8")
    workbook = download(page, "The workbook", tmp_path)
    again = bbnrel.plan(examples / "hose.csv", actions=workbook, budget=8000)
    assert again.plan.after == pytest.approx(figure)
    row = read_worksheet(download(page, "My form", tmp_path)).rows[8]
    assert (row.action, row.cost, row.owner) == (SWITCH, 1200, "Night shift")


def test_the_causes_follow_what_is_ticked(hose, tabs, examples, shown):
    page = tabs(hose.link("diagnose"))
    study = bbnrel.analyze(examples / "hose.csv")

    def holds(given=None, **evidence):
        suspects = study.diagnose(given, **evidence).suspects
        expect(page.locator(".suspects li")).to_have_count(len(suspects))
        for at, (name, chance) in enumerate(
            zip(suspects["id"], suspects["posterior"], strict=True)
        ):
            bar = page.locator(f"[data-cause={name}][data-place='{at}']")
            assert float(bar.get_attribute("data-posterior")) == pytest.approx(chance)

    finish = "Customer rejects the finish"
    page.get_by_label(f"Seen: {finish}", exact=True).check()
    holds(seen=finish)
    page.get_by_label("Not seen: Outer cover is scratched").check()
    holds(seen=finish, not_seen="Outer cover is scratched")
    page.get_by_label("Ruled out: Chips in the die").check()
    holds({"Chips in the die": "absent"}, seen=finish, not_seen="Outer cover is scratched")
    assert shown(hose, page.inner_text("#command"))["suspects"] == ["cause_die_is_worn"]


def test_the_next_revision_is_compared_and_takes_over_the_register(opened, tabs, examples, shown):
    study = opened("review-spring.csv")
    study.type("Use a fitting sleeve", cost="750")
    page = tabs(study.link("review"))
    page.wait_for_selector(".drop")
    drop(page, "next.csv", (examples / "review-autumn.csv").read_bytes())
    review = bbnrel.compare(examples / "review-spring.csv", examples / "review-autumn.csv")
    comparison = page.locator("#comparison")
    figures = [float(comparison.get_attribute(f"data-{name}")) for name in ("before", "after")]
    assert figures == [review.before, review.after]
    assert shown(study, page.inner_text("#command"))["after"] == review.after
    page.get_by_role("button", name="Go on with this revision").click()
    expect(page.locator("#title")).to_have_text("next.csv")
    expect(cell(page, "Use a fitting sleeve", "cost")).to_have_text("750")


def test_users_text_stays_text_on_every_step(opened, tabs):
    text = "<b id=typed>bold</b> & <script>x</script>"
    header = "Failure mode,Effect,Cause,S,O,D,Recommended action,Cost,Owner,New S,New O,New D"
    data = f"{header}\n{text},{text} too,{text},9,5,5,{text},10,,9,2,2\n".encode()
    study = opened("<i>.csv", data)
    study.set("budget", "10")
    study.server.ask("POST", f"{study.path}/revision?name=b.csv", data.replace(b"9,5", b"9,4"))
    page = tabs(study.link("open"))
    for step in ("open", "check", "actions", "plan", "diagnose", "review"):
        go(page, step)
        expect(page.locator("main")).to_contain_text(text)
        assert page.locator("#typed, main script").count() == 0
