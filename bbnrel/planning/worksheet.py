"""Advice on an FMEA worksheet: its plan, its critical rows, and what still needs an estimate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import announce
from bbnrel.files.reading import FilePath
from bbnrel.planning.advice import Advice
from bbnrel.results.columns import Columns, frame, only, take
from bbnrel.study.analyze import analyze
from bbnrel.study.priorities import Priorities
from bbnrel.study.study import Study

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WorksheetAdvice(Advice):
    """The `Advice` on a worksheet, which also says where to start while nothing has an estimate.

    Attributes
    ----------
    rows : DataFrame
        In the sheet's order, each with its `loss` and whether it is `critical`. Under another
        model, `loss` is the drop if the row were gone.
    candidates : DataFrame
        The recommended actions with no estimate: critical ones first, then by the loss that they
        touch, which is the most that they can remove (`at_most`).
    rows_without_action : DataFrame
        The rows that have no open action, in the same order.
    study : Study
        The whole analysis, for what-ifs, other budgets, the curve and the stability.

    Examples
    --------
    >>> import bbnrel
    >>> advice = bbnrel.plan("hose.csv", budget=5000)
    >>> advice.plan.critical_left
    ['4', '5']
    >>> advice.rows_without_action["row"].tolist()
    ['12', '6']
    """

    study: Study
    priorities: Priorities

    @cached_property
    def rows(self) -> DataFrame:
        return frame(self.priorities.rows)

    @cached_property
    def candidates(self) -> DataFrame:
        return frame(self.priorities.candidates)

    @cached_property
    def rows_without_action(self) -> DataFrame:
        return frame(self.priorities.rows_without_action)

    def _notebook_tables(self) -> dict[str, Columns]:
        shown = "row", "mode", "cause", "critical", "loss"
        left = take(self.priorities.rows, self.priorities.critical_left(self.plan))
        return super()._notebook_tables() | {
            "Critical rows left": only(left, *shown),
            "Candidates": only(self.priorities.candidates, "name", "rows", "critical", "at_most"),
            "Rows without action": only(self.priorities.rows_without_action, *shown),
        }


def plan_worksheet(
    worksheet: FilePath | DataFrame, *, limits: Mapping[str, float], **options: Any
) -> WorksheetAdvice:
    """The options are those of `analyze`."""
    # Suggested classes change no ranking.
    study = analyze(worksheet, suggest=False, **options)
    study = replace(study, request=replace(study.request, limits=limits))
    analysis, plan = study.analysis, study.requested_plan
    priorities = Priorities(analysis, safety_first=study.safety_first)
    warnings = study.warnings
    # With nothing to choose from, the candidates are the answer, and no figure is in doubt.
    if plan and (plan.actions or np.isfinite(analysis.actions["cost"]).any()):
        announce(plan.warnings)
        warnings += plan.warnings
    return WorksheetAdvice(
        title=analysis.title,
        objective=analysis.now.objective,
        before=analysis.now.figure,
        action_table=priorities.actions,
        plan=plan,
        sources=study.sources,
        warnings=warnings,
        study=study,
        priorities=priorities,
    )
