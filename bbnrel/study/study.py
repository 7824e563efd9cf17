"""The study that `analyze` returns, and the questions that it answers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, overload

from bbnrel.decision.arrays import Floats
from bbnrel.decision.model import evaluate_sets
from bbnrel.decision.plans import Plan
from bbnrel.decision.request import Request
from bbnrel.errors import InputError, InputWarning, announce, listing, quote, wrong_type
from bbnrel.files.reading import Source
from bbnrel.results.columns import frame, without
from bbnrel.study.diagnosis.classes import Diagnosis, diagnose_process
from bbnrel.study.diagnosis.complaint import ChainDiagnosis, diagnose_complaint, symptom_table
from bbnrel.study.notebook import study_view
from bbnrel.study.outcome import Outcome, outcome
from bbnrel.study.plans import WorksheetPlanner, target_in_units
from bbnrel.study.ranking import figures_after
from bbnrel.study.requested import Requested
from bbnrel.study.stability import Simulation, Stability, simulate

if TYPE_CHECKING:
    from pandas import DataFrame

    from bbnrel.bbn.network import Network

Settings = TypeVar("Settings", Request, Simulation)
Given = Mapping[str, str | bool] | None
Findings = str | Iterable[str] | None


@dataclass(frozen=True, eq=False, repr=False)
class Study(Requested):
    """An analysed worksheet. Its figures are those of the process as it is now, after done actions.

    Attributes
    ----------
    objective : str
        The name of the figure that plans make as low as possible.
    before : float
        That figure: `loss` under that model, and otherwise `top_probability`.
    top_probability : float
        The probability that the process fails.
    top_first_rated : float
        The same before the done actions.
    loss : float or None
        The expected loss, under that model.
    model : str
    classes, causes : DataFrame
        Worst first, each with its `potential`: the drop if it were eliminated.
    rows : DataFrame
        In the order asked for.
    actions, done : DataFrame
        The open actions, best first, and the done ones with what each achieved.
    over_limits : DataFrame
        A line for each value over a limit that was set.
    symptoms : DataFrame
        The effects and modes that `diagnose` takes as seen, each with its `id` and `text`.
    network : bbn.Network
        Under the loss model it is the chain network, from causes to effects.
    groups : dict of Study
        A study for each text in the column `by`.
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> study = bbnrel.analyze("fmea.xlsx")
    >>> study.causes["name"][0]
    'Inattention to detail'
    """

    sources: tuple[Source, ...] = ()
    warnings: tuple[InputWarning, ...] = ()
    groups: Mapping[str, Study] = field(default_factory=dict)

    @property
    def model(self) -> str:
        """`share`, `occurrence` or `loss`."""
        return self.analysis.now.model

    @property
    def objective(self) -> str:
        """The name of the figure that plans make as low as possible."""
        return self.analysis.now.objective

    @property
    def before(self) -> float:
        """That figure as it is now."""
        return self.analysis.now.figure

    @property
    def top_probability(self) -> float:
        """The probability that the process fails."""
        return self.analysis.now.top_probability

    @property
    def loss(self) -> float | None:
        """The expected loss, under that model."""
        if self.analysis.now.loss_measure:
            return self.analysis.now.figure
        return None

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
    def symptoms(self) -> DataFrame:
        """The effects and modes that `diagnose` takes as seen or not seen."""
        return frame(symptom_table(self.analysis.chains))

    @cached_property
    def network(self) -> Network:
        from bbnrel.process.network import process_network

        return process_network(self.analysis.now, self.analysis.title)

    def what_if(self, actions: str | Iterable[str] | DataFrame | Plan) -> Outcome:
        """Apply the actions with these names, or these lines of `actions`.

        The total RPN and the links stay as they are.

        Parameters
        ----------
        actions : str, list of str, DataFrame or Plan

        Returns
        -------
        Outcome

        Raises
        ------
        InputError
            If a name is unknown.

        Examples
        --------
        >>> import bbnrel
        >>> study = bbnrel.analyze("fmea.xlsx")
        >>> round(study.what_if(["Poka-Yoke"]).top_probability, 4)
        0.1216
        """
        return outcome(self.analysis.effects, self.analysis.effects.mask(self._indices(actions)))

    def what_if_many(self, choices: Iterable[Iterable[str]]) -> Floats:
        """The process probability, or the loss, for each list of names. It is quick for many.

        Parameters
        ----------
        choices : list of list of str

        Returns
        -------
        numpy.ndarray

        Raises
        ------
        InputError
            If a name is unknown.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.analyze("fmea.xlsx").what_if_many([[], ["Poka-Yoke"]]).round(4)
        array([0.1371, 0.1216])
        """
        if isinstance(choices, str):
            raise wrong_type("choices", choices, "a list of lists of names")
        effects = self.analysis.effects
        return evaluate_sets(effects, [effects.names.find(names) for names in choices])

    def _indices(self, actions: str | Iterable[str] | DataFrame | Plan) -> list[int]:
        names: Any = actions
        if isinstance(actions, Plan):
            names = actions.actions
        elif hasattr(actions, "columns"):
            names = names["name"]
        return self.analysis.effects.names.find(names)

    def plan(
        self,
        budget: float | None = None,
        *,
        target: float | str | None = None,
        max_actions: int | None = None,
        limits: Mapping[str, float] | None = None,
        force: Sequence[str] | None = None,
        exclude: Sequence[str] | None = None,
        exclusive: Sequence[Sequence[str]] | None = None,
        time_limit: float | None = None,
        safety_first: bool | None = None,
    ) -> Plan:
        """The actions with the lowest risk within a budget, or the cheapest for a target.

        What is not given here is as it was given to `analyze`.

        Parameters
        ----------
        budget : float, optional
        target : float or str, optional
            The process probability or the loss to reach. "70%" of a loss is that share of today's.
        max_actions : int, optional
        limits : dict, optional
            The most that the plan may use of columns that `bbnrel.plan` was given limits on.
        force, exclude : list of str, optional
            Actions to take always, or never.
        exclusive : list of list of str, optional
            Of each set, one action at most is taken.
        time_limit : float, optional
            The seconds after which the best plan so far is given, with its gap.
        safety_first : bool, optional
            Take the critical rows as low as they can go before any other.

        Returns
        -------
        Plan

        Raises
        ------
        InputError
            If nothing limits the plan, a name is unknown, or the terms contradict each other.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.analyze("fmea.xlsx").plan(target=0.10).cost
        6400.0
        """
        target = target_in_units(target, self.analysis.now)
        if safety_first is None:
            safety_first = self.safety_first
        request = _amended(self.request, limits=limits, force=force, exclude=exclude)
        request = _amended(request, exclusive=exclusive, time_limit=time_limit)
        if any(aim is not None for aim in (budget, target, max_actions)):
            request = replace(request, budget=budget, target=target, max_actions=max_actions)
        if unread := [quote(name) for name in request.limits if name not in self.request.limits]:
            problem = f"The actions were read with no limit on {listing(unread)}"
            raise InputError(problem, mend="Name it in the limits of bbnrel.plan first")
        if not request.asks_for_plan:
            raise InputError("A plan needs a limit", mend="Give a budget, target or max_actions")
        planner = WorksheetPlanner(self.analysis, request, safety_first=safety_first)
        plan = planner.plan(request.budget, request.target)
        announce(plan.warnings)
        return plan

    def curve(self) -> DataFrame:
        """The best probability against spending.

        Returns
        -------
        DataFrame
            A line for each plan, by rising `cost`, with its `top_after`, `gap` and `actions`.
            `after` is the objective.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.analyze("fmea.xlsx").curve()["top_after"].is_monotonic_decreasing
        True
        """
        return frame(self.curve_table | {"after": figures_after(self.curve_table)})

    def stability(self, *, draws: int | None = None, seed: int | None = None) -> Stability:
        """Redraw the ratings, and see how often the ranking holds.

        Parameters
        ----------
        draws, seed : int, optional
            By default those given to `analyze`.

        Returns
        -------
        Stability

        Examples
        --------
        >>> import bbnrel
        >>> [round(end, 2) for end in bbnrel.analyze("fmea.xlsx").stability().interval]
        [0.13, 0.15]
        """
        simulation = _amended(self.simulation, draws=draws, seed=seed)
        if simulation == self.simulation:
            return self.default_stability
        return simulate(self.analysis, simulation, self.analysis.effects.mask([]))

    @overload
    def diagnose(self, given: Given = None) -> Diagnosis: ...

    @overload
    def diagnose(
        self, given: Given = None, *, seen: Findings = None, not_seen: Findings = None
    ) -> ChainDiagnosis: ...

    def diagnose(
        self, given: Given = None, *, seen: Findings = None, not_seen: Findings = None
    ) -> Diagnosis | ChainDiagnosis:
        """Each cause's probability after a failure, or after a complaint.

        Parameters
        ----------
        given : dict or Series, optional
            Causes or classes, by code or name, that were found "present" or "absent".
        seen, not_seen : str or list of str, optional
            Failure modes and effects that a unit shows, or was found not to show, by their texts or
            the ids in `symptoms`. With either, the chain network answers, whatever the model.

        Returns
        -------
        Diagnosis or ChainDiagnosis
            The latter with `seen` or `not_seen`.

        Raises
        ------
        InputError
            If a code or text is unknown or ambiguous, or the evidence cannot occur.

        Examples
        --------
        >>> import bbnrel
        >>> bbnrel.analyze("fmea.xlsx").diagnose({"3B": "absent"}).next_check
        '1D'
        >>> bbnrel.analyze("hose.csv").diagnose(seen="slow leak").suspects["name"].tolist()
        ['Blade is blunt', 'Wrong recipe is loaded']
        """
        if given is None:
            given = {}
        if not hasattr(given, "items"):
            raise wrong_type("given", given, 'a dict such as {"3B": "absent"}')
        now, classifier = self.analysis.now, self.analysis.coded.classifier
        found: Diagnosis | ChainDiagnosis
        if seen is None and not_seen is None:
            found = diagnose_process(now.in_probabilities, classifier, given)
        else:
            chains = self.analysis.chains
            found = diagnose_complaint(
                chains, now.codes, classifier, seen=seen, not_seen=not_seen, given=given
            )
        return replace(found, warnings=self.warnings, sources=self.sources)

    def __repr__(self) -> str:
        analysis = self.analysis
        figure = f"P = {self.top_probability:.4g}"
        if self.loss is not None:
            figure = f"loss = {self.loss:.5g}"
        return (
            f"<Study of {analysis.title!r}: {self.model} model, {len(analysis.now.rows)} rows, "
            f"{len(analysis.actions['name'])} open actions, {figure}>"
        )

    def _repr_html_(self) -> str:
        return study_view(self.analysis, self.warnings)


def _amended(settings: Settings, **changes: Any) -> Settings:
    return replace(settings, **{k: value for k, value in changes.items() if value is not None})
