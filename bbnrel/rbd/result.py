"""What the analysis of a block diagram gives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.boolean.diagram import Diagram
from bbnrel.errors import InputWarning, check_range
from bbnrel.rbd.diagram import BlockDiagram
from bbnrel.rbd.figures import BlockFigures, Ranking
from bbnrel.rbd.laws import LARGEST, Cycle, Vector
from bbnrel.rbd.lifetime import system_chances
from bbnrel.rbd.model import DEFAULT_TIME
from bbnrel.rbd.outline import Outline
from bbnrel.rbd.plant.summary import PlantFigures
from bbnrel.results.columns import Columns, frame, from_records, only
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

_CURVE_POINTS = 200


class Sets(NamedTuple):
    """How many minimal sets there are, and the likeliest as (blocks, probability)."""

    total: int | None
    likeliest: list[tuple[tuple[str, ...], float]]

    def columns(self) -> Columns:
        lines = [{"blocks": blocks, "probability": chance} for blocks, chance in self.likeliest]
        return from_records(lines, ("blocks", "probability"))


@dataclass(frozen=True, eq=False, repr=False)
class DiagramResult:
    """What `analyze` found. A figure that is not defined for the diagram is NaN.

    Attributes
    ----------
    reliability, unreliability : float
        Over the mission, without repair.
    time : float or None
        The mission time; None if no block ages.
    mttf : float
        The mean life without repair.
    failure_rate : float
        For a series of constant rates.
    availability, unavailability, failure_frequency : float
        In the long run, with repair.
    availability_at_time : float
        At the mission time, with repair.
    mean_output : float
        The share of full output in the long run or, if nothing is repaired, at the mission's end.
    hours_lost : float
        The hours of full output that a year loses, in the long run.
    mttf_with_repair : float
        The mean time to the first stop, for a diagram with crews or capacities.
    error_bound : float
        How far availability and mean output may be off, if a large plant shares crews; else 0.
    blocks, cut_sets, paths : DataFrame
    cut_set_count, path_count : int or None
    diagram : BlockDiagram
    warnings : tuple of InputWarning

    Examples
    --------
    >>> from bbnrel.rbd import analyze
    >>> analyze("pumps.yaml", time=2000).blocks["name"][0]
    'pumps'
    """

    diagram: BlockDiagram
    time: float | None
    reliability: float
    unreliability: float
    mttf: float
    failure_rate: float
    availability: float
    unavailability: float
    failure_frequency: float
    availability_at_time: float
    warnings: tuple[InputWarning, ...]
    # The rest is for reports, which do without pandas.
    time_is_given: bool
    ranking: Ranking
    minimal_cuts: Sets
    minimal_paths: Sets
    # The cut sets by their chance in the long run, if the blocks are ranked by downtime.
    long_run_cuts: Sets | None
    # The long run of each block or standby group, if any is repaired.
    cycles: dict[str, Cycle]
    # The blocks that age and have no mttr, while others have one.
    unrepaired: tuple[str, ...]
    outline: Outline
    logic: Diagram
    # The paths by their chance in the long run, for a plant with no mission.
    long_run_paths: Sets | None = field(default=None, kw_only=True)
    # Only for a diagram with crews or capacities.
    plant: PlantFigures | None = field(default=None, kw_only=True)

    @property
    def mean_output(self) -> float:
        """The mean share of full output. With no capacities, a system carries all or nothing."""
        if self.plant:
            return 1 - self.plant.lost_output
        if self.cycles:
            return self.availability
        return self.reliability

    @property
    def hours_lost(self) -> float:
        """The hours of full output that a year loses, in the long run."""
        if self.plant and self.plant.is_long_run:
            return self.plant.hours_lost
        return self.downtime_per_year

    @property
    def mttf_with_repair(self) -> float:
        """The mean time from all new until the system first stops, with repair going on."""
        if self.plant:
            return self.plant.first_failure
        return math.nan

    @property
    def error_bound(self) -> float:
        """The most by which states that were left out can change availability or mean output."""
        if self.plant:
            return self.plant.error_bound
        return 0.0

    @property
    def cut_set_count(self) -> int | None:
        """The number of minimal cut sets, if they were looked for."""
        return self.minimal_cuts.total

    @property
    def path_count(self) -> int | None:
        """The number of minimal paths, if they were looked for."""
        return self.minimal_paths.total

    @property
    def downtime_per_year(self) -> float:
        """In hours, in the long run."""
        return self.unavailability * DEFAULT_TIME

    @cached_property
    def blocks(self) -> DataFrame:
        """Each block's own figures and its importance, the bottleneck first."""
        return frame(self.block_columns)

    @cached_property
    def block_columns(self) -> Columns:
        rows = [row._asdict() for row in self.ranking.blocks]
        if self.plant is None:
            return from_records(rows, BlockFigures._fields)
        for row in rows:
            row["hours_lost"] = self.plant.output_shares[row["name"]] * self.hours_lost
            row["output_criticality"] = self.plant.output_shares[row["name"]]
        return from_records(rows, (*BlockFigures._fields, "output_criticality", "hours_lost"))

    @cached_property
    def cut_sets(self) -> DataFrame:
        """The likeliest minimal cut sets: blocks whose failure fails the system."""
        return frame(self.minimal_cuts.columns())

    @cached_property
    def paths(self) -> DataFrame:
        """The likeliest minimal paths: blocks that keep the system working."""
        return frame(self.minimal_paths.columns())

    def curve(
        self,
        times: float | Sequence[float] | None = None,
        *,
        time: float | Sequence[float] | None = None,
    ) -> DataFrame:
        """The system's unreliability and reliability over time, without repair.

        Parameters
        ----------
        times, time : float or sequence of float, optional
            Under either name. By default a grid that shows the mission and the system's life.

        Returns
        -------
        DataFrame
            With the columns time, unreliability and reliability.

        Raises
        ------
        InputError
            For a negative time.

        Examples
        --------
        >>> from bbnrel.rbd import analyze
        >>> analyze("pumps.yaml").curve([0, 2000])["reliability"].round(4).tolist()
        [0.995, 0.9149]
        """
        asked = [np.ravel(given) for given in (times, time) if given is not None]
        if not asked:
            return frame(self.curve_columns)
        return frame(self._at(np.concatenate(asked).astype(float)))

    @cached_property
    def curve_columns(self) -> Columns:
        """The curve over the whole life, unless that would squeeze the mission against the axis."""
        until = 0.0
        if 0 < self.mttf < math.inf:
            until = 2.5 * self.mttf
        if self.time:
            until = max(1.1 * self.time, min(until, 10 * self.time))
        return self._at(np.linspace(0, min(until or DEFAULT_TIME, LARGEST), _CURVE_POINTS + 1))

    @property
    def has_mission(self) -> bool:
        """False for a repaired plant that was given no time: nobody expects it to last a year."""
        return self.time is not None and (self.time_is_given or not self.ranking.by_downtime)

    @cached_property
    def plotted_curve(self) -> Columns:
        """The curve that a report shows, which for a plant with no mission spans only its life."""
        if self.has_mission or not 0 < self.mttf < math.inf:
            return self.curve_columns
        return self._at(np.linspace(0, min(4 * self.mttf, LARGEST), _CURVE_POINTS + 1))

    def _at(self, times: Vector) -> Columns:
        for time in times.tolist():
            check_range("A time", time, LARGEST)
        failed = working = times
        if len(times):
            laws = [unit.law for unit in self.outline.units]
            failed, working = system_chances(self.logic, laws, times)
        return {"time": times, "unreliability": failed, "reliability": working}

    def __repr__(self) -> str:
        figures = {
            "reliability": self.reliability,
            "time": self.time,
            "mttf": self.mttf,
            "availability": self.availability,
        }
        if self.diagram.has_capacities:
            figures["mean_output"] = self.mean_output
        known = [
            f"{name}={value:.6g}"
            for name, value in figures.items()
            if value is not None and not math.isnan(value)
        ]
        return f"DiagramResult({', '.join(known)})"

    def _repr_html_(self) -> str:
        note = "The bottleneck comes first."
        if self.ranking.by_downtime:
            lead = f"The long-run availability is {self.availability:.6g}."
            shown = ("availability", "downtime_criticality")
        else:
            lead = f"The reliability is {self.reliability:.6g}."
            shown = ("reliability", "criticality")
            if self.time is not None:
                note = (
                    f"That is over {self.time:,g} {self.diagram.time_unit}, without repair. {note}"
                )
        if self.ranking.by_output:
            lead += f" The mean output is {self.mean_output:.6g}."
            shown = (shown[0], "output_criticality")
        blocks = only(self.block_columns, "name", *shown, "single_point")
        return notebook_view(lead, note, {"blocks": blocks}, self.warnings)
