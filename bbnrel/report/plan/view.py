"""The report of `bbnrel plan`, for each kind of model."""

from __future__ import annotations

from bbnrel.planning.advice import Advice
from bbnrel.report.document import Report


def report(advice: Advice) -> Report:
    from bbnrel.planning.worksheet import WorksheetAdvice
    from bbnrel.report.plan.worksheet.view import worksheet_report

    assert isinstance(advice, WorksheetAdvice)
    return worksheet_report(advice)
