import io
import sys
from dataclasses import replace

import pytest

from bbnrel.report.wrapping import measure
from bbnrel.report.writers.terminal import fit_screen, print_report


@pytest.fixture
def printed(monkeypatch):
    def printed(report, *, full=False, encoding="utf-8"):
        with monkeypatch.context() as patch:
            patch.setenv("COLUMNS", "80")
            patch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
            print_report(report, full=full)
            sys.stdout.seek(0)
            return sys.stdout.read()

    return printed


def test_the_answer_leads_and_hidden_rows_are_counted(printed, make_report):
    report = make_report([f"Pump {number}" for number in range(30)])
    short, full = printed(report), printed(report, full=True)
    assert short.startswith("Pump 0 stops the line most.\n")
    assert "20 more, --all shows them" in short
    assert len(short.splitlines()) <= 24
    assert "Pump 29" not in short and "Overlapping stops" not in short
    assert "Pump 29" in full and "Overlapping stops" in full


def test_several_tables_are_shortened_evenly_to_one_screen(printed, make_report):
    report = make_report([f"Pump {number}" for number in range(30)])
    text = printed(fit_screen(replace(report, tables=report.tables * 3)))
    assert len(text.splitlines()) == 23
    assert text.count("Pump 3") == 3 and "Pump 5" not in text


@pytest.mark.parametrize("full", [False, True])
def test_awkward_text_stays_text_within_the_screen(printed, make_report, awkward, full):
    text = printed(make_report(awkward), full=full)
    assert max(map(measure, text.splitlines())) <= 80
    assert "[red]" in text and "$5 & $6_^" in text and "轴承磨损导致停机" in text
    assert "\x1b" not in text and "\x07" not in text


def test_a_windows_console_gets_signs_that_it_can_show(printed, make_report):
    text = printed(make_report(["β ≥ 2 → Čech 轴"]), encoding="cp1252")
    assert text.startswith("beta >= 2 -> Cech ? stops")
