import csv
import json
import os
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from bbnrel.errors import InputError
from bbnrel.files.reading import Source
from bbnrel.report.document import Figure
from bbnrel.report.outputs import write_outputs


def test_each_extension_gives_its_kind_of_file(make_report, tmp_path):
    starts = {
        "a.HTML": b"<!doctype html>",
        "a.xlsx": b"PK",
        "a.csv": b"\xef\xbb\xbfAsset,Hours",
        "a.json": b'{"schema": 1',
        "a.svg": b"<?xml",
        "a.png": b"\x89PNG",
        "a.pdf": b"%PDF",
    }
    write_outputs(make_report(), [tmp_path / name for name in starts])
    for name, start in starts.items():
        assert (tmp_path / name).read_bytes().startswith(start)


def test_the_same_result_gives_the_same_bytes(make_report, tmp_path):
    report = replace(make_report(), figures=(Figure("dot", "Dot", lambda ax: ax.set_axis_off()),))
    for kind in ("xlsx", "svg", "pdf"):
        one, two = tmp_path / f"one.{kind}", tmp_path / f"two.{kind}"
        for path in (one, two):
            write_outputs(report, [path])
        assert one.read_bytes() == two.read_bytes()


def test_awkward_text_stays_text(make_report, awkward, tmp_path):
    paths = [tmp_path / name for name in ("a.csv", "a.json", "a.svg")]
    write_outputs(make_report(awkward), paths)
    _, *rows = csv.reader(paths[0].read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows[:4]] == [awkward[0], "'=1+1", "[red]", "$5 & $6_^"]
    assert float(rows[6][1]) == 40.5 / 7
    assert json.loads(paths[1].read_bytes())["assets"] == list(awkward)
    labels = {node.text for node in ElementTree.parse(paths[2]).findall(".//{*}text")}
    assert {*awkward[:4], "轴承磨损导致停机"} <= labels


def test_a_figure_is_chosen_by_name(make_report, tmp_path):
    write_outputs(make_report(), [tmp_path / "a.svg"], figure="Trend")
    assert "Hours in turn" in (tmp_path / "a.svg").read_text("utf-8")


def test_a_letter_that_no_font_has_earns_a_warning(make_report, tmp_path):
    written = write_outputs(make_report(["\U00013000"]), [tmp_path / "a.pdf"])
    if len(written.warnings) == 1:
        pytest.skip("A font with hieroglyphs is installed")
    assert "No installed font has" in written.warnings[-1].problem


@pytest.mark.parametrize(
    ("name", "figure", "message"),
    [
        ("a.docx", None, r"cannot be written as '\.docx'.*\.html, \.xlsx"),
        ("a", None, "no extension"),
        ("missing/a.csv", None, "folder does not exist"),
        ("a.png", "paretto", "Did you mean 'pareto'"),
        ("a.csv", "pareto", "figure= chooses .* Write to pareto.png"),
    ],
)
def test_one_bad_request_stops_every_file(make_report, tmp_path, name, figure, message):
    with pytest.raises(InputError, match=message):
        write_outputs(make_report(), [tmp_path / "good.json", tmp_path / name], figure=figure)
    assert list(tmp_path.iterdir()) == []


def test_a_result_without_figures_says_so(make_report, tmp_path):
    with pytest.raises(InputError, match="has no figure"):
        write_outputs(replace(make_report(), figures=()), [tmp_path / "a.png"])


def test_an_input_is_never_overwritten(make_report, tmp_path):
    log = tmp_path / "log.csv"
    log.write_bytes(b"mine")
    with pytest.raises(InputError, match="never overwritten"):
        write_outputs(replace(make_report(), sources=(Source(str(log), b"mine"),)), [log])
    assert log.read_bytes() == b"mine"


def test_a_workbook_that_excel_holds_stays_whole(make_report, tmp_path):
    book = tmp_path / "results.xlsx"
    book.write_bytes(b"earlier")
    (tmp_path / "~$results.xlsx").touch()
    with pytest.raises(InputError, match="open in Excel"):
        write_outputs(make_report(), [book])
    assert book.read_bytes() == b"earlier"


def test_a_refused_swap_as_on_windows_leaves_the_earlier_file(make_report, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    book = tmp_path / "results.xlsx"
    book.write_bytes(b"earlier")
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(InputError, match=r"Access is denied.*open in Excel"):
        write_outputs(make_report(), [book])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]
