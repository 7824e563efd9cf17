import csv

import openpyxl
import pytest

HEADER = "Step,Failure mode,Effect,Cause,Severity,Occurrence,Detection,Recommended action"
# Invented. The rows are named by their lines, 2 to 7.
BARE = (
    "Filling,Bottle underfilled,Customer complaint,Nozzle is clogged,5,6,4,Flush the nozzles daily",
    "Filling,Foam spills over,Sticky label,Nozzle is clogged,3,2,4,flush the nozzles daily.",
    "Capping,Cap sits askew,Product spoils,Chuck is worn,8,4,6,Fit a camera",
    "Capping,Glass splinter,Consumer is injured,Torque is too high,10,3,7,",
    "Labelling,Wrong label,Recall,Old roll left in the machine,7,3,5,Scan each roll",
    "Packing,Carton tears,Repacking,Glue is cold,2,5,3,",
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def rows():
    return list(BARE)


@pytest.fixture
def write(folder):
    def write(lines, name="fmea.csv", header=HEADER):
        (folder / name).write_text("\n".join([header, *lines]) + "\n", encoding="utf-8")
        return name

    return write


class Book:
    """A register in the hands of its user, who sees only cells."""

    def __init__(self, path):
        self.path = path
        self.book = openpyxl.load_workbook(path)
        self.sheet = self.book.worksheets[0]

    @property
    def lines(self):
        headers, *lines = self.sheet.values
        return [dict(zip(headers, line, strict=True)) for line in lines if any(line)]

    def line(self, rows):
        (found,) = (line for line in self.lines if line["Rows"] == rows)
        return found

    def fill(self, rows, **cells):
        """Type on the line for these rows, or else on a new one. New_S stands for "New S"."""
        named = [line["Rows"] for line in self.lines]
        number = len(named) + 2
        if rows in named:
            number = named.index(rows) + 2
        for name, value in ({"Rows": rows} | cells).items():
            headers = [cell.value for cell in self.sheet[1]]
            header = name.replace("_", " ")
            if header not in headers:
                headers.append(header)
                self.sheet.cell(1, len(headers), header)
            self.sheet.cell(number, headers.index(header) + 1).value = value
        self.book.save(self.path)
        return self

    def save_as_csv(self, path):
        with open(path, "w", encoding="utf-8", newline="") as file:  # noqa: PTH123
            csv.writer(file).writerows(self.sheet.values)
        return path


@pytest.fixture
def opened():
    return Book


@pytest.fixture
def register(run, write, rows):
    assert run("plan", write(rows), "-o", "actions.xlsx").status == 0
    return Book("actions.xlsx")


@pytest.fixture
def hose(run, examples, write):
    """The register of a worksheet that has costs, ratings, owners and dates of its own."""
    header, *lines = (examples / "hose.csv").read_text("utf-8").splitlines()
    assert run("plan", write(lines, "hose.csv", header), "-o", "hose.xlsx").status == 0
    return Book("hose.xlsx")
