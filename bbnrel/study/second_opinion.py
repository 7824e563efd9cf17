"""Where the loss model would start, if a study under another model starts elsewhere."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from bbnrel.decision.arrays import TIE, Indices
from bbnrel.process.model import rpn
from bbnrel.results.columns import descending
from bbnrel.study.analysis import Analysis
from bbnrel.study.priorities import Priorities


class Opinion(NamedTuple):
    """The `action` or `row` that `plan` would start with; neither if it agrees with the study.

    `why` says what makes that row critical. `pooled_rows` counts the rows with one cause text,
    where the study's leader owes its place to them.
    """

    action: str = ""
    row: str = ""
    why: str = ""
    pooled_rows: int = 0


def second_opinion(analysis: Analysis) -> Opinion:
    if analysis.now.loss_measure:
        return Opinion()
    leading = _leading_rows(analysis)
    opinion = Opinion(pooled_rows=_pooled_rows(analysis, leading))
    priorities = Priorities(analysis.by_loss)
    if priorities.first_action is not None:
        name = priorities.actions["name"][priorities.first_action]
        if name == analysis.best_action:
            return opinion
        return opinion._replace(action=name)
    first = priorities.row_order[0]
    if first in leading:
        return opinion
    return opinion._replace(row=priorities.rows["row"][first], why=priorities.rows["why"][first])


def _leading_rows(analysis: Analysis) -> Indices:
    """The rows of the study's first action, or else the one that it says to start at."""
    effects, process = analysis.effects, analysis.now
    if analysis.best_action:
        return effects.row[effects.by_action.members(analysis.actions["index"][0])]
    members = process.by_cause.members(descending(process.cause_gains)[0])
    return members[descending(analysis.sheet_rows["potential"][members])[:1]]


def _pooled_rows(analysis: Analysis, leading: Indices) -> int:
    """The size of the leader's uncoded cause, if it would not lead with each row a cause."""
    effects, process = analysis.effects, analysis.now
    if not process.relative:
        return 0
    coded = np.array([code.coded for code in process.codes])
    sizes = np.where(coded, 1, np.bincount(process.cause_of)[process.cause_of])
    if sizes[leading].max() < 2:
        return 0
    # Alone, an uncoded row's link is its own share of the RPN.
    links = np.where(
        coded, process.links[process.cause_of], rpn(process.ratings) / process.rpn_total
    )
    weights = process.risk * links
    if analysis.best_action and analysis.rank_by != "drop":
        return 0
    if analysis.best_action:
        merits = effects.by_action.sum(weights[effects.row] * (1 - effects.residual))
        own = merits[analysis.actions["index"][0]]
    else:
        by_cause = process.by_cause.sum(weights)[process.cause_of]
        merits = np.where(coded, by_cause, weights)
        own = merits[leading].max()
    if own >= merits.max() * (1 - TIE):
        return 0
    return int(sizes[leading].max())
