import random
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.maintenance import analyze_log
from bbnrel.maintenance.logs.kinds import Kind, meaning

# The same two stops each time: 14 March 22:00 for 3.5 h, and 20 March 08:00 for 26 h.
LAYOUTS = {
    "start and end": (
        "Start,End",
        "2024-03-14 22:00,2024-03-15 01:30",
        "2024-03-20 08:00,2024-03-21 10:00",
    ),
    "duration": ("Start,Downtime (min)", "14/03/2024 22:00,210", "20/03/2024 08:00,1560"),
    "end and duration": ("End,Duration (h:mm)", "2024-03-15 01:30,3:30", "2024-03-21 10:00,26:00"),
    "four columns": (
        "Start Date,Start Time,End Date,End Time",
        "3/14/2024,10:00 PM,3/15/2024,1:30 AM",
        "3/20/2024,8:00 AM,3/21/2024,10:00 AM",
    ),
    "days from the duration": (
        "Date,From,To,Duration",
        "2024-03-14,22:00,01:30,3.5",
        "2024-03-20,08:00,10:00,26",
    ),
    "end date only where it differs": (
        "Date,Start,End date,End",
        "2024-03-14,2200,,0130",
        "2024-03-20,0800,2024-03-21,1000",
    ),
    "a header that only looks like an end": (
        "Start,Downtime (h),Resolved",
        "2024-03-14 22:00,3.5,1",
        "2024-03-20 08:00,26,0",
    ),
    "German": ("Datum;Beginn;Dauer [Std]", "14.03.2024;22:00;3,5", "20.03.2024;08:00;26"),
    "offsets": (
        "Start,End",
        "2024-03-14T22:00+01:00,2024-03-15T00:30Z",
        "2024-03-20T08:00+01:00,2024-03-21T04:00-05:00",
    ),
    "a report date beside whole moments": (
        "Date,Start,End",
        "01/04/2024,2024-03-14 22:00,2024-03-15 01:30",
        "02/04/2024,2024-03-20 08:00,2024-03-21 10:00",
    ),
}


def problems(result):
    return " | ".join(map(str, result.warnings))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_stops(csv, layout):
    result = analyze_log(csv(*LAYOUTS[layout]))
    assert (result.total.failures, result.downtime_hours) == (2, 29.5)
    assert result.window[0].replace(tzinfo=None) == datetime(2024, 3, 14, 22)
    assert result.warnings == ()


