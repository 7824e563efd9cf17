"""A worksheet as three layers, cause → class → process, under the share or occurrence model.

Both models come to one form: the process's hazard is a sum over independent *terms*, and a
term's probability is a weighted sum of its rows' risks. In the share model a term is a cause,
weighted by its link; in the occurrence model it is a single row.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices, Mask, hazard, probability, ratio
from bbnrel.fmea.classifying.coding import Code
from bbnrel.fmea.worksheet import Ratings, Row
from bbnrel.process.tables import RatingTables

Model = Literal["share", "occurrence"]


class Part(NamedTuple):
    """A cause or a class."""

    code: str
    name: str


def rating_array(ratings: Sequence[Ratings]) -> Floats:
    """S, O and D as columns, with NaN for a detection that the sheet lacks."""
    return np.array(ratings, float).reshape(-1, 3)


def rpn(ratings: Floats) -> Floats:
    return np.asarray(np.nanprod(ratings, axis=-1))


def rated(
    ratings: Floats, tables: RatingTables | None, rates: Floats | None = None
) -> tuple[Floats, Floats]:
    """The rows' risk (RPN, or p · escape), and the part of it that is occurrence (RPN, or p)."""
    if tables is None:
        return (rpn(ratings),) * 2
    occurs = tables.occurrence.probability(ratings[..., 1])
    if rates is not None:
        occurs = np.where(np.isnan(rates), occurs, rates)
    detection = ratings[..., 2]
    escape = np.where(np.isnan(detection), 1, tables.escape.probability(np.nan_to_num(detection)))
    return occurs * escape, occurs


@dataclass(frozen=True, eq=False)
class Process:
    """Rows, causes and classes, with the probabilities that follow from the rows' risks.

    `ratings` and `rates` are as first given, and fix `shares`. `risk` and `occurs` are each row's
    present state. Arrays may carry a leading axis of draws. `tables` is None in the share model.
    """

    rows: tuple[Row, ...]
    codes: tuple[Code, ...]
    causes: tuple[Part, ...]
    classes: tuple[Part, ...]
    by_cause: Groups
    by_class: Groups
    terms: Groups
    scale: tuple[int, int]
    tables: RatingTables | None
    ratings: Floats
    rates: Floats
    shares: Floats
    rpn_total: Floats
    risk: Floats
    occurs: Floats

    @property
    def model(self) -> Model:
        return "share" if self.tables is None else "occurrence"

    @property
    def cause_of(self) -> Indices:
        """Each row's index in `causes`."""
        return self.by_cause.of

    @property
    def class_of(self) -> Indices:
        """Each cause's index in `classes`."""
        return self.by_class.of

    @cached_property
    def suggested(self) -> Mask:
        """Whether each cause's class is only a suggestion."""
        return np.bincount(self.cause_of, [code.suggested for code in self.codes]) > 0

    def scaled(self, kept: Floats, occurs: Floats) -> Process:
        """The rows' risk and occurrence times these factors; the total RPN and links stay."""
        return replace(self, risk=self.risk * kept, occurs=self.occurs * occurs)

    def rerated(self, ratings: Floats) -> Process:
        """A new baseline, with its own total RPN and links."""
        state = _baseline(ratings, self.rates, self.tables, self.by_cause)
        return replace(self, ratings=ratings, **state)  # type: ignore[arg-type]

    @cached_property
    def weights(self) -> Floats:
        """What a unit of each row's risk adds to its term's probability."""
        if self.tables is not None:
            return np.ones(len(self.rows))
        return self.shares[..., self.cause_of] / self.rpn_total

    @cached_property
    def ceilings(self) -> Floats:
        """The most that each term can be: its probability when the cause is sure to occur."""
        return self.shares if self.tables is None else np.ones(len(self.rows))

    @cached_property
    def loads(self) -> Floats:
        """Each term's probability, before its ceiling."""
        if self.tables is not None:
            return self.risk
        return self.shares * (self.by_cause.sum(self.risk) / self.rpn_total)

    def gain(self, terms: Indices, relief: Floats) -> Floats:
        """The hazard saved when the loads of these terms, each alone, fall by `relief`."""
        load, ceiling = self.loads[..., terms], self.ceilings[..., terms]
        after = np.clip(load - relief, 0, ceiling)
        return hazard(np.minimum(load, ceiling)) - hazard(after)

    @cached_property
    def cause_hazards(self) -> Floats:
        each = hazard(np.minimum(self.loads, self.ceilings))
        return each if self.tables is None else self.by_cause.sum(each)

    @cached_property
    def hazard(self) -> Floats:
        return np.asarray(self.cause_hazards.sum(axis=-1))

    def presence(self, risk: Floats, occurs: Floats) -> Floats:
        """What rows in this state add to their cause; `prior` makes a probability of the sum."""
        return risk / self.rpn_total if self.tables is None else hazard(np.maximum(occurs, risk))

    def prior(self, presence: Floats) -> Floats:
        return np.clip(presence, 0, 1) if self.tables is None else probability(presence)

    @cached_property
    def priors(self) -> Floats:
        """The probability of each cause."""
        return self.prior(self.by_cause.sum(self.presence(self.risk, self.occurs)))

    @cached_property
    def links(self) -> Floats:
        """The chance that each cause, once present, fails its class."""
        if self.tables is None:
            return self.shares
        return np.minimum(ratio(probability(self.cause_hazards), self.priors, 0.0), 1)

    @cached_property
    def class_probabilities(self) -> Floats:
        return probability(self.by_class.sum(self.cause_hazards))

    @property
    def top_probability(self) -> float:
        return float(probability(self.hazard))


