"""What learning gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.errors import InputWarning
from bbnrel.results.columns import Columns, frame, only, take
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn import Network

PUBLIC = ("node", "state", "parents", "before", "after", "lower", "upper", "cases", "worth")


class HeldOut(NamedTuple):
    """The mean log-likelihood of some `cases`, `before` and `after` learning from the others.

    The means leave out the cases that the file's numbers, or the learnt ones, make impossible.
    """

    cases: float
    before: float
    after: float
    impossible_before: float
    impossible_after: float


@dataclass(frozen=True, repr=False, eq=False)
class Learning:
    """A network that has learnt from cases, and what they did to each of its numbers.

    Attributes
    ----------
    network : Network
        The learnt network, to query or to save.
    table : DataFrame
        A row for each number, the best supported changes first: its `node`, `state` and `parents`,
        its value `before` and `after`, its 90% bounds `lower` and `upper`, the `cases` in which
        its parents were so, and how many complete cases those are `worth`.
    confounded : tuple of tuple of str
        The groups of numbers that the cases cannot tell apart.
    cases : float
        How many cases were learnt from.
    log_likelihood : float
        The natural log of their probability in the learnt network.
    steps : int
        The steps of expectation-maximisation that were taken.
    converged : bool
        Whether the numbers had stopped changing.
    held_out : HeldOut or None
        The mean log-likelihood of some `cases`, `before` and `after` learning from the others.
    warnings : tuple of InputWarning
        What was left out or is doubtful.

    Examples
    --------
    >>> from bbnrel.bbn import read_network
    >>> learning = read_network("coolant.yaml").learn("shifts.csv")
    >>> learning.cases, learning.held_out.after > learning.held_out.before
    (600.0, True)
    """

    network: Network
    numbers: Columns
    confounded: tuple[tuple[str, ...], ...]
    cases: float
    log_likelihood: float
    steps: int
    converged: bool
    held_out: HeldOut | None
    prior_weight: float
    note: str
    warnings: tuple[InputWarning, ...]

    @property
    def table(self) -> DataFrame:
        return frame(only(self.numbers, *PUBLIC))

    @property
    def changes(self) -> Columns:
        """The numbers that changed, with one of each row of two."""
        numbers = self.numbers
        changed = ~np.isclose(numbers["before"], numbers["after"], rtol=1e-9, atol=0)
        return take(numbers, numbers["telling"] & changed)

    def _summary(self) -> str:
        return f"{self.cases:,.10g} cases, log-likelihood {self.log_likelihood:,.6g}"

    def __repr__(self) -> str:
        return f"<Learning from {self._summary()}>"

    def _repr_html_(self) -> str:
        tables = {"table": only(self.numbers, *PUBLIC)}
        return notebook_view(f"Learnt from {self._summary()}.", self.note, tables, self.warnings)
