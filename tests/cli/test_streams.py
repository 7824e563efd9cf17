"""Exit status 1 means an exceeded limit, whatever happens to the streams or inside."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bbnrel.cli.main import main

SHEET = "Cause,Severity,Occurrence,Detection\nWear,8,4,5\nDirt,6,3,2\nRust,5,,2\n"


class Failing(io.StringIO):
    def __init__(self, code):
        super().__init__()
        self.code = code

    def write(self, text):
        raise OSError(self.code, os.strerror(self.code))


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "sheet.csv"
    path.write_text(SHEET)
    return str(path)


def process(*arguments, **streams):
    command = [sys.executable, "-m", "bbnrel", *arguments]
    return subprocess.run(command, stderr=subprocess.PIPE, check=False, **streams)


@pytest.mark.parametrize("flags", [[], ["--json"], ["--help"]])
@pytest.mark.parametrize("stream", [None, Failing(errno.ENOSPC)], ids=["closed", "full"])
def test_an_answer_that_is_lost_is_status_2(sheet, capsys, monkeypatch, stream, flags):
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["analyze", sheet, "--max-rpn", "1", *flags]) == 2
    assert "Error: Standard output cannot be written" in capsys.readouterr().err


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--help"], 0), (["--max-rpn", "1"], 1)])
def test_a_reader_that_leaves_changes_no_status(sheet, capsys, monkeypatch, code, flags, status):
    monkeypatch.setattr(sys, "stdout", Failing(code))
    assert main(["analyze", sheet, *flags]) == status
    assert "Error" not in capsys.readouterr().err


def test_a_real_closed_pipe_is_quiet_to_the_very_end(examples):
    reader, writer = os.pipe()
    os.close(reader)
    done = process("analyze", examples / "fmea.csv", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="This system has no /dev/full")
def test_a_real_full_disk_is_one_message(examples):
    with Path("/dev/full").open("wb") as full:
        done = process("analyze", examples / "fmea.csv", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)


@pytest.mark.parametrize("stream", [None, Failing(errno.EPIPE)], ids=["closed", "gone"])
def test_warnings_with_nowhere_to_go_stay_out_of_the_json(sheet, capsys, monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream)
    assert main(["analyze", sheet, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["warnings"]


@pytest.mark.parametrize(("fault", "status"), [(KeyError, 70), (EOFError, 2)])
def test_a_fault_of_our_own_is_no_exceeded_limit(run, sheet, monkeypatch, fault, status):
    def fail(_):
        raise fault

    monkeypatch.setattr("bbnrel.cli.output.to_json", fail)
    assert run("analyze", sheet, "--json").status == status


@pytest.mark.parametrize("piped", [False, True])
def test_the_file_behind_standard_input_is_never_overwritten(run, sheet, monkeypatch, piped):
    with Path(sheet).open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        if piped:
            monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stream.buffer.read())))
        outcome = run("analyze", "-", "-o", sheet)
    assert (outcome.status, Path(sheet).read_text()) == (2, SHEET)
    assert "An input is never overwritten" in outcome.err


def test_a_closed_standard_input_is_an_error(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    outcome = run("analyze", "-")
    assert outcome.status == 2 and "standard input: It is closed" in outcome.err
