"""Make examples/fmea.xlsx from examples/fmea.csv: `python -m tests.fmea.example_form`."""

import csv
from pathlib import Path

from bbnrel.fmea.classifying.classifier_file import load_classifier
from bbnrel.fmea.template import COLUMNS, form

EXAMPLES = Path(__file__).parents[2] / "examples"
BLOCK = {
    "Product": "Welded steel frame (invented)",
    "Process": "Plate cutting to painting",
    "Prepared by": "Quality engineering",
    "Core team": "Production, maintenance, quality",
    "FMEA number": "EXAMPLE-01",
    "Revision": "A",
}
NOTE = (
    "Example data. The ratings of the nine rows of cause 3B are those of M. Kostina's thesis "
    "(2012). The other rows, all texts and all costs are invented, with RPNs that add up to the "
    "published total of each cause."
)


def example_workbook():
    absent = ("failure_class", "owner", "status")
    columns = {name: column for name, column in COLUMNS.items() if name not in absent}
    columns["code"] = columns["code"]._replace(width=9)
    with (EXAMPLES / "fmea.csv").open(encoding="utf-8", newline="") as stream:
        _, *lines = csv.reader(stream)
    records = [
        {
            name: int(text) if text.isdigit() else text
            for name, text in zip(columns, line, strict=True)
        }
        for line in lines
    ]
    return form(load_classifier(), records, columns=columns, block=BLOCK, note=NOTE)


if __name__ == "__main__":
    (EXAMPLES / "fmea.xlsx").write_bytes(example_workbook())
