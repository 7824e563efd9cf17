"""Each asset's life for `maintain`: as given, or fitted from a log, alone or with its fleet."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, listing, nearest, quote
from bbnrel.life import adequacy, fitting
from bbnrel.life.lifetimes import Bounds
from bbnrel.life.models import Weibull
from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.replacement import Item
from bbnrel.maintenance.intervals.tasks import REPLACE
from bbnrel.maintenance.lives.fleets import Fleets, pooled, unlike_warnings
from bbnrel.maintenance.lives.renewals import AssetLives, LogLives
from bbnrel.maintenance.mtbf import Mtbf, Observed
from bbnrel.options import option
from bbnrel.tables.names import name_key
from bbnrel.tables.values.dates import to_datetime

RENEWALS_IGNORED = "planned replacements ignored"

_MOST_SUGGESTIONS = 20
_DIRECTIONS = {"worsening": "rising", "improving": "falling"}
_NO_WEAR_OUT = {"early": "early failures", "constant": "wear-out not shown"}


class LifeModel(NamedTuple):
    """`objection` is a reason to set no interval, whatever the costs. `renewed` is local time."""

    shape: float = math.nan
    scale: float = math.nan
    bounds: Bounds = (math.nan, math.nan)
    mean: float = math.nan
    failures: int | None = None
    objection: str = ""
    cautions: tuple[str, ...] = ()
    renewed: float | None = None


def life_models(
    assets: list[Asset], log: Mtbf | None, renews: Sequence[str]
) -> tuple[list[Asset], list[LifeModel], list[InputWarning]]:
    """A line that stands for a fleet becomes one for each of its assets, all with one fit."""
    if log is None or log.observed is None:
        return assets, [_given(asset) for asset in assets], []
    _check_one_fit_each(assets)
    fitter = _Fitter(log, log.observed, assets, renews)
    lines: list[tuple[Asset, LifeModel]] = []
    for asset in assets:
        if _needs_fit(asset):
            lines += fitter.lines(asset)
        else:
            lines.append((asset, _given(asset)))
    unpriced = [quote(name) for at, name in enumerate(fitter.log.assets) if at not in fitter.priced]
    if unpriced:
        problem = f"No costs are given for {listing(unpriced)}"
        fitter.warnings.append(InputWarning(problem, fitter.log.place))
    return [asset for asset, _ in lines], [model for _, model in lines], fitter.warnings


class _Fitter:
    """Fits the table's lines from a log. `priced` holds the log's assets that some line is of."""

    def __init__(
        self, result: Mtbf, observed: Observed, assets: list[Asset], renews: Sequence[str]
    ) -> None:
        self.log, self.confidence = observed.log, result.confidence
        self.fleets, self.in_log = Fleets(self.log), LogLives(observed, renews)
        self.window_hours = float((observed.exposure.uptime + observed.exposure.stopped).max())
        self.numbers = self.fleets.keys
        if not self.log.table.has("asset") and len(assets) == 1:
            self.numbers = {name_key(assets[0].name): 0}
        names = result.asset_columns["name"]
        self.trends = dict(zip(names, result.asset_columns["trend"], strict=True))
        self.priced = {self.numbers.get(name_key(asset.name)) for asset in assets}
        fitted = filter(_needs_fit, assets)
        self.fitted = {self.numbers.get(name_key(asset.name)) for asset in fitted}
        self.warnings: list[InputWarning] = []

    def lines(self, asset: Asset) -> list[tuple[Asset, LifeModel]]:
        number = self.numbers.get(name_key(asset.name))
        if number is not None:
            lives = self.in_log.of_asset(number)
            model = self._fit(asset, lives, self.trends[self.log.assets[number]])
            return [(asset, model._replace(renewed=self._renewed(lives)))]
        numbers = self.fleets.matching(asset.name) or self._guessed_fleet(asset)
        if numbers:
            return self._fleet_lines(asset, numbers)
        problem = f"{quote(asset.name)} is not in the log, so it is left to run to failure"
        mend = ""
        if len(self.warnings) < _MOST_SUGGESTIONS:
            mend = nearest(asset.name, self.log.assets)
        self.warnings.append(InputWarning(problem, asset.place, mend))
        return [(asset, LifeModel(failures=0, objection="not in the log"))]

    def _guessed_fleet(self, asset: Asset) -> list[int]:
        numbers = self.fleets.of_kind(asset.name)
        if numbers:
            names = listing([quote(self.log.assets[number]) for number in numbers], 4)
            problem = f"{quote(asset.name)} is taken to be the fleet of {names}, with one fit"
            mend = "If they are not alike, give each a line of its own"
            self.warnings.append(InputWarning(problem, asset.place, mend))
        return numbers

    def _fleet_lines(self, asset: Asset, numbers: list[int]) -> list[tuple[Asset, LifeModel]]:
        """Units beyond those in the log never stopped. They share the line's own name."""
        members = {number: self.in_log.of_asset(number) for number in numbers}
        idle = max(asset.quantity - len(members), 0)
        trends = Counter(self.trends[self.log.assets[number]] for number in numbers)
        trend, count = trends.most_common(1)[0]
        if 2 * count < len(numbers):
            trend = "none"
        lives = pooled(list(members.values()), idle_units=idle, hours=self.window_hours)
        model = self._fit(asset, lives, trend)
        mend = f"Give them lines of their own in place of {quote(asset.name)}"
        self.warnings += unlike_warnings(self.log, members, mend)
        lines = [
            (
                asset._replace(name=self.log.assets[number], quantity=1),
                model._replace(renewed=self._renewed(own)),
            )
            for number, own in members.items()
            if number not in self.fitted
        ]
        if not lines and not idle:
            problem = f"Every asset of {quote(asset.name)} has another line, which goes first"
            raise InputError(problem, asset.place, "Delete this line, or those")
        if 1 < asset.quantity < len(members):
            problem = f"The log has {len(members):,} assets of {quote(asset.name)}, and all count"
            self.warnings.append(InputWarning(problem, asset.place, "Correct its quantity"))
        if idle:
            lines.append((asset._replace(quantity=idle), model))
        self.priced.update(numbers)
        self.fitted.update(numbers)
        return lines

    def _renewed(self, lives: AssetLives) -> float | None:
        if lives.renewed is None or self.log.zone is None:
            return lives.renewed
        local = self.log.moment(lives.renewed).replace(tzinfo=None)
        return (local - to_datetime(0)).total_seconds()

    def _fit(self, asset: Asset, lives: AssetLives, trend: str) -> LifeModel:
        fit = None
        if lives.data.failures >= adequacy.FEWEST_FAILURES:
            fit = fitting.weibull(lives.data, self.confidence)
        weaknesses = _weaknesses(lives, trend, fit)
        self.warnings += _fit_warnings(asset, lives, weaknesses)
        cautions = tuple(weaknesses)
        if lives.ignored:
            cautions += (RENEWALS_IGNORED,)
        return _model(lives, fit, cautions)


