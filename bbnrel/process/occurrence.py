"""The occurrence model: the chance per unit that a failure occurs and escapes the controls.

A row's risk is that chance, and each row is a term.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, hazard, probability, ratio
from bbnrel.decision.terms import HazardTerms
from bbnrel.errors import quote
from bbnrel.options import option
from bbnrel.process.model import Process
from bbnrel.process.tables import RatingTables


@dataclass(frozen=True, eq=False)
class OccurrenceProcess(Process):
    model = "occurrence"
    relative = False
    risk_name = "escaping failures"

    tables: RatingTables

    @property
    def meaning(self) -> str:
        name = quote(self.tables.name)
        return f"The chance per unit of a failure that escapes, by the {name} rating tables."

    @property
    def assumption(self) -> str:
        return (
            "Occurrence model: a row's chance per unit comes from its occurrence rating or "
            "measured rate, times the chance that it escapes the controls. Severity does not "
            "enter. The rating tables are assumptions: "
            f"replace them with {option('rating_tables')}."
        )

    def rated(self, ratings: Floats, rates: Floats | None = None) -> tuple[Floats, Floats]:
        occurs = self.tables.occurrence.probability(ratings[..., 1])
        if rates is not None:
            occurs = np.where(np.isnan(rates), occurs, rates)
        detection = ratings[..., 2]
        escape = self.tables.escape.probability(np.nan_to_num(detection))
        return occurs * np.where(np.isnan(detection), 1, escape), occurs

    @cached_property
    def term_of(self) -> Indices:
        return np.arange(len(self.rows))

    @cached_property
    def weights(self) -> Floats:
        return np.ones(len(self.rows))

    def terms_at(self, risk: Floats) -> HazardTerms:
        return HazardTerms(risk, np.ones(len(self.rows)))

    @cached_property
    def cause_hazards(self) -> Floats:
        return self.by_cause.sum(self.terms.hazards)

    def presence(self, risk: Floats, occurs: Floats) -> Floats:
        return hazard(np.maximum(occurs, risk))

    def prior(self, presence: Floats) -> Floats:
        return probability(presence)

    @cached_property
    def links(self) -> Floats:
        return np.minimum(ratio(probability(self.cause_hazards), self.priors, 0.0), 1)

    def probability_of(self, revision: Process, matches: dict[int, int]) -> float:
        return revision.top_probability
