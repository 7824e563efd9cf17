"""The tables of classes, causes and rows, each with its potential: the drop if it were gone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Literal

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, Mask
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.classifying.coding import Code, text_key
from bbnrel.fmea.critical import is_critical, priority_of, severe_from
from bbnrel.fmea.worksheet import Ratings
from bbnrel.process.model import Process, present_ratings, rating_array, rpn
from bbnrel.ratings.evidence.criticality import criticality_band
from bbnrel.results.columns import Columns, descending, objects, take, whole

OrderBy = Literal["sheet", "potential", "rpn", "s", "sxo", "sxd", "s-o-d", "ap"]


def class_table(process: Process) -> Columns:
    gains = process.by_class.sum(process.cause_gains)
    table = {
        "code": objects(group.code for group in process.classes),
        "name": objects(group.name for group in process.classes),
        "probability": process.class_probabilities,
        "rpn": whole(process.by_class.sum(process.by_cause.sum(rpn(process.ratings)))),
        "causes": np.bincount(process.class_of),
        "potential": process.drop(gains),
        "suggested": np.bincount(process.class_of, process.suggested) > 0,
    }
    return take(table, descending(gains))


def cause_table(process: Process) -> Columns:
    table = {
        "code": objects(cause.code for cause in process.causes),
        "name": objects(cause.name for cause in process.causes),
        "class_code": objects(process.classes[index].code for index in process.class_of),
        "suggested": process.suggested,
        "rows": np.bincount(process.cause_of),
        "rpn": whole(process.by_cause.sum(rpn(process.ratings))),
        "share": process.shares,
        "probability": process.priors,
        "link": process.links,
        "potential": process.drop(process.cause_gains),
    }
    return take(table, descending(process.cause_gains))


def row_potentials(process: Process) -> Floats:
    gains = process.terms.gain(process.term_of, process.weights * process.risk)
    return process.drop(gains)


def critical_rows(process: Process) -> Mask:
    """The rows that are flagged as they are now, or are marked as a special characteristic."""
    scales = process.scales
    return np.array([is_critical(row, present_ratings(row), scales) for row in process.rows], bool)


def row_table(process: Process, classifier: Classifier) -> Columns:
    """The rows in the sheet's order. Columns that end in `_now` take done actions into account."""
    rows, codes = process.rows, process.codes
    present = [present_ratings(row) for row in rows]
    now, first_rpn = rating_array(present), rpn(process.ratings)

    @cache
    def priority(ratings: Ratings) -> str | None:
        return priority_of(ratings, process.scales)

    @cache
    def band(ratings: Ratings) -> str | None:
        if priority(ratings) is None:
            return None
        return criticality_band(ratings.rpn)

    priority_now = objects(map(priority, present))
    flagged = (now[:, 0] >= severe_from(process.scales)) | (priority_now == "H")
    actions = [row.action if text_key(row.action) else "" for row in rows]
    table = {
        "row": objects(row.id for row in rows),
        "step": objects(row.step for row in rows),
        "location": objects(row.location for row in rows),
        "mode": objects(row.mode for row in rows),
        "effect": objects(row.effect for row in rows),
        "cause": objects(row.cause for row in rows),
        **{name: whole(process.ratings[:, at]) for at, name in enumerate(Ratings._fields)},
        "rpn": whole(first_rpn),
        "action_priority": objects(priority(row.ratings) for row in rows),
        "criticality": objects(band(row.ratings) for row in rows),
        "class_code": objects(code.class_code for code in codes),
        "cause_code": objects(code.cause_code for code in codes),
        "suggested": np.array([code.suggested for code in codes], bool),
        "potential": row_potentials(process),
        "rpn_rank": np.searchsorted(np.sort(-rpn(now)), -rpn(now)) + 1,
        "flagged": flagged,
        "action": objects(actions),
        "done": np.array([row.done for row in rows], bool),
        "ideas": objects(_ideas(classifier, codes, actions)),
        **{f"{name}_now": whole(now[:, at]) for at, name in enumerate(Ratings._fields)},
        "rpn_now": whole(rpn(now)),
        "action_priority_now": priority_now,
        "critical": flagged | np.array([bool(row.special) for row in rows], bool),
    }
    if process.loss_measure:
        table["loss"] = process.risk
    return table


def _ideas(
    classifier: Classifier, codes: Sequence[Code], actions: Sequence[str]
) -> Iterator[list[str]]:
    """Typical actions for each row that has none. A suggested code is too unsure to lead to any."""
    typical = {cause.code: cause.actions for cause in classifier.causes}
    for code, action in zip(codes, actions, strict=True):
        if code.coded and not action:
            yield list(typical.get(code.cause_code, ()))
        else:
            yield []


def row_order(rows: Columns, process: Process, order_by: OrderBy) -> Indices:
    """Order the table of rows, worst first, by their ratings as they are now."""
    severity, occurrence, detection = (rows[f"{name}_now"] for name in Ratings._fields)
    detection = np.nan_to_num(detection, nan=1)
    if order_by == "sheet":
        return np.arange(len(severity))
    if order_by == "potential":
        cause_rank = np.argsort(descending(process.cause_gains))
        return descending(-cause_rank[process.cause_of], rows["potential"])
    priority = rows["action_priority_now"]
    keys = {
        "rpn": (),
        "s": (severity,),
        "sxo": (severity * occurrence,),
        "sxd": (severity * detection,),
        "s-o-d": (severity, occurrence, detection),
        "ap": (priority == "H", priority == "M"),
    }
    return descending(*keys[order_by], rows["rpn_now"])
