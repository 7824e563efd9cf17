"""Expected values are from Caputo et al. (2017): its worked part, its tables and its equations."""

import random
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import InputError
from bbnrel.ratings import kitting
from bbnrel.ratings.kits.scores import KitPart, errors_of, measures, quick_occurrence, score

STORED = Path(__file__).parents[2] / "stored" / "v1" / "parts.csv"
EVERYTHING = {"damage": 2, "processed": True, "placement": 2, "quantity": 9, "checked": True}


def test_the_papers_worked_part():
    part = KitPart("worked", features=2, quantity=4, placement=1)
    assert errors_of(part) == {"EA1": "low", "EC1": "medium", "ED1": "medium", "ED2": "high"}
    assert score(part).occurrence == 8


@pytest.mark.parametrize(
    ("given", "detailed", "quick"),
    [
        ({}, 0, 0),
        ({"features": 2}, 1, 1),
        ({"features": 1}, 7, 1),
        ({"features": 0}, 7, 2),
        ({"placement": 1}, 4, 1),
        ({"processed": True}, 4, 2),
        ({"damage": 1, "checked": True}, 5, 2),
        ({"quantity": 8}, 8, 2),
        ({"quantity": 8, "damage": 2}, 8, 3),
        ({"quantity": 9, "damage": 2}, 8, 4),
        ({"processed": True, "damage": 2, "checked": True}, 6, 4),
        ({"features": 0, **EVERYTHING}, 10, 10),
    ],
)
def test_table_7_and_the_appendix(given, detailed, quick):
    part = KitPart("p", **given)
    assert (score(part).occurrence, quick_occurrence(part)) == (detailed, quick)


def test_ee1_counts_once():
    assert list(errors_of(KitPart("p", damage=1, checked=True))) == ["EB2", "EE1", "EE2"]


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0, 0), (0.1 + 0.2, 0), (0.305, 1), (0.6, 1), (0.601, 2), (9, 2)]
)
def test_table_3(ratio, expected):
    assert score(KitPart("p", cost_ratio=ratio)).severity == expected


@pytest.mark.parametrize(
    ("ease", "prevented", "reen", "detection"),
    [(3, "", 1, 0.5), (2, "", 1.5, 0.75), (1, "EB2", 2, 0.75), (1, "", 3, 1)],
)
def test_table_8(ease, prevented, reen, detection):
    easy = dict.fromkeys(("EB2", "EE1", "EE2"), ease)
    found = score(KitPart("p", damage=1, checked=True, detectability=easy, prevented={prevented}))
    assert (found.reen, found.detection) == (reen, detection)


@pytest.mark.parametrize(
    ("given", "pcn", "criticality"),
    [
        ({"features": 1, "effect": 3}, 5, "not critical"),
        ({"processed": True, "effect": 3}, 5.25, "needs attention"),
        ({**EVERYTHING, "effect": 2}, 12, "needs attention"),
        ({"quantity": 2, "effect": 4, "harm": 2, "several_people": True}, 12, "needs attention"),
        ({**EVERYTHING, "effect": 3}, 13, "critical"),
    ],
)
def test_table_9(given, pcn, criticality):
    assert score(KitPart("p", **given))[-2:] == (pcn, criticality)


@given(
    st.builds(
        KitPart,
        st.just("p"),
        features=st.none() | st.integers(0, 3),
        damage=st.integers(0, 2),
        processed=st.booleans(),
        placement=st.integers(0, 2),
        quantity=st.integers(1, 12),
        checked=st.booleans(),
        effect=st.integers(0, 4),
        harm=st.integers(0, 2),
        several_people=st.booleans(),
        cost_ratio=st.floats(0, 2),
        cost=st.just(10.0),
    ),
    st.booleans(),
)
def test_the_pcn_stays_in_the_papers_range_and_no_measure_raises_it(part, quick):
    assert 0 <= score(part, quick=quick).pcn <= 20
    assert all(m.pcn_saved >= 0 and m.cost_saved > 0 for m in measures(part, quick=quick))


