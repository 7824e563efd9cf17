"""A `Worksheet` that is given in place of a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bbnrel.errors import InputError, Place, gather, quote
from bbnrel.files.reading import track
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option


def taken_as_read(
    worksheet: Worksheet, reading: Mapping[str, object], keep: Sequence[str], *, unrated: bool
) -> Worksheet:
    """Its rows may have been edited, so its cells are never read again."""
    place = Place(worksheet.name)
    for name, value in reading.items():
        if value:
            problem = f"This worksheet has been read already, so {option(name)} cannot apply"
            raise InputError(problem, place, "Give that to read_worksheet, or give the file here")
    for name in keep:
        if not any(name in row.extra for row in worksheet.rows):
            problem = f"The column {quote(name)} was not kept when this worksheet was read"
            raise InputError(problem, place, f"Read it with keep=[{name!r}], or give the file here")
    if worksheet._book and worksheet._book.source:
        track(worksheet._book.source)
    rated = tuple(row for row in worksheet.rows if row.rated)
    if unrated or len(rated) == len(worksheet.rows) > 0:
        return worksheet
    if not rated:
        raise InputError("No row is rated", place, "Fill in severity and occurrence")
    left_out = [row.place for row in worksheet.rows if not row.rated]
    found = gather("A row that lacks a rating is left out", left_out)
    return replace(worksheet, rows=rated, warnings=(*worksheet.warnings, *found))
