"""Life distributions from a downtime log: pooled, by asset, by cause or by another column."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.errors import InputError, InputWarning, announce, listing, nearest, quote, wrong_type
from bbnrel.files.reading import FilePath
from bbnrel.life.analysis import B_LIVES, Origin, Request, checked_request, describe
from bbnrel.life.groups import Grouping, fit_groups
from bbnrel.life.lifetimes import Lifetimes
from bbnrel.life.repairable import Histories, crow_amsaa, laplace
from bbnrel.life.result import Life, Repairable
from bbnrel.maintenance.lives.fleets import Fleets, kinds_of_assets, pooled, unlike_warnings
from bbnrel.maintenance.lives.renewals import AssetLives, LogLives
from bbnrel.maintenance.logs.kinds import matching
from bbnrel.maintenance.logs.reader import Log
from bbnrel.maintenance.mtbf import Mtbf, Observed, analyze_log
from bbnrel.options import option
from bbnrel.tables.headers.texts import find_column, key

if TYPE_CHECKING:
    from pandas import DataFrame

_TIME_LABEL = "Running hours"


def fit_lives(
    log: Mtbf | FilePath | DataFrame,
    *,
    by: str | None = None,
    asset: str | None = None,
    renews: str | Sequence[str] = (),
    failed: str | Sequence[str] = (),
    shape: float | None = None,
    repairable: bool = False,
    b_lives: float | Sequence[float] = B_LIVES,
    times: float | Sequence[float] = (),
    confidence: float | None = None,
) -> Life:
    """Fit life distributions to the running hours between the failures of a downtime log.

    A life begins at a repair or a renewal. One that ends in a renewal is a suspension, as are
    each asset's first and last, of which only a part is seen.

    Parameters
    ----------
    log : Mtbf, str, path or DataFrame
        The log. For one that needs options of its own, give the result of `analyze_log`.
    by : str, optional
        "asset", "cause", or the header of a column, such as one of models. Each group is also
        fitted apart. For one cause, the failures from the others are suspensions.
    asset : str, optional
        The assets to pool, where ``*`` stands for any text. By default, all.
    renews : str or sequence of str
        The types or causes of planned stops that replace the part. "none" says that none does.
    failed : str or sequence of str
        The causes that count as failures. All others are then suspensions.
    shape : float, optional
        A known Weibull shape, for few or no failures.
    repairable : bool
        Also give the Laplace test and the Crow-AMSAA fit, from the start of the log.
    b_lives, times : float or sequence of float
        The percentages failed for which to give the age, and the ages for the reliability.
    confidence : float, optional
        The level of the two-sided bounds: by default that of the log, or else 0.95.

    Returns
    -------
    Life

    Raises
    ------
    InputError
        If the log cannot be read, or `by`, `asset`, `renews` or `failed` matches nothing in it.

    Examples
    --------
    >>> from bbnrel.maintenance import analyze_log, fit_lives
    >>> log = analyze_log("downtime.csv", hours_per_week=120)
    >>> life = fit_lives(log, by="asset")
    >>> life.group_fits["Machining centre 1101"].phase
    'wear-out'
    """
    if not isinstance(log, Mtbf):
        if not isinstance(log, str | os.PathLike) and not hasattr(log, "columns"):
            raise wrong_type("log", log, "a result of analyze_log, a path or a DataFrame")
        log = analyze_log(log)
    observed = log.observed
    if observed is None:
        raise InputError("Plain totals hold no lives to fit", mend="Give a log of the stops")
    if confidence is None:
        confidence = log.confidence
    request = checked_request(confidence, shape, b_lives, times)
    numbers = _chosen_assets(observed.log, asset)
    origin = Origin(observed.log.place, _TIME_LABEL, log.sources, log.warnings, observed.log.notes)
    if repairable:
        for name, given in (("by", by), ("renews", renews), ("failed", failed)):
            if given:
                problem = f"{option(name)} is for lives, and not for {option('repairable', True)}"
                raise InputError(problem, mend="Leave one of them out")
        result = _trend(observed, numbers, request, origin)
    else:
        if isinstance(renews, str):
            renews = [renews]
        in_log = LogLives(observed, renews)
        members = {number: in_log.of_asset(number) for number in numbers}
        result = _fitted(log, observed.log, members, request, origin, by=by, failed=failed)
    announce(result.warnings[len(log.warnings) :])
    return result


def _chosen_assets(log: Log, pattern: str | None) -> list[int]:
    if pattern is None:
        return list(range(len(log.assets)))
    fleets = Fleets(log)
    numbers = fleets.matching(pattern) or fleets.of_kind(pattern)
    if not numbers:
        place = log.table.place(None, "asset")
        raise InputError(f"There is no asset {quote(pattern)}", place, nearest(pattern, log.assets))
    return numbers


def _trend(observed: Observed, numbers: list[int], request: Request, origin: Origin) -> Life:
    whole = observed.exposure.histories(end_is_given=observed.log.window_is_given[1])
    lines = np.isin(whole.asset, numbers)
    past = Histories(
        np.searchsorted(numbers, whole.asset[lines]),
        whole.age[lines],
        whole.count[lines],
        whole.end[numbers],
        whole.ends_in_failure[numbers],
    )
    data = past.gaps()
    _check_some(data, observed.log)
    trend = Repairable(
        laplace(past, request.confidence), crow_amsaa(past, request.confidence), past
    )
    notes = (*origin.notes, "Ages are running hours from the start of the log.")
    return describe(data, request, origin._replace(notes=notes), trend=trend)


def _check_some(data: Lifetimes, log: Log) -> None:
    if not len(data.time):
        mend = f"If not every line is a stop, give {option('only', 'TEXT')}"
        raise InputError("The log leaves no running time between its stops", log.place, mend)


def _fitted(
    result: Mtbf,
    log: Log,
    members: dict[int, AssetLives],
    request: Request,
    origin: Origin,
    *,
    by: str | None,
    failed: str | Sequence[str],
) -> Life:
    lives = pooled(list(members.values()))
    data = lives.data
    _check_some(data, log)
    if failed:
        texts = matching("failed", failed, log.texts)
        counts = [
            log.causes[row] in texts or log.types[row] in texts for row in lives.rows.tolist()
        ]
        data = replace(data, failed=data.failed & np.array(counts))
    grouping = None
    if by is not None:
        grouping = _grouping(log, members, replace(lives, data=data), by, request)
    warnings = [*origin.warnings, *_renewal_warnings(log, lives)]
    warnings += _trend_warnings(result, log, members)
    if grouping is None or grouping.compete:
        mend = f"Give {option('by', 'asset')}, or pool like assets with {option('asset', 'Pump*')}"
        warnings += unlike_warnings(log, members, mend)
    origin = origin._replace(warnings=warnings, notes=(*origin.notes, *_notes(log, members, lives)))
    if lives.ignored:
        caution = "But planned replacements may hide wear-out, as none is counted: see the warning."
        origin = origin._replace(cautions=(caution,))
    return describe(data, request, origin, grouping=grouping)


def _grouping(
    log: Log, members: dict[int, AssetLives], lives: AssetLives, by: str, request: Request
) -> Grouping:
    table, header = log.table, log.headers.get(key(by), by)
    kinds: Sequence[str] | None = None
    texts = log.causes
    if key(by) in ("asset", "cause") and key(by) not in log.headers:
        if key(by) == "asset" or not any(texts):
            mend = f"Name their column with {option('columns', {key(by): 'HEADER'})}"
            raise InputError(f"No {key(by)}s are found in the log", table.place(), mend)
    elif key(by) == "asset":
        kinds = log.assets
    elif key(by) != "cause":
        column = find_column(header, table.headers, table.place())
        header, texts = table.header(column), table.texts(column)
        if column != table.columns.get("cause") and len(members) > 1:
            kinds = kinds_of_assets(log, column)
    if kinds is None:
        labels = [texts[row] for row in lives.rows.tolist()]
    else:
        labels = [kinds[number] for number, each in members.items() for _ in each.rows]
    return fit_groups(
        lives.data,
        labels,
        header,
        compete=kinds is None,
        confidence=request.confidence,
        shape=request.shape,
    )


def _notes(log: Log, members: dict[int, AssetLives], lives: AssetLives) -> list[str]:
    whose = f"{len(members):,} assets"
    if len(members) == 1:
        whose = quote(log.assets[next(iter(members))])
    if not log.table.has("asset"):
        whose = "one asset"
    notes = [
        f"This is a log, so the lives are the running hours from a repair to the next failure, of "
        f"{whose}. An asset's first and last life are seen in part, and count as suspensions."
    ]
    if lives.renewals:
        notes.append(f"Planned renewals, which end a life as a suspension: {lives.renewals:,}.")
    lost = lives.failures - lives.data.failures
    if lost > len(members):
        notes.append(
            f"{lost:,} failures end no life, as each is its asset's first, or has the same date as "
            "the one before."
        )
    return notes


def _renewal_warnings(log: Log, lives: AssetLives) -> list[InputWarning]:
    if not lives.ignored:
        return []
    problem = (
        "No planned stop is taken to renew its asset, but "
        f"{listing([quote(text) for text in lives.ignored], 3)} may well do so. "
        "A replacement that works then hides the wear-out"
    )
    return [InputWarning(problem, log.place, lives.renewal_advice)]


def _trend_warnings(result: Mtbf, log: Log, members: dict[int, AssetLives]) -> list[InputWarning]:
    trends = dict(zip(result.asset_columns["name"], result.asset_columns["trend"], strict=True))
    names = [log.assets[number] for number in members]
    moving = [name for name in names if trends[name] in ("worsening", "improving")]
    # Of many steady assets, chance alone gives some a trend.
    if len(moving) <= 2 * (1 - result.confidence) * len(names):
        return []
    problem = (
        f"The failure rate of {listing([quote(name) for name in moving], 4)} changes with time, "
        "so repairs do not leave it as new, and its lives are not alike"
    )
    mend = f"Fit a steady period with {option('since')}, or give {option('repairable', True)}"
    return [InputWarning(problem, log.place, mend)]
