import json
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbnrel.report.formats import clean, duration, show
from bbnrel.report.wrapping import cut, measure, wrap
from bbnrel.report.writers.json import plain


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (2239, "integer", "2,239"),
        (0.1370717459, "probability", "0.1371"),
        (0.1370717459, "percent", "13.7%"),
        (0.0035236, "percent", "0.35%"),
        (0.000051066, "percent", "0.0051%"),
        (0.0005752711, "ppm", "575 ppm"),
        (0.999987, "probability", "0.999987"),
        (0.999987, "percent", "99.9987%"),
        (1.2344e-9, "probability", "1.234e-09"),
        (2500.0, "money", "2,500"),
        (0.3042, "rough", "0.30"),
        (5988.45, "rough", "5,988"),
        (0.009999999999999998, "probability", "0.01000"),
        (0.0009999999999999998, "probability", "0.001000"),
        (-0.0, "number", "0"),
        (float("inf"), "number", "infinite"),
        (10**40, "integer", "1.000e+40"),
        (np.bool_(True), "text", "yes"),
        (datetime(2024, 3, 1, 6, 30), "date", "2024-03-01 06:30"),
        (np.datetime64("2024-03-01"), "date", "2024-03-01"),
    ],
)
def test_values_are_written_for_people(value, kind, text):
    assert show(value, kind) == text


def test_a_time_is_written_in_the_unit_that_suits_it():
    written = list(map(duration, (1e-9, 0.02, 0.1, 0.3042, 1.5, 2.14)))
    assert written == ["1 day", "7 days", "5 weeks", "4 months", "18 months", "2.1 years"]


@pytest.mark.parametrize("empty", [None, float("nan"), np.float64("nan"), pd.NA, pd.NaT])
def test_every_way_of_being_empty_is_blank(empty):
    assert show(empty) == ""


def test_control_characters_and_reversing_marks_become_spaces():
    assert clean("a\x1b[31m\tb\u202ec\ud800") == "a [31m b c"


@given(st.text("ab 轴承", max_size=80).map(clean), st.integers(4, 30))
def test_wrapping_keeps_every_letter_within_the_width(text, width):
    lines = wrap(text, width)
    assert max(map(measure, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert measure(cut(text, width)) <= width


def test_text_that_is_cut_says_so():
    assert wrap("one two three four five", 9, 2) == ["one two", "three fo…"]


def test_a_count_that_json_cannot_hold_is_null_in_any_report():
    counts = {"path_count": 2**15_000, "cut_set_count": 10**4000, "coherent": True}
    assert json.loads(json.dumps(plain(counts))) == {**counts, "path_count": None}
