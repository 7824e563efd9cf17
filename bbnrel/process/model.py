"""A worksheet as three layers, cause → class → process: what every model of it shares.

The objective is made of independent *terms*, and a term is a weighted sum of its rows' risks. Each
model says what a risk and a term are, and whether the terms are probabilities or losses.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from bbnrel.decision.arrays import Floats, Groups, Indices, Mask, hazard, probability, ratio
from bbnrel.decision.terms import Terms
from bbnrel.errors import InputWarning, Place
from bbnrel.files.reading import FilePath
from bbnrel.fmea.classifying.coding import Code
from bbnrel.fmea.worksheet import PROBABILITY, Ratings, Row, Scales, Worksheet
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.process.tables import RatingTables


class CodedName(NamedTuple):
    """A cause or a class."""

    code: str
    name: str


class ModelOptions(NamedTuple):
    """What a user may give a model beside the worksheet."""

    rating_tables: FilePath | None = None
    failure_cost: float | None = None
    volume: float | None = None


def rating_array(ratings: Sequence[Ratings]) -> Floats:
    """S, O and D as columns, with NaN for a detection that the sheet lacks."""
    # NumPy reads a flat list ten times faster than one of named tuples.
    return np.array(list(chain.from_iterable(ratings)), float).reshape(-1, 3)


def rpn(ratings: Floats) -> Floats:
    # NumPy's own product along so short an axis is five times slower.
    known = np.where(np.isnan(ratings), 1, ratings)
    return np.asarray(known[..., 0] * known[..., 1] * known[..., 2])


@dataclass(frozen=True, eq=False)
class Process(ABC):
    """Rows, causes and classes, with the probabilities that follow from the rows' risks.

    `ratings` and `rates` are as first given, and fix `shares`. `risk` is each row's present state,
    and `occurs` the part of it that is occurrence. Arrays may carry a leading axis of draws.
    """

    # The name that a user chooses the model by.
    model: ClassVar[str]
    # A relative model reads no rating tables or rates, and its figure is no chance per unit.
    relative: ClassVar[bool]
    # What the rows' risks add up to.
    risk_name: ClassVar[str]
    # The name of `figure`, which actions are to lower.
    objective: ClassVar[str] = "process probability"

    rows: tuple[Row, ...]
    codes: tuple[Code, ...]
    causes: tuple[CodedName, ...]
    classes: tuple[CodedName, ...]
    by_cause: Groups
    by_class: Groups
    scales: Scales
    tables: RatingTables | None
    ratings: Floats
    rates: Floats
    shares: Floats
    rpn_total: Floats
    risk: Floats
    occurs: Floats

    @classmethod
    @abstractmethod
    def basis(cls, worksheet: Worksheet, options: ModelOptions) -> dict[str, Any]:
        """The `tables`, and any other field that the model needs for `build`."""

    @classmethod
    def build(
        cls, rows: Sequence[Row], codes: Sequence[Code], scales: Scales, **basis: Any
    ) -> Self:
        """The process as first rated, with the classifier pruned to the causes that have rows."""
        first = {code.cause_code: code for code in reversed(codes)}
        causes = sorted(first.values(), key=lambda code: _natural(code.cause_code))
        names = {code.class_code: code.class_name for code in causes}
        classes = sorted(names, key=_natural)
        cause_index = {code.cause_code: index for index, code in enumerate(causes)}
        class_index = {code: index for index, code in enumerate(classes)}
        unrated = np.empty(0)
        structure = cls(
            rows=tuple(rows),
            codes=tuple(codes),
            causes=tuple(CodedName(code.cause_code, code.cause_name) for code in causes),
            classes=tuple(CodedName(code, names[code]) for code in classes),
            by_cause=Groups([cause_index[code.cause_code] for code in codes]),
            by_class=Groups([class_index[code.class_code] for code in causes]),
            scales=scales,
            ratings=unrated,
            rates=np.array([row.rate for row in rows], float),
            shares=unrated,
            rpn_total=unrated,
            risk=unrated,
            occurs=unrated,
            **basis,
        )
        return structure.prepared().rerated(rating_array([row.ratings for row in rows]))

    def prepared(self) -> Self:
        """With whatever the model works out from the rows, once for all their states."""
        return self

    @property
    def scale(self) -> tuple[int, int]:
        """The lowest and highest of all ratings."""
        return self.scales.widest

    def clipped(self, ratings: Floats) -> Floats:
        """Ratings, each kept on its scale."""
        lowest, highest = np.array(self.scales, float).T
        if len(set(self.scales)) == 1:
            # Plain numbers as bounds are much the quicker.
            lowest, highest = lowest[0], highest[0]
        return np.asarray(np.clip(ratings, lowest, highest))

    def moved(self, ratings: Floats, steps: Floats) -> Floats:
        """Ratings some points up or down. An occurrence that is a probability has no points."""
        if self.scales.occurrence == PROBABILITY:
            steps = steps * np.array([1.0, 0.0, 1.0])
        return self.clipped(ratings + steps)

    @property
    def loss_measure(self) -> LossMeasure | None:
        """How the objective is measured, where it is a loss and no probability."""
        return None

    @property
    def in_probabilities(self) -> Process:
        """The same rows in the same state, under a model whose risks are probabilities."""
        return self

    @property
    @abstractmethod
    def meaning(self) -> str:
        """What the process probability is, in one line."""

    @property
    @abstractmethod
    def assumption(self) -> str:
        """What the model takes for granted."""

    @property
    def notes(self) -> Iterator[str]:
        """What a reader of this worksheet's figures should know beside their meaning."""
        yield from ()

    @property
    def state(self) -> tuple[Floats, ...]:
        """All that actions change in the rows: `risk`, `occurs`, and any more of the model's."""
        return self.risk, self.occurs

    def in_state(self, *state: Floats) -> Self:
        risk, occurs = state
        return replace(self, risk=risk, occurs=occurs)

    @abstractmethod
    def rated(
        self, ratings: Floats, rates: Floats | None = None, rows: Indices | None = None
    ) -> tuple[Floats, ...]:
        """The `state` of all rows, or those at these indices, at these ratings and rates."""

    @property
    @abstractmethod
    def term_of(self) -> Indices:
        """Each row's term."""

    @property
    @abstractmethod
    def weights(self) -> Floats:
        """What a unit of each row's risk adds to its term."""

    @abstractmethod
    def terms_at(self, risk: Floats) -> Terms:
        """The terms, were the rows to have these risks."""

    @property
    @abstractmethod
    def cause_hazards(self) -> Floats:
        """What each cause adds to the process's hazard."""

    @abstractmethod
    def presence(self, *state: Floats) -> Floats:
        """What rows in this state add to their cause; `prior` makes a probability of the sum."""

    @abstractmethod
    def prior(self, presence: Floats) -> Floats:
        """The probability of a cause whose rows add up to this presence."""

    @property
    @abstractmethod
    def links(self) -> Floats:
        """The chance that each cause, once present, fails its class."""

    @abstractmethod
    def figure_of(self, revision: Process, matches: dict[int, int]) -> float:
        """A later revision's figure, on this baseline. `matches` maps its causes to ours."""

    def warnings(self, place: Place) -> Iterator[InputWarning]:
        """What in this worksheet may distort the model's figure."""
        yield from ()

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

    def scaled(self, *factors: Floats) -> Self:
        """Each part of the rows' `state` times its factor; the total RPN and links stay."""
        return self.in_state(*(part * by for part, by in zip(self.state, factors, strict=True)))

    def rerated(self, ratings: Floats) -> Self:
        """A new baseline, with its own total RPN and links."""
        by_rpn = self.by_cause.sum(rpn(ratings))
        total = by_rpn.sum(axis=-1, keepdims=True)
        # On a scale that starts at 0 every RPN can be 0; then every share is.
        total = np.where(total > 0, total, 1.0)
        baseline = replace(self, ratings=ratings, shares=by_rpn / total, rpn_total=total)
        return baseline.in_state(*self.rated(ratings, self.rates))

    def residuals(
        self, before: Floats, after: Floats, rows: Indices | None = None
    ) -> tuple[Floats, ...]:
        """What revised ratings leave of each part of the `state` of all rows, or of these."""
        parts = zip(self.rated(before, None, rows), self.rated(after, None, rows), strict=True)
        return tuple(ratio(new, old, 1.0) for old, new in parts)

    @cached_property
    def terms(self) -> Terms:
        return self.terms_at(self.risk)

    @property
    def figure(self) -> float:
        """The objective: the process probability, or the loss."""
        return float(self.terms.objective)

    @property
    def cause_gains(self) -> Floats:
        """What would be gained, in the units of `terms`, if each cause were gone."""
        return self.cause_hazards

    def drop(self, gains: Floats) -> Floats:
        """How far each of these gains lowers the objective."""
        return self.terms.drop(gains)

    def probabilities_after(self, action: Indices, row: Indices, *factors: Floats) -> Floats | None:
        """The process probability after each action alone, where it is not the objective.

        The arguments have an entry for each pair of an action and a row.
        """
        return None

    @cached_property
    def hazard(self) -> Floats:
        return np.asarray(self.cause_hazards.sum(axis=-1))

    @cached_property
    def priors(self) -> Floats:
        """The probability of each cause."""
        return self.prior(self.by_cause.sum(self.presence(*self.state)))

    @cached_property
    def class_probabilities(self) -> Floats:
        return probability(self.by_class.sum(self.cause_hazards))

    @property
    def top_probability(self) -> float:
        return float(probability(self.hazard))

    @cached_property
    def cause_risks(self) -> Floats:
        """The sum of each cause's rows' risks."""
        return self.by_cause.sum(self.risk)

    def figure_through(self, causes: Sequence[int]) -> float:
        """The objective, were these the only causes."""
        return float(probability(self.cause_hazards[list(causes)].sum()))

    @property
    def class_figures(self) -> Floats:
        """The objective, were each class the only one."""
        return self.class_probabilities

    def figure_of_any(self, causes: Sequence[int]) -> float:
        """What stands on a box of these causes: the probability that any is present."""
        return float(probability(hazard(self.priors[list(causes)]).sum()))


def _natural(code: str) -> tuple[str, int, str, str]:
    """Sort U2 before U10, and 2A before 10A."""
    stem = code.rstrip("0123456789")
    leading_digits = len(code) - len(code.lstrip("0123456789"))
    if leading_digits:
        return " ", leading_digits, stem, code
    return stem, len(code), stem, code


def present_ratings(row: Row) -> Ratings:
    """A row's ratings as they are now: the revised ones once its action is done."""
    if row.done and row.revised:
        return row.revised
    return row.ratings


def as_it_is_now(process: Process) -> Process:
    """A process as first rated, with the worksheet's done actions applied to their rows."""
    now = rating_array([present_ratings(row) for row in process.rows])
    return process.scaled(*process.residuals(process.ratings, now))
