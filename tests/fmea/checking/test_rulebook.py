import pandas as pd
import pytest

import bbnrel

TODAY = "2027-03-01"


@pytest.fixture
def spring(examples):
    return pd.read_csv(examples / "review-spring.csv", dtype=str, keep_default_na=False)


def names(findings):
    return [finding.rule for finding in findings]


def test_a_stored_rule_file_opens(stored):
    folder = stored.parent / "v1.1"
    audit = bbnrel.check(folder / "rules-worksheet.csv", rules=folder / "rules.yaml", today=TODAY)
    assert names(audit.accepted) == ["critical-no-action"]
    assert audit.accepted[0].reason.startswith("The new coupling")
    assert list(audit.not_checked) == ["cause-blames-operator"]


def test_an_acceptance_runs_out(spring, examples):
    audit = bbnrel.check(spring, rules=examples / "rules.yaml", today="2027-07-01")
    assert "critical-no-action" in names(audit.findings)
    assert "ran out on 2027-06-30" in str(audit.notes[0]) and audit.notes[0].place.line == 5


def test_every_finding_can_be_accepted_and_stays_so_after_renumbering(spring, tmp_path):
    audit = bbnrel.check(spring, today=TODAY)
    count = len(audit.findings)
    for left in reversed(range(count)):
        audit = audit.accept(audit.findings[0], f"no: ändern #{left}\nyes", tmp_path / "r.yaml")
        assert len(audit.findings) == left
    moved = spring.iloc[::-1].assign(No=range(1, 10))
    later = bbnrel.check(moved, today=TODAY, rules=tmp_path / "r.yaml")
    assert (later.findings, len(later.accepted), later.notes) == ((), count, ())
    assert not later.fails("advice")


def test_accepting_an_empty_column_does_not_cover_a_new_critical_row(hose, tmp_path):
    bare = hose.iloc[:, :13].assign(**{"Recommended action": ""})
    audit = bbnrel.check(bare)
    audit.accept(audit.findings[0], "Agreed", tmp_path / "r.yaml")
    bare.loc[12, "Class"] = "CC"
    later = bbnrel.check(bare, rules=tmp_path / "r.yaml")
    assert [each.rows for each in later.findings + later.accepted] == [("12",), ("4", "5", "9")]


@pytest.mark.parametrize(
    "text",
    [
        "# Ours\noff: [flat-ratings]",
        "# Ours\r\naccept:\r\n- rule: rpn-wrong\r\n  rows: 6\r\n  reason: x\r\noff: flat-ratings",
        "off: [flat-ratings]\naccept:  # Ours\n",
        '{"off": ["flat-ratings"], "accept": []}',
    ],
)
def test_accepting_keeps_what_the_file_holds(spring, tmp_path, text):
    (path := tmp_path / "r.yaml").write_bytes(text.encode())
    audit = bbnrel.check(spring, today=TODAY, rules=path)
    audit.accept(audit.findings[0], "Agreed", path, until="2027-12-31")
    audit.accept(audit.findings[0], "Agreed", path, until="2027-12-31")
    later = bbnrel.check(spring, today=TODAY, rules=path)
    assert len(later.accepted) == len(audit.accepted) + 1 and "flat-ratings" in later.not_checked
    assert path.read_text().count("Agreed") == 1
    assert ("# Ours" in path.read_text()) == ("# Ours" in text)


def test_accepting_refuses_a_blank_reason_and_another_kind_of_file(spring, tmp_path):
    audit = bbnrel.check(spring, today=TODAY)
    with pytest.raises(bbnrel.InputError, match="only with a reason"):
        audit.accept(audit.findings[0], " ", tmp_path / "r.yaml")
    (other := tmp_path / "tree.yaml").write_text("top: fire\n")
    with pytest.raises(bbnrel.InputError, match="Unknown key 'top'"):
        audit.accept(audit.findings[0], "Agreed", other)
    assert other.read_text() == "top: fire\n" and not (tmp_path / "r.yaml").exists()


def test_an_entry_that_fits_nothing_is_named(spring):
    entry = {"rule": "rpn-wrong", "rows": [5], "reason": "x"}
    audit = bbnrel.check(spring, today=TODAY, rules={"accept": [entry]})
    assert not audit.accepted and "fits no finding of rpn-wrong" in str(audit.notes[0])


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("off:\n  - unrated\n  - flat-rating\n", 3, "Did you mean 'flat-ratings'"),
        ("accept:\n  - reason: x\n    rule: nope\n", 3, "no rule 'nope'"),
        ("accept:\n  - rule: unrated\n", 2, "'reason' is missing"),
        (
            "accept:\n  - rule: unrated\n    reason: x\n    until: 03/04/2027\n",
            4,
            "cannot be",
        ),
        ("of: [unrated]\n", 1, "Did you mean 'off'"),
    ],
)
def test_a_faulty_rule_file_is_refused_with_its_line(spring, tmp_path, text, line, words):
    (path := tmp_path / "r.yaml").write_text(text)
    with pytest.raises(bbnrel.InputError, match=words) as caught:
        bbnrel.check(spring, rules=path)
    assert caught.value.place.line == line
