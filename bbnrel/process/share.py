"""The share model: a cause's probability, and its link, are its share of the total RPN.

A row's risk is its RPN, and a term is a cause.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from bbnrel.decision.arrays import Floats, Indices, hazard, probability
from bbnrel.decision.terms import HazardTerms
from bbnrel.errors import InputWarning, Place, quote
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.process.model import ModelOptions, Process, rpn

FEW_CAUSES = 5


class ShareProcess(Process):
    model = "share"
    relative = True
    risk_name = "RPN"

    @classmethod
    def basis(cls, worksheet: Worksheet, options: ModelOptions) -> dict[str, Any]:
        return {"tables": None}

    @property
    def meaning(self) -> str:
        other_model = option("model", "occurrence")
        return f"Figures are relative, for this sheet only. For a rate use {other_model}."

    @property
    def assumption(self) -> str:
        return (
            "Share model: a cause's probability, and the strength of its link, are its share of "
            "the total RPN. The total and the links stay as first rated when actions are applied. "
            "The figure cannot be compared between worksheets or with a scrap rate."
        )

    def rated(
        self, ratings: Floats, rates: Floats | None = None, rows: Indices | None = None
    ) -> tuple[Floats, ...]:
        risk = rpn(ratings)
        return risk, risk

    @property
    def term_of(self) -> Indices:
        return self.cause_of

    @cached_property
    def weights(self) -> Floats:
        return self.shares.take(self.cause_of, axis=-1) / self.rpn_total

    def terms_at(self, risk: Floats) -> HazardTerms:
        # A cause that is sure to occur fails its class with the chance of its link.
        return HazardTerms(self.shares * (self.by_cause.sum(risk) / self.rpn_total), self.shares)

    @cached_property
    def cause_hazards(self) -> Floats:
        return self.terms_at(self.risk).hazards

    def presence(self, *state: Floats) -> Floats:
        risk, _ = state
        return risk / self.rpn_total

    def prior(self, presence: Floats) -> Floats:
        return np.clip(presence, 0, 1)

    @property
    def links(self) -> Floats:
        return self.shares

    def figure_of(self, revision: Process, matches: dict[int, int]) -> float:
        """This total RPN and these links count. A new cause's link is its RPN over that total."""
        links = np.minimum(revision.shares * (revision.rpn_total / self.rpn_total), 1)
        for new, old in matches.items():
            links[new] = self.links[old]
        priors = np.minimum(revision.cause_risks / self.rpn_total, 1)
        return float(probability(hazard(priors * links).sum()))

    def warnings(self, place: Place) -> Iterator[InputWarning]:
        largest, count = int(self.shares.argmax()), len(self.causes)
        if count == 1:
            problem = "There is only 1 cause"
        elif count < FEW_CAUSES:
            problem = f"There are only {count} causes"
        elif self.shares[largest] >= 0.5:
            name = quote(self.causes[largest].name)
            problem = f"The cause {name} holds {self.shares[largest]:.0%} of the RPN"
        else:
            return
        yield InputWarning(
            f"{problem}, which inflates the share model's probability",
            place,
            f"Tell the causes apart, or use {option('model', 'occurrence')}",
        )