def _needs_fit(asset: Asset) -> bool:
    return asset.task.kind == REPLACE and asset.shape is None


def _check_one_fit_each(assets: list[Asset]) -> None:
    """A log's lives are those of the whole asset, which are not those of two of its parts."""
    fitted: dict[str, Asset] = {}
    for asset in filter(_needs_fit, assets):
        first = fitted.setdefault(name_key(asset.name), asset)
        if first is not asset:
            problem = f"The log's fit for {quote(asset.name)} already serves {first.place.spot}"
            mend = "Give this part its own shape and scale, from a fit of the log's lives by cause"
            raise InputError(problem, asset.place, mend)


def _given(asset: Asset) -> LifeModel:
    if asset.task.kind != REPLACE:
        return LifeModel()
    if asset.task.mttf is not None:
        return LifeModel(1.0, asset.task.mttf, mean=asset.task.mttf, objection="constant rate")
    if asset.shape is None or asset.scale is None:
        mend = f"Fill them in, or fit them with {option('log', 'FILE')}"
        raise InputError(f"{quote(asset.name)} has no shape and scale", asset.place, mend)
    model = LifeModel(asset.shape, asset.scale, mean=Item(asset.shape, asset.scale, 1, 1).mean_life)
    if asset.shape <= 1:
        return model._replace(objection="no wear-out")
    return model


def _weaknesses(lives: AssetLives, trend: str, fit: Weibull | None) -> dict[str, str]:
    """What makes a fit unsound, each with what to do about it."""
    found = {}
    if trend in _DIRECTIONS:
        found[f"its failure rate is {_DIRECTIONS[trend]}"] = (
            "Repairs do not leave it as new; find out why, "
            f"or fit a steady period with {option('since')}"
        )
    if lives.data.failures < adequacy.FEW_FAILURES:
        found[f"too few failures ({lives.failures})"] = (
            "Collect more, pool like assets with a name such as 'Pump*', or give a shape and scale"
        )
    if fit and adequacy.fits_badly(fit, lives.data):
        found["the Weibull model fits badly"] = (
            f"It may fail in several ways: fit one cause, as with {option('only', 'TEXT')}"
        )
    if fit and adequacy.is_far_beyond(fit.mean, lives.data):
        found["its mean life lies far beyond the longest life seen"] = (
            "The cost of running to failure, and so the saving, rest on the model alone"
        )
    return found


def _fit_warnings(
    asset: Asset, lives: AssetLives, weaknesses: dict[str, str]
) -> list[InputWarning]:
    warnings = []
    if lives.ignored:
        problem = (
            f"The fit for {quote(asset.name)} takes no planned stop to renew it, but "
            f"{listing([quote(text) for text in lives.ignored], 3)} may well do so. "
            "A replacement that works then hides the wear-out"
        )
        warnings.append(InputWarning(problem, asset.place, lives.renewal_advice))
    if weaknesses:
        problem = f"The fit for {quote(asset.name)} is unsound: {', and '.join(weaknesses)}"
        warnings.append(InputWarning(problem, asset.place, next(iter(weaknesses.values()))))
    return warnings


def _model(lives: AssetLives, fit: Weibull | None, cautions: tuple[str, ...]) -> LifeModel:
    failures, mean = lives.data.failures, math.nan
    if lives.failures:
        mean = lives.uptime / lives.failures
    if fit is None:
        objection = "no fit exists"
        if failures < adequacy.FEWEST_FAILURES:
            objection = "too few failures"
        return LifeModel(mean=mean, failures=failures, objection=objection, cautions=cautions)
    objection = _NO_WEAR_OUT.get(fit.phase, "")
    if not objection:
        mean = fit.mean
    return LifeModel(fit.shape, fit.scale, fit.shape_bounds, mean, failures, objection, cautions)
