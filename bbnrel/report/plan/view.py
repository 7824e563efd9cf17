"""The report of `bbnrel plan`, for each kind of model."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from bbnrel.planning.advice import Advice
from bbnrel.report.document import Report

if TYPE_CHECKING:
    from bbnrel.planning.systems.advice import SystemAdvice
    from bbnrel.planning.worksheet import WorksheetAdvice


def report(advice: Advice) -> Report:
    # By name, so that the report on one kind loads nothing of the other.
    if type(advice).__name__ == "SystemAdvice":
        from bbnrel.report.plan.system.view import system_report

        return system_report(cast("SystemAdvice", advice))
    from bbnrel.report.plan.worksheet.view import worksheet_report

    return worksheet_report(cast("WorksheetAdvice", advice))
