import pickle

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbnrel
from bbnrel.fmea.checking import wording
from bbnrel.fmea.checking.findings import rules

TODAY = "2027-01-01"
NO_ACTION = dict.fromkeys(
    ["Recommended action", "Cost", "Owner", "Due", "Status", "New S", "New O", "New D"], ""
)
NOT_RERATED = {"New S": "", "New O": "", "New D": ""}


def found(sheet, changes=(), **options):
    sheet = sheet.copy()
    for row, cells in dict(changes).items():
        for header, text in cells.items():
            sheet.loc[row, header] = text
    audit = bbnrel.check(sheet.fillna(""), today=TODAY, **options)
    return [(finding.rule, finding.level, *finding.rows) for finding in audit.findings]


def test_a_sound_worksheet_breaks_no_rule_and_is_checked_for_all(hose):
    audit = bbnrel.check(hose, today=TODAY)
    assert (audit.findings, audit.not_checked, audit.warnings) == ((), {}, ())


BREACHES = [
    ({4: NO_ACTION}, ("critical-no-action", "error", "4")),
    ({9: NO_ACTION}, ("critical-no-action", "error", "9")),
    ({12: {"O": "6", "RPN": "294"}}, ("critical-no-action", "error", "12")),
    ({12: {"S": "5", "RPN": "105"}}, ("severity-differs", "error", "9", "12")),
    ({12: {"S": "6", "RPN": "126"}}, ("severity-differs", "warning", "9", "12")),
    ({6: {"RPN": "42"}}, ("rpn-wrong", "error", "6")),
    ({6: {"D": "", "RPN": ""}}, ("unrated", "error", "6")),
    ({6: {"D": "often"}}, ("unrated", "error", "6")),
    ({6: {"Detection control": ""}}, ("detection-no-control", "error", "6")),
    (
        {6: {"Detection control": "No current controls", "D": "8", "RPN": "48"}},
        ("detection-no-control", "error", "6"),
    ),
    ({6: {"New S": "3", "New O": "1", "New D": "4"}}, ("revised-no-action", "error", "6")),
    ({3: {"Due": "2026-12-31"}}, ("action-overdue", "error", "3")),
    ({3: {"Due": "03/04/2026"}}, ("action-overdue", "error", "3")),
    ({1: {"Due": "2026-01-01"}, 2: {"Due": "2026-01-01"}}, ("action-overdue", "error", "1", "2")),
    ({3: {"New S": "6"}}, ("severity-lowered", "warning", "3")),
    ({1: {"Effect": "Hose bursts, risk of fire"}}, ("safety-effect-low-severity", "warning", "1")),
    ({1: {"Detection control": "Visual check by operator"}}, ("detection-visual", "warning", "1")),
    ({2: {"O": "6", "RPN": "120"}}, ("occurrence-differs", "warning", "1", "2")),
    ({3: {"Owner": ""}}, ("action-no-owner", "warning", "3")),
    ({3: {"Due": ""}}, ("action-no-date", "warning", "3")),
    ({3: {"Due": "ASAP"}}, ("action-no-date", "warning", "3")),
    ({3: {"Due": "2027-02-30"}}, ("action-no-date", "warning", "3")),
    ({3: {"Status": "Done", **NOT_RERATED}}, ("done-not-rerated", "warning", "3")),
    (
        {8: {"Cause": "die is worn."}},
        ("duplicate-row", "warning", "6", "8"),
    ),
    ({12: {"Cause": "Operator error"}}, ("cause-blames-operator", "advice", "12")),
]


@pytest.mark.parametrize(("changes", "expected"), BREACHES, ids=[case[1][0] for case in BREACHES])
def test_one_fault_gives_one_finding(hose, changes, expected):
    assert found(hose, changes) == [expected]


