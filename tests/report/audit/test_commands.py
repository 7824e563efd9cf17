import csv

import openpyxl
import pytest

import bbnrel

CHECK = ("check", "review-spring.csv", "--today", "2027-03-01")
COMPARE = ("compare", "review-spring.csv", "review-autumn.csv", "--today", "2027-10-01")


def test_check_leads_with_what_matters_most_on_one_screen(run, demo):
    outcome = run(*CHECK)
    lines = outcome.out.splitlines()
    assert outcome.status == 0 and len(lines) <= 24
    assert lines[0] == "The 9 rows have 5 errors, 1 warning and 1 piece of advice."
    assert lines[1].startswith("1. Row 7: 'Guard is left off'")


def test_fail_on_counts_only_what_is_not_accepted(run, demo):
    errors = ["critical-no-action", "action-overdue", "severity-differs", "detection-no-control"]
    (demo / "r.yaml").write_text(f"off: {errors}\naccept: [{{rule: rpn-wrong, reason: Ours}}]")
    assert run(*CHECK, "--fail-on", "error").status == 1
    assert run(*CHECK, "--fail-on", "error", "--rules", "r.yaml").status == 0
    assert run(*CHECK, "--fail-on", "warning", "--rules", "r.yaml").status == 1
    assert run(*COMPARE, "--fail-on", "error").status == 1


@pytest.mark.parametrize("day", ["soon", "2027-02-30", "03/04/2027", "", "Q1 2027"])
def test_a_day_that_cannot_be_read_is_refused(run, demo, day):
    outcome = run(*CHECK[:3], day)
    assert outcome.status == 2 and "--today cannot be" in outcome.err


def test_the_json_of_both(run, demo):
    checked = run("check", "review-autumn.csv", "--today", "2027-10-01", "--json").json
    compared = run(*COMPARE, "--json").json
    assert checked["findings"][0]["rows"] == ["4"] and checked["not_checked"] == []
    assert all(finding in compared["findings"] for finding in checked["findings"])
    assert compared["rows"][0]["old"] is None and compared["rows"][-1]["new"] is None
    assert compared["after"] - compared["before"] == pytest.approx(sum(compared["parts"].values()))


def test_the_files_of_check(run, demo):
    assert run(*CHECK, "-o", "a.csv", "-o", "b.xlsx", "--no-marked").status == 0
    with (demo / "a.csv").open(encoding="utf-8-sig") as stream:
        assert [line["Cells"] for line in csv.DictReader(stream)][:3] == ["M8", "O2", "E4, E5"]
    assert openpyxl.load_workbook(demo / "b.xlsx").sheetnames[0] != "Sheet1"
    assert run(*CHECK, "-o", "review-spring.csv").status == 2


def test_compare_never_calls_a_lowered_severity_progress(run, demo):
    text = " ".join(run(*COMPARE).out.split())
    assert "removed critical rows and lowered severities, which is not progress" in text


def test_two_sheets_of_one_workbook_are_compared(run, demo):
    book = openpyxl.Workbook()
    for season in ("spring", "autumn"):
        sheet = book.create_sheet(season)
        with (demo / f"review-{season}.csv").open() as stream:
            for line in csv.reader(stream):
                sheet.append(line)
    book.save(demo / "both.xlsx")
    sheets = ("--old-sheet", "spring", "--sheet", "autumn")
    both = run("compare", "both.xlsx", "both.xlsx", *sheets, "--json").json
    assert both["rows"] == run(*COMPARE, "--json").json["rows"]


def test_the_waterfall_steps_from_the_old_loss_to_the_new(demo):
    review = bbnrel.compare("review-spring.csv", "review-autumn.csv")
    first, *steps, last = bbnrel.report.plot_waterfall(review).patches
    level = first.get_width()
    for step, amount in zip(steps, filter(None, review.parts.values()), strict=True):
        later = level + 100 * amount / review.before
        assert (step.get_x(), step.get_x() + step.get_width()) == pytest.approx(
            sorted((level, later))
        )
        level = later
    assert (first.get_width(), last.get_width()) == pytest.approx((100, level))


def test_the_pages_show_a_users_text_as_text(run, demo, page):
    spring = demo / "review-spring.csv"
    spring.write_text(spring.read_text().replace("Guard is left off", "<i>Guard</i>"))
    for command in (CHECK, COMPARE):
        assert run(*command, "-o", "page.html").status == 0
        page.goto((demo / "page.html").as_uri())
        assert "'<i>Guard</i>'" in page.inner_text("body")
