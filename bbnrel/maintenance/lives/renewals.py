"""From a log to lives: each begins at a failure or a renewal, and ends at the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bbnrel.life import fitting
from bbnrel.life.lifetimes import Flags, Floats, Lifetimes
from bbnrel.maintenance.logs.kinds import Kind, matching, meaning
from bbnrel.maintenance.logs.stops import Stops, together
from bbnrel.maintenance.mtbf import Observed
from bbnrel.maintenance.vocabulary import known_words
from bbnrel.tables.headers.texts import key, words

NO_RENEWALS = "none"
# Gaps in log likelihood: the first tells against what a text suggests, the second needs no text.
_CLEAR_GAP = 2.0
_DECISIVE_GAP = 5.0
# Each text of an asset's planned stops costs a fit, so only the commonest are tried.
_MOST_TEXTS = 5
# Fewer planned stops to a failure hide little wear-out, and are tried only for their words.
_FEWEST_PER_FAILURE = 0.5


class Events(NamedTuple):
    """An asset's failures and other stops, by running `age`. `end` is by the clock, in seconds."""

    row: np.ndarray
    age: Floats
    end: Floats
    failed: Flags

    def take(self, which: Flags | slice) -> Events:
        return Events._make(values[which] for values in self)


@dataclass(frozen=True, eq=False)
class AssetLives:
    """An asset's lives in running hours, and the moment at which the last of them began.

    `ignored` holds the texts of stops that seem to renew the asset, and were not taken to.
    """

    data: Lifetimes
    failures: int
    renewals: int
    uptime: float
    renewed: float | None
    ignored: tuple[str, ...] = ()


class LogLives:
    """The lives of a log's assets. `renews` names the types or causes that replace the part."""

    def __init__(self, observed: Observed, renews: Sequence[str]) -> None:
        log, exposure = observed.log, observed.exposure
        self.uptime, self.causes = exposure.uptime, log.causes
        self.types = [""] * len(log.causes)
        if log.table.has("type"):
            self.types = log.table.texts("type")
        self.texts = {*self.types, *self.causes}
        others = self._carried_out(log.non_failures)
        stops = together(exposure.failures, others)
        ages = np.concatenate((exposure.failure_ages, exposure.ages(others)))
        failed = np.arange(len(ages)) < len(exposure.failure_ages)
        # A failure goes before a stop that began during its repair.
        order = np.lexsort((~failed, ages, stops.asset))
        self.edges = np.searchsorted(stops.asset[order], np.arange(len(log.assets) + 1))
        self.events = Events(stops.row[order], ages[order], stops.end[order], failed[order])

        self.none_renews = list(map(key, renews)) == [NO_RENEWALS]
        self.renewing: set[str] = set()
        if not self.none_renews:
            self.renewing = matching("renews", renews, self.texts)

    def _carried_out(self, stops: Stops) -> Stops:
        """A cancelled order replaced nothing."""
        void = {text for text in self.texts if key(text) in known_words("void")}
        return stops.take(~self._have(stops.row, void)).in_order()

    def _have(self, rows: np.ndarray, texts: set[str]) -> Flags:
        if not texts:
            return np.zeros(len(rows), bool)
        found = [self.types[row] in texts or self.causes[row] in texts for row in rows.tolist()]
        return np.array(found, bool)

    def of_asset(self, asset: int) -> AssetLives:
        events = self.events.take(slice(self.edges[asset], self.edges[asset + 1]))
        uptime = float(self.uptime[asset])
        renews = self._have(events.row, self.renewing)
        # "Seal replaced" counts as a failure where nothing says what it is. Now the user has.
        for at in np.flatnonzero(renews & events.failed).tolist():
            if meaning(self.types[events.row[at]]) is not Kind.FAILURE:
                events.failed[at] = False
        renews &= ~events.failed
        lives = _lives(events.take(events.failed | renews), uptime)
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
    times = np.diff(events.age, prepend=0.0, append=uptime)
    failed = np.append(events.failed, False)
    failed[0] = False
    lived = times > 0
    data = Lifetimes(times[lived], failed[lived], np.ones(lived.sum()))
    renewed = None
    if len(events.end):
        renewed = float(events.end.max())
    failures = int(events.failed.sum())
    return AssetLives(data, failures, len(events.failed) - failures, uptime, renewed)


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
