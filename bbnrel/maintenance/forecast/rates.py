"""Forecast counts of failures from their history, which may cluster and drift.

The fleet's level and each asset's share of it are means that discount old periods, and the shares
are shrunk towards equal ones. The count is negative binomial. All settings come from how well
they would have forecast the history itself.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from bbnrel.life.lifetimes import Floats
from bbnrel.maintenance.counts import PRIOR_FAILURES, Counts
from bbnrel.results.columns import Indices

PERIODS = 24

_DISCOUNTS = (1.0, 0.95, 0.9, 0.8, 0.65, 0.5, 0.3)
_SHRINKAGES = (0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)
_CLUSTERINGS = (0.0, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
_DRIFTS = (0.0, 0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 1.0, 2.0, 4.0)
# A trial forecast, or a repair, counts this much less for each period of its age.
RECENCY = 0.9
# How much log likelihood a departure from a steady Poisson process must earn.
_CAUTION = 2.0
# More assets say no more about five settings.
_MOST_TRIED = 1000
_MOST_SWEEPS = 4
# A stretch is nearly empty below this share of the rest's rate, if the log likelihood says so.
_QUIET_SHARE = 0.1
_CLEAR_GAIN = 20.0


class Settings(NamedTuple):
    """What is kept of a period's weight in the next, for the shares and for the level.

    `shrinkage` is the failures that each asset is credited with. A count of mean m varies by
    m × `clustering` and m² × `drift` more than a Poisson count does.
    """

    share_discount: float = 1.0
    level_discount: float = 1.0
    shrinkage: float = 1.0
    clustering: float = 0.3
    drift: float = 0.06


_CHOICES = {
    "drift": _DRIFTS,
    "clustering": _CLUSTERINGS,
    "share_discount": _DISCOUNTS,
    "level_discount": _DISCOUNTS,
    "shrinkage": _SHRINKAGES,
}


class Prediction(NamedTuple):
    """The counts of the assets, and that of all together, whose errors do not cancel."""

    assets: Counts
    total: Counts
    settings: Settings
    start: float


def count_by_period(
    asset: Indices, when: Floats, assets: int, periods: int, amounts: Floats | None = None
) -> Floats:
    """A line to an asset, and a column to a period. `when` runs from 0 to 1."""
    period = np.minimum((when * periods).astype(np.intp), periods - 1)
    counts = np.bincount(asset * periods + period, amounts, minlength=assets * periods)
    return counts.reshape(assets, periods).astype(float)


def quiet_start(when: Floats) -> float:
    """Where a nearly empty start of the window ends, if there is one in its first half; else 0."""
    when = np.sort(when)
    before = np.flatnonzero((when > 1e-12) & (when <= 0.5))
    at, after = when[before], len(when) - before
    early, late, whole = before / at, after / (1 - at), max(len(when), 1)
    # The log likelihood that two steady rates gain over one.
    gain = before * np.log(np.maximum(early, 1e-300) / whole) + after * np.log(late / whole)
    gain[early > _QUIET_SHARE * late] = 0
    if gain.max(initial=0) < _CLEAR_GAIN:
        return 0.0
    return float(at[gain.argmax()])


def predict(asset: Indices, when: Floats, assets: int, windows: float) -> Prediction:
    """Forecast the counts after a window, for a time of `windows` times its length."""
    # A few stops that began before a log was kept would otherwise pass for a wild drift.
    start = quiet_start(when)
    kept = when >= start
    history = count_by_period(asset[kept], (when[kept] - start) / (1 - start), assets, PERIODS)
    ahead = windows / (1 - start) * PERIODS
    trials = _Trials(history, ahead)
    settings = trials.with_spread(trials.best_settings())
    each = _counts(*_latest(history, settings), ahead, trials.span, settings)
    fleet = history.sum(axis=0, keepdims=True)
    of_fleet = _Trials(fleet, ahead).with_spread(settings)
    # A burst on one asset is a burst in the total too.
    of_fleet = of_fleet._replace(clustering=max(of_fleet.clustering, settings.clustering))
    total = _counts(*_latest(fleet, of_fleet), ahead, trials.span, of_fleet)
    return Prediction(each, total, settings, start)


def _discounted(history: Floats, discount: float) -> Floats:
    """For each period, the sum up to it with old periods discounted."""
    number = np.arange(history.shape[-1])
    weights = np.triu(discount ** np.abs(number - number[:, None]))
    return np.asarray(history @ weights)


def _rates(own: Floats, fleet: Floats, assets: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """After each period: the failures to expect in the next, and that figure's relative variance.

    `own` holds the counts of some assets, and `fleet` those of all, which are `assets` in number.
    """
    credited = _discounted(own, settings.share_discount) + settings.shrinkage
    share = credited / (_discounted(fleet, settings.share_discount) + assets * settings.shrinkage)
    failures = _discounted(fleet, settings.level_discount) + PRIOR_FAILURES
    level = failures / _discounted(np.ones(len(fleet)), settings.level_discount)
    return share * level, (1 - 1 / assets) / credited + 1 / failures


def _latest(history: Floats, settings: Settings) -> tuple[Floats, Floats]:
    assets = np.full(history.shape[1], float(len(history)))
    rate, error = _rates(history, history.sum(axis=0), assets, settings)
    return rate[:, -1], error[:, -1]


def _counts(rate: Floats, error: Floats, ahead: float, span: int, settings: Settings) -> Counts:
    """The drift was measured over `span` periods, and grows beyond them as a random walk does."""
    mean = rate * ahead
    drift = settings.drift * max(ahead / span, 1)
    extra = settings.clustering / mean + error * (1 + settings.clustering) + drift
    return Counts(mean, 1 / extra)


class _Trials:
    """Forecasts within the history: after each period, of the next `span`, for the assets seen."""

    def __init__(self, history: Floats, ahead: float) -> None:
        periods = history.shape[1]
        self.span = int(np.clip(round(ahead), 1, periods // 4))
        self.fleet = history.sum(axis=0)
        so_far = np.cumsum(history, axis=1)
        self.assets = np.maximum(np.count_nonzero(so_far, axis=0), 1).astype(float)
        busiest = np.argsort(-so_far[:, -1], kind="stable")[: int(self.assets[-1])]
        tried = busiest[:: math.ceil(len(busiest) / _MOST_TRIED)]
        self.history, so_far = history[tried], so_far[tried]

        origins = np.arange(1, periods - self.span)
        self.asset, at = np.nonzero(so_far[:, origins])
        self.origin = origins[at]
        then = so_far[self.asset, self.origin]
        self.outcome = so_far[self.asset, self.origin + self.span] - then
        # Trials overlap, so that each failure is in `span` of them.
        self.weight = RECENCY ** (origins[-1] - self.origin) / self.span

    def best_settings(self) -> Settings:
        """Improve one setting at a time, until none changes."""
        best = Settings()
        merits = {best: self._merit(best)}
        for _ in range(_MOST_SWEEPS):
            start = best
            for name, values in _CHOICES.items():
                for value in values:
                    other = best._replace(**{name: value})
                    if other not in merits:
                        merits[other] = self._merit(other)
                    if merits[other] > merits[best] + 1e-9:
                        best = other
            if best == start:
                break
        return best

    def with_spread(self, settings: Settings) -> Settings:
        """Average the clustering and the drift by their merit: a short history fixes neither."""
        pairs = np.array([(one, other) for one in _CLUSTERINGS for other in _DRIFTS])
        rates = self._rates(settings)
        merits = np.array(
            [
                self._merit(settings._replace(clustering=clustering, drift=drift), rates)
                for clustering, drift in pairs.tolist()
            ]
        )
        clustering, drift = np.average(pairs, axis=0, weights=np.exp(merits - merits.max()))
        return settings._replace(clustering=float(clustering), drift=float(drift))

    def _rates(self, settings: Settings) -> tuple[Floats, Floats]:
        rate, error = _rates(self.history, self.fleet, self.assets, settings)
        return rate[self.asset, self.origin], error[self.asset, self.origin]

    def _merit(self, settings: Settings, rates: tuple[Floats, Floats] | None = None) -> float:
        """The weighted log likelihood of the outcomes, less a penalty for being far from steady."""
        from scipy.special import gammaln

        rate, error = rates or self._rates(settings)
        mean, size = _counts(rate, error, self.span, self.span, settings)
        logs = gammaln(self.outcome + size) - gammaln(size)
        logs -= size * np.log1p(mean / size) + self.outcome * np.log1p(size / mean)
        departure = 2 - settings.share_discount - settings.level_discount
        departure += np.log1p(settings.clustering) + np.log1p(4 * settings.drift)
        return float(self.weight @ logs - _CAUTION * departure)
