"""The front door: solving a fault tree exactly."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Literal

from bbnrel.boolean.compiler import compile_formula
from bbnrel.boolean.diagram import Diagram, probability
from bbnrel.boolean.mission import one_time
from bbnrel.boolean.nodes import MAX_NODES
from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    announce,
    check_choice,
    check_range,
    quote,
    wrong_type,
)
from bbnrel.files.reading import FilePath
from bbnrel.fta.formats.reading import read_tree
from bbnrel.fta.logic import Logic, resolve
from bbnrel.fta.result import CutSet, Importance, TreeAnalysis
from bbnrel.fta.structure import structure_of
from bbnrel.fta.tree import FaultTree
from bbnrel.fta.values import event_chances, expressions, no_probability
from bbnrel.options import option

MAX_CUT_SETS = 1_000_000
MAX_SAMPLES = 10_000_000
MAX_POINTS = 100_000

# The largest diagram for which an overview still adds what was not asked for.
_OVERVIEW_NODES = {"none": -1, "brief": 2000, "full": 300_000}
# With negations, the cut sets can take a hundred times as long as the probability.
_OVERVIEW_NEGATED_NODES = 30_000
_OVERVIEW_CUT_SETS, _OVERVIEW_POINTS = 20, 101

TreeSource = FaultTree | FilePath | Sequence[FilePath]


def as_tree(source: TreeSource) -> FaultTree:
    if isinstance(source, FaultTree):
        return source
    if isinstance(source, str | os.PathLike):
        return read_tree(source)
    if isinstance(source, Iterable):
        paths = list(source)
        is_table = hasattr(source, "columns")
        if not is_table and all(isinstance(path, str | os.PathLike) for path in paths):
            return read_tree(*paths)
    wanted = "a FaultTree (bbnrel.convert makes one of other models), a path or a list of paths"
    raise wrong_type("The tree", source, wanted)


def analyze(
    source: TreeSource,
    *,
    top: str | None = None,
    time: float | None = None,
    times: float | Sequence[float] | None = None,
    cut_sets: int | None = None,
    importance: bool = False,
    curve: int | None = None,
    samples: int | None = None,
    confidence: float = 0.95,
    seed: int = 0,
    overview: Literal["none", "brief", "full"] = "none",
    max_nodes: int = MAX_NODES,
) -> TreeAnalysis:
    """Find the exact probability of a fault tree's top event.

    Parameters
    ----------
    source : FaultTree, path or list of paths
        A tree, its YAML file, or one or several Open-PSA MEF files.
    top : str, optional
        The gate to solve, where the model has several possible tops.
    time, times : float, optional
        The mission time in hours, under either name; by default the model's own, or else 8,760.
    cut_sets : int, optional
        Count the minimal cut sets, and list this many of the likeliest.
    importance : bool
        Give every event's importance measures.
    curve : int, optional
        Give the probability at this many times, and its mean over the mission.
    samples : int, optional
        Draw the deviates this often.
    confidence : float
        The share of the draws that the bounds hold.
    seed : int
        Of the draws.
    overview : {"none", "brief", "full"}
        Add the cut sets and importance if that takes no time ("brief"), or these and the curve
        if it takes no more than seconds ("full").
    max_nodes : int
        The most nodes that a decision diagram may have.

    Returns
    -------
    TreeAnalysis

    Raises
    ------
    InputError
        For a faulty model, or one that is too large to solve.

    References
    ----------
    A. Rauzy (1993), New algorithms for fault trees analysis. Reliability Engineering and System
    Safety 40, 203-211.

    Examples
    --------
    >>> from bbnrel.fta import FaultTree, Gate, analyze
    >>> tree = FaultTree({"dark": Gate("and", ["mains", "lamp"])}, {"mains": 0.5, "lamp": 0.25})
    >>> analyze(tree).probability
    0.125
    """
    check_range(option("cut_sets"), cut_sets, MAX_CUT_SETS)
    check_range(option("curve"), curve, MAX_POINTS, 2)
    check_range(option("samples"), samples, MAX_SAMPLES, 2)
    if not 0 < confidence < 1:
        mend = "Give a fraction between 0 and 1, such as 0.9"
        raise InputError(f"{option('confidence')} cannot be {confidence:g}", mend=mend)
    check_range(option("seed"), seed)
    check_range(option("max_nodes"), max_nodes, 2**31, 1000)
    check_choice("overview", overview, list(_OVERVIEW_NODES))
    time = one_time(time, times)
    result, diagram = _solve(as_tree(source), top, time, max_nodes, cut_sets is not None)
    if diagram.size <= _OVERVIEW_NODES[overview] and not math.isnan(result.probability):
        if cut_sets is None and (result.coherent or diagram.size <= _OVERVIEW_NEGATED_NODES):
            # What was not asked for must not fail the job.
            with suppress(InputError):
                result = _with_cut_sets(result, diagram, _OVERVIEW_CUT_SETS, max_nodes)
        importance = True
        if curve is None and overview == "full" and result.depends_on_time:
            curve = _OVERVIEW_POINTS
    if cut_sets is not None:
        result = _with_cut_sets(result, diagram, cut_sets, max_nodes)
    if (importance or curve or samples) and (missing := no_probability(result.logic)):
        raise InputError(missing.problem, missing.place, "Give each event one")
    if importance:
        result = replace(result, measures=_measures(result, diagram))
    if curve:
        result = _with_curve(result, diagram, curve)
    if samples:
        result = _with_uncertainty(result, diagram, samples, confidence, seed)
    announce(result.warnings)
    return result


def _solve(
    tree: FaultTree, top: str | None, time: float | None, max_nodes: int, logic_will_do: bool
) -> tuple[TreeAnalysis, Diagram]:
    """The top probability alone. If `logic_will_do`, events may lack theirs, and it is NaN."""
    if time is None:
        time = tree.time
    check_range(option("time"), time)
    logic = resolve(tree, top)
    warnings = logic.warnings
    if logic_will_do and (missing := no_probability(logic)):
        mend = "So there is none for the top event, and the shortest cut sets go first"
        warnings += (InputWarning(missing.problem, missing.place, mend),)
        failed = working = [math.nan] * len(logic.events)
    else:
        failed, working = event_chances(logic, time)
    formula, terms, coherent = structure_of(logic)
    with _placed(logic):
        diagram = compile_formula(formula, terms[logic.top], max_nodes=max_nodes)
    operators = {expression.operator for expression in expressions(logic)}
    result = TreeAnalysis(
        top=logic.top,
        probability=probability(diagram, failed, working)[0],
        time=float(time),
        coherent=coherent,
        depends_on_time="system-mission-time" in operators,
        has_deviates=any(name.endswith(("-deviate", "histogram")) for name in operators),
        tree=tree,
        logic=logic,
        event_probabilities=dict(zip(logic.events, failed, strict=True)),
        warnings=warnings,
    )
    return result, diagram


@contextmanager
def _placed(logic: Logic) -> Iterator[None]:
    """Name the file in an error of the core, which knows of none."""
    try:
        yield
    except InputError as error:
        top, limit = option("top"), option("max_nodes")
        mend = f"{error.mend}. {top} chooses a part, and {limit} sets the limit"
        raise InputError(error.problem, Place(logic.gates[logic.top].place.file), mend) from None


def _with_curve(result: TreeAnalysis, diagram: Diagram, points: int) -> TreeAnalysis:
    from bbnrel.fta.variation import curve

    found, warnings = curve(result.logic, diagram, result.time, points)
    return replace(result, over_time=found, warnings=(*result.warnings, *warnings))


def _with_uncertainty(
    result: TreeAnalysis, diagram: Diagram, samples: int, confidence: float, seed: int
) -> TreeAnalysis:
    from bbnrel.fta.variation import uncertainty

    found, warnings = uncertainty(
        result.logic, diagram, result.time, samples=samples, seed=seed, confidence=confidence
    )
    if not result.has_deviates:
        problem = f"No probability under {quote(result.top)} has a deviate, so all draws are alike"
        warnings.append(InputWarning(problem, result.logic.gates[result.top].place))
    return replace(result, uncertainty=found, warnings=(*result.warnings, *warnings))


def _with_cut_sets(
    result: TreeAnalysis, diagram: Diagram, limit: int, max_nodes: int
) -> TreeAnalysis:
    from bbnrel.boolean.minimal import minimal_sets

    with _placed(result.logic):
        family = minimal_sets(diagram, monotone=result.coherent, max_nodes=max_nodes)
    chances = result.event_probabilities
    names = list(chances)
    weights = list(chances.values())
    if math.isnan(result.probability):
        # With equal weights, the shortest cut sets go first.
        weights = [0.5] * len(names)
    listed = []
    for members in family.likeliest(limit, weights):
        events = tuple([names[index] for index in members])
        # In a fixed order, so that sets of like events come out equal to the last digit.
        factors = sorted([chances[event] for event in events])
        listed.append(CutSet(events, math.prod(factors, start=1.0)))
    listed.sort(key=lambda one: (_falling(one.probability), len(one.events), one.events))
    singles = sorted((names[i] for i in family.singles()), key=lambda n: _falling(chances[n]))
    return replace(
        result,
        cut_set_count=family.total(),
        likeliest_cut_sets=tuple(listed),
        single_points=tuple(singles),
    )


def _measures(result: TreeAnalysis, diagram: Diagram) -> Mapping[str, Importance]:
    from bbnrel.boolean.importance import influences

    top, chances = result.probability, result.event_probabilities
    found = influences(diagram, list(chances.values()), [1 - p for p in chances.values()])
    measures = {
        name: Importance(
            birnbaum=one.birnbaum + 0.0,
            criticality=_ratio(one.birnbaum * p, top),
            diagnostic=_ratio(one.true_if_true * p, top),
            raw=_ratio(one.true_if_true, top),
            rrw=_ratio(top, one.true_if_false),
        )
        for (name, p), one in zip(chances.items(), found, strict=True)
    }
    return dict(sorted(measures.items(), key=lambda item: _falling(item[1].criticality)))


def _ratio(above: float, below: float) -> float:
    if below == 0:
        return above * math.inf
    return above / below + 0.0  # Adding 0 turns -0.0 into 0.0.


def _falling(value: float) -> float:
    """A sort key, largest first, under which rounding does not part equal values."""
    if math.isnan(value):
        return 0.0
    return -float(f"{value:.12e}")
