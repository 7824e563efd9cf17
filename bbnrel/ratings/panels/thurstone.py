"""The ZM II technique: from incomplete rankings to a scale of 0 to 10, with its uncertainty.

Objects are numbered: the anchor Z is 0, the anchor M is 1, and the failure modes follow.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbnrel.ratings.panels.ranking import Mark, Ranking

Floats = NDArray[np.float64]

ZERO, MOST, FIRST_MODE = 0, 1, 2
TOP = 10.0
CLAMP = 0.023
_ABSENT = -1


class Positions(NamedTuple):
    """Each object's level in one ranking (0 is the highest, -1 left out) and its group of ties."""

    level: NDArray[np.int32]
    group: NDArray[np.int32]


class Scaled(NamedTuple):
    """Each mode's value from 0 to 10, and its standard deviation."""

    values: Floats
    sd: Floats


def positions(ranking: Ranking, modes: Mapping[str, int], count: int) -> Positions:
    """Lay a ranking out over `count` modes, which `modes` numbers from 0."""
    level = np.full(count + FIRST_MODE, _ABSENT, dtype=np.int32)
    group = np.arange(count + FIRST_MODE, dtype=np.int32)
    anchors = {Mark.ZERO: ZERO, Mark.MOST: MOST}
    rest = _ABSENT
    for height, groups in enumerate(ranking):
        for tied in groups:
            if tied == (Mark.REST,):
                rest = height
                continue
            numbers = [anchors[t] if isinstance(t, Mark) else modes[t] + FIRST_MODE for t in tied]
            for number in numbers:
                level[number], group[number] = height, numbers[0]
    unnamed = np.flatnonzero(level[FIRST_MODE:] == _ABSENT) + FIRST_MODE
    level[unnamed] = rest
    return Positions(level, group)


def with_anchors(stated: Positions) -> Positions:
    """Put a missing anchor beside the first or the last level, not compared with it."""
    level = stated.level.copy()
    given = level[level != _ABSENT]
    if len(given):
        for anchor, height in ((MOST, given.min()), (ZERO, given.max())):
            if level[anchor] == _ABSENT:
                level[anchor] = height
    return Positions(level, stated.group)


def count_wins(rankings: Iterable[Positions], count: int) -> Floats:
    """How many raters put each object (row) above each other (column); a tie counts ½."""
    halves = np.zeros((count + FIRST_MODE, count + FIRST_MODE), dtype=np.int32)
    for level, group in rankings:
        not_below = np.less.outer(level, level) & (level != _ABSENT)[:, None]
        halves += not_below
        # An object that is left out has a group to itself, so it ties with nothing.
        not_below |= np.equal.outer(group, group)
        halves += not_below
    np.fill_diagonal(halves, 0)
    return halves / 2


def unlinked(wins: Floats) -> list[int]:
    """The modes that no chain of comparisons links to the largest set of modes."""
    compared = (wins + wins.T) > 0
    compared[ZERO, MOST] = compared[MOST, ZERO] = True
    part = np.full(len(wins), _ABSENT)
    for start in range(len(wins)):
        if part[start] != _ABSENT:
            continue
        reached = np.array([start], dtype=np.intp)
        while len(reached):
            part[reached] = start
            reached = np.flatnonzero(compared[reached].any(axis=0) & (part == _ABSENT))
    alone = ~compared[FIRST_MODE:].any(axis=1)
    largest = np.bincount(part[FIRST_MODE:], weights=~alone).argmax()
    return [int(mode) for mode in np.flatnonzero((part[FIRST_MODE:] != largest) | alone)]


def scale(rankings: Sequence[Positions], count: int) -> Scaled | None:
    """Scale linked modes by Thurstone's case V; None if the rankings do not put M above Z."""
    wins = count_wins(map(with_anchors, rankings), count)
    # By definition, even for a rater whose modes all stand on one level.
    wins[MOST, ZERO] = len(rankings)
    deviates, weights = _deviates(wins)
    # With Z held at 0 the normal equations are regular; the scale does not depend on the origin.
    laplacian = np.diag(weights.sum(axis=1)) - weights
    covariance = np.linalg.inv(laplacian[MOST:, MOST:])
    x = covariance @ np.sum(weights * deviates, axis=1)[MOST:]
    if not x[0] > 0:
        return None
    share = x[1:] / x[0]
    variance = np.diag(covariance)[1:] - 2 * share * covariance[0, 1:] + share**2 * covariance[0, 0]
    # Rounded, so that a mode that stands level with Z is 0 and not 1e-15.
    return Scaled(np.clip(TOP * share, 0, TOP).round(13), TOP / x[0] * np.sqrt(variance))


def _deviates(wins: Floats) -> tuple[Floats, Floats]:
    """Each pair's z = Φ⁻¹(p), and its weight φ(z)² m / (p (1 − p))."""
    raters = wins + wins.T
    p = np.divide(wins, raters, out=np.full(wins.shape, 0.5), where=raters > 0)
    # Few proportions are distinct, and SciPy's import would take longer than the whole job.
    distinct, which = np.unique(np.clip(p, CLAMP, 1 - CLAMP), return_inverse=True)
    z = np.array([NormalDist().inv_cdf(share) for share in distinct])
    precision = np.exp(-(z**2)) / (2 * np.pi) / (distinct * (1 - distinct))
    return z[which].reshape(p.shape), precision[which].reshape(p.shape) * raters
