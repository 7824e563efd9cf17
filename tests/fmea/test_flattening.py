"""A copy of a text file reads as its source does."""

import pytest

from bbnrel.fmea import read_worksheet
from bbnrel.fmea.revise import make_copy


def table(*lines):
    return "\n".join(["| Failure mode | S | O | D |", "|---|---|---|---|", *lines, "", ""])


PUMP = table("| Leak | 7 | 4 | 3 |", "| Noise | 2 | 5 | 2 |")
FAN = table("| Stall | 5 | 2 | 6 |", "| Rattle | 3 | 3 | 3 |")
BETTER = table("| Leak | 7 | 2 | 3 |", "| Noise | 2 | 1 | 2 |")
SOURCES = {
    "steps.md": f"## Pump\n\n{PUMP}## Fan\n\n{FAN}",
    "rounds.md": f"## Before\n\n{PUMP}## After the changes\n\n{BETTER}",
    "legend.md": f"Ratings run from 1 to 10, where 1 = worst.\n\n{PUMP}",
    "short.csv": "ID,S,O,D,RPN\n0,1,7,2,4,56\n1,2,5,5,3,75\n2,3,8,3,6,144\n",
}
FIRST_ROWS = {
    "steps.md": ("Pump", "Leak", (7, 4, 3), None),
    "rounds.md": ("", "Leak", (7, 4, 3), (7, 2, 3)),
    "legend.md": ("", "Leak", (4, 7, 8), None),
    "short.csv": ("", "", (7, 2, 4), None),
}


def meaning(worksheet):
    return [(row.step, row.mode, row.ratings, row.revised) for row in worksheet.rows]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("name", SOURCES)
def test_a_copy_keeps_what_stood_around_the_cells(tmp_path, name, suffix):
    (tmp_path / name).write_text(SOURCES[name], encoding="utf-8")
    source, copy = read_worksheet(tmp_path / name), tmp_path / f"copy{suffix}"
    copy.write_bytes(make_copy(source, suffix, {}, {"code": "Cause code"}).content)
    assert meaning(source)[0] == FIRST_ROWS[name]
    assert meaning(read_worksheet(copy)) == meaning(source)
