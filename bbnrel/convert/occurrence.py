"""Update a worksheet's occurrence from counted failures, with the team's rating as the prior."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bbnrel.convert.counts import Count, Evidence, log_counts, match_counts, read_counts
from bbnrel.convert.posterior import posterior
from bbnrel.decision.arrays import hazard
from bbnrel.errors import InputError, InputWarning, announce, check_range, gather
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.files.writing import write_file
from bbnrel.fmea.revise import Added, Unmarked, revised_copy
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.life.frames import Columns, frame
from bbnrel.life.lifetimes import check_confidence
from bbnrel.maintenance.mtbf import Mtbf
from bbnrel.process.model import as_it_is_now
from bbnrel.process.reading import CodedWorksheet, read_coded
from bbnrel.process.tables import RatingTable

if TYPE_CHECKING:
    from pandas import DataFrame

ERROR_FACTOR = 10.0


class Change(NamedTuple):
    """One row's occurrence before and after. `failures` is the count for all the `shared_by` rows.

    For a row whose action is `done`, the ratings are the revised ones.
    """

    row: str
    cause: str
    counted_as: str
    failures: int
    volume: float
    shared_by: int
    occurrence_before: float
    occurrence: float
    rate_before: float
    rate: float
    rate_lower: float
    rate_upper: float
    done: bool


@dataclass(frozen=True, eq=False)
class OccurrenceUpdate:
    """The updated `rows`, largest change first, and the process' probability before and after."""

    _changes: tuple[Change, ...] = field(repr=False)
    top_before: float
    top_probability: float
    _unmatched: tuple[Count, ...] = field(repr=False)
    rating_tables: str
    error_factor: float
    confidence: float
    _worksheet: Worksheet = field(repr=False)
    warnings: tuple[InputWarning, ...] = ()
    _sources: tuple[Source, ...] = field(default=(), repr=False)

    @property
    def _row_columns(self) -> Columns:
        return dict(zip(Change._fields, map(list, zip(*self._changes, strict=True)), strict=True))

    @property
    def rows(self) -> DataFrame:
        return frame(self._row_columns)

    @property
    def _unmatched_columns(self) -> Columns:
        fields = "name", "failures"
        return {name: [getattr(count, name) for count in self._unmatched] for name in fields}

    @property
    def unmatched(self) -> DataFrame:
        """The failures that fit no row of the worksheet."""
        return frame(self._unmatched_columns)

    def _copy(self, suffix: str) -> bytes:
        """The content of the revised worksheet, as ".xlsx", ".xlsm" or ".csv"."""
        added = {"rate": Added("Measured rate"), "update": Added("Update note", width=44)}
        if any(change.done for change in self._changes):
            added["revised_occurrence"] = Added("Revised Occurrence")
        cells = {change.row: _cells(change) for change in self._changes}
        return revised_copy(self._worksheet, suffix, cells, added)

    def write_worksheet(self, path: FilePath) -> None:
        """Write the revised worksheet, of the kind that the extension names."""
        inputs = [source.name for source in self._sources]
        write_file(path, self._copy(Path(path).suffix.lower()), inputs=inputs)


def _cells(change: Change) -> dict[str, str | float | Unmarked]:
    before, after = change.occurrence_before, change.occurrence
    shared = f", shared by {change.shared_by} rows" if change.shared_by > 1 else ""
    note = f"O {before:g} to {after:g}" if after != before else f"O stays {before:g}"
    note += f": {change.failures:,} in {change.volume:,.0f} units{shared}"
    cells: dict[str, str | float | Unmarked] = {"update": Unmarked(note)}
    if after != before:
        cells["revised_occurrence" if change.done else "occurrence"] = after
    return cells if change.done else {**cells, "rate": change.rate}


def update_occurrence(
    worksheet: FilePath | DataFrame,
    counts: FilePath | DataFrame | None = None,
    *,
    log: Mtbf | None = None,
    volume: float | None = None,
    error_factor: float = ERROR_FACTOR,
    confidence: float = 0.95,
    rating_tables: FilePath | None = None,
    classifier: FilePath = "machinery",
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
    counts_sheet: str | None = None,
    counts_columns: Mapping[str, str] | None = None,
) -> OccurrenceUpdate:
    """Weigh each occurrence rating against the failures counted in `volume` units.

    The failures come from a table of `counts` by row or cause, or from `log`, a result of
    `analyze_log`. A rating is taken to be right within `error_factor` nine times in ten. Rows
    that no count names stay as they are.

    Raises:
        InputError: if no count fits a row, the volume is missing, or failures outnumber units.
    """
    check_confidence(confidence)
    check_range("--error-factor", error_factor, 1e6, 1.01)
    check_range("--volume", volume, 1e15, 1)
    observed = log._observed if isinstance(log, Mtbf) else None
    if (counts is None) == (observed is None):
        raise InputError("Give either a table of counts or a log", mend="A log goes with --log")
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
        elif observed is None or volume is None:
            raise InputError("A log does not say how many units were made", mend="Give --volume N")
        else:
            lines, warnings = log_counts(observed), []
        sources = tuple(dict.fromkeys((*tracked(), *(log._sources if log else ()))))
    assert coded.tables is not None
    evidence, unmatched, doubts = match_counts(lines, volume, coded)
    if not evidence:
        last = (doubts or warnings)[-1]
        raise InputError(last.problem, last.place, last.mend)
    rows, table = coded.worksheet.rows, coded.tables.occurrence
    changes = {
        at: change
        for each in evidence
        for at, change in _update(each, coded, table, error_factor, confidence)
    }
    again = [coded.worksheet.cell(rows[at], "rate") for at in changes if rows[at].rate is not None]
    problem = "This row was updated before, and its present rating is the prior"
    doubts += gather(
        problem, again, "Give only the failures since then, or start from the original"
    )
    revised = tuple(_revised(row, changes.get(at)) for at, row in enumerate(rows))
    after = replace(coded, worksheet=replace(coded.worksheet, rows=revised))
    own = (*coded.warnings, *warnings, *doubts)
    announce(own)
    return OccurrenceUpdate(
        tuple(sorted(changes.values(), key=lambda change: -abs(change.rate - change.rate_before))),
        as_it_is_now(coded.process()).top_probability,
        as_it_is_now(after.process()).top_probability,
        tuple(unmatched),
        coded.tables.name,
        error_factor,
        confidence,
        coded.worksheet,
        (*(log.warnings if log else ()), *own),
        sources,
    )


def _present(row: Row) -> tuple[float, bool]:
    """The occurrence that today's counts speak of, and whether it is a revised one."""
    return (row.revised.occurrence, True) if row.done and row.revised else (row.ratings[1], False)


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
        rating = (
            before if abs(exact - before) < 0.5 else min(max(math.floor(exact + 0.5), low), high)
        )
        seen = count.name, int(count.failures), count.volume, len(indices)
        moved = before, float(rating), float(prior), rate, lower, upper
        yield at, Change(rows[at].id, rows[at].cause or rows[at].mode, *seen, *moved, done)


def _revised(row: Row, change: Change | None) -> Row:
    if change is None:
        return row
    if change.done and row.revised:
        return replace(row, revised=row.revised._replace(occurrence=change.occurrence))
    return replace(
        row, ratings=row.ratings._replace(occurrence=change.occurrence), rate=change.rate
    )
