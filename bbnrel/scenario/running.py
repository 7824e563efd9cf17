"""Running a scenario file."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bbnrel.decision.arrays import Floats
from bbnrel.decision.parallel import Workers
from bbnrel.errors import InputWarning, Place, announce
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.files.schema import validate
from bbnrel.files.yaml import Document, read_yaml
from bbnrel.process.reading import CodedWorksheet, read_coded
from bbnrel.results.columns import Columns, frame, objects
from bbnrel.results.notebook import notebook_view
from bbnrel.scenario.cases import Case, spread
from bbnrel.scenario.changes import revised_probability, with_settings
from bbnrel.scenario.schema import ScenarioFile
from bbnrel.study.actions.reach import Reach, Scope, read_lines
from bbnrel.study.analysis import Analysis
from bbnrel.study.effects import Effects
from bbnrel.study.plans import Planner, Request

if TYPE_CHECKING:
    from pandas import DataFrame

_CHUNKS = 64
_READING = {"model", "min_severity", "sheet", "columns", "encoding", "scale"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """The scenarios of one file. `baseline` is the worksheet's process probability as it is now."""

    model: str
    baseline: float
    meaning: str = field(repr=False)
    table: Columns = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    warnings: tuple[InputWarning, ...] = field(repr=False)

    @cached_property
    def scenarios(self) -> DataFrame:
        """`name`, `top_probability`, `drop`, `cost`, `actions` and each swept quantity."""
        return frame(self.table)

    def _repr_html_(self) -> str:
        lead = f"The baseline is {self.baseline:.4g}."
        return notebook_view(lead, self.meaning, {"Scenarios": self.table}, self.warnings)


class _Result(NamedTuple):
    top: float
    cost: float
    actions: list[str]
    warnings: Sequence[InputWarning] = ()


def run_scenarios(
    file: FilePath | Mapping[str, Any], *, workers: int = 1, scheduler: str | None = None
) -> Comparison:
    """Run every scenario of a YAML file, in `workers` processes or on a Dask `scheduler`.

    A dict with the same keys can stand for the file. Its paths start at the working folder.

    Raises:
        InputError: the file, or one that it names, cannot be used.
    """
    pool = Workers(workers, scheduler)
    with tracking():
        if isinstance(file, Mapping):
            document, folder = Document("", _as_read(file)), Path()
        else:
            document, folder = read_yaml(file), Path(file).parent
        given = validate(ScenarioFile, document)
        reading = _reading(given, folder)
        coded = read_coded(folder / given.worksheet, **reading)
        lines, found = read_lines(
            coded,
            folder / given.actions if given.actions else None,
            scope=given.action_scope,
            include_done=given.include_done,
        )
        analysis = Analysis(Reach(lines, coded.kept), include_done=given.include_done)
        cases = spread(given, document, analysis)
        names = dict.fromkeys(case.revision for case in cases if case.revision is not None)
        revisions = {
            name: _revision(analysis, read_coded(folder / name, **reading), given.action_scope)
            for name in names
        }
        sources = tracked()
    size = math.ceil(len(cases) / _CHUNKS)
    job = partial(_run_chunk, analysis.effects, analysis.ratings_now, revisions)
    chunks = [cases[start : start + size] for start in range(0, len(cases), size)]
    results = [result for chunk in pool.map(job, chunks, "Scenarios") for result in chunk]

    warnings = [*document.warnings, *coded.warnings, *found, *analysis.warnings()]
    warnings += [warning for result in results for warning in result.warnings]
    warnings = list({str(warning): warning for warning in warnings}.values())
    announce(warnings)
    baseline = analysis.now.top_probability
    table = _table(cases, results, baseline)
    return Comparison(given.model, baseline, analysis.meaning, table, sources, tuple(warnings))


def _as_read(value: Any) -> Any:
    """Turn a script's paths, tuples, ranges and arrays into what a file would hold."""
    if isinstance(value, Mapping):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_read(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _reading(given: ScenarioFile, folder: Path) -> dict[str, Any]:
    def located(name: str | None) -> FilePath | None:
        """A shipped classifier or table goes by a bare name; a file lies beside the scenarios."""
        return folder / name if name and Path(name).suffix else name

    return given.model_dump(include=_READING) | {
        "classifier": located(given.classifier),
        "rating_tables": located(given.rating_tables),
        "suggest": False,
    }


def _revision(analysis: Analysis, coded: CodedWorksheet, scope: Scope) -> _Result:
    lines, _ = read_lines(coded, None, scope=scope, include_done=False)
    now = Analysis(Reach(lines, coded.kept)).now
    top, found = revised_probability(analysis.now, now, Place(coded.worksheet.name))
    return _Result(top, math.nan, [], (*coded.warnings, *found))


def _run_chunk(
    effects: Effects, ratings: Floats, revisions: dict[str, _Result], cases: list[Case]
) -> list[_Result]:
    tops = effects.probabilities([case.apply for case in cases]).tolist()
    results = []
    # A sweep over budgets or targets keeps its planner, which then answers from its front.
    known: tuple[object, Planner] | None = None
    for case, top in zip(cases, tops, strict=True):
        if case.revision is not None:
            results.append(revisions[case.revision])
            continue
        applied = [effects.actions[at] for at in dict.fromkeys(case.apply) if not effects.done[at]]
        cost = math.fsum(math.nan if each.cost is None else each.cost for each in applied)
        result = _Result(top, cost, [action.name for action in applied])
        if case.request:
            terms = case.apply, case.settings, _terms(case.request)
            if known is None or known[0] != terms:
                known = terms, Planner(_state(effects, ratings, case), case.request)
            plan = known[1].plan(case.request.budget, case.request.target)
            cost += math.nan if plan.cost is None else plan.cost
            result = _Result(plan.top_after, cost, result.actions + plan.actions, plan.warnings)
        elif case.settings:
            result = result._replace(top=_state(effects, ratings, case).process.top_probability)
        results.append(result)
    return results


def _terms(request: Request) -> Request:
    return replace(request, budget=request.budget and 0, target=None)


def _state(effects: Effects, ratings: Floats, case: Case) -> Effects:
    """The process with the case's settings, and then its actions, which count as done."""
    if case.settings:
        effects = replace(effects, process=with_settings(effects.process, ratings, case.settings))
    return effects.completing(effects.mask(case.apply))


def _table(cases: list[Case], results: list[_Result], baseline: float) -> Columns:
    tops = np.array([result.top for result in results])
    table = {
        "name": objects(case.name for case in cases),
        "top_probability": tops,
        "drop": np.where(np.isclose(tops, baseline, rtol=1e-14, atol=0), 0, baseline - tops),
        "cost": np.array([result.cost for result in results]),
        "actions": objects(result.actions for result in results),
    }
    for label in dict.fromkeys(label for case in cases for label in case.swept):
        values = [case.swept.get(label) for case in cases]
        table[label] = (
            objects(values) if label in ("apply", "revision") else np.array(values, float)
        )
    return table
