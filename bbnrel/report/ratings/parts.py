"""What the views of the rating commands share: tables of records, and the worksheet's copy."""

from __future__ import annotations

from bbnrel.ratings.records import Records
from bbnrel.ratings.sheet import Revision
from bbnrel.report.document import Column, Kind, Report

FIGURE_SIZE = (7.0, 4.2)


def column(
    records: Records, header: str, key: str, kind: Kind = "number", *, terminal: bool = True
) -> Column:
    return Column(header, [record[key] for record in records], kind, terminal)


def counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def with_revision(report: Report, revision: Revision | None) -> Report:
    """With a worksheet, a workbook or CSV output is that worksheet's copy."""
    if revision is None:
        return report
    from bbnrel.report.copies import with_copies

    return with_copies(report, revision.copy)
