"""Advice on an FMEA worksheet: its plan, its critical rows, and what still needs an estimate."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputWarning, Place, announce
from bbnrel.files.reading import FilePath, tracking
from bbnrel.files.writing import write_file
from bbnrel.options import option
from bbnrel.planning.advice import Advice
from bbnrel.results.columns import Columns, frame, only, take
from bbnrel.study.analyze import analyze
from bbnrel.study.priorities import Priorities
from bbnrel.study.register.building import register_of
from bbnrel.study.register.lines import ROWS_SHEET, Register
from bbnrel.study.register.reading import read_lines
from bbnrel.study.study import Study
from bbnrel.tables.editing.edits import Copy

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.fmea.worksheet import Worksheet

# The register gives a line to this many of the rows with no action, and to every critical one.
BARE_ROWS = 25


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
    register : Register
        A line for each action, and for each of the worst rows with none. Edit it, and give it
        as `actions`.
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

    @cached_property
    def register(self) -> Register:
        priorities = self.priorities
        bare = priorities.bare_rows
        is_worst = (np.arange(len(bare)) < BARE_ROWS) | priorities.untreated[bare]
        ranked = priorities.actions["name"][priorities.action_order].tolist()
        planned = set(self.plan.actions) if self.plan else set()
        return register_of(
            self.study.analysis,
            planned=[name for name in ranked if name in planned],
            order=[*ranked, *priorities.candidates["name"]],
            bare=priorities.rows["row"][bare[is_worst]].tolist(),
            sources=self.sources,
        )

    def write_back(self, path: FilePath) -> None:
        """Write a copy of the worksheet's file with the planned actions in its own cells.

        With no limit there is no plan, and the copy gets every action that helps.

        Parameters
        ----------
        path : str or path
            A name that ends in .xlsx, .xlsm or .csv.

        Raises
        ------
        InputError
            If no action is planned, or the path is an input or cannot be written.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.plan("fmea.xlsx", budget=5000).write_back("planned.xlsx")
        """
        copy = self.filled_form(Path(path).suffix.lower())
        write_file(path, copy.content, inputs=[source.name for source in self.sources])
        announce(copy.warnings)

    def filled_form(self, suffix: str) -> Copy:
        """The content of that copy, for a front end that writes or sends it."""
        from bbnrel.study.register.write_back import write_back

        names = self.action_table["name"][self.action_table["drop"] > 0].tolist()
        if self.plan:
            names = self.plan.actions
        return write_back(self.study.analysis.reach.lines, names, suffix)

    def _notebook_tables(self) -> dict[str, Columns]:
        shown = "row", "mode", "cause", "critical", "loss"
        left = take(self.priorities.rows, self.priorities.critical_left(self.plan))
        return super()._notebook_tables() | {
            "Critical rows left": only(left, *shown),
            "Candidates": only(self.priorities.candidates, "name", "rows", "critical", "at_most"),
            "Rows without action": only(self.priorities.rows_without_action, *shown),
        }


def _with_limited_columns(
    actions: FilePath | DataFrame | Register, names: tuple[str, ...]
) -> Register:
    if not isinstance(actions, Register):
        actions = read_lines(actions, names)
    return replace(actions, limited=names)


def plan_worksheet(
    worksheet: FilePath | DataFrame | Worksheet, *, limits: Mapping[str, float], **options: Any
) -> WorksheetAdvice:
    """The options are those of `analyze`."""
    with tracking():
        if limits and options["actions"] is not None:
            options["actions"] = _with_limited_columns(options["actions"], tuple(limits))
        # Suggested classes change no ranking.
        study = analyze(worksheet, suggest=False, **options)
    return advice_of(replace(study, request=replace(study.request, limits=limits)))


def advice_of(study: Study) -> WorksheetAdvice:
    """Find the plan that a study asks for. A front end may keep the study's analysis for more."""
    analysis, plan = study.analysis, study.requested_plan
    priorities = Priorities(analysis, safety_first=study.safety_first)
    warnings = study.warnings
    if ROWS_SHEET in analysis.sheets and len(analysis.sheets) > 1:
        mistaken = InputWarning(
            "This is an action register, and its tables are misread as a worksheet",
            Place(analysis.coded.worksheet.name),
            f"Plan the worksheet itself, and give this file as {option('actions')}",
        )
        announce([mistaken])
        warnings = (mistaken, *warnings)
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
