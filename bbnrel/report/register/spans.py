"""One cell for the ratings of several rows."""

from __future__ import annotations

from collections.abc import Iterable


def span(ratings: Iterable[float | None]) -> float | str:
    """The rating that all rows share, or else its range, as in "4–7"."""
    given = [rating for rating in ratings if rating is not None]
    if not given:
        return ""
    if min(given) == max(given):
        return given[0]
    return f"{min(given):.3g}–{max(given):.3g}"
