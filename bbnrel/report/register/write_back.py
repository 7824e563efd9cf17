"""The copy of the user's form, as a further file of a plan's report."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from bbnrel.errors import InputError, Place
from bbnrel.options import option
from bbnrel.planning.advice import Advice
from bbnrel.planning.worksheet import WorksheetAdvice
from bbnrel.report.document import Report


def with_write_back(report: Report, advice: Advice, path: str) -> Report:
    if not isinstance(advice, WorksheetAdvice):
        problem = f"{option('write_back')} fills in an FMEA form, and this model is none"
        raise InputError(problem, Place(advice.title), "Leave it out")
    copy = advice.filled_form(Path(path).suffix.lower())
    notes = report.notes
    if advice.plan is None:
        notes += ("No limit was given, so the copy has every action that helps.",)
    warnings = (*report.warnings, *copy.warnings)
    return replace(report, files={path: copy.content}, notes=notes, warnings=warnings)
