"""Logs whose headers are unknown, work orders with dates only, and their costs."""

import math

import pytest
from pytest import approx

from bbnrel.maintenance import analyze_log

ONE, TWO = "2025-01-06 08:00", "2025-01-06 10:00"
THREE, FOUR = "2025-02-13 09:00", "2025-02-13 12:00"


def problems(result):
    return " | ".join(warning.problem for warning in result.warnings)


def stops(first, second):
    """Two overlapping stops of different assets, and a later one of the first."""
    return f"{first},{ONE},{TWO}", f"{second},{ONE},{TWO}", f"{first},{THREE},{FOUR}"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Asset Responsible For Stop", "North", "South"),
        ("ID_Equipamento", "1", "2"),
        ("Work Order Functional Location", "North", "South"),
        ("Xyz", "Press 2", "Big lathe"),
        ("Xyz", "21-PU-004A", "K101"),
    ],
)
def test_assets_are_found_by_a_word_of_the_header_or_by_their_names(csv, header, first, second):
    result = analyze_log(csv(f"{header},start,end", *stops(first, second)))
    assert dict(result.assets[["name", "downtime_hours"]].values) == {first: 5, second: 2}
    assert f"'{header}' as 'asset'" in problems(result)


def test_a_column_that_may_be_the_assets_is_named_though_no_stops_overlap(csv):
    lines = f"Alpha,{ONE},{TWO}", f"Bravo,{THREE},{FOUR}", "Alpha,2025-03-01 08:00,2025-03-01 09:00"
    assert "'Xyz' may name the assets" in problems(analyze_log(csv("Xyz,start,end", *lines)))
    assert not analyze_log(csv("Shift,start,end", *lines)).warnings
    assert not analyze_log(csv("Xyz,start,end", *lines), columns={"asset": "none"}).warnings


@pytest.mark.parametrize("header", ["Priority", "Machine type", "Fault no"])
def test_codes_of_another_kind_are_no_assets(csv, header):
    assert len(analyze_log(csv(f"{header},start,end", *stops("P1", "P2"))).assets) == 1


def test_assets_in_a_column_to_each_kind(csv):
    result = analyze_log(csv("truckId,craneId,start,end", *stops("T1,", ",C7")))
    assert list(result.assets["name"]) == ["T1", "C7"]


@pytest.mark.parametrize(
    ("header", "lines", "expected"),
    [
        ("Aaa,Bbb", [f"{ONE},{TWO}", f"{THREE},{FOUR}"], {"start": "Aaa", "end": "Bbb"}),
        (
            "Power restored,Date installed,Went wrong",
            [f"{TWO},2020-01-13,{ONE}", f"{FOUR},2020-01-14,{THREE}"],
            {"start": "Went wrong", "end": "Power restored"},
        ),
        (
            "Aaa,Estimated return,Bbb",
            [f"{ONE},{FOUR},{TWO}", f"{THREE},2025-03-01 08:00,{FOUR}"],
            {"start": "Aaa", "end": "Bbb"},
        ),
        (
            "Aaa,Bbb,Ccc",
            ["2025-01-06,8:00,10:00", "2025-02-13,9:00,12:00"],
            {"date": "Aaa", "start": "Bbb", "end": "Ccc"},
        ),
        (
            "Date,Aaa,Bbb",
            [f"2025-01-06,{ONE},{TWO}", f"2025-02-13,{THREE},{FOUR}"],
            {"start": "Aaa", "end": "Bbb"},
        ),
        (
            "log_date,Labour hours,Minutes lost,MW lost",
            ["20250106,9,120,7", "20250213,9,180,7"],
            {"start": "log_date", "duration": "Minutes lost"},
        ),
        (
            "Failure date,Failure type,Repair time (h)",
            ["2025-01-06,Wear,2", "2025-02-13,Short,3"],
            {"start": "Failure date", "duration": "Repair time (h)", "cause": "Failure type"},
        ),
    ],
)
def test_times_are_found_by_their_cells(run, csv, header, lines, expected):
    found = run("mtbf", csv(header, *lines), "--json").json
    assert (found["columns"], found["downtime_hours"]) == (expected, approx(5))