def test_a_stored_list_with_every_column():
    result = kitting(STORED)
    parts = result.parts.set_index("name")
    assert parts.pcn.tolist() == [16, 14, 12, 6.75, 1.5, 4]
    hose = parts.loc["Hydraulic hose"]
    # (2 min + 2 × 60 m at 1 m/s) at 36 an hour, and 100 min more at the end of the line.
    assert (hose.cost_before_assembly, hose.cost_end_of_line) == pytest.approx((2.4, 62.4))
    assert hose.cost_ratio == pytest.approx(62.4 / 150)
    saved = result.measures.set_index(["part", "measure"])
    scan = saved.loc["Bolt M16 grade 10.9", "Scan the part against the pick list"]
    # REEN falls from 3.83 to 2.83; 1 kit in 100 has the error, at 900 each.
    assert (scan.pcn_after, scan.cost_saved) == pytest.approx((12, 9000))
    assert result.warnings == ()


def one_part(**cells):
    given = {"Part": "Pin", "Quantity": 2, "Effect": 0, "Harm": "none", "Cost ratio": 0} | cells
    return pd.DataFrame([given])


@pytest.mark.parametrize("unit", [" (s)", "（s）", " [sec]", ", s", " / s", "_s"])
def test_units_in_headers_and_a_cost_from_the_times(unit):
    times = {f"Pick time{unit}": 90, "Distance (km)": 0.1, "Speed (km/h)": 4, "Hourly cost": 40}
    frame = one_part(**times, **{"Cost ratio": None, "Affordable cost": 6})
    (part,) = kitting(frame).assessments
    assert (part.error_cost, part.cost_ratio, part.severity) == pytest.approx((3, 0.5, 1))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"Harm": "ouch"}, "Choose from 'none', 'injury'"),
        ({"Harm": -1}, "cannot be '-1'"),
        ({"Harm": 0.2}, "cannot be '0.2'"),
        ({"Effect": 5}, "cannot be '5'"),
        ({"Effect": None}, "is blank"),
        ({"Part": None}, "has no name"),
        ({"Quantity": 0}, "cannot be 0"),
        ({"Quantity": 2.5}, "whole number"),
        ({"Cost ratio": -1}, "cannot be -1"),
        ({"Cost ratio": 1e16}, "up to 1e+15"),
        ({"Cost ratio": None}, "cannot be rated"),
        ({"Cost ratio": None, "Error cost": 5}, "Give 'Affordable cost'"),
        ({"Similar parts": "yes"}, "features are not given"),
        ({"Similar parts": None, "Features": 0}, "Write yes or no"),
        ({"Prevented": "EX9"}, "There is no error 'EX9'"),
        ({"Easy": "ED", "Fairly easy": "ED2"}, "both easy and fairly easy"),
        ({"Speed (knots)": 2}, "The unit 'knots'"),
        ({"Speed": 0}, "above 0"),
    ],
)
def test_one_mistake_is_one_error_with_its_line(cells, message):
    with pytest.raises(InputError) as caught:
        kitting(one_part(**cells))
    assert message in str(caught.value)
    assert caught.value.place.line


@pytest.mark.parametrize(("ratio", "severity"), [(25, 0), ("25%", 0), (45, 1), ("70 %", 2)])
def test_a_cost_ratio_in_per_cent(ratio, severity):
    frame = one_part(**{"Cost ratio (%)": ratio}).drop(columns="Cost ratio")
    assert kitting(frame).parts.severity.tolist() == [severity]


@pytest.mark.parametrize(("people", "severity"), [("none", 1), ("1.0", 1), ("2.0", 2), (40, 2)])
def test_counts_of_people(people, severity):
    assert kitting(one_part(Harm=1, People=people)).parts.severity.tolist() == [severity]


def test_a_long_time_with_no_unit_warns():
    (warning,) = kitting(one_part(**{"Pick time": 2})).warnings
    assert "'Pick time' has no unit" in str(warning)


def test_a_repeated_part_and_a_list_without_requirements_are_errors():
    with pytest.raises(InputError, match="listed twice"):
        kitting(pd.concat([one_part(), one_part(Part="PIN")], ignore_index=True))
    with pytest.raises(InputError, match="any requirement"):
        kitting(one_part().drop(columns="Quantity"))


