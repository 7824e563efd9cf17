"""Update a worksheet's occurrence from counted failures, with the team's rating as the prior."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from bbnrel.convert.counts import MAX_VOLUME, Count, Evidence, log_counts, match_counts, read_counts
from bbnrel.convert.posterior import posterior
from bbnrel.convert.updated import Change, OccurrenceUpdate
from bbnrel.decision.arrays import hazard
from bbnrel.errors import InputError, InputWarning, announce, check_range, gather, wrong_type
from bbnrel.files.reading import FilePath, tracked, tracking
from bbnrel.fmea.classifying.classifier import Classifier
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.life.lifetimes import check_confidence
from bbnrel.maintenance.mtbf import Mtbf
from bbnrel.options import option
from bbnrel.process.model import as_it_is_now
from bbnrel.process.reading import CodedWorksheet, read_coded
from bbnrel.process.tables import RatingTable

if TYPE_CHECKING:
    from pandas import DataFrame

ERROR_FACTOR = 10.0


def update_occurrence(
    worksheet: FilePath | DataFrame | Worksheet,
    counts: FilePath | DataFrame | Mtbf | None = None,
    *,
    log: Mtbf | None = None,
    volume: float | None = None,
    error_factor: float = ERROR_FACTOR,
    confidence: float = 0.95,
    rating_tables: FilePath | None = None,
    classifier: FilePath | Classifier = "machinery",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
    counts_sheet: str | None = None,
    counts_columns: Mapping[str, str] | None = None,
) -> OccurrenceUpdate:
    """Weigh each occurrence rating against the failures counted in `volume` units.

    Few counts leave a rating almost as it was, and many replace it. Rows that no count names
    stay as they are.

    Parameters
    ----------
    worksheet : str, path, DataFrame or Worksheet
        The FMEA worksheet.
    counts : str, path, DataFrame or Mtbf, optional
        A table of failures by row, code or cause. An `Mtbf` is taken as `log`.
    log : Mtbf, optional
        What `analyze_log` gave, in place of `counts`. Each failure counts for its cause.
    volume : float, optional
        The units made while the failures were counted, for the lines that do not give it.
    error_factor : float
        Nine ratings in ten are taken to be right within this factor.
    confidence : float
        The level of the rates' credible intervals.
    rating_tables : str or path, optional
        What each rating means per unit: "thesis", "noe" or a YAML file.
    classifier : str, path or Classifier
        The classifier of the cause codes.
    sheet, columns, scale : optional
        How to read the worksheet, as for `read_worksheet`.
    encoding : str, optional
        That of the text files, if it is not detected.
    counts_sheet, counts_columns : optional
        As `sheet` and `columns`, for the counts.

    Returns
    -------
    OccurrenceUpdate

    Raises
    ------
    InputError
        No count fits a row, the volume is missing, or failures outnumber units.
    TypeError
        `log` is no `Mtbf`.

    Examples
    --------
    >>> import pandas as pd
    >>> from bbnrel.convert import update_occurrence
    >>> counts = pd.DataFrame({"row": [35], "failures": [20_000], "volume": [10_000_000]})
    >>> update_occurrence("fmea.csv", counts).rows[["row", "occurrence_before", "occurrence"]]
      row  occurrence_before  occurrence
    0  35                3.0         6.0
    """
    check_confidence(confidence)
    check_range(option("error_factor"), error_factor, 1e6, 1.01)
    check_range(option("volume"), volume, MAX_VOLUME, 1)
    if log is not None and not isinstance(log, Mtbf):
        raise wrong_type("log", log, "an Mtbf, as analyze_log gives")
    if isinstance(counts, Mtbf) and log is None:
        counts, log = None, counts
    if isinstance(counts, Mtbf) or (counts is None) == (log is None):
        mend = f"A log goes with {option('log')}"
        raise InputError("Give either a table of counts or a log", mend=mend)
    with tracking():
        coded = read_coded(
            worksheet,
            model="occurrence",
            classifier=classifier,
            rating_tables=rating_tables,
            suggest=False,
            sheet=sheet,
            columns=columns,
            encoding=encoding,
            scale=scale,
        )
        if counts is not None:
            lines, warnings = read_counts(
                counts, volume, sheet=counts_sheet, columns=counts_columns, encoding=encoding
            )
        else:
            assert log is not None
            lines, warnings = _counts_of_log(log, volume), []
        sources = tracked()
    assert coded.tables is not None
    evidence, unmatched, of_matching = match_counts(lines, volume, coded)
    warnings += of_matching
    if not evidence:
        raise InputError(warnings[-1].problem, warnings[-1].place, warnings[-1].mend)
    changes: dict[int, Change] = {}
    for each in evidence:
        changes.update(_update(each, coded, coded.tables.occurrence, error_factor, confidence))
    warnings = [*coded.warnings, *warnings, *_updated_before(coded.worksheet, changes)]
    announce(warnings)
    if log is not None:
        # These were announced when the log was read.
        warnings = [*log.warnings, *warnings]
        sources = tuple(dict.fromkeys((*sources, *log.sources)))
    rows = tuple(_revised(row, changes.get(at)) for at, row in enumerate(coded.worksheet.rows))
    after = replace(coded, worksheet=replace(coded.worksheet, rows=rows))
    largest_first = sorted(changes.values(), key=lambda each: -abs(each.rate - each.rate_before))
    return OccurrenceUpdate(
        changes=tuple(largest_first),
        top_before=as_it_is_now(coded.process()).top_probability,
        top_probability=as_it_is_now(after.process()).top_probability,
        unmatched_counts=tuple(unmatched),
        rating_tables=coded.tables.name,
        error_factor=error_factor,
        confidence=confidence,
        worksheet=coded.worksheet,
        warnings=tuple(warnings),
        sources=sources,
    )


def _counts_of_log(log: Mtbf, volume: float | None) -> list[Count]:
    if log.observed is None:
        raise InputError("Plain totals name no causes", mend="Give a table of counts or a log")
    if volume is None:
        problem = "A log does not say how many units were made"
        raise InputError(problem, mend=f"Give their number with {option('volume')}")
    return log_counts(log.observed)


def _updated_before(worksheet: Worksheet, changes: Mapping[int, Change]) -> list[InputWarning]:
    rows = [worksheet.rows[at] for at in changes]
    return gather(
        "This row was updated before, and its present rating is the prior",
        [worksheet.cell(row, "rate") for row in rows if row.rate is not None],
        "Give only the failures since then, or start from the original",
    )


def _present(row: Row) -> tuple[float, bool]:
    """The occurrence that today's counts speak of, and whether it is a revised one."""
    if row.done and row.revised:
        return row.revised.occurrence, True
    return row.ratings.occurrence, False


