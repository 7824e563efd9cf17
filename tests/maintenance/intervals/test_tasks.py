import math
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate

from bbnrel.errors import InputError
from bbnrel.maintenance import plan_maintenance
from bbnrel.maintenance.intervals import tasks
from bbnrel.report import plot_intervals

FIND = "asset,task,mttf,unavailability"
INSPECT = "asset,task,pf_interval,detection_chance,miss_chance"
COSTS = "asset,cost_preventive,cost_corrective,shape,scale"


def first(run, path):
    return run("maintain", path, "--json").json["assets"][0]


def test_the_reference_values(run, csv):
    valve = first(run, csv(FIND, "Relief valve,find,87600,0.01"))
    assert (valve["task"], valve["interval"]) == ("find", approx(1763.78, abs=0.005))
    bearing = first(run, csv(INSPECT, "Bearing,inspect,1500,0.9,0.001"))
    assert (bearing["task"], bearing["interval"]) == ("inspect", approx(500))


@given(st.floats(1, 1e9), st.floats(1e-9, 0.95))
def test_the_finding_interval_gives_the_integrated_unavailability(mttf, accepted):
    interval = tasks.finding_interval(mttf, accepted)
    failed, _ = integrate.quad(lambda part: -math.expm1(-part * interval / mttf), 0, 1)
    assert failed == approx(accepted, rel=1e-6)


@given(st.integers(1, 100), st.integers(1, 9))
def test_the_fewest_inspections_in_whole_number_arithmetic(percent, digits):
    count = 2
    while (100 - percent) ** count * 10**digits > 100**count:
        count += 1
    assert tasks.inspections_needed(percent / 100, 10.0**-digits) == count


@pytest.mark.parametrize(
    "lines",
    [
        ["asset,task,MTTF (years),unavailability", "V,Proof test,10,1%"],
        ["asset,task,mttf,Unavailability (%)", "V,Failure finding,10 years,1"],
        ["asset,task,MTBF (days),unavailability", "V,FIND,3650,0.01"],
        ["Anlage;Aufgabe;MTTF;Nichtverfügbarkeit", "V;Funktionsprüfung;120 Monate;0,01"],
        ["asset,mttf,unavailability", "V,87600,0.01"],
        ["asset,task,MTBF (a),Target availability", "V,find,10,99%"],
        ["asset,task,mttf_years,Availability (%)", "V,find,10,99"],
        [FIND, "V,find,10\u00a0years,1%"],
    ],
)
def test_units_and_words_as_people_write_them(run, csv, lines):
    assert first(run, csv(*lines))["interval"] == approx(1763.78, abs=0.005)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("P-F interval (weeks)", "6"), ("PF-Intervall (Wochen)", "6"), ("pf_interval", "6 semaines")],
)
def test_with_no_chances_an_inspection_comes_twice_in_the_p_f_interval(run, csv, header, cell):
    assert first(run, csv(f"asset,{header}", f"Bearing,{cell}"))["interval"] == 3 * 168


def test_a_scale_in_weeks_in_another_language(run, csv):
    assert first(run, csv(f"{COSTS} (Wochen)", "A,1,9,3,50"))["scale"] == 50 * 168


def test_a_p_f_interval_in_cycles_is_refused(csv):
    with pytest.raises(InputError, match="is not a time"):
        plan_maintenance(csv("asset,Cycles", "B,900"), columns={"pf_interval": "Cycles"})


def test_inspections_that_often_miss_are_named(run, csv):
    said = run("maintain", csv(INSPECT, "A,inspect,900,0.9,", "B,inspect,900,0.3,")).out
    assert "inspections of B miss 49.0% of the defects" in said


def test_a_measured_availability_makes_no_test_of_a_replacement(csv, examples):
    header = "asset,cost_preventive,cost_corrective,MTBF,Availability"
    path = csv(header, "Press brake 501,400,2600,900,0.99")
    plan = plan_maintenance(path, log=examples / "downtime.csv")
    assert plan.advice[0].task == "replace"


