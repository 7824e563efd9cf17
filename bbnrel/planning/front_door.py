"""The front door: `plan`, which tells the kind of model and hands it to that kind's planner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bbnrel.decision.request import TIME_LIMIT
from bbnrel.files.reading import FilePath
from bbnrel.planning.advice import Advice

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.study.register.lines import Register


def plan(
    source: FilePath | DataFrame,
    *,
    actions: FilePath | DataFrame | Register | None = None,
    budget: float | None = None,
    target: float | str | None = None,
    max_actions: int | None = None,
    limits: Mapping[str, float] | None = None,
    force: Sequence[str] = (),
    exclude: Sequence[str] = (),
    time_limit: float = TIME_LIMIT,
    safety_first: bool = True,
    model: str = "loss",
    include_done: bool = False,
    failure_cost: float | None = None,
    volume: float | None = None,
    rating_tables: FilePath | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Advice:
    """Say what to do first, and find the best actions for a budget or a target.

    The keyword arguments are the flags of `bbnrel plan`.

    Parameters
    ----------
    source : path or DataFrame
        An FMEA worksheet.
    actions : path, DataFrame or Register, optional
        A filled register, or a catalogue of further actions.
    budget : float, optional
    target : float or str, optional
        The figure to reach at the least cost. "70%" of a loss is that share of today's.
    max_actions : int, optional
    limits : dict, optional
        The most that the plan may use of each further column of the catalogue.
    force, exclude : list of str, optional
        Actions to take always, or never.
    time_limit : float
        The seconds after which the best plan so far is given, with its gap.
    safety_first : bool
        Take a worksheet's critical rows as low as they can go before any other.
    model : {"loss", "share", "occurrence"}
        What a worksheet's plan makes as low as possible, as in `analyze`.
    include_done : bool
        Treat a worksheet's done actions as open.
    failure_cost, volume : float, optional
        The cost of a failure where the worksheet gives none, and the units made in a year.
    rating_tables : str or path, optional
        "thesis", "noe" or a YAML file, which may also hold costs by severity or index factors.
    sheet, columns, encoding, scale
        How to read the worksheet, as in `fmea.read_worksheet`.

    Returns
    -------
    Advice
        For a worksheet, a `WorksheetAdvice`.

    Raises
    ------
    InputError
        If a file or an argument cannot be used.

    Examples
    --------
    >>> import bbnrel
    >>> advice = bbnrel.plan("hose.csv", budget=8000)
    >>> advice.plan.actions
    ['Monitor the crimp force', 'Fit a pressure-drop switch', 'Add an air blast to each cycle']
    >>> round(advice.plan.drop / advice.before, 2)
    0.3
    """
    from bbnrel.planning.worksheet import plan_worksheet

    return plan_worksheet(
        source,
        actions=actions,
        budget=budget,
        target=target,
        max_actions=max_actions,
        limits=limits or {},
        force=force,
        exclude=exclude,
        time_limit=time_limit,
        safety_first=safety_first,
        model=model,
        include_done=include_done,
        failure_cost=failure_cost,
        volume=volume,
        rating_tables=rating_tables,
        sheet=sheet,
        columns=columns,
        encoding=encoding,
        scale=scale,
    )