def _update(
    evidence: Evidence,
    coded: CodedWorksheet,
    table: RatingTable,
    error_factor: float,
    confidence: float,
) -> Iterator[tuple[int, Change]]:
    """Rows that share a count move by one factor, so they keep the team's proportions."""
    count, indices = evidence
    rows, (low, high) = coded.worksheet.rows, coded.worksheet.scale
    ratings = [_present(rows[at]) for at in indices]
    priors = table.probability([rating for rating, _ in ratings])
    hazards = hazard(priors.clip(1e-12, 1 - 1e-12))
    whole = -math.expm1(-hazards.sum())
    found = posterior(whole, count.failures, count.volume, error_factor, confidence)
    rates = -np.expm1(-np.outer(hazards / hazards.sum(), hazard(np.minimum(found, 1 - 1e-16))))
    for at, (before, done), prior, bounded in zip(
        indices, ratings, priors, rates.tolist(), strict=True
    ):
        # Four digits go in the copy, and the figures here are to be those that it gives.
        rate, lower, upper = float(f"{bounded[0]:.4g}"), bounded[1], bounded[2]
        exact = table.rating(rate)
        rating = before
        if abs(exact - before) >= 0.5:
            rating = min(max(math.floor(exact + 0.5), low), high)
        change = Change(
            row=rows[at].id,
            cause=rows[at].cause or rows[at].mode,
            counted_as=count.name,
            failures=int(count.failures),
            volume=count.volume,
            shared_by=len(indices),
            occurrence_before=before,
            occurrence=float(rating),
            rate_before=float(prior),
            rate=rate,
            rate_lower=lower,
            rate_upper=upper,
            done=done,
        )
        yield at, change


def _revised(row: Row, change: Change | None) -> Row:
    if change is None:
        return row
    if change.done and row.revised:
        return replace(row, revised=row.revised._replace(occurrence=change.occurrence))
    return replace(
        row, ratings=row.ratings._replace(occurrence=change.occurrence), rate=change.rate
    )