def test_a_category_goes_before_a_free_text_as_the_cause(csv):
    lines = f"{ONE},{TWO},Belt jammed,Mechanical", f"{THREE},{FOUR},Fuse failed,Electrical"
    more = "2025-03-01 08:00,2025-03-01 09:00,Chain broken,Mechanical"
    result = analyze_log(csv("start,end,Aaa,Bbb", *lines, more))
    assert list(result.causes["cause"]) == ["Mechanical", "Electrical"]
    assert not result.warnings


ORDERS = (
    "Raised on,Closed on,Asset,Text,Labour cost,Parts cost,Type,Stage",
    "2024-01-01,2024-02-20,A,Hose burst,100,20,CM,Closed",
    "2024-01-11,,A,Pin sheared,50,,CM,Open",
    "2024-01-11,2024-01-30,A,Hose burst,10,0,CM,Closed",
    "2024-01-15,2024-01-30,B,Gearbox,300,700,CM,Closed",
    "2024-01-20,,B,Hose burst,5,5,CM,Cancelled",
    "2024-01-31,2024-02-01,A,Service,4000,0,PM,Closed",
)


def test_work_orders_give_failures_and_null_for_what_needs_downtime(run, csv):
    found = run("mtbf", csv(*ORDERS), "--json").json
    assert (found["events"], found["downtime_hours"], found["total"]["failures"]) == (6, None, 4)
    by_name = {asset["name"]: asset for asset in found["assets"]}
    assert (by_name["A"]["failures"], by_name["A"]["mttf"]) == (3, approx(30 * 24 / 3))
    assert {by_name["A"]["mttr"], by_name["A"]["availability"]} == {None}


def test_costs_rank_the_bad_actors_without_planned_work(csv):
    result = analyze_log(csv(*ORDERS))
    assert result.assets[["name", "cost"]].values.tolist() == [["B", 1000], ["A", 180]]
    assert list(result.causes["cause"]) == ["Gearbox", "Hose burst", "Pin sheared"]
    assert math.isnan(result.total.availability)
    assert "MTTR and the availability are unknown" in problems(result)


def test_a_cost_beside_downtime_has_a_table_of_its_own_and_a_slip_is_named(run, csv):
    lines = f"A,{ONE},{TWO},2.5", f"B,{THREE},{FOUR},1", "B,2025-03-01 08:00,2025-03-01 09:00,tbd?"
    path = csv("asset,start,end,Cost (k€)", *lines)
    result = analyze_log(path)
    assert result.assets[["name", "cost"]].values.tolist() == [["B", 1000], ["A", 2500]]
    assert [warning.place.line for warning in result.warnings] == [4]
    assert "Costliest: A, with 2,500" in " ".join(run("mtbf", path).out.split())


def test_the_excavators(corpus):
    result = analyze_log(corpus / "more" / "excavator-work-orders.csv")
    assert (result.events, sorted(result.assets["name"])) == (5485, list("ABCDE"))
    assert result.assets["cost"].is_monotonic_decreasing


def test_causes_in_a_column_to_each_kind_go_before_a_tick(csv):
    cells = "Disk,,,No", ",Kernel,,No", ",,Switch,Yes", "Disk,,,No"
    lines = [f"2025-01-1{day} 08:00,1,{line}" for day, line in enumerate(cells)]
    result = analyze_log(csv("start,downtime h,Hardware,Software,Network,Same event", *lines))
    assert result.causes[["cause", "failures"]].values.tolist()[0] == ["Hardware: Disk", 2]


def test_a_record_with_a_word_of_headers_is_not_taken_for_the_header(csv):
    result = analyze_log(csv("Aaa,Bbb,Ccc", f"{ONE},{TWO},Jam", f"{THREE},{FOUR},Planned"))
    assert (result.events, result.downtime_hours) == (2, 2)
