import os
import re
import shlex
import subprocess
import sys
from importlib import import_module

import pytest

from bbnrel.cli.main import COMMANDS, REPORTING


@pytest.mark.parametrize("name", REPORTING)
def test_each_command_s_example_runs(run, demo, name):
    shown = run(name, "--help").out
    assert "Example:" in shown
    assert "<bool>" not in shown
    program, *arguments = shlex.split(import_module(f"bbnrel.cli.{name}").EXAMPLE)
    assert (program, arguments[0]) == ("bbnrel", name)
    found = run(*arguments, "--json").json
    assert found["schema"] == 1
    assert isinstance(found["warnings"], list)


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"example", "template"}))
def test_a_missing_file_is_one_clear_error(run, demo, name):
    _, *arguments = shlex.split(import_module(f"bbnrel.cli.{name}").EXAMPLE)
    (demo / arguments[1]).unlink()
    outcome = run(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert re.fullmatch(rf"Error: {arguments[1]}: There is no such file\..*\n", outcome.err)


def test_help_groups_the_commands(run):
    out = run("--help").out
    assert all(word in out for word in (*COMMANDS, *COMMANDS.values()))


@pytest.mark.parametrize("arguments", [[], ["analyse"], ["analyze"], ["analyze", "x", "--bugdet"]])
def test_bad_usage_is_status_2(run, arguments):
    assert run(*arguments).status == 2


def test_example_never_overwrites_a_changed_file(run, demo):
    assert run("example", demo).status == 0
    (demo / "fmea.csv").write_text("mine")
    outcome = run("example", demo)
    assert (outcome.status, (demo / "fmea.csv").read_text()) == (2, "mine")
    assert "fmea.csv" in outcome.err


def test_a_windows_console_and_standard_input(examples):
    sheet = (examples / "fmea.csv").read_text(encoding="utf-8").replace("Poka-Yoke", "防错 Poka")
    done = subprocess.run(
        [sys.executable, "-m", "bbnrel", "analyze", "-"],
        input=sheet.encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert done.stdout.decode("cp1252").startswith("Do first: '?? Poka'")


def test_ctrl_c_stops_cleanly(run, examples, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("bbnrel.study.stability._run_chunk", interrupt)
    outcome = run("analyze", examples / "fmea.csv", "--stability", "-o", tmp_path / "x.json")
    assert (outcome.status, outcome.err.strip(), list(tmp_path.iterdir())) == (130, "Stopped.", [])


def test_a_long_job_shows_a_bar_on_a_terminal(run, examples, monkeypatch):
    monkeypatch.setattr("bbnrel.cli.progress._QUIET_SECONDS", -1)
    stderr = sys.stderr
    monkeypatch.setattr(type(stderr), "isatty", lambda self: self is stderr, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    outcome = run("analyze", examples / "fmea.csv", "--stability", "--json")
    assert "Redrawing the ratings" in outcome.err
    assert outcome.json["stability"]["draws"] == 2000


def test_strict_refuses_a_warning_that_arises_in_writing(run, tmp_path):
    sheet, book = tmp_path / "sheet.csv", tmp_path / "out.xlsx"
    cause = "Wear " * 8000
    sheet.write_text(f"Cause,Severity,Occurrence,Detection\n{cause},8,4,5\nDirt,6,3,2\n")
    assert run("analyze", sheet, "--model", "occurrence", "--strict").status == 0
    outcome = run("analyze", sheet, "--model", "occurrence", "--strict", "-o", book)
    assert (outcome.status, book.exists()) == (2, False)
    assert "longer than a cell can hold" in outcome.err


@pytest.mark.parametrize(
    ("command", "model", "output", "said"),
    [("fta", "press.xml", "t.bif", "limits ids"), ("rbd", "pumps.yaml", "t.xml", "out repair")],
)
def test_strict_lets_a_change_of_form_pass(run, examples, tmp_path, command, model, output, said):
    source = examples / model
    if command == "fta":
        source = tmp_path / model
        assert run("fta", examples / "press.yaml", "-o", source).status == 0
    outcome = run(command, source, "--strict", "-o", tmp_path / output)
    assert (outcome.status, (tmp_path / output).exists()) == (0, True)
    assert said in outcome.err


def test_plan_explains_its_reading_as_analyze_does(run, demo):
    reading = run("analyze", "hose.csv", "--explain").out.partition("hose.csv: header")[2]
    first_lines = reading.splitlines()[:10]
    assert any("severity" in line for line in first_lines)
    assert "\n".join(first_lines) in run("plan", "hose.csv", "--explain").out
    assert run("plan", "press.yaml", "--explain").status == 2