@pytest.mark.parametrize(
    "changes",
    [
        {4: {**NO_ACTION, "Recommended action": "None: the customer accepts the present design"}},
        {4: {**NO_ACTION, "Status": "Risk accepted"}},
        {4: {**NO_ACTION, "Remarks": "No further action, as the controls are proven"}},
        {4: {**NO_ACTION, "Justification": "Three years without a failure"}},
        {6: {"Detection control": "None", "D": "9", "RPN": "54"}},
        {6: {"Recommended action": "Continue to monitor"}},
        {3: {"Due": TODAY}},
        {3: {"Due": "03/04/2027"}},
        {3: {"Due": "2020-01-01", "Status": "Done"}},
        {3: {"Due": "2020-01-01", "Owner": "", "Status": "Cancelled"}},
        {9: {"Detection control": "Visual inspection"}},
        {4: {"Effect": "Injury"}, 5: {"Effect": "Injury"}},
        {2: {"O": "6", "RPN": "120", "Prevention": "Stop is glued"}},
    ],
)
def test_what_an_engineer_would_wave_away_is_no_finding(hose, changes):
    assert found(hose, changes) == []


@pytest.mark.parametrize("remark", ["Seen twice in May", "Not accepted by the customer", "None"])
def test_a_mere_remark_is_no_reason(hose, remark):
    assert found(hose, {4: {**NO_ACTION, "Remarks": remark}})[0][0] == "critical-no-action"


def test_a_typed_action_priority_is_held_against_the_table(hose):
    hose.insert(12, "AP", ["L", "", "", "Low", "", "L", *[""] * 6])
    assert found(hose) == [("rpn-wrong", "error", "1")]


def test_a_revised_rpn_is_held_against_the_revised_ratings(hose):
    changes = {1: {"New RPN": "42"}, 3: {"New RPN": "27"}}
    assert found(hose, changes) == [("rpn-wrong", "error", "3")]


def test_an_empty_column_gives_one_finding(hose):
    assert found(hose.assign(**NO_ACTION)) == [("critical-no-action", "error", "4", "5", "9")]
    for header, rule in (
        ("Owner", "action-no-owner"),
        ("Detection control", "detection-no-control"),
    ):
        assert [finding[0] for finding in found(hose.assign(**{header: ""}))] == [rule]


def test_a_rule_whose_column_is_missing_is_listed_as_not_checked(hose):
    audit = bbnrel.check(hose.drop(columns=["Owner", "Detection control", "RPN"]), today=TODAY)
    skipped = {"action-no-owner", "detection-no-control", "detection-visual", "rpn-wrong"}
    assert (audit.findings, set(audit.not_checked)) == ((), skipped)
    assert audit.not_checked["action-no-owner"] == "There is no column for owners."


@pytest.mark.parametrize(("alike", "count", "is_flat"), [(18, 20, 1), (17, 20, 0), (19, 19, 0)])
def test_flat_ratings_need_nine_in_ten_of_twenty(alike, count, is_flat):
    rows = [(f"Cause {n}", 6, 3 + (n >= alike), 7) for n in range(count)]
    sheet = pd.DataFrame(rows, columns=["Cause", "Severity", "Occurrence", "Detection"])
    assert [finding[0] for finding in found(sheet)] == ["flat-ratings"] * is_flat


@pytest.mark.parametrize(("top", "no_control", "visual"), [(10, 8, 5), (5, 4, 2), (4, 3, 2)])
def test_the_limits_of_detection_follow_the_scale(top, no_control, visual):
    rows = [
        (f"{control} {d}", control, 2, 2, d)
        for control in ("None", "Visual inspection")
        for d in range(1, top + 1)
    ]
    sheet = pd.DataFrame(rows, columns=["Cause", "Current controls", "S", "O", "D"])
    names = [finding[0] for finding in found(sheet, scale=f"1-{top}")]
    assert names == ["detection-no-control"] * no_control + ["detection-visual"] * visual


def test_effects_that_share_a_severity_have_none_of_their_own():
    effects = ["Leak\nLoss of braking", "Leak", "Leak (4)\nNoise (2)", "Noise"]
    sheet = pd.DataFrame(
        {
            "ID": ["F1", "F2", "F3", "F4"],
            "Effect": effects,
            "S": [8, 4, 4, 5],
            "Cause": list("wxyz"),
            "O": 2,
        }
    )
    assert found(sheet.assign(D=3)) == [("severity-differs", "error", "F3", "F4")]


