"""What is found in life data."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING

from bbnrel.errors import InputWarning
from bbnrel.files.reading import Source
from bbnrel.life import adequacy
from bbnrel.life.distribution import Fit
from bbnrel.life.groups import Grouping
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.life.models import Exponential, Lognormal, Weibull
from bbnrel.life.repairable import CrowAmsaa, Histories, Laplace
from bbnrel.life.survival import Survival
from bbnrel.results.columns import Columns, frame
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Repairable:
    """The trend in the failures of repaired assets. A part is None where it has no estimate."""

    laplace: Laplace | None
    crow_amsaa: CrowAmsaa | None
    histories: Histories = field(repr=False)

    @property
    def age(self) -> float:
        """The age of the asset that was watched longest."""
        return float(self.histories.end.max())

    @property
    def current_mtbf(self) -> float | None:
        """The time between failures at that age, by the Crow-AMSAA fit."""
        if self.crow_amsaa is None:
            return None
        return 1 / self.crow_amsaa.rate(self.age)


@dataclass(frozen=True, eq=False, repr=False)
class Life:
    """The distributions fitted to life data. For repaired assets, to the times between failures.

    Attributes
    ----------
    weibull : Weibull or None
        None where no estimate exists, and `no_estimate` then says why.
    lognormal, exponential : fit or None
        With the methods of a `Weibull`, and `mu` and `sigma`, or `rate`.
    fits : list
        The fits that exist, best first by AIC.
    repairable : object or None
        For repaired assets, the `laplace` test and the `crow_amsaa` fit.
    units, failures : int
        How many units or assets were watched, and how many failures they had.
    b_lives, reliability, kaplan_meier : DataFrame
        The B-lives, the reliabilities that were asked for, and the Kaplan-Meier estimate.
    groups : DataFrame
        With `by`, each group's `name`, `failures`, `shape`, `scale` and `b10`, with bounds.
    group_fits : dict
        With `by`, each group's Weibull fit, or None, by its name.
    confidence : float
        The level of all bounds.
    warnings : tuple of InputWarning
        What was left out or assumed, and figures that the data does not bear out.

    Examples
    --------
    >>> from bbnrel.life import analyze_life
    >>> life = analyze_life("bearings.csv")
    >>> list(life.b_lives.columns)
    ['model', 'percent', 'time', 'lower', 'upper']
    """

    weibull: Weibull | None
    lognormal: Lognormal | None
    exponential: Exponential | None
    no_estimate: str
    confidence: float
    repairable: Repairable | None = None
    warnings: tuple[InputWarning, ...] = ()
    _: KW_ONLY
    time_label: str
    sample: Lifetimes
    survival: Survival
    b_life_columns: Columns
    reliability_columns: Columns
    fits_badly: bool
    sources: tuple[Source, ...]
    grouping: Grouping | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Life(units={self.units}, failures={self.failures}, weibull={self.weibull})"

    def _repr_html_(self) -> str:
        lead = f"Failures: {self.failures:,}. Units: {self.units:,}."
        note = f"No Weibull fit exists: {self.no_estimate}."
        if self.weibull:
            note = f"{self.weibull}, phase: {self.weibull.phase}."
        if self.repairable and self.repairable.laplace:
            note += f" Trend: {self.repairable.laplace.trend}."
        tables = {"b_lives": self.b_life_columns, "reliability": self.reliability_columns}
        if self.grouping:
            tables = {"groups": self.grouping.columns, **tables}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def units(self) -> int:
        """How many units, or repaired assets, were watched."""
        if self.repairable:
            return len(self.repairable.histories.end)
        return self.sample.units

    @property
    def failures(self) -> int:
        """How many failures there were."""
        if self.repairable:
            return self.repairable.histories.failures
        return self.sample.failures

    @property
    def inspected(self) -> int:
        """How many failures are known only to lie before an inspection."""
        return round(float(self.sample.count[self.sample.inspected].sum()))

    @property
    def entered_late(self) -> int:
        """How many units were not watched from new."""
        if self.sample.entry is None:
            return 0
        return round(float(self.sample.count[self.sample.entry > 0].sum()))

    @property
    def fits(self) -> list[Fit]:
        """The fits that exist, best first by AIC."""
        found = (self.weibull, self.lognormal, self.exponential)
        return sorted((fit for fit in found if fit), key=lambda fit: fit.aic)

    @property
    def b_lives(self) -> DataFrame:
        """For each model, the ages by which given percentages have failed, with bounds."""
        return frame(self.b_life_columns)

    @property
    def reliability(self) -> DataFrame:
        """For each model, the chance of reaching each of the `times`, with bounds."""
        return frame(self.reliability_columns)

    @property
    def kaplan_meier(self) -> DataFrame:
        """The share still working at each age of a failure, with bounds."""
        return frame(self.survival._asdict())

    @property
    def groups(self) -> DataFrame:
        """A row for each group of `by`, the one with the most failures first."""
        if self.grouping is None:
            return frame({})
        return frame(self.grouping.columns)

    @property
    def group_fits(self) -> dict[str, Weibull | None]:
        """The Weibull fit of each group of `by`."""
        if self.grouping is None:
            return {}
        return {group.name: group.weibull for group in self.grouping.groups}

    def is_far_beyond(self, age: float) -> bool:
        """Whether a figure for this age rests on the model alone, as no unit came near it."""
        return adequacy.is_far_beyond(age, self.sample)
