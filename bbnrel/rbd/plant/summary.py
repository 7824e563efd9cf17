"""What a result keeps of a plant with crews or capacities."""

from __future__ import annotations

from typing import NamedTuple

from bbnrel.rbd.model import DEFAULT_TIME


class PlantFigures(NamedTuple):
    """Losses are shares of full output. A figure that is not known is NaN."""

    lost_output: float
    # Otherwise nothing is repaired, and the output is that at the end of the mission.
    is_long_run: bool
    # What the system carries when every block works.
    full_output: float
    # By unit, the share of the lost output that would go if it never failed.
    output_shares: dict[str, float]
    first_failure: float
    repairs_wait: bool
    lost_with_one_more_crew: float
    lost_without_waiting: float
    error_bound: float
    # The most failures at once that are followed, if any states are left out.
    most_failures: int | None
    # The units whose laws are taken as constant rates: for the time to first failure, at least.
    at_mean: tuple[str, ...]
    means_bear_on_long_run: bool

    @property
    def hours_lost(self) -> float:
        """Hours of full output in a year."""
        return self.lost_output * DEFAULT_TIME

    @property
    def waiting_is_within_error(self) -> bool:
        return self.lost_output - self.lost_without_waiting < self.error_bound

    @property
    def most_hours_lost_by_waiting(self) -> float:
        return (self.lost_output + self.error_bound - self.lost_without_waiting) * DEFAULT_TIME

    @property
    def hours_lost_with_one_more_crew(self) -> float:
        return self.lost_with_one_more_crew * DEFAULT_TIME

    @property
    def hours_lost_without_waiting(self) -> float:
        return self.lost_without_waiting * DEFAULT_TIME
