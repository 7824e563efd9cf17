"""How a review's losses are written: money as it is, and the index with the old revision as 100."""

from __future__ import annotations

from bbnrel.report.formats import show
from bbnrel.study.comparing.review import Review

PART_NAMES = {
    "actions": "Better O or D after an action",
    "rated_better": "Better O or D with no action",
    "removed": "Rows removed",
    "critical_removed": "Critical rows removed",
    "severity_lowered": "Severity lowered",
    "no_longer_rated": "Rows no longer rated",
    "costs_and_rates": "Other costs or measured rates",
    "rated_worse": "Rated worse",
    "added": "Rows added",
}


class Amounts:
    def __init__(self, review: Review) -> None:
        self.factor, self.label = 1.0, f"Loss {review.unit}".strip()
        self.is_index = not review.in_money and review.before > 0
        if self.is_index:
            self.factor, self.label = 100 / review.before, "Loss index (old revision = 100)"

    def scaled(self, amount: float) -> float:
        return amount * self.factor

    def rounded(self, amount: float | None) -> float | None:
        """One decimal of the index, or two digits of what would vanish so."""
        if amount is None or not self.is_index:
            return amount
        scaled = self.scaled(amount)
        if abs(scaled) < 0.1:
            return float(f"{scaled:.2g}")
        return round(scaled, 1)

    def text(self, amount: float) -> str:
        return show(self.rounded(amount))

    def signed(self, amount: float) -> str:
        if amount > 0:
            return f"+{self.text(amount)}"
        return self.text(amount)
