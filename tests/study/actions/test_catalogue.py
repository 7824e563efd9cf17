import pytest
from pytest import approx

import bbnrel

HEADER = "Action,Cause code,Row,Efficiency,Severity,Occurrence,Detection,Cost"


@pytest.fixture
def analyze(examples, tmp_path):
    def analyze(*lines, header=HEADER, **options):
        path = tmp_path / "actions.csv"
        path.write_text("\n".join([header, *lines]), encoding="utf-8")
        return bbnrel.analyze(examples / "fmea.csv", actions=path, **options)

    return analyze


def action(study, name):
    return study.actions.set_index("name").loc[name]


def test_a_cause_alone_is_compared_with_its_worst_row(analyze):
    found = action(analyze("Lights,3b,,,,1,,50"), "Lights")
    assert (found["efficiency"], len(found["rows"])) == (approx(1 - 64 / 192), 9)


def test_lines_of_one_name_are_paid_for_once(analyze):
    study = analyze("Laser,,35,0.6,,,,4500", "LASER,,32,50%,,,,")
    assert action(study, "Laser")["rows"] == ["32", "35"]
    assert action(study, "Laser")["efficiency"] == approx((192 * 0.6 + 90 * 0.5) / 282)
    assert study.what_if(["Laser"]).cost == 4500


def test_a_percent_header_makes_numbers_percentages(analyze):
    study = analyze("A,35,50", "B,31,1", header="Action,Row,Efficiency (%)")
    assert [action(study, name)["efficiency"] for name in "AB"] == approx([0.5, 0.01])


def test_percentages_with_and_without_their_sign_can_be_mixed(analyze):
    study = analyze("A,35,50", "B,31,30%", header="Action,Row,Efficiency (%)")
    assert [action(study, name)["efficiency"] for name in "AB"] == approx([0.5, 0.3])
    with pytest.raises(bbnrel.InputError, match=r"C3.*may mean 0\.3% or 30%"):
        analyze("A,35,50", "B,31,0.3", header="Action,Row,Efficiency (%)")


def test_a_lone_one_under_a_percent_header_is_one_per_cent(analyze):
    for header in ("Efficiency (%)", "Efficiency in percent", "Efficiency (Prozent)"):
        study = analyze("Poster,35,1", header=f"Action,Row,{header}")
        assert action(study, "Poster")["efficiency"] == approx(0.01)
        assert "read as 1%" in str(study.warnings[0])


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Cost (k€)", "45"), ("Kosten in TEUR", "45"), ("Cost", "45 k€"), ("費用(万円)", "4.5")],
)
def test_a_cost_in_thousands_does_not_fit_a_small_budget(analyze, header, cell):
    study = analyze(f"Fixture,35,0.9,{cell}", header=f"Action,Row,Efficiency,{header}")
    assert action(study, "Fixture")["cost"] == 45_000
    assert "Fixture" not in study.plan(1000).actions


def test_the_worksheet_and_the_catalogue_share_a_currency(sheet, tmp_path):
    path = sheet("1,Leak,1D,8,4,5,Guard,€900,8,2,5")
    (tmp_path / "more.csv").write_text("Action,Row,Efficiency,Cost ($)\nJig,1,0.5,30\n")
    with pytest.raises(bbnrel.InputError, match=r"two currencies: 'Cost \(\$\)' here, and '€900'"):
        bbnrel.analyze(path, actions=tmp_path / "more.csv")


@pytest.mark.parametrize(
    "line", ["Total,,,,,,,3", "Total,,67,1,,,,3", ",,Summe:,,,,,3", "Total cost (€),,,,,,,3"]
)
def test_a_line_of_totals_is_left_out(analyze, line):
    study = analyze("Total,,35,0.5,,,,1", "B,,32,0.5,,,,2", line)
    assert [action(study, name)["cost"] for name in ("Total", "B")] == [1, 2]
    assert "line 4: A line of totals" in str(study.warnings[0])


def test_rows_may_be_parted_by_a_bare_comma(analyze):
    assert action(analyze('A,,"35,32",0.5,,,,1'), "A")["rows"] == ["32", "35"]


