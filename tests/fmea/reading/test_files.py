"""Whole files: other people's, the example saved in each way, and damaged ones."""

import csv
import io
import json
import random
import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.errors import InputError, Place
from bbnrel.fmea import read_worksheet
from bbnrel.fmea.reading.layout import finding
from tests.fmea.sheets import HEADER, ratings, read_csv, read_xlsx, said, write_csv


def test_corpus(corpus):
    for expected in json.loads((corpus / "fmea/expected.json").read_text(encoding="utf-8")):
        if expected["rated_rows"] is None:
            continue
        worksheet = read_worksheet(corpus / "fmea" / expected["file"])
        rpns = [row.ratings.rpn for row in worksheet.rows]
        found = {
            "rated_rows": len({row.id for row in worksheet.rows}),
            "rpn_total": sum(rpns),
            "max_rpn": max(rpns),
            "rows_with_revised_ratings": sum(row.revised is not None for row in worksheet.rows),
            "rpn_mismatches": said(worksheet).count("The sheet's RPN is"),
            "sheets": [layout.sheet for layout in worksheet.layouts if layout.sheet],
            "scale": "{}-{}".format(*worksheet.scale),
        }
        assert expected | found == expected
        assert all(row.step and row.mode for row in worksheet.rows), expected["file"]


def test_corpus_messages(corpus):
    folder = corpus / "fmea"
    assert "no detection column" in said(read_worksheet(folder / "vehicle-no-detection.xlsx"))
    assert "fields than the header" in said(read_worksheet(folder / "machinery-ragged.csv"))
    assert sum(row.done for row in read_worksheet(folder / "home-server.ods").rows) == 8
    with pytest.raises(InputError, match="No row is rated"):
        read_worksheet(folder / "blank-template.xls")


def delimited(rows, **dialect):
    csv.writer(stream := io.StringIO(), **dialect).writerows(rows)
    return stream.getvalue()


def markdown(rows):
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join(["# FMEA", "", lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def decimal_commas(rows):
    return [[f"{c},0" if c.isdigit() and at > 4 else c for at, c in enumerate(r)] for r in rows]


SAVED = {
    "byte-order mark": lambda rows: delimited(rows).encode("utf-8-sig"),
    "unicode text": lambda rows: delimited(rows, delimiter="\t").encode("utf-16"),
    "code page": lambda rows: delimited(rows, delimiter=";").encode("cp1252"),
    "decomposed": lambda rows: unicodedata.normalize("NFD", delimited(rows)).encode(),
    "sep line": lambda rows: ("sep=;\r\n" + delimited(rows, delimiter=";")).encode(),
    "decimal commas": lambda rows: delimited(decimal_commas(rows), delimiter=";").encode(),
    "all quoted": lambda rows: delimited(rows, quoting=csv.QUOTE_ALL).encode(),
    "title and gaps": lambda rows: delimited([["Our FMEA"], [], *rows[:9], [], *rows[9:]]).encode(),
    "capitals": lambda rows: delimited([[c.upper() for c in rows[0]], *rows[1:]]).encode(),
    "stray columns": lambda rows: delimited([row + [""] * 3000 for row in rows]).encode(),
    "trimmed lines": lambda rows: "\n".join(
        x.rstrip(",") for x in delimited(rows).split("\r\n")
    ).encode(),
    "markdown": lambda rows: markdown(rows).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_example_saved_in_each_ordinary_way(examples, tmp_path, way):
    text = (examples / "fmea.csv").read_text(encoding="utf-8").replace("Plate", "Tôle")
    (tmp_path / "clean.csv").write_text(text, encoding="utf-8")
    (tmp_path / "saved.csv").write_bytes(SAVED[way](list(csv.reader(text.splitlines()))))
    clean, saved = (read_worksheet(tmp_path / name) for name in ("clean.csv", "saved.csv"))
    assert sum(row.ratings.rpn for row in saved.rows) == 2239
    assert [replace(row, place=Place()) for row in saved.rows] == [
        replace(row, place=Place()) for row in clean.rows
    ]
    assert len(saved.warnings) == (way == "code page")


RATING = st.integers(1, 10)
MODES = st.lists(
    st.tuples(RATING, st.lists(st.tuples(RATING, RATING), min_size=1, max_size=3)),
    min_size=1,
    max_size=4,
)


@given(MODES, st.permutations(range(6)), st.sampled_from(["", '"']))
def test_any_column_order_with_modes_written_once(tmp_path, modes, order, ditto):
    lines = [["Failure mode", "Severity", "Cause", "Occurrence", "Detection", "RPN"]]
    for number, (s, causes) in enumerate(modes):
        for at, (o, d) in enumerate(causes):
            mode = [ditto] * 2 if at else [f"Crack {'abcd'[number]}", s]
            lines.append([*mode, "Wear", o, d, s * o * d])
    text = "\n".join("|".join(str(line[at]) for at in order) for line in lines)
    worksheet = read_csv(tmp_path, text, scale="1-10")
    assert ratings(worksheet) == [(s, o, d) for s, causes in modes for o, d in causes]
    assert said(worksheet) == ""


def test_a_damaged_worksheet_gives_rows_or_our_error(examples, tmp_path):
    draw, read = random.Random(1), 0
    clean = list(csv.reader((examples / "fmea.csv").read_text(encoding="utf-8").splitlines()))[:6]
    junk = ["", "", "0", "7", "1e999", "S", "Severity", "RPN", '"', "Total", "é", "3¶4", "1.234"]
    for _ in range(150):
        rows = [list(row) for row in clean]
        for _ in range(draw.randint(1, 25)):
            row = draw.choice(rows)
            at = draw.randrange(len(row))
            row[at : at + draw.choice([0, 1, 1, 1, 1, 2])] = [draw.choice(junk)]
        path = write_csv(tmp_path / "fmea.csv", "\n".join(map("|".join, rows)))
        try:
            worksheet = read_worksheet(path)
        except InputError:
            continue
        read += 1
        low, high = worksheet.scale
        assert all(low <= v <= high for row in worksheet.rows for v in row.ratings if v is not None)
        assert len({row.id for row in worksheet.rows}) == len(worksheet.rows)
    assert read > 50


def test_the_limit_on_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(finding, "MAX_TABLES", 2)
    with pytest.raises(InputError, match="limit of 2 tables"):
        read_xlsx(tmp_path, dict.fromkeys("abc", HEADER))


def test_explain_and_strict(run, tmp_path):
    text = "Our FMEA\nMode|Gravité|O|D|Shift\nBurr|7|4|3|Press shop\nPore|9||6|"
    path = write_csv(tmp_path / "fmea.csv", text)
    shown = " ".join(run("analyze", path, "--explain").out.split())
    for words in ("header in line 2", "severity B Gravité", "Not used: E Shift"):
        assert words in shown
    strict = run("analyze", path, "--strict")
    assert (strict.status, "Row 4 is left out" in " ".join(strict.err.split())) == (2, True)