def test_what_is_passed_over_is_reported():
    warnings = kitting(one_part(Brittle="yes", Prevented="EA1")).warnings
    assert "'Brittle' is not read" in str(warnings[0])
    assert "do not bring" in str(warnings[1])


def test_a_mutated_list_gives_a_result_or_our_own_error(tmp_path):
    draw, lines = random.Random(2), STORED.read_text(encoding="utf-8").splitlines()
    junk = ["", "-", "0", "-1", "1e308", "1e-300", "nan", "yes", "all", "²", "٣", "9" * 400, "(x)"]
    outcomes = set()
    for _ in range(100):
        cells = [line.split(",") for line in lines]
        draw.choice(cells)[draw.randrange(len(cells[0]))] = draw.choice(junk)
        (tmp_path / "m.csv").write_text("\n".join(map(",".join, cells)), encoding="utf-8")
        try:
            outcomes.add(bool(kitting(tmp_path / "m.csv").savings))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_the_command_fits_a_screen_and_gives_the_contracts_keys(run, examples):
    lines = run("kitting", examples / "parts.csv").out.splitlines()
    assert lines[0] == "'Bolt M16 grade 10.9' has the highest PCN, 16: critical."
    assert len(lines) < 24
    bolt = run("kitting", examples / "parts.csv", "--quick", "--json").json["parts"][0]
    keys = ("name", "severity", "occurrence", "detection", "pcn", "criticality")
    assert [bolt[key] for key in keys] == ["Bolt M16 grade 10.9", 7, 4, 1, 11, "needs attention"]


@pytest.mark.parametrize("name", ["fmea.xlsx", "fmea.csv"])
def test_the_exported_fmea_runs_through_analyze(run, examples, tmp_path, name):
    assert run("kitting", examples / "parts.csv", "--fmea", "-o", tmp_path / name).status == 0
    study = run("analyze", tmp_path / name, "--json").json
    first, last = study["rows"][0], study["rows"][-1]
    keys = ("severity", "occurrence", "detection", "cause_code", "suggested")
    assert [first[key] for key in keys] == [9, 7, 10, "3B", False]
    assert [last[key] for key in keys] == [1, 1, 10, "3B", False]
    assert (len(study["rows"]), len(study["actions"])) == (24, 23)
    assert kitting(examples / "parts.csv").fmea["PCN"][0] == 16


def test_the_blank_form_reads_back_once_filled_and_is_then_never_wiped(run, examples, tmp_path):
    path = tmp_path / "parts.xlsx"
    assert run("kitting", "--form", "-o", path).status == 0
    assert "no rows" in run("kitting", path).err
    book = openpyxl.load_workbook(path)
    for line, text in enumerate((examples / "parts.csv").read_text().splitlines()[1:], 2):
        for column, cell in enumerate(text.split(","), 1):
            book["Parts"].cell(line, column, cell or None)
    book.save(path)
    filled = kitting(path)
    assert (filled.assessments, filled.warnings) == (
        kitting(examples / "parts.csv").assessments,
        (),
    )
    assert "would wipe it" in run("kitting", "--form", "-o", path).err


@pytest.mark.parametrize("flags", [(), ("--form",), ("x.csv", "--form"), ("x.csv", "--fmea")])
def test_flags_that_do_not_fit_together(run, flags):
    outcome = run("kitting", *flags)
    assert (outcome.status, outcome.err[:6]) == (2, "Error:")


def test_the_figure_has_a_bar_for_each_part(examples):
    from matplotlib.figure import Figure

    from bbnrel.report.kitting.plots import plot_kitting

    ax = plot_kitting(kitting(examples / "parts.csv"), Figure().subplots(), limit=3)
    assert [bar.get_width() for bar in ax.patches] == [16, 14, 12]


def test_a_line_of_totals_is_left_out():
    result = kitting(pd.concat([one_part(), one_part(Part="Total", Harm=None)], ignore_index=True))
    assert result.parts.name.tolist() == ["Pin"]
    assert "line of totals" in str(result.warnings[0])
