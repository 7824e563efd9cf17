"""From a log to lives: each begins at a failure or a renewal, and ends at the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from bbnrel.life import fitting
from bbnrel.life.lifetimes import Flags, Floats, Lifetimes
from bbnrel.maintenance.logs.kinds import Kind, matching, meaning
from bbnrel.maintenance.logs.stops import Indices, Stops
from bbnrel.maintenance.mtbf import Observed
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.options import option
from bbnrel.tables.headers.texts import key, words

NO_RENEWALS = "none"
# Gaps in log likelihood: the first tells against what a text suggests, the second needs no text.
_CLEAR_GAP = 2.0
_DECISIVE_GAP = 5.0
# Each text of an asset's planned stops costs a fit, so only the commonest are tried.
_MOST_TEXTS = 5
# Fewer planned stops to a failure hide little wear-out, and are tried only for their words.
_FEWEST_PER_FAILURE = 0.5
# In hours. Failures that a log gives by their day alone lie closer, and end one life together.
_SHORTEST_LIFE = 1e-4


class Events(NamedTuple):
    """An asset's failures and other stops, by running `age`. `end` is by the clock, in seconds."""

    row: np.ndarray
    age: Floats
    end: Floats
    failed: Flags
    renews: Flags

    def take(self, which: Flags | Indices | slice) -> Events:
        return Events._make(values[which] for values in self)


@dataclass(frozen=True, eq=False)
class AssetLives:
    """An asset's lives in running hours, and the moment at which the last of them began.

    `rows` has the line of the log that ends each life, and -1 for the one that goes on. `ignored`
    holds the texts of stops that seem to renew the asset, and were not taken to.
    """

    data: Lifetimes
    rows: Indices
    failures: int
    renewals: int
    uptime: float
    renewed: float | None
    ignored: tuple[str, ...] = ()

    @property
    def renewal_advice(self) -> str:
        return (
            f"Give {option('renews', self.ignored[0])} for each text that replaces the part, "
            f"or else {option('renews', NO_RENEWALS)}"
        )


class _ByAsset:
    """Events in the order of their assets."""

    def __init__(self, events: Events, asset: Indices, assets: int) -> None:
        self.events = events
        self.edges = np.searchsorted(asset, np.arange(assets + 1)).tolist()

    def of(self, asset: int) -> Events:
        return self.events.take(slice(self.edges[asset], self.edges[asset + 1]))


