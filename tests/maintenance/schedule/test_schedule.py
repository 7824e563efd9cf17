import itertools
import pickle
from collections import Counter
from datetime import date, timedelta

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from icalendar import Calendar

from bbnrel import report
from bbnrel.errors import InputError
from bbnrel.maintenance import plan_maintenance
from bbnrel.maintenance.schedule.workdays import read_workdays

MONDAY = date(2027, 1, 4)
SUNDAY = MONDAY + timedelta(27)


def table(*jobs):
    """Inspections, each as (asset, days between them, first due, hours)."""
    lines = [
        (asset, f"job {number}", 48 * every, due - timedelta(every), hours)
        for number, (asset, every, due, hours) in enumerate(jobs)
    ]
    return pd.DataFrame(lines, columns=["asset", "job", "pf_interval", "last_done", "hours"])


def plan(*jobs, days=60, **options):
    return plan_maintenance(table(*jobs), start=MONDAY, days=days, **options)


PUMPS = [(f"Pump {number}", 300, SUNDAY, 8) for number in (1, 2, 3)]


def before_sunday(result):
    return [(SUNDAY - day).days for day in result.schedule["date"]]


def test_dates_move_only_for_crews_or_a_calendar():
    assert before_sunday(plan(*PUMPS)) == [0, 0, 0]
    assert before_sunday(plan(*PUMPS, workdays="mon-sat")) == [1, 1, 1]
    assert before_sunday(plan(*PUMPS, crews={"Fitters": 40})) == [4, 3, 2]
    assert before_sunday(plan(*PUMPS, crews={"Fitters": 16})) == [9, 3, 2]
    friday = SUNDAY - timedelta(2)
    assert before_sunday(plan(*PUMPS, holidays=[friday])) == [3, 3, 3]


JOBS = st.lists(
    st.tuples(
        st.sampled_from("ABC"),
        st.integers(3, 80),
        st.integers(-5, 50).map(lambda days: MONDAY + timedelta(days)),
        st.integers(1, 16),
    ),
    min_size=1,
    max_size=7,
)


@given(JOBS, st.integers(16, 60), st.sets(st.integers(0, 60), max_size=6))
def test_a_schedule_keeps_to_the_days_and_the_hours_and_names_what_is_late(jobs, weekly, off):
    holidays = {MONDAY + timedelta(days) for days in off}
    result = plan(*jobs, crews={"Fitters": weekly}, holidays=holidays)
    booked, late = Counter(), set()
    due = {f"job {number}": job[2] for number, job in enumerate(jobs)}
    for line in result.schedule.itertuples():
        assert line.date.weekday() < 5 and line.date not in holidays and line.date >= MONDAY
        assert line.until.isocalendar()[:2] == line.date.isocalendar()[:2]
        booked[line.date.isocalendar()[:2]] += line.hours
        assert line.due == due[line.job]
        if line.date > max(line.due, MONDAY):
            late.add((line.job, line.date))
        due[line.job] = line.date + timedelta(jobs[int(line.job.split()[1])][1])
    assert max(booked.values()) <= weekly
    assert {(job.job, job.date) for job in result.late} == late
    assert min(due.values()) >= MONDAY + timedelta(60)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(5, 30)), min_size=3, max_size=7))
def test_no_job_is_late_where_some_choice_of_weeks_holds_them_all(jobs):
    def holds(weeks):
        booked = Counter()
        for week, (_, hours) in zip(weeks, jobs, strict=True):
            booked[week] += hours
        return max(booked.values()) <= 40

    possible = any(map(holds, itertools.product(*(range(week + 1) for week, _ in jobs))))
    lines = [
        (f"Pump {number}", 900, MONDAY + timedelta(7 * week + 4), hours)
        for number, (week, hours) in enumerate(jobs)
    ]
    assert (not plan(*lines, crews={"Fitters": 40}).late) == possible


def test_jobs_on_one_asset_share_a_stop_if_that_wastes_little():
    day = MONDAY + timedelta(14)
    jobs = [("Pump", 300, day, 2), ("Pump", 300, day + timedelta(22), 2)]
    others = [("Pump", 100, day + timedelta(23), 2), ("Fan", 300, day + timedelta(1), 2)]
    schedule = plan(*jobs, *others, workdays="mon-fri").schedule.set_index("job")
    assert [(when - day).days for when in schedule["date"].sort_index()] == [0, 0, 23, 1]
    assert schedule["note"]["job 1"] == "shares a stop"


def test_many_units_are_shared_out_over_the_weeks():
    fleet = table(PUMPS[0]).assign(quantity=12, hours=4)
    result = plan_maintenance(fleet, start=MONDAY, days=60, crews={"Fitters": 40})
    assert result.schedule["units"].tolist() == [2] * 6 and not result.late
    assert result.workload[["hours", "available"]].values.tolist() == [[8, 40], [40, 40]]
    bars = report.plot_workload(result).patches
    assert [bar.get_height() for bar in bars] == [8, 40]
    assert pickle.loads(pickle.dumps(result)).crews == {"Fitters": 40}