def test_rows_are_named_as_people_and_pandas_write_them(analyze):
    study = analyze("A,,35.0,0.5,,,,1", 'B,,"35, 32; 2",0.5,,,,1', "C,Operator slip,3,0.5,,,,1")
    assert [action(study, name)["rows"] for name in "ABC"] == [["35"], ["2", "32", "35"], ["3"]]


def test_a_done_action_of_the_catalogue_is_never_recommended(analyze):
    header, lines = "Action,Row,Efficiency,Status", ("Jig,35,0.5,Done", "Jig,32,0.5,", "B,2,1,Open")
    study, reopened = (analyze(*lines, header=header, include_done=on) for on in (False, True))
    assert list(study.done["name"]) == ["Jig"] and "Jig" not in set(study.actions["name"])
    assert study.top_probability == approx(reopened.what_if("Jig").top_probability)
    with pytest.raises(bbnrel.InputError, match=r"D3.*done on one line and open on another"):
        analyze("Jig,35,0.5,Done", "Jig,32,0.5,Open", header=header)
    with pytest.raises(bbnrel.InputError, match="done here, but open at"):
        analyze("Poka-Yoke,,,Done", header=header)


def test_advice_names_no_flag_that_is_the_worksheet_s(analyze):
    with pytest.raises(bbnrel.InputError, match="Name it with the header 'Action' on one column"):
        analyze("A,35,0.5", header="Task,Row,Efficiency")


def test_a_worksheet_action_is_extended_or_told_apart(analyze):
    assert action(analyze("Poka-Yoke,,32,0.5,,,,"), "Poka-Yoke")["rows"] == ["32", "35"]
    study = analyze("Poka-Yoke,,32,0.5,,,,10")
    assert action(study, "Poka-Yoke")["cost"] == 10
    assert action(study, "Poka-Yoke (row 35)")["cost"] == 3500


def test_a_catalogue_can_give_costs_alone(sheet, tmp_path):
    path = sheet("1,Leak,1D,8,4,5,Guard,,8,2,5", "2,Gap,3B,8,4,5,,,8,1,5")
    (tmp_path / "costs.csv").write_text("Action;Cost\nGuard;12,5\nAction on row 2;30\n")
    study = bbnrel.analyze(path, actions=tmp_path / "costs.csv")
    assert study.plan(100).cost == 42.5


def test_rows_below_the_severity_take_their_actions_with_them(analyze):
    study = analyze("Light,,39,0.5,,,,1", "Care,3B,,0.5,,,,1", min_severity=8)
    assert "Light" not in set(study.actions["name"])
    assert action(study, "Care")["rows"] == ["26", "35"]


def test_an_unread_column_of_numbers_is_reported(analyze):
    study = analyze("A,35,0.5,$900", header="Action,Row,Efficiency,Outlay")
    assert "'Outlay' is not read" in str(study.warnings[0])


@pytest.mark.parametrize(
    ("lines", "cell", "message"),
    [
        (["A,,99,0.5,,,,1"], "C2", "no rated row '99'"),
        (["A,7A,,0.5,,,,1"], "B2", "cause '7A'"),
        (["A,1D,35,0.5,,,,1"], "B2", "has the cause 3B"),
        (["A,,35,1.5,,,,1"], "D2", "at most 1"),
        (["A,,35,0.5,,,,-1"], "H2", "cost cannot be -1"),
        (["A,,35,0.5,,,,1", "A,,31,0.5,,,,2"], "H3", "costs 2 here, but 1"),
        (["A,,35,,,11,,1"], "F2", "rated 1-10"),
        (["A,,35,0.5,,2,,1"], "D2", "both an efficiency and"),
        (["A,,35,,,,,1"], "D2", "neither"),
        (["A,,,0.5,,,,1"], "C2", "no row or cause"),
        ([",,35,0.5,,,,1"], "A2", "no name"),
        (["Poka Yoke,,,,,,,1"], "H2", "Did you mean 'Poka-Yoke'"),
        (["Poka-Yoke,,,,,,,1"], "H2", "costs 1 here, but 3,500"),
        (["A,,35,half,,,,1"], "D2", "half"),
    ],
)
def test_bad_lines(analyze, lines, cell, message):
    with pytest.raises(bbnrel.InputError, match=rf"actions.csv, .*cell {cell}.*{message}"):
        analyze(*lines)
