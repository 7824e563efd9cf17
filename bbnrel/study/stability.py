"""How sure the ranking is, given that ratings are partly opinion."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.decision.arrays import BATCH_NUMBERS, Floats, Mask
from bbnrel.decision.parallel import Workers
from bbnrel.errors import check_range
from bbnrel.fmea.worksheet import Ratings
from bbnrel.process.model import Process, rating_array
from bbnrel.results.columns import Columns, descending, frame, objects, only, take, whole
from bbnrel.results.notebook import notebook_view
from bbnrel.study.actions.reach import Reach
from bbnrel.study.analysis import Analysis
from bbnrel.study.ranking import RankBy, merit

if TYPE_CHECKING:
    from pandas import DataFrame

DRAWS = 2000
MAX_DRAWS = 10_000_000
# A page redraws about this many rows in all, but each row at least `_FEWEST_DRAWS` times.
_ROWS_FOR_A_PAGE = 20_000_000
_FEWEST_DRAWS = 200
_TOP = 3
_UNKNOWN = Ratings(np.nan, np.nan, np.nan)
# A worker is sent the whole worksheet with each chunk, so a chunk holds several batches.
_BATCHES_IN_CHUNK = 8
_MOST_IN_BATCH = 500


@dataclass(frozen=True)
class Simulation:
    draws: int = DRAWS
    seed: int = 0
    workers: Workers = field(default_factory=Workers)

    def __post_init__(self) -> None:
        check_range("The number of draws", self.draws, MAX_DRAWS, least=1)
        check_range("The seed", self.seed)

    def shortened(self, rows: int) -> Simulation:
        """With fewer draws for a very large worksheet, unless their number was chosen."""
        if self.draws != DRAWS:
            return self
        draws = max(_ROWS_FOR_A_PAGE // rows // 100 * 100, _FEWEST_DRAWS)
        return replace(self, draws=min(draws, DRAWS))


@dataclass(frozen=True, eq=False, repr=False)
class Stability:
    """What holds when every rating is redrawn, from `Study.stability`.

    Attributes
    ----------
    draws, seed : int
    interval : tuple of float
        Holds 90% of the process probabilities or, under the loss model, of the losses.
    actions, causes : DataFrame
        Each one's chance of ranking `first` and in the `top_three`, in the order of the study.
    sensitivity : DataFrame
        For each row, the rating that moves that figure most; the largest `swing` first.

    Examples
    --------
    >>> import bbnrel
    >>> stability = bbnrel.analyze("fmea.xlsx").stability()
    >>> stability.actions.set_index("name")["first"].idxmax()
    'Poka-Yoke'
    """

    draws: int
    seed: int
    interval: tuple[float, float]
    action_table: Columns
    cause_table: Columns
    sensitivity_table: Columns
    # The names in `cause_table`, with the codes that the worksheet gives.
    cause_labels: list[str]
    # As `action_table`, by drop among the actions that the study's plan may take.
    contender_table: Columns

    @cached_property
    def actions(self) -> DataFrame:
        return frame(self.action_table)

    @cached_property
    def causes(self) -> DataFrame:
        return frame(self.cause_table)

    @cached_property
    def sensitivity(self) -> DataFrame:
        return frame(self.sensitivity_table)

    def __repr__(self) -> str:
        low, high = self.interval
        return f"<Stability of {self.draws:,} draws: nine in ten from {low:.4g} to {high:.4g}>"

    def _repr_html_(self) -> str:
        low, high = self.interval
        lead = f"Nine in ten of {self.draws:,} redraws lie between {low:.4g} and {high:.4g}."
        tables = {"Actions": self.action_table, "Causes": self.cause_table}
        return notebook_view(lead, "", tables | {"Sensitivity": self.sensitivity_table})


class _Tally(NamedTuple):
    tops: Floats
    actions: Floats
    causes: Floats
    contenders: Floats


def simulate(analysis: Analysis, simulation: Simulation, contenders: Mask) -> Stability:
    """Rank again under redrawn ratings, and rank the `contenders` among themselves.

    Each batch has its own seed, whoever runs it.
    """
    reach, draws = analysis.reach, simulation.draws
    size = min(max(1, BATCH_NUMBERS // reach.size), _MOST_IN_BATCH)
    batches = [(start, min(size, draws - start)) for start in range(0, draws, size)]
    starts = range(0, len(batches), _BATCHES_IN_CHUNK)
    chunks = [batches[start : start + _BATCHES_IN_CHUNK] for start in starts]
    sd = rating_array([row.sd or _UNKNOWN for row in reach.process.rows])
    job = partial(_run_chunk, reach, sd, analysis.rank_by, contenders, simulation.seed)
    tally = _total(simulation.workers.map(job, chunks, "Redrawing the ratings"))
    low, high = np.quantile(tally.tops, [0.05, 0.95]).tolist()
    actions = tally.actions[:, analysis.actions["index"]] / draws
    causes = tally.causes[:, descending(analysis.now.cause_gains)] / draws
    contending = take(analysis.actions, contenders[analysis.actions["index"]])
    places = tally.contenders[:, contending["index"]] / draws
    return Stability(
        draws,
        simulation.seed,
        (low, high),
        {"name": analysis.actions["name"], "first": actions[0], "top_three": actions[1]},
        {**only(analysis.causes, "code", "name"), "first": causes[0], "top_three": causes[1]},
        sensitivity(analysis),
        analysis.cause_labels,
        {"name": contending["name"], "first": places[0], "top_three": places[1]},
    )


def _total(tallies: list[_Tally]) -> _Tally:
    tops, *places = zip(*tallies, strict=True)
    return _Tally(np.concatenate(tops), *(np.sum(counts, axis=0) for counts in places))


def _run_chunk(
    reach: Reach,
    sd: Floats,
    rank_by: RankBy,
    contenders: Mask,
    seed: int,
    batches: list[tuple[int, int]],
) -> _Tally:
    process, tallies = reach.process, []
    for start, count in batches:
        rated = reach.effects(_redraw(process, sd, np.random.default_rng([seed, start]), count))
        effects = rated.after(rated.done)
        actions, ranked = np.zeros((2, len(rated.actions))), ~rated.done
        merits = np.nan_to_num(merit(rated, effects, rank_by), nan=-1e300)
        merits = np.where(effects.gains > 0, merits, -np.inf)
        actions[:, ranked] = _places(merits[:, ranked])
        among_contenders = np.zeros_like(actions)
        among_contenders[:, contenders] = _places(effects.gains[:, contenders])
        now = effects.process
        causes = _places(now.cause_gains)
        tallies.append(_Tally(now.terms.objective, actions, causes, among_contenders))
    return _total(tallies)


def _redraw(process: Process, sd: Floats, random: np.random.Generator, count: int) -> Floats:
    """Move each rating by −1, 0 or +1 with chances ¼, ½, ¼, or by its own σ where it has one."""
    quarters = random.integers(4, size=(count, *sd.shape), dtype=np.uint8)
    shift = np.array([-1.0, 0, 0, 1]).take(quarters)
    known = ~np.isnan(sd)
    if known.any():
        shift[:, known] = random.standard_normal((count, int(known.sum()))) * sd[known]
    return process.moved(process.ratings, shift)


def _places(merits: Floats) -> Floats:
    """In how many draws each column comes first, and in the top three. Ties share their places."""
    counts = np.zeros((2, merits.shape[1]))
    if not merits.size:
        return counts
    for line, places in enumerate((1, _TOP)):
        places = min(places, merits.shape[1])
        edge = np.partition(merits, -places, axis=1)[:, [-places]]
        # Few columns of a large worksheet ever come near the edge.
        near = np.flatnonzero((merits >= edge - 1e-11 * np.abs(edge)).any(axis=0))
        tied = np.isclose(merits[:, near], edge, rtol=1e-12, atol=0)
        above = (merits[:, near] > edge) & ~tied
        share = (places - above.sum(axis=1)) / tied.sum(axis=1)
        counts[line, near] = np.where(tied, share[:, None], above).sum(axis=0)
    return counts


def sensitivity(analysis: Analysis) -> Columns:
    """For each row, the rating whose step down and up moves the objective most."""
    process, rows, ratings = analysis.now, analysis.sheet_rows, analysis.ratings_now
    steps = np.array([-1, 1])[:, None, None, None] * np.eye(3)[:, None, :]
    residual, *_ = process.residuals(ratings, process.moved(ratings, steps))
    if not process.relative:
        # A measured rate stands in place of the occurrence rating.
        residual[:, 1, ~np.isnan(process.rates)] = 1
    gains = process.terms.gain(process.term_of, process.weights * process.risk * (1 - residual))
    factor, each = (gains[0] - gains[1]).argmax(axis=0), np.arange(len(ratings))
    low, high = process.terms.after(gains[:, factor, each])
    table = {
        "row": rows["row"],
        "mode": rows["mode"],
        "rating": objects(Ratings._fields[index] for index in factor),
        "value": whole(ratings[each, factor]),
        "top_lower": low,
        "top_higher": high,
        "swing": high - low,
    }
    return take(table, descending(table["swing"]))