@pytest.mark.parametrize(
    ("says", "yes", "no"),
    [
        (
            wording.says_no_control,
            "-|None currently|No current controls|Keine Prüfung|Aucun contrôle|无|Нет",
            "Go/no-go gauge|No-load test|Not detected until the leak test|Inspection|无损检测",
        ),
        (
            wording.is_by_eye,
            "100% visual inspection|Sichtprüfung|Contrôle visuel|目视检查|Operator looks at it",
            "Visual inspection and leak test|Automated visual inspection|Visual check; torque audit"
            "|Contrôle visuel, témoin pression|No visual check|Gestion et visualisation des stocks",
        ),
        (
            wording.harm_in,
            "Fuel loss, fire|No braking causes injury|Verletzungsgefahr|电池起火|Risque d'incendie"
            "|Does not meet the legal requirements|Violates the regulation",
            "No risk of injury|Scrap without injury or fire|Watchdog fires|Engine fails to fire"
            "|Enters the safe state|Poor voltage regulation|False fire alarm|Fatal error",
        ),
        (
            wording.blames_operator,
            "Operator error|Error by the operator.|Bedienfehler|Erreur humaine|作業ミス",
            "Operator error due to look-alike labels|Sensor error|Operator|Error",
        ),
    ],
)
def test_what_the_words_say(says, yes, no):
    assert [text for text in yes.split("|") if not says(text)] == []
    assert [text for text in no.split("|") if says(text)] == []


@settings(max_examples=15, deadline=None, derandomize=True)
@given(order=st.permutations(range(9)))
def test_the_order_of_rows_changes_no_finding(examples, order):
    sheet = pd.read_csv(examples / "review-spring.csv", dtype=str, keep_default_na=False)
    first, second = (
        {(rule, level, frozenset(rows)) for rule, level, *rows in found(each)}
        for each in (sheet, sheet.iloc[order])
    )
    assert first == second and len(first) == 6


def test_every_rule_is_tried_here_or_by_compare():
    tried = {expected[0] for _, expected in BREACHES} | {"flat-ratings", "critical-removed"}
    assert tried == set(rules())


def test_a_finding_is_no_warning_as_well(hose):
    hose.loc[6, "RPN"], hose.loc[12, "O"] = "42", "77"
    audit = bbnrel.check(hose, today=TODAY)
    assert len(audit.worksheet.warnings) >= len(audit.findings) == 2
    assert audit.warnings == ()


def test_a_draft_is_checked_but_a_mere_list_of_causes_is_refused(hose):
    draft = hose.assign(S="", O="", D="", RPN="").iloc[:, :12]
    assert ("unrated", "error", *draft["No"]) in found(draft)
    with pytest.raises(bbnrel.InputError, match="severity"):
        bbnrel.check(hose[["Failure mode", "Cause"]])


def test_a_reversed_scale_raises_no_false_alarm_about_the_rpn(hose):
    audit = bbnrel.check(hose, today=TODAY, scale="10-1")
    assert "reversed scale" in audit.not_checked["rpn-wrong"]
    assert "rpn-wrong" not in [finding.rule for finding in audit.findings]


def test_the_result_pickles_and_shows_itself(examples):
    audit = pickle.loads(pickle.dumps(bbnrel.check(examples / "review-spring.csv", today=TODAY)))
    assert repr(audit).endswith("4 errors, 1 warning and 1 piece of advice>")
    assert "critical-no-action" in audit._repr_html_()
    assert list(audit.table["rule"]) == [finding.rule for finding in audit.findings]


def test_other_peoples_worksheets(corpus):
    def messages(name, rule):
        findings = bbnrel.check(corpus / "fmea" / name).findings
        return {finding.message: finding.rows for finding in findings if finding.rule == rule}

    (rows,) = messages("spot-welding-apis.xlsx", "critical-no-action").values()
    table = bbnrel.analyze(corpus / "fmea" / "spot-welding-apis.xlsx").rows
    assert len(rows) == 9 and set(rows) == set(table.loc[table["flagged"], "row"])
    effects = messages("trim-assembly-pfmea.xlsx", "severity-differs")
    assert any("'part will fall down' has severity 4 in" in m and "and 6 in" in m for m in effects)
    controls = messages("heavy-equipment.csv", "detection-no-control")
    assert any("('No current controls'), yet D = 2" in message for message in controls)
