"""What is mailed names its inputs without the sender's folders."""

import shlex
import zipfile
from dataclasses import replace
from importlib import import_module

import pytest

from bbnrel.cli.main import COMMANDS
from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import Source
from bbnrel.report.file_names import without_folders
from bbnrel.report.writers.xlsx import to_workbook


@pytest.mark.parametrize("path", ["/home/secret/log.csv", r"C:\Users\secret\log.csv"])
def test_a_path_goes_from_the_title_the_warnings_and_the_workbook(make_report, tmp_path, path):
    warning = InputWarning(f"A stop is also in {path}", Place(path, "", 7), "Close it")
    report = replace(
        make_report(), title=f"Stops of {path}", warnings=(warning,), sources=(Source(path, b""),)
    )
    shown = without_folders(report)
    assert shown.title == "Stops of log.csv"
    assert str(shown.warnings[0]) == "log.csv, line 7: A stop is also in log.csv. Close it."
    (tmp_path / "a.xlsx").write_bytes(to_workbook(report)[0])
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        assert not any(b"secret" in book.read(part) for part in book.namelist())


def test_two_inputs_of_one_name_keep_the_folder_that_tells_them_apart(make_report):
    paths = "/home/secret/old/fmea.xlsx", "/home/secret/new/fmea.xlsx", "/home/secret/costs.csv"
    report = replace(make_report(), sources=tuple(Source(path, b"") for path in paths))
    names = [source.name for source in without_folders(report).sources]
    assert names == ["old/fmea.xlsx", "new/fmea.xlsx", "costs.csv"]


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"example", "template", "serve"}))
def test_no_command_s_page_shows_a_folder(run, demo, monkeypatch, name):
    # The figures would take a minute to draw. Their titles are kept.
    svg = b'<svg x="0" viewBox="0 0 100 100"></svg>'
    monkeypatch.setattr("bbnrel.report.writers.pictures.to_picture", lambda *_, **__: (svg, []))
    _, *arguments = shlex.split(import_module(f"bbnrel.cli.{name}").EXAMPLE)
    files = {path.name: path for path in demo.iterdir()}
    outcome = run(*(files.get(word, word) for word in arguments), "-o", "mailed.html")
    assert outcome.status == 0, outcome.err
    assert demo.parent.name not in (demo / "mailed.html").read_text("utf-8")
