"""How far raters agree, on what they differ, and which ratings to adopt."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from bbnrel.errors import (
    InputError,
    InputWarning,
    Place,
    announce,
    check_range,
    gather,
    listing,
    quote,
)
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.ratings.agreement import kendall
from bbnrel.ratings.answers.reader import Answer, factors_of, look_like_ranks, read_answers
from bbnrel.ratings.records import Records, frame
from bbnrel.ratings.sheet import Revision, RowFinder, as_worksheet, revise, write_revision
from bbnrel.ratings.vocabulary import FACTORS, several

if TYPE_CHECKING:
    from pandas import DataFrame

PERMUTATIONS = 9999
MAX_PERMUTATIONS = 10_000_000
# A table large enough to meet this bound needs few shuffles: its chi-square test is accurate.
_SHUFFLED_CELLS = 30_000_000
_FEWEST_PERMUTATIONS = 99
_MAX_SHUFFLED_CELLS = 2_000_000_000
_USE_PANEL = "`bbnrel panel` reads the same file and needs no rater to know every item"


@dataclass(frozen=True)
class Concordance:
    """The agreement among raters.

    `w`, `chi2`, `p_value` and `consistent` are those of the factor with the lowest W. `ranked`
    says that the answers are ranks, whose medians are no ratings.
    """

    w: float
    chi2: float
    p_value: float
    consistent: bool | None
    ranked: bool
    _item_names: tuple[str, ...] = field(repr=False)
    warnings: tuple[InputWarning, ...] = field(repr=False)
    _records: Mapping[str, Records] = field(repr=False)
    _revision: Revision | None = field(repr=False)
    _sources: tuple[Source, ...] = field(repr=False)

    @property
    def factors(self) -> DataFrame:
        """Each factor's W, its tests and its verdict."""
        return frame(self._records["factors"])

    @property
    def items(self) -> DataFrame:
        """Each item's median and spread on each factor, the most disputed first."""
        return frame(self._records["items"])

    @property
    def raters(self) -> DataFrame:
        """Each rater's mean correlation with the others on each factor, the lowest first."""
        return frame(self._records["raters"])

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet, as xlsx or CSV, with the medians as its ratings."""
        write_revision(self._revision, path, self._sources)


def concordance(
    source: FilePath | DataFrame,
    *,
    factor: str | None = None,
    values: str | None = None,
    raters: str | Sequence[str] = (),
    permutations: int | None = None,
    seed: int = 0,
    worksheet: FilePath | DataFrame | Worksheet | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> Concordance:
    """Measure the raters' agreement on each factor by Kendall's W, corrected for ties.

    The table has a row per item and a column per rater, or a line per answer. `values` is
    "scores" or "ranks". An item that some rater has not rated is left out of W, with a warning.
    With a `worksheet`, the result can write a copy of it that has the medians as its ratings.

    Raises InputError if a factor has fewer than two raters, or two items that all have rated.
    """
    check_range("--permutations", permutations, MAX_PERMUTATIONS, 1)
    check_range("--seed", seed)
    with tracking():
        answers, warnings = read_answers(
            [source], factor=factor, values=values, raters=several(raters), sheet=sheet,
            columns=columns, encoding=encoding,
        )  # fmt: skip
        target = None if worksheet is None else as_worksheet(worksheet)
        inputs = tracked()
    if not answers or answers[0].kind == "rankings":
        place = answers[0].place if answers else warnings[-1].place
        problem = "The table holds rankings, and W is found from numbers"
        raise InputError(problem, place, "Use `bbnrel panel`, or give scores or ranks")
    kind = answers[0].kind or ("ranks" if look_like_ranks(answers) else "scores")
    records: dict[str, list[dict[str, Any]]] = {"factors": [], "items": [], "raters": []}
    for name in factors_of(answers):
        own = [answer for answer in answers if answer.factor == name]
        items, kept, scores = _table(own, warnings)
        complete = ~np.isnan(scores).any(axis=0)
        ranks = kendall.mid_ranks(scores[:, complete])
        records["factors"].append(_tested(name, ranks, permutations, seed))
        records["items"] += _items(name, items, scores, ranks)
        records["raters"] += _raters(name, kept, ranks)
        if math.isnan(records["factors"][-1]["w"]):
            problem = f"W is undefined{_on(name)}: no rater tells any two items apart"
            warnings.append(InputWarning(problem, own[0].place))
    names = tuple(dict.fromkeys(item["name"] for item in records["items"]))
    records["items"].sort(key=lambda item: _undefined_last(-item["rank_sd"]))
    records["raters"].sort(key=lambda rater: _undefined_last(rater["correlation"]))
    revision = None
    if target:
        _check_adoptable(answers, kind)
        revision = _adopted(target, answers, records, warnings)
    worst = min(records["factors"], key=lambda found: _undefined_last(found["w"]))
    announce(warnings)
    return Concordance(
        worst["w"], worst["chi2"], worst["p_value"], worst["consistent"], kind == "ranks",
        names, tuple(warnings), records, revision, inputs,
    )  # fmt: skip


def _undefined_last(value: float) -> float:
    return math.inf if math.isnan(value) else value


def _on(factor: str) -> str:
    return f" on {factor}" if factor else ""


def _table(
    answers: list[Answer], warnings: list[InputWarning]
) -> tuple[list[str], list[str], kendall.Floats]:
    """One factor's items, its raters, and their numbers with NaN for what is missing."""
    on, file = _on(answers[0].factor), Place(*answers[0].place[:2])
    for answer in answers:
        if not answer.given:
            problem = f"{quote(answer.rater)} has rated nothing{on}, and is left out"
            warnings.append(InputWarning(problem, answer.place))
    answers = [answer for answer in answers if answer.given]
    if len(answers) < 2:
        who = f"only one rater ({quote(answers[0].rater)})" if answers else "no rater"
        place = answers[0].place if answers else file
        mend = "Agreement needs two or more; if other columns are raters, name all with --raters"
        raise InputError(f"There is {who}{on}", place, mend)
    places = {item: n.place for answer in answers[::-1] for item, n in answer.numbers.items()}
    items = list(dict.fromkeys(item for answer in answers for item in answer.numbers))
    given = [answer.given for answer in answers]
    complete = sum(all(item in each for each in given) for item in items)
    if complete < 2:
        problem = f"W needs two items that every rater has rated{on}, and there are {complete}"
        raise InputError(problem, file, _USE_PANEL if len(items) > 1 else "Add more items")
    scores = np.array([[each.get(item, np.nan) for item in items] for each in given])
    missing = [(answers[rater], items[item]) for item, rater in np.argwhere(np.isnan(scores.T))]
    if missing:
        who = listing(
            [f"{quote(item, 30)} by {quote(each.rater, 20)}" for each, item in missing], 4
        )
        lost = f"{len(items) - complete} of {len(items)} items"
        warnings += gather(
            f"Missing ratings leave {lost} out of W{on}: {who}",
            [a.numbers[item].place if item in a.numbers else places[item] for a, item in missing],
            _USE_PANEL,
        )
    warnings += _off_scale(answers, scores)
    return items, [answer.rater for answer in answers], scores


