"""A Worksheet stands in for its file."""

from dataclasses import replace

import pytest

import bbnrel
from bbnrel.convert import update_occurrence
from bbnrel.fmea import read_worksheet
from bbnrel.ratings import rate


def test_each_front_door_gives_what_the_file_gives(examples):
    path, counts = examples / "fmea.csv", examples / "counts.csv"
    read = read_worksheet(path)
    assert bbnrel.analyze(read).top_probability == bbnrel.analyze(path).top_probability
    assert bbnrel.plan(read).before == bbnrel.plan(path).before
    update = update_occurrence(read, counts, volume=1e6)
    assert update.rows.equals(update_occurrence(path, counts, volume=1e6).rows)
    assert str(path) in [source.name for source in update.sources]
    path, tables = examples / "assembly.csv", examples / "evidence.yaml"
    rated = rate(read_worksheet(path, unrated=True), tables=tables)
    assert rated.rows.equals(rate(path, tables=tables).rows)


def test_edited_rows_count_and_unrated_ones_are_named(tmp_path):
    path = tmp_path / "fmea.csv"
    path.write_text("Cause,S,O,D\nWear,8,4,5\nDirt,6,3,2\nRust,5,,2\n")
    draft = read_worksheet(path, unrated=True)
    study = bbnrel.analyze(replace(draft, rows=draft.rows[1:]), model="occurrence")
    assert list(study.rows["cause"]) == ["Dirt"]
    assert any("line 4: A row that lacks a rating" in str(each) for each in study.warnings)


@pytest.mark.parametrize("options", [{"scale": "1-5"}, {"by": "Process step"}])
def test_an_option_that_needs_the_file_is_refused(examples, options):
    with pytest.raises(bbnrel.InputError, match="give the file here"):
        bbnrel.analyze(read_worksheet(examples / "fmea.csv"), **options)
