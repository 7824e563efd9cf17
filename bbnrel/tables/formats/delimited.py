"""CSV and its relatives: find the separator, and split the text into cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import cast

from bbnrel._progress import progress
from bbnrel.errors import InputError, InputWarning, Place
from bbnrel.tables.grid import PROGRESS_LINES, Cell, Grid, check_cells

# On a tie the earlier one wins: commas also stand in text and in numbers.
SEPARATORS = "\t;|,"
SAMPLE_CHARACTERS = 100_000
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MEND_QUOTE = 'Close the quotation mark, or write a mark that belongs to the text twice ("")'


def read_delimited(text: str, file: str) -> tuple[Grid, list[InputWarning]]:
    """Split text into a grid. A record is one line, even if a quoted cell has line breaks."""
    text = text.rstrip("\x1a").replace("\r\r\n", "\n")
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:SAMPLE_CHARACTERS])
    check_cells(text.count(separator) + max(text.count("\n"), text.count("\r")), Place(file))
    rows = _split(text, separator, file)
    if _is_wrapped(rows):
        return read_delimited("\n".join(map("".join, rows)), file)
    warnings = []
    if '"' in text and rows:
        warnings = _swallowed_lines(rows, separator, file)
    return Grid(file, "", cast("list[list[Cell]]", rows), separator=separator), warnings


def _find_separator(sample: str) -> str:
    """Choose the separator that splits the most lines into the same number of fields."""

    def merit(separator: str) -> tuple[float, int]:
        lines = io.StringIO(sample, newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in islice(filter(None, reader), 200) if len(row) > 1)
        if not widths:
            return 0, 0
        width, count = max(widths.items(), key=lambda item: item[1] * min(item[0], 4))
        # Lines cut short of their empty last fields still speak for their separator.
        return (count + widths.total()) * min(width, 4) ** 0.5, -SEPARATORS.index(separator)

    present = [separator for separator in SEPARATORS if separator in sample]
    return max(present, key=merit, default=",")


def _split(text: str, separator: str, file: str) -> list[list[str]]:
    # The line added at the end stays a line of its own unless a quotation mark is left open.
    content = io.BytesIO(f"{text}\n\x00".encode(errors="surrogatepass"))
    # A StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(content, "utf-8", "surrogatepass", newline="")
    rows: list[list[str]] = []
    try:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
        with progress("Opening the file", text.count("\n")) as advance:
            count = -1
            while count < len(rows):
                count = len(rows)
                rows.extend(islice(reader, PROGRESS_LINES))
                advance(len(rows) - count)
    except (csv.Error, ValueError):
        raise InputError(
            f"A cell is longer than the limit of {csv.field_size_limit():,} characters, "
            "perhaps because a quotation mark is left open",
            Place(file, line=len(rows) + 1),
            _MEND_QUOTE,
        ) from None
    last = rows.pop()
    if last != ["\x00"]:
        place = Place(file, line=len(rows) + 1, column=len(last) - 1)
        raise InputError("A quotation mark is opened and never closed", place, _MEND_QUOTE)
    return rows


def _is_wrapped(rows: list[list[str]]) -> bool:
    """Whether whole lines stand in column A, as Excel saves a CSV that it failed to split."""
    if any(len(row) > 1 for row in rows):
        return False
    lines = [row[0] for row in rows[:20] if row]
    return len(lines) > 1 and any(
        all(line.count(separator) > 1 for line in lines) for separator in SEPARATORS
    )


def _swallowed_lines(rows: list[list[str]], separator: str, file: str) -> list[InputWarning]:
    """Find a cell that holds whole lines of the table, between two stray quotation marks."""
    width = Counter(map(len, rows[:200])).most_common(1)[0][0]
    if width < 4:
        return []
    for line, row in enumerate(rows, 1):
        if "\n" not in "".join(row):
            continue
        for column, cell in enumerate(row):
            first, _, rest = cell.partition("\n")
            ends_a_line = rest and first.count(separator) == width - 1 - column
            if ends_a_line and cell.count(separator) >= width - 1:
                problem = "This cell seems to hold other lines of the table, which are not read"
                return [InputWarning(problem, Place(file, "", line, column), _MEND_QUOTE)]
    return []
