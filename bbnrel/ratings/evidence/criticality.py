"""Noè's bands of RPN, for ratings on a scale of 1 to 10."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path


@cache
def _bands() -> tuple[tuple[float, str], ...]:
    text = (Path(__file__).parent / "data" / "criticality.csv").read_text(encoding="utf-8")
    return tuple(
        (float(line["rpn_up_to"]), line["band"]) for line in csv.DictReader(text.splitlines())
    )


def criticality_band(rpn: float) -> str:
    """Name an RPN's band: low up to 50, medium to 100, high to 200, and very high above."""
    for limit, band in _bands():
        if rpn <= limit:
            return band
    raise ValueError(f"an RPN of {rpn} has no band")
