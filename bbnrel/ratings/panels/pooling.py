"""A panel's ratings: S, O, D and RPN with their uncertainty, from incomplete rankings."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    announce,
    gather,
    listing,
    quote,
    wrong_type,
)
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.ratings.answers.reader import read_answers
from bbnrel.ratings.panels import priority, thurstone
from bbnrel.ratings.panels.ballots import Ballot, Ballots, gather_ballots, hint, strike
from bbnrel.ratings.panels.priority import Floats
from bbnrel.ratings.panels.ranking import Mark, members
from bbnrel.ratings.records import Records, as_columns, as_frame
from bbnrel.ratings.sheet import Revision, as_worksheet, revise, write_revision
from bbnrel.ratings.vocabulary import FACTORS, several
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

WEIGHTS = (40.0, 30.0, 30.0)


@dataclass(frozen=True, repr=False)
class Panel:
    """A panel's ratings on a scale of 0 to 10.

    Attributes
    ----------
    modes : DataFrame
        Each mode's ratings and their standard deviations, by RPN or else by the first factor.
    sensitivity, answers : DataFrame
        The additive model under other weights, and what each rater answered.
    factors : tuple of str
        The factors that were answered. The RPN and the additive model need all three.
    weights : tuple of float
        The weights of S, O and D in the additive model, which add up to 1.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.ratings import panel
    >>> panel("rankings.csv").weights
    (0.4, 0.3, 0.3)
    """

    factors: tuple[str, ...]
    leader: str
    weights: tuple[float, ...]
    warnings: tuple[InputWarning, ...]
    records: Mapping[str, Records]
    revision: Revision | None
    sources: tuple[Source, ...]

    @property
    def modes(self) -> DataFrame:
        """Each mode's figures with their `_sd`, the highest first, and the ranks it may have."""
        return as_frame(self.records["modes"])

    @property
    def sensitivity(self) -> DataFrame:
        """Each mode's additive score and rank under each set of weights that was tried."""
        return as_frame(self.records["sensitivity"])

    @property
    def answers(self) -> DataFrame:
        """How many modes each rater named on each factor, in what form and in which file."""
        return as_frame(self.records["answers"])

    @property
    def records_for_worksheet(self) -> Records:
        """The modes with each rating raised to 1 where it is lower, and the RPN of those."""
        raised = [dict(mode) for mode in self.records["modes"]]
        for mode in raised:
            for factor in self.factors:
                mode[factor] = max(1.0, mode[factor])
            mode["rpn"] = math.prod(mode[factor] for factor in FACTORS)
        return raised

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with these ratings and their standard deviations.

        Parameters
        ----------
        path : str or path
            The new file, whose extension chooses xlsx or CSV.

        Raises
        ------
        InputError
            If `panel` was given no worksheet, or `path` is one of the inputs.

        Examples
        --------
        >>> from bbnrel.ratings import panel
        >>> panel("rankings.csv", worksheet="fmea.csv").write_worksheet("rated.xlsx")
        """
        write_revision(self.revision, path, self.sources)

    def __repr__(self) -> str:
        return f"<Panel: {self._summary()}>"

    def _repr_html_(self) -> str:
        modes = as_columns(self.records["modes"])
        shown = ["name", *self.factors, self.leader, f"{self.leader}_sd", "best_rank", "worst_rank"]
        tables = {"modes": {name: modes[name] for name in shown}}
        note = "Ratings run from 0 to 10."
        return notebook_view(f"{self._summary()}.", note, tables, self.warnings)

    def _summary(self) -> str:
        modes = self.records["modes"]
        raters = {answer["rater"] for answer in self.records["answers"]}
        first = quote(modes[0]["name"], 40)
        return f"{len(raters):,} raters put {first} first of {len(modes):,} failure modes"


def panel(
    sources: FilePath | DataFrame | Sequence[FilePath | DataFrame],
    *,
    worksheet: FilePath | DataFrame | Worksheet | None = None,
    modes: str | Sequence[str] = (),
    without: str | Sequence[str] = (),
    weights: Sequence[float] = WEIGHTS,
    factor: str | None = None,
    values: str | None = None,
    scale: str | None = None,
    raters: str | Sequence[str] = (),
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Panel:
    """Scale the rankings in one table or several by the ZM II technique.

    Parameters
    ----------
    sources : str, path, DataFrame or a sequence of them
        Tables with the columns rater, factor and ranking, or of scores, ranks or points.
    worksheet : str, path, DataFrame or Worksheet, optional
        The FMEA whose rows are ranked, which `Panel.write_worksheet` copies.
    modes : str or sequence of str, optional
        The failure modes, or the rows of the worksheet. Any other name is then an error.
    without : str or sequence of str, optional
        Failure modes to strike from every answer.
    weights : sequence of float, default (40, 30, 30)
        The weights of S, O and D in the additive model.
    factor : str, optional
        The factor to use, or the one that the tables rate if they name none.
    values : {"scores", "ranks", "points"}, optional
        What the numbers are, if the headers do not say.
    scale : str, optional
        The ends of the scale of the scores, as in "1-5".
    raters : str or sequence of str, optional
        Use these raters only.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file.
    columns : mapping, optional
        The header of each field that is not recognised, as in ``{"ranking": "Order"}``.

    Returns
    -------
    Panel

    Raises
    ------
    InputError
        For an unknown or repeated mode, a factor with one rater only, and modes that no chain of
        comparisons links to the rest.

    References
    ----------
    Maisano, Franceschini and Antonelli (2020), dP-FMEA.

    Examples
    --------
    >>> import pandas as pd
    >>> from bbnrel.ratings import panel
    >>> rankings = ["M > Leak > Dent > Z", "M = Leak > Dent > Z"]
    >>> panel(pd.DataFrame({"rater": ["A", "B"], "ranking": rankings}), factor="severity")
    <Panel: 2 raters put 'Leak' first of 2 failure modes>
    """
    shares = _shares(weights)
    if isinstance(sources, str) or not isinstance(sources, Sequence):
        sources = [sources]
    with tracking():
        answers, warnings = read_answers(
            sources, factor=factor, values=values, raters=several(raters), sheet=sheet,
            columns=columns, encoding=encoding,
        )  # fmt: skip
        target = as_worksheet(worksheet)
        inputs = tracked()
    found = strike(gather_ballots(answers, target, several(modes), scale), several(without))
    if not found.modes or not found.ballots:
        place = None
        if answers:
            place = answers[0].place
        elif warnings:
            place = warnings[-1].place
        raise InputError("No answer names a failure mode", place, "Write one as M > f2 > f1 > Z")
    warnings += found.warnings
    ratings, sd = np.full((2, len(found.modes), len(FACTORS)), np.nan)
    factors = tuple(name for name in FACTORS if any(b.factor == name for b in found.ballots))
    for name in factors:
        at = FACTORS.index(name)
        ratings[:, at], sd[:, at] = _scaled(name, found)
    leader = factors[0]
    if factors == FACTORS:
        leader = "rpn"
    records = _records(found, ratings, sd, shares, leader)
    revision = None
    if target:
        revision = _written_back(target, records["modes"], factors)
        warnings += target.warnings
    announce(warnings)
    return Panel(
        factors, leader, tuple(shares.tolist()), tuple(warnings), records, revision, inputs
    )


def _shares(weights: Sequence[float]) -> Floats:
    if isinstance(weights, str | Mapping):
        raise wrong_type("weights", weights, "three numbers, as in (40, 30, 30)")
    total = sum(weights)
    if len(weights) != len(FACTORS) or min(weights) < 0 or not 0 < total < math.inf:
        problem = "The weights must be three numbers, none negative and not all 0"
        raise InputError(problem, mend=f"Give {option('weights')} those of S, O and D")
    return np.array([weight / total for weight in weights])


def _scaled(factor: str, found: Ballots) -> thurstone.Scaled:
    ballots = [ballot for ballot in found.ballots if ballot.factor == factor]
    if len(ballots) < 2:
        problem = f"There is only one rater ({quote(ballots[0].rater)}) on {factor}"
        raise InputError(problem, ballots[0].place, "A panel needs two or more")
    names = list(found.modes)
    numbers = {name: number for number, name in enumerate(names)}
    laid_out = [thurstone.positions(ballot.ranking, numbers, len(names)) for ballot in ballots]
    file = Place(*ballots[0].place[:2])
    if unlinked := thurstone.unlinked(thurstone.count_wins(laid_out, len(names))):
        apart = [names[mode] for mode in unlinked]
        mend = f"Mend an unknown name, have a rater rank it, or strike it with {option('without')}"
        if len(apart) == 1:
            mend = hint(apart[0], sorted(set(names) - set(apart))) + mend
        raise InputError(
            f"No chain of comparisons on {factor} links {listing(list(map(quote, apart)), 12)} to "
            "the other failure modes",
            next(filter(None, map(found.modes.get, apart)), file),
            mend,
        )
    if all(len(ballot.ranking) < 2 for ballot in ballots):
        problem = f"No answer on {factor} puts anything above anything else, so there is no scale"
        mend = "Say where the tied modes stand between the anchors, as in M > f1 = f2 > Z"
        raise InputError(problem, ballots[0].place, mend)
    scaled = thurstone.scale(laid_out, len(names))
    if scaled is None:
        problem = f"The rankings on {factor} contradict each other so much that M falls below Z"
        raise InputError(problem, file, "Have more raters rank the modes between both anchors")
    return scaled


def _records(
    found: Ballots, ratings: Floats, sd: Floats, weights: Floats, leader: str
) -> dict[str, Records]:
    figures: dict[str, Any] = {}
    for at, factor in enumerate(FACTORS):
        figures[factor], figures[f"{factor}_sd"] = ratings[:, at], sd[:, at]
    figures["rpn"], figures["rpn_sd"] = priority.product(ratings, sd)
    lead, lead_sd = figures[leader], figures[f"{leader}_sd"]
    figures["rank"] = priority.ranks(lead)
    figures["best_rank"], figures["worst_rank"] = priority.rank_ranges(lead, lead_sd)
    figures["additive"], figures["additive_sd"] = priority.weighted_sum(ratings, sd, weights)
    tried = np.empty((0, len(FACTORS)))
    if leader == "rpn":
        tried = priority.nearby_weights(weights)
    scores = tried @ ratings.T
    ranks = np.array([priority.ranks(each) for each in scores])
    if len(tried):
        figures["additive_rank"] = ranks[0]
        figures["additive_best_rank"] = ranks.min(axis=0)
        figures["additive_worst_rank"] = ranks.max(axis=0)
    else:
        for name in ("additive_rank", "additive_best_rank", "additive_worst_rank"):
            figures[name] = np.full(len(lead), None)
    row_ids = {name: row.id for name, row in found.rows.items()}
    names, order = list(found.modes), np.argsort(figures["rank"], kind="stable")
    lists = {name: column.tolist() for name, column in figures.items()}
    modes = [
        {
            "name": names[mode],
            "row": row_ids.get(names[mode]),
            **{name: column[mode] for name, column in lists.items()},
        }
        for mode in order
    ]
    sensitivity = [
        {
            "weights": "/".join(f"{100 * weight:.3g}" for weight in tried[at]),
            "name": names[mode],
            "additive": float(scores[at, mode]),
            "rank": int(ranks[at, mode]),
        }
        for at in range(len(tried))
        for mode in np.argsort(ranks[at], kind="stable")
    ]
    return {"modes": modes, "sensitivity": sensitivity, "answers": list(map(_about, found.ballots))}


def _about(ballot: Ballot) -> dict[str, Any]:
    form = ballot.kind
    if form == "rankings":
        form = "ranking"
    return {
        "rater": ballot.rater,
        "factor": ballot.factor,
        "form": form,
        "modes": sum(not isinstance(term, Mark) for term in members(ballot.ranking)),
        "file": ballot.place.file,
    }


def _written_back(worksheet: Worksheet, modes: Records, factors: Sequence[str]) -> Revision:
    low, high = worksheet.scale
    step = high / thurstone.TOP
    cells: dict[str, dict[str, float]] = {mode["row"]: {} for mode in modes}
    for mode in modes:
        for factor in factors:
            cells[mode["row"]] |= {
                factor: max(1.0, low, round(mode[factor] * step, 2)),
                f"{factor}_sd": round(mode[f"{factor}_sd"] * step, 2),
            }
    unranked = [row.place for row in worksheet.rows if row.id not in cells and not row.rated]
    return revise(
        worksheet, cells, gather("No answer names this row, so it stays unrated", unranked)
    )
