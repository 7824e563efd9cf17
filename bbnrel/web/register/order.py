"""How bad the rows of each line are, and so which line comes first."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bbnrel.fmea.worksheet import Row
from bbnrel.study.analysis import Analysis
from bbnrel.study.register.building import DONE, REJECTED, Standing
from bbnrel.web.register.draft import Draft
from bbnrel.web.register.lines import Line


class Weight(NamedTuple):
    is_critical: bool
    share: float


class Weights:
    """The rows' parts of today's risk, as the register's workbook shows them."""

    def __init__(self, analysis: Analysis) -> None:
        rows, risk = analysis.sheet_rows, analysis.now.risk
        self._shares = dict(zip(rows["row"], (risk / (risk.sum() or 1)).tolist(), strict=True))
        self._critical = set(rows["row"][rows["critical"]])

    def of(self, rows: Sequence[Row]) -> Weight:
        is_critical = any(row.id in self._critical for row in rows)
        return Weight(is_critical, sum(self._shares[row.id] for row in rows))


def worst_first(draft: Draft) -> list[Line]:
    """Critical lines lead, and those that are settled come last."""
    weights, standing = Weights(draft.analysis), Standing(draft.analysis.reach.lines, (), ())
    ranks = {
        line.id: (standing.of(entry)[0] not in (DONE, REJECTED), weights.of(draft.rows_of(line)))
        for line, entry in zip(draft.lines, draft.entries, strict=True)
    }
    return sorted(draft.lines, key=lambda line: ranks[line.id], reverse=True)
