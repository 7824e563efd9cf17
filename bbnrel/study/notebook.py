"""How a study shows itself in a notebook."""

from __future__ import annotations

from collections.abc import Sequence

from bbnrel.errors import InputWarning, quote
from bbnrel.results.columns import only, take
from bbnrel.results.notebook import notebook_view
from bbnrel.study.analysis import Analysis


def study_view(analysis: Analysis, warnings: Sequence[InputWarning]) -> str:
    lead = f"The process fails with probability {analysis.now.top_probability:.4g}."
    after = "top_after"
    if analysis.now.loss_measure:
        lead, after = f"The expected loss is {analysis.now.figure:.5g}.", "loss_after"
    if name := analysis.best_action:
        lead += f" Do first: {quote(name)}."
    else:
        lead += f" Start with the cause {quote(analysis.causes['name'][0])}."
    rows = analysis.sheet_rows
    flagged = take(rows, rows["flagged"])
    tables = {
        "Actions": only(analysis.actions, "name", "efficiency", "cost", after, "drop"),
        "Causes": only(analysis.causes, "code", "name", "class_code", "suggested", "potential"),
        "Flagged rows": only(flagged, "row", "mode", "severity_now", "rpn_now", "action"),
    }
    return notebook_view(lead, analysis.meaning, tables, warnings)
