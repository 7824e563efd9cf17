"""Logs as maintenance systems, line monitors and people with a spreadsheet write them."""

import pytest
from pytest import approx

from bbnrel.maintenance import analyze_log

# Two failures each time: 14 March 22:00 for 3.5 h, and 20 March 08:00 for 26 h.
FIRST, SECOND = "2024-03-14 22:00,2024-03-15 01:30", "2024-03-20 08:00,2024-03-21 10:00"
BETWEEN = "2024-03-15 01:30,2024-03-20 08:00"
SPLIT = "14.03.2024,22:00:00,15.03.2024,01:30:00", "20.03.2024,08:00:00,21.03.2024,10:00:00"
SAP = "Malfunct. start,Start Malfn (T),Malfunct.end,Malfunction end"

# Each has a part of the one warning that it must earn, or none.
EXPORTS = {
    "SAP": ("", f"{SAP},Description,Description", *(f"{line},Leak,Pump" for line in SPLIT)),
    "SAP, open": ("An open stop", SAP, *SPLIT, "22.03.2024,08:00:00,,00:00:00"),
    "SAP, no breakdown": (
        "blank (1)",
        f"{SAP},Breakdown",
        *(f"{line},X" for line in SPLIT),
        "22.03.2024,08:00:00,22.03.2024,09:00:00,",
    ),
    "SAP's order types": ("not known", "Start,End,Order type", f"{FIRST},PM01", f"{SECOND},PM03"),
    "a unit to each line": (
        "",
        "Asset,Start,Breakdown dur.,Unit",
        "P,2024-03-14 22:00,210,MIN",
        "P,2024-03-20 08:00,26,H",
    ),
    "hours and minutes apart": (
        "is added to",
        "Start,Downtime hours,Downtime minutes",
        "2024-03-14 22:00,3,30",
        "2024-03-20 08:00,26,",
    ),
    "a wrong unit": ("in minutes", "Start,End,Downtime (h)", f"{FIRST},210", f"{SECOND},1560"),
    "clock times with odd headers": ("which it follows", "Start,A,End,B", *SPLIT),
    "down and up": ("", "Down Time,Up Time", FIRST, SECOND),
    "down and up, with dates": ("", "Down Date,Down Time,Up Date,Up Time", *SPLIT),
    "stop and restart": ("", "Stop time,Restart time", FIRST, SECOND),
    "stop before start": ("as the start", "Stop date,Stop time,Start date,Start time", *SPLIT),
    "zones in the headers": (
        "",
        "Start (UTC),End (CET)",
        "2024-03-14 22:00,2024-03-15 02:30",
        "2024-03-20 08:00,2024-03-21 11:00",
    ),
    "Maximo's changes of state": (
        "changes of state",
        "ASSETNUM,CHANGEDATE,ISRUNNING",
        "A,2024-03-21 10:00,1",
        "B,2024-03-14 22:00,0",
        "A,2024-03-20 08:00,0",
        "B,2024-03-15 01:30,1",
    ),
    **{
        f"states, {up} under {header}": (
            "running time",
            f"Start,End,{header}",
            f"{FIRST},{down}",
            f"{BETWEEN},{up}",
            f"{SECOND},{down}",
        )
        for header, up, down in [
            ("State", "RUN", "E17"),
            ("Status", "Active", "Stopped"),
            ("Mode", "Execute", "Aborted"),
            ("Running", "1", "0"),
        ]
    },
    "a tick beside the type": (
        "'Planned' is read as 'type'",
        "Start,End,Type,Planned",
        f"{FIRST},Mechanical,no",
        f"{BETWEEN},Mechanical,yes",
        f"{SECOND},Electrical,no",
    ),
    "a cancelled order": (
        "'Cancelled'",
        "Start,End,Status",
        f"{FIRST},Closed",
        f"{BETWEEN},Cancelled",
        f"{SECOND},Closed",
    ),
    "departments": ("", "Start,End,Category", f"{FIRST},Production", f"{SECOND},Power failure"),
    "states of a country": ("", "Start,End,State", f"{FIRST},OK", f"{SECOND},NC"),
    "an alarm within a stop": (
        "",
        "Asset,Start,End",
        f"A,{FIRST}",
        f"A,{SECOND}",
        "A,2024-03-14 23:00,2024-03-14 23:00",
    ),
    "shifts": ("", "Start,End,Shift", f"{FIRST},PM", f"{SECOND},AM"),
    "a day's sum, and a day with none": (
        "totals",
        "Machine,Date,Downtime (h)",
        "A,2024-03-14,3.5",
        "A,2024-03-15,0",
        "A,2024-03-20,26",
        "Grand total,2024-03-20,29.5",
        ",Total,29.5",
    ),
}


