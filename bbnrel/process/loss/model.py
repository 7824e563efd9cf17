"""The loss model. A row's risk is its expected loss, and the objective is their plain sum.

Beside its loss a row keeps its chances under the occurrence model, which give the probabilities.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices, probability
from bbnrel.decision.terms import SumTerms
from bbnrel.errors import InputWarning, Place, quote
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.options import option
from bbnrel.process.chains import closed_form
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.model import ModelOptions, Process
from bbnrel.process.occurrence import OccurrenceProcess
from bbnrel.process.tables import RatingTables


class _Rows:
    """What follows from the rows alone, found once for all states of a process."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self._rows = rows
        self.failure_costs = np.array([row.failure_cost for row in rows], float)

    @cached_property
    def chain_causes(self) -> Groups:
        return closed_form.chain_causes(self._rows)


@dataclass(frozen=True, eq=False)
class LossProcess(Process):
    """`escapes` is each row's chance per unit of a failure that escapes the controls."""

    model = "loss"
    relative = False
    risk_name = "expected loss"
    objective = "expected loss"

    tables: RatingTables
    measure: LossMeasure
    escapes: Floats = field(default_factory=lambda: np.empty(0))
    shared: _Rows = field(default_factory=lambda: _Rows(()))

    @classmethod
    def basis(cls, worksheet: Worksheet, options: ModelOptions) -> dict[str, Any]:
        measure = LossMeasure.of(worksheet, **options._asdict())
        return {"tables": measure.tables, "measure": measure}

    def prepared(self) -> Self:
        return replace(self, shared=_Rows(self.rows))

    @property
    def loss_measure(self) -> LossMeasure:
        return self.measure

    @property
    def meaning(self) -> str:
        if not self.measure.in_money:
            return "Loss is an index: it doubles with each point of severity or of occurrence."
        name = quote(self.tables.name)
        return f"Loss is what failures cost {self.measure.unit}, by the {name} rating tables."

    @property
    def assumption(self) -> str:
        if self.measure.in_money:
            return (
                "Loss model: a row's loss is its chance per unit, times the chance that it escapes "
                "the controls, times the cost of its failure. The rating tables are assumptions: "
                f"replace them with {option('rating_tables')}."
            )
        return (
            "Loss model: a row's loss is 2^(S - 1) × 2^(O - 1) × D / 10, with its ratings "
            "stretched to 1-10, and the rows add up. The index orders risks; it is no scrap rate. "
            f"Its factors are assumptions: replace them with {option('rating_tables')}."
        )

    @property
    def notes(self) -> Iterator[str]:
        no_row_has_cost = np.isnan(self.shared.failure_costs).all()
        if self.measure.in_money and no_row_has_cost and not self.tables.harm:
            yield "One cost for all failures takes severity out of the ranking."

    def warnings(self, place: Place) -> Iterator[InputWarning]:
        return self.measure.warnings(place)

    @property
    def state(self) -> tuple[Floats, ...]:
        return self.risk, self.occurs, self.escapes

    def in_state(self, *state: Floats) -> Self:
        risk, occurs, escapes = state
        return replace(self, risk=risk, occurs=occurs, escapes=escapes)

    def rated(
        self, ratings: Floats, rates: Floats | None = None, rows: Indices | None = None
    ) -> tuple[Floats, ...]:
        costs = self.shared.failure_costs
        if rows is not None:
            costs = costs[rows]
        escapes, occurs = self.tables.chances(ratings, rates)
        return self.measure.losses(ratings, rates, costs), occurs, escapes

    @cached_property
    def term_of(self) -> Indices:
        return np.arange(len(self.rows))

    @cached_property
    def weights(self) -> Floats:
        return np.ones(len(self.rows))

    def terms_at(self, risk: Floats) -> SumTerms:
        return SumTerms(risk)

    @property
    def cause_gains(self) -> Floats:
        return self.cause_risks

    @cached_property
    def in_probabilities(self) -> OccurrenceProcess:
        parts = {part.name: getattr(self, part.name) for part in fields(OccurrenceProcess)}
        parts["risk"] = self.escapes
        return OccurrenceProcess(**parts)

    @property
    def cause_hazards(self) -> Floats:
        return self.in_probabilities.cause_hazards

    def presence(self, *state: Floats) -> Floats:
        _, occurs, escapes = state
        return self.in_probabilities.presence(escapes, occurs)

    def prior(self, presence: Floats) -> Floats:
        return self.in_probabilities.prior(presence)

    @property
    def links(self) -> Floats:
        return self.in_probabilities.links

    @cached_property
    def hazard(self) -> Floats:
        """That of the chain network, in which rows with one cause fail together."""
        hazards = closed_form.cause_hazards(self.shared.chain_causes, self.occurs, self.escapes)
        return np.asarray(hazards.sum(axis=-1))

    def probabilities_after(self, action: Indices, row: Indices, *factors: Floats) -> Floats:
        _, occurs, escapes = factors
        saved = closed_form.hazards_saved(
            self.shared.chain_causes,
            self.occurs,
            self.escapes,
            action=action,
            row=row,
            occurs_after=self.occurs[row] * occurs,
            escapes_after=self.escapes[row] * escapes,
        )
        return probability(self.hazard - saved)

    def figure_through(self, causes: Sequence[int]) -> float:
        return float(self.cause_risks[list(causes)].sum())

    def figure_of_any(self, causes: Sequence[int]) -> float:
        return self.figure_through(causes)

    @property
    def class_figures(self) -> Floats:
        return self.by_class.sum(self.cause_risks)

    def figure_of(self, revision: Process, matches: dict[int, int]) -> float:
        return revision.figure