def test_the_plot_of_costs_has_only_the_replacements(examples):
    legend = plot_intervals(plan_maintenance(examples / "tasks.csv")).get_legend()
    parts = [text.get_text().split(":")[0] for text in legend.get_texts()[1:]]
    assert parts == [*(f"Feed pump {n}, Seal" for n in (1, 2, 3)), "Boiler, Burner nozzle"]


def test_a_test_goes_by_the_calendar_however_little_the_plant_runs(csv):
    path = csv(FIND, "Relief valve,find,87600,0.01")
    plan = plan_maintenance(path, start="2027-01-01", hours_per_week=40)
    assert plan.schedule["date"][0] == date(2027, 3, 15)


def test_a_dear_failure_at_a_constant_rate_is_not_left_to_happen(run, csv):
    said = run("maintain", csv(COSTS, "Relief valve,200,500000,1,87600")).out
    assert "failure-finding" in said and "P-F" in said
    assert "to failure" not in said
    assert "Run every asset to failure" in run("maintain", csv(COSTS, "Lamp,5,9,1,900")).out


def test_columns_of_these_names_that_served_something_else_change_nothing(csv):
    plain = plan_maintenance(csv(COSTS, "A,1,9,3,900"), start="2100-01-01")
    path = csv(f"{COSTS},task,mttf,unavailability,hours", "A,1,9,3,900,PM-7,good,low,two shifts")
    plan = plan_maintenance(path, start="2100-01-01")
    assert plan.schedule["date"].tolist() == plain.schedule["date"].tolist()
    assert plan.warnings == ()
    assert "'PM-7' in line 2" in plan.notes[0] and "hours are not used" in plan.notes[1]


def test_a_column_of_parts_tells_the_jobs_of_one_asset_apart(csv):
    plan = plan_maintenance(csv(f"part,{COSTS}", "Seal,P1,1,9,3,900", "Bearing,P1,1,9,3,2000"))
    assert plan.assets[["name", "job"]].values.tolist() == [["P1", "Seal"], ["P1", "Bearing"]]


def test_a_log_serves_one_part_of_an_asset_and_its_inspections(csv, examples):
    header = "asset,task,cost_preventive,cost_corrective,pf_interval"
    lines = ["Press brake 501,Inspect ram,,,400", "Press brake 501,Replace seal,400,2600,"]
    plan = plan_maintenance(csv(header, *lines), log=examples / "downtime.csv")
    assert plan.advice[0].interval == 200 and plan.advice[1].failures > 5
    with pytest.raises(InputError, match="already serves line 3"):
        more = csv(header, *lines, "Press brake 501,Replace hose,400,2600,")
        plan_maintenance(more, log=examples / "downtime.csv")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([FIND, "V,find,,0.01"], "cell C2.*needs 'mttf'"),
        ([FIND, "V,find,87600,"], "cell D2.*needs 'unavailability'"),
        ([FIND, "V,find,87600,5"], "cell D2.*between 0 and 1"),
        ([FIND, "V,find,87600,0.99"], "cell D2.*lie failed 99% of the time"),
        (["asset,pf_interval (viikkoa)", "B,6"], "unit in the header.*is not known"),
        ([f"{COSTS} (Jahre)", "A,1,9,3,5"], "not in running hours"),
        ([FIND, "V,find,soon,0.01"], "cell C2.*cannot be 'soon'"),
        ([FIND, "V,replace,87600,"], "needs the column 'cost_preventive'"),
        ([INSPECT, "B,inspect,,0.9,0.01"], "cell C2.*needs 'pf_interval'"),
        ([INSPECT, "B,inspect,900,,0.01"], "cell D2.*needs 'detection_chance'"),
        (["asset,pf_interval (cycles)", "B,900"], "is not known. End the header in one of"),
    ],
)
def test_mistakes(csv, lines, message):
    with pytest.raises(InputError, match=message):
        plan_maintenance(csv(*lines))
