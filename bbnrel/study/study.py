"""The front door: `analyze`, and the study that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast, get_args

from bbnrel.decision.arrays import Floats
from bbnrel.decision.parallel import Workers
from bbnrel.errors import InputError, InputWarning, announce, check_choice, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.process.reading import read_coded
from bbnrel.results.columns import Columns, frame, only, take, without
from bbnrel.results.notebook import notebook_view
from bbnrel.study.actions.reach import Reach, Scope, read_lines
from bbnrel.study.analysis import Analysis
from bbnrel.study.diagnosis import Diagnosis, diagnose_process
from bbnrel.study.limits import Limits
from bbnrel.study.outcome import Outcome, outcome
from bbnrel.study.plans import TIME_LIMIT, Plan, Planner, Request
from bbnrel.study.potentials import OrderBy
from bbnrel.study.ranking import Economy, RankBy
from bbnrel.study.stability import DRAWS, Simulation, Stability, simulate

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.network import Network

Settings = TypeVar("Settings", Request, Simulation)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """An analysed worksheet. Its figures are those of the process as it is now, after done actions.

    `classes`, `causes` and `actions` come worst or best first, and `rows` in the order asked for.
    """

    analysis: Analysis
    request: Request = field(default_factory=Request)
    simulation: Simulation = field(default_factory=Simulation)
    sources: tuple[Source, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    groups: Mapping[str, Study] = field(default_factory=dict)

    @property
    def model(self) -> str:
        """`share` or `occurrence`."""
        return self.analysis.now.model

    @property
    def top_probability(self) -> float:
        """The probability that the process fails."""
        return self.analysis.now.top_probability

    @property
    def top_first_rated(self) -> float:
        """The same before the done actions."""
        return self.analysis.rated.process.top_probability

    @cached_property
    def classes(self) -> DataFrame:
        return frame(self.analysis.classes)

    @cached_property
    def causes(self) -> DataFrame:
        return frame(self.analysis.causes)

    @cached_property
    def rows(self) -> DataFrame:
        return frame(self.analysis.rows)

    @cached_property
    def actions(self) -> DataFrame:
        return frame(without(self.analysis.actions, "index"))

    @cached_property
    def done(self) -> DataFrame:
        """The done actions, with what each achieved."""
        return frame(without(self.analysis.done, "index"))

    @cached_property
    def over_limits(self) -> DataFrame:
        """A line for each value over a limit that was set."""
        return frame(self.analysis.over_limits)

    @cached_property
    def network(self) -> Network:
        from bbnrel.process.network import process_network

        return process_network(self.analysis.now, self.analysis.title)

    def what_if(self, actions: str | Iterable[str] | DataFrame) -> Outcome:
        """Apply the actions with these names, or these lines of `actions`.

        The total RPN and the links stay as they are.
        """
        effects = self.analysis.effects
        names = cast("DataFrame", actions)["name"] if hasattr(actions, "columns") else actions
        return outcome(effects, effects.mask(effects.names.find(cast("Iterable[str]", names))))

    def what_if_many(self, choices: Iterable[Iterable[str]]) -> Floats:
        """The process probability for each list of names; far quicker than `what_if` in a loop."""
        effects = self.analysis.effects
        return effects.probabilities([effects.names.find(names) for names in choices])

    def plan(
        self,
        budget: float | None = None,
        *,
        target: float | None = None,
        max_actions: int | None = None,
        force: Sequence[str] | None = None,
        exclude: Sequence[str] | None = None,
        exclusive: Sequence[Sequence[str]] | None = None,
        time_limit: float | None = None,
    ) -> Plan:
        """The actions with the lowest probability within a budget, or the cheapest for a target.

        `force` and `exclude` name actions; of each set in `exclusive`, one at most is taken.
        What is not given here is as it was given to `analyze`.

        Raises:
            InputError: nothing limits the plan, a name is unknown, or the terms contradict.
        """
        aim = {"budget": budget, "target": target, "max_actions": max_actions}
        request = _amended(
            self.request, force=force, exclude=exclude, exclusive=exclusive, time_limit=time_limit
        )
        if any(value is not None for value in aim.values()):
            request = replace(request, **aim)  # type: ignore[arg-type]
        if not request.asks_for_plan:
            raise InputError("A plan needs a limit", mend="Give a budget, target or max_actions")
        planner = Planner(self.analysis.effects, request)
        plan = planner.plan(request.budget, request.target)
        announce(plan.warnings)
        return plan

    def curve(self) -> DataFrame:
        """The best probability against spending: `cost`, `top_after`, `gap` and `actions`."""
        return frame(self.curve_table)

    def stability(self, *, draws: int | None = None, seed: int | None = None) -> Stability:
        """Redraw the ratings, and see how often the ranking holds. Defaults are `analyze`'s."""
        simulation = _amended(self.simulation, draws=draws, seed=seed)
        same = simulation == self.simulation
        return self.default_stability if same else simulate(self.analysis, simulation)

    def diagnose(self, given: Mapping[str, str | bool] | None = None) -> Diagnosis:
        """Each cause's probability after a failure, given causes or classes seen or ruled out.

        Raises:
            InputError: a code is unknown, or the evidence cannot occur.
        """
        found = diagnose_process(self.analysis.now, self.analysis.coded.classifier, given or {})
        return replace(found, warnings=self.warnings, sources=self.sources)

    @cached_property
    def requested_planner(self) -> Planner:
        return Planner(self.analysis.effects, self.request)

    @cached_property
    def requested_plan(self) -> Plan | None:
        request = self.request
        return self._planner.plan(request.budget, request.target) if request.asks_for_plan else None

    @cached_property
    def curve_table(self) -> Columns:
        return self._planner.curve()

    @cached_property
    def default_stability(self) -> Stability:
        return simulate(self.analysis, self.simulation)

    def __repr__(self) -> str:
        analysis = self.analysis
        return (
            f"<Study of {analysis.title!r}: {self.model} model, {len(analysis.now.rows)} rows, "
            f"{len(analysis.actions['name'])} open actions, P = {self.top_probability:.4g}>"
        )

    def _repr_html_(self) -> str:
        analysis = self.analysis
        lead = f"The process fails with probability {self.top_probability:.4g}."
        if name := analysis.best_action:
            lead += f" Do first: {quote(name)}."
        else:
            lead += f" Start with the cause {quote(analysis.causes['name'][0])}."
        rows = analysis.sheet_rows
        flagged = take(rows, rows["flagged"])
        tables = {
            "Actions": only(analysis.actions, "name", "efficiency", "cost", "top_after", "drop"),
            "Causes": only(analysis.causes, "code", "name", "class_code", "suggested", "potential"),
            "Flagged rows": only(flagged, "row", "mode", "severity_now", "rpn_now", "action"),
        }
        return notebook_view(lead, analysis.meaning, tables, self.warnings)


