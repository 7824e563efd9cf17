"""The files that a page offers, which are those that the commands write."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath
from typing import Literal, NamedTuple

from bbnrel.errors import InputWarning
from bbnrel.options import Spelling, spelling
from bbnrel.report.document import Report
from bbnrel.report.saving import report_of
from bbnrel.web.mending import copy_suffix
from bbnrel.web.state import State

Kind = Literal["page", "workbook", "form", "marked", "review"]

_PLAN_FILES = {"page": ".html", "workbook": ".xlsx"}


class Download(NamedTuple):
    name: str
    content: bytes
    warnings: Sequence[InputWarning] = ()


def download(state: State, kind: Kind, as_flag: Spelling) -> Download:
    """A report is read far from the page and its controls, so it names the commands' flags."""
    stem = PurePath(state.record.opened).stem
    if kind in _PLAN_FILES:
        advice = state.advice()
        with spelling(as_flag):
            return _export(report_of(advice), f"{stem}-plan", _PLAN_FILES[kind])
    if kind == "review":
        from bbnrel.report.writers.html import to_page

        return Download(f"{stem}-review.html", to_page(report_of(state.review())))
    suffix = copy_suffix(state.book())
    if kind == "form":
        return Download(f"{stem}-planned{suffix}", *state.advice().filled_form(suffix))
    # A CSV file cannot hold marks.
    suffix = suffix.replace(".csv", ".xlsx")
    return Download(f"{stem}-marked{suffix}", *state.audit().worksheet_copy(suffix))


def _export(report: Report, stem: str, suffix: str) -> Download:
    content = report.exports[suffix]()
    return Download(stem + suffix, content, report.export_warnings.get(suffix, tuple)())
