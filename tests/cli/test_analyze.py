import json
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from tests.study.test_plans import large_plant


def test_the_json_contract(run, examples):
    found = run("analyze", examples / "fmea.xlsx", "--budget", 5000, "--json").json
    assert (found["schema"], found["warnings"]) == (1, [])
    assert found["top_probability"] == approx(0.1370717459, abs=5e-11)
    totals = {"rated_rows": 28, "rpn_total": 2239, "max_rpn": 192}
    assert found["worksheet"].items() >= totals.items()
    row = next(row for row in found["rows"] if row["row"] == "35")
    ratings = {"severity": 8, "occurrence": 3, "detection": 8, "rpn": 192, "action_priority": "M"}
    codes = {"class_code": "3", "cause_code": "3B", "suggested": False, "criticality": "high"}
    assert row.items() >= (ratings | codes).items()
    assert found["actions"][0].items() >= {"name": "Poka-Yoke", "cost": 3500}.items()
    assert (found["plan"]["cost"], found["plan"]["top_after"]) == (5000, approx(0.1073327122))
    on_curve = next(point for point in found["curve"] if point["cost"] == 9700)
    assert on_curve["top_after"] == approx(0.0935473846)


@pytest.mark.parametrize(
    ("flags", "lead"),
    [
        ("", "Do first: 'Poka-Yoke', for 3,500. Process failure falls from 13.7% to 12.2%."),
        ("--budget 10000", "Best plan: 8 actions for 9,700."),
        ("--target 0.5", "The plan has no action: the target is met."),
        ("--budget 1", "The plan has no action: none fits its limits."),
        ("--by step", "Do first"),
        ("--order-by sxo", "Do first"),
        ("--model occurrence --volume 1e5 --failure-cost 300", "Do first: 'Log the preheat"),
    ],
)
def test_the_summary_leads_with_the_answer_on_one_screen(run, examples, flags, lead):
    out = run("analyze", examples / "fmea.xlsx", *flags.split()).out
    assert out.startswith(lead)
    assert len(out.splitlines()) <= 23
    assert max(map(len, out.splitlines())) <= 80
    assert ("'thesis' rating tables" if "occurrence" in flags else "are relative") in out
    assert "Flagged for severity 9-10 or priority H: row 22" in out


def test_without_revised_ratings_it_says_where_to_start(run, examples, tmp_path):
    pd.read_csv(examples / "fmea.csv").iloc[:, :13].to_csv(tmp_path / "plain.csv", index=False)
    out = run("analyze", tmp_path / "plain.csv").out
    assert out.startswith("Start with the cause 'Inattention to detail', at row 35.")
    assert "3C Violation of requirement or procedure" in out
    assert "→ Log the preheat temperature before each seam\n" in out
    assert len(out.splitlines()) <= 23
    planned = run("analyze", tmp_path / "plain.csv", "--budget", 5).out
    assert planned.startswith("The plan has no action: no open action has revised ratings.")


@pytest.mark.parametrize(
    ("flags", "cost"),
    [("--budget 5,000", 5000), ("--target 10%", 6400), ("--target 100,000ppm", 6400)],
)
def test_numbers_are_read_as_the_output_writes_them(run, examples, flags, cost):
    found = run("analyze", examples / "fmea.csv", *flags.split(), "--json").json
    assert found["plan"]["cost"] == cost


@pytest.mark.parametrize("flags", ["--budget 50,00", "--target 0,100", "--target 10"])
def test_doubtful_numbers_are_refused(run, examples, flags):
    refused = run("analyze", examples / "fmea.csv", *flags.split())
    assert refused.status == 2 and "Write it as" in refused.err


def test_a_saving_is_given_roughly(run, examples):
    flags = "--model", "occurrence", "--volume", 60000, "--failure-cost", 400, "--budget", 1000
    out = run("analyze", examples / "fmea.csv", *flags).out
    # Row 31 falls from 5e-4 × 0.5 to 1e-6 × 0.4 a unit, which is about 500 a month.
    assert "The plan saves 5,988 a year, and pays back in 2 months." in out


def test_the_corpus_summaries_fit_one_screen(run, corpus):
    expected = json.loads((corpus / "fmea" / "expected.json").read_text(encoding="utf-8"))
    sheets = [path for path in (corpus / "fmea").iterdir() if path.name in json.dumps(expected)]
    summaries = {path.name: run("analyze", path).out for path in sheets}
    assert sum(map(bool, summaries.values())) >= 10
    assert {name for name, out in summaries.items() if len(out.splitlines()) > 23} == set()
    assert "done actions on 8 rows" in summaries["home-server.ods"]


@pytest.mark.parametrize(
    ("flag", "limit", "over"),
    [
        ("--max-rpn", 170, ["35", "31"]),
        ("--max-rpn", 192, []),
        ("--max-severity", 8, ["22"]),
        ("--max-occurrence", 4, ["31"]),
        ("--max-detection", 6, ["35", "34"]),
        ("--max-probability", 0.13, [None]),
        ("--max-probability", 0.14, []),
    ],
)
def test_limits_set_the_exit_status(run, examples, flag, limit, over):
    outcome = run("analyze", examples / "fmea.csv", flag, limit, "--json")
    assert outcome.status == bool(over)
    assert [line["row"] for line in outcome.json["over_limits"]] == over


def test_the_solver_keeps_standard_output_clean(run, tmp_path):
    study = large_plant(210).study()
    study.rows.iloc[:, :8].assign(
        **{"Revised occurrence": 1, "Cost": range(100, 310), "Cause code": study.rows["cause_code"]}
    ).to_csv(tmp_path / "many.csv", index=False)
    plan = run("analyze", tmp_path / "many.csv", "--budget", 5000, "--json").json["plan"]
    assert 4900 < plan["cost"] <= 5000


def test_terms_of_a_plan(run, examples):
    sheet, rivals = examples / "fmea.csv", "Poka-Yoke | Fit a monitored safety valve"
    plan = run("analyze", sheet, "--max-actions", 2, "--exclusive", rivals, "--json").json["plan"]
    assert plan["actions"] == ["Poka-Yoke", "Log the preheat temperature before each seam"]
    assert run("analyze", sheet, "--force", "Poka-Yoke").status == 2


def test_strict_makes_a_warning_an_error_and_writes_nothing(run, examples, tmp_path):
    arguments = "analyze", examples / "fmea.csv", "--target", 0.01, "-o", tmp_path / "x.json"
    strict = run(*arguments, "--strict")
    assert (strict.status, strict.out, list(tmp_path.iterdir())) == (2, "", [])
    lenient = run(*arguments)
    assert "out of reach" in lenient.err and "1.00% is out of reach" in lenient.out


def test_diagnose(run, examples):
    found = run("diagnose", examples / "fmea.xlsx", "--json").json
    assert (found["causes"][0]["code"], found["next_check"]) == ("3B", "3B")
    assert found["causes"][0]["posterior"] == approx(0.4365191087)
    refused = run(
        "diagnose", examples / "fmea.xlsx", "--given", "5=present", "--given", "5b=absent"
    )
    assert refused.status == 2
    assert "5B=absent" in refused.err


def test_the_main_job_loads_no_heavy_library(examples):
    script = (
        "import sys; from bbnrel.cli.main import main; main(sys.argv[1:]);"
        "print({'pandas', 'scipy', 'matplotlib', 'pgmpy', 'networkx'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "analyze", examples / "fmea.xlsx", "--budget", "5000"]
    # As bytes, since the summary before it comes in the console's own code page.
    assert subprocess.check_output(command).splitlines()[-1] == b"set()"
