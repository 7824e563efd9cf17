"""The page on which one rater ranks the failure modes."""

from __future__ import annotations

from pathlib import PureWindowsPath

from bbnrel.ratings.panels.form import Form
from bbnrel.report.document import Column, Report, ReportTable
from bbnrel.report.formats import clean

_DETAIL_LENGTH = 400
_QUESTIONS = {
    "severity": {
        "question": "Severity: how bad is the effect, if the failure happens?",
        "most": "The worst effect imaginable",
        "least": "No effect at all",
        "worst": "The worst do the most harm.",
        "details": ["Step", "Effect", "Cause"],
    },
    "occurrence": {
        "question": "Occurrence: how often does the cause arise?",
        "most": "As often as can be imagined",
        "least": "Never",
        "worst": "The worst happen most often.",
        "details": ["Step", "Cause"],
    },
    "detection": {
        "question": "Detection: how likely is the failure to slip past the controls?",
        "most": "Never caught",
        "least": "Always caught",
        "worst": "The worst are the hardest to catch.",
        "details": ["Step", "Cause", "Controls"],
    },
}


def _page(form: Form) -> bytes:
    from bbnrel.report.writers.html import render

    # The sheet's present ratings stay off the page: they would sway the rater.
    modes = [
        {
            "name": name,
            "details": {
                label: clean(getattr(row, label.lower()))[:_DETAIL_LENGTH]
                for label in ("Step", "Effect", "Cause", "Controls")
            },
        }
        for name, row in form.modes.items()
    ]
    factors = [
        {"name": name, "title": name.capitalize(), **_QUESTIONS[name]} for name in form.factors
    ]
    # The form is mailed, so it names the file without its folders.
    name = PureWindowsPath(form.worksheet).name
    return render("panel_form.html", worksheet=name, data={"modes": modes, "factors": factors})


def report(form: Form) -> Report:
    """The form is the report's HTML page."""
    names = list(form.modes)
    factors = "S, O and D"
    if len(form.factors) == 1:
        factors = form.factors[0]
    return Report(
        title="Rater's form",
        answer=(f"The form lists {len(names):,} failure modes, to be ranked by {factors}.",),
        data=lambda: {"modes": [{"name": name} for name in names], "factors": form.factors},
        tables=(ReportTable("modes", "Failure modes", (Column("Failure mode", names),), lines=0),),
        notes=(
            "Mail it to each rater, and merge the files that come back:",
            "bbnrel panel answers-*.csv --worksheet WORKSHEET -o rated.xlsx",
        ),
        warnings=form.warnings,
        exports={".html": lambda: _page(form)},
    )