def build_process(
    rows: Sequence[Row],
    codes: Sequence[Code],
    *,
    scale: tuple[int, int] = (1, 10),
    tables: RatingTables | None = None,
) -> Process:
    """Prune the classifier to the causes that have rows. `tables` selects the occurrence model."""
    first = {code.cause_code: code for code in reversed(codes)}
    causes = sorted(first.values(), key=lambda code: _natural(code.cause_code))
    names = {code.class_code: code.class_name for code in causes}
    classes = sorted(names, key=_natural)
    cause_index = {code.cause_code: index for index, code in enumerate(causes)}
    class_index = {code: index for index, code in enumerate(classes)}
    by_cause = Groups([cause_index[code.cause_code] for code in codes])
    ratings = rating_array([row.ratings for row in rows])
    rates = np.array([row.rate for row in rows], float)
    return Process(
        rows=tuple(rows),
        codes=tuple(codes),
        causes=tuple(Part(code.cause_code, code.cause_name) for code in causes),
        classes=tuple(Part(code, names[code]) for code in classes),
        by_cause=by_cause,
        by_class=Groups([class_index[code.class_code] for code in causes]),
        terms=by_cause if tables is None else Groups(np.arange(len(rows))),
        scale=scale,
        tables=tables,
        ratings=ratings,
        rates=rates,
        **_baseline(ratings, rates, tables, by_cause),
    )


def _baseline(
    ratings: Floats, rates: Floats, tables: RatingTables | None, by_cause: Groups
) -> dict[str, Floats]:
    by_rpn = by_cause.sum(rpn(ratings))
    total = by_rpn.sum(axis=-1, keepdims=True)
    # On a scale that starts at 0 every RPN can be 0; then every share is.
    total = np.where(total > 0, total, 1.0)
    risk, occurs = rated(ratings, tables, rates)
    return {"shares": by_rpn / total, "rpn_total": total, "risk": risk, "occurs": occurs}


def _natural(code: str) -> tuple[str, int, str, str]:
    """Sort U2 before U10, and 2A before 10A."""
    stem = code.rstrip("0123456789")
    digits = len(code) - len(code.lstrip("0123456789"))
    return (" " if digits else stem, digits or len(code), stem, code)


def factors(before: Floats, after: Floats, tables: RatingTables | None) -> tuple[Floats, Floats]:
    """What revised ratings leave of a row's risk, and of its occurrence."""
    (risk, occurs), (new_risk, new_occurs) = rated(before, tables), rated(after, tables)
    return ratio(new_risk, risk, 1.0), ratio(new_occurs, occurs, 1.0)


def present_ratings(row: Row) -> Ratings:
    """A row's ratings as they are now: the revised ones once its action is done."""
    return row.revised if row.done and row.revised else row.ratings


def as_it_is_now(process: Process) -> Process:
    """A process as first rated, with the worksheet's done actions applied to their rows."""
    now = rating_array([present_ratings(row) for row in process.rows])
    return process.scaled(*factors(process.ratings, now, process.tables))