def problems(result):
    return " | ".join(map(str, result.warnings))


@pytest.mark.parametrize("export", EXPORTS)
def test_exports_give_the_same_stops(csv, export):
    doubt, *lines = EXPORTS[export]
    result = analyze_log(csv(*lines))
    assert (result.total.failures, result.downtime_hours) == (2, approx(29.5))
    assert doubt in problems(result) if doubt else not result.warnings


def test_naming_the_dates_of_sap_brings_their_clock_times(run, csv):
    flags = "--column", "start=Malfunct. start", "--column", "end=Malfunct.end"
    found = run("mtbf", csv(SAP, *SPLIT), *flags, "--json").json
    assert found["downtime_hours"] == 29.5
    assert list(found["columns"].values()) == SAP.split(",")


def test_a_date_or_an_asset_that_is_written_once_holds_for_the_lines_below(csv):
    lines = "A,2024-03-14,8:00,9:00", ",,10:00,11:00", "B,2024-03-15,8:00,9:00", ",,10:00,12:00"
    result = analyze_log(csv("machine,date,start,end", *lines))
    assert result.assets[["name", "downtime_hours"]].values.tolist() == [["B", 3], ["A", 2]]
    assert problems(result).count("as the one above") == 2


def test_wide_letters_and_a_last_dot_do_not_part_an_asset(csv):
    lines = (f"{name},2024-03-14 08:00,１．５" for name in ("Pump", "Ｐｕｍｐ", "Pump."))
    assert analyze_log(csv("asset,start,downtime h", *lines)).downtime_hours == 1.5


def test_assets_of_one_name_at_two_sites(csv):
    path = csv("site,machine,start,end", f"North,Pump,{FIRST}", f"South,Pump,{FIRST}")
    assert "another 'site'" in problems(analyze_log(path))
    result = analyze_log(path, columns={"asset": "site+machine"}, until="2024-04-01")
    assert (result.assets["name"].tolist(), result.warnings) == (["North Pump", "South Pump"], ())


@pytest.mark.parametrize(
    ("doubt", "lines"),
    [
        ("taken at midnight", ["start,end", FIRST, "2024-03-20 08:00,2024-03-21"]),
        ("of no length", ["start,downtime h", "2024-03-14 22:00,0"]),
        ("repeats an earlier", ["date,downtime h", "2024-03-14,2", "2024-03-14,2"]),
        ("under 'Stops'", ["date,downtime h,Stops", "2024-03-14,2,3"]),
        ("by its dates alone", ["start,end,downtime h", "2024-03-14,2024-03-15,"]),
        ("not 'Down (h)'", ["start,Repair time (h),Down (h)", "2024-03-14 22:00,1,3"]),
        (
            "'Cancelled' under 'Stage'",
            ["start,end,type,Stage", f"{FIRST},PM,", f"{SECOND},CM,Cancelled"],
        ),
        (
            "a moment after",
            ["start,end", "2024-03-14 22:00,2024-03-14 23:59", "2024-03-15 00:00,2024-03-15 01:30"],
        ),
        ("reach .60", ["start,downtime h", *(f"2024-03-{n} 08:00,1.{n}" for n in range(10, 20))]),
        ("5 of the 6", ["asset,start,downtime h", *(f"A,2024-03-14 0{n}:00,1" for n in range(6))]),
    ],
)
def test_what_may_spoil_the_total_is_pointed_out(csv, doubt, lines):
    assert doubt in problems(analyze_log(csv(*lines)))


def test_a_missing_end_is_met_with_the_columns_that_hold_dates(csv):
    result = analyze_log(csv("start,due again,crew", f"{FIRST},B"))
    assert "There are dates or times under 'due again'" in problems(result)
