"""A row's expected loss, as an index or in money."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bbnrel.decision.arrays import Floats
from bbnrel.errors import InputError, InputWarning, Place, check_range, listing
from bbnrel.files.reading import FilePath
from bbnrel.fmea.worksheet import Ratings, Row, Scales, Worksheet
from bbnrel.options import option
from bbnrel.process.tables import RatingTables, load_tables

# Beyond this, sums of losses would overflow.
_LARGEST = 1e100


@dataclass(frozen=True)
class LossMeasure:
    """How ratings become a loss. Figures compare only where their measure is the same.

    In money, a failure costs what its row says, or else what the tables' `harm` gives for its
    severity, or else `failure_cost`. The loss is per unit, or a year's with a `volume`.
    """

    tables: RatingTables
    in_money: bool = False
    failure_cost: float | None = None
    volume: float | None = None

    @classmethod
    def index(cls, scales: Scales, rating_tables: FilePath | None = None) -> Self:
        """The index on these scales, whatever costs there are."""
        return cls(load_tables(rating_tables, scale=scales, stretch=True))

    @classmethod
    def of(
        cls,
        worksheet: Worksheet,
        *,
        rating_tables: FilePath | None = None,
        failure_cost: float | None = None,
        volume: float | None = None,
    ) -> Self:
        """Money where the worksheet's failures have costs, and else the index."""
        check_range("The volume", volume, _LARGEST)
        check_range("The cost of a failure", failure_cost, _LARGEST)
        tables = load_tables(rating_tables, scale=worksheet.scales, stretch=True)
        uncosted = [row for row in worksheet.rows if row.failure_cost is None]
        has_fallback = tables.harm is not None or failure_cost is not None
        in_money = has_fallback or len(uncosted) < len(worksheet.rows)
        if len(uncosted) < len(worksheet.rows):
            worksheet.check_costs()
        if volume is not None and not in_money:
            raise InputError(
                "A year's loss needs the cost of a failure",
                mend=f'Add a column "Cost of failure" or {option("failure_cost")}, '
                f"or drop {option('volume')}",
            )
        if in_money and uncosted and not has_fallback:
            names = listing([row.id for row in uncosted])
            lead = "Row {} has" if len(uncosted) == 1 else "Rows {} have"
            raise InputError(
                f"{lead.format(names)} no cost of failure, though other rows have one",
                worksheet.cell(uncosted[0], "failure_cost"),
                f"Fill it in, give a cost for the rest with {option('failure_cost')}, or go back "
                f"to the index with {option('columns', {'failure_cost': 'none'})}",
            )
        for row in worksheet.rows:
            if not 0 <= (row.failure_cost or 0) <= _LARGEST:
                problem = f"The cost of a failure cannot be {row.failure_cost:g}"
                raise InputError(problem, worksheet.cell(row, "failure_cost"), "Correct it")
        return cls(tables, in_money, failure_cost, volume)

    def of_rows(self, rows: Sequence[Row], ratings: Sequence[Ratings] | None = None) -> Floats:
        """Each row's loss at its first ratings, or at these others.

        A measured rate moves as the occurrence rating does.
        """
        first = np.array([row.ratings for row in rows], float).reshape(-1, 3)
        costs = np.array([row.failure_cost for row in rows], float)
        rates = np.array([row.rate for row in rows], float)
        if ratings is None:
            return self.losses(first, rates, costs)
        other = np.array(ratings, float).reshape(-1, 3)
        measured, rated = self.losses(first, rates, costs), self.losses(first, None, costs)
        correction = np.divide(measured, rated, out=np.ones(len(rows)), where=rated > 0)
        return self.losses(other, None, costs) * correction

    def losses(self, ratings: Floats, rates: Floats | None, costs: Floats) -> Floats:
        """The loss for S, O and D on the last axis. NaN stands for no rate, cost or detection."""
        if not self.in_money:
            return self._index(ratings, rates)
        escaping, _ = self.tables.chances(ratings, rates)
        fallback: Floats | float = self.failure_cost or 0.0
        if self.tables.harm:
            fallback = self.tables.harm.probability(ratings[..., 0])
        per_unit: Floats = escaping * np.where(np.isnan(costs), fallback, costs)
        if self.volume is None:
            return per_unit
        return per_unit * self.volume

    def _index(self, ratings: Floats, rates: Floats | None) -> Floats:
        factors = self.tables.index
        severity, occurrence, detection = np.moveaxis(ratings, -1, 0)
        if self.tables.occurrence_is_chance:
            occurrence = self._ratings_of(occurrence)
        if rates is not None and not np.isnan(rates).all():
            occurrence = np.where(np.isnan(rates), occurrence, self._ratings_of(rates))
        missed = np.interp(detection, factors.detection.ratings, factors.detection.probabilities)
        harm = factors.severity.probability(severity)
        frequency = factors.occurrence.probability(occurrence)
        return np.asarray(harm * frequency * np.where(np.isnan(detection), 1.0, missed))

    def _ratings_of(self, rates: Floats) -> Floats:
        """The fractional occurrence ratings that the table gives these rates."""
        distinct, of = np.unique(np.nan_to_num(rates), return_inverse=True)
        ratings = np.array([self.tables.occurrence.rating(rate) for rate in distinct.tolist()])
        return ratings[of].reshape(rates.shape)

    @property
    def unit(self) -> str:
        """What follows an amount of loss: "a year", "a unit", or nothing for the index."""
        if not self.in_money:
            return ""
        if self.volume is None:
            return "a unit"
        return "a year"

    def warnings(self, place: Place) -> Iterator[InputWarning]:
        if self.in_money and self.tables.stretched:
            yield InputWarning(
                "The ratings are stretched to the tables' scale of 1-10, so only the ratios of "
                "the amounts count",
                place,
                f"Give tables for your scale with {option('rating_tables', 'FILE')}",
            )
