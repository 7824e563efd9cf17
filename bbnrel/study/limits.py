"""Limits that a pipeline sets on the process probability and on the rows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bbnrel.errors import check_range
from bbnrel.options import option
from bbnrel.results.columns import Columns, objects

_ON_ROWS = ("rpn", "severity", "occurrence", "detection")


@dataclass(frozen=True)
class Limits:
    """The highest values that are allowed; None allows any."""

    probability: float | None = None
    rpn: float | None = None
    severity: float | None = None
    occurrence: float | None = None
    detection: float | None = None

    def __post_init__(self) -> None:
        check_range(option("max_probability"), self.probability, 1)
        for name in _ON_ROWS:
            check_range(option(f"max_{name}"), getattr(self, name))

    def over(self, top_probability: float, rows: Columns) -> Columns:
        """A line for each value over its limit, as it is now. The process's has no row."""
        found: list[tuple[str | None, str, float, float]] = []
        if self.probability is not None and top_probability > self.probability:
            found.append((None, "probability", top_probability, self.probability))
        for name in _ON_ROWS:
            if (limit := getattr(self, name)) is not None:
                values = rows[f"{name}_now"]
                over = np.flatnonzero(values > limit)
                over = over[np.argsort(-values[over], kind="stable")]
                found += [(rows["row"][index], name, values[index], limit) for index in over]
        return {
            "row": objects(line[0] for line in found),
            "quantity": objects(line[1] for line in found),
            "value": np.array([line[2] for line in found], float),
            "limit": np.array([line[3] for line in found], float),
        }
