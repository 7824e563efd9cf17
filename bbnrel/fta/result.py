"""What the analysis of a fault tree gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bbnrel.boolean.compiler import compile_formula
from bbnrel.boolean.diagram import probability
from bbnrel.errors import InputError, InputWarning, nearest, quote
from bbnrel.fta.logic import Logic
from bbnrel.fta.structure import structure_of
from bbnrel.fta.tree import FaultTree

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.fta.variation import Curve, Uncertainty
    from bbnrel.results.columns import Columns


class CutSet(NamedTuple):
    """Events that together cause the top event, and the product of their probabilities."""

    events: tuple[str, ...]
    probability: float


class Importance(NamedTuple):
    """An event's importance measures. A ratio to 0 is infinite, and 0 / 0 is NaN."""

    birnbaum: float
    criticality: float
    diagnostic: float
    raw: float
    rrw: float


@dataclass(frozen=True, repr=False)
class TreeAnalysis:
    """The exact probability of a top event. What was not asked for is None.

    Attributes
    ----------
    top : str
    probability : float
        That of the top event at `time`, in hours.
    coherent : bool
        Whether the tree negates no event.
    cut_set_count : int
        The number of minimal cut sets, of which the DataFrame `cut_sets` has the likeliest.
    single_points : tuple of str
        The events that alone cause the top event.
    importance, curve : DataFrame
    mean_probability : float
        The mean over the mission (PFDavg).
    uncertainty
        The draws' `mean`, `deviation`, `median`, `bounds` and `samples`.
    event_probabilities : mapping of str to float
    tree : FaultTree
    warnings : tuple of InputWarning

    Examples
    --------
    >>> from bbnrel.fta import analyze
    >>> result = analyze("press.yaml", cut_sets=3)
    >>> result.cut_set_count, result.cut_sets["events"][0]
    (8, ('hand_in_tool', 'curtain'))
    """

    top: str
    probability: float
    time: float
    coherent: bool
    tree: FaultTree
    event_probabilities: Mapping[str, float]
    logic: Logic
    depends_on_time: bool
    has_deviates: bool
    warnings: tuple[InputWarning, ...] = ()
    cut_set_count: int | None = None
    single_points: tuple[str, ...] | None = None
    uncertainty: Uncertainty | None = None
    # The tables without pandas, whose import would take longer than most solutions.
    likeliest_cut_sets: tuple[CutSet, ...] | None = None
    measures: Mapping[str, Importance] | None = None
    over_time: Curve | None = None

    @cached_property
    def cut_sets(self) -> DataFrame | None:
        """The likeliest minimal cut sets, with the columns `events` and `probability`."""
        if self.likeliest_cut_sets is None:
            return None
        return _frame(self._cut_set_columns())

    @cached_property
    def importance(self) -> DataFrame | None:
        """A row for each event, by name and the most critical first."""
        if self.measures is None:
            return None
        return _frame(self._importance_columns()).set_index("event")

    @cached_property
    def curve(self) -> DataFrame | None:
        """The top event's `probability` at each `time` of the mission."""
        if self.over_time is None:
            return None
        return _frame({"time": self.over_time.times, "probability": self.over_time.probabilities})

    @property
    def mean_probability(self) -> float | None:
        """The top probability's mean over the mission (PFDavg), found with the curve."""
        if self.over_time is None:
            return None
        return self.over_time.mean

    def gate_probability(self, name: str) -> float:
        """The exact probability of a gate under the top, solved when it is first asked for.

        Parameters
        ----------
        name : str

        Returns
        -------
        float

        Raises
        ------
        InputError
            If the top does not depend on such a gate.

        Examples
        --------
        >>> from bbnrel.fta import FaultTree, Gate, analyze
        >>> gates = {"top": Gate("or", ["both", "a"]), "both": Gate("and", ["a", "b"])}
        >>> analyze(FaultTree(gates, {"a": 0.5, "b": 0.5})).gate_probability("both")
        0.25
        """
        if name not in self.logic.gates:
            problem = f"There is no gate {quote(name)} under {quote(self.top)}"
            raise InputError(problem, mend=nearest(name, self.logic.gates))
        if name not in self._solved_gates:
            formula, terms, _ = structure_of(self.logic)
            failed = list(self.event_probabilities.values())
            diagram = compile_formula(formula, terms[name])
            working = [1 - chance for chance in failed]
            self._solved_gates[name] = probability(diagram, failed, working)[0]
        return self._solved_gates[name]

    @cached_property
    def _solved_gates(self) -> dict[str, float]:
        """A drawing asks for a gate wherever it repeats, and again for each output."""
        return {}

    def _cut_set_columns(self) -> Columns:
        from bbnrel.results.columns import from_records

        lines = [one._asdict() for one in self.likeliest_cut_sets or ()]
        return from_records(lines, CutSet._fields)

    def _importance_columns(self) -> Columns:
        from bbnrel.results.columns import from_records

        lines = [{"event": name, **one._asdict()} for name, one in (self.measures or {}).items()]
        return from_records(lines, ("event", *Importance._fields))

    def __repr__(self) -> str:
        figures = f"top={self.top!r}, probability={self.probability:.6g}, time={self.time:g}"
        if self.cut_set_count is not None and self.cut_set_count < 10**15:
            figures += f", cut_set_count={self.cut_set_count}"
        return f"TreeAnalysis({figures})"

    def _repr_html_(self) -> str:
        from bbnrel.results.notebook import notebook_view

        lead = f"The probability of {quote(self.top)} is {self.probability:.4g}."
        note = ""
        if self.depends_on_time:
            note = f"The mission time is {self.time:,g} hours."
        tables = {"cut_sets": self._cut_set_columns(), "importance": self._importance_columns()}
        return notebook_view(lead, note, tables, self.warnings)


def _frame(columns: Columns) -> DataFrame:
    # Imported here, since most trees are solved in less time than NumPy takes to load.
    from bbnrel.results.columns import frame

    return frame(columns)