def test_a_workbooks_own_dates_times_and_durations(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Start", "Duration"])
    book.active.append([date(2024, 3, 14), time(22), timedelta(hours=3.5)])
    book.active.append([date(2024, 3, 20), time(0), timedelta(hours=26)])
    book.save(tmp_path / "log.xlsx")
    result = analyze_log(tmp_path / "log.xlsx")
    assert (result.downtime_hours, result.window[1]) == (29.5, datetime(2024, 3, 21, 2))


@pytest.mark.parametrize("named", [("Date Lost", "Date Back"), ("Time Lost", "Time Back")])
def test_naming_one_half_of_a_moment_brings_the_other(csv, named):
    path = csv("Date Lost,Time Lost,Date Back,Time Back", *LAYOUTS["four columns"][1:])
    result = analyze_log(path, columns=dict(zip(("start", "end"), named, strict=True)))
    assert result.downtime_hours == 29.5


def test_an_unread_column_of_end_dates_is_pointed_out(csv):
    result = analyze_log(csv("Date,Start,Back on,End", *LAYOUTS["four columns"][1:]))
    assert "not read: 'Back on'" in problems(result)


def test_clock_times_on_one_side_only_are_pointed_out(csv):
    assert "at midnight" in problems(analyze_log(csv("start,end", "2024-03-14,2024-03-15 01:30")))


def test_a_clock_with_no_am_or_pm_is_pointed_out(csv):
    assert "12-hour clock" in problems(analyze_log(csv("date,start,end", "2024-03-14,11:30,1:15")))


def test_a_window_that_misses_the_log_is_pointed_out(csv):
    result = analyze_log(csv(*LAYOUTS["duration"]), since="2025-01-01", until="2025-01-31")
    assert "No stop lies in the window" in problems(result)
    assert result.total.uptime_hours == 31 * 24


def test_unclear_durations_do_not_stop_a_log_that_has_its_times(csv):
    result = analyze_log(csv("start,end,duration", '2024-03-14 01:00,2024-03-14 21:00,"1,200"'))
    assert (result.downtime_hours, "not checked" in problems(result)) == (20, True)


def test_a_stop_over_the_change_of_clocks(csv):
    path = csv("start,end", "2024-03-31 01:00,2024-03-31 06:00")
    assert analyze_log(path).downtime_hours == 5
    assert analyze_log(path, timezone="Europe/Tallinn").downtime_hours == 4


def test_a_duration_with_no_unit_is_asked_for(csv):
    path = csv("start,duration", "2024-03-14 22:00,90")
    with pytest.raises(InputError, match="duration_unit="):
        analyze_log(path)
    assert analyze_log(path, duration_unit="min").downtime_hours == 1.5


def test_a_colon_that_nothing_explains_is_pointed_out(csv):
    path = csv("start,duration", "2024-03-14 22:00,6:00")
    assert "read as hours and minutes" in problems(analyze_log(path))
    assert analyze_log(path, duration_unit="min").downtime_hours == 0.1


def test_a_duration_is_checked_against_the_times_and_fills_in_an_end(csv):
    result = analyze_log(
        csv(
            "start,end,duration",
            "2024-03-14 08:00,2024-03-14 09:00,60",
            "2024-03-15 08:00,2024-03-15 10:00,120",
            "2024-03-16 08:00,2024-03-16 11:00,18",
            "2024-03-17 08:00,,30",
            "2024-03-18 08:00,,0",
        )
    )
    assert (result.downtime_hours, result.lines["open"]) == (6.5, 1)
    assert "line 4 (cell C4): The duration differs" in problems(result)


def test_a_named_duration_goes_before_an_end_that_was_only_guessed(csv):
    path = csv("start,resolved,lost (h)", "2024-03-14 08:00,2024-03-18 09:00,2")
    result = analyze_log(path, columns={"duration": "lost (h)"})
    assert result.downtime_hours == 2
    assert "the duration is used" in problems(result)


def test_stops_known_by_their_day_alone_are_not_joined(csv):
    result = analyze_log(csv("date,downtime h", "2024-03-14,2", "2024-03-14,3", "2024-03-19,1"))
    assert (result.total.failures, result.downtime_hours) == (3, approx(6))
    assert "overlaps cannot be seen" in problems(result)


def test_every_line_is_accounted_for(csv):
    good = [f"A,2024-03-{day:02} 08:00,2024-03-{day:02} 09:00,Jam" for day in range(2, 22)]
    path = csv(
        "asset,start,end,cause",
        "A,2024-03-25 08:00,,Jam",
        "A,2024-03-25 08:00,2024-03-24 08:00,Jam",
        "A,2024-03-26 08:00,2024-03-26 12:00,Cleaning",
        "A,2024-02-30 08:00,2024-03-01 09:00,Jam",
        "Total,,,",
        "A,2024-03-01 08:00,2024-03-01 09:00,Jam",
        *good,
    )
    result = analyze_log(path, since="2024-03-02")
    assert result.lines == {
        "unreadable": 1,
        "ignored": 0,
        "open": 1,
        "end_before_start": 1,
        "outside_window": 1,
        "planned": 1,
        "failure": 20,
    }
    assert (result.events, result.downtime_hours) == (25, 20)
    assert {warning.place.line for warning in result.warnings} == {1, 2, 3, 5, 6}
    assert result.assets["name"].tolist() == ["A"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *((text, Kind.PLANNED) for text in ("PM", "Planned repair", "Changeover", "Safety test 2")),
        ("Modifications in progress", Kind.PLANNED),
        ("Down for scheduled work", Kind.PLANNED),
        *((text, Kind.FAILURE) for text in ("PM overdue", "Failed in a scheduled run")),
        ("Seized at 3 PM", None),
        *((text, Kind.FAILURE) for text in ("Unplanned maintenance", "Non-scheduled", "CM")),
        *((text, Kind.FAILURE) for text in ("Lack of lubrication", "Awaiting maintenance")),
        *((text, None) for text in ("Cleaning pump seized", "Belt break", "Test rig", "")),
    ],
)
def test_the_meaning_of_types_and_causes(text, kind):
    assert meaning(text) is kind


@pytest.mark.parametrize(
    ("options", "hours"),
    [
        ({}, 1 + 8),
        ({"all_stops": True}, 31),
        ({"planned": ["jam"]}, 8),
        ({"unplanned": ["Clean*"]}, 1 + 2 + 8),
        ({"only": ["Cleaning"]}, 2),
    ],
)
def test_planned_stops_can_be_overridden(csv, options, hours):
    path = csv(
        "start,downtime h,type,cause",
        "2024-03-01 08:00,1,Down,Jam",
        "2024-03-02 08:00,2,Down,Cleaning",
        "2024-03-03 08:00,4,Planned,Repair",
        "2024-03-04 08:00,8,Breakdown,Inspection",
        "2024-03-05 08:00,16,Running,",
    )
    assert analyze_log(path, **options).downtime_hours == hours


