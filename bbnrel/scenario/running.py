"""Running a scenario file."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.decision.actions import total_cost
from bbnrel.decision.arrays import Floats, Mask
from bbnrel.decision.model import evaluate_sets
from bbnrel.decision.parallel import Workers
from bbnrel.decision.plans import Planner
from bbnrel.errors import InputWarning, Place, announce
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.results.columns import Columns, frame, objects
from bbnrel.results.notebook import notebook_view
from bbnrel.scenario.cases import Case, Result, spread, terms_of
from bbnrel.scenario.changes import WorksheetSubject, with_settings
from bbnrel.scenario.revision import revised_probability
from bbnrel.scenario.script import read_script
from bbnrel.scenario.systems import SystemScript, SystemSubject, run_chunk
from bbnrel.study.analysis import Analysis
from bbnrel.study.effects import Effects

if TYPE_CHECKING:
    from pandas import DataFrame

_CHUNKS = 64


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The scenarios of one file, from `run_scenarios`.

    Attributes
    ----------
    scenarios : DataFrame
        `name`, `top_probability`, `drop`, `cost`, `actions` and each swept quantity. Under the
        loss model there is `loss` too, and `drop` is that of the loss. For a system model,
        `top_probability` is the objective of `bbnrel.plan`, such as the unavailability.
    baseline : float
        The worksheet's process probability as it is now or, under the loss model, its loss.
    model : str
        The worksheet's model, or the kind of system model.
    warnings : tuple of InputWarning

    Examples
    --------
    >>> from bbnrel.scenario import run_scenarios
    >>> round(run_scenarios("scenarios.yaml").baseline, 4)
    0.1371
    """

    model: str
    baseline: float
    meaning: str
    relative: bool
    table: Columns
    sources: tuple[Source, ...]
    warnings: tuple[InputWarning, ...]
    _: KW_ONLY
    loss_measure: LossMeasure | None = None
    # A system's objective, and whether that is a share of the time.
    objective: str = ""
    is_time_share: bool = False

    @property
    def figures(self) -> Floats:
        """Each scenario's objective."""
        return self.table.get("loss", self.table["top_probability"])

    @cached_property
    def scenarios(self) -> DataFrame:
        return frame(self.table)

    def __repr__(self) -> str:
        tops = self.figures
        return (
            f"<Comparison of {len(tops):,}: baseline {self.baseline:.4g}, lowest {tops.min():.4g}>"
        )

    def _repr_html_(self) -> str:
        lead = f"The baseline is {self.baseline:.4g}."
        return notebook_view(lead, self.meaning, {"Scenarios": self.table}, self.warnings)


def run_scenarios(
    file: FilePath | Mapping[str, Any], *, workers: int = 1, scheduler: str | None = None
) -> Comparison:
    """Run every scenario of a YAML file, in `workers` processes or on a Dask `scheduler`.

    Parameters
    ----------
    file : path or dict
        A dict has the file's keys, and its paths start at the working folder. Its `worksheet` may
        also be a DataFrame or a `Study`, and its `actions` a DataFrame. Its `model` may be a
        `FaultTree`, `BlockDiagram`, `MarkovModel` or `Network`.
    workers : int
    scheduler : str, optional

    Returns
    -------
    Comparison

    Raises
    ------
    InputError
        If the file, or one that it names, cannot be used.

    Examples
    --------
    >>> import bbnrel
    >>> from bbnrel.scenario import run_scenarios
    >>> cases = [{"name": "spending", "sweep": {"budget": [5000, 10000]}}]
    >>> found = run_scenarios({"worksheet": bbnrel.analyze("fmea.xlsx"), "scenarios": cases})
    >>> found.scenarios["top_probability"].round(4).tolist()
    [0.1073, 0.0935]
    """
    pool = Workers(workers, scheduler)
    with tracking():
        script = read_script(file)
        if isinstance(script, SystemScript):
            return _on_system(script, pool)
        study, later = script.read()
        analysis = study.analysis
        cases = spread(script.keys, script.document, WorksheetSubject(analysis))
        revisions = {name: _revision(analysis, revision) for name, revision in later.items()}
        sources = tuple(dict.fromkeys([*tracked(), *study.sources]))
    critical = analysis.sheet_rows["critical"] & study.safety_first
    job = partial(_run_chunk, analysis.effects, analysis.ratings_now, revisions, critical)
    results = _run(pool, job, cases)
    warnings = _warnings([*script.document.warnings, *study.warnings], results)
    announce(warnings)
    baseline = analysis.now.figure
    table = _table(cases, results, baseline)
    now = analysis.now
    return Comparison(
        now.model,
        baseline,
        now.meaning,
        now.relative,
        table,
        sources,
        warnings,
        loss_measure=now.loss_measure,
    )


