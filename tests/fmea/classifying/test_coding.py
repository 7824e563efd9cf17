import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import Place
from bbnrel.fmea import Worksheet, load_classifier
from bbnrel.fmea.classifying.coding import code_rows
from bbnrel.fmea.worksheet import Layout, Ratings, Row


def sheet(*rows):
    made = tuple(
        Row(str(at), Place("f.xlsx", "S", at), **{"ratings": Ratings(2, 2, 2), **row})
        for at, row in enumerate(rows, 2)
    )
    layout = Layout("S", (1,), ("Class", "Code"), {"failure_class": 0, "code": 1})
    return Worksheet("f.xlsx", made, layouts=(layout,))


def coded(*rows, **options):
    return code_rows(sheet(*rows), load_classifier(), **options)


def causes(coding):
    return [code.cause_code for code in coding.codes]


def test_uncoded_rows_share_a_cause_by_text_and_blanks_never_do():
    texts = ["Odd  thing", "odd thing.", "", "", "n/a", "n/a", "Other thing"]
    coding = coded(*({"cause": text} for text in texts))
    assert causes(coding) == ["U1", "U1", "U2", "U3", "U4", "U5", "U6"]
    assert {code.class_name for code in coding.codes} == {"Unclassified"}


def test_a_suggestion_chooses_the_class_and_merges_nothing():
    coding = coded({"cause": "Belt worn"}, {"cause": "Gear worn"}, {"code": "1D", "cause": "x"})
    assert causes(coding) == ["U1", "U2", "1D"]
    assert [(code.class_code, code.suggested) for code in coding.codes] == [
        ("1", True), ("1", True), ("1", False)
    ]  # fmt: skip
    assert coded({"cause": "Belt worn"}, suggest=False).codes[0].class_code == "U"


@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "cause": st.sampled_from(["", "worn", "Worn", "operator", "odd"]),
                "code": st.sampled_from(["", "3B", "1D1", "1D", "3", "9Z"]),
                "extra": st.fixed_dictionaries({"Line": st.sampled_from(["", "a", "b"])}),
            }
        ),
        min_size=1,
        max_size=8,
    ).map(tuple)
)
def test_neither_suggestions_nor_groups_change_the_causes(rows):
    plain = causes(coded(*rows, suggest=False))
    for coding in (coded(*rows), coded(*rows, group_by="Line")):
        assert causes(coding) == plain
        assert len({(code.cause_code, code.class_code) for code in coding.codes}) == len(set(plain))


def test_a_blank_cause_is_judged_by_its_failure_mode():
    (code,) = coded({"mode": "Shaft worn"}).codes
    assert (code.class_code, code.cause_name) == ("1", "Shaft worn")


def test_a_class_given_by_a_person_is_not_a_suggestion():
    (code,) = coded({"failure_class": "Personnel error", "cause": "Worn out operator"}).codes
    assert (code.class_code, code.suggested, code.suggested_cause) == ("3", False, "3B")


def test_an_unknown_code_is_reported_with_its_cell_and_the_nearest_codes():
    coding = coded({"code": "3B"}, {"code": "3Z"})
    (warning,) = coding.warnings
    assert "cell B3: Unknown cause code '3Z'" in str(warning)
    assert "3B Inattention to detail" in warning.mend
    assert causes(coding) == ["3B", "U1"]


def test_codes_of_another_shipped_classifier_are_noticed():
    (warning,) = coded({"code": "3B - slip"}, {"code": "2A Breakdown"}).warnings
    assert (warning.place.spot, warning.mend) == ("cell B3", "Add classifier='6m'")


def test_many_unknown_codes_make_few_warnings():
    warnings = coded(*({"code": f"X{number}"} for number in range(50))).warnings
    assert len(warnings) == 11
    assert "40 places" in str(warnings[-1])


@pytest.mark.parametrize("typed", ["100", "1.00E+02"])
def test_a_code_that_a_spreadsheet_took_for_a_number(typed):
    coding = coded({"code": typed})
    assert causes(coding) == ["1E"]
    assert "is read as 1E2" in str(coding.warnings[0])


def test_a_code_outweighs_a_class_that_disagrees():
    coding = coded({"code": "3B", "failure_class": "1"})
    assert coding.codes[0].class_code == "3"
    assert coding.warnings[0].place.spot == "cell A2"


def test_a_cause_in_two_groups_goes_whole_to_the_heavier_with_a_warning():
    coding = coded(
        {"code": "3B", "extra": {"Step": "Saw"}},
        {"code": "3B", "extra": {"Step": "Weld"}, "ratings": Ratings(9, 9, 9)},
        {"code": "1A", "extra": {"Step": ""}},
        group_by="Step",
    )
    assert [code.class_name for code in coding.codes] == ["Weld", "Weld", "Unclassified"]
    assert "3B" in str(coding.warnings[0])


def test_earlier_sheets_teach_and_an_uncoded_one_is_named():
    earlier = sheet({"cause": "Kanban card astray", "code": "6B"})
    coding = coded({"cause": "Kanban astray"}, learn_from=[earlier, sheet({"cause": "x"})])
    assert coding.codes[0].suggested_cause == "6B"
    assert ["nothing is learnt" in str(warning) for warning in coding.warnings] == [True]
