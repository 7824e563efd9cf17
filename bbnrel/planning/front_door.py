"""The front door: `plan`, which tells the kind of model and hands it to that kind's planner."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from bbnrel.decision.request import TIME_LIMIT, Request
from bbnrel.errors import InputError, wrong_type
from bbnrel.files.reading import FilePath, tracking
from bbnrel.planning.advice import Advice
from bbnrel.planning.kinds import Kind, kind_of, not_for, open_system, other_table

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.network import Network
    from bbnrel.fmea.worksheet import Worksheet
    from bbnrel.fta.tree import FaultTree
    from bbnrel.markov.model import MarkovModel
    from bbnrel.rbd.diagram import BlockDiagram
    from bbnrel.study.register.lines import Register

SystemSource: TypeAlias = "FaultTree | BlockDiagram | MarkovModel | Network | Sequence[FilePath]"


def plan(
    source: FilePath | DataFrame | Worksheet | SystemSource,
    *,
    actions: FilePath | DataFrame | Register | None = None,
    budget: float | None = None,
    target: float | str | None = None,
    max_actions: int | None = None,
    limits: Mapping[str, float] | None = None,
    force: Sequence[str] = (),
    exclude: Sequence[str] = (),
    time_limit: float = TIME_LIMIT,
    downtime_cost: float | None = None,
    hours_per_week: float | None = None,
    top: str | None = None,
    time: float | None = None,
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
    source : path, DataFrame or model
        An FMEA worksheet; or a fault tree, block diagram, parts list, Markov model or network, as
        its file or as an object. An Open-PSA MEF model may be a list of files.
    actions : path, DataFrame or Register, optional
        A filled register, or a catalogue of further actions. A system with neither gets trials
        that halve each part's failures or repair time, or double it.
    budget : float, optional
    target : float or str, optional
        The figure to reach at the least cost. "70%" of a loss is that share of today's. An
        unavailability may be in hours a year, as in "40 h".
    max_actions : int, optional
    limits : dict, optional
        The most that the plan may use of each further column of the catalogue.
    force, exclude : list of str, optional
        Actions to take always, or never.
    time_limit : float
        The seconds after which the best plan so far is given, with its gap.
    downtime_cost : float, optional
        The cost of an hour of a system's downtime or lost output, for savings and paybacks.
    hours_per_week : float, optional
        A system's operating hours, for its yearly hours and savings: by default all 168.
    top : str, optional
        A fault tree's gate, or a network's "NODE=STATE", where the model has several last events.
    time : float, optional
        A system's mission time, if not the model's own.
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
        For a worksheet, a `WorksheetAdvice`, and otherwise a `SystemAdvice`.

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
    >>> bbnrel.plan("filling.yaml", actions="filling-actions.csv", budget=12000).plan
    <Plan of 2 actions: unavailability from 0.01196 to 0.005519, for 11,000>
    """
    if limits and not hasattr(limits, "items"):
        raise wrong_type("limits", limits, "a mapping of columns to sums, such as {'Hours': 40}")
    aims: dict[str, Any] = {
        "budget": budget,
        "max_actions": max_actions,
        "limits": limits or {},
        "force": force,
        "exclude": exclude,
        "time_limit": time_limit,
    }
    reading: dict[str, Any] = {"sheet": sheet, "columns": columns, "encoding": encoding}
    for_worksheets: dict[str, Any] = {
        "model": model,
        "failure_cost": failure_cost,
        "volume": volume,
        "rating_tables": rating_tables,
        "scale": scale,
    }
    for_systems = {
        "downtime_cost": downtime_cost,
        "hours_per_week": hours_per_week,
        "top": top,
        "time": time,
    }
    with tracking():
        kind = kind_of(source)
        if kind == "worksheet":
            from bbnrel.planning.worksheet import plan_worksheet

            own: dict[str, Any] = {
                "target": target,
                "safety_first": safety_first,
                "include_done": include_done,
            }
            try:
                _check_unused(kind, for_systems)
                worksheet: Any = source
                return plan_worksheet(
                    worksheet, actions=actions, **aims, **own, **reading, **for_worksheets
                )
            except InputError as error:
                table = other_table(source, **reading)
                if table == "log":
                    problem = "If this is a downtime log, start with `bbnrel mtbf`. "
                    raise InputError(problem + error.problem, error.place, error.mend) from error
                if table is None:
                    raise
                kind = "block diagram"
        from bbnrel.planning.systems.advice import plan_system, set_hours
        from bbnrel.planning.systems.study import target_in_units

        _check_unused(kind, for_worksheets)
        system = open_system(source, kind, top=top, time=time, **reading)
        set_hours(system, hours_per_week, downtime_cost)
        request = Request(target=target_in_units(target, system), **aims)
        catalogue: Any = actions
        return plan_system(
            system, catalogue, request, include_done=include_done, downtime_cost=downtime_cost
        )


def _check_unused(kind: Kind, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if value is not None and (name, value) != ("model", "loss"):
            raise not_for(kind, name)
