"""`-o` and a register that is there already."""

import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import bbnrel


@pytest.mark.parametrize(
    "command",
    [
        "plan fmea.csv -o other.html -o",
        "analyze fmea.csv -o",
        "plan hose.csv --budget 9000 --write-back",
    ],
)
def test_a_register_with_a_typed_cell_is_never_replaced(run, register, hose, command):
    register.fill("4", Owner="Controls")
    before = Path("actions.xlsx").read_bytes()
    done = run(*command.split(), "actions.xlsx")
    assert (
        done.status == 2 and "--actions actions.xlsx" in done.err and "actions-2.xlsx" in done.err
    )
    assert Path("actions.xlsx").read_bytes() == before and not Path("other.html").exists()


def test_nor_is_one_that_was_saved_as_csv_or_has_a_sheet_added(run, register):
    assert run("plan", "fmea.csv", "-o", register.save_as_csv("actions.csv")).status == 2
    register.book.create_sheet("Quotes").append(["Camera", 900])
    register.book.save("actions.xlsx")
    assert run("plan", "fmea.csv", "-o", "actions.xlsx").status == 2


def test_one_that_was_only_opened_and_saved_is_replaced(run, hose, opened):
    hose.book.save("hose.xlsx")
    assert run("plan", "hose.csv", "--budget", 8000, "-o", "hose.xlsx").status == 0
    assert opened("hose.xlsx").lines[0]["Plan"] == "Planned"


def test_carried_cells_give_way_only_to_the_next_from_the_same_file(run, register):
    for cost in (1, 2):
        register.fill("4", Cost=cost)
        assert run("plan", "fmea.csv", "--actions", "actions.xlsx", "-o", "next.xlsx").status == 0
    assert run("plan", "fmea.csv", "-o", "next.xlsx").status == 2


def test_cells_that_a_script_filled_in_count_as_typed(run, register):
    first = bbnrel.plan("fmea.csv").register
    edited = replace(first, lines=(replace(first.lines[0], cost=5), *first.lines[1:]))
    bbnrel.report.save(edited, "actions.xlsx")
    assert run("plan", "fmea.csv", "-o", "actions.xlsx").status == 2


def test_a_file_that_is_no_register_is_replaced(run, register):
    for content in (b"", b"PK\x03\x04 broken", b"text"):
        Path("other.xlsx").write_bytes(content)
        assert run("plan", "fmea.csv", "-o", "other.xlsx").status == 0


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_saving_in_libreoffice_types_nothing_and_loses_nothing(run, hose, register, folder):
    register.fill("4", Cost=900, Efficiency=0.5)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    subprocess.run([*command, "hose.xlsx", "actions.xlsx"], check=True, timeout=180)
    assert run("plan", "hose.csv", "-o", "saved/hose.xlsx").status == 0
    found = run("plan", "fmea.csv", "--actions", "saved/actions.xlsx", "--json", "--strict").json
    assert found["actions"][0]["drop"] == pytest.approx(307.2)
