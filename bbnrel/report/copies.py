"""Reports whose workbook and CSV outputs are copies of the user's worksheet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from bbnrel.errors import InputWarning
from bbnrel.fmea.revise import SUFFIXES
from bbnrel.report.document import Report
from bbnrel.tables.editing.edits import Copy


def with_copies(report: Report, make: Callable[[str], Copy]) -> Report:
    """Offer what `make` gives for an extension. It is called once for each that is used."""
    copy = cache(make)

    def content(suffix: str) -> bytes:
        return copy(suffix).content

    def warnings(suffix: str) -> Sequence[InputWarning]:
        return copy(suffix).warnings

    return replace(
        report,
        exports={suffix: partial(content, suffix) for suffix in SUFFIXES},
        export_warnings={suffix: partial(warnings, suffix) for suffix in SUFFIXES},
    )
