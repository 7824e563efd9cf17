"""The front door: `analyze`, which sorts its options into groups and returns a study."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, get_args

from bbnrel.decision.parallel import Workers
from bbnrel.decision.request import TIME_LIMIT, Request
from bbnrel.errors import announce, check_choice
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.process.reading import MODELS, read_coded
from bbnrel.study.actions.reach import ActionOptions, Scope, read_actions
from bbnrel.study.analysis import Analysis
from bbnrel.study.limits import Limits
from bbnrel.study.plans import target_in_units
from bbnrel.study.potentials import OrderBy
from bbnrel.study.ranking import CostModel, RankBy
from bbnrel.study.register.lines import Register
from bbnrel.study.stability import DRAWS, Simulation
from bbnrel.study.study import Study

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.fmea.worksheet import Worksheet


def analyze(
    worksheet: FilePath | DataFrame | Worksheet,
    *,
    model: str = "share",
    classifier: FilePath | Classifier = "machinery",
    actions: FilePath | DataFrame | Register | None = None,
    action_scope: Scope = "row",
    rank_by: RankBy = "drop",
    order_by: OrderBy = "sheet",
    include_done: bool = False,
    by: str | None = None,
    group_by: str | None = None,
    suggest: bool = True,
    learn_from: Sequence[FilePath] = (),
    rating_tables: FilePath | None = None,
    min_severity: float | None = None,
    volume: float | None = None,
    failure_cost: float | None = None,
    budget: float | None = None,
    target: float | str | None = None,
    max_actions: int | None = None,
    force: Sequence[str] = (),
    exclude: Sequence[str] = (),
    exclusive: Sequence[Sequence[str]] = (),
    time_limit: float = TIME_LIMIT,
    safety_first: bool = False,
    draws: int = DRAWS,
    seed: int = 0,
    workers: int = 1,
    scheduler: str | None = None,
    max_probability: float | None = None,
    max_rpn: float | None = None,
    max_severity: float | None = None,
    max_occurrence: float | None = None,
    max_detection: float | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Study:
    """Read an FMEA worksheet, build its network and rank its corrective actions.

    The keyword arguments are the flags of `bbnrel analyze`.

    Parameters
    ----------
    worksheet : path, DataFrame or Worksheet
    model : {"share", "occurrence", "loss"}
        A relative figure from shares of the RPN, the chance per unit of an escaped failure, or the
        expected loss, which weighs each failure by its harm.
    classifier : str, path or fmea.Classifier
        The tree of classes and causes: a shipped one by name, or your own.
    actions : path, DataFrame or Register, optional
        A filled register, or a catalogue of further actions.
    action_scope : {"row", "cause"}
        What an action on a row reaches.
    rank_by : {"drop", "efficiency", "drop-per-cost"}
    order_by : {"sheet", "potential", "rpn", "s", "sxo", "sxd", "s-o-d", "ap"}
        The order of `Study.rows`.
    include_done : bool
        Treat done actions as open.
    by : str, optional
        A column. `Study.groups` gets a study for each text in it.
    group_by : str, optional
        A column to take the classes from.
    suggest : bool
        Suggest a class for each uncoded cause.
    learn_from : list of path
        Earlier, coded worksheets for the suggestions to learn from.
    rating_tables : str or path, optional
        For the occurrence and loss models: "thesis", "noe" or a YAML file.
    min_severity : float, optional
        Keep the rows of this severity or more.
    volume, failure_cost : float, optional
        The units made in a year and the cost of one escaped failure, for savings and payback.
        Under the loss model they put the loss in money.
    budget, target, max_actions, force, exclude, exclusive, time_limit, safety_first
        The defaults of `Study.plan`, and the plan that a saved report shows.
    draws, seed : int
        The defaults of `Study.stability`.
    workers : int
        Local processes for that simulation.
    scheduler : str, optional
        The address of a Dask scheduler to run it on instead.
    max_probability, max_rpn, max_severity, max_occurrence, max_detection : float, optional
        Limits. `Study.over_limits` lists what is over them.
    sheet, columns, encoding, scale
        How to read the worksheet, as in `fmea.read_worksheet`.

    Returns
    -------
    Study

    Raises
    ------
    InputError
        If a file or an argument cannot be used.

    References
    ----------
    M. Kostina, "Reliability Management of Manufacturing Processes in Machinery Enterprises",
    doctoral thesis, Tallinn University of Technology, 2012, chapters 3 and 4.

    Examples
    --------
    >>> import bbnrel
    >>> study = bbnrel.analyze("fmea.xlsx")
    >>> round(study.top_probability, 4), study.actions["name"][0]
    (0.1371, 'Poka-Yoke')
    """
    check_choice("model", model, list(MODELS))
    check_choice("rank_by", rank_by, get_args(RankBy))
    check_choice("order_by", order_by, get_args(OrderBy))
    action_options = ActionOptions(actions, action_scope, include_done)
    limits = Limits(max_probability, max_rpn, max_severity, max_occurrence, max_detection)
    request = Request(budget, None, max_actions, force, exclude, exclusive, time_limit)
    simulation = Simulation(draws, seed, Workers(workers, scheduler))
    with tracking():
        read = partial(
            read_coded,
            worksheet,
            model=model,
            classifier=classifier,
            rating_tables=rating_tables,
            failure_cost=failure_cost,
            volume=volume,
            min_severity=min_severity,
            suggest=suggest,
            learn_from=learn_from,
            group_by=group_by,
            keep=[by] if by else [],
            sheet=sheet,
            columns=columns,
            encoding=encoding,
        )
        coded = read(scale=scale)
        if scale is None and (recorded := action_options.recorded_scale(coded.worksheet)):
            coded = read(scale=recorded)
        reach, found = read_actions(coded, action_options)
        sources = tracked()
    cost_model = CostModel.of(volume, failure_cost, reach.process)
    whole = Analysis(reach, rank_by, order_by, cost_model, limits)
    whole.check()
    request = replace(request, target=target_in_units(target, whole.now))
    warnings = (*coded.warnings, *found, *whole.warnings())
    groups = {}
    if by:
        for name, part in whole.split(by).items():
            groups[name] = Study(part, Request(), simulation, sources, tuple(part.warnings()))
    announce(warnings)
    return Study(whole, request, simulation, sources, warnings, groups, safety_first=safety_first)