def _off_scale(answers: list[Answer], scores: kendall.Floats) -> list[InputWarning]:
    """Catch a column of station numbers or costs that was taken for a rater."""
    highest = np.nanmax(scores, axis=1)
    usual = np.sort(highest)[(len(highest) - 1) // 2]
    return [
        InputWarning(
            f"{quote(answer.rater)} goes up to {high:g}, and other raters to {usual:g}",
            next(number.place for number in answer.numbers.values() if number.value == high),
            "Mend the number or, if this is no rater, name the raters with --raters",
        )
        for answer, high in zip(answers, highest, strict=True)
        if high > max(10, 3 * usual)
    ]


def _tested(
    factor: str, ranks: kendall.Floats, permutations: int | None, seed: int
) -> dict[str, Any]:
    found = kendall.kendall(ranks)
    affordable = max(_FEWEST_PERMUTATIONS, _SHUFFLED_CELLS // ranks.size)
    permutations = permutations or min(PERMUTATIONS, affordable)
    if permutations > (most := _MAX_SHUFFLED_CELLS // ranks.size):
        problem = f"{permutations:,} shuffles of {ranks.size:,} answers would take too long"
        raise InputError(problem, mend=f"Give --permutations {most} or fewer")
    defined = not math.isnan(found.w)
    return {
        "factor": factor or None,
        "raters": ranks.shape[0],
        "items": ranks.shape[1],
        **found._asdict(),
        "permutation_p": kendall.permutation_p(ranks, permutations, seed) if defined else math.nan,
        "permutations": permutations,
        "consistent": found.w >= kendall.CONSISTENT if defined else None,
    }


def _items(
    factor: str, items: list[str], scores: kendall.Floats, ranks: kendall.Floats
) -> list[dict[str, Any]]:
    counts = np.sum(~np.isnan(scores), axis=0)
    rank_sd = np.full(len(items), np.nan)
    rank_sd[counts == len(scores)] = ranks.std(axis=0, ddof=1)
    rated = np.flatnonzero(counts)
    scores = scores[:, rated]
    figures = np.nanmedian(scores, axis=0), np.nanmin(scores, axis=0), np.nanmax(scores, axis=0)
    return [
        {
            "factor": factor or None,
            "name": items[item],
            "median": median,
            "lowest": lowest,
            "highest": highest,
            "rank_sd": float(rank_sd[item]),
            "raters": int(counts[item]),
        }
        for item, (median, lowest, highest) in zip(
            rated, np.transpose(figures).tolist(), strict=True
        )
    ]


def _raters(factor: str, names: list[str], ranks: kendall.Floats) -> list[dict[str, Any]]:
    figures = kendall.mean_correlations(ranks).tolist(), kendall.w_without_each(ranks).tolist()
    return [
        {"factor": factor or None, "name": name, "correlation": correlation, "w_without": w}
        for name, correlation, w in zip(names, *figures, strict=True)
    ]


def _check_adoptable(answers: list[Answer], kind: str) -> None:
    if kind != "scores":
        problem = f"The answers are {kind}, whose medians are no ratings for a worksheet"
        mend = "Use `bbnrel panel` to make ratings of them; if they are scores, add --values scores"
        raise InputError(problem, answers[0].place, mend)
    for answer in answers:
        if answer.factor not in FACTORS:
            problem = "The table does not say whether this is severity, occurrence or detection"
            raise InputError(problem, answer.place, "Say it, as in --factor severity")


def _adopted(
    worksheet: Worksheet,
    answers: list[Answer],
    records: Mapping[str, Records],
    warnings: list[InputWarning],
) -> Revision:
    finder, (low, high) = RowFinder(worksheet), worksheet.scale
    rows: dict[str, str] = {}
    named: dict[tuple[str, str], str] = {}
    for answer in answers:
        for item, (value, place) in answer.numbers.items():
            row = rows[item] = rows.get(item) or finder.find(item, place).id
            if (other := named.setdefault((row, answer.factor), item)) != item:
                problem = f"{quote(item)} and {quote(other)} are both row {row} of the worksheet"
                raise InputError(problem, place, "Give it one name")
            if value is not None and not low <= value <= high:
                problem = f"{value:g} is off the worksheet's scale of {low} to {high}"
                raise InputError(problem, place, "Mend it, or give the scale with --scale")
    cells: dict[str, dict[str, float]] = {}
    for record in records["items"]:
        cells.setdefault(rows[record["name"]], {})[record["factor"]] = record["median"]
    warnings += [*worksheet.warnings, *finder.warnings]
    cautions = []
    if disputed := [each["factor"] for each in records["factors"] if each["consistent"] is False]:
        problem = f"The copy adopts medians on {listing(disputed)}, where the raters do not agree"
        mend = "Settle the disputed items first"
        cautions.append(InputWarning(problem, Place(worksheet.name), mend))
    return revise(worksheet, cells, cautions)
