"""What a forecast holds."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.errors import InputWarning
from bbnrel.files.reading import Source
from bbnrel.life.models import Weibull
from bbnrel.maintenance.forecast.backtest import Backtest
from bbnrel.maintenance.forecast.rates import Settings
from bbnrel.maintenance.mtbf import Observed
from bbnrel.results.columns import Columns, frame
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame


class Estimate(NamedTuple):
    """What to expect, and the bounds that hold the outcome nine times in ten."""

    expected: float
    bounds: tuple[float, float]


@dataclass(frozen=True, eq=False)
class FromLog:
    """What a forecast from a log rests on. `history` has the failures of each tenth of it,
    which lasts `period_hours` operating hours. `since` is the end of a nearly empty start.
    """

    observed: Observed = field(repr=False)
    since: datetime | None
    until: datetime
    settings: Settings
    history: Columns
    period_hours: float
    at_mean_rate: float
    renewals: int
    shows_backtest: bool


@dataclass(frozen=True, eq=False)
class FromLives:
    """What a forecast from lives rests on. `curve` has the forecast for shorter horizons.

    `span` is the horizon in the unit of the lives, which lasts `unit_hours` if it is one of time.
    `units` are still running, and `removed` are the other suspensions.
    """

    weibull: Weibull
    time_label: str
    unit_hours: float | None
    span: float
    units: int
    removed: int
    curve: Columns


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Forecast:
    """The failures and downtime to expect within a horizon, with 90% bounds.

    Attributes
    ----------
    total : named tuple
        The `expected` failures of all assets or units together, and their `bounds`.
    downtime : named tuple or None
        The same for the hours of downtime, from a log that has them.
    assets : DataFrame
        From a log: each asset's `expected` failures, `lower` and `upper` bounds, `chance` of
        any failure, and downtime. The most failures come first.
    survivors : DataFrame
        From lives: for each `age`, the `units` still running, the `chance` that one fails, and
        the `expected` failures.
    backtest : object or None
        From a log: the `coverage`, `score` and `poisson_score` of such forecasts on its own
        past, and their table of `periods`.
    horizon : float
        In operating hours, or in the unit of lives that are not measured in time.
    warnings : tuple of InputWarning
        What was left out or assumed, and whether the back-test went badly.

    Examples
    --------
    >>> from bbnrel.maintenance import forecast_failures
    >>> forecast = forecast_failures("downtime.csv", horizon=2190)
    >>> forecast.assets["name"][0], forecast.backtest.coverage
    ('Plasma cutter 101', 1.0)
    """

    horizon: float
    total: Estimate
    downtime: Estimate | None = None
    backtest: Backtest | None = None
    asset_columns: Columns = field(default_factory=dict)
    survivor_columns: Columns = field(default_factory=dict)
    basis: FromLog | FromLives
    warnings: tuple[InputWarning, ...]
    sources: tuple[Source, ...]

    def __repr__(self) -> str:
        expected, bounds = self.total
        return f"Forecast(horizon={self.horizon:g}, expected={expected:.4g}, bounds={bounds})"

    def _repr_html_(self) -> str:
        expected, (lower, upper) = self.total
        lead = f"Failures to expect in a horizon of {self.horizon:,g}: {expected:,.1f}."
        note = f"The 90% bounds are {lower:,} to {upper:,}."
        tables = {"assets": self.asset_columns, "survivors": self.survivor_columns}
        return notebook_view(lead, note, tables, self.warnings)

    @property
    def assets(self) -> DataFrame:
        """A row for each asset of a log, the one with the most failures to expect first."""
        return frame(self.asset_columns)

    @property
    def survivors(self) -> DataFrame:
        """A row for each age of the units still running, the most failures to expect first."""
        return frame(self.survivor_columns)
