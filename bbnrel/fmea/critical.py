"""Which rows need attention whatever their rank."""

from __future__ import annotations

from functools import lru_cache

from bbnrel.fmea.priority import action_priority
from bbnrel.fmea.worksheet import Ratings, Row, Scales

USUAL_SCALES = Scales((1, 10), (1, 10), (1, 10))
# Severity 9 and 10, or as high on another scale.
_SEVERE = 0.9


def severe_from(scales: Scales) -> float:
    """The least severity that is flagged."""
    return _SEVERE * scales.severity[1]


def is_severe(severity: float, scales: Scales) -> bool:
    return severity >= severe_from(scales)


@lru_cache(maxsize=4096)
def priority_of(ratings: Ratings, scales: Scales) -> str | None:
    """The Action Priority, which only three ratings on the scale 1-10 have."""
    if scales != USUAL_SCALES or ratings.detection is None:
        return None
    return action_priority(ratings)


def is_flagged(ratings: Ratings, scales: Scales) -> bool:
    """Whether the severity is at the top of its scale, or the Action Priority is high."""
    return is_severe(ratings.severity, scales) or priority_of(ratings, scales) == "H"


def why_critical(row: Row, ratings: Ratings, scales: Scales) -> str:
    """What makes a row with these ratings critical, as in "S 10, CC"; empty if nothing does."""
    reasons = []
    if is_severe(ratings.severity, scales):
        reasons.append(f"S {ratings.severity:.3g}")
    elif priority_of(ratings, scales) == "H":
        reasons.append("AP H")
    if row.special:
        reasons.append(row.special)
    return ", ".join(reasons)


def is_critical(row: Row, ratings: Ratings, scales: Scales) -> bool:
    """Whether a row with these ratings is flagged, or is marked as a special characteristic."""
    return bool(row.special) or is_flagged(ratings, scales)
