"""Life data as it comes: inspections, late entry, dates, and groups."""

import pickle

import pytest
from pytest import approx

from bbnrel.errors import InputError
from bbnrel.life import analyze_life, fit_weibull
from bbnrel.report import save


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "lives.csv").write_text(text.replace(" | ", "\n") + "\n", encoding="utf-8")
        return tmp_path / "lives.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        "Last inspected,Time to failure,Status,Quantity | 0,500,F,6 | 500,1000,F,4 | 1000,1500,F,3"
        " | 1500,1500,S,7",
        "Hours at last good check,Found,Count | 0,500,6 | 500,1000,4 | 1000,1500,3 | 1500,,7",
        "left,right,count | ,500,6 | 500,1000,4 | 1000,1500,3 | 1500,inf,7",
        "last_good,time,status,count | ,500,left,6 | 500,1000,interval,4 | 1000,1500,F,3"
        " | ,1500,S,7",
    ],
)
def test_inspections_in_their_usual_layouts(table, text):
    life = analyze_life(table(text))
    assert (life.weibull.shape, life.weibull.scale) == approx((0.986016, 1431.26), rel=5e-6)
    assert life.kaplan_meier["reliability"].tolist() == approx([14 / 20, 10 / 20, 7 / 20])
    assert not life.warnings


def test_failed_at_the_first_inspection_as_books_print_it(table):
    expected = fit_weibull([100, 250, 300, 400], [1, 1, 1, 0], last_good=[0, 250, 300, 400])
    assert analyze_life(table("time | <100 | 250 | 300 | 400+")).weibull == expected


def test_late_entry_and_an_entry_that_numbers_the_lines(table):
    expected = fit_weibull([950, 1100, 1400], [1, 1, 0], entry=[100, 0, 300])
    late = analyze_life(table("Age at entry,time,status | 100,950,F | ,1100,F | 300,1400,S"))
    assert late.weibull == expected
    numbered = analyze_life(table("Entry,time,status | 1,950,F | 2,1100,F | 3,1400,S"))
    assert numbered.weibull == fit_weibull([950, 1100, 1400], [1, 1, 0])


@pytest.mark.parametrize(
    "text",
    [
        "Installed,Removed,Status | 2024-01-01,2024-01-21,F | 2024-01-01,2024-01-31,S"
        " | 2024-01-11,2024-02-20,F | 2024-01-11,,",
        "Date fitted,Failure date,Removal date | 01.01.2024,21.01.2024,22.01.2024"
        " | 01.01.2024,,31.01.2024 | 11.01.2024,20.02.2024, | 11.01.2024,,in service",
        "Fitted,Pulled,Why | 2024-01-01,2024-01-21,Failure | 2024-01-01,2024-01-31,Planned"
        " | 2024-01-11,2024-02-20,Failure | 2024-01-11,,",
        "Start,End,Status | 2024-01-01,2024-01-21,failed | 2024-01-01,2024-01-31,suspended"
        " | 2024-01-11,2024-02-20,failed | 2024-01-11,2024-04-01,failed",
    ],
)
def test_dates_give_ages_in_days(run, table, text):
    expected = fit_weibull([20, 30, 40, 50], [1, 0, 1, 0])
    found = run("life", table(text), "--until", "2024-03-01", "--json").json["weibull"]
    assert (found["shape"], found["scale"]) == approx((expected.shape, expected.scale))


def test_dates_with_no_end_of_the_records_and_with_a_late_start(table):
    path = table(
        "Installed,Failed | 2024-01-01,2024-01-05 | 2024-01-01,2024-01-21 | 2024-01-11,2024-02-20"
        " | 2024-01-01,"
    )
    assert "up to 2024-02-20" in analyze_life(path).warnings[0].problem
    data = analyze_life(path, since="2024-01-08").sample
    assert (data.time.tolist(), data.entry.tolist()) == ([20, 40, 50], [7, 0, 7])


@pytest.mark.parametrize(
    "text",
    [
        "Date,Hours,Status | 2024-01-13,5,F | 2024-01-14,9,F | 2024-01-15,12,S",
        "Installed,Removed,Cycles,Status | 2024-01-13,2024-05-13,5,F | 2024-01-14,2024-05-13,9,F"
        " | 2024-01-15,,12,S",
        "Hours since last inspection,Entry no,Time,Status | 1,101,5,F | 2,102,9,F | 1,109,12,S",
        "Start,End,Duration,Event | 2024-01-13 08:00,2024-01-13 13:00,5,1"
        " | 2024-01-13 08:00,2024-01-13 17:00,9,1 | 2024-01-13 08:00,2024-01-13 20:00,12,0",
        "Serial,Test date,Hours | 1,2024-01-13,5 | 2,2024-01-13,9 | 3,2024-01-14,12+",
        "Last inspection,Duration,Event | 2024-01-13,5,1 | 2024-01-14,9,1 | 2024-01-15,12,0",
    ],
)
def test_a_column_of_times_goes_before_dates(table, text):
    assert analyze_life(table(text)).weibull == fit_weibull([5, 9, 12], [1, 1, 0])


