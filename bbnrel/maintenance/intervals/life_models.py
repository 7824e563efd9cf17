"""Each asset's life for `maintain`: as given, or fitted from a log, alone or with its fleet."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.errors import InputError, InputWarning, listing, nearest, quote
from bbnrel.life import fitting
from bbnrel.life.adequacy import FEW_FAILURES
from bbnrel.life.lifetimes import Bounds
from bbnrel.maintenance.intervals.costs import Asset
from bbnrel.maintenance.intervals.replacement import Item
from bbnrel.maintenance.intervals.tasks import REPLACE
from bbnrel.maintenance.lives.renewals import NO_RENEWALS, AssetLives, LogLives
from bbnrel.maintenance.mtbf import Mtbf, Observed
from bbnrel.options import option
from bbnrel.tables.names import name_key
from bbnrel.tables.values.dates import to_datetime

# Two or three failures that happen to be evenly spaced look like certain wear-out.
FEWEST_FAILURES = 5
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
    if log is None or log.observed is None:
        return assets, [_given(asset) for asset in assets], []
    observed, names = log.observed, log.observed.log.assets
    numbers = {name_key(name): number for number, name in enumerate(names)}
    if not observed.log.table.has("asset") and len(assets) == 1:
        numbers = {name_key(assets[0].name): 0}
    trends = dict(zip(log.asset_columns["name"], log.asset_columns["trend"], strict=True))
    in_log = LogLives(observed, renews)
    models: list[LifeModel] = []
    warnings: list[InputWarning] = []
    _check_one_fit_each(assets)
    for asset in assets:
        number = numbers.get(name_key(asset.name))
        if not _needs_fit(asset):
            models.append(_given(asset))
        elif number is None:
            problem = f"{quote(asset.name)} is not in the log, so it is left to run to failure"
            mend = ""
            if len(warnings) < _MOST_SUGGESTIONS:
                mend = nearest(asset.name, names)
            warnings.append(InputWarning(problem, asset.place, mend))
            models.append(LifeModel(failures=0, objection="not in the log"))
        else:
            lives, trend = in_log.of_asset(number), trends[names[number]]
            models.append(_fitted(observed, lives, trend, log.confidence))
            warnings += _fit_warnings(asset, lives, trend)
    for asset in assets:
        numbers.pop(name_key(asset.name), None)
    if numbers:
        unpriced = listing([quote(names[number]) for number in numbers.values()])
        warnings.append(InputWarning(f"No costs are given for {unpriced}", observed.log.place))
    return assets, models, warnings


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


def _weaknesses(lives: AssetLives, trend: str) -> list[str]:
    found = []
    if trend in _DIRECTIONS:
        found.append(f"its failure rate is {_DIRECTIONS[trend]}")
    if lives.data.failures < FEW_FAILURES:
        found.append(f"too few failures ({lives.failures})")
    return found


def _fit_warnings(asset: Asset, lives: AssetLives, trend: str) -> list[InputWarning]:
    warnings = []
    if lives.ignored:
        problem = (
            f"The fit for {quote(asset.name)} takes no planned stop to renew it, but "
            f"{listing([quote(text) for text in lives.ignored], 3)} may well do so. "
            "A replacement that works then hides the wear-out"
        )
        mend = (
            f"Give {option('renews', lives.ignored[0])} for each text that replaces the part, "
            f"or else {option('renews', NO_RENEWALS)}"
        )
        warnings.append(InputWarning(problem, asset.place, mend))
    weaknesses = _weaknesses(lives, trend)
    if weaknesses:
        problem = f"The fit for {quote(asset.name)} is unsound: {', and '.join(weaknesses)}"
        mend = "Collect more, or give a shape and a scale"
        if trend in _DIRECTIONS:
            mend = (
                "Repairs do not leave it as new; find out why, "
                f"or fit a steady period with {option('since')}"
            )
        warnings.append(InputWarning(problem, asset.place, mend))
    return warnings


def _fitted(observed: Observed, lives: AssetLives, trend: str, confidence: float) -> LifeModel:
    cautions = _weaknesses(lives, trend)
    if lives.ignored:
        cautions.append(RENEWALS_IGNORED)
    model = LifeModel(failures=lives.data.failures, cautions=tuple(cautions))
    if lives.failures:
        model = model._replace(mean=lives.uptime / lives.failures)
    if lives.renewed is not None:
        local = observed.log.moment(lives.renewed).replace(tzinfo=None)
        model = model._replace(renewed=(local - to_datetime(0)).total_seconds())

    if lives.data.failures < FEWEST_FAILURES:
        return model._replace(objection="too few failures")
    fit = fitting.weibull(lives.data, confidence)
    if fit is None:
        return model._replace(objection="no fit exists")
    model = model._replace(shape=fit.shape, scale=fit.scale, bounds=fit.shape_bounds)
    if fit.phase in _NO_WEAR_OUT:
        return model._replace(objection=_NO_WEAR_OUT[fit.phase])
    return model._replace(mean=fit.mean)