def _amended(settings: Settings, **changes: Any) -> Settings:
    return replace(settings, **{k: value for k, value in changes.items() if value is not None})


def analyze(
    worksheet: FilePath | DataFrame,
    *,
    model: str = "share",
    classifier: FilePath | Classifier = "machinery",
    actions: FilePath | DataFrame | None = None,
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
    target: float | None = None,
    max_actions: int | None = None,
    force: Sequence[str] = (),
    exclude: Sequence[str] = (),
    exclusive: Sequence[Sequence[str]] = (),
    time_limit: float = TIME_LIMIT,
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

    The keyword arguments are the flags of `bbnrel analyze`. Those of a plan or a simulation become
    the defaults of `Study.plan` and `Study.stability`, and `by` fills `Study.groups`.

    Raises:
        InputError: a file or an argument cannot be used.
    """
    check_choice("action_scope", action_scope, get_args(Scope))
    check_choice("rank_by", rank_by, get_args(RankBy))
    check_choice("order_by", order_by, get_args(OrderBy))
    limits = Limits(max_probability, max_rpn, max_severity, max_occurrence, max_detection)
    request = Request(budget, target, max_actions, force, exclude, exclusive, time_limit)
    simulation = Simulation(draws, seed, Workers(workers, scheduler))
    economy = Economy.of(volume, failure_cost, model)
    with tracking():
        coded = read_coded(
            worksheet,
            model=model,
            classifier=classifier,
            rating_tables=rating_tables,
            min_severity=min_severity,
            suggest=suggest,
            learn_from=learn_from,
            group_by=group_by,
            keep=[by] if by else [],
            sheet=sheet,
            columns=columns,
            encoding=encoding,
            scale=scale,
        )
        lines, found = read_lines(coded, actions, scope=action_scope, include_done=include_done)
        sources = tracked()
    whole = Analysis(Reach(lines, coded.kept), rank_by, order_by, include_done, economy, limits)
    whole.check()
    warnings = (*coded.warnings, *found, *whole.warnings())
    groups = {
        name: Study(part, simulation=simulation, sources=sources, warnings=tuple(part.warnings()))
        for name, part in (whole.split(by) if by else {}).items()
    }
    announce(warnings)
    return Study(whole, request, simulation, sources, warnings, groups)