class LogLives:
    """The lives of a log's assets. `renews` names the types or causes that replace the part."""

    def __init__(self, observed: Observed, renews: Sequence[str]) -> None:
        self.log, self.exposure = observed.log, observed.exposure
        self.causes, self.types = self.log.causes, self.log.types
        self.none_renews = list(map(key, renews)) == [NO_RENEWALS]
        self.renewing: set[str] = set()
        if not self.none_renews:
            self.renewing = matching("renews", renews, self.log.texts)
        failures, failed = self.exposure.failures, self.true_failures()
        events = Events(failures.row, self.exposure.failure_ages, failures.end, failed, ~failed)
        self.failures = _ByAsset(events, failures.asset, len(self.log.assets))
        self.others = np.bincount(self.log.non_failures.asset, minlength=len(self.log.assets))

    @cached_property
    def with_others(self) -> _ByAsset:
        """The failures among the other stops, whose ages only renewals need."""
        others = self._carried_out(self.log.non_failures)
        renewing, never = self._have(others.row, self.renewing), np.zeros(len(others.row), bool)
        more = Events(others.row, self.exposure.ages(others), others.end, never, renewing)
        events = Events._make(map(np.concatenate, zip(self.failures.events, more, strict=True)))
        asset = np.concatenate((self.exposure.failures.asset, others.asset))
        # The sort is stable, so a failure goes before a stop that began during its repair.
        order = np.argsort(asset + 1j * events.age, kind="stable")
        return _ByAsset(events.take(order), asset[order], len(self.log.assets))

    @cached_property
    def speaks_of_replacing(self) -> bool:
        return any(map(_speaks_of_replacing, self.log.texts))

    def true_failures(self) -> Flags:
        """Mark those of the log's failures that are not renewals after all.

        "Seal replaced" counts as a failure where nothing says what it is. Now the user has.
        """
        rows = self.exposure.failures.row
        failed = ~self._have(rows, self.renewing)
        for at in np.flatnonzero(~failed).tolist():
            failed[at] = meaning(self.types[rows[at]]) is Kind.FAILURE
        return failed

    def _carried_out(self, stops: Stops) -> Stops:
        """A cancelled order replaced nothing."""
        void = {text for text in self.log.texts if key(text) in known_words("void")}
        return stops.take(~self._have(stops.row, void)).in_order()

    def _have(self, rows: np.ndarray, texts: set[str]) -> Flags:
        if not texts:
            return np.zeros(len(rows), bool)
        found = [self.types[row] in texts or self.causes[row] in texts for row in rows.tolist()]
        return np.array(found, bool)

    def of_asset(self, asset: int) -> AssetLives:
        events, uptime = self.failures.of(asset), float(self.exposure.uptime[asset])
        are_many = self.others[asset] > _FEWEST_PER_FAILURE * len(events.row)
        if not self.others[asset] or not (self.renewing or are_many or self.speaks_of_replacing):
            return _lives(events, uptime)
        events = self.with_others.of(asset)
        lives = _lives(events.take(events.failed | events.renews), uptime)
        if lives.renewals or self.none_renews:
            return lives
        return replace(lives, ignored=self._likely_renewals(events, uptime))

    def _likely_renewals(self, events: Events, uptime: float) -> tuple[str, ...]:
        """The texts that speak of replacing, or else those from which the failures keep time."""
        rows = events.row[~events.failed].tolist()
        texts = Counter(self.causes[row] or self.types[row] for row in rows)
        del texts[""]
        types = {self.types[row] for row in rows} - {*texts}
        worded = [text for text, _ in texts.most_common() if _speaks_of_replacing(text)]
        worded += sorted(filter(_speaks_of_replacing, types))
        if not worded and texts.total() <= _FEWEST_PER_FAILURE * events.failed.sum():
            return ()
        baseline = _log_likelihood(events.take(events.failed), uptime)
        if baseline is None:
            return tuple(worded)

        def gain(renewing: list[str]) -> float:
            renews = self._have(events.row, set(renewing))
            likelihood = _log_likelihood(events.take(events.failed | renews), uptime)
            if likelihood is None:
                return 0.0
            return likelihood - baseline

        common = [text for text, _ in texts.most_common(_MOST_TEXTS)]
        choices = [[text] for text in dict.fromkeys(worded[:_MOST_TEXTS] + common)]
        for several in (worded, list(texts)):
            if len(several) > 1:
                choices.append(several)
        likely = []
        for choice in choices:
            needed = _DECISIVE_GAP
            if set(choice) <= set(worded):
                needed = -_CLEAR_GAP
            likely.append((gain(choice) - needed, choice))
        margin, best = max(likely)
        if margin > 0:
            return tuple(best)
        return ()


@lru_cache(maxsize=4096)
def _speaks_of_replacing(text: str) -> bool:
    found = set(words(text))
    return bool(found & known_words("renewal")) and not found & known_words("no_renewal")


def _lives(events: Events, uptime: float) -> AssetLives:
    """The stretches before the first event and after the last are suspensions, as are renewals."""
    ages = np.concatenate(([0.0], events.age, [uptime]))
    times = ages[1:] - ages[:-1]
    failed = np.concatenate((events.failed, [False]))
    failed[0] = False
    lived = (times > _SHORTEST_LIFE).nonzero()[0]
    data = Lifetimes(times[lived], failed[lived], np.ones(len(lived)))
    renewed = None
    if len(events.end):
        renewed = float(events.end.max())
    failures = int(np.count_nonzero(events.failed))
    rows = np.concatenate((events.row, [-1]))[lived]
    return AssetLives(data, rows, failures, len(events.failed) - failures, uptime, renewed)


def _log_likelihood(events: Events, uptime: float) -> float | None:
    """Of a Weibull fit from the first failure on, so that any two rest on the same failures."""
    if events.failed.sum() < 3:
        return None
    later = events.take(slice(int(events.failed.argmax()), None))
    first = float(later.age[0])
    data = _lives(later._replace(age=later.age - first), uptime - first).data
    fit = fitting.weibull(data, 0.95)
    if fit is None:
        return None
    return fit.log_likelihood