def _on_system(script: SystemScript, pool: Workers) -> Comparison:
    study = script.study()
    system = study.system
    subject = SystemSubject(study)
    cases = [subject.resolved(case) for case in spread(script.keys, script.document, subject)]
    results = _run(pool, partial(run_chunk, system, study.catalogue.actions), cases)
    found = [*script.document.warnings, *system.warnings, *study.catalogue.warnings]
    warnings = _warnings([*found, *system.warnings_on({})], results)
    announce(warnings)
    return Comparison(
        system.kind,
        study.before,
        f"The figure is {system.figure}.",
        False,
        _table(cases, results, study.before),
        tuple(dict.fromkeys([*tracked(), *system.sources])),
        warnings,
        objective=system.objective,
        is_time_share=system.is_time_share,
    )


def _run(
    pool: Workers, job: Callable[[list[Case]], list[Result]], cases: list[Case]
) -> list[Result]:
    size = math.ceil(len(cases) / _CHUNKS)
    chunks = [cases[start : start + size] for start in range(0, len(cases), size)]
    return [result for chunk in pool.map(job, chunks, "Scenarios") for result in chunk]


def _warnings(first: list[InputWarning], results: list[Result]) -> tuple[InputWarning, ...]:
    found = [*first, *(warning for result in results for warning in result.warnings)]
    return tuple({str(warning): warning for warning in found}.values())


def _revision(baseline: Analysis, revision: Analysis) -> Result:
    place = Place(revision.coded.worksheet.name)
    scales = baseline.coded.worksheet.scales
    top, found = revised_probability(baseline.now, revision.now, scales, place)
    probability = None
    if revision.now.loss_measure:
        probability = revision.now.top_probability
    return Result(top, None, [], (*revision.coded.warnings, *found), probability)


def _run_chunk(
    effects: Effects,
    ratings: Floats,
    revisions: dict[str, Result],
    critical: Mask,
    cases: list[Case],
) -> list[Result]:
    tops = evaluate_sets(effects, [case.apply for case in cases]).tolist()
    results = []
    # A sweep over budgets or targets keeps its planner, which then answers from its front.
    known: tuple[object, Planner] | None = None
    for case, top in zip(cases, tops, strict=True):
        if case.revision is not None:
            results.append(revisions[case.revision])
            continue
        applied = [effects.actions[at] for at in dict.fromkeys(case.apply) if not effects.done[at]]
        cost = total_cost(applied)
        result = Result(top, cost, [action.name for action in applied])
        if case.request.asks_for_plan:
            terms = case.apply, case.settings, terms_of(case.request)
            if known is None or known[0] != terms:
                state, priority = _state(effects, ratings, case), None
                if critical.any():
                    priority = state.within(critical)
                known = terms, Planner(state, case.request, priority=priority)
            plan = known[1].plan(case.request.budget, case.request.target)
            planned = [effects.actions[at] for at in effects.names.find(plan.actions)]
            cost = total_cost(applied + planned)
            result = Result(plan.top_after, cost, result.actions + plan.actions, plan.warnings)
        elif case.settings:
            result = result._replace(top=_state(effects, ratings, case).process.figure)
        if effects.process.loss_measure:
            taken = effects.mask(effects.names.find(result.actions))
            after = _state(effects, ratings, case).after(taken).process
            result = result._replace(probability=after.top_probability)
        results.append(result)
    return results


def _state(effects: Effects, ratings: Floats, case: Case) -> Effects:
    """The process with the case's settings, and then its actions, which count as done."""
    if case.settings:
        effects = replace(effects, process=with_settings(effects.process, ratings, case.settings))
    return effects.completing(effects.mask(case.apply))


def _table(cases: list[Case], results: list[Result], baseline: float) -> Columns:
    tops = np.array([result.top for result in results])
    table = {
        "name": objects(case.name for case in cases),
        "top_probability": tops,
        "drop": np.where(np.isclose(tops, baseline, rtol=1e-14, atol=0), 0, baseline - tops),
        "cost": np.array([result.cost for result in results], float),
        "actions": objects(result.actions for result in results),
    }
    if results[0].probability is not None:
        table["loss"] = tops
        table["top_probability"] = np.array([result.probability for result in results])
    for label in dict.fromkeys(label for case in cases for label in case.swept):
        values = [case.swept.get(label) for case in cases]
        if label in ("apply", "revision"):
            table[label] = objects(values)
        else:
            table[label] = np.array(values, float)
    return table