def test_the_command_names_late_jobs_and_writes_a_calendar(run, tmp_path):
    jobs = [(f"Pump {number}; a, b", 300, MONDAY + timedelta(1), 8) for number in (1, 2, 3)]
    table(*jobs).to_csv(tmp_path / "jobs.csv", index=False)
    outputs = [word for kind in ("ics", "xlsx") for word in ("-o", tmp_path / f"plan.{kind}")]
    flags = "--start", MONDAY, "--days", 30, "--crew", "Fitters=40"
    said = " ".join(run("maintain", tmp_path / "jobs.csv", *flags, *outputs).out.split())
    assert "cannot hold 1 job in time: Pump 3; a, b: job 2 (due 2027-01-05, 1 day late)" in said
    events = Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).events
    assert sorted(event["SUMMARY"] for event in events)[2] == "Pump 3; a, b: job 2 (inspect)"
    assert [(event.start - MONDAY).days for event in events] == [0, 1, 2]
    assert len({event["UID"] for event in events}) == 3
    assert {"Late", "Workload"} <= set(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames)


def test_a_start_in_the_past_is_noted():
    jobs = table(*PUMPS)
    assert "starts in the past" in plan_maintenance(jobs, start="2020-01-01").notes[0]
    assert plan_maintenance(jobs.drop(columns="last_done")).notes == ()


def test_dates_that_look_like_slips_are_noted():
    jobs = table(("Pump", 30, date(2092, 1, 4), 1))
    ahead, holidays = plan_maintenance(jobs, start="2090-01-01", holidays=["2089-12-25"]).notes
    assert "yet to come (line 2)" in ahead and "None of the holidays" in holidays
    assert plan_maintenance(jobs, start="2092-01-01", holidays=["2092-12-25"]).notes == ()


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", "01234"),
        ("sun - thu", "01236"),
        ("mon, wed, Friday", "024"),
        ("1-6", "012345"),
        ("4", "0123"),
        (["sat", "sun"], "56"),
    ],
)
def test_workdays(text, days):
    assert read_workdays(text) == set(map(int, days))


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("days.txt", ["2027-01-29", "2027-01-28"]),
        ("days.csv", ["Holidays 2027", "", "Name;Date", "One;29.01.2027", "Two;28.01.2027"]),
        ("days.csv", ["from,to,why", "28 Jan 2027,29 Jan 2027,Shutdown", "1 May 2027,,May Day"]),
        ("days.csv", ["to,from", "2027-01-29,2027-01-28", ",2027-05-01", "2027-08-09,2027-08-02"]),
        ("days.csv", ["# Exported: 2027-01-27", "2027-01-29", "2027-01-28"]),
        ("days.csv", ["1/29/2027,One", "1/28/2027,Two"]),
        (
            "days.ics",
            [
                *("BEGIN:VCALENDAR", "BEGIN:VEVENT", "DTSTART;VALUE=DATE:20270128"),
                *("DTEND;VALUE=DATE:20270130", "END:VEVENT", "END:VCALENDAR"),
            ],
        ),
    ],
)
def test_holidays_as_people_list_them(csv, name, lines):
    result = plan(PUMPS[0], holidays=csv(*lines, name=name))
    assert result.schedule["date"].tolist() == [date(2027, 1, 27)]
    assert result.warnings == ()


def test_holidays_as_a_spreadsheet_s_day_numbers(csv):
    result = plan(PUMPS[0], holidays=csv("Name,Day", "One,46415", "Two,46416"))
    assert result.schedule["date"].tolist() == [date(2027, 1, 27)]
    assert "46415 is 2027-01-28" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["date", "2027-01-29", "Easter"], "line 3.*'Easter' is not a date"),
        (["2027-13-45", "2027-01-29"], "line 1.*not a date"),
        (["Christmas"], "No dates"),
        (["2027-02-01,2027-01-01"], "ends before it begins"),
        (["01/02/2027", "03/04/2027"], "date_order"),
    ],
)
def test_mistakes_in_holidays(csv, lines, message):
    with pytest.raises(InputError, match=message):
        plan(PUMPS[0], holidays=csv(*lines))


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({}, {"crews": {"Fitters": 6}}, "line 2.*takes 8 h.*has 6 h a week"),
        ({"hours": None}, {"crews": {"Fitters": 40}}, "has no hours"),
        ({"hours": "long"}, {"crews": {"Fitters": 40}}, "cannot be 'long'"),
        ({"hours": "2 days"}, {"crews": {"Fitters": 80}}, "the crew's hours"),
        ({"crew": "Fiters"}, {"crews": {"Fitters": 40}}, "Did you mean 'Fitters'"),
        ({}, {"crews": {"Fitters": 40, "Others": 40}}, "has no crew"),
        ({}, {"crews": {"Fitters": "many"}}, "cannot have 'many' hours"),
        ({}, {"workdays": "weekly"}, "cannot be 'weekly'"),
    ],
)
def test_mistakes(columns, options, message):
    with pytest.raises(InputError, match=message):
        plan_maintenance(table(PUMPS[0]).assign(**columns), **options)