@pytest.mark.parametrize(("header", "hours"), [("Planned", 2), ("Unplanned", 1)])
def test_a_column_of_yes_and_no(csv, header, hours):
    path = csv(f"start,downtime h,{header}", "2024-03-01 08:00,1,Y", "2024-03-02 08:00,2,N")
    assert analyze_log(path).downtime_hours == hours


def test_causes_spread_over_columns(csv):
    path = csv("start,downtime h,Power,Tool", "2024-03-01 08:00,1,Dip,", "2024-03-02 08:00,2,,Worn")
    result = analyze_log(path, columns={"cause": "Power+Tool"})
    assert result.causes["cause"].tolist() == ["Tool: Worn", "Power: Dip"]


@pytest.mark.parametrize(
    ("header", "doubt"), [("Rig", "No asset column is found"), ("Line", "told apart by 'Line'")]
)
def test_joining_stops_of_what_may_be_several_assets_is_not_silent(csv, header, doubt):
    path = csv(f"{header},start,downtime h", "1,2024-03-01 08:00,2", "1,2024-03-01 09:00,2")
    assert doubt in problems(analyze_log(path))
    assert doubt not in problems(analyze_log(path, columns={"asset": header}))


def test_an_id_goes_before_a_kind_of_machine_and_case_does_not_part_assets(csv):
    lines = [f"Lathe,{name},2024-03-01 08:00,2" for name in ("L1", "L2", "l1")]
    result = analyze_log(csv("Machine,Machine ID,start,downtime h", *lines))
    assert (result.downtime_hours, "'l1' as 'L1'" in problems(result)) == (4, True)


@pytest.mark.parametrize(
    ("line", "doubt"),
    [
        ("2042-03-01 08:00,2042-03-01 09:00", "stretches the window"),
        ("2024-03-01 08:00,2025-03-01 09:00", "over 30 days"),
    ],
)
def test_a_slip_in_a_year_is_pointed_out(csv, line, doubt):
    good = [f"2024-03-{day} 08:00,2024-03-{day} 09:00" for day in range(10, 22)]
    found = [w for w in analyze_log(csv("start,end", line, *good)).warnings if doubt in w.problem]
    assert [warning.place.line for warning in found] == [2]


GOOD = "start,end", "2024-03-01 08:00,2024-03-01 09:00"


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (("asset,cause", "A,Jam"), {}, "No column is found for the start"),
        (("start,end", "08:00,09:00"), {}, "holds no dates"),
        (("date,end", "2024-03-01,09:00"), {}, "the starts have none"),
        (("start,end", "2024-03-01 08:00,later"), {}, r"cell B2.*'later' is not a date"),
        (("start,duration", "2024-03-01 08:00,long"), {}, "'long' is not a duration"),
        (("start,duration h", "2024-03-01 08:00,1e6"), {}, "not a likely duration"),
        (("start,end", "2024-03-02 08:00,2024-03-01 09:00"), {}, "not swapped"),
        (
            ("start,end", "2024-03-01 08:00Z,2024-03-01 09:00", "2024-03-02 08:00+01,"),
            {},
            "timezone=",
        ),
        (GOOD, {"since": "2025-01-01"}, "the log runs from 2024-03-01"),
        (GOOD, {"until": "01/02/2025"}, "until= cannot be"),
        (GOOD, {"date_order": "first"}, "date_order= cannot be"),
        (GOOD, {"planned": ["PM"]}, "no type or cause in the log"),
        (GOOD, {"hours_per_week": 169}, "up to 168"),
        (GOOD, {"confidence": 95}, "such as 0.95"),
    ],
)
def test_mistakes(csv, lines, options, message):
    with pytest.raises(InputError, match=message):
        analyze_log(csv(*lines), **options)


def test_damaged_logs_give_figures_in_range_or_our_own_error(csv):
    rng = random.Random(2)
    for _ in range(120):
        header, *lines = rng.choice(list(LAYOUTS.values()))
        text = "\n".join(lines)
        for _ in range(2):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", "99", "e99", *"0-:,/ \n"]) + text[at + 1 :]
        try:
            result = analyze_log(csv(header, text))
        except InputError as error:
            assert error.place.file
        else:
            assert result.downtime_hours >= 0
            assert not result.total.availability > 1
