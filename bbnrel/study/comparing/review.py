"""The front door `compare`, and its result."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbnrel.errors import InputWarning, Place, announce, gather
from bbnrel.files.reading import FilePath, Source, tracked, tracking
from bbnrel.fmea.checking.audit import Audit, audit_of, read_terms, read_whole
from bbnrel.fmea.checking.findings import Finding
from bbnrel.fmea.worksheet import Row, Worksheet
from bbnrel.process.loss.measure import LossMeasure
from bbnrel.results.columns import Columns, column, frame, from_records, objects
from bbnrel.results.notebook import notebook_view
from bbnrel.study.comparing.changes import NO_PROGRESS, PARTS, RowChange, row_changes
from bbnrel.study.comparing.pairing import pair_rows
from bbnrel.study.comparing.promises import Planned, Promise, newly_planned, promises
from bbnrel.study.comparing.revisions import findings_between, on_one_scale, pairing_warnings
from bbnrel.tables.grid import building_rows

if TYPE_CHECKING:
    from pandas import DataFrame

CHANGES = ("rerated", "added", "removed", "reworded", "same")


@dataclass(frozen=True, eq=False, repr=False)
class Review:
    """What has changed from one revision of a worksheet to the next, from `compare`.

    Attributes
    ----------
    before, after : float
        The loss of each revision at its present ratings: an index, or money if `in_money`.
    rows : DataFrame
        For each failure, its `old` and `new` row id, its `change`, whether the pair is `sure`,
        whether it is `critical`, its `mode` and `cause`, and its loss `before` and `after`.
    parts : mapping
        The change in loss by its reason. They add up to `after - before`.
    no_progress : float
        The loss that left through removed critical rows, lowered severities and lost ratings.
    actions : DataFrame
        Each action that was open in the old revision: what it `promised` and `achieved`, and
        its `outcome`.
    planned : tuple
        The number of open `actions` that are new, and the drop in loss that they have `promised`.
    findings : tuple of Finding
        Those of `check` on the new revision, with severities lowered and critical rows removed.
    counts : mapping
        How many rows are "rerated", "added", "removed", "reworded" and "same".
    changes, promises : tuple
        What `rows` and `actions` hold, as named tuples. A change has the two whole rows.
    audit : Audit
        The check of the new revision.
    old, new : Worksheet
        Both on the wider of their scales.
    warnings : tuple of InputWarning

    Examples
    --------
    >>> import bbnrel
    >>> review = bbnrel.compare("review-spring.csv", "review-autumn.csv", today="2027-10-01")
    >>> review.counts["added"], review.counts["removed"]
    (1, 1)
    >>> round(review.parts["critical_removed"], 1)
    -307.2
    """

    old: Worksheet
    new: Worksheet
    before: float
    after: float
    parts: Mapping[str, float]
    changes: tuple[RowChange, ...]
    promises: tuple[Promise, ...]
    planned: Planned
    audit: Audit
    in_money: bool = False
    unit: str = ""
    warnings: tuple[InputWarning, ...] = ()
    sources: tuple[Source, ...] = ()

    def __repr__(self) -> str:
        return f"<Review: loss {self.before:.5g} to {self.after:.5g}; {self._tally()}>"

    def _repr_html_(self) -> str:
        lead = f"The loss goes from {self.before:.5g} to {self.after:.5g}."
        tables: dict[str, Mapping[str, Any]] = {
            "parts": {"part": list(self.parts), "change": list(self.parts.values())},
            "actions": self._action_columns(),
            "rows": self._row_columns(),
        }
        return notebook_view(lead, f"Rows: {self._tally()}.", tables, self.warnings)

    def _tally(self) -> str:
        return ", ".join(f"{count:,} {name}" for name, count in self.counts.items() if count)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.audit.findings

    @property
    def no_progress(self) -> float:
        return abs(sum(self.parts[name] for name in NO_PROGRESS))

    @cached_property
    def counts(self) -> Mapping[str, int]:
        counts = Counter(change.change for change in self.changes)
        return {name: counts[name] for name in CHANGES}

    @cached_property
    def rows(self) -> DataFrame:
        return frame(self._row_columns())

    @cached_property
    def actions(self) -> DataFrame:
        return frame(self._action_columns())

    def _row_columns(self) -> Columns:
        changes = self.changes
        return {
            "old": objects(change.old and change.old.id for change in changes),
            "new": objects(change.new and change.new.id for change in changes),
            "change": objects(change.change for change in changes),
            "sure": column([change.sure for change in changes]),
            "critical": column([change.critical for change in changes]),
            "mode": objects(change.row.mode for change in changes),
            "cause": objects(change.row.cause for change in changes),
            "before": column([change.before for change in changes]),
            "after": column([change.after for change in changes]),
        }

    def _action_columns(self) -> Columns:
        return from_records([promise._asdict() for promise in self.promises], Promise._fields)


def compare(
    old: FilePath | DataFrame | Worksheet,
    new: FilePath | DataFrame | Worksheet,
    *,
    today: str | date | None = None,
    rules: FilePath | Mapping[str, Any] | None = None,
    rating_tables: FilePath | None = None,
    failure_cost: float | None = None,
    volume: float | None = None,
    sheet: str | None = None,
    old_sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    scale: str | tuple[int, int] | None = None,
) -> Review:
    """Compare two revisions: what was added, removed and re-rated, and what the actions achieved.

    Rows are paired by their texts, so they may have been reordered, renumbered and retyped.

    Parameters
    ----------
    old, new : path, DataFrame or Worksheet
        The earlier and the later revision.
    today : str or date, optional
        The day by which actions are overdue. By default it is today.
    rules : path or dict, optional
        The plant's rule file, as for `check`.
    rating_tables, failure_cost, volume : optional
        How ratings become a loss, as in `bbnrel.analyze`.
    sheet, columns, encoding, scale : optional
        How to read both files, as in `bbnrel.fmea.read_worksheet`.
    old_sheet : str, optional
        The old revision's sheet, if it is not `sheet`. The two may then be in one workbook.

    Returns
    -------
    Review

    Raises
    ------
    InputError
        If a file cannot be read or has no rated row, or only one has a detection rating.

    Examples
    --------
    >>> import bbnrel
    >>> review = bbnrel.compare("review-spring.csv", "review-autumn.csv", today="2027-10-01")
    >>> review.actions.loc[0, ["name", "outcome"]].tolist()
    ['Use a fitting sleeve', 'overdue']
    """
    reading = {"columns": columns, "encoding": encoding, "scale": scale}
    with tracking(), building_rows():
        day, rulebook = read_terms(today, rules)
        earlier, later = on_one_scale(
            read_whole(old, sheet=old_sheet or sheet, **reading),
            read_whole(new, sheet=sheet, **reading),
        )
        measure, warnings = _measure(earlier, later, rating_tables, failure_cost, volume)
        pairs = pair_rows(earlier.rows, later.rows)
        changes = row_changes(earlier.rows, later.rows, pairs, measure, later.scales)
        sources = tracked()
        audit = audit_of(later, day, rulebook, sources, findings_between(earlier, later, pairs))
        promised = promises(changes, measure, day)
    for worksheet in (earlier, later):
        warnings += [*worksheet.warnings, *_unrated(worksheet)]
    warnings = pairing_warnings(earlier.rows, later.rows, pairs, Place(later.name)) + warnings
    distinct = {str(warning): warning for warning in (*warnings, *rulebook.warnings)}
    amounts: dict[str, list[float]] = {name: [] for name in PARTS}
    for change in changes:
        for name, amount in change.parts:
            amounts[name].append(amount)
    announce(distinct.values())
    return Review(
        earlier,
        later,
        math.fsum(change.before for change in changes),
        math.fsum(change.after for change in changes),
        {name: math.fsum(own) for name, own in amounts.items()},
        tuple(changes),
        tuple(promised),
        newly_planned(changes, measure),
        audit,
        measure.in_money,
        measure.unit,
        tuple(distinct.values()),
        sources,
    )


def _measure(
    old: Worksheet,
    new: Worksheet,
    rating_tables: FilePath | None,
    failure_cost: float | None,
    volume: float | None,
) -> tuple[LossMeasure, list[InputWarning]]:
    """One measure for both revisions: money only if both have costs."""
    measures = [
        LossMeasure.of(
            replace(worksheet, rows=_rated(worksheet)),
            rating_tables=rating_tables,
            failure_cost=failure_cost,
            volume=volume,
        )
        for worksheet in (old, new)
    ]
    if measures[0].in_money == measures[1].in_money:
        return measures[1], list(measures[1].warnings(Place(new.name)))
    lacking = old
    if measures[0].in_money:
        lacking = new
    problem = "Only the other revision has costs of failure, so both are compared by the index"
    warning = InputWarning(problem, Place(lacking.name), "Give both the column, to compare money")
    return LossMeasure.index(new.scales, rating_tables), [warning]


def _rated(worksheet: Worksheet) -> tuple[Row, ...]:
    return tuple(row for row in worksheet.rows if row.rated)


def _unrated(worksheet: Worksheet) -> list[InputWarning]:
    places = [row.place for row in worksheet.rows if not row.rated]
    return gather("A row that lacks a rating adds nothing to the loss", places, "Rate it")
