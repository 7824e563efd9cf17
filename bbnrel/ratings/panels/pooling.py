"""A panel's ratings: S, O, D and RPN with their uncertainty, from incomplete rankings."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import InputError, InputWarning, Place, announce, gather, listing, quote
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.ratings.answers.reader import read_answers
from bbnrel.ratings.panels import priority, thurstone
from bbnrel.ratings.panels.ballots import Ballot, Ballots, gather_ballots, hint, strike
from bbnrel.ratings.panels.priority import Floats
from bbnrel.ratings.panels.ranking import Mark, members
from bbnrel.ratings.records import Records, frame
from bbnrel.ratings.sheet import Revision, as_worksheet, revise, write_revision
from bbnrel.ratings.vocabulary import FACTORS, several

if TYPE_CHECKING:
    from pandas import DataFrame

WEIGHTS = (40.0, 30.0, 30.0)


@dataclass(frozen=True)
class Panel:
    """A panel's ratings on a scale of 0 to 10.

    `factors` are those that were answered; the RPN and the additive model need all three.
    The modes are ordered by RPN, or else by the first factor. `weights` add up to 1.
    """

    factors: tuple[str, ...]
    _leader: str = field(repr=False)
    weights: tuple[float, ...]
    warnings: tuple[InputWarning, ...] = field(repr=False)
    _records: Mapping[str, Records] = field(repr=False)
    _revision: Revision | None = field(repr=False)
    _sources: tuple[Source, ...] = field(repr=False)

    @property
    def modes(self) -> DataFrame:
        """Each mode's figures with their `_sd`, the highest first, and the ranks it may have."""
        return frame(self._records["modes"])

    @property
    def sensitivity(self) -> DataFrame:
        """Each mode's additive score and rank under each set of weights that was tried."""
        return frame(self._records["sensitivity"])

    @property
    def answers(self) -> DataFrame:
        """How many modes each rater named on each factor, in what form and in which file."""
        return frame(self._records["answers"])

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet, as xlsx or CSV, with these ratings and their σ."""
        write_revision(self._revision, path, self._sources)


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

    A table has the columns rater, factor and ranking, or holds "scores", "ranks" or "points"
    (`values`). `modes` or the rows of `worksheet` say which failure modes there are, and
    `without` strikes some from every answer. `weights` are those of S, O and D in the additive
    model.

    Raises InputError for an unknown or repeated mode, a factor with one rater only, and modes
    that no chain of comparisons links to the rest.

    References: Maisano, Franceschini and Antonelli (2020), dP-FMEA.
    """
    shares = _shares(weights)
    if isinstance(sources, str) or not isinstance(sources, Sequence):
        sources = [sources]
    with tracking():
        answers, warnings = read_answers(
            sources, factor=factor, values=values, raters=several(raters), sheet=sheet,
            columns=columns, encoding=encoding,
        )  # fmt: skip
        target = None if worksheet is None else as_worksheet(worksheet)
        inputs = tracked()
    found = strike(gather_ballots(answers, target, several(modes), scale), several(without))
    if not found.modes or not found.ballots:
        place = answers[0].place if answers else warnings[-1].place if warnings else None
        raise InputError("No answer names a failure mode", place, "Write one as M > f2 > f1 > Z")
    warnings += found.warnings
    ratings, sd = np.full((2, len(found.modes), len(FACTORS)), np.nan)
    factors = tuple(name for name in FACTORS if any(b.factor == name for b in found.ballots))
    for name in factors:
        ratings[:, FACTORS.index(name)], sd[:, FACTORS.index(name)] = _scaled(name, found)
    leader = "rpn" if factors == FACTORS else factors[0]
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
    total = sum(weights)
    if len(weights) != len(FACTORS) or min(weights) < 0 or not 0 < total < math.inf:
        problem = "The weights must be three numbers, none negative and not all 0"
        raise InputError(problem, mend="Give those of S, O and D, as in --weights 40/30/30")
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
        question = hint(apart[0], sorted(set(names) - set(apart))) if len(apart) == 1 else ""
        raise InputError(
            f"No chain of comparisons on {factor} links {listing(list(map(quote, apart)), 12)} to "
            "the other failure modes",
            next((place for name in apart if (place := found.modes[name])), file),
            f"{question}Mend an unknown name, have a rater rank it, or strike it with --without",
        )
    if all(len(ballot.ranking) < 2 for ballot in ballots):
        problem = f"No answer on {factor} puts anything above anything else, so there is no scale"
        mend = "Say where the tied modes stand between the anchors, as in M > f1 = f2 > Z"
        raise InputError(problem, ballots[0].place, mend)
    if (scaled := thurstone.scale(laid_out, len(names))) is None:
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
    tried = priority.nearby_weights(weights) if leader == "rpn" else np.empty((0, len(FACTORS)))
    scores = tried @ ratings.T
    ranks = np.array([priority.ranks(each) for each in scores])
    for name, pick in (("rank", lambda r: r[0]), ("best_rank", np.min), ("worst_rank", np.max)):
        picked = [pick(each) for each in ranks.T] if len(tried) else [None] * len(lead)
        figures[f"additive_{name}"] = np.array(picked)
    names, order = list(found.modes), np.argsort(figures["rank"], kind="stable")
    lists = {name: column.tolist() for name, column in figures.items()}
    modes = [
        {
            "name": names[mode],
            "row": found.rows[names[mode]].id if found.rows else None,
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
    return {
        "rater": ballot.rater,
        "factor": ballot.factor,
        "form": "ranking" if ballot.kind == "rankings" else ballot.kind,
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
