"""How far raters agree, on what they differ, and which ratings to adopt."""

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
    check_range,
    gather,
    listing,
    quote,
)
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.worksheet import Worksheet
from bbnrel.options import option
from bbnrel.ratings.agreement import kendall
from bbnrel.ratings.agreement.adopting import adopt_medians, check_adoptable
from bbnrel.ratings.answers.reader import Answer, factors_of, look_like_ranks, read_answers
from bbnrel.ratings.records import Records, as_columns, as_frame
from bbnrel.ratings.sheet import Revision, as_worksheet, write_revision
from bbnrel.ratings.vocabulary import several
from bbnrel.results.notebook import notebook_view

if TYPE_CHECKING:
    from pandas import DataFrame

PERMUTATIONS = 9999
MAX_PERMUTATIONS = 10_000_000
# A table large enough to meet this bound needs few shuffles: its chi-square test is accurate.
_SHUFFLED_CELLS = 30_000_000
_FEWEST_PERMUTATIONS = 99
_MAX_SHUFFLED_CELLS = 2_000_000_000
VERDICTS = {True: "consistent", False: "not consistent", None: "undefined"}
_USE_PANEL = "`bbnrel panel` reads the same file and needs no rater to know every item"


@dataclass(frozen=True, repr=False)
class Concordance:
    """The agreement among raters.

    Attributes
    ----------
    w, chi2, p_value : float
        Kendall's W and its chi-square test, on the factor with the lowest W.
    consistent : bool or None
        Whether that W is 0.6 or more; None if no rater tells any two items apart.
    ranked : bool
        Whether the answers are ranks, whose medians are no ratings.
    factors, items, raters : DataFrame
        Each factor's W, the most disputed items, and the raters who differ most.
    warnings : tuple of InputWarning
        What was left out or assumed.

    Examples
    --------
    >>> from bbnrel.ratings import concordance
    >>> concordance("scores.csv").factors.factor.tolist()
    ['severity', 'occurrence', 'detection']
    """

    w: float
    chi2: float
    p_value: float
    consistent: bool | None
    ranked: bool
    item_names: tuple[str, ...]
    warnings: tuple[InputWarning, ...]
    records: Mapping[str, Records]
    revision: Revision | None
    sources: tuple[Source, ...]

    @property
    def factors(self) -> DataFrame:
        """Each factor's W, its tests and its verdict."""
        return as_frame(self.records["factors"])

    @property
    def items(self) -> DataFrame:
        """Each item's median and spread on each factor, the most disputed first."""
        return as_frame(self.records["items"])

    @property
    def raters(self) -> DataFrame:
        """Each rater's mean correlation with the others on each factor, the lowest first."""
        return as_frame(self.records["raters"])

    def write_worksheet(self, path: FilePath) -> None:
        """Write a copy of the worksheet with the medians as its ratings.

        Parameters
        ----------
        path : str or path
            The new file, whose extension chooses xlsx or CSV.

        Raises
        ------
        InputError
            If `concordance` was given no worksheet, or `path` is one of the inputs.

        Examples
        --------
        >>> from bbnrel.ratings import concordance
        >>> result = concordance("scores.csv", worksheet="fmea.csv", factor="severity")
        >>> result.write_worksheet("agreed.xlsx")
        """
        write_revision(self.revision, path, self.sources)

    def __repr__(self) -> str:
        return f"<Concordance: {self._summary()}>"

    def _repr_html_(self) -> str:
        tables = {name: as_columns(lines) for name, lines in self.records.items()}
        note = f"Consistent means {kendall.CONSISTENT} or more."
        return notebook_view(f"{self._summary()}.", note, tables, self.warnings)

    def _summary(self) -> str:
        return f"W = {self.w:.3f}, {VERDICTS[self.consistent]}, on {len(self.item_names):,} items"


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

    An item that some rater has not rated is left out of W, with a warning.

    Parameters
    ----------
    source : str, path or DataFrame
        A row for each item and a column for each rater, or a line for each answer.
    factor : str, optional
        The factor to use, or the one that the table rates if it names none.
    values : {"scores", "ranks", "points"}, optional
        What the numbers are. By default the headers or the numbers themselves tell.
    raters : str or sequence of str, optional
        Use these raters only.
    permutations : int, optional
        The shuffles of the permutation test: 9,999, or fewer for a large table.
    seed : int, default 0
        The seed of the shuffles.
    worksheet : str, path, DataFrame or Worksheet, optional
        The FMEA that is rated, which `Concordance.write_worksheet` copies.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file.
    columns : mapping, optional
        The header of each field that is not recognised, as in ``{"item": "Defect"}``.

    Returns
    -------
    Concordance

    Raises
    ------
    InputError
        If a factor has fewer than two raters, or fewer than two items that all have rated.

    References
    ----------
    M. G. Kendall and B. Babington Smith, "The problem of m rankings", Annals of Mathematical
    Statistics 10 (1939), 275-287.

    Examples
    --------
    >>> import pandas as pd
    >>> from bbnrel.ratings import concordance
    >>> scores = {"Item": ["Leak", "Dent", "Crack"], "A": [8, 3, 5], "B": [9, 4, 2]}
    >>> concordance(pd.DataFrame(scores))
    <Concordance: W = 0.750, consistent, on 3 items>
    """
    check_range(option("permutations"), permutations, MAX_PERMUTATIONS, 1)
    check_range(option("seed"), seed)
    with tracking():
        answers, warnings = read_answers(
            [source], factor=factor, values=values, raters=several(raters), sheet=sheet,
            columns=columns, encoding=encoding,
        )  # fmt: skip
        target = as_worksheet(worksheet)
        inputs = tracked()
    kind = _kind(answers, warnings)
    records: dict[str, list[dict[str, Any]]] = {"factors": [], "items": [], "raters": []}
    for name in factors_of(answers):
        own = [answer for answer in answers if answer.factor == name]
        items, rater_names, scores = _table(own, warnings)
        complete = ~np.isnan(scores).any(axis=0)
        ranks = kendall.mid_ranks(scores[:, complete])
        records["factors"].append(_tested(name, ranks, permutations, seed))
        records["items"] += _items(name, items, scores, ranks)
        records["raters"] += _raters(name, rater_names, ranks)
        if math.isnan(records["factors"][-1]["w"]):
            problem = f"W is undefined{_on(name)}: no rater tells any two items apart"
            warnings.append(InputWarning(problem, own[0].place))
    names = tuple(dict.fromkeys(item["name"] for item in records["items"]))
    records["items"].sort(key=lambda item: _undefined_last(-item["rank_sd"]))
    records["raters"].sort(key=lambda rater: _undefined_last(rater["correlation"]))
    revision = None
    if target:
        check_adoptable(answers, kind)
        revision = adopt_medians(target, answers, records, warnings)
    worst = min(records["factors"], key=lambda found: _undefined_last(found["w"]))
    announce(warnings)
    return Concordance(
        worst["w"], worst["chi2"], worst["p_value"], worst["consistent"], kind == "ranks",
        names, tuple(warnings), records, revision, inputs,
    )  # fmt: skip


def _kind(answers: list[Answer], warnings: list[InputWarning]) -> str:
    """What the numbers are: scores, ranks or points."""
    problem = "The table holds rankings, and W is found from numbers"
    mend = "Use `bbnrel panel`, or give scores or ranks"
    if not answers:
        raise InputError(problem, warnings[-1].place, mend)
    if answers[0].kind == "rankings":
        raise InputError(problem, answers[0].place, mend)
    if answers[0].kind:
        return answers[0].kind
    if look_like_ranks(answers):
        return "ranks"
    return "scores"


def _undefined_last(value: float) -> float:
    if math.isnan(value):
        return math.inf
    return value


def _on(factor: str) -> str:
    if factor:
        return f" on {factor}"
    return ""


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
        who, place = "no rater", file
        if answers:
            who, place = f"only one rater ({quote(answers[0].rater)})", answers[0].place
        mend = "Agreement needs two or more; if other columns are raters, name all with "
        raise InputError(f"There is {who}{on}", place, mend + option("raters"))
    places = {item: n.place for answer in answers[::-1] for item, n in answer.numbers.items()}
    items = list(dict.fromkeys(item for answer in answers for item in answer.numbers))
    given = [answer.given for answer in answers]
    complete = sum(all(item in each for each in given) for item in items)
    if complete < 2:
        problem = f"W needs two items that every rater has rated{on}, and there are {complete}"
        if len(items) < 2:
            raise InputError(problem, file, "Add more items")
        raise InputError(problem, file, _USE_PANEL)
    scores = np.array([[each.get(item, np.nan) for item in items] for each in given])
    missing = [(answers[rater], items[item]) for item, rater in np.argwhere(np.isnan(scores.T))]
    if missing:
        who = listing(
            [f"{quote(item, 30)} by {quote(each.rater, 20)}" for each, item in missing], 4
        )
        lost = f"{len(items) - complete} of {len(items)} items"
        gaps = []
        for answer, item in missing:
            if item in answer.numbers:
                gaps.append(answer.numbers[item].place)
            else:
                gaps.append(places[item])
        warnings += gather(f"Missing ratings leave {lost} out of W{on}: {who}", gaps, _USE_PANEL)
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
            f"Mend the number or, if this is no rater, name the raters with {option('raters')}",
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
    most = _MAX_SHUFFLED_CELLS // ranks.size
    if permutations > most:
        problem = f"{permutations:,} shuffles of {ranks.size:,} answers would take too long"
        raise InputError(problem, mend=f"Give {option('permutations', most)} or fewer")
    permutation_p, consistent = math.nan, None
    if not math.isnan(found.w):
        permutation_p = kendall.permutation_p(ranks, permutations, seed)
        consistent = found.w >= kendall.CONSISTENT
    return {
        "factor": factor or None,
        "raters": ranks.shape[0],
        "items": ranks.shape[1],
        **found._asdict(),
        "permutation_p": permutation_p,
        "permutations": permutations,
        "consistent": consistent,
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
