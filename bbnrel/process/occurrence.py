"""The occurrence model: the chance per unit that a failure occurs and escapes the controls.

A row's risk is that chance, and each row is a term.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, hazard, probability, ratio
from bbnrel.decision.terms import HazardTerms
from bbnrel.errors import quote
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.process.model import ModelOptions, Process
from bbnrel.process.tables import RatingTables, load_tables


@dataclass(frozen=True, eq=False)
class OccurrenceProcess(Process):
    model = "occurrence"
    relative = False
    risk_name = "escaping failures"

    tables: RatingTables

    @classmethod
    def basis(cls, worksheet: Worksheet, options: ModelOptions) -> dict[str, Any]:
        return {"tables": load_tables(options.rating_tables, scale=worksheet.scales)}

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

    def rated(
        self, ratings: Floats, rates: Floats | None = None, rows: Indices | None = None
    ) -> tuple[Floats, ...]:
        return self.tables.chances(ratings, rates)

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
        return self.by_cause.sum(hazard(self.risk))

    def presence(self, *state: Floats) -> Floats:
        risk, occurs = state
        return hazard(np.maximum(occurs, risk))

    def prior(self, presence: Floats) -> Floats:
        return probability(presence)

    @cached_property
    def links(self) -> Floats:
        return np.minimum(ratio(probability(self.cause_hazards), self.priors, 0.0), 1)

    def figure_of(self, revision: Process, matches: dict[int, int]) -> float:
        return revision.top_probability