TIMES = [100, 200, 300, 400, 500, 600]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Mode", ["Wear", "Crack", "wear", "Censored", "Crack", ""]),
        ("Status", ["Wear", "Crack", "Wear", "S", "Crack", "S"]),
        ("Xyz,Status", ["Wear,F", "Crack,F", "Wear,F", ",S", "Crack,F", "-,S"]),
    ],
)
def test_for_one_mode_the_others_are_suspensions(run, table, header, cells):
    path = table(" | ".join([f"time,{header}", *map("{},{}".format, TIMES, cells)]))
    groups = run("life", path, "--by", header.split(",")[0], "--json").json["groups"]
    assert {group["name"]: group["weibull"]["scale"] for group in groups} == {
        "Wear": approx(fit_weibull(TIMES, [1, 0, 1, 0, 0, 0]).scale),
        "Crack": approx(fit_weibull(TIMES, [0, 1, 0, 0, 1, 0]).scale),
    }


def test_kinds_of_unit_are_fitted_to_their_own_lives(table, tmp_path):
    cells = "A,F", "B,F", "A,F", "B,F", "A,S", "C,S"
    path = table(" | ".join(["time,Supplier,status", *map("{},{}".format, TIMES, cells)]))
    life = pickle.loads(pickle.dumps(analyze_life(path, by="supplier")))
    assert life.group_fits == {
        "A": fit_weibull([100, 300, 500], [1, 1, 0]),
        "B": fit_weibull([200, 400]),
        "C": None,
    }
    assert life.groups["caution"].tolist()[-1] == "no fit: there are no failures"
    save(life, tmp_path / "groups.html")
    assert "by group" in (tmp_path / "groups.html").read_text(encoding="utf-8")


def test_a_known_shape_with_no_failure_gives_a_bound(run, table, tmp_path):
    path = table("time,status,count | 1000,S,10")
    found = run("life", path, "--shape", 2, "--json", "--strict", "-o", tmp_path / "a.png").json
    assert found["weibull"]["scale_bounds"] == [approx((1e7 / 2.995732) ** 0.5), None]


def test_a_shape_that_the_data_rejects_is_warned_of(table):
    path = table("time,status | 95,F | 98,F | 100,F | 103,F | 105,F")
    assert "speaks against a shape of 1" in analyze_life(path, shape=1).warnings[0].problem
    assert not analyze_life(path, shape=25).warnings


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("last good,time,status | 1,5,F | 9,6,F", {}, r"cell A3.*inspection, '9', is after"),
        ("entry,time,status | 0,5,F | 9,6,S", {}, r"cell A3.*entry, '9', is after"),
        ("last good,time,status | 1,5,F | 9,,F", {}, r"cell B3.*failed, but"),
        ("installed,removed | 2024-02-13,2024-01-13", {}, r"cell B2.*before the unit was fitted"),
        ("installed,removed,status | 2024-01-13,2024-02-13,F | 2024-02-13,,F", {}, "no date"),
        ("Machine,Downtime (h) | A,2 | B,3", {}, "repair times"),
        ("time,status | 5,F", {"by": "Mode"}, "no column 'Mode'"),
        ("time,status | 5,F", {"until": "2024-01-01"}, "given as dates"),
        ("time,status | 5,F", {"by": "status", "repairable": True}, "is for lives"),
    ],
)
def test_mistakes(table, text, options, message):
    with pytest.raises(InputError, match=message):
        analyze_life(table(text), **options)


def test_readings_of_a_meter_at_fitting_and_removal(table):
    header = "Hours at install,Hours at removal,Status"
    life = analyze_life(table(f"{header} | 100,350,F | 25000,25400,F | 7000,7900,S"))
    assert life.weibull.parameters == approx(fit_weibull([250, 400, 900], [1, 1, 0]).parameters)
    with pytest.raises(InputError, match=r"cell A3.*none at its end"):
        analyze_life(table(f"{header} | 100,350,F | 7000,,S"))


def test_a_blank_inspection_of_a_failure_is_pointed_out(table):
    life = analyze_life(table("last good,time,status | ,5,F | 5,10,F | ,12,S"))
    assert life.warnings[0].place[2:] == (2, 0)
