"""Diagnosis from the modes and effects that were seen."""

import pickle

import pandas as pd
import pytest

import bbnrel
from bbnrel import InputError

DIE, PRESS = "Die is worn", "Press pressure has dropped"
HEADER = ["Failure mode", "Effect", "Cause", "Severity", "Occurrence", "Detection"]


@pytest.fixture(scope="module")
def hose(examples):
    return bbnrel.analyze(examples / "hose.csv")


def study_of(*lines):
    return bbnrel.analyze(pd.DataFrame(lines, columns=HEADER), model="loss", scale=(1, 10))


@pytest.mark.parametrize("model", ["share", "occurrence", "loss"])
@pytest.mark.parametrize(
    ("seen", "expected"),
    [
        (["Loss of braking"], {DIE: 0.090910579, PRESS: 0.909091785}),
        (["Loss of braking", "Ferrule is marked"], {DIE: 0.961612967, PRESS: 0.038412035}),
        (
            ["Slow leak at the fitting"],
            {"Blade is blunt": 0.833412502, "Wrong recipe is loaded": 0.166729168},
        ),
    ],
)
def test_the_reference_values_hold_under_every_model(run, examples, model, seen, expected):
    flags = [word for text in seen for word in ("--seen", text)]
    causes = run("diagnose", examples / "hose.csv", "--model", model, *flags, "--json").json[
        "causes"
    ]
    assert {"code", "name", "step", "rows", "posterior"} <= causes[0].keys()
    study = bbnrel.analyze(examples / "hose.csv", model=model)
    for table in (pd.DataFrame(causes), study.diagnose(seen=seen).causes):
        found = table.set_index("name")["posterior"]
        assert found[list(expected)].to_dict() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "text", [" LOSS of  braking.", "braking", "brak loss", "loss-of-bráking", "effect: braking"]
)
def test_texts_match_loosely(hose, text):
    assert hose.diagnose(seen=text).seen[0].text == "Loss of braking"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seen": "Los of breaking"}, "no failure mode or effect.*Did you mean 'Loss of braking'"),
        ({"seen": "Crimp"}, "fits 2 .*Crimp too loose.*Crimp too tight"),
        ({"seen": ""}, "no failure mode or effect"),
        ({"seen": DIE}, "It is a cause"),
        ({"seen": "braking", "not_seen": "Loss of braking"}, "both seen and not seen"),
        (
            {"seen": ["frayed", "braking"], "not_seen": ["wrong label", "too loose"]},
            "cannot occur: 'Loss of braking' seen, 'Crimp too loose' not seen\\.",
        ),
        (
            {"seen": "braking", "given": {DIE: "no", PRESS: "no"}},
            "cannot occur.*'Die is worn' absent",
        ),
        ({"seen": "braking", "given": {"Dye is worn": "no"}}, "no cause.*Die is worn"),
        ({"seen": "braking", "given": {"die": "no"}}, "fits 2 causes"),
    ],
)
def test_bad_findings_are_named(hose, options, message):
    with pytest.raises(InputError, match=message):
        hose.diagnose(**options)


def test_a_text_that_is_both_mode_and_effect_needs_its_kind():
    study = study_of(("Leak", "Stall", "Wear", 5, 3, 3), ("Crack", "Leak", "Heat", 5, 3, 3))
    with pytest.raises(InputError, match="'mode: leak' or 'effect: leak'"):
        study.diagnose(seen="leak")
    assert study.diagnose(seen="mode: leak").suspects["name"].tolist() == ["Wear"]
    assert study.diagnose(seen="effect: leak").suspects["name"].tolist() == ["Heat"]


def test_a_common_cause_of_something_else_is_no_suspect():
    rare = [("Leak", "Stall", f"Cause {number}", 5, 2, 3) for number in range(200)]
    found = study_of(*rare, ("Scratch", "Looks", "Rubbing", 5, 10, 3)).diagnose(seen="Leak")
    assert found.causes["name"][0] == "Rubbing"
    assert "Rubbing" not in found.suspects["name"].tolist()
    assert found.suspects["responsible"].tolist() == pytest.approx([1 / 200] * 200, rel=1e-3)


def test_a_check_that_finds_nothing_moves_the_blame(hose):
    first = hose.diagnose(seen="braking")
    assert first.next_check_id == "cause_press_pressure_has_dropped"
    for name in (first.next_check_id, first.next_check, PRESS, "pressure"):
        second = pickle.loads(pickle.dumps(hose.diagnose({name: "absent"}, seen="braking")))
        assert second.suspects[["name", "posterior"]].to_numpy().tolist() == [[DIE, 1]]
        assert second.next_check is None


def test_a_code_fixes_every_cause_that_has_it(examples):
    study = bbnrel.analyze(examples / "fmea.csv")
    causes = study.diagnose({"3B": "absent"}, seen="process failure").causes
    coded = causes["code"] == "3B"
    assert coded.sum() > 1 and not causes["posterior"][coded].any()
    assert causes["posterior"][~coded].all()


def test_rare_findings_lose_no_digits():
    """Each of twelve modes has two equal causes of one in a million, and all share a third."""
    lines = [(f"Mode {n}", "Stall", f"Cause {n}{x}", 5, 1, 1) for n in range(12) for x in "ab"]
    lines += [(f"Mode {n}", "Stall", "Shared", 5, 1, 1) for n in range(12)]
    seen = [f"Mode {n}" for n in range(12)]
    found = study_of(*lines).diagnose({"Shared": "absent"}, seen=seen).suspects
    assert found["posterior"].tolist() == pytest.approx(
        (1 / (2 - found["prior"])).tolist(), rel=1e-12
    )
    assert len(found) == 24


def test_only_findings_that_share_causes_are_limited():
    seen = [f"Mode {n}" for n in range(40)]
    apart = study_of(*[(mode, "Stall", f"Cause of {mode}", 5, 3, 3) for mode in seen])
    assert apart.diagnose(seen=seen).suspects["posterior"].tolist() == [1] * 40
    with pytest.raises(InputError, match="40 of the findings"):
        study_of(*[(mode, "Stall", "Wear", 5, 3, 3) for mode in seen]).diagnose(seen=seen)


@pytest.mark.parametrize("flags", [("--seen", "braking"), ("--not-seen", "process failure")])
def test_every_output_is_written(run, examples, tmp_path, flags):
    paths = [tmp_path / f"out.{suffix}" for suffix in ("html", "xlsx", "csv", "svg")]
    outputs = [word for path in paths for word in ("-o", path)]
    done = run("diagnose", examples / "hose.csv", *flags, *outputs, "--strict")
    assert done.status == 0 and "Likeliest" in done.out
    assert all(path.stat().st_size for path in paths)


def test_spot_burn_is_blamed_on_its_most_frequent_cause(run, corpus):
    path = corpus / "fmea" / "spot-welding-apis.xlsx"
    found = run("diagnose", path, "--seen", "Spot burn", "--not-seen", "Burr", "--json").json
    assert found["causes"][0]["name"] == "[Robot] More weld time"
    assert len(found["suspects"]) == 3
